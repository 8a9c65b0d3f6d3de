"""One module for each paper, beside the figures that it published."""

import json
from importlib import resources
from typing import Any


def published(paper: str) -> Any:
    """Return the figures that a paper printed, with their source."""
    return json.loads((resources.files(__name__) / f"{paper}.json").read_text("utf-8"))
