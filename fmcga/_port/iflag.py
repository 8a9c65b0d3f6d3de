"""IFLAG, and the message that goes with each reason for stopping."""

import math

import numpy as np

from .._common.reasons import Reason
from .._common.types import Vector

EXITS = {
    Reason.CONVERGED: (0, "the norm of the gradient is below eps"),
    Reason.ITERATION_LIMIT: (1, "the iteration limit iterm was reached"),
    Reason.ROUNDING: (
        2,
        "no further decrease: changes in F are lost in rounding; try a larger eps, "
        "or scale the variables if their sizes differ greatly",
    ),
    Reason.WRONG_GRADIENT: (
        2,
        "no further decrease: F rises where the gradient says it falls, so the gradient is wrong "
        "or F is not smooth here; try fmcga.check_gradient",
    ),
    Reason.UNBOUNDED: (2, "F appears to be unbounded below"),
    Reason.NON_FINITE: (2, "no further decrease: F is non-finite just beyond this point"),
    Reason.NON_FINITE_START: (2, "F is non-finite at the starting point"),
    Reason.NON_FINITE_GRADIENT: (2, "the gradient is non-finite"),
    Reason.OUT_OF_RANGE: (
        2,
        "the square of the gradient is out of floating-point range; rescale F",
    ),
    Reason.GD_UNSET: (2, "the gradient disagrees with F; try fmcga.check_gradient"),
}
UNFILLED = (
    ", or grad left an entry of g unset. g arrives full of NaN: "
    "zero g before summing into it, and write g[:] = ..., not g = ..."
)
IF_UNEXPECTED = "If that is unexpected, try fmcga.check_gradient"
FLAT_START = f": the gradient is exactly zero at the start. {IF_UNEXPECTED}"
UNMOVED = f". x has not moved from the start. {IF_UNEXPECTED}"


class Iflag(int):
    """IFLAG, an int that also carries the details of the run.

    Attributes
    ----------
    f : float
        F at the returned point; NaN if the arguments were incorrect.
    g : ndarray
        The gradient there; empty if the arguments were incorrect. After the final
        correction it is a prediction, not a value computed by `grad`.
    iterations, nf, ng : int
        Iterations, calls of `funct` and calls of `grad`.
    uncounted : int
        The calls of `funct` that EFE leaves out, chiefly those that only precede `grad`.
    efe : int
        Effective function evaluations, ``nf - uncounted + n*ng``.
    seconds : float
        Wall time.
    reason : str or None
        A short name for why the run ended; None if the arguments were incorrect.
    message : str
        The same in words, with what to try.
    """

    # There is no constructor, so that copy and pickle rebuild an Iflag as they do an int.
    f: float = math.nan
    g: Vector
    iterations: int = 0
    nf: int = 0
    ng: int = 0
    uncounted: int = 0
    seconds: float = 0.0
    reason: Reason | None = None
    message: str

    @property
    def efe(self) -> int:
        return self.nf - self.uncounted + len(self.g) * self.ng


def is_flat_start(flag: Iflag) -> bool:
    """Tell whether a run succeeded at its start, where g is exactly zero."""
    return flag == 0 and flag.iterations == 0 and not flag.g.any()


def refusal(message: str) -> Iflag:
    flag = Iflag(-1)
    flag.message, flag.g = message, np.empty(0)
    return flag
