#!/usr/bin/python3
"""Simulates and renders scenes as large as those in Tables 1 and 2 of Weier et al. (2013), as JSON.

DEM is the 1025 x 1025 height picture of Puget Sound from Georgia Tech's Large Geometric Models
Archive, ps_height_1k.png. Run it on an idle machine.
"""
import argparse
import contextlib
import json
import statistics
import tempfile
from pathlib import Path
from typing import Any

from frames import measure, render
from race_trees import TREES, write_trees

# A side in km, and the paper's number of plants there.
SCENES = ((3, 29_003), (6, 113_481), (9, 252_299), (10, 323_565), (20, 1_262_512), (40, 4_994_147))
CORNER = (95_000, 10_000)  # metres; hills in the south-east, with no sea
GROUND_PER_PLANT = 9.0  # in squares of the least radius


def write_scene(dem: Path, km: int, plants: int) -> None:
    least = (km * km * 1e6 / plants / GROUND_PER_PLANT) ** 0.5
    west, south = CORNER
    species = "".join(f"""
      <plant name="{tree.name}"><model up="z" unit="m">{tree.name}.obj</model>
        <property name="Heights"><MinMax min="-1" max="5000"/></property>
        <property name="Slopes"><MinMax min="0" max="80"/></property>
        <property name="Climate"><Gauss mean="{200 + 400 * index}" sigma="500"/></property>
        <property name="Footing"><Bezier points="0,1 20,1 40,0.8 60,0.3"/></property>
        <property name="Vigour"><Constant value="0.9"/></property>
        <neighbours radius="{4.5 * least}"><influence weight="0.2"/></neighbours>
      </plant>""" for index, tree in enumerate(TREES))
    steps = "".join(f"<{kind}Evaluator><datafield>{field}</datafield><property>{name}</property></{kind}Evaluator>"
                    for kind, field, name in (("MinMax", "elevation", "Heights"), ("MinMax", "slope", "Slopes"),
                                              ("Function", "elevation", "Climate"), ("Function", "slope", "Footing"),
                                              ("Function", "elevation", "Vigour")))
    Path("scene.xml").write_text(f"""<scene version="1">
      <terrain cell-size="160" z-range="0 6553.5"
               bounds="{west} {south} {west + 1000 * km} {south + 1000 * km}">{dem}</terrain>{species}
      <layer min-radius="{least}" max-radius="{2.5 * least}" thin="false">
        <RadiusEvaluator/>{steps}
        <GradientEvaluator from="2200" to="3000"><datafield>elevation</datafield></GradientEvaluator>
        <NormalizeEvaluator/>
      </layer>
      <sun azimuth="200" elevation="35"/><sky color="0.5 0.7 1"/>
      <camera position="{west + 100} {south + 100}" height="{30 * km + 300}" heading="45" pitch="-14"/>
      <image size="1280x720" samples="1" bounces="1"/>
    </scene>""")


def thread_speedup(weald: Path) -> float:
    """The median of five pairs of runs, since one pair swings by a tenth."""
    def sampling(threads: int) -> float:
        return render(weald, "scene.xml", "threads.png", "--samples", 2, "--threads", threads)[1]
    return statistics.median(sampling(1) / sampling(0) for _ in range(5))


def run_scene(weald: Path, dem: Path, km: int, plants: int) -> dict[str, Any]:
    write_scene(dem, km, plants)
    result: dict[str, Any] = {"km": km, "sim_one_thread": measure(weald, "sim", "scene.xml", "--threads", 1).seconds}
    if km in (3, 20, 40):
        for detail in ("exact", "auto"):
            cost, sampling = render(weald, "scene.xml", f"{km}km_{detail}.png", "--detail", detail)
            result[detail] = {"sampling": sampling, "peak_mb": cost.peak_mb}
    if km == 40:
        result["sampling_speedup_on_all_threads"] = thread_speedup(weald)
    measure(weald, "sim", "scene.xml", "--stats", "stats.json")
    return {**result, "plants": json.loads(Path("stats.json").read_text())["plants"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("weald", "dem"):
        parser.add_argument(name, type=lambda text: Path(text).resolve())
    parser.add_argument("--keep", type=Path, help="an existing folder to work in, and leave the pictures in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(options.keep or scratch):
        write_trees(Path.cwd())
        for km, plants in SCENES:
            print(json.dumps(run_scene(options.weald, options.dem, km, plants)), flush=True)


if __name__ == "__main__":
    main()
