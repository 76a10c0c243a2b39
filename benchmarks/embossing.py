"""Text and SVG at random places on sound meshes, embossed, written as STL, and checked by trimesh and CGAL."""

import tempfile
import warnings
from collections import Counter
from pathlib import Path

import bsurf
import meshes
import numpy as np
import trimesh
from igl.copyleft import cgal

WORDS = ["bsurf", "Hello", "R8-42", "g&@%", "Made\nhere"]
#: Faces may cut into each other by this share of the diagonal, which is a few roundings of STL.
TOLERANCE = 1e-5


def fault(mesh: trimesh.Trimesh) -> str | None:
    if not mesh.is_volume:
        return "not watertight"
    pairs = cgal.remesh_self_intersections(np.array(mesh.vertices), np.array(mesh.faces), detect_only=True)[2]
    pairs = pairs.reshape(-1, 2)
    corners, normals = mesh.triangles[pairs], mesh.face_normals[pairs]
    heights = np.einsum("pfcx,pfx->pfc", corners[:, ::-1] - corners[:, :, :1], normals)
    straddles = np.minimum(heights.max(axis=2), -heights.min(axis=2)) > TOLERANCE * mesh.scale
    return "cuts through itself" if straddles.all(axis=1).any() else None


def attempt(drawing: bsurf.Drawing, height: float, file: Path) -> str:
    pieces = sum(trimesh.triangles.area(piece.vertices[piece.faces]).sum() for piece in drawing.cut())
    if abs(pieces / drawing.surface.info["area"] - 1) > 1e-9:
        return "the pieces do not add up"
    try:
        drawing.surface.write(file, drawing.emboss(height))
    except bsurf.BsurfError as error:
        return "refused: " + str(error).split('" ')[-1].split(":")[0]
    return fault(trimesh.load_mesh(file)) or "sound"


def main() -> None:
    parser = meshes.parser(__doc__)
    parser.add_argument("--trials", type=int, default=20, help="on each mesh")
    parser.add_argument("--svg", nargs="*", default=[meshes.SAMPLES / "flower.svg"])
    parser.add_argument("--size", type=float, help="as a share of the diagonal; by default, what fits")
    parser.add_argument("--height", type=float, default=0.008, help="as a share of the diagonal")
    options = parser.parse_args()
    warnings.simplefilter("ignore", bsurf.BsurfWarning)
    outcomes: Counter[str] = Counter()
    count = 0
    for name, mesh in meshes.load(options.meshes):
        surface, random = bsurf.Surface(*mesh), np.random.default_rng(options.seed)
        if fault(trimesh.Trimesh(*mesh)):
            continue
        count, diagonal = count + 1, surface.info["size"]
        for trial, at in enumerate(meshes.random_points(surface, options.trials, random)):
            drawing = bsurf.Drawing(surface)
            add, sources = (drawing.add_text, WORDS) if trial % 2 else (drawing.add_svg, options.svg)
            add(random.choice(sources), at=at, up=random.normal(size=3), size=options.size and options.size * diagonal)
            with tempfile.TemporaryDirectory() as folder:
                outcome = attempt(drawing, random.choice([-1, 1]) * options.height * diagonal, Path(folder, "part.stl"))
            outcomes[outcome] += 1
            if outcome != "sound":
                print(f"{name}, trial {trial}: {outcome}", flush=True)
    print(f"{outcomes.total()} trials on {count} meshes")
    for outcome, number in outcomes.most_common():
        print(f"{number / outcomes.total():8.2%} {outcome}")
    if set(outcomes) != {"sound"}:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
