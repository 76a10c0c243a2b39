"""What the command reads from an SVG file is what Chromium shows of it."""

import io
import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

SIDE = 400
BAR = '<rect x="20" y="40" width="60" height="14"'
RING = '<circle cx="50" cy="50" r="30"'
CASES = {
    "figma": f'{RING} style="fill:#0D47A1;fill:color(display-p3 .05 .28 .63);'
    'stroke:red;stroke:color(display-p3 .8 .1 0);stroke-width:9"/>',
    "draw.io": f'<g style="color-scheme:light dark">{RING}/>'
    f'{BAR} style="fill:light-dark(#fc0, var(--dark, #121212))"/></g>',
    "spaces": f'{RING} fill="oklch(.6 .15 150)"/>'
    f'{BAR} style="fill:color-mix(in oklab, lab(50 60 30) 30%, hwb(220 10% 20%))"/>',
    "invalid": f'{RING} fill="teal" style="fill:navy;fill:#12;stroke:maroon;stroke-width:8;stroke-width:-1"/>',
    "case": f'{RING} fill="None" color="Green" stroke="currentcolor" style="STROKE-WIDTH:10PX"/>',
    "selectors": "<style>@import url('data:text/css,a{}'); :root{--a:purple;stroke-width:6} "
    "circle:has(+ rect){fill:var(--a)}"
    f":is(rect,path):last-child{{fill:orange;stroke:black}} [r='31']{{fill:red}}</style>{RING}/>{BAR}/>",
    "conditions": "<style>@media screen and (prefers-color-scheme:light){circle{fill:green}} "
    "@media not all{circle{fill:red}}"
    f"@layer a,b; @layer b{{rect{{fill:blue}}}} @layer a{{svg rect{{fill:red}}}}</style>{RING}/>{BAR}/>",
    "transforms": f'{BAR} style="transform-origin:50% 50%;translate:0 9px;'
    'transform:rotate(.1turn) skewX(20deg) scale(80%)"/>',
    "own-box": f'{BAR} style="transform-box:fill-box;transform-origin:left bottom;rotate:-30deg"/>',
    "geometry": '<circle style="cx:30px;cy:calc(10px + 1rem);r:15px"/><path style="d:path(\'M50 50h40v40z\')"/>',
    "used": f'<defs>{BAR} id="b" style="fill:var(--ink, red)"/></defs><use href="#b" style="--ink:teal"/>',
}
# Its texture coordinates are those of a page of 100 about its middle.
SHEET = "".join(f"v {x} {y} 0\nvt {x / 100} {y / 100}\n" for x, y in [(0, 0), (100, 0), (100, 100), (0, 100)])


@pytest.fixture(scope="module")
def page():
    with sync_playwright() as playwright:
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
        yield playwright.chromium.launch(executable_path=chromium).new_page(viewport={"width": SIDE, "height": SIDE})


def on_white(file):
    picture = Image.open(file).convert("RGBA")
    return np.array(Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture), dtype=int)


@pytest.mark.parametrize("name", CASES)
def test_art_is_as_chromium_shows_it(page, tmp_path, name):
    size = 'width="100mm" height="100mm"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 100 100">{CASES[name]}</svg>'
    (tmp_path / "art.svg").write_text(svg)
    (tmp_path / "shown.svg").write_text(svg.replace(size, f'width="{SIDE}" height="{SIDE}"'))
    (tmp_path / "sheet.obj").write_text(SHEET + "f 1/1 2/2 3/3 4/4\n")
    for command in [
        "wrap sheet.obj art.svg --at 50,50,0 --up 0,1,0 --true-size --page -o art.bsurf",
        f"bake art.bsurf --layer --pixels {SIDE}x{SIDE} -o ours.png",
    ]:
        subprocess.run([os.path.abspath(os.environ["BSURF"]), *command.split()], cwd=tmp_path, check=True)
    page.goto((tmp_path / "shown.svg").as_uri())
    theirs, ours = on_white(io.BytesIO(page.screenshot())), on_white(tmp_path / "ours.png")
    ink = (theirs.min(axis=2) < 250).sum()
    assert ink > 5000
    # Only the pixels of edges differ.
    assert (np.abs(theirs - ours).max(axis=2) > 4).sum() < 0.06 * ink
