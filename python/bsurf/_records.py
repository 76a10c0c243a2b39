"""The dictionaries that go to and from the native module."""

from __future__ import annotations

from typing import Any, Literal, TypedDict

from ._arguments import Floats

#: A face and its weights, or -1 and a position.
Row = list[float]
Align = Literal["left", "center", "right"]
Cap = Literal["round", "butt", "square"]
Join = Literal["round", "miter", "bevel"]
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


class TextRecord(TypedDict):
    string: str
    font: str | None
    letter_height: float | None
    align: Align
    letter_spacing: float
    line_spacing: float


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


class Change(TypedDict):
    about: Row
    to: Row | None
    degrees: float
    scale: float
    mirror: list[float] | None


class Embossing(TypedDict):
    height: float
    through: bool
    bevel: float
    round: float
    draft: float
    smooth_top: bool
    parts: bool
    clearance: float
    bridges: float
    nozzle: float


class Hatching(TypedDict):
    step: float
    pattern: str
    degrees: float
    margin: float
    up: list[float]


class PieceRecord(TypedDict):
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
    )
