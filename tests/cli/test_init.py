"""`weald init`: a scene that works with no edit, on lands of every shape."""
import csv
import json
import math
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy
from osgeo import gdal

from harness import SOURCE, WealdTest


def hills(x, y):
    return 400 + x / 5 + 30 * math.sin(y / 90)


class Init(WealdTest):
    def init(self, dem, *words, folder="forest"):
        printed = self.weald("init", folder, "--dem", dem, *words).stdout
        return ElementTree.parse(f"{folder}/scene.xml").getroot(), printed

    def share_of_land_in_view(self):
        """With cones for trees, which need no growing, and a black sky that lights nothing."""
        scene = Path("forest/scene.xml").read_text()
        scene = re.sub(r' use="library:\w+"|<ground.*|.*(Slope|Sunlight)</property>.*', "", scene)
        self.write("forest/cones.xml", scene.replace('<sky model="physical"/>', '<sky color="0 0 9"/>'))
        self.weald("render", "forest/cones.xml", "--size", "32x18", "--samples", 1, "--bits", 32,
                   "--overwrite", "-o", "view.tif")
        return (gdal.Open("view.tif").ReadAsArray()[2] < 8).mean()

    def test_species_follow_the_heights_and_the_scene_renders(self):
        self.write_dem(columns=40, rows=30, cell=20, height=hills, corner=(500000, 5500000))
        scene, _ = self.init("dem.asc", "--crs", "EPSG:32633")
        self.assertEqual(scene.find("terrain").text, "../dem.asc")
        self.assertEqual(self.weald("export", "forest/scene.xml", "-o", "plants.csv", "--quiet").stderr, "")
        with open("plants.csv") as table:
            plants = list(csv.DictReader(table))
        heights = [[float(row["z"]) for row in plants if row["species"] == plant.get("name")]
                   for plant in scene.iter("plant")]
        self.assertGreaterEqual(len(heights), 3)
        self.assertGreater(min(map(len, heights)), len(plants) / 12)
        means = [numpy.mean(of_one) for of_one in heights]
        self.assertEqual(means, sorted(means))
        self.assertGreater(self.share_of_land_in_view(), 0.6)

    def test_the_camera_sees_awkward_lands(self):
        for name, land in {
            "level": dict(),
            "tiny": dict(columns=3, rows=3, cell=20, height=hills),
            "strip": dict(columns=200, rows=8, cell=20, height=hills),
            "half missing": dict(cell=40, height=lambda x, y: hills(x, y) if x > y else -9999),
            "below the sea": dict(cell=40, height=lambda x, y: hills(x, y) - 900),
        }.items():
            with self.subTest(name):
                self.write_dem(**land)
                scene, _ = self.init("dem.asc", "--overwrite")
                self.assertIsNone(scene.find("water"))
                self.assertGreater(self.share_of_land_in_view(), 0.15 if name == "tiny" else 0.5)

    def test_the_sun_lights_the_view_in_a_steep_hollow(self):
        self.write_dem(columns=50, rows=50, cell=40, height=lambda x, y: 100 + math.hypot(x - 1000, y - 1000))
        scene, _ = self.init("dem.asc")
        view = "".join(ElementTree.tostring(scene.find(tag), "unicode") for tag in ("sun", "camera"))
        self.write("bare.xml", f'<scene><terrain>dem.asc</terrain><sky color="0 0 9"/>{view}</scene>')
        self.weald("render", "bare.xml", "--size", "32x18", "--samples", 1, "--bounces", 1, "--bits", 32,
                   "-o", "view.tif")
        red, _, blue = gdal.Open("view.tif").ReadAsArray()  # only the sun gives red
        self.assertGreater((red[blue < 8] > 0).mean(), 0.8)

    def test_a_plain_at_zero_beside_land_is_the_sea(self):
        self.write_dem(cell=40, height=lambda x, y: max(0, x - 300) / 4, corner=(500000, 5500000))
        scene, _ = self.init("dem.asc", "--crs", "EPSG:32633")
        self.assertIsNotNone(scene.find("water"))
        self.assertGreater(min(float(bell.get("mean")) for bell in scene.iter("Gauss")), 5)

    def test_a_vast_dem_starts_with_its_hills_and_says_how_to_widen(self):
        self.write_dem(columns=100, rows=100, cell=1000,
                       height=lambda x, y: 100 + 900 * math.exp(-math.hypot(x - 8e4, y - 2e4) / 5000))
        scene, printed = self.init("dem.asc")
        west, south, east, north = map(float, scene.find("terrain").get("bounds").split())
        self.assertTrue(west < 8e4 < east and south < 2e4 < north and east - west < 2e4)
        self.assertIn("change or remove bounds", printed)
        x, y = map(float, scene.find("camera").get("position").split())
        self.assertTrue(west < x < east and south < y < north)
        scene, _ = self.init("dem.asc", "--overwrite", "--bounds", "0 0 90000 90000")
        self.assertEqual(scene.find("terrain").get("bounds"), "0 0 90000 90000")

    def test_a_height_image_asks_for_its_scale(self):
        self.write_dem(height=lambda x, y: 100 * x)
        gdal.Translate("heights.png", "dem.asc", outputType=gdal.GDT_UInt16)
        Path("heights.png.aux.xml").unlink()
        self.assert_refused(["init", "forest", "--dem", "heights.png"], "--cell-size", "--z-range")
        self.assertFalse(Path("forest").exists())
        _, printed = self.init("heights.png", "--cell-size", 10, "--z-range", "0 655.35")
        self.assertIn("0.2 by 0.2 km, from 5 to 195 m", printed)

    def test_a_project_with_odd_names_can_be_moved(self):
        self.write("here/x", "")
        shutil.copy(SOURCE / "scenes/jacksboro.tif", "here/R&D <é> -- 1.tif")
        self.init("here/R&D <é> -- 1.tif", "--bounds", "-84.26 36.57 -84.25 36.58", folder="here/my wood/")
        Path("here").rename("there")
        self.weald("sim", "there/my wood/scene.xml", "--stats", "stats.json")
        self.assertGreater(json.loads(Path("stats.json").read_text())["plants"], 10000)

    def test_an_edited_scene_is_kept(self):
        self.write_dem()
        self.write("forest/scene.xml", "mine")
        self.assert_refused(["init", "forest", "--dem", "dem.asc"], "--overwrite")
        self.assert_refused(["init", "forest", "--dem", "gone.tif", "--overwrite"], "gone.tif")
        self.assert_refused(["init", "forest"], "--dem")
        self.assertEqual(Path("forest/scene.xml").read_text(), "mine")


if __name__ == "__main__":
    unittest.main()
