"""`minimize`: the SciPy-style front door."""

import dataclasses
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.calling import as_vector, with_callers_settings
from .._common.checks import starting_point
from .._common.types import Real, Vector
from .engine.objective import Objective
from .engine.reporter import Reporter
from .engine.run import Minimization
from .engine.solve import solve
from .options import as_given, as_written, resolve
from .result import Result
from .table import choose_method


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    method: str | Callable[..., Any] | None = None,
    jac: Callable[..., Any] | bool | str | None = None,
    hess: Any = None,
    hessp: Callable[..., Any] | None = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: Real | None = None,
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Minimize a smooth function of several variables.

    The call, options and result follow ``scipy.optimize.minimize(method="CG")``.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns a number, or ``(number, gradient)`` if `jac` is True.
    x0 : array_like, shape (n,)
        The start. It is not changed.
    args : tuple, optional
        Further arguments of `fun` and `jac`.
    method : str or callable, optional
        A key of `available_methods`, in any letter case, or your own beta rule
        ``rule(step) -> beta``. The default is "bfgs" for few variables and "lbfgs" for many.
        "CG" is the conjugate gradient method "hs", with its probe on, and "L-BFGS-B" is "lbfgs".
    jac : callable, True, None, "2-point", "3-point" or "cs", optional
        ``jac(x, *args)`` returns the gradient. None and the next two use finite differences,
        and "cs" uses complex steps. Whenever `jac` is called, the latest call of `fun` was at the
        same x, so it may read what `fun` left behind.
    hess, hessp : callable, optional
        ``hessp(x, v, *args)`` is the Hessian times v, for "daniel" and "acghes". One that is
        not used gives a warning.
    bounds, constraints : optional
        Accepted only if they restrict nothing.
    tol : float, optional
        The value of ``gtol``, unless `options` has one.
    callback : callable, optional
        Called after each iteration, as ``callback(x)`` or ``callback(intermediate_result)``.
        It may raise StopIteration.
    options : dict, optional
        For all methods: ``gtol`` (1e-5), ``norm`` (inf), ``maxiter`` (200n), ``maxfev``,
        ``maxtime``, ``eps``, ``finite_diff_rel_step``, ``return_all``, ``history``, ``disp``
        and ``progress``. For most: ``line_search``, ``c1``, ``c2``, ``probe``, ``accelerate``,
        ``powell_restart`` and ``preconditioner``. See docs/minimize.md.

    Returns
    -------
    dict
        With the attributes ``x``, ``fun``, ``jac``, ``nit``, ``nfev``, ``njev``, ``status``,
        ``success``, ``message`` and ``method``, and from "bfgs" a rough ``hess_inv``.
        ``uncounted`` is the number of calls among ``nfev`` that only preceded `jac`.
        After a failure, x is the lowest point seen.

    Raises
    ------
    TypeError, ValueError
        If an argument is malformed.
    KeyboardInterrupt
        On Ctrl-C. Its attribute ``result`` holds the best point so far.

    Examples
    --------
    >>> result = minimize(lambda x: (x - 3) @ (x - 3), [0, 1], jac=lambda x: 2 * (x - 3))
    >>> result.success, result.x.round(6).tolist()
    (True, [3.0, 3.0])
    """
    unusual = hess, hessp, bounds, constraints
    return drive(fun, x0, args, method, jac, unusual, tol, callback, options, stacklevel=2)


def drive(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any,
    method: str | Callable[..., Any] | None,
    jac: Any,
    unusual: tuple[Any, Any, Any, Any],
    tol: Any,
    callback: Any,
    options: Mapping[str, Any] | None,
    stacklevel: int,
) -> Result:
    """Do the work of `minimize`. `stacklevel` is as if the caller itself gave the warnings."""
    hess, hessp, bounds, constraints = unusual
    _refuse_restrictions(bounds, constraints)
    x, given, written = starting_point(x0), as_given(options), as_written(options)
    if tol is not None and "gtol" not in given:
        given["gtol"], written["gtol"] = tol, "tol"
    chosen = choose_method(method, len(x), given)
    called = method if isinstance(method, str) else chosen.key
    if hessp is not None and "hessp" in chosen.defaults:
        given["hessp"], hessp = hessp, None
    for name, unused in ("hess", hess), ("hessp", hessp):
        if unused is not None:
            message = f"Method {called} does not use Hessian information ({name})."
            warnings.warn(message, RuntimeWarning, stacklevel=stacklevel + 1)
    settings = resolve(called, chosen.defaults, len(x), given, written, stacklevel + 1)
    objective = Objective(fun, jac, args, settings)
    settings = dataclasses.replace(
        settings,
        preconditioner=_guarded(settings.preconditioner, (), "preconditioner"),
        hessp=_guarded(settings.hessp, objective.args, "hessp"),
    )
    reporter = Reporter(chosen.key, x, callback, settings, written)
    run = Minimization(objective, x, settings, reporter.listeners)
    del x  # the run lets go of it after the first step
    return solve(chosen.solve, run, reporter)


def _refuse_restrictions(bounds: Any, constraints: Any) -> None:
    if bounds is not None:
        try:
            pairs = np.broadcast(bounds.lb, bounds.ub) if hasattr(bounds, "lb") else bounds
            free = all(lo in (None, -math.inf) and hi in (None, math.inf) for lo, hi in pairs)
        except (TypeError, ValueError):
            free = False
        if not free:
            raise ValueError(
                "bounds are not supported: fmcga minimizes without constraints. Change the "
                "variables, or leave the bounds out if the minimum lies inside them"
            )
    if constraints:
        raise ValueError("constraints are not supported: fmcga minimizes without them")


def _guarded(
    function: Callable[..., Any] | None, args: tuple[Any, ...], name: str
) -> Callable[..., Any] | None:
    """Give a function copies of its vectors, and check and copy the one it returns."""
    if function is None:
        return None
    call = with_callers_settings(function)

    def guarded(*vectors: Vector) -> Vector:
        return as_vector(call(*(v.copy() for v in vectors), *args), len(vectors[0]), name)

    return guarded
