"""DXF drawings that ezdxf writes, against the shapes that ezdxf says they have."""
import json

import ezdxf
import numpy as np
import pytest

import controllers
from paths import apart, assert_outlines, contours_of, farthest, fit, polyline, ring, scancut
from plates import circle

SQUARE = [(0, 0), (60, 0), (60, 40), (0, 40)]
OUTLINE = ring([complex(*corner) for corner in SQUARE])
SLOT = [(0, 0, 0), (50, 0, 1), (50, 20, 0), (0, 20, 0.5)]
WAVE = [(0, 0), (20, 30), (45, -10), (70, 25), (90, 0)]
MIRRORED = {"extrusion": (0, 0, -1)}


class Drawing:
    def __init__(self, folder, version="R2000"):
        self.document = ezdxf.new(version, setup=["linetypes"], units=4)
        self.space = self.document.modelspace()
        self.file = folder / "part.dxf"

    def lines(self, points, **attributes):
        for start, end in zip(points, points[1:]):
            self.space.add_line(start, end, dxfattribs=attributes)

    def fit(self, *flags, form="asc", **options):
        self.document.saveas(self.file, fmt=form)
        return fit(self.file, *flags, **options)


@pytest.fixture
def drawing(tmp_path):
    return Drawing(tmp_path)


def shapes_of(entities):
    for entity in entities:
        kind = entity.dxftype()
        if kind == "INSERT" and entity.mcount > 1:
            yield from shapes_of(entity.multi_insert())
        elif kind in ("INSERT", "LWPOLYLINE", "POLYLINE"):
            yield from shapes_of(entity.virtual_entities())
        else:
            points = [entity.dxf.start, entity.dxf.end] if kind == "LINE" else entity.flattening(2e-4)
            yield np.array([complex(point.x, point.y) for point in points])


def deviation(drawing, done):
    def from_all(some, others):
        joined = np.concatenate([np.r_[line, np.nan] for line in others])
        return max(farthest(line, joined) for line in some)

    true, cut = list(shapes_of(drawing.space)), [polyline(contour, 2e-4) for contour in contours_of(done)]
    return max(from_all(true, cut), from_all(cut, true))


def counts(done):
    return sorted(len(contour["segments"]) for contour in contours_of(done))


def doubts(done):
    return json.loads(done.stdout)["doubts"]


def kinks(contour):
    def heading(segment, end):
        if segment["type"] == "line":
            return complex(*segment["end"]) - complex(*segment["start"])
        return 1j * segment["direction"] * (complex(*segment[end]) - complex(*segment["center"]))

    segments = contour["segments"]
    pairs = zip(segments, segments[1:] + segments[:contour["closed"]])
    return sum(abs(np.angle(heading(b, "start") / heading(a, "end"), deg=True)) > 0.5 for a, b in pairs)


@pytest.mark.parametrize("version, form", [("R12", "asc"), ("R12", "bin"), ("R2018", "asc"), ("R2018", "bin")])
@pytest.mark.parametrize("plane", [{}, MIRRORED])
def test_lines_and_arcs_come_through_exactly(tmp_path, version, form, plane):
    drawing = Drawing(tmp_path, version)
    drawing.space.add_polyline2d(SLOT, format="xyb", close=True, dxfattribs=plane)
    drawing.space.add_circle((20, 10), 4, dxfattribs=plane)
    arc = drawing.space.add_arc((35, 10), 5, 30, 330, dxfattribs=plane)
    drawing.space.add_line(arc.start_point, arc.end_point)
    done = drawing.fit(form=form)
    assert counts(done) == [1, 2, 4] and deviation(drawing, done) < 1e-3 and not doubts(done)


def test_loose_pieces_are_joined_in_any_order_and_direction(drawing):
    rng = np.random.default_rng(1)
    corners = ring(circle(0, 50, count=30))
    for i in rng.permutation(30):
        ends = corners[i:i + 2][::rng.choice([-1, 1])] + rng.normal(0, 0.002, 2)
        drawing.lines([(end.real, end.imag) for end in ends])
    done = drawing.fit()
    assert_outlines(done, [corners], within=0.01)
    assert counts(done) == [30] and not doubts(done)


CURVES = {
    "ellipse": lambda space: space.add_ellipse((5, 7), (30, 20), 0.4),
    "mirrored part of an ellipse": lambda space: space.add_ellipse((5, 7), (30, 20), 0.4, 5, 2, dxfattribs=MIRRORED),
    "cubic": lambda space: space.add_open_spline(WAVE),
    "quadratic with uneven knots": lambda space: space.add_open_spline(WAVE, 2, [0, 0, 0, 1, 5, 6, 6, 6]),
    "rational": lambda space: space.add_rational_spline(WAVE, [1, 3, 0.5, 2, 1]),
    "periodic": lambda space: space.add_spline().set_closed([(x, y, 0) for x, y in SQUARE + [(-20, 20)]]),
}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("tolerance, most", [(0.1, 28), (0.01, 56)])
def test_a_curve_becomes_few_tangent_arcs(drawing, curve, tolerance, most):
    CURVES[curve](drawing.space)
    done = drawing.fit("--open", tolerance=tolerance)
    (contour,) = contours_of(done)
    assert deviation(drawing, done) <= tolerance / 2 and len(contour["segments"]) <= most and kinks(contour) == 0


HARD_CURVES = {
    **CURVES,
    "sharp conic": lambda space: space.add_rational_spline([(0, 0), (40, 30), (70, 0)], [1, 300, 0.01], 2),
    "uneven weights": lambda space: space.add_rational_spline([(20, 70), (40, 50), (80, 80), (50, 50)],
                                                              [0.01, 1000, 1, 10]),
    "degree 9": lambda space: space.add_open_spline(WAVE + [(x - 7, 50 - y) for x, y in WAVE[::-1]], 9),
    "past its end and back": lambda space: space.add_open_spline([(0, 0), (30, 0), (66, 0), (60, 0)]),
    "cusp": lambda space: space.add_open_spline([(0, 0), (60, 40), (0, 40), (60, 0)]),
    "ellipse on edge": lambda space: space.add_ellipse((0, 0), (90, 0), 1e-6, 1, 3.25),
}


@pytest.mark.parametrize("program, frame, tolerance", [
    ({}, {}, 0.02), ({"format": "essi"}, {}, 0.2), ({}, {"scale": 1.5, "scale_y": 1.6, "skew": 2}, 0.05)])
def test_the_delivered_path_is_within_the_tolerance_of_the_true_curve(tmp_path, make_daemon, program, frame, tolerance):
    drawing = Drawing(tmp_path)
    for number, draw in enumerate(HARD_CURVES.values()):
        draw(drawing.space)
        drawing.space[-1].translate(100, 100 * (number + 1), 0)
    drawing.document.saveas(drawing.file)
    daemon = make_daemon(program=program, machine={"frame": frame}, fit={"tolerance": tolerance}).start()
    assert scancut("send", drawing.file, "--to", daemon.endpoint, "--open").returncode == 0
    daemon.wait_delivered(1)
    cuts = (controllers.essi if program else controllers.gcode)(daemon.programs()[0].read_text())
    assert len(cuts) == len(HARD_CURVES)
    y_axis = 1j * frame.get("scale_y", 1) * np.exp(-1j * np.radians(frame.get("skew", 0)))
    for name, entity in zip(HARD_CURVES, drawing.space):
        true = np.array([frame.get("scale", 1) * p.x + y_axis * p.y for p in entity.flattening(tolerance / 100, 40)])
        moves = min(cuts, key=lambda cut: controllers.to_moves(true[:1], cut)[0])
        assert controllers.to_moves(true, moves).max() <= tolerance, name
        assert farthest(controllers.samples(moves), true) <= tolerance, name


def test_curves_and_rounding_must_share_the_tolerance(drawing, tmp_path):
    CURVES["ellipse"](drawing.space)
    (tmp_path / "cell.yaml").write_text("machine: {frame: {skew: 2}}\n")
    flags = "--config", tmp_path / "cell.yaml", "--format", "essi"
    done = drawing.fit(*flags, tolerance=0.2)
    assert done.returncode == 1 and "give a wider tolerance" in done.stderr
    assert drawing.fit(*flags, tolerance=0.3).returncode == 0


def test_a_spline_passes_through_its_fit_points(drawing):
    spline = drawing.space.add_spline(WAVE)
    spline.dxf.start_tangent, spline.dxf.end_tangent = (0, 1), (1, 0)
    (contour,) = contours_of(drawing.fit("--open"))
    true = ezdxf.math.fit_points_to_cad_cv(WAVE, [(0, 1), (1, 0)]).flattening(1e-3)
    assert apart(polyline(contour, 1e-3), np.array([complex(p.x, p.y) for p in true])) <= 0.05


def test_a_spline_keeps_its_corner_and_a_round_one_is_a_circle(drawing):
    drawing.space.add_open_spline(WAVE, 2, [0, 0, 0, 1, 1, 2, 2, 2])
    drawing.space.add_spline().apply_construction_tool(ezdxf.math.rational_bspline_from_arc((0, 60), 4))
    wave, hole = contours_of(drawing.fit("--open"))
    assert kinks(wave) == 1 and len(hole["segments"]) == 1 and hole["closed"]


@pytest.mark.parametrize("placing", [{"rotation": 30, "xscale": 2, "yscale": 2}, {"xscale": -1}, MIRRORED,
                                     {"rotation": 20, "column_count": 2, "row_count": 3, "column_spacing": 150,
                                      "row_spacing": 60}])
def test_blocks_are_placed(drawing, placing):
    hole = drawing.document.blocks.new("hole", base_point=(1, 2))
    hole.add_circle((1, 2), 3)
    part = drawing.document.blocks.new("part", base_point=(10, 5))
    part.add_lwpolyline(SLOT, format="xyb", close=True)
    part.add_blockref("hole", (20, 10))
    drawing.space.add_blockref("part", (100, 50), dxfattribs=placing)
    done = drawing.fit()
    assert deviation(drawing, done) < 1e-3 and set(counts(done)) == {1, 4}


def test_a_stretched_block_makes_ellipses(drawing):
    drawing.document.blocks.new("hole").add_circle((0, 0), 10)
    drawing.space.add_blockref("hole", (0, 0), dxfattribs={"xscale": 2})
    disc = ring(circle(0, 10, count=400))
    assert_outlines(drawing.fit(), [2 * disc.real + 1j * disc.imag], within=0.05)


def test_doubles_are_dropped(drawing):
    drawing.lines([(0, 0), (40, 0)])
    drawing.lines([(60, 0), (25, 0)])
    drawing.lines([(60, 0), (60, 40), (0, 40), (0, 0), (0, 40)])
    drawing.space.add_arc((30, 20), 5, 10, 200)
    for _ in range(2):
        drawing.space.add_circle((30, 20), 5)
        drawing.space.add_ellipse((10, 20), (0, 8), 0.5)
    done = drawing.fit()
    assert len(counts(done)) == 3 and deviation(drawing, done) <= 0.05 and not doubts(done)
    assert "doubled lines dropped" in done.stderr


def test_a_gap_is_a_doubt_with_its_place_and_remedy(drawing):
    drawing.lines(SQUARE + [(0, 0.4)])
    (gap,) = [doubt for doubt in doubts(drawing.fit()) if doubt["kind"] == "source"]
    assert gap["size"] == pytest.approx(0.4) and abs(complex(*gap["at"])) <= 0.4 and "--join" in gap["remedy"]
    for remedy in (["--join", "0.5"], ["--closed"]):
        assert_outlines(drawing.fit(*remedy), [OUTLINE], within=1e-6)
    assert not doubts(drawing.fit("--open"))


def test_a_fork_is_a_doubt(drawing):
    drawing.lines(SQUARE + [(0, 0), (60, 40)])
    assert any("either way" in doubt["message"] for doubt in doubts(drawing.fit("--open")))


def test_layers_are_chosen_and_notes_say_what_was_skipped(drawing):
    drawing.document.layers.add("OFF").off()
    drawing.space.add_lwpolyline(SQUARE, close=True, dxfattribs={"layer": "Schnitt außen"})
    drawing.space.add_circle((15, 20), 5, dxfattribs={"layer": "HOLES"})
    drawing.space.add_circle((45, 20), 5, dxfattribs={"layer": "OFF"})
    drawing.document.layout().add_circle((0, 0), 99)
    drawing.space.add_text("7")
    drawing.space.add_linear_dim((0, -9), (0, 0), (60, 0)).render()
    done = drawing.fit()
    assert counts(done) == [1, 4] and not doubts(done)
    assert "TEXT (1), DIMENSION (1)" in done.stderr and "left out: OFF (1)" in done.stderr
    assert counts(drawing.fit("--layers", "schnitt außen, OFF,holes")) == [1, 1, 4]
    assert counts(drawing.fit("--skip-layers", "HOLES")) == [4]
    assert "no shapes on a layer 'HOLE'" in drawing.fit("--layers", "Schnitt außen,HOLE").stderr


def test_dashed_lines_and_unknown_entities_are_doubts(drawing):
    drawing.space.add_lwpolyline(SQUARE, close=True)
    drawing.space.add_circle((15, 20), 5, dxfattribs={"linetype": "DASHED"})
    assert counts(drawing.fit()) == [4] and "--dashed" in doubts(drawing.fit())[0]["remedy"]
    assert counts(drawing.fit("--dashed", "cut")) == [1, 4] and not doubts(drawing.fit("--dashed", "skip"))
    drawing.space.add_3dface([(1, 1), (5, 1), (5, 5)])
    assert "3DFACE" in doubts(drawing.fit("--dashed", "skip"))[0]["message"]


def test_the_unit_is_the_drawings_unless_it_is_given(drawing):
    drawing.document.units = 1
    drawing.lines(SQUARE + SQUARE[:1])
    assert_outlines(drawing.fit(), [25.4 * OUTLINE], within=1e-6)
    assert_outlines(drawing.fit("--input-units", "cm"), [10 * OUTLINE], within=1e-6)


@pytest.mark.parametrize("units", ["mm", "inch"])
def test_scancut_reads_its_own_dxf(drawing, tmp_path, units):
    drawing.space.add_lwpolyline(SLOT, format="xyb", close=True)
    drawing.space.add_circle((20, 10), 4)
    assert drawing.fit("-o", tmp_path / "own.dxf", "--units", units).returncode == 0
    done = fit(tmp_path / "own.dxf")
    assert deviation(drawing, done) < 2e-3 and counts(done) == [1, 4]


def test_a_skewed_frame_makes_ellipses_of_exact_arcs(drawing, tmp_path):
    drawing.space.add_circle((50, 0), 30)
    (tmp_path / "cell.yaml").write_text("machine: {frame: {mirror: true, scale_y: 1.1, skew: 2}}\n")
    disc = ring(circle(50, 30, count=600))
    leaning = -disc.real + 1.1 * disc.imag * 1j * np.exp(-1j * np.radians(2))
    assert_outlines(drawing.fit("--config", tmp_path / "cell.yaml", "--format", "json"), [leaning], within=0.03)


def holding_itself(drawing):
    drawing.document.blocks.new("a").add_blockref("a", (0, 0))
    drawing.space.add_blockref("a", (0, 0))


@pytest.mark.parametrize("draw, cause", [
    (lambda drawing: drawing.space.add_text("7"), "no lines, arcs or curves in its model space, only TEXT"),
    (lambda drawing: drawing.space.add_circle((0, 0), 5, dxfattribs={"extrusion": (0, 1, 0)}), "not parallel"),
    (lambda drawing: drawing.lines([(0, 0, 0), (9, 0, 9)]), "not parallel"),
    (lambda drawing: drawing.space.add_blockref("lost", (0, 0)), "'lost', which is not in this file"),
    (lambda drawing: drawing.space.add_circle((0, 0), 1e7), "beyond the limit"),
    (holding_itself, "inside itself")])
def test_a_drawing_that_gives_no_part_is_refused(drawing, draw, cause):
    draw(drawing)
    done = drawing.fit()
    assert done.returncode == 1 and cause in done.stderr


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_file_that_was_cut_short_is_refused(drawing, form):
    drawing.lines(SQUARE + SQUARE[:1])
    drawing.fit(form=form)
    whole = drawing.file.read_bytes()
    for end in (100, whole.rindex(b"AcDbLine\x00" if form == "bin" else b"AcDbLine\n"), len(whole) - 300):
        drawing.file.write_bytes(whole[:end])
        assert "cut short" in fit(drawing.file).stderr


def test_a_drawing_may_stop_after_a_section_but_not_within_a_number(drawing):
    drawing.file.write_text("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n10\n0\nENDSEC\n")
    assert not doubts(fit(drawing.file)) and "no EOF" in doubts(fit(drawing.file, "--check-end"))[0]["message"]
    drawing.file.write_text("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n-")
    assert "cut short" in fit(drawing.file).stderr


def test_a_damaged_number_and_a_dwg_are_named(drawing):
    drawing.file.write_text("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n1O.5\n0\nENDSEC\n0\nEOF\n")
    assert "line 8: '1O.5' is not a number" in fit(drawing.file).stderr
    drawing.file.write_bytes(b"AC1032" + bytes(99))
    assert "save it as DXF" in fit(drawing.file).stderr


def test_a_drawing_is_sent_and_cut_at_the_scans_own_tolerance(drawing, daemon):
    CURVES["ellipse"](drawing.space)
    drawing.document.saveas(drawing.file)
    for tolerance in (0.2, 0.01):
        assert scancut("send", drawing.file, "--to", daemon.endpoint, "--tolerance", tolerance).returncode == 0
    coarse, fine = daemon.wait_delivered(1), daemon.wait_delivered(2)
    assert 4 <= coarse["fit"]["arcs"] < fine["fit"]["arcs"]
