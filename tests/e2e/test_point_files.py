"""Point files as instruments and spreadsheets save them: read rightly, or refused with advice that leads there."""
import json
import pathlib

import numpy as np
import pytest

from paths import assert_outlines, contours_of, fit, polyline, ring
from plates import circle

CASES = pathlib.Path(__file__).parent.parent / "cases/files"


def walk(corners, step):
    corners = np.asarray(corners, complex)
    return np.concatenate([np.linspace(a, b, round(abs(b - a) / step), endpoint=False)
                           for a, b in zip(corners, np.roll(corners, -1))])


def rectangle(corner, width, height):
    return corner + np.array([0, width, width + 1j * height, 1j * height])


def rows(form, points, unit=1.0):
    """The form has the fields x, y and n, which counts from 1."""
    return "".join(form.format(x=z.real / unit, y=z.imag / unit, n=n) + "\n" for n, z in enumerate(points, 1))


def table(*columns, form="%.4f", between=","):
    return "".join(between.join(form % value for value in row) + "\n" for row in zip(*columns))


XY = "{x:.4f},{y:.4f}"
CORNERS = rectangle(20.25 + 10.5j, 60, 40)
EDGE, FINE, HOLE = walk(CORNERS, 2), walk(CORNERS, 0.5), circle(50 + 30j, 8, count=100)
PART, PLATE = [ring(CORNERS)], [ring(CORNERS), ring(HOLE)]
PLAIN, INCHES = rows(XY, EDGE), rows("{x:.5f},{y:.5f}", EDGE, 25.4)
SMALL, BESIDE = rectangle(40 + 20j, 10, 12), rectangle(100 + 10j, 50, 30)
ANGLES = np.arange(0, 360, 2.0)
RADII = 40 + 5 * np.cos(np.radians(3 * ANGLES))
CAM = [ring(RADII * np.exp(1j * np.radians(ANGLES)))]
ALONG = np.arange(120) * 0.5
PROFILE = ALONG + 10j * np.sin(ALONG / 10)
OTHER_PROFILE = PROFILE + 30j
NOISE = np.random.default_rng(1).uniform(0, 1, 400)
CHORD = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
THICKNESS = 0.15 * np.sqrt(CHORD) * (1 - CHORD)
UPPER, LOWER = 200 * (CHORD + 1j * THICKNESS), 200 * (CHORD - 0.5j * THICKNESS)
FOIL = [np.r_[UPPER[::-1], LOWER[1:]]]
SLOT = [ring(np.r_[100 + 20j + 20 * np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 99)),
                   20j - 20 * np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 99))])]
SLOT_ROWS = "0,0,0\n100,0,1\n100,40,0\n0,40,1\n"


def replaced(points, index, value):
    points = points.copy()
    points[index] = value
    return points


def trace(side, radii, spacing="E"):
    values = [f"{100 * radius:.0f}" for radius in radii]
    return f"TRCFMT=1;{len(radii)};{spacing};{side};F\r\n" + "".join(
        "R=" + ";".join(values[i:i + 10]) + "\r\n" for i in range(0, len(values), 10))


READ = {
    "inches in Swedish": ("x_tum,y_tum\n" + INCHES, PART),
    "inches in Chinese": ("x \u82f1\u5bf8,y \u82f1\u5bf8\n" + INCHES, PART),
    "closes and jumps with nothing between": (rows(XY, FINE) + rows(XY, HOLE), PLATE),
    "the hole first": (rows(XY, HOLE) + rows(XY, FINE), PLATE),
    "runs past its start and jumps": (rows(XY, np.r_[FINE, FINE[:9], HOLE, HOLE[:5]]), PLATE),
    "polygons that repeat their starts": (rows(XY, np.r_[ring(CORNERS), ring(SMALL)]), PART + [ring(SMALL)]),
    "a title between contours": (rows(XY, FINE) + "Bohrung 1\n" + rows(XY, HOLE), PLATE),
    "a marker between contours": (rows(XY, FINE) + "-9999,-9999\n" + rows(XY, HOLE), PLATE),
    "a count before each contour": ("400\n" + rows(XY, FINE) + "100,2\n" + rows(XY, HOLE), PLATE),
    "labels that change": (rows("OUT{n}," + XY, FINE) + rows("HOLE{n}," + XY, HOLE), PLATE),
    "an id without a name, first": (rows("1," + XY, FINE) + rows("2," + XY, HOLE), PLATE),
    "an id and a count without names": (rows("1,{n}," + XY, FINE) + rows("2,{n}," + XY, HOLE), PLATE),
    "an id without a name, last": (rows(XY + ",7", FINE) + rows(XY + ",8", HOLE), PLATE),
    "a pen column": ("x,y,pen\n" + "".join(rows(XY + ",0", c[:1]) + rows(XY + ",1", c[1:]) for c in (FINE, HOLE)),
                     PLATE),
    "one part id for outline and hole": ("part,x,y\n" + rows("1," + XY, np.r_[FINE, HOLE]), PLATE),
    "an id for each side": ("side,x,y\n" + "".join(f"{n // 25},{z.real},{z.imag}\n" for n, z in enumerate(EDGE)), PART),
    "polygons under an unknown id": ("Teil;X;Y\n" + rows("A;{x};{y}", CORNERS) + rows("B;{x};{y}", BESIDE),
                                     PART + [ring(BESIDE)]),
    "polygons whose count starts again": ("Nr,x,y\n" + rows("{n}," + XY, CORNERS) + rows("{n}," + XY, SMALL),
                                          PART + [ring(SMALL)]),
    "corners, a comment, and a scanned hole": (rows(XY, CORNERS) + "# hole\n" + rows(XY, HOLE), PLATE),
    "NaN between polygons that would cross": (rows(XY, np.r_[CORNERS, np.nan, BESIDE]), PART + [ring(BESIDE)]),
    "comments along one edge": ("".join(f"# side\n{rows(XY, part)}" for part in np.split(EDGE, [30, 50, 80])), PART),
    "a spike just before the end": (rows(XY, replaced(FINE, -3, FINE[-3] - 3)), PART),
    "points lost along one edge": (rows(XY, replaced(FINE, [9, 10, 11, 15, 20, 190], np.nan)), PART),

    "unit in a footer": (INCHES + "Units: inch\n", PART),
    "unit in a comment at the end": (INCHES + "# units = in\n", PART),
    "unit within a line": ("Part 7; Operator 3; Einheit: Zoll\n" + INCHES, PART),
    "unit after a row": (INCHES.replace("\n", " # inches\n", 1), PART),
    "unit in two cells": ("Units,inch\n" + INCHES, PART),
    "full-width brackets": ("x （in）,y （in）\n" + INCHES, PART),
    "spaces that do not break": ("Y\u00a0[mm],X\u00a0[mm]\n" + rows("{y},{x}", EDGE), PART),
    "a row of units with dashes": ("x (in),y (in),a,b\n-,-,mm,mm\n" + INCHES, PART),
    "unit alone": ("# [cm]\n" + rows(XY, EDGE, 10), PART),
    "unit as in DMIS": ("UNITS/INCH,ANGDEC\n" + INCHES, PART),
    "unit among G codes": ("G17 G20 G90\n" + INCHES, PART),
    "unit with a factor": ("Unit: 1/100 mm\n" + rows("{x:.0f} {y:.0f}", EDGE, 0.01), PART),
    "unit in each cell": (rows("{x:.5f} in;{y:.5f} in", EDGE, 25.4), PART),
    "inch marks in each cell": (rows('{x:.5f}",{y:.5f}"', EDGE, 25.4), PART),
    "unit after each value": (rows("{x:.4f} cm {y:.4f} cm", EDGE, 10), PART),
    "unit in the first row alone": ("x,y,Einheit\n" + rows(XY + ",cm", EDGE[:1], 10) + rows(XY + ",", EDGE[1:], 10),
                                    PART),
    "unit joined to the name": ("Xinch,Yinch\n" + INCHES, PART),
    "inch mark after the name": ('X",Y"\n' + INCHES, PART),
    "power of ten in the name": ("x [10^-2 m],y [10^-2 m]\n" + rows(XY, EDGE, 10), PART),
    "factor in names with spaces": ("# X (0.1 mm) Y (0.1 mm)\n" + rows("{x:.1f} {y:.1f}", EDGE, 0.1), PART),
    "row of units in a comment": ("# x y\n# in in\n" + INCHES.replace(",", " "), PART),
    "a unit for each axis": ("X [mm];Z [µm]\n" + table(EDGE.real, 1000 * EDGE.imag, between=";"), PART),
    "units of other things": ("Stylus: 2 mm\nAccuracy [µm]: 5\nResolution 0.5 um\nScale 1:1\nAngle unit: deg\n"
                              "Serial 12 M\nmeasured in Bay 2\nx,y,roughness [um]\n" + rows(XY + ",3", EDGE), PART),

    "a count first": (rows("{n} {x} {y}", EDGE), PART),
    "a time first": (table(np.cumsum(0.01 + NOISE[:100] / 100), EDGE.real, EDGE.imag), PART),
    "a count with foreign names": ("Nr;Länge;Breite\n" + rows("{n};{x};{y}", EDGE), PART),
    "time, quality and intensity": ("time,x,y,quality,intensity\n" + table(range(4), CORNERS.real, CORNERS.imag,
                                    [0, 1, 0.5, 1], [0.2, 0, 0.9, 0.4]), PART),
    "an intensity without a name": (table(EDGE.real, EDGE.imag, NOISE), PART),
    "a profile with intensities": (table(PROFILE.real, PROFILE.imag, 100 * NOISE), [PROFILE]),
    "a profile with times": (table(PROFILE.real, PROFILE.imag, ALONG / 40), [PROFILE]),
    "a probe's nine numbers": (rows("{x:.6f} {y:.6f} -2.000000" + " 0.000000" * 6, EDGE), PART),
    "whole numbers and a height of 0": ("0 0 0\n60 0 0\n60 40 0\n0 40 0\n0 0 0\n", [ring(rectangle(0, 60, 40))]),
    "numbered columns beside numbered rows": (",0,1\n" + rows("{n}," + XY, EDGE), PART),
    "numbered columns over a polygon": ("0,1\n" + rows(XY, ring(CORNERS)), PART),
    "a count and a version above": ("100,1\n" + PLAIN, PART),
    "a mean below": (PLAIN + "50.25,30.5\n", PART),
    "zeros at both ends": (rows(XY, np.r_[0, EDGE[:50], 0, 0, EDGE[50:], 0]), PART),
    "minus one for a lost point": (rows(XY, replaced(EDGE, [9, 10], -1 - 1j)), PART),
    "a true corner at the origin": (rows(XY, np.roll(EDGE - EDGE[0], 30)), [ring(CORNERS - EDGE[0])]),
    "a sector with its tip at the origin": (rows(XY, ring(np.r_[0, circle(0, 50, count=400)[:60]])),
                                            [ring(np.r_[0, circle(0, 50, count=400)[:60]])]),
    "scattered zeros": (rows(XY, replaced(EDGE, [10, 12, 13, 15, 60], 0)), PART),
    "survey letters": ("P,N,E,Z\n" + rows("{n},{y},{x},0", EDGE), PART),
    "y first under numbered names": ("y1,x1\n" + rows("{y},{x}", EDGE), PART),
    "survey names": ("Punkt;Hochwert;Rechtswert;Höhe\n" + rows("{n};{y};{x};0", EDGE), PART),
    "in round brackets": (rows("({x}, {y})", EDGE), PART),
    "as a list": ("[" + rows("[{x}, {y}],", EDGE)[:-2] + "]\n", PART),
    "as APT": (rows("GOTO/{x},{y},0.0", EDGE), PART),
    "upright in y and z": ("X,Y,Z\n" + rows("5," + XY, EDGE), PART),
    "noise in z": ("X,Y,Z\n" + table(EDGE.real, EDGE.imag, NOISE / 10), PART),
    "bulges by name": ("x,y,bulge\n" + SLOT_ROWS, SLOT),

    "axis letters in any order": (rows("Y{y} X{x}", EDGE[:50]) + rows("x{x}y{y}z0", EDGE[50:]), PART),
    "axis letters with signs": (rows("P{n}: Y = {y} mm, X = {x} mm", EDGE), PART),
    "axis letters with decimal commas": (rows("X{x} Y{y}", EDGE).replace(".", ","), PART),
    "axis letters as JSON lines": (rows('{{"y": {y}, "x": {x}}}', EDGE), PART),
    "axis letters in inches": ("G20\n" + rows("X{x:.5f} Y{y:.5f}", EDGE, 25.4), PART),
    "a program of straight moves": ("%\nG21 G90 (from X0 Y0)\nG0 Z5\nG0 X20.25 Y10.5\nG1 Z-1 F100\nX80.25\n"
                                    "Y50.5\nX20.25\nY10.5\nG0 X40 Y20\nG91\nG1 X10\nY12\nX-10\nY-12\nG90 G0 X0 Y0\n",
                                    PART + [ring(SMALL)]),
    "a probe's log": ("Grbl 1.1h\n[PRB:0.000,0.000,0.000:0]\n" + rows(
        "G38.2 X5 F50\n<Run|MPos:1.000,2.000,0.000>\n[PRB:{x:.3f},{y:.3f},-2.000:1]\nok\n", EDGE), PART),
    "radius first, in radians": ("r;phi\n" + table(RADII, np.radians(ANGLES), between=";"), CAM),
    "polar by its units": ("A [°],B [cm]\n" + table(ANGLES, RADII / 10), CAM),
    "polar with a quality": ("angle,distance,quality\n" + table(np.r_[ANGLES, 359], np.r_[RADII, 0], NOISE), CAM),
    "two surfaces without counts": ("FOIL\n" + rows(XY, UPPER) + rows(XY, LOWER), FOIL),
    "two heights in each row": (table(UPPER.real, UPPER.imag, LOWER.imag), FOIL),
    "two heights under names": ("x,yu,yl\n" + table(UPPER.real, UPPER.imag, LOWER.imag), FOIL),
    "a lens trace": ("REQ=FIL\r\nJOB=7\r\n" + trace("R", RADII) + "ZFMT=1;4;E;R;F\r\nZ=1;2;3;4\r\n", CAM),
    "a lens trace with angles": (trace("R", RADII[::-1], "U") + "A=" + ";".join(f"{100 * a:.0f}" for a in ANGLES[::-1]),
                                 CAM),
    "two lens traces": ("DBL=20\r\n" + trace("R", [25] * 90) + trace("L", [20] * 90),
                        [ring(circle(0, 25)), ring(circle(65, 20))]),
}

# The text, the advice that is right for it, and the result of following that.
ASKED = {
    "two profiles under an unknown id": ("run,x,y\n" + rows("1," + XY, PROFILE) + rows("2," + XY, OTHER_PROFILE),
                                         "--jumps split", [PROFILE, OTHER_PROFILE]),
    "two profiles and a comment": (rows(XY, PROFILE) + "# next\n" + rows(XY, OTHER_PROFILE), "--jumps split",
                                   [PROFILE, OTHER_PROFILE]),
    "NaN between polygons": (rows(XY, CORNERS) + "NaN,NaN\n" + rows(XY, CORNERS[[2, 3, 0, 1]] - 70),
                             "--jumps split", PART + [ring(CORNERS - 70)]),
    "corners and a scanned hole": (rows(XY, np.r_[CORNERS, HOLE]), "--jumps split", PLATE),
    "an unknown unit": ("X (furlong),Y (furlong)\n" + INCHES, "--input-units=inch", PART),
    "a factor that could go either way": ("X (mm x 100),Y (mm x 100)\n" + rows(XY, EDGE, 0.01), "--input-units=0.01",
                                          PART),
    "a scale beside a unit": ("# scale factor 0.5\nx [mm],y [mm]\n" + rows(XY, EDGE, 0.5), "--input-units=0.5", PART),
    "a scale in a footer": (rows(XY, EDGE, 0.1) + "Maßstab 10:1\n", "--input-units=0.1", PART),
    "a scale in a column": ("x,y,scale\n" + rows(XY + ",0.1", EDGE, 0.1), "--input-units=0.1", PART),
    "counts with a resolution": ("Resolution=0.01\n" + rows("{x:.0f},{y:.0f}", EDGE, 0.01), "--input-units=0.01", PART),
    "millimetres per pixel": ("# 0.05 mm/px\n" + rows(XY, EDGE, 0.05), "--input-units=0.05", PART),
    "a unit in a sentence": ("Alle Maße in Zoll\n" + INCHES, "--input-units=inch", PART),
    "a footer against the header": ("x (mm),y (mm)\n" + INCHES + "Units: inch\n", "--input-units=inch", PART),
    "a factor in the name": ("X*100,Y*100\n" + rows(XY, EDGE, 0.01), "--input-units=0.01", PART),
    "counts per millimetre": ("Counts per mm: 100\n" + rows(XY, EDGE, 0.01), "--input-units=0.01", PART),
    "a short unit as a value": ("Dimensions: IN\n" + INCHES, "--input-units=inch", PART),
    "a count between x and y": (rows("{x},{n},{y}", EDGE), "--columns 1,3", PART),
    "one zero for many lost points": (rows(XY, np.r_[EDGE[:9], 0, EDGE[19:]]), "--invalid 0,0", PART),
    "thousands with points": (rows("{x:,.0f};{y:,.0f}", walk(rectangle(1200 + 1100j, 60, 40), 2)).replace(",", "."),
                              "--decimal comma", [ring(rectangle(1200 + 1100j, 60, 40))]),
    "bulges without a name": (SLOT_ROWS.replace(",0,", ".0,0,").replace(",40,", ".0,40,"), "--bulge-column 3", SLOT),
    "bulges under another name": ("x,y,b\n" + SLOT_ROWS, "--bulge-column 3", SLOT),
    "flags that are no bulges": ("x,y,b\n" + table(*[f(ring(CORNERS)) for f in (np.real, np.imag)], [0, 1, 0, 1, 0]),
                                 "--bulge-column none", PART),
    "polar without a header": (table(ANGLES, RADII), "--polar degrees", CAM),
    "radius first without a header": (table(RADII, np.radians(ANGLES)), "--polar radians", CAM),
    "a time before a profile": (table(ALONG / 7, PROFILE.imag + 20, ALONG ** 2 / 100), "--columns 2,3",
                                [PROFILE.imag + 20 + 1j * ALONG ** 2 / 100]),
    "an upright profile without names": (table(PROFILE.real, 5 + NOISE / 1000, PROFILE.imag), "--columns=1,3",
                                         [PROFILE]),
    "rows and columns of a picture": ("row,col\n" + rows("{y},{x}", EDGE), "--columns=col,row", PART),
    "zero heights": (rows(XY, replaced(PROFILE + 1 + 20j, [41, 42], [21.5, 22])), "--invalid 0", [PROFILE + 1 + 20j]),
}

REFUSED = {
    "a program that is turned": ("G68 R30\n" + rows("G1 X{x:.3f} Y{y:.3f}", EDGE), "G68 is not understood"),
    "units that change": (PLAIN + "\nG20\n" + rows(XY, HOLE, 25.4), "another unit"),
    "a unit column that changes": ("x,y,unit\n1,2,mm\n3,4,in\n", "another unit"),
    "a program with arcs": ("G1 X0 Y0\nG2 X10 Y0 I5 J0\nG1 X0 Y0\n", "G2 is not understood"),
    "a row that lacks an axis": ("X1 Y2\nX3 Y4\nX5\n", "line 3: has no value for y"),
    "a slip among axis letters": ("X1 Y2\nX3 Y4\nX5O.5 Y6\n", "line 3: has an axis twice, or a value that is not"),
    "a probe's report cut short": ("[PRB:1.000,2.000,0.000:1]\n[PRB:3.000,4.0",
                                   "line 2: the probe's report is damaged"),
    "a lens trace cut short": (trace("R", RADII)[:300], "announces 180 radii"),
    "a packed lens trace": ("TRCFMT=4;400;E;R;F\r\n", "format 1"),
    "arcs by their angles": ("x,y,sweep\n0,0,0\n100,0,180\n100,40,0\n0,40,180\n", "need a DXF file"),
    "two curves side by side": (table(UPPER.real, UPPER.imag, LOWER.real, LOWER.imag), "one under the other"),
    "a footer under a polygon": (rows("P{n}," + XY, CORNERS) + "Centroid,50,30\n", "put # before"),
    "latitude and longitude": ("lat,lon\n48.1,11.5\n48.2,11.6\n", "do not seem to hold lengths"),
    "footers under foreign labels": (rows("P{n}," + XY, EDGE) + "Mitte,50,30\nKleinstwert,22,12\nGrößtwert,70,45\n",
                                     "put # before"),
}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="part.txt"):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name
    return save


def follow(file, advice, *flags):
    """After "=" stands a value that only the user can know; the rest must be in the refusal word for word."""
    refusal = fit(file, *flags)
    assert (refusal.returncode, refusal.stdout) == (1, "") and advice.split("=")[0] in refusal.stderr, refusal.stderr
    return fit(file, *flags, *advice.split())


@pytest.mark.parametrize("form", READ)
def test_a_form_reads_rightly(saved, form):
    text, outlines = READ[form]
    assert_outlines(fit(saved(text)), outlines)


@pytest.mark.parametrize("form", ASKED)
def test_advice_leads_to_the_right_result(saved, form):
    text, advice, outlines = ASKED[form]
    assert_outlines(follow(saved(text), advice), outlines)


@pytest.mark.parametrize("form", REFUSED)
def test_a_form_that_cannot_be_read_is_refused_by_name(saved, form):
    text, cause = REFUSED[form]
    done = fit(saved(text))
    assert done.returncode == 1 and cause in done.stderr, done.stderr


def case_points(name, separator=",", columns=(-2, -1)):
    cells = [line.split(separator) for line in (CASES / name).read_text().splitlines() if line[0].isdigit()]
    return np.array([complex(float(row[columns[0]]), float(row[columns[1]])) for row in cells])


@pytest.mark.parametrize("name", [
    "inch_marks.csv", "inch_column.csv", "inch_g20.csv", "inch_french.csv", "hundredths.csv", "zero_dropout.csv",
    "numbered_header.csv", "centroid_row.csv", "northing.csv", "bracketed.txt", "index_first.txt", "axis_letters.txt"])
def test_a_saved_case_is_the_rectangle(name):
    assert_outlines(fit(CASES / name), PART, within=0.01)


@pytest.mark.parametrize("name, separator, split", [
    ("pieces.csv", ";", 4), ("feature_ids.csv", ",", 400), ("comment_between.csv", ",", 400), ("nan_between.csv", ",",
                                                                                               5)])
def test_a_saved_case_is_two_contours(name, separator, split):
    assert_outlines(fit(CASES / name), [ring(part) for part in np.split(case_points(name, separator), [split])])


@pytest.mark.parametrize("name", ["polar_comment.csv", "polar_named.csv"])
def test_a_saved_case_is_polar(name):
    polar = case_points(name)
    assert_outlines(fit(CASES / name), [ring(polar.imag * np.exp(1j * np.radians(polar.real)))])


def test_the_other_saved_cases():
    assert_outlines(follow(CASES / "thousands.txt", "--decimal point"), [ring(rectangle(1200 + 1100j, 60, 40))])
    assert_outlines(fit(CASES / "bulge.csv"), SLOT, within=0.01)
    assert_outlines(fit(CASES / "xz_plane.csv"), [case_points("xz_plane.csv", columns=(0, 2))])
    (tilted,) = contours_of(fit(CASES / "tilted.csv"))
    assert (np.ptp(polyline(tilted).real), np.ptp(polyline(tilted).imag)) == pytest.approx((60, 40), abs=0.01)
    (foil,) = contours_of(fit(CASES / "two_surfaces.dat", "--input-units", 200))
    assert foil["closed"]
    assert (np.ptp(polyline(foil).real), np.ptp(polyline(foil).imag)) == pytest.approx((200, 24), abs=0.3)


def sides_of(done):
    (contour,) = contours_of(done)
    return sorted(abs(complex(*side["end"]) - complex(*side["start"])) for side in contour["segments"])


@pytest.mark.parametrize("header", ["x,y,z\n", ""])
@pytest.mark.parametrize("tilt", [3, 30, 70])
def test_a_tilted_part_is_laid_flat_and_not_mirrored(saved, header, tilt):
    turned = walk([0, 60, 40j], 1) * np.exp(0.3j)
    x, y, z = turned.real + 7, turned.imag * np.cos(np.radians(tilt)), turned.imag * np.sin(np.radians(tilt))
    done = fit(saved(header + table(x, y, z)))
    assert sides_of(done) == pytest.approx([40, 60, np.hypot(40, 60)], abs=0.02) and "laid flat" in done.stderr
    line = polyline(contours_of(done)[0])
    assert (np.conj(line[:-1]) * line[1:]).imag.sum() > 0


def test_a_warped_tilted_part_is_a_question(saved):
    file = saved("x,y,z\n" + table(EDGE.real, EDGE.imag * 0.8, EDGE.imag * 0.6 + np.sin(EDGE.real / 5)))
    assert_outlines(follow(file, "--columns 1,2"), [ring(CORNERS.real + 0.8j * CORNERS.imag)])
    assert np.ptp(polyline(contours_of(follow(file, "--columns 1,2,3"))[0]).imag) == pytest.approx(41, abs=1)


def test_a_unit_at_the_end_of_the_files_name_is_a_question(saved):
    assert_outlines(follow(saved(INCHES, "bracket_inch.csv"), "--input-units=inch"), PART)
    assert_outlines(fit(saved(PLAIN, "flange_6_inch.csv")), PART)


def test_jumps_can_be_joined_or_ignored(saved):
    notched = [0, 60, 60 + 40j, 40j, np.nan, -10 + 30j, -30 + 20j, -10 + 10j]
    outline = ring(np.delete(notched, 4))
    assert_outlines(follow(saved(rows(XY, np.array(notched))), "--jumps join", "--closed", "--exact"), [outline])
    assert len(contours_of(fit(saved(rows(XY, np.r_[FINE, HOLE])), "--jumps", "ignore"))) == 1


@pytest.mark.parametrize("height", [2.5, 3.5])
def test_a_spike_towards_the_start_begins_no_contour(saved, height):
    corners = np.array([0, 60, 60 + 40j, 10 + 40j, 10 + 8j, -20 + 8j, -20])
    points = walk(corners, 0.5)
    beside_start = np.argmin(abs(points - 8j))
    assert_outlines(fit(saved(rows(XY, replaced(points, beside_start, (8 - height) * 1j)))), [ring(corners)])


def source_doubts(done):
    assert done.returncode == 0, done.stderr
    return [doubt["message"] for doubt in json.loads(done.stdout)["doubts"] if doubt["kind"] == "source"]


@pytest.mark.parametrize("points, cause", [
    (np.r_[CORNERS, SMALL], "cross"), (np.r_[CORNERS, BESIDE], "cross"), (ring(np.insert(CORNERS, 2, 0)), "cross"),
    (np.r_[120 + 2j, PROFILE], "line 1 is"), (np.r_[PROFILE, 640 + 80.5j], "line 121 is")])
def test_rows_that_make_an_unlikely_contour_are_a_doubt(saved, points, cause):
    (message,) = source_doubts(fit(saved(rows(XY, points))))
    assert cause in message


@pytest.mark.parametrize("text, flags", [
    (rows(XY, np.r_[CORNERS, SMALL]), ["--open"]),
    (rows(XY, np.r_[ring(CORNERS), ring(SMALL)[::-1], CORNERS[0]]), ["--jumps", "ignore"]),
    (rows(XY, circle(0, 20, count=12)[[0, 5, 2, 9, 7, 11]]), ["--circles", "all", "--closed"]),
    (rows(XY, np.r_[PROFILE, PROFILE[-1] + 80 * (PROFILE[-1] - PROFILE[-2])]), []),
    (rows(XY, PROFILE) + "60,-40,corner\n", []),
    (rows(XY, PROFILE) + "nan,nan\n90,30\n", []),
    (rows(XY, np.r_[circle(0, 3, count=100), 7 + 1j]), [])], ids=range(7))
def test_rows_that_are_explained_are_none(saved, text, flags):
    assert not source_doubts(fit(saved(text), *flags))


def test_holes_to_drill_in_a_lens_trace_are_a_doubt(saved):
    done = fit(saved("DRILLE=B;C;-17;10;2\r\n" + trace("R", RADII)))
    assert "holes to drill" in json.loads(done.stdout)["doubts"][0]["message"]


@pytest.mark.parametrize("readings", [10, 300])
@pytest.mark.parametrize("at", [0, 40])
def test_a_stylus_at_rest_starts_no_contour(saved, readings, at):
    scatter = EDGE[at] + np.random.default_rng(readings).normal(0, 0.008, (readings, 2)) @ [1, 1j]
    assert_outlines(fit(saved(rows(XY, np.r_[EDGE[:at], scatter, EDGE[at + 1:]]))), PART)


GRID = (np.arange(0, 60.1, 0.5) + 1j * np.arange(0, 40.1, 0.5)[:, None])
CLOUDS = {
    "shuffled": lambda: rows(XY + ",1.5", np.random.default_rng(2).permutation(GRID.ravel())),
    "with small heights": lambda: table(GRID.real.ravel(), GRID.imag.ravel(), np.resize(0.06 + NOISE / 100, GRID.size)),
    "line by line": lambda: rows(XY + ",1.5", GRID.ravel()),
    "with a blank line after each": lambda: "\n".join(rows(XY, line) for line in GRID),
    "to and fro": lambda: rows(XY, np.concatenate([line[::1 - 2 * (i % 2)] for i, line in enumerate(GRID)])),
    "in patches": lambda: rows(XY, GRID[:80, :120].reshape(10, 8, 15, 8).transpose(0, 2, 1, 3).ravel()),
}


@pytest.mark.parametrize("order", CLOUDS)
def test_points_that_cover_a_surface_are_a_cloud(saved, order):
    assert_outlines(fit(saved(CLOUDS[order]()), tolerance=0.5), [ring(rectangle(0, 60, 40))], within=1.2)


@pytest.mark.parametrize("points", [np.random.default_rng(3).permutation(EDGE), np.sort(circle(0, 30, 0.001)),
                                    np.random.default_rng(3).permutation(circle(0, 30, count=20))])
def test_an_edge_out_of_order_is_never_cut(saved, points):
    done = fit(saved(rows(XY, points)))
    assert done.returncode == 1 and "do not follow an edge in order" in done.stderr


def test_combs_and_grilles_are_no_clouds(saved):
    comb = np.r_[np.concatenate([4 * n + np.array([0, 100j, 2 + 100j, 2]) for n in range(30)]), 118 - 5j, -5j]
    assert len(contours_of(fit(saved(rows(XY, walk(comb, 0.5)))))[0]["segments"]) == 120
    slots = [walk(rectangle(4 * n, 2, 100), 0.5) for n in range(30)]
    assert len(contours_of(fit(saved("\n".join(rows(XY, slot) for slot in slots))))) == 30


OCTAGON = circle(50 + 30j, 8, count=8)


def kinds_of(done):
    return [[segment["type"] for segment in contour["segments"]] for contour in contours_of(done)]


@pytest.mark.parametrize("header, hole, flags", [
    ("", rows(XY, OCTAGON), ["--circles", "2"]),
    ("", rows(XY, OCTAGON), ["--circles", "holes"]),
    ("", rows(XY + ",circle", OCTAGON[:1]) + rows(XY, OCTAGON[1:]), []),
    ("x,y,circle\n", rows(XY + ",1", OCTAGON), [])])
def test_a_contour_is_declared_a_circle(saved, header, hole, flags):
    assert kinds_of(fit(saved(header + PLAIN + "\n" + hole), *flags)) == [["line"] * 4, ["arc"]]


@pytest.mark.parametrize("text, flags", [(rows(XY, circle(0, 30, count=48)), ["--exact"]),
                                         (rows(XY + ",exact", circle(0, 30, count=48)), []),
                                         ("x,y,exact\n" + rows(XY + ",yes", circle(0, 30, count=48)), [])])
def test_points_are_declared_exact(saved, text, flags):
    assert kinds_of(fit(saved(text), "--closed", *flags)) == [["line"] * 48]


def test_a_point_is_declared_no_corner(saved):
    bend = np.r_[np.arange(-20.0, 0), np.arange(21) * np.exp(0.4j)]
    marked = rows(XY, bend[:20]) + rows(XY + ",smooth", bend[20:21]) + rows(XY, bend[21:])
    assert len(contours_of(fit(saved(rows(XY, bend))))[0]["corners"]) == 1
    assert contours_of(fit(saved(marked)))[0]["corners"] == []
    assert contours_of(fit(saved(rows(XY, bend)), "--no-corner", "0.2,0"))[0]["corners"] == []


@pytest.mark.parametrize("flags, status, cause", [
    (["--circles", "3"], 1, "only 1"), (["--circles", "1,"], 2, "--circles takes"),
    (["--no-corner", "1,2,3"], 2, "x and y"), (["--no-corner", "0,0"], 1, "mm away")])
def test_a_wrong_declaration_is_refused(saved, flags, status, cause):
    done = fit(saved(PLAIN), *flags)
    assert done.returncode == status and cause in done.stderr
