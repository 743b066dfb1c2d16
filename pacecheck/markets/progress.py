"""A word on standard error, for work that takes longer than two seconds."""

import sys
import time
from threading import Event, Thread
from typing import Self

QUIET_SECONDS = 2.0
_BETWEEN_LINES = 5.0  # in a log; a terminal's one line is rewritten every second


class Progress:
    """Set `caption` to what is being done. Nothing is shown before `watch` is called."""

    __slots__ = ("_done", "_thread", "_wanted", "caption")

    def __init__(self, wanted: bool) -> None:
        self._wanted, self.caption = wanted, ""
        self._thread: Thread | None = None

    def __enter__(self) -> Self:
        return self

    def watch(self, caption: str) -> None:
        self.caption = caption
        if self._wanted and self._thread is None and sys.stderr is not None:
            self._done = Event()
            self._thread = Thread(target=self._show, args=(time.monotonic(),), daemon=True)
            self._thread.start()

    def _show(self, start: float) -> None:
        stream, pause, width = sys.stderr, QUIET_SECONDS, 0
        while not self._done.wait(pause):
            line = f"pacecheck: {self.caption} ({time.monotonic() - start:.0f} s so far)"
            if stream.isatty():
                pause, width = 1.0, max(width, len(line))
                print("\r" + line.ljust(width), end="", file=stream, flush=True)
            else:
                pause = _BETWEEN_LINES
                print(line, file=stream, flush=True)
        if width:
            print("\r" + " " * width + "\r", end="", file=stream, flush=True)

    def __exit__(self, *_: object) -> None:
        if self._thread is not None:
            self._done.set()
            self._thread.join()
