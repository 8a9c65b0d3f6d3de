"""The methods in a race, each with its label and its options."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._common.builds import BUILDS, Build
from .._common.checks import suggest
from ..methods.options import CHECKS, COMMON, INSTEAD, as_given, as_written, ignored, resolve
from ..methods.table import choose_method

Rule: TypeAlias = str | Callable[..., Any]
Entry: TypeAlias = Rule | tuple[Rule, Mapping[str, Any]]


class Entrant(NamedTuple):
    label: str
    rule: Rule
    options: dict[str, Any]


def enter(
    methods: Entry | Iterable[Entry], options: Mapping[str, Any] | None, n: int
) -> list[Entrant]:
    """Give each method its own options, and the shared ones that it has. All are checked here.

    n is 0 if there are only files, which have not been read yet.
    """
    single = isinstance(methods, str) or callable(methods) or _is_pair(methods)
    entries: list[Any] = [methods] if single else list(methods)  # type: ignore[arg-type]
    pairs = [(e[0], as_given(e[1])) if _is_pair(e) else (e, {}) for e in entries]
    shared, written = as_given(options), as_written(options)
    for _, own in filter(_is_pair, entries):
        written |= as_written(own)
    if not pairs:
        raise ValueError("methods must name at least one")
    if not any("memory" in choose_method(rule, n, own).defaults for rule, own in pairs):
        # With `memory`, "CG" is lbfgs. The option is then its own, so that the label shows it.
        memory = {name: shared[name] for name in shared if name == "memory"}
        pairs = [
            (r, memory | own if choose_method(r, n, memory).key == "lbfgs" else own)
            for r, own in pairs
        ]

    entrants, known, used = [], set(COMMON), set()
    for rule, own in pairs:
        method = choose_method(rule, n, own)
        names = {*COMMON, *method.defaults}
        _require(own, names, f"{label(rule)} does not have", written)
        its = {name: value for name, value in shared.items() if name in names} | own
        for name in set(ignored(method.key, method.defaults, its)) - set(own):
            del its[name]
        size = n or max(np.size(its.get(steps, 1)) for steps in ("eps", "finite_diff_rel_step"))
        resolve(method.key, method.defaults, size, its, written)
        entrants.append(Entrant(label(rule, own), rule, its))
        known |= names
        used |= set(its)
    _require(shared, known, "none of these methods has", written)
    for name in set(shared) - used:
        warnings.warn(f"Option {name!r} has no effect with these line searches.", stacklevel=3)
    return entrants


def label(rule: Rule, own: Mapping[str, Any] | None = None) -> str:
    """Name a method as it is typed in the command."""
    name = rule.lower() if isinstance(rule, str) else getattr(rule, "__name__", "rule")
    settings = ",".join(f"{option}={_as_typed(value)}" for option, value in (own or {}).items())
    return f"{name}:{settings}" if settings else name


def _as_typed(value: Any) -> str:
    if isinstance(value, Build):
        return next((name for name, build in BUILDS.items() if build == value), str(tuple(value)))
    return str(getattr(value, "__name__", value)).lower()


def _is_pair(entry: object) -> bool:
    return isinstance(entry, (tuple, list)) and len(entry) == 2 and isinstance(entry[1], Mapping)


def _require(
    options: Mapping[str, Any], known: set[str], subject: str, written: Mapping[str, str]
) -> None:
    for name in options:
        if name not in known:
            hint = "" if name in CHECKS or name in INSTEAD else suggest(name, CHECKS)
            raise ValueError(f"{subject} the option {written.get(name, name)!r}.{hint}")
