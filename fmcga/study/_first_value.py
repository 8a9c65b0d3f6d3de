"""F at the start, taken from a run's own first call so that the function gets no other."""

import contextlib
import dataclasses
import functools
from collections.abc import Callable
from typing import Any

from .._common.calling import real_value
from .._common.pairs import is_paired
from ..problems import LegacyProblem, Problem


def noting_first_value(problem: Problem, noted: list[float]) -> Problem:
    """Return the same problem, but for putting the first value of F in an empty list."""
    if isinstance(problem, LegacyProblem):
        program = problem.program._replace(funct=_noting(problem.program.funct, noted))
        problem = dataclasses.replace(problem, program=program)
    return dataclasses.replace(problem, fun=_noting(problem.fun, noted, is_paired(problem.jac)))


def _noting(
    function: Callable[..., Any], noted: list[float], paired: bool = False
) -> Callable[..., Any]:
    """Wrap F. Whatever is wrong with it, or with its value, is left for the run to report."""

    @functools.wraps(function, assigned=(), updated=())  # so that the port can still read FUNCT
    def noting(*arguments: Any) -> Any:
        returned = function(*arguments)
        if not noted:
            with contextlib.suppress(Exception):
                f = returned[0] if paired else returned
                noted.append(real_value(f, "fun(x)"))  # now, since F may reuse its array
        return returned

    return noting if callable(function) else function
