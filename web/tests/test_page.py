"""The editor in a browser, as a visitor uses it. BSURF names the command."""

import gzip
import json
import os
import struct
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
import trimesh
from conftest import SITE, Visit

BSURF = Path(os.environ.get("BSURF", "target/release/bsurf")).resolve()
VASE = Path(__file__).resolve().parents[2] / "samples/vase.stl"
#: Of the picture, in a window of the usual size.
MIDDLE = (428, 357)


def bsurf(*arguments):
    subprocess.run([BSURF, *map(str, arguments)], check=True)


def write_word(visit, word):
    visit.upload(VASE)
    visit.titled("vase.stl")
    visit.keys("1", "t")
    visit.click(MIDDLE)
    visit.page.keyboard.type(word)
    visit.overtype("Height", "8")
    visit.keys("Enter")
    visit.titled("*vase.stl")
    assert word in visit.texts()


def test_the_download_is_small():
    sizes = [
        len(data if (data := file.read_bytes())[:1] == b"\x1f" else gzip.compress(data)) for file in SITE.iterdir()
    ]
    assert 1e6 < sum(sizes) <= 8e6


def test_a_word_is_engraved_as_the_command_engraves_it(visit, tmp_path):
    visit = visit()
    visit.find("Open a model")
    write_word(visit, "HELEN")
    visit.overtype("Depth", "0.8 mm")
    visit.click("Download STL")
    part = trimesh.load(visit.download(tmp_path))
    visit.keys("Control+s")
    drawing = visit.download(tmp_path)

    centre = json.loads(zipfile.ZipFile(drawing).read("drawing.json"))["layouts"][0]["centre"]
    at = ",".join(map(str, centre))
    bsurf("wrap", VASE, "--text", "HELEN", "--letter-height", 8, "--at", at, "-o", tmp_path / "own.bsurf")
    bsurf("emboss", tmp_path / "own.bsurf", "--height", -0.8, "-o", tmp_path / "own.stl")
    bsurf("emboss", drawing, "-o", tmp_path / "travelled.stl")
    whole = trimesh.load(VASE).volume
    assert part.is_watertight and whole - part.volume > 50
    for name in ("own.stl", "travelled.stl"):
        assert whole - part.volume == pytest.approx(whole - trimesh.load(tmp_path / name).volume, rel=1e-3)


def test_unsaved_work_survives_a_reload_and_bad_files(visit, tmp_path):
    visit = visit()
    visit.find("Open a model")
    write_word(visit, "KEPT")
    visit.until("seen.kept?.paths.length")
    visit.page.reload()
    visit.titled("*vase.stl")
    visit.find("KEPT")
    assert visit.dialogs == ["beforeunload"]

    # A revised file of the same name, which is damaged, must not take the place of the one in use.
    (tmp_path / "vase.stl").write_bytes(VASE.read_bytes()[:1000])
    header = b"ply\nformat binary_little_endian 1.0\nelement vertex 3\n" + b"".join(
        b"property float %c\n" % c for c in b"xyz"
    )
    faces = b"element face 30000000\nproperty list uchar uchar vertex_indices\nend_header\n"
    corners = struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0)
    (tmp_path / "huge.ply").write_bytes(header + faces + corners + b"\3\0\1\2" * 30_000_000)
    for name, cause in [("vase.stl", "truncated"), ("huge.ply", "not enough memory")]:
        visit.upload(tmp_path / name)
        visit.click("Discard")
        visit.find(cause)
        assert any(name in text and cause in text for text in visit.texts())
        assert "KEPT" in visit.texts() and not any("/files" in text for text in visit.texts())
    visit.keys("Control+s")
    assert zipfile.ZipFile(visit.download(tmp_path)).read("vase.stl") == VASE.read_bytes()


def test_several_pieces_come_as_one_archive(visit, tmp_path):
    visit = visit()
    visit.find("Open a model")
    write_word(visit, "I")
    visit.click("Inlay")
    visit.keys("Escape")
    visit.click("STL")
    visit.click("Download STL")
    archive = visit.download(tmp_path)
    assert (archive.name, zipfile.ZipFile(archive).namelist()) == (
        "vase-part.zip",
        ["vase-part-1.stl", "vase-part-2.stl"],
    )


def test_webgpu_shows_what_webgl_shows(visit):
    pictures = []
    for gpu, backend in [("webgl", "gl"), ("webgpu", "webgpu")]:
        own = visit(gpu)
        own.click("Try the sample")
        assert own.page.evaluate("seen.started.backend") == backend
        pictures.append(own.picture()[45:660, 75:780])
    is_painted = np.ptp(pictures[0], axis=2) > 80
    assert is_painted.mean() > 0.01, "the flower is in colour"
    assert (np.abs(pictures[0] - pictures[1]).max(axis=2) > 40).mean() < 0.01


def test_one_finger_draws_and_two_move_the_view(visit):
    visit = visit(has_touch=True)
    visit.page.touchscreen.tap(*visit.find("Try the sample"))
    visit.keys("p")
    session = visit.page.context.new_cdp_session(visit.page)

    def swipe(*fingers):
        for step in range(9):
            points = [{"x": x + dx * step, "y": y + dy * step} for x, y, dx, dy in fingers]
            session.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points}
            )
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    before = visit.picture()
    swipe((380, 350, 4, 0), (470, 350, 12, 0))
    assert (np.abs(visit.picture() - before).max(axis=2) > 40).mean() > 0.05
    assert not any(text.startswith("Path ") for text in visit.texts())
    swipe((400, 400, 8, 3))
    visit.find("Path ")


def test_long_work_leaves_the_editor_live_and_is_cancelled(visit):
    visit = visit(viewport={"width": 800, "height": 1100})
    visit.click("Try the sample")
    visit.keys("Control+a")
    for label in ("Reshape", "Hatch"):
        visit.click(label)
    visit.click((visit.page.viewport_size["width"] - 180, visit.find("Step")[1]))
    visit.keys("Control+a")
    visit.page.keyboard.type("0.004\n")
    cancel = visit.until("seen.frame.output.labels.find(([own]) => own === 'Cancel')")[1]
    frames = visit.page.evaluate("seen.frames")
    visit.page.mouse.move(*cancel)
    visit.until(f"seen.frames > {frames} + 3")
    assert any(text.startswith("Reshaping") for text in visit.texts())
    visit.page.mouse.click(*cancel)
    visit.settle()
    assert "Cancel" not in visit.texts()


def test_other_keyboards_and_chords_of_buttons(visit):
    visit = visit()
    visit.click("Try the sample")
    session = visit.page.context.new_cdp_session(visit.page)
    for kind in ("keyDown", "keyUp"):
        session.send("Input.dispatchKeyEvent", {"type": kind, "key": "\u0437", "code": "KeyP"})
    visit.find("Freehand")
    mouse = visit.page.mouse
    mouse.move(380, 400)
    mouse.down()
    mouse.move(460, 430, steps=8)
    mouse.down(button="right")
    mouse.up()
    mouse.up(button="right")
    visit.find("Path ")


def test_without_locks_a_second_tab_leaves_the_first_its_work(visit):
    visit = visit()
    context = visit.page.context
    context.add_init_script("delete Navigator.prototype.locks")
    visit.page.reload()
    visit.find("Open a model")
    write_word(visit, "MINE")
    visit.until("seen.kept?.paths.length")
    Visit(context, visit.origin).titled("sample.stl")


def test_work_is_kept_again_after_a_mesh_that_was_past_the_quota(visit, tmp_path):
    visit = visit()
    visit.find("Open a model")
    session = visit.page.context.new_cdp_session(visit.page)
    session.send("Storage.overrideQuotaForOrigin", {"origin": visit.origin, "quotaSize": 4_000_000})
    ball = trimesh.creation.icosphere(3, 30).export(file_type="obj")
    (tmp_path / "large.obj").write_text(f"{ball}\n# {os.urandom(4_000_000).hex()}\n")
    visit.upload(tmp_path / "large.obj")
    visit.titled("large.obj")
    visit.keys("t", "A", "Enter")
    visit.page.get_by_text("not keeping your work").wait_for()
    visit.page.get_by_role("button", name="OK").click()
    visit.click(MIDDLE)
    visit.upload(VASE)
    visit.click("Discard")
    visit.titled("vase.stl")
    visit.keys("t", "A")
    visit.until("seen.kept?.paths.some((path) => path.endsWith('vase.stl'))")


def test_a_lost_gpu_is_explained(visit):
    visit = visit()
    visit.click("Try the sample")
    visit.page.context.browser.new_browser_cdp_session().send("Browser.crashGpuProcess")
    visit.page.get_by_text("taken the graphics card away").wait_for()
    visit.errors.clear()


def test_a_missing_gpu_is_explained(visit):
    page = visit("none").page
    page.get_by_text("needs WebGPU or WebGL2").wait_for()
