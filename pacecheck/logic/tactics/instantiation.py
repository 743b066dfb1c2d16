"""A tactic: look inside the quantifiers of a step, so that the solver never has to.

It only asks the kernel for instances and witnesses, so a mistake here cannot prove anything false.
Terms are picked by matching, a simple form of E-matching (Detlefs, Nelson and Saxe, 2005).
"""

from collections.abc import Iterator, Sequence
from functools import cache

from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.kernel import StepFailed, Theorem
from pacecheck.logic.kernel.terms import Term, expand, make

MOST_INSTANCES = 500
DEPTHS = (1, 2, 3)
_TRIGGERS = {"apply", "log", "exp", "sqrt", "sum", "greatest", "least", "series", "iterate", "mean"}


def prove(
    goal: Term, premises: Sequence[Theorem], *, using: Sequence[Term] = (), effort: int = 1
) -> Theorem:
    """Tries few instances before many, and little work before much.

    >>> prove(x + 1 <= y, [kernel.assume(forall(REAL, lambda z: z <= y))], using=[x + 1]).formula
    x + 1 <= y
    """
    goal = expand(goal)
    for premise in premises:
        if premise.formula is goal:
            return premise
    instances = Instances(goal, premises, using)
    undecided: list[list[Theorem]] = []
    for known in instances.deepening():
        try:
            return kernel.step(goal, known, effort=0)
        except StepFailed as error:
            failure = error
            undecided += [] if error.model or error.false else [known]
    for known in undecided if effort else ():
        try:
            return kernel.step(goal, known, effort=effort)
        except StepFailed as error:
            failure = error if known is undecided[-1] and not failure.model else failure
    false = failure.false or (bool(failure.model) and instances.are_complete())
    reason = "no instance that was tried rules this out" if failure.model else "Z3 gave up"
    if len(instances.found) >= MOST_INSTANCES:
        reason += "; there were too many instances, so name some with .at()"
    message = "false" if false else f"undecided ({reason})"
    raise StepFailed(message, false=false, model=failure.model)


class Instances:
    """A universal premise is tried at each term that fits a place where its variable occurs.

    Terms made by an instance belong to the next generation, and only `depth` generations are used.
    """

    def __init__(self, goal: Term, premises: Sequence[Theorem], using: Sequence[Term]) -> None:
        self.premises = list(premises)
        self.using = [expand(term) for term in using]
        self.found: list[Theorem] = []
        self.terms: dict[Term, int] = {}
        self.universals: dict[Term, int] = {}
        self.seen: set[tuple[Term, bool]] = set()
        self.tried: set[tuple[Term, Term]] = set()
        self.given = {part for each in premises for part in kernel.conjuncts(each.formula)}
        self.read(goal, False, 0)
        for premise in premises:
            self.read(premise.formula, True, 0)
        for term in self.using:
            self.collect(term, 0)

    def deepening(self) -> Iterator[list[Theorem]]:
        count = -1
        for depth in DEPTHS:
            self.grow(depth)
            if len(self.found) > count:
                count = len(self.found)
                yield self.premises + self.found

    def grow(self, depth: int) -> None:
        while fresh := [
            (universal, value, max(generation, born))
            for universal, born in self.universals.items()
            for value, generation in self.candidates(universal.args[0], depth).items()
            if (universal, value) not in self.tried
        ]:
            for universal, value, generation in fresh:
                if len(self.found) >= MOST_INSTANCES:
                    return
                self.tried.add((universal, value))
                self.found.append(kernel.instance(universal, value))
                case = expand(universal.args[0](value))
                self.read(case, universal.op == "forall", generation + 1, generation)

    def candidates(self, predicate: Term, depth: int) -> dict[Term, int]:
        sort = predicate.sort.domain
        found = {term: 0 for term in self.using if term.sort == sort}
        patterns = _patterns(predicate)
        takes_any = sort.kind in ("index", "abstract")
        for term, generation in self.terms.items():
            if generation >= depth:
                continue
            is_plain_function = sort.kind == "function" and term.op in ("variable", "choice")
            if term.sort == sort and (
                (takes_any and (generation == 0 or not patterns))
                or (is_plain_function and not patterns)
            ):
                found.setdefault(term, generation)
            for pattern, distance in patterns:
                if pattern.op == term.op and (value := _match(pattern, term, distance)) is not None:
                    found.setdefault(value, generation)
        return found

    def read(self, formula: Term, holds: bool, generation: int, born: int = 0) -> None:
        """Notes what a formula offers, if it `holds` or if it does not."""
        if (formula, holds) in self.seen:
            return
        self.seen.add((formula, holds))
        op, args = formula.op, formula.args
        if op in ("forall", "exists") and holds == (op == "forall"):
            self.universals.setdefault(formula, born)
            self.collect(formula, generation)
        elif op in ("forall", "exists"):
            if holds or formula not in self.given:
                chosen, theorem = kernel.witness(formula)
                self.found.append(theorem)
                self.collect(chosen, generation)
                self.read(expand(args[0](chosen)), holds, generation, born)
        elif op in ("and", "or", "not", "implies"):
            for place, arg in enumerate(args):
                flips = op == "not" or (op == "implies" and place == 0)
                self.read(arg, holds != flips, generation, born)
        else:
            self.collect(formula, generation)
            if op == "eq" and args[0].sort.kind == "function":
                theorem = kernel.extensionality(*args)
                self.found.append(theorem)
                self.read(theorem.formula.args[1], holds, generation, born)
            for inner in _formulas_inside(formula):
                self.read(inner, True, generation, born)
                self.read(inner, False, generation, born)

    def collect(self, term: Term, generation: int) -> None:
        for part in _closed_parts(term):
            self.terms.setdefault(part, generation)

    def are_complete(self) -> bool:
        """Whether a model of the instances is a model of the premises themselves."""
        plain = ("forall", "exists", "choice", "lambda")
        for term in self.terms:
            if term.op in _TRIGGERS - {"apply"} or term.op in ("definition", "measurable"):
                return False
            if term.op not in plain and any(arg.op == "lambda" for arg in term.args):
                return False
        for universal in self.universals:
            sort = universal.args[0].sort.domain
            points = [term for term in self.terms if term.sort == sort]
            if sort.kind != "index" or not points:
                return False
            if any((universal, point) not in self.tried for point in points):
                return False
        return True


@cache
def _closed_parts(term: Term) -> tuple[Term, ...]:
    inner = () if term.op == "choice" else (p for arg in term.args for p in _closed_parts(arg))
    return tuple(dict.fromkeys((*inner, *(() if term.loose else (term,)))))


def _formulas_inside(term: Term) -> Iterator[Term]:
    for arg in () if term.op in ("lambda", "choice") else term.args:
        if arg.sort.kind == "bool":
            yield arg
        else:
            yield from _formulas_inside(arg)


@cache
def _patterns(predicate: Term) -> tuple[tuple[Term, int], ...]:
    """The places where a predicate's variable is an argument, each with its distance there."""
    if predicate.op != "lambda":
        point = make("bound", (), predicate.sort.domain, 0)
        return ((predicate(point), 0),)
    found: dict[tuple[Term, int], None] = {}

    def visit(term: Term, distance: int) -> None:
        if term.loose <= distance or term.op == "choice":
            return
        places = term.args[1:] if term.op == "apply" else term.args
        if term.op in _TRIGGERS and any(_is_place(arg, distance) for arg in places):
            found[term, distance] = None
        for arg in term.args:
            visit(arg, distance + (term.op == "lambda"))

    visit(predicate.args[0], 0)
    return tuple(found)


def _is_place(arg: Term, distance: int) -> bool:
    if arg.op in ("add", "sub") and arg.sort.kind == "int":  # t + 1
        return _is_place(arg.args[0], distance)
    return arg.op == "bound" and arg.data == distance


@cache
def _match(pattern: Term, term: Term, distance: int) -> Term | None:
    """The value of the variable at `distance`. Other bound variables match anything."""
    values: list[Term] = []

    def fits(part: Term, candidate: Term) -> bool:
        if not part.loose:
            return part is candidate
        if part.sort != candidate.sort:
            return False
        if part.op == "bound" and part.data == distance:
            values.append(candidate)
        if part.op in ("bound", "lambda", "choice"):
            return True
        same = part.op == candidate.op and len(part.args) == len(candidate.args)
        return same and all(map(fits, part.args, candidate.args))

    return values[-1] if fits(pattern, term) and values else None
