"""The one place where the signature of a user's function is read."""

import functools
import importlib
import inspect
import sys
from collections.abc import Callable
from types import FunctionType, MethodType
from typing import Any


def signature(function: Callable[..., Any]) -> inspect.Signature | None:
    """Return the signature, or None if there is none to read, as for some built-ins."""
    options: dict[str, Any] = {}
    if sys.version_info >= (3, 14):
        # It would evaluate the annotations, whose names may exist only for a type checker.
        options["annotation_format"] = importlib.import_module("annotationlib").Format.STRING
    try:
        return inspect.signature(function, **options)
    except (TypeError, ValueError):
        return None


def parameters(function: Callable[..., Any]) -> list[str]:
    found = signature(function)
    return [] if found is None else list(found.parameters)


def takes(function: Callable[..., Any], count: int) -> bool:
    """Tell whether it can be called with this many arguments, for all that can be known."""
    found = signature(function)
    try:
        if found is not None:
            found.bind(*range(count))
    except TypeError:
        return False
    return callable(function)


def functions_behind(callback: Any, bound: int = 0) -> list[tuple[FunctionType, int]]:
    """Return the Python functions that a call passes through, the innermost first.

    With each comes the number of arguments that it gets before the caller's. `isinstance` and
    `getattr` are avoided, since they can run a user's code.
    """
    kind: type = type(callback)

    # These only hand the call on, and may put arguments before the caller's.
    if kind is MethodType or kind is classmethod:
        return functions_behind(callback.__func__, bound + 1)  # self or cls
    if kind is staticmethod:
        return functions_behind(callback.__func__, bound)
    if kind is functools.partial:
        return functions_behind(callback.func, bound + len(callback.args))
    if not callable(callback):
        return []

    # A decorator leaves the function that it wraps in `__wrapped__`.
    wrapped = inspect.getattr_static(callback, "__wrapped__", None)
    inner = functions_behind(wrapped, bound)
    if kind is FunctionType:
        return [*inner, (callback, bound)]

    # Any other object is called through its class.
    call = inspect.getattr_static(kind, "__call__")
    if type(call) is FunctionType:
        return inner + functions_behind(call, bound + 1)  # self
    if type(call) in (classmethod, staticmethod):
        return inner + functions_behind(call, bound)
    return inner  # its `__call__` is compiled, or of a kind that is not read
