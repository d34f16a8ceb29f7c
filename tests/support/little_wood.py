"""A scene that renders in an instant, for tests of frames and batches."""
import os
import subprocess
import time
from pathlib import Path

from harness import WEALD, WealdTest

TREE = """v 0 0 4
v 1 0 0
v 0 1 0
v -1 0 0
v 0 -1 0
f 1 2 3
f 1 3 4
f 1 4 5
f 1 5 2
"""
SCENE = """<scene version="1" seed="3">
  <default name="azimuth" value="130"/>
  <terrain crs="EPSG:32612">dem.asc</terrain>
  <plant name="fir"><model up="z">tree.obj</model></plant>
  <plant name="larch"><model up="z">tree.obj</model></plant>
  <layer name="canopy" min-radius="3" max-radius="5"/>
  <sun azimuth="${azimuth}" elevation="40" irradiance="3"/>
  <sky color="0.3 0.4 0.6"/>
  <camera name="main" position="500050 4000005" height="40" heading="0" pitch="-15" fov="60"/>
  <camera name="flight" height="40" pitch="-30" fov="60">
    <key frame="1" position="500020 4000005" heading="20"/>
    <key frame="6" position="500080 4000005" heading="-20"/>
  </camera>
  <camera name="top" type="orthographic" position="500050 4000050" height="200" heading="0"
          pitch="-90" width="96"/>
  <image size="48x32" samples="4" bounces="2" detail="exact"/>
</scene>
"""


def read_files(folder):
    """Hidden files too, so that leftovers show."""
    return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}


def dates(folder):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder).iterdir()}


class LittleWoodTest(WealdTest):
    def setUp(self):
        super().setUp()
        self.write_dem(columns=10, rows=10, height=lambda x, y: 100 + y / 10,
                       corner=(500000, 4000000))
        self.write("tree.obj", TREE)
        self.write("scene.xml", SCENE)

    def render(self, output, *words, **options):
        return self.weald("render", "scene.xml", "-o", output, *words, **options)

    def write_batch(self, *jobs, name="jobs.xml"):
        return self.write(name, '<batch version="1">\n' + "\n".join(jobs) + "\n</batch>\n")

    def start(self, *words):
        process = subprocess.Popen([WEALD, *map(str, words)], stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.stderr.close)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def await_file(self, path, process):
        while not os.path.exists(path):
            self.assertIsNone(process.poll(), f"it ended before {path} appeared")
            time.sleep(0.002)

    def assert_same_files(self, folder, expected):
        found, wanted = read_files(folder), read_files(expected)
        self.assertEqual(list(found), list(wanted))
        self.assertEqual([name for name in wanted if found[name] != wanted[name]], [])

    def changed_by(self, folder, *words):
        """The names of the files that the command writes there."""
        before = dates(folder)
        self.weald(*words)
        return sorted(name for name, date in dates(folder).items() if before.get(name) != date)
