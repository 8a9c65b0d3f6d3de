"""The modules that lie beside a user's file."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any


class Folder:
    """Makes a folder importable while code from it runs, and only then.

    Two students may each have a helper.py, so what was imported from it is kept here between calls.
    """

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.modules: dict[str, ModuleType] = {}

    def bind(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def bound(*arguments: Any) -> Any:
            hidden = {name: sys.modules[name] for name in self.modules if name in sys.modules}
            sys.modules.update(self.modules)
            sys.path.insert(0, str(self.path))
            count = len(sys.modules)
            try:
                return function(*arguments)
            finally:
                sys.path.remove(str(self.path))
                if len(sys.modules) > count:
                    self._adopt(list(sys.modules)[count:])
                for name in self.modules:
                    sys.modules.pop(name, None)
                sys.modules.update(hidden)

        return bound

    def _adopt(self, new: list[str]) -> None:
        for name in new:
            top = name.partition(".")[0]
            if top in new or top in self.modules:
                module = sys.modules[top]
                places = [getattr(module, "__file__", None), *getattr(module, "__path__", ())]
                if any(place and Path(place).parent == self.path for place in places):
                    self.modules[name] = sys.modules[name]
