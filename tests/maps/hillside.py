"""A small georeferenced hillside with two layers, for the tests of map, export and fit."""
import csv
from xml.sax.saxutils import quoteattr

import numpy as np
from osgeo import gdal, osr

from harness import WealdTest

gdal.UseExceptions()

WEST, SOUTH, WIDTH, DEPTH = 500000, 5500000, 600, 400
COLORS = {"fir": (0x1b, 0x5e, 0x38), "oak": (0xd9, 0x8c, 0x21), "heath": (0xcc, 0x79, 0xa7)}
TREE_LINE = 160


def height(x, y):
    """Lopsided, so that a mirrored or turned map cannot pass."""
    return 100 + 0.1 * x + 0.15 * y


def system(code):
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(code)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def write_raster(path, values, west=WEST, south=SOUTH, cell=10, code=32633):
    rows, columns = values.shape
    raster = gdal.GetDriverByName("GTiff").Create(path, columns, rows, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((west, cell, 0, south + rows * cell, 0, -cell))
    raster.SetProjection(system(code).ExportToWkt())
    raster.GetRasterBand(1).WriteArray(values)
    raster.FlushCache()


def centres(columns, rows, cell):
    """Metres from the south-west corner, north row first."""
    return np.meshgrid((np.arange(columns) + 0.5) * cell, (np.arange(rows)[::-1] + 0.5) * cell)


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


class HillsideTest(WealdTest):
    """Fir grows above the tree line's height, oak below it, and heath under both."""

    def setUp(self):
        super().setUp()
        write_raster("dem.tif", height(*centres(WIDTH // 10, DEPTH // 10, 10)))
        self.write("tree.obj", "v 0 0 0\nv 1 3 0\nv -1 3 0\nv 0 3 1\nv 0 3 -1\nf 1 2 3\nf 1 4 5\n")
        self.write_scene()

    def write_scene(self, oak="oak", more="", heath='min-radius="1.5" max-radius="2"'):
        self.write("scene.xml", f"""<scene version="1"><terrain>dem.tif</terrain>
<plant name="fir" color="#1b5e38"><model up="y" height="20">tree.obj</model>
  <property name="Band"><MinMax min="{TREE_LINE}" max="999"/></property></plant>
<plant name={quoteattr(oak)} color="#d98c21"><model up="y">tree.obj</model>
  <property name="Band"><MinMax min="0" max="{TREE_LINE}"/></property></plant>
<plant name="heath" color="#cc79a7" layer="shrubs"><model up="y">tree.obj</model></plant>
<layer name="canopy" min-radius="3" max-radius="5"><MinMaxEvaluator lethal="true">
  <datafield>elevation</datafield><property>Band</property></MinMaxEvaluator></layer>
<layer name="shrubs" {heath}/>{more}</scene>""")

    def plants(self, *words):
        self.weald("export", "scene.xml", "-o", "plants.csv", *words)
        return read_rows("plants.csv")
