"""A tactic: prove an edited claim from results that are proved, with the signs of its terms.

It only asks the kernel, so a mistake here cannot prove anything false.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations

from claims.model.symbols import Buyer, buyer
from claims.notation.binding import Known
from logic import kernel
from logic.instantiation import prove
from logic.kernel import ProofError, Theorem, conjuncts
from logic.language import all_of, forall, fresh, log, size
from logic.proof import Proof, is_range
from logic.sorts import INT, REAL
from logic.statement import Statement
from logic.summing import prove_by_summing
from logic.terms import Term, as_sort, expand, free_variables, substitute, subterms

_ARITHMETIC = frozenset(
    ("add", "sub", "mul", "div", "neg", "abs", "min", "max", "pow", "real", "number", "if")
)
_CONNECTIVES = frozenset(["and", "or", "not", "implies", "le", "lt", "eq"])
_MOST_CASES = 3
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


def _is_ground(formula: Term) -> bool:
    if formula.op in ("le", "lt", "eq"):
        return formula.args[0].sort.is_number
    return formula.op in _CONNECTIVES and all(map(_is_ground, formula.args))


def _parts(theorems: Iterable[Theorem]) -> list[Theorem]:
    return list({part.formula: part for each in theorems for part in kernel.split(each)}.values())


class Deriver:
    """Keeps what it has learnt about each term, and gives a step only what concerns its terms."""

    def __init__(self, p: Proof) -> None:
        self.p = p
        self.ground: list[Theorem] = []
        self.ranges: list[Theorem] = []  # each says something of every buyer
        self.signs: dict[Term, list[Theorem]] = {}
        self.learn(kernel.assume(formula) for formula in p.statement.hypotheses)

    def learn(self, theorems: Iterable[Theorem]) -> None:
        for each in _parts(theorems):
            if _is_ground(each.formula):
                self.ground.append(each)
            elif is_range(each.formula):
                self.ranges.append(each)

    def learn_background(self, background: Sequence[Known]) -> None:
        symbols = set(self.p.statement.symbols) | {buyer}
        for known in background:
            if free_variables(substitute(known.lemma.conclusion, known.at)).keys() <= symbols:
                with suppress(ProofError):
                    theorem = self.use(known)
                    self.learn([theorem])
                    if buyer in free_variables(theorem.formula):
                        self.learn([kernel.generalise(theorem, buyer)])

    def use(self, known: Known) -> Theorem:
        """A result's conclusion, once those of its hypotheses that it needs are shown."""
        formula = known.lemma.proved().theorem.formula
        needs = () if formula is expand(known.lemma.conclusion) else conjuncts(formula.args[0])
        ours = set(conjuncts(expand(all_of(*self.p.statement.hypotheses))))
        missing = [f for need in needs if (f := expand(substitute(need, known.at))) not in ours]
        if not all(map(is_range, missing)):
            raise ProofError(f"{known.lemma.id} assumes more")
        return self.p.use(known.lemma, known.at, by=[self.show(each) for each in missing])

    def _assumed(self, formula: Term) -> Theorem:
        ours = map(expand, self.p.statement.hypotheses)
        return kernel.assume(formula) if formula in set(ours) else self.show(formula)

    def show(self, goal: Term, by: Sequence[Theorem] = ()) -> Theorem:
        by = _parts(by)
        with suppress(ProofError):
            return prove(goal, by, effort=0)
        if goal.op == "and":
            return kernel.step(goal, [self.show(part, by) for part in goal.args])
        if goal.op == "forall":
            point = fresh("k", goal.args[0].sort.domain)
            return kernel.generalise(self.show(expand(goal.args[0](point)), by), point)
        if not _is_ground(goal):
            return self._with_quantifiers(goal, by)
        with suppress(ProofError):
            return self._by_arithmetic(goal, [each for each in by if _is_ground(each.formula)])
        return self._by_summing(goal, by)

    def _with_quantifiers(self, goal: Term, by: Sequence[Theorem]) -> Theorem:
        if goal.op != "exists":
            closed = [t for t in subterms(goal) if t.sort == REAL and not t.loose]
            return prove(goal, [*by, *self.ranges, *self._about(atoms(*closed))], effort=0)
        for each in by:
            if each.formula.op == "exists" and each.formula.args[0].sort == goal.args[0].sort:
                example, holds = self.p.obtain("an example", each)
                nearby = [example / 2, example * 2] if example.sort == REAL else []
                for value in [example, *nearby]:
                    with suppress(ProofError):
                        shown = self.show(expand(goal.args[0](value)), [holds])
                        return kernel.detach(kernel.instance(goal, value), shown)
        bounds = [a for t in subterms(goal) if t.op in ("le", "lt") for a in t.args if not a.loose]
        for value in [
            v for a in bounds if a.sort == goal.args[0].sort.domain == REAL for v in (a, a / 2)
        ]:
            with suppress(ProofError):
                shown = self.show(expand(goal.args[0](value)), by)
                return kernel.detach(kernel.instance(goal, value), shown)
        raise ProofError("no example was found")

    def _by_arithmetic(self, goal: Term, by: Sequence[Theorem]) -> Theorem:
        """Tries few facts before many, since a product in an idle one can stall the solver."""
        terms = atoms(goal, *(each.formula for each in by))
        known = [*by, *self._about(terms)]
        with suppress(ProofError):
            return kernel.step(goal, known, effort=0)
        compound = {term for term in terms if term.op != "variable"} | {
            t for t in atoms(goal) if t.sort != REAL
        }
        linked = [each for each in self.ground if not compound.isdisjoint(atoms(each.formula))]
        linked = linked or [each for each in self.ground if set(terms) & set(atoms(each.formula))]
        terms = atoms(goal, *(each.formula for each in (*by, *linked)))
        known = [*by, *linked, *self._about(terms), *self._orders(terms)]
        with suppress(ProofError):
            return kernel.step(goal, known, effort=0)
        return kernel.step(goal, [*known, *self._identities(terms)], effort=1)

    def _by_summing(self, goal: Term, by: Sequence[Theorem]) -> Theorem:
        """A minimum or a maximum of sums is taken case by case."""
        if not any(term.op == "sum" and term is not size(Buyer) for term in atoms(goal)):
            if not by or all(_is_ground(each.formula) for each in by):
                raise ProofError(f"nothing shows that {goal}")
            return prove(goal, [*by, *self._about(atoms(goal))], effort=0)
        choices = [t for t in subterms(goal) if t.op in ("min", "max") and not t.loose]
        if 0 < len(choices) <= _MOST_CASES:
            cases = []
            for branch in choices[-1].args:
                with suppress(ProofError):
                    cases.append(self.show(substitute(goal, {choices[-1]: branch}), by))
            return kernel.step(goal, cases, effort=0)
        plain = [
            each for each in self.ground if all(t.op == "variable" for t in atoms(each.formula))
        ]
        for main in [*([each] for each in by), by]:
            with suppress(ProofError):
                return prove_by_summing(goal, [*main, *self.ranges, *plain], effort=0)
        raise ProofError(f"nothing shows that {goal}")

    def _about(self, terms: Sequence[Term]) -> list[Theorem]:
        return [theorem for term in terms for theorem in self._signs_of(term)]

    def _signs_of(self, term: Term) -> list[Theorem]:
        """How it compares with 0 and with 1."""
        if term not in self.signs:
            self.signs[term] = found = []
            premises = [*self._meaning(term), *self._about(atoms(term)[:-1])]
            premises += self._mentioning(term)
            for strongest_first in (
                (term >= 1, term > 0, term >= 0),
                (term <= 0, term < 1, term <= 1),
            ):
                for bound in strongest_first:
                    with suppress(ProofError):
                        found.append(prove(bound, premises, effort=0))
                        break
        return self.signs[term]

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

    def _orders(self, terms: Sequence[Term]) -> list[Theorem]:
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

    def _identities(self, terms: Sequence[Term]) -> list[Theorem]:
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
            split = kernel.step(apart, [product, *self._about(atoms(x))], effort=0)
            return [split, *self._log_apart(a), *self._log_apart(b)]
        return []

    def show_defined(self, like: Statement | None = None) -> None:
        """That no divisor is zero and no log's argument is, starting from a claim `like` ours."""
        need = kernel.well_defined(self.p.statement.hypotheses, self.p.goal)
        known: dict[Term, Theorem] = {}
        with suppress(ProofError):
            for earlier in like.proved().theorem.parents[1:] if like else ():
                met = [self._assumed(each) for each in earlier.assumptions]
                if met:
                    earlier = kernel.detach(kernel.discharge(earlier, *earlier.assumptions), *met)
                known = {each.formula: each for each in kernel.split(earlier)}
        shown = [known.get(part) or self.show(part) for part in dict.fromkeys(conjuncts(need))]
        self.p.definedness = kernel.detach(kernel.discharge(kernel.assume(need), need), *shown)


def _cases(formula: Term) -> list[Term]:
    """Consequences of it: what it says of all buyers or rounds, for one buyer and round 0."""
    if formula.op == "and" and not _is_ground(formula):
        return [case for part in formula.args for case in _cases(part)]
    if formula.op != "forall" or (domain := formula.args[0].sort.domain) not in (Buyer, INT):
        return [formula]
    return _cases(expand(formula.args[0](buyer if domain == Buyer else 0)))


def is_vacuous(statement: Statement, new: Sequence[Term], background: Sequence[Known]) -> bool:
    """Whether the kernel shows that one of the `new` hypotheses cannot hold beside the others."""
    deriver = Deriver(Proof(statement))
    deriver.learn_background(background)
    cases = [case for formula in new for case in _cases(expand(formula))]
    for formula in filter(_is_ground, cases):
        with suppress(ProofError):
            deriver.show(~formula)
            return True
    return False


def derive(p: Proof, old: Statement, background: Sequence[Known], results: Sequence[Known]) -> None:
    """A proof script. It tries each of the results alone, and then all of them together."""
    deriver, goal = Deriver(p), expand(p.goal)
    deriver.learn_background(background)
    deriver.show_defined(like=old)
    usable: list[Theorem] = []
    for known in results:
        with suppress(ProofError):
            usable.append(deriver.use(known))
            p.have("the new wording follows", goal, by=deriver.show(goal, usable[-1:]))
            return
    p.have("the new wording follows", goal, by=deriver.show(goal, usable))
