"""The options and results of making a part, to and from the native module."""

from __future__ import annotations

import json
import math
import operator
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Shaping, refuse_unknown, vector
from ._native import BsurfError
from ._points import Points, rows
from ._records import Arrays, MadeRecord, Order, Row
from ._shapes import Made, Making, Mesh, Part, Piece, Pins


class Dividing(TypedDict, total=False):
    """More arguments of cutting.

    A `plane` is a point and a normal, and cuts with no curves. `pins` align capped pieces; a number is a count of
    the usual dowels. A `stand_off` leaves a gap between the surface and a thickened shell.
    """

    plane: tuple[ArrayLike, ArrayLike] | None
    pins: Pins | int | None
    stand_off: float | None


class Ordering(Shaping, Dividing, total=False):
    """Beside those of `Shaping`, the arguments of `Drawing.parts` and `Drawing.cut`."""

    parts: bool | None
    clearance: float
    keep: Points | None
    thicken: float | None


def _as_stored(options: Mapping[str, Any]) -> str:
    """In the form of a drawing's file."""
    stored = {name: value.item() if isinstance(value, np.generic) else value for name, value in options.items()}
    stored |= {name: bool(stored[name]) for name in stored if isinstance(getattr(Making, name, None), bool)}
    if "draft" in stored:
        stored["draft_radians"] = math.radians(stored.pop("draft"))
    try:
        return json.dumps(stored, allow_nan=False)
    except ValueError:
        raise BsurfError("the options of embossing and cutting must be finite") from None


def _given(pins: Pins | int | None) -> dict[str, Any]:
    if not isinstance(pins, Pins):
        return {} if pins is None else {"count": operator.index(pins)}
    sizes = {name: getattr(pins, name) for name in ("diameter", "length", "clearance")}
    places = [vector(own, "a position") for own in pins.at]
    given = {name: float(size) for name, size in sizes.items() if size is not None}
    return {**given, "count": operator.index(pins.count), "joint": pins.joint, "at": places}


def making_text(making: Making) -> str:
    keep = [vector(own, "a position") for own in making.keep]
    return _as_stored({**asdict(making), "keep": keep, "pins": _given(making.pins) or None})


def making_from(text: str) -> Making:
    stored = json.loads(text)
    # The rest is not for embossing or cutting, and stays as it is.
    for name in ("replaces_paint", "slit_at", "overlap"):
        stored.pop(name, None)
    if pins := stored.get("pins"):
        stored["pins"] = Pins(**{**pins, "at": tuple(map(tuple, pins.get("at", ())))})
    # So that whole degrees come back whole.
    draft = round(math.degrees(stored.pop("draft_radians")), 9)
    return Making(**{**stored, "draft": draft, "keep": tuple(map(tuple, stored["keep"]))})


def kept(points: Points | None) -> list[Row]:
    return [] if points is None else [list(own) for own in rows(points).reshape(-1, 4)]


def order(
    fallback: Literal["emboss", "cut"] | None,
    shaping: Shaping,
    *,
    height: float | None = None,
    parts: bool | None = None,
    clearance: float = 0.0,
    keep: Points | None = None,
    cap: bool = False,
    thicken: float | None = None,
    stand_off: float | None = None,
    plane: tuple[ArrayLike, ArrayLike] | None = None,
    pins: Pins | int | None = None,
    plain: bool = False,
    filaments: int | None = None,
    slicer: str | None = None,
) -> Order:
    refuse_unknown(shaping, Shaping.__annotations__)
    given = {**shaping, "parts": parts, "clearance": clearance or None}
    return Order(
        fallback=fallback,
        height=height,
        emboss=_as_stored({name: value for name, value in given.items() if value is not None}),
        keep=kept(keep),
        cap=cap,
        thicken=thicken,
        stand_off=stand_off,
        plane=None if plane is None else [vector(plane[0], "a point"), vector(plane[1], "a normal")],
        pins=_as_stored(_given(pins)),
        plain=plain,
        filaments=filaments,
        slicer=slicer,
    )


def cut_order(keep: Points | None, cap: bool, thicken: float | None, dividing: Dividing) -> Order:
    refuse_unknown(dividing, Dividing.__annotations__)
    return order("cut", {}, keep=keep, cap=cap, thicken=thicken, **dividing)


def whole_order(height: float | None, plain: bool, ordering: Ordering) -> Order:
    refuse_unknown(ordering, Ordering.__annotations__)
    shaping: Any = {name: value for name, value in ordering.items() if name in Shaping.__annotations__}
    others: Any = {name: value for name, value in ordering.items() if name not in shaping}
    return order(None, shaping, height=height, plain=plain, **others)


def made_from(record: MadeRecord) -> Made:
    def mesh(arrays: Arrays) -> Mesh:
        return Mesh(arrays[0], arrays[1].astype(np.int64))

    pieces = [Piece(mesh(arrays), np.array(sources, np.int64)) for sources, arrays in record["pieces"]]
    made = Made(pieces, [[] for _ in pieces])
    for color, piece, arrays in record["parts"]:
        made.parts[piece].append(Part(color, mesh(arrays)))
    return made


def all_parts(made: Made) -> list[Part]:
    """The pieces with no colour, and then the parts."""
    return [Part(None, piece.mesh) for piece in made.pieces] + [part for own in made.parts for part in own]


def joined(meshes: list[Mesh]) -> Mesh:
    firsts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes[:-1]])
    faces = [mesh.faces + first for mesh, first in zip(meshes, firsts, strict=True)]
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))
