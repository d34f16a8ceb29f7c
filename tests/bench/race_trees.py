"""The race's four trees, as OBJ files of about 160,000 triangles with masked, square leaves."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

Points = NDArray[np.float64]
Color = tuple[float, float, float]

BARK: Color = (0.12, 0.08, 0.05)
LIMBS = 44
LEAF_COUNT = 52_000
TUBE_SIDES = 5


@dataclass(frozen=True)
class Tree:
    name: str
    leaf: Color
    is_conifer: bool


TREES = (Tree("oak", (0.12, 0.25, 0.05), False), Tree("beech", (0.16, 0.28, 0.04), False),
         Tree("fir", (0.04, 0.12, 0.05), True), Tree("pine", (0.06, 0.14, 0.07), True))


def normalised(vectors: Points) -> Points:
    return np.asarray(vectors / np.sqrt((vectors ** 2).sum(-1))[..., None])


def square_to(axes: Points, random: np.random.Generator) -> tuple[Points, Points]:
    """Two unit vectors at right angles to each axis and to each other."""
    first = normalised(np.cross(axes, random.normal(size=axes.shape)))
    return first, np.cross(normalised(axes), first)


def grow_wood(tree: Tree, random: np.random.Generator) -> tuple[Points, Points, Points, Points]:
    """Grows all shoots of one order at a time. Gives the sticks' starts, ends and radii, and tips."""
    height = 22 if tree.is_conifer else 18.5
    up = np.linspace(0.25, 0.95, LIMBS, endpoint=False)
    around = np.arange(LIMBS) * np.pi * (3 - np.sqrt(5))
    round_crown = 4 * np.sqrt(np.clip(1 - ((up - 0.52) / 0.46) ** 2, 0.05, 1))
    lengths = 4.6 * (1.02 - up) if tree.is_conifer else round_crown
    spots = np.outer(up, (0, 0, height))
    ways = np.stack([np.cos(around), np.sin(around), np.full(LIMBS, -0.1 if tree.is_conifer else 0.55)], 1)
    starts, ends, radii = [np.array([[0, 0, -1.0]])], [np.array([[0, 0, height]])], [np.array([0.3])]
    for order in range(3):
        joints, headings = [], []
        for piece in range(3):
            ways = normalised(normalised(ways) + random.normal(0, 0.12, ways.shape))
            starts.append(spots)
            spots = spots + ways * lengths[:, None] / 3
            ends.append(spots)
            radii.append(np.full(len(spots), 0.07 * 0.4 ** order * (1 - piece / 4)))
            joints += [spots, spots]
            headings += [ways, ways]
        spots, lengths = np.concatenate(joints), np.tile(lengths, 6) * 0.42
        flattening = np.array([1, 1, 0.35 if tree.is_conifer else 1])
        ways = np.concatenate(headings) + random.normal(0, 0.65, spots.shape) * flattening
    return np.concatenate(starts), np.concatenate(ends), np.concatenate(radii), spots


def tube_quads(starts: Points, ends: Points, radii: Points, random: np.random.Generator) -> Points:
    first, second = square_to(ends - starts, random)
    angles = np.linspace(0, 2 * np.pi, TUBE_SIDES + 1)[None, :, None]
    rims = (first[:, None] * np.cos(angles) + second[:, None] * np.sin(angles)) * radii[:, None, None]
    lower, upper = starts[:, None] + rims, ends[:, None] + rims * np.where(radii > 0.1, 0.1, 0.7)[:, None, None]
    corners: Points = np.stack([lower[:, :-1], lower[:, 1:], upper[:, 1:], upper[:, :-1]], 2)
    return corners.reshape(-1, 4, 3)


def leaf_quads(tips: Points, side: float, random: np.random.Generator) -> Points:
    middles = random.choice(tips, LEAF_COUNT) + random.normal(0, 0.16, (LEAF_COUNT, 3))
    across, along = square_to(random.normal((0, 0, 0.7), 1, middles.shape), random)
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return np.stack([middles + (x * across + y * along) * side / 2 for x, y in signs], 1)


def write_leaf_mask(path: Path) -> None:
    steps = np.linspace(-1, 1, 128)
    blade = np.abs(steps)[None, :] < 0.78 * (1 - steps[:, None] ** 2) ** 0.9
    picture = gdal.GetDriverByName("MEM").Create("", len(steps), len(steps))
    picture.WriteArray(np.where(blade, 255, 0))
    gdal.Translate(str(path), picture, format="PNG")


def write_trees(folder: Path) -> None:
    write_leaf_mask(folder / "leaf.png")
    for seed, tree in enumerate(TREES):
        random = np.random.default_rng(seed)
        starts, ends, radii, tips = grow_wood(tree, random)
        parts = {"bark": tube_quads(starts, ends, radii, random),
                 "leaf": leaf_quads(tips, 0.12 if tree.is_conifer else 0.18, random)}
        (folder / f"{tree.name}.mtl").write_text("newmtl bark\nKd {} {} {}\nnewmtl leaf\nKd {} {} {}\nmap_d leaf.png\n"
                                                 .format(*BARK, *tree.leaf))
        with open(folder / f"{tree.name}.obj", "w") as obj:
            obj.write(f"mtllib {tree.name}.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n")
            written = 0
            for material, quads in parts.items():
                corners = quads.reshape(-1, 3)
                np.savetxt(obj, corners, "v %.4f %.4f %.4f")
                obj.write(f"usemtl {material}\n")
                np.savetxt(obj, written + 1 + np.arange(len(corners)).reshape(-1, 4), "f %d/1 %d/2 %d/3 %d/4")
                written += len(corners)
