"""Test problems with analytic gradients, standard starts and known minima."""

from ._catalog import Problem, available_problems, get_problem

__all__ = ["Problem", "available_problems", "get_problem"]
