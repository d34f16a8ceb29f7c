#!/usr/bin/python3
"""Time and memory of a simulation on a very large DEM: a part of it, and all of it."""
import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from osgeo import gdal

SCENE = """<scene version="1">
  <terrain {attributes}>dem.tif</terrain>
  <plant name="fir" min-radius="4" max-radius="8">
    <grammar axiom="Fir()">fir.fl</grammar>
    <property name="Steep"><MinMax min="0" max="30"/></property>
  </plant>
  <layer name="canopy" min-radius="4" max-radius="8">
    <pipeline>
      <MinMaxEvaluator lethal="true">
        <datafield>slope</datafield><property>Steep</property>
      </MinMaxEvaluator>
    </pipeline>
  </layer>
</scene>
"""


def write_dem(path: Path, side: int) -> None:
    """Rolling hills in cells of 1 m."""
    dem = gdal.GetDriverByName("GTiff").Create(str(path), side, side, 1, gdal.GDT_Int16,
                                               ["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1"])
    dem.SetGeoTransform([0, 1, 0, side, 0, -1])
    dem.GetRasterBand(1).SetScale(0.1)
    across = (3000 * np.sin(np.arange(side) / 900)).astype(np.int16)
    for row in range(0, side, 256):
        down = 9000 + 3000 * np.cos(np.arange(row, min(row + 256, side)) / 700)
        dem.GetRasterBand(1).WriteArray(across + down.astype(np.int16)[:, None], 0, row)
        dem.FlushCache()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weald", type=Path)
    parser.add_argument("--side", type=int, default=20000, help="of the DEM, in cells")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_dem(folder / "dem.tif", arguments.side)
        (folder / "fir.fl").write_text("Fir() -> sphere(1);\n")
        for attributes in ('bounds="500 500 2500 2500"', 'coarsen="4"', ""):
            (folder / "scene.xml").write_text(SCENE.format(attributes=attributes))
            start = time.monotonic()
            subprocess.run([arguments.weald.resolve(), "sim", "scene.xml", "-o", "forest.eco",
                            "--quiet", "--stats", "stats.json"], cwd=folder, check=True)
            stats = json.loads((folder / "stats.json").read_text())
            print(f"{attributes or 'all cells':28} {stats['sites']:>11,} sites "
                  f"{time.monotonic() - start:6.1f} s {stats['peak_mb']:6.0f} MB")


if __name__ == "__main__":
    main()
