"""Standard output and error, once their reader has gone."""

import errno
import io
from typing import Any


def may_be_closed_pipe(error: BaseException | None) -> bool:
    """Windows says EINVAL, as it does for much else."""
    return isinstance(error, OSError) and error.errno in (errno.EPIPE, errno.EINVAL)


def outlive_reader(stream: object) -> None:
    """Let a stream drop what nobody reads any more, where it would raise an error.

    The stream is not replaced: Windows' console needs its own, and a file may wrap its buffer anew.
    """
    buffer = getattr(stream, "buffer", None)
    raw: Any = getattr(buffer, "raw", buffer)  # python -u has nothing between them

    def write(data: bytes) -> int:
        try:
            return io.FileIO.write(raw, data)
        except OSError as error:
            if not may_be_closed_pipe(error):
                raise
            return len(data)

    if isinstance(raw, io.FileIO):  # which that console is not
        vars(raw)["write"] = write
