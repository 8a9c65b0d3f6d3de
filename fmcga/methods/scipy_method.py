"""The adapter that SciPy's drivers call. It does not import SciPy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

from .minimize import drive
from .result import Result
from .table import choose_method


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
        hessp: Any = None,
        bounds: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        tol: float | None = None,
        **options: Any,
    ) -> Result:
        # SciPy splits a function with jac=True in two. Whole, its calls are counted truly.
        if type(fun).__name__ == "MemoizeJac" and getattr(jac, "__self__", None) is fun:
            fun, jac = vars(fun)["fun"], True
        unusual = hess, hessp, bounds, constraints
        # SciPy's driver stands between this and the caller's line.
        return drive(fun, x0, args, self.name, jac, unusual, tol, callback, options, stacklevel=3)

    def lower(self) -> str:
        """Answer shgo, which picks by name what to pass on: the constraints, but no bounds."""
        return _Name("trust-constr")


class _Name(str):
    def startswith(self, *_: Any) -> NoReturn:
        """Refuse lmfit, which would go on to run SciPy's method of this name in our place."""
        raise TypeError(
            "this caller takes a method only by its name. With lmfit, write "
            "lmfit.Minimizer(residual, params).scalar_minimize(method=scipy_method())"
        )


def scipy_method(name: str | Callable[..., Any] | None = None) -> ScipyMethod:
    """Return an object to pass as ``scipy.optimize.minimize(method=...)``.

    It also serves in the ``minimizer_kwargs`` of ``basinhopping``, ``dual_annealing`` and
    ``shgo``, and as the ``finish`` of ``brute``.

    Parameters
    ----------
    name : str or callable, optional
        The method, as for `minimize`.

    Returns
    -------
    callable
        It returns SciPy's ``OptimizeResult``, and raises ValueError if given bounds or constraints.
    """
    choose_method(name, 1, {})  # a mistyped key fails here, not deep inside a driver
    return ScipyMethod(name)
