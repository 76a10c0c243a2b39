"""Drags a handle of random cubics in small steps, and counts the steps at which the curve jumps."""

import bsurf
import meshes
import numpy as np

#: A step, as a share of the mesh's diagonal.
STEP = 0.001
#: A curve that moves this many times as far as its handle has jumped.
JUMP = 10


def polygons(surface: bsurf.Surface, width: float, steps: int, random: np.random.Generator) -> np.ndarray:
    """A control polygon at each step of a drag."""
    size, centre = surface.info["size"], meshes.random_points(surface, 1, random)[0]
    control = surface.exp(centre, random.normal(size=(4, 3)) * width * size / 2)
    direction = np.cross(control[1].normals, random.normal(size=3))
    way = np.arange(steps + 1)[:, None] * STEP * size * direction / np.linalg.norm(direction)
    dragged = np.tile(control.points, (steps + 1, 1, 1))
    dragged[:, 1] = surface.exp(control[1], way).points
    return dragged


def resampled(points: np.ndarray) -> np.ndarray:
    along = np.concatenate([[0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
    return np.stack([np.interp(np.linspace(0, along[-1], 64), along, axis) for axis in points.T], axis=1)


def jumps(surface: bsurf.Surface, dragged: np.ndarray) -> int:
    curves = np.array([resampled(curve.points) for curve in surface.batch(dragged, levels=4)])
    moves = np.linalg.norm(np.diff(curves, axis=0), axis=2).max(axis=1)
    return int((moves > JUMP * STEP * surface.info["size"]).sum())


def main() -> None:
    parser = meshes.parser(__doc__)
    parser.add_argument("--drags", type=int, default=20)
    parser.add_argument("--steps", type=int, default=40)
    parser.add_argument("--width", type=float, default=0.3, help="of the control polygon, over the diagonal")
    options = parser.parse_args()
    total, steps = np.zeros(2, int), 0
    for name, mesh in meshes.load(options.meshes):
        surface, random = bsurf.Surface(*mesh), np.random.default_rng(options.seed)
        if surface.info["shells"] > 1:
            continue
        drags = [polygons(surface, options.width, options.steps, random) for _ in range(options.drags)]
        counts = [sum(jumps(own, drag) for drag in drags) for own in (surface, surface.exact())]
        total, steps = total + counts, steps + options.drags * options.steps
        print(f"{name:28} default {counts[0]:4}  exact {counts[1]:4}", flush=True)
    print(f"of {steps} steps, {total[0]} jump by default and {total[1]} with exact paths")


if __name__ == "__main__":
    main()
