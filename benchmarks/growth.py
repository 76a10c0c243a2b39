"""How the processor time of passes and unions grows with their number, and the memory of the largest picture."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import trimesh

VASE = Path(__file__).resolve().parent.parent / "samples" / "vase.stl"
RUNS = 3


def cost(*arguments: object) -> tuple[float, float]:
    """The seconds and the megabytes of one command."""
    process = subprocess.Popen(["bsurf", *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bsurf {arguments[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def seconds(*arguments: object) -> float:
    return min(cost(*arguments)[0] for _ in range(RUNS))


def union(folder: Path, count: int) -> float:
    """Of random discs that cover their square about once."""
    side = 3.5 * count**0.5
    centres = np.random.default_rng(1).uniform(0, side, (count, 2))
    discs = "".join(f'<circle cx="{x}" cy="{y}" r="2" fill="#{own:06x}"/>' for own, (x, y) in enumerate(centres))
    art, drawing = folder / "discs.svg", folder / "discs.bsurf"
    art.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-2 -2 {side + 4} {side + 4}">{discs}</svg>')
    cost("wrap", folder / "plate.stl", art, "--at", "0,0,2", "--size", side, "-o", drawing)
    return seconds("combine", drawing, "--op", "union", "-o", folder / "union.bsurf")


def passes(folder: Path, pattern: str, step: float) -> float:
    drawing = folder / "letter.bsurf"
    cost("wrap", VASE, "--text", "B", "--at", "0,-36,42", "--letter-height", 30, "-o", drawing)
    return seconds("hatch", drawing, "--pattern", pattern, "--step", step, "-o", folder / "passes.json")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        trimesh.creation.box((150, 150, 4)).export(folder / "plate.stl")
        figures = [
            *(
                (f"ten times the {own} passes", passes(folder, own, 0.1) / passes(folder, own, 1), 12)
                for own in ("parallel", "contour")
            ),
            ("the union of 1,000 discs over that of 100", union(folder, 1000) / union(folder, 100), 15),
            (
                "megabytes for the largest picture",
                cost("export", folder / "letter.bsurf", "--pixels", "8192x8192", "-o", folder / "large.png")[1],
                1000,
            ),
        ]
    for what, figure, limit in figures:
        print(f"{what}: {figure:.1f} (at most {limit})")
    sys.exit(any(figure > limit for _, figure, limit in figures))


if __name__ == "__main__":
    main()
