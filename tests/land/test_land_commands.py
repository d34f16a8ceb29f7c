"""The land as the command sees it: where trunks end up."""
import csv
import math
import unittest

from harness import WealdTest

PLANT = """<plant name="fir" min-radius="1" max-radius="2">
  <grammar axiom="Fir()">fir.fl</grammar>
  <property name="Dry"><MinMax min="0" max="0.5"/></property>
</plant>"""
KEEP_OFF = """<MinMaxEvaluator lethal="true">
  <datafield>{}</datafield><property>Dry</property>
</MinMaxEvaluator>"""


class LandCommands(WealdTest):
    def plants(self, fields="", names=()):
        self.write("fir.fl", "Fir() -> cylinder(5, 0.2) moveZ(5) sphere(1);\n")
        evaluators = "".join(KEEP_OFF.format(name) for name in names)
        self.write("scene.xml", f"""<scene version="1"><terrain>dem.asc</terrain>{PLANT}{fields}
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
