"""Substitution as Coq does it, and the proof that the kernel's result is the same.

Both reduce a function that is applied to an argument. The kernel also flattens (A and B) and C,
folds (t + 1) - 1, and moves an argument into the branches of an `if`. Here each such place is held
back by a `kept` mark around its parts, and `Respelling` proves that respelling it changes nothing.
"""

from collections.abc import Callable, Mapping
from functools import cache

from pacecheck.certify.syntax import Printer
from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.sorts import BOOL, INT
from pacecheck.logic.kernel.terms import Term, abstract, make, rebuild, shift

_FOLDED = {"kept", "number", "add", "sub", "neg", "div", "real"}


def literally(term: Term, args: tuple[Term, ...]) -> Term:
    """The same operation on other arguments."""
    if term.op == "apply" and args[0].op == "lambda":
        return _fill(args[0].args[0], args[1], 0)
    if term.op != "apply" or args[0].op != "if":
        built = rebuild(term, args)
        if term.op == "lambda" or (built.op == term.op and _same(built.args, args)):
            return built
    return make(term.op, tuple(make("kept", (a,), a.sort) for a in args), term.sort, term.data)


def _same(these: tuple[Term, ...], those: tuple[Term, ...]) -> bool:
    return list(map(id, these)) == list(map(id, those))


def applied(f: Term, *values: Term) -> Term:
    for value in values:
        f = literally(make("apply", (f, value), f.sort.range), (f, value))
    return f


@cache
def _fill(term: Term, value: Term, depth: int) -> Term:
    if term.loose <= depth:
        return term
    if term.op == "bound":
        return shift(value, depth, 0) if term.data == depth else shift(term, -1, 0)
    inner = depth + (term.op == "lambda")
    return literally(term, tuple(_fill(arg, value, inner) for arg in term.args))


@cache
def written_out(term: Term) -> Term:
    """What Coq makes of a term by unfolding the plain definitions."""
    if term.op == "definition" and not term.data.opaque:
        return written_out(term.data.body)
    args = tuple(map(written_out, term.args))
    if term.op in ("ge", "gt"):
        return make("le" if term.op == "ge" else "lt", args[::-1], BOOL)
    return literally(term, args) if args else term


@cache
def _has_mark(term: Term) -> bool:
    return term.op == "kept" or any(map(_has_mark, term.args))


def congruence(printer: Printer, template: Term, equations: Mapping[Term, str]) -> str:
    """That the template is the same at the two sides of an equation for each of its holes."""
    proof = f"(eq_refl (fun {printer.binders(equations)} => {printer.show(template)}))"
    for equation in equations.values():
        proof = f"(applied {proof} {equation})"
    return proof


class Respelling:
    """`lemma` takes a statement and its tactic, and gives the name under which it is proved."""

    def __init__(self, printer: Printer, lemma: Callable[[str, str], str]) -> None:
        self.printer = printer
        self.lemma = lemma

    def forwards(self, proof: str, literal: Term) -> str:
        """From a proof of the literal formula, one of the kernel's spelling."""
        _, equation = self.respell(literal)
        return f"(carry {equation} {proof})" if equation else proof

    def backwards(self, proof: str, literal: Term) -> str:
        _, equation = self.respell(literal)
        return f"(carry (eq_sym {equation}) {proof})" if equation else proof

    def respell(self, term: Term) -> tuple[Term, str | None]:
        """The kernel's spelling, and the equation with it, unless Coq sees that by itself."""
        if not _has_mark(term):
            return term, None
        if term.op == "kept":
            return self.respell(term.args[0])
        if term.op == "lambda":
            return self._function(term)
        parts = [self.respell(arg) for arg in term.args]
        holes = [
            fresh("part", arg.sort) if how else make("kept", (arg,), arg.sort) for arg, how in parts
        ]
        equations = {hole: how for hole, (_, how) in zip(holes, parts, strict=True) if how}
        template = make(term.op, tuple(holes), term.sort, term.data)
        inside = congruence(self.printer, template, equations) if equations else None
        result, here = self._fold(term, tuple(arg for arg, _ in parts))
        return result, _in_turn(inside, here)

    def _function(self, f: Term) -> tuple[Term, str | None]:
        point = fresh("x", f.sort.domain)
        body, equation = self.respell(applied(f, point))
        g, show = abstract(point, body), self.printer.argument
        if equation is None:
            return g, None
        pointwise = f"(fun {self.printer.binders([point])} => {equation})"
        return g, f"(functional_extensionality {show(f)} {show(g)} {pointwise})"

    def _fold(self, term: Term, args: tuple[Term, ...]) -> tuple[Term, str | None]:
        before = literally(term, args)
        if not _has_mark(before):
            return before, None
        if term.op == "apply" and args[0].op == "if":
            (test, f, g), value = args[0].args, args[1]
            moved = make("if", (test, applied(f, value), applied(g, value)), term.sort)
            result, rest = self.respell(moved)
            shown = " ".join(map(self.printer.argument, (test, f, g, value)))
            return result, _in_turn(f"(when_applied {shown})", rest)
        if term.op == "apply":
            return self.respell(before)
        after = rebuild(term, args)
        pieces = _pieces(before, {"kept", term.op} if term.sort == BOOL else _FOLDED)
        general = Printer(self.printer.glossary, {p: f"_p{k}" for k, p in enumerate(pieces)})
        statement = f"{general.argument(before)} = {general.argument(after)}"
        if pieces:
            statement = f"forall {general.binders(pieces)}, {statement}"
        tactic = {BOOL: "apply propositional_extensionality; tauto", INT: "lia"}.get(
            term.sort, "lra"
        )
        name = self.lemma(statement, f"intros; {tactic}")
        return after, f"({' '.join([name, *map(self.printer.argument, pieces)])})"


def _pieces(term: Term, joints: set[str]) -> dict[Term, None]:
    if term.op not in joints:
        return {term: None}
    return {piece: None for arg in term.args for piece in _pieces(arg, joints)}


def _in_turn(first: str | None, second: str | None) -> str | None:
    return f"(eq_trans {first} {second})" if first and second else first or second
