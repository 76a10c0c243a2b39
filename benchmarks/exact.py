"""Exact paths and distances beside libigl and pygeodesic, and how far the default paths are from them."""

import time
from collections.abc import Callable
from typing import TypeVar

import bsurf
import igl
import meshes
import numpy as np
from pygeodesic.geodesic import PyGeodesicAlgorithmExact

T = TypeVar("T")
NONE = np.array([], dtype=np.int64)


def timed(work: Callable[..., T], *arguments: object) -> tuple[T, float]:
    started = time.perf_counter()
    return work(*arguments), time.perf_counter() - started


def is_sound(surface: bsurf.Surface) -> bool:
    """The peers crash on other meshes, or go round cracks that bsurf closes."""
    facts = surface.info
    faults = ("non_manifold_edges", "non_manifold_vertices", "zero_area_faces", "duplicate_faces", "crack_vertices")
    return bool(facts["shells"] == 1 and not any(facts[fault] for fault in faults))


def compare(name: str, mesh: bsurf.Mesh, count: int, random: np.random.Generator) -> None:
    surface = bsurf.Surface(*mesh)
    if not is_sound(surface):
        return
    exact, peer = surface.exact(), PyGeodesicAlgorithmExact(*mesh)
    pairs = random.choice(len(mesh.vertices), (count, 2), replace=False)
    lengths, seconds = np.empty((count, 3)), np.empty((count, 3))
    for row, (a, b) in enumerate(pairs):
        path, seconds[row, 0] = timed(exact.path, *surface.nearest(mesh.vertices[[a, b]]))
        wanted, seconds[row, 1] = timed(igl.exact_geodesic, *mesh, np.array([a]), NONE, np.array([b]), NONE)
        _, seconds[row, 2] = timed(peer.geodesicDistance, a, b)
        lengths[row] = path.length, wanted.item(), surface.distance(*mesh.vertices[[a, b]])
    source, everywhere = pairs[0, :1], np.arange(len(mesh.vertices))
    field, own = timed(exact.distance_from, mesh.vertices[source])
    wanted, by_igl = timed(igl.exact_geodesic, *mesh, source, NONE, everywhere, NONE)
    _, by_peer = timed(peer.geodesicDistances, source, None)
    error = max(np.abs(lengths[:, 0] / lengths[:, 1] - 1).max(), np.abs(field - wanted).max() / wanted.max())
    excess = (lengths[:, 2] / lengths[:, 0] - 1).max()
    means = seconds.mean(axis=0)
    print(
        f"{name:28} {len(mesh.faces):9,} {1e3 * means[0]:8.2f} {means[1:].min() / means[0]:7.0f}x"
        f" {1e3 * own:9.0f} {min(by_igl, by_peer) / own:6.1f}x {error:9.1e} {excess:8.2%}",
        flush=True,
    )


def main() -> None:
    parser = meshes.parser(__doc__)
    parser.add_argument("--pairs", type=int, default=10)
    options = parser.parse_args()
    print("Mean milliseconds, each with the gain over the faster peer; the error against libigl; the default's excess.")
    print(f"{'':28} triangles     path     gain  to all      gain     error  default")
    for name, mesh in meshes.load(options.meshes):
        compare(name, mesh, options.pairs, np.random.default_rng(options.seed))


if __name__ == "__main__":
    main()
