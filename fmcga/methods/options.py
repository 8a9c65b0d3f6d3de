"""The checks on the arguments and options of `minimize`."""

import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._common.builds import is_build
from .._common.checks import is_real, is_whole, suggest
from .._common.types import Vector
from .searches import SEARCHES
from .table import Method

COMMON: dict[str, Any] = {
    "gtol": 1e-5,
    "norm": math.inf,
    "maxiter": None,
    "maxfev": None,
    "maxtime": None,
    "eps": None,
    "finite_diff_rel_step": None,
    "return_all": False,
    "history": False,
    "disp": False,
    "progress": False,
}

Check = tuple[Callable[[Any], object], str]


def _is_switch(v: Any) -> bool:
    return isinstance(v, (int, np.integer, np.bool_))


def _are_steps(v: Any) -> bool:
    steps = np.asarray(v)
    return steps.dtype.kind in "fiu" and bool(np.all((steps > 0) & (steps < math.inf)))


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
    ("restart_every",): (lambda v: is_whole(v, 1) or str(v) == "n", "a whole number or 'n'"),
    ("eps", "finite_diff_rel_step"): (_are_steps, "positive"),
    ("c1", "c2"): (lambda v: is_real(v) and 0 < v < 1, "strictly between 0 and 1"),
    ("kappa", "lam", "mu", "om"): (lambda v: is_real(v) and 0 <= v <= 1, "from 0 to 1"),
    ("preconditioner", "hessp"): (callable, "callable"),
    ("build",): (is_build, "fmcga.FINAL_BUILD or fmcga.EARLY_BUILD"),
    ("line_search",): _one_of(*SEARCHES),
    ("form",): _one_of("powell", "mcguire-wolfe"),
}
CHECKS = {name: check for names, check in _CHECKS.items() for name in names}


def starting_point(x0: object) -> Vector:
    """Return a float64 copy of x0."""
    try:
        given = np.atleast_1d(np.asarray(x0))
        if x0 is None or given.dtype.kind not in "fiubO":
            raise TypeError
        x = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"x0 must be a vector of real numbers, got {x0!r:.60}") from None
    if x.ndim != 1 or x.size == 0:
        raise ValueError(f"x0 must be one-dimensional and not empty, got shape {x.shape}")
    if not np.isfinite(x).all():
        raise ValueError("x0 must be finite, but holds NaN or inf")
    return x


def resolve(method: Method, n: int, tol: object, given: object) -> dict[str, Any]:
    """Return every option of the method, checked. None stands for the default."""
    if not (given is None or isinstance(given, Mapping)):
        raise TypeError(f"options must be a dict, got {given!r:.60}")
    options = {**COMMON, **method.defaults, "maxiter": 200 * n}
    if tol is not None:
        options["gtol"] = _checked("tol", tol, CHECKS["gtol"])
    for name, value in (given or {}).items():
        if value is None:
            continue
        if name in options:
            options[name] = _checked(name, value, CHECKS[name])
        elif name == "preconditioner":
            raise ValueError(f"a preconditioner is not defined for method {method.key!r}")
        else:
            hint = "" if name in CHECKS else suggest(str(name), options)
            warnings.warn(f"Unknown option {name!r} for {method.key!r}.{hint}", stacklevel=3)

    if "wolfe" in options.get("line_search", "") and not options["c1"] < options["c2"]:
        raise ValueError(f"c1 must be below c2, got {options['c1']} and {options['c2']}")
    if options.get("om", 0) + options.get("lam", 0) > 1 + 1e-15:
        raise ValueError(f"om must be at most 1 - lam, got {options['om']} and {options['lam']}")
    for name in "eps", "finite_diff_rel_step":
        if options[name] is not None and np.shape(options[name]) not in ((), (1,), (n,)):
            raise ValueError(f"{name} must be one number or {n}, got {np.size(options[name])}")
    return options


def _checked(name: str, value: Any, check: Check) -> Any:
    test, expected = check
    if not test(value):
        error = ValueError if is_real(value) or isinstance(value, str) else TypeError
        raise error(f"{name} must be {expected}, got {value!r:.60}")
    return float(value) if is_real(value) else value  # a float32 would spread its precision
