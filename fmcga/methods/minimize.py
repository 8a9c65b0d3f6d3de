"""`minimize`: the SciPy-style front door."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.calling import with_callers_settings
from .._common.checks import starting_point
from .._common.reasons import Reason
from .._common.types import Vector
from .engine.objective import Objective, as_vector
from .engine.run import Run
from .options import resolve
from .result import Result, Stop
from .table import Method, find_method


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    method: str | Callable[..., Any] | None = None,
    jac: Callable[..., Any] | bool | str | None = None,
    *,
    tol: float | None = None,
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
        ``rule(step) -> beta``. None and "CG" give the default, "lbfgs".
    jac : callable, True, None, "2-point" or "3-point", optional
        ``jac(x, *args)`` returns the gradient. The last three use finite differences.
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
        ``success`` and ``message``. After a failure, x is the lowest point seen.

    Raises
    ------
    TypeError, ValueError
        If an argument is malformed.

    Examples
    --------
    >>> result = minimize(lambda x: (x - 3) @ (x - 3), [0, 1], jac=lambda x: 2 * (x - 3))
    >>> result.success, result.x.round(6).tolist()
    (True, [3.0, 3.0])
    """
    chosen, x = find_method(method), starting_point(x0)
    settings = resolve(chosen.key, chosen.defaults, len(x), tol, options)
    objective = Objective(fun, jac, args, settings)
    settings = dataclasses.replace(
        settings,
        preconditioner=_guarded(settings.preconditioner, (), "preconditioner"),
        hessp=_guarded(settings.hessp, objective.args, "hessp"),
    )
    run = Run(objective, x, callback, settings)
    del x  # the run lets go of it after the first step

    with np.errstate(all="ignore"):  # overflow is caught by testing the scalars
        try:
            reason = _solve(chosen, run)
        except Stop as stop:
            reason = stop.reason
        return run.result(reason)


def _solve(method: Method, run: Run) -> Reason:
    """Run the method. A verdict that rests on forward differences is not trusted."""
    run.begin()
    reason = method.solve(run)
    objective = run.objective
    if not objective.differenced or reason not in (
        Reason.CONVERGED,
        Reason.ROUNDING,
        Reason.WRONG_GRADIENT,
    ):
        return reason
    if not objective.central:
        objective.central = True
        run.move(run.x, run.f, objective.gradient(run.x, run.f))
        reason = method.solve(run)
    unsure = reason == Reason.CONVERGED and not run.is_small(objective.error)
    return (
        Reason.INEXACT_DIFFERENCES
        if unsure or reason in (Reason.ROUNDING, Reason.WRONG_GRADIENT)
        else reason
    )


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
