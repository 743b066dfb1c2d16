"""Puts edited formulas in the places of the old ones, in one part of a result."""

from collections.abc import Mapping, Sequence

from pacecheck.audit.notation.binding import Binding, Reading, Role
from pacecheck.framework import Claim, conditions
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.language import all_of, between
from pacecheck.logic.kernel.terms import (
    Term,
    abstract,
    as_term,
    expand,
    free_variables,
    rebuild,
    subterms,
)
from pacecheck.logic.statement import Condition


def put(formula: Term, pieces: Mapping[Term, Term]) -> Term:
    """Replaces pieces all at once. One may speak of a quantified variable by its free name."""
    if formula in pieces:
        return pieces[formula]
    if formula.op in ("forall", "exists"):
        predicate = formula.args[0]
        for name in free_variables(all_of(*pieces)):
            if name.sort == predicate.sort.domain and name not in free_variables(predicate):
                changed = put(predicate(name), pieces)
                if changed is not predicate(name):
                    return rebuild(formula, (abstract(name, changed),))
    elif formula.op in ("and", "or", "implies"):
        return rebuild(formula, tuple(put(arg, pieces) for arg in formula.args))
    return formula


def new_formulas(binding: Binding, readings: Mapping[int, Reading]) -> dict[int, Term]:
    """By number. A case that the words introduce with "otherwise" excludes the one before it."""
    said = {number: each.formula for number, each in readings.items() if each.formula is not None}

    def assumed(number: int) -> Term:
        return said.get(number, all_of(*binding.formulas[number].hypotheses))

    return said | {
        number: assumed(number) & ~assumed(role.otherwise)
        for number, role in binding.formulas.items()
        if role.otherwise and (number in said or role.otherwise in said)
    }


def new_conclusion(old: Claim, roles: Sequence[tuple[Role, Term]]) -> tuple[Term, Term | None]:
    """Also what it needs, if it says that something exists."""
    pieces, needs = {}, None
    for role, formula in roles:
        piece = old.conclusion if role.concludes == old.id else role.piece
        if piece is not None and put(old.conclusion, {piece: formula}) is not old.conclusion:
            pieces[piece] = formula
            needs = _within_reach(formula, role) if role.confined else needs
    return put(old.conclusion, pieces), needs


def new_hypotheses(old: Claim, roles: Sequence[tuple[Role, Term]]) -> list[Condition]:
    """All are replaced at once, since an edit may swap two. Those that the new formulas still say
    stay as they were, so that proofs still find them."""
    roles = [(r, f) for r, f in roles if r.hypotheses and set(r.hypotheses) <= set(old.hypotheses)]
    replaced = {each for role, _ in roles for each in role.hypotheses}
    said = {part for _, formula in roles for part in conjuncts(expand(formula))}
    same = {each for each in replaced if set(conjuncts(expand(each))) <= said}
    covered = {part for each in same for part in conjuncts(expand(each))}
    places = {each.formula: place for place, each in enumerate(old.given)}
    given: list[Condition] = []
    for place, each in enumerate(old.given):
        given += [each] if each.formula in same or each.formula not in replaced else []
        for role, formula in roles:
            if place == max(places[hypothesis] for hypothesis in role.hypotheses):
                given += conditions([p for p in conjuncts(formula) if expand(p) not in covered])
    return given


def _within_reach(formula: Term, role: Role) -> Term | None:
    """What it takes for some value between the bounds to stand in this relation."""
    assert role.confined is not None
    low, high = as_term(role.confined.low), as_term(role.confined.high)
    formula, quantity = expand(formula), expand(role.confined.quantity)
    if formula.op not in ("le", "lt", "eq") or not any(side is quantity for side in formula.args):
        return None
    is_left = formula.args[0] is quantity
    other = formula.args[is_left]
    if not set(subterms(other)).isdisjoint(map(expand, role.confined.example)):
        return None
    if formula.op == "eq":
        return between(low, other, high)
    smaller, larger = (low, other) if is_left else (other, high)
    return smaller <= larger if formula.op == "le" else smaller < larger
