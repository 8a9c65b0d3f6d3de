"""Helpers shared by the tests."""

import importlib.util
import json
from pathlib import Path

import numpy as np
import pytest

from fmcga import EARLY_BUILD, FINAL_BUILD, fmcg1, minimize

ROOT = Path(__file__).parent.parent
RUNS = json.loads((ROOT / "fmcga/study/papers/bandler_el_gamal.json").read_text())["runs"]
RUN_IDS = [f"{run['problem']}-{run['efe']}" for run in RUNS]


def floats(printed):
    return np.array([float(text) for text in printed])


def example(name):
    spec = importlib.util.spec_from_file_location(name, ROOT / "examples" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def arguments(run, **changes):
    """The arguments of fmcg1 for one of the printed runs, silent."""
    program = example(run["problem"])
    return {
        "funct": program.funct,
        "grad": program.grad,
        "x": floats(run["start"]["x"]),
        "w": np.empty(run["lw"]),
        "ich": 6,
        "ipr": 0,
        "build": EARLY_BUILD if run["build"] == "early" else FINAL_BUILD,
        **{name: run[name] for name in ("n", "m", "eps", "c1", "iterm", "lw")},
        **changes,
    }


def port(fun, jac, x0, eps=1e-6, iterm=2000, c1=1e-3, **extras):
    """Run fmcg1 on plain functions of x. Return IFLAG and the final point."""
    funct, grad = (lambda n, m, x, gd: fun(x)), (lambda n, m, x, gd, g: jac(x))
    return legacy(funct, grad, x0, 0, eps, iterm, c1, **extras)


def legacy(funct, grad, x0, m, eps=1e-5, iterm=3000, c1=1e-3, w=None, **extras):
    """Run fmcg1 on callbacks in the 1984 form. Return IFLAG and the final point."""
    x, n = np.array(x0, float), len(x0)
    w = np.empty(19 * n + m) if w is None else w
    return fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, len(w), 6, 0, **extras), x


def quadratic(seed, n=8, condition=20.0):
    """A random x.A.x/2 - b.x: its function, gradient, A, b and a start."""
    rng = np.random.default_rng(seed)
    basis, _ = np.linalg.qr(rng.normal(size=(n, n)))
    a = (basis * np.linspace(1.0, condition, n)) @ basis.T
    b = rng.normal(size=n)
    return (lambda x: x @ a @ x / 2 - b @ x), (lambda x: a @ x - b), a, b, rng.normal(size=n)


def cosines(directions, a):
    """The largest cosine, in the metric of A, between two different directions."""
    gram = np.array(directions) @ a @ np.array(directions).T
    size = np.sqrt(np.diag(gram))
    return np.abs(gram / np.outer(size, size) - np.eye(len(gram))).max()


def solve(case, method=None, **options):
    """Run minimize on anything that has fun, jac and x0."""
    options = {"gtol": getattr(case, "gtol", 1e-6), **options}
    return minimize(case.fun, case.x0, method=method, jac=case.jac, options=options)


def spy(function, calls):
    """Append a copy of each x to calls."""
    return lambda x, *args: calls.append(x.copy()) or function(x, *args)


class Sharing:
    """A case whose jac fails the test unless fun has just been called at the same x."""

    def __init__(self, case):
        self.case, self.x0, self.gtol = case, case.x0, getattr(case, "gtol", 1e-6)
        self.terms_at, self.nf, self.ng = None, 0, 0

    def fun(self, x):
        self.terms_at, self.nf = x.copy(), self.nf + 1
        return self.case.fun(x)

    def jac(self, x):
        if not np.array_equal(x, self.terms_at):
            pytest.fail("stale terms")  # which is no Exception, so that no study can swallow it
        self.terms_at, self.ng = None, self.ng + 1
        return self.case.jac(x)
