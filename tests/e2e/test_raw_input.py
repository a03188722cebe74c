"""Rasters and files on the wire, and each scanner's own settings."""
import contextlib
import sqlite3
import subprocess

import pytest

from harness import (ACCEPTED, DUPLICATE, PATIENCE, REFUSED, ROOT, circle, contour, make_scan, noisy, pb, rectangle,
                     run, write_points)
from inputs import PITCH, ROW_BYTES, extent, heights, moves, picture, raster_parts, raster_scan

PLATE = pytest.approx((9.75, 4.75, 39.75, 24.75), abs=0.15)


@pytest.fixture
def cell(make_daemon):
    return make_daemon(fit={"tolerance": 0.4})


def answers(daemon, messages):
    scanner = daemon.scanner()
    return [(receipt.status, receipt.job) for receipt in map(scanner.send, messages)]


def file_scan(name, content, file_name="plate.pgm", **fields):
    return pb.Scan(scanner="test", id=name, file=pb.File(name=file_name, content=content), **fields)


def test_rows_in_parts_are_the_same_scan_as_one_message(cell):
    assert answers(cell.start(), raster_parts("plate")) == [(ACCEPTED, 0), (ACCEPTED, 0), (ACCEPTED, 1)]
    job = cell.wait_delivered(1)
    assert job["history"][0]["reason"] == "a raster of 100 x 80 samples" and job["contours"] == 1
    assert extent(cell.programs()[0]) == PLATE
    assert answers(cell, [raster_scan("plate", heights()), *raster_parts("plate")]) == [(DUPLICATE, 1)] * 4
    assert "other content" in cell.send(raster_scan("plate", heights(width=31))).reason


def test_a_pitch_that_the_rows_leave_out_comes_from_the_settings(cell):
    cell.configure(scanner={"source": {"pitch": f"9,{PITCH}"}})
    cell.start().wait_delivered(cell.submit(raster_scan("plate", heights(), pitch_y=0)))
    assert extent(cell.programs()[0]) == PLATE


def test_rows_of_two_scans_are_never_spliced(cell):
    ours, theirs = raster_parts("plate"), raster_parts("plate", heights(width=31))
    assert answers(cell.start(), [ours[0], theirs[0], ours[1]]) == [(ACCEPTED, 0), (REFUSED, 0), (REFUSED, 0)]


def test_bad_raw_input_is_refused_by_name(daemon):
    both = raster_scan("x", heights())
    both.contours.append(contour(circle()))
    cases = [
        (raster_scan("x", heights()[:-2]), "not whole rows of 100 columns"),
        (raster_scan("x", heights(), columns=0), "no columns"),
        (raster_scan("x", b""), "no samples"),
        (raster_scan("x", b"", columns=2**31), "limit"),
        (raster_scan("x", heights(), pitch_x=-1), "pitch_x is -1"),
        (raster_scan("x", heights(), z_scale=float("nan")), "z_scale is nan"),
        (raster_scan("x", heights(), kind=3), "kind is 3"),
        (raster_scan("x", heights(), options=["levle=3"]), "level"),
        (raster_scan("x", heights(), options=["level=3\npitch=1"]), "control characters"),
        (both, "only one of them"),
        (file_scan("x", b""), "the file is empty"),
        (file_scan("x", b"1,2", "a" * 256), "at most 255 bytes"),
        (file_scan("x", b"1,2", compressed=[b"abc"]), "only for the job store"),
        (make_scan("x", options=["closed"]), "not with contours"),
    ]
    scanner = daemon.scanner()
    for message, cause in cases:
        receipt = scanner.send(message)
        assert (receipt.id, receipt.status) == ("x", REFUSED) and cause in receipt.reason, (cause, receipt)


def test_parts_that_do_not_fit_together_are_refused(daemon):
    lasts = [({"raster": pb.Raster(samples=bytes(ROW_BYTES + 2))}, "not whole rows"),
             ({"raster": pb.Raster(columns=50, samples=bytes(ROW_BYTES))}, "columns differs"),
             ({"raster": pb.Raster(pitch_y=1)}, "pitch_y differs"),
             ({"file": pb.File(content=b"1,2")}, "only one of them"),
             ({"contours": [contour(circle())]}, "only one of them")]
    assert daemon.send(raster_parts("x")[0]).status == ACCEPTED
    for fields, cause in lasts:
        receipt = daemon.send(pb.Scan(scanner="test", id="x", part=1, **fields))
        assert receipt.status == REFUSED and cause in receipt.reason, cause
    assert daemon.send(pb.Scan(scanner="test", id="x", part=1)).job == 1


@pytest.mark.slow
def test_one_row_past_the_limit_is_refused(daemon):
    scanner, rows = daemon.scanner(), bytes(20_000_000)
    for part in range(10):
        assert scanner.send(raster_scan("x", rows, part=part, more=True)).status == ACCEPTED
    receipt = scanner.send(raster_scan("x", bytes(ROW_BYTES), part=10))
    assert receipt.status == REFUSED and "100000100 samples; the limit is 100000000" in receipt.reason


def test_a_file_in_parts_is_stored_compressed_and_replays(cell, make_daemon, tmp_path):
    content, options = picture(), ["raster=dark", f"pitch={PITCH}"]
    parts = [file_scan("a", content[:999], options=options, more=True), file_scan("a", content[999:], "", part=1)]
    assert answers(cell.start(), parts) == [(ACCEPTED, 0), (ACCEPTED, 1)]
    cell.wait_delivered(cell.submit(raster_scan("b", heights())))
    cell.wait_delivered(cell.act("resend", 1))
    assert [extent(program) for program in cell.programs()] == [PLATE] * 3
    with contextlib.closing(sqlite3.connect(f"file:{cell.state_dir}/jobs.db?mode=ro", uri=True)) as store:
        assert store.execute("SELECT sum(length(bytes)) FROM frames").fetchone()[0] in range(1, 1000)

    recording = tmp_path / "raw.recording"
    assert run("export", "--config", cell.config, "--job", "1-2", "-o", recording).returncode == 0
    assert "2 same, 0 different" in run("replay", recording).stdout
    assert "0 accepted, 2 duplicate" in run("replay", recording, "--to", cell.endpoint, "--speed", "max").stdout
    other = make_daemon(fit={"tolerance": 0.4}).start()
    assert run("replay", recording, "--to", other.endpoint, "--speed", "max").returncode == 0
    other.wait_delivered(2)
    assert list(map(moves, other.programs())) == list(map(moves, cell.programs()[:2]))


def test_send_carries_a_picture_with_its_options(cell, tmp_path):
    path = tmp_path / "plate.pgm"
    path.write_bytes(picture())
    send = ["send", path, "--to", cell.start().endpoint, "--raster", "dark"]
    assert run(*send, "--pitch", PITCH).stdout == f"{path}: accepted, job 1\n"
    assert run(*send, "--pitch", PITCH).stdout == f"{path}: duplicate, job 1\n"
    cell.wait_delivered(1)
    assert extent(cell.programs()[0]) == PLATE
    assert run(*send).returncode == 0 and "pitch" in cell.wait_state(2, "refused")["reason"]


def test_the_example_bridge_streams_a_part_to_the_cutter(cell, tmp_path):
    subprocess.run(["protoc", f"--python_out={tmp_path}", "scancut.proto"], cwd=ROOT / "proto", check=True)
    done = subprocess.run(["/usr/bin/python3", "-B", ROOT / "docs/examples/profiler.py", cell.start().endpoint],
                          env={"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True, timeout=PATIENCE)
    assert done.stdout == "stored as job 1\n", done.stderr
    assert cell.wait_delivered(1)["contours"] == 2


def test_each_scanner_has_its_own_settings_and_inherits_the_rest(make_daemon):
    daemon = make_daemon(
        fit={"tolerance": 0.4}, machine={"frame": {"shift_y": 100}},
        scanner={"source": {"raster": "dark", "pitch": PITCH}},
        scanners={"moved": {"frame": {"shift_x": 50}, "fit": {"tolerance": 0.45}},
                  "fine": {"source": {"pitch": PITCH / 2}}, "probe": {"edge_offset": 1}}).start()
    for name, options in [("other", []), ("moved", []), ("fine", []), ("fine", [f"pitch={PITCH}"]), ("probe", [])]:
        scan = file_scan(str(options), picture(), options=options)
        scan.scanner = name
        daemon.wait_delivered(daemon.submit(scan))
    plain = (9.75, 104.75, 39.75, 124.75)
    expected = [plain, (59.75, 104.75, 89.75, 124.75), (4.875, 102.375, 19.875, 112.375), plain,
                (10.75, 105.75, 38.75, 123.75)]
    assert [extent(program) for program in daemon.programs()] == [pytest.approx(box, abs=0.15) for box in expected]
    assert [job["fit"]["tolerance"] for job in daemon.jobs()] == [0.4, 0.45, 0.4, 0.4, 0.4]


@pytest.mark.parametrize("sections, cause", [
    ({"scanners": {"a": {"source": {"pich": 1}}}}, "scanners.a.source: "),
    ({"scanner": {"source": {"pitch": "fine"}}}, "scanner.source: "),
    ({"scanners": {"a": {"fit": {"tolerance": -1}}}}, "scanners.a.fit.tolerance: "),
    ({"scanner": {"directory": "/srv/a"}, "scanners": {"b": {"directory": "/srv//a/"}}}, "is watched for both"),
    ({"scanner": {"directory": "/srv/a"}, "cutter": {"type": "file", "directory": "/srv/a/"}}, "cannot be watched"),
])
def test_mistakes_in_a_scanners_settings_are_named(make_daemon, sections, cause):
    done = run("check-config", make_daemon(**sections).config)
    assert done.returncode == 2 and cause in done.stderr


def test_what_the_scanner_knows_of_a_contour_reaches_the_fit(daemon, tmp_path):
    def figures(number):
        fit = daemon.wait_state(number, "delivered", "held")["fit"]
        return fit["lines"], fit["arcs"], fit["corners"]

    polygon = circle(count=40, radius=10)
    assert figures(daemon.submit(make_scan("plain", polygon)))[0] == 0
    assert figures(daemon.submit(make_scan("exact", contour(polygon, exact=True))))[:2] == (40, 0)
    sparse = circle(count=5)
    assert figures(daemon.submit(make_scan("circle", contour(sparse, circle=True))))[0::2] == (0, 0)
    box = noisy(rectangle(step=0.2))
    assert figures(daemon.submit(make_scan("box", box)))[2] == 4
    assert figures(daemon.submit(make_scan("declined", contour(box, no_corners=[299]))))[2] == 3
    path = write_points(tmp_path / "polygon.csv", polygon)
    assert run("send", path, "--to", daemon.endpoint, "--closed", "--exact", "--part-points", 7).returncode == 0
    assert figures(6)[:2] == (40, 0)


def test_a_replay_to_a_daemon_leaves_out_what_the_operator_edited(make_daemon, tmp_path):
    daemon = make_daemon(jobs={"require_approval": True}).start()
    daemon.wait_state(daemon.submit(make_scan("a", rectangle(), circle(8, (50, 40)))), "held")
    assert daemon.command("refit", 1, "--drop-contour", 2).returncode == 0
    assert run("export", "--config", daemon.config, "-o", tmp_path / "a.recording").returncode == 0
    done = run("replay", tmp_path / "a.recording", "--to", daemon.endpoint, "--fresh-ids")
    assert "left out: the operator edited it" in done.stdout and len(daemon.jobs()) == 1


def test_an_option_for_another_kind_of_file_gets_a_note(tmp_path):
    (tmp_path / "plate.pgm").write_bytes(picture())
    done = run("fit", tmp_path / "plate.pgm", "--tolerance", 0.4, "--raster", "dark", "--pitch", PITCH,
               "--circles", "holes", "--input-units", "inch")
    unused = [line.split(": ")[-1].split()[0] for line in done.stderr.splitlines() if "has no effect" in line]
    assert done.returncode == 0 and unused == ["--circles", "--input-units"]
