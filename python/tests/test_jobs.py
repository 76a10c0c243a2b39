"""Roles, typed warnings, progress and cancelling, and the same jobs through the command. BSURF names that."""

import _thread
import json
import os
import subprocess
import warnings
from pathlib import Path

import bsurf
import numpy as np
import pytest
import trimesh

BSURF = Path(os.environ.get("BSURF", "target/release/bsurf")).resolve()
#: The editor's tests run these too.
JOBS = json.loads((Path(__file__).resolve().parents[2] / "tests/jobs.json").read_text())


@pytest.fixture
def plate(tmp_path):
    mesh = trimesh.creation.box(bounds=[[-50, -30, 0], [50, 30, 4]])
    mesh.export(tmp_path / "plate.stl")
    return tmp_path / "plate.stl"


def command(*arguments):
    return json.loads(subprocess.run([BSURF, *map(str, arguments), "--json"], capture_output=True).stdout)


def volume(mesh):
    return trimesh.Trimesh(mesh.vertices, mesh.faces, process=False).volume


@pytest.mark.parametrize("job", JOBS, ids=lambda job: job["name"])
def test_python_and_the_command_give_the_same_files_and_warnings(job, plate, tmp_path):
    drawing, source = bsurf.Drawing(bsurf.Surface.load(plate)), plate
    for own in job["texts"]:
        role = bsurf.Role(own["role"], own.get("depth", 0), bevel=own.get("bevel", 0))
        drawing.add_text(own["text"], at=own["at"], letter_height=own["letter_height"], role=role)
        flags = [f"--{own['role']}", *([own["depth"]] if "depth" in own else [])]
        flags += ["--bevel", own["bevel"]] if "bevel" in own else []
        flags += ["--text", own["text"], "--at", ",".join(map(str, own["at"])), "--letter-height", own["letter_height"]]
        command("wrap", source, *flags, "-o", tmp_path / "job.bsurf")
        source = tmp_path / "job.bsurf"

    files = [tmp_path / folder / f"part.{job['format']}" for folder in ("command", "python")]
    for file in files:
        file.parent.mkdir()
    nozzle = {"nozzle": job["nozzle"]} if "nozzle" in job else {}
    report = command("make", source, *(f"--{name}={value}" for name, value in nozzle.items()), "-o", files[0])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        drawing.save_made(files[1], **nozzle)
    assert files[0].read_bytes() == files[1].read_bytes()
    assert [(own["code"], own["message"]) for own in report["warnings"]] == [
        (own.message.code, str(own.message)) for own in caught
    ]
    assert set(job["warnings"]) <= {own["code"] for own in report["warnings"]}
    assert job["warnings"] or not caught


def test_each_shape_has_its_own_depth(plate):
    drawing = bsurf.Drawing(bsurf.Surface.load(plate))
    drawing.add_text("I", at=[-25, 0, 4], letter_height=12, role=bsurf.Role("inlay", 0.5))
    raised = drawing.add_text("H", at=[25, 0, 4], letter_height=12)
    drawing.update(raised, role=bsurf.Role("raise", 2))
    assert drawing[raised].role == bsurf.Role("raise", 2)
    made, areas = drawing.make(), drawing.areas()
    assert volume(made.pieces[0].mesh) == pytest.approx(24_000 - 0.5 * areas[0] + 2 * areas[1], abs=1e-2)
    assert volume(made.parts[0][0].mesh) == pytest.approx(0.5 * areas[0], abs=1e-2)
    with pytest.raises(bsurf.BsurfError, match="depth must be positive"):
        drawing.update(raised, role=bsurf.Role("engrave", -1))


def test_warnings_are_filtered_by_class_and_say_where(plate):
    drawing = bsurf.Drawing(bsurf.Surface.load(plate))
    with pytest.warns(bsurf.PlacingWarning) as caught:
        drawing.add_text("I", at=[10, 0, 30], letter_height=12, role=bsurf.Role("engrave", 6))
    assert caught[0].message.code == "far-from-surface"
    with warnings.catch_warnings():
        warnings.simplefilter("error", bsurf.MakingWarning)
        with pytest.raises(bsurf.MakingWarning) as raised:
            drawing.make()
    assert (raised.value.code, raised.value.severity, raised.value.shape) == ("breaks-through", "caution", 0)
    assert np.linalg.norm(np.subtract(raised.value.place, [10, 0, 2])) < 8


def test_ctrl_c_stops_long_work_and_leaves_the_drawing(ball):
    drawing = bsurf.Drawing(ball)
    drawing.add(ball.circle([0, 0, 1], 1.0)[0], fill="#000000")
    before, stages = drawing.areas(), []

    def interrupt(stage, _):
        stages.append(stage)
        _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt), bsurf.progress(interrupt):
        drawing.hatch(0, step=0.002)
    assert stages[0] in ("Tracing", "Finding the passes", "Hatching")
    assert len(drawing) == 1 and drawing.areas() == before
