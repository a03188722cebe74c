#!/usr/bin/python3
"""Makes a job store with a job in each state, for tests/e2e/test_old_store.py. Run it once for each release that has
a new version of the store:

    SCANCUT=/that/release/scancut tests/stores/make_store.py tests/stores/version-N

Beside the store it leaves what that release showed of it. These files never change afterwards."""
import gzip
import json
import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from cutters import crash_at  # noqa: E402
from harness import Daemon, run  # noqa: E402
from plc import Plc  # noqa: E402
from stored_scans import SCANS, scans_of  # noqa: E402


def finish_first_job(daemon: Any) -> None:
    drop = daemon.settings["cutter"]
    with closing(Plc()) as plc:
        daemon.configure(cutter=plc.settings())
        daemon.start().wait_delivered(daemon.submit(SCANS[1]))
        plc.finish()
        daemon.wait_state(1, "finished")
        daemon.stop()
    daemon.configure(cutter=drop)


def fill(daemon: Any, target: Path) -> None:
    scans, parts = scans_of(target)
    finish_first_job(daemon)
    daemon.start().wait_delivered(daemon.submit(SCANS[2]))
    daemon.wait_state(daemon.submit(SCANS[3]), "refused")
    daemon.reload(jobs={"require_approval": True})
    for number in (4, 5, 6, 7):
        daemon.wait_state(daemon.submit(scans[number]), "held")
    daemon.wait_state(daemon.act("resend", 2), "held")
    daemon.act("cancel", 4)
    daemon.act("release", 6)
    daemon.submit(parts[0])
    daemon.stop()
    crash_at(daemon, "intake-stored", SCANS[9])
    daemon.act("release", 5)
    # The fitter is stopped short, so that job 9 stays as it was received.
    daemon.start(env={"SCANCUT_STALL_AT": "fit-started", "SCANCUT_CRASH_AT": "delivery-intended"}, wait=False)
    daemon.wait_exit()
    daemon.command("release", 1)  # refused, but it opens the store to write, which folds the log into the file


def main() -> None:
    target = Path(sys.argv[1])
    target.mkdir()
    with tempfile.TemporaryDirectory(prefix="cell") as folder, closing(Daemon(folder, jobs={"max_age": 0})) as daemon:
        fill(daemon, target)
        assert not (daemon.state_dir / "jobs.db-wal").exists()
        (target / "jobs.db.gz").write_bytes(gzip.compress((daemon.state_dir / "jobs.db").read_bytes(), mtime=0))
        shown = [json.dumps(daemon.job(job["job"]), ensure_ascii=False) for job in daemon.jobs()]
        (target / "jobs.json").write_text("[\n" + ",\n".join(shown) + "\n]\n", encoding="utf-8")
        run("export", "--config", daemon.config, "-o", Path(folder, "export")).check_returncode()
        shutil.copyfile(Path(folder, "export"), target / "jobs.recording")


if __name__ == "__main__":
    main()
