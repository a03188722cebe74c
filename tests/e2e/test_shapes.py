"""Nothing is invented and nothing measured is lost: the files in tests/cases/shapes, and others of the same kinds."""
import json
from pathlib import Path

import numpy as np
import pytest

from paths import apart, fit, polyline, ring

CASES = Path(__file__).parents[1] / "cases/shapes"


class Result:
    def __init__(self, done):
        assert done.returncode == 0, done.stderr
        whole = json.loads(done.stdout)
        self.contours, self.doubts, self.omissions = whole["contours"], whole["doubts"], whole["omissions"]
        self.first, self.told = self.contours[0], done.stderr
        self.path = polyline(self.first)
        self.corners = np.array([complex(*corner) for corner in self.first["corners"]])
        kinds = [segment["type"] for segment in self.first["segments"]]
        self.lines_and_arcs = kinds.count("line"), kinds.count("arc")
        self.size = np.ptp(self.path.real), np.ptp(self.path.imag)
        self.doubt_kinds = [doubt["kind"] for doubt in self.doubts]


def case(name, *flags, tolerance=0.1):
    return Result(fit(CASES / name, *flags, tolerance=tolerance))


@pytest.fixture
def fitted(tmp_path):
    def run(points, *flags, tolerance=0.1):
        np.savetxt(tmp_path / "scan.csv", np.c_[points.real, points.imag], "%.5f", ",", header="x,y", comments="")
        return Result(fit(tmp_path / "scan.csv", *flags, tolerance=tolerance))
    return run


def stepped(vertices, step, start=0.0):
    """Even steps along a polyline."""
    along = np.r_[0, np.cumsum(abs(np.diff(vertices)))]
    return np.interp(np.arange(start, along[-1] - step / 4, step), along, np.asarray(vertices, complex))


def noisy(points, noise=0.015, seed=1):
    return points + np.random.default_rng(seed).normal(0, noise, (len(points), 2)).clip(-3 * noise, 3 * noise) @ [1, 1j]


def arc(centre, radius, first, last, count):
    return centre + radius * np.exp(1j * np.radians(np.linspace(first, last, count)))


def rounded_box(width, height, radius, count):
    centres = [width - radius + 1j * radius, width - radius + 1j * (height - radius), radius + 1j * (height - radius),
               radius + 1j * radius]
    return np.concatenate([arc(centre, radius, 90 * k - 90, 90 * k, count) for k, centre in enumerate(centres)])


def foil(chord, thickness, stations, tail):
    """The four-digit NACA section without camber; `tail` is the half height of its trailing edge."""
    x = stations
    y = 5 * thickness * (0.2969 * x ** 0.5 - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4)
    upper = chord * (x + 1j * y) + 1j * tail * x
    return np.r_[upper[::-1], upper[1:].conj()]


def cosine(count):
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def test_the_worktop_keeps_its_diagonal():
    result = case("worktop.csv", tolerance=0.5)
    assert result.lines_and_arcs == (7, 0) and {720 + 620j, 620 + 720j} <= set(result.corners) and not result.doubts


@pytest.mark.parametrize("step", [20, 50, 100, 200])
@pytest.mark.parametrize("diagonal", [8, 25, 100])
@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_side_that_is_measured_by_its_ends_is_kept(fitted, step, diagonal, noise):
    true = np.array([0, 2000, 2000 + 1000j, 600 + diagonal + 1000j, 600 + (1000 + diagonal) * 1j, 600 + 2200j, 2200j])
    counts = np.maximum(abs(np.diff(ring(true))) // step, 1).astype(int)
    counts[3] = 1
    points = np.concatenate([np.linspace(a, b, n, endpoint=False) for a, b, n in zip(true, np.roll(true, -1), counts)])
    result = fitted(noisy(points, noise), "--closed", tolerance=0.5)
    # A probe that steps evenly round a square corner would give the same points.
    is_doubted = step == 2 * diagonal and result.doubt_kinds == ["bridge"]
    assert is_doubted or apart(result.path, ring(true)) <= 0.7


def test_the_blunt_foil_ends_in_its_flat():
    result = case("blunt_foil.dat", "--input-units", 250, tolerance=0.05)
    assert result.size[0] == pytest.approx(250, abs=0.05)
    assert sorted(result.corners, key=np.imag) == pytest.approx([250 - 0.3j, 250 + 0.3j])


@pytest.mark.parametrize("stations", [cosine(30), cosine(60), cosine(200), np.linspace(0, 1, 120) ** 1.2])
@pytest.mark.parametrize("tail", [0, 0.15, 0.3, 1])
@pytest.mark.parametrize("noise", [0, 0.004])
def test_no_foil_grows(fitted, stations, tail, noise):
    points = foil(250, 0.12, stations, tail)
    assert fitted(noisy(points, noise), "--closed").path.real.max() == pytest.approx(250, abs=0.15)


def test_the_foil_has_no_corner_at_its_nose():
    assert case("foil_nose.csv").corners.tolist() == [250]


@pytest.mark.parametrize("thickness", [0.09, 0.15, 0.21])
@pytest.mark.parametrize("count", [15, 21, 31])
def test_no_coarse_nose_has_a_corner(fitted, thickness, count):
    assert fitted(foil(300, thickness, cosine(count), 0), "--closed").corners == pytest.approx([300])


def test_a_pointed_arch_of_few_points_keeps_its_point(fitted):
    side = arc(0, 100, 0, 60, 6)
    assert fitted(np.r_[side, 100 - side[-2::-1].conj()], "--open").corners == pytest.approx([side[-1]], abs=1e-4)


def test_the_sink_is_four_lines_and_four_arcs():
    result = case("sink.csv")
    assert result.lines_and_arcs == (4, 4) and result.size == pytest.approx((600, 400), abs=0.01) and not result.doubts


@pytest.mark.parametrize("radius, count", [(10, 7), (25, 5), (40, 7), (60, 10), (150, 10), (80, 6)])
def test_rounded_boxes_of_few_points_keep_their_size(fitted, radius, count):
    result = fitted(rounded_box(700, 450, radius, count), "--closed")
    assert result.lines_and_arcs == (4, 4) and result.size == pytest.approx((700, 450), abs=0.2)


def turned(points, seed):
    """Turned at random, and started at a random point."""
    rng = np.random.default_rng(seed)
    turn = np.exp(1j * rng.uniform(0, 7))
    return np.roll(points, rng.integers(len(points))) * turn, turn


@pytest.mark.parametrize("length", [20, 60, 200])
@pytest.mark.parametrize("seed", range(3))
def test_the_sides_of_a_slot_that_are_given_by_their_ends_are_no_gaps(fitted, length, seed):
    points, _ = turned(np.r_[arc(length, 15, -90, 90, 9), arc(0, 15, 90, 270, 9)], seed)
    result = fitted(noisy(points, 0.05, seed), "--closed", tolerance=0.5)
    assert not result.doubts and not len(result.corners) and result.lines_and_arcs == (2, 2)


@pytest.mark.parametrize("count", [10, 19, 55])
@pytest.mark.parametrize("seed", range(3))
def test_a_drawn_pocket_keeps_the_corners_of_its_reliefs(fitted, count, seed):
    reliefs = [arc(centre, 1, 90 * k - 180, 90 * k + 90, count) for k, centre in enumerate([48, 48 + 10j, 10j, 0])]
    points, turn = turned(np.concatenate(reliefs), seed)
    result = fitted(points, "--closed")
    ends = np.concatenate([relief[[0, -1]] for relief in reliefs]) * turn
    assert not result.doubts and np.sort(result.corners) == pytest.approx(np.sort(ends), abs=1e-4)


@pytest.mark.parametrize("count", [7, 9, 13])
@pytest.mark.parametrize("noise", [0, 0.01, 0.02])
@pytest.mark.parametrize("seed", range(3))
def test_long_sides_beside_many_small_arcs_neither_hide_corners_nor_make_any(fitted, count, noise, seed):
    teeth = np.concatenate([arc(5 * k, 2.5, 180, 360 * (k % 2), count)[:-1] for k in range(21)])
    points, turn = turned(np.r_[teeth, 102.5, 102.5 - 20j, -2.5 - 20j], seed)
    result = fitted(noisy(points, noise, seed), "--closed")
    assert not result.doubts
    assert np.sort(result.corners) == pytest.approx(np.sort(np.array([102.5 - 20j, -2.5 - 20j]) * turn), abs=0.1)


def test_a_thin_tip_that_was_measured_stays_where_it_is(fitted):
    x = cosine(49)
    half = 0.3 * x ** 0.5 * (1 - x) ** 2 + 0.02 * x * (1 - x) ** 0.7
    camber = 0.12 * x * (1 - x) ** 0.9
    points = 200 * np.r_[(x + 1j * (camber + half))[::-1], (x + 1j * (camber - half))[1:]]
    for seed in range(8):
        assert fitted(noisy(points[:-1], 0.009, seed), "--closed").path.real.max() == pytest.approx(200, abs=0.1)


def test_a_lone_jog_in_a_polygon_is_no_second_touch(fitted):
    points = arc(0, 80, 0, 360, 61)[:-1]
    result = fitted(np.insert(points, 20, points[20] * (1 + 0.08 / 80)), "--closed")
    assert not result.first["retraced"]


def test_four_corners_are_closed():
    assert [contour["closed"] for contour in case("four_corners.csv").contours] == [True, True]


def test_a_double_touch_is_one_circle():
    result = case("double_touch.csv")
    assert result.first["closed"] and result.lines_and_arcs == (0, 1)


def test_the_stylus_rests_in_corners():
    result = case("stylus.csv", tolerance=0.5)
    assert result.lines_and_arcs == (4, 0) and result.size == pytest.approx((600, 400), abs=0.2)


def test_a_long_pause_is_no_noise():
    result = case("long_pause.csv")
    assert result.lines_and_arcs == (4, 0) and result.size == pytest.approx((200, 100), abs=0.05)


@pytest.mark.parametrize("step", [0.5, 2, 10])
@pytest.mark.parametrize("readings, every", [(2, 1), (3, 1), (2, 7), (10, 25), (300, 40)])
def test_rests_and_second_touches_change_nothing(fitted, step, readings, every):
    true = ring(np.r_[0, 200, arc(160 + 60j, 40, 0, 90, 500), 100j])
    points = noisy(stepped(true, step), 0.01)
    repeats = np.where(np.arange(len(points)) % every == 0, readings, 1)
    result = fitted(noisy(np.repeat(points, repeats), 0.008, seed=2))
    assert result.first["closed"] and result.lines_and_arcs == (4, 1) and len(result.corners) == 3
    assert apart(result.path, true) <= 0.1


@pytest.mark.parametrize("flags", [(), ("--max-spike-share", 0)])
def test_the_notch_is_kept(flags):
    result = case("notch.csv", *flags, tolerance=0.3)
    assert 55 + 6j in result.corners and not result.first["dropped"]


@pytest.mark.parametrize("turn", [40, 55])
@pytest.mark.parametrize("stair", [2, 3, 4, 5])
def test_one_stair_in_a_row_of_pixels_does_not_move_the_corner(fitted, turn, stair):
    corner = (0.125 - 0.003 * stair) * 1j
    points = stepped(corner + 60 * np.array([-np.exp(-1j * np.radians(turn)), 0, 1 + 0.003j]), 0.15)
    assert fitted(np.round(4 * points) / 4, "--open", tolerance=0.25).corners == pytest.approx([corner], abs=0.15)


def test_a_deep_chamfer_is_often_found_under_heavy_noise(fitted):
    chamfer = 30 + np.array([0, 1.8 * np.exp(1j * np.pi / 4)])
    points = stepped(np.r_[0, chamfer, chamfer[1] + 30j], 0.2)
    results = [fitted(noisy(points, 0.1, seed), "--open", "--min-feature", 1, tolerance=0.25) for seed in range(20)]
    assert sum(len(result.corners) == 2 for result in results) >= 8


@pytest.mark.parametrize("radius", [1, 1.5, 2.2])
@pytest.mark.parametrize("height", [-0.45, -0.25, 0.25, 0.55])
def test_a_burr_on_a_small_hole_is_left_out(fitted, radius, height):
    along = np.arange(0, 2 * np.pi * radius - 0.05, 0.15)
    burr = height * np.cos(np.pi * ((along - 4) / 0.9).clip(-0.5, 0.5))
    result = fitted(noisy((radius + burr) * np.exp(1j * along / radius), 0.01), "--closed", "--min-feature", 1)
    assert result.lines_and_arcs == (0, 1) and abs(abs(result.path) - radius).max() <= 0.03
    assert [omission["kind"] for omission in result.omissions].count("burr") == 1


@pytest.mark.parametrize("true", [*(arc(0, radius, 0, 360, sides + 1) for sides in (4, 6) for radius in (2, 4)),
                                  ring(arc(0, 3, 30, 330, 200)), ring(np.r_[arc(0, 2, 45, 315, 200), 2 * 2 ** 0.5])])
def test_the_corners_and_flats_of_a_small_hole_are_no_burrs(fitted, true):
    result = fitted(noisy(stepped(true, 0.15, 0.07), 0.01), "--closed", "--min-feature", 1)
    assert apart(result.path, true) <= 0.1 and not result.omissions


def test_a_tangent_fillet_has_no_corner():
    assert not len(case("fillet.csv", "--open").corners)


def test_the_cusp_is_a_corner():
    assert case("cusp.csv", "--open").corners == pytest.approx([286.40 - 179.96j], abs=0.1)


@pytest.mark.parametrize("radius, lost", [(4, 50), (20, 30), (200, 8)])
@pytest.mark.parametrize("noise", [0, 0.015])
@pytest.mark.parametrize("at_seam", [False, True])
def test_a_gap_is_bridged_by_its_own_arc(fitted, radius, lost, noise, at_seam):
    count = int(2 * np.pi * radius / 0.25)
    points = noisy(arc(300 + 300j, radius, 0, 360, count + 1)[:-1], noise)[:count - count * lost // 360]
    result = fitted(points if at_seam else np.roll(points, count // 3), "--closed")
    assert result.lines_and_arcs == (0, 1) and abs(abs(result.path - (300 + 300j)) - radius).max() <= 0.03
    assert not result.doubts and [omission["kind"] for omission in result.omissions] == ["gap"]


def test_a_gap_in_the_round_end_of_a_slot_is_bridged(fitted):
    true = ring(np.r_[arc(20, 3.5, -90, 90, 200), arc(0, 3.5, 90, 270, 200)])
    points = stepped(true, 0.25)
    result = fitted(noisy(points[abs(points - 23.5) > 1.8]), "--closed")
    assert result.lines_and_arcs == (2, 2) and apart(result.path, true) <= 0.05 and not result.doubts


def test_a_lost_line_between_two_arcs_is_bridged_by_their_tangent(fitted):
    true = ring(np.r_[arc(6, 10, -90, 90, 200), arc(0, 10, 90, 270, 200)])
    points = stepped(true, 0.25)
    result = fitted(noisy(points[abs(points - (3 + 10j)) > 3], 0.01), "--closed")
    assert apart(result.path, true) <= 0.05 and not result.doubts


@pytest.mark.parametrize("seed", range(12))
def test_a_small_hole_with_two_gaps_is_no_drawing(fitted, seed):
    points = noisy(arc(0, 3.2, 0, 360, 81)[:-1], 0.015, seed)
    result = fitted(np.r_[points[:14], points[26:54], points[66:]], "--closed")
    assert result.lines_and_arcs == (0, 1) and not result.doubts


def test_a_scanner_that_speeds_up_is_no_drawing(fitted):
    along = np.r_[np.arange(0, 100, 0.5), np.arange(100, 314, 1.5)]
    points = noisy(50 * np.exp(1j * along[abs(along - 50) > 15] / 50), 0.0005)
    assert fitted(points, "--closed").doubt_kinds == ["bridge"]


def test_a_gap_before_the_last_two_points_is_a_doubt(fitted):
    along = np.r_[np.arange(0, 120, 0.25), 150, 150.25]
    assert fitted(noisy(50 * np.exp(1j * along / 50), 0.005), "--open").doubt_kinds == ["gap"]


def test_an_arc_that_is_lost_up_to_its_corner_is_a_doubt(fitted):
    points = stepped(np.r_[arc(0, 20, 0, 120, 500), -10 - 20j], 0.25)
    seen = (abs(points - 20 * np.exp(2j * np.pi / 3)) > 8) | (points.real < -9.99)
    assert fitted(noisy(points[seen]), "--open").doubts


def test_a_long_bridge_is_a_doubt_up_to_the_limit(fitted):
    points = noisy(arc(0, 50, 0, 310, 1000))
    (doubt,) = fitted(points, "--closed").doubts
    assert doubt["kind"] == "bridge" and doubt["size"] == pytest.approx(50 * (1 - np.cos(np.radians(25))), abs=0.1)
    assert not fitted(points, "--closed", "--max-bridge", 5).doubts


def test_the_flat_of_a_drawn_hole_is_no_gap(fitted):
    result = fitted(arc(0, 10, 32, 328, 121), "--closed")
    assert result.lines_and_arcs == (1, 1) and len(result.corners) == 2 and not result.doubts


def test_a_corner_whose_own_point_alone_is_lost_is_rebuilt(fitted):
    points = stepped(ring(np.array([0, 60, 60 + 40j, 40j])), 0.5)
    assert fitted(points[abs(points - 60) > 0.1], "--closed").lines_and_arcs == (4, 0)


def test_a_corner_far_from_the_scan_is_a_doubt(fitted):
    points = stepped(ring(np.array([0, 80, 80 + 50j, 50j])), 0.4, 0.1)
    result = fitted(noisy(points[abs(points - 80) > 5]), "--closed")
    (doubt,) = result.doubts
    assert doubt["kind"] == "bridge" and doubt["size"] == pytest.approx(3.6, abs=0.3)
    assert complex(*doubt["at"]) == pytest.approx(80, abs=0.1)


@pytest.mark.parametrize("noise", [0, 0.015])
@pytest.mark.parametrize("hidden", [[0, 40, 40 + 2j, 80 + 2j], [0, 40, 40 + 12j, 80 + 12j], [0, 45, 45 + 12j, 12j]])
def test_a_gap_whose_sides_disagree_is_a_doubt(fitted, noise, hidden):
    points = stepped(np.array(hidden), 0.4)
    assert fitted(noisy(points[abs(points.real - 40) > 8], noise), "--open").doubt_kinds == ["gap"]


def blurred(vertices, blur):
    fine = stepped(ring(np.array(vertices)), 0.02)
    kernel = np.exp(-0.5 * (np.arange(-150, 151) * 0.02 / (blur / 3)) ** 2)
    return noisy(np.convolve(np.r_[fine[-150:], fine, fine[:150]], kernel / kernel.sum(), "valid")[::10], 0.01)


@pytest.mark.parametrize("vertices, doubted", [([0, 60, 60 + 40j, 40j], False),
                                               ([0, 80, 60 + 30j, 20 + 45j, 30j], True)])
def test_corners_that_are_rounded_alike_name_their_blur(fitted, vertices, doubted):
    points = blurred(vertices, 1.8)
    result = fitted(points, "--closed")
    assert result.doubt_kinds == ["blur"] * doubted
    blur = float(result.told.split("corner blur of ")[1].split()[0])
    assert blur == pytest.approx(1.8, rel=0.3)
    restored = fitted(points, "--closed", "--corner-blur", blur)
    assert apart(restored.path, ring(np.array(vertices))) <= 0.05 and "rounded alike" not in restored.told
