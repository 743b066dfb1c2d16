"""Equal arguments give equal values. A clause says so only where a model has it otherwise."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import floor

from pacecheck.certify.arithmetic import Values
from pacecheck.certify.clauses import Clause, Literal, either_way, is_skeleton
from pacecheck.certify.respelling import congruence
from pacecheck.certify.syntax import Printer
from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.sorts import BOOL, INT, REAL
from pacecheck.logic.kernel.terms import Term, as_sort, make

_INTERPRETED = {"le", "lt", "eq", "if", "min", "max", "abs", "real", "add", "sub", "mul", "neg"}


@cache
def as_call(term: Term) -> tuple[object, tuple[Term, ...]]:
    """An unknown as a function symbol and its arguments, as the kernel shows it to Z3."""
    if not term.args or term.op in ("forall", "exists", "choice"):
        return term, ()
    if term.op in _INTERPRETED or is_skeleton(term):
        return term, term.args
    parts: list[Term] = []

    def shape(part: Term) -> object:
        if not part.loose:
            parts.append(part)
            return part.sort
        if part.op == "choice":
            return id(part)
        return (part.op, part.data, part.sort, *map(shape, part.args))

    return (term.op, term.sort, *map(shape, term.args)), tuple(parts)


def _with_parts(term: Term, parts: Iterator[Term]) -> Term:
    def fill(part: Term) -> Term:
        if not part.loose:
            return next(parts)
        return part if part.op == "choice" else _with_parts(part, parts)

    return make(term.op, tuple(map(fill, term.args)), term.sort, term.data, term.name)


class Classes:
    """Which terms of the sorts without arithmetic are known to be equal, and by what chain."""

    def __init__(self, truth: Mapping[Term, bool]) -> None:
        self.equations = {
            atom: holds
            for atom, holds in truth.items()
            if atom.op == "eq" and atom.args[0].sort not in (BOOL, INT, REAL)
        }
        self.links: dict[Term, list[tuple[Term, Term]]] = {}
        for atom in filter(self.equations.__getitem__, self.equations):
            for a, b in (atom.args, atom.args[::-1]):
                self.links.setdefault(a, []).append((b, atom))

    def chains(self, start: Term) -> dict[Term, list[tuple[Term, bool]]]:
        """For each equal term, the equations that lead to it, and whether each is read forwards."""
        found: dict[Term, list[tuple[Term, bool]]] = {start: []}
        waiting = [start]
        for term in waiting:
            for other, atom in self.links.get(term, ()):
                if other not in found:
                    found[other] = [*found[term], (atom, atom.args[0] is term)]
                    waiting.append(other)
        return found

    def conflict(self) -> Clause | None:
        for atom, holds in self.equations.items():
            if not holds and (chain := self.chains(atom.args[0]).get(atom.args[1])) is not None:
                proof = "eq_refl"
                for k, (_, forwards) in reversed(list(enumerate(chain, 1))):
                    link = f"{{{k}}}" if forwards else f"(eq_sym {{{k}}})"
                    proof = f"(eq_trans {link} {proof})"
                literals = ((atom, False), *((link, True) for link, _ in chain))
                return Clause(literals, f"{{0}} {proof}", "meaning")
        return None


def broken_congruences(
    terms: Sequence[Term], truth: Mapping[Term, bool], values: Values, printer: Printer
) -> Iterator[Clause]:
    classes = Classes(truth)

    @cache
    def value(term: Term) -> object:
        if term.sort.is_number:
            return values(as_sort(term, REAL))
        return truth.get(term) if term.sort == BOOL else frozenset(map(id, classes.chains(term)))

    first: dict[object, Term] = {}
    for term in terms:
        symbol, args = as_call(term)
        if symbol is term or value(term) is None:
            continue
        other = first.setdefault((symbol, *map(value, args)), term)
        if value(other) != value(term):
            open_ = [arg for arg in (*args, *as_call(other)[1]) if value(arg) is None]
            yield _congruence(other, term, printer)
            yield from map(either_way, open_)


def _congruence(one: Term, other: Term, printer: Printer) -> Clause:
    literals: list[Literal] = []
    parts, equations = [], {}
    for a, b in zip(as_call(one)[1], as_call(other)[1], strict=True):
        parts.append(a if a is b else fresh("part", a.sort))
        if a is not b:
            equations[parts[-1]] = f"{{{len(literals)}}}"
            literals.append((a == b, True))
    proof = congruence(printer, _with_parts(one, iter(parts)), equations)
    return Clause((*literals, (one == other, False)), f"{{{len(literals)}}} {proof}", "meaning")


def fractional(terms: Sequence[Term], values: Values) -> Iterator[Clause]:
    """Branch and bound: a whole number is at most k, or else at least k + 1."""
    for term in terms:
        if term.op == "real" and (value := values(term)).denominator > 1:
            yield either_way(term.args[0] <= floor(value))
