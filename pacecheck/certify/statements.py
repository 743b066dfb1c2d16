"""The files that a person reads: what each result states, and what the library's facts do."""

from collections.abc import Mapping, Sequence

from pacecheck.certify.layout import comment, wrapped
from pacecheck.certify.syntax import Glossary, Printer, sorts_in
from pacecheck.claims.index import number_of
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel import library
from pacecheck.logic.kernel.assertion import Condition
from pacecheck.logic.kernel.language import operations_in
from pacecheck.logic.kernel.library.fact import Fact
from pacecheck.logic.kernel.sorts import Sort, abstract_sort, index_sort
from pacecheck.logic.kernel.terms import Definition, Term, abstract, free_variables, make
from pacecheck.logic.printing import to_text
from pacecheck.logic.verdicts import Verdict

FALSE_AS_STATED = "it is marked as refuted"
_MEASURE_THEORY = {"mean", "measurable", "integral"}


def preamble(*terms: Term) -> str:
    words = "Measure" if operations_in(*terms) & _MEASURE_THEORY else "Basics"
    return f"Require Import Pacecheck.{words}.\nOpen Scope R_scope."


def title_of(result: Result) -> str:
    number = f"{number_of(result.id)}, " if number_of(result.id) and is_papers(result) else ""
    title = f": {result.title}" if result.title != result.id else ""
    return f"{number}{result.id}{title}. {result.reading_note}"


def is_papers(result: Result) -> bool:
    return result.module.startswith("pacecheck.claims.")


def left_out_of(result: Result) -> dict[str, str]:
    """The claims that are not put to Coq, as far as can be told without running a proof."""
    return {
        claim.id: FALSE_AS_STATED if claim.expect == Verdict.REFUTED else "it has no proof"
        for claim in result.claims()
        if not claim.script and not claim.instance
    }


def missing(result: Result, left_out: Mapping[str, str]) -> list[str]:
    """Why Coq cannot confirm it. A false part is no obstacle if the result has a repair."""
    mended = {part.id for part in result.parts if result.repair}
    reasons = [
        why if id == result.id else f"{id}: {why}"
        for id, why in left_out.items()
        if why != FALSE_AS_STATED or id not in mended
    ]
    return reasons if result.claims() else ["it is informal"]


def statement_file(title: str, claims: Sequence[Claim]) -> tuple[str, dict[Claim, str]]:
    """The text, which holds every definition that it uses, and the name of each claim in it."""
    glossary = Glossary()
    names = {claim: glossary.name(claim, claim.id) for claim in claims}
    named = {each: _named(each) for claim in claims for each in claim.given}
    glossary.learn(*named.values(), *(claim.conclusion for claim in claims))
    paragraphs = [comment(title), preamble(*(c.formula for c in claims)), *glossary.paragraphs]
    for claim in claims:
        printer = Printer(glossary)
        binders = (
            f"{printer.sort_binders(sorts_in(claim.formula))} {printer.binders(claim.symbols)}"
        )
        quantifier, joint = ("exists", " /\\") if claim.instance else ("forall", " ->")
        lines = [f"{comment(claim.words or claim.id)}\nDefinition {names[claim]} : Prop :="]
        if binders.strip():
            lines.append(wrapped(f"{quantifier} {binders.strip()},"))
        lines += [wrapped(printer.show(named[each], 79) + joint) for each in claim.given]
        lines.append(wrapped(printer.show(claim.conclusion, 79 if claim.instance else 200) + "."))
        paragraphs.append("\n".join(lines))
    return "\n\n".join(paragraphs) + "\n", names


def _named(hypothesis: Condition) -> Term:
    """A hypothesis with a name becomes a definition. A bare formula stays as it is."""
    closed, symbols = hypothesis.formula, tuple(free_variables(hypothesis.formula))
    if hypothesis.name == to_text(closed):
        return closed
    for symbol in reversed(symbols):
        closed = abstract(symbol, closed)
    meaning = Definition(
        hypothesis.name, closed, symbols, 0, "", hypothesis.words, hypothesis.label, False
    )
    return make("definition", (), closed.sort, meaning)(*symbols)


def sorts_of(fact: Fact) -> list[Sort]:
    return [
        (index_sort if name.startswith("index") else abstract_sort)(name.capitalize() + "Set")
        for name in fact.parameters
    ]


def is_assumed(fact: Fact) -> bool:
    """Whether it needs measure theory, and so is not proved in Coq."""
    return bool(operations_in(fact.about(*sorts_of(fact))) & _MEASURE_THEORY)


def library_file(*, assumed: bool) -> str:
    facts = {
        fact: fact.about(*sorts_of(fact))
        for fact in library.FACTS.values()
        if is_assumed(fact) == assumed
    }
    glossary = Glossary()
    for fact in facts:
        glossary.name(fact, fact.name)
    glossary.learn(*facts.values())
    title = "that Coq takes on trust" if assumed else "that Facts.v proves"
    paragraphs = [comment(f"The library's facts {title}."), preamble(*facts.values())]
    paragraphs += glossary.paragraphs
    for fact, formula in facts.items():
        printer, name = Printer(glossary), glossary.names[fact]
        head = f"Axiom {name} :" if assumed else f"Definition {name} : Prop :="
        head += f" forall {printer.sort_binders(sorts_of(fact))}," if fact.parameters else ""
        paragraphs.append(f"{comment(fact.statement)}\n{head}\n{wrapped(printer.show(formula))}.")
    return "\n\n".join(paragraphs) + "\n"
