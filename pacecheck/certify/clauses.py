"""What a solver step may take for granted, as clauses that each carry their proof in Coq.

The skeleton of a formula is its connectives and its real polynomials. Every other part is an
unknown, of which the clauses here say all that the kernel lets Z3 know.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal as Choice

from pacecheck.logic.kernel.sorts import BOOL, INT, REAL
from pacecheck.logic.kernel.terms import Term, as_sort, make

Literal = tuple[Term, bool]
_CONNECTIVES = {"and", "or", "not", "implies"}
_POLYNOMIAL = {"number", "add", "sub", "mul", "neg", "pow", "div"}
_LINKS = {"add": "plus_IZR _ _", "sub": "minus_IZR _ _", "mul": "mult_IZR _ _", "neg": "opp_IZR _"}


@dataclass(frozen=True, eq=False)
class Clause:
    """These literals cannot all hold. In `proof`, {0}, {1}, ... stand for their proofs.

    One of `logic` needs the skeleton alone; one of `meaning`, the unknowns too. For one of
    `arithmetic`, `proof` is a tactic. A `guarded` one matters only where its first literal holds.
    """

    literals: tuple[Literal, ...]
    proof: str
    kind: Choice["logic", "meaning", "arithmetic"]
    guarded: bool = False


def is_comparison(term: Term) -> bool:
    return term.op in ("le", "lt", "eq") and term.args[0].sort == REAL


def is_connective(term: Term) -> bool:
    return term.op in _CONNECTIVES or (term.op == "eq" and term.args[0].sort == BOOL)


def is_skeleton(term: Term) -> bool:
    is_polynomial = term.sort == REAL and term.op in _POLYNOMIAL
    return is_polynomial or is_comparison(term) or is_connective(term)


def skeleton_parts(term: Term) -> tuple[Term, ...]:
    """To divide by anything but a number is to multiply by an unknown inverse."""
    if term.op == "div" and not (term.args[1].op == "number" and term.args[1].data):
        return term.args[0], make("inverse", term.args[1:], REAL)
    return term.args


def projection(proof: str, place: int, count: int) -> str:
    """One of the parts of a conjunction."""
    for _ in range(place):
        proof = f"(proj2 {proof})"
    return f"(proj1 {proof})" if place < count - 1 else proof


def nested(head: str, parts: list[str], empty: str) -> str:
    """Coq's connectives have two parts, so ours are nested to the right."""
    if not parts:
        return empty
    return "".join(f"({head} {part} " for part in parts[:-1]) + parts[-1] + ")" * (len(parts) - 1)


def clauses_of(term: Term) -> Iterator[Clause]:
    op, args = term.op, term.args
    if is_connective(term):
        for holds, literals, proof in _connective(term):
            yield Clause(((term, holds), *literals), proof, "logic", guarded=True)
    elif op in ("le", "lt", "eq") and args[0].sort == INT:
        a, b = (as_sort(arg, REAL) for arg in args)
        meanings = {
            "le": (a <= b, b + 1 <= a),
            "lt": (a + 1 <= b, b <= a),
            "eq": (a == b, (a + 1 <= b) | (b + 1 <= a)),
        }
        yield from _either(f"int_{op}", term, *meanings[op], guarded=True)
    elif op == "if":
        for holds, value in ((True, args[1]), (False, args[2])):
            proof = f"{{1}} (when_{str(holds).lower()} {{0}})"
            yield Clause(((args[0], holds), (term == value, False)), proof, "meaning")
    elif op in ("min", "max"):
        a, b = args if op == "min" else args[::-1]
        yield from _either(f"{term.sort.kind}_{op}", args[0] <= args[1], term == a, term == b)
    elif op == "abs":
        (a,) = args
        is_positive = as_sort(0, a.sort) <= a
        yield from _either(f"{term.sort.kind}_abs", is_positive, term == a, a + term == 0)
    elif op == "inverse":
        (a,), zero = args, as_sort(0, REAL)
        signs = {"positive": (zero < a, zero < term), "negative": (a < zero, term < zero)}
        for name, (sign, same) in signs.items():
            pair = ((sign, True), (same & (a * term == 1), False))
            yield Clause(pair, f"{{1}} (inverse_of_{name} {{0}})", "meaning")
    elif op == "real" and args[0].op in _LINKS:
        inner = args[0]
        value = make(inner.op, tuple(as_sort(arg, REAL) for arg in inner.args), REAL)
        yield Clause(((term == value, False),), f"{{0}} ({_LINKS[inner.op]})", "meaning")


def _either(
    name: str, test: Term, then: Term, otherwise: Term, guarded: bool = False
) -> Iterator[Clause]:
    yield Clause(((test, True), (then, False)), f"{{1}} ({name}_if {{0}})", "meaning", guarded)
    yield Clause(
        ((test, False), (otherwise, False)), f"{{1}} ({name}_else {{0}})", "meaning", guarded
    )


def _connective(term: Term) -> Iterator[tuple[bool, list[Literal], str]]:
    """If it holds, or if it does not: what cannot then be so of its parts."""
    args, count = term.args, len(term.args)
    given = [f"{{{k + 1}}}" for k in range(count)]
    if term.op == "not":
        yield True, [(args[0], True)], "{0} {1}"
        yield False, [(args[0], False)], "{0} {1}"
    elif term.op == "and":
        yield False, [(arg, True) for arg in args], "{0} " + nested("conj", given, "Logic.I")
        for k, arg in enumerate(args):
            yield True, [(arg, False)], "{1} " + projection("{0}", k, count)
    elif term.op == "or":
        refuted = nested("neither", given, "(fun _f : False => _f)")
        yield True, [(arg, False) for arg in args], refuted + " {0}"
        for k, arg in enumerate(args):
            case = "(or_introl {1})" if k < count - 1 else "{1}"
            yield False, [(arg, True)], "{0} " + "(or_intror " * k + case + ")" * k
    elif term.op == "implies":
        yield True, [(args[0], True), (args[1], False)], "{2} ({0} {1})"
        yield False, [(args[0], False)], "{0} (emptily {1})"
        yield False, [(args[1], True)], "{0} (fun _ => {1})"
    else:
        a, b = args
        yield True, [(a, True), (b, False)], "{2} (carry {0} {1})"
        yield True, [(b, True), (a, False)], "{2} (carry (eq_sym {0}) {1})"
        yield False, [(a, True), (b, True)], "{0} (both_true {1} {2})"
        yield False, [(a, False), (b, False)], "{0} (both_false {1} {2})"


def trichotomy(a: Term, b: Term) -> Clause:
    return Clause(((a == b, False), (a < b, False), (b < a, False)), "lra", "arithmetic")


def either_way(formula: Term) -> Clause:
    """It says nothing, but makes the search decide the formula."""
    return Clause(((formula, True), (formula, False)), "{1} {0}", "logic")
