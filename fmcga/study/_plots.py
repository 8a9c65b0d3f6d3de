"""Pictures of whole runs, and performance profiles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common.record import Iteration
from .._common.types import Vector
from ..anorm import anorm
from ..problems import Problem
from ._figures import Plot, finish, new_panels, style
from ._gradients import gradient_at, height
from ._profiles import ratios, within

UNLIKE = 10  # sizes that differ by more than this factor cannot share a linear scale


@dataclass
class Curve:
    """What the pictures need of a run: far less than its records, when n is large."""

    label: str
    counts_g: bool = True  # not if the calls for differences are among those of f
    calls: list[int] = field(default_factory=list)
    f: list[float] = field(default_factory=list)
    gnorm: list[float] = field(default_factory=list)
    points: list[Vector] = field(default_factory=list)
    restarts: list[int] = field(default_factory=list)  # the points at which one came; 0 is x0

    def add(self, record: Iteration) -> None:
        if record.restart:
            self.restarts.append(len(self.f))
        self.calls.append(record.nf + record.ng * self.counts_g)
        self.f.append(record.f)
        self.gnorm.append(record.gnorm)
        if len(record.x) == 2:
            self.points.append(record.x)


def draw_runs(plot: Plot, problem: Problem, curves: Sequence[Curve]) -> None:
    """Draw f and the gradient norm against calls, and for two variables the paths."""
    x0 = np.array(problem.x0, float)
    panels = new_panels(plot, 3 if problem.n == 2 else 2)
    f0, gnorm0 = height(problem, x0.copy()), anorm(np.ravel(gradient_at(problem, x0)))
    least, name = problem.f_min, "the minimum"
    if least is None:
        least, name = min([f0, *(f for curve in curves for f in curve.f)]), "the lowest f found"
    lengths = []
    for i, curve in enumerate(curves):
        calls = [1 + curve.counts_g, *curve.calls]
        lengths.append(calls[-1])
        marks = style(i) | {"marker": "o", "markevery": curve.restarts, "fillstyle": "none"}
        panels[0].plot(calls, np.array([f0, *curve.f]) - least, **marks)
        panels[1].plot(calls, [gnorm0, *curve.gnorm], **marks)
        if problem.n == 2:
            path = np.array([x0, *curve.points]).T
            panels[2].plot(*path, **marks)
            panels[2].plot(*path, ".", color=marks["color"], markersize=5)
    for panel, ylabel in zip(panels, (f"f - {name}", "norm of the gradient"), strict=False):
        panel.set(xlabel="calls of f and g", ylabel=ylabel)
        _log_scale(panel)
        if max(lengths) > UNLIKE * min(lengths):
            panel.set_xscale("log")
    title = f"{problem.name}, n = {problem.n}; circles mark restarts"
    if problem.n == 2:
        _contours(panels[2], problem, [[x0, *curve.points] for curve in curves])
        title += ", and dots the iterates"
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
    """Use a logarithmic axis, on which a run that reaches zero ends just below all others."""
    heights = np.concatenate([line.get_ydata() for line in panel.lines])
    floor = heights[heights > 0.0].min(initial=np.inf) / 10.0
    if floor < np.inf:
        for line in panel.lines:
            line.set_ydata(np.maximum(line.get_ydata(), floor))
        panel.relim()
        panel.set_yscale("log")


def _contours(panel: Any, problem: Problem, paths: Sequence[Sequence[Vector]]) -> None:
    points = np.concatenate(paths)
    low, high = points.min(axis=0), points.max(axis=0)
    span = high - low
    margin = 0.15 * span + 0.05 * (span.max() or 1.0)
    if span.max() <= UNLIKE * span.min():  # a square, in which angles are true
        margin = margin.max() + (span.max() - span) / 2.0
        panel.set_aspect("equal")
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
