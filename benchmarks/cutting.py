"""A capped cut by a plane, beside manifold3d's split_by_plane. Both start from a prepared mesh and end with arrays."""

import time

import bsurf
import meshes
import numpy as np
from engraving import solid


def main() -> None:
    parser = meshes.parser(__doc__, default_rounds=(3,))
    parser.add_argument("--trials", type=int, default=5, help="on each mesh")
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    print("mesh               triangles  bsurf (ms)  manifold3d (ms)  ratio")
    for name, mesh in meshes.load(options.meshes):
        surface, body = bsurf.Surface(*mesh), solid(mesh)
        for at in meshes.random_points(surface, options.trials, random):
            normal = random.normal(size=3)
            normal /= np.linalg.norm(normal)
            started = time.perf_counter()
            bsurf.Drawing(surface).cut(plane=(at.points, normal), cap=True)
            between = time.perf_counter()
            for half in body.split_by_plane(normal, at.points @ normal):
                half.to_mesh64()
            ours, theirs = 1e3 * (between - started), 1e3 * (time.perf_counter() - between)
            print(f"{name:18} {len(mesh.faces):9} {ours:11.0f} {theirs:16.0f} {ours / theirs:6.2f}", flush=True)


if __name__ == "__main__":
    main()
