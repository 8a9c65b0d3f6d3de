"""The conversions of CDC numbers to float during a call of FUNCT or GRAD, and their places."""

import contextlib
import math
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple

LIBRARIES = "fmcga._", "fmcga.study.", "numpy.", "scipy.", "statistics.", "ctypes."


class Conversion(NamedTuple):
    value: float
    file: str
    line: int
    came_back: bool = False


_noted: ContextVar[list[Conversion] | None] = ContextVar("conversions", default=None)


@contextlib.contextmanager
def noting(conversions: list[Conversion] | None) -> Iterator[None]:
    """Collect this thread's conversions in a list, or with None ignore them."""
    token = _noted.set(conversions)
    try:
        yield
    finally:
        _noted.reset(token)


def note_conversion(value: float) -> None:
    conversions = _noted.get()
    if conversions is not None and math.isfinite(value):
        place = callers_line(traceback.walk_stack(sys._getframe()))
        conversions.append(Conversion(value, *place))


def strike_off(value: float) -> None:
    """Mark the latest conversion that gave this value, because the value has come back."""
    conversions = _noted.get() or []
    for i in reversed(range(len(conversions))):
        if conversions[i].value == value and not conversions[i].came_back:
            conversions[i] = conversions[i]._replace(came_back=True)
            return


def callers_line(frames: Iterable[tuple[FrameType, int]]) -> tuple[str, int]:
    """Return the innermost place that is the caller's own, and not in a library."""
    for frame, line in frames:
        if not f"{frame.f_globals.get('__name__')}.".startswith(LIBRARIES):
            return frame.f_code.co_filename, line
    return "", 0
