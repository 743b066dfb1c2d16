"""Terms as Coq text. Formulas are `Prop`, whole numbers `Z` and real numbers `R`."""

import re
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence

from pacecheck.certify.layout import comment, filled, wrapped
from pacecheck.logic.kernel.language import definitions_in, fresh
from pacecheck.logic.kernel.sorts import INT, Sort
from pacecheck.logic.kernel.terms import Definition, Term, spine, subterms

# Coq's keywords, and the names that this module and the proofs write.
_RESERVED = """as at by cofix else end exists exists2 fix for forall fun if IF in let match mod
    return then using where with Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Theorem
    Variable Prop Set SProp Type True False R Z IZR Rabs Rmin Rmax ln exp sqrt Index Space when some
    sum sup inf series iterate mean measurable integral some_member some_point Pacecheck Logic
    carry applied conj proj1 proj2 eq_refl eq_sym eq_trans ex_intro evaluate lemma everything"""
RESERVED = frozenset(_RESERVED.split())

# Coq's levels: the lower, the tighter.
ATOM, CALL, BINDER = 0, 10, 200
_CONNECTIVES = {"implies": ("->", 99), "or": ("\\/", 85), "and": ("/\\", 80)}
_ARITHMETIC = {"add": ("+", 50), "sub": ("-", 50), "mul": ("*", 40), "div": ("/", 40)}
_COMPARISONS = {"le": "<=", "lt": "<", "ge": "<=", "gt": "<"}
_SCOPED = {"number", "neg", "pow", "inverse", *_ARITHMETIC, *_COMPARISONS}
_CALLS = {"log": "ln", "if": "when", "real": "IZR", "greatest": "sup", "least": "inf"}
_CALLS |= {"min": "Rmin", "max": "Rmax", "abs": "Rabs"}
_BUILT_IN = {"bool": "Prop", "int": "Z", "real": "R"}


def identifier(name: str, taken: Container[str] = ()) -> str:
    """It never starts with an underscore, which is left to the names inside proofs.

    >>> identifier("thm:abspe-lw/half"), identifier("sum"), identifier("α", {"alpha"})
    ('thm_abspe_lw_half', "sum'", "alpha'")
    """
    spelled = "".join(
        unicodedata.name(c, "_").split()[-1].lower() if c.isalpha() and not c.isascii() else c
        for c in name
    )
    word = re.sub(r"[^A-Za-z0-9]+", "_", spelled).strip("_")[:80]
    word = word if word[:1].isalpha() else f"x{word}"
    while word in RESERVED or word in taken:
        word += "'"
    return word


def base_sorts(sorts: Iterable[Sort]) -> list[Sort]:
    """The index and abstract sorts that these are built from, in a fixed order."""
    found = {base for sort in sorts for base in (base_sorts(sort.parts) if sort.parts else [sort])}
    return sorted((s for s in found if s.kind not in _BUILT_IN), key=lambda s: (s.name, s.kind))


def sorts_in(*terms: Term) -> list[Sort]:
    bodies = [definition.body for definition in definitions_in(*terms)]
    return base_sorts({part.sort for part in subterms(*terms, *bodies)})


def kind_of(sort: Sort) -> str:
    return "Index" if sort.kind == "index" else "Space"


class Glossary:
    """The sorts and the definitions of one file, each with a name of its own."""

    def __init__(self, prefix: str = "") -> None:
        self.prefix = prefix
        self.names: dict[object, str] = {}
        self.calls: dict[Definition, str] = {}
        self.paragraphs: list[str] = []

    def name(self, thing: object, wish: str) -> str:
        if thing not in self.names:
            taken = {name.removeprefix(self.prefix) for name in self.names.values()}
            self.names[thing] = self.prefix + identifier(wish, taken)
        return self.names[thing]

    def learn(self, *terms: Term) -> None:
        """Before the terms are printed, so that no variable takes one of these names."""
        for sort in sorts_in(*terms):
            self.name(sort, sort.name)
        for definition in definitions_in(*terms):
            if definition not in self.calls:
                self._define(definition)

    def _define(self, definition: Definition) -> None:
        name, body = self.name(definition, definition.name), definition.body(*definition.symbols)
        parameters = list(definition.symbols)
        for _ in range(definition.arity):
            parameters.append(fresh(body.name if body.op == "lambda" else "x", body.sort.domain))
            body = body(parameters[-1])
        sorts, inferred = sorts_in(definition.body), base_sorts(p.sort for p in parameters)
        printer = Printer(self)
        head = [
            ("{%s : %s}" if sort in inferred else "(%s : %s)") % (self.names[sort], kind_of(sort))
            for sort in sorts
        ]
        head += [printer.binders(parameters), f": {printer.sort(body.sort)} :="]
        self.calls[definition] = " ".join(
            [name, *(self.names[sort] for sort in sorts if sort not in inferred)]
        )
        words = definition.words + (f" [{definition.label}]" if definition.label else "")
        self.paragraphs.append(
            (f"{comment(words)}\n" if words else "")
            + filled(" ".join(["Definition", name, *head]))
            + f"\n{wrapped(printer.show(body))}."
        )


class Printer:
    """`names` stand for whole subterms. A free variable that has none is given one."""

    def __init__(self, glossary: Glossary, names: Mapping[Term, str] | None = None) -> None:
        self.glossary = glossary
        self.names = dict(names or {})

    def sort(self, sort: Sort, *, tight: bool = False) -> str:
        if sort.kind != "function":
            return _BUILT_IN.get(sort.kind) or self.glossary.name(sort, sort.name)
        text = f"{self.sort(sort.domain, tight=True)} -> {self.sort(sort.range)}"
        return f"({text})" if tight else text

    def anything(self, sort: Sort) -> str:
        """An element, which shows that the sort is not empty."""
        if sort.kind == "function":
            return f"(fun _ : {self.sort(sort.domain)} => {self.anything(sort.range)})"
        if sort.kind in _BUILT_IN:
            return {"bool": "True", "int": "0%Z", "real": "0%R"}[sort.kind]
        return f"(some_{'member' if sort.kind == 'index' else 'point'} {self.sort(sort)})"

    def unused(self, wish: str, bound: Sequence[str] = ()) -> str:
        taken = {*self.glossary.names.values(), *self.names.values(), *bound}
        return identifier(wish.partition("#")[0] or "x", taken)

    def variable(self, symbol: Term) -> str:
        if symbol not in self.names:
            self.names[symbol] = self.unused(symbol.data)
        return self.names[symbol]

    def binders(self, symbols: Iterable[Term]) -> str:
        return self._typed([(self.variable(symbol), symbol.sort) for symbol in symbols])

    def sort_binders(self, sorts: Iterable[Sort]) -> str:
        return " ".join(f"({self.sort(sort)} : {kind_of(sort)})" for sort in sorts)

    def _typed(self, variables: Sequence[tuple[str, Sort]]) -> str:
        groups: list[tuple[list[str], Sort]] = []
        for name, sort in variables:
            if not groups or groups[-1][1] != sort:
                groups.append(([], sort))
            groups[-1][0].append(name)
        return " ".join(f"({' '.join(names)} : {self.sort(sort)})" for names, sort in groups)

    def argument(self, term: Term) -> str:
        return self.show(term, ATOM)

    def show(
        self, term: Term, level: int = BINDER, bound: tuple[str, ...] = (), scope: str = "R"
    ) -> str:
        """`bound` names the enclosing binders, innermost first. `scope` is how Coq reads + here."""
        if term.op in _SCOPED and term not in self.names:
            needed = "Z" if (term.args[0] if term.args else term).sort == INT else "R"
            if needed != scope:
                return f"{self.show(term, ATOM, bound, needed)}%{needed}"
        text, own = self.form(term, bound, scope)
        return text if own <= level else f"({text})"

    def form(self, term: Term, bound: tuple[str, ...], scope: str) -> tuple[str, int]:
        op, args = term.op, term.args

        def show(part: Term, level: int) -> str:
            return self.show(part, level, bound, scope)

        if term in self.names or op == "variable":
            return self.variable(term), ATOM
        if op == "bound":
            return bound[term.data], ATOM
        if op == "kept":
            return show(args[0], ATOM), ATOM
        if op == "number":
            if term.data.denominator > 1:
                return f"{term.data.numerator} / {term.data.denominator}", 40
            return str(term.data), 35 if term.data < 0 else ATOM
        if op in ("forall", "exists", "lambda"):
            return self._binder(term, bound, scope), BINDER
        if op in _CONNECTIVES:
            if not args:
                return ("True" if op == "and" else "False"), ATOM
            sign, level = _CONNECTIVES[op]
            last = BINDER if op == "implies" else level - 1
            parts = [*(show(arg, level - 1) for arg in args[:-1]), show(args[-1], last)]
            return f" {sign} ".join(parts), level
        if op in _ARITHMETIC:
            sign, level = _ARITHMETIC[op]
            return f"{show(args[0], level)} {sign} {show(args[1], level - 1)}", level
        if op in _COMPARISONS or op == "eq":
            left, right = args[::-1] if op in ("ge", "gt") else args
            return f"{show(left, 69)} {_COMPARISONS.get(op, '=')} {show(right, 69)}", 70
        if op == "not":
            return f"~ {show(args[0], CALL)}", 75
        if op in ("neg", "inverse"):
            return f"{'-' if op == 'neg' else '/'} {show(args[0], CALL)}", 35
        if op == "pow":
            return f"{show(args[0], CALL)} ^ {term.data}", 30
        head, arguments = self._call(term, bound, scope)
        text = " ".join([head, *(show(arg, ATOM) for arg in arguments)])
        return text, CALL if " " in text else ATOM

    def _call(self, term: Term, bound: tuple[str, ...], scope: str) -> tuple[str, Sequence[Term]]:
        if term.op == "apply":
            head, arguments = spine(term)
            return self.show(head, CALL, bound, scope), arguments
        if term.op == "definition":
            if term.data not in self.glossary.calls:
                self.glossary.learn(term)
            return self.glossary.calls[term.data], ()
        if term.op == "choice":
            return f"some {self.anything(term.sort)}", term.args
        if term.op in ("min", "max", "abs") and term.sort == INT:
            return f"Z.{term.op}", term.args
        return _CALLS.get(term.op, term.op), term.args

    def _binder(self, term: Term, bound: tuple[str, ...], scope: str) -> str:
        """Binders of one kind in a row are written as one."""
        op, variables = term.op, list[tuple[str, Sort]]()
        while True:
            f = term if op == "lambda" else term.args[0]
            name = self.unused(f.name if f.op == "lambda" else "x", bound)
            variables.append((name, f.sort.domain))
            if f.op != "lambda":
                body = f"{self.show(f, CALL, bound, scope)} {name}"
                break
            term, bound = f.args[0], (name, *bound)
            if term.op != op or self.stands_alone(term):
                body = self.show(term, BINDER, bound, scope)
                break
        typed = self._typed(variables)
        typed = typed[1:-1] if len({sort for _, sort in variables}) == 1 else typed
        return f"fun {typed} => {body}" if op == "lambda" else f"{op} {typed}, {body}"

    def stands_alone(self, term: Term) -> bool:
        return term in self.names
