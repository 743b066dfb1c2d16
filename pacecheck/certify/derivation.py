"""A lemma's derivation in the kernel, as a Coq file. Each rule becomes a small proof term."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from textwrap import shorten

import z3

from pacecheck.certify.clauses import nested, projection
from pacecheck.certify.layout import comment
from pacecheck.certify.respelling import Respelling, applied, written_out
from pacecheck.certify.statements import is_assumed
from pacecheck.certify.steps import Step
from pacecheck.certify.syntax import CALL, Glossary, Printer, base_sorts, identifier, sorts_in
from pacecheck.logic.kernel import library
from pacecheck.logic.kernel.kernel import Theorem, conjuncts
from pacecheck.logic.kernel.language import fresh
from pacecheck.logic.kernel.sorts import BOOL, Sort
from pacecheck.logic.kernel.terms import (
    Term,
    abstract,
    expand,
    free_variables,
    make,
    spine,
    subterms,
)
from pacecheck.logic.printing import to_text

_SHORT = 70  # a quantified formula of more characters is given a name


@cache
def inferences(lemma: Theorem) -> tuple[Theorem, ...]:
    """Those of its own proof, down to the lemmas that it cites."""
    return tuple(lemma.parents[0].history(lambda name: True))


def cited(lemma: Theorem) -> list[Theorem]:
    return [each for each in inferences(lemma) if each.rule == "lemma"]


@cache
def lemma_sorts(lemma: Theorem) -> tuple[Sort, ...]:
    """Its Coq form is about all of these, and then about the free variables of its formula."""
    own = sorts_in(*(term for each in inferences(lemma) for term in (each.formula, *each.terms)))
    return tuple(base_sorts([*own, *(s for each in cited(lemma) for s in lemma_sorts(each))]))


class ProofFile(Printer):
    """A printer that names what is long, since a witness can hold others many times over."""

    def __init__(self) -> None:
        super().__init__(Glossary("_d_"))  # or a definition could hide a lemma of Rules.v
        self.paragraphs: list[str] = []
        self.topic = ""  # said above each new lemma, so that an error can be placed
        self.respelling = Respelling(self, self.lemma)
        self._lemmas: dict[str, str] = {}
        self._forms: dict[tuple[Term, str], tuple[str, int]] = {}

    def lemma(self, statement: str, script: str) -> str:
        if statement not in self._lemmas:
            name = self._lemmas[statement] = f"_s{len(self._lemmas)}"
            topic = f"{comment(self.topic)}\n" if self.topic else ""
            self.paragraphs.append(f"{topic}Lemma {name} : {statement}.\nProof. {script}. Qed.")
        return self._lemmas[statement]

    def unused(self, wish: str, bound: Sequence[str] = ()) -> str:
        return f"_x{len(bound)}"

    def variable(self, symbol: Term) -> str:
        if symbol not in self.names:
            self.names[symbol] = f"_v{len(self.names)}_{identifier(symbol.data.partition('#')[0])}"
        return self.names[symbol]

    def stands_alone(self, term: Term) -> bool:
        return not term.loose

    def form(self, term: Term, bound: tuple[str, ...], scope: str) -> tuple[str, int]:
        if term.loose:
            return super().form(term, bound, scope)
        is_binder = term.op in ("forall", "exists", "choice")
        key = (term, scope)
        if key not in self._forms:
            text, level = super().form(term, (), "R" if is_binder else scope)
            if is_binder and (term.op == "choice" or len(text) > _SHORT or scope != "R"):
                text, level = self._defined(term, text), CALL
            self._forms[key] = text, level
        return self._forms[key]

    def _defined(self, term: Term, text: str) -> str:
        name, symbols = f"_q{len(self.paragraphs)}", free_variables(term)
        self.paragraphs.append(f"Definition {name} {self.binders(symbols)} := {text}.")
        return " ".join([name, *map(self.variable, symbols)])

    def stated(self, proof: str, formula: Term) -> str:
        """With a type that leaves Coq nothing to infer. It would otherwise copy each enclosing
        `let` into what it had inferred, which takes exponential time."""
        return f"({proof} : {self._defined(formula, self.show(formula))})"

    def function(self, symbols: Iterable[Term], body: str) -> str:
        return f"(fun {binders} => {body})" if (binders := self.binders(symbols)) else f"({body})"

    def conjunction(self, wanted: Term, known: Iterable[tuple[Sequence[Term], str]]) -> str:
        """A proof of a conjunction, from proofs of other conjunctions that have its parts."""
        parts: dict[Term, str] = {}
        for formulas, proof in known:
            parts |= {f: projection(proof, k, len(formulas)) for k, f in enumerate(formulas)}
        return nested("conj", [parts[part] for part in conjuncts(wanted)], "Logic.I")

    def text(self, requires: Iterable[str], sorts: Sequence[Sort]) -> str:
        head = ["Require Import Pacecheck.Rules Pacecheck.Measure."]
        head += [f"Require Pacecheck.{module}." for module in dict.fromkeys(requires)]
        section = "Section _proof." + (f"\nContext {self.sort_binders(sorts)}." if sorts else "")
        parts = ["\n".join([*head, "Open Scope R_scope."]), *self.glossary.paragraphs, section]
        return "\n\n".join([*parts, *self.paragraphs, "End _proof."])


@dataclass
class _Scope:
    """A binder of the proof term, with the theorems that are first available under it."""

    binds: Mapping[Term, str]  # variables, or assumptions with the names of their proofs
    assumes: bool
    proofs: dict[Theorem, str] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)


@cache
def _symbols(theorem: Theorem) -> Mapping[Term, None]:
    """The variables that its proof term mentions."""
    found = {s: None for term in (theorem.formula, *theorem.terms) for s in free_variables(term)}
    for parent in () if theorem.rule == "lemma" else theorem.parents:
        found |= _symbols(parent)
    if theorem.rule in ("generalise", "fact"):
        return {symbol: None for symbol in found if all(symbol is not t for t in theorem.terms)}
    return found


def proof_file(
    lemma: Theorem, module_of: Callable[[Theorem], str], titles: Mapping[Term, str]
) -> str:
    """`titles` are the names that a script gave to its steps."""
    return _Derivation(module_of, titles).write(lemma)


class _Derivation:
    def __init__(self, module_of: Callable[[Theorem], str], titles: Mapping[Term, str]) -> None:
        self.module_of, self.titles = module_of, titles
        self.file = ProofFile()
        self.requires: list[str] = []
        self.context = z3.Context()
        self.count = 0

    def write(self, lemma: Theorem) -> str:
        file, proof, sorts = self.file, lemma.parents[0], lemma_sorts(lemma)
        symbols = free_variables(lemma.formula)
        idle = [symbol for symbol in _symbols(proof) if symbol not in symbols]
        body = self._under([], _Scope({}, False), proof)
        body = " ".join([file.function(idle, body), *(file.anything(s.sort) for s in idle)])
        file.paragraphs.append(
            f"{comment('The steps of the proof, put together.')}\n"
            f"Lemma lemma {file.binders(symbols)} : {file.show(lemma.formula)}.\n"
            f"Proof using {' '.join(map(file.sort, sorts))}. exact_no_check ({body}). Qed."
        )
        return file.text(self.requires, sorts) + "\n"

    def _under(self, scopes: list[_Scope], scope: _Scope, theorem: Theorem) -> str:
        proof = self._proof([*scopes, scope], theorem)
        if not scope.lines:
            return proof
        return "\n  ".join(["", *scope.lines, self.file.stated(proof, theorem.formula)])

    def _proof(self, scopes: list[_Scope], theorem: Theorem) -> str:
        """Each theorem is proved once, under the outermost binder that has all that it needs."""
        needs = {False: _symbols(theorem), True: dict.fromkeys(theorem.assumptions)}
        while len(scopes) > 1 and not any(t in needs[scopes[-1].assumes] for t in scopes[-1].binds):
            scopes = scopes[:-1]
        scope = scopes[-1]
        if theorem.rule == "assume":
            return next(
                s.binds[theorem.formula]
                for s in reversed(scopes)
                if s.assumes and theorem.formula in s.binds
            )
        if theorem not in scope.proofs:
            proof = self._rule(scopes, theorem)
            if theorem.rule in ("step", "detach", "discharge", "generalise") and " " in proof:
                name = self._new("_t")
                scope.lines.append(f"let {name} := {proof} in")
                proof = name
            scope.proofs[theorem] = proof
        return scope.proofs[theorem]

    def _new(self, prefix: str) -> str:
        self.count += 1
        return f"{prefix}{self.count}"

    def _rule(self, scopes: list[_Scope], theorem: Theorem) -> str:
        file, rule, parents = self.file, theorem.rule, theorem.parents
        if not parents and rule != "step":
            return self._axiom(theorem)
        if rule == "lemma":
            self.requires.append(self.module_of(theorem))
            return citation(file, theorem, self.requires[-1], map(file.sort, lemma_sorts(theorem)))
        if rule == "step":
            return self._step(scopes, theorem)
        if rule == "generalise":
            inner = _Scope({theorem.terms[0]: ""}, False)
            return file.function(theorem.terms, self._under(scopes, inner, parents[0]))
        if rule == "discharge" and theorem.terms:
            name, condition = self._new("_a"), theorem.formula.args[0]
            whole = [(conjuncts(condition), name)]
            inner = _Scope({each: file.conjunction(each, whole) for each in theorem.terms}, True)
            return (
                f"(fun {name} : {file.show(condition)} => {self._under(scopes, inner, parents[0])})"
            )
        first, formula = self._proof(scopes, parents[0]), parents[0].formula
        if rule == "discharge":
            return first
        if rule == "instantiate":
            value = expand(theorem.terms[0])
            proof = f"({first} {file.argument(value)})"
            return file.respelling.forwards(proof, applied(formula.args[0], value))
        if rule == "split":
            return file.conjunction(theorem.formula, [(conjuncts(formula), first)])
        if rule == "detach":
            wanted = set(conjuncts(formula.args[0]))
            used = [each for each in parents[1:] if wanted.intersection(conjuncts(each.formula))]
            known = [(conjuncts(each.formula), self._proof(scopes, each)) for each in used]
            return f"({first} {file.conjunction(formula.args[0], known)})"
        raise NotImplementedError(f"the rule {rule} has no form in Coq")

    def _step(self, scopes: list[_Scope], theorem: Theorem) -> str:
        premises = {parent.formula: parent for parent in theorem.parents}
        title = self.titles.get(theorem.formula)
        self.file.topic = (
            f"The step '{title}'" if title else f"The step to {sketch(theorem.formula)}"
        )
        step = Step(self.file, self.file.lemma, self.context)
        function, used = step.prove(theorem.formula, list(premises))
        self.file.topic = ""
        return " ".join([function, *(self._proof(scopes, premises[each]) for each in used)])

    def _axiom(self, theorem: Theorem) -> str:
        """A rule that takes no theorem."""
        file, show, terms = self.file, self.file.argument, tuple(map(expand, theorem.terms))
        if theorem.rule == "fact":
            return self._fact(theorem.detail, [term.sort for term in terms])
        if theorem.rule == "unfold":
            head, args = spine(theorem.terms[0])
            sides = (
                written_out(theorem.terms[0]),
                applied(written_out(head.data.body), *map(written_out, args)),
            )
            literal = make("eq", sides, BOOL)
            return file.respelling.forwards(f"(eq_refl : {file.show(literal)})", literal)
        if theorem.rule == "extensionality":
            equation = theorem.formula.args[0]
            (f, g), point = equation.args, fresh("x", equation.args[0].sort.domain)
            values = abstract(point, make("eq", (applied(f, point), applied(g, point)), BOOL))
            literal = make("eq", (equation, make("forall", (values,), BOOL)), BOOL)
            return file.respelling.forwards(f"(same_values _ _ {show(f)} {show(g)})", literal)
        quantified, value = terms
        predicate, is_universal = quantified.args[0], quantified.op == "forall"
        if theorem.rule == "witness":
            name = "some_counterexample" if is_universal else "some_example"
            sort = file.sort(value.sort, tight=True)
            return f"({name} {sort} {file.anything(value.sort)} {show(predicate)})"
        case = applied(predicate, value)
        if is_universal:
            proof = file.respelling.forwards(f"(_i {show(value)})", case)
            return f"(fun _i : {file.show(quantified)} => {proof})"
        proof = f"ex_intro {show(predicate)} {show(value)} {file.respelling.backwards('_i', case)}"
        return f"(fun _i : {file.show(theorem.formula.args[0])} => {proof})"

    def _fact(self, name: str, sorts: Sequence[Sort]) -> str:
        file, fact = self.file, library.FACTS[name]
        self.requires.append("Assumed" if is_assumed(fact) else "Facts")
        arguments = [
            file.sort(sort)
            if parameter.startswith("index")
            else f"(Build_Space {file.sort(sort, tight=True)} {file.anything(sort)})"
            for parameter, sort in zip(fact.parameters, sorts, strict=True)
        ]
        proof = " ".join([f"Pacecheck.{self.requires[-1]}.{identifier(name)}", *arguments])
        return file.respelling.forwards(f"({proof})", written_out(fact.about(*sorts)))


def citation(file: ProofFile, lemma: Theorem, module: str, sorts: Iterable[str]) -> str:
    symbols = map(file.variable, free_variables(lemma.formula))
    return f"({' '.join([f'Pacecheck.{module}.lemma', *sorts, *symbols])})"


def sketch(formula: Term) -> str:
    """Its start, with the witnesses left out."""
    witnesses = {part: "some" for part in subterms(formula) if part.op == "choice"}
    return shorten(to_text(formula, witnesses), 200, placeholder=" ...")
