"""A tactic: prove an edited claim from results that are proved, with the signs of its terms.

It only asks the kernel, so a mistake here cannot prove anything false.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from pacecheck.audit.notation.binding import Known
from pacecheck.audit.notation.signs import Signs, atoms, is_ground
from pacecheck.claims.model.symbols import Buyer, buyer
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem, conjuncts
from pacecheck.logic.kernel.language import all_of, fresh, size
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, expand, free_variables, substitute, subterms
from pacecheck.logic.statement import Statement
from pacecheck.logic.tactics.instantiation import prove
from pacecheck.logic.tactics.proof import Proof, is_range
from pacecheck.logic.tactics.summation import prove_by_summing

_MOST_CASES = 3


def _parts(theorems: Iterable[Theorem]) -> list[Theorem]:
    return list({part.formula: part for each in theorems for part in kernel.split(each)}.values())


class Deriver:
    """Keeps what it has learnt about each term, and gives a step only what concerns its terms."""

    def __init__(self, p: Proof) -> None:
        self.p, self.signs = p, Signs(self.show)
        self.learn(kernel.assume(formula) for formula in p.statement.hypotheses)

    def learn(self, theorems: Iterable[Theorem]) -> None:
        for each in _parts(theorems):
            if is_ground(each.formula):
                self.signs.ground.append(each)
            elif is_range(each.formula):
                self.signs.ranges.append(each)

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
        if not is_ground(goal):
            return self._with_quantifiers(goal, by)
        with suppress(ProofError):
            return self._by_arithmetic(goal, [each for each in by if is_ground(each.formula)])
        return self._by_summing(goal, by)

    def _with_quantifiers(self, goal: Term, by: Sequence[Theorem]) -> Theorem:
        if goal.op != "exists":
            closed = [t for t in subterms(goal) if t.sort == REAL and not t.loose]
            return prove(
                goal, [*by, *self.signs.ranges, *self.signs.about(atoms(*closed))], effort=0
            )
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
        known = [*by, *self.signs.about(terms)]
        with suppress(ProofError):
            return kernel.step(goal, known, effort=0)
        compound = {term for term in terms if term.op != "variable"} | {
            t for t in atoms(goal) if t.sort != REAL
        }
        linked = [
            each for each in self.signs.ground if not compound.isdisjoint(atoms(each.formula))
        ]
        linked = linked or [
            each for each in self.signs.ground if set(terms) & set(atoms(each.formula))
        ]
        terms = atoms(goal, *(each.formula for each in (*by, *linked)))
        known = [*by, *linked, *self.signs.about(terms), *self.signs.orders(terms)]
        with suppress(ProofError):
            return kernel.step(goal, known, effort=0)
        return kernel.step(goal, [*known, *self.signs.identities(terms)], effort=1)

    def _by_summing(self, goal: Term, by: Sequence[Theorem]) -> Theorem:
        """A minimum or a maximum of sums is taken case by case."""
        if not any(term.op == "sum" and term is not size(Buyer) for term in atoms(goal)):
            if not by or all(is_ground(each.formula) for each in by):
                raise ProofError(f"nothing shows that {goal}")
            return prove(goal, [*by, *self.signs.about(atoms(goal))], effort=0)
        choices = [t for t in subterms(goal) if t.op in ("min", "max") and not t.loose]
        if 0 < len(choices) <= _MOST_CASES:
            cases = []
            for branch in choices[-1].args:
                with suppress(ProofError):
                    cases.append(self.show(substitute(goal, {choices[-1]: branch}), by))
            return kernel.step(goal, cases, effort=0)
        plain = [
            each
            for each in self.signs.ground
            if all(t.op == "variable" for t in atoms(each.formula))
        ]
        for main in [*([each] for each in by), by]:
            with suppress(ProofError):
                return prove_by_summing(goal, [*main, *self.signs.ranges, *plain], effort=0)
        raise ProofError(f"nothing shows that {goal}")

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
    if formula.op == "and" and not is_ground(formula):
        return [case for part in formula.args for case in _cases(part)]
    if formula.op != "forall" or (domain := formula.args[0].sort.domain) not in (Buyer, INT):
        return [formula]
    return _cases(expand(formula.args[0](buyer if domain == Buyer else 0)))


def is_vacuous(statement: Statement, new: Sequence[Term], background: Sequence[Known]) -> bool:
    """Whether the kernel shows that one of the `new` hypotheses cannot hold beside the others."""
    deriver = Deriver(Proof(statement))
    deriver.learn_background(background)
    cases = [case for formula in new for case in _cases(expand(formula))]
    for formula in filter(is_ground, cases):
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
    with suppress(ProofError):
        if old.script is None:  # a new result may need none of them
            p.have("it follows from its hypotheses", goal, by=deriver.show(goal))
            return
    for known in results:
        with suppress(ProofError):
            usable.append(deriver.use(known))
            p.have("the new wording follows", goal, by=deriver.show(goal, usable[-1:]))
            return
    p.have("the new wording follows", goal, by=deriver.show(goal, usable))
