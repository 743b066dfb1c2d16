"""Terms as LaTeX, and as plain text for a terminal."""

import re
from collections.abc import Mapping
from fractions import Fraction

from logic.sorts import REAL, Sort
from logic.terms import Definition, Term, free_variables, make, number, spine, variable

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|z?eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|psi"
)
_DECORATIONS = {"star": "{%s^*}", "prime": "{%s'}", "bar": r"\bar{%s}", "hat": r"\hat{%s}"}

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
    "forall": (0, r"\forall %s:\ ", "forall %s: "),
    "exists": (0, r"\exists %s:\ ", "exists %s: "),
    "choice": (0, r"\text{some }%s:\ ", "some %s: "),
    "lambda": (0, r"%s \mapsto ", "%s -> "),
    "sum": (7, r"\sum_{%s} ", "sum_%s "),
    "least": (7, r"\min_{%s} ", "min_%s "),
    "greatest": (7, r"\max_{%s} ", "max_%s "),
}
_CALLS = {
    "min": r"\min\{#1, #2\}",
    "max": r"\max\{#1, #2\}",
    "abs": r"\left|#1\right|",
    "log": r"\log\left(#1\right)",
    "exp": r"\exp\left(#1\right)",
    "sqrt": r"\sqrt{#1}",
    "div": r"\frac{#1}{#2}",
    "if": r"\left(#2 \text{ if } #1, \text{ else } #3\right)",
    "iterate": r"\left(#1\right)^{#3}\left(#2\right)",
    "mean": r"\mathbb{E}_{\epsilon \sim \mathrm{Unif}[#3, 1]}\left(#1\right)(\epsilon #2)",
    "measurable": r"\left(#1\right) \text{ is measurable}",
    "derivative": r"\left(#1\right)'\left(#2\right)",
    "integral": r"\int_{#2}^{#3}\left(#1\right)",
}
_ATOM = 10


def to_latex(term: Term, names: Mapping[Term, str] | None = None) -> str:
    """`names` gives short names to subterms, such as the witnesses of a proof."""
    return _Printer(term, names or {}, latex=True).show(term, 0)


def to_text(term: Term, names: Mapping[Term, str] | None = None) -> str:
    return _Printer(term, names or {}, latex=False).show(term, 0)


def definition_as_latex(definition: Definition) -> tuple[str, str]:
    """The defined term at typical arguments, and what it stands for."""
    defined = make("definition", (), definition.body.sort, definition)(*definition.symbols)
    body = definition.body(*definition.symbols)
    for place in range(definition.arity):
        name = body.name.partition("#")[0] if body.op == "lambda" else "abc"[place % 3]
        argument = variable(f"{name}#argument", body.sort.domain)
        defined, body = defined(argument), body(argument)
    return to_latex(defined), to_latex(body)


def name_as_latex(name: str) -> str:
    """`alpha_star`, `V_bar` and `x1` as a mathematician writes them."""
    stem, _, suffix = name.rstrip("_").rpartition("_")
    if stem and suffix in _DECORATIONS:
        return _DECORATIONS[suffix] % name_as_latex(stem)
    if numbered := re.fullmatch(r"(\D+)(\d+)", name):
        return f"{{{name_as_latex(numbered[1])}^{{({numbered[2]})}}}}"
    name = name.rstrip("_")
    if _GREEK.fullmatch(name):
        return "\\" + name
    return name if len(name) == 1 else r"\mathrm{" + re.sub(r"[\W_]+", r"\\,", name) + "}"


def _fill(template: str, args: list[str]) -> str:
    padded = [*args, *[r"\cdot"] * 9]
    return re.sub(r"#(\d)", lambda hole: f" {padded[int(hole[1]) - 1]} ", template)


class _Printer:
    def __init__(self, whole: Term, names: Mapping[Term, str], *, latex: bool) -> None:
        self.latex = latex
        self.names = names
        self.taken = [self.name(symbol) for symbol in free_variables(whole)] + [*names.values()]

    def name(self, term: Term) -> str:
        return self.names.get(term) or str(term.data).partition("#")[0]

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
            return f"?{term.data}", _ATOM
        if op == "real":
            return self.form(args[0])
        if op in _INFIX:
            return self.infix(term)
        if op == "sum" and args[0].op == "lambda" and args[0].args[0] is number(1, REAL):
            index = args[0].sort.domain.name
            return (rf"\#\mathrm{{{index}}}" if self.latex else f"#{index}"), _ATOM
        if op in _BINDERS or op == "series":
            return self.binder(term)
        if op == "not" and args[0].op == "eq":
            sign = r" \ne " if self.latex else " != "
            return sign.join(self.show(arg, 6) for arg in args[0].args), 5
        if op == "not":
            return (r"\lnot " if self.latex else "not ") + self.show(args[0], _ATOM), 4
        if op == "neg":
            return "-" + self.show(args[0], 7), 6
        if op == "pow":
            base = self.show(args[0], _ATOM)
            return (f"{{{base}}}^{{{term.data}}}" if self.latex else f"{base}^{term.data}"), 9
        if op == "div" and not self.latex:
            return f"{self.show(args[0], 8)} / {self.show(args[1], 9)}", 8
        shown = [self.show(arg, 0) for arg in args]
        if self.latex:
            return _fill(_CALLS[op], shown), 9 if op == "div" else _ATOM
        return f"{op}({', '.join(shown)})", _ATOM

    def number(self, value: Fraction) -> tuple[str, int]:
        strength = 6 if value < 0 else _ATOM if value.denominator == 1 else 8
        if self.latex and value.denominator > 1:
            sign = "-" if value < 0 else ""
            return rf"{sign}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}", strength
        return str(value), strength

    def infix(self, term: Term) -> tuple[str, int]:
        if not term.args:
            word = "true" if term.op == "and" else "false"
            return (rf"\text{{{word}}}" if self.latex else word), _ATOM
        strength, latex, text = _INFIX[term.op]
        first, *rest = term.args
        shown = [self.show(first, strength + (term.op not in ("add", "sub", "mul")))]
        shown += [self.show(arg, strength + (term.op != "mul")) for arg in rest]
        if term.op == "mul" and re.match(r"\d|\\frac\{\d", shown[1]):
            latex = r"\cdot"
        return f" {latex if self.latex else text} ".join(shown), strength

    def binder(self, term: Term) -> tuple[str, int]:
        f = term if term.op == "lambda" else term.args[0]
        sort: Sort = f.sort.domain
        name = (
            f.name.partition("#")[0] if f.op == "lambda" else "i" if sort.kind == "index" else "z"
        )
        if name in self.taken and sort.kind == "index":
            name = next((other for other in "khl" if other not in self.taken), name)
        while name in self.taken:
            name += "_prime"
        self.taken.append(name)
        strength, latex, text = _BINDERS["sum" if term.op == "series" else term.op]
        body = self.show(f(variable(f"{name}#bound", sort)), strength)
        self.taken.pop()
        shown = name_as_latex(name) if self.latex else name
        if term.op == "series":
            shown += f"<{self.show(term.args[1], 6)}"
        return (latex if self.latex else text) % shown + body, strength

    def application(self, term: Term) -> tuple[str, int]:
        head, args = term, list[Term]()
        while head.op == "apply" and head not in self.names:
            head, last = head.args
            args.insert(0, last)
        template, arity = "", 0
        if head in self.names or head.op == "variable":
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
            return (name or self.show(head, _ATOM)) + (f"({shown})" if args else ""), _ATOM
        if template:
            text = _fill(template, [self.argument(arg) for arg in args[:arity]])
        else:
            text = name_as_latex(name) if name else self.show(head, _ATOM)
        return self.with_arguments(text, args[arity:]), _ATOM

    def argument(self, term: Term) -> str:
        """A function passed whole is shown by its bare name."""
        head, _ = spine(term)
        text = self.show(term, 7 if term.sort.kind != "int" else 0)
        if term.sort.kind == "function" and head.op in ("variable", "definition"):
            return re.sub(r"_\{ \\cdot \}|\( \\cdot v? ?\)", "", text)
        return text

    def with_arguments(self, text: str, args: list[Term]) -> str:
        indices = [self.show(arg, 0) for arg in args if arg.sort.kind == "index"]
        others = [self.argument(arg) for arg in args if arg.sort.kind != "index"]
        if indices:
            text = f"{{{text}}}_{{{' '.join(indices)}}}"
        return text + (rf"\left({', '.join(others)}\right)" if others else "")
