"""The one place where the signature of a user's function is read."""

import importlib
import inspect
import sys
from collections.abc import Callable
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
