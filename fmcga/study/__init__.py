"""The studies behind the ``fmcga`` command. Each takes a problem's name or your own `Problem`.

Only the names in ``__all__`` are public. The others are for the command.
"""

from ._apart import Apart as Apart
from ._compare import STOPS as STOPS
from ._compare import compare
from ._listing import listing
from ._output import print_table as print_table
from ._output import say as say
from ._port_call import as_arguments as as_arguments
from ._port_call import is_the_port as is_the_port
from ._report import PAPERS as PAPERS
from ._report import report
from ._setup import is_file as is_file
from ._setup import opened as opened
from ._setup import with_start as with_start
from ._streams import may_be_closed_pipe as may_be_closed_pipe
from ._streams import outlive_reader as outlive_reader
from ._trace import trace
from .papers import published as published

__all__ = ["compare", "listing", "report", "trace"]
