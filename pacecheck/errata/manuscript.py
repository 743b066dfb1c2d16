"""A paper's files as they are on disk, so that all that is not corrected stays byte for byte."""

import difflib
import os
import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pacecheck.audit.latex.reader import expand
from pacecheck.audit.latex.sources import TEXT_LIMIT, Sources
from pacecheck.support.errors import BadInput
from pacecheck.support.files import read_bytes

_INPUT = re.compile(
    r"%[^\r\n]*|\\(?P<command>input|include)\b\s*(?:\{(?P<name>[^{}]+)\}|(?P<bare>[\w./-]+))|\\."
)


@dataclass(frozen=True)
class Manuscript:
    main: str
    texts: Mapping[str, str]  # by the path from the main file's folder
    typeset: frozenset[tuple[str, int]]  # the lines that LaTeX does not skip
    folder: Path | None  # None for an archive


class _NotedSources(Sources):
    def __init__(self, path: Path, *, root: Path | None, main: str | None) -> None:
        super().__init__(path, root=root, main=main)
        self.texts: dict[str, str] = {}

    def read(self, name: str) -> str:
        self.texts[name] = super().read(name)
        return self.texts[name]


def read_manuscript(path: Path, *, root: Path | None = None, main: str | None = None) -> Manuscript:
    sources = _NotedSources(path, root=root, main=main)
    typeset = frozenset((token.file, token.line) for token in expand(sources).tokens)
    file = path / (main or sources.main) if path.is_dir() else path
    if not file.is_file() or file.name != sources.main:
        return Manuscript(sources.main, sources.texts, typeset, None)
    texts = {name: _as_saved(file.parent / name, text) for name, text in sources.texts.items()}
    return Manuscript(sources.main, texts, typeset, file.parent)


def _as_saved(path: Path, decoded: str) -> str:
    """UTF-16, which neither LaTeX nor git reads, becomes UTF-8."""
    data = read_bytes(path, limit=TEXT_LIMIT)
    return decoded if b"\0" in data else data.decode(errors="surrogateescape")


def as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def patch_folder(paper: Manuscript) -> Path:
    """Where `git apply` is to be run: here, if the paper is somewhere below."""
    folder = (paper.folder or Path()).resolve()
    common = Path(os.path.commonpath([os.path.normpath(folder / n / "..") for n in paper.texts]))
    return Path.cwd().resolve() if common.is_relative_to(Path.cwd().resolve()) else common


def patch(paper: Manuscript, texts: Mapping[str, str]) -> str:
    """A unified diff from the paper to `texts`."""
    lines = []
    for name, old in paper.texts.items():
        file = os.path.relpath((paper.folder or Path()).resolve() / name, patch_folder(paper))
        path = Path(file).as_posix() + "\t" * (" " in file)
        for line in difflib.unified_diff(
            _lines(old), _lines(texts[name]), f"a/{path}", f"b/{path}"
        ):
            lines.append(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n")
    return "".join(lines)


def _lines(text: str) -> list[str]:
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def in_one_file(paper: Manuscript, texts: Mapping[str, str]) -> str:
    r"""The main file, with each \input and \include replaced by what it reads."""
    inlined: set[str] = set()

    def inline(name: str, around: tuple[str, ...]) -> str:
        def content(found: re.Match[str]) -> str:
            stem = posixpath.normpath((found["name"] or found["bare"] or ".").strip(' "'))
            inner = next((each for each in (f"{stem}.tex", stem) if each in texts), None)
            if inner is None or inner in (*around, name):
                return found[0]
            body = re.split(r"(?m)^[ \t]*\\endinput\b", inline(inner, (*around, name)))[0]
            page = "\\clearpage\n" * (found["command"] == "include")
            # LaTeX ends a file's last line, and makes no paragraph of the caller's line end.
            return f"{page}{body.removesuffix(chr(10))}\n{page}\\relax "

        inlined.add(name)
        return _INPUT.sub(content, texts[name])

    whole = inline(paper.main, ())
    if missed := [
        name for name in texts if name not in inlined and texts[name] != paper.texts[name]
    ]:
        raise BadInput(
            f"{missed[0]} is not read by a plain \\input or \\include, so the paper cannot be "
            "written as one file; give --output a folder"
        )
    return whole
