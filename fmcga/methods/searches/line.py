"""All that a search knows of the objective."""

from typing import Protocol


class ScalarFunction(Protocol):
    f_start: float  # the value at step 0
    slope_start: float  # the derivative there, which is negative
    step: float  # the current step
    f: float  # the value there
    slope_is_free: bool  # whether a value brings its slope with it

    def value(self, step: float) -> float:
        """Go to a step and return the value there."""

    def slope(self) -> float:
        """Return the derivative at the current step."""

    def move(self, step: float, f: float) -> None:
        """Go back to a step whose value is known."""
