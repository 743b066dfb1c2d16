"""Whether some comparisons of real polynomials can all hold, and if not, how Coq can see it."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations
from math import lcm
from typing import Any

import z3

from pacecheck.certify.clauses import Clause, Literal, is_skeleton, skeleton_parts, trichotomy
from pacecheck.certify.products import (
    Known,
    Monomial,
    Polynomial,
    combined,
    contradiction,
    eliminated,
    spelled,
    times,
)
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, as_sort

Values = Callable[[Term], Fraction]
_WORK = 200_000
# Of a literal on a and b: the sign of b - a or of a - b, and the lemma that says so.
_GAPS = {
    ("le", True): (1, ">=", "gap_le"),
    ("lt", True): (1, ">", "gap_lt"),
    ("le", False): (-1, ">", "gap_not_le"),
    ("lt", False): (-1, ">=", "gap_not_lt"),
    ("eq", True): (1, "=", ""),
    ("eq", False): (1, "distinct", ""),
}


class Arithmetic:
    def __init__(self, context: Any) -> None:
        self.context = context
        self.unknowns: list[Term] = []
        self._polynomials: dict[Term, Polynomial] = {}
        self._gaps: dict[Literal, tuple[Polynomial, str]] = {}
        self._constraints: dict[tuple[Literal, bool], Any] = {}
        self._linear = z3.SimpleSolver(ctx=context)
        self._linear.set(ctrl_c=False)
        self._split: set[Term] = set()

    def polynomial(self, term: Term) -> Polynomial:
        if term not in self._polynomials:
            self._polynomials[term] = self._expand(term)
        return self._polynomials[term]

    def _expand(self, term: Term) -> Polynomial:
        if not is_skeleton(term):
            self.unknowns.append(term)
            return {(len(self.unknowns) - 1,): 1}
        if term.op == "number":
            return combined((term.data, {(): 1}))
        args = skeleton_parts(term)
        parts = [self.polynomial(arg) for arg in args]
        if term.op == "div" and args[1].op == "number":
            return combined((1 / args[1].data, parts[0]))
        if term.op in ("mul", "div", "pow"):
            return reduce(times, parts * (term.data or 1))
        signs = {"add": (1, 1), "sub": (1, -1), "neg": (-1,)}[term.op]
        return combined(*zip(signs, parts, strict=True))

    def _gap(self, literal: Literal) -> tuple[Polynomial, str]:
        """With whole coefficients, which are quicker to multiply."""
        if literal not in self._gaps:
            (side, sign, _), (a, b) = _GAPS[literal[0].op, literal[1]], literal[0].args
            gap = combined((side, self.polynomial(b)), (-side, self.polynomial(a)))
            scale = lcm(*(c.denominator for c in gap.values()))
            self._gaps[literal] = {m: int(c * scale) for m, c in gap.items()}, sign
        return self._gaps[literal]

    def _parsed(self, polynomial: Polynomial, sign: str, linear: bool) -> Any:
        """If `linear`, each monomial is an unknown of its own."""
        factors = {m: [_name(m)] if linear and m else [_name((v,)) for v in m] for m in polynomial}
        summands = [
            f"(* 1.0 {f'(- {-c}.0)' if c < 0 else f'{c}.0'} {' '.join(factors[m])})"
            for m, c in polynomial.items()
        ]
        names = dict.fromkeys(name for each in factors.values() for name in each)
        text = "".join(f"(declare-const {name} Real)" for name in names)
        text += f"(assert ({sign} (+ 0.0 {' '.join(summands)}) 0.0))"
        return z3.parse_smt2_string(text, ctx=self.context)[0]

    def _constraint(self, literal: Literal, linear: bool) -> Any:
        if (literal, linear) not in self._constraints:
            constraint = self._parsed(*self._gap(literal), linear)
            if linear:
                marker = z3.Bool(f"literal{len(self._constraints)}", self.context)
                self._linear.add(z3.Implies(marker, constraint))
                constraint = marker
            self._constraints[literal, linear] = constraint
        return self._constraints[literal, linear]

    def linear_conflict(self, literals: Sequence[Literal]) -> Clause | None:
        markers = [self._constraint(literal, True) for literal in literals]
        if self._linear.check(markers) != z3.unsat:
            return None
        core = {marker.get_id() for marker in self._linear.unsat_core()}
        used = [each for each, m in zip(literals, markers, strict=True) if m.get_id() in core]
        return Clause(tuple(used), "lra", "arithmetic")

    def settle(self, literals: Sequence[Literal]) -> Clause | Values:
        """Of literals with no linear conflict: a clause that is news, or else their values."""
        if not any(len(m) > 1 for literal in literals for m in self._gap(literal)[0]):
            self.linear_conflict(literals)
            return self._values(self._linear.model(), linear=True)
        if clause := self._by_products(literals, 2, 1):
            return clause
        status, solver = self._decide(literals)
        if status == z3.sat:
            return self._values(solver.model(), linear=False)
        core = list(literals)
        for literal in reversed(literals) if status == z3.unsat else ():
            rest = [each for each in core if each is not literal]
            core = rest if self._decide(rest)[0] == z3.unsat else core
        for atom, holds in core:
            if atom.op == "eq" and not holds and atom not in self._split:
                self._split.add(atom)
                return trichotomy(*atom.args)
        # The core may have lost a sign that follows from the rest, but that the products need.
        variables = {v for atom, _ in core for v in self._variables(atom)}
        signed = core + [
            each
            for each in literals
            if all(each is not other for other in core)
            and len(own := self._variables(each[0])) == 1
            and own <= variables
        ]
        return (
            self._by_products(signed, 2, 2)
            or self._by_products(signed, 3, 2, squares=True)
            or self._new_case(signed, core)
            or self._by_products(literals, 3, 2)
            or self._by_products(signed, 4, 3, squares=True)
            or self._by_products(core, 5, 3)
            or Clause(tuple(core), "nra", "arithmetic")
        )

    def _decide(self, literals: Sequence[Literal]) -> tuple[Any, Any]:
        constraints = [self._constraint(literal, False) for literal in literals]
        for solver in (
            z3.Tactic("qfnra-nlsat", self.context).solver(),
            z3.SimpleSolver(self.context),
        ):
            solver.set(rlimit=_WORK, timeout=30_000, ctrl_c=False)
            solver.add(constraints)
            if (status := solver.check()) != z3.unknown:
                break
        return status, solver

    def _values(self, model: Any, *, linear: bool) -> Values:
        def of_monomial(monomial: Monomial) -> Fraction:
            if not monomial:
                return Fraction(1)
            if len(monomial) > 1 and not linear:
                return of_monomial(monomial[:1]) * of_monomial(monomial[1:])
            value = model.eval(z3.Real(_name(monomial), self.context), model_completion=True)
            return Fraction(
                (value.approx(30) if z3.is_algebraic_value(value) else value).as_string()
            )

        return lambda term: Fraction(
            sum(c * of_monomial(m) for m, c in self.polynomial(term).items())
        )

    def _by_products(
        self, literals: Sequence[Literal], factors: int, rounds: int, *, squares: bool = False
    ) -> Clause | None:
        known = []
        for k, literal in enumerate(literals):
            (gap, sign), lemma = self._gap(literal), _GAPS[literal[0].op, literal[1]][2]
            if sign != "distinct":
                known.append(Known(gap, sign, f"({lemma} {{{k}}})", frozenset([k])))
        known, substitutions = eliminated(known)
        found = contradiction(known + _squares(known) * squares, factors=factors, rounds=rounds)
        if not found or not self._is_exact(found):
            return None
        used = sorted({k for each in found for k in each.uses})
        places = [f"{{{used.index(k)}}}" if k in used else "" for k in range(len(literals))]
        script = "".join(f"{tactic}; " for tactic, uses in substitutions if uses <= set(used))
        script += f"generalize {' '.join(each.proof.format(*places) for each in found)}; clear; lra"
        mentioned = {v for k in used for v in self._variables(literals[k][0])}
        # A variable that no literal mentions can be given any value.
        script = re.sub(r"<(\d+)>", lambda v: v[0] if int(v[1]) in mentioned else "0", script)
        return Clause(tuple(literals[k] for k in used), script, "arithmetic")

    def _variables(self, atom: Term) -> set[int]:
        return {v for side in atom.args for monomial in self.polynomial(side) for v in monomial}

    def _is_exact(self, found: Sequence[Known]) -> bool:
        solver = z3.SimpleSolver(self.context)
        solver.set(ctrl_c=False)
        solver.add([self._parsed(each.polynomial, each.sign, True) for each in found])
        return bool(solver.check() == z3.unsat)

    def _new_case(self, known: Sequence[Literal], core: Sequence[Literal]) -> Clause | None:
        """Cases on a factor's sign, or on whether an inequality is strict, give more products."""
        zero = as_sort(0, REAL)
        pairs = [(factor, zero) for atom, _ in core for factor in _factors(atom)]
        pairs += [(a.args[0], a.args[1]) for a, holds in core if self._gap((a, holds))[1] == ">="]
        for a, b in pairs:
            cases = [(a == b, True), (a < b, True), (b < a, True)]
            if cases[0][0] in self._split:
                continue
            if sum(self.linear_conflict([*known, case]) is None for case in cases) > 1:
                self._split.add(cases[0][0])
                return trichotomy(a, b)
        return None


def _name(monomial: Monomial) -> str:
    return "x" + "_".join(map(str, monomial))


def _factors(term: Term) -> list[Term]:
    parts = skeleton_parts(term) if is_skeleton(term) else ()
    own = [part for part in parts if term.op in ("mul", "div", "pow") and part.op != "number"]
    return own + [factor for part in parts for factor in _factors(part)]


def _squares(known: Sequence[Known]) -> list[Known]:
    """Of each variable that has a power, and of the sums and differences of these and 1."""
    powers = {v for each in known for m in each.polynomial for v in m if m.count(v) > 1}
    bases: list[Monomial] = [(v,) for v in sorted(powers)]
    roots: dict[str, Polynomial] = {spelled(base): {base: 1} for base in bases}
    for a, b in combinations([*bases, ()], 2):
        roots[f"{spelled(a)} + {spelled(b)}"] = {a: 1, b: 1}
        roots[f"{spelled(a)} - {spelled(b)}"] = {a: 1, b: -1}
    return [
        Known(times(p, p), ">=", f"(square ({text}))", frozenset()) for text, p in roots.items()
    ]
