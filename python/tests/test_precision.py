import pickle

import bsurf
import numpy as np
import pytest


def test_an_exact_surface_shares_curves_and_survives_pickling(box):
    exact = box.exact()
    assert exact.distance([-5, -5, -5], [5, 5, 5]) == pytest.approx(np.hypot(10, 20), rel=1e-12)
    assert pickle.loads(pickle.dumps(exact)).is_exact and not box.is_exact
    line = box.path([-4, 0, 5], [4, 0, 5])
    assert exact.distance_from(line, [0, 5, 2]) == pytest.approx(8, rel=1e-7)
    assert bsurf.Drawing(exact).add(line) == 0


def test_symmetry_bending_and_stored_options_travel_in_one_file(box, tmp_path):
    drawing = bsurf.Drawing(box)
    shape = drawing.add(box.polyline([[1, 1, 5], [3, 1, 5], [3, 2, 5], [1, 2, 5]], closed=True), fill="#ff0000")
    drawing.set_symmetry(shape, [0, 0, 5], mirror=[0, 1, 0], sectors=2)
    assert drawing.areas().sum() == pytest.approx(8, rel=1e-3)
    drawing.bend((shape, 0, 2), 0.5, [2, 2.75, 5])
    # A parabola's segment is two thirds of its box.
    assert drawing.areas().sum() == pytest.approx(4 * (2 + 2 * 0.75 * 2 / 3), rel=1e-2)

    drawing.making = bsurf.Making(keep=((0, 0, -5),), bevel=0.1)
    drawing.save(tmp_path / "all.bsurf", with_mesh=True)
    assert [file.name for file in tmp_path.iterdir()] == ["all.bsurf"]
    again = bsurf.Drawing.load(tmp_path / "all.bsurf")
    assert again.making == drawing.making and len(again.cut()) == 1
    assert len(again.emboss(0.5).faces) > len(again.emboss(0.5, bevel=0).faces)
    again.release_symmetry(shape)
    assert len(again[shape].splines) == 4
