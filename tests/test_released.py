"""Every subcommand and flag that was ever released is still there. BSURF names the binary."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

BSURF = Path(os.environ.get("BSURF", "target/release/bsurf")).resolve()
FLAGS = json.loads((Path(__file__).parent / "released_flags.json").read_text())


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    text = subprocess.run([BSURF, command, "--help"], capture_output=True, text=True, check=True).stdout
    assert set(FLAGS[command]) <= set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.MULTILINE))
