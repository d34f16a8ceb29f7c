"""Help, exit statuses and progress, and the habits of users' machines and files."""
import json
import os
import pty
import re
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy
from osgeo import gdal

from harness import WEALD
from little_wood import SCENE, LittleWoodTest


class Help(LittleWoodTest):
    def test_every_command_has_help_and_names_its_missing_operand(self):
        commands = re.findall(r"(?m)^  ([a-z]+) ", self.weald("--help").stdout)
        self.assertLessEqual({"init", "check", "sim", "map", "render", "batch"}, set(commands))
        for command in commands:
            self.assertIn(f"Example: weald {command} ", self.weald(command, "--help").stdout)
            self.assert_refused([command], "is missing")
        self.assertRegex(self.weald("--version").stdout, r"^weald \d+\.\d+\.\d+\n$")
        self.assert_refused([], "Usage")
        self.assert_refused(["rendr"], 'did you mean "render"')

    def test_output_that_cannot_be_written_fails_the_run(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run([WEALD, "check", "scene.xml"], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"cannot write", done.stderr)

    def test_statistics_replace_no_input_and_no_output(self):
        self.write("other.xml", SCENE)
        jobs = self.write_batch('<render scene="other.xml" output="a.png"/>',
                                '<render scene="scene.xml" output="b.png"/>').read_text()
        for words, cause in [(["batch", "jobs.xml", "--stats", "jobs.xml"], "an input"),
                             (["batch", "jobs.xml", "--stats", "other.xml"], "an input"),
                             (["batch", "jobs.xml", "--stats", "b.png"], "clash"),
                             (["render", "scene.xml", "-o", "##.png", "--stats", "01.png"], "clash"),
                             (["sim", "scene.xml", "-o", "a.eco", "--stats", "./a.eco"], "clash")]:
            with self.subTest(words):
                self.assert_refused(words, cause)
        self.assertEqual([Path(name).read_text() for name in ("jobs.xml", "other.xml")], [jobs, SCENE])
        self.assertEqual([*Path().glob("*.png"), *Path().glob("*.eco")], [])

    def test_progress_is_lines_in_a_log_and_a_bar_on_a_terminal(self):
        self.assertIn("Progress: 100%\n", self.render("a.png").stderr)
        self.assertEqual(self.render("b.png", "--quiet").stderr, "")
        ours, theirs = pty.openpty()
        subprocess.run([WEALD, "render", "scene.xml", "-o", "c.png"], stderr=theirs, check=True)
        shown = os.read(ours, 100000).decode()
        os.close(ours)
        os.close(theirs)
        self.assertRegex(shown, r"\r.* \[[#.]+\] +\d+%")
        self.assertNotIn("Progress:", shown)


class Habits(LittleWoodTest):
    def results(self, scene, tag, **options):
        self.weald("export", scene, "-o", f"{tag}.csv", **options)
        self.weald("map", scene, "--size", "200x200", "-o", f"{tag}.svg", **options)
        explained = self.weald("explain", scene, "--at", "500050.5,4000050.5", "--json", **options).stdout
        return Path(f"{tag}.csv").read_text(), Path(f"{tag}.svg").read_text(), json.loads(explained)

    def test_a_locale_with_a_decimal_comma_changes_nothing(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"], check=True)
        german = {**os.environ, "LOCPATH": str(self.folder), "LC_ALL": "de_DE"}
        self.assertEqual(subprocess.check_output(["locale", "decimal_point"], env=german), b",\n")
        self.write("scene.xml", SCENE.replace('min-radius="3"', 'min-radius="2.5"'))
        self.assertEqual(self.results("scene.xml", "a", env=german), self.results("scene.xml", "b"))

    def test_accents_and_spaces_in_paths_of_a_windows_file(self):
        clean = self.results("scene.xml", "a")[0]
        self.write("mes forêts/épicéa 1.obj", Path("tree.obj").read_text())
        text = SCENE.replace("tree.obj", "épicéa 1.obj").replace("dem.asc", "../dem.asc")
        Path("mes forêts/scène 1.xml").write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
        self.assertEqual(self.results("mes forêts/scène 1.xml", "b")[0], clean)

    def test_odd_names_stay_text_in_json_and_svg(self):
        self.write("scene.xml", SCENE.replace("fir", "=SUM(A1)").replace("larch", "&lt;b>&amp;&quot;\\"))
        names = {"=SUM(A1)", '<b>&"\\'}
        _, picture, explained = self.results("scene.xml", "a")
        self.assertEqual(set(explained["species"]), names)
        self.assertLessEqual(names, set(ElementTree.fromstring(picture).itertext()))
        self.weald("sim", "scene.xml", "--stats", "stats.json")
        self.assertEqual(set(json.loads(Path("stats.json").read_text())["species"]), names)

    def test_slips_get_their_line_and_the_nearest_name(self):
        liking = '<plant name="oak"><property name="Warmth">{}</property></plant>'
        reading = ("<FunctionEvaluator><datafield>{}</datafield><property>{}</property></FunctionEvaluator>"
                   + liking.format('<Constant value="1"/>'))
        for mistake, words in [(liking.format('<MinMax min="2" max="1"/>'), "min"),
                               (liking.format('<Constant value="0,5"/>'), "with a point"),
                               (liking.format('<Constant value="NaN"/>'), "not a number"),
                               (reading.format("elevaton", "Warmth"), '"elevation"'),
                               (reading.format("slope", "Warmht"), '"Warmth"'),
                               ('<RadiusEvaluator species="lrach"/>', '"larch"'),
                               ('<plant use="library:spruse"/>', "spruce")]:
            with self.subTest(mistake):
                self.write("slip.xml", f"<scene>\n<include>scene.xml</include>\n{mistake}</scene>")
                self.assert_refused(["check", "slip.xml"], "slip.xml:3: error: ", words)

    def picture(self, corner, camera):
        self.write_dem(columns=10, rows=10, height=lambda x, y: 100 + y / 10, corner=corner)
        scene = re.sub(r"(?s)<camera.*<image", f"<camera {camera}/><image", SCENE)
        self.write("scene.xml", scene.replace(' crs="EPSG:32612"', ""))
        self.render("view.tif", "--bits", 32, "--samples", 16, "--overwrite")
        return gdal.Open("view.tif").ReadAsArray()

    def test_far_coordinates_give_the_same_picture(self):
        near, far = (self.picture((x, y), f'position="{x + 50.25} {y + 5.25}" height="40" pitch="-30"')
                     for x, y in [(0, 0), (500000, 5500000)])
        self.assertGreater(near.std(), 0.02)
        self.assertLess(abs(far - near).mean(), 1e-3 * near.mean())

    def test_a_camera_100_times_as_far_sees_the_same(self):
        def view(distance):
            fov = numpy.degrees(2 * numpy.arctan(30 / distance / 2 ** 0.5))
            return self.picture((0, 0), f'position="50 {50 - distance}" altitude="{105 + distance}" '
                                f'target="50 50" fov="{fov}"')
        near, far = view(5000), view(500000)
        self.assertAlmostEqual(far.mean() / near.mean(), 1, delta=0.01)
        self.assertGreater(numpy.corrcoef(near[1].ravel(), far[1].ravel())[0, 1], 0.97)


if __name__ == "__main__":
    unittest.main()
