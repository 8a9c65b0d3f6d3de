"""The slip ``gd = ...`` in FUNCT, which leaves the real GD zero.

Any extra call disturbs some correct program, so the callbacks are read first. The first use of a
name is the first instruction that loads or stores it. A run is suspected only if all of these hold:

1. M > 0, and GRAD never found a nonzero entry in GD.
2. GRAD may read GD: the first use of its fourth parameter is a load, or its code cannot be read.
3. FUNCT has the slip: the first use of its fourth parameter is a store. The same counts in a
   function that FUNCT names, as a global or in its closure, and that has a parameter of that name.
   Nothing deeper is read, and a FUNCT that cannot be read is trusted.

Such a run gets one look, by differences of F, when it converges or its last search fails.
"""

import contextlib
import dis
import functools
import re
from collections.abc import Iterator
from types import CellType, CodeType, FunctionType

import numpy as np

from .._common.contradiction import find_contradiction
from .._common.signatures import functions_behind
from .callbacks import Callbacks

# From Python 3.13 on, one instruction can hold two uses. A generator expression makes gd a cell.
USES = re.compile(r"(LOAD|STORE)_(?:FAST|DEREF|CLOSURE)")
KEPT = 256  # readings. One costs more than a small run, and few programs have so many callbacks


def is_unset(calls: Callbacks, f: float, eps: float) -> bool:
    """Tell whether the run is suspected, and its g is wrong at x, where F is f."""
    if not is_suspected(calls):
        return False
    x, g = np.array([calls.x, calls.g], float)
    found = find_contradiction(calls.aside, x, float(f), g, eps)
    calls.aside(x)  # so that any terms in COMMON are those of x again
    return found is not None


def is_suspected(calls: Callbacks) -> bool:
    """Tell whether the three conditions hold. Nothing of the user's is called."""
    may_read = calls.gd_blank and next(_first_uses(calls.bare_grad), "LOAD") == "LOAD"
    return may_read and "STORE" in _first_uses(calls.bare_funct)


def _first_uses(callback: object) -> Iterator[str | None]:
    """Yield the first use of gd in a callback and then in its helpers, if they can be read."""
    with contextlib.suppress(Exception):
        for function, bound in functions_behind(callback):
            code = function.__code__
            if bound + 3 < code.co_argcount:  # or else it takes gd in *args
                gd = code.co_varnames[bound + 3]
                yield _read(code)[0].get(gd)
                yield from (_read(helper)[0].get(gd) for helper in _helpers(function, gd))


def _helpers(function: FunctionType, gd: str) -> list[CodeType]:
    """Return the code of the functions that this one names, and that have the parameter gd."""
    named = [dict.get(function.__globals__, name) for name in _read(function.__code__)[1]]
    named += [c.cell_contents for c in function.__closure__ or () if c != CellType()]  # not empty
    codes = (helper.__code__ for item in named for helper, _ in functions_behind(item))
    return [c for c in codes if gd in c.co_varnames[: c.co_argcount + c.co_kwonlyargcount]]


@functools.lru_cache(KEPT)
def _read(code: CodeType) -> tuple[dict[str, str], set[str]]:
    """Return the first use of each variable, and the globals that are named."""
    first_uses, names = dict[str, str](), set[str]()
    for instruction in dis.get_instructions(code):
        what = instruction.argval
        for k, use in enumerate(USES.findall(instruction.opname)):
            first_uses.setdefault(what[k] if isinstance(what, tuple) else what, use)
        if instruction.opname == "LOAD_GLOBAL":
            names.add(what)
        elif isinstance(what, CodeType):  # such as a generator expression
            names |= _read(what)[1]
    return first_uses, names
