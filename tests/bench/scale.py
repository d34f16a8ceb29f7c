#!/usr/bin/python3
"""Measures how the simulation scales with threads and with the number of plants, as JSON.

The land is generated hills; the scene has four species, eight evaluators and two passes of
competition. Run it on an idle machine.
"""
import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

CELL = 60
GROUND_PER_PLANT = 35.7  # square metres, with radii from 2 to 5 m

PLANT = """<plant use="library:{name}" min-radius="2" max-radius="5">
  <property name="Band"><MinMax min="0" max="4000"/></property>
  <property name="Steep"><MinMax min="0" max="50"/></property>
  <property name="Warmth"><Gauss mean="{mean}" sigma="600"/></property>
  <property name="Slope"><Bezier points="0,1 20,1 40,0.8 60,0.3"/></property>
  <property name="Vigour"><Constant value="0.9"/></property>
  <neighbours radius="9"><influence weight="0.2"/></neighbours>
</plant>"""
STEP = """<{0}Evaluator lethal="{1}">
  <datafield>{2}</datafield><property>{3}</property></{0}Evaluator>"""
STEPS = [("MinMax", "true", "elevation", "Band"), ("MinMax", "true", "slope", "Steep"),
         ("Function", "false", "elevation", "Warmth"), ("Function", "false", "slope", "Slope"),
         ("Function", "false", "elevation", "Vigour")]
SCENE = """<scene version="1" seed="1">
<terrain>hills.tif</terrain>
{plants}
<layer min-radius="2" max-radius="5" crown="1.4" thin="false">
  <RadiusEvaluator lethal="true"/>
  {steps}
  <GradientEvaluator from="2200" to="3000"><datafield>elevation</datafield></GradientEvaluator>
  <NormalizeEvaluator/>
  <neighbourhood passes="2"/>
</layer>
<sun azimuth="120" elevation="45"/>
<camera name="main" position="600 600" height="400" heading="45" pitch="-16" fov="50"/>
<image size="640x360" samples="8" bounces="4"/>
</scene>"""


def write_scene(plants: float) -> None:
    """The same hills at every size, so that the camera sees the same land nearby."""
    cells = int((plants * GROUND_PER_PLANT) ** 0.5 / CELL) + 1
    x = (np.arange(cells, dtype="f4") + 0.5) * CELL
    y = x[::-1, None]
    heights = (1400 + 300 * np.sin(x / 2100) * np.cos(y / 1700)
               + 60 * np.sin(x / 430 + 1) * np.sin(y / 370))
    dem = gdal.GetDriverByName("GTiff").Create("hills.tif", cells, cells, 1, gdal.GDT_Float32)
    dem.SetGeoTransform((0, CELL, 0, cells * CELL, 0, -CELL))
    dem.GetRasterBand(1).WriteArray(heights)
    del dem
    species = [PLANT.format(name=name, mean=1000 + 300 * index)
               for index, name in enumerate(["oak", "beech", "fir", "pine"])]
    Path("scene.xml").write_text(SCENE.format(
        plants="\n".join(species), steps="\n".join(STEP.format(*step) for step in STEPS)))


def run(weald: Path, runs: int, command: str, *words: str) -> dict[str, Any]:
    """The statistics of the quickest run, with the whole process's seconds as "wall"."""
    results: list[dict[str, Any]] = []
    for _ in range(runs):
        start = time.monotonic()
        # Through another process, since a direct child starts with this one's peak memory.
        subprocess.run(["timeout", "2h", str(weald), command, "scene.xml", "--quiet",
                        "--stats", "stats.json", *words], check=True)
        wall = time.monotonic() - start
        results.append(json.loads(Path("stats.json").read_text()) | {"wall": wall})
    return min(results, key=lambda stats: float(stats["wall"]))


def measure(weald: Path, plants: float, runs: int, pictures: bool) -> dict[str, float]:
    write_scene(plants)
    sim = run(weald, runs, "sim", "-o", "forest.eco")
    saved = ("--eco", "forest.eco")
    result = {"plants": sim["plants"], "sites": sim["sites"], "process_seconds": sim["wall"],
              "sim_seconds": sim["seconds"]["sim"], "sim_mb": sim["peak_mb"],
              "file_mb": os.path.getsize("forest.eco") / 2**20,
              "open_seconds": run(weald, runs, "sim", *saved)["wall"]}
    if pictures:
        drawn = run(weald, 1, "map", *saved, "-o", "map.png")
        frame = run(weald, runs, "render", *saved, "--overwrite", "-o", "frame.png")
        result |= {"map_seconds": drawn["wall"], "map_mb": drawn["peak_mb"],
                   "sampling_seconds": frame["seconds"]["render"], "render_mb": frame["peak_mb"]}
    return result


def compare(weald: Path, plants: float, runs: int, pictures: bool) -> dict[str, Any]:
    small = measure(weald, plants, runs, pictures)
    one, two = (run(weald, runs, "sim", "--threads", count)["seconds"]["sim"] for count in "12")
    large = measure(weald, 10 * plants, runs, pictures)
    report = {"small": small, "large": large, "two_threads_speedup": one / two,
              "bytes_per_added_site": (large["sim_mb"] - small["sim_mb"]) * 2**20
              / (large["sites"] - small["sites"]),
              "sim_time_ratio": large["sim_seconds"] / small["sim_seconds"]}
    if pictures:
        report["sampling_time_ratio"] = large["sampling_seconds"] / small["sampling_seconds"]
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weald", type=lambda path: Path(path).resolve())
    parser.add_argument("--plants", type=float, default=5e6, help="and ten times as many")
    parser.add_argument("--billion", action="store_true", help="one run with a billion instead")
    parser.add_argument("--pictures", action="store_true", help="also draw a map and a frame")
    parser.add_argument("--runs", type=int, default=3, help="of which the quickest counts")
    args = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        report = (measure(args.weald, 1.005e9, 1, args.pictures) if args.billion
                  else compare(args.weald, args.plants, args.runs, args.pictures))
        print(json.dumps(report, indent=1))


if __name__ == "__main__":
    main()
