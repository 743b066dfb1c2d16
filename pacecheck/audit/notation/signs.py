"""What the kernel can show of a single term: its sign, and how it compares with others like it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations

from pacecheck.claims.model.symbols import Buyer, buyer
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import forall, fresh, log, size
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort, expand
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.summation import prove_by_summing

_ARITHMETIC = frozenset(
    ("add", "sub", "mul", "div", "neg", "abs", "min", "max", "pow", "real", "number", "if")
)
_CONNECTIVES = frozenset(["and", "or", "not", "implies", "le", "lt", "eq"])
_ONE = as_sort(1, REAL)


def atoms(*terms: Term) -> list[Term]:
    """The parts that arithmetic cannot see into, with those inside a log or an exp first."""
    found: dict[Term, None] = {}
    for term in terms:
        if term.op in _ARITHMETIC | _CONNECTIVES | {"log", "exp", "sqrt"}:
            found |= dict.fromkeys(atoms(*term.args))
        if term.op not in _ARITHMETIC and term.sort.is_number:
            found[term] = None
    return list(found)


def is_ground(formula: Term) -> bool:
    if formula.op in ("le", "lt", "eq"):
        return formula.args[0].sort.is_number
    return formula.op in _CONNECTIVES and all(map(is_ground, formula.args))


class Signs:
    """`show` proves what a sum's sign needs of its terms."""

    def __init__(self, show: Callable[[Term], Theorem]) -> None:
        self.show = show
        self.ground: list[Theorem] = []
        self.ranges: list[Theorem] = []  # each says something of every buyer
        self._known: dict[Term, list[Theorem]] = {}

    def about(self, terms: Sequence[Term]) -> list[Theorem]:
        return [theorem for term in terms for theorem in self._signs_of(term)]

    def _signs_of(self, term: Term) -> list[Theorem]:
        """How it compares with 0 and with 1."""
        if term not in self._known:
            self._known[term] = found = []
            premises = [*self._meaning(term), *self.about(atoms(term)[:-1])]
            premises += self._mentioning(term)
            for strongest_first in (
                (term >= 1, term > 0, term >= 0),
                (term <= 0, term < 1, term <= 1),
            ):
                for bound in strongest_first:
                    with suppress(ProofError):
                        found.append(prove(bound, premises, effort=0))
                        break
        return self._known[term]

    def _mentioning(self, term: Term) -> list[Theorem]:
        """The facts that bound this term directly."""
        direct = [e for e in self.ground if any(side is term for side in e.formula.args)]
        ranges = self.ranges if term.op in ("apply", "least", "greatest") else []
        return [*direct, *ranges]

    def _meaning(self, term: Term) -> list[Theorem]:
        if term.op in ("least", "greatest") and term.args[0].sort.domain.kind == "index":
            name = "finite_minimum" if term.op == "least" else "finite_maximum"
            extreme = kernel.fact(name, term.args[0].sort.domain).at(term.args[0])
            inner = atoms(expand(term.args[0](buyer))) if term.args[0].sort.domain == Buyer else []
            with suppress(ProofError):
                if any(each.op == "sum" for each in inner):
                    return [
                        extreme,
                        self.show(expand(forall(Buyer, lambda i: term.args[0](i) >= 0))),
                    ]
            return [extreme]
        if term.op == "sum":
            return list(self._sign_of_sum(term))
        if term.op == "log":
            return [kernel.fact("log_of_one"), *self._log_order(term.args[0], _ONE)]
        if term.op == "exp":
            inverse = kernel.fact("exp_inverts_log").at(term.args[0])
            return [inverse, kernel.fact("log_of_one"), *self._log_order(term, _ONE)]
        return [kernel.fact("square_root").at(term.args[0])] if term.op == "sqrt" else []

    def _sign_of_sum(self, term: Term) -> Iterator[Theorem]:
        index, summand = term.args[0].sort.domain, term.args[0]
        if term is size(index):
            one = fresh("k", index)
            single = kernel.fact("sum_single", index).at(one, 1)
            yield prove_by_summing(term >= 1, [], weighted=[(single, -1)])
            return
        with suppress(ProofError):
            each = self.show(expand(forall(index, lambda i: summand(i) >= 0)))
            yield kernel.detach(kernel.fact("sum_nonnegative", index).at(summand), each)

    def _log_order(self, a: Term, b: Term) -> list[Theorem]:
        return [kernel.fact("log_increasing").at(*pair) for pair in ((a, b), (b, a))]

    def orders(self, terms: Sequence[Term]) -> list[Theorem]:
        """That log and exp increase, and how a minimum or a maximum compares with an entry."""
        logs = [term.args[0] for term in terms if term.op == "log"]
        exps = [term for term in terms if term.op == "exp"]
        found = [kernel.fact("exp_inverts_log").at(term.args[0]) for term in exps]
        for group in (logs, exps):
            found += [each for pair in combinations(group, 2) for each in self._log_order(*pair)]
        extremes = [
            t for t in terms if t.op in ("least", "greatest") and t.args[0].sort.domain == Buyer
        ]
        for term in extremes:
            every = kernel.split(self._meaning(term)[0])[0]
            if not set(atoms(expand(term.args[0](buyer)))).isdisjoint(terms):
                found.append(every.at(buyer))
        for a, b in permutations([t for t in terms if t.op == "sum" and t is not size(Buyer)], 2):
            with suppress(ProofError):
                found.append(prove_by_summing(a <= b, self.ranges, effort=0))
        for a, b in permutations(extremes, 2):
            with suppress(ProofError):
                found.append(prove(a <= b, [self._meaning(a)[0], self._meaning(b)[0]], effort=0))
        return found

    def identities(self, terms: Sequence[Term]) -> list[Theorem]:
        """Logs of products and quotients, and the tangents of log and exp."""
        found = []
        for term in terms:
            if term.op == "log":
                found += self._log_apart(term.args[0])
            if term.op == "exp":
                found += [kernel.fact("log_below_tangent").at(term, 1), kernel.fact("log_of_one")]
        return found

    def _log_apart(self, x: Term) -> list[Theorem]:
        if x.op not in ("mul", "div"):
            return [kernel.fact("log_of_one")]
        a, b = x.args
        product = kernel.fact("log_of_product").at(*((a, b) if x.op == "mul" else (x, b)))
        with suppress(ProofError):
            apart = log(x) == (log(a) + log(b) if x.op == "mul" else log(a) - log(b))
            split = kernel.step(apart, [product, *self.about(atoms(x))], effort=0)
            return [split, *self._log_apart(a), *self._log_apart(b)]
        return []
