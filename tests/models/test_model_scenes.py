"""Models through the built command: in frames, and as exported files."""
import json
import struct
import unittest

import numpy as np
from osgeo import gdal

from harness import SOURCE, WealdTest

SKY = (0.2, 0.4, 0.8)
SCENE = """<scene version="1">
  <terrain>dem.asc</terrain>
  <plant name="tree"><model up="z" height="{height}">tree.obj</model></plant>
  <layer name="canopy" min-radius="{radius}" max-radius="{radius}" thin="false"/>
  <ground color="0 0 1"/>
  <sky color="{sky}"/>
  {camera}
  <image size="48x48" samples="4" bounces="2" filter="box" detail="exact"/>
</scene>"""


class Frames(WealdTest):
    def write_scene(self, camera="", sky=SKY, height=10, radius=20):
        self.write("scene.xml", SCENE.format(camera=camera, sky=" ".join(map(str, sky)),
                                             height=height, radius=radius))

    def plants(self):
        self.weald("export", "scene.xml", "-o", "plants.csv")
        return np.genfromtxt("plants.csv", delimiter=",", names=True, ndmin=1)

    def central_plant(self):
        plants = self.plants()
        return plants[np.argmin(np.hypot(plants["x"] - 100, plants["y"] - 100))]

    def render(self):
        self.weald("render", "scene.xml", "--overwrite", "-o", "frame.png")
        return gdal.Open("frame.png").ReadAsArray()[:3].astype(int)

    def test_the_sky_shows_through_200_clear_cards(self):
        # Opaque corners keep the cards from being trimmed away before any ray meets them.
        mask = np.zeros((64, 64), "u1")
        mask[::63, ::63] = 255
        picture = gdal.GetDriverByName("MEM").Create("", 64, 64)
        picture.GetRasterBand(1).WriteArray(mask)
        gdal.GetDriverByName("PNG").CreateCopy("mask.png", picture)
        self.write("tree.mtl", "newmtl card\nKd 0 0 0\nmap_d mask.png\n")
        cards = "".join(f"v -5 -5 {z}\nv 5 -5 {z}\nv 5 5 {z}\nv -5 5 {z}\nf -4/1 -3/2 -2/3 -1/4\n"
                        for z in np.linspace(4, 10, 200))
        self.write("tree.obj", "mtllib tree.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl card\n"
                   "v 4 4 0\nv -4 -4 0\nv -4 -4.001 0\nf 1/1 2/1 3/1\n" + cards)
        self.write_dem()
        self.write_scene()
        plant = self.central_plant()
        frames = []
        for height in (1, 50):
            self.write_scene(f'<camera position="{plant["x"]} {plant["y"]}" height="{height}" '
                             'heading="0" pitch="90" fov="30"/>')
            frames.append(self.render())
        self.assertGreater(frames[1][2].min(), 100)
        self.assertLessEqual(np.abs(frames[0] - frames[1]).max(), 2)

    def test_thousands_of_meshes_in_centimetres_make_the_same_tree(self):
        def plants(place, heading):
            cards = "".join(
                heading.format(i) + "".join("v {:.6f} {:.6f} {:.6f}\n".format(*place(
                    radius * np.cos(i + turn), radius * np.sin(i + turn), z))
                    for radius, turn, z in [(0.1, 0, 0), (0.1, 1, 0), (3 - i / 1000, 0, 2 + i / 300)])
                + "f -3 -2 -1\n" for i in range(3000))
            self.write("tree.obj", cards)
            return self.plants()

        self.write_dem()
        self.write("scene.xml", '<scene><terrain>dem.asc</terrain><plant><model>tree.obj</model></plant>'
                   '<layer min-radius="4" max-radius="6"/></scene>')
        clean = plants(lambda x, y, z: (x, y, z), "")
        found = plants(lambda x, y, z: (100 * x + 4000, 100 * z - 250, 700 - 100 * y), "o leaf{}\n")
        np.testing.assert_allclose(clean["height"], 4 * clean["radius"], rtol=0.01)
        for column in ("x", "y", "z", "radius", "height"):
            np.testing.assert_allclose(found[column], clean[column], atol=0.02)
        np.testing.assert_allclose(100 * found["scale"], clean["scale"], rtol=0.002)

    def test_no_gap_shows_under_a_thick_trunk(self):
        turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        self.write("tree.obj", "".join(f"v {np.cos(a) / 2} {np.sin(a) / 2} {z}\n"
                                       for z in (0, 10) for a in turns) +
                   "".join(f"f {i + 1} {(i + 1) % 16 + 1} {(i + 1) % 16 + 17} {i + 17}\n"
                           for i in range(16)))
        grounds = {"slope": lambda x, y: x, "saddle": lambda x, y: (x - 100) * (y - 100) / 100}
        for name, ground in grounds.items():
            with self.subTest(name):
                self.write_dem(height=ground)
                self.write_scene(radius=5)
                plants = self.plants()
                plants = plants[np.hypot(plants["x"] - 100, plants["y"] - 100) < 80]
                self.assertGreater(len(plants), 50)
                lowest = np.min([ground(plants["x"] + np.cos(a) / 2, plants["y"] + np.sin(a) / 2)
                                 for a in turns], 0)
                self.assertLess(np.max(plants["z"] - lowest), 0.03)
                self.assertGreater(np.min(plants["z"] - lowest), -0.5)


class Export(WealdTest):
    def test_an_exported_plant_is_shown_at_the_same_size(self):
        grown = self.weald("plant", SOURCE / "scenes/plants/conifer.fl", "-o", "tree.glb").stdout
        shown = self.weald("plant", "tree.glb", "-o", "tree.png", "--size", "16x16").stdout
        self.assertAlmostEqual(float(shown.split()[0]) / float(grown.split()[0]), 1, delta=0.01)
        self.assertIn("cut out, foliage", shown)
        self.assertEqual(gdal.Open("tree.png").RasterXSize, 16)
        self.assert_refused(["plant", "tree.glb", "--steps", "2"], "--steps", "for grammars")
        self.assert_refused(["plant", "tree.glb", "--up", "w"], "unknown axis")

    def test_a_glb_keeps_the_rules_of_its_format(self):
        grammar = SOURCE / "scenes/plants/bush.fl"
        self.weald("plant", grammar, "-o", "bush.glb", "--stats", "stats.json")
        stats = json.loads((self.folder / "stats.json").read_text())
        data = (self.folder / "bush.glb").read_bytes()
        magic, version, size, json_size, kind = struct.unpack_from("<4sIII4s", data)
        self.assertEqual((magic, version, size, json_size % 4, kind),
                         (b"glTF", 2, len(data), 0, b"JSON"))
        file, buffer = json.loads(data[20:20 + json_size]), data[28 + json_size:]
        self.assertEqual(struct.unpack_from("<I4s", data, 20 + json_size),
                         (file["buffers"][0]["byteLength"], b"BIN\0"))

        def array(index, kind, width):
            accessor = file["accessors"][index]
            view = file["bufferViews"][accessor["bufferView"]]
            self.assertEqual(view["byteOffset"] % 4, 0)
            self.assertEqual(view["byteLength"], 4 * width * accessor["count"])
            return np.frombuffer(buffer, kind, width * accessor["count"],
                                 view["byteOffset"]).reshape(-1, width)

        triangles, top = 0, 0
        for primitive in file["meshes"][0]["primitives"]:
            attributes = primitive["attributes"]
            positions = array(attributes["POSITION"], "<f4", 3)
            indices = array(primitive["indices"], "<u4", 1)
            self.assertLess(indices.max(), len(positions))
            np.testing.assert_array_equal(
                positions.max(0), np.float32(file["accessors"][attributes["POSITION"]]["max"]))
            if "NORMAL" in attributes:
                np.testing.assert_allclose(
                    np.linalg.norm(array(attributes["NORMAL"], "<f4", 3), axis=1), 1, 1e-4)
            triangles += len(indices) // 3
            top = max(top, positions[:, 1].max())
        self.assertEqual(triangles, stats["triangles"])
        self.assertAlmostEqual(top / stats["height"], 1, delta=0.01)


if __name__ == "__main__":
    unittest.main()
