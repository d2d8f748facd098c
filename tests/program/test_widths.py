"""Least width, the rectangle's sides and the axes, against trying every direction in fractions."""
import itertools
import math
import unittest
from fractions import Fraction

import numpy
import pyproj
from scipy import ndimage
from shapely.geometry import MultiPoint

from maps import MapTest, noise

NAMES = "least_width", "rect_length", "rect_width", "major_axis", "minor_axis"
MAPS = {
    "square": ("EPSG:32632", (500000, 10, 0, 5000000, 0, -10)),
    "oblong": ("EPSG:32733", (400000, 30, 0, 8000000, 0, -12.5)),
    "south-up": ("EPSG:32632", (500000, 10, 0, 5000000, 0, 20)),
    "rotated": ("EPSG:27700", (400000, 8, 6, 300000, 6, -8)),
    "sheared": ("EPSG:3035", (4321000, 20, 7, 3210000, -2, -5)),
    "feet": ("EPSG:2263", (990000, 3, 0, 200000, 0, -3)),
    "oblong feet": ("EPSG:2263", (990000, 3, 0, 200000, 0, -2)),
    "rotated feet": ("EPSG:2227", (6000000, 2, 1, 2100000, 1, -2)),
}


def rectangles(corners):
    """Area, and the squares of length and width, with a side along each pair of corners."""
    for (ax, ay), (bx, by) in itertools.combinations(corners, 2):
        dx, dy = bx - ax, by - ay
        along = [x * dx + y * dy for x, y in corners]
        across = [y * dx - x * dy for x, y in corners]
        width, length = sorted([max(along) - min(along), max(across) - min(across)])
        scale = dx * dx + dy * dy
        yield length * width / scale, length * length / scale, width * width / scale


def plain_measures(pixels, matrix, as_points):
    """In the order of NAMES. `matrix` takes a column and a row to the ground."""
    offsets = [(0, 0)] if as_points else [(0, 0), (0, 1), (1, 0), (1, 1)]
    hull = MultiPoint(numpy.concatenate([pixels + offset for offset in offsets])).convex_hull
    corners = {tuple(Fraction(a) * int(col) + Fraction(b) * int(row) for a, b in matrix)
               for col, row in getattr(hull, "exterior", hull).coords}
    tried = list(rectangles(corners)) or [(0, 0, 0)]
    moments = numpy.cov(numpy.array(matrix) @ pixels.T, bias=True)
    minor, major = 16 * numpy.linalg.eigvalsh(moments).clip(0)
    return numpy.sqrt([float(square) for square in
                       (min(width for *_, width in tried), *min(tried)[1:], major, minor)])


def figures_of(image):
    labels, count = ndimage.label(image)
    return [numpy.argwhere(labels == label)[:, ::-1] for label in range(1, count + 1)]


class Widths(MapTest):
    def measured(self, name, unit, *words):
        rows = self.rows(name, "--columns", ",".join(f"{name}_{unit}" for name in NAMES), *words)
        return numpy.array([[float(cell) for cell in row.values()] for row in rows])

    def check(self, image, name, unit, matrix, scale=1):
        for model in "squares", "points":
            wanted = [scale * plain_measures(pixels, matrix, model == "points")
                      for pixels in figures_of(image)]
            numpy.testing.assert_allclose(self.measured(name, unit, "--pixels-as", model), wanted,
                                          rtol=1e-7, atol=5.1e-4, err_msg=model)

    def test_in_pixels(self):
        image = noise(0, 40, 50, share=0.5)
        self.check(image, self.save(image), "px", [(1, 0), (0, 1)])

    def test_in_metres(self):
        for seed, (name, (crs, t)) in enumerate(MAPS.items()):
            image = noise(seed, share=0.45)
            unit = pyproj.CRS(crs).axis_info[0].unit_conversion_factor
            with self.subTest(name):
                self.check(image, self.save(image, crs, t), "m", [t[1:3], t[4:6]], unit)

    def test_on_the_ellipsoid(self):
        image = noise(3, share=0.45)
        step = 1e-4
        earth = pyproj.Geod(ellps="WGS84")
        found = self.measured(self.save(image, "EPSG:4326", (6, step, 0, 61, 0, -step)), "m")
        wanted = []
        for pixels in figures_of(image):
            lat = 61 - step * (pixels[:, 1].mean() + 0.5)
            east = earth.inv(0, lat, step, lat)[2]
            north = earth.inv(0, lat - step / 2, 0, lat + step / 2)[2]
            wanted.append(plain_measures(pixels, [(east, 0), (0, north)], False))
        numpy.testing.assert_allclose(found, wanted, rtol=1e-5, atol=1e-3)

    def test_narrowest_strip_is_not_the_rectangle(self):
        """Two pixels that meet at a corner: the square and the slanted box have equal areas."""
        found = self.measured(self.save(numpy.eye(2, dtype="u1")), "px", "--connectivity", 8)
        numpy.testing.assert_allclose(found[0, :3], [math.sqrt(2), 2, 2], atol=5.1e-4)


if __name__ == "__main__":
    unittest.main()
