"""Pictures of whole runs, and performance profiles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common.calling import is_numerical, real_value
from .._common.record import Iteration
from .._common.types import Vector
from ..anorm import anorm
from ..problems import Problem
from ._figures import Plot, finish, new_panels, style
from ._port_call import gradient_of
from ._profiles import ratios, within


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


def draw_runs(plot: Plot, problem: Problem, curves: Sequence[Curve]) -> None:
    """Draw f and the gradient norm against calls, and for two variables the paths."""
    x0 = np.array(problem.x0, float)
    panels = new_panels(plot, 3 if problem.n == 2 else 2)
    f0, gnorm0, least = (
        height(problem, x0.copy()),
        anorm(np.ravel(gradient_of(problem)(x0.copy()))),
        problem.f_min,
    )
    for i, curve in enumerate(curves):
        marks = style(i) | {"marker": "o", "markevery": curve.restarts, "fillstyle": "none"}
        heights = np.array([f0, *curve.f]) - (least or 0.0)
        panels[0].plot([2, *curve.calls], heights, **marks)
        panels[1].plot([2, *curve.calls], [gnorm0, *curve.gnorm], **marks)
        if problem.n == 2:
            panels[2].plot(*np.array([x0, *curve.points]).T, **marks)
    panels[0].set(xlabel="calls of f and g", ylabel="f" if least is None else "f - minimum")
    panels[1].set(xlabel="calls of f and g", ylabel="norm of the gradient")
    _log_scale(panels[1])
    if least is not None:
        _log_scale(panels[0])
    if problem.n == 2:
        _contours(panels[2], problem, [[x0, *curve.points] for curve in curves])
    title = f"{problem.name}, n = {problem.n}; circles mark restarts"
    finish(plot, panels, title, [curve.label for curve in curves])


def draw_profiles(plot: Plot, costs: Mapping[str, Sequence[tuple[str, Sequence[float]]]]) -> None:
    """Draw a performance profile for each title, from each method's label and costs."""
    panels = new_panels(plot, len(costs))
    for panel, (title, methods) in zip(panels, costs.items(), strict=True):
        table = ratios([row for _, row in methods])
        widest = 1.1 * table[np.isfinite(table)].max(initial=2.0)
        for i, row in enumerate(table):
            factors = [1.0, *np.sort(row[np.isfinite(row)]), widest]
            shares = [within(row, factor) for factor in factors]
            panel.step(factors, shares, where="post", **style(i))
        panel.set_xscale("log", base=2)
        panel.xaxis.set_major_formatter("{x:g}")
        panel.set(title=title, xlabel="within this factor of the best", xlim=(1, widest))
        panel.set_ylim(0, 1.02)
    panels[0].set_ylabel("share of problems solved")
    finish(plot, panels, labels=[label for label, _ in next(iter(costs.values()))])


def _log_scale(panel: Any) -> None:
    heights = np.concatenate([line.get_ydata() for line in panel.lines])
    if ((heights > 0.0) & (heights < np.inf)).any():
        panel.set_yscale("log")


def _contours(panel: Any, problem: Problem, paths: Sequence[Sequence[Vector]]) -> None:
    points = np.concatenate(paths)
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.15 * (high - low) + 0.05 * ((high - low).max() or 1.0)
    us, vs = np.linspace(low - margin, high + margin, 90).T
    heights = np.array([[height(problem, np.array([u, v])) for u in us] for v in vs])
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


def height(problem: Problem, x: Vector) -> float:
    """Return F at a point of a picture, which may lie outside the function's domain."""
    try:
        with np.errstate(all="ignore"):
            return real_value(problem.fun(x), "fun(x)")
    except Exception as error:
        if isinstance(error, ValueError) or is_numerical(error):
            return np.nan
        raise
