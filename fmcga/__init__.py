"""FMCGA: unconstrained minimization by conjugate gradients.

An independent implementation of J.W. Bandler and M.A. El-Gamal, report SOS-84-7-U,
McMaster University, 1984. `fmcg1` is the 1984 call; `minimize` is a SciPy-style call for
that method and its relatives.
"""

from ._common.builds import EARLY_BUILD, FINAL_BUILD
from .anorm import anorm
from .bnorm import bnorm
from .fmcg1 import fmcg1
from .fmcg2 import fmcg2
from .lserch import lserch
from .methods.check_gradient import check_gradient
from .methods.minimize import minimize
from .methods.scipy_method import scipy_method
from .methods.table import available_methods
from .value import value

__version__ = "1.4.1"

__all__ = [
    "EARLY_BUILD",
    "FINAL_BUILD",
    "anorm",
    "available_methods",
    "bnorm",
    "check_gradient",
    "fmcg1",
    "fmcg2",
    "lserch",
    "minimize",
    "scipy_method",
    "value",
]
