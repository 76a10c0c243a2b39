import doctest
import re
import subprocess
import sys
from pathlib import Path

import bsurf
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(
    "name, printed",
    [
        ("with_trimesh", "watertight: True"),
        ("with_pyvista", "points over a length"),
        ("with_dask", "[6.3, 12.6, 18.8, 25.1]"),
    ],
)
def test_example(name, printed, tmp_path):
    command = [sys.executable, ROOT / "python/examples" / f"{name}.py"]
    assert printed in subprocess.check_output(command, cwd=tmp_path, text=True, timeout=300)


def test_the_docstring():
    assert doctest.testmod(bsurf) == (0, 3)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual(page, tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)), names)
    assert names["curve"].length > 0
