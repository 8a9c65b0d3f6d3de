"""FMCG1: the entry point. Checks the arguments, splits W into vectors and calls FMCG2."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._common.builds import FINAL_BUILD, Build
from ._common.checks import is_real
from ._common.legacy import check_forms
from ._common.record import Iteration
from ._common.types import Funct, Grad, Real, Whole, Writer
from ._port import arguments as check
from ._port import printout
from ._port.arguments import check_settings as check_settings
from ._port.cdc.machine import cdc_workspace
from ._port.iflag import Iflag, refusal
from ._port.workspace import split
from .fmcg2 import fmcg2

__all__ = ["Iflag", "fmcg1"]


def fmcg1(
    funct: Funct,
    grad: Grad,
    n: Whole,
    m: Whole,
    x: NDArray[np.floating[Any]] | list[float],
    eps: Real,
    c1: Real,
    iterm: Whole,
    w: NDArray[np.floating[Any]] | list[float],
    lw: Whole,
    ich: Whole | Writer,
    ipr: Whole,
    *too_many: object,
    build: Build = FINAL_BUILD,
    arithmetic: str = "double",
    monitor: Callable[[Iteration], object] | None = None,
) -> Iflag:
    """Minimize F(x) by the three-term conjugate gradient method of the 1984 report.

    Parameters
    ----------
    funct : callable
        ``funct(n, m, x, gd)`` returns F(x) and may leave terms in gd for `grad`.
    grad : callable
        ``grad(n, m, x, gd, g)`` fills g with the gradient, or returns it. The latest call of
        `funct` was at the same x.
    n, m : int
        The number of variables, at least 1, and the length of gd, at least 0.
    x : ndarray or list of float
        The start. Its first n entries are overwritten with the best point, even when a
        callback raises.
    eps : float
        Stop when the Euclidean norm of the gradient is below this.
    c1 : float
        The cosine of the widest angle allowed between a direction and -g, strictly between
        0 and 1. The authors advise 0.001 to 0.03.
    iterm : int
        The iteration limit.
    w : ndarray or list of float
        The workspace. Its contents on entry do not matter.
    lw : int
        The length of w, at least ``19*n + m``.
    ich : int or file-like
        Where to print: 6 is standard output, 0 standard error, another unit u the file
        ``fort.u``; or any object with ``write``.
    ipr : {0, 1, 2}
        Print nothing, every iteration, or the start and the end.
    build : FINAL_BUILD or EARLY_BUILD, optional
        The constants of the line search.
    arithmetic : {"double", "cdc170"}, optional
        With "cdc170", the method, `funct` and `grad` all compute in the 48-bit numbers of the
        report's computer. It is slow, and meant for comparing with the report.
    monitor : callable, optional
        Called after each iteration with a record that has the attributes ``iteration``,
        ``x``, ``f``, ``gnorm``, ``step``, ``direction``, ``restart``, ``trials``, ``nf``,
        ``ng``, ``uncounted``, ``slope``, ``z`` and ``g_star``.

    Returns
    -------
    int
        IFLAG: -1 incorrect arguments, 0 accuracy reached, 1 iteration limit reached, 2 no
        further decrease possible. It also has the attributes ``f``, ``g``, ``iterations``,
        ``nf``, ``ng``, ``uncounted``, ``efe``, ``seconds``, ``reason`` and ``message``.

    Raises
    ------
    TypeError
        If a callback does not have the form above, or does what the CDC's numbers cannot.

    Warns
    -----
    RuntimeWarning
        If under "cdc170" F comes back as a float of more than 48 bits where `grad` is called.

    Examples
    --------
    >>> def funct(n, m, x, gd):
    ...     gd[0] = x[0] - 3.0
    ...     return gd[0] ** 2
    >>> def grad(n, m, x, gd, g):
    ...     g[0] = 2.0 * gd[0]
    >>> x = [0.0]
    >>> fmcg1(funct, grad, 1, 1, x, 1e-6, 1e-3, 10, np.empty(20), 20, 6, 0), x
    (0, [3.0])
    """
    if too_many:
        raise TypeError(
            f"fmcg1 takes 12 arguments, got {12 + len(too_many)}. IFLAG is returned, not passed: "
            "iflag = fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr)"
        )
    with contextlib.ExitStack() as stack:
        unit: Whole | Writer = 0
        try:
            check.check_unit(ich)
            unit = ich
            check.check_functions(funct, grad, monitor)
            n, m = check.whole("n", n, 1), check.whole("m", m, 0)
            check_settings(eps, c1, iterm, ipr, build, arithmetic)
            start = check.starting_point(x, n)
            slots, gd = split(check.workspace(w, lw, x, n, m), n, m)
            out = stack.enter_context(printout.open_unit(ich)) if ipr else None
        except check.IncorrectArgument as error:
            if not (is_real(ipr) and ipr == 0):
                printout.print_refusal(unit, str(error))
            return refusal(str(error))

        eps, c1, iterm, show = float(eps), float(c1), int(iterm), None
        if out is not None:
            printout.print_input(out, n, eps, int(lw), int(ipr))
            show = functools.partial(printout.print_point, out, int(ipr))
        slots[0], gd[:] = start, 0.0
        if arithmetic == "cdc170":
            slots, gd = stack.enter_context(cdc_workspace(slots, gd))
        try:
            flag = fmcg2(
                funct, grad, slots, gd, eps, c1, iterm, build=build, monitor=monitor, show=show
            )
        except TypeError:
            check_forms(funct, grad)
            raise
        finally:
            best = np.asarray(slots[0], float)
            x[:n] = best.tolist() if isinstance(x, list) else best
        if out is not None:
            printout.print_solution(out, best, flag)
        return flag
