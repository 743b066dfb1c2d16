"""A time limit for a call that cannot be pickled, such as one on a function made in a notebook."""

import multiprocessing
import sys
import warnings
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def run_forked(call: Callable[[], T], seconds: float) -> T | None:
    """None if it is not done in time. Only Linux forks safely; elsewhere it runs to its end."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return call()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work() -> None:
        try:
            sender.send((call(),))
        except BaseException:
            sender.send(())

    child = context.Process(target=work, daemon=True)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about threads
        child.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            return None
        answer: tuple[T, ...] = receiver.recv()
    except EOFError:  # the child was killed
        return None
    finally:
        child.kill()
        child.join()
        receiver.close()
    # If it raised, it does so again here, where the caller gets the traceback.
    return answer[0] if answer else call()
