"""Published figures beside figures computed now."""

from collections.abc import Callable
from functools import partial

from .._common.checks import suggest
from ..problems import REPORT
from ._figures import Plot, check_plot
from .papers import andrei, bandler_el_gamal, dixon, mcguire_wolfe

PAPERS: dict[str, Callable[[Plot], bool]] = {
    "fmcga": bandler_el_gamal.report,
    **{name: partial(bandler_el_gamal.report_digits, name) for name in REPORT},
    "dixon": dixon.report,
    "mcguire-wolfe": mcguire_wolfe.report,
    "andrei": andrei.report,
}


def report(paper: str = "fmcga", *, plot: Plot = None) -> bool:
    """Print a paper's figures beside ones computed now, with a star on those that agree.

    Parameters
    ----------
    paper : str, optional
        "fmcga" sums up the 1984 report, and "tridia", "nondia", "exp2" and "brent" show each
        number of its runs. The other papers are "dixon", "mcguire-wolfe" and "andrei".
    plot : path or matplotlib.figure.Figure, optional
        Where to draw the comparison.

    Returns
    -------
    bool
        False if a run of 1984 does not take the report's iterations and EFE. The other
        papers are not expected to match in full, and give True.
    """
    name = str(paper).lower()
    if name not in PAPERS:
        hint = suggest(name, PAPERS) or f" Choose from {', '.join(PAPERS)}."
        raise ValueError(f"unknown paper {paper!r}.{hint}")
    check_plot(plot)
    return PAPERS[name](plot)
