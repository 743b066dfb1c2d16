"""Which premises to offer the solver for a goal: few at first, and then more."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations, product

from pacecheck.claims.contexts import facts
from pacecheck.claims.contexts.facts import Rule
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import ProofError, Theorem
from pacecheck.logic.kernel.language import fresh, log
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import FALSE, Term, expand, free_variables, spine
from pacecheck.logic.tactics.summation import prove_by_summing
from pacecheck.steps import premises
from pacecheck.steps.premises import Atoms, atoms, atoms_of, instances, is_ground, points

QUICK, FULL = 1, 2  # how hard to try; at 0, only signs and ranges are used
_MOST_HOPS = 3


class Selector(ABC):
    def __init__(
        self, hypotheses: Iterable[Term], earlier: Sequence[Term] = (), depth: int = 0
    ) -> None:
        """`earlier` steps are assumed too: whoever uses a proof must show those that it needs."""
        self.known = {(formula := expand(each)): kernel.assume(formula) for each in hypotheses}
        self.earlier = [kernel.assume(each) for each in earlier]
        self.in_hand = {p.formula: p for each in self.known.values() for p in kernel.split(each)}
        self.depth = depth  # of side conditions within side conditions

    @abstractmethod
    def _cite(self, rules: Sequence[Rule], among: Iterable[Term]) -> list[Theorem]:
        """Each lemma wherever these terms call for it, if its side conditions can be shown."""

    @abstractmethod
    def _same_function(self, f: Term, g: Term) -> list[Theorem]:
        """That they are equal, if it can be shown."""

    def _selections(self, goal: Term, effort: int) -> Iterator[list[Theorem]]:
        """Ever wider sets of premises."""
        own = dict(atoms(goal) or atoms([FALSE, *self.known][-1]))
        own |= _logs_of_branches(own)
        yield []
        yield (plain := self._about(own, goal))
        near = self._near(own, goal, self.known.values())
        yield self._about(own | atoms_of(near), goal) + near
        if self.depth > 1:
            return
        rounds = self._cite(facts.ROUNDS, own)
        yield self._about(own | atoms_of(rounds + near), goal) + rounds + near
        everything = [each for each in self.in_hand.values() if is_ground(each.formula)]
        if rounds:
            yield plain + rounds + everything
        if not effort:
            yield from self._by_sums(goal, own, plain, []) if not self.depth else ()
            return
        said = self._near(own, goal, self.earlier)
        yield plain + self._within(own | atoms_of(plain), goal, self.earlier)
        yield plain + said
        yield self._about(own | atoms_of(said + near), goal) + said + near
        yield self._related(goal, own, [], [r for r in facts.RELATING if not _is_elementary(r)])
        yield self._related(goal, own, [], facts.RELATING)
        yield from self._by_sums(goal, own, plain, said + near)
        if effort < FULL:
            return
        yield self._related(goal, own, rounds, facts.RELATING)
        yield self._related(goal, own, near, facts.RELATING)
        for cited in self._cite(facts.CITED, own):
            parts = self._flattened([cited], goal, own)
            yield (alone := self._related(goal, own, parts, ()))
            beside = self._near(own | atoms_of(parts), goal, self.known.values())
            yield self._related(goal, own, parts + beside, ())
            if sums := [atom for atom in atoms_of(parts) if atom.op == "sum" and atom not in own]:
                yield alone + self._equal_sums(sums, own)
            yield self._related(goal, own, [cited, *said], facts.ORDERS)
        logs = _logs_of_sides(goal)
        yield self._related(goal, own | logs, [], facts.RELATING)
        for each in said + near:
            yield self._related(goal, own, [each], facts.RELATING)
        yield self._related(goal, own, rounds + near + said, facts.ORDERS)
        for sources in (list(self.known.values()), self.earlier):
            further = self._near(own, goal, sources)
            for _ in range(_MOST_HOPS):
                further = self._near(own | atoms_of(further), goal, sources)
                yield plain + further + near
                yield self._about(own | atoms_of(further), goal) + further + near

    def _within(self, among: Atoms, goal: Term, sources: Iterable[Theorem]) -> list[Theorem]:
        """What the sources say of these terms alone."""
        found = self._flattened(sources, goal, among)
        return [each for each in found if all(_is_given(a, among) for a in atoms(each.formula))]

    def _near(self, among: Atoms, goal: Term, sources: Iterable[Theorem]) -> list[Theorem]:
        """What they say of one of these terms and of others. A mere letter is no common ground."""
        telling = {atom for atom in among if not _is_parameter(atom)} or set(among)
        found = self._flattened(sources, goal, among)
        return [each for each in found if not telling.isdisjoint(atoms(each.formula))]

    def _flattened(self, sources: Iterable[Theorem], goal: Term, among: Atoms) -> list[Theorem]:
        named = [goal, *among, *filter(is_ground, self.known)]
        at = tuple(dict.fromkeys(point for term in named for point in points(term)))
        return [
            each for source in sources for each in instances(source, at) if is_ground(each.formula)
        ]

    def _about(self, start: Atoms, goal: Term) -> list[Theorem]:
        """The sign and the meaning of each term, and of those that these bring in."""
        among, found = dict(start), list[Theorem]()
        for _ in range(3):
            meanings = [each for atom in among for each in premises.own_meaning(atom)]
            cited = meanings + self._cite(facts.PLAIN, among)
            found = self._flattened(cited, goal, among | atoms_of(filter(_is_ground, meanings)))
            grown = among | {a: None for a in atoms_of(found) if not _is_derived(a) or a in among}
            if len(grown) == len(among):
                break
            among = grown
        among |= atoms_of(found)
        return found + self._within(among, goal, self.known.values()) + self._same_points(among)

    def _related(
        self, goal: Term, own: Atoms, given: list[Theorem], rules: Sequence[Rule]
    ) -> list[Theorem]:
        among = own | atoms_of(given)
        between_payments = self._cite([r for r in rules if not _is_elementary(r)], among)
        among |= atoms_of(between_payments)
        plain = self._about(among, goal)
        among |= {a: None for a in atoms_of(plain) if a.op == "log" and a.args[0].op != "exp"}
        elementary = self._cite([r for r in rules if _is_elementary(r)], among)
        return self._flattened(given + between_payments + elementary, goal, among) + plain

    def _same_points(self, among: Atoms) -> list[Theorem]:
        """That two vectors of multipliers, written differently, are one."""
        vectors = {
            (spine(atom)[0], arguments[-2]): None
            for atom in among
            for arguments in [spine(atom)[1]]
            if len(arguments) > 1 and arguments[-2].sort.kind == "function"
            if arguments[-2].sort.range == REAL and arguments[-1].sort.kind == "index"
        }
        found = []
        for (f, a), (g, b) in combinations(vectors, 2):
            if f is g and "lambda" in (a.op, b.op):
                found += self._same_function(a, b)
        return found

    def _by_sums(
        self, goal: Term, own: Atoms, plain: list[Theorem], said: list[Theorem]
    ) -> Iterator[list[Theorem]]:
        sums = [atom for atom in own | atoms_of(plain) if atom.op == "sum"]
        if not sums:
            return
        termwise = self._termwise(goal, sums)
        ranges = [each for each in plain if not any(a.op == "sum" for a in atoms(each.formula))]
        compared = [each for each in said if any(a.op == "sum" for a in atoms(each.formula))]
        for given in (ranges, ranges + compared) if compared else (ranges,):
            with suppress(ProofError):
                yield [prove_by_summing(goal, given + termwise, effort=0)]
        claims = [side for a in sums for side in (a >= 0, a <= 0, a > 0)]
        claims += [a <= b for a, b in permutations(sums, 2) if a.args[0].sort == b.args[0].sort]
        found = []
        for claim in claims if len(sums) <= 4 else ():
            with suppress(ProofError):
                found.append(prove_by_summing(claim, ranges + termwise, effort=0))
        yield plain + found
        yield self._about(own | atoms_of(said), goal) + found + said

    def _equal_sums(self, cited: Sequence[Term], own: Atoms) -> list[Theorem]:
        pairs = product(cited, [atom for atom in own if atom.op == "sum"])
        return [each for a, b in pairs for each in self._same_function(a.args[0], b.args[0])]

    def _termwise(self, goal: Term, sums: Sequence[Term]) -> list[Theorem]:
        """What is known of the summands, for every index."""
        found = []
        for sort in dict.fromkeys(each.args[0].sort.domain for each in sums):
            k = fresh("k", sort)
            terms = [expand(each.args[0](k)) for each in sums if each.args[0].sort.domain == sort]
            among = {atom: None for term in terms for atom in atoms(term)}
            among |= _logs_of_branches(among)
            rounds = self._cite(facts.ROUNDS_IN_LOGS, among)
            said = self._within(among, goal, self.earlier)
            given = self._related(goal, among, rounds + said, facts.TERMWISE)
            for each in given:
                mentions = k in free_variables(each.formula)
                found.append(kernel.generalise(each, k) if mentions else each)
        return [each for each in found if not _compares_sums(each.formula)]


def _is_ground(theorem: Theorem) -> bool:
    return is_ground(theorem.formula)


def _compares_sums(formula: Term) -> bool:
    return formula.op in ("le", "lt", "eq") and any(a.op == "sum" for a in atoms(formula))


def _is_parameter(atom: Term) -> bool:
    """Such as eta or a budget, which nearly every formula has."""
    return atom.op == "variable" or (atom.op == "apply" and spine(atom)[0].data == "B")


def _is_given(atom: Term, among: Atoms) -> bool:
    return atom in among or atom.op in ("variable", "choice")


def _is_derived(atom: Term) -> bool:
    """The log of an exponential, of which all has been said."""
    return atom.op == "log" and atom.args[0].op == "exp"


def _is_elementary(rule: Rule) -> bool:
    return all(trigger.op in ("log", "exp") for trigger in rule.triggers)


def _logs_of_branches(among: Atoms) -> Atoms:
    inside = [atom.args[0] for atom in among if atom.op == "log"]
    branches = [arg for x in inside if x.op in ("if", "min", "max") for arg in x.args[-2:]]
    return {atom: None for branch in branches for atom in atoms(log(branch))}


def _logs_of_sides(goal: Term) -> Atoms:
    compares = goal.op in ("le", "lt", "eq") and goal.args[0].sort == REAL
    has_exp = any(atom.op == "exp" for atom in atoms(goal))
    return {log(side): None for side in goal.args} if compares and has_exp else {}
