"""Gathers what may bear on a goal, as formulas with no quantifier. It only asks the kernel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import product

from pacecheck.audit.latex.vocabulary import words
from pacecheck.claims.contexts.facts import Rule
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.terms import Like, Term, expand, spine, substitute, subterms
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.finiteness import match

_ARITHMETIC = words("add sub mul div neg abs min max pow real number if")
_ARITHMETIC |= words("and or not implies le lt eq")
_TRANSPARENT = _ARITHMETIC | {"log", "exp", "sqrt"}
Atoms = dict[Term, None]


@cache
def atoms(term: Term) -> Mapping[Term, None]:
    """The numbers that arithmetic cannot see into, with those inside a log or an exp."""
    inside = term.args if term.op in _TRANSPARENT else ()
    found = {atom: None for arg in inside for atom in atoms(arg)}
    is_atom = term.op not in _ARITHMETIC and term.sort.kind in ("real", "int", "index", "bool")
    return found | ({term: None} if is_atom else {})


def atoms_of(theorems: Iterable[Theorem]) -> Atoms:
    return {atom: None for theorem in theorems for atom in atoms(theorem.formula)}


@cache
def is_ground(formula: Term) -> bool:
    return not any(atom.op in ("forall", "exists") for atom in atoms(formula))


@cache
def points(term: Term) -> tuple[Term, ...]:
    """The buyers, outcomes and rounds that it names."""
    found: Atoms = {}
    for part in _closed_parts(term):
        if part.sort.kind in ("index", "abstract"):
            found[part] = None
        if part.op == "apply" and part.args[1].sort.kind == "int":
            found[part.args[1]] = None
    return tuple(found)


def _closed_parts(term: Term) -> Iterator[Term]:
    if not term.loose:
        yield term
    for arg in () if term.op == "choice" else term.args:
        yield from _closed_parts(arg)


@cache
def instances(theorem: Theorem, at: tuple[Term, ...]) -> tuple[Theorem, ...]:
    """Its parts, with each "for all" taken at these points."""
    formula = theorem.formula
    if formula.op == "and":
        return tuple(each for part in kernel.split(theorem) for each in instances(part, at))
    if formula.op == "forall":
        fitting = [point for point in at if point.sort == formula.args[0].sort.domain]
        return tuple(each for point in fitting for each in instances(theorem.at(point), at))
    if formula.op == "implies" and formula.args[1].op in ("forall", "and"):
        inner = instances(kernel.detach(theorem, kernel.assume(formula.args[0])), at)
        return tuple(kernel.discharge(each, formula.args[0]) for each in inner)
    return (theorem,)


def matches(rule: Rule, among: Sequence[Term]) -> Iterator[dict[Term, Term]]:
    """The values of the rule's symbols at which its triggers are distinct terms among these."""
    found = [
        [(term, values) for term in among if (values := _match(trigger, term)) is not None]
        for trigger in rule.triggers
    ]
    for choice in product(*found):
        merged = dict(rule.at)
        agree = all(merged.setdefault(k, v) is v for _, values in choice for k, v in values.items())
        if agree and len({term for term, _ in choice}) == len(choice):
            yield merged


@cache
def _match(trigger: Term, term: Term) -> dict[Term, Term] | None:
    return match(expand(trigger), term)


def specialised(lemma: Statement, values: Mapping[Term, Like]) -> Theorem:
    theorem = lemma.proved().theorem
    changed = {symbol: value for symbol, value in values.items() if symbol is not value}
    for symbol in reversed(changed):
        theorem = kernel.generalise(theorem, symbol)
    return theorem.at(*changed.values())


def conditions_of(lemma: Statement, values: Mapping[Term, Like]) -> list[Term]:
    """As it is stated, which is known before its proof is replayed."""
    return [expand(substitute(each, values)) for each in lemma.hypotheses]


def is_about_all_bids(formula: Term) -> bool:
    """Such a hypothesis, an assumption on payments say, is at hand or else out of reach."""
    quantified = (part for part in subterms(formula) if part.op in ("forall", "exists"))
    return any(part.args[0].sort.domain.kind != "index" for part in quantified)


def own_meaning(atom: Term) -> list[Theorem]:
    """That of a finite minimum or maximum, or of a defined number."""
    if atom.op in ("least", "greatest") and atom.args[0].sort.domain.kind == "index":
        name = "finite_minimum" if atom.op == "least" else "finite_maximum"
        bound, attained = kernel.split(kernel.fact(name, atom.args[0].sort.domain).at(atom.args[0]))
        return [bound, kernel.detach(kernel.witness(attained.formula)[1], attained)]
    head, arguments = spine(atom)
    if head.op == "definition" and len(arguments) == len(head.data.symbols) + head.data.arity:
        meaning = kernel.unfold(atom)
        is_plain = all(each.op != "greatest" for each in atoms(meaning.formula))
        return [meaning] if is_plain else []
    return []
