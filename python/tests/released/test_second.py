"""What the second release promised. Add to this folder, but never change what is there."""

import functools
import inspect
import json
import pickle
from pathlib import Path

import bsurf
import pytest
from numpy.testing import assert_allclose

HERE = Path(__file__).parent
#: Each public name, with the name, kind and default of each of its parameters if it is a function.
RELEASED = json.loads((HERE / "second.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_every_call_still_binds_as_it_did(name):
    found = functools.reduce(getattr, name.split("."), bsurf)
    if RELEASED[name] is None:
        return
    now = dict(inspect.signature(found).parameters)
    order = list(now)
    for position, (parameter, kind, default) in enumerate(RELEASED[name]):
        own = now.pop(parameter)
        assert own.kind.name == kind
        assert default is None or repr(own.default) == default
        assert kind != "POSITIONAL_OR_KEYWORD" or order[position] == parameter
    assert all(new.default is not new.empty or new.kind is new.VAR_KEYWORD for new in now.values())


def test_pickles_open_with_their_text_and_options():
    stored = pickle.loads((HERE / "second.pickle").read_bytes())
    drawing = stored["drawing"]
    assert_allclose(drawing.areas(), stored["areas"], rtol=1e-6)
    assert drawing.making == stored["making"] == bsurf.Making(bevel=0.1, filaments=3)
    assert (drawing[0].text.string, drawing.height) == ("Hi", 0.5)
    assert len(drawing.emboss(1, through=False, bevel=0.2, smooth_top=True).faces)
    assert len(drawing.parts(-1, clearance=0.1)) == 2
