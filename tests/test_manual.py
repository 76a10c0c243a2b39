"""Every `bsurf` command in the README and the manual runs. BSURF names the binary."""

import os
import re
import shlex
import subprocess
from pathlib import Path

BSURF = Path(os.environ.get("BSURF", "target/release/bsurf")).resolve()
ROOT = Path(__file__).resolve().parent.parent
COMMAND = re.compile(r"^(?:bsurf|cargo run --release --) ((?!edit|bench|completions)[a-z]+ .*)$", re.MULTILINE)


def test_commands(tmp_path):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    text = "".join(page.read_text() for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))])
    commands = COMMAND.findall("".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)))
    assert len(commands) > 8
    for command in commands:
        run = subprocess.run(
            [BSURF, *shlex.split(command, comments=True)], cwd=tmp_path, capture_output=True, text=True
        )
        assert run.returncode == 0 and "warning" not in run.stderr, f"{command}: {run.stderr}"
