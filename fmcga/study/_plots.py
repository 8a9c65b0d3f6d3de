"""Pictures. Matplotlib is imported only when one is asked for, and needs no display."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common.record import Iteration
from .._common.types import Vector
from ..anorm import anorm
from ..problems import Problem
from ._output import Path, check_writable
from ._profiles import ratios, within

KINDS = ".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps"
DASHES = "-", "--", "-.", ":"


@dataclass
class Curve:
    """What the pictures need of a run: far less than its records, when n is large."""

    label: str
    calls: list[int] = field(default_factory=list)
    f: list[float] = field(default_factory=list)
    gnorm: list[float] = field(default_factory=list)
    points: list[Vector] = field(default_factory=list)
    restarts: list[int] = field(default_factory=list)  # the points at which one came; 0 is x0

    def add(self, record: Iteration) -> None:
        if record.restart:
            self.restarts.append(len(self.f))
        self.calls.append(record.nf + record.ng)
        self.f.append(record.f)
        self.gnorm.append(record.gnorm)
        if len(record.x) == 2:
            self.points.append(record.x)


def check(path: Path | None) -> None:
    """Fail before the work if the picture could not be made."""
    if path is None:
        return
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise ImportError(
            "plots need matplotlib: pip install matplotlib, or 'fmcga[plot]'"
        ) from None
    if not os.fspath(path).lower().endswith(KINDS):
        raise ValueError(f"the plot's file name must end in one of {' '.join(KINDS)}, got '{path}'")
    check_writable(path)


def draw_runs(path: Path, problem: Problem, curves: Sequence[Curve]) -> None:
    """Draw f and the gradient norm against calls, and for two variables the paths."""
    x0 = np.array(problem.x0, float)
    figure, panels = _panels(3 if problem.n == 2 else 2)
    f0, gnorm0, least = float(problem.fun(x0.copy())), anorm(problem.jac(x0.copy())), problem.f_min
    for i, curve in enumerate(curves):
        style = _style(i) | {"marker": "o", "markevery": curve.restarts, "fillstyle": "none"}
        heights = np.array([f0, *curve.f]) - (least or 0.0)
        panels[0].plot([2, *curve.calls], heights, label=curve.label, **style)
        panels[1].plot([2, *curve.calls], [gnorm0, *curve.gnorm], **style)
        if problem.n == 2:
            panels[2].plot(*np.array([x0, *curve.points]).T, **style)
    panels[0].set(xlabel="calls of f and g", ylabel="f" if least is None else "f - minimum")
    panels[1].set(xlabel="calls of f and g", ylabel="norm of the gradient")
    _log_scale(panels[1])
    if least is not None:
        _log_scale(panels[0])
    if problem.n == 2:
        _contours(panels[2], problem, [[x0, *curve.points] for curve in curves])
    figure.suptitle(f"{problem.name}, n = {problem.n}; circles mark restarts")
    _save(figure, path, panels[0])


def draw_series(path: Path, title: str, series: Mapping[str, Sequence[float]]) -> None:
    """Draw values of f against the iteration; pairs of published and computed share a colour."""
    figure, (panel,) = _panels(1)
    for i, (label, values) in enumerate(series.items()):
        panel.semilogy(values, "-" if i % 2 else "o", color=f"C{i // 2}", label=label)
    panel.set(xlabel="iteration", ylabel="f", title=title)
    panel.legend()
    figure.savefig(path)


def draw_profiles(path: Path, costs: Mapping[str, Sequence[tuple[str, Sequence[float]]]]) -> None:
    """Draw a performance profile for each title, from each method's label and costs."""
    figure, panels = _panels(len(costs))
    for panel, (title, methods) in zip(panels, costs.items(), strict=True):
        table = ratios([row for _, row in methods])
        widest = 1.1 * table[np.isfinite(table)].max(initial=2.0)
        for i, ((label, _), row) in enumerate(zip(methods, table, strict=True)):
            factors = [1.0, *np.sort(row[np.isfinite(row)]), widest]
            shares = [within(row, factor) for factor in factors]
            panel.step(factors, shares, where="post", label=label, **_style(i))
        panel.set_xscale("log", base=2)
        panel.xaxis.set_major_formatter("{x:g}")
        panel.set(title=title, xlabel="within this factor of the best", xlim=(1, widest))
        panel.set_ylim(0, 1.02)
    panels[0].set_ylabel("share of problems solved")
    _save(figure, path, panels[0])


def _panels(count: int) -> tuple[Any, Any]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(max(2.2 + 3.5 * count, 8.0), 3.8), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False)[0]


def _style(i: int) -> dict[str, Any]:
    return {"color": f"C{i % 10}", "linestyle": DASHES[(i + i // 20) % 4], "linewidth": 1.4}


def _save(figure: Any, path: Path, labelled: Any) -> None:
    lines, labels = labelled.get_legend_handles_labels()
    figure.legend(lines, labels, loc="outside right center", ncols=-(-len(lines) // 15))
    figure.savefig(path)


def _log_scale(panel: Any) -> None:
    heights = np.concatenate([line.get_ydata() for line in panel.lines])
    if ((heights > 0.0) & (heights < np.inf)).any():
        panel.set_yscale("log")


def _contours(panel: Any, problem: Problem, paths: Sequence[Sequence[Vector]]) -> None:
    points = np.concatenate(paths)
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.15 * (high - low) + 0.05 * ((high - low).max() or 1.0)
    us, vs = np.linspace(low - margin, high + margin, 90).T
    heights = np.array([[_height(problem, u, v) for u in us] for v in vs])
    if np.isfinite(heights).any():
        # Levels by area, closer near the floor, so that valleys show at any scale.
        levels = np.unique(
            np.quantile(heights[np.isfinite(heights)], np.linspace(0.04, 0.98, 12) ** 2)
        )
        panel.contour(
            us, vs, heights, levels, colors="0.8", linewidths=0.7, linestyles="-", zorder=0
        )
    panel.plot(*paths[0][0], "ks", *np.array([path[-1] for path in paths]).T, "k*")
    panel.set(xlabel="x1 (square: start, star: end)", ylabel="x2")


def _height(problem: Problem, u: float, v: float) -> float:
    try:
        with np.errstate(all="ignore"):
            return float(problem.fun(np.array([u, v])))
    except (ArithmeticError, ValueError):  # the grid may leave the function's domain
        return np.nan
