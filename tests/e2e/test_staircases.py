"""Corners and fillets of a few pixels, on the staircase of a height map. The seeds are fixed: they once failed."""
import json

import numpy as np
from shapely.geometry import Point, Polygon
from shapely.vectorized import contains

from raster_files import fit, saved

PITCH, SIDE = 0.25, 440


def fitted(folder, shape, seed):
    """Whether a sample on the edge sees the part is a matter of chance."""
    rng = np.random.default_rng(seed)
    y, x = (np.mgrid[SIDE - 1:-1:-1, 0:SIDE] + rng.normal(0, 0.15, (2, SIDE, SIDE))) * PITCH
    heights = np.where(contains(shape, x, y), 200, 100).astype("u1")
    done = fit(folder, saved(heights, "PNG"), "--raster", "height", "--pitch", PITCH, "--tolerance", PITCH,
               "--min-feature", 1)
    return json.loads(done.stdout)


def ring(radii):
    z = complex(55, 55) + radii * np.exp(2j * np.pi * np.arange(len(radii)) / len(radii))
    return Polygon(np.c_[z.real, z.imag])


def test_no_corner_of_fine_teeth_stands_far_off_the_part(tmp_path):
    teeth = ring(np.tile([50, 51.1], 85))
    corners = fitted(tmp_path, teeth, 8)["contours"][0]["corners"]
    assert len(corners) > 100 and max(teeth.exterior.distance(Point(at)) for at in corners) < 2.5 * PITCH


def test_wide_and_shallow_fillets_are_no_corners(tmp_path):
    assert len(fitted(tmp_path, ring(np.full(9, 45)).buffer(3.5), 1)["contours"][0]["corners"]) <= 1
