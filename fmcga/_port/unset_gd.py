"""The slip ``gd = ...`` in FUNCT, which leaves the real GD zero.

Any extra call disturbs some correct program, so the callbacks are read first. A run that meets the
three conditions of `is_suspected` gets one look when it converges or its last search fails: its
gradient is compared with differences of F.

The first use of a name is the first instruction of a function that loads or stores it.
"""

import contextlib
import dis
import functools
import re
from collections.abc import Iterator
from types import CellType, CodeType, FunctionType
from typing import NamedTuple

import numpy as np

from .._common.contradiction import find_contradiction
from .._common.signatures import functions_behind
from .._common.types import Funct, Grad
from .callbacks import Callbacks

BEFORE_GD = 3  # the arguments n, m and x
LOAD, STORE = "LOAD", "STORE"
USES = re.compile(rf"({LOAD}|{STORE})_(?:FAST|DEREF|CLOSURE)")  # a nested function makes gd a cell
KEPT = 256  # readings. One costs more than a small run, and few programs have so many callbacks


class Reading(NamedTuple):
    """What a function's code shows."""

    first_uses: dict[str, str]  # LOAD or STORE, for each variable that it uses
    global_names: set[str]  # those that it loads


def is_unset(calls: Callbacks, f: float, eps: float) -> bool:
    """Tell whether the run is suspected, and its g is wrong at x, where F is f."""
    if not is_suspected(calls):
        return False
    x = np.array(calls.x, float)
    g = np.array(calls.g, float)
    contradiction = find_contradiction(calls.aside, x, float(f), g, eps)
    calls.aside(x)  # so that any terms in COMMON are those of x again
    return contradiction is not None


def is_suspected(calls: Callbacks) -> bool:
    """Tell whether the three conditions hold. Nothing of the user's is called."""
    return (
        _gd_stayed_blank(calls)
        and _grad_may_read_gd(calls.bare_grad)
        and _funct_has_the_slip(calls.bare_funct)
    )


def _gd_stayed_blank(calls: Callbacks) -> bool:
    """1. M > 0, and GRAD never found a nonzero entry in GD."""
    return calls.gd_blank


def _grad_may_read_gd(grad: Grad) -> bool:
    """2. GRAD's first use of gd is a load, or its code cannot be read.

    Only the innermost function counts, since a decorator passes even a dummy gd on.
    """
    innermost_use = next(_first_uses(grad), LOAD)
    return innermost_use == LOAD


def _funct_has_the_slip(funct: Funct) -> bool:
    """3. The first use of gd is a store, in FUNCT or in a helper that it names.

    Nothing deeper is read, and a FUNCT that cannot be read is trusted.
    """
    return STORE in _first_uses(funct)


def _first_uses(callback: object) -> Iterator[str | None]:
    """Yield the first use of gd in each function behind a callback, and in its helpers.

    That is None where gd is never used. What cannot be read yields nothing.
    """
    with contextlib.suppress(Exception):
        for function, bound in functions_behind(callback):
            code = function.__code__
            place = bound + BEFORE_GD
            if place >= code.co_argcount:  # it takes gd in *args
                continue
            gd = code.co_varnames[place]
            yield _read(code).first_uses.get(gd)
            for helper in _helpers(function, gd):
                yield _read(helper).first_uses.get(gd)


def _helpers(function: FunctionType, gd: str) -> list[CodeType]:
    """Return the code of the functions that this one names, and that have the parameter gd."""
    helpers = []
    for named in _named_by(function):
        for helper, _ in functions_behind(named):
            code = helper.__code__
            parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            if gd in parameters:
                helpers.append(code)
    return helpers


def _named_by(function: FunctionType) -> Iterator[object]:
    """Yield the globals that a function names, and what its closure holds."""
    for name in _read(function.__code__).global_names:
        yield dict.get(function.__globals__, name)  # a subclass's own `get` would be a user's code
    for cell in function.__closure__ or ():
        if not _is_empty(cell):
            yield cell.cell_contents


def _is_empty(cell: CellType) -> bool:
    """Tell whether a closure's variable has no value yet. No `__eq__` of a value is called."""
    return cell == CellType()


@functools.lru_cache(KEPT)
def _read(code: CodeType) -> Reading:
    """Go through a function's instructions in order."""
    first_uses: dict[str, str] = {}
    global_names: set[str] = set()
    for instruction in dis.get_instructions(code):
        for variable, use in _uses_in(instruction):
            first_uses.setdefault(variable, use)
        if instruction.opname == "LOAD_GLOBAL":
            global_names.add(instruction.argval)
        elif isinstance(instruction.argval, CodeType):  # such as a generator expression
            global_names |= _read(instruction.argval).global_names
    return Reading(first_uses, global_names)


def _uses_in(instruction: dis.Instruction) -> Iterator[tuple[str, str]]:
    """Pair each variable that an instruction loads or stores with that use."""
    uses = USES.findall(instruction.opname)
    variables = instruction.argval
    if not isinstance(variables, tuple):  # from Python 3.13 on, one instruction can hold two
        variables = (variables,)
    return zip(variables, uses, strict=False)
