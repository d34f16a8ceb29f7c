"""What --slurm hands to a stand-in for sbatch. tests/slurm has the real one."""
import json
import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path
from xml.sax.saxutils import quoteattr

from little_wood import LittleWoodTest, dates

SBATCH = f"""#!{sys.executable}
import json, os, sys
with open(os.environ["CALLS"], "a") as calls:
    print(json.dumps(sys.argv[1:]), file=calls)
print("Welcome to cluster 9\\n77;north")
"""
SCONTROL = "#!/bin/sh\necho 'MaxArraySize            = 5'\n"
ODD = "a b 'c' \"d\" $(touch ran) `touch ran` %j"
JOBS = ['<render scene="scene.xml" frames="1-72" size="8x8" output="${out}/##.png"/>',
        '<render scene="scene.xml" split="2" output="${out}/still.exr"/>']


class SlurmScripts(LittleWoodTest):
    def setUp(self):
        super().setUp()
        self.write("bin/sbatch", SBATCH).chmod(0o755)
        self.write("bin/scontrol", SCONTROL).chmod(0o755)
        self.calls = self.folder / "calls"
        self.environment = os.environ | {"PATH": f"{self.folder}/bin:/usr/bin:/bin",
                                         "CALLS": str(self.calls)}
        self.write_batch(*JOBS, name=f"{ODD}.xml")
        os.mkdir(ODD)
        for name in ["scene.xml", "dem.asc", "tree.obj", f"{ODD}.xml"]:
            shutil.move(name, ODD)
        os.chdir(ODD)
        self.batch = ["batch", f"{ODD}.xml", "-D", f"out={ODD}"]

    def submit(self, *words):
        self.calls.write_text("")
        self.weald(*self.batch, "--slurm", *words, env=self.environment)
        return [json.loads(line) for line in self.calls.read_text().splitlines()]

    def run_script(self, call, index=0):
        done = subprocess.run(["sh", call[-1]], cwd=self.folder, capture_output=True, text=True,
                              env=self.environment | {"SLURM_ARRAY_TASK_ID": str(index),
                                                      "SLURM_CPUS_PER_TASK": "1"})
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_the_scripts_make_the_local_frames_whatever_the_names(self):
        array, finish = self.submit("--chunk", 10, "--max-running", 2, "--", "--comment", ODD)
        self.assertIn("--array=0-4%2", array)
        self.assertIn("--dependency=afterany:77", finish)
        self.assertTrue(ODD in array and ODD in finish)
        self.assertEqual(len(list(Path(f"{ODD}.weald").glob("*.eco"))), 1)
        for index in [4, 0, 1, 3]:
            self.run_script(array, index)

        array, finish = self.submit("--chunk", 10)
        self.assertIn("--array=2", array)
        self.run_script(array, 2)
        self.run_script(finish)
        self.assertTrue(Path(f"{ODD}.report.html").exists())
        self.assertEqual(list(self.folder.rglob("ran")), [])
        self.assertEqual(self.changed_by(ODD, *self.batch), [])
        self.weald(*self.batch, "-D", "out=local")
        self.assert_same_files(ODD, "local")

    def test_odd_species_names_stay_text_in_the_scripts(self):
        names = {"fir": "=SUM(A1)", "larch": '<b>&"$(touch ran)'}
        scene = Path("scene.xml")
        for species, name in names.items():
            scene.write_text(scene.read_text().replace(f'"{species}"', quoteattr(name)))
        self.write_batch(*(f'<map name={quoteattr(name)} scene="scene.xml" size="200x200" '
                           f'show={quoteattr("suitability:" + name)} output="${{out}}/{species}.png"/>'
                           for species, name in names.items()), JOBS[1], name=f"{ODD}/{ODD}.xml")
        array, finish = self.submit()
        last = int(next(word for word in array if word.startswith("--array=")).split("-")[-1])
        for index in range(last + 1):
            self.run_script(array, index)
        self.run_script(finish)
        self.assertEqual(list(self.folder.rglob("ran")), [])
        self.weald(*self.batch, "-D", "out=local")
        self.assert_same_files(ODD, "local")

    def test_a_requeued_task_does_not_overwrite_its_own_frames(self):
        self.weald(*self.batch)
        old = dates(ODD)
        array, _ = self.submit("--overwrite", "--chunk", 10, "--until", "2999-01-01T07:00")
        self.run_script(array, 2)
        new = dates(ODD)
        self.assertEqual(sum(new[name] != old[name] for name in old), 12)
        self.run_script(array, 2)
        self.assertEqual(dates(ODD), new)

    def test_wrong_requests(self):
        self.assert_refused([*self.batch, "--slurm", "--", "--array=1-3"], "--max-running")
        self.assert_refused([*self.batch, "--", "--time=5"], "--slurm")
        done = self.weald(*self.batch, "--slurm", status=1, env=os.environ | {"PATH": "none"})
        self.assertIn("sbatch is not on the PATH", done.stderr)


if __name__ == "__main__":
    unittest.main()
