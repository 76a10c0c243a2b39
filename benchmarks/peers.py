"""Shortest paths between the same random vertices by bsurf, MeshLib and potpourri3d, against exact lengths."""

import time
from collections.abc import Callable
from pathlib import Path

import bsurf
import igl
import meshes
import numpy as np
import potpourri3d
from matplotlib.figure import Figure
from meshlib import mrmeshnumpy, mrmeshpy

#: Given two vertices, it makes ready a query. The query is timed, and returns a way to measure its answer.
Solver = Callable[[int, int], Callable[[], Callable[[], float]]]


def length(points: np.ndarray) -> float:
    return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())


def with_bsurf(mesh: bsurf.Mesh, is_thorough: bool = True) -> Solver:
    surface = bsurf.Surface(*mesh)
    if is_thorough:
        surface.prepare_for_paths()

    def ready(a: int, b: int) -> Callable[[], Callable[[], float]]:
        ends = surface.nearest(mesh.vertices[[a, b]])

        def query() -> Callable[[], float]:
            points = surface.bezier(ends).points
            return lambda: length(points)

        return query

    return ready


def with_meshlib(start: mrmeshpy.GeodesicPathApprox) -> Callable[[bsurf.Mesh], Solver]:
    def prepare(mesh: bsurf.Mesh) -> Solver:
        own = mrmeshnumpy.meshFromFacesVerts(mesh.faces, mesh.vertices)

        def ready(a: int, b: int) -> Callable[[], Callable[[], float]]:
            ends = [mrmeshpy.MeshTriPoint(own.topology, mrmeshpy.VertId(int(vertex))) for vertex in (a, b)]

            def query() -> Callable[[], float]:
                path = mrmeshpy.computeGeodesicPath(own, *ends, start)
                return lambda: length(
                    np.array([mesh.vertices[a], *([*own.edgePoint(p)] for p in path), mesh.vertices[b]])
                )

            return query

        return ready

    return prepare


def with_flip_out(mesh: bsurf.Mesh) -> Solver:
    solver = potpourri3d.EdgeFlipGeodesicSolver(*mesh)

    def ready(a: int, b: int) -> Callable[[], Callable[[], float]]:
        def query() -> Callable[[], float]:
            points = solver.find_geodesic_path(a, b)
            return lambda: length(points)

        return query

    return ready


SOLVERS = {
    "bsurf": with_bsurf,
    "MeshLib, A*": with_meshlib(mrmeshpy.GeodesicPathApprox.DijkstraAStar),
    "MeshLib, marching": with_meshlib(mrmeshpy.GeodesicPathApprox.FastMarching),
    "potpourri3d": with_flip_out,
}


def measure(
    prepare: Callable[[bsurf.Mesh], Solver], mesh: bsurf.Mesh, pairs: np.ndarray
) -> tuple[float, float, np.ndarray]:
    """Seconds to prepare, median milliseconds a path, and the lengths."""
    started = time.perf_counter()
    solver = prepare(mesh)
    seconds, times, lengths = time.perf_counter() - started, [], []
    for query in (solver(a, b) for a, b in pairs):
        started = time.perf_counter()
        answer = query()
        times.append(time.perf_counter() - started)
        lengths.append(answer())
    return seconds, 1e3 * float(np.median(times)), np.array(lengths)


def exact_lengths(mesh: bsurf.Mesh, pairs: np.ndarray) -> np.ndarray:
    none = np.array([], dtype=np.int64)
    return np.array([igl.exact_geodesic(*mesh, pair[:1], none, pair[1:], none).item() for pair in pairs])


def plot(medians: dict[str, list[tuple[int, float]]], file: Path) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, points in medians.items():
        axes.loglog(*zip(*sorted(points), strict=True), "o-", label=name, markersize=4)
    axes.set(xlabel="triangles", ylabel="median milliseconds for a shortest path")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=110)


def main() -> None:
    parser = meshes.parser(__doc__, (0, 1, 2, 3))
    parser.add_argument("--pairs", type=int, default=30)
    parser.add_argument("--exact-up-to", type=int, default=60_000, help="triangles; above, the best answer stands in")
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    medians: dict[str, list[tuple[int, float]]] = {name: [] for name in SOLVERS}
    for name, mesh in meshes.load(options.meshes):
        points = meshes.random_points(bsurf.Surface(*mesh), 2 * options.pairs, np.random.default_rng(options.seed))
        pairs = mesh.faces[points.faces, 0].astype(np.int64).reshape(-1, 2)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        results = {}
        for solver, prepare in SOLVERS.items():
            try:
                results[solver] = measure(prepare, mesh, pairs)
            except RuntimeError as error:
                print(f"{solver} fails on {name}: {error}")
        is_exact = len(mesh.faces) <= options.exact_up_to
        least = exact_lengths(mesh, pairs) if is_exact else np.min([result[2] for result in results.values()], axis=0)
        print(f"\n{name}, {len(mesh.faces):,} triangles; lengths against {'exact ones' if is_exact else 'the best'}")
        print(f"{'':18} prepare (s)  median (ms)  over bsurf  within 1%    worst")
        for solver, (seconds, median, lengths) in results.items():
            over, ratio = lengths / least - 1, median / results["bsurf"][1]
            quality = f"{np.mean(over <= 0.01):10.0%} {over.max():+8.2%}"
            print(f"{solver:18} {seconds:11.2f} {median:12.3f} {ratio:10.1f}x {quality}", flush=True)
            medians[solver].append((len(mesh.faces), median))
    if options.plot:
        plot(medians, options.plot)


if __name__ == "__main__":
    main()
