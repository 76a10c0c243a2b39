import io
import pickle

import bsurf
import meshio
import numpy as np
import pytest
import pyvista
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

SQUARE = [[-2, -2, 5], [2, -2, 5], [2, 2, 5], [-2, 2, 5]]


@pytest.fixture
def drawing(box):
    drawing = bsurf.Drawing(box)
    drawing.add(box.polyline(SQUARE, closed=True), name="pad", fill="#0000ff", width=0.2)
    return drawing


def corners(drawing, shape=0, spline=0):
    return np.array([anchor.point.points for anchor in drawing[shape].splines[spline].anchors])


def test_every_edit_is_one_undo_step(drawing):
    edits = [
        lambda: drawing.insert_anchor((0, 0, 0), 0.25),
        lambda: drawing.move_anchor((0, 0, 1), [0, -3, 5]),
        lambda: drawing.set_smooth((0, 0, 1)),
        lambda: drawing.move_handle((0, 0, 1), "after", [1, -4, 5]),
        lambda: drawing.delete_anchor((0, 0, 1)),
        lambda: drawing.open((0, 0)),
        lambda: drawing.add_anchor((0, 0), [-4, 0, 5], [-4, -1, 5]),
        lambda: drawing.break_at((0, 0, 2)),
        lambda: drawing.reverse((0, 1)),
        lambda: drawing.join((0, 0, 2), (0, 1, 2)),
        lambda: drawing.close((0, 0)),
        lambda: drawing.duplicate(0),
        lambda: drawing.group([0, 1]),
        lambda: drawing.ungroup([0]),
        lambda: drawing.update(1, name="copy", hidden=True),
        lambda: drawing.remove(0),
    ]
    for edit in edits:
        edit()
    assert [(shape.name, shape.groups, len(shape.splines[0].anchors)) for shape in drawing] == [("copy", ("Group",), 5)]
    assert all(drawing.undo() for _ in edits)
    assert_allclose(corners(drawing), SQUARE)
    assert drawing.redo() and len(corners(drawing)) == 5


def test_a_transform_and_a_jump(drawing):
    drawing.transform(0, [0, 0, 5], scale=0.5, rotate=90, to=[5, 0, 0])
    assert_allclose(corners(drawing)[0], [5, -1, -1], atol=1e-9)
    line = drawing.add(drawing.surface.path([0, 0, 5], [0.2, 0, -5]))
    drawing.move_anchor((line, 0, 1), [-0.2, 0, -5])
    assert drawing.jumps == [(line, 0, 0)]
    drawing.keep_routes()
    assert drawing.curve(line).at(0.5).points[0] == pytest.approx(5)


def test_cut_and_emboss(drawing, tmp_path):
    assert_allclose(drawing.areas(), [16])
    assert_allclose([trimesh.Trimesh(*piece).area for piece in drawing.cut()], [584, 16])
    for extension in ["stl", "3mf", "obj", "ply", "glb"]:
        [file] = drawing.surface.write(tmp_path / f"part.{extension}", drawing.emboss(-1))
        read = trimesh.load_mesh(file)
        assert read.is_watertight and read.is_winding_consistent and read.volume == pytest.approx(984)
    with pytest.warns(bsurf.BsurfWarning, match="breaks through"):
        drawing.emboss(-11)


def test_text_round_a_cylinder_has_the_area_and_length_that_it_has_flat():
    def measure(mesh, at, up):
        drawing = bsurf.Drawing(bsurf.Surface(mesh.vertices, mesh.faces))
        drawing.add_text("Round we go", at=at, up=up, size=np.radians(300))
        return drawing.areas()[0], sum(drawing.curve(0, spline).length for spline in range(len(drawing[0].splines)))

    rolled = measure(trimesh.creation.cylinder(1, 4, 48), [1, 0, 0], [0, 0, 1])
    assert_allclose(rolled, measure(trimesh.creation.box([9, 9, 2]), [0, 0, 1], [0, 1, 0]), rtol=1e-5)


def test_exports_open_in_other_readers(drawing, tmp_path):
    for extension in ["vtk", "obj", "ply", "glb", "3mf", "stl", "csv"]:
        drawing.save(tmp_path / f"a.{extension}")
    drawing.surface.export(tmp_path / "lines.ply", [drawing.curve(0)])
    drawing.surface.export(tmp_path / "tubes.glb", [drawing.curve(0)])
    lines = meshio.read(tmp_path / "a.vtk")
    assert np.linalg.norm(np.diff(lines.points[lines.cells_dict["line"]], axis=1), axis=2).sum() == pytest.approx(16)
    for name in ["a.vtk", "a.obj"]:
        assert pyvista.read(tmp_path / name).compute_cell_sizes()["Length"].sum() == pytest.approx(16)
    assert trimesh.load(tmp_path / "lines.ply").length == pytest.approx(16)
    painted = pyvista.read(tmp_path / "a.ply").compute_cell_sizes()
    assert painted["Area"][(painted["RGB"] == [0, 0, 255]).all(axis=1)].sum() == pytest.approx(16)
    parts = trimesh.load(tmp_path / "a.glb").geometry.values()
    areas = {tuple(part.visual.material.baseColorFactor[:3]): part.area for part in parts}
    assert areas[0, 0, 255] == pytest.approx(3.8**2, 1e-3)
    assert trimesh.load_mesh(tmp_path / "a.3mf").area == pytest.approx(600)
    assert len(trimesh.load(tmp_path / "tubes.glb").geometry) == 2
    assert trimesh.load_mesh(tmp_path / "a.stl").is_volume
    assert np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)[-1, 1] == pytest.approx(16)


def test_files_and_pickles_keep_a_drawing(drawing, tmp_path):
    (tmp_path / "art.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"><circle r="5"/><image href="a"/></svg>')
    with pytest.warns(bsurf.BsurfWarning, match="images"):
        assert drawing.add_svg(tmp_path / "art.svg", at=[5, 0, 0], size=4) == [1]
    drawing.save(tmp_path / "a.bsurf")
    for copy in [bsurf.Drawing.load(tmp_path / "a.bsurf"), pickle.loads(pickle.dumps(drawing))]:
        assert (copy[0].name, copy[0].fill, copy[0].width) == ("pad", "#0000ff", 0.2)
        assert_array_equal(copy.curve(1).points, drawing.curve(1).points)
        assert_allclose(copy.areas(), [16, 4 * np.pi], rtol=1e-3)


def test_a_drawing_shows_in_a_notebook(drawing):
    red, _, blue = np.array(Image.open(io.BytesIO(drawing._repr_png_()))).transpose(2, 0, 1)
    assert ((blue > 150) & (red < 80)).mean() > 0.02
