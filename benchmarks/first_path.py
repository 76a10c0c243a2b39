"""The time from arrays to the first shortest path, on one thread, beside potpourri3d and MeshLib."""

import os

os.environ["RAYON_NUM_THREADS"] = "1"
if hasattr(os, "sched_setaffinity"):
    # MeshLib takes every core that it may.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import time

import bsurf
import meshes
import numpy as np
from peers import SOLVERS as THOROUGH
from peers import with_bsurf

SOLVERS = THOROUGH | {"bsurf": lambda mesh: with_bsurf(mesh, is_thorough=False)}


def main() -> None:
    parser = meshes.parser(__doc__, (0, 2))
    parser.add_argument("--pairs", type=int, default=5)
    parser.add_argument("--peers", nargs="+", default=["potpourri3d", "MeshLib, A*"], choices=SOLVERS)
    options = parser.parse_args()
    print(f"{'':28} triangles  bsurf (ms)  over each of", "; ".join(options.peers))
    for name, mesh in meshes.load(options.meshes):
        points = meshes.random_points(bsurf.Surface(*mesh), 2 * options.pairs, np.random.default_rng(options.seed))
        pairs = mesh.faces[points.faces, 0].astype(np.int64).reshape(-1, 2)
        medians = []
        for solver in ["bsurf", *options.peers]:
            seconds = []
            for a, b in pairs[pairs[:, 0] != pairs[:, 1]]:
                started = time.perf_counter()
                try:
                    SOLVERS[solver](mesh)(a, b)()
                    seconds.append(time.perf_counter() - started)
                except RuntimeError:
                    seconds.append(np.nan)
            medians.append(np.median(seconds))
        ratios = "".join(f"{medians[0] / other:8.2f}" for other in medians[1:])
        print(f"{name:28} {len(mesh.faces):9,} {1e3 * medians[0]:11.1f} {ratios}", flush=True)


if __name__ == "__main__":
    main()
