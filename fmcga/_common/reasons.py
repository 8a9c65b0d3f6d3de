"""Why a search or a run ended. IFLAG, `status` and the messages are all looked up from this."""

from enum import Enum


class Reason(str, Enum):
    """Each member also equals, and prints as, its string."""

    CONVERGED = "converged"
    ITERATION_LIMIT = "iteration limit"
    CALL_LIMIT = "call limit"
    TIME_LIMIT = "time limit"
    CALLBACK = "callback"
    INTERRUPTED = "interrupted"
    ROUNDING = "rounding"
    INEXACT_DIFFERENCES = "differences"
    WRONG_GRADIENT = "gradient"
    UNBOUNDED = "unbounded"
    NON_FINITE = "non-finite"
    NON_FINITE_START = "non-finite start"
    NON_FINITE_GRADIENT = "non-finite gradient"
    OUT_OF_RANGE = "out of range"
    GD_UNSET = "gd unset"

    def __str__(self) -> str:
        return self.value


class Stop(Exception):
    """Ends a run from any depth."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason
