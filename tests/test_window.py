"""The real editor in a real window, under Xvfb. BSURF names the binary."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

BSURF = Path(os.environ.get("BSURF", "target/release/bsurf")).resolve()
VASE = Path(__file__).resolve().parent.parent / "samples/vase.stl"


#: The role that leaves a curve in its colour, while the pen is in hand.
PAINT = (1218, 183)


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found


class Desktop:
    def __init__(self, display, folder):
        self.display, self.folder, self.editor = display, folder, None
        self.environment = {**os.environ, "DISPLAY": display, "XDG_DATA_HOME": str(folder / "data")}
        self.environment["BSURF_OWN_DIALOGS"] = "1"
        self.environment.pop("WAYLAND_DISPLAY", None)

    def do(self, *words):
        run = subprocess.run(["xdotool", *map(str, words)], env=self.environment, capture_output=True, text=True)
        time.sleep(0.25)
        return run.stdout.split()

    def window(self, title):
        return wait_for(lambda: self.do("search", "--name", title), f"a window called {title}")[-1]

    def start(self):
        self.editor = subprocess.Popen([BSURF, "edit", "vase.stl"], cwd=self.folder, env=self.environment)
        self.do("windowfocus", self.window("^vase.stl"))
        wait_for(lambda: self.pixels(560, 450).min() > 120, "the vase to show")

    def pixels(self, x, y):
        return np.array(ImageGrab.grab((x - 6, y - 6, x + 7, y + 7), xdisplay=self.display), dtype=int)

    def shows_ink(self, x, y):
        pixels = self.pixels(x, y)
        return (pixels[..., 2] > pixels[..., 0] + 20).any()

    def drag(self, *way):
        self.do("mousemove", *way[0])
        self.do("mousedown", 1)
        for point in way[1:]:
            self.do("mousemove", *point)
        self.do("mouseup", 1)

    def draw(self):
        self.do("key", "b")
        self.drag((450, 500))
        self.drag((560, 400), (590, 400), (620, 400))
        self.drag((650, 500))
        self.do("key", "Return")
        self.drag(PAINT)
        wait_for(lambda: self.shows_ink(560, 400) and self.shows_ink(650, 500), "the curve to show")

    def save(self):
        def confirm():
            # Enter only counts once the dialog is up, and both keys are harmless to repeat.
            self.do("key", "ctrl+s", "sleep", 1, "key", "Return", "sleep", 0.5)
            return (self.folder / "vase.bsurf").exists()

        wait_for(confirm, "the drawing to be saved")
        self.window("^vase.bsurf")
        [shape] = json.loads((self.folder / "vase.bsurf").read_text())["shapes"]
        return shape["splines"][0]["anchors"]


@pytest.fixture
def desktop(tmp_path):
    (tmp_path / "vase.stl").write_bytes(VASE.read_bytes())
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x820x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        desktop = Desktop(":" + server.stdout.readline().strip(), tmp_path)
        yield desktop
        if desktop.editor:
            desktop.editor.kill()
            desktop.editor.wait()
        server.terminate()


def test_draw_drag_save_and_quit(desktop):
    desktop.start()
    assert not desktop.shows_ink(560, 400)
    desktop.draw()
    desktop.do("key", "n")
    desktop.drag((650, 500), (640, 550), (600, 620))
    desktop.do("key", "s", "Escape")
    wait_for(lambda: desktop.shows_ink(600, 620) and not desktop.shows_ink(656, 504), "the anchor to move")
    first, middle, last = desktop.save()
    assert middle["smooth"] and not first["smooth"]
    assert last["point"]["position"][2] < first["point"]["position"][2] - 10
    desktop.do("key", "ctrl+q")
    assert desktop.editor.wait(60) == 0
    assert not list(desktop.folder.glob("data/bsurf/recovery/*"))


def test_a_killed_editor_leaves_its_drawing_to_recover(desktop):
    def has_three_anchors():
        copies = desktop.folder.glob("data/bsurf/recovery/*/drawing.bsurf")
        return any(copy.read_text().count('"point"') == 3 for copy in copies)

    desktop.start()
    desktop.draw()
    wait_for(has_three_anchors, "the recovery copy")
    desktop.editor.kill()
    desktop.editor.wait()
    desktop.start()
    assert not desktop.shows_ink(560, 400)
    desktop.drag((125, 73))
    desktop.window(r"^\*vase.stl")
    assert len(desktop.save()) == 3
