"""The time for a span of each kind of curve, over that for a cubic Bézier segment of the same shape."""

import os
import time
from collections import defaultdict

import bsurf
import meshes
import numpy as np

SPANS = 6


def same_shape(surface: bsurf.Surface, curve: bsurf.Curve, spans: int) -> np.ndarray:
    """The control points of a cubic for each span, from the curve's ends and velocities there."""
    inside = (np.arange(spans)[:, None] + [1e-9, 1 - 1e-9]) / spans
    ends, velocities = curve.evaluate(inside)
    handles = surface.exp(ends, velocities * np.array([1, -1])[:, None] / (3 * spans))
    return np.stack([ends.points[:, 0], handles.points[:, 0], handles.points[:, 1], ends.points[:, 1]], axis=1)


def main() -> None:
    os.environ["RAYON_NUM_THREADS"] = "1"
    options = meshes.parser(__doc__).parse_args()
    seconds: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
    for _, mesh in meshes.load(options.meshes):
        surface, random = bsurf.Surface(*mesh), np.random.default_rng(options.seed)
        points = meshes.random_points(surface, 8 * SPANS, random)
        for first in range(0, len(points) - SPANS + 1, SPANS):
            control, weights = points[first : first + SPANS], random.uniform(0.5, 2, SPANS)
            for name, trace, extra in [
                ("through", surface.through, {"closed": True}),
                ("B-spline", surface.bspline, {"closed": True}),
                ("NURBS", surface.bspline, {"closed": True, "weights": weights}),
            ]:
                cubics = surface.nearest(same_shape(surface, trace(control, **extra), SPANS))
                start = time.perf_counter()
                trace(control, **extra)
                middle = time.perf_counter()
                surface.batch(cubics)
                seconds[name] += [middle - start, time.perf_counter() - middle]
    for name, (own, cubic) in seconds.items():
        print(f"{name:10} {own / cubic:.2f}")


if __name__ == "__main__":
    main()
