"""What a run tells its caller: records, progress, callbacks and the result."""

import dataclasses
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..._common.calling import with_callers_settings, with_error
from ..._common.reasons import Reason, Stop
from ..._common.record import Iteration
from ..._common.signatures import parameters
from ..._common.types import Vector
from ..options import Options
from ..result import EXITS, LIMITS, Result, new_result
from .run import Minimization

Listener = Callable[[Iteration], object]  # it gets the run's own x, and copies what it hands on
SUMMARY = """{message}
         Current function value: {fun:g}
         Iterations: {nit}
         Function evaluations: {nfev}
         Gradient evaluations: {njev}"""


class Reporter:
    """It listens to the records of a run, and keeps those that the result is to have."""

    def __init__(
        self, key: str, x0: Vector, callback: Any, options: Options, written: Mapping[str, str]
    ) -> None:
        self.written = written  # the caller's names for our options
        self.fields: dict[str, Any] = {"method": key}
        self.listeners: list[Listener] = []
        if options.return_all:
            self.fields["allvecs"] = points = [x0.copy()]
            self.listeners.append(lambda record: points.append(record.x.copy()))
        if callable(options.history):
            self.listeners.append(_with_own_x(with_callers_settings(options.history)))
        elif options.history:
            self.listeners.append(_with_own_x(self.fields.setdefault("history", []).append))
        if options.progress:
            self.listeners.append(_progress(options.progress))
        if callback is not None:
            self.listeners.append(_adapt(callback))

    def result(self, run: Minimization, reason: Reason) -> Result:
        objective = run.objective
        status, message = EXITS[reason]
        if reason in LIMITS and run.nit > 0:  # before a step, that would only repeat the run
            message = message.removesuffix(".") + ", or go on from this x."
        for ours, theirs in self.written.items():
            message = message.replace(ours, theirs)
        if status != 0:
            message = with_error(message, objective.error or run.error)
        result = new_result()
        result.update(message=message, success=status == 0, status=status, fun=np.float64(run.f))
        result.update(x=run.x, nit=run.nit, jac=run.g, nfev=objective.nfev, njev=objective.njev)
        result.update(run.fields(), uncounted=objective.uncounted, **self.fields)
        if run.options.disp:
            print(SUMMARY.format_map(result))
        return result


def _with_own_x(keep: Listener) -> Listener:
    return lambda record: keep(dataclasses.replace(record, x=record.x.copy()))


def _progress(interval: float) -> Listener:
    started = shown = time.perf_counter()

    def show(r: Iteration) -> None:
        nonlocal shown
        now = time.perf_counter()
        if r.iteration == 1 or now - shown >= interval:
            shown = now
            print(
                f"iteration {r.iteration:6}  f = {r.f:.8e}  |g| = {r.gnorm:.2e}  "
                f"nfev = {r.nf}  njev = {r.ng}  {now - started:.1f} s",
                file=sys.stderr,
            )

    return show


def _adapt(callback: Callable[..., Any]) -> Listener:
    """Choose between SciPy's two forms of callback."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, got {callback!r:.60}")
    wants_result = parameters(callback) == ["intermediate_result"]
    call = with_callers_settings(callback)

    def listen(record: Iteration) -> object:
        try:
            if not wants_result:
                return call(record.x.copy())
            result = new_result()
            result.update(x=record.x.copy(), fun=np.float64(record.f), nit=record.iteration)
            return call(intermediate_result=result)
        except StopIteration:
            raise Stop(Reason.CALLBACK) from None

    return listen
