"""When a run has stalled, and what is done about it.

A run *progresses* when f falls by more than its noise, or |g| halves. It *stalls* when a search
fails, or when it does not progress and its gradient cannot know better than f, being noise or made
of differences. It then starts afresh, and it ends if it stalls again without progress.
"""

import itertools
import math

from ..._common.diagnosis import diagnose
from ..._common.reasons import Reason, Stop
from ...anorm import anorm
from ..directions.step import Step
from .ray import Ray
from .run import SPREAD, Minimization

IDLE = 10  # iterations without progress for each test of the gradient, which costs one more
BENT = 0.25  # midway along a step, a jump in g is off the chord by 0.5 |y|, and noise by more
STALE = 1e3  # after f has fallen by this many times its noise, that noise may have shrunk too
SUSPECT = 4  # failed searches before g is checked, which costs about as much as two more
LONG_RUN = 400  # iterations, after which a method has twice its patience with a crawl


class Watch:
    """After each search, it gives the reason to start afresh if there is one, or ends the run."""

    def __init__(self, run: Minimization, patience: float) -> None:
        self.run, self.patience = run, patience
        self.f, self.gnorm = run.f, run.gnorm  # at their last progress
        self.idle = self.slow = 0  # iterations since any progress or test, and since |g| halved
        self.stalls = 1  # since the last progress; the start is as fresh as after one
        self.next_check = SUSPECT

    def after_step(self, step: Step) -> str | None:
        run = self.run
        if self.f - run.f > STALE * run.seen_noise:
            run.seen_noise = 0.0
        self.idle, self.slow = self.idle + 1, self.slow + 1
        if run.gnorm < self.gnorm / 2.0:
            self.gnorm, self.idle, self.slow, self.stalls = run.gnorm, 0, 0, 0
        if run.f < self.f - run.noise:
            self.f, self.idle, self.stalls = run.f, 0, 0
        if self.idle == IDLE:
            self.idle = 0
            if run.objective.differences is not None or gradient_is_noise(run, step):
                return self._stalled(Reason.ROUNDING, "no progress")
        if self.slow > self.patience * (1.0 + run.nit / LONG_RUN):
            self.slow = 0
            return "slow progress"
        return None

    def doubt_gradient(self, ray: Ray) -> None:
        """Count a failed search. With a wrong gradient, a run can creep from one to the next."""
        self.run.failures += 1
        self.run.failed_along = ray.d / anorm(ray.d)
        if self.run.failures == self.next_check:
            self.next_check *= 2
            if self.run.gradient_is_wrong():
                raise Stop(Reason.WRONG_GRADIENT)

    def after_failure(self, ray: Ray, noise: float) -> str | None:
        """Judge a search that found nothing lower, and showed this much noise."""
        run = self.run
        failure = diagnose(run.f, ray.trials)
        if failure is Reason.ROUNDING and noise > 2.0 * run.noise and not run.is_rough():
            run.seen_noise = noise
            return None  # the same search can now judge its steps by their slopes
        return self._stalled(Reason.NON_FINITE if ray.blocked else failure, "search failed")

    def _stalled(self, failure: Reason, cause: str) -> str:
        self.stalls += 1
        if self.stalls > 1 + self.run.is_rough():  # cheap differences get the benefit of the doubt
            raise Stop(failure)
        return "differences refined" if self.run.refine_differences() else cause


def gradient_is_noise(run: Minimization, step: Step) -> bool:
    """A smooth gradient changes along a step as a line does, however little f can show."""
    midway = run.objective.gradient(run.x - step.s / 2.0)
    return not anorm(midway - step.g + step.y / 2.0) < BENT * anorm(step.y)


def noise_in(ray: Ray) -> float:
    """Estimate the noise in f from that half of a search's trials which lie closest together."""
    pairs = itertools.pairwise(sorted([(0.0, ray.f_start), *ray.trials]))
    gaps = sorted((b - a, abs(fb - fa)) for (a, fa), (b, fb) in pairs)
    return SPREAD * max(
        (jump for _, jump in gaps[: len(gaps) // 2] if jump < math.inf), default=0.0
    )


def settle(ray: Ray, noise: float) -> bool:
    """After a failed search, go to its lowest trial if that lowers f by more than the noise."""
    f, step = min(((f, step) for step, f in ray.trials if math.isfinite(f)), default=(math.inf, 0))
    lower = f < ray.f_start - noise
    return lower and ray.value(step) < ray.f_start and math.isfinite(ray.slope())
