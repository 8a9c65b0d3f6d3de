"""The few library functions that are replaced while a CDC run lasts.

The math module offers no hook for other numbers, so ``exp(a) - 5*exp(b)`` would go on in double
precision. Its elementary functions get stand-ins, there and in the modules of the callbacks. So
does the maker of NumPy's ``array.ctypes``. Without a CDC number, each does what the original does.
"""

import contextlib
import functools
import math
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from types import ModuleType
from typing import Any

import numpy as np

from .number import Cdc

NAMES = """acos acosh asin asinh atan atan2 atanh cbrt copysign cos cosh degrees erf erfc exp exp2
    expm1 fabs fmod gamma hypot isfinite isinf isnan lgamma log log10 log1p log2 pow radians sin
    sinh sqrt tan tanh"""
_POINTER: Any = type(np.empty(0).ctypes)


def _stand_in(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def stand_in(*arguments: Any) -> Any:
        result = function(*(a.value if isinstance(a, Cdc) else a for a in arguments))
        joins = isinstance(result, float) and any(isinstance(a, Cdc) for a in arguments)
        return Cdc(result) if joins else result

    return stand_in


def _pointer(array: Any, *arguments: Any) -> Any:
    """Compiled code would take the objects for doubles, overwrite them and crash Python."""
    if array.dtype == object:
        raise TypeError("compiled code cannot be given a pointer to CDC numbers")
    return _POINTER(array, *arguments)


_PAIRS = [(f, _stand_in(f)) for name in NAMES.split() if (f := getattr(math, name, None))]
_PAIRS.append((_POINTER, _pointer))
_STAND_INS = {id(original): stand_in for original, stand_in in _PAIRS}
_ORIGINALS = {id(stand_in): original for original, stand_in in _PAIRS}

# Runs may overlap, in threads or nested, so the last to end puts the originals back.
_lock = threading.Lock()
_runs: list[object] = []
_touched: list[dict[str, Any]] = []


@contextlib.contextmanager
def cdc_library(*callbacks: Callable[..., Any]) -> Iterator[None]:
    with _lock:
        _runs.append(callbacks)
        loaded = sys.modules.copy()
        for names in vars(math), vars(sys.modules[_POINTER.__module__]), *_namespaces(callbacks):
            _swap(names, _STAND_INS)
            _touched.append(names)
    try:
        yield
    finally:
        with _lock:
            _runs.pop()
            # A module that was imported meanwhile may have copied stand-ins from math.
            new = (m for name, m in sys.modules.copy().items() if loaded.get(name) is not m)
            _touched.extend(vars(module) for module in new if isinstance(module, ModuleType))
            while _touched and not _runs:
                _swap(_touched.pop(), _ORIGINALS)


def _swap(names: dict[str, Any], by_id: dict[int, Any]) -> None:
    """Go by what each name holds now, so that one which was rebound is left alone."""
    for name, held in list(names.items()):
        if id(held) in by_id:
            names[name] = by_id[id(held)]


def _namespaces(callbacks: Iterable[Any]) -> list[dict[str, Any]]:
    """Return the globals of these functions or callable objects, and of what they wrap."""
    found = list(callbacks)
    for function in found:  # which grows as it is read
        inner = [getattr(function, "__wrapped__", None), type(function).__call__]
        if isinstance(function, functools.partial):
            inner += [function.func, *function.args]
        found += [f for f in inner if callable(f) and all(f is not other for other in found)]
    return [function.__globals__ for function in found if hasattr(function, "__globals__")]
