"""Firefox and WebKitGTK in a real window under Xvfb, driven by real keys and clicks.

The server adds a script to the page that reports what the editor shows and downloads.
"""

import functools
import http.server
import io
import json
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest
import trimesh
from conftest import SITE, Quiet

VASE = Path(__file__).resolve().parents[2] / "samples/vase.stl"
PROBE = b"""
const seen = {};
addEventListener("pointermove", (event) => (seen.pointer = [event.clientX, event.clientY]));
addEventListener("bsurf", ({ detail }) => {
  if (detail.kind === "download") fetch("/download", { method: "POST", body: detail.bytes });
  else seen[detail.kind] = detail;
});
setInterval(() => fetch("/seen", { method: "POST", body: JSON.stringify({ ...seen, title: document.title }) }), 200);
"""
FIREFOX_SETTINGS = {
    "webgl.force-enabled": True,
    "browser.aboutwelcome.enabled": False,
    "browser.shell.checkDefaultBrowser": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "termsofuse.bypassNotification": True,
    "browser.preonboarding.enabled": False,
    # All but loopback goes nowhere.
    "network.dns.disabled": True,
}


class Probing(Quiet):
    def do_GET(self):
        if self.path == "/probe.js":
            self.reply(PROBE, "text/javascript")
        elif self.path == "/?labels":
            page = (SITE / "index.html").read_bytes()
            self.reply(page.replace(b"</head>", b'<script src="probe.js"></script></head>'), "text/html")
        else:
            super().do_GET()

    def do_POST(self):
        self.server.posted[self.path] = self.rfile.read(int(self.headers["Content-Length"]))
        self.reply(b"", "text/plain")

    def reply(self, body, kind):
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def firefox(folder):
    settings = FIREFOX_SETTINGS.items()
    (folder / "user.js").write_text("".join(f'user_pref("{name}", {json.dumps(own)});\n' for name, own in settings))
    return ["firefox-esr", "--profile", folder, "--width", "1270", "--height", "890"]


def webkit(_):
    browser = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"))
    return [browser, "--geometry=1270x890", "--features=+AllowWebGLInWorkers"]


class Screen:
    def __init__(self, environment, posted):
        self.environment, self.posted = environment, posted

    def do(self, *words):
        run = subprocess.run(["xdotool", *map(str, words)], env=self.environment, capture_output=True, text=True)
        time.sleep(0.5)
        return run.stdout.split()

    def until(self, condition, what):
        deadline = time.monotonic() + 120
        while True:
            seen = json.loads(self.posted.get("/seen", "{}"))
            assert "failure" not in seen, seen["failure"]
            if found := condition(seen):
                return found
            assert time.monotonic() < deadline, f"gave up waiting for {what} in {seen}"
            time.sleep(0.2)

    def find(self, text):
        def place(seen):
            frame = seen.get("frame", {})
            return frame.get("isIdle") and next((at for own, at in frame["output"]["labels"] if own == text), None)

        return self.until(place, text)

    def click(self, text):
        x, y = self.find(text)
        # The page says where on it the pointer is, which tells where it is on the screen.
        self.do("mousemove", 601, 501, "sleep", 0.3, "mousemove", 600, 500, "sleep", 0.5)
        left, top = self.until(lambda seen: seen.get("pointer"), "the pointer")
        self.do("mousemove", round(600 - left + x), round(500 - top + y), "sleep", 0.5, "click", 1)

    def focus(self, title):
        """There is no window manager to do that."""
        self.do("windowfocus", self.until(lambda _: self.do("search", "--onlyvisible", "--name", title), title)[-1])


@pytest.fixture(params=[firefox, webkit])
def screen(request, tmp_path):
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x900x24", "-nolisten", "tcp", "-noreset"]
    handler = functools.partial(Probing, directory=SITE)
    with (
        http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as display,
    ):
        server.posted = {}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        environment = {**os.environ, "DISPLAY": ":" + display.stdout.readline().strip(), "HOME": str(tmp_path)}
        address = f"http://127.0.0.1:{server.server_port}/?labels"
        browser = subprocess.Popen([*request.param(tmp_path), address], env=environment, start_new_session=True)
        yield Screen(environment, server.posted)
        os.killpg(browser.pid, signal.SIGKILL)
        browser.wait()
        display.terminate()
        server.shutdown()


def test_a_file_is_opened_typed_on_and_downloaded(screen):
    screen.click("Open a model…")
    screen.focus("File Upload|Select Files")
    screen.do("type", "--delay", 40, VASE)
    screen.do("sleep", 1, "key", "Return")
    screen.until(lambda seen: seen["title"].startswith("vase.stl"), "the vase")
    screen.focus("bsurf")
    screen.click("Text")
    screen.do("type", "--delay", 100, "Ada")
    screen.find("Ada")
    screen.click("Download STL")
    screen.click("Download")
    part = trimesh.load(io.BytesIO(screen.until(lambda _: screen.posted.get("/download"), "the part")), "stl")
    assert part.is_watertight and 5 < trimesh.load(VASE).volume - part.volume < 300
