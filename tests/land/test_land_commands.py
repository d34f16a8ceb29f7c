"""The land as the command sees it: where trunks end up."""
import csv
import math
import unittest

import numpy as np
from osgeo import gdal, osr

from harness import WealdTest

PLANT = """<plant name="fir" min-radius="1" max-radius="2">
  <grammar axiom="Fir()">fir.fl</grammar>
  <property name="Dry"><MinMax min="0" max="0.5"/></property>
</plant>"""
KEEP_OFF = """<MinMaxEvaluator lethal="true">
  <datafield>{}</datafield><property>Dry</property>
</MinMaxEvaluator>"""


class LandCommands(WealdTest):
    def plants(self, fields="", names=(), dem="dem.asc"):
        self.write("fir.fl", "Fir() -> cylinder(5, 0.2) moveZ(5) sphere(1);\n")
        evaluators = "".join(KEEP_OFF.format(name) for name in names)
        self.write("scene.xml", f"""<scene version="1"><terrain>{dem}</terrain>{PLANT}{fields}
            <layer name="trees" min-radius="1" max-radius="2"><pipeline>{evaluators}</pipeline></layer>
            </scene>""")
        self.weald("export", "scene.xml", "-o", "plants.csv")
        with open("plants.csv", newline="", encoding="utf-8-sig") as table:
            return [tuple(float(row[axis]) for axis in "xyz") for row in csv.DictReader(table)]

    def test_a_road_and_a_lake_are_clear_and_all_else_is_planted(self):
        self.write_dem(columns=10, rows=10, cell=30, corner=(500000, 5500000))
        self.write("road.geojson",
                   '{"type": "LineString", "coordinates": [[500000, 5500000], [500300, 5500300]]}')
        self.write("lake.svg", """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 300">
            <circle cx="80" cy="70" r="40" fill="none" stroke="blue" stroke-width="40"/></svg>""")
        everywhere = self.plants()
        kept = self.plants("""<datafield name="Road" width="3">road.geojson</datafield>
            <datafield name="Lake">lake.svg</datafield>""", ("Road", "Lake"))

        def clearance(plant):
            x, y = plant[0] - 500000, plant[1] - 5500000
            return min(abs(x - y) / math.sqrt(2) - 1.5, abs(math.hypot(x - 80, y - 230) - 40) - 20)

        self.assertGreater(min(map(clearance, kept)), -0.05)
        # Not every one stays, since discs that overlap at a tile's corner are settled afresh.
        verge = {plant for plant in everywhere if 0.05 < clearance(plant) < 1}
        self.assertGreater(len(verge & set(kept)), 0.95 * len(verge))
        self.assertLess(len(kept), 0.9 * len(everywhere))

    def test_an_inkscape_lake_of_curves_keeps_the_trees_on_its_island(self):
        self.write_dem(columns=10, rows=10, cell=30)
        self.write("lake.svg", """<?xml version="1.0" encoding="UTF-8" standalone="no"?>
            <svg xmlns="http://www.w3.org/2000/svg" width="150mm" height="150mm" viewBox="0 0 150 150"
                 xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
                 xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd">
              <sodipodi:namedview pagecolor="#ffffff" inkscape:document-units="mm"/>
              <g inkscape:groupmode="layer" inkscape:label="Lake" transform="translate(40,35)">
                <g transform="rotate(30) scale(0.5)">
                  <path style="fill:#0000ff;fill-rule:evenodd;stroke:none" d="m 60,0
                    c 0,33.137 -26.863,60 -60,60 s -60,-26.863 -60,-60 26.863,-60 60,-60
                    60,26.863 60,60 z M 20,0 A 20,20 0 1 1 -20,0 20,20 0 1 1 20,0 Z"/>
              </g></g></svg>""")
        plants = self.plants('<datafield name="Lake">lake.svg</datafield>', ("Lake",))
        distances = [math.hypot(x - 80, y - 230) for x, y, _ in plants]
        self.assertEqual([distance for distance in distances if 20.15 < distance < 59.85], [])
        self.assertGreater(sum(distance < 20 for distance in distances), 100)
        self.assertGreater(sum(60 < distance < 61 for distance in distances), 20)

    def test_the_same_ground_holds_as_many_plants_in_any_crs_and_cells(self):
        foot = 1200 / 3937
        # Each is 300 m square. At 60 north a degree is 55,800 m east and 111,412 m north.
        lands = {"degrees": (4326, 10, 10, (10, 30 / 55800, 0, 60, 0, -30 / 111412)),
                 "Web Mercator": (3857, 10, 10, (1e6, 59.85, 0, 8399738, 0, -59.95)),
                 "feet": (2226, 10, 10, (7e6, 30 / foot, 0, 2.3e6, 0, -30 / foot)),
                 "oblong": (32632, 10, 30, (500000, 30, 0, 5500000, 0, -10)),
                 "south up": (32632, 10, 10, (500000, 30, 0, 5500000, 0, 30)),
                 "rotated": (32632, 300, 300, (500000, 0.8, 0.6, 5500000, 0.6, -0.8))}
        self.write_dem(columns=10, rows=10, cell=30)
        expected = len(self.plants())
        for name, (code, columns, rows, placement) in lands.items():
            with self.subTest(name):
                crs = osr.SpatialReference()
                crs.ImportFromEPSG(code)
                dem = gdal.GetDriverByName("GTiff").Create("dem.tif", columns, rows, 1, gdal.GDT_Float32)
                dem.SetSpatialRef(crs)
                dem.SetGeoTransform(placement)
                dem.GetRasterBand(1).WriteArray(np.full((rows, columns), 100))
                del dem
                self.assertAlmostEqual(len(self.plants(dem="dem.tif")) / expected, 1, delta=0.02)

    def test_far_coordinates_give_the_same_forest_to_the_millimetre(self):
        self.write_dem(height=lambda x, y: 100 + x / 5)
        near = self.plants()
        self.write_dem(height=lambda x, y: 100 + x / 5, corner=(500000, 5500000))
        far = self.plants()
        self.assertEqual(len(near), len(far))
        self.assertLess(max(math.dist(a, (b[0] - 500000, b[1] - 5500000, b[2]))
                            for a, b in zip(near, far)), 0.0015)

    def test_nothing_grows_on_missing_land(self):
        self.write_dem(height=lambda x, y: -9999 if x > 100 else -20)
        plants = self.plants()
        self.assertTrue(90 < max(plant[0] for plant in plants) <= 100)
        self.assertTrue(all(abs(plant[2] + 20) < 0.1 for plant in plants))


if __name__ == "__main__":
    unittest.main()
