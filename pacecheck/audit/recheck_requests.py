"""The claims that a request is about, and how a witness records the request."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from pacecheck.audit.known_wordings import first_shape, shapes_of
from pacecheck.audit.notation.binding import Binding
from pacecheck.audit.notation.links import fingerprint, labels_of
from pacecheck.audit.notation.new_results import new_result
from pacecheck.audit.notation.revised_claims import Revision
from pacecheck.audit.notation.revised_results import binding_of, revised_result, under_model
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.notation.running_text import revised_sentence
from pacecheck.audit.recheck_jobs import FORMULA, Edit, Mark, Request
from pacecheck.checking import catalog
from pacecheck.claims.model.bid_maximizing import CONVEX
from pacecheck.counterexamples.witness import Witness
from pacecheck.support.errors import BadInput


@cache
def revision_of(request: Request) -> tuple[Binding, Revision]:
    """Raises `Unreadable`."""
    id, edit = request.id, request.edit
    if edit is None:
        return _afresh(request, request.text)
    if (edit.needs_review or edit.appended) and id in catalog.RESULT_IDS:
        with suppress(Unreadable):
            return _afresh(request, request.text)
    if not edit.is_substantial and (edit.reworded or edit.needs_review):
        raise Unreadable(edit.unread or "only a reader can tell whether they mean the same")
    if id not in catalog.RESULT_IDS:
        binding = binding_of(id.partition("/")[0])
        return binding, under_model(binding, revised_sentence(id, edit), request.elsewhere)
    binding = binding_of(id)
    if request.confirmed not in (None, fingerprint(catalog.find(id))):
        # The claims may not be those of the old wording, so all that is bound is read again.
        printed = first_shape(id).numbered(FORMULA)
        edit = replace(edit, formulas={n: printed[n] for n in binding.formulas} | {**edit.formulas})
    revision = revised_result(id, edit, request.elsewhere)
    return _with_appended(request, binding, revision) if edit.appended else (binding, revision)


def _afresh(request: Request, text: Sequence[Mark]) -> tuple[Binding, Revision]:
    binding, revision = new_result(request.id, text, request.near)
    for id in (binding.under, *binding.family):
        edit = request.elsewhere.get(id)
        if edit and (edit.is_substantial or edit.needs_review) and _may_lean_on(revision, id):
            raise Unreadable(f"{id} changed too, in what this one may take from it")
    return binding, under_model(binding, revision, request.elsewhere)


def _may_lean_on(revision: Revision, id: str) -> bool:
    """Results on the dynamics share their theorem's setting, and constants that lemmas define."""
    is_dynamic = any(x.startswith("alg:") for part in revision.parts for x in labels_of(part.new))
    return is_dynamic and (
        id.startswith("thm:") or id in ("lem:borgs-pymt-bound", "lem:borgs-budget-time")
    )


def _with_appended(request: Request, binding: Binding, old: Revision) -> tuple[Binding, Revision]:
    """A further sentence is read only where it is plain what stands over it."""
    assert request.edit is not None
    section, added = _afresh(replace(request, id=f"{request.id}/added"), request.edit.appended)
    known = {each for part in added.parts for each in part.new.hypotheses}
    known |= {each.formula for each in CONVEX}  # every market that is drawn meets these
    if any(each not in known for part in old.parts for each in part.new.hypotheses):
        raise Unreadable("it is not clear which of its hypotheses the new sentence keeps")
    changes = [*old.changes, "it has a further conclusion"]
    merged = replace(binding, family=section.family, background=section.background)
    return merged, replace(old, parts=[*old.parts, *added.parts], changes=changes)


def _edit_as_json(edit: Edit) -> dict[str, Any]:
    tables: dict[str, Mapping[Any, Sequence[str]]] = {
        "formulas": edit.formulas,
        "citations": edit.citations,
        "words": edit.words,
    }
    found: dict[str, Any] = {
        name: {str(key): list(value) for key, value in table.items()}
        for name, table in tables.items()
    }
    found |= {"appended": [list(mark) for mark in edit.appended], "erratum": edit.erratum}
    return {
        name: value for name, value in found.items() if value or name in ("formulas", "citations")
    }


def as_json(request: Request) -> Witness:
    note: dict[str, Any] = {"result": request.id}
    if request.edit is None or revision_of(request)[1].hypotheses:
        note["text"] = [list(mark) for mark in request.text]
    else:
        note |= _edit_as_json(request.edit)
    if "text" in note or "appended" in note:
        note["near"] = list(request.near)
    others = {id: _edit_as_json(e) for id, e in request.elsewhere.items() if e.is_substantial}
    return {"kind": "revision", "revision": note | ({"elsewhere": others} if others else {})}


def _strings(words: Any) -> tuple[str, ...]:
    if not isinstance(words, list):
        raise TypeError
    return tuple(map(str.__str__, words))


def _marks(marks: Any) -> tuple[Mark, ...]:
    found = tuple(map(_strings, marks))
    if not all(all(mark) and len(mark) > (mark[:1] == (FORMULA,)) for mark in found):
        raise ValueError
    return found


def _edit_from_json(id: str, note: Mapping[str, Any]) -> Edit:
    if not shapes_of(id):
        raise KeyError(id)
    formulas, citations = (
        {int(number): _strings(words) for number, words in note[name].items()}
        for name in ("formulas", "citations")
    )
    words = {name: _strings(now) for name, now in note.get("words", {}).items()}
    erratum = str.__str__(note.get("erratum", ""))
    return Edit(formulas, citations, words, _marks(note.get("appended", ())), erratum)


def from_json(witness: Witness) -> Request:
    try:
        note = witness["revision"]
        id = str.__str__(note["result"])
        edit = None if "text" in note else _edit_from_json(id, note)
        if edit and not (edit.is_substantial or edit.erratum or "elsewhere" in note):
            raise ValueError
        return Request(
            id,
            edit,
            {id: _edit_from_json(id, each) for id, each in note.get("elsewhere", {}).items()},
            _marks(note.get("text", ())),
            _strings(note.get("near", [])),
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        raise BadInput('its "revision" is damaged, or names no edit to a known result') from None
