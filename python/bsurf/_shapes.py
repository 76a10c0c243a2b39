"""The parts of a drawing, as plain values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import File, Floats
from ._points import Points
from ._records import Align, Cap, Join, Relief, RoleKind


class Mesh(NamedTuple):
    """Plain vertices and triangles: `trimesh.Trimesh(*mesh)` and `Surface(*mesh)` both take it."""

    vertices: Floats
    faces: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Anchor:
    """A point that a spline passes through, with its handles. A handle that is `None` is retracted.

    A `bare` anchor's segment only closes a fill along a rim where it was clipped, and has no stroke.
    """

    point: Points
    before: Points | None = None
    after: Points | None = None
    smooth: bool = False
    bare: bool = False


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic Bézier segments end to end. Segment `i` leaves anchor `i`."""

    anchors: tuple[Anchor, ...]
    closed: bool = False


@dataclass(frozen=True)
class Text:
    """What a shape of text was set from.

    `font` is a file or one of `bsurf.fonts()`. `letter_height` is that of a capital, in the mesh's
    units. `letter_spacing` adds a share of that, and `line_spacing` multiplies the usual distance.
    The text shrinks until its ink is no wider than `max_width`, and grows back when it has room.
    With `single_line` the font is for engraving, and its letters are open strokes.
    A variable font has a `font_style` that it names, or `font_axes` such as {"wght": 650}.
    With `qr` it is set as a QR code, whose side is the letter height.
    """

    string: str
    font: File | None = None
    letter_height: float | None = None
    align: Align = "center"
    letter_spacing: float = 0.0
    line_spacing: float = 1.0
    max_width: float | None = None
    single_line: bool = False
    font_style: str | None = None
    font_axes: dict[str, float] = field(default_factory=dict, hash=False)
    qr: bool = False


@dataclass(frozen=True)
class Role:
    """What a shape does to the part, as in `Role("raise", 1, bevel=0.3)` or `Role("pierce")`.

    Raising, engraving and inlaying have a `depth` in millimetres. Their edge may have a 45° `bevel`, a
    `round` of this radius, or a `draft` in degrees.
    """

    kind: RoleKind
    depth: float = 0.0
    bevel: float = 0.0
    round: float = 0.0
    draft: float = 0.0


@dataclass(frozen=True, eq=False)
class Shape:
    """Splines that share a name and a style.

    Colours are "#rrggbb" or "#rrggbbaa". `width` is the stroke's, in the mesh's units, and by
    default 1/200 of its diagonal. `groups` names the groups that the shape is in, outermost first.
    `placed` tells whether it remembers its flat source, as art does until a node is edited.
    So long, text has its `text`, which `Drawing.set_text` changes.

    Caps, joins and dashes are those of SVG, with dashes in widths of the stroke. `relief` is the share
    of the embossing height that the shape gets: 0 cuts out what is under it, and "paint" leaves that as
    it is. `None` gives the whole height to the fill, or else the stroke. `stroke_relief` overrules it for the stroke.
    With a `role`, those are shares of its depth. With none, the shape follows the options of the drawing or the call.
    """

    splines: tuple[Spline, ...]
    name: str = "Path"
    stroke: str | None = "#d6392e"
    width: float | None = None
    fill: str | None = None
    even_odd: bool = False
    groups: tuple[str, ...] = ()
    hidden: bool = False
    locked: bool = False
    placed: bool = False
    cap: Cap = "round"
    join: Join = "round"
    miter_limit: float = 4.0
    dashes: tuple[float, ...] = ()
    dash_offset: float = 0.0
    relief: Relief = None
    stroke_relief: Relief = None
    text: Text | None = None
    role: Role | None = None


@dataclass(frozen=True)
class Distortion:
    """How far art is from its flat source.

    95% of its outline is within `stretch`: 0.1 where lengths are 1.1 times too long or too short.
    `clipped` is the share of its ink that nothing carries.
    """

    stretch: float
    worst_stretch: float
    clipped: float
    overlaps: bool


@dataclass(frozen=True, eq=False)
class FlatPiece:
    """A part of the surface in the plane, at true scale: (n, 2) loops to cut along, and the curves on it.

    95% of its area is within `stretch`. `slits` counts the cuts that it needed to lie flat.
    `fills` has each colour with its loops, from the bottom up, if they were asked for.
    """

    outlines: list[Floats]
    marks: list[Floats]
    stretch: float
    worst_stretch: float
    slits: int
    fills: list[tuple[str, list[Floats]]] = field(default_factory=list)


class Piece(NamedTuple):
    """A cut piece, and for each of its faces the one of the surface that it came from, or -1 on a cap."""

    mesh: Mesh
    sources: NDArray[np.int64]


class Part(NamedTuple):
    """The solid of one colour, or with none the body."""

    color: str | None
    mesh: Mesh


@dataclass(frozen=True, eq=False)
class Made:
    """The body, or if it was cut its pieces, largest first, and then any dowels.

    `parts[i]` has the inlays and raised parts of piece i.
    """

    pieces: list[Piece]
    parts: list[list[Part]]


class ToolPath(NamedTuple):
    """Where a tool is, its axis and its heading, each (n, 3), and the (n,) distances along the curve."""

    points: Floats
    normals: Floats
    tangents: Floats
    distances: Floats


@dataclass(frozen=True)
class Pins:
    """Dowels or pegs between capped pieces: a `count` for any two that meet, or one on the cap nearest each of `at`.

    Half the `length` is on each side of the cut. A hole is wider on every side, and deeper, by the `clearance`.
    Sizes are in the mesh's units. By default they are 4 mm thick and 2.5 times as long, with a clearance of 0.2 mm.
    """

    count: int = 2
    diameter: float | None = None
    length: float | None = None
    clearance: float | None = None
    joint: Literal["dowel", "peg"] = "dowel"
    at: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True)
class Making:
    """How a drawing is meant to be embossed and cut. The fields are the arguments of those methods."""

    through: bool = False
    bevel: float = 0.0
    smooth_top: bool = False
    parts: bool = False
    clearance: float = 0.0
    keep: tuple[tuple[float, ...], ...] = ()
    cap: bool = False
    thicken: float | None = None
    filaments: int | None = None
    slicer: Literal["prusa", "bambu", "orca"] | None = None
    round: float = 0.0
    draft: float = 0.0
    bridges: float = 0.0
    nozzle: float = 0.0
    stand_off: float = 0.0
    pins: Pins | None = None
