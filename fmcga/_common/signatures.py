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
    if kind is MethodType or kind is classmethod or kind is staticmethod:
        return functions_behind(callback.__func__, bound + (kind is not staticmethod))
    if kind is functools.partial:
        return functions_behind(callback.func, bound + len(callback.args))
    if not callable(callback):
        return []
    found = functions_behind(inspect.getattr_static(callback, "__wrapped__", None), bound)
    if kind is FunctionType:
        return [*found, (callback, bound)]
    call = inspect.getattr_static(kind, "__call__")
    if type(call) in (FunctionType, classmethod, staticmethod):
        found += functions_behind(call, bound + (type(call) is FunctionType))
    return found
