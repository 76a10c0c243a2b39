"""The site on loopback, in headless Chromium. SITE names its folder."""

import functools
import http.server
import io
import os
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

SITE = Path(os.environ.get("SITE", "target/site")).resolve()
FLAGS = {
    "webgl": ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
    "webgpu": [
        "--enable-unsafe-webgpu",
        "--enable-features=Vulkan",
        "--use-vulkan=swiftshader",
        "--use-webgpu-adapter=swiftshader",
        "--use-angle=swiftshader",
    ],
    "none": ["--disable-gpu", "--disable-software-rasterizer", "--disable-3d-apis"],
}
RECORDER = """
window.seen = { frames: 0, stages: [] };
addEventListener("bsurf", ({ detail }) => {
  seen[detail.kind] = detail;
  seen.frames += detail.kind === "frame";
  if (detail.kind === "progress") seen.stages.push(detail.stage);
});
"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def origin():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


class Visit:
    """A page, driven by real input events. The editor says where its text is, so that it can be clicked."""

    def __init__(self, context, origin):
        self.origin, self.errors, self.requests, self.dialogs = origin, [], [], []
        context.set_default_timeout(120_000)
        context.add_init_script(RECORDER)
        context.on("request", lambda request: self.requests.append(request.url))
        self.page = context.new_page()
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("dialog", self.accept)
        self.page.goto(f"{origin}/?labels")

    def accept(self, dialog):
        self.dialogs.append(dialog.type)
        dialog.accept()

    def until(self, condition):
        for _ in range(1200):
            if found := self.page.evaluate(condition):
                return found
            assert not self.page.evaluate("seen.failure"), self.page.evaluate("seen.failure")
            self.page.wait_for_timeout(100)
        raise AssertionError(f"gave up waiting for {condition} among {self.texts()}")

    def settle(self):
        self.page.wait_for_timeout(200)
        self.until("seen.frame?.isIdle && document.getElementById('progress').hidden")

    def texts(self):
        return [text for text, _ in self.page.evaluate("seen.frame?.output.labels ?? []")]

    def find(self, text):
        self.settle()
        return self.until(f"seen.frame.output.labels.findLast(([own]) => own.includes({text!r}))")[1]

    def click(self, target):
        self.page.mouse.move(*(self.find(target) if isinstance(target, str) else target))
        self.settle()
        self.page.mouse.down()
        self.page.mouse.up()
        self.settle()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()

    def overtype(self, label, text):
        """Into the field that is beside a label."""
        self.click((self.page.viewport_size["width"] - 180, self.find(label)[1]))
        self.keys("Control+a")
        self.page.keyboard.type(text)
        self.keys("Enter")

    def upload(self, *files):
        with self.page.expect_file_chooser() as chosen:
            self.page.keyboard.press("Control+o")
        chosen.value.set_files(files)
        self.settle()

    def titled(self, title):
        self.until(f"document.title.startsWith({title!r})")
        self.settle()

    def download(self, folder):
        """Answers the question for a name, which is open."""
        self.find("Name")
        with self.page.expect_download() as started:
            self.keys("Enter")
        file = folder / started.value.suggested_filename
        started.value.save_as(file)
        return file

    def picture(self):
        self.settle()
        return np.array(Image.open(io.BytesIO(self.page.screenshot())).convert("RGB"), dtype=int)


@pytest.fixture
def visit(origin):
    """Opens the site. Afterwards, no page may have logged an error or asked another origin for anything."""
    visits = []
    with sync_playwright() as playwright:

        def start(gpu="webgl", **options):
            chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
            browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS[gpu])
            options.setdefault("viewport", {"width": 1100, "height": 700})
            visits.append(Visit(browser.new_context(**options), origin))
            return visits[-1]

        yield start
    for own in visits:
        assert own.errors == []
        assert any(url.endswith(".wasm.gz") for url in own.requests)
        assert [url for url in own.requests if not url.startswith((f"{origin}/", f"blob:{origin}/", "data:"))] == []
