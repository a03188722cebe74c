"""Point files that are cut short, and read with --check-end."""
import json

import pytest

from harness import circle, rectangle
from paths import fit


def rows(points):
    return "".join(f"{x:.3f},{y:.3f}\n" for x, y in points)


OUTLINE = rows(rectangle())
HALF = rows(rectangle()[:len(rectangle()) // 2])
HOLE = circle(5, (35, 40), 40)
CLOUD = "".join(f"{x / 2} {y / 2} 3.25\n" for y in range(40) for x in range(60))
LENSES = "".join(f"TRCFMT=1;60;E;{side};F\nR={';'.join(['2456'] * 60)}\n" for side in "RL")


def signs(tmp_path, text, *flags):
    (tmp_path / "part.csv").write_text(text)
    done = fit(tmp_path / "part.csv", *flags, tolerance=0.4)
    assert done.returncode == 0, done.stderr
    return [doubt["message"] for doubt in json.loads(done.stdout)["doubts"] if "cut short" in doubt["message"]]


@pytest.mark.parametrize("text, flags, sign", [
    (HALF[:-3], [], "has no end"),
    (HALF[:-1], ["--open"], "has no end"),
    ("20,10\n80,10\n80,50\n20,5", [], "has no end"),
    (CLOUD[:-2], [], "has no end"),
    ("".join(CLOUD.splitlines(True)[:64])[:-2], [], "has no end"),
    (rows(circle(5, (50, 50.3), 600))[:-5], [], "has no end"),
    (f"{len(rectangle())}\n{HALF}", [], "fewer points"),
    (f"3000\n{CLOUD}", [], "fewer points"),
    (HALF, ["--closed"], "far from its start"),
    (f"{OUTLINE}\n{rows(HOLE[:len(HOLE) // 2])}", [], "far from its start"),
], ids=lambda value: str(value)[-18:])
def test_a_file_that_shows_that_it_was_cut_short_is_a_doubt(tmp_path, text, flags, sign):
    (message,) = signs(tmp_path, text, "--check-end", *flags)
    assert sign in message and not signs(tmp_path, text, *flags)


@pytest.mark.parametrize("text, flags", [
    (OUTLINE[:-1], []), (HALF, []), (f"99999\n{OUTLINE}", ["--closed"]), (f"{OUTLINE}\n{rows(HOLE)}", []),
    ("20,10\n80,10\n80,50\n20,50\n", ["--closed"]), ("20,10\n80,10\n80,50\n20,10", []), (f"2400\n{CLOUD}", []),
    (f"{OUTLINE}\n{rows(HOLE[:len(HOLE) // 2])}", ["--open"]), (LENSES, []),
], ids=lambda value: str(value)[-18:])
def test_a_whole_file_is_none(tmp_path, text, flags):
    assert not signs(tmp_path, text, "--check-end", *flags)
