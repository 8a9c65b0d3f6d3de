"""The options of `minimize`: what each one is, and the checks that users' values pass once."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common.builds import FINAL_BUILD, Build, is_build
from .._common.checks import is_real, is_whole, suggest
from .._common.record import Iteration
from .._common.types import Vector
from .result import scipys


@dataclass(frozen=True)
class Options:
    """Every option of every method. The docs give their meanings, and the table their defaults."""

    # Of every method.
    gtol: float = 1e-5
    norm: float = math.inf
    maxiter: float = math.inf
    maxfev: float = math.inf
    maxtime: float = math.inf
    eps: float | Vector | None = None
    finite_diff_rel_step: float | Vector | None = None
    return_all: bool = False
    history: bool | Callable[[Iteration], object] = False
    disp: bool = False
    progress: float = 0.0
    # Of the line search.
    line_search: str = "wolfe"
    c1: float = 1e-4
    c2: float = 0.1
    probe: bool = False
    build: Build = FINAL_BUILD
    accelerate: bool = False
    # Of the directions.
    powell_restart: bool | None = None
    restart_every: float | str | None = None
    kappa: float = 0.0
    memory: float | None = None
    preconditioner: Callable[[Vector], Vector] | None = None
    hessp: Callable[[Vector, Vector], Vector] | None = None
    form: str = "powell"
    published: bool = False
    # The parameters of single beta rules.
    t: float = 0.0
    rho: float = 0.0
    lam: float = 0.0
    mu: float = 0.0
    om: float = 0.0

    @property
    def allowance(self) -> float:
        """The calls that each measurement at the start may take, so that a short run gets on."""
        return self.maxfev / 10.0


COMMON = (
    *("gtol", "norm", "maxiter", "maxfev", "maxtime", "eps", "finite_diff_rel_step"),
    *("return_all", "history", "disp", "progress"),
)

SYNONYMS = {"maxcor": "memory", "maxfun": "maxfev"}  # the names in SciPy's L-BFGS-B

INSTEAD = {  # of SciPy's other options
    "ftol": "a run succeeds on its gradient alone, so set gtol",
    "xrtol": "a run succeeds on its gradient alone, so set gtol",
    "maxls": "a line search goes on while its trials tell something new; maxfev limits the calls",
    "iprint": "use disp or progress",
    "workers": "differences are computed one after another",
    "hess_inv0": "bfgs measures the scales itself, and lbfgs takes a preconditioner",
}
SEARCH_OPTIONS: dict[str, tuple[str, ...]] = {
    "wolfe": ("c1", "c2", "probe"),
    "weak-wolfe": ("c1", "c2", "probe"),
    "exact": (),
    "1984": ("build",),
}

Check = tuple[Callable[[Any], object], str]


def _is_switch(v: Any) -> bool:
    return isinstance(v, (int, np.integer, np.bool_))


def _are_steps(v: Any) -> bool:
    steps = np.asarray(v)
    return steps.dtype.kind in "fiu" and bool(np.all((steps > 0) & (steps < math.inf)))


def _is_period(v: Any) -> bool:
    return is_whole(v, 0) or v is False or str(v) in ("n", "inf")


def _one_of(*names: str) -> Check:
    return lambda v: isinstance(v, str) and v in names, "one of " + ", ".join(map(repr, names))


_SWITCHES = "return_all", "disp", "probe", "accelerate", "powell_restart", "published"
_CHECKS: dict[tuple[str, ...], Check] = {
    _SWITCHES: (_is_switch, "True or False"),
    ("gtol", "t", "rho"): (lambda v: is_real(v) and 0 <= v < math.inf, "finite and at least 0"),
    ("history",): (lambda v: _is_switch(v) or callable(v), "True, False or a callable"),
    ("maxtime",): (lambda v: is_real(v) and v >= 0, "a number of seconds"),
    ("progress",): (lambda v: (_is_switch(v) or is_real(v)) and v >= 0, "True or seconds"),
    ("norm",): (lambda v: is_real(v) and (v >= 1 or v == -math.inf), "at least 1, or inf"),
    ("maxiter",): (lambda v: is_real(v) and v >= 0, "a number of at least 0"),
    ("maxfev",): (lambda v: is_real(v) and v >= 1, "a number of at least 1"),
    ("memory",): (lambda v: is_whole(v, 1) and v <= 1000, "a whole number from 1 to 1000"),
    ("restart_every",): (_is_period, "a whole number, 'n', or 0 for never"),
    ("eps", "finite_diff_rel_step"): (_are_steps, "positive"),
    ("c1", "c2"): (lambda v: is_real(v) and 0 < v < 1, "strictly between 0 and 1"),
    ("kappa", "lam", "mu", "om"): (lambda v: is_real(v) and 0 <= v <= 1, "from 0 to 1"),
    ("preconditioner", "hessp"): (callable, "callable"),
    ("build",): (is_build, "fmcga.FINAL_BUILD or fmcga.EARLY_BUILD"),
    ("line_search",): _one_of(*SEARCH_OPTIONS),
    ("form",): _one_of("powell", "mcguire-wolfe"),
}
CHECKS = {name: check for names, check in _CHECKS.items() for name in names}


def as_given(options: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return a user's options under our names, and without None, which stands for a default."""
    if not (options is None or isinstance(options, Mapping)):
        raise TypeError(f"options must be a dict, got {options!r:.60}")
    given = {name: value for name, value in (options or {}).items() if value is not None}
    for theirs, ours in SYNONYMS.items():
        if theirs in given and given.setdefault(ours, given[theirs]) != given.pop(theirs):
            raise ValueError(f"{theirs} is another name for {ours}, but the two differ")
    return given


def as_written(options: Mapping[str, Any] | None) -> dict[str, str]:
    """Map our name of an option to the one that the user wrote, where the two differ."""
    return {ours: theirs for theirs, ours in SYNONYMS.items() if theirs in (options or ())}


def resolve(
    method: str,
    defaults: Mapping[str, Any],
    n: int,
    given: Mapping[str, Any],
    written: Mapping[str, str],
    stacklevel: int = 1,
) -> Options:
    """Check what the user gave, and fill in the method's defaults. Messages use their words."""

    def warn(message: str) -> None:
        warnings.warn(message, scipys("OptimizeWarning", UserWarning), stacklevel=stacklevel + 2)

    values = {**defaults, "maxiter": 200 * n}
    for name, value in given.items():
        theirs = written.get(name, name)
        if name in COMMON or name in defaults:
            values[name] = _checked(theirs, value, CHECKS[name])
        elif name == "preconditioner":
            raise ValueError(f"a preconditioner is not defined for method {method!r}")
        elif name in INSTEAD:
            warn(f"SciPy's option {name!r} has no effect here: {INSTEAD[name]}.")
        else:
            hint = "" if name in CHECKS else suggest(str(name), [*COMMON, *defaults])
            warn(f"Unknown option {theirs!r} for {method!r}.{hint}")
    if "c2" in defaults and "c2" not in given and values["c2"] <= values["c1"]:
        values["c2"] = (1.0 + values["c1"]) / 2.0
    options = Options(**values)
    for name in ignored(method.lower(), defaults, given):
        warn(f"Option {name!r} has no effect with line_search={options.line_search!r}.")
    if "c2" in defaults and "wolfe" in options.line_search and not options.c1 < options.c2:
        raise ValueError(f"c1 must be below c2, got {options.c1} and {options.c2}")
    if options.om + options.lam > 1 + 1e-15:
        raise ValueError(f"om must be at most 1 - lam, got {options.om} and {options.lam}")
    for name, steps in ("eps", options.eps), ("finite_diff_rel_step", options.finite_diff_rel_step):
        if steps is not None and np.shape(steps) not in ((), (1,), (n,)):
            raise ValueError(f"{name} must be one number or {n}, got {np.size(steps)}")
    return options


def ignored(key: str, defaults: Mapping[str, Any], given: Mapping[str, Any]) -> list[str]:
    """Return the given options that belong to another line search than the chosen one."""
    if "line_search" not in defaults:
        return []
    read = SEARCH_OPTIONS.get(str(given.get("line_search") or defaults["line_search"]), ())
    read += ("c2",) if key == "hdy" else ()  # whose rule reads it too
    others = {name for names in SEARCH_OPTIONS.values() for name in names} - set(read)
    return [name for name in given if name in others]


def _checked(name: str, value: Any, check: Check) -> Any:
    test, expected = check
    if not test(value):
        error = ValueError if is_real(value) or isinstance(value, str) else TypeError
        raise error(f"{name} must be {expected}, got {value!r:.60}")
    return float(value) if is_real(value) else value  # a float32 would spread its precision
