#!/usr/bin/python3
"""What a sequence of small frames spends outside sampling, and whether its memory grows.

It flies over a mixed forest on the shipped DEM, under a physical sky with a moving sun. Everything
but sampling counts as outside: start-up, simulation, plants, skies, encoding and the disk. With
--threads 1 no writing is hidden behind the next frame's sampling.
"""
import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
SCENE = """<scene version="1">
  <terrain bounds="-84.27 36.57 -84.24 36.595">{dem}</terrain>
  <plant use="library:fir"/>
  <plant use="library:beech"/>
  <layer name="canopy" min-radius="2.5" max-radius="6" crown="1.3"/>
  <sun time="2024-06-21T09:00:00-04:00" time-step="20"/>
  <sky model="physical"/>
  <camera name="flight" height="150" pitch="-20" fov="60">
    <key frame="1" position="-84.265 36.574" heading="30"/>
    <key frame="{frames}" position="-84.255 36.582" heading="60"/>
  </camera>
</scene>
"""


def resident_mb(process_id: int) -> float:
    for line in Path(f"/proc/{process_id}/status").read_text().splitlines():
        if line.startswith("VmRSS:"):
            return int(line.split()[1]) / 1024
    return 0


def measure(args: argparse.Namespace, folder: Path) -> dict[str, float]:
    scene, stats = folder / "scene.xml", folder / "stats.json"
    scene.write_text(SCENE.format(dem=SOURCE / "scenes/jacksboro.tif", frames=args.frames))
    memory: list[float] = []
    started = time.monotonic()
    with subprocess.Popen([args.weald, "render", scene, "-o", folder / f"####.{args.format}",
                           "--size", args.size, "--samples", args.samples, "--threads",
                           args.threads, "--stats", stats, "--quiet"]) as process:
        while process.poll() is None:
            # Memory as each frame appears, but for the last, after which all is freed.
            frame = len(memory) + 1
            if frame < args.frames and (folder / f"{frame:04}.{args.format}").exists():
                memory.append(resident_mb(process.pid))
            else:
                time.sleep(0.02)
    total = time.monotonic() - started
    if process.returncode:
        raise SystemExit("weald failed")
    seconds = json.loads(stats.read_text())["seconds"]
    quarter = len(memory) // 4
    return {"frames": args.frames, "seconds": total, "sampling_seconds": seconds["render"],
            "load_sim_build_seconds": seconds["load"] + seconds["sim"] + seconds["build"],
            "outside_sampling": 1 - seconds["render"] / total,
            "first_quarter_mb": max(memory[:quarter]), "last_quarter_mb": max(memory[-quarter:])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weald", nargs="?", default=str(SOURCE / "build/weald"))
    parser.add_argument("--frames", type=int, default=200)
    parser.add_argument("--size", default="256x144")
    parser.add_argument("--samples", default="4")
    parser.add_argument("--format", default="png", choices=["png", "jpg", "tif", "exr"])
    parser.add_argument("--threads", default="0")
    args = parser.parse_args()
    if args.frames < 8:
        parser.error("give at least 8 frames")
    with tempfile.TemporaryDirectory(prefix="weald-bench-") as folder:
        figures = measure(args, Path(folder))
    print(json.dumps({name: round(value, 3) for name, value in figures.items()}, indent=2))


if __name__ == "__main__":
    main()
