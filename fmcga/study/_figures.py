"""What all pictures share. Matplotlib is imported only when one is asked for."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

from ._output import check_writable, escaped

Plot: TypeAlias = Any  # a path, or a matplotlib Figure to draw in
KINDS = ".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps"
DASHES = "-", "--", "-.", ":"


def check_plot(plot: Plot) -> None:
    """Fail before the work if the picture could not be made."""
    if plot is None:
        return
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise ImportError(
            "plots need matplotlib: pip install matplotlib, or in a clone pip install '.[plot]'"
        ) from None
    if isinstance(plot, Figure):
        return
    if not isinstance(plot, (str, os.PathLike)):
        raise TypeError(f"plot must be a file name or a matplotlib Figure, got {plot!r:.60}")
    if not os.fspath(plot).lower().endswith(KINDS):
        raise ValueError(f"the plot's file name must end in one of {' '.join(KINDS)}, got '{plot}'")
    check_writable(plot)


def new_panels(plot: Plot, count: int) -> Any:
    from matplotlib.figure import Figure

    figure = plot if isinstance(plot, Figure) else Figure()
    figure.clear()
    figure.set_size_inches(max(2.2 + 3.5 * count, 8.0), 3.8)
    figure.set_layout_engine("constrained")
    return figure.subplots(1, count, squeeze=False)[0]


def style(i: int) -> dict[str, Any]:
    return {"color": f"C{i % 10}", "linestyle": DASHES[(i + i // 20) % 4], "linewidth": 1.4}


def finish(plot: Plot, panels: Any, title: str = "", labels: Sequence[str] | None = None) -> None:
    """Add the title and the first panel's legend, and save the figure if `plot` is a path.

    `labels` go with that panel's lines. Like the title they may be a user's names, so they are set
    in such a way that a dollar sign begins no formula and a leading underscore hides nothing.
    """
    figure = panels[0].figure
    lines, labels = (panels[0].lines, labels) if labels else panels[0].get_legend_handles_labels()
    blanks, columns = [" "] * len(lines), -(-len(lines) // 15)
    legend = figure.legend(lines, blanks, loc="outside right center", ncols=columns)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
    if title:
        figure.suptitle(escaped(title, "utf-8"), parse_math=False)
    if figure is not plot:
        figure.savefig(plot)
