"""How much longer the default paths are than the exact ones, pooled for each file or folder given."""

from pathlib import Path

import bsurf
import meshes
import numpy as np


def excesses(mesh: bsurf.Mesh, count: int, random: np.random.Generator) -> np.ndarray:
    surface = bsurf.Surface(*mesh)
    points = meshes.random_points(surface, 2 * count, random)
    pairs = len(points) // 2
    starts, ends = points[:pairs], points[pairs : 2 * pairs]
    return np.asarray(surface.distance(starts, ends) / surface.exact().distance(starts, ends) - 1)


def main() -> None:
    parser = meshes.parser(__doc__)
    parser.add_argument("--pairs", type=int, default=200, help="on each mesh")
    options = parser.parse_args()
    print(f"{'':20}  paths  within 0.1%  within 1%    worst")
    for group in options.meshes:
        random = np.random.default_rng(options.seed)
        over = np.concatenate([excesses(mesh, options.pairs, random) for _, mesh in meshes.load([group])])
        shares = f"{np.mean(over <= 0.001):12.1%} {np.mean(over <= 0.01):10.2%} {over.max():8.2%}"
        print(f"{Path(group).name:20} {len(over):6} {shares}", flush=True)


if __name__ == "__main__":
    main()
