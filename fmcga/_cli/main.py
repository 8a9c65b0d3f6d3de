"""The ``fmcga`` command: turns its words into a study, and any trouble into one line."""

import io
import os
import sys
import warnings
from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._common.builds import BUILDS
from ..methods.table import METHODS
from ..problems import FAMILIES, REPORT, Problem, available_problems, located
from ..study import (
    Apart,
    as_arguments,
    compare,
    is_file,
    is_the_port,
    listing,
    may_be_closed_pipe,
    opened,
    outlive_reader,
    report,
    say,
    trace,
    with_start,
)
from .catalog import print_catalog
from .parser import make_parser
from .typed import entrants, names, tidy

USUAL_METHODS = ["fmcga", "lbfgs", "conmin", "hz", "prp+"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # as standard error does already
        sys.stdout.reconfigure(errors="backslashreplace")
    outlive_reader(sys.stderr)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "Unknown option")
            warnings.showwarning = _show_warning
            status = _dispatch(
                make_parser().parse_args(tidy(sys.argv[1:] if argv is None else argv))
            )
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 130
    except (Exception, SystemExit) as error:
        if _is_closed_output(error):
            # Python flushes once more on leaving, and would complain then.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        message = located(error) or _explain(error)
    print(f"fmcga: {message}", file=sys.stderr)
    return 2


def _is_closed_output(error: BaseException) -> bool:
    """Try the output itself, since a user's function may print there, or have a pipe of its own."""
    # An error that a file raises as it is loaded comes as the cause of a ValueError.
    if may_be_closed_pipe(error) or may_be_closed_pipe(error.__cause__):
        try:
            print(flush=True)
        except OSError as again:
            return may_be_closed_pipe(again)
    return False


def _explain(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; try a smaller n"
    if isinstance(error, BrokenPipeError):  # not our output, which has been tried
        return f"BrokenPipeError: {error}"
    if isinstance(error, OSError):
        return f"cannot write {error.filename or 'the output'}: {error.strerror}"
    if isinstance(error, (ValueError, TypeError, ImportError, UserWarning, ArgumentTypeError)):
        return str(error)
    if isinstance(error, ArithmeticError):
        return f"the function has no value at the start: {type(error).__name__}: {error}"
    raise error


def _show_warning(
    message: Any, category: Any, filename: str, lineno: int, *_: Any, **__: Any
) -> None:
    is_ours = Path(__file__).parent.parent in Path(filename).parents
    place = "" if is_ours else f"{Path(filename).name}, line {lineno}: "
    print(f"fmcga: warning: {place}{message}", file=sys.stderr)


def _dispatch(a: Namespace) -> int:
    if a.command == "report":
        return 0 if report(a.paper, plot=a.plot) else 1
    if a.command in ("run", "trace"):
        with opened(a.problem, a.n) as problem:
            _check_n(a, problem)
            _one_run(a, with_start(problem, a.start))
    elif a.command == "compare":
        _race(a)
    elif a.command == "list":
        print_catalog(a.what)
    else:
        make_parser().print_help()
    return 0


def _one_run(a: Namespace, problem: Problem) -> None:
    """`run` shows the listing and `trace` the iterations. What has no listing is traced."""
    options = _options(a)
    has_listing = is_the_port(a.method, options)
    ipr = a.ipr if a.ipr is not None else 2 if a.command == "run" else 0
    shared = {"arithmetic": a.arithmetic, "ipr": ipr, "plot": a.plot}
    if a.command == "run" and has_listing and not a.detail and a.search is None:
        listing(problem, **as_arguments(options), **shared)
    else:
        trace(problem, a.method, options=options, detail=a.detail, search=a.search, **shared)


def _check_n(a: Namespace, problem: Problem) -> None:
    if a.n not in (None, problem.n):
        raise ValueError(f"--n is {a.n}, but the x0 of {a.problem} has {problem.n} entries")


def _race(a: Namespace) -> None:
    # Unlike `run` and `trace`, go on when nobody reads the output: --csv may still want the rows.
    outlive_reader(sys.stdout)
    typed = names(a.methods or USUAL_METHODS)  # which may have swallowed a file that follows
    methods = [
        (key, own)
        for word, own in entrants([word for word in typed if not is_file(word)])
        for key in (METHODS if word == "all" else [word])
    ]
    words = [*names(a.problem + a.problems), *filter(is_file, typed)]
    groups = {
        "all": available_problems(),
        "scalable": available_problems(scalable=True),
        "": REPORT,
    }
    problems: list[str] = []
    skipped: list[str] = []
    for word in words or [""]:
        for name in groups.get(word, [word]):
            fits = word not in groups or a.n is None or FAMILIES[name].allows(a.n)
            (problems if fits else skipped).append(name)
    if not problems:
        raise ValueError(f"none of these problems allows n = {a.n}")
    files = {"csv": a.csv, "json": a.json, "plot": a.plot}
    settings = {"start": a.start, "options": _options(a), "stop": a.stop}
    compare(methods, _set_apart(a, problems), a.n, **settings, **files)
    note = f"Skipped, since they do not allow n = {a.n}: {', '.join(skipped)}."
    if skipped and "-" in (a.csv, a.json):
        print(note, file=sys.stderr)
    elif skipped:
        say(f"\n{note}")


def _set_apart(a: Namespace, problems: list[str]) -> Sequence[str | Apart]:
    """Give each file a process, unless it is the only one and has nothing to spoil."""
    several = sum(map(is_file, problems)) > 1
    if not (several or a.timeout or "-" in (a.csv, a.json)):
        return problems
    return [Apart(p, a.timeout, not several) if is_file(p) else p for p in problems]


def _options(a: Namespace) -> dict[str, Any]:
    flags = {"gtol": a.gtol, "maxiter": a.maxiter, "c1": a.c1, "build": BUILDS.get(a.build)}
    options = {name: value for name, value in flags.items() if value is not None}
    for name, value in dict(a.option).items():
        if options.setdefault(name, value) != value:
            raise ValueError(f"{name} is given twice, by its flag and by --option, and differs")
    return options
