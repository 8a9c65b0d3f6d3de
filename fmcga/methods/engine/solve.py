"""A run from its first call to its result, with a second look at a doubtful ending."""

from collections.abc import Callable

import numpy as np

from ..._common.reasons import Reason, Stop
from ..result import STALLED, Result
from .reporter import Reporter
from .run import Minimization


def solve(
    iterate: Callable[[Minimization], Reason], run: Minimization, reporter: Reporter
) -> Result:
    """Run a method, which iterates from the run's current point and says why it stopped."""
    with np.errstate(all="ignore"):  # overflow is caught by testing the scalars
        try:
            reason = _at_best_point(_reviewed_outcome(iterate, run), run)
        except KeyboardInterrupt as interrupt:
            run.move_to_best(evaluate=False)
            vars(interrupt)["result"] = reporter.result(run, Reason.INTERRUPTED)
            vars(interrupt).setdefault("__notes__", []).append(
                "fmcga: the best point so far is in the attribute `result` of this exception"
            )
            raise
        return reporter.result(run, reason)


def _reviewed_outcome(iterate: Callable[[Minimization], Reason], run: Minimization) -> Reason:
    try:
        run.begin()
        return _review(_outcome(iterate, run), run)
    except Stop as stop:
        return stop.reason


def _outcome(iterate: Callable[[Minimization], Reason], run: Minimization) -> Reason:
    try:
        return iterate(run)
    except Stop as stop:
        return stop.reason


def _review(reason: Reason, run: Minimization) -> Reason:
    """Blame the differences for a stall, or a given gradient if differences contradict it."""
    if run.objective.differences is not None:
        return Reason.INEXACT_DIFFERENCES if reason in STALLED else reason
    if reason is Reason.ROUNDING or (reason is Reason.ITERATION_LIMIT and run.failures):
        run.move_to_best()
        if run.gradient_is_wrong():
            return Reason.WRONG_GRADIENT
    return reason


def _at_best_point(reason: Reason, run: Minimization) -> Reason:
    """After a failure the lowest point seen is returned, and that may meet the stopping test."""
    if reason is Reason.CONVERGED:
        return reason
    run.move_to_best()
    stands = reason in (Reason.CALLBACK, Reason.UNBOUNDED, Reason.WRONG_GRADIENT)
    return Reason.CONVERGED if not stands and run.converged() else reason
