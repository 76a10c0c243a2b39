"""Placing a lattice by the relaxed map, beside libigl's SLIM on the faces under it. One thread each."""

import os

os.environ["RAYON_NUM_THREADS"] = os.environ["IGL_NUM_THREADS"] = "1"

import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import bsurf
import igl
import meshes
import numpy as np
import trimesh
from numpy.typing import NDArray

Floats = NDArray[np.float64]
CELLS = 12
SLIM_ROUNDS = 12
FEWEST_FACES = 10_000
EDGES = np.array(
    [
        ((i, j), (i + right, j + up))
        for right, up in ((1, 0), (0, 1), (1, 1))
        for i in range(CELLS + 1 - right)
        for j in range(CELLS + 1 - up)
    ]
)


def write_art(folder: Path) -> tuple[Path, Path]:
    """A lattice, and a square."""
    bodies = {
        "lattice.svg": "".join(
            f'<path d="M{a} {b}L{c} {d}" stroke="#000" stroke-width="0.05"/>' for (a, b), (c, d) in EDGES
        ),
        "square.svg": f'<rect width="{CELLS}" height="{CELLS}"/>',
    }
    for name, body in bodies.items():
        (folder / name).write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-1 -1 14 14">{body}</svg>')
    return folder / "lattice.svg", folder / "square.svg"


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def patch_under(surface: bsurf.Surface, cover: bsurf.Drawing) -> trimesh.Trimesh | None:
    """The faces that a filled square touches, if they make a disc."""
    pieces = cover.cut()
    if len(pieces) != surface.info["shells"] + 1:
        return None
    area = cover.areas()[0]
    piece = min((trimesh.Trimesh(*own, process=False) for own in pieces), key=lambda own: abs(own.area - area))
    patch = trimesh.Trimesh(surface.vertices, surface.faces[np.unique(surface.nearest(piece.triangles_center).faces)])
    patch.remove_unreferenced_vertices()
    return patch if patch.euler_number == 1 and len(igl.boundary_loop_all(patch.faces)) == 1 else None


def slim(patch: trimesh.Trimesh) -> Floats:
    vertices, faces = np.array(patch.vertices), np.array(patch.faces)
    rim = igl.boundary_loop(faces)
    circle = igl.map_vertices_to_circle(vertices, rim.astype(np.int32)) * np.sqrt(patch.area / np.pi)
    start = igl.harmonic(vertices, faces, rim, circle, 1)
    data = igl.slim_precompute(
        vertices, faces.astype(np.int32), start, igl.SYMMETRIC_DIRICHLET, np.zeros(0, np.int32), np.zeros((0, 2)), 0
    )
    return np.asarray(igl.slim_solve(data, SLIM_ROUNDS))


def stretch(on_surface: Floats, flat: Floats) -> float:
    return float(np.percentile(np.maximum(on_surface / flat, flat / on_surface) - 1, 95))


def trial(surface: bsurf.Surface, at: bsurf.SurfacePoints, size: float, art: tuple[Path, Path]) -> list[float] | None:
    """The patch's faces, both times and both stretches. Ours includes reading the SVG and tracing."""
    drawing, cover = bsurf.Drawing(surface), bsurf.Drawing(surface)
    drawing.add_svg(art[0], at=at, size=size)
    cover.add_svg(art[1], at=at, size=size)
    fit = drawing.distortion
    patch = None if fit is None or fit.clipped > 0 or fit.overlaps else patch_under(surface, cover)
    if patch is None or len(patch.faces) < FEWEST_FACES:
        return None
    ours = np.median([seconds(lambda: bsurf.Drawing(surface).add_svg(art[1], at=at, size=size)) for _ in range(5)])
    started = time.perf_counter()
    flat = slim(patch)
    theirs = time.perf_counter() - started

    # Both are judged on the same curves: by their lengths in the lattice, and in SLIM's plane.
    curves = [drawing.curve(shape) for shape in range(len(drawing))]
    lengths = np.array([curve.length for curve in curves])
    ends = bsurf.Surface(patch.vertices, patch.faces).nearest([curve.points[[0, -1]] for curve in curves])
    in_plane = (flat[patch.faces[ends.faces]] * ends.bary[..., None]).sum(axis=2)
    due = [np.linalg.norm(np.diff(pairs, axis=1)[:, 0], axis=1) for pairs in (EDGES * size / CELLS, in_plane)]
    return [len(patch.faces), 1e3 * ours, 1e3 * theirs, stretch(lengths, due[0]), stretch(lengths, due[1])]


def main() -> None:
    parser = meshes.parser(__doc__, default_rounds=(3,))
    parser.add_argument("--trials", type=int, default=6, help="on each mesh")
    parser.add_argument("--size", type=float, default=0.2, help="as a share of the diagonal")
    options = parser.parse_args()
    warnings.simplefilter("ignore", bsurf.BsurfWarning)
    rows = []
    print("mesh                 faces  bsurf (ms)  SLIM (ms)  faster   stretch: bsurf   SLIM")
    with tempfile.TemporaryDirectory() as folder:
        art = write_art(Path(folder))
        for name, mesh in meshes.load(options.meshes):
            surface = bsurf.Surface(*mesh)
            for at in meshes.random_points(surface, options.trials, np.random.default_rng(options.seed)):
                if row := trial(surface, at, options.size * surface.info["size"], art):
                    rows.append(row)
                    faces, ours, theirs, *stretches = row
                    times = f"{ours:11.1f} {theirs:10.0f} {theirs / ours:6.0f}x"
                    print(f"{name:18} {faces:7} {times} {stretches[0]:16.1%} {stretches[1]:6.1%}", flush=True)
    if not rows:
        raise SystemExit(f"no patch was a disc of {FEWEST_FACES} faces or more")
    table = np.array(rows)
    speeds, stretches = table[:, 2] / table[:, 1], table[:, 3] / table[:, 4]
    print(f"{len(rows)} patches: {np.median(speeds):.0f}x as fast in the median, {speeds.min():.0f}x at least")
    print(f"stretch over SLIM's: {np.median(stretches):.2f} in the median, {stretches.max():.2f} at most")


if __name__ == "__main__":
    main()
