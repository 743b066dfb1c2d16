"""What a reader needs, beside a witness's own numbers, to work it through by hand."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from pacecheck.checking import necessity
from pacecheck.checking.replay import claim_of
from pacecheck.checking.violation import Explainer, equals, is_comparison, value_as_latex
from pacecheck.claims.model.symbols import B, Buyer, allocate, pay
from pacecheck.claims.witness_notes import NOTES
from pacecheck.counterexamples.models.abstract import the_rule
from pacecheck.counterexamples.setting import CannotDraw, Case, NoCase, Setting
from pacecheck.counterexamples.witness import Witness, to_case
from pacecheck.framework import Claim
from pacecheck.logic.evaluation.numbers import Undecided, Undefined
from pacecheck.logic.kernel.language import operations_in
from pacecheck.logic.kernel.terms import Term, expand, free_variables, spine, subterms
from pacecheck.logic.printing import symbol_as_latex, to_latex
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.rules import NoExactForm
from pacecheck.support.errors import BadInput

Entry = dict[str, Any]
NO_VALUE = (ArithmeticError, BadInput, CannotDraw, NoCase, NoExactForm, Undecided, Undefined)


def of_claim(claim: Claim, entry: Entry) -> dict[str, Entry]:
    """For its own witness under its id, and for the others under "ID without HYPOTHESIS"."""
    found = {}
    if entry["witness"]:
        found[claim.id] = explain(
            entry["witness"], claim, claim.setting, holds=bool(claim.instance)
        )
        if any(
            e["engine"] == "exact" and e["outcome"] == entry["verdict"] for e in entry["evidence"]
        ):
            found[claim.id]["note"] = NOTES.get(claim.id, "")
    for each in entry["hypotheses"]:
        if each["witness"]:
            weaker = necessity.without(claim, each["name"])
            found[f"{claim.id} without {each['name']}"] = explain(
                each["witness"], weaker, weaker.setting
            )
    return found


def of_given_paper(data: Entry) -> dict[str, Entry]:
    """Under "ID/revised" for a wording that is refuted, and under "FILE:LINE LATEX" for a step."""
    witnesses = {f"{e['id']}/revised": e["witness"] for e in data["claims"] if e.get("revision")}
    witnesses |= {
        f"{s['file']}:{s['line']} {s['latex']}": s["witness"] for s in data.get("steps", ())
    }
    found = {}
    for key, witness in witnesses.items():
        with suppress(*NO_VALUE):
            if witness:
                claim = claim_of(witness, None)
                found[key] = explain(witness, claim, claim.setting)
    return found


def of_mechanisms(table: Sequence[Entry]) -> dict[str, Entry]:
    """Under "MECHANISM lacks PROPERTY"."""
    from pacecheck.claims.mechanism_proofs.properties import PROPERTIES

    return {
        f"{row['name']} lacks {name}": explain(
            cell["witness"], PROPERTIES[name].statement(), PROPERTIES[name].setting(row["name"])
        )
        for row in table
        for name, cell in row["properties"].items()
        if cell["witness"]
    }


def explain(
    witness: Witness, statement: Statement, setting: Setting, *, holds: bool = False
) -> Entry:
    """Whatever cannot be computed is left out, and the witness's numbers then stand alone."""
    found: Entry = {"notation": _notation(statement, setting), "holds": holds}
    with suppress(*NO_VALUE):
        case = to_case(witness, statement, setting)
        explainer = Explainer(case)
        bounds = [each for each in statement.hypotheses if _compares_quantities(each)]
        shown = [statement.conclusion, *bounds]
        found["smoothed"] = "mean" in operations_in(*shown)
        # Where the witness lists an outcome, that and not the rule says how a tie was broken.
        runs_rule = {pay, allocate} & set(free_variables(statement.conclusion))
        if runs_rule and the_rule in case.setting.derived:
            found["ties"] = case[the_rule].ties
        found["violation"] = explainer.why(statement.conclusion, holds)
        found["meets"] = [explainer.why(each, True) for each in bounds]
        found["quantities"] = list(_quantities(case, shown))
    return found


def _compares_quantities(formula: Term) -> bool:
    """A sign, such as that of the step size, can be read off the numbers."""
    return is_comparison(formula) and any(expand(side).args[1:] for side in formula.args)


def _notation(statement: Statement, setting: Setting) -> dict[str, Entry]:
    """What a witness does not tell: how each symbol is written, and what it ranges over."""
    found: dict[str, Entry] = {}
    others = (symbol for other in setting.others for symbol in other.draws)
    for symbol in (*others, *setting.draws, *statement.symbols):
        found[symbol.data] = {"latex": symbol_as_latex(symbol)}
        if symbol.sort.kind == "index":
            found[symbol.data] |= {"index": symbol.sort.name}
        elif symbol.sort.kind == "function" and symbol.sort.domain == Buyer:
            found[symbol.data] |= {"by_buyer": True}
    return found


def _quantities(case: Case, formulas: Sequence[Term]) -> Iterator[str]:
    """The symbols that follow from the mechanism, then each constant that a definition names."""
    for symbol in dict.fromkeys(s for formula in formulas for s in free_variables(formula)):
        is_vector = symbol.sort.kind == "function" and symbol.sort.range.is_number
        is_plain = symbol.sort.is_number or (is_vector and symbol.sort.domain == Buyer)
        if is_plain and symbol in case.setting.derived and symbol is not B:
            yield f"{symbol_as_latex(symbol)} {equals(case[symbol])} {value_as_latex(case[symbol])}"
    for constant, body in dict(_constants(formulas)).items():
        with suppress(*NO_VALUE):
            value = case.world.value(constant)
            yield f"{to_latex(constant)} = {to_latex(body)} {equals(value)} {value_as_latex(value)}"


def _constants(terms: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
    for term in subterms(*terms):
        head, arguments = spine(term)
        if (
            head.op == "definition"
            and not head.data.arity
            and term.sort.is_number
            and not term.loose
        ):
            body = head.data.body(*arguments)
            yield from _constants([body])
            yield term, body
