"""Times the FLIC cache against the same rewriter without it, on the papers' two experiments.

Usage: flic.py build/weald [--runs N]
"""
import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

PLANTS = Path(__file__).resolve().parents[2] / "scenes/plants"


class Case(NamedTuple):
    name: str
    words: list[str]
    target: float  # how many times faster the derivation must be


class Seconds(NamedTuple):
    derive: float
    total: float


CASES = [
    Case("30 bushes, depth 10", [str(PLANTS / "bush.fl"), "--axiom", "Bushes(30, 10)"], 10),
    Case("GreenLab, age 30", [str(PLANTS / "greenlab.fl"), "--steps", "30"], 1000),
]


def best_seconds(weald: str, words: list[str], runs: int) -> Seconds:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder) / "stats.json"
        for _ in range(runs):
            subprocess.run([weald, "plant", *words, "--quiet", "--stats", stats], check=True)
            seconds = json.loads(stats.read_text())["seconds"]
            times.append(Seconds(seconds["derive"], seconds["derive"] + seconds["build"]))
    return Seconds(min(time.derive for time in times), min(time.total for time in times))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weald")
    parser.add_argument("--runs", type=int, default=5, help="the fastest of them counts")
    options = parser.parse_args()
    print("| plant | way | derive, ms | ratio | with meshes, ms | ratio |")
    print("|---|---|---|---|---|---|")
    missed = []
    for case in CASES:
        ways = {way: best_seconds(options.weald, case.words + way.split(), options.runs)
                for way in ("", "--no-cache", "--no-cache --flat")}
        cached = ways[""]
        for way, seconds in ways.items():
            print(f"| {case.name} | {f'`{way}`' if way else 'cached'} "
                  f"| {1000 * seconds.derive:.3f} | {seconds.derive / cached.derive:.0f} "
                  f"| {1000 * seconds.total:.1f} | {seconds.total / cached.total:.1f} |")
        if ways["--no-cache"].derive < case.target * cached.derive:
            missed.append(f"{case.name}: derived less than {case.target:g} times faster")
    for line in missed:
        print(line)
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
