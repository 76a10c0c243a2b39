"""Pictures, codes, rows and variable fonts, against closed forms and the programs that make and read such files."""

import io
import struct
import zlib

import bsurf
import numpy as np
import openpyxl
import pytest
import trimesh
import zxingcpp
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from PIL import Image, ImageDraw

PLATE = 100 * 80 * 4
ON_TOP = {"at": [0, 0, 2], "up": [0, 1, 0]}


@pytest.fixture
def drawing():
    mesh = trimesh.creation.box([100, 80, 4])
    return bsurf.Drawing(bsurf.Surface(mesh.vertices, mesh.faces))


def volume(mesh):
    solid = trimesh.Trimesh(*mesh, process=False)
    assert solid.is_volume
    return solid.volume


def badge(ground, inks=("navy", "navy")):
    """A disc of radius 60, with a bar of 160 by 40 from its centre. They are 220 pixels wide."""
    large = Image.new("RGBA", (2400, 1600), ground)
    pen = ImageDraw.Draw(large)
    pen.ellipse([320, 320, 1279, 1279], inks[0])
    pen.rectangle([800, 640, 2079, 959], inks[1])
    return large.resize((300, 200), Image.Resampling.BOX)


UNDER_BAR = 20 * np.sqrt(60**2 - 20**2) + 60**2 * np.arcsin(1 / 3)
DISC, BAR = np.pi * 60**2 - UNDER_BAR, 160 * 40


@pytest.mark.parametrize(
    ("ground", "ink", "name"),
    [
        ("white", "navy", "a.png"),
        ((0, 0, 0, 0), "white", "a.webp"),
        ("black", "gold", "a.png"),
        ("white", "red", "a.jpg"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*specks")
def test_a_logo_is_traced_with_its_area_and_few_anchors(drawing, tmp_path, ground, ink, name):
    picture = badge(ground, (ink, ink))
    (picture.convert("RGB") if name.endswith("jpg") else picture).save(tmp_path / name, quality=90)
    [shape] = drawing.add_picture(tmp_path / name, size=55, **ON_TOP)
    assert drawing.areas()[shape] * 16 == pytest.approx(DISC + BAR, rel=0.01)
    [outline] = drawing[shape].splines
    assert len(outline.anchors) <= 16


def test_colours_meet_with_no_gap_and_no_blend_between_them(drawing, tmp_path):
    badge("white", ("red", "blue")).save(tmp_path / "a.png")
    drawing.add_picture(tmp_path / "a.png", size=55, **ON_TOP)
    assert [shape.fill for shape in drawing] == ["#ff0000", "#0000ff"]
    assert drawing.areas() * 16 == pytest.approx([DISC, BAR], rel=0.01)
    apart = drawing.areas().sum()
    drawing.combine([0, 1], "union")
    assert len(drawing[0].splines) == 1 and drawing.areas()[0] == pytest.approx(apart, rel=1e-4)


def test_a_photograph_gets_advice_and_a_huge_picture_is_not_decoded(drawing, tmp_path):
    clouds = np.random.default_rng(1).integers(0, 256, (12, 12, 3), np.uint8)
    Image.fromarray(clouds).resize((300, 300), Image.Resampling.BICUBIC).save(tmp_path / "photo.jpg")
    with pytest.raises(bsurf.BsurfError, match=r"photo\.jpg.*--heights"):
        drawing.add_picture(tmp_path / "photo.jpg")
    Image.new("L", (1, 1)).save(png := io.BytesIO(), "png")
    header = b"IHDR" + struct.pack(">II", 60_000, 60_000) + png.getvalue()[24:29]
    (tmp_path / "huge.png").write_bytes(
        png.getvalue()[:12] + header + struct.pack(">I", zlib.crc32(header)) + png.getvalue()[33:]
    )
    with pytest.raises(bsurf.BsurfError, match=r"huge\.png.*limit"):
        drawing.add_picture(tmp_path / "huge.png")


def test_a_dome_keeps_its_volume_when_it_is_moved_scaled_and_saved(drawing, tmp_path):
    x, y = np.meshgrid(*2 * [np.linspace(-1, 1, 401)[1::2]])
    Image.fromarray((65535 * np.maximum(1 - x**2 - y**2, 0)).astype(np.uint16)).save(tmp_path / "dome.png")
    shapes = drawing.add_picture(tmp_path / "dome.png", heights="light", size=20, **ON_TOP)
    raised = drawing.emboss(3)
    assert volume(raised) - PLATE == pytest.approx(np.pi * 10**2 * 3 / 2, rel=0.015)
    assert len(raised.faces) < 200 * 200 / 4
    drawing.transform(shapes, [0, 0, 2], to=[10, 5, 2], scale=2, rotate=30)
    drawing.save(tmp_path / "dome.bsurf", with_mesh=True)
    sunk = bsurf.Drawing.load(tmp_path / "dome.bsurf").emboss(-3)
    assert PLATE - volume(sunk) == pytest.approx(np.pi * 20**2 * 3 / 2, rel=0.015)


@pytest.mark.filterwarnings("ignore:.*would stand on it")
def test_a_height_map_goes_all_the_way_round_a_cylinder(tmp_path):
    Image.fromarray(np.tile(np.linspace(0, 255, 240), (60, 1)).astype(np.uint8)).save(tmp_path / "ramp.png")
    rod = trimesh.creation.cylinder(20, 60, sections=120)
    drawing = bsurf.Drawing(bsurf.Surface(rod.vertices, rod.faces))
    drawing.add_picture(tmp_path / "ramp.png", heights="dark", at=[20, 0, 0], around=[0, 0, 1], repeat=1)
    girth = 40 * np.pi
    assert volume(drawing.emboss(1)) - rod.volume == pytest.approx(girth * girth / 4 * (1 / 2 + 1 / 120), rel=0.02)


@pytest.mark.parametrize("text", ["https://example.org/a?b=1", "Zoë 東京"])
def test_a_code_scans_and_its_solid_is_not_pinched(drawing, text):
    drawing.add_qr(text, size=40, **ON_TOP)
    picture = Image.open(io.BytesIO(drawing.picture(pixels=(700, 700), view=[0, 0, 1])))
    assert [code.text for code in zxingcpp.read_barcodes(picture)] == [text]
    assert trimesh.Trimesh(*drawing.emboss(1)).is_volume


def test_a_code_that_curves_out_of_sight_gets_a_warning():
    rod = trimesh.creation.cylinder(10, 60, sections=64)
    with pytest.warns(bsurf.PlacingWarning, match="may not scan"):
        bsurf.Drawing(bsurf.Surface(rod.vertices, rod.faces)).add_qr("hello", at=[10, 0, 0], up=[0, 0, 1], size=28)


ROWS = [
    ["Guests"],
    [],
    ["room", " NAME"],
    [1, "Ann"],
    [2, "ann"],
    [],
    [3, "../Zoë"],
    [4, None],
    [5, "Maximiliana Longname"],
]


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16"), (None, None)]
)
def test_each_row_gets_a_file_of_its_own_inside_the_folder(drawing, tmp_path, separator, encoding):
    table = tmp_path / ("guests.csv" if separator else "guests.xlsx")
    if separator:
        table.write_bytes("\r\n".join(separator.join(str(cell or "") for cell in row) for row in ROWS).encode(encoding))
    else:
        book = openpyxl.Workbook()
        for row in ROWS:
            book.active.append(row)
        book.save(table)
    drawing.add_text("{Name}", letter_height=8, max_width=50, **ON_TOP)
    with pytest.raises(bsurf.BsurfError, match=r"1 rows.*row 8"):
        drawing.save_rows(table, tmp_path / "out" / "{name}.stl", 1)
    names = {file.name for file in (tmp_path / "out").iterdir()}
    assert names == {"Ann.stl", "ann (2).stl", "_Zoë.stl", "Maximiliana Longname.stl"}
    vertices = trimesh.load(tmp_path / "out" / "Maximiliana Longname.stl").vertices
    assert np.ptp(vertices[vertices[:, 2] > 2.5, 0]) == pytest.approx(50, rel=1e-3)


def variable_font(file, flavor):
    """Its H is a block 700 high, and as wide as its weight. It starts from the thinnest."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in [(0, 700), (100, 700), (100, 0)]:
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "H"])
    builder.setupCharacterMap({72: "H"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "H": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "H": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Block", "styleName": "Thin", "psName": "Block-Thin"})
    builder.setupOS2(usWeightClass=100)
    builder.setupPost()
    builder.setupFvar([("wght", 100, 100, 900, "Weight")], [{"location": {"wght": 800}, "stylename": "Extra Bold"}])
    builder.setupGvar({"H": [TupleVariation({"wght": (0, 1, 1)}, 2 * [(0, 0)] + 2 * [(800, 0)] + 4 * [(0, 0)])]})
    builder.font.flavor = flavor
    builder.save(file)
    return file


@pytest.mark.parametrize("flavor", [None, "woff", "woff2"])
def test_a_variable_font_is_regular_unless_a_style_or_an_axis_is_chosen(drawing, tmp_path, flavor):
    font = variable_font(tmp_path / f"block.{flavor or 'ttf'}", flavor)
    drawing.add_text("H", font=font, letter_height=7, **ON_TOP)
    for fields, weight in [({}, 400), ({"font_style": "extrabold"}, 800), ({"font_axes": {"wght": 250}}, 250)]:
        drawing.set_text(0, **fields)
        assert drawing.areas()[0] / 7 == pytest.approx(weight / 100, rel=0.005)
    with pytest.raises(bsurf.BsurfError, match="from 100 to 900"):
        drawing.set_text(0, font_axes={"wght": 1000})
