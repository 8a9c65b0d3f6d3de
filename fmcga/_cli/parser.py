"""The words of the ``fmcga`` command."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import NoReturn

from .. import __version__
from .._common.builds import BUILDS
from .._common.constants import ARITHMETICS
from ..study._report import PAPERS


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
    trace = command("trace", "a line for each iteration")
    compare = command("compare", "race methods over problems")
    names = command("list", "the methods and problems")

    report.add_argument("paper", nargs="?", default="fmcga", help=" | ".join(PAPERS))
    names.add_argument("what", nargs="?", choices=["methods", "problems"])
    for one in run, trace:
        one.add_argument("problem", help="see 'fmcga list problems'")
        one.add_argument("--start", nargs="+", type=float, metavar="X", help="repeated to fill n")
    run.add_argument("--ipr", type=int, default=2, help="print 0 nothing, 1 each step, 2 the ends")
    run.add_argument("--eps", type=float, help="stop when the norm of the gradient is below this")
    run.add_argument("--c1", type=float, help="the constant of the restart tests")
    run.add_argument("--iterm", type=whole, help="the iteration limit")
    run.add_argument("--build", choices=BUILDS, help="the constants of the line search")
    run.add_argument("--arithmetic", choices=ARITHMETICS, default="double")
    trace.add_argument("--method", default="fmcga", help="see 'fmcga list methods'")
    about = "keys with commas between, or all (default: %(default)s)"
    compare.add_argument("--methods", type=words, default="fmcga,lbfgs,conmin,hz,prp+", help=about)
    about = "names with commas between, all, or scalable (default: those of the report)"
    compare.add_argument("--problems", type=words, help=about)
    for flag in "--csv", "--json":
        about = "write the rows to FILE, or print them in place of the table"
        compare.add_argument(flag, nargs="?", const="-", metavar="FILE", help=about)
    for one in trace, compare:
        one.add_argument("--gtol", type=float, help="the tolerance on the gradient")
        one.add_argument("--maxiter", type=whole, help="the iteration limit")
        about = "an option of minimize, such as c2=0.4 or accelerate=true; may be repeated"
        one.add_argument(
            "--option", type=option, action="append", default=[], metavar="NAME=VALUE", help=about
        )
    for one in run, trace, compare:
        one.add_argument("--n", type=whole, help="the number of variables")
    for one in report, run, trace, compare:
        one.add_argument("--plot", metavar="FILE", help="draw a picture: .png, .svg or .pdf")
    return parser


def whole(text: str) -> int:
    """Read 1000 or 1e3."""
    if not float(text).is_integer():
        raise ArgumentTypeError(f"expected a whole number, got {text}")
    return int(float(text))


def words(text: str) -> list[str]:
    return text.lower().replace(",", " ").split()


def option(text: str) -> tuple[str, object]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected NAME=VALUE, got {text!r}")
    known = {"true": True, "false": False, **BUILDS}
    if name == "line_search" or value.lower() in known:  # one search is named 1984
        return name, known.get(value.lower(), value)
    try:
        return name, int(value) if value.isdigit() else float(value)
    except ValueError:
        return name, value
