"""The job stores that earlier releases made, in tests/stores/, open whole and carry on."""
import gzip
import json

import pytest

from harness import ACCEPTED, DUPLICATE, ROOT, make_scan, run
from inputs import extent, heights, raster_scan
from stored_scans import scans_of
from test_replay import jobs_in

pytestmark = pytest.mark.parametrize("kept", sorted(ROOT.glob("tests/stores/version-*")), ids=lambda path: path.name)


@pytest.fixture
def upgraded(make_daemon, kept):
    daemon = make_daemon(jobs={"max_age": 0, "keep_days": 0})
    daemon.state_dir.mkdir()
    (daemon.state_dir / "jobs.db").write_bytes(gzip.decompress((kept / "jobs.db.gz").read_bytes()))
    return daemon


def holds_all_of(new, old):
    """Later releases may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds_all_of(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds_all_of, new, old)) if isinstance(old, list) else new == old


def assert_unchanged(daemon, kept, numbers):
    shown = json.loads((kept / "jobs.json").read_text(encoding="utf-8"))
    done = run("export", "--config", daemon.config, "-o", daemon.folder / "export")
    assert done.returncode == 0, done.stderr
    exported, recorded = jobs_in(daemon.folder / "export"), jobs_in(kept / "jobs.recording")
    for number in numbers:
        assert holds_all_of(daemon.job(number), shown[number - 1]), (daemon.job(number), shown[number - 1])
        for part in ("scan", "settings", "program", "report", "refusal"):
            assert getattr(exported[number - 1], part) == getattr(recorded[number - 1], part), (number, part)


def test_it_reads_whole_before_the_new_daemon_has_run(upgraded, kept):
    assert [job["state"] for job in upgraded.jobs()] == [
        "finished", "delivered", "refused", "cancelled", "delivering", "fitted", "held", "held", "received"]
    assert_unchanged(upgraded, kept, range(1, 10))


def test_its_queue_carries_on_and_nothing_is_cut_twice(upgraded, kept):
    daemon = upgraded.start()
    assert daemon.wait_state(5, "held")["hold"] == "unknown"  # its drop folder is gone, with the evidence
    daemon.wait_state(9, "fitted")
    assert_unchanged(daemon, kept, (1, 2, 3, 4))
    scans, parts = scans_of(kept)
    for number, scan in scans.items():
        receipt = daemon.send(scan)
        assert (receipt.status, receipt.job) == (DUPLICATE, number)
    assert daemon.send(parts[0]).status == DUPLICATE
    assert [daemon.send(part).status for part in parts[1:]] == [ACCEPTED] * len(parts[1:])
    assert daemon.send(parts[-1]).job == 10
    assert daemon.submit(make_scan("new")) == 11
    assert daemon.act("resend", 1) == 12
    assert daemon.programs() == []

    for action, number in (("cancel", 5), ("release", 7), ("release", 8)):
        daemon.act(action, number)
    daemon.wait_delivered(12)
    assert [int(path.name[:8]) for path in daemon.programs()] == list(range(6, 13))
    stored = [job.program for job in jobs_in(kept / "jobs.recording")[5:8]]
    assert [path.read_bytes() for path in daemon.programs()[:3]] == stored
    if kept.name != "version-1":  # job 10 has the rows of job 7, of which the old release stored the first
        assert extent(daemon.programs()[4]) == pytest.approx(extent(daemon.programs()[1]), abs=0.1)
        assert daemon.send(raster_scan("in-parts", heights())).status == DUPLICATE
