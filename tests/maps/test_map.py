"""weald map, read back with GDAL and checked against the exported plants and against formulas."""
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from osgeo import gdal

from hillside import (COLORS, DEPTH, SOUTH, TREE_LINE, WEST, WIDTH, HillsideTest, centres, column,
                      height, write_raster)

SVG = "{http://www.w3.org/2000/svg}"


def stems(rows):
    """Metres from the north-west corner, and each one's value in a GeoTIFF."""
    return (np.minimum(column(rows, "x") - WEST, WIDTH - 1e-4),
            np.minimum(SOUTH + DEPTH - column(rows, "y"), DEPTH - 1e-4),
            np.array([list(COLORS).index(row["species"]) + 1 for row in rows]))


class MapTest(HillsideTest):
    def draw(self, name, *words):
        self.weald("map", "scene.xml", "-o", name, *words)
        return ElementTree.parse(name).getroot() if name.endswith(".svg") else gdal.Open(name)

    def labels(self, *words):
        return [text.text for text in self.draw("map.svg", "--size", "400x400", *words).iter(SVG + "text")]

    def assert_lies_on_the_dem(self, raster, cell):
        np.testing.assert_allclose(raster.GetGeoTransform(),
                                   (WEST, cell, 0, SOUTH + DEPTH, 0, -cell), rtol=0, atol=1e-6)
        self.assertEqual((raster.RasterXSize, raster.RasterYSize), (WIDTH / cell, DEPTH / cell))
        self.assertTrue(raster.GetSpatialRef().IsSame(gdal.Open("dem.tif").GetSpatialRef()))

    def test_fine_geotiff_is_the_crown_over_each_cell(self):
        raster = self.draw("map.tif", "--cell-size", 1)
        self.assert_lies_on_the_dem(raster, 1)
        band = raster.GetRasterBand(1)
        self.assertEqual([band.GetColorTable().GetColorEntry(i)[:3] for i in (1, 2, 3)],
                         list(COLORS.values()))
        self.assertEqual(band.GetCategoryNames()[1:], list(COLORS))
        expected = np.zeros((DEPTH, WIDTH), int)
        rows = self.plants()[::-1]
        for x, y, value, radius in zip(*stems(rows), column(rows, "radius")):
            near = np.ogrid[max(0, int(y) - 6):min(DEPTH, int(y) + 7),
                            max(0, int(x) - 6):min(WIDTH, int(x) + 7)]
            inside = np.hypot(near[0] + 0.5 - y, near[1] + 0.5 - x) <= radius
            expected[tuple(near)] = np.where(inside, value, expected[tuple(near)])
        self.assertLess((band.ReadAsArray() != expected).mean(), 0.001)

    def test_coarse_geotiff_is_the_species_with_most_crown(self):
        rows = self.plants("--layer", "canopy")
        x, y, values = stems(rows)
        crown = np.zeros((3, DEPTH // 25, WIDTH // 25))
        np.add.at(crown, (values, (y // 25).astype(int), (x // 25).astype(int)),
                  column(rows, "radius") ** 2)
        wrong = self.draw("map.tif", "--cell-size", 25).ReadAsArray() != crown.argmax(0)
        self.assertLessEqual(wrong.sum(), 1)  # the table rounds a stem over a cell's edge
        heath = self.draw("map.tif", "--cell-size", 25, "--layer", "shrubs").ReadAsArray()
        self.assertEqual(set(heath.flat), {3})

    def test_plain_picture_has_the_legend_colours_and_a_world_file(self):
        picture = self.draw("map.png", "--plain", "--cell-size", 1)
        self.assert_lies_on_the_dem(picture, 1)
        x, y, values = stems(self.plants("--layer", "canopy"))
        seen = picture.ReadAsArray()[:3, y.astype(int), x.astype(int)].T
        np.testing.assert_array_equal(seen, np.array(list(COLORS.values()))[values - 1])

    def test_stands_from_afar_keep_their_colours(self):
        pixels = self.draw("map.png", "--plain", "--cell-size", 20).ReadAsArray()[:3].astype(int)
        above = height(*centres(30, 20, 20)) - TREE_LINE
        for name, stand in (("fir", above > 8), ("oak", above < -8)):
            stand[[0, -1]] = stand[:, [0, -1]] = False
            self.assertLess(np.abs(pixels[:, stand].T - COLORS[name]).mean(), 2)

    def test_missing_land_is_clear(self):
        heights = height(*centres(60, 40, 10))
        heights[:20, :30] = np.nan
        write_raster("dem.tif", heights)
        alpha = self.draw("map.png", "--plain", "--cell-size", 10).ReadAsArray()[3]
        self.assertEqual((alpha[:20, :30].max(), alpha[22:].min(), alpha[:, 32:].min()), (0, 255, 255))
        field = self.draw("map.tif", "--show", "field:elevation").ReadAsArray()
        self.assertTrue(np.isnan(field[:20, :30]).all())

    def test_water_is_drawn_where_the_ground_is_lower(self):
        self.write_scene(more='<water level="130"/>')
        pixels = self.draw("map.png", "--plain", "--cell-size", 5).ReadAsArray().astype(int)
        depth = 130 - height(*centres(120, 80, 5))
        np.testing.assert_array_equal((pixels[2] > pixels[0] + 40)[abs(depth) > 1],
                                      (depth > 0)[abs(depth) > 1])

    def test_fields_and_suitability_keep_their_values(self):
        raster = self.draw("map.tif", "--show", "field:elevation")
        self.assert_lies_on_the_dem(raster, 10)
        heights = height(*centres(60, 40, 10))
        np.testing.assert_allclose(raster.ReadAsArray(), heights, atol=1e-3)
        fir = self.draw("map.tif", "--show", "suitability:fir", "--cell-size", 10).ReadAsArray()
        np.testing.assert_array_equal(fir, heights > TREE_LINE)
        shade = self.draw("map.tif", "--show", "field:shade", "--layer", "shrubs").ReadAsArray()
        self.assertTrue(0.2 < shade.mean() < 1)

    def test_colour_bar_follows_the_range(self):
        words = ("--show", "field:elevation", "--range", "140 180")
        self.assertLessEqual({"elevation", "m", "140", "160", "180"}, set(self.labels(*words)))
        pixels = self.draw("map.png", "--plain", "--cell-size", 10, *words).ReadAsArray()
        heights = height(*centres(60, 40, 10))
        light = np.tensordot([0.21, 0.72, 0.07], pixels[:3], 1)
        self.assertEqual(np.ptp(light[heights < 140]), 0)
        between = (heights > 140) & (heights < 180)
        self.assertGreater(np.corrcoef(light[between], heights[between])[0, 1], 0.98)

    def test_classes_are_listed_with_their_shares(self):
        write_raster("cover.tif", np.where(centres(60, 40, 10)[0] < 150, 41, 90))
        self.write_scene(more='<datafield name="cover" kind="class">cover.tif</datafield>')
        self.assertEqual(self.labels("--show", "field:cover")[2:6], ["41", "25.0%", "90", "75.0%"])

    def test_slopes_that_face_north_west_are_lighter(self):
        x, y = centres(60, 40, 10)
        write_raster("dem.tif", 300 - 0.4 * np.hypot(x - 300, y - 200))
        self.write_scene(more='<datafield name="one" expression="1"/>')
        light = self.draw("map.png", "--plain", "--relief", "all", "--cell-size", 10, "--show",
                          "field:one", "--range", "0 1").ReadAsArray()[1].astype(int)
        self.assertGreater(light[10, 20], light[30, 40] + 25)

    def test_svg_has_a_circle_for_each_plant_and_text_for_names(self):
        self.write_scene(oak='<b>&"')
        rows = self.plants("--layer", "canopy")
        sheet = self.draw("map.svg", "--layer", "canopy", "--cell-size", 2, "--title", "A & B")
        firs = [row for row in rows if row["species"] == "fir"]
        group = next(g for g in sheet.iter(SVG + "g") if g.findtext(SVG + "title") == "fir")
        circles = np.array([[float(circle.get(name)) * 2 for name in ("cx", "cy", "r")]
                            for circle in group.iter(SVG + "circle")])
        expected = np.stack([*stems(firs)[:2], column(firs, "radius")], 1)
        np.testing.assert_allclose(np.sort(circles, 0), np.sort(expected, 0), atol=0.011)
        self.assertLessEqual({"A & B", '<b>&"', f"{len(rows):,} plants", "N",
                              f"{100 * len(firs) / len(rows):.1f}%"},
                             {text.text for text in sheet.iter(SVG + "text")})

    def test_scale_bar_and_ticks_measure_the_land(self):
        sheet = self.draw("map.svg", "--cell-size", 2, "--layer", "canopy")
        at = {text.text: float(text.get("x")) for text in sheet.iter(SVG + "text")}
        self.assertAlmostEqual(at["200"] - at["0"], 100, delta=0.02)
        land = sheet.find(SVG + "g[@id='land']").get("transform")
        self.assertEqual(land.split()[0], f"translate({at['500500'] - 250:.0f}")

    def test_the_sheet_names_the_reference_system(self):
        self.assertIn("Coordinates: WGS 84 / UTM zone 33N", self.labels("--show", "field:slope"))
        self.write("scene.xml", Path("scene.xml").read_text().replace(
            "<terrain>", '<terrain crs="+proj=tmerc +lon_0=14.5 +x_0=500000 +ellps=GRS80">'))
        self.assertIn("Coordinates: the DEM's own, in a system with no name",
                      self.labels("--show", "field:slope"))

    def test_bounds_count_their_own_plants(self):
        bounds = ("--bounds", f"{WEST + 100} {SOUTH + 100} {WEST + 200} {SOUTH + 250}")
        count = len(self.plants("--layer", "canopy", *bounds))
        self.assertIn(f"{count} plants", self.labels(*bounds))

    def test_threads_change_nothing(self):
        for kind in ("png", "svg", "tif"):
            for threads in (1, 2):
                self.weald("map", "scene.xml", "--size", "450x300", "--threads", threads, "-o",
                           f"{threads}.{kind}")
            self.assertTrue(Path(f"1.{kind}").read_bytes() == Path(f"2.{kind}").read_bytes())

    def test_refusals(self):
        for words, expected in ((["--show", "field:slop"], "slope"),
                                (["--show", "suitability:fur"], "fir"),
                                (["--show", "slope"], "field:NAME"),
                                (["--layer", "shrub"], "shrubs"),
                                (["--relief", "some"], "all, ground or none"),
                                (["--cell-size", "0.001"], "larger cells"),
                                (["--cell-size", "5", "--size", "9x9"], "keep one"),
                                (["--range", "0 1"], "no colour bar"),
                                (["--show", "field:slope", "--range", "5 5"], "higher"),
                                (["--bounds", "1 2 3 4"], "miss the terrain")):
            self.assert_refused(["map", "scene.xml", "-o", "map.png", *words], expected)
        self.assert_refused(["map", "scene.xml", "-o", "dem.tif"], "replace an input")
        self.assertFalse(Path("map.png").exists())


if __name__ == "__main__":
    unittest.main()
