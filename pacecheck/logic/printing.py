"""Terms as LaTeX, and as plain text for a terminal."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from pacecheck.logic import latex_names
from pacecheck.logic.kernel.sorts import REAL, Sort
from pacecheck.logic.kernel.terms import (
    Definition,
    Term,
    free_variables,
    make,
    number,
    spine,
    subterms,
    variable,
)
from pacecheck.logic.latex_names import ATOM, name_as_latex

# Binding strength, LaTeX, text.
_INFIX = {
    "implies": (1, r"\implies", "=>"),
    "or": (2, r"\lor", "or"),
    "and": (3, r"\land", "and"),
    "eq": (5, "=", "="),
    "le": (5, r"\le", "<="),
    "lt": (5, "<", "<"),
    "ge": (5, r"\ge", ">="),
    "gt": (5, ">", ">"),
    "add": (6, "+", "+"),
    "sub": (6, "-", "-"),
    "mul": (8, r"\,", "*"),
}
_BINDERS = {
    "forall": (0, r"\forall %s : ", "forall %s: "),
    "exists": (0, r"\exists %s : ", "exists %s: "),
    "choice": (0, r"\text{some }%s : ", "some %s: "),
    "lambda": (0, r"%s \mapsto ", "%s -> "),
    "sum": (7, r"\sum_{%s} ", "sum_%s "),
    "least": (7, r"\min_{%s} ", "min_%s "),
    "greatest": (7, r"\max_{%s} ", "max_%s "),
}
_CALLS = {
    "min": r"\min\left\{#1, #2\right\}",
    "max": r"\max\left\{#1, #2\right\}",
    "abs": r"\left|#1\right|",
    "log": r"\log\left(#1\right)",
    "exp": r"\exp\left(#1\right)",
    "sqrt": r"\sqrt{#1}",
    "div": r"\frac{#1}{#2}",
    "if": r"\left(#2 \text{ if } #1, \text{ else } #3\right)",
    "iterate": r"\left(#1\right)^{#3}\left(#2\right)",
    "measurable": r"\left(#1\right) \text{ is measurable}",
    "derivative": r"\left(#1\right)'\left(#2\right)",
    "integral": r"\int_{#2}^{#3}\left(#1\right)",
}
_SIGNS = {
    " <= ": " ≤ ", " >= ": " ≥ ", " != ": " ≠ ", " => ": " ⇒ ", " * ": "·", "sum_": "Σ_",
    "forall ": "for all ", "exists ": "for some ",
}  # fmt: skip


def to_latex(term: Term, names: Mapping[Term, str] | None = None) -> str:
    """`names` gives short names to subterms, such as the witnesses of a proof."""
    return _Printer(term, names or {}, latex=True).show(term, 0)


def to_text(term: Term, names: Mapping[Term, str] | None = None) -> str:
    return _Printer(term, names or {}, latex=False).show(term, 0)


@dataclass(frozen=True)
class Notation:
    """How to write some symbols, and the range of an index. Each is text, and then LaTeX.

    In the text as in the LaTeX, #1 and #2 stand for a symbol's arguments.
    """

    symbols: Mapping[Term, tuple[str, str]] = field(default_factory=dict)
    ranges: Mapping[Sort, tuple[str, str]] = field(default_factory=dict)
    letters: Mapping[Sort, str] = field(default_factory=dict)  # for bound variables, in turn

    def text(self, term: Term, names: Mapping[Term, str]) -> str:
        text = _Printer(term, names, latex=False, notation=self).show(term, 0)
        return re.sub("|".join(map(re.escape, _SIGNS)), lambda found: _SIGNS[found[0]], text)

    def latex(self, term: Term, names: Mapping[Term, str]) -> str:
        return _Printer(term, names, latex=True, notation=self).show(term, 0)


def symbol_as_latex(symbol: Term) -> str:
    """As it looks in a formula, without the places of its arguments."""
    return _Printer(symbol, {}, latex=True).argument(symbol, 0)


def definition_as_latex(definition: Definition) -> tuple[str, str]:
    """The defined term at typical arguments, and what it stands for."""
    defined = make("definition", (), definition.body.sort, definition)(*definition.symbols)
    body = definition.body(*definition.symbols)
    for place in range(definition.arity):
        name = body.name.partition("#")[0] if body.op == "lambda" else "abc"[place % 3]
        argument = variable(f"{name}#argument", body.sort.domain)
        defined, body = defined(argument), body(argument)
    return to_latex(defined), to_latex(body)


class _Printer:
    def __init__(
        self,
        whole: Term,
        names: Mapping[Term, str],
        *,
        latex: bool,
        notation: Notation | None = None,
    ) -> None:
        self.latex = latex
        self.templates = {s: forms[latex] for s, forms in (notation or Notation()).symbols.items()}
        self.ranges = {s: forms[latex] for s, forms in (notation or Notation()).ranges.items()}
        self.is_prose = notation is not None
        self.letters = notation.letters if notation else {}
        self.names = names
        self.primed: dict[Term, str] = {}
        self.taken = [self.name(symbol) for symbol in free_variables(whole)] + [*names.values()]
        if latex:
            self.tell_apart(whole)

    def name(self, term: Term) -> str:
        return self.primed.get(term) or self.names.get(term) or str(term.data).partition("#")[0]

    def tell_apart(self, whole: Term) -> None:
        """Gives primes to whatever would look like another symbol of the formula."""
        parts = [part for part in subterms(whole) if part not in self.templates]
        templates = [t.name for t in parts if t.op == "variable"]
        templates += [t.data.latex for t in parts if t.op == "definition"]
        seen = {*map(latex_names.letter_of, templates), *latex_names.SIZES.values()}
        plain = [t for t in parts if t in self.names or (t.op == "variable" and not t.name)]
        # The claim's own symbols keep their names, and those of its proof give way.
        for term in sorted(plain, key=lambda t: t in self.names or "#" in t.data):
            name = self.name(term).rstrip("_")
            while name in seen:
                name += "_prime"
            self.primed[term] = name
            seen.add(name)
        self.taken += seen

    def show(self, term: Term, context: int) -> str:
        text, strength = self.form(term)
        if strength >= context:
            return " ".join(text.split())
        return rf"\left({text}\right)" if self.latex else f"({text})"

    def form(self, term: Term) -> tuple[str, int]:
        op, args = term.op, term.args
        if term in self.names or op in ("variable", "definition", "apply"):
            return self.application(term)
        if op == "number":
            return self.number(term.data)
        if op == "bound":
            return f"?{term.data}", ATOM
        if op == "real":
            return self.form(args[0])
        if op in _INFIX:
            return self.infix(term)
        is_count = op == "sum" and args[0].op == "lambda" and args[0].args[0] is number(1, REAL)
        if is_count and args[0].sort.domain not in self.ranges:
            index = args[0].sort.domain.name
            size = latex_names.SIZES.get(index, rf"\#\mathrm{{{index}}}")
            return (size if self.latex else f"#{index}"), ATOM
        if op in _BINDERS or op == "series":
            return self.binder(term)
        if op == "not" and args[0].op == "eq":
            sign = r" \ne " if self.latex else " != "
            return sign.join(self.show(arg, 6) for arg in args[0].args), 5
        if op == "not":
            return (r"\lnot " if self.latex else "not ") + self.show(args[0], ATOM), 4
        if op == "neg":
            return "-" + self.show(args[0], 7), 6
        if op == "pow":
            base = self.show(args[0], ATOM)
            return (f"{{{base}}}^{{{term.data}}}" if self.latex else f"{base}^{term.data}"), 9
        if op == "div" and not self.latex:
            return f"{self.show(args[0], 8)} / {self.show(args[1], 9)}", 8
        if op == "mean" and self.latex:
            return self.mean(*args)
        shown = [self.show(arg, 0) for arg in args]
        if self.latex:
            text = latex_names.fill(_CALLS[op], len(shown), lambda place, _: shown[place])
            return text, {"div": 9, "measurable": 5, "integral": 7}.get(op, ATOM)
        return f"{op}({', '.join(shown)})", ATOM

    def mean(self, f: Term, centre: Term, low: Term) -> tuple[str, int]:
        name = self.unused("epsilon", centre.sort)
        draw = name_as_latex(name)
        self.taken.append(name)
        point = variable(f"{name}#point", centre.sort, rf"{draw} \, {self.argument(centre, 9)}")
        body = self.show(f(point), 9)
        self.taken.pop()
        return rf"\mathbb{{E}}_{{{draw} \sim U[{self.show(low, 0)}, 1]}} \, {body}", 7

    def number(self, value: Fraction) -> tuple[str, int]:
        strength = 6 if value < 0 else ATOM if value.denominator == 1 else 8
        if self.latex and value.denominator > 1:
            sign = "-" if value < 0 else ""
            return rf"{sign}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}", strength
        return str(value), strength

    def infix(self, term: Term) -> tuple[str, int]:
        if not term.args:
            word = "true" if term.op == "and" else "false"
            return (rf"\text{{{word}}}" if self.latex else word), ATOM
        strength, latex, text = _INFIX[term.op]
        first, *rest = term.args
        if self.is_prose and term.op == "and":
            return self.chained(term.args, f" {latex if self.latex else text} "), strength
        if self.latex and term.op == "mul" and first.op == "neg":
            return self.form(-(first.args[0] * rest[0]))
        shown = [self.show(first, strength + (term.op not in ("add", "sub", "mul")))]
        shown += [self.show(arg, strength + (term.op != "mul")) for arg in rest]
        if term.op == "mul" and re.match(r"\{?\d|\\frac\{\d", shown[1]):
            latex = r"\cdot"
        return f" {latex if self.latex else text} ".join(shown), strength

    def chained(self, parts: tuple[Term, ...], conjunction: str) -> str:
        """0 <= x and x <= 1 as 0 <= x <= 1."""
        shown = self.show(parts[0], 4)
        for last, part in pairwise(parts):
            if {last.op, part.op} <= {"le", "lt"} and last.args[1] is part.args[0]:
                shown += f" {_INFIX[part.op][1 if self.latex else 2]} {self.show(part.args[1], 6)}"
            else:
                shown += conjunction + self.show(part, 4)
        return shown

    def unused(self, name: str, sort: Sort) -> str:
        name = next((each for each in self.letters.get(sort, "") if each not in self.taken), name)
        if name in self.taken and sort.kind == "index":
            name = next((other for other in "khl" if other not in self.taken), name)
        while name in self.taken:
            name += "_prime"
        return name

    def binder(self, term: Term) -> tuple[str, int]:
        f = term if term.op == "lambda" else term.args[0]
        sort: Sort = f.sort.domain
        name = (
            f.name.partition("#")[0] if f.op == "lambda" else "i" if sort.kind == "index" else "z"
        )
        name = self.unused(name.rstrip("_") if self.latex else name, sort)
        self.taken.append(name)
        strength, latex, text = _BINDERS["sum" if term.op == "series" else term.op]
        inner = f(variable(f"{name}#bound", sort))
        among = ""
        if (self.latex or self.is_prose) and term.op == "sum" and self.is_zero_unless(inner):
            among, inner = f" : {self.show(inner.args[0], 0)}", inner.args[1]
        body = self.show(inner, strength)
        self.taken.pop()
        shown = name_as_latex(name) if self.latex else name
        shown += self.ranges.get(sort, "")
        if (sort in self.ranges or among) and not self.latex and text.endswith("_%s "):
            shown, among = f"({shown}{among.lstrip()})", ""
        if term.op == "series":
            shown += f"<{self.show(term.args[1], 6)}"
        if self.latex and term.op in ("forall", "exists", "choice"):
            shown += latex_names.membership(sort)
            if inner.op in ("forall", "exists") and inner not in self.names:
                latex = latex.replace(" : ", r" \; ")
        return (latex if self.latex else text) % (shown + among) + body, strength

    def is_zero_unless(self, term: Term) -> bool:
        """Whether it is 0 unless a condition holds that is short enough to go under a sum."""
        if term in self.names or term.op != "if" or term.args[2] is not number(0, term.sort):
            return False
        return len(self.show(term.args[0], 0)) < (60 if self.is_prose else 30)

    def application(self, term: Term) -> tuple[str, int]:
        head, args = term, list[Term]()
        while head.op == "apply" and head not in self.names and head not in self.templates:
            head, last = head.args
            args.insert(0, last)
        template, arity = "", 0
        if head in self.templates:
            name, template = "", self.templates[head]
            arity = len(set(re.findall(r"#\d", template)))
            if not self.latex:
                return self.filled_text(template, args), ATOM
        elif head in self.names or head.op == "variable":
            name = self.name(head)
            template = "" if head in self.names else head.name
            arity = len(set(re.findall(r"#\d", template)))
        elif head.op == "definition":
            name, hidden = head.data.name, head.data.symbols
            given = args[: len(hidden)]
            if len(given) == len(hidden) and all(
                a is b for a, b in zip(given, hidden, strict=True)
            ):
                template, arity, args = head.data.latex, head.data.arity, args[len(hidden) :]
        else:
            name = ""
        if not self.latex:
            shown = ", ".join(self.show(arg, 0) for arg in args)
            return (name or self.show(head, ATOM)) + (f"({shown})" if args else ""), ATOM
        if not template:
            text = name_as_latex(name) if name else self.show(head, ATOM)
            return self.with_arguments(text, args), ATOM
        held, rest = args[:arity], args[arity:]
        text = latex_names.fill(
            template, len(held), lambda k, context: self.argument(held[k], context)
        )
        strength = latex_names.strength_of(template)
        if not rest:
            return text, strength
        return self.with_arguments(
            text if strength == ATOM else rf"\left({text}\right)", rest
        ), ATOM

    def filled_text(self, template: str, args: list[Term]) -> str:
        """A function that is passed whole loses its empty brackets."""
        shown = [self.show(arg, 0) for arg in args] + ["", "", ""]
        return re.sub(r"#(\d)", lambda hole: shown[int(hole[1]) - 1], template).replace("[]", "")

    def argument(self, term: Term, context: int) -> str:
        """A function passed whole is shown by its bare name."""
        head, _ = spine(term)
        text = self.show(term, context)
        if term.sort.kind == "function" and head.op in ("variable", "definition"):
            return re.sub(r"_\{( \\cdot)+ \}|\( \\cdot v? ?\)", "", text)
        return text

    def with_arguments(self, text: str, args: list[Term]) -> str:
        indices = [self.show(arg, 0) for arg in args if arg.sort.kind == "index"]
        others = [self.argument(arg, 0) for arg in args if arg.sort.kind != "index"]
        if indices:
            text = latex_names.subscripted(text, " ".join(indices))
        return text + (rf"\left({', '.join(others)}\right)" if others else "")
