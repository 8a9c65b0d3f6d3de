"""Problems by name."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common.checks import is_whole, suggest
from .._common.legacy import Program
from .._common.pairs import separate
from .._common.types import Vector, Whole
from ._blocks import BLOCKS
from ._classics import CLASSICS
from ._family import Family
from ._papers import CUBIC, DIXON
from ._report import REPORT

FAMILIES = {**REPORT, **DIXON, "mcguire-wolfe": CUBIC, **BLOCKS, **CLASSICS}
SCALABLE = ["tridia", "nondia", *BLOCKS, *CLASSICS]


@dataclass(frozen=True, eq=False)
class Problem:
    """A function to minimize. Make one to study your own function.

    Attributes
    ----------
    name : str
    fun : callable
        ``fun(x)`` returns the value.
    jac : callable, bool, str or None
        ``jac(x)`` returns the gradient. True says that `fun` returns ``(value, gradient)``.
        With None, False or a word of `minimize` such as "2-point", the studies use differences.
    x0 : ndarray
        The start.
    x_min : ndarray, optional
        A minimizer, if one is known.
    """

    name: str
    # With "| Any", a type checker takes a list or None here, and yet allows p.jac(p.x0).
    fun: Callable[[Any], Any]
    jac: Callable[[Any], Any] | Any = None
    x0: Vector | Any = ()  # required, but it stands after an argument that is not
    x_min: Vector | Any = None

    def __post_init__(self) -> None:
        if not np.size(self.x0):
            raise ValueError("a Problem needs a start x0")

    @property
    def n(self) -> int:
        """The number of variables."""
        return int(np.size(self.x0))

    @property
    def f_min(self) -> float | Any:
        """The value at `x_min`, or None without one."""
        fun, _ = separate(self.fun, self.jac)
        return None if self.x_min is None else fun(np.array(self.x_min, float))


@dataclass(frozen=True, eq=False)
class LegacyProblem(Problem):
    """A problem that was written as FUNCT and GRAD, which the port can run as they are."""

    program: Program = field(kw_only=True)


def available_problems(scalable: bool = False) -> list[str]:
    """Return the names that `get_problem` accepts.

    Parameters
    ----------
    scalable : bool, optional
        Keep only the distinct problems made for large n. All allow any multiple of 4.

    Returns
    -------
    list of str
    """
    return list(SCALABLE if scalable else FAMILIES)


def get_problem(name: str, n: Whole | None = None) -> Problem:
    """Return a bundled problem.

    Parameters
    ----------
    name : str
        One of `available_problems`, in any letter case.
    n : int, optional
        The number of variables. The default is small.

    Returns
    -------
    Problem

    Raises
    ------
    ValueError
        If the name is unknown, or the problem does not allow this n.
    """
    family = find_family(name)
    n = family.n if n is None else n
    if not (is_whole(n, 1) and family.allows(int(n))):
        raise ValueError(f"n must be {family.sizes()} for {name.lower()}, got {n!r}")
    # A search may try a step at which the function overflows; inf is then the right answer.
    fun, jac = np.errstate(all="ignore")(family.fun), np.errstate(all="ignore")(family.jac)
    parts = name.lower(), fun, jac, family.start(int(n)), family.minimizer(int(n))
    if family.program is None:
        return Problem(*parts)
    return LegacyProblem(*parts, program=family.program(int(n)))


def find_family(name: str) -> Family:
    if not isinstance(name, str):
        raise TypeError(f"the name of a problem must be a string, got {name!r:.60}")
    if name.lower() not in FAMILIES:
        hint = suggest(name.lower(), FAMILIES) or " See 'fmcga list'."
        raise ValueError(f"unknown problem {name!r}.{hint}")
    return FAMILIES[name.lower()]
