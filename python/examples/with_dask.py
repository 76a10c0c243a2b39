"""Measures a seam on each of many parts, in separate processes. Surfaces go out, and curves come back."""

import bsurf
import trimesh
from dask.distributed import Client


def seam(surface: bsurf.Surface) -> bsurf.Curve:
    return surface.through([[9, 0, 0], [0, 9, 0], [-9, 0, 0], [0, -9, 0]], closed=True)


if __name__ == "__main__":
    balls = [trimesh.creation.icosphere(4, radius) for radius in (1, 2, 3, 4)]
    surfaces = [bsurf.Surface(ball.vertices, ball.faces) for ball in balls]
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        seams = client.gather(client.map(seam, surfaces))
    print("lengths:", [round(curve.length, 1) for curve in seams])
