"""Processor time and peak memory of each kind of job, at a usual size and at ten times that.

Usage: growth.py build/weald [KIND...]
"""
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

import numpy
from osgeo import gdal

FIR = '<plant name="fir"/>'
BELL = '<property name="p"><Gauss mean="{}" sigma="90"/></property>'
READS = "<FunctionEvaluator><datafield>{}</datafield><property>p</property></FunctionEvaluator>"
SIM = ["sim", "scene.xml"]


def write_scene(body: str, square_km: float = 25, cells: float = 1e4) -> None:
    side = round(math.sqrt(cells))
    cell = 1000 * math.sqrt(square_km) / side
    along = numpy.sin(numpy.arange(side, dtype=numpy.float32) * cell / 400)
    dem = gdal.GetDriverByName("GTiff").Create("dem.tif", side, side, 1, gdal.GDT_Float32)
    dem.SetGeoTransform((0, cell, 0, side * cell, 0, -cell))
    dem.GetRasterBand(1).WriteArray(300 + 100 * numpy.outer(along, along))
    dem.FlushCache()
    Path("scene.xml").write_text(f"<scene><terrain>dem.tif</terrain>{body}</scene>")


def rivals(count: int) -> str:
    return READS.format("elevation") + "".join(
        f'<plant name="p{i}">{BELL.format(200 + 200 * i / count)}'
        '<neighbours radius="10"><influence weight="0.3"/></neighbours></plant>' for i in range(count))


def area(size: int) -> list[str]:
    write_scene(rivals(4), square_km=size)
    return SIM


def species(size: int) -> list[str]:
    write_scene(rivals(size))
    return SIM


def cells(size: int) -> list[str]:
    write_scene(f'<plant name="fir">{BELL.format(8)}</plant>' + READS.format("wetness"), cells=size)
    return SIM


def includes(size: int) -> list[str]:
    for i in range(size):
        Path(f"{i}.xml").write_text(f'<ecosystem><default name="v{i}" value="{i}"/>'
                                    f'<datafield name="F{i}" expression="slope + ${{v{i}}}"/></ecosystem>')
    write_scene(FIR + "".join(f"<include>{i}.xml</include>" for i in range(size)))
    return ["check", "scene.xml"]


def rules(size: int) -> list[str]:
    Path("plant.fl").write_text("axiom " + " ".join(f"M{i}" for i in range(size)) + ";\n" +
                                "".join(f"M{i} -> sphere({1 + i / size});\n" for i in range(size)))
    return ["plant", "plant.fl"]


def triangles(size: int) -> list[str]:
    with open("tree.obj", "w") as model:
        for i in range(size):
            x, y, z = math.sin(i), math.cos(i), 8 * i / size
            model.write(f"v {x:.4f} {y:.4f} {z:.4f}\nv {x:.4f} 0 {z + 0.1:.4f}\nv 0 {y:.4f} {z:.4f}\n"
                        "f -1 -2 -3\n")
    return ["plant", "tree.obj", "--up", "z"]


def rows(size: int) -> list[str]:
    write_scene(FIR, square_km=size / 28000)
    return ["export", "scene.xml", "-o", "plants.csv"]


def map_pixels(size: int) -> list[str]:
    write_scene(rivals(4))
    return ["map", "scene.xml", "--size", "{0}x{0}".format(round(math.sqrt(size))), "-o", "map.png"]


def frame_pixels(size: int) -> list[str]:
    write_scene(FIR)
    return ["render", "scene.xml", "--size", "{0}x{0}".format(round(math.sqrt(size))), "--samples", "1",
            "--overwrite", "-o", "frame.png"]


KINDS: dict[Callable[[int], list[str]], int] = {
    area: 100, species: 10, cells: 1000000, includes: 100, rules: 1000, triangles: 100000, rows: 500000,
    map_pixels: 2000000, frame_pixels: 200000}


def measure(weald: Path, words: list[str]) -> tuple[float, float]:
    """Through GNU time, since a child of this process would count its peak memory too."""
    done = subprocess.run(["time", "-f", "%U %S %M", weald, *words, "--quiet"], capture_output=True,
                          text=True)
    if done.returncode:
        sys.exit(done.stderr)
    user, system, kilobytes = map(float, done.stderr.split()[-3:])
    return user + system, kilobytes / 1000


def main() -> None:
    weald = Path(sys.argv[1]).resolve()
    print("| kind | size | CPU s | at ten times | MB | at ten times |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(prefix="weald-growth-") as folder:
        os.chdir(folder)
        for kind, size in KINDS.items():
            if kind.__name__ in sys.argv[2:] or len(sys.argv) == 2:
                usual, large = measure(weald, kind(size)), measure(weald, kind(10 * size))
                print(f"| {kind.__name__} | {size:,} | {usual[0]:.2f} | {large[0]:.2f} "
                      f"| {usual[1]:.0f} | {large[1]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
