"""A problem from a user's own Python file."""

import ast
import codecs
import contextlib
import functools
import importlib.util
import math
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._common.calling import as_array, is_foreign, real_value
from .._common.checks import is_whole, starting_point
from .._common.legacy import FUNCT_FORM, GRAD_FORM, Program
from .._common.pairs import (
    PAIRED_FUN,
    form_of,
    is_given,
    is_pair,
    is_paired,
    paired_value,
    separate,
)
from .._common.signatures import takes
from .._common.types import Vector
from ._catalog import LegacyProblem, Problem
from ._folder import importing_from

MARK = "__fmcga_problem__"  # a global of the file, by which its frames are known in a traceback
FORMS = {"funct": FUNCT_FORM, "grad": GRAD_FORM, "fun": "fun(x)", "jac": "jac(x)"}
CONTENTS = "it must define x0, and either funct, grad and m, or fun and optionally jac"
EXITS = (
    "the file calls sys.exit() or exit() here, so its problem cannot be run; "
    "take that out, or move it under if __name__ == '__main__'"
)
HINTS: dict[type, str] = {
    FileNotFoundError: " (a data file is looked for from the current folder, {}; "
    "for one beside the .py file, write pathlib.Path(__file__).parent / name)",
    EOFError: " (input() has nothing to read here)",
}


@contextlib.contextmanager
def from_file(path: Path) -> Iterator[Problem]:
    """Yield the problem in a file. Meanwhile it can import the modules that lie beside it."""
    with importing_from(path.absolute().parent):
        yield _load(path)


def _load(path: Path) -> Problem:
    """Run the file, and try its functions at x0 so that most mistakes show at once."""
    source = _read(path)
    names = _execute(source, path)

    def checked(name: str, check: Callable[[], Any]) -> Any:
        """Put the line of the mistake, or else that of the definition, before any error."""
        try:
            with np.errstate(all="ignore"):
                return check()
        except (Exception, SystemExit) as error:
            found = re.search(rf"^(def +)?{name}\b", source, re.MULTILINE)
            line = f", line {source.count(chr(10), 0, found.start()) + 1}" if found else ""
            raise ValueError(located(error) or f"{path}{line}: {error}") from error

    legacy = "funct" in names
    if legacy and "fun" in names:
        raise ValueError(f"{path} defines both funct and fun; {CONTENTS}")
    if "fun" in names and "grad" in names and "jac" not in names:
        raise ValueError(f"{path} defines fun and grad; the gradient that goes with fun is jac(x)")
    for name in ("x0", "funct", "grad", "m") if legacy else ("x0", "fun"):
        if name not in names:
            raise ValueError(f"{path} does not define {name}{_why_not(name, source)}")
    x0 = checked("x0", lambda: starting_point(names["x0"]))
    for name in ("funct", "grad") if legacy else ("fun", "jac"):
        checked(name, functools.partial(_check_form, name, names.get(name)))

    if legacy:
        program = Program(names["funct"], names["grad"], checked("m", lambda: _length(names["m"])))
        problem: Problem = LegacyProblem(path.name, program.fun, program.jac, x0, program=program)
    else:
        problem = Problem(path.name, names["fun"], names.get("jac"), x0)
    f = checked("funct" if legacy else "fun", lambda: _value(problem, x0))
    if is_given(problem.jac) and math.isfinite(f):
        owner = "grad" if legacy else "fun" if is_paired(problem.jac) else "jac"
        checked(owner, lambda: _check_gradient(problem, x0))
    return problem


def located(error: BaseException) -> str | None:
    """Word an error with its file and line, if it arose in a user's file."""
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if MARK in frame.f_globals:
            hint = HINTS.get(type(error), "").format(Path.cwd())
            text = EXITS if isinstance(error, SystemExit) else f"{type(error).__name__}: {error}"
            return f"{frame.f_globals[MARK]}, line {line}: {text}{hint}"
    return None


def _read(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    try:
        return importlib.util.decode_source(data)
    except (SyntaxError, UnicodeDecodeError):  # an old code page, which only comments would use
        return importlib.util.decode_source(data.decode("utf-8", "replace").encode())


def _execute(source: str, path: Path) -> dict[str, Any]:
    try:
        code = compile(source, path, "exec")
    except (SyntaxError, ValueError) as error:
        line, message = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise ValueError(f"{path}, line {line}: {type(error).__name__}: {message}") from error
    module = type(sys)(MARK)  # registered, since dataclasses look their module up
    vars(module).update({"__file__": str(path.absolute()), MARK: str(path)})
    sys.modules[MARK] = module
    importlib.invalidate_caches()  # a module beside it may be new
    try:
        exec(code, vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(located(error)) from error
    return vars(module)


def _why_not(name: str, source: str) -> str:
    """Explain a missing name. It is often there, in the part that only a script runs."""
    for guard in ast.parse(source).body:
        if isinstance(guard, ast.If) and "__main__" in ast.unparse(guard.test):
            for node in ast.walk(guard):
                stored = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
                if getattr(node, "id" if stored else "name", None) == name:
                    return (
                        f""" outside 'if __name__ == "__main__"' (line {guard.lineno}), """
                        f"which is not run here; move {name} above that line"
                    )
    return f"; {CONTENTS}"


def _check_form(name: str, function: Any) -> None:
    if name == "jac" and not callable(function):
        try:
            form_of(function)
        except (TypeError, ValueError):
            raise TypeError(
                "jac must be a function jac(x), or True if fun returns (f, gradient)"
            ) from None
    elif not takes(function, FORMS[name].count(",") + 1):
        raise TypeError(f"{name} must be a function {FORMS[name]}")


def _length(m: Any) -> int:
    if not is_whole(m, 0):
        raise ValueError(f"m, the length of gd, must be a whole number of at least 0, got {m!r}")
    return int(m)


def _value(problem: Problem, x0: Vector) -> float:
    returned = problem.fun(x0.copy())
    if is_paired(problem.jac):
        return paired_value(returned)
    if is_pair(returned):
        raise TypeError(
            "fun must return one number, but returned several things; "
            "if that is (f, gradient), add the line jac = True, and define no other jac"
        )
    return real_value(returned, FORMS["fun"])


def _check_gradient(problem: Problem, x0: Vector) -> None:
    _, jac = separate(problem.fun, problem.jac)
    g = jac(x0.copy())
    # Not under the name "jac", whose advice is for a call of `minimize`.
    name = PAIRED_FUN if is_paired(problem.jac) else FORMS["jac"]
    array = as_array(g, len(x0), name)
    if is_foreign(array):
        raise TypeError(f"the gradient must be an array or list of numbers, got {g!r:.40}")
    if array.size != len(x0):
        raise ValueError(f"the gradient must have {len(x0)} entries, as x0 has, got {g!r:.40}")
