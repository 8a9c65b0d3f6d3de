"""The table of methods. `minimize`, `available_methods` and the docs all read it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from .._common.builds import EARLY_BUILD, FINAL_BUILD
from .._common.checks import suggest
from .._common.reasons import Reason
from .._common.signatures import parameters
from .directions import rules
from .directions.base import Directions
from .directions.beale import Beale
from .directions.bfgs import Bfgs
from .directions.lbfgs import Lbfgs
from .directions.memoryless import Conmin, Scalcg
from .directions.opcg import Opcg
from .directions.steepest import Steepest
from .directions.two_term import TwoTerm
from .engine.loop import descend
from .engine.port import run_port
from .engine.run import Minimization
from .options import Options

DENSE = 30  # up to this many variables, the default keeps a whole matrix

# The options of every method on the common loop, and of every beta rule.
LOOP: dict[str, Any] = {
    "line_search": "wolfe",
    "c1": 1e-4,
    "c2": 0.1,
    "probe": False,
    "build": FINAL_BUILD,
    "accelerate": False,
    "powell_restart": True,
}
TWO_TERM = LOOP | {"kappa": 0.0, "restart_every": None, "preconditioner": None}
DIXON = {"line_search": "1984", "build": EARLY_BUILD, "powell_restart": False, "kappa": 1e-3}


class Method(NamedTuple):
    key: str
    authors: str
    year: int | None
    formula: str
    defaults: Mapping[str, Any]  # every option of the method's own
    solve: Callable[[Minimization], Reason]


def _looped(
    key: str, authors: str, year: int, formula: str, make: Callable[..., Directions], **own: Any
) -> Method:
    return Method(key, authors, year, formula, LOOP | own, partial(descend, make))


def _beta(
    key: str, authors: str, year: int, formula: str, rule: Callable[..., Any], **own: Any
) -> Method:
    """A two-term method. The rule's parameters after the first are filled from the options."""
    names = parameters(rule)[1:]

    def make(n: int, options: Options) -> Directions:
        return TwoTerm(
            partial(rule, **{name: getattr(options, name) for name in names}), n, options
        )

    return _looped(key, authors, year, formula, make, **TWO_TERM | own)


def _opcg(key: str, formula: str, matrix: bool, test: bool) -> Method:
    make = partial(Opcg, matrix, test)
    return _looped(key, "Dixon, Ducksbury, Singh", 1985, formula, make, published=False, **DIXON)


def _frcg(n: int, options: Options) -> Directions:
    """Fletcher and Reeves with Dixon's search. His paper mentions no periodic restart for it."""
    directions = TwoTerm(rules.fr, n, options)
    if directions.cycle is None and not options.published:
        directions.cycle = n
    return directions


# fmt: off
_ROWS = [
    _looped("lbfgs", "Nocedal", 1980, "d = -H g, H the BFGS matrix of the last few steps", Lbfgs,
            c2=0.7, probe=True, powell_restart=False, memory=None, restart_every=None,
            preconditioner=None),
    _looped("bfgs", "Broyden, Fletcher, Goldfarb, Shanno", 1970,
            "d = -H g, H the BFGS matrix of all steps", Bfgs,
            c2=0.9, probe=True, powell_restart=False, restart_every=None),
    Method("fmcga", "Bandler, El-Gamal", 1984, "three terms with Dixon's correction: fmcg1",
           {"c1": 1e-3, "build": FINAL_BUILD}, run_port),
    _opcg("opcg1", "three terms, matrix H, conjugacy test", matrix=True, test=True),
    _opcg("opcg2", "three terms, conjugacy test", matrix=False, test=True),
    _opcg("opcg3", "three terms, matrix H", matrix=True, test=False),
    _opcg("opcg4", "three terms", matrix=False, test=False),
    _looped("frcg", "Dixon, Ducksbury, Singh", 1985, "FR, restarted every n steps", _frcg,
            restart_every=None, preconditioner=None, published=False, **DIXON),
    _looped("sd", "Cauchy", 1847, "steepest descent: d = -g", Steepest,
            powell_restart=False, preconditioner=None),
    _beta("hs", "Hestenes, Stiefel", 1952, "HS = g.y / d.y", rules.hs),
    _beta("fr", "Fletcher, Reeves", 1964, "FR = g.g / g0.g0", rules.fr),
    _beta("prp", "Polak, Ribiere; Polyak", 1969, "PRP = g.y / g0.g0", rules.prp),
    _beta("prp+", "Powell", 1984, "max(0, PRP)", rules.prp_plus),
    _beta("cd", "Fletcher", 1987, "CD = -g.g / g0.d", rules.cd),
    _beta("ls", "Liu, Storey", 1991, "LS = -g.y / g0.d", rules.ls),
    _beta("dy", "Dai, Yuan", 1999, "DY = g.g / d.y", rules.dy),
    _beta("dl", "Dai, Liao", 2001, "HS - t g.s/d.y", rules.dl, t=1.0),
    _beta("dl+", "Dai, Liao", 2001, "max(0, HS) - t g.s/d.y", rules.dl_plus, t=1.0),
    _beta("cgsd", "Andrei", 2008, "DY - HS g.d/d.y; theta = g.g/g.y", rules.cgsd, kappa=1e-3),
    _beta("hdy", "Dai, Yuan", 2001, "max(-DY (1-c2)/(1+c2), min(HS, DY))", rules.hdy),
    _beta("hdyz", "Dai, Yuan", 2001, "max(0, min(HS, DY))", rules.hdyz),
    _beta("gn", "Gilbert, Nocedal", 1992, "max(-FR, min(PRP, FR))", rules.gn),
    _beta("hus", "Hu, Storey", 1991, "max(0, min(PRP, FR))", rules.hus),
    _beta("tas", "Touati-Ahmed, Storey", 1990, "PRP if 0 <= PRP <= FR, else FR", rules.tas),
    _beta("ls-cd", "Liu, Storey; Fletcher", 1991, "max(0, min(LS, CD))", rules.ls_cd),
    _beta("bm", "Birgin, Martinez", 2001, "ts HS - g.s/d.y; theta = ts", rules.bm, kappa=1e-3),
    _beta("bm+", "Birgin, Martinez", 2001, "max(0, ts HS) - g.s/d.y; theta = ts", rules.bm_plus,
          kappa=1e-3),
    _beta("sprp", "Birgin, Martinez", 2001, "PRP ts/theta0; theta = ts", rules.sprp),
    _beta("sfr", "Birgin, Martinez", 2001, "FR ts/theta0; theta = ts", rules.sfr),
    _beta("shs", "Andrei", 2007, "ts HS; theta = ts", rules.shs),
    _beta("daniel", "Daniel", 1967, "g.Hs / d.Hs", rules.daniel, hessp=None),
    _beta("aprp", "Andrei", 2006, "(g.y - g.s y.y/g0.g0) / d.y", rules.aprp),
    _beta("acga", "Andrei", 2007, "HS (1 - g.d/d.y)", rules.acga, kappa=1e-3),
    _beta("acga+", "Andrei", 2007, "max(0, HS) (1 - g.d/d.y)", rules.acga_plus, kappa=1e-3),
    _beta("ccomb", "Andrei", 2007, "median(PRP, HS, DY)", rules.ccomb, published=False),
    _beta("ndomb", "Andrei", 2008, "median(PRP, PERRY, DY)", rules.ndomb, published=False),
    _beta("hybrid", "Andrei", 2007, "median(HS, PERRY, DY)", rules.hybrid),
    _beta("hybridm", "Andrei", 2008, "median(HS, (g.z - g.s)/d.z, DY)", rules.hybridm, rho=1.0),
    _beta("hz", "Hager, Zhang", 2005, "HS - 2 y.y g.d/(d.y)^2, bounded below", rules.hz),
    _beta("yt", "Yabe, Takano", 2004, "(g.z - t g.s) / d.z", rules.yt, rho=1.0, t=1.0),
    _beta("yt+", "Yabe, Takano", 2004, "max(0, g.z/d.z) - t g.s/d.z", rules.yt_plus,
          rho=1.0, t=1.0),
    _looped("conmin", "Shanno, Phua", 1978, "memoryless BFGS on the matrix of the last restart",
            Conmin),
    _looped("scalcg", "Andrei", 2007, "as conmin, scaled by ts", Scalcg),
    _looped("ascalcg", "Andrei", 2008, "as scalcg", Scalcg, accelerate=True),
    _beta("acgmsec", "Andrei", 2008, "max(0, g.y/d.z) - (1 - rho xi/s.s) g.s/d.z", rules.acgmsec,
          rho=1.0, accelerate=True),
    _beta("acghes", "Andrei", 2008, "(g.Hs - g.s) / d.Hs", rules.acghes,
          hessp=None, accelerate=True),
    _beta("fam1", "Dai, Yuan", 1998, "g.g / (lam g0.g0 + (1-lam) d.y)", rules.fam1, lam=0.5),
    _beta("fam2", "Nazareth", 1999, "(mu g.g + (1-mu) g.y) / (lam g0.g0 + (1-lam) d.y)",
          rules.fam2, mu=0.5, lam=0.5),
    _beta("fam3", "Dai, Yuan", 2001,
          "(mu g.g + (1-mu) g.y) / ((1-lam-om) g0.g0 + lam d.y - om g0.d)", rules.fam3,
          mu=0.5, lam=1 / 3, om=1 / 3),
    _beta("perry", "Perry", 1978, "PERRY = (g.y - g.s) / d.y", rules.perry),
    _looped("beale", "Beale; Powell", 1972, "d = -g + HS d + gamma dt, dt first of its cycle",
            Beale, form="powell", restart_every="n", powell_restart=None),
]
# fmt: on
METHODS = {row.key: row for row in _ROWS}
CG = METHODS["hs"]._replace(defaults=TWO_TERM | {"probe": True})


def available_methods() -> list[str]:
    """Return the keys that ``minimize(method=...)`` accepts.

    Returns
    -------
    list of str
        The two defaults come first.
    """
    return list(METHODS)


def choose_method(method: object, n: int, options: Mapping[str, Any]) -> Method:
    """Look up a key, wrap the user's own beta rule, or pick the default for this n."""
    if callable(method):
        solve = partial(descend, partial(TwoTerm, method))
        return Method(getattr(method, "__name__", "rule"), "", None, "", TWO_TERM, solve)
    if not (method is None or isinstance(method, str)):
        raise TypeError(f"method must be a key or a beta rule, got {method!r:.60}")
    key = None if method is None else method.lower()
    if key == "l-bfgs-b" or (key in (None, "cg") and "memory" in options):
        return METHODS["lbfgs"]
    if key is None:
        return METHODS["bfgs" if n <= DENSE and "preconditioner" not in options else "lbfgs"]
    if key == "cg":
        return CG
    if key not in METHODS:
        hint = suggest(key, METHODS) or " See fmcga.available_methods() or 'fmcga list'."
        raise ValueError(f"unknown method {method!r}.{hint}")
    return METHODS[key]
