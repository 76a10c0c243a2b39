"""The meshes that a benchmark is given, and random points on them."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import bsurf
import igl
import numpy as np

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
EXTENSIONS = {".obj", ".stl", ".ply", ".off", ".gltf", ".glb", ".3mf"}


def parser(description: str | None, default_rounds: tuple[int, ...] = (0,)) -> argparse.ArgumentParser:
    found = argparse.ArgumentParser(description=description)
    default = [f"{SAMPLES / 'vase.stl'}:{rounds}" for rounds in default_rounds]
    found.add_argument("meshes", nargs="*", default=default, help="files or folders; FILE:N subdivides N times")
    found.add_argument("--seed", type=int, default=1)
    return found


def load(names: list[str]) -> Iterator[tuple[str, bsurf.Mesh]]:
    """Each mesh with its equal vertices merged, as the peers need."""
    for name in names:
        stem, _, suffix = name.rpartition(":")
        path, rounds = (Path(stem), int(suffix)) if suffix.isdigit() else (Path(name), 0)
        for file in sorted(f for f in path.rglob("*") if f.suffix.lower() in EXTENSIONS) if path.is_dir() else [path]:
            surface = bsurf.Surface.load(file)
            used = np.unique(surface.faces)
            vertices, merged = np.unique(surface.vertices[used] + 0.0, axis=0, return_inverse=True)
            faces = merged.ravel()[np.searchsorted(used, surface.faces)]
            faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
            mesh = bsurf.Mesh(*igl.loop(vertices, faces, rounds)) if rounds else bsurf.Mesh(vertices, faces)
            yield file.stem + (f":{rounds}" if rounds else ""), mesh


def random_points(surface: bsurf.Surface, count: int, random: np.random.Generator) -> bsurf.SurfacePoints:
    """Points spread by area over the shell with most of it."""
    a, b, c = surface.vertices[surface.faces].transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    faces = random.choice(len(areas), 4 * count + 20, p=areas / areas.sum())
    points = surface.point(faces, random.dirichlet([1, 1, 1], len(faces)))
    if surface.info["shells"] > 1:
        points = points[max((np.isfinite(surface.distance(hub, points)) for hub in points[:10]), key=np.sum)]
    return points[:count]
