"""The math module, made to hand back a CDC number when it is given one.

Its functions return plain floats, so ``exp(a) - 5*exp(b)`` would go on in double precision, and
unlike NumPy it offers no hook. While a CDC run lasts, its functions are therefore replaced, there
and in the modules of the callbacks. For any other argument a stand-in does what the original does.
"""

import contextlib
import functools
import math
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .number import Cdc

NAMES = """acos acosh asin asinh atan atan2 atanh cbrt copysign cos cosh degrees erf erfc exp exp2
    expm1 fabs fmod gamma hypot lgamma log log10 log1p log2 pow radians sin sinh sqrt tan tanh"""


def _stand_in(function: Callable[..., float]) -> Callable[..., Any]:
    @functools.wraps(function)
    def stand_in(*arguments: Any) -> Any:
        result = function(*arguments)
        return Cdc(result) if any(isinstance(a, Cdc) for a in arguments) else result

    return stand_in


_ORIGINALS = [getattr(math, name) for name in NAMES.split() if hasattr(math, name)]
_STAND_INS = {id(function): _stand_in(function) for function in _ORIGINALS}

# Runs may overlap, in threads or nested, so the last to end puts the originals back.
_lock = threading.Lock()
_runs: list[object] = []
_replaced: list[tuple[dict[str, Any], str, Any]] = []


@contextlib.contextmanager
def cdc_library(*callbacks: Callable[..., Any]) -> Iterator[None]:
    with _lock:
        _runs.append(callbacks)
        for names in vars(math), *_namespaces(callbacks):
            for name, original in list(names.items()):
                if id(original) in _STAND_INS:
                    names[name] = _STAND_INS[id(original)]
                    _replaced.append((names, name, original))
    try:
        yield
    finally:
        with _lock:
            _runs.pop()
            while _replaced and not _runs:
                names, name, original = _replaced.pop()
                names[name] = original


def _namespaces(callbacks: Iterable[Any]) -> list[dict[str, Any]]:
    """Return the globals of these functions, and of those that they wrap."""
    found = list(callbacks)
    for function in found:  # which grows as it is read
        inner = [getattr(function, "__wrapped__", None)]
        if isinstance(function, functools.partial):
            inner += [function.func, *function.args]
        found += [f for f in inner if callable(f) and all(f is not other for other in found)]
    return [function.__globals__ for function in found if hasattr(function, "__globals__")]
