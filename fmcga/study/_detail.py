"""What happened inside one iteration, in words."""

import math

import numpy as np

from .._common.types import Vector
from ..anorm import anorm
from ..problems import Problem
from ._gradients import height
from ._output import line_width, say
from ._search_view import SearchView

INDENT = 7
CAUSES = {"cycle complete": "Step 8", "search failed": "Step 3"}  # any other is step 7's


def print_detail(
    problem: Problem, view: SearchView, gnorm: float, method: str, cosine: float
) -> None:
    """`gnorm` is |g| where the search began, and `cosine` is the least that a direction needs."""
    r, is_port = view.record, method == "fmcga"
    if r.restart and is_port:
        choice = "step 11 chose z" if r.direction == "correction" else "step 10 chose -g"
        say(f"{CAUSES.get(r.restart, 'Step 7')} called for a restart, and {choice}.", INDENT)
    limit = f"; {'C1' if is_port else 'kappa'} = {cosine:g} allows {_degrees(cosine):.2f}"
    if size := gnorm * anorm(r.x - view.x):
        angle = _degrees(-r.slope * r.step / size)
        say(f"The angle to -g is {angle:.2f} degrees{limit if cosine else ''}.", INDENT)
    for line in view.trial_lines():
        print(" " * INDENT + line)
    if view.build is not None:
        say(view.verdict(), INDENT)
    if r.z is not None and r.g_star is not None:
        for name, vector in ("z", r.z), ("x - z", r.x - r.z), ("g*", r.g_star):
            print_vector(f"{name:5}", vector, INDENT)
        if np.isfinite(r.z).all():
            say(f"F at x - z is {height(problem, r.x - r.z):.6e}.", INDENT)
    print()


def print_vector(name: str, vector: Vector, indent: int) -> None:
    prefix = f"{' ' * indent}{name} = "
    with np.printoptions(formatter={"float_kind": lambda v: f"{v:12.5e}"}, threshold=40):
        print(prefix + np.array2string(vector, line_width(), prefix=prefix))


def _degrees(cosine: float) -> float:
    return math.degrees(math.acos(min(cosine, 1.0)))
