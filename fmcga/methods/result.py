"""The result of `minimize`, and the ways in which a run can end."""

import sys
from typing import Any, TypeVar

from .._common.reasons import Reason

T = TypeVar("T")
EXITS = {
    Reason.CONVERGED: (0, "Optimization terminated successfully."),
    Reason.ITERATION_LIMIT: (1, "The iteration limit was reached. Raise maxiter."),
    Reason.ROUNDING: (
        2,
        "The line search failed: further progress is lost in rounding. "
        "Try a larger gtol, or rescale the variables. "
        "A function that is not smooth looks the same.",
    ),
    Reason.INEXACT_DIFFERENCES: (
        2,
        "Finite differences of this function are too inexact to reach gtol. "
        "Supply jac, compute fun in double precision, or try a larger gtol. "
        "Rescaling the variables can help too. A kink in the function looks the same: "
        "if the run began on one, move the start slightly, in a random direction.",
    ),
    Reason.NON_FINITE_START: (
        3,
        "The function or its gradient is non-finite (NaN or inf) at x0. "
        "Try a start inside the function's domain.",
    ),
    Reason.NON_FINITE: (
        3,
        "The function or its gradient is non-finite (NaN or inf) just beyond this point. "
        "If the minimum is on the edge of the domain, try a change of variables.",
    ),
    Reason.OUT_OF_RANGE: (
        3,
        "The square of the gradient is out of floating-point range. Rescale fun.",
    ),
    Reason.CALL_LIMIT: (4, "The limit on function calls was reached. Raise maxfev."),
    Reason.TIME_LIMIT: (5, "The time limit was reached. Raise maxtime."),
    Reason.UNBOUNDED: (
        6,
        "The function appears to be unbounded below. Check its sign, or add a regularizing term.",
    ),
    Reason.WRONG_GRADIENT: (
        7,
        "The function rises where its gradient says it falls, so the gradient is wrong or the "
        "function is not smooth here. Try fmcga.check_gradient.",
    ),
    Reason.CALLBACK: (99, "`callback` raised `StopIteration`."),
    Reason.INTERRUPTED: (99, "The run was interrupted."),
}
EXITS[Reason.NON_FINITE_GRADIENT] = EXITS[Reason.NON_FINITE]
EXITS[Reason.GD_UNSET] = EXITS[Reason.WRONG_GRADIENT]
LIMITS = Reason.ITERATION_LIMIT, Reason.CALL_LIMIT, Reason.TIME_LIMIT
STALLED = Reason.ROUNDING, Reason.WRONG_GRADIENT  # for which inexact differences may be to blame


class Result(dict[str, Any]):
    """A dict whose keys are also attributes, as SciPy's OptimizeResult is."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        return "\n".join(
            f"{name:>8}: " + (f"[{len(item)} entries]" if isinstance(item, list) else str(item))
            for name, item in self.items()
        )


def scipys(name: str, otherwise: type[T]) -> type[T]:
    """Return SciPy's own class if SciPy is in use, since its drivers and its users ask for that."""
    return getattr(sys.modules.get("scipy.optimize"), name, otherwise)


def new_result() -> Result:
    return scipys("OptimizeResult", Result)()
