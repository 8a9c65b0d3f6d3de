"""Published figures beside figures computed now."""

from .._common.checks import suggest
from . import _plots
from ._output import Path
from .papers import andrei, bandler_el_gamal, dixon, mcguire_wolfe

PAPERS = {
    "fmcga": bandler_el_gamal.report,
    "dixon": dixon.report,
    "mcguire-wolfe": mcguire_wolfe.report,
    "andrei": andrei.report,
}


def report(paper: str = "fmcga", *, plot: Path | None = None) -> bool:
    """Print a paper's figures beside ones computed now, with a star on those that agree.

    Parameters
    ----------
    paper : {"fmcga", "dixon", "mcguire-wolfe", "andrei"}, optional
    plot : path, optional
        Where to draw the comparison.

    Returns
    -------
    bool
        False if one of the six runs of 1984 does not match. The other papers are not
        expected to match in full, and give True.
    """
    name = str(paper).lower()
    if name not in PAPERS:
        hint = suggest(name, PAPERS) or f" Choose from {', '.join(PAPERS)}."
        raise ValueError(f"unknown paper {paper!r}.{hint}")
    _plots.check(plot)
    return PAPERS[name](plot)
