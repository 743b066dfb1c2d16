"""Where a conjecture is defined, as hypotheses: it is claimed nowhere else."""

from collections.abc import Iterator, Sequence
from functools import cache

from pacecheck.conjectures.prover.premises import Premise, numbered
from pacecheck.conjectures.vocabulary import NUMBERINGS
from pacecheck.logic.kernel.definedness import defined
from pacecheck.logic.kernel.kernel import conjuncts
from pacecheck.logic.kernel.language import all_of, between, bind, fresh, implies
from pacecheck.logic.kernel.terms import TRUE, Term, as_term, subterms

DEFINED = "it is defined"
_AT = {among.at: among for among in NUMBERINGS.values()}


def wherever_defined(formulas: Sequence[Term]) -> Iterator[Premise]:
    for formula in formulas:
        yield from (Premise(DEFINED, need) for need in needs(formula))
    for term in filter(_is_by_number, subterms(*formulas)):
        among = _AT[term.args[0]]
        # An index that runs with a loop, as i + 1 does, leaves the range at one of its ends.
        places = (as_term(0), among.count - 1) if term.loose else (term.args[1],)
        yield from (numbered(among, place) for place in places)


def needs(term: Term) -> list[Term]:
    both = [*conjuncts(defined(term)), *conjuncts(_in_range(term))]
    return [need for need in both if need is not TRUE]


def may_be_undefined(term: Term) -> bool:
    """Every market has a first and a last buyer, and a first and a last good."""
    for each in filter(_is_by_number, subterms(term)):
        count = _AT[each.args[0]].count
        if not any(each.args[1] is end for end in (as_term(0), count - 1, count + -1)):
            return True
    return any(need is not TRUE for need in conjuncts(defined(term)))


def _is_by_number(term: Term) -> bool:
    return term.op == "apply" and term.args[0] in _AT


@cache
def _in_range(term: Term) -> Term:
    """The buyers and goods that it names by number exist, wherever they are read."""
    if term.op == "lambda":
        point = fresh(term.name, term.sort.domain)
        inside = _in_range(term(point))
        return TRUE if inside is TRUE else bind("forall", point, inside)
    found = [between(0, term.args[1], _AT[term.args[0]].count - 1)] if _is_by_number(term) else []
    for place, arg in enumerate(term.args):
        if (need := _in_range(arg)) is not TRUE:
            guards = _guards(term, place)
            found.append(implies(all_of(*guards), need) if guards else need)
    return all_of(*dict.fromkeys(found))


def _guards(term: Term, place: int) -> Sequence[Term]:
    """What must be true for this argument to be read."""
    if term.op == "if" and place:
        return [term.args[0] if place == 1 else ~term.args[0]]
    if term.op == "or":
        return [~earlier for earlier in term.args[:place]]
    return term.args[:place] if term.op in ("and", "implies") else ()
