"""A mesh prepared for drawing on."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import (
    Exporting,
    File,
    Floats,
    Tracing,
    index,
    numbers,
    options,
    settings,
    triples,
    vector,
    whole,
)
from ._curve import PLAIN, Curve, Form
from ._native import BsurfError
from ._points import Points, SurfacePoints, columns, paired, row, rows, sequence
from ._shapes import Mesh, Part
from ._warnings import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kind = Literal["bezier", "through", "bspline"]
Unit = Literal["um", "mm", "cm", "m", "in", "ft"]


def _mesh_arrays(vertices: ArrayLike, faces: ArrayLike) -> tuple[Floats, NDArray[np.uint32]]:
    positions, triangles = np.array(triples(vertices, "the vertices")), whole(faces, "the faces")
    if triangles.size == 0:
        raise BsurfError("the mesh has no faces")
    if positions.ndim != 2 or triangles.ndim != 2 or triangles.shape[1] != 3:
        raise BsurfError(
            f"vertices and faces must both have shapes (n, 3), not {positions.shape} and {triangles.shape}"
        )
    return positions, triangles


def _listed(items: Any) -> list[Any]:
    return [items] if isinstance(items, Curve) else list(items)


class Surface:
    """A triangle mesh, repaired and indexed for geodesics. It never changes, so threads can share it.

    Wherever a point is wanted, give a position, which goes to the nearest point of the surface,
    or `SurfacePoints`. Methods that trace take `scheme="rdc"` or `"olr"`, and one of `levels`,
    `max_length` and `angle` (in degrees, 4 by default).

    A pickle holds the vertices and faces, and is prepared again when it is first used.
    """

    #: The vertices and triangles as they were given, read-only.
    vertices: Floats
    faces: NDArray[np.uint32]

    #: What its numbers mean, if its file or its maker said.
    unit: str | None = None

    #: Whether it came from `exact`.
    is_exact: bool = False

    def __init__(self, vertices: ArrayLike, faces: ArrayLike, *, unit: Unit | None = None) -> None:
        arrays = _mesh_arrays(vertices, faces)
        self._adopt(_native.Surface(*arrays), arrays, unit)

    @classmethod
    def load(cls, file: File, *, unit: Unit | None = None, model_size: float | None = None) -> Surface:
        """Reads OBJ, STL, PLY, OFF, glTF, GLB or 3MF. Face numbers index `faces`, where polygons are divided.

        `unit` says what the numbers of STL, OBJ, PLY and OFF files mean, both read and written.
        `model_size` scales the model so that its longest side has this many millimetres. A drawing stores both.
        """
        if unit is not None and model_size is not None:
            raise BsurfError("a model with a size is in millimetres, so give no unit")
        return cls.__new__(cls)._adopt(*_native.Surface.load(file, model_size), unit)

    @classmethod
    def _load_for(cls, drawing: File, model_size: float | None) -> Surface:
        return cls.__new__(cls)._adopt(*_native.Surface.load_for(drawing, model_size), None)

    def _adopt(self, model: _native.Surface, arrays: tuple[Floats, NDArray[np.uint32]], unit: str | None) -> Surface:
        self.vertices, self.faces = arrays
        self.vertices.flags.writeable = self.faces.flags.writeable = False
        self._model = model if unit is None else model.with_unit(unit)
        self._z_up, self.unit = model.z_up(), self._model.unit()
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("vertices", "faces", "_z_up", "unit", "is_exact")}

    @cached_property
    def _model(self) -> _native.Surface:
        """Only an unpickled surface has to make this again."""
        model = _native.Surface(*_mesh_arrays(self.vertices, self.faces)).with_exactness(self.is_exact)
        return model if self.unit is None else model.with_unit(self.unit)

    def __repr__(self) -> str:
        return f"<bsurf.Surface of {len(self.faces)} triangles>"

    def _repr_png_(self) -> bytes:
        return self.picture(pixels=(800, 600))

    @property
    def info(self) -> dict[str, Any]:
        """What the mesh is like and what was repaired: `area`, `size`, `shells`, `watertight` and more."""
        return self._model.report()

    def exact(self) -> Surface:
        """The same surface, on which every path is the shortest and every distance is exact. That takes longer.

        The two share their memory, and their points and curves.
        """
        twin = copy.copy(self)
        twin._model, twin.is_exact = self._model.with_exactness(True), True
        return twin

    def prepare_for_paths(self) -> None:
        """Does now what many long paths would do on first use. It changes no result."""
        self._model.prepare_for_paths()

    def nearest(self, positions: Points) -> SurfacePoints:
        """The points of the surface nearest to positions of shape (..., 3)."""
        found = rows(positions)
        return SurfacePoints(*columns(self._model.locate(found.reshape(-1, 4)), found.shape[:-1]))

    def point(self, faces: ArrayLike, bary: ArrayLike) -> SurfacePoints:
        """The points with these barycentric coordinates in these faces."""
        table, shape = paired(whole(faces, "the faces")[..., None].astype(np.float64), triples(bary, "bary"))
        return SurfacePoints(*columns(self._model.locate(table), shape))

    def raycast(self, origins: ArrayLike, directions: ArrayLike) -> tuple[SurfacePoints, NDArray[np.bool_]]:
        """The first points that rays meet, and a mask of the rays that meet any."""
        rays, shape = paired(triples(origins, "the origins"), triples(directions, "the directions"))
        hits = self._model.raycast(rays)
        return SurfacePoints(*columns(self._model.locate(hits[hits[:, 0] >= 0]))), (hits[:, 0] >= 0).reshape(shape)

    def distance(self, start: Points, end: Points) -> Floats:
        """The lengths of shortest paths, broadcast and in parallel. Infinite between unconnected shells."""
        pairs, shape = paired(rows(start), rows(end))
        return self._model.distance(pairs).reshape(shape)[()]

    def distance_from(
        self,
        sources: Curve | Iterable[Curve] | Points,
        at: Points | None = None,
        *,
        limit: float = math.inf,
        signed: bool = False,
    ) -> Floats:
        """The distance from the nearest of some curves or points, at `at` or else at `vertices`.

        It is infinite past `limit`, and the cost follows the band within that. If `signed`, it is
        negative inside the curves, which must be closed.
        """
        given: Any = sources if isinstance(sources, np.ndarray | SurfacePoints) else _listed(sources)
        are_curves = isinstance(given, list) and all(isinstance(own, Curve) for own in given)
        if signed and not are_curves:
            raise BsurfError("only closed curves give a signed distance")
        paths = [curve._path for curve in given] if are_curves else []
        points = [] if are_curves else rows(given).reshape(-1, 4).tolist()
        targets = self._vertex_rows() if at is None else rows(at)
        found = self._model.distance_from(paths, points, targets.reshape(-1, 4), limit, signed)
        return found.reshape(targets.shape[:-1])[()]

    def _vertex_rows(self) -> Floats:
        """Each vertex as a corner of one of its faces, or as a position if it has none."""
        table = rows(self.vertices)
        for corner, bary in enumerate(np.eye(3)):
            table[self.faces[:, corner], 0] = np.arange(len(self.faces))
            table[self.faces[:, corner], 1:] = bary
        return table

    def offset(self, curves: Curve | Iterable[Curve], by: float) -> list[Curve]:
        """The lines `by` to the left of curves, or to their right if it is negative. Fronts that meet merge."""
        return [Curve(self, path) for path in self._model.offset([curve._path for curve in _listed(curves)], by)]

    def circle(self, centre: Points, radius: float) -> list[Curve]:
        """The lines at a distance from a point, the longest first. Round a limb there are two."""
        return [Curve(self, path) for path in self._model.circle(row(centre), radius)]

    def section(self, point: ArrayLike, normal: ArrayLike) -> list[Curve]:
        """The curves in which the plane through a point meets the mesh, the longest first."""
        paths = self._model.section(vector(point, "a point"), vector(normal, "a normal"))
        return [Curve(self, path) for path in paths]

    def loop(self, points: Points, *, free: bool = False) -> Curve:
        """The shortest closed curve through the first point that goes round as the others do. If `free`, it slides."""
        return Curve._traced(self, sequence(points), Form("free loop" if free else "loop"), PLAIN)

    def crease(
        self, points: Points, kind: Literal["ridge", "valley"], *, closed: bool = False, **tracing: Unpack[Tracing]
    ) -> Curve:
        """A spline that follows the ridge or the valley near a few points."""
        if kind not in ("ridge", "valley"):
            raise BsurfError(f'the kind must be "ridge" or "valley", not {kind!r}')
        return Curve._traced(self, sequence(points), Form(kind, bool(closed)), settings(tracing))

    def log(self, start: Points, end: Points) -> Floats:
        """The tangent vectors at `start` with the direction and length of the shortest paths to `end`."""
        pairs, shape = paired(rows(start), rows(end))
        return self._model.log(pairs).reshape(*shape, 3)

    def exp(self, start: Points, vectors: ArrayLike) -> SurfacePoints:
        """The ends of the straightest paths along tangent vectors. They stop at a boundary."""
        pairs, shape = paired(rows(start), triples(vectors, "the vectors"))
        return SurfacePoints(*columns(self._model.exp(pairs), shape))

    def path(self, start: Points, end: Points) -> Curve:
        """The shortest path between two points."""
        return Curve._traced(self, np.array([row(start), row(end)]), Form("bezier"), PLAIN)

    def polyline(self, points: Points, *, closed: bool = False) -> Curve:
        """Shortest paths from each point to the next."""
        return Curve._traced(self, sequence(points), Form("polyline", bool(closed)), PLAIN)

    def straightest(self, start: Points, direction: ArrayLike, length: float) -> Curve:
        """The path straight ahead for `length`. Its `hit_boundary` says whether it was cut short."""
        path, hit_boundary = self._model.straightest(row(start), vector(direction, "the direction"), length)
        curve = Curve(self, path)
        curve.hit_boundary = hit_boundary
        return curve

    def bezier(self, points: Points, *, weights: ArrayLike | None = None, **tracing: Unpack[Tracing]) -> Curve:
        """The Bézier curve of degree k with k + 1 control points, rational if it has weights."""
        form = Form("bezier", weights=numbers(weights, "the weights"))
        return Curve._traced(self, sequence(points), form, settings(tracing))

    def through(self, points: Points, *, closed: bool = False, **tracing: Unpack[Tracing]) -> Curve:
        """A spline through every point, with a continuous tangent."""
        return Curve._traced(self, sequence(points), Form("through", bool(closed)), settings(tracing))

    def bspline(
        self,
        points: Points,
        *,
        degree: int = 3,
        closed: bool = False,
        knots: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        **tracing: Unpack[Tracing],
    ) -> Curve:
        """A B-spline or NURBS. For n points it takes n + degree + 1 clamped knots, or n + 1 if closed."""
        form = Form("bspline", bool(closed), index(degree, "the degree"))
        form = form._replace(knots=numbers(knots, "the knots"), weights=numbers(weights, "the weights"))
        return Curve._traced(self, sequence(points), form, settings(tracing))

    def fit(self, points: Points, tolerance: float, *, closed: bool = False, **tracing: Unpack[Tracing]) -> Curve:
        """Few cubic segments within `tolerance` of a stroke, keeping its corners."""
        return Curve._traced(self, sequence(points), Form("fit", bool(closed), tolerance=tolerance), settings(tracing))

    @overload
    def batch(
        self,
        polygons: Iterable[Points],
        *,
        kind: Kind = ...,
        closed: bool = ...,
        degree: int = ...,
        strict: Literal[True] = ...,
        **tracing: Unpack[Tracing],
    ) -> list[Curve]: ...

    @overload
    def batch(
        self,
        polygons: Iterable[Points],
        *,
        kind: Kind = ...,
        closed: bool = ...,
        degree: int = ...,
        strict: Literal[False],
        **tracing: Unpack[Tracing],
    ) -> list[Curve | BsurfError]: ...

    def batch(
        self,
        polygons: Iterable[Points],
        *,
        kind: Kind = "bezier",
        closed: bool = False,
        degree: int = 3,
        strict: bool = True,
        **tracing: Unpack[Tracing],
    ) -> list[Curve] | list[Curve | BsurfError]:
        """Traces a curve for each list of points, in parallel. Two points make a shortest path.

        `degree` is for B-splines. Unless `strict`, a curve that fails gives its error in its place.
        """
        if closed and kind == "bezier":
            raise BsurfError("a Bézier curve cannot be closed; repeat its first point, or use another kind")
        if isinstance(polygons, np.ndarray | SurfacePoints) and (stacked := rows(polygons)).ndim == 3:
            controls, together = list(stacked), stacked.reshape(-1, 4)
        else:
            controls = [sequence(polygon) for polygon in polygons]
            together = np.concatenate([np.empty((0, 4)), *controls])
        form, chosen = Form(kind, bool(closed), index(degree, "the degree")), settings(tracing)
        bounds = list(accumulate(map(len, controls), initial=0))
        curves: list[Curve | BsurfError] = []
        for number, (path, cause) in enumerate(
            _native.Definition.trace_all(self._model, together, bounds, form, chosen)
        ):
            if path is None and strict:
                raise BsurfError(f"curve {number}: {cause}")
            curves.append(BsurfError(cause) if path is None else Curve(self, path, (controls[number], form, chosen)))
        return curves

    def export(self, file: File, curves: Iterable[Curve], **exporting: Unpack[Exporting]) -> None:
        """Writes curves as PNG, JSON, OBJ, PLY, VTK, CSV, GLB, STL tubes or SVG in UV space, by the extension."""
        warn(self._model.export(file, [curve._path for curve in curves], options(exporting)))

    def picture(self, curves: Iterable[Curve] = (), **exporting: Unpack[Exporting]) -> bytes:
        """A picture of the surface with curves on it, as the bytes of a PNG file."""
        return self._model.picture([curve._path for curve in curves], options(exporting))

    def write(self, file: File, meshes: Mesh | Iterable[Mesh | Part]) -> list[Path]:
        """Writes cut or embossed meshes as STL, 3MF, OBJ, PLY or GLB, and returns the files written.

        Several meshes become objects of one file, or numbered files for STL and PLY. Textures and materials
        come from the nearest place of the surface; a drawing's `save_embossed` and `save_pieces` know the exact one.
        """
        several = [meshes] if isinstance(meshes, Mesh) else meshes
        parts = [own if isinstance(own, Part) else Part(None, own) for own in several]
        arrays = [_mesh_arrays(*part.mesh) for part in parts]
        files, warnings = self._model.write_meshes(file, arrays, [part.color for part in parts])
        warn(warnings)
        return files
