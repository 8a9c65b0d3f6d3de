"""From what the user named to a problem and its settings."""

import contextlib
import os
from pathlib import Path
from typing import Any

from .._common.builds import BUILDS, FINAL_BUILD
from .._common.constants import SLOTS
from ..problems import Problem, get_problem
from ..problems._catalog import LegacyProblem
from .papers import published

VECTORS = 32  # of length n, for the hungriest method and its problem


def as_problem(problem: str | Problem, n: int | None = None) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if isinstance(n, int) and 8 * VECTORS * n > _memory():
        raise ValueError(f"n = {n:.3g} would not fit in this machine's {_memory() / 1e9:.0f} GB")
    return get_problem(problem, n)


def arguments_of(run: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments of a run that the report printed."""
    return {name: run[name] for name in ("eps", "c1", "iterm", "lw")} | {
        "build": BUILDS[run["build"]]
    }


def default_arguments(problem: Problem) -> dict[str, Any]:
    """Return the report's own arguments if it has this problem, else ones like them."""
    for run in published("bandler_el_gamal")["runs"]:
        if (run["problem"], run["n"]) == (problem.name, problem.n):
            return arguments_of(run)
    n, m = problem.n, problem.program.m if isinstance(problem, LegacyProblem) else 0
    return {"eps": 1e-4, "c1": 1e-3, "iterm": 200 * n, "lw": SLOTS * n + m, "build": FINAL_BUILD}


def _memory() -> float:
    """Return the bytes of memory, or a container's share of them."""
    limits = [2.0**40]
    with contextlib.suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)
