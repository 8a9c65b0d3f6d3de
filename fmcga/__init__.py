"""FMCGA: unconstrained minimization by conjugate gradients.

An independent implementation of J.W. Bandler and M.A. El-Gamal, report SOS-84-7-U,
McMaster University, 1984. Start with `fmcg1`.
"""

from ._builds import EARLY_BUILD, FINAL_BUILD
from .anorm import anorm
from .bnorm import bnorm
from .fmcg1 import fmcg1
from .fmcg2 import fmcg2
from .lserch import lserch
from .value import value

__version__ = "1.0.0"

__all__ = [
    "EARLY_BUILD",
    "FINAL_BUILD",
    "anorm",
    "bnorm",
    "fmcg1",
    "fmcg2",
    "lserch",
    "value",
]
