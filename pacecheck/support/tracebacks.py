"""Where in a user's file an error arose."""

import traceback
from pathlib import Path


def line_in(path: Path, error: BaseException) -> int | None:
    """The last line of that file which was running, if any was."""
    frames, file = traceback.extract_tb(error.__traceback__), path.resolve()
    lines = [frame.lineno for frame in frames if Path(frame.filename).resolve() == file]
    return lines[-1] if lines else None
