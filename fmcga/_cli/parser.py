"""The words of the ``fmcga`` command."""

from argparse import ArgumentParser
from typing import NoReturn

from .. import __version__
from .._common.builds import BUILDS
from .._common.constants import ARITHMETICS
from ..study import PAPERS, STOPS
from .typed import numbers, options, real, seconds, whole


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def make_parser() -> Parser:
    parser = Parser("fmcga", description="Study the 1984 FMCGA method and its relatives.")
    parser.add_argument("--version", action="version", version=f"fmcga {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, about: str) -> Parser:
        # No abbreviations: a flag added later must not break one that a script relies on.
        return commands.add_parser(name, help=about, description=about, allow_abbrev=False)

    report = command("report", "published figures beside figures computed now")
    run = command("run", "the 1984 listing for a problem, by default with the report's arguments")
    trace = command("trace", "the same run, with a line for each iteration")
    compare = command("compare", "race methods over problems")
    names = command("list", "the methods and problems, or one problem's formula")

    report.add_argument("paper", nargs="?", default="fmcga", help=" | ".join(PAPERS))
    names.add_argument(
        "what", nargs="?", type=str.lower, help="methods, problems, or a problem's name"
    )
    for one in run, trace:
        _add_flags_of_one_run(one)
    _add_flags_of_a_race(compare)
    for one in run, trace, compare:
        flag = one.add_argument
        flag("--n", type=whole, help="the number of variables")
        flag("--start", type=numbers, metavar="X,X", help="the start, repeated to fill n")
        flag("--eps", "--gtol", dest="gtol", type=real, help="the tolerance on the gradient")
        flag("--iterm", "--maxiter", dest="maxiter", type=whole, help="the iteration limit")
        flag("--c1", type=real, help="the 1984 method's constant for restarts, or else Wolfe's")
        flag("--build", type=str.lower, choices=BUILDS, help="the constants of the 1984 search")
        about = "an option of minimize, such as c2=0.4 or accelerate=true; may be repeated"
        flag(
            "--option", type=options, action="extend", default=[], metavar="NAME=VALUE", help=about
        )
    for one in report, run, trace, compare:
        one.add_argument("--plot", metavar="FILE", help="draw a picture: .png, .svg or .pdf")
    return parser


def _add_flags_of_one_run(parser: Parser) -> None:
    flag = parser.add_argument
    flag("problem", help="a name from 'fmcga list problems', or your own file ending in .py")
    flag("--method", default="fmcga", help="see 'fmcga list methods' (default: fmcga)")
    flag("--arithmetic", type=str.lower, choices=ARITHMETICS, default="double")
    flag("--ipr", type=whole, help="the listing shows 0 nothing, 1 each step, 2 the two ends")
    flag("--detail", action="store_true", help="show each restart, angle, trial, z, x - z and g*")
    flag("--search", type=whole, metavar="K", help="let --plot show the search of iteration K")


def _add_flags_of_a_race(parser: Parser) -> None:
    flag = parser.add_argument
    flag("problem", nargs="*", help="the same as --problems")
    about = "keys, all, or a key with its own options, as fmcga:c1=0.3"
    about += " (default: fmcga, lbfgs, conmin, hz, prp+)"
    flag("--methods", nargs="+", action="extend", help=about)
    about = "names, files ending in .py, *.py, all, or scalable (default: those of the report)"
    flag("--problems", nargs="+", action="extend", default=[], help=about)
    about = "stop when max|g| <= 1e-6, or as the 1984 report does (default: gmax)"
    flag("--stop", type=str.lower, choices=STOPS, default="gmax", help=about)
    flag("--timeout", type=seconds, metavar="SECONDS", help="for each file (default: no limit)")
    about = "write the rows to FILE, or print them in place of the table"
    for name in "--csv", "--json":
        flag(name, nargs="?", const="-", metavar="FILE", help=about)
