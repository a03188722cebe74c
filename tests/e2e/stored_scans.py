"""The scans in the stores of tests/stores/, by job number. Job 8 is a re-send of job 2."""
from harness import contour, make_scan, pb
from inputs import heights, raster_parts, raster_scan


def box(width):
    """Whole millimetres, which are the same bytes on every processor."""
    sides = [(x, 0) for x in range(width)], [(width, y) for y in range(20)]
    return [*sides[0], *sides[1], *((width - x, 20 - y) for side in sides for x, y in side)]


SCANS = {number: make_scan(f"Ölwanne-{number}", box(20 + number)) for number in (1, 2, 4, 5, 6, 7, 9)}
SCANS[3] = make_scan("no-such-material", box(23), material="brass")
PARTS = [make_scan("in-parts", contour(box(30)[:40]), more=True),
         make_scan("in-parts", contour(box(30)[40:], pb.Contour.DETECT, continues=True), part=1)]


def scans_of(store):
    """Gives the scans, and the parts of one of which only the first is stored. Version 1 knew no rasters."""
    if store.name == "version-1":
        return SCANS, PARTS
    return {**SCANS, 7: raster_scan("rows", heights())}, raster_parts("in-parts")
