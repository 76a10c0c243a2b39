"""Places on a surface."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Floats, triples
from ._native import BsurfError

_Self = TypeVar("_Self", bound="SurfacePoints")


@dataclass(frozen=True, eq=False)
class SurfacePoints:
    """One place on a surface, or an array of them that can be indexed and iterated.

    `faces` are the caller's face numbers and `bary` the weights of those faces' corners. `points`
    are the positions, and `normals` the faces' unit normals.
    """

    faces: NDArray[np.int64]
    bary: Floats
    points: Floats
    normals: Floats

    def __len__(self) -> int:
        return len(self.faces)

    def __bool__(self) -> bool:
        return self.faces.size > 0

    def __getitem__(self: _Self, key: Any) -> _Self:
        chosen = np.arange(self.faces.size).reshape(self.faces.shape)[key]
        arrays = (getattr(self, field.name) for field in fields(self))
        return type(self)(*(array.reshape(-1, *array.shape[self.faces.ndim :])[chosen] for array in arrays))

    def __iter__(self: _Self) -> Iterator[_Self]:
        return map(type(self), *(getattr(self, field.name) for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Samples(SurfacePoints):
    """Places along a curve, with its unit `tangents` there and the `distances` from its start."""

    tangents: Floats
    distances: Floats


Points: TypeAlias = "SurfacePoints | ArrayLike | Sequence[SurfacePoints | ArrayLike]"


def columns(table: Floats, shape: tuple[int, ...] = (-1,)) -> tuple[NDArray[np.int64], Floats, Floats, Floats]:
    """The fields of `SurfacePoints`, from the native module's ten columns."""
    bary, points, normals = (np.ascontiguousarray(table[:, at : at + 3]).reshape(*shape, 3) for at in (1, 4, 7))
    return table[:, 0].astype(np.int64).reshape(shape), bary, points, normals


def rows(points: Points) -> Floats:
    """Four numbers for each point: a face and weights, or -1 and a position."""
    if isinstance(points, SurfacePoints):
        return np.concatenate([np.asarray(points.faces)[..., None], points.bary], axis=-1, dtype=np.float64)
    if isinstance(points, list | tuple) and any(isinstance(point, SurfacePoints) for point in points):
        return np.stack([rows(point) for point in points])
    positions = triples(points, "positions")  # type: ignore[arg-type]
    return np.ascontiguousarray(np.insert(positions, 0, -1.0, axis=-1))


def row(point: Points) -> list[float]:
    found = rows(point)
    if found.size != 4:
        raise BsurfError(f"one point is needed, not {found.size // 4}")
    return [float(value) for value in found.ravel()]


def sequence(points: Points) -> Floats:
    found = rows(points)
    if found.ndim != 2:
        raise BsurfError(f"a list of points is needed, not an array of shape {(*found.shape[:-1], 3)}")
    return found


def paired(first: Floats, second: Floats) -> tuple[Floats, tuple[int, ...]]:
    """Two arrays of rows broadcast and set side by side, and their common shape."""
    shape = np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    both = [np.broadcast_to(side, (*shape, side.shape[-1])).reshape(-1, side.shape[-1]) for side in (first, second)]
    return np.ascontiguousarray(np.hstack(both)), shape
