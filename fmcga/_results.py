"""What a run hands back: IFLAG with its details, and the record of one iteration."""

from dataclasses import dataclass

from ._types import Vector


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
    efe : int
        Effective function evaluations, ``nf + n*ng``.
    seconds : float
        Wall time.
    message : str
        Why the run ended.
    """

    f: float
    g: Vector
    iterations: int
    nf: int
    ng: int
    efe: int
    seconds: float
    message: str


def iflag(
    code: int,
    message: str,
    f: float,
    g: Vector,
    iterations: int = 0,
    nf: int = 0,
    ng: int = 0,
    seconds: float = 0.0,
) -> Iflag:
    # Not a constructor, so that copy and pickle rebuild an Iflag as they do an int.
    flag = Iflag(code)
    flag.message, flag.f, flag.g = message, f, g
    flag.iterations, flag.nf, flag.ng, flag.efe = iterations, nf, ng, nf + len(g) * ng
    flag.seconds = seconds
    return flag


@dataclass(frozen=True, eq=False)
class Iteration:
    """The record of one iteration. It shares nothing with the run, so it can be kept.

    Attributes
    ----------
    iteration : int
        Its number, from 1.
    x : ndarray
        The point reached.
    f, gnorm : float
        F and the Euclidean norm of the gradient there.
    step : float
        The multiple of the direction that was taken.
    direction : {"steepest", "conjugate", "correction"}
        The kind of direction searched.
    restart : str or None
        Why this iteration began a new cycle; None if it did not, and for the first.
    trials : tuple of (float, float)
        Each step that the search tried, with F there, in order.
    nf, ng : int
        Calls of the function and of the gradient so far.
    """

    iteration: int
    x: Vector
    f: float
    gnorm: float
    step: float
    direction: str
    restart: str | None
    trials: tuple[tuple[float, float], ...]
    nf: int
    ng: int
