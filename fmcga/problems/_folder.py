"""The modules that lie beside a user's file."""

import contextlib
import gc
import sys
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """Make a folder importable, and then forget its modules: the next may have a helper.py too."""
    known = set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        # As Python does before it ends. A log that no collection has yet seen alive would be closed
        # beneath its own buffer, and lose its text.
        gc.collect(0)
        new = {
            name: getattr(sys.modules[name], "__dict__", {}) for name in set(sys.modules) - known
        }
        for name in new:
            top = new.get(name.partition(".")[0], {})
            places = top.get("__file__"), *(top.get("__path__") or ())
            if any(place and Path(place).parent == folder for place in places):
                del sys.modules[name]
        with contextlib.suppress(ValueError):  # the file may have taken it out itself
            sys.path.remove(str(folder))
