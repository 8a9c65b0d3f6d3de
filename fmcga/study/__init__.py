"""The studies behind the ``fmcga`` command. Each takes a problem's name or your own `Problem`."""

from ._compare import compare
from ._listing import listing
from ._report import report
from ._trace import trace

__all__ = ["compare", "listing", "report", "trace"]
