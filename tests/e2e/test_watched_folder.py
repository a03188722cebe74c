"""Each file in a watched folder becomes one job."""
import os
import random
import shutil
import time

import pytest

from cutters import serve_web
from harness import circle, make_scan, rectangle, wait_until, write_points
from inputs import PITCH, extent, get, picture, wait_scanner_link
from test_cut_short import HALF, HOLE, OUTLINE, rows

SETTLE = 0.02


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "scans").mkdir()
    return tmp_path / "scans"


@pytest.fixture
def cell(make_daemon, folder):
    return make_daemon(scanner={"directory": str(folder), "settle_time": SETTLE}, jobs={"fit_attempts": 1000})


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


def wait_files(folder, *names):
    def shown():
        try:
            return files(folder) == sorted(names)
        except FileNotFoundError:  # a claim went while it was listed
            return False
    wait_until(shown, f"{names} in {folder}")


def save(folder, name, radius=20):
    """Whole at once, so that a test which is held up leaves no half-written file."""
    return write_points(folder / ".draft", circle(radius)).rename(folder / name)


def test_files_become_jobs_in_the_order_in_which_they_were_saved(cell, folder):
    for age, name in enumerate(["a.csv", "Öl wanne.csv", "c" * 255]):
        os.utime(save(folder, name, 20 + age), (1e9 - age, 1e9 - age))
    ignored = [save(folder, name).name for name in (".hidden", "b.csv.TMP", "b.part", "~$b.csv", "Thumbs.db")]
    os.mkfifo(folder / "pipe")
    cell.start()
    wait_until(lambda: len(cell.programs()) == 3, "three programs")
    wait_until(lambda: not os.listdir(folder / "taken"), "the files to be moved")
    assert [(job["scanner"], job["id"][:3]) for job in cell.jobs()] == [("folder", id) for id in ("ccc", "Öl ", "a.c")]
    assert len(os.listdir(folder / "done")) == 3 and all((folder / name).exists() for name in ignored)


def test_a_refused_file_gets_its_reason_beside_it(cell, folder):
    (folder / "empty.csv").touch()
    (folder / "plate.pgm").write_bytes(picture()[:500])
    with open(folder / "vast.csv", "wb") as vast:
        vast.truncate(2**30)
    cell.start()
    names = [f"refused/{name}" for name in ("empty.csv", "plate.pgm", "vast.csv")]
    wait_files(folder, *names, *(f"{name}.reason.txt" for name in names))
    empty, plate, vast = ((folder / f"{name}.reason.txt").read_text() for name in names)
    assert "the file is empty" in empty and cell.job(1)["reason"] in plate and "the limit is" in vast


def test_a_file_saved_anew_is_a_held_job_and_a_copy_is_none(cell, folder):
    os.utime(save(folder, "a.csv"), (1e9, 1e9))
    cell.start()
    wait_files(folder, "done/a.csv")
    shutil.copy2(folder / "done/a.csv", folder / ".draft")
    (folder / ".draft").rename(folder / "a.csv")
    wait_files(folder, "done/a.csv", "refused/a.csv", "refused/a.csv.reason.txt")
    assert "was job 1 already" in (folder / "refused/a.csv.reason.txt").read_text()
    save(folder, "a.csv")
    wait_until(lambda: len(os.listdir(folder / "done")) == 2, "a second file, beside the first")
    assert wait_until(lambda: cell.job(2)["hold"], "a hold") == "repeat"
    cell.act("release", 2)
    save(folder, "a.csv", radius=21)
    wait_job_delivered(cell, 3)
    assert len(cell.programs()) == 3


@pytest.mark.parametrize("opened_first", [False, True])
def test_a_file_that_is_still_open_waits(cell, folder, opened_first):
    text = "".join(f"{x},{y}\n" for x, y in rectangle())
    if not opened_first:
        cell.start()
    with open(folder / "slow.csv", "w") as slow:
        slow.write(text[:len(text) // 2])
        slow.flush()
        save(folder, "later.csv")
        if opened_first:
            cell.start()
        wait_files(folder, "slow.csv", "done/later.csv")
        slow.write(text[len(text) // 2:])
    wait_files(folder, "done/slow.csv", "done/later.csv")
    assert cell.wait_delivered(2)["points"] == len(rectangle())


def test_a_file_waits_until_it_has_settled(cell, folder):
    cell.configure(scanner={"settle_time": 3600})
    path = write_points(folder / "a.csv", rectangle()[:90])
    wait_scanner_link(serve_web(cell).start(), "directory", lambda link: "1 waiting" in link["detail"])
    write_points(path, rectangle())
    assert cell.reload(scanner={"settle_time": SETTLE})
    wait_files(folder, "done/a.csv")
    assert cell.wait_delivered(1)["points"] == len(rectangle())


def test_files_wait_for_room_in_the_queue(cell, folder):
    cell.configure(jobs={"max_queue": 1, "require_approval": True})
    serve_web(cell).start().submit(make_scan("first"))
    save(folder, "a.csv")
    wait_scanner_link(cell, "directory", lambda link: "the queue is full" in (link["warning"] or ""))
    cell.act("cancel", 1)
    wait_files(folder, "done/a.csv")
    wait_scanner_link(cell, "directory", lambda link: not link["warning"])


def test_a_file_that_has_waited_too_long_in_the_folder_is_held(cell, folder):
    cell.configure(jobs={"max_age": 1})
    save(folder, "a.csv")
    time.sleep(1.1)
    assert cell.start(env={"SCANCUT_CRASH_AT": "folder-claimed"}, wait=False).wait_exit() == -9
    cell.start()
    wait_files(folder, "done/a.csv")
    assert wait_until(lambda: cell.job(1)["hold"], "a hold") == "age" and not cell.programs()


def test_only_the_files_that_match_the_pattern_are_taken(cell, folder):
    cell.configure(scanner={"pattern": "*.csv"})
    save(folder, "a.txt")
    save(folder, "a.CSV")
    cell.start()
    wait_files(folder, "a.txt", "done/a.CSV")
    assert len(cell.jobs()) == 1 and cell.reload(scanner={"pattern": "*.txt"})
    wait_files(folder, "done/a.txt", "done/a.CSV")
    assert not cell.reload(scanner={"pattern": "today/*.csv"}) and "matches no file" in cell.log()


def test_a_folder_that_is_away_shows_and_is_taken_up_again(cell, folder):
    folder.rmdir()
    wait_scanner_link(serve_web(cell).start(), "directory", lambda link: link["link"] == "down")
    assert str(folder) in get(cell, "/healthz") and "cannot read the folder" in cell.log()
    cell.wait_delivered(cell.submit(make_scan("by wire")))
    folder.mkdir()
    save(folder, "a.csv")
    wait_files(folder, "done/a.csv")
    wait_scanner_link(cell, "directory", lambda link: link["link"] == "up")
    assert not cell.reload(scanner={"directory": str(folder / "done")})


def test_a_scanners_own_folder_is_read_with_its_settings(make_daemon, folder):
    (folder / "plate.pgm").write_bytes(picture())
    table = {"directory": str(folder), "source": {"raster": "dark", "pitch": PITCH}, "fit": {"tolerance": 0.4}}
    daemon = make_daemon(scanner={"settle_time": SETTLE}, scanners={"table": table}).start()
    wait_files(folder, "done/plate.pgm")
    assert daemon.wait_delivered(1)["scanner"] == "table"
    assert extent(daemon.programs()[0]) == pytest.approx((9.75, 4.75, 39.75, 24.75), abs=0.15)


def test_another_daemon_leaves_a_claimed_file_alone(cell, folder, make_daemon):
    save(folder, "a.csv")
    assert cell.start(env={"SCANCUT_CRASH_AT": "intake-stored"}, wait=False).wait_exit() == -9
    other = serve_web(make_daemon(scanner={"directory": str(folder), "settle_time": SETTLE})).start()
    wait_scanner_link(other, "directory", lambda link: "another daemon" in (link["warning"] or ""))
    assert other.jobs() == []


def test_a_kill_at_every_step(cell, folder):
    steps = ["folder-claimed", "intake-stored", "fit-started", "fit-stored", "folder-decided", "folder-moved"]
    for number, step in enumerate(steps, 1):
        save(folder, f"{number}.csv")
        assert cell.start(env={"SCANCUT_CRASH_AT": step}, wait=False).wait_exit() == -9
        cell.start()
        wait_files(folder, *(f"done/{done + 1}.csv" for done in range(number)))
        cell.wait_delivered(number)
        cell.stop()
        assert len(cell.jobs()) == len(cell.programs()) == number


def put(path, content):
    (path.parent / ".draft").write_bytes(content if isinstance(content, bytes) else content.encode())
    (path.parent / ".draft").rename(path)


def go_on(path, rest):
    """As a writer on another machine does: its open file has moved, and nothing on this machine shows it."""
    with open(path, "ab") as file:
        file.write(rest if isinstance(rest, bytes) else rest.encode())


def hold_of(daemon, number):
    wait_until(lambda: len(daemon.jobs()) >= number, f"job {number}")
    return wait_until(lambda: daemon.job(number)["hold"], f"a hold of job {number}")


def wait_job_delivered(daemon, number):
    wait_until(lambda: len(daemon.jobs()) >= number, f"job {number}")
    return daemon.wait_delivered(number)


@pytest.mark.parametrize("resume", ["in the moved file", "from the start"])
def test_only_the_whole_file_is_cut_after_a_pause_in_a_line(cell, folder, resume):
    put(folder / "a.csv", HALF[:-3])
    assert hold_of(cell.start(), 1) == "doubt"
    wait_files(folder, "done/a.csv")
    if resume == "in the moved file":
        go_on(folder / "done/a.csv", OUTLINE[len(HALF) - 3:])
    else:
        put(folder / "a.csv", OUTLINE)
    assert wait_job_delivered(cell, 2)["points"] == len(rectangle())
    assert cell.job(1)["state"] == "cancelled" and len(cell.programs()) == 1


@pytest.mark.parametrize("written", [0, 500])
def test_a_refused_file_that_grows_is_taken_again(cell, folder, written):
    cell.configure(scanner={"source": {"raster": "dark", "pitch": PITCH}})
    put(folder / "a.pgm", picture()[:written])
    cell.start()
    wait_files(folder, "refused/a.pgm", "refused/a.pgm.reason.txt")
    go_on(folder / "refused/a.pgm", picture()[written:])
    wait_files(folder, "done/a.pgm")
    wait_until(lambda: len(cell.programs()) == 1, "its program")


def test_a_copy_that_was_given_its_size_first_is_taken_again(cell, folder):
    put(folder / "a.csv", HALF.ljust(len(OUTLINE), "\0"))
    cell.start()
    wait_files(folder, "refused/a.csv", "refused/a.csv.reason.txt")
    with open(folder / "refused/a.csv", "r+") as file:
        file.write(OUTLINE)
    assert wait_job_delivered(cell, 2)["points"] == len(rectangle())


def test_what_grows_after_its_start_was_cut_is_held_each_time(cell, folder):
    put(folder / "a.csv", OUTLINE)
    wait_job_delivered(cell.start(), 1)
    wait_files(folder, "done/a.csv")
    go_on(folder / "done/a.csv", "\n" + rows(HOLE))
    assert hold_of(cell, 2) == "repeat"
    wait_files(folder, "done/a.csv")
    go_on(folder / "done/a.csv", "\n" + rows((x + 12, y) for x, y in HOLE))
    assert hold_of(cell, 3) == "repeat" and cell.job(2)["state"] == "cancelled" and len(cell.programs()) == 1


def test_a_file_that_grows_while_the_daemon_is_down_is_cut_once(cell, folder):
    put(folder / "a.csv", HALF[:-3])
    assert cell.start(env={"SCANCUT_CRASH_AT": "intake-stored"}, wait=False).wait_exit() == -9
    go_on(next(folder.glob("taken/*/a.csv")), OUTLINE[len(HALF) - 3:])
    assert wait_job_delivered(cell.start(), 2)["points"] == len(rectangle())
    assert cell.job(1)["state"] == "cancelled" and len(cell.programs()) == 1


def test_the_rest_alone_under_the_same_name_is_held(cell, folder):
    put(folder / "a.csv", HALF[:-1])
    assert hold_of(cell.start(), 1) == "doubt"
    put(folder / "a.csv", OUTLINE[len(HALF) - 1:])
    assert hold_of(cell, 2) == "repeat" and cell.programs() == []


def test_a_moved_file_that_is_edited_stays_where_it_is(cell, folder):
    put(folder / "a.csv", OUTLINE)
    cell.start()
    wait_files(folder, "done/a.csv")
    put(folder / "done/a.csv", rows(circle(20)))
    wait_until(lambda: "has not only grown" in cell.log(), "a warning")
    assert len(cell.jobs()) == 1 and (folder / "done/a.csv").exists()


def test_the_settings_can_turn_the_check_off(cell, folder):
    cell.configure(scanner={"source": {"check_end": False}})
    put(folder / "a.csv", HALF[:-1])
    wait_job_delivered(cell.start(), 1)


@pytest.mark.slow
def test_kills_at_random_moments(cell, folder):
    seed = int(os.environ.get("SCANCUT_SEED", 1))
    print("seed", seed)
    generator, names = random.Random(seed), []
    for _ in range(40):
        names += [save(folder, f"{len(names) + i}.csv").name for i in range(3)]
        cell.start()
        time.sleep(SETTLE + generator.uniform(0, 0.04))
        cell.kill()
    cell.start()
    wait_files(folder, *(f"done/{name}" for name in names))
    cell.wait_delivered(len(names))
    assert sorted(job["id"].split("-")[0] for job in cell.jobs()) == sorted(names)
    assert len(cell.programs()) == len(names)
