"""One line search seen from inside: its trials in words, and its picture."""

import math
from typing import NamedTuple

import numpy as np

from .._common.builds import Build
from .._common.record import Iteration
from .._common.types import Vector
from ..problems import Problem
from ._figures import Plot, finish, new_panels
from ._gradients import height


class SearchView(NamedTuple):
    record: Iteration
    x: Vector  # where the search began
    f: float
    build: Build | None  # None unless the search is LSERCH

    def offset(self) -> int:
        """Return the index of the trial that the parabola went through. Its step b comes next."""
        values = [value for _, value in self.record.trials[:-1]]
        return next((i for i, value in enumerate(values) if math.isfinite(value)), len(values) - 1)

    def curvature(self) -> float:
        a, fa = self.record.trials[self.offset()]
        return (fa - self.f - self.record.slope * a) / a / a

    def trial_lines(self) -> list[str]:
        notes = [""] * len(self.record.trials)
        if self.build is not None:
            notes = ["Armijo's rule"] * len(notes)
            notes[: self.offset() + 2] = [*["offset a"] * (self.offset() + 1), "parabola's step b"]
        return [
            f"step {a:<12.6g} F = {value:13.6e}  {note}{' *taken' * (a == self.record.step)}"
            for (a, value), note in zip(self.record.trials, notes, strict=True)
        ]

    def verdict(self) -> str:
        """Say what LSERCH made of its parabola."""
        assert self.build is not None
        (b, fb), (_, lo, hi) = self.record.trials[self.offset() + 1], self.build
        with np.errstate(all="ignore"):
            ratio = np.float64(fb - self.f) / (b * self.record.slope)
        shape = "" if self.curvature() > 0.0 else "The parabola has no minimum, so b = 2a. "
        if lo < ratio < hi:
            return f"{shape}D = {ratio:.4g} is inside ({lo:g}, {hi:g}), so b is accepted."
        return f"{shape}D = {ratio:.4g} is outside ({lo:g}, {hi:g}), so Armijo's rule goes on."


def draw_search(plot: Plot, problem: Problem, view: SearchView) -> None:
    record, f, slope = view.record, view.f, view.record.slope
    direction = (record.x - view.x) / record.step
    # A trial far beyond the step taken would squeeze all else into a corner.
    near = [a for a, value in record.trials if a <= 4.0 * record.step and math.isfinite(value)]
    steps = np.linspace(0.0, 1.1 * max(2.0 * record.step, *near), 200)
    panels = new_panels(plot, 1)
    panel = panels[0]
    panel.plot(steps, [height(problem, view.x + a * direction) for a in steps], label="F")
    panel.plot(steps, f + slope * steps, ":", color="0.4", label="tangent")
    if view.build is not None:
        _, lo, hi = view.build
        panel.plot(steps, f + (slope + view.curvature() * steps) * steps, "--", label="parabola")
        edges = f + lo * slope * steps, f + hi * slope * steps
        panel.fill_between(
            steps, *edges, color="C2", alpha=0.3, label=f"window: {lo:g} < D < {hi:g}"
        )

    # A step that was judged by its slope may leave F as it was, or raise it by its rounding.
    margin = 0.6 * max(abs(f - record.f), -slope * record.step / 2.0)
    low, high = min(f, record.f) - margin, max(f, record.f) + margin
    if -slope * record.step < 10 * math.ulp(f):
        panel.set_title("The change in F is lost in rounding.", fontsize="medium")
    shown = [(i, a, v) for i, (a, v) in enumerate(record.trials, 1) if a in near and v <= high]
    panel.plot(
        *np.reshape(shown, (-1, 3))[:, 1:].T, "ko", fillstyle="none", label="trials, numbered"
    )
    panel.plot(record.step, record.f, "k*", markersize=11, label="step taken")
    for i, a, value in shown:
        panel.annotate(str(i), (a, value), (4, 6), textcoords="offset points")
    hidden = sorted(set(range(1, len(record.trials) + 1)) - {i for i, _, _ in shown})
    beyond = f"; off the chart: trial {', '.join(map(str, hidden[:8]))}" if hidden else ""
    panel.set(xlabel=f"step along the direction{beyond}", ylabel="F", xlim=(0.0, steps[-1]))
    if low < high:
        panel.set_ylim(low, high)
    if view.build is not None:
        panel.set_title(view.verdict(), fontsize="medium")
    finish(
        plot, panels, f"{problem.name}, n = {problem.n}: the search of iteration {record.iteration}"
    )
