"""Test problems with analytic gradients, standard starts and known minima.

Only the names in ``__all__`` are public. The others are for the studies and the command.
"""

from ._catalog import FAMILIES as FAMILIES
from ._catalog import LegacyProblem as LegacyProblem
from ._catalog import Problem, available_problems, get_problem
from ._file import from_file as from_file
from ._file import located as located
from ._formulas import FORMULAS as FORMULAS
from ._report import REPORT as REPORT

__all__ = ["Problem", "available_problems", "get_problem"]
