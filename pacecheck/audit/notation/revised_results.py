"""The claims that a result makes after all of a revision: to its formulas, its words, its model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pacecheck.audit.known_wordings import first_shape, shapes_of
from pacecheck.audit.notation import word_meanings
from pacecheck.audit.notation.binding import Binding
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.audit.notation.borrowed_wording import borrowed, could_borrow
from pacecheck.audit.notation.links import READ_BY, labels_of
from pacecheck.audit.notation.revised_claims import Part, Revision, revise
from pacecheck.audit.notation.revised_model import (
    CP2,
    EQUILIBRIUM,
    FEASIBLE,
    is_program,
    revised_model,
)
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.notation.symbols import ABSTRACT
from pacecheck.audit.notation.templates import TEMPLATES
from pacecheck.audit.notation.word_meanings import WORDS, Word
from pacecheck.audit.recheck_jobs import CITATION, FORMULA, Edit
from pacecheck.checking import catalog
from pacecheck.claims.index import number_of
from pacecheck.claims.model.bid_maximizing import convex_values
from pacecheck.claims.model.programs import cp2_optimal
from pacecheck.counterexamples.necessity.wider_settings import wider
from pacecheck.framework import Claim, conditions

CP1 = "thm:convex-program"
# What a corrected statement claims beside its old parts, and the parts that it replaces.
_GAINS = {
    "prop:cont-alloc-pymt": ("prop:cont-alloc-pymt/repair",),
    "note:mw-idle-budgets": (
        "note:mw-any-step/budget",
        "note:mw-any-step/budget-horizon",
        "note:mw-small-steps/share",
    ),
}
_LOSES = {"prop:cont-alloc-pymt": "prop:cont-alloc-pymt/allocation"}
# These parts claim more than the printed words, so their failure refutes nothing.
_BEYOND_THE_WORDS = (
    "prop:eg-dual/solvable",
    "prop:shill-proof/uniform",
    "prop:shill-proof/smoothed",
)
# Two results lend their assumptions and programs to others. These are their conclusions.
_KEEPS = {CP1: range(9, 200), CP2: range(8, 200)}


def binding_of(id: str) -> Binding:
    return BINDINGS.get(id) or Binding(id=id, notation=ABSTRACT, examples=_BEYOND_THE_WORDS)


def revised_result(id: str, edit: Edit, elsewhere: Mapping[str, Edit]) -> Revision:
    """Raises `Unreadable`."""
    binding, result = binding_of(id), catalog.find(id)
    if edit.unread or not result.parts:
        raise Unreadable(edit.unread or "no claim stands for it")
    edit = _from_the_first_wording(binding, edit)
    claims = [part for part in result.parts if part.id != _LOSES.get(edit.erratum)]
    claims += [catalog.claims_by_id()[each] for each in _GAINS.get(edit.erratum, ())]
    lost = [n for n, labels in edit.citations.items() if not labels and _cited(id, n) == (CP1,)]
    bound = replace(
        edit,
        formulas={n: tokens for n, tokens in edit.formulas.items() if not is_program(id, n)},
        citations={n: labels for n, labels in edit.citations.items() if n not in lost},
    )
    revision = revise(binding, bound, claims)
    parts, changes, doubts = revision.parts, revision.changes, [revision.doubt]
    if lost:
        parts = [_restated(part, word_meanings.NO_CONVEX_PROGRAM(part.new)) for part in parts]
        changes.append("it no longer assumes convexity")
    # The hypotheses come first, since a conclusion in other words may become several parts.
    taken = _taken_words(id, claims, elsewhere)
    own = [(id, name, now) for name, now in edit.words.items()]
    for owner, name, now in sorted(taken + own, key=lambda each: bool(_word(*each[:2]).part)):
        word, old = _word(owner, name), name.partition("#")[0]
        if not _echoes(word, now, edit):
            parts = [new for part in parts for new in _with_word(part, word, old, now)]
        if not {" ".join(now), *now}.isdisjoint(word.only_implied):
            doubts.append("only a consequence of its new words can be checked")
        said = f'"{old}" became "{" ".join(now)}"' if now else f'"{old}" is dropped'
        changes.append(said + (f" in {owner}" if owner != id else ""))
    if edit.erratum in _GAINS and edit.is_substantial:
        doubts.append("what its correction added does not follow a further edit")
    _require_same_lenders(binding, edit, elsewhere)
    parts = [_standing(binding, part) if part.is_changed else part for part in parts]
    revision = Revision(parts, changes, "; ".join(filter(None, doubts)))
    return under_model(binding, revision, {**elsewhere, id: edit})


def _from_the_first_wording(binding: Binding, edit: Edit) -> Edit:
    """A correction that only changes bound formulas is an edit like any other."""
    first, *others = shapes_of(binding.id)
    for shape in others:
        if shape.erratum == edit.erratum and shape.words == first.words:
            pairs = zip(
                first.numbered(FORMULA).items(), shape.numbered(FORMULA).items(), strict=True
            )
            moved = {n: edit.formulas.get(k, new) for (n, old), (k, new) in pairs if old != new}
            if moved.keys() <= binding.formulas.keys():
                rest = {
                    n: each for n, each in edit.formulas.items() if n in first.numbered(FORMULA)
                }
                return replace(edit, formulas=rest | moved)
    return edit


def _cited(id: str, number: int) -> tuple[str, ...] | None:
    return first_shape(id).numbered(CITATION).get(number)


def _word(id: str, name: str) -> Word:
    if name not in WORDS.get(id, {}):
        raise Unreadable(f'no formula stands for the word "{name.partition("#")[0]}" in {id}')
    return WORDS[id][name]


def _echoes(word: Word, now: Sequence[str], edit: Edit) -> bool:
    if word.echoes is None:
        return False
    number, operators = word.echoes
    if operators.get(" ".join(now), "") not in edit.formulas.get(number, ()):
        raise Unreadable(f"its words no longer agree with formula {number}")
    return True


def _with_word(part: Part, word: Word, old: str, now: Sequence[str]) -> Iterator[Part]:
    phrases = [" ".join(now)] if " ".join(now) in word.means or not now else list(now)
    if unknown := [each for each in phrases if each not in word.means and each != old]:
        what = f'with "{unknown[0]}" for' if unknown[0] else "without"
        raise Unreadable(f'it is not known what it says {what} "{old}"')
    if not word.part:
        for phrase in phrases:
            part = part if phrase == old else _restated(part, word.means[phrase](part.new))
        yield part
    elif part.old.id != word.part:
        yield part
    else:
        for phrase in phrases:
            if phrase == old:
                yield part
            else:
                new = replace(word.means[phrase](part.new), id=f"{word.part}/{phrase}")
                yield _restated(replace(part, needs=None), new)


def _restated(part: Part, new: Claim, needs: Claim | None = None) -> Part:
    """Witnesses from the settings that show a hypothesis to be needed may serve for it."""
    if new is part.new:
        return part
    if part.needs and needs is None:
        needs = replace(part.needs, given=new.given)
    sampled = new.sampled_setting if new.conclusion is part.old.conclusion else new.setting
    others = (*new.setting.others, sampled, *wider(new, sampled))
    setting = new.setting.but(others=tuple({s.name: s for s in others[::-1]}.values()))
    return Part(
        part.old, replace(new, expect=None, algebra={}, tested_as=None, setting=setting), needs
    )


def _standing(binding: Binding, part: Part) -> Part:
    """With the paper's hypotheses that its proof did without, which a witness has to meet too."""
    given = conditions([binding.standing, part.new.given])
    is_same = len(given) == len(part.new.given)
    return part if is_same else replace(part, new=replace(part.new, given=given))


def _takes_from(claims: Sequence[Claim]) -> list[str]:
    given = {each for claim in claims for each in claim.hypotheses}
    return [CP1] * (convex_values.formula in given) + [CP2] * (cp2_optimal.formula in given)


def _taken_words(
    id: str, claims: Sequence[Claim], elsewhere: Mapping[str, Edit]
) -> list[tuple[str, str, Sequence[str]]]:
    """The changed words of the hypotheses that it takes from another result."""
    found = []
    for lender in _takes_from(claims):
        if lender != id and (edit := elsewhere.get(lender)):
            unknown = [
                n for n in edit.formulas if n not in _KEEPS[lender] and not is_program(lender, n)
            ]
            if edit.needs_review or unknown or any(edit.citations.values()):
                raise Unreadable(f"{lender} changed too, in what this one may take from it")
            found += [
                (lender, n, now) for n, now in edit.words.items() if not _word(lender, n).part
            ]
    return found


def _require_same_lenders(binding: Binding, own: Edit, elsewhere: Mapping[str, Edit]) -> None:
    for lender in binding.lenders:
        if edit := elsewhere.get(lender):
            numbers = _from_the_first_wording(BINDINGS[lender], edit).formulas.keys()
            if own.is_substantial:
                is_taken = could_borrow(binding, BINDINGS[lender], numbers)
            else:
                is_taken = not numbers.isdisjoint(borrowed(binding)[lender])
            if is_taken or edit.needs_review or edit.words or edit.citations:
                raise Unreadable(f"{lender} changed too, in what this one may take from it")


def under_model(binding: Binding, revision: Revision, edits: Mapping[str, Edit]) -> Revision:
    """Under the definitions, assumptions, programs and algorithms as they now stand."""
    id, claims = binding.id, [part.new for part in revision.parts]
    labels = {label for claim in claims for label in labels_of(claim)} | {*READ_BY.get(id, ())}
    labels |= {FEASIBLE} if EQUILIBRIUM in labels else set()
    readable = {}
    for label in sorted(labels & edits.keys()):
        edit, template = edits[label], TEMPLATES.get(label)
        if edit.is_substantial or edit.needs_review:
            is_read = (
                template and id not in template.misses and edit.formulas.keys() <= {*template.reads}
            )
            if not is_read or edit.needs_review or edit.words or edit.citations or edit.appended:
                raise Unreadable(f"{label} changed too")
            readable[label] = edit
    for lender in {*_takes_from(claims), id} & {CP1, CP2} & edits.keys():
        if formulas := {n: f for n, f in edits[lender].formulas.items() if is_program(lender, n)}:
            readable[lender] = Edit(formulas)
    if not readable:
        return revision
    model = revised_model(readable)

    def moved(part: Part) -> Part:
        if model.under(part.new) is part.new:
            return part
        new = model.under(_standing(binding, part).new)
        restated = _restated(part, new, part.needs and model.under(part.needs))
        return replace(restated, is_drawn=model.is_drawn)

    parts = [moved(part) for part in revision.parts]
    doubts = [
        f"its words take for granted {fact}, which may no longer be so"
        for cites in binding.citations.values()
        for label, fact in cites.presupposed.items()
        if not {label, FEASIBLE, EQUILIBRIUM}.isdisjoint(model.changes)
    ]
    is_moved = any(new is not old for new, old in zip(parts, revision.parts, strict=True))
    same = [
        f"{number_of(label) or label} is written in another way"
        for label in readable
        if label not in model.changes
    ]
    changes = [*revision.changes, *(model.changes.values() if is_moved else ()), *same]
    return replace(revision, parts=parts, changes=changes, doubt=revision.doubt or "".join(doubts))
