"""The two sets of line search constants behind the report's printouts."""

import math
from typing import NamedTuple

from .checks import is_real


class Build(NamedTuple):
    """Constants of LSERCH. Derive another with ``FINAL_BUILD._replace(lo=0.45)``.

    Attributes
    ----------
    k : float
        The first trial step is ``min(1, k*|f|/|slope|)``.
    lo, hi : float
        The parabola's step is taken when the decrease in F, as a fraction of what the
        slope predicts, lies between them. The fraction is 1/2 on a quadratic.
    """

    k: float
    lo: float
    hi: float


FINAL_BUILD = Build(k=2.0, lo=0.48, hi=0.55)  # TRIDIA, NONDIA and BRENT
EARLY_BUILD = Build(k=1.0, lo=0.1, hi=0.9)  # EXP2
BUILDS = {"final": FINAL_BUILD, "early": EARLY_BUILD}


def is_build(build: object) -> bool:
    if not (isinstance(build, Build) and all(map(is_real, build))):
        return False
    return 0 < build.k < math.inf and 0 <= build.lo < build.hi
