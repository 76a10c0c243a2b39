"""The flags and command lines of the second release. Add to these, but never change what is there."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
BSURF = Path(os.environ.get("BSURF", "target/release/bsurf")).resolve()
FLAGS = json.loads((HERE / "released_flags_second.json").read_text())
DRAWINGS = HERE.parent / "crates/bsurf-io/tests/released/version-2"
#: `edit` needs a window, so only its flags are held.
LINES = [
    "info ball.obj --json",
    "trace ball.obj belt.json --scheme olr --angle 2 -o out.json",
    "wrap plate.obj badge.svg --at 12,0,6 --up 0,1,0 --size 20 --rotate 10 --white ink --relief 0.5 -o out.bsurf",
    "wrap ball.obj --text Hi --along belt.json --letter-height 5 --align left --letter-spacing 0.1 -o out.png",
    "retype band.bsurf --text Ho --letter-height 6 -o out.bsurf",
    "fonts",
    "export halves.bsurf --spacing 1 --smooth-normals 2 --stand-off 3 -o out.csv",
    "export bundled.bsurf --slicer prusa --filaments 3 -o out.3mf",
    "bake mapped.bsurf --layer --pixels 64x64 -o out.png",
    "offset band.bsurf --by 0.2 -o out.bsurf",
    "combine steps.bsurf --shape 0 --shape 1 --op union -o out.bsurf",
    "hatch steps.bsurf --step 2 --pattern parallel --rotate 30 --margin 0.5 -o out.json",
    "symmetry band.bsurf --about 0,0,18 --mirror 1,0,0 -o out.bsurf",
    "flatten steps.bsurf -o out.dxf",
    "distance band.bsurf --signed --within 5 -o out.csv",
    "cut halves.bsurf --keep 0,0,18 --thicken 1 -o out.stl",
    "cut halves.bsurf --cap -o out.obj",
    "emboss steps.bsurf --height -1 --bevel 0.2 --smooth-top -o out.stl",
    "emboss inlaid.bsurf --height -1 --parts --clearance 0.1 --slicer orca -o out.3mf",
    "emboss rosette.bsurf --through -o out.glb",
    "emboss rosette.bsurf --plain -o out.png",
    "bench ball.obj --curves 3 --seed 1",
    "completions bash",
]


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    text = subprocess.run([BSURF, command, "--help"], capture_output=True, text=True, check=True).stdout
    assert set(FLAGS[command]) <= set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.MULTILINE))


@pytest.mark.parametrize("line", LINES)
def test_command_lines(line, tmp_path):
    folder = shutil.copytree(DRAWINGS, tmp_path / "drawings")
    words = shlex.split(line)
    done = subprocess.run([BSURF, *words], capture_output=True, text=True, cwd=folder)
    assert done.returncode == 0, done.stderr
    assert (folder / words[-1]).stat().st_size if "-o" in words else done.stdout


def test_every_subcommand_has_a_line():
    assert {line.split()[0] for line in LINES} == set(FLAGS) - {"edit"}
