#!/usr/bin/python3
"""Races weald against Blender Cycles on one forest, and prints the result as JSON.

Both trace the same plants, ground and light. A ratio above 1 favours weald. Needs Debian's blender,
openimageio-tools and time. Run it on an idle machine.
"""
import argparse
import contextlib
import json
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from frames import SOURCE, Pixels, block_errors, in_blocks, luminance, measure, render
from race_trees import BARK, TREES, write_trees

CELL = 30
VIEWS = {"flight": {"height": 400, "pitch": -16}, "canopy": {"height": 45, "pitch": -18}}
SETTINGS: dict[str, Any] = {
    "width": 640, "rows": 360, "bounces": 4, "fov": 50, "heading": 45, "sun": (120, 45), "irradiance": 5,
    "sky": (0.5, 0.7, 1), "ground": (0.15, 0.12, 0.07), "bark": BARK,
    "leaves": {tree.name: tree.leaf for tree in TREES}}
DIMMEST_SKY = 0.6


def write_land(dem: Path, km: float) -> Pixels:
    """A square in UTM with its corner moved to the origin. Gives its heights, south row first."""
    warped = gdal.Warp("", str(dem), format="MEM", dstSRS="EPSG:32616" if dem.stem == "jacksboro" else None,
                       xRes=CELL, yRes=CELL, resampleAlg="cubicspline", outputType=gdal.GDT_Float32)
    cells, border = round(1000 * km / CELL), 40
    heights = warped.ReadAsArray()[::-1][border:border + cells, border:border + cells]
    if heights.shape != (cells, cells):
        raise SystemExit(f"{dem} is too small for --km {km}")
    with open("land.asc", "w") as grid:
        grid.write(f"ncols {cells}\nnrows {cells}\nxllcorner 0\nyllcorner 0\ncellsize {CELL}\n")
        np.savetxt(grid, heights[::-1], "%.3f")
    gdal.Translate("land.tif", "land.asc")
    return np.asarray(heights, np.float64)


def write_scene(job: dict[str, Any], heights: Pixels) -> None:
    def spaced(values: Any) -> str:
        return " ".join(map(str, values))

    def step(kind: str, field: str, name: str) -> str:
        return (f'<{kind}Evaluator lethal="{kind == "MinMax"}"><datafield>{field}</datafield>'
                f'<property>{name}</property></{kind}Evaluator>')

    plants = "".join(f"""
      <plant name="{tree.name}" min-radius="{3 if tree is TREES[0] else 2}" max-radius="5">
        <model up="z" unit="m">{tree.name}.obj</model><foliage translucency="{job['translucency']}"/>
        <property name="Heights"><MinMax min="-500" max="9000"/></property>
        <property name="Slopes"><MinMax min="0" max="50"/></property>
        <property name="Climate"><Gauss mean="{best}" sigma="{np.ptp(heights) / 2}"/></property>
        <property name="Footing"><Bezier points="0,1 20,1 40,0.8 60,0.3"/></property>
        <property name="Vigour"><Constant value="0.9"/></property>
        <neighbours radius="9"><influence weight="0.2"/></neighbours>
      </plant>""" for tree, best in zip(TREES, np.quantile(heights, (0.05, 0.35, 0.65, 0.95))))
    Path("scene.xml").write_text(f"""<scene version="1">
      <terrain>land.tif</terrain>{plants}
      <layer min-radius="2" max-radius="5" crown="1.4" thin="false">
        <RadiusEvaluator lethal="true"/>
        {step("MinMax", "elevation", "Heights")}{step("MinMax", "slope", "Slopes")}
        {step("Function", "elevation", "Climate")}{step("Function", "slope", "Footing")}
        {step("Function", "elevation", "Vigour")}
        <GradientEvaluator from="2200" to="3000"><datafield>elevation</datafield></GradientEvaluator>
        <NormalizeEvaluator/><neighbourhood passes="2"/>
      </layer>
      <ground color="{spaced(job['ground'])}"/><sky color="{spaced(job['sky'])}"/>
      <sun azimuth="{job['sun'][0]}" elevation="{job['sun'][1]}" irradiance="{job['irradiance']}" size="0"/>
      <camera position="{spaced(job['eye'][:2])}" altitude="{job['eye'][2]}" heading="{job['heading']}"
              pitch="{job['pitch']}" fov="{job['fov']}"/>
      <image size="{job['width']}x{job['rows']}" samples="{job['samples']}" bounces="{job['bounces']}"
             filter="box"/>
    </scene>""")


def hand_over(weald: Path, job: dict[str, Any], heights: Pixels) -> int:
    """Writes the forest for Blender, and gives the number of plants."""
    measure(weald, "export", "scene.xml", "--eco", "forest.eco", "-o", "plants.csv")
    kinds = [("x", "f4"), ("y", "f4"), ("z", "f4"), ("species", "U8"), ("scale", "f4"), ("rotation", "f4")]
    table = np.loadtxt("plants.csv", kinds, delimiter=",", skiprows=1, usecols=(0, 1, 2, 3, 8, 9))
    lines = np.concatenate([[0], (np.arange(len(heights)) + 0.5) * CELL, [len(heights) * CELL]])
    np.savez("forest.npz", places=np.column_stack([table[axis] for axis in "xyz"]), scales=table["scale"],
             turns=np.radians(table["rotation"]), lines=lines, heights=np.pad(heights, 1, "edge"),
             trees=np.searchsorted(sorted(job["leaves"]), table["species"]))
    Path("job.json").write_text(json.dumps(job))
    return len(table)


def sampling_seconds(log: str, samples: int) -> float:
    """Of the quicker of Cycles' two frames, from its first sample to its last."""
    def times(sample: int) -> list[float]:
        found = re.findall(rf"Time:(\d+):([\d.]+) .*Sample {sample}/", log)
        return [int(minutes) * 60 + float(seconds) for minutes, seconds in found]
    return min(times(samples)[frame] - times(0)[frame] for frame in (0, -1))


def pair_of(name: str) -> Pixels:
    return np.array([in_blocks(luminance(f"{name}{seed}.exr"), 6, 8) for seed in range(2)])


def variance(pair: Pixels) -> float:
    return float(pair.var(0).mean())


def race(options: argparse.Namespace) -> dict[str, Any]:
    write_trees(Path.cwd())
    heights, view = write_land(options.dem, options.km), VIEWS[options.view]
    job = {**SETTINGS, "samples": options.samples, "translucency": options.translucency, "pitch": view["pitch"],
           "eye": (20.5 * CELL, 20.5 * CELL, heights[20, 20] + view["height"])}
    write_scene(job, heights)
    simulation = measure(options.weald, "sim", "scene.xml", "-o", "forest.eco")
    renders = {detail: [render(options.weald, "scene.xml", f"{detail}{seed}.exr", "--detail", detail,
                               "--sample-seed", seed) for seed in range(2)]
               for detail in options.detail.split(",")}
    plants = hand_over(options.weald, job, heights)
    log = measure("blender", "--background", "--factory-startup", "--python-exit-code", 1, "--python",
                  Path(__file__).resolve().with_name("race_cycles.py")).output
    cycles = {**json.loads(Path("cycles.json").read_text()), "sampling": sampling_seconds(log, options.samples)}
    reference = pair_of("cycles")
    shows_land = (reference < DIMMEST_SKY).all((0, 2))
    reference = reference[:, shows_land]
    result = {"plants": plants, "cycles": cycles, "sim_seconds": simulation.seconds,
              "sim_ratio": plants / simulation.seconds / cycles["scattered_a_second"]}
    for detail, runs in renders.items():
        seconds, peak_mb, sampling = np.mean([(cost.seconds, cost.peak_mb, own) for cost, own in runs], 0)
        ours = pair_of(detail)[:, shows_land]
        result[detail] = {
            "first_frame": seconds, "peak_mb": peak_mb, "sampling": sampling,
            "first_frame_ratio": cycles["first_frame"] / seconds, "memory_ratio": cycles["peak_mb"] / peak_mb,
            "equal_noise_ratio": cycles["sampling"] / sampling * variance(reference) / variance(ours),
            **block_errors(ours.mean((0, 2)), reference.mean((0, 2)))}
    return result


def main() -> None:
    def whole_path(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weald", type=whole_path)
    parser.add_argument("--km", type=float, default=13.5, help="the forest's side; 13.5 holds 5 million plants")
    parser.add_argument("--view", choices=VIEWS, default="flight")
    parser.add_argument("--detail", default="exact,auto")
    parser.add_argument("--samples", type=int, default=8)
    parser.add_argument("--translucency", type=float, default=0, help="of the leaves, in both renderers")
    parser.add_argument("--dem", type=whole_path, default=SOURCE / "scenes/jacksboro.tif",
                        help="another DEM, projected in metres")
    parser.add_argument("--keep", type=whole_path, help="a folder to work in, and leave the pictures in")
    options = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        with contextlib.chdir(folder):
            print(json.dumps(race(options), indent=1))


if __name__ == "__main__":
    main()
