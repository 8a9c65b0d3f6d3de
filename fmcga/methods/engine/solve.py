"""A run from its first call to its result, with a second look at a doubtful ending."""

from collections.abc import Callable

import numpy as np

from ..._common.constants import EPSILON
from ..._common.derivative import Estimate, differentiate
from ..._common.reasons import Reason
from ..._common.types import Vector
from ...anorm import anorm
from ..result import Result, Stop
from .run import Run

STALLED = Reason.ROUNDING, Reason.WRONG_GRADIENT
FEW = 10  # up to this many variables, a doubtful gradient is checked entry by entry


def solve(iterate: Callable[[Run], Reason], run: Run) -> Result:
    """Run a method, which iterates from the run's current point and says why it stopped."""
    with np.errstate(all="ignore"):  # overflow is caught by testing the scalars
        try:
            run.begin()
            reason = _review(iterate(run), iterate, run)
        except Stop as stop:
            reason = stop.reason
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["result"] = run.result(Reason.INTERRUPTED)
            vars(interrupt).setdefault("__notes__", []).append(
                "fmcga: the best point so far is in the attribute `result` of this exception"
            )
            raise
        return run.result(reason)


def _review(reason: Reason, iterate: Callable[[Run], Reason], run: Run) -> Reason:
    if run.objective.differences is None:
        struggled = reason is Reason.ITERATION_LIMIT and run.failed_direction is not None
        if (struggled or reason is Reason.ROUNDING) and _gradient_is_wrong(run):
            return Reason.WRONG_GRADIENT
        return reason

    def settled() -> bool:
        return reason not in STALLED and (reason is not Reason.CONVERGED or run.converged())

    if not settled() and run.refine_differences():
        reason = iterate(run)
    return reason if settled() else Reason.INEXACT_DIFFERENCES


def _gradient_is_wrong(run: Run) -> bool:
    """Tell whether differences of f contradict the gradient beyond doubt, in some direction."""
    run.move_to_best()
    x, g, n = run.x, run.g, len(run.x)
    if not run.gnorm > 0.0:
        return False
    directions = list(np.eye(n)) if n <= FEW else [g / run.gnorm, run.failed_direction]

    def along(unit: Vector) -> Estimate:
        size, tolerance = anorm(x * unit), abs(g.dot(unit)) / 100
        return differentiate(
            lambda h: run.objective.value(x + h * unit), run.f, size, tolerance, 0.01
        )

    found = [(g.dot(unit), along(unit)) for unit in directions if unit is not None]
    found = [(slope, estimate) for slope, estimate in found if estimate.resolved]
    # The last bit of x alone changes the gradient by about this much.
    rounding = 100 * EPSILON * anorm(x) * max((abs(e.second) for _, e in found), default=0.0)
    return any(
        abs(e.slope - slope) > 0.1 * abs(slope) + 10.0 * e.error + rounding + run.gtol
        for slope, e in found
    )
