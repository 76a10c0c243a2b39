"""What earlier releases promised. Add to this folder, but never change what is there."""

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
RELEASED = json.loads((HERE / "first.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_every_released_call_still_binds_as_it_did(name):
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


def test_pickles_of_the_first_release_open():
    stored = pickle.loads((HERE / "first.pickle").read_bytes())
    assert_allclose(stored["drawing"].areas(), stored["areas"], rtol=1e-6)
    assert (stored["drawing"][0].fill, stored["drawing"][0].groups) == ("#203040", ("badge", "badge"))
    assert_allclose(stored["curve"].evaluate(0.5)[0].points, [5, 5, 6], atol=1e-9)
