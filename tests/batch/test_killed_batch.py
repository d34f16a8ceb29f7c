"""A batch that is killed again and again ends with the files of an unbroken run."""
import os
import random
import shutil
import signal
import time
import unittest
from pathlib import Path

from little_wood import LittleWoodTest, dates, read_files

KILLS = 50
JOBS = ['<render scene="scene.xml" camera="flight" samples="12" output="${out}/f_##.exr"'
        ' passes="depth species"/>',
        '<map scene="scene.xml" size="64x64" output="${out}/map.png"/>',
        '<render scene="scene.xml" samples="64" noise="0.01" split="3" output="${out}/big.png"/>',
        '<render scene="scene.xml" frames="1-12" samples="1" output="${out}/q_##.png"/>']


class KilledBatch(LittleWoodTest):
    def start_batch(self, out):
        """Returns when the check is over."""
        process = self.start("batch", "jobs.xml", "-D", f"out={out}", "--checkpoint", 0.005)
        for line in process.stderr:
            if "to make" in line:
                break
        return process

    def test_fifty_kills(self):
        self.write_batch(*JOBS)
        process = self.start_batch("unbroken")
        started = time.time()
        self.assertEqual(process.wait(), 0)
        span = max(dates("unbroken").values()) / 1e9 - started
        good = read_files("unbroken")

        moments, kills, resumed = random.Random(6), 0, 0
        while kills < KILLS:
            os.mkdir("out")
            finished = {}
            while kills < KILLS and len(finished) < len(good):
                process = self.start_batch("out")
                time.sleep(moments.uniform(0, span / 4))
                process.kill()
                kills += process.wait() == -signal.SIGKILL
                resumed += "resuming" in process.stderr.read()
                now = {name: date for name, date in dates("out").items() if name[0] != "."}
                # A map is whole under its name a moment before it is sealed.
                if "map.png" in now and Path("out/map.png").read_bytes() != good["map.png"]:
                    self.assertEqual(Path("out/map.png").stat().st_size, len(good["map.png"]))
                    del now["map.png"]
                for name in now:
                    self.assertEqual(Path("out", name).read_bytes(), good[name], name)
                self.assertLessEqual(finished.items(), now.items())
                finished = now
            self.weald("batch", "jobs.xml", "-D", "out=out")
            self.assert_same_files("out", "unbroken")
            shutil.rmtree("out")
        self.assertGreater(resumed, 0)


if __name__ == "__main__":
    unittest.main()
