"""Help with a mistyped name."""

import difflib
from collections.abc import Iterable


def suggest(name: str, names: Iterable[str]) -> str:
    """Return a sentence that offers the nearest names, or nothing."""
    nearest = difflib.get_close_matches(name, list(names), cutoff=0.55)
    return f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""
