"""The adapter that SciPy's drivers call. It does not import SciPy."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .minimize import minimize
from .result import Result
from .table import find_method


@dataclass(frozen=True)
class ScipyMethod:
    name: str | Callable[..., Any] | None

    def __call__(
        self,
        fun: Callable[..., Any],
        x0: Any,
        args: Any = (),
        jac: Any = None,
        hess: Any = None,
        bounds: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        tol: float | None = None,
        **options: Any,
    ) -> Result:
        if bounds is not None:
            raise ValueError("bounds are not supported: fmcga minimizes without constraints")
        if constraints:
            raise ValueError("constraints are not supported: fmcga minimizes without them")
        if hess is not None:
            warnings.warn("fmcga does not use hess.", RuntimeWarning, stacklevel=3)
        return minimize(fun, x0, args, self.name, jac, tol=tol, callback=callback, options=options)

    def lower(self) -> str:
        """Answer shgo, which takes every method for a string, so that it sends no bounds."""
        return "cg"


def scipy_method(name: str | Callable[..., Any] | None = None) -> ScipyMethod:
    """Return an object to pass as ``scipy.optimize.minimize(method=...)``.

    It also serves in the ``minimizer_kwargs`` of ``basinhopping``, ``dual_annealing`` and
    ``shgo``.

    Parameters
    ----------
    name : str or callable, optional
        The method, as for `minimize`.

    Returns
    -------
    callable
        It raises ValueError if given bounds or constraints.
    """
    find_method(name)  # a mistyped key fails here, not deep inside a driver
    return ScipyMethod(name)
