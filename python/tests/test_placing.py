import pickle

import bsurf
import numpy as np
import pytest
import trimesh

UP = [0, 1, 0]


@pytest.fixture(scope="module")
def washer():
    """A disc of radius 40 with a hole of radius 4, whose top is at z = 1."""
    mesh = trimesh.creation.annulus(4, 40, 2, sections=48)
    return bsurf.Surface(mesh.vertices, mesh.faces)


@pytest.fixture(scope="module")
def can():
    mesh = trimesh.creation.cylinder(10, 30, sections=180)
    return bsurf.Surface(mesh.vertices, mesh.faces)


def points(drawing, shape=0):
    return np.concatenate([drawing.curve(shape, spline).points for spline in range(len(drawing[shape].splines))])


def test_text_moved_over_a_hole_and_back_is_where_it_was(washer):
    drawing = bsurf.Drawing(washer)
    home, hole = [0, 20, 1], [0, 0, 1]
    word = drawing.add_text("HOLE", at=home, up=UP, size=30)
    before, area = points(drawing), drawing.areas()[0]
    with pytest.warns(bsurf.BsurfWarning, match="clipped"):
        drawing.transform(word, about=home, to=hole)
    assert drawing.areas()[0] == pytest.approx(area * (1 - drawing.distortion.clipped), rel=0.01)
    assert np.allclose(points(drawing)[:, 2], 1)
    drawing.transform(word, about=hole, to=home)
    assert np.allclose(points(drawing), before, atol=1e-6)


def test_a_frame_mirrored_round_a_hole_keeps_its_shape(washer):
    corners = np.array([[-8, -9, 1], [14, -9, 1], [14, 7, 1], [-8, 7, 1]])
    drawing = bsurf.Drawing(washer)
    frame = drawing.add(bsurf.Spline(tuple(bsurf.Anchor(corner) for corner in corners), closed=True), fill="#000000")
    with pytest.warns(bsurf.BsurfWarning, match="over a hole"):
        drawing.transform(frame, about=[0, 0, 1], mirror=UP)
    found = [anchor.point.points for anchor in drawing[frame].splines[0].anchors]
    assert np.allclose(found, corners * [-1, 1, 1], atol=1e-6)
    assert drawing.areas()[0] == pytest.approx(22 * 16 - np.pi * 16, rel=0.002)


def test_copies_fill_a_level_line(can, tmp_path):
    tile = tmp_path / "tile.svg"
    tile.write_text('<svg xmlns="http://www.w3.org/2000/svg"><rect width="20" height="10"/></svg>')
    drawing = bsurf.Drawing(can)
    copies = drawing.add_svg(tile, at=[10, 0, 3], around=[0, 0, 1], repeat=8)
    heights = np.concatenate([points(drawing, copy)[:, 2] for copy in copies])
    tall = 20 * np.pi / 8 / 2
    assert (heights.min(), heights.max()) == pytest.approx((3 - tall / 2, 3 + tall / 2), abs=0.01)
    assert drawing.areas().sum() == pytest.approx(20 * np.pi * tall, rel=0.002)


def test_text_follows_a_curve(washer):
    turns = np.linspace(np.pi, 0, 9)
    arch = washer.through(np.column_stack([25 * np.cos(turns), 25 * np.sin(turns), np.ones(9)]))
    drawing = bsurf.Drawing(washer)
    drawing.add_text("HHHHHHHHHH", along=arch, size=40)
    radii = np.linalg.norm(points(drawing)[:, :2], axis=1)
    assert (radii.min() + radii.max()) / 2 == pytest.approx(25, abs=0.05)
    assert np.ptp(radii) < 4


def test_placed_art_stays_placed_through_a_pickle_until_a_node_moves(washer):
    drawing = bsurf.Drawing(washer)
    drawing.add_text("L", at=[0, 20, 1], size=8)
    drawing = pickle.loads(pickle.dumps(drawing))
    drawing.update(0, fill="#ff0000")
    assert drawing[0].placed
    drawing.move_anchor((0, 0, 0), [0, 30, 1])
    assert not drawing[0].placed


def test_stretch_is_reported_and_warned_of(ball):
    drawing = bsurf.Drawing(ball)
    drawing.add_text("H", at=[0, 0, 1], size=0.3)
    assert drawing.distortion.stretch < 0.01
    with pytest.warns(bsurf.BsurfWarning, match="stretched"):
        drawing.add_text("H", at=[0, 0, 1], size=3, map="polar")
