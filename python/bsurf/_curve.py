"""Traced curves."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Floats, Settings, floats, numbers, vector
from ._native import BsurfError
from ._points import Samples, SurfacePoints, columns, rows
from ._shapes import ToolPath

if TYPE_CHECKING:
    from ._surface import Surface

PLAIN: Settings = ("rdc", None, None, None)


class Form(NamedTuple):
    """All that defines a curve, but for its control points."""

    kind: str
    closed: bool = False
    degree: int = 3
    knots: list[float] | None = None
    weights: list[float] | None = None
    tolerance: float = 0.0


class Curve:
    """A polyline on a surface, each straight piece inside one triangle.

    Make one with a method of `Surface`. Piece `i` runs from `points[i]` to `points[i + 1]` in `faces[i]`.
    """

    surface: Surface
    #: Whether a boundary of the mesh stopped a straightest path short.
    hit_boundary: bool = False

    def __init__(
        self, surface: Surface, path: _native.Path, recipe: tuple[Floats, Form, Settings] | None = None
    ) -> None:
        self.surface, self._path, self._recipe = surface, path, recipe

    @classmethod
    def _traced(cls, surface: Surface, control: Floats, form: Form, settings: Settings) -> Curve:
        path = _native.Definition(surface._model, control, form, settings).trace()
        return cls(surface, path, (control, form, settings))

    def __getstate__(self) -> dict[str, Any]:
        kept = ("surface", "hit_boundary", "length", "_vertices", "_recipe")
        return {name: getattr(self, name) for name in kept}

    def __repr__(self) -> str:
        return f"<bsurf.Curve of {len(self.points)} points, {self.length:.6g} long>"

    def _repr_png_(self) -> bytes:
        return self.surface.picture([self], pixels=(800, 600))

    @cached_property
    def _path(self) -> _native.Path:
        """Only an unpickled curve has to make this again."""
        return _native.Definition(self.surface._model, rows(self._vertices), Form("polyline"), PLAIN).trace()

    @cached_property
    def _vertices(self) -> SurfacePoints:
        return SurfacePoints(*columns(self._path.points()))

    @property
    def _definition(self) -> _native.Definition:
        if self._recipe is None:
            raise BsurfError("this curve is a plain polyline, with no control points; use at() and part()")
        return _native.Definition(self.surface._model, *self._recipe)

    @cached_property
    def length(self) -> float:
        """The length along the surface."""
        return self._path.length()

    @property
    def points(self) -> Floats:
        """The (n, 3) positions."""
        return self._vertices.points

    @property
    def faces(self) -> NDArray[np.int64]:
        """The (n,) face numbers, as the caller gave them."""
        return self._vertices.faces

    @property
    def bary(self) -> Floats:
        """The (n, 3) barycentric coordinates in those faces."""
        return self._vertices.bary

    @property
    def normals(self) -> Floats:
        """The (n, 3) unit normals of those faces."""
        return self._vertices.normals

    @property
    def control(self) -> SurfacePoints | None:
        """The points that the curve was made from, if it has any."""
        return None if self._recipe is None else SurfacePoints(*columns(self.surface._model.locate(self._recipe[0])))

    def at(self, fractions: ArrayLike) -> Samples:
        """The places at fractions of the length, from 0 to 1."""
        array = _fractions(fractions)
        return _samples(*self._path.at(array.ravel().tolist()), array.shape)

    def samples(self, spacing: float) -> Samples:
        """Places from end to end at equal distances along the curve, no further apart than `spacing`."""
        return _samples(*self._path.samples(spacing), (-1,))

    def tool_path(self, spacing: float, *, smooth_normals: float = 0.0, stand_off: float = 0.0) -> ToolPath:
        """As `samples`, with normals and tangents averaged over a radius, and points off the surface."""
        table = self._path.tool_path(spacing, smooth_normals, stand_off)
        return ToolPath(table[:, :3], table[:, 3:6], table[:, 6:9], table[:, 9])

    def part(self, start: float, end: float) -> Curve:
        """The part between two fractions of the length, backwards if `start` is the greater."""
        return Curve(self.surface, self._path.part(*_fractions([start, end])))

    def nearest_fraction(self, position: ArrayLike) -> float:
        """The fraction of the length at which the curve comes nearest to a position."""
        return self._path.nearest_fraction(vector(position, "the position"))

    def transport(self, tangent: ArrayLike) -> Floats:
        """A tangent vector at the start, moved to the end without turning."""
        return np.array(self._path.transport(vector(tangent, "the tangent")))

    def evaluate(self, t: ArrayLike) -> tuple[SurfacePoints, Floats]:
        """The places and the velocities at parameters from 0 to 1."""
        array = floats(t, "the parameters")
        places, velocities = self._definition.evaluate(array.ravel().tolist())
        return SurfacePoints(*columns(places, array.shape)), velocities.reshape(*array.shape, 3)

    def nearest_parameter(self, position: ArrayLike) -> float:
        """The parameter at which a Bézier curve comes nearest to a position."""
        return self._definition.nearest(vector(position, "the position"))

    def split(self, t: float) -> tuple[Curve, Curve]:
        """Two Bézier curves that meet smoothly at `t`. On a curved surface they are near this one, not on it."""
        left, right = self._definition.split(t)
        return self._bezier(*left), self._bezier(*right)

    def elevate(self) -> Curve:
        """The Bézier curve of the next degree."""
        return self._bezier(*self._definition.elevate())

    def _bezier(self, control: Floats, weights: list[float] | None) -> Curve:
        form = Form("bezier", weights=numbers(weights, "the weights"))
        return Curve._traced(self.surface, control, form, self._recipe[2] if self._recipe else PLAIN)


def _fractions(values: ArrayLike) -> Floats:
    array = floats(values, "the fractions")
    if not ((array >= 0) & (array <= 1)).all():
        raise BsurfError("fractions of the length must be from 0 to 1")
    return array


def _samples(places: Floats, frames: Floats, shape: tuple[int, ...]) -> Samples:
    return Samples(*columns(places, shape), frames[:, :3].reshape(*shape, 3), frames[:, 3].reshape(shape))
