"""`weald batch` on one machine."""
import base64
import json
import os
import unittest
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote
from xml.sax.saxutils import quoteattr

from harness import SANITIZED
from little_wood import TREE, LittleWoodTest, read_files

MAP = '<map name="species" scene="scene.xml" output="out/species.png" size="80x80"/>'
FLIGHT = '<render name="flight" scene="scene.xml" camera="flight" output="out/f_##.exr"/>'
EVENING = """<render name="evening" scene="scene.xml" output="out/evening.png" samples="2">
<define name="azimuth" value="270"/></render>"""
BATCH = ["batch", "jobs.xml"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def values(self, tag, attribute):
        return [attrs[attribute] for name, attrs in self.tags if name == tag]


class Batches(LittleWoodTest):
    def status(self):
        return self.weald(*BATCH, "--status").stdout

    def test_jobs_give_what_the_single_commands_give(self):
        others = [f'<map scene="scene.xml" output="out/slope.{kind}" show="field:slope"/>'
                  for kind in ("svg", "tif")]
        self.write_batch(MAP, FLIGHT, EVENING, *others)
        self.assertIn("10 images to make", self.weald(*BATCH, "--check").stdout)
        self.assertFalse(Path("out").exists())
        self.weald(*BATCH)
        self.render("single/f_##.exr", "--camera", "flight")
        self.render("single/evening.png", "--samples", 2, "-D", "azimuth=270")
        self.assertLess(read_files("single").items(), read_files("out").items())
        self.assertEqual(self.changed_by("out", *BATCH), [])
        self.write_batch(MAP.replace("80x80", "90x90"), FLIGHT, EVENING.replace("270", "280"))
        self.assertEqual(self.changed_by("out", *BATCH), ["evening.png", "species.png"])

    def test_choices_are_read_in_any_letter_case(self):
        self.write("autumn.xml", Path("scene.xml").read_text().replace(
            "</plant>", '<foliage autumn="None"/></plant>'))
        jobs = ('<map scene="autumn.xml" output="{}/a.png" size="20x20" show="{}:slope" relief="{}"/>'
                '<render scene="autumn.xml" output="{}/b.exr" crop="{}" exposure="{}" passes="{}"/>')
        self.write_batch(jobs.format("low", "field", "none", "low", "none", "auto", "depth"),
                         jobs.format("high", "Field", "None", "high", "NONE", "Auto", "Depth"))
        self.weald(*BATCH)
        self.assertEqual(read_files("high")["b.exr"], read_files("low")["b.exr"])
        self.assertEqual(*(read_files(folder)["a.png"].partition(b"IDAT")[2]
                           for folder in ("high", "low")))

    def test_included_jobs_with_one_output_name_keep_their_own_errors(self):
        self.write("good/job.xml", '<render name="good" scene="../scene.xml" output="a.png"/>')
        self.write("bad/job.xml", '<render name="bad" scene="no.xml" output="a.png"/>')
        self.write_batch("<include>good/job.xml</include><include>bad/job.xml</include>")
        self.weald(*BATCH, "--keep-going", status=1)
        self.assertRegex(self.status(), "good: 1 done.*\nbad: ")

    def test_a_missing_input_is_told_with_the_line_of_its_job(self):
        for files in ('scene="no.xml"', 'scene="scene.xml" eco="no.eco"'):
            self.write_batch(MAP, f'<render {files} output="a.png"/>')
            self.assert_refused(BATCH, "jobs.xml:3: error: cannot read no.")

    def test_only_a_variable_that_nothing_uses_is_warned_of(self):
        self.write_batch(FLIGHT.replace("out/", "${out}/"))
        said = self.weald(*BATCH, "--check", "-D", "out=a", "-D", "azimuth=5", "-D", "azimut=5")
        self.assertRegex(said.stderr, '^jobs.xml: warning: the variable "azimut" ')
        self.assertEqual(said.stderr.count("warning"), 1)

    def test_status_follows_the_files(self):
        self.write_batch(MAP, FLIGHT)
        self.assertIn("In all: 0 done, 0 running, 0 failed, 7 left", self.status())
        self.weald(*BATCH)
        os.remove("out/f_02.exr")
        os.truncate("out/f_04.exr", 2000)
        self.assertRegex(self.status(), "flight: 4 done.* 2 left.*\n  damaged: 4\n  left: 2\n")
        self.write("tree.obj", TREE + "f 2 3 4\n")
        self.assertIn("stale: 1,3,5-6", self.status())

    def test_status_shows_a_running_frame_only_while_it_runs(self):
        self.write_batch(FLIGHT.replace("camera=", 'samples="1000000" camera='))
        process = self.start(*BATCH, "--checkpoint", 0.01, "--threads", 1)
        self.await_file("out/.f_01.exr.checkpoint", process)
        self.assertIn("running: 1\n", self.status())
        process.kill()
        process.wait()
        self.assertRegex(self.status(), "0 running.*\n  begun: 1\n")

    def test_bad_input_anywhere_stops_all_before_the_first_ray(self):
        self.write("lost.xml", Path("scene.xml").read_text().replace("tree.obj", "lost.obj"))
        for job, cause in [
                ('<render scene="lost.xml" output="a.png"/>', "lost.obj"),
                ('<render scene="scene.xml" camera="fligth" output="a.png"/>', "jobs.xml:3: error"),
                ('<map scene="scene.xml" show="field:slop" output="a.png"/>', '"slope"'),
                ('<render scene="scene.xml" output="./out/../out/f_03.exr"/>', "line 2")]:
            with self.subTest(job):
                self.write_batch(FLIGHT, job)
                self.assert_refused(BATCH, cause)
                self.assertFalse(Path("out").exists() or Path("jobs.weald").exists())

    def test_a_failed_job_does_not_stop_the_others(self):
        self.write("file", "")
        blocked = '<render name="blocked" scene="scene.xml" output="file/a.png"/>'
        self.write_batch(blocked, EVENING, '<render name="lost" scene="no.xml" output="b.png"/>')
        done = self.weald(*BATCH, "--keep-going", status=1)
        self.assertIn("2 of 3 jobs did not finish: blocked, lost", done.stderr)
        self.assertEqual(os.listdir("out"), ["evening.png"])
        self.assertIn("1 done, 0 running, 2 failed", self.status())
        self.assertIn("Not a directory", Page("jobs.report.html").text)
        os.remove("file")
        self.write_batch(blocked, EVENING)
        self.weald(*BATCH)
        self.assertIn("2 done, 0 running, 0 failed", self.status())

    def test_72_frames_in_chunks_of_10_are_each_made_once(self):
        self.write_batch('<render scene="scene.xml" frames="1-72" size="8x8" output="out/##.png"/>')
        os.mkdir("out")
        shards = [self.changed_by("out", *BATCH, "--chunk", 10, "--overwrite", "--shard", f"{k}/3")
                  for k in (1, 2, 3)]
        self.assertEqual(shards[2], [f"{n}.png" for n in [*range(21, 31), *range(51, 61)]])
        self.assertEqual(sorted(sum(shards, [])), [f"{n:02}.png" for n in range(1, 73)])

    def test_split_frames_merge_and_a_damaged_strip_is_redone(self):
        self.write_batch('<render scene="scene.xml" split="3" output="out/a.exr"/>', MAP)
        self.weald(*BATCH, "--shard", "1/2")
        self.weald(*BATCH, "--finish", status=1)
        os.truncate("out/.a.exr.strip-3-of-3.checkpoint", 99)
        self.weald(*BATCH, "--shard", "2/2", status=1)
        self.weald(*BATCH, "--shard", "1/2")
        self.weald(*BATCH, "--finish")
        self.render("a.exr")
        self.assertEqual(sorted(os.listdir("out")), ["a.exr", "species.png"])
        self.assertEqual(Path("out/a.exr").read_bytes(), Path("a.exr").read_bytes())

    @unittest.skipIf(SANITIZED, "the sanitizers hold on to freed memory")
    def test_the_report_takes_few_bytes_for_each_pixel_of_a_map(self):
        peaks = []
        for side in (100, 3000):
            self.write_batch(f'<map scene="scene.xml" output="a.png" size="{side}x{side}" '
                             'show="field:slope" plain="true" relief="none"/>')
            self.weald(*BATCH, "--stats", "stats.json")
            self.assertEqual(len(Page("jobs.report.html").values("img", "src")), 1)
            peaks.append(json.loads(Path("stats.json").read_text())["peak_mb"])
        self.assertLess((peaks[1] - peaks[0]) * 2**20 / 3000**2, 8)

    def test_odd_names_stay_text_in_the_report(self):
        name = "<script>a</script> & \"b\" 'c' $(d) é%20?"
        output = f"out/{name.replace('/', '')}_##.exr"
        self.write_batch(f'<render name={quoteattr(name)} scene="scene.xml" frames="1-20" '
                         f"output={quoteattr(output)}><define name='x' value={quoteattr(name)}/>"
                         "</render>", MAP)
        self.weald(*BATCH, "--report", "pages/morning.html")
        page = Page("pages/morning.html")
        self.assertNotIn("script", dict(page.tags))
        self.assertIn(name, page.text)
        links = [unquote(link) for link in page.values("a", "href") if link[0] != "#"]
        self.assertEqual(len(links), 9)
        self.assertTrue(all(Path("pages", link).is_file() for link in links))
        self.assertTrue(links[0].endswith("_01.exr") and links[7].endswith("_20.exr"))
        pictures = [base64.b64decode(url.split(",")[1], validate=True)
                    for url in page.values("img", "src")]
        self.assertEqual([jpeg[:2] + jpeg[-2:] for jpeg in pictures], [b"\xff\xd8\xff\xd9"] * 9)


if __name__ == "__main__":
    unittest.main()
