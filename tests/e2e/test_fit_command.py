"""`scancut fit` and `scancut calibrate` as their users call them, and the settings that shape a program."""
import json
import math
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

import controllers
from plates import SCANCUT, blob, box, circle, plate, program, run_fit, scanned, write_settings

PART = [box(10 + 20j, 60, 40, fillet=5)]


def scancut(*arguments, **options):
    return subprocess.run([SCANCUT, *map(str, arguments)], capture_output=True, text=True, timeout=120, **options)


def test_json_is_the_fit_in_scan_order(tmp_path):
    outline, hole = scanned([box(0, 60, 40), circle(30 + 20j, 8)])
    outline[70] -= 2j
    done = run_fit(tmp_path, [outline, hole], "--format", "json")
    first, second = json.loads(done.stdout)["contours"]
    assert [segment["type"] for segment in first["segments"]] == ["line"] * 4
    assert len(first["corners"]) == 4 and first["dropped"] == [70] and 0 < first["max_deviation"] <= 0.1
    assert {segment["direction"] for segment in second["segments"]} == {1}
    (warning,) = first["warnings"]
    assert warning["kind"] == "set-aside" and f"warning: contour 1: {warning['message']}" in done.stderr


@pytest.mark.parametrize("name, start", [("a.svg", "<svg"), ("a.NC", "G21"), ("a.dxf", "0\nSECTION"), ("a", "{")])
def test_the_output_file_implies_the_format(tmp_path, name, start):
    assert program(tmp_path, PART, "-o", tmp_path / name) == ""
    assert (tmp_path / name).read_text().startswith(start)


@pytest.mark.parametrize("flags, words", [
    (["--method", "best"], "longest-arc, lookahead"), (["--format", "pdf"], "gcode, dxf"),
    (["--tolerance", "0"], "--tolerance"), (["--tolerance", "0,1"], '"0,1"'), (["--max-gap", "-1"], "--max-gap"),
    (["--decimals", "9"], "1 to 6"), (["--colour"], "--colour"), (["second.csv"], "one file"),
    (["--format", "essi", "--units", "inch"], "set decimals"), (["--config", "absent.yaml"], "absent.yaml")])
def test_bad_usage_is_named(tmp_path, flags, words):
    done = run_fit(tmp_path, PART, *flags)
    assert (done.returncode, done.stdout) == (2, "") and words in done.stderr


@pytest.mark.parametrize("flags", ["--decimals 2", "--decimals 1", "--units inch --decimals 3"])
def test_the_tolerance_that_a_refusal_advises_is_taken(tmp_path, flags):
    def run(tolerance):
        return run_fit(tmp_path, PART, "--dialect", "grbl", *flags.split(), "-o", tmp_path / "part.ngc",
                       tolerance=tolerance)
    done = run(re.search(r"give a tolerance of (\S+) mm", run(0.01).stderr)[1])
    assert done.returncode == 0, done.stderr


def test_a_refusal_leaves_the_output_and_the_scan_alone(tmp_path):
    output = tmp_path / "part.esi"
    output.write_text("before")
    done = run_fit(tmp_path, PART, "-o", output)
    assert done.returncode == 1 and "resolution of 0.1 mm is too coarse for a tolerance of 0.1 mm" in done.stderr
    assert output.read_text() == "before"
    assert run_fit(tmp_path, PART, "-o", tmp_path / "scan.csv").returncode == 2


def test_an_output_that_cannot_be_written_fails(tmp_path):
    done = run_fit(tmp_path, PART, "-o", "/dev/full")
    assert done.returncode == 1 and "No space left" in done.stderr


def test_the_same_scan_gives_the_same_bytes(tmp_path):
    scans = scanned(plate(1))
    assert len({program(tmp_path, scans, sections="cut: {kerf: 1, lead_in: arc}") for _ in range(2)}) == 1


def test_a_contour_sent_twice_is_not_cut_twice(tmp_path):
    done = run_fit(tmp_path, scanned([PART[0], np.roll(PART[0][::-1], 50)]), "--format", "gcode")
    assert (done.returncode, done.stdout) == (1, "") and "would be cut twice" in done.stderr


@pytest.mark.parametrize("other, sections, words", [
    (PART[0], "", "would be cut twice"), (circle(70 + 40j, 8), "", "cross or touch"),
    (circle(30 + 40j, 2.05), "cut: {kerf: 4, lead_in: arc, compensation: controller}", "no room")])
def test_a_refused_plan_is_pictured_with_its_place(tmp_path, other, sections, words):
    done = run_fit(tmp_path, [PART[0], other], "--format", "svg", sections=sections)
    assert done.returncode == 1 and words in done.stderr
    picture = ElementTree.fromstring(done.stdout)
    assert done.stderr.splitlines()[-1].removeprefix("scancut: ") in "".join(picture.itertext())
    paths, ring = picture.find("*[@id='refused']"), picture.find("*[@id='place']")
    assert len(paths) > 8 and "nan" not in done.stdout
    scale, _, _, _, x, y = map(float, re.findall(r"-?[\d.]+", paths.get("transform")))
    place = re.search(r"\((-?[\d.]+), (-?[\d.]+)\)", done.stderr)
    assert [(float(ring.get("cx")) - x) / scale, (y - float(ring.get("cy"))) / scale] == pytest.approx(
        [float(place[1]), float(place[2])], abs=0.01)


@pytest.mark.parametrize("dialect", ["linuxcnc", "grbl"])
def test_a_picture_with_settings_shows_the_program_that_they_give(tmp_path, dialect):
    scans = scanned([blob(np.random.default_rng(1), 0, 50), circle(0, 8)])
    sections = f"cut: {{lead_in: arc}}\nprogram: {{dialect: {dialect}}}"
    picture = program(tmp_path, scans, "--format", "svg", sections=sections)
    drawn = {complex(float(x), float(y)) for x, y in re.findall(r'(?:line|arc|lead)" d="M(\S+) (\S+) ', picture)}
    cuts = controllers.gcode(program(tmp_path, scans, sections=sections))
    assert {move.start for moves in cuts for move in moves} <= drawn and not re.search("nan|inf", picture)


def test_blending_stays_inside_the_tolerance(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 3000, endpoint=False)
    wavy = (40 + 6 * np.sin(5 * turn)) * np.exp(1j * turn)
    text = program(tmp_path, [wavy], "--format", "gcode", "--no-refine", "--max-kink", "180")
    blend = float(re.search(r"G64 P([\d.]+)", text)[1])
    assert blend > 0
    (moves,) = controllers.gcode(text)
    controllers.assert_follows(moves, wavy, 0.1 - blend)


def test_a_contour_that_crosses_itself_has_no_scrap_side(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    eight = 40 * np.sin(turn) + 15j * np.sin(2 * turn)
    assert "crosses itself" in run_fit(tmp_path, [eight], "--format", "gcode").stderr
    done = run_fit(tmp_path, [eight], sections="cut: {lead_in: arc}")
    assert done.returncode == 1 and "no scrap side" in done.stderr


def test_a_mirrored_frame_still_cuts_outlines_clockwise(tmp_path):
    frame = "machine: {frame: {mirror: true, scale: 2, rotation: 30, shift_x: 500, shift_y: -40}}"
    (moves,) = controllers.gcode(program(tmp_path, PART, sections=frame))
    controllers.assert_follows(moves, -np.conj(PART[0]) * 2 * np.exp(1j * np.pi / 6) + 500 - 40j, 0.1)
    assert controllers.area(controllers.samples(moves)) < 0


def test_a_job_off_the_table_is_refused(tmp_path):
    table = "machine: {envelope: {x_min: 9, x_max: 71, y_min: 19, y_max: 61}}\n"
    assert run_fit(tmp_path, PART, sections=table).returncode == 0
    done = run_fit(tmp_path, PART, sections=table + "cut: {lead_in: arc}")
    assert (done.returncode, done.stdout) == (1, "") and "a lead of contour 1 leaves the table" in done.stderr


def test_a_material_overrides_only_what_it_names(tmp_path):
    sections = "materials: {thick: {feed: 700, pierce_dwell: 1.5}}\ncut: {feed: 2500, kerf: 1.2}"
    assert "F2500.0" in program(tmp_path, PART, sections=sections)
    thick = program(tmp_path, PART, "--material", "thick", sections=sections)
    assert all(words in thick for words in ("F700.0", "G4 P1.500", "G41.1 D1.2000"))
    done = run_fit(tmp_path, PART, "--material", "thin", sections=sections)
    assert done.returncode == 1 and 'no material named "thin"' in done.stderr


@pytest.mark.parametrize("sections, words", [
    ("program: {dialect: grbl}\ncut: {kerf: 1, compensation: controller}", "grbl has no"),
    ("program: {dialect: grbl}\nmaterials: {thick: {kerf: 2, compensation: controller}}", 'material "thick"'),
    ("program: {decimals: 1, units: inch}", "resolution of 2.54 mm is too coarse for a tolerance of 0.25 mm"),
    ("program: {format: json}", "json is not planned"),
    ("program: {footer: G0 Z50}", "no M2 or M30"),
    ('program: {dialect: grbl, header: "(ready?)"}', "acts on at once"),
    ('program: {dialect: grbl, header: "(45\\u00b0)"}', "acts on at once"),
    ('program: {torch_on: "G91\\nM3"}', "does not read back"),
    ("machine: {envelope: {x_min: 100}}", "must be above x_min")])
def test_settings_that_no_scan_could_pass_are_errors(tmp_path, sections, words):
    done = scancut("check-config", write_settings(tmp_path, sections))
    assert done.returncode == 2 and words in done.stderr


MARKS = np.array([20 + 15j, 900 + 30j, 870 + 610j, 45 + 580j, 400 + 300j])


def calibrate(scanner, machine, *flags):
    rows = "".join(f"{a.real:.4f};{a.imag:.4f};{b.real:.4f};{b.imag:.4f}\n" for a, b in zip(scanner, machine))
    return scancut("calibrate", "-", *flags, input="sx;sy;mx;my\n" + rows.replace(".", ","))


@pytest.mark.parametrize("mirror", [False, True])
def test_a_calibrated_frame_puts_a_part_where_the_marks_say(tmp_path, mirror):
    def to_machine(points):
        return (-np.conj(points) if mirror else points) * 1.002 * np.exp(-2.2j) + 1300 + 950j

    done = calibrate(MARKS, to_machine(MARKS))
    assert "0.000 mm at most" in done.stdout
    (moves,) = controllers.gcode(program(tmp_path, PART, sections=done.stdout))
    controllers.assert_follows(moves, to_machine(PART[0]), 0.1)


def test_marks_are_never_taken_in_the_wrong_order():
    def table(header, row):
        rows = [row.format(number, a.real, a.imag, a.real + 100, a.imag) for number, a in enumerate(MARKS)]
        return scancut("calibrate", "-", input="\n".join([header, *rows]))

    for done in (table("machine x,machine y,scanner x,scanner y", "{3},{4},{1},{2}"),
                 table("Mark;Scanner_X [mm];Machine_X [mm];Scanner_Y [mm];Machine_Y [mm]", "P{0};{1};{3};{2};{4}"),
                 table("# scanner, then machine", "{1} {2} {3} {4}")):
        assert "shift_x: 100.0000" in done.stdout, done.stderr
    for done in (table("machine u,machine v,scan u,scan v", "{3},{4},{1},{2}"), table("", "{0},{1},{2},{3},{4}")):
        assert (done.returncode, done.stdout) == (1, "") and "name the four in a header" in done.stderr


def test_residuals_point_to_the_mark_that_is_off():
    measured = MARKS + 100 + [0, 0, 0, 0, 1]
    largest, mark = re.search(r"([\d.]+) mm at most \(mark (\d)\)", calibrate(MARKS, measured).stdout).groups()
    assert (float(largest), mark) == (pytest.approx(0.8, abs=0.01), "5")
    done = calibrate(MARKS, measured, "--max-residual", "0.2")
    assert done.returncode == 1 and "frame" not in done.stdout and "mark 5" in done.stderr


def test_marks_on_a_line_cannot_show_a_mirror():
    line = np.array([0, 400 + 0.2j, 900])
    assert "--mirror or --no-mirror" in calibrate(line, line * 1.001j).stderr
    assert "scale: 1.000000000\n    rotation: 90.0000" in calibrate(line, line * 1j, "--no-mirror", "--no-scale").stdout


@pytest.mark.parametrize("rows", ["1,2,3,4\n", "1,2,3,4\n1,2,5,6\n1,2,7,7\n", "0,0\n5,5\n9,0\n",
                                  "0,0,0,0\n5,5,NaN,5\n9,0,9,0\n3,8,3,8\n", "0,0,1,1\n5,5,1,1\n9,0,1,1\n"])
def test_marks_that_give_no_frame_are_refused(rows):
    done = scancut("calibrate", "-", "--no-mirror", input=rows)
    assert (done.returncode, done.stdout) == (1, "") and done.stderr


def test_a_scanners_own_settings_hold_and_flags_override_them(tmp_path):
    sections = "scanners: {probe: {frame: {shift_x: 100}, source: {input_units: cm}}}"

    def right_edge(*flags):
        text = program(tmp_path, [circle(0, 3)], "--format", "json", *flags, sections=sections)
        ((segment,),) = (contour["segments"] for contour in json.loads(text)["contours"])
        return segment["center"][0] + math.dist(segment["start"], segment["center"])
    assert right_edge() == pytest.approx(3, abs=0.05)
    assert right_edge("--scanner", "probe") == pytest.approx(130, abs=0.05)
    assert right_edge("--scanner", "probe", "--input-units", "mm") == pytest.approx(103, abs=0.05)
    done = run_fit(tmp_path, PART, "--scanner", "prob", sections=sections)
    assert done.returncode == 2 and 'no scanner named "prob"' in done.stderr
