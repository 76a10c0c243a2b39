"""Offsets of a closed curve, beside the signed heat method and MeshLib's offset and marching. One core each.

Each result is sampled, and its true distance from the curve is found by libigl's exact algorithm,
on the faces round it with the curve and the samples cut in as vertices.
"""

import os

os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

import multiprocessing
import time
import warnings
from collections.abc import Callable
from typing import TypeVar

import bsurf
import igl
import meshes
import numpy as np
import potpourri3d
from meshlib import mrmeshnumpy, mrmeshpy
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree

Floats = NDArray[np.float64]
Result = TypeVar("Result")
SAMPLES = 200
#: The curve is measured from points this share of the distance apart, which adds at most 0.03%.
SOURCE_SPACING = 0.05
#: libigl may never end on a flat face full of vertices. It then gets them shaken by the next of these
#: shares of the distance, after so many seconds for each thousand faces.
SHAKES = (0, 1e-4, 5e-4, 1e-3)
PATIENCE = 1.0


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The least of three times, in milliseconds."""
    times = []
    for _ in range(3):
        started = time.perf_counter()
        result = work()
        times.append(1e3 * (time.perf_counter() - started))
    return min(times), result


def level_points(mesh: bsurf.Mesh, values: Floats, level: float) -> Floats:
    """Where the linear interpolant crosses the edges, and half way between those places in each face."""
    own = values[mesh.faces] - level
    crossed = np.isfinite(own).all(axis=1) & (own.min(axis=1) < 0) & (own.max(axis=1) >= 0)
    own, corners = own[crossed], mesh.vertices[mesh.faces[crossed]]
    following = np.roll(own, -1, axis=1)
    crosses = (own < 0) != (following < 0)
    shares = own[crosses] / (own[crosses] - following[crosses])
    points = corners[crosses] + shares[:, None] * (np.roll(corners, -1, axis=1)[crosses] - corners[crosses])
    return np.concatenate([points, points.reshape(-1, 2, 3).mean(axis=1)])


def with_points(mesh: bsurf.Mesh, points: Floats) -> tuple[bsurf.Mesh, NDArray[np.int64]]:
    """The mesh with each point as a vertex inside a face, and the indices of those."""
    _, homes, nearest = igl.point_mesh_squared_distance(points, mesh.vertices, mesh.faces)
    vertices = np.concatenate([mesh.vertices, nearest])
    indices = len(mesh.vertices) + np.arange(len(points))
    faces = [np.delete(mesh.faces, homes, axis=0)]
    for home in np.unique(homes):
        own, corners = indices[homes == home], mesh.vertices[mesh.faces[home]]
        weights = np.linalg.lstsq((corners[1:] - corners[0]).T, (vertices[own] - corners[0]).T)[0].T
        inside = np.column_stack([1 - weights.sum(axis=1), weights]).clip(1e-5)
        inside /= inside.sum(axis=1, keepdims=True)
        vertices[own] = inside @ corners
        even = np.concatenate([np.eye(3), inside]) @ [[0, 0], [1, 0], [0.5, 0.87]]
        numbers, triangulation = np.concatenate([mesh.faces[home], own]), Delaunay(even)
        faces.append(numbers[triangulation.simplices])
        # A point that coincides with another is left out, and libigl would search for it for ever.
        left_out, _, kept = triangulation.coplanar.T
        indices[numbers[left_out] - len(mesh.vertices)] = numbers[kept]
    vertices, all_faces, renumbered, _ = igl.remove_unreferenced(vertices, np.concatenate(faces))
    return bsurf.Mesh(vertices, all_faces), renumbered[indices].astype(np.int64)


def libigl_distances(mesh: bsurf.Mesh, sources: NDArray[np.int64], targets: NDArray[np.int64], scale: float) -> Floats:
    for shake in SHAKES:
        vertices = mesh.vertices + np.random.default_rng(1).normal(size=mesh.vertices.shape) * shake * scale
        with multiprocessing.Pool(1) as pool:
            answer = pool.apply_async(exact_geodesic, (vertices, mesh.faces, sources, targets))
            answer.wait(1 + PATIENCE * len(mesh.faces) / 1000)
            if answer.ready():
                return answer.get()
    raise TimeoutError("libigl did not find the true distances")


def exact_geodesic(
    vertices: Floats, faces: NDArray[np.int64], sources: NDArray[np.int64], targets: NDArray[np.int64]
) -> Floats:
    return np.asarray(igl.exact_geodesic(vertices, faces, VS=sources, VT=targets))


def errors(mesh: bsurf.Mesh, curve: bsurf.Curve, results: list[Floats], distance: float) -> list[Floats]:
    """For each result, how far its samples are from the wanted distance, as shares of that."""
    sources = curve.samples(SOURCE_SPACING * distance).points[:-1]
    random = np.random.default_rng(1)
    picked = [own[random.permutation(len(own))[:SAMPLES]] for own in results]
    corners = mesh.vertices[mesh.faces]
    reach = np.linalg.norm(corners - corners.mean(axis=1, keepdims=True), axis=2).max(axis=1)
    near = KDTree(sources).query(corners.mean(axis=1))[0] < 1.3 * distance + reach
    band = bsurf.Mesh(*igl.remove_unreferenced(mesh.vertices, mesh.faces[near])[:2])
    cut, indices = with_points(band, np.concatenate([sources, *picked]))
    true = libigl_distances(cut, indices[: len(sources)], indices[len(sources) :], distance)
    return np.split(np.abs(true / distance - 1), np.cumsum([len(own) for own in picked])[:-1])


class Peers:
    def __init__(self, mesh: bsurf.Mesh, with_heat: bool) -> None:
        self.mesh = mesh
        self.meshlib = mrmeshnumpy.meshFromFacesVerts(mesh.faces, mesh.vertices)
        self.heat = potpourri3d.MeshSignedHeatSolver(mesh.vertices, mesh.faces) if with_heat else None
        edges = potpourri3d.edges(mesh.vertices, mesh.faces).tolist() if with_heat else []
        self.edges = {frozenset(ends): (index, ends[1]) for index, ends in enumerate(edges)}

    def by_heat(self, curve: bsurf.Curve, distance: float) -> tuple[float, Floats]:
        if self.heat is None:
            return np.nan, np.empty((0, 3))
        solver = self.heat
        # It takes a curve as the points at which that crosses edges and vertices, and refuses one within a face or two.
        on_edges = np.flatnonzero((curve.bary == 0).any(axis=1))
        chain: list[tuple[int, list[float]]] = []
        for face, bary in zip(curve.faces[on_edges], curve.bary[on_edges], strict=True):
            weights = dict(zip(self.mesh.faces[face][bary != 0].tolist(), bary[bary != 0], strict=True))
            if len(weights) == 1:
                chain.append((*weights, []))
            else:
                index, second = self.edges[frozenset(weights)]
                chain.append((index, [float(weights[second])]))
        try:
            elapsed, values = timed(lambda: solver.compute_distance([chain + chain[:1]]))
        except (RuntimeError, ValueError, IndexError):
            return np.nan, np.empty((0, 3))
        return elapsed, level_points(self.mesh, np.abs(values).ravel(), distance)

    def by_meshlib(self, curve: bsurf.Curve, distance: float) -> tuple[float, Floats]:
        line = mrmeshpy.std_vector_MeshTriPoint()
        for point in curve.samples(distance / 2).points:
            line.append(mrmeshpy.findProjection(mrmeshpy.Vector3f(*point), self.meshlib).mtp)
        try:
            elapsed, found = timed(lambda: mrmeshpy.offsetSurfaceLine(self.meshlib, line, distance))
        except RuntimeError:
            return np.nan, np.empty((0, 3))
        return elapsed, np.array([[point.x, point.y, point.z] for own in found for point in own]).reshape(-1, 3)

    def by_marching(self, curve: bsurf.Curve, distance: float) -> tuple[float, Floats]:
        """From the corners of the faces that the curve crosses, with their straight distances from it."""
        starts = mrmeshpy.phmap_flat_hash_map_VertId_float()
        seeds = np.unique(self.mesh.faces[curve.faces])
        straight = KDTree(curve.samples(distance / 200).points).query(self.mesh.vertices[seeds])[0]
        for vertex, value in zip(seeds, straight, strict=True):
            starts[mrmeshpy.VertId(int(vertex))] = float(value)

        def march() -> mrmeshpy.VertScalars:
            found = mrmeshpy.computeSurfaceDistances(self.meshlib, starts, 1.1 * distance)
            mrmeshpy.extractIsolines(self.meshlib.topology, found, distance)
            return found

        elapsed, found = timed(march)
        values = np.array(list(found.vec))[: len(self.mesh.vertices)]
        return elapsed, level_points(self.mesh, np.where(values > 1e30, np.inf, values), distance)


def ring(surface: bsurf.Surface, centre: bsurf.SurfacePoints, radius: float) -> bsurf.Curve:
    first = np.cross(centre.normals, [0.3, 0.5, 0.8])
    turns = np.linspace(0, 2 * np.pi, 6, endpoint=False)[:, None]
    spokes = (np.cos(turns) * first + np.sin(turns) * np.cross(centre.normals, first)) / np.linalg.norm(first)
    return surface.through(surface.exp(centre, radius * spokes), closed=True)


def main() -> None:
    parser = meshes.parser(__doc__, default_rounds=(0, 2))
    parser.add_argument("--trials", type=int, default=3, help="on each mesh")
    parser.add_argument("--radius", type=float, default=0.05, help="of the curve, as a share of the diagonal")
    parser.add_argument("--by", type=float, default=0.01, help="the distance, likewise")
    parser.add_argument("--heat-up-to", type=int, default=500_000, help="triangles")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "All-NaN")
    print("Median milliseconds, and the share of points within 1% of the distance")
    print(f"{'mesh':24} {'triangles':>9} {'bsurf':>16} {'MeshLib':>16} {'its marching':>16} {'signed heat':>16}")
    all_ours = []
    for name, mesh in meshes.load(options.meshes):
        mesh = bsurf.Mesh(mesh.vertices, mesh.faces.astype(np.int64))
        surface = bsurf.Surface(*mesh)
        if surface.info["non_manifold_edges"] or surface.info["non_manifold_vertices"]:
            continue
        peers = Peers(mesh, len(mesh.faces) <= options.heat_up_to)
        ways = [peers.by_meshlib, peers.by_marching, peers.by_heat]
        distance = options.by * surface.info["size"]
        times, misses = [], []
        for centre in meshes.random_points(surface, options.trials, np.random.default_rng(options.seed)):
            curve = ring(surface, centre, options.radius * surface.info["size"])
            elapsed, lines = timed(lambda: surface.offset(curve, -distance))  # noqa: B023
            ours = np.concatenate([np.empty((0, 3)), *(line.samples(distance / 7).points for line in lines)])
            results = [(elapsed, ours), *(way(curve, distance) for way in ways)]
            times.append([own for own, _ in results])
            misses.append(errors(mesh, curve, [points for _, points in results], distance))
        pooled = [np.concatenate(own) for own in zip(*misses, strict=True)]
        all_ours.append(pooled[0])
        shares = [np.mean(own < 0.01) if len(own) else np.nan for own in pooled]
        cells = [
            f"{elapsed:8.1f} {share:7.1%}" for elapsed, share in zip(np.nanmedian(times, axis=0), shares, strict=True)
        ]
        print(f"{name[:24]:24} {len(mesh.faces):9} {' '.join(cells)}", flush=True)
    ours = np.concatenate(all_ours)
    print(
        f"bsurf: {np.mean(ours < 0.01):.2%} of {len(ours)} points within 1%; 99% within {np.percentile(ours, 99):.2%}"
    )


if __name__ == "__main__":
    main()
