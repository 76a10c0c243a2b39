import bsurf
import numpy as np
import pytest
import trimesh

ON_TOP = {"at": [0, 0, 5], "up": [0, 1, 0]}


@pytest.fixture(scope="module")
def plate():
    mesh = trimesh.creation.box([100, 100, 10])
    return bsurf.Surface(mesh.vertices, mesh.faces)


def raised(drawing):
    vertices = drawing.emboss(1).vertices
    return np.ptp(vertices[vertices[:, 2] > 5.5], axis=0)[:2]


def added(drawing):
    mesh = trimesh.Trimesh(*drawing.emboss())
    assert mesh.is_volume
    return mesh.volume - 100_000


def test_a_word_is_saved_reopened_corrected_and_set_in_another_font(plate, tmp_path):
    drawing = bsurf.Drawing(plate)
    word = drawing.add_text("HELN", letter_height=6, **ON_TOP)
    assert raised(drawing)[1] == pytest.approx(6)
    drawing.save(tmp_path / "name.bsurf")

    drawing = bsurf.Drawing.load(tmp_path / "name.bsurf")
    drawing.set_text(word, "HELEN")
    bold = raised(drawing)
    assert "DejaVu Sans" in bsurf.fonts()
    drawing.set_text(word, font="DejaVu Sans")
    assert drawing[word].text == bsurf.Text("HELEN", "DejaVu Sans", pytest.approx(6))
    assert raised(drawing)[1] == pytest.approx(6)
    assert raised(drawing)[0] < 0.95 * bold[0]
    drawing.undo()
    assert raised(drawing) == pytest.approx(bold)
    with pytest.raises(bsurf.BsurfError, match="did you mean"):
        drawing.set_text(word, font="DejaVu Snas")


def test_colours_become_steps_at_true_size(plate, tmp_path):
    file = tmp_path / "logo.svg"
    file.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="4cm" height="4cm" viewBox="0 0 40 40">'
        '<rect width="40" height="40" fill="#fff"/><rect width="20" height="10" fill="#f00"/>'
        '<rect width="10" height="10"/><rect x="1" y="1" width="2" height="2" fill="#fff"/></svg>'
    )
    drawing = bsurf.Drawing(plate)
    drawing.add_svg(file, true_size=True, **ON_TOP)
    drawing.height = 2
    assert added(drawing) == pytest.approx(2 * 196, rel=1e-4)
    drawing.map_reliefs({"#ff0000": 0.25})
    assert added(drawing) == pytest.approx(2 * (96 + 25), rel=1e-4)
    drawing.add_svg(file, true_size=True, white="ink", **ON_TOP)
    assert added(drawing) == pytest.approx(2 * 1600, rel=1e-4)


def test_a_stroke_has_caps_and_dashes(plate):
    drawing = bsurf.Drawing(plate)
    line = drawing.add(plate.path([-20, 0, 5], [20, 0, 5]), width=2, cap="butt", dashes=(3, 2), relief=0.5)
    drawing.height = 1
    assert (drawing[line].cap, drawing[line].dashes) == ("butt", (3, 2))
    assert added(drawing) == pytest.approx(0.5 * 4 * 6 * 2, rel=1e-4)
    with pytest.raises(bsurf.BsurfError, match="cap"):
        drawing.update(line, cap="pointed")
