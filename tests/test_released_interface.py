"""What users' programs may rely on. Add to these lists with each release, and never take away."""

import inspect
import json

import numpy as np
import pytest
from hard import SOLVABLE, ZERO, bowl, bowl_jac
from support import RUNS, arguments, solve

import fmcga
from fmcga import problems, study
from fmcga._cli.main import main

# Before the bar, the order is promised too.
PARAMETERS = {
    fmcga.fmcg1: "funct grad n m x eps c1 iterm w lw ich ipr | build monitor arithmetic",
    fmcga.fmcg2: "funct grad slots gd eps c1 iterm | build monitor show",
    fmcga.lserch: "line f slope | build unit",
    fmcga.value: "a b c d |",
    fmcga.anorm: "a |",
    fmcga.bnorm: "a b |",
    fmcga.minimize: "fun x0 args method jac hess hessp bounds constraints tol callback options |",
    fmcga.check_gradient: "fun jac x0 args | rtol m",
    fmcga.scipy_method: "name |",
    problems.Problem: "name fun jac x0 x_min |",
    problems.get_problem: "name n |",
    problems.available_problems: "scalable |",
    study.listing: "problem n | ipr eps c1 iterm build arithmetic plot",
    study.trace: "problem method n | options arithmetic ipr detail search plot",
    study.compare: "methods problems n | options stop csv json plot start",
    study.report: "paper | plot",
}
METHODS = """
    acga acga+ acghes acgmsec aprp ascalcg beale bm bm+ ccomb cd cg cgsd conmin daniel dl dl+ dy
    fam1 fam2 fam3 fmcga fr frcg gn hdy hdyz hs hus hybrid hybridm hz lbfgs ls ls-cd ndomb opcg1
    opcg2 opcg3 opcg4 perry prp prp+ scalcg sfr shs sprp tas yt yt+ bfgs sd"""
PROBLEMS = """
    arwhead beale brent broyden cosine denschnb diagonal2 dixmaana dixmaanc dixmaane dixmaang dqrtic
    engval1 exp2 hager himmelblau liarwhd mcguire-wolfe nondia p1 p2 p3 p4 p5 p6 p7 p8 p9 p10 p11
    p12 penalty1 perturbed-quadratic powell raydan1 raydan2 rosenbrock tridia tridiagonal1
    trigonometric white-holst wood"""
LIMITS = {"gtol": 1e-4, "norm": 1, "maxiter": 300, "maxfev": 3000, "maxtime": 99}
OUTPUT = {"return_all": True, "history": True, "disp": False, "progress": False}
MEMORY = {"memory": 4, "probe": False, "c1": 0.01, "c2": 0.6, "preconditioner": np.positive}
OPTIONS = [
    (None, LIMITS | OUTPUT | {"eps": 1e-6, "finite_diff_rel_step": 1e-6}),
    (None, MEMORY | {"restart_every": 20}),
    ("CG", MEMORY),
    ("dy", {"line_search": "1984", "build": fmcga.EARLY_BUILD, "accelerate": True}),
    ("prp", {"line_search": "weak-wolfe", "restart_every": "n", "kappa": 0.1}),
    ("hs", {"line_search": "exact", "powell_restart": False}),
    ("fmcga", {"c1": 0.02, "build": fmcga.FINAL_BUILD._replace(lo=0.4)}),
    ("acghes", {"hessp": lambda x, v: (bowl_jac(x + 1e-7 * v) - bowl_jac(x)) * 1e7}),
    ("yt+", {"t": 0.1, "rho": 0.1}),
    ("fam3", {"lam": 0.1, "mu": 0.1, "om": 0.1}),
    ("opcg1", {"published": True}),
    ("bfgs", {"restart_every": 0}),
    ("L-BFGS-B", {"maxcor": 5, "maxfun": 999}),
    ("ndomb", {"published": True}),
    ("beale", {"form": "mcguire-wolfe"}),
]
COMMANDS = [
    "list methods",
    "trace exp2 --arithmetic cdc170 --ipr 2 --detail --search 1 --plot a.svg",
    "compare brent --stop report --c1 0.01 --build early",
    "compare brent --start 2,0",
    "list problems",
    "list tridia",
    "compare brent --methods fmcga:c1=0.3 hz:c2=0.4,accelerate=true",
    "run p5 --n 2 --start 0 0 --ipr 0 --eps 1e-3 --c1 0.02 --iterm 9 --build final --plot a.svg",
    "trace p5 --n 2 --start 0 --method dy --gtol 1e-3 --maxiter 9 --option c2=0.5 --plot a.svg",
    "compare --methods hs --problems p9 --n 4 --gtol 1 --maxiter 9 --option c2=0.5 --csv a.csv",
]


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


@pytest.mark.parametrize("function", PARAMETERS, ids=lambda function: function.__name__)
def test_parameters(function):
    ordered, named = (part.split() for part in PARAMETERS[function].split("|"))
    parameters = inspect.signature(function).parameters
    assert list(parameters)[: len(ordered)] == ordered and set(named) <= set(parameters)
    inspect.signature(function).bind(*ordered)  # nothing else is required


def test_names():
    assert set(METHODS.split()) <= {"cg", *fmcga.available_methods()}
    assert set(PROBLEMS.split()) <= set(problems.available_problems())
    assert not lacking(problems.get_problem("p5"), "name n fun jac x0 x_min f_min")


def test_what_the_port_hands_back():
    records = []
    flag = fmcga.fmcg1(**arguments(RUNS[4], monitor=records.append))
    assert not lacking(flag, "f g iterations nf ng uncounted efe seconds message reason")
    assert not lacking(records[0], "iteration x f gnorm step direction restart trials nf ng")
    assert not lacking(records[0], "slope z g_star uncounted") + lacking(
        fmcga.FINAL_BUILD, "k lo hi"
    )
    assert fmcga.lserch(abs, 0.0, -1.0)._fields == ("step", "f", "trials", "failure")


@pytest.mark.parametrize(("method", "options"), OPTIONS)
def test_options_are_taken_without_a_warning(method, options):
    result = solve(SOLVABLE["plain"], method, **options)
    assert result.success and not lacking(result, "x fun jac nit nfev njev status message method")
    assert not lacking(result, "uncounted")


def test_what_bfgs_and_a_race_offer():
    assert solve(SOLVABLE["plain"], "bfgs").hess_inv.shape == (4, 4)
    assert study.compare([("fmcga", {"c1": 0.3})], "brent")[0]["method"] == "fmcga:c1=0.3"


def test_what_a_rule_and_a_check_can_read():
    def rule(step):
        assert not lacking(step, "alpha f f_old g g_old d s y")
        assert not lacking(step, "gg gg_old gy gd gd_old gs dy dd sy ss yy")
        return step.gy / step.dy

    assert solve(SOLVABLE["plain"], rule).success
    assert not lacking(
        fmcga.check_gradient(bowl, bowl_jac, ZERO), "bad given estimated unsure error"
    )


@pytest.mark.parametrize("words", COMMANDS)
def test_flags(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(words.split()) == 0


def test_the_columns_of_compare(capsys):
    main(["compare", "--problems", "brent", "--json"])
    columns = "problem n method iterations nf ng calls efe seconds f gmax outcome gradient"
    assert " ".join(json.loads(capsys.readouterr().out)[0]) == f"{columns} f_start note"
