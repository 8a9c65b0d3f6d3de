"""The listing. Labels, order and number formats are the report's; the columns are ours."""

import contextlib
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

from .._common.formats import e_format, f_format, scaled_format
from .._common.types import Vector, Writer
from .arguments import IncorrectArgument
from .iflag import Iflag, is_flat_start

BANNER = "UNCONSTRAINED MINIMIZATION BY CONJUGATE GRADIENTS (FMCGA PACKAGE)"


@contextlib.contextmanager
def open_unit(ich: Any) -> Iterator[Writer]:
    """Yield the stream that ICH stands for."""
    if hasattr(ich, "write"):
        try:
            ich.write("")
        except (OSError, TypeError, ValueError) as error:
            raise IncorrectArgument("ich", "open for writing text", repr(error)) from None
        yield ich
    elif ich in (0, 6):
        yield sys.stdout if ich == 6 else sys.stderr
    else:
        try:
            file = open(f"fort.{int(ich)}", "a", encoding="utf-8")  # noqa: SIM115
        except OSError as error:
            raise IncorrectArgument("ich", "a unit that can be written", str(error)) from None
        with file:
            yield file


def print_input(out: Writer, n: int, eps: float, lw: int, ipr: int) -> None:
    out.write(
        f"\n{BANNER}\n\nINPUT DATA\n----------\n\n"
        + _entry("NUMBER OF VARIABLES (N)", n)
        + _entry("ACCURACY (EPS)", scaled_format(eps, 3))
        + _entry("WORKING SPACE (LW)", lw)
        + _entry("PRINTOUT CONTROL (IPR)", ipr)
    )


def print_point(out: Writer, ipr: int, iteration: int, x: Vector, f: float, g: Vector) -> None:
    if iteration == 0 or ipr == 1:
        heading = f"ITERATION {iteration}." if iteration else "STARTING POINT."
        _print_block(out, f"{heading:25}", x, f, g)


def print_solution(out: Writer, x: Vector, flag: Iflag) -> None:
    out.write("\nSOLUTION\n--------\n")
    _print_block(out, "", x, flag.f, flag.g)
    out.write(
        "\n"
        + _entry("TYPE OF SOLUTION (IFLAG)", int(flag))
        + _entry("NUMBER OF ITERATIONS", flag.iterations)
        + _entry("EFFECTIVE FUNCTION EVALUATIONS (EFE)", flag.efe)
        + _entry("EXECUTION TIME (IN SECONDS)", f_format(flag.seconds))
    )
    if flag == 2 or is_flat_start(flag):
        out.write(f"\n{textwrap.fill(flag.message, 80)}\n")


def print_refusal(ich: Any, message: str) -> None:
    """Report an incorrect argument, on standard error if ICH itself is of no use."""
    text = f"FMCGA: INCORRECT ARGUMENTS (IFLAG = -1): {message}\n"
    try:
        with open_unit(ich) as out:
            out.write(text)
    except IncorrectArgument:
        sys.stderr.write(text)


def _entry(label: str, figure: object) -> str:
    return f"{label + ' ':.<45} {figure:>10}\n"


def _print_block(out: Writer, heading: str, x: Vector, f: float, g: Vector) -> None:
    width = max(5, len(str(len(x))))
    out.write(f"\n{heading}OBJECTIVE FUNCTION : {scaled_format(f)}\n\n")
    out.write(f"{'':{width}}     VARIABLES        GRADIENT\n")
    for i, (xi, gi) in enumerate(zip(x, g, strict=True), start=1):
        out.write(f"{i:{width}}  {e_format(xi)}    {e_format(gi)}".rstrip() + "\n")
