"""The record of one iteration."""

from dataclasses import dataclass

from .types import Vector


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
    slope : float
        The derivative of F along the direction, where the search began.
    z, g_star : ndarray or None
        From the 1984 method and OPCG: on a quadratic, exact searches would have reached the
        point x - z, with the gradient g_star.
    uncounted : int
        The calls among nf that EFE leaves out, chiefly those that only precede a gradient.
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
    slope: float
    z: Vector | None = None
    g_star: Vector | None = None
    uncounted: int = 0
