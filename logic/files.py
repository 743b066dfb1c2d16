"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import json
import os
import uuid
from pathlib import Path

from logic.errors import BadInput

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    draft = path.parent / f".{path.name}.{uuid.uuid4().hex}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BadInput(f"{path}: cannot be written ({error.strerror or error})") from None


def write_json(path: Path, data: object) -> None:
    write_atomically(path, json.dumps(data, indent=1, ensure_ascii=False) + "\n")
