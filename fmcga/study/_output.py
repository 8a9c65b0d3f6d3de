"""Tables, progress and output files."""

import os
import sys
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

Path: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")


def print_table(rows: Sequence[Sequence[Any]], left: Sequence[int] = (0,)) -> None:
    """Align the columns to the right, except those in `left`."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            c.ljust(widths[i]) if i in left else c.rjust(widths[i]) for i, c in enumerate(row)
        )
        print("  ".join(padded).rstrip())


def marked(figure: object, agrees: bool) -> str:
    return f"{figure}{'*' if agrees else ' '}"


def with_progress(items: Sequence[T]) -> Iterator[T]:
    """Yield the items, and count them on standard error if that is a terminal."""
    shown = sys.stderr.isatty()
    try:
        for i, item in enumerate(items, start=1):
            if shown:
                print(f"\rrun {i} of {len(items)}", end="", file=sys.stderr, flush=True)
            yield item
    finally:
        if shown:
            print("\r" + " " * 30 + "\r", end="", file=sys.stderr, flush=True)


def check_writable(path: Path) -> None:
    """Raise OSError before the work rather than after it, and leave the path as it was."""
    existed = os.path.lexists(path)
    with open(path, "ab"):
        pass
    if not existed:
        os.remove(path)
