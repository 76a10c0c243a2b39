"""Opening a mesh and tracing on it: the page's WebAssembly in Node.js beside the command, on one thread each."""

import json
import subprocess
import tempfile
from pathlib import Path

import bsurf
import meshes
import numpy as np

ROOT = Path(__file__).resolve().parent.parent


def native(mesh: Path, curves: Path) -> list[float]:
    traced = curves.with_name("traced.json")
    subprocess.run(["bsurf", "trace", mesh, curves, "--threads", "1", "--timings", "-o", traced], check=True)
    answer = json.loads(traced.read_text())
    return [answer["prepare_ms"], sum(curve["ms"] for curve in answer["curves"])]


def in_node(site: Path, mesh: Path, curves: Path) -> list[float]:
    command = ["node", str(ROOT / "benchmarks/browser.mjs"), str(site), str(mesh), str(curves)]
    return list(json.loads(subprocess.run(command, check=True, capture_output=True).stdout))


def main() -> None:
    parser = meshes.parser(__doc__, (3,))
    parser.add_argument("--site", type=Path, default=ROOT / "target/site", help="what web/build wrote")
    parser.add_argument("--curves", type=int, default=200)
    options = parser.parse_args()
    for name, mesh in meshes.load(options.meshes):
        surface = bsurf.Surface(*mesh)
        control = meshes.random_points(surface, 4 * options.curves, np.random.default_rng(options.seed)).points
        with tempfile.TemporaryDirectory() as folder:
            file, curves = Path(folder, "mesh.ply"), Path(folder, "curves.json")
            surface.write(file, mesh)
            curves.write_text(json.dumps({"curves": [{"control": own} for own in control.reshape(-1, 4, 3).tolist()]}))
            rounds = [[native(file, curves), in_node(options.site, file, curves)] for _ in range(3)]
        own, page = np.min(rounds, axis=0)
        for step, base, slower in zip(("opening", "tracing"), own, page, strict=True):
            print(f"{name}, {len(mesh.faces):,} triangles, {step}: {base:.0f} ms, and {slower / base:.2f} times that")


if __name__ == "__main__":
    main()
