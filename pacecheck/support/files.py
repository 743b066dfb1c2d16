"""Reading text as people save it, and writing files whole, and only over our own."""

import codecs
import errno
import json
import os
import stat
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from pacecheck.support.errors import BadInput, OutOfResources

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LARGEST_OF_OURS = 2**27

# Tells from a file's content whether pacecheck wrote it.
Recognizer = Callable[[bytes], bool]


def read_bytes(path: Path, *, limit: int) -> bytes:
    """The file's content, refused if it is longer than `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror or error}") from None
    if len(data) > limit:
        raise BadInput(f"{path}: the file is larger than the limit of {limit / 2**20:g} MiB")
    return data


def decode(data: bytes, *, place: str) -> str:
    """Text with Unix line ends, from UTF-8, UTF-16, UTF-32, Windows-1252 or Latin-1."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise BadInput(f"{place}: byte {error.start} is not valid {encoding}") from None
    if "\0" in text:
        raise BadInput(f"{place}: this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked(data: bytes) -> str:
    # Mostly-ASCII text in UTF-16 has a zero in every other byte.
    if data[1::2].count(0) > len(data) // 4:
        return "utf-16-le"
    if data[0::2].count(0) > len(data) // 4:
        return "utf-16-be"
    for encoding in ("utf-8", "cp1252"):
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"


def read_text(path: Path, *, limit: int) -> str:
    return decode(read_bytes(path, limit=limit), place=str(path))


def write_atomically(path: Path, content: str | bytes) -> None:
    """A reader sees the old file or the new one, even if we are killed half-way."""
    write_together({path: content})


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """Nothing is replaced until all is on disk, so a full disk or Ctrl-C leaves the old set."""
    drafts = {path: path.parent / f".pacecheck-{uuid.uuid4().hex}.tmp" for path in files}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def as_json(data: object) -> str:
    return json.dumps(data, indent=1, ensure_ascii=False) + "\n"


def write_json(path: Path, data: object) -> None:
    write_atomically(path, as_json(data))


def json_with(*keys: str) -> Recognizer:
    """Recognizes a JSON object that has a format number and these keys."""

    def recognizes(content: bytes) -> bool:
        try:
            data = json.loads(content, parse_int=str)
        except (RecursionError, ValueError):
            return False
        return isinstance(data, dict) and data.keys() >= {"format", *keys}

    return recognizes


def is_witness(content: bytes) -> bool:
    """Of a claim or of an expression. A market, even one wrapped in "market", is neither."""
    return json_with("claim", "symbols")(content) or json_with("conjecture", "market")(content)


def require_replaceable(
    path: Path, *, force: bool = False, is_ours: Recognizer = is_witness
) -> None:
    """Call it before the work starts. It creates and changes nothing.

    The path must be free, or hold an empty file or one that `is_ours`. `force` allows anything
    but a folder or a device. A link is then itself replaced, and what it points to is kept.
    """
    try:
        if path.is_dir():
            raise BadInput(f"{path}: this is a folder; name a file")
        if path.is_char_device() or path.is_block_device() or path.parent == Path("/dev"):
            raise BadInput(f"{path}: this is a device; name a file")
        if os.path.lexists(path) and not force and (objection := _objection(path, is_ours)):
            raise BadInput(f"{path}: {objection}; choose another place, or replace it with --force")
    except OSError as error:
        raise _unwritable(path, error) from None
    require_writable(path.parent, place=path)


def _objection(path: Path, is_ours: Recognizer) -> str | None:
    status = path.lstat()
    if stat.S_ISLNK(status.st_mode):
        return "this is a link"
    if not stat.S_ISREG(status.st_mode):
        return "this is a pipe or a socket"
    # The system lets root write anything, so the mode is read too.
    if not (status.st_mode & 0o222 and os.access(path, os.W_OK)):
        return "this file is read-only"
    with suppress(BadInput):
        if not status.st_size or is_ours(read_bytes(path, limit=_LARGEST_OF_OURS)):
            return None
    return "this file exists, and is not one that pacecheck wrote for this purpose"


def require_writable(folder: Path, *, place: Path | None = None) -> None:
    """Better to learn it before a long run than after. The folder need not exist yet."""
    try:
        nearest = next(each for each in (folder, *folder.parents) if os.path.lexists(each))
        TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise _unwritable(place or folder, error) from None


def _unwritable(path: Path, error: OSError) -> BadInput:
    kind = OutOfResources if error.errno in (errno.ENOSPC, errno.EDQUOT) else BadInput
    return kind(f"{path}: cannot be written ({error.strerror or error})")
