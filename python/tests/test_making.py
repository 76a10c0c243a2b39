import re
import zipfile

import bsurf
import ezdxf
import lib3mf
import numpy as np
import pytest
import trimesh
from lxml import etree

COLORS = ["#ff0000", "#fa0505", "#0000ff"]


@pytest.fixture(scope="module")
def plate():
    mesh = trimesh.creation.box([60, 40, 4])
    return bsurf.Surface(mesh.vertices, mesh.faces)


def squares(plate, lefts):
    drawing = bsurf.Drawing(plate)
    for left, color in zip(lefts, COLORS, strict=False):
        corners = [[left, -5, 2], [left + 10, -5, 2], [left + 10, 5, 2], [left, 5, 2]]
        drawing.add(plate.polyline(corners, closed=True), fill=color, stroke=None)
    return drawing


def strictly_read(file):
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(file))
    assert reader.GetWarningCount() == 0
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name).decode(errors="replace") for name in archive.namelist()}


@pytest.mark.parametrize(("slicer", "config"), [("prusa", "Slic3r_PE_model"), ("bambu", "model_settings")])
def test_inlays_are_parts_of_one_object_with_their_filaments(plate, tmp_path, slicer, config):
    drawing = squares(plate, [-20, -5, 10])
    volumes = [trimesh.Trimesh(*part.mesh).volume for part in drawing.parts(-1, clearance=0.5)]
    assert volumes == pytest.approx([9300, 81, 81, 81], rel=1e-3)
    with pytest.warns(bsurf.BsurfWarning, match="merged"):
        [file] = drawing.save_embossed(tmp_path / "a<b>.3mf", -1, parts=True, filaments=3, slicer=slicer)
    files = strictly_read(file)
    assert files["3D/3dmodel.model"].count("<item ") == 1
    settings = etree.fromstring(files[f"Metadata/{config}.config"].encode())
    assert settings.xpath("//metadata[@key='extruder']/@value") == ["1", "2", "2", "3"]


def test_a_relief_keeps_its_colours_and_open_pieces_are_models(plate, tmp_path):
    drawing = squares(plate, [-20, -5, 10])
    [file] = drawing.save_embossed(tmp_path / "a.3mf", 1)
    paint = set(re.findall('mmu_segmentation="(.*?)"', strictly_read(file)["3D/3dmodel.model"]))
    assert paint == {"8", "0C", "1C"}
    for extension in ["obj", "glb"]:
        [file] = drawing.save_embossed(tmp_path / f"a.{extension}", 1)
        areas = {
            tuple(own.visual.material.main_color[[0, 2]]): own.area for own in trimesh.load(file).geometry.values()
        }
        assert areas[0, 255] == pytest.approx(140)
    [file] = plate.write(tmp_path / "pieces.3mf", drawing.cut())
    assert strictly_read(file)["3D/3dmodel.model"].count("<mesh>") == 4
    assert 'type="surface"' not in strictly_read(file)["3D/3dmodel.model"]


def test_pieces_know_their_faces(plate):
    [piece] = squares(plate, [0]).pieces(keep=[3, 0, 2])
    middles = piece.mesh.vertices[piece.mesh.faces].mean(axis=1)
    assert np.array_equal(piece.sources, plate.nearest(middles).faces)


def test_shapes_are_combined_offset_and_hatched(plate):
    drawing = squares(plate, [0, 5])
    both = drawing.combine([0, 1], "union")
    drawing.offset(both, -1)
    assert drawing.areas() == pytest.approx([13 * 8], rel=1e-3)
    passes = drawing.hatch(both, step=2, pattern="parallel", up=[0, 1, 0])
    assert [drawing.curve(passes, index).length for index in range(4)] == pytest.approx([13] * 4, rel=1e-3)
    assert np.allclose(drawing.curve(passes).tool_path(1, smooth_normals=1, stand_off=3).points[:, 2], 5)


def test_distances_offsets_and_loops(plate, ball):
    [ring] = plate.circle([0, 0, 2], 10)
    found = plate.distance_from(ring, [[0, 0, 2], [30, 0, 1], [0, 0, -2]], signed=True, limit=25)
    assert found == pytest.approx([-10, 21, np.inf], rel=2e-3)
    assert plate.offset(ring, 4)[0].length == pytest.approx(12 * np.pi, rel=3e-3)
    assert ball.distance_from([0, 0, 1]) == pytest.approx(np.arccos(ball.vertices[:, 2].clip(-1, 1)), abs=0.01)
    assert plate.loop([[0, 0, 2], [9, 20, 0], [0, 0, -2], [5, -20, 0]]).length == pytest.approx(88)
    assert plate.crease([[0, -19, 2], [29, 0, 2]], "ridge").length == pytest.approx(50, rel=1e-3)


def test_a_pattern_is_read_at_its_true_size(plate, tmp_path):
    drawing = squares(plate, [0])
    [piece] = drawing.flatten(tmp_path / "a.dxf")
    assert np.ptp(piece.outlines[0], axis=0) == pytest.approx([10, 10])
    document = ezdxf.readfile(tmp_path / "a.dxf")
    [line] = document.modelspace()
    assert line.is_closed and document.header["$INSUNITS"] == 4
    assert np.ptp(np.array(list(line.points())), axis=0) == pytest.approx([10, 10, 0])
    drawing.flatten(tmp_path / "a.svg")
    page = etree.parse(tmp_path / "a.svg").getroot()
    assert (page.get("width"), page.get("viewBox")) == ("14mm", "0 0 14 14")


def test_edges_bridges_and_the_nozzle_are_keywords_and_are_stored(plate, tmp_path):
    drawing = squares(plate, [-5])
    top = 10 - 4 * np.tan(np.radians(10))
    drafted = 9600 + 2 * (100 + 10 * top + top**2) / 3
    assert trimesh.Trimesh(*drawing.emboss(2, draft=10)).volume == pytest.approx(drafted)
    assert trimesh.Trimesh(*drawing.emboss(2, round=1)).volume == pytest.approx(9764 + 8 * np.pi + 8 / 3, abs=0.4)
    drawing.making = bsurf.Making(draft=10, nozzle=0.4, bridges=1)
    drawing.save(tmp_path / "a.bsurf")
    assert bsurf.Drawing.load(tmp_path / "a.bsurf").making == bsurf.Making(draft=10, nozzle=0.4, bridges=1)
    assert trimesh.Trimesh(*drawing.emboss(2, nozzle=0.2)).volume == pytest.approx(drafted)

    letter = bsurf.Drawing(plate)
    letter.add_text("O", seen_from=[0, 0, 1], letter_height=10)
    assert trimesh.Trimesh(*letter.emboss(through=True, bridges=1)).body_count == 1
    with pytest.warns(bsurf.BsurfWarning, match="nozzle"):
        letter.emboss(1, nozzle=2.5)


def test_text_on_an_arc_keeps_its_radius_when_it_is_saved_and_retyped(plate, tmp_path):
    drawing = bsurf.Drawing(plate)
    word = drawing.add_text("HI", at=[0, 0, 2], up=[0, 1, 0], letter_height=3, arc=12, mirror=True)
    drawing.save(tmp_path / "a.bsurf")
    drawing = bsurf.Drawing.load(tmp_path / "a.bsurf")
    drawing.set_text(word, "LITTLE HILL")
    vertices = drawing.emboss(1).vertices
    top = vertices[vertices[:, 2] > 2.5]
    assert np.hypot(top[:, 0], top[:, 1]) == pytest.approx(12, abs=1.6)


def test_a_plane_cuts_inlays_too_and_pins_are_stored(plate):
    drawing = squares(plate, [-5])
    drawing.update(0, role=bsurf.Role("inlay", 1))
    made = drawing.make(plane=([2, 0, 0], [1, 0, 0]), pins=bsurf.Pins(2, 1.5, clearance=0.1))
    assert len(made.pieces) == 4
    halves = [trimesh.Trimesh(*part.mesh).volume for own in made.parts for part in own]
    assert halves == pytest.approx([70, 30], rel=1e-4)
    drawing.making = bsurf.Making(pins=bsurf.Pins(3, joint="peg"))
    assert drawing.making.pins == bsurf.Pins(3, 4, 10, 0.2, "peg")


@pytest.mark.filterwarnings("ignore:.*only on the whole")
def test_a_wavy_cut_goes_through_engraved_text():
    rod = trimesh.creation.cylinder(15, 60, sections=64)
    drawing = bsurf.Drawing(surface := bsurf.Surface(rod.vertices, rod.faces))
    drawing.add_text("Hello", at=[7, -13, 2], up=[0, 0, 1], size=30, role=bsurf.Role("engrave", 0.6))
    whole = trimesh.Trimesh(*drawing.make().pieces[0].mesh).volume
    turns = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    drawing.add(surface.through(np.column_stack([15 * np.cos(turns), 15 * np.sin(turns), [0, 4] * 4]), closed=True))
    drawing.update(1, role=bsurf.Role("cut_line"))
    pieces = [trimesh.Trimesh(*piece.mesh, process=False) for piece in drawing.make().pieces]
    assert len(pieces) == 2 and all(piece.is_volume for piece in pieces)
    assert sum(piece.volume for piece in pieces) == pytest.approx(whole, rel=1e-6)
