#!/usr/bin/python3
"""How well a fitted scene predicts land that `weald fit` never saw.

The cover map is cut into a chequerboard. weald fits one colour of it from the DEM alone, and the
forest that it then simulates is compared with the cover map on the other colour.

DATA holds zion/srtm.tif, zion/nlcd2011.tif, storm_lake/storml_elev.tif and
storm_lake/storml_evt.tif; docs/fit.md says where they are from.
"""
import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal


class Site(NamedTuple):
    dem: str
    cover: str
    square: float  # metres
    classes: list[int]  # none for all that cover a hundredth of the map


SITES = {
    "zion": Site("srtm.tif", "nlcd2011.tif", 2000, [31, 41, 42, 43, 52]),
    "storm_lake": Site("storml_elev.tif", "storml_evt.tif", 500, []),
}


def write_masked(cover: Any, codes: Any, path: Path) -> None:
    masked = gdal.GetDriverByName("GTiff").Create(str(path), cover.RasterXSize, cover.RasterYSize,
                                                  1, gdal.GDT_Int32)
    masked.SetGeoTransform(cover.GetGeoTransform())
    masked.SetProjection(cover.GetProjection())
    masked.GetRasterBand(1).SetNoDataValue(-1)
    masked.GetRasterBand(1).WriteArray(codes)
    masked.FlushCache()


def read_on_grid(path: Path, like: Any) -> Any:
    grid = gdal.GetDriverByName("MEM").Create("", like.RasterXSize, like.RasterYSize)
    grid.SetGeoTransform(like.GetGeoTransform())
    grid.SetProjection(like.GetProjection())
    gdal.Warp(grid, str(path))
    return grid.ReadAsArray()


def measure(weald: str, data: Path, site: Site, colour: int, flags: list[str],
            folder: Path) -> dict[str, Any]:
    cover = gdal.Open(str(data / site.cover))
    codes = cover.ReadAsArray().astype(int)
    values, counts = np.unique(codes[codes != cover.GetRasterBand(1).GetNoDataValue()],
                               return_counts=True)
    classes = site.classes or [int(code) for code in values[counts >= counts.sum() / 100]]
    rows, columns = np.indices(codes.shape)
    cells = site.square / cover.GetGeoTransform()[1]
    is_taught = (rows // cells + columns // cells) % 2 == colour
    write_masked(cover, np.where(is_taught, codes, -1), folder / "taught.tif")
    plants = "".join(f'<plant name="c{code}"><model>unused.obj</model></plant>' for code in classes)
    (folder / "scene.xml").write_text(
        f'<scene version="1"><terrain>{data / site.dem}</terrain>{plants}'
        '<layer min-radius="6" max-radius="9"/></scene>')

    def run(*words: str) -> None:
        subprocess.run([weald, *words, "--quiet"], cwd=folder, check=True, stdout=subprocess.PIPE)

    start = time.monotonic()
    run("fit", "scene.xml", "--observed", "taught.tif", "--pick", "best", "--stats", "fit.json",
        "--classes", ",".join(f"{code}=c{code}" for code in classes), "-o", "fitted.xml", *flags)
    seconds = time.monotonic() - start
    run("map", "fitted.xml", "--cell-size", "30", "-o", "grown.tif")
    grown = np.array([-1, *classes])[read_on_grid(folder / "grown.tif", cover)]
    is_tested = ~is_taught & np.isin(codes, classes) & (grown >= 0)
    commonest = max(classes, key=lambda code: int((codes[is_taught] == code).sum()))
    return {"classes": len(classes), "cells": int(is_tested.sum()),
            "accuracy": round(float((grown == codes)[is_tested].mean()), 4),
            "commonest_class": round(float((codes[is_tested] == commonest).mean()), 4),
            "own_estimate": round(json.loads((folder / "fit.json").read_text())["accuracy"], 4),
            "fit_seconds": round(seconds, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("weald", type=Path)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--site", choices=SITES, action="append")
    parser.add_argument("--colour", type=int, choices=(0, 1), default=0, help="the half to fit")
    parser.add_argument("--fit", default="", help="more options for weald fit, in one word")
    args = parser.parse_args()
    gdal.UseExceptions()
    for name in args.site or SITES:
        with tempfile.TemporaryDirectory() as folder:
            result = measure(str(args.weald.resolve()), args.data.resolve() / name, SITES[name],
                             args.colour, args.fit.split(), Path(folder))
        print(json.dumps({"site": name} | result), flush=True)


if __name__ == "__main__":
    main()
