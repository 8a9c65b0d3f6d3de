"""What the trials of a Wolfe search have shown, and which step to try next."""

import math

from .interpolation import Point, from_slopes, from_values

# Until a trial is too far.
LEAST_GROWTH = 1.1  # of the step, so that a timid model cannot hold the search back
FIRST_GROWTH = 4.0  # at most. This bound doubles with each trial, to reach any scale soon

# While low is still the start, and f has no value at high.
FIRST_SHRINK = 0.1  # of the step. This factor halves with each trial, for the same reason

# Inside a bracket. A trial keeps this share of it from the low end: the better the model, the less.
MARGIN_OF_PARABOLA = 0.1
MARGIN_OF_SLOPES = 0.01
MARGIN_OF_THREE_VALUES = 0.001
FARTHEST = 0.99  # and it goes no farther than this share, so that it differs from the high end
SHRUNK = 0.66  # a bracket wider than this share of its saved width is bisected

# When to give up.
CLOSED = 1e-15  # ends whose relative distance is this small have only a few numbers between them
NARROW = 2.0  # a bracket is narrow if the ratio of its ends is at most this
MAX_REPEATS = 5  # trials in a row that only repeat an end of a narrow one, as on a stair of f


class Bracket:
    """Two points of a search, low and high, between which a minimum lies."""

    def __init__(self, start: Point) -> None:
        self.low = start  # the last point that was low enough, and slopes down
        self.before = start  # the low before that
        self.high: Point | None = None  # until a trial is too far
        self.beyond: Point | None = None  # the high before that
        self.growth, self.shrink = FIRST_GROWTH, FIRST_SHRINK
        self.width = math.inf  # as it was after every second trial
        self.trials = self.repeats = 0

    def add(self, trial: Point, is_low: bool) -> None:
        """Make a trial one of the two ends."""
        self.trials += 1
        self.repeats = self.repeats + 1 if _is_repeat(trial, self.low, self.high) else 0
        if is_low and -math.inf < trial.slope < 0.0:
            self.before, self.low = self.low, trial
        elif is_low and not math.isfinite(trial.slope):  # no slope is as bad as no value
            self.beyond, self.high = self.high, Point(trial.step, math.inf, trial.slope)
        else:
            self.beyond, self.high = self.high, trial

    def next_step(self, noise: float) -> float | None:
        """Return the step to try, or None if no step could tell anything new."""
        low, high = self.low, self.high
        if high is None:
            return self._extrapolate(noise)
        if math.isclose(low.step, high.step, rel_tol=CLOSED) or self.repeats == MAX_REPEATS:
            return None
        if not math.isfinite(high.f):
            return self._back_out(high)
        return self._narrow(high, noise)

    def _extrapolate(self, noise: float) -> float:
        """Go beyond low, ever more boldly."""
        low = self.low
        guess, bound = from_slopes(self.before, low, noise), self.growth * low.step
        self.growth *= 2.0
        return max(guess, LEAST_GROWTH * low.step) if low.step < guess < bound else bound

    def _back_out(self, high: Point) -> float:
        """Leave a step where f has no value, knowing nothing of the scale."""
        if self.low.step > 0.0:
            return math.sqrt(self.low.step) * math.sqrt(high.step)
        step = self.shrink * high.step
        self.shrink *= 0.5
        return step

    def _narrow(self, high: Point, noise: float) -> float:
        """Interpolate, but bisect if the bracket has not shrunk enough since its width was saved.

        That is tested at every trial, though the width is saved only at every second one.
        """
        span = high.step - self.low.step
        has_shrunk = span <= SHRUNK * self.width
        if self.trials % 2 == 0:
            self.width = span
        if has_shrunk:
            return _inside(self.low, high, self.beyond, noise)
        return self.low.step + span / 2.0


def _inside(low: Point, high: Point, beyond: Point | None, noise: float) -> float:
    """Interpolate, keeping away from the ends."""
    if math.isfinite(high.slope):
        guess, margin = from_slopes(low, high, noise), MARGIN_OF_SLOPES
    elif beyond is not None and math.isfinite(beyond.f):
        guess, margin = from_values(low, high, beyond), MARGIN_OF_THREE_VALUES
    else:
        guess, margin = from_values(low, high, None), MARGIN_OF_PARABOLA
    span = high.step - low.step
    if not low.step <= guess <= high.step:
        return low.step + span / 2.0
    return min(max(guess, low.step + margin * span), low.step + FARTHEST * span)


def _is_repeat(trial: Point, low: Point, high: Point | None) -> bool:
    """Tell whether a trial inside a narrow bracket found just what one of its ends had."""
    # In a wide one that is a plateau, and a pole or the edge of the domain is worth bisecting for.
    if high is None or high.step > NARROW * low.step or not math.isfinite(trial.f):
        return False
    # A slope that was not evaluated is NaN, and counts as equal to any other.
    return any(trial.f == end.f and not abs(trial.slope - end.slope) > 0.0 for end in (low, high))
