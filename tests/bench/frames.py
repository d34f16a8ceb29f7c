"""Running a renderer, and comparing its frames block by block."""
import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

Pixels = NDArray[np.float64]
SOURCE = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float
    output: str


def measure(*words: object) -> Cost:
    """Through time(1), since a direct child's peak memory would start at this process's."""
    began = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, words)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{words[0]} failed:\n{done.stdout[-800:]}{done.stderr[-800:]}")
    return Cost(time.perf_counter() - began, int(done.stderr.split()[-1]) / 1024, done.stdout)


def render(weald: Path, scene: object, picture: str, *options: object) -> tuple[Cost, float]:
    """The cost of the whole command, and the seconds that it spent sampling."""
    cost = measure(weald, "render", scene, "-o", picture, "--overwrite", "--stats", "stats.json", *options)
    return cost, float(json.loads(Path("stats.json").read_text())["seconds"]["render"])


def luminance(picture: str) -> Pixels:
    measure("oiiotool", picture, "--ch", "R,G,B", "--chsum:weight=0.2126,0.7152,0.0722", "-d", "float",
            "-o", "luminance.tif")
    return np.asarray(gdal.Open("luminance.tif").ReadAsArray(), np.float64)


def in_blocks(picture: Pixels, rows: int, columns: int) -> Pixels:
    """One row of pixels for each block of a grid over the picture."""
    return np.array([block.ravel() for band in np.vsplit(picture, rows) for block in np.hsplit(band, columns)])


def block_errors(ours: Pixels, reference: Pixels) -> dict[str, float]:
    """Both hold one mean for each block. The block error is the 95th percentile."""
    relative = ours / reference - 1
    return {"mean_error": float(relative.mean()), "block_error": float(np.quantile(np.abs(relative), 0.95))}
