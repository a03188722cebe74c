"""Marks as people write them down, frames with two scales and a skew, and `scancut measure`."""
import pathlib
import re

import numpy as np
import pytest

from paths import assert_outlines, fit, ring, scancut
from plates import circle

CASES = pathlib.Path(__file__).parent.parent / "cases/files"
MARKS = np.array([20 + 15j, 900 + 30j, 870 + 610j, 45 + 580j, 400 + 300j, 500 + 50j])
MOVED = MARKS * 1j + 1200 + 35j
NAMES = "scanner x,scanner y,machine x,machine y\n"


def rows(first, second, form="{:.5f},{:.5f},{:.5f},{:.5f}"):
    return "".join(form.format(a.real, a.imag, b.real, b.imag) + "\n" for a, b in zip(first, second))


def calibrate(text, *flags):
    return scancut("calibrate", "-", *flags, input=text)


def printed(done):
    assert done.returncode == 0, done.stderr
    return {key: float(value) for key, value in re.findall(r"^ +(\w+): (-?[\d.]+)$", done.stdout, re.M)}


def assert_moved(done):
    assert printed(done) == pytest.approx({"scale": 1, "rotation": 90, "shift_x": 1200, "shift_y": 35}, abs=1e-3)


@pytest.mark.parametrize("name", ["marks_all_inch.csv", "marks_scanner_inch.csv", "marks_german.csv"])
def test_a_saved_case_gives_the_frame(name):
    frame = printed(scancut("calibrate", CASES / name))
    assert frame == pytest.approx({"scale": 1, "rotation": 90.2, "shift_x": 1199.9, "shift_y": 35.05}, abs=0.01)


@pytest.mark.parametrize("text", [
    "Units: inch\n" + rows(MARKS / 25.4, MOVED / 25.4),
    NAMES + rows(MARKS / 10, MOVED / 10) + "# Einheit: cm\n",
    NAMES + "mm,mm,in,in\n" + rows(MARKS, MOVED / 25.4),
    NAMES + rows(MARKS / 25.4, MOVED, "{:.5f} in,{:.5f} in,{:.3f} mm,{:.3f} mm"),
    "X CNC;Y CNC;X Kamera [µm];Y Kamera [µm]\n" + rows(MOVED, MARKS * 1000, "{:.2f};{:.2f};{:.0f};{:.0f}"),
    "# machine_x machine_y scanner_x scanner_y\n" + rows(MOVED, MARKS, "{} {} {} {}"),
    "xm,ym,xs,ys\n" + rows(MOVED, MARKS),
    "Scanner,,Machine,\nX,Y,X,Y\n" + rows(MARKS, MOVED),
    "scanner x scanner y machine x machine y\n" + rows(MARKS, MOVED, "{} {} {} {}"),
    rows(MARKS, MOVED, "A,{},{},{},{}")])
def test_marks_are_read_as_they_were_written(text):
    assert_moved(calibrate(text))


@pytest.mark.parametrize("header", ["Kone X,Kone Y,Skanneri X,Skanneri Y", "x1,y1,x2,y2", "Machine,,Scanner,\nX,Y,X,Y",
                                    "# pöytä x, pöytä y, laser x, laser y", "Stroj X,Stroj Y,Scanner X,Scanner Y",
                                    "# machine first, then scanner", "a,b,c,d"])
def test_a_header_that_is_not_understood_is_a_question(header):
    text = header + "\n" + rows(MOVED, MARKS)
    done = calibrate(text)
    assert (done.returncode, done.stdout) == (1, "") and "--scanner-columns" in done.stderr
    assert_moved(calibrate(text, "--scanner-columns", "3,4", "--machine-columns", "1,2"))


@pytest.mark.parametrize("text, flags", [
    ("scanner x,scanner y,machine x (furlong),machine y (furlong)\n" + rows(MARKS, MOVED / 25.4),
     ["--machine-units", "inch"]),
    ("scanner x (in),scanner y (in),machine x,machine y\n" + rows(MARKS / 25.4, MOVED / 25.4),
     ["--scanner-units", "inch", "--machine-units", "inch"])])
def test_a_unit_in_doubt_is_a_question(text, flags):
    done = calibrate(text)
    assert done.returncode == 1 and "frame:" not in done.stdout and "--machine-units" in done.stderr
    assert_moved(calibrate(text, *flags))


def test_the_scale_gives_the_size_of_a_pixel():
    done = calibrate("scanner x [px],scanner y [px],machine x,machine y\n" + rows(MARKS * 5, MOVED))
    assert printed(done)["scale"] == pytest.approx(0.2)


@pytest.mark.parametrize("mirror", [1, -1])
def test_two_scales_and_a_skew_put_a_part_where_the_marks_say(tmp_path, mirror):
    def to_machine(points):
        return (1.02 * mirror * points.real + points.imag * (0.012 + 0.99j)) * np.exp(0.4j) + 1300 + 950j

    done = calibrate(rows(MARKS, to_machine(MARKS) + np.random.default_rng(1).normal(0, 0.01, 6)))
    assert printed(done)["skew"] == pytest.approx(0.69, abs=0.01)
    (tmp_path / "cell.yaml").write_text(done.stdout)
    part = circle(400 + 300j, 100, count=300)
    np.savetxt(tmp_path / "part.csv", np.c_[part.real, part.imag])
    assert_outlines(fit(tmp_path / "part.csv", "--config", tmp_path / "cell.yaml", "--format", "json"),
                    [ring(to_machine(part))])
    assert "skew" not in printed(calibrate(rows(MARKS, to_machine(MARKS)), "--no-skew"))


def test_one_bad_mark_does_not_become_a_skew():
    assert "skew" not in printed(calibrate(rows(MARKS[:4], MOVED[:4] + [0, 0, 5, 0])))
    assert "skew" in printed(calibrate(rows(MARKS[:3], MOVED[:3]), "--skew"))
    line = np.array([0, 300, 600 + 1j, 900])
    assert "too near one line" in calibrate(rows(line, line), "--skew").stderr


def gauge(folder, bias=0.0, noise=0.02, kernel=(1.0,), width=60):
    """A turned rectangle of 100 x 60 mm, with a point each 0.1 mm and a few spikes. The kernel is in steps of 0.01."""
    corners = np.array([0, 100 + 2 * bias, 100 + 2 * bias + 1j * (width + 2 * bias), 1j * (width + 2 * bias)])
    edge = np.concatenate([np.linspace(a, b, round(abs(b - a) * 100), endpoint=False)
                           for a, b in zip(corners, np.roll(corners, -1))])
    seen = np.convolve(np.r_[edge, edge[:len(kernel) - 1]], np.divide(kernel, sum(kernel)), "valid")[3::10]
    rng = np.random.default_rng(2)
    seen = np.roll(seen, 500) * np.exp(0.5j) + rng.normal(0, noise, (len(seen), 2)) @ [1, 1j]
    seen[100::400] += 2
    np.savetxt(folder / "gauge.csv", np.c_[seen.real, seen.imag], "%.4f")
    return folder / "gauge.csv"


@pytest.mark.parametrize("kernel, blur",
                         [((1,), 0), (np.exp(-np.linspace(-4, 4, 321) ** 2 / 2), 1.2), (np.ones(401), 2)])
@pytest.mark.parametrize("bias, noise", [(0.15, 0.02), (-0.1, 0.005)])
def test_a_rectangle_shows_noise_blur_and_bias(tmp_path, kernel, blur, bias, noise):
    done = scancut("measure", gauge(tmp_path, bias, noise, kernel), "--size", "60,100")
    found = printed(done)
    assert found["edge_offset"] == pytest.approx(bias, abs=0.003) and not done.stderr
    assert found["corner_blur"] == pytest.approx(blur, rel=0.3)
    assert float(re.search(r"noise: ([\d.]+)", done.stdout)[1]) == pytest.approx(noise, rel=0.1)


def test_a_picture_of_a_rectangle_is_measured(tmp_path):
    picture = np.full((200, 300), 220, np.uint8)
    picture[39:161, 49:251] = 30
    (tmp_path / "gauge.pgm").write_bytes(b"P5 300 200 255\n" + picture.tobytes())
    done = scancut("measure", tmp_path / "gauge.pgm", "--size", "40x24", "--raster", "dark", "--pitch", "0.2")
    assert printed(done)["edge_offset"] == pytest.approx(0.2, abs=0.01)


def test_printed_settings_are_read_back_for_a_named_scanner(tmp_path):
    file, name, settings = gauge(tmp_path, 0.1), "Bay's #2: probe", tmp_path / "cell.yaml"
    settings.write_text(calibrate(rows(MARKS, MARKS * 1.002), "--scanner", name).stdout)
    done = scancut("measure", file, "--size", "100.2,60.12", "--config", settings, "--scanner", name, "--hole")
    assert printed(done)["edge_offset"] == pytest.approx(-0.1, abs=0.003)
    settings.write_text(done.stdout)
    assert scancut("measure", file, "--size", "100,60", "--config", settings).returncode == 0


def test_a_misspelt_scanner_is_not_measured_with_the_frame_for_all(tmp_path):
    (tmp_path / "cell.yaml").write_text("scanners: {probe: {}}\n")
    measure = ("measure", gauge(tmp_path), "--size", "100,60", "--scanner")
    done = scancut(*measure, "porbe", "--config", tmp_path / "cell.yaml")
    assert (done.returncode, done.stdout) == (2, "") and 'no scanner named "porbe"' in done.stderr
    assert "'probe':" in scancut(*measure, "probe", "--config", tmp_path / "cell.yaml").stdout
    assert "'new':" in scancut(*measure, "new").stdout


def test_a_gauge_that_reaches_the_border_is_warned_of(tmp_path):
    picture = np.full((200, 251), 220, np.uint8)
    picture[39:161, 49:] = 30
    (tmp_path / "gauge.pgm").write_bytes(b"P5 251 200 255\n" + picture.tobytes())
    done = scancut("measure", tmp_path / "gauge.pgm", "--size", "40x24", "--raster", "dark", "--pitch", "0.2")
    assert "border" in done.stderr


def test_a_scan_that_is_not_the_gauge_is_refused_or_questioned(tmp_path):
    assert "too far from 120 x 60" in scancut("measure", gauge(tmp_path), "--size", "120,60").stderr
    assert "scancut calibrate" in scancut("measure", gauge(tmp_path, width=61), "--size", "100,60").stderr
    disc = circle(0, 30)
    np.savetxt(tmp_path / "disc.csv", np.c_[disc.real, disc.imag])
    done = scancut("measure", tmp_path / "disc.csv", "--size", "60,60")
    assert done.returncode == 1 and "no rectangle" in done.stderr
