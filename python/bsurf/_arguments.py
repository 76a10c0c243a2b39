"""Checking arguments, and putting them in the form that the native module takes."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import BsurfError

Floats: TypeAlias = NDArray[np.float64]
File: TypeAlias = "str | os.PathLike[str]"
Settings: TypeAlias = "tuple[str, int | None, float | None, float | None]"


def floats(values: ArrayLike, name: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        return np.asarray(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as cause:
        raise BsurfError(f"{name} must be an array of real numbers: {cause}") from None


def triples(values: ArrayLike, name: str) -> Floats:
    array = floats(values, name)
    if array.ndim == 0 or array.shape[-1] != 3:
        raise BsurfError(f"{name} must have 3 numbers along the last axis, not the shape {array.shape}")
    return array


def vector(values: ArrayLike, name: str) -> list[float]:
    array = triples(values, name)
    if array.ndim != 1 or not np.isfinite(array).all():
        raise BsurfError(f"{name} must be three finite numbers")
    return [float(value) for value in array]


def numbers(values: ArrayLike | None, name: str) -> list[float] | None:
    return None if values is None else [float(value) for value in floats(values, name).ravel()]


def whole(values: ArrayLike, name: str) -> NDArray[np.uint32]:
    array = np.asarray(values)
    array = array if array.dtype.kind in "iu" else floats(values, name)
    wrong = (array < 0) | (array.astype(np.float64) >= 2**32) | (array != np.floor(array))
    if wrong.any():
        raise BsurfError(f"{name} must be whole numbers that are not negative, unlike {array[wrong].flat[0]}")
    return np.array(array, dtype=np.uint32, order="C")


def index(value: Any, name: str) -> int:
    if not 0 <= operator.index(value) < 2**32:
        raise BsurfError(f"{name} is out of range: {value}")
    return operator.index(value)


class Tracing(TypedDict, total=False):
    """How to subdivide: the scheme, and one of levels, a maximum length or an angle in degrees."""

    scheme: Literal["rdc", "olr"]
    levels: int | None
    max_length: float | None
    angle: float | None


class Exporting(TypedDict, total=False):
    """CSV samples as in `Curve.tool_path`, line widths, a picture's size and view, fills, and what 3MF is for.

    With `paint`, the drawing becomes that paint of a slicer's instead of colours.
    """

    spacing: float | None
    smooth_normals: float
    stand_off: float
    line_width: float | None
    pixels: tuple[int, int] | None
    view: ArrayLike | None
    fill: bool
    filaments: int | None
    slicer: Literal["prusa", "bambu", "orca"] | None
    paint: Literal["seam", "no-seam", "support", "no-support", "fuzzy"] | None


class Options(TypedDict):
    spacing: float | None
    smooth_normals: float
    stand_off: float
    line_width: float | None
    pixels: tuple[int, int] | None
    view: list[float] | None
    fill: bool
    filaments: int | None
    slicer: str | None
    paint: str | None


class Shaping(TypedDict, total=False):
    """How a relief is shaped.

    It cuts `through` the nearest wall, with `bridges` of this width to hold islands. Or its edge has a 45° `bevel`,
    a `round` of this radius or a `draft` in degrees, and a `smooth_top` is even over texture.
    Lines and gaps that are narrower than the `nozzle` get a warning. These are fields of `Making` too.
    """

    through: bool
    bridges: float
    bevel: float
    round: float
    draft: float
    smooth_top: bool
    nozzle: float


def refuse_unknown(given: Iterable[str], known: Iterable[str]) -> None:
    for name in set(given) - set(known):
        raise TypeError(f"unexpected keyword argument {name!r}")


def settings(tracing: Tracing) -> Settings:
    refuse_unknown(tracing, Tracing.__annotations__)
    levels, max_length, angle = tracing.get("levels"), tracing.get("max_length"), tracing.get("angle")
    if sum(value is not None for value in (levels, max_length, angle)) > 1:
        raise BsurfError("give only one of levels, max_length and angle")
    return tracing.get("scheme", "rdc"), None if levels is None else index(levels, "levels"), max_length, angle


def options(exporting: Exporting) -> Options:
    refuse_unknown(exporting, Exporting.__annotations__)
    view = exporting.get("view")
    return Options(
        spacing=exporting.get("spacing"),
        smooth_normals=exporting.get("smooth_normals", 0.0),
        stand_off=exporting.get("stand_off", 0.0),
        line_width=exporting.get("line_width"),
        pixels=exporting.get("pixels"),
        view=None if view is None else vector(view, "the view"),
        fill=exporting.get("fill", True),
        filaments=exporting.get("filaments"),
        slicer=exporting.get("slicer"),
        paint=exporting.get("paint"),
    )
