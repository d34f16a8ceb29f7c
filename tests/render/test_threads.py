import math
import unittest

from harness import WealdTest

SCENE = """<scene version="1">
  <terrain>dem.asc</terrain>
  <plant use="library:birch"><grammar variants="2" ages="1"/></plant>
  <plant use="library:fern" layer="floor"><grammar variants="1" ages="1"/></plant>
  <layer name="canopy" min-radius="2.5" max-radius="4" crown="1.4" tile-size="60"/>
  <layer name="floor" min-radius="0.6" max-radius="1" range="40" tile-size="15"/>
  <water level="96"/>
  <ground preset="natural"/><sky model="physical"/><haze/>
  <camera position="150 20" height="22" pitch="-20" fov="70"/>
  <image size="64x48" samples="3" passes="depth normal albedo species"/>
</scene>"""


class Threads(WealdTest):
    def test_a_forest_has_the_same_pixels_on_any_number_of_threads(self):
        self.write_dem(columns=30, rows=30, height=lambda x, y: 100 + 8 * math.sin(x / 40) * math.cos(y / 50))
        self.write("scene.xml", SCENE)
        frames = {}
        for detail in ("exact", "auto"):
            for threads in (1, 3):
                self.weald("render", "scene.xml", "--detail", detail, "--threads", threads, "--overwrite",
                           "-o", "frame.exr")
                frames[detail, threads] = (self.folder / "frame.exr").read_bytes()
            self.assertEqual(frames[detail, 1], frames[detail, 3], detail)
        self.assertNotEqual(frames["exact", 1], frames["auto", 1])


if __name__ == "__main__":
    unittest.main()
