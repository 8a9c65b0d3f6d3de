"""Standard output and error, when a user's file replaces them or their reader has gone."""

import atexit
import contextlib
import errno
import io
import sys
from collections.abc import Iterator
from typing import Any

_TAKEN_OUT: list[object] = []  # held, since a new wrapper, once dropped, closes the buffer of ours


@contextlib.contextmanager
def restoring_streams() -> Iterator[None]:
    """Put `sys.stdout` and `sys.stderr` back afterwards, unless they were detached or closed."""
    before = {"stdout": sys.stdout, "stderr": sys.stderr}
    try:
        yield
    finally:
        for name, ours in before.items():
            theirs: Any = getattr(sys, name, None)
            if is_open(ours):
                setattr(sys, name, ours)
            if theirs is not ours:
                _TAKEN_OUT.append(theirs)
                _flush(theirs)
        # One stream had both names, as when rows go to "-": the file's new one must take both.
        if before["stdout"] is before["stderr"] and not is_open(before["stdout"]):
            sys.stdout = sys.stderr = sys.stdout if is_open(sys.stdout) else sys.stderr


@atexit.register
def _let_go() -> None:
    """Drop the files' streams before the last collection, which may close a log beneath its text.

    A plain stream is safe once flushed. It stays, so that a later exit function can print to ours.
    """
    for stream in *_TAKEN_OUT, sys.stdout, sys.stderr:
        _flush(stream)
    _TAKEN_OUT[:] = [stream for stream in _TAKEN_OUT if type(stream) is io.TextIOWrapper]


def _flush(stream: Any) -> None:
    with contextlib.suppress(Exception):  # it may be closed, or no stream at all
        stream.flush()


def is_open(stream: object) -> bool:
    try:
        return not getattr(stream, "closed", False)
    except ValueError:  # it has been detached from its buffer
        return False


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

    if isinstance(raw, io.FileIO):  # a pipe or a file; Windows' console has a class of its own
        vars(raw)["write"] = write
