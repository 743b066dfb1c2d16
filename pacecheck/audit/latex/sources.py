"""Where a paper's files come from: a folder, a git revision, or an archive read in memory."""

import gzip
import io
import lzma
import os
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO

from pacecheck.audit.latex.git_files import GitFiles
from pacecheck.support.errors import BadInput
from pacecheck.support.files import decode, read_bytes

TEXT_LIMIT = 8 * 2**20
ARCHIVE_LIMIT = 256 * 2**20
MEMBER_LIMIT = 20_000

_FOLDER = "the paper's folder; --root allows a wider one"
_PICTURES = (".pdf", ".png", ".jpg", ".jpeg", ".eps", ".gif", ".tif", ".tiff", ".svg")
_USUAL_MAIN_FILES = ("main.tex", "ms.tex", "paper.tex")
_CLASS = re.compile(
    r"\\document(?:class|style)\s*(?:\[[^\]]{0,999}\])?\s*\{(?!subfiles|standalone)"
)
_CONFLICT = re.compile(r"^<{7} ", re.MULTILINE)
_DAMAGED = (
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, UnicodeError),
)


class Sources:
    """A paper's files, named by their paths from the folder of the main file."""

    def __init__(
        self,
        path: Path,
        *,
        root: Path | None = None,
        main: str | None = None,
        revision: str | None = None,
    ) -> None:
        self.size = 0
        self._members: Mapping[str, bytes] | None = None
        self._inner = ""
        if os.path.isdir(path):
            path /= main or _main_file(
                path, ((p.name, read_bytes(p, limit=TEXT_LIMIT)) for p in path.glob("*.tex"))
            )
        self._folder = path.parent.resolve()
        self._root = root.resolve() if root else self._folder
        if not self._folder.is_relative_to(self._root):
            raise BadInput(f"--root {root}: {path} is not inside this folder")
        if revision:
            path, data = self._from_git(path, revision)
        else:
            data = read_bytes(path, limit=ARCHIVE_LIMIT)
        if data.startswith(b"%PDF-"):
            raise BadInput(f"{path}: this is a PDF; give the LaTeX source")
        self.main = path.name
        if data.startswith((b"PK\3\4", b"PK\5\6", b"\x1f\x8b")) or data[257:262] == b"ustar":
            self._members = _unpack(path, data)
            chosen = main or _main_file(path, self._members.items())
            if chosen not in self._members:
                raise BadInput(f"{path}: the archive has no file {chosen}")
            self._inner, self.main = posixpath.split(chosen)
        # Kept, since a pipe can be read only once.
        self._main_data = data

    def _from_git(self, path: Path, revision: str) -> tuple[Path, bytes]:
        """The main file as it was. If it had another name then, it is looked for in its folder."""
        files = self._members = GitFiles(self._root, revision, limit=ARCHIVE_LIMIT)
        self._inner = self._folder.relative_to(self._root).as_posix()
        if self._member(path.name) not in files:
            beside = [
                n for n in self._listing("") if n.endswith(".tex") and self._member(n) in files
            ]
            texts = [(name, files[self._member(name)]) for name in beside]
            if not any(_has_class(data) for _, data in texts):
                raise BadInput(f"--against {revision}: this revision has no {path.name}")
            path = path.with_name(_main_file(Path(revision), texts))
        return path, files[self._member(path.name)]

    def find(self, names: Iterable[str], *, place: str) -> str | None:
        """The first of these files that exists. One that is out of bounds is refused unread."""
        for name in map(posixpath.normpath, names):
            if self._members is not None:
                member = self._member(name)
                if member.startswith(("../", "/")):
                    bound = _FOLDER if isinstance(self._members, GitFiles) else "the archive"
                    raise BadInput(f"{place}: {name} lies outside {bound}")
                if member in self._members:
                    return name
            elif not Path(os.path.realpath(self._folder / name)).is_relative_to(self._root):
                raise BadInput(f"{place}: {name} lies outside {_FOLDER}")
            elif os.path.isfile(self._folder / name):
                return name
        return None

    def find_in_any_case(self, names: Iterable[str], *, place: str) -> str | None:
        """TeX Live and macOS open results.tex for Results.tex."""
        for name in map(posixpath.normpath, names):
            found = ""
            for part in name.split("/"):
                same = [each for each in self._listing(found) if each.lower() == part.lower()]
                found = posixpath.join(found, min(same) if same and part not in same else part)
            if self.find([found], place=place):
                return found
        return None

    def _listing(self, folder: str) -> list[str]:
        if self._members is not None:
            start = (self._member(folder) + "/").removeprefix("./")
            return [m[len(start) :].partition("/")[0] for m in self._members if m.startswith(start)]
        path = Path(os.path.realpath(self._folder / folder))
        try:
            return os.listdir(path) if path.is_relative_to(self._root) else []
        except OSError:
            return []

    def read(self, name: str) -> str:
        if self._members is not None:
            data = self._members[self._member(name)]
        elif name == self.main:
            data = self._main_data
        else:
            data = read_bytes(self._folder / name, limit=TEXT_LIMIT)
        # A file counts each time it is included, and never as less than 1 KiB.
        self.size += max(len(data), 1024)
        if self.size > TEXT_LIMIT:
            raise BadInput(f"{name}: the paper is larger than the limit of {TEXT_LIMIT >> 20} MiB")
        if data.startswith(b"%PDF-"):
            raise BadInput(f"{name}: this is a PDF; give the LaTeX source")
        text = decode(data, place=name)
        if (conflict := _CONFLICT.search(text)) and "\n>>>>>>> " in text:
            line = text.count("\n", 0, conflict.start()) + 1
            raise BadInput(f"{name}:{line}: a merge conflict is not resolved")
        return text

    def _member(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self._inner, name))


def _main_file(path: Path, files: Iterable[tuple[str, bytes]]) -> str:
    found = sorted(
        name
        for name, data in files
        if name.lower().endswith((".tex", ".ltx", ".latex")) and _has_class(data)
    )
    if not found:
        raise BadInput(f"{path}: no .tex file in it has a \\documentclass")
    usual = [name for name in found if posixpath.basename(name) in _USUAL_MAIN_FILES]
    for candidates in (found, usual):
        if len(candidates) == 1:
            return candidates[0]
    raise BadInput(f"{path}: holds several papers ({', '.join(found)}); choose one with --main")


def _has_class(data: bytes) -> bool:
    try:
        return bool(_CLASS.search(re.sub(r"%.*", "", decode(data, place=""))))
    except BadInput:
        return False


def _unpack(path: Path, data: bytes) -> dict[str, bytes]:
    members: dict[str, bytes] = {}
    total = count = 0

    def wanted(name: str, size: int) -> bool:
        nonlocal total, count
        total, count = total + size, count + 1
        if total > ARCHIVE_LIMIT or count > MEMBER_LIMIT:
            raise BadInput(
                f"{path}: unpacks to more than the limit of {ARCHIVE_LIMIT >> 20} MiB"
                f" or {MEMBER_LIMIT} files"
            )
        hidden = "__MACOSX/" in name or posixpath.basename(name).startswith("._")
        return not hidden and not name.lower().endswith(_PICTURES)

    def keep(name: str, file: IO[bytes] | gzip.GzipFile) -> None:
        members[posixpath.normpath(name.replace("\\", "/"))] = file.read(TEXT_LIMIT + 1)

    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as zipped:
                for info in zipped.infolist():
                    if wanted(info.filename, info.file_size) and not info.is_dir():
                        with zipped.open(info) as opened:
                            keep(info.filename, opened)
        elif tarfile.is_tarfile(io.BytesIO(data)):
            with tarfile.open(fileobj=io.BytesIO(data)) as tar:
                for member in tar:
                    is_text = wanted(member.name, member.size) and member.isfile()
                    if is_text and (file := tar.extractfile(member)):
                        keep(member.name, file)
        else:
            # arXiv serves a paper of one file as plain gzip.
            keep("main.tex", gzip.GzipFile(fileobj=io.BytesIO(data)))
    except _DAMAGED as error:
        raise BadInput(f"{path}: the archive cannot be read ({error})") from None
    return members
