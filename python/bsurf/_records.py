"""The dictionaries that go to and from the native module."""

from __future__ import annotations

from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats

#: A face and its weights, or -1 and a position.
Row = list[float]
Arrays = tuple[Floats, NDArray[np.uint32]]
Align = Literal["left", "center", "right"]
Cap = Literal["round", "butt", "square"]
Join = Literal["round", "miter", "bevel"]
RoleKind = Literal["raise", "engrave", "inlay", "pierce", "cut_line", "paint"]
Relief = float | Literal["paint"] | None


class AnchorRecord(TypedDict):
    before: Row
    point: Row
    after: Row
    smooth: bool
    bare: bool


class SplineRecord(TypedDict):
    anchors: list[AnchorRecord]
    closed: bool


class Reading(TypedDict):
    colors: int | None
    heights: str | None
    specks: float | None
    white: str


class TextRecord(TypedDict):
    string: str
    font: str | None
    letter_height: float | None
    align: Align
    letter_spacing: float
    single_line: bool
    font_style: str | None
    font_axes: list[tuple[str, float]]
    qr: bool
    line_spacing: float
    max_width: float | None


class RoleRecord(TypedDict):
    kind: RoleKind
    depth: float
    bevel: float
    round: float
    draft: float


class ShapeRecord(TypedDict):
    name: str
    groups: list[str]
    hidden: bool
    locked: bool
    stroke: str | None
    width: float | None
    cap: Cap
    join: Join
    miter_limit: float
    dashes: list[float]
    dash_offset: float
    fill: str | None
    even_odd: bool
    splines: list[SplineRecord]
    placed: bool
    relief: Relief
    stroke_relief: Relief
    text: TextRecord | None
    role: RoleRecord | None


class Placing(TypedDict):
    at: Row | None
    up: list[float] | None
    z_up: bool
    size: float | None
    letter_height: float | None
    true_size: bool
    degrees: float
    map: str
    around: list[float] | None
    along: SplineRecord | None
    repeat: int | None
    seen_from: list[float] | None
    mirror: bool
    arc: float | None
    max_width: float | None
    spread: bool
    page: bool
    dpi: float | None
    role: RoleRecord | None


class Change(TypedDict):
    about: Row
    to: Row | None
    degrees: float
    scale: float
    mirror: list[float] | None


class Order(TypedDict):
    fallback: Literal["emboss", "cut"] | None
    height: float | None
    #: The options of embossing that are given, as JSON.
    emboss: str
    keep: list[Row]
    cap: bool
    thicken: float | None
    stand_off: float | None
    plane: list[list[float]] | None
    #: The options of pins that are given, as JSON.
    pins: str
    plain: bool
    filaments: int | None
    slicer: str | None


class MadeRecord(TypedDict):
    pieces: list[tuple[list[int], Arrays]]
    parts: list[tuple[str, int, Arrays]]


class Hatching(TypedDict):
    step: float
    pattern: str
    degrees: float
    margin: float
    up: list[float]
    pass_over: float | None


class FlatOrder(TypedDict):
    keep: list[Row]
    up: list[float]
    slit_at: Row | None
    overlap: float
    fills: bool
    stencil: bool
    bridges: float | None


class PieceRecord(TypedDict):
    fills: list[tuple[str, list[Floats]]]
    outlines: list[Floats]
    marks: list[Floats]
    stretch: float
    worst_stretch: float
    slits: int


class DistortionRecord(TypedDict):
    stretch: float
    worst_stretch: float
    clipped: float
    overlaps: bool


def from_first_pickle(shape: tuple[Any, ...]) -> ShapeRecord:
    """A shape as the first release pickled it."""
    name, groups, hidden, locked, (stroke, width, fill, even_odd), splines = shape

    def anchor(before: Row, point: Row, after: Row, smooth: bool) -> AnchorRecord:
        return AnchorRecord(before=before, point=point, after=after, smooth=smooth, bare=False)

    return ShapeRecord(
        name=name,
        groups=groups,
        hidden=hidden,
        locked=locked,
        stroke=stroke,
        width=width,
        cap="round",
        join="round",
        miter_limit=4.0,
        dashes=[],
        dash_offset=0.0,
        fill=fill,
        even_odd=even_odd,
        splines=[SplineRecord(anchors=[anchor(*own) for own in anchors], closed=closed) for anchors, closed in splines],
        placed=False,
        relief=None,
        stroke_relief=None,
        text=None,
        role=None,
    )
