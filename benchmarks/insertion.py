"""How far the halves of a cubic are from it after point insertion, as a share of its length."""

import bsurf
import meshes
import numpy as np


def stray(whole: bsurf.Curve, halves: tuple[bsurf.Curve, ...]) -> float:
    points = np.vstack([half.at(np.linspace(0, 1, 20)).points for half in halves])
    nearest = whole.at([whole.nearest_fraction(point) for point in points]).points
    return float(np.linalg.norm(points - nearest, axis=1).max() / whole.length)


def main() -> None:
    options = meshes.parser(__doc__).parse_args()
    strays: dict[float, list[float]] = {0.05: [], 0.15: [], 0.4: []}
    for _, mesh in meshes.load(options.meshes):
        surface, random = bsurf.Surface(*mesh), np.random.default_rng(options.seed)
        for share, found in strays.items():
            for centre in meshes.random_points(surface, 40, random):
                ways = np.cross(random.normal(size=(4, 3)), centre.normals)
                ways *= share * surface.info["size"] / 2 / np.linalg.norm(ways, axis=1, keepdims=True)
                curve = surface.bezier(surface.exp(centre, ways), scheme=random.choice(["rdc", "olr"]), levels=6)
                found.append(stray(curve, curve.split(random.uniform(0.1, 0.9))))
    print("width of the polygon / diagonal   median      90%      99%")
    for share, found in strays.items():
        print(f"{share:31.2f}", *(f"{value:8.2%}" for value in np.percentile(found, [50, 90, 99])))


if __name__ == "__main__":
    main()
