"""The rooms of the package, and the one way in which imports may go."""

import ast
import configparser

import pytest
from support import ROOT

PACKAGE = ROOT / "fmcga"
SIX = {"fmcg1", "fmcg2", "lserch", "value", "anorm", "bnorm"}
FOLDERS = sorted(path.parent for path in PACKAGE.rglob("__init__.py"))
BELOW = {"six", "_common"}
PLAIN = {"methods.options", "methods.result"}  # the types that every part of methods shares
ALLOWED = {
    "_common": set(),
    "_port": BELOW,
    "six": BELOW | {"_port"},
    "methods.options": BELOW | {"methods.result"},
    "methods.result": BELOW,
    "methods.directions": BELOW | PLAIN,
    "methods.searches": BELOW | PLAIN,
    "methods.engine": BELOW | PLAIN | {"methods.directions", "methods.searches"},
    "methods": BELOW | PLAIN | {"methods.directions", "methods.engine"},
    "problems": BELOW,
    "study": BELOW | PLAIN | {"methods", "problems"},
    "_cli": BELOW | PLAIN | {"methods", "problems", "study", "top"},
    "top": BELOW | {"methods", "_cli"},
}


def room(parts):
    if parts and parts[0] in SIX:
        return "six"
    return next((name for k in (2, 1) if (name := ".".join(parts[:k])) in ALLOWED), "top")


def imports(path):
    """Yield each name that a module imports from the package, as a path from the package's top."""
    folder = list(path.relative_to(PACKAGE).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("fmcga") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level:
            base = folder[: len(folder) + 1 - node.level] + (node.module or "").split(".")
            yield from ([*filter(None, base), alias.name] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.module.startswith("fmcga")


def test_imports_go_one_way():
    crossings = set()
    for path in PACKAGE.rglob("*.py"):
        here = room(path.relative_to(PACKAGE).with_suffix("").parts)
        crossings |= {(here, room(name), path.name) for name in imports(path) if room(name) != here}
    assert ("six", "_port", "fmcg2.py") in crossings
    assert [c for c in crossings if c[1] not in ALLOWED[c[0]]] == []


def test_the_top_of_the_package_shows_the_six_subroutines():
    assert {path.stem for path in PACKAGE.glob("*.py")} == SIX | {"__init__", "__main__"}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_each_folder_says_what_it_holds_and_is_installed(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8")))
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    assert ".".join(folder.relative_to(ROOT).parts) in setup["options"]["packages"].split()


def test_a_room_is_entered_by_its_door():
    for path in PACKAGE.rglob("*.py"):
        here = room(path.relative_to(PACKAGE).with_suffix("").parts)
        for name in imports(path):
            assert room(name) == here or not any(p.startswith("_") for p in name[1:-1]), path
