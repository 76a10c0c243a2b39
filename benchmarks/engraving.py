"""Engraving a word, beside manifold3d subtracting a prism of it. Loading and building the solids are left aside."""

import time
import warnings

import bsurf
import manifold3d
import meshes
import numpy as np

WORD = "Name 42"


def solid(mesh: bsurf.Mesh) -> manifold3d.Manifold:
    return manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))


def prism(at: bsurf.SurfacePoints, size: float, depth: float) -> manifold3d.Manifold:
    """The flat word along the normal there, long enough to meet a curved surface."""
    corners = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * size
    flat = bsurf.Drawing(bsurf.Surface(corners, [[0, 1, 2], [0, 2, 3]]))
    flat.add_text(WORD, at=[0, 0, 0], up=[0, 1, 0], size=size)
    letters = solid(flat.parts(0.3 * size)[1].mesh).translate([0, 0, -depth - 0.1 * size])
    right = np.cross([0.1, 1, 0.2], at.normals)
    right /= np.linalg.norm(right)
    return letters.transform(np.column_stack([right, np.cross(at.normals, right), at.normals, at.points]))


def main() -> None:
    parser = meshes.parser(__doc__, default_rounds=(3,))
    parser.add_argument("--trials", type=int, default=5, help="on each mesh")
    parser.add_argument("--depth", type=float, default=0.003, help="as a share of the diagonal")
    options = parser.parse_args()
    warnings.simplefilter("ignore", bsurf.BsurfWarning)
    print("mesh               triangles  bsurf (ms)  manifold3d (ms)  ratio")
    for name, mesh in meshes.load(options.meshes):
        surface, body = bsurf.Surface(*mesh), solid(mesh)
        size, depth = 0.15 * surface.info["size"], options.depth * surface.info["size"]
        for at in meshes.random_points(surface, options.trials, np.random.default_rng(options.seed)):
            drawing, tool = bsurf.Drawing(surface), prism(at, size, depth)
            drawing.add_text(WORD, at=at, up=[0.1, 1, 0.2], size=size)
            tool.num_tri()
            started = time.perf_counter()
            drawing.emboss(-depth)
            between = time.perf_counter()
            (body - tool).to_mesh64()
            ours, theirs = 1e3 * (between - started), 1e3 * (time.perf_counter() - between)
            print(f"{name:18} {len(mesh.faces):9} {ours:11.0f} {theirs:16.0f} {ours / theirs:6.2f}", flush=True)


if __name__ == "__main__":
    main()
