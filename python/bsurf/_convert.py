"""Between the values that users hold and the records of the native module."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._native import BsurfError
from ._points import SurfacePoints, columns, row
from ._records import AnchorRecord, RoleRecord, ShapeRecord, SplineRecord, TextRecord
from ._shapes import Anchor, Role, Shape, Spline, Text
from ._surface import Surface


def spline_from(surface: Surface, record: SplineRecord) -> Spline:
    rows = [[own["before"], own["point"], own["after"]] for own in record["anchors"]]
    places = SurfacePoints(*columns(surface._model.locate(np.array(rows, float).reshape(-1, 4)), (-1, 3)))
    anchors = (
        Anchor(
            point,
            before if own["before"] != own["point"] else None,
            after if own["after"] != own["point"] else None,
            own["smooth"],
            own["bare"],
        )
        for own, (before, point, after) in zip(record["anchors"], places, strict=True)
    )
    return Spline(tuple(anchors), record["closed"])


def spline_record(spline: Spline) -> SplineRecord:
    def anchor(own: Anchor) -> AnchorRecord:
        before, after = (own.point if handle is None else handle for handle in (own.before, own.after))
        return AnchorRecord(
            before=row(before), point=row(own.point), after=row(after), smooth=own.smooth, bare=own.bare
        )

    return SplineRecord(anchors=[anchor(own) for own in spline.anchors], closed=spline.closed)


def shape_from(surface: Surface, record: ShapeRecord) -> Shape:
    return Shape(
        splines=tuple(spline_from(surface, spline) for spline in record["splines"]),
        name=record["name"],
        stroke=record["stroke"],
        width=record["width"],
        fill=record["fill"],
        even_odd=record["even_odd"],
        groups=tuple(record["groups"]),
        hidden=record["hidden"],
        locked=record["locked"],
        placed=record["placed"],
        cap=record["cap"],
        join=record["join"],
        miter_limit=record["miter_limit"],
        dashes=tuple(record["dashes"]),
        dash_offset=record["dash_offset"],
        relief=record["relief"],
        stroke_relief=record["stroke_relief"],
        text=None if record["text"] is None else _text_from(record["text"]),
        role=None if record["role"] is None else Role(**record["role"]),
    )


def shape_record(shape: Shape) -> ShapeRecord:
    width = shape.width or None
    if width is not None and not 0 < width < math.inf:
        raise BsurfError(f"the width must be positive, not {width}")
    return ShapeRecord(
        name=shape.name,
        groups=list(shape.groups),
        hidden=shape.hidden,
        locked=shape.locked,
        stroke=shape.stroke,
        width=width,
        fill=shape.fill,
        even_odd=shape.even_odd,
        splines=[spline_record(spline) for spline in shape.splines],
        placed=shape.placed,
        cap=shape.cap,
        join=shape.join,
        miter_limit=shape.miter_limit,
        dashes=list(shape.dashes),
        dash_offset=shape.dash_offset,
        relief=shape.relief,
        stroke_relief=shape.stroke_relief,
        text=None,
        role=role_record(shape.role),
    )


def role_record(role: Role | None) -> RoleRecord | None:
    if role is None:
        return None
    if not isinstance(role, Role):
        raise BsurfError(f'a role is given as in bsurf.Role("raise", 1), not as {role!r}')
    return RoleRecord(kind=role.kind, depth=role.depth, bevel=role.bevel, round=role.round, draft=role.draft)


def _text_from(record: TextRecord) -> Text:
    fields: dict[str, Any] = {**record, "font_axes": dict(record["font_axes"])}
    return Text(**fields)


def text_record(text: Text) -> TextRecord:
    return TextRecord(
        string=text.string,
        font=None if text.font is None else str(text.font),
        letter_height=text.letter_height,
        align=text.align,
        letter_spacing=text.letter_spacing,
        single_line=text.single_line,
        font_style=text.font_style,
        font_axes=list(text.font_axes.items()),
        qr=text.qr,
        line_spacing=text.line_spacing,
        max_width=text.max_width,
    )
