"""The 1984 listing, for any problem."""

from .._common.builds import Build
from .._common.pairs import is_given
from .._common.types import Whole
from ..fmcg1 import Iflag
from ._figures import Plot, check_plot
from ._gradients import gradient_fault
from ._output import say
from ._plots import Curve, draw_runs
from ._port_call import NOMINAL_EFE, arguments_for, call_port
from ._setup import Named, opened


def listing(
    problem: Named,
    n: Whole | None = None,
    *,
    ipr: Whole = 2,
    eps: float | None = None,
    c1: float | None = None,
    iterm: Whole | None = None,
    build: Build | None = None,
    arithmetic: str = "double",
    plot: Plot = None,
) -> Iflag:
    """Run `fmcg1` and print its listing. A note follows if differences contradict the gradient.

    Parameters
    ----------
    problem : str or Problem
        A name, the path of a ``.py`` file, or your own problem.
    n : int, optional
        The size of a named problem.
    ipr, eps, c1, iterm, build, arithmetic : optional
        As for `fmcg1`. The defaults are the report's own for a run that it printed, and
        otherwise 1e-4, 1e-3, 200n, the final build and double precision.
    plot : path or matplotlib.figure.Figure, optional
        Where to draw the run.

    Returns
    -------
    int
        IFLAG with its attributes, as from `fmcg1`.

    Raises
    ------
    ValueError
        In place of IFLAG -1.
    """
    check_plot(plot)
    curve = Curve("fmcga")
    given = {"eps": eps, "c1": c1, "iterm": iterm, "build": build, "arithmetic": arithmetic}
    with opened(problem, n) as problem:
        arguments = arguments_for(problem, ipr=ipr, **given)
        flag, x = call_port(problem, arguments, curve.add if plot else None)
        if not is_given(problem.jac) and ipr:
            say(f"\n{NOMINAL_EFE}")
        if fault := gradient_fault(problem, x, arguments.eps):
            say(f"\n{fault}")
        if plot is not None:
            draw_runs(plot, problem, [curve])
    return flag
