"""The four problems of the 1984 report. Their FUNCT and GRAD are the example programs' own."""

import importlib
import importlib.util
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import numpy as np

from .._common.legacy import Program
from ._family import Family, Point, repeat


def _example(name: str) -> ModuleType:
    """Import an example, which is installed inside the package and lies beside it in a checkout."""
    package = Path(__file__).parent.parent
    if (package / "examples").exists() or not (package.parent / "examples").is_dir():
        return importlib.import_module(f"fmcga.examples.{name}")
    spec = importlib.util.spec_from_file_location(name, package.parent / "examples" / f"{name}.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _family(name: str, about: str, m: Callable[[int], int], start: Point, least: Point) -> Family:
    example = _example(name)

    def program(n: int) -> Program:
        return Program(example.funct, example.grad, m(n))

    return Family(
        about,
        lambda x: program(len(x)).fun(np.asarray(x, float)),
        lambda x: program(len(x)).jac(np.asarray(x, float)),
        start,
        least,
        program=program,
    )


REPORT = {
    "tridia": _family(
        "tridia", "a singular tridiagonal quadratic", lambda n: n - 1, repeat(1), repeat(0)
    ),
    "nondia": _family(
        "nondia",
        "Rosenbrock's valley, all tied to the first variable",
        lambda n: n,
        lambda n: np.append(-1.2, np.ones(n - 1)),
        repeat(1),
    ),
    "exp2": _family(
        "exp2", "a fit of two exponentials to ten points", lambda n: 10, repeat(1, 2), repeat(1, 10)
    ).fixed(2),
    "brent": _family(
        "brent", "two nonlinear equations, by least squares", lambda n: 4, repeat(-2), repeat(0)
    ).fixed(2),
}
