"""Prose, tables, progress and output files."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, TypeAlias, TypeVar

from ._streams import is_open

Path: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")
NARROWEST = 10  # to which a column of text is wrapped


def line_width() -> int:
    return max(80, shutil.get_terminal_size().columns)


def escaped(text: str, encoding: str | None = None) -> str:
    """Spell out the characters that an encoding lacks, by default that of standard output."""
    encoding = encoding or getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str, indent: int = 0) -> None:
    """Print each line of a text as a paragraph that fits."""
    margin = " " * indent
    for line in escaped(text).split("\n"):
        print(
            textwrap.fill(
                line,
                min(line_width(), 100),
                initial_indent=margin,
                subsequent_indent=margin,
                break_on_hyphens=False,
            )
        )


def column_widths(rows: Sequence[Sequence[Any]]) -> list[int]:
    cells = (map(str, row) for row in rows if not isinstance(row, str))
    return [max(map(len, column)) for column in zip(*cells, strict=True)]


def print_table(rows: Sequence[Sequence[Any]], left: Sequence[int] = (0,)) -> None:
    """Align the columns to the right, except those in `left`. A row that is a string is a heading.

    A table that is too wide loses space between its columns, then has its text wrapped, and at
    last is printed in two parts that both begin with its first column.
    """
    widths, room = column_widths(rows), line_width()
    gap = 2 if sum(widths) + 2 * (len(widths) - 1) <= room else 1
    while sum(widths) + gap * (len(widths) - 1) > room:
        widest = max(left, key=widths.__getitem__)
        if widths[widest] <= NARROWEST:
            return _print_in_two(rows, left, len(widths))
        widths[widest] -= 1
    for row in rows:
        if isinstance(row, str):
            say(row)
            continue
        cells = [
            textwrap.wrap(text, width) if len(text) > width else [text]
            for text, width in zip(map(str, row), widths, strict=True)
        ]
        for line in zip_longest(*cells, fillvalue=""):
            padded = (
                c.ljust(widths[i]) if i in left else c.rjust(widths[i]) for i, c in enumerate(line)
            )
            print((" " * gap).join(padded).rstrip())


def _print_in_two(rows: Sequence[Sequence[Any]], left: Sequence[int], count: int) -> None:
    for part in range(1, count // 2 + 1), range(count // 2 + 1, count):
        columns = [0, *part]
        cut = [row if isinstance(row, str) else [row[i] for i in columns] for row in rows]
        print_table(cut, [new for new, old in enumerate(columns) if old in left or old == 0])
        print()


def marked(figure: object, agrees: bool) -> str:
    return f"{figure}{'*' if agrees else ' '}"


def with_progress(items: Sequence[T]) -> Iterator[T]:
    """Yield the items, and count them on standard error if that is a terminal."""
    ours, shown = sys.stderr, sys.stderr.isatty()

    def show(text: str) -> None:
        if shown:  # a file that is running may have replaced sys.stderr, or detached ours
            print(f"\r{text}", end="", file=ours if is_open(ours) else sys.stderr, flush=True)

    try:
        for i, item in enumerate(items, start=1):
            show(f"run {i} of {len(items)}")
            yield item
    finally:
        show(" " * 30 + "\r")


def check_writable(path: Path) -> None:
    """Raise OSError before the work rather than after it, and leave the path as it was."""
    existed = os.path.lexists(path)
    with open(path, "ab"):
        pass
    if not existed:
        os.remove(path)
