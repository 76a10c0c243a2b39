"""Loading, memory, a long cubic, two threads against one, and Python against the command."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import bsurf
import meshes
import numpy as np

#: A child starts out with its parent's peak memory, so a small process has to be the parent.
PEAK = "import resource, subprocess, sys; subprocess.run(sys.argv[1:]); print(resource.getrusage(-1).ru_maxrss)"
BATCH = """
import sys, time, numpy, bsurf
surface = bsurf.Surface.load(sys.argv[1])
control = surface.nearest(numpy.load(sys.argv[2]))
surface.prepare_for_paths()
started = time.perf_counter()
surface.batch(control, levels=4)
print(time.perf_counter() - started)
"""


def trace(folder: Path, threads: int) -> tuple[dict, float]:
    command = ["bsurf", "trace", "mesh.ply", "curves.json", "--levels", "4", "--timings", "-o", "out.json"]
    run = subprocess.run(
        [sys.executable, "-c", PEAK, *command, f"--threads={threads}"], cwd=folder, capture_output=True, check=True
    )
    return json.loads((folder / "out.json").read_text()), float(run.stdout) * 1024


def batch_seconds(folder: Path, threads: int) -> float:
    command = [sys.executable, "-c", BATCH, "mesh.ply", "control.npy"]
    return float(subprocess.check_output(command, cwd=folder, env={"RAYON_NUM_THREADS": str(threads)}))


def main() -> None:
    parser = meshes.parser(__doc__, (1, 2, 3))
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the best of these")
    options = parser.parse_args()
    print(f"{'':22} triangles  load (s)  bytes a triangle  cubic (ms)  two threads  Python / Rust")
    for name, mesh in meshes.load(options.meshes):
        surface = bsurf.Surface(*mesh)
        count = int(np.clip(4e5 / np.sqrt(len(mesh.faces)), 100, 3000))
        control = meshes.random_points(surface, 4 * count, np.random.default_rng(options.seed)).points.reshape(-1, 4, 3)
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            surface.write(folder / "mesh.ply", mesh)
            np.save(folder / "control.npy", control)
            (folder / "curves.json").write_text(json.dumps({"curves": [{"control": c} for c in control.tolist()]}))
            rounds = []
            for _ in range(options.rounds):
                (one, _), (two, peak) = trace(folder, 1), trace(folder, 2)
                if [curve["points"] for curve in one["curves"]] != [curve["points"] for curve in two["curves"]]:
                    raise SystemExit(f"{name}: the threads changed the output")
                times = [curve["ms"] for curve in one["curves"]]
                batches = [batch_seconds(folder, threads) for threads in (1, 2)]
                rounds.append(
                    [two["prepare_ms"] / 1e3, peak / len(mesh.faces), np.median(times), sum(times) / 1e3, *batches]
                )
        load, memory, cubic, rust, python, both = np.min(rounds, axis=0)
        ratios = f"{python / both:11.2f}x {python / rust:14.2f}"
        print(f"{name:20} {len(mesh.faces):11,} {load:9.2f} {memory:17.0f} {cubic:11.2f} {ratios}", flush=True)


if __name__ == "__main__":
    main()
