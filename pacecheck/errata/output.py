"""What `pacecheck errata` is asked for, what it writes, and what it says."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from pacecheck.checking import catalog
from pacecheck.claims.corrections import corrections
from pacecheck.claims.index import TITLE, named, number_of
from pacecheck.errata.correction import Correction, correct
from pacecheck.errata.manuscript import Manuscript, as_bytes, in_one_file, patch_folder
from pacecheck.support.errors import BadInput
from pacecheck.support.files import require_replaceable, write_together
from pacecheck.support.tables import aligned


def _subject(id: str) -> str:
    return catalog.find(id).about or id


def chosen(names: Sequence[str]) -> list[str]:
    """A result stands for its own erratum and for those of the notes on it."""
    ids = []
    for name in names:
        asked = catalog.find(name).id
        found = [id for id in corrections() if asked in (id, _subject(id))]
        if not found:
            raise BadInput(f"{named(asked)} has no erratum")
        ids += found
    return list(dict.fromkeys(ids))


def require_our_paper(paper: Manuscript, path: Path) -> None:
    if len(correct(paper).left) == len(corrections()):
        raise BadInput(f"{path}: no erratum has its place in it; they are for '{TITLE}'")


def write_copy(
    paper: Manuscript, texts: Mapping[str, str], output: Path, *, source: Path, force: bool
) -> None:
    """A name with no suffix is a folder. No file that was read is replaced, even with `force`."""
    if output.is_dir() or not output.suffix:
        if outside := [name for name in texts if name.startswith(("../", "/"))]:
            raise BadInput(f"{outside[0]} would lie outside {output}; give --output a .tex file")
        files = {output / name: as_bytes(text) for name, text in texts.items()}
    else:
        files = {output: as_bytes(in_one_file(paper, texts))}
    inputs = [paper.folder / name for name in texts] if paper.folder else [source]
    for path, content in files.items():
        if os.path.exists(path) and any(map(path.samefile, inputs)):
            raise BadInput(f"{path}: this is the paper that is being read; choose another place")
        # A copy that differs may have been edited since.
        require_replaceable(path, force=force, is_ours=content.__eq__)
    write_together(dict(files))


def summary(paper: Manuscript, correction: Correction, output: Path | None) -> list[str]:
    applied, done, left = correction.applied, correction.done, correction.left
    rows = [(id, number_of(_subject(id)) or "", ", ".join(correction.lines[id])) for id in applied]
    lines = [f"  {row}" for row in aligned(rows)] if rows else []
    for id, place in left.items():
        lines.append(f"Left: {id}. Its place has changed: {place}. See `pacecheck show {id}`.")
    lines.append(f"Errata: {len(applied)} applied, {len(done)} done before, {len(left)} left.")
    if output:
        lines.append(f"Wrote {output}. To check it: pacecheck check --paper {output}")
    elif applied:
        where = patch_folder(paper) if paper.folder else "the unpacked paper's folder"
        lines.append(f"Give this patch to `git apply` in {where}, or write a copy with --output.")
    return lines
