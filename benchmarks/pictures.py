"""A logo from pixels to an engraved part, beside its SVG twin and vtracer; and a hundred rows beside one run."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import trimesh
import vtracer
from PIL import Image, ImageDraw

SIDE = 2000
DISCS = [
    (1000, 1000, 900, "#1f69b8"),
    (1300, 650, 200, "#f2b134"),
    (700, 1250, 350, "#d6392e"),
    (700, 1250, 120, "#fff"),
]


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def write_logo(folder: Path) -> None:
    large = Image.new("RGB", (2 * SIDE, 2 * SIDE), "white")
    for x, y, radius, color in DISCS:
        ImageDraw.Draw(large).circle((2 * x, 2 * y), 2 * radius, color)
    large.reduce(2).save(folder / "logo.png")
    discs = "".join(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{color}"/>' for x, y, radius, color in DISCS)
    (folder / "logo.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIDE} {SIDE}">{discs}</svg>'
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(*lines: str) -> None:
            for line in lines:
                subprocess.run(["bsurf", *line.split()], cwd=folder, check=True, capture_output=True)

        def engraving(art: str) -> float:
            return seconds(
                lambda: run(
                    f"wrap plate.stl {art} --at 0,0,2 --size 50 --engrave 1 -o d.bsurf", "make d.bsurf -o o.stl"
                )
            )

        trimesh.creation.box((100, 80, 4)).export(folder / "plate.stl")
        write_logo(folder)
        pixels, curves = engraving("logo.png"), engraving("logo.svg")
        peer = seconds(lambda: vtracer.convert_image_to_svg_py(str(folder / "logo.png"), str(folder / "traced.svg")))
        (folder / "rows.csv").write_text("Name\n" + "".join(f"Guest{number}\n" for number in range(100, 200)))
        place = "--at 0,0,2 --letter-height 8 --engrave 1"
        run(
            f"wrap plate.stl --text Guest150 {place} -o one.bsurf",
            f"wrap plate.stl --text {{Name}} {place} -o all.bsurf",
        )
        one = seconds(lambda: run("make one.bsurf -o one.stl"))
        hundred = seconds(lambda: run("make all.bsurf --rows rows.csv -o out/{Name}.stl"))
    ratio = pixels / (curves + peer)
    print(f"from PNG {pixels:.2f} s, from SVG {curves:.2f} s, vtracer {peer:.2f} s: {ratio:.2f} (under 2)")
    print(f"100 rows {hundred:.2f} s, one run {one:.3f} s: {hundred / one:.0f} (at most 60)")
    sys.exit(ratio >= 2 or hundred > 60 * one)


if __name__ == "__main__":
    main()
