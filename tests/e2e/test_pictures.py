"""Height maps and pictures, as image files and as text, through `fit`."""
import json
import struct
import subprocess

import numpy as np
import pytest
from PIL import Image

from harness import SCANCUT, run
from raster_files import (PITCH, assert_is_the_part, assert_refused, fit, gocator, interlaced_png, matrix, outlines,
                          picture, png, saved, tiled_tiff, top_down_bmp)

DARK, HEIGHTS, MM = picture(230, 20), picture(30000, 30400, "u2"), picture(-2.5, 1.5, "f4")
AS_DARK, AS_HEIGHT = ("--raster", "dark", "--pitch", PITCH), ("--raster", "height", "--pitch", PITCH)
PICTURES = {
    **{f"png-{mode}": saved(DARK, "PNG", mode) for mode in ("L", "P", "RGB", "LA")},
    "png-1": saved(DARK > 100, "PNG"),
    "png-transparent": saved(np.dstack([0 * DARK] * 3 + [picture(0, 255)]), "PNG"),
    **{f"bmp-{mode}": saved(DARK, "BMP", mode) for mode in ("L", "RGB")},
    "bmp-1": saved(DARK > 100, "BMP"),
    "bmp-top-down": top_down_bmp(DARK),
    **{f"tiff-{mode}": saved(DARK, "TIFF", mode, compression="tiff_lzw") for mode in ("L", "P", "RGB")},
    "tiff-fax": saved(DARK > 100, "TIFF", compression="group4"),
    "jpeg": saved(DARK, "JPEG"),
    "jpeg-progressive": saved(DARK, "JPEG", "RGB", progressive=True),
    "pgm": saved(DARK, "PPM"),
    "pgm-text": b"P2\n# a plate\n101 70\n255\n" + " ".join(map(str, DARK.ravel())).encode(),
}
HEIGHT_MAPS = {
    "png": saved(HEIGHTS, "PNG"),
    "png-interlaced": interlaced_png(HEIGHTS),
    "pgm": b"P5 101 70 65535\n" + HEIGHTS.astype(">u2").tobytes(),
    "tiff": saved(HEIGHTS, "TIFF", compression="tiff_adobe_deflate"),
    "tiff-float": saved(MM, "TIFF", compression="tiff_lzw"),
    "tiff-tiles": tiled_tiff(HEIGHTS),
    "tiff-signed": tiled_tiff(picture(-200, 0, "i2")),
}


def with_missing(value):
    """Ground is missing at the start and the end of rows, and in whole rows."""
    heights = MM.astype(float)
    heights[:2] = heights[:9, :5] = heights[30:40, -3:] = heights[35, 60] = value
    return heights


MATRICES = {
    "keyence": matrix(with_missing(-99999.9999), line_end="\r\n"),
    "empty cells": matrix(with_missing(np.nan)),
    "closing commas": matrix(with_missing(-99.9998), line_end=",\n"),
    "spaces": "# heights\n" + matrix(with_missing(777), "  ").replace("777.0000", "NaN"),
    "german": matrix(with_missing(np.nan), ";").replace(".", ","),
    "tabs, UTF-16": matrix(with_missing(np.nan), "\t").encode("utf-16"),
    "zero is missing": matrix(with_missing(-100) + 100),
    "zero is the table": matrix(with_missing(np.nan) + 2.5),
}


@pytest.mark.parametrize("name", PICTURES)
def test_each_kind_of_picture_gives_the_part_as_it_is_seen(tmp_path, name):
    assert_is_the_part(fit(tmp_path, PICTURES[name], *AS_DARK))


@pytest.mark.parametrize("name", HEIGHT_MAPS)
def test_each_kind_of_height_map_gives_the_part(tmp_path, name):
    assert_is_the_part(fit(tmp_path, HEIGHT_MAPS[name], *AS_HEIGHT))


@pytest.mark.parametrize("name", MATRICES)
def test_each_kind_of_matrix_gives_the_part(tmp_path, name):
    assert_is_the_part(fit(tmp_path, MATRICES[name], "--pitch", PITCH))


@pytest.mark.parametrize("descending", [False, True])
def test_a_gocator_file_brings_its_own_frame(tmp_path, descending):
    done = fit(tmp_path, gocator(with_missing(np.nan), (-20, 7), descending))
    assert_is_the_part(done, place=lambda z: z - complex(-20, 7))


@pytest.mark.parametrize("kind", ["JPEG", "TIFF"])
@pytest.mark.parametrize("orientation, stored", [
    (2, DARK[:, ::-1]), (3, DARK[::-1, ::-1]), (4, DARK[::-1]), (5, DARK.T), (6, np.rot90(DARK)),
    (7, DARK[::-1, ::-1].T), (8, np.rot90(DARK, -1))], ids=range(2, 9))
def test_a_picture_is_turned_as_a_viewer_turns_it(tmp_path, kind, orientation, stored):
    exif = Image.Exif()
    exif[0x112] = orientation
    assert_is_the_part(fit(tmp_path, saved(stored.copy(), kind, exif=exif), *AS_DARK))


@pytest.mark.parametrize("content, level", [(HEIGHT_MAPS["png"], 30200), (HEIGHT_MAPS["tiff-float"], -0.5),
                                            (MATRICES["keyence"], -0.5)], ids=["counts", "floats", "text"])
def test_the_level_is_in_the_values_of_the_file(tmp_path, content, level):
    assert_is_the_part(fit(tmp_path, content, *AS_HEIGHT, "--level", level))
    assert_refused(fit(tmp_path, content, *AS_HEIGHT, "--level", 40000), "no part was found")


def test_the_pitch_may_differ_in_x_and_y_and_a_region_is_in_millimetres(tmp_path):
    clamped = DARK.copy()
    clamped[:8, :8] = 20
    options = ["--raster", "dark", "--pitch", "0.25,0.5"]
    doubts = json.loads(fit(tmp_path, saved(clamped, "PNG"), *options).stdout)["doubts"]
    assert [doubt["kind"] for doubt in doubts] == ["border"]
    done = fit(tmp_path, saved(clamped, "PNG"), *options, "--region", "25,30,0,0")
    assert_is_the_part(done, 0.5, place=lambda z: 2 * z.real + 1j * z.imag)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG", "BMP"])
def test_only_a_flatbeds_resolution_is_taken_as_the_pitch(tmp_path, kind):
    done = fit(tmp_path, saved(DARK, kind, dpi=(127, 127)), "--raster", "dark")
    assert_is_the_part(done, 0.75, place=lambda z: z * PITCH / 0.2)
    assert "127 dpi" in done.stderr
    assert_refused(fit(tmp_path, saved(DARK, kind, dpi=(96, 96)), "--raster", "dark"), "--pitch", "96 dpi")


def test_what_is_not_known_is_asked_for(tmp_path):
    camera = b"Exif\0\0II*\0" + struct.pack("<IHHHIIIHHHIII", 8, 1, 0x8769, 4, 1, 26, 0, 1, 0x920A, 3, 1, 35, 0)
    assert_refused(fit(tmp_path, saved(DARK, "JPEG", dpi=(300, 300), exif=camera), "--raster", "dark"), "camera")
    assert_refused(fit(tmp_path, PICTURES["png-L"], "--raster", "dark"), "--pitch")
    assert_refused(fit(tmp_path, MATRICES["keyence"]), "--pitch")
    assert_refused(fit(tmp_path, PICTURES["png-L"], "--pitch", 1), "--raster")
    assert_refused(fit(tmp_path, saved(np.dstack([DARK, DARK, 0 * DARK]), "PNG"), *AS_HEIGHT), "colour")
    assert_refused(fit(tmp_path, "", *AS_DARK, name="empty.png"), "named as a picture")


@pytest.mark.parametrize("option", [("--pitch", "0"), ("--pitch", "1,2,3"), ("--raster", "grey"), ("--z-scale", "-1"),
                                    ("--level", "nan"), ("--region", "0,0,0,5"), ("--unseen", "maybe")])
def test_a_bad_option_is_named(tmp_path, option):
    done = fit(tmp_path, PICTURES["png-L"], *option)
    assert done.returncode == 2 and option[0] in done.stderr


@pytest.mark.parametrize("name", ["png-L", "bmp-L", "tiff-L", "jpeg", "jpeg-progressive", "pgm", "pgm-text"])
def test_a_truncated_picture_is_refused(tmp_path, name):
    for share in (0.3, 0.7):
        assert_refused(fit(tmp_path, PICTURES[name][:int(share * len(PICTURES[name]))], *AS_DARK), "truncated")


def test_a_damaged_file_is_refused(tmp_path):
    for content, at in ((PICTURES["png-L"], 60), (HEIGHT_MAPS["tiff"], 20), (PICTURES["pgm-text"], 900)):
        assert_refused(fit(tmp_path, content[:at] + b"\xff" * 9 + content[at + 9:], *AS_DARK), "damaged")
    whole = gocator(MM)
    assert_refused(fit(tmp_path, whole[:whole.rindex("\n", 0, 30000) + 1]), "truncated")
    assert_refused(fit(tmp_path, whole.replace("\n10.0000,", "\n10.3000,")), "line 30", "evenly")
    assert_refused(fit(tmp_path, whole.replace("1.5000,-2.5000", "1.5000,oops", 1)), "line 13", "text")
    assert_refused(fit(tmp_path, whole + whole), "second height map")
    assert_refused(fit(tmp_path, MATRICES["keyence"][:30000], *AS_HEIGHT), "truncated")


@pytest.mark.parametrize("content", [
    png(10001, 10000, b""), b"P5 10001 10000 255\n", tiled_tiff(HEIGHTS, (10001, 10000)),
    PICTURES["bmp-L"][:18] + struct.pack("<ii", 10001, 10000) + PICTURES["bmp-L"][26:],
    PICTURES["jpeg"].replace(struct.pack(">HH", 70, 101), struct.pack(">HH", 10000, 10001), 1),
], ids=["png", "pgm", "tiff", "bmp", "jpeg"])
def test_a_header_that_claims_too_much_is_refused(tmp_path, content):
    assert_refused(fit(tmp_path, content, *AS_DARK), "10001 x 10000", "100 million")


def test_the_sample_height_map_gives_the_part_without_a_doubt(tmp_path):
    content = subprocess.run([SCANCUT, "sample", "flange", "--height-map"], capture_output=True, check=True).stdout
    done = fit(tmp_path, content, *content.split(b"\n")[1].decode().split(": ")[1].split())
    radii = sorted(abs(z - z[:-1].mean()).mean() for z in outlines(done))
    assert np.allclose(radii, [9] * 6 + [42, 90], atol=0.1) and "doubt" not in done.stderr, done.stderr
    assert run("sample", "profile", "--height-map").returncode == 2


def test_a_matrix_that_stops_inside_its_last_cell_is_a_doubt_when_its_end_is_checked(tmp_path):
    heights = picture(10, 13, float)
    for text, options, doubted in [(matrix(heights)[:-2], ["--check-end"], True), (matrix(heights)[:-2], [], False),
                                   (matrix(heights), ["--check-end"], False),
                                   (gocator(heights)[:-1], ["--check-end"], False)]:
        done = fit(tmp_path, text, "--pitch", PITCH, *options)
        assert done.returncode == 0 and ("cut short" in done.stderr) == doubted, done.stderr
