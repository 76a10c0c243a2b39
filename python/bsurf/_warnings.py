"""Warnings that a program can filter and read, and following long work."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, TypedDict

from . import _native

Severity = Literal["notice", "caution", "unsound"]


class BsurfWarning(UserWarning):
    """Something was skipped or approximated."""

    #: Its kind, such as "breaks-through". This never changes, as the message may.
    code: str = ""
    severity: Severity = "caution"
    #: The index of the shape that it concerns, and the place on the model, if it has those.
    shape: int | None = None
    place: tuple[float, float, float] | None = None


class ArtWarning(BsurfWarning):
    """Of reading art and setting text."""


class PlacingWarning(BsurfWarning):
    """Of how art and curves lie on the surface."""


class MakingWarning(BsurfWarning):
    """Of making a part or a flat pattern."""


class UnsoundWarning(MakingWarning):
    """A solid is not closed, or cuts through itself."""


class FileWarning(BsurfWarning):
    """Of opening and writing files."""


class WarningRecord(TypedDict):
    code: str
    severity: Severity
    topic: str
    message: str
    shape: int | None
    place: tuple[float, float, float] | None


_BY_TOPIC = {"Art": ArtWarning, "Placing": PlacingWarning, "Making": MakingWarning, "File": FileWarning}


def warn(records: Iterable[WarningRecord]) -> None:
    for record in records:
        kind = UnsoundWarning if record["severity"] == "unsound" else _BY_TOPIC[record["topic"]]
        warning = kind(record["message"])
        warning.code = record["code"]
        warning.severity = record["severity"]
        warning.shape = record["shape"]
        warning.place = record["place"]
        warnings.warn(warning, stacklevel=3)


@contextmanager
def progress(watcher: Callable[[str, float | None], object]) -> Iterator[None]:
    """Calls `watcher(stage, share)` about twenty times a second during this thread's long calls.

    `share` is how much of the stage is done, from 0 to 1, if it has steps to count. An exception from the
    watcher stops the call, as Ctrl+C does.
    """
    earlier = _native.set_watcher(watcher)
    try:
        yield
    finally:
        _native.set_watcher(earlier)
