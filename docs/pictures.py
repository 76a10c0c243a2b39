"""Makes the manual's pictures of shapes and solids. It needs the bsurf package, matplotlib and pillow."""

import io
import tempfile
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

import bsurf
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageDraw

Floats = NDArray[np.float64]
DOCS = Path(__file__).resolve().parent
FLOWER = DOCS.parent / "samples" / "flower.svg"
VASE = bsurf.Surface.load(DOCS.parent / "samples" / "vase.stl")
FRONT, BELLY, PIXELS = [0, -1, 0.15], [0, -36, 42], (440, 480)
RED, BLUE = "#d6392e", "#1f69b8"


def save(name: str, *pictures: bytes) -> None:
    """Side by side."""
    images = [Image.open(io.BytesIO(picture)).convert("RGB") for picture in pictures]
    row = Image.fromarray(np.concatenate([np.asarray(image) for image in images], axis=1))
    row.save(DOCS / "images" / f"{name}.png", optimize=True)


def shown(drawing: bsurf.Drawing, view: ArrayLike = FRONT) -> bytes:
    return drawing.picture(pixels=PIXELS, view=view)


def solids(parts: Sequence[tuple[str | None, bsurf.Mesh]], view: ArrayLike = FRONT) -> bytes:
    """Coloured meshes, by way of a file that holds colours and has z upwards."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "parts.3mf")
        VASE.write(file, [bsurf.Part(color, mesh) for color, mesh in parts])
        return bsurf.Surface.load(file).picture(pixels=PIXELS, view=view)


def plotted(lines: Sequence[tuple[Floats, str]]) -> bytes:
    figure = Figure(figsize=np.divide(PIXELS, 100).tolist(), dpi=100)
    axes = figure.add_axes((0.04, 0.04, 0.92, 0.92), aspect="equal")
    axes.set_axis_off()
    for points, color in lines:
        axes.plot(points[:, 0], points[:, 1], color=color, linewidth=0.9)
    figure.savefig(png := io.BytesIO())
    return png.getvalue()


def lines(
    surface: bsurf.Surface, red: Sequence[bsurf.Curve], blue: Sequence[bsurf.Curve], width: float
) -> bsurf.Drawing:
    drawing = bsurf.Drawing(surface)
    for color, curves in [(BLUE, blue), (RED, red)]:
        for curve in curves:
            drawing.add(curve, stroke=color, width=width)
    return drawing


def plate(height: Callable[[Floats, Floats], Floats], noise: float) -> bsurf.Surface:
    side = 121
    x, y = np.meshgrid(*[np.linspace(-30, 30, side)] * 2)
    z = height(x, y) + np.random.default_rng(1).normal(0, noise, x.shape)
    first = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1, 1)
    faces = first + np.array([[0, 1, side + 1], [0, side + 1, side]])
    return bsurf.Surface(np.stack([x, y, z], axis=-1).reshape(-1, 3), faces.reshape(-1, 3))


def flower() -> bsurf.Drawing:
    drawing = bsurf.Drawing(VASE)
    drawing.add_svg(FLOWER, at=BELLY, size=50)
    return drawing


def discs(operation: Literal["union", "difference"] | None = None) -> bsurf.Drawing:
    drawing = bsurf.Drawing(VASE)
    for centre, radius, color in [(BELLY, 17, BLUE), ([-16, -33, 50], 10, RED), ([15, -35, 31], 7, RED)]:
        drawing.add(VASE.circle(centre, radius)[0], fill=color, stroke=None)
    if operation:
        drawing.combine(range(len(drawing)), operation)
    return drawing


def outlines(drawing: bsurf.Drawing) -> list[bsurf.Curve]:
    return [drawing.curve(0, spline) for spline in range(len(drawing[0].splines))]


def letters(text: str, size: float, surface: bsurf.Surface = VASE) -> bsurf.Drawing:
    drawing = bsurf.Drawing(surface)
    drawing.add_text(text, at=BELLY, up=[0, 0, 1], size=size)
    drawing.update(0, fill=RED)
    return drawing


def ring(heights: ArrayLike, radius: float = 38) -> bsurf.Curve:
    turns = np.linspace(0, 2 * np.pi, np.size(heights), endpoint=False)
    return VASE.through(np.column_stack([radius * np.cos(turns), radius * np.sin(turns), heights]), closed=True)


def shapes() -> None:
    save("combine", shown(discs()), shown(discs("union")), shown(discs("difference")))
    border, wave = outlines(discs("union")), VASE.through([[-20, -28, 25], [-8, -33, 33], [6, -33, 22], [20, -28, 30]])
    grown = [line for by in (-4, -2, 2) for line in VASE.offset(border, by)]
    beside = [
        *VASE.offset(wave, 3),
        *VASE.offset(wave, 7),
        *VASE.circle([0, -36, 56], 4),
        *VASE.circle([0, -36, 56], 9),
    ]
    save("offset", shown(lines(VASE, grown, border, 0.4)), shown(lines(VASE, beside, [wave], 0.4)))
    word = outlines(letters("bsurf", 40))
    save("distance", shown(lines(VASE, [own for by in range(2, 21, 3) for own in VASE.offset(word, by)], word, 0.3)))
    contours, parallel = letters("R", 40), letters("R", 40)
    contours.hatch(0, step=1)
    parallel.hatch(0, step=1, pattern="parallel", rotate=30)
    save("hatch", shown(contours), shown(parallel))
    round_it = [[0, -30, 72], [26, 15, 72], [-26, 15, 72]]
    save("loops", shown(lines(VASE, [VASE.loop(round_it)], [VASE.loop(round_it, free=True)], 0.7), [1, -1, 0.3]))
    name = bsurf.Drawing(VASE)
    name.add_text("Bob & Ada", at=BELLY, around=[0, 0, 1], letter_height=7)
    stencil = [(own, BLUE) for piece in name.flatten(stencil=True) for own in piece.outlines]
    save("flatten", shown(name), plotted(stencil))


def rough_plates() -> None:
    path = plate(lambda x, _: 3 * np.cos(x / 8), 0.05).path([-20, 0.1, -2], [20, 0.1, -2])
    views = []
    for radius in (0, 3):
        tips, tool = path.tool_path(0.7, smooth_normals=radius), path.tool_path(0.7, smooth_normals=radius, stand_off=8)
        shafts = [(np.array([tip, end])[:, ::2], RED) for tip, end in zip(tips.points, tool.points, strict=True)]
        views.append(plotted([(path.points[:, ::2], BLUE), *shafts]))
    save("tool", *views)
    ridged = plate(lambda x, y: 4 * np.exp(-np.abs(y - 9 * np.sin(x / 5)) / 4), 0.02)
    clicks = [[x, 9 * np.sin(x / 5), 4] for x in (-27, -12, 10, 27)]
    save("ridge", shown(lines(ridged, [ridged.crease(clicks, "ridge")], [ridged.polyline(clicks)], 0.4), [0, -0.5, 1]))


def made() -> None:
    band = bsurf.Drawing(VASE)
    band.add_text("Flowers for you", at=BELLY, around=[0, 0, 1], repeat=2)
    engraved = [(None, band.emboss(-1))]
    save("engraved", *(solids(engraved, [np.sin(turn), -np.cos(turn), 0.2]) for turn in (0.8, 2.2, 3.9)))
    body, *inlays = flower().parts(-1)
    apart = [(color, bsurf.Mesh(mesh.vertices + np.array([0, -22, 0]), mesh.faces)) for color, mesh in inlays]
    save("inlaid", solids([body, *inlays]), solids([body, *apart], [1, -1.1, 0.3]))
    wavy = lines(VASE, [ring([40, 50] * 4), ring([40, 50] * 4, radius=30)], [], 0.5)
    lower, upper = wavy.cut(cap=True)
    lifted = bsurf.Mesh(upper.vertices + np.array([0, 0, 35]), upper.faces)
    [shell] = lines(VASE, [ring([26, 32] * 4), ring([56, 50] * 4)], [], 0.5).cut(keep=BELLY, thicken=2)
    save("cuts", solids([(None, lower), (RED, lifted)], [0, -1, 0.5]), solids([(BLUE, shell)], [0, -1, 0.7]))
    [wall] = lines(VASE, [ring([26] * 8), ring([58] * 8)], [], 0.5).cut(keep=BELLY, thicken=-2)
    letter = letters("S", 22, bsurf.Surface(*wall))
    reliefs = [letter.emboss(2), letter.emboss(2, bevel=1), letter.emboss(through=True)]
    save("reliefs", *(solids([(None, mesh)], [0.4, -1, 0.35]) for mesh in reliefs))


def joints() -> None:
    """A chess pawn, cut along a wavy collar."""
    head = [(11 * np.cos(turn), 50 + 11 * np.sin(turn)) for turn in np.linspace(-0.7, 1.5, 20)]
    profile = np.array([(0, 0), (18, 0), (18, 4), (13, 10), (10, 22), (9, 32), (8.5, 40), *head, (0, 61)])
    turns = np.exp(np.linspace(0, 2j * np.pi, 64, endpoint=False))
    round_about = np.outer(turns, profile[:, 0]).ravel()
    corners = np.arange(round_about.size).reshape(len(turns), -1)
    own, beside = corners, np.roll(corners, -1, axis=0)
    quads = np.stack([own[:, :-1], beside[:, :-1], beside[:, 1:], own[:, 1:]], axis=-1).reshape(-1, 4)
    vertices = np.column_stack([round_about.real, round_about.imag, np.tile(profile[:, 1], len(turns))])
    pawn = bsurf.Surface(vertices, np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]]))
    neck = pawn.through(np.column_stack([9 * turns.real[::8], 9 * turns.imag[::8], [33, 35.5] * 4]), closed=True)

    def apart(joint: Literal["peg", "dowel"], view: ArrayLike) -> bytes:
        pieces = lines(pawn, [neck], [], 0.5).cut(pins=bsurf.Pins(2, 3.5, 10, joint=joint))
        lifts = zip([None, RED, BLUE, BLUE], [0, 22, 11, 11], pieces, strict=False)
        return solids(
            [(color, bsurf.Mesh(own.vertices + np.array([0, 0, by]), own.faces)) for color, by, own in lifts], view
        )

    save("joints", apart("peg", [1, 0.5, 0.45]), apart("dowel", [1, 0.5, 0.45]))


def samples() -> None:
    """A logo in three inks, and a face as a height map."""
    large = Image.new("RGB", (1600, 1600), "white")
    pen = ImageDraw.Draw(large)
    pen.ellipse([100, 100, 1500, 1500], BLUE)
    pen.ellipse([880, 360, 1200, 680], "#f2b134")
    pen.polygon([(60, 1240), (600, 480), (860, 860), (1010, 740), (1540, 1240)], RED)
    pen.polygon([(600, 620), (720, 800), (600, 750), (480, 800)], "white")
    large.resize((400, 400), Image.Resampling.BOX).save(DOCS.parent / "samples" / "logo.png", optimize=True)
    x, y = np.meshgrid(np.linspace(-0.8, 0.8, 200), np.linspace(1, -1, 250))

    def bump(right: float, up: float, width: float, height: float) -> Floats:
        return np.asarray(np.exp(-(((np.abs(x) - right) / width) ** 2) - ((y - up) / height) ** 2))

    head = np.sqrt(np.maximum(1 - (x / (0.66 + 0.08 * y)) ** 2 - (y / 0.92) ** 2, 0))
    eyes = 0.12 * bump(0.25, 0.19, 0.09, 0.04) - 0.2 * bump(0.25, 0.2, 0.17, 0.1) + 0.07 * bump(0.27, 0.36, 0.2, 0.05)
    nose = 0.16 * bump(0, 0.02, 0.06, 0.22) + 0.18 * bump(0.03, -0.15, 0.08, 0.07)
    mouth = 0.12 * bump(0, -0.42, 0.2, 0.08) - 0.13 * np.exp(
        -(((y + 0.43 - 0.8 * x**2) / 0.018) ** 2) - (x / 0.24) ** 4
    )
    face = head * (0.7 + eyes + nose + mouth + 0.06 * bump(0.34, -0.12, 0.16, 0.16) + 0.1 * bump(0, -0.7, 0.16, 0.1))
    Image.fromarray((255 * face / face.max()).astype(np.uint8)).save(
        DOCS.parent / "samples" / "face.png", optimize=True
    )


def pixels() -> None:
    turns, own = np.linspace(0, 2 * np.pi, 120, endpoint=False), np.arange(120)
    rims = [np.column_stack([36 * np.cos(turns), 36 * np.sin(turns), 0 * turns + height]) for height in (22, 62)]
    quads = np.column_stack([own, np.roll(own, -1), np.roll(own, -1) + 120, own + 120])
    code = bsurf.Drawing(bsurf.Surface(np.concatenate(rims), np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])))
    logo, face = bsurf.Drawing(VASE), bsurf.Drawing(VASE)
    logo.add_picture(DOCS.parent / "samples" / "logo.png", at=BELLY, size=40)
    face.add_picture(DOCS.parent / "samples" / "face.png", at=BELLY, size=50, heights="light")
    code.add_qr("https://example.org", at=BELLY, up=[0, 0, 1], size=26)
    save("pixels", shown(logo), solids([(None, face.emboss(6))], [0.35, -1, 0.2]), shown(code, [0, -1, 0]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", bsurf.BsurfWarning)
    shapes()
    rough_plates()
    made()
    joints()
    samples()
    pixels()
