"""Unordered points of a flat part, through `fit`."""
import json

import numpy as np
import pytest

from harness import wait_until
from raster_files import assert_is_the_part, assert_refused, cloud, fit, generator, is_part, outlines, pcd, ply

WRITERS = {
    "ply": ply,
    "ply-big-endian": lambda points: ply(points, "binary_big_endian", "double"),
    "ply-text": lambda points: ply(points, "ascii"),
    "pcd": pcd,
    "pcd-text": lambda points: pcd(points, "ascii"),
    "pcd-compressed": lambda points: pcd(points, "binary_compressed"),
}


def xyz(points):
    return "".join(" ".join(f"{value:.4f}" for value in point) + "\n" for point in points)


def turn(axis, degrees):
    cross, angle = np.cross(np.eye(3), np.array(axis) / np.linalg.norm(axis)), np.radians(degrees)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def laid_back(done, rotation):
    """The turn and shift, without a mirror, that undo a pose."""
    along = rotation.T @ [1, 0, 0]
    direction = complex(*along[:2]) / abs(complex(*along[:2]))
    z = outlines(done)[0] * direction
    shift = complex(25.25, 16.25) - complex(z.real.min() + z.real.max(), z.imag.min() + z.imag.max()) / 2
    return lambda z: z * direction + shift


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_part_in_its_place(tmp_path, name):
    points = np.r_[cloud(generator()), [[np.nan] * 3, [0, 0, 0], [1, 1, -9999]]]
    done = fit(tmp_path, WRITERS[name](points))
    assert_is_the_part(done)
    assert "not measured: 3" in done.stderr


@pytest.mark.parametrize("columns", [2, 3])
@pytest.mark.parametrize("in_rows", [False, True])
def test_unordered_text_is_never_cut_as_an_outline(tmp_path, columns, in_rows):
    points = cloud(generator())[:, :columns]
    assert_is_the_part(fit(tmp_path, xyz(points[np.lexsort(points.T[:2])] if in_rows else points)))


def test_whole_numbers_and_units(tmp_path):
    points = (cloud(generator()) - [30, 30, 0]) * 1000
    assert_is_the_part(fit(tmp_path, ply(points.round(), kind="short"), "--input-units", "um"),
                       place=lambda z: z + complex(30, 30))


@pytest.mark.parametrize("degrees", [25, 100, 170])
@pytest.mark.parametrize("layout, within", [({}, 0.35), ({"random": True}, 0.8), ({"step": (0.1, 0.5)}, 0.6)], ids=str)
def test_a_part_on_a_table_is_laid_flat_from_any_pose_and_not_mirrored(tmp_path, degrees, layout, within):
    rng = generator()
    points, rotation = cloud(rng, table=True, **layout), turn([1, 2, 0.7], degrees)
    strays = rng.uniform([-10, -10, 20], [60, 45, 60], (100, 3))
    done = fit(tmp_path, ply(np.r_[points, strays] @ rotation.T + [300, -200, 700]), "--min-feature", 2)
    assert_is_the_part(done, within, laid_back(done, rotation))
    assert "3 mm above a table" in done.stderr


def test_a_small_part_on_a_large_table(tmp_path):
    points = cloud(generator(), table=True)
    more = points + [52, 0, 0]
    more[:, 2] -= more[:, 2].round()
    assert_is_the_part(fit(tmp_path, ply(np.r_[points, more, more + [0, 34, 0]])))


def test_a_steep_face_without_a_table_is_a_doubt_until_the_viewpoint_is_given(tmp_path):
    rotation = turn([1, 0.2, 0], 105)
    content = ply(cloud(generator()) @ rotation.T)
    assert "may be mirrored" in fit(tmp_path, content).stderr
    done = fit(tmp_path, content, "--viewpoint", ",".join(map(str, rotation @ [0, 0, 500])))
    assert_is_the_part(done, 0.35, laid_back(done, rotation))


def test_both_faces_of_a_plate_are_one_part(tmp_path):
    points = cloud(generator())
    assert_is_the_part(fit(tmp_path, ply(np.r_[points, points - [0, 0, 3]])))


@pytest.mark.parametrize("bend", [lambda x: 0.3 * np.exp(-abs(x - 25) / 4), lambda x: np.maximum(x - 42, 0) / 4],
                         ids=["ridge", "lifted end"])
def test_a_face_that_is_a_little_bent_is_one_part(tmp_path, bend):
    points = cloud(generator())
    points[:, 2] += bend(points[:, 0])
    assert_is_the_part(fit(tmp_path, ply(points)))


def test_a_part_that_is_not_flat_is_a_doubt(tmp_path):
    points = cloud(generator())
    points[:, 2] += (points[:, 0] - 25) ** 2 / 60
    assert "not flat" in fit(tmp_path, ply(points)).stderr


def test_a_hole_through_which_the_table_is_not_seen_is_a_doubt(tmp_path):
    points = cloud(generator(), table=True)
    done = fit(tmp_path, ply(points[np.hypot(points[:, 0] - 14, points[:, 1] - 11) + 9 * points[:, 2] > 7]))
    assert_is_the_part(done, 0.35, doubts=1)
    assert "could be a dropout" in done.stderr


@pytest.mark.parametrize("count, noise", [(600, 0), (600, 0.02), (20000, 0.05)])
@pytest.mark.parametrize("write", [ply, xyz])
def test_a_shuffled_outline_is_refused(tmp_path, count, noise, write):
    rng = generator()
    angles, radii = rng.uniform(0, 2 * np.pi, count), rng.normal(20, noise, count)
    points = np.c_[radii * np.cos(angles), radii * np.sin(angles), np.ones(count)]
    assert_refused(fit(tmp_path, write(points)), "not in order")


@pytest.mark.parametrize("name", WRITERS)
def test_a_truncated_cloud_is_refused(tmp_path, name):
    content = WRITERS[name](cloud(generator()))
    for size in (60, len(content) // 2, len(content) - 20):
        assert_refused(fit(tmp_path, content[:size]), "truncated")


def test_a_damaged_or_oversized_cloud_is_refused(tmp_path):
    points = cloud(generator())[:50]
    for write in (ply, pcd):
        assert_refused(fit(tmp_path, write(points, count=100_000_001)), "limit is 100 million")
    assert_refused(fit(tmp_path, ply(points).replace(b"float z", b"float w")), "one z")
    assert_refused(fit(tmp_path, ply(points, "ascii").replace(b"\n7 ", b"\n7 7 ", 1)), "point 1")
    assert_refused(fit(tmp_path, pcd(points).replace(b"SIZE 4", b"SIZE 3")), "field 1")
    assert_refused(fit(tmp_path, ply(points * [1, 0, 0])), "no plane")


def with_far_table(points, side):
    """More of the table, out to a square of that side, as densely as the points lie."""
    x, y = (axis.ravel() for axis in np.mgrid[0.375:side:0.5, 0.375:side:0.5])
    far = (x > 52.25) | (y > 34.25)
    return np.r_[points, np.c_[x, y, generator().normal(0, 0.01, x.size)][far]]


def test_a_very_small_part_is_found_among_more_strays_and_is_a_doubt_until_the_table_is_stated(tmp_path):
    rng = generator()
    strays = rng.uniform([0, 0, -20], [750, 750, 40], (10000, 3))
    content = ply(np.r_[with_far_table(cloud(rng, table=True, step=(0.5, 0.5)), 750), strays])
    done = fit(tmp_path, content, "--min-feature", 2)
    assert_is_the_part(done, 0.5, doubts=1)
    assert "very small against its table" in done.stderr
    assert_is_the_part(fit(tmp_path, content, "--min-feature", 2, "--table", "seen"), 0.5)


@pytest.mark.parametrize("shape", ["flat", "uneven"])
def test_something_small_on_a_lone_face_is_a_doubt_until_there_is_said_to_be_no_table(tmp_path, shape):
    points = with_far_table(np.empty((0, 3)), 150)
    off = np.hypot(points[:, 0] - 100, points[:, 1] - 80)
    points[:, 2] += np.where(off < 2.5, 4, 0) if shape == "flat" else np.where(off < 8, 9 - off / 2, 0)
    done = fit(tmp_path, ply(points))
    (doubt,) = json.loads(done.stdout)["doubts"]
    assert "could be its table" in doubt["message"] and doubt["at"] == pytest.approx([100, 80], abs=0.5)
    assert json.loads(fit(tmp_path, ply(points), "--table", "none").stdout)["doubts"] == []


def test_what_is_said_of_the_table_holds(tmp_path):
    points = cloud(generator())
    assert_refused(fit(tmp_path, ply(points), "--table", "seen"), "no part was found")
    points[:, 2] += 2 * (np.hypot(points[:, 0] - 32, points[:, 1] - 18) < 5)  # a boss
    assert_is_the_part(fit(tmp_path, ply(points), "--table", "none"))


def test_a_lone_face_in_the_view_of_a_camera_at_the_origin_is_a_doubt_until_the_viewpoint_is_given(tmp_path):
    rotation = turn([1, 0.1, 0], 170)
    content = ply((cloud(generator()) - [25, 16, 0]) @ rotation.T + [10, -20, 300])
    assert "may be mirrored" in fit(tmp_path, content).stderr
    done = fit(tmp_path, content, "--viewpoint", "0,0,0")
    assert_is_the_part(done, 0.35, laid_back(done, rotation))
    for shift in ([0, 0, -300], [900, 500, 300]):  # seen from +z by that camera too; and out of its view
        assert_is_the_part(fit(tmp_path, ply(cloud(generator()) + shift)), place=lambda z: z - complex(*shift[:2]))


def test_a_point_beyond_reach_is_refused(tmp_path):
    assert_refused(fit(tmp_path, ply(np.r_[[[1, 1, 1], [2e6, 0, 3]], cloud(generator())])), "point 2 lies farther")


def dense_points(step):
    """Of the part's face, in micrometres."""
    x, y = np.ogrid[5250 + step // 2:45250:step, 4250 + step // 2:28250:step]
    columns, rows = np.nonzero(is_part(x / 1000, y / 1000))
    return x[columns, 0], y[0, rows]


@pytest.mark.slow
def test_text_with_more_rows_than_a_point_file_may_have_is_a_cloud(tmp_path):
    x, y = dense_points(9)
    lines = np.tile(np.frombuffer(b"00000;00000;3\n", "u1"), (len(x), 1))
    digits = np.frombuffer(b"".join(b"%05d" % number for number in range(50000)), "u1").reshape(-1, 5)
    lines[:, :5], lines[:, 6:11] = digits[x], digits[y]
    done = fit(tmp_path, b"//X;Y;Z\n" + lines.tobytes()[:-1], "--input-units", "um", "--check-end")
    assert_is_the_part(done, 0.05, doubts=1)
    assert f"a cloud of {len(x)} points" in done.stderr and "as if they were" in done.stderr
    assert "cut short" in done.stderr
    assert_refused(fit(tmp_path, b"%d\n" % (len(x) + 1) + lines.tobytes()), "truncated")
    (tmp_path / "scan").unlink()


@pytest.mark.slow
def test_a_cloud_larger_than_any_message_survives_a_kill_in_a_watched_folder(make_daemon, tmp_path):
    """Its points are followed by zeros, which stand for a mesh's faces."""
    (folder := tmp_path / "scans").mkdir()
    with (folder / "plate.ply").open("wb") as file:
        file.write(ply(cloud(generator())))
        file.truncate(300 << 20)
    daemon = make_daemon(fit={"tolerance": 0.4}, scanner={"directory": str(folder), "settle_time": 0.1})
    daemon.start(env={"SCANCUT_CRASH_AT": "part-stored"}, wait=False).wait_exit()
    wait_until(daemon.start().jobs, "the file to be stored")
    job = daemon.wait_delivered(1)
    assert job["history"][0]["reason"] == f"a file of {300 << 20} bytes" and job["contours"] == 2
    assert len(daemon.jobs()) == 1
