"""From what the user named to a problem."""

import contextlib
import dataclasses
import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._common.types import Whole
from ..problems import Problem, from_file, get_problem

Named: TypeAlias = str | os.PathLike[str] | Problem
VECTORS = 32  # of length n, for the hungriest method and its problem


class Broken(NamedTuple):
    """A file that could not be loaded."""

    name: str
    cause: str


def is_file(name: object) -> bool:
    return isinstance(name, os.PathLike) or (isinstance(name, str) and name.lower().endswith(".py"))


def as_problem(problem: Named, n: Whole | None = None) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if is_file(problem):
        return from_file(Path(problem))
    if not isinstance(problem, str):
        found = "a bare function, which has no start" if callable(problem) else repr(problem)[:60]
        raise TypeError(
            f"a problem is a name, a .py file or a Problem, but this is {found}. Make one with "
            "fmcga.problems.Problem(name, fun, jac, x0), where jac may be None"
        )
    if isinstance(n, (int, np.integer)) and 8 * VECTORS * int(n) > _memory():
        raise ValueError(f"n = {n:.3g} would not fit in this machine's {_memory() / 1e9:.0f} GB")
    return get_problem(problem, n)


def as_problems(named: Sequence[Any], n: Whole | None) -> list[Problem | Broken]:
    """Load several, so that one broken file stops no other. Files of one name keep their paths."""
    repeats = Counter(Path(path).name for path in named if is_file(path))

    def load(path: Path) -> Problem | Broken:
        name = str(path) if repeats[path.name] > 1 else path.name
        try:
            return dataclasses.replace(from_file(path), name=name)
        except ValueError as error:
            return Broken(name, str(error))

    return [load(Path(p)) if is_file(p) and len(named) > 1 else as_problem(p, n) for p in named]


def _memory() -> float:
    """Return the bytes of memory, or a container's share of them."""
    limits = [2.0**40]
    with contextlib.suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)
