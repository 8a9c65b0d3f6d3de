"""The port's LSERCH, as a search for any method."""

import math

from ..._common.reasons import Reason, Stop
from ...lserch import lserch
from ..options import Options
from .line import ScalarFunction


def of_1984(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    found = lserch(line.value, line.f_start, line.slope_start, build=options.build, unit=trial)
    if found.failure is Reason.UNBOUNDED:
        raise Stop(found.failure)
    if found.failure:
        return False
    if found.step != line.step:
        line.move(found.step, found.f)
    while not math.isfinite(line.slope()):  # the gradient has no value there
        if not line.value(line.step / 2.0) < line.f_start:
            raise Stop(Reason.NON_FINITE)
    return True
