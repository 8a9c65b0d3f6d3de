"""A number of the CDC 170 and an array of them, as Python and NumPy compute with them."""

import math
import numbers
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._common.types import Vector
from .arithmetic import add, divide, multiply, nearest, power

# The functions that NumPy would look for as methods of an object.
LIBRARY = """arccos arccosh arcsin arcsinh arctan arctan2 arctanh cbrt cos cosh deg2rad degrees exp
    exp2 expm1 fabs fmod hypot log log10 log1p log2 rad2deg radians rint sin sinh sqrt tan tanh"""
NAMES = frozenset(LIBRARY.split())


def _method(operation: Callable[[float, float], Any], reflected: bool = False) -> Any:
    """Make an operator of Cdc. A plain number on its other side joins as a constant."""

    def method(self: "Cdc", other: Any) -> Any:
        if isinstance(other, (complex, np.complexfloating)):
            raise TypeError("arithmetic='cdc170' has real numbers only")
        if not isinstance(other, (Cdc, numbers.Real, np.bool_)):
            return NotImplemented  # an array then applies the operator to each entry
        a, b = self.value, Cdc(other).value
        result = operation(b, a) if reflected else operation(a, b)
        return result if isinstance(result, bool) else Cdc(result)

    return method


def _exact(function: Callable[..., Any]) -> Any:
    """Make a method of Cdc from a function of a float that is the same in any arithmetic."""

    def method(self: "Cdc", *arguments: Any) -> Any:
        result = function(self.value, *arguments)
        return Cdc(result) if isinstance(result, float) else result

    return method


class InNumPy:
    """Keeps the results of NumPy's functions in CDC numbers, also where they hold constants."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        arguments = [np.asarray(a) if isinstance(a, InNumPy) else a for a in inputs]
        is_cdc = any(map(_holds_objects, arguments))
        if ufunc.__name__ in NAMES or "O" not in "".join(ufunc.types):
            arguments = [a.astype(float) if _holds_objects(a) else a for a in arguments]
        (out, *_) = outs = options.pop("out", [None])
        if out is not None:
            options["out"] = tuple(map(np.asarray, outs))
            if method == "__call__" and out.dtype.kind in "fcO":  # integers would lose a fraction
                options["casting"] = "unsafe"  # as a store would
        result = getattr(ufunc, method)(*arguments, **options)
        if method == "at" and _holds_objects(inputs[0]):  # it may have worked on a copy
            _admit(inputs[0])[...] = arguments[0]
        if out is None and is_cdc and np.asarray(result).dtype.kind == "f":
            return _admit(np.array(result, object))[()]
        return _admit(result if out is None else out)

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        try:
            return _admit(np.empty(0).__array_function__(func, [np.ndarray], args, kwargs))
        except TypeError as error:
            if "dtype('O')" not in str(error):
                raise
            raise TypeError(f"in arithmetic='cdc170', NumPy has no {func.__name__}") from error


class Cdc(InNumPy):
    """One such number. It is no float, or NumPy would quietly put it into arrays of float64."""

    def __init__(self, value: Any) -> None:
        self.value: float = value.value if isinstance(value, Cdc) else nearest(float(value))

    __add__ = __radd__ = _method(add)
    __mul__ = __rmul__ = _method(multiply)
    __sub__, __rsub__ = _method(lambda a, b: add(a, -b)), _method(lambda a, b: add(-a, b))
    __truediv__, __rtruediv__ = _method(divide), _method(divide, reflected=True)
    __pow__, __rpow__ = _method(power), _method(power, reflected=True)
    __mod__, __rmod__ = _method(operator.mod), _method(operator.mod, reflected=True)
    __floordiv__, __rfloordiv__ = _method(operator.floordiv), _method(operator.floordiv, True)
    __lt__, __le__, __eq__ = _method(operator.lt), _method(operator.le), _method(operator.eq)
    __gt__, __ge__ = _method(operator.gt), _method(operator.ge)
    __neg__, __abs__, __round__ = _exact(operator.neg), _exact(abs), _exact(round)
    __int__ = __trunc__ = _exact(int)
    __floor__, __ceil__ = _exact(math.floor), _exact(math.ceil)
    __pos__ = conjugate = _exact(float)
    __bool__, __hash__, __repr__, __format__ = map(_exact, (bool, hash, repr, format))
    real = property(conjugate)

    def __float__(self) -> float:
        return self.value


# For arrays that the caller builds with np.array. A __getattr__ in place of these would be called
# in places where NumPy crashes on Ctrl-C.
for _name in NAMES:
    setattr(Cdc, _name, lambda *operands, name=_name: getattr(np, name)(*operands))


class Numbers(InNumPy, np.ndarray[Any, Any]):
    """An array in which a stored float becomes a CDC number, and whose address is not to be had."""

    __array_priority__ = 1.0  # so that A.dot(x) is one too

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value)
        if self.dtype == object:
            super().__setitem__(index, _admit(np.array(self[index], object))[()])

    def _doubles(self) -> Vector:
        """Compiled code would take the objects for doubles, overwrite them and crash Python."""
        if self.dtype == object:
            raise TypeError("in arithmetic='cdc170', compiled code cannot be given an array")
        return np.asarray(self)

    ctypes = property(lambda self: self._doubles().ctypes)
    __array_interface__ = property(lambda self: self._doubles().__array_interface__)


def _holds_objects(a: Any) -> bool:
    return isinstance(a, np.ndarray) and a.dtype == object


def _admit(a: Any) -> Any:
    """If this is an array of objects, turn its plain numbers into CDC numbers, in place."""
    if not _holds_objects(a):
        return a
    for index, entry in np.ndenumerate(a):
        if isinstance(entry, numbers.Real) and a.flags.writeable:
            np.asarray(a)[index] = Cdc(entry)
    return a if isinstance(a, Numbers) else a.view(Numbers)


def as_numbers(a: ArrayLike) -> Vector:
    """Return an array of float64, unless it is one of the CDC's numbers."""
    return a if isinstance(a, np.ndarray) and a.dtype == object else np.asarray(a, float)
