"""What a command's exit status means, and the status and the one message that an error gets."""

import errno
import os
import sys
import traceback
from collections.abc import Callable

from pacecheck.support.errors import BadInput, OutOfResources

FINDING, BAD_INPUT, UNDECIDED, FAULT = 1, 2, 3, 70
INTERRUPTED, CLOSED_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE
TRACEBACK_VARIABLE = "PACECHECK_TRACEBACK"
OUR_FAULT = (
    "This is a fault of pacecheck, and no finding. "
    f"For a bug report, run it again with {TRACEBACK_VARIABLE}=1."
)


def explain(error: BaseException) -> tuple[int, str]:
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED, "interrupted"
    if isinstance(error, BrokenPipeError):
        return CLOSED_PIPE, ""  # the reader, such as `head`, has had enough
    if isinstance(error, BadInput):
        return FAULT if isinstance(error, OutOfResources) else BAD_INPUT, str(error)
    if isinstance(error, MemoryError):
        return FAULT, "out of memory; try a smaller input, or fewer --jobs"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.ENOMEM):
        return FAULT, f"{error.filename or 'cannot go on'}: {error.strerror}"
    return FAULT, f"{type(error).__name__}: {error}\n{OUR_FAULT}"


def print_traceback_if_asked(error: BaseException) -> None:
    if os.environ.get(TRACEBACK_VARIABLE, "0") not in ("", "0"):
        traceback.print_exception(error)


def announce(error: BaseException) -> int:
    """Prints the error's message, and returns its status."""
    status, message = explain(error)
    try:
        print_traceback_if_asked(error)
        if message:
            print(f"pacecheck: {message}", file=sys.stderr)
    except OSError:
        pass  # nobody can be told, and the status must still be right
    _drop_unwritable_output()
    return status


def status_of(command: Callable[[], int]) -> int:
    """Runs a command. Left to Python, any exception would end it with 1, which means a finding."""
    try:
        try:
            return command()
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        return announce(error)


def _drop_unwritable_output() -> None:
    """Python would otherwise try again as it exits, complain, and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
