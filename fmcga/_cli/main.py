"""The ``fmcga`` command: turns its words into a study, and any trouble into one line."""

import dataclasses
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence

import numpy as np

from .._common.builds import BUILDS
from ..methods.table import METHODS
from ..problems import Problem, available_problems
from ..problems._catalog import FAMILIES
from ..problems._report import REPORT
from ..study import compare, listing, report, trace
from ..study._output import print_table
from ..study._setup import as_problem
from .parser import make_parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "Unknown option")
            status = _dispatch(make_parser().parse_args(argv))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # Python flushes once more on leaving, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        message = "out of memory; try a smaller n"
    except OSError as error:
        message = f"cannot write {error.filename or 'the output'}: {error.strerror}"
    except (ValueError, TypeError, ImportError, UserWarning) as error:
        message = str(error)
    print(f"fmcga: {message}", file=sys.stderr)
    return 2


def _dispatch(a: Namespace) -> int:
    if a.command == "report":
        return 0 if report(a.paper, plot=a.plot) else 1
    if a.command == "run":
        build = BUILDS.get(a.build)
        listing(
            _problem(a),
            ipr=a.ipr,
            eps=a.eps,
            c1=a.c1,
            iterm=a.iterm,
            build=build,
            arithmetic=a.arithmetic,
            plot=a.plot,
        )
    elif a.command == "trace":
        trace(_problem(a), a.method, options=_options(a), plot=a.plot)
    elif a.command == "compare":
        methods = list(METHODS) if a.methods == ["all"] else a.methods
        files = {"csv": a.csv, "json": a.json, "plot": a.plot}
        compare(methods, _problems(a), a.n, options=_options(a), **files)
    elif a.command == "list":
        _list(a.what)
    else:
        make_parser().print_help()
    return 0


def _problem(a: Namespace) -> Problem:
    problem = as_problem(a.problem, a.n)
    if a.start is None:
        return problem
    if problem.n % len(a.start):
        raise ValueError(f"--start has {len(a.start)} numbers, which do not fill n = {problem.n}")
    return dataclasses.replace(problem, x0=np.tile(a.start, problem.n // len(a.start)))


def _problems(a: Namespace) -> list[str]:
    if a.problems is None:
        return [name for name, family in REPORT.items() if a.n is None or family.multiple]
    groups = {"all": available_problems(), "scalable": available_problems(scalable=True)}
    return [name for word in a.problems for name in groups.get(word, [word])]


def _options(a: Namespace) -> dict[str, object]:
    given = {"gtol": a.gtol, "maxiter": a.maxiter, **dict(a.option)}
    return {name: value for name, value in given.items() if value is not None}


def _list(what: str | None) -> None:
    if what != "problems":
        methods = [[m.key, m.authors, m.year, m.formula] for m in METHODS.values()]
        print_table([["method", "authors", "year", "beta, or the direction"], *methods], (0, 1, 3))
    if what is None:
        print()
    if what != "methods":
        problems = [[name, f.n, f.sizes(), f.about] for name, f in FAMILIES.items()]
        print_table([["problem", "n", "n allowed", "about"], *problems], (0, 2, 3))
