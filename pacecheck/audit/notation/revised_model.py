"""Reads edited definitions, assumptions, programs and algorithms, and puts claims under them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from pacecheck.audit.known_wordings import first_shape
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation import templates
from pacecheck.audit.notation.descriptions import typeset
from pacecheck.audit.notation.redefinition import Redefinition
from pacecheck.audit.notation.relations import Reader
from pacecheck.audit.notation.revised_settings import adapted
from pacecheck.audit.notation.rows import Unreadable, read_row
from pacecheck.audit.notation.symbols import Notation
from pacecheck.audit.notation.templates import TEMPLATES, Said, Template
from pacecheck.audit.recheck_jobs import FORMULA, Edit
from pacecheck.audit.wording import read_wording
from pacecheck.claims.index import number_of
from pacecheck.framework import Claim
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import implies
from pacecheck.logic.kernel.sorts import BOOL, REAL
from pacecheck.logic.kernel.terms import TRUE, Term, as_sort, expand, free_variables
from pacecheck.logic.tactics.instantiation import prove

FEASIBLE, EQUILIBRIUM, CP2 = "def:budget-feasible", "def:abs-pe", "prop:eg-dual"
_NAMES = {"thm:convex-program": "(CP1) changed", CP2: "(CP2) changed"}
_FOR_EACH_BUYER = (("\\forall", "i", "\\in", "N"), ("\\forall", "i"), (",",))


@cache
def tokens_of(latex: str) -> tuple[str, ...]:
    return read_wording(tokenize(f"${latex}$", "")).formulas[0].tokens


def without_each_buyer(tokens: Sequence[str]) -> tuple[str, ...]:
    """A free index is read as every buyer anyway."""
    rest = tuple(tokens)
    for ending in _FOR_EACH_BUYER:
        rest = rest[: -len(ending)] if rest[-len(ending) :] == ending else rest
    return rest


def with_phrases(
    tokens: Sequence[str], phrases: Mapping[str, Term]
) -> tuple[list[str], dict[str, Term]]:
    """Each phrase becomes one token, and this is what those stand for."""
    names = {f"<{k}>": meaning for k, meaning in enumerate(phrases.values())}
    spelled = sorted(zip(map(tokens_of, phrases), names, strict=True), key=lambda p: -len(p[0]))
    result, rest = [], tuple(tokens)
    while rest:
        found, name = next(((s, n) for s, n in spelled if rest[: len(s)] == s), (rest[:1], rest[0]))
        result.append(name)
        rest = rest[len(found) :]
    return result, names


def read_formula(
    tokens: Sequence[str],
    notation: Notation,
    phrases: Mapping[str, Term],
    start: str = "",
    *,
    is_value: bool,
) -> Term:
    """What follows the LaTeX `start`. Raises `Unreadable`."""
    skipped = tokens_of(start + " x")[:-1]  # a comma that ends a formula is not part of it
    if tuple(tokens[: len(skipped)]) != skipped:
        raise Unreadable(f"a formula no longer starts with ${start}$")
    rest, names = with_phrases(without_each_buyer(tokens[len(skipped) :]), phrases)
    reader, row = Reader(notation.but(names)), read_row(rest)
    try:
        return as_sort(reader.term(row), REAL) if is_value else reader.formula(row)
    except TypeError:
        raise Unreadable("it uses a symbol in a way that does not fit its meaning") from None


def _read(template: Template, number: int, tokens: Sequence[str]) -> Term:
    start = template.values.get(number, "")
    if not tokens and not start:
        return TRUE
    return read_formula(tokens, template.notation, template.phrases, start, is_value=bool(start))


def _with_range_apart(formulas: dict[int, Sequence[str]]) -> dict[int, Sequence[str]]:
    """CP2 has the range of its leftovers under "max", and then its other variables."""
    tokens, variables = tuple(formulas[5]), (",", "u", ",", "x", "}")
    ends = [k for k in range(len(tokens)) if tokens[k : k + len(variables)] == variables]
    if tokens[1:3] != ("_", "{") or not ends:
        raise Unreadable("the program no longer has the same variables")
    return formulas | {0: tokens[3 : ends[0]], 5: (tokens[0], *tokens[ends[0] + len(variables) :])}


def _said(id: str, edit: Edit | None = None) -> Said:
    """A formula that is only written in another way keeps its old term."""
    formulas: dict[int, Sequence[str]] = dict(first_shape(id).numbered(FORMULA))
    formulas |= edit.formulas if edit else {}
    formulas = _with_range_apart(formulas) if id == CP2 else formulas
    said = {n: _read(TEMPLATES[id], n, formulas[n]) for n in TEMPLATES[id].reads}
    if edit is None:
        return said
    return {n: old if _is_same(old, said[n]) else said[n] for n, old in _said(id).items()}


@cache
def _is_same(old: Term, new: Term) -> bool:
    if expand(old) is expand(new):
        return True
    with suppress(ProofError):
        prove(
            implies(old, new) & implies(new, old) if old.sort == BOOL else old == new, [], effort=0
        )
        return True
    return False


def is_program(id: str, number: int) -> bool:
    return id in TEMPLATES and number in TEMPLATES[id].reads


@dataclass(frozen=True)
class Model:
    """The model as some edits leave it."""

    redefinition: Redefinition
    changes: Mapping[str, str]  # in words, by the id of what has another meaning

    @property
    def is_drawn(self) -> bool:
        return all(TEMPLATES[id].is_drawn for id in self.changes)

    def under(self, claim: Claim) -> Claim:
        given = tuple(
            each
            if (new := self.redefinition(each.formula)) is each.formula
            else replace(each, formula=new)
            for each in claim.given
        )
        new_claim = replace(claim, given=given, conclusion=self.redefinition(claim.conclusion))
        if new_claim.formula is claim.formula:
            return claim
        if strays := set(new_claim.symbols) - set(claim.symbols):
            raise Unreadable(f"this result says nothing of {min(map(typeset, strays))}")
        return replace(new_claim, setting=adapted(claim, self.redefinition))


def revised_model(edits: Mapping[str, Edit]) -> Model:
    """Raises `Unreadable`. Each edit is to formulas that its template reads, and to no more."""
    old = {id: _said(id) for id in (*edits, FEASIBLE, EQUILIBRIUM)}
    new = dict(old)
    for id, edit in edits.items():
        try:
            new[id] = _said(id, edit)
        except Unreadable as error:
            raise Unreadable(f"{id} changed, and cannot be read: {error}") from None
    before, after = _built(old), _built(new)
    changed = {term: meaning for term, meaning in after.items() if meaning is not before[term]}
    for term, meaning in changed.items():
        if any("#" in symbol.data for symbol in free_variables(meaning)):
            raise Unreadable(f"the new meaning of {typeset(term)} has a symbol that nothing binds")
    bodies = {term: body for term, body in changed.items() if term.sort != BOOL}
    formulas = {term: body for term, body in changed.items() if term.sort == BOOL}
    changes = {
        id: _NAMES.get(id, f"{number_of(id) or id} changed")
        for id in edits
        if any(new[id][n] is not old[id][n] for n in old[id])
    }
    return Model(Redefinition(bodies, formulas), changes)


def _built(said: Mapping[str, Said]) -> dict[Term, Term]:
    meanings = templates.equilibrium(said[FEASIBLE], said[EQUILIBRIUM])
    for id, formulas in said.items():
        meanings |= TEMPLATES[id].build(formulas)
    return meanings
