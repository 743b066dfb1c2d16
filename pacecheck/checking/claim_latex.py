"""A claim as LaTeX: a proposition with its proof, or an example with its table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pacecheck.claims.model.symbols import Buyer, Vector
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel.language import definitions_in
from pacecheck.logic.kernel.terms import Term
from pacecheck.logic.printing import definition_as_latex, symbol_as_latex, to_latex, to_text
from pacecheck.logic.typesetting import environment, escaped, inline, numbered_proof, prose
from pacecheck.logic.verdicts import Verdict
from pacecheck.report.witness_display import case_of

Entry = Mapping[str, Any]
_PLAIN = ("nonnegative", "in_unit_box", "in_positive_box", "below", "scaled", "power")


def typeset(
    results: Sequence[Result],
    entries: Sequence[Entry],
    proofs: Mapping[str, Sequence[Mapping[str, str]]],
) -> str:
    claims = {claim.id: claim for result in results for claim in result.claims()}
    leaves = (leaf for entry in entries for leaf in _leaves(entry))
    return "\n\n".join(_claim(claims[e["id"]], e, proofs.get(e["id"], ())) for e in leaves)


def _leaves(entry: Entry) -> Iterator[Entry]:
    yield from [entry] if entry["formula"] else entry["parts"]
    yield from _leaves(entry["repair"]) if entry["repair"] else ()


def _claim(claim: Claim, entry: Entry, proof: Sequence[Mapping[str, str]]) -> str:
    title, verdict, stated = escaped(claim.id), entry["verdict"], _statement(claim)
    if verdict == Verdict.REFUTED:
        body = [rf"The following is false. \begin{{quote}}{stated}\end{{quote}}"]
        body += ["Here is a counterexample.", *_case(claim, entry["witness"])]
        return environment("example", "\n".join(body), title)
    if verdict == Verdict.PROVED and claim.instance:
        return environment("example", "\n".join([stated, *_case(claim, entry["witness"])]), title)
    if verdict == Verdict.PROVED:
        steps = numbered_proof(step["latex"] for step in proof)
        return environment("proposition", stated, title) + "\n" + steps
    reason = escaped(" ".join(entry["reason"].split()))
    return environment("conjecture", f"{stated}\n\nIt is not proved ({verdict}: {reason}).", title)


def _statement(claim: Claim) -> str:
    """The author's words, and then the formula that was checked."""
    named = [
        inline(to_latex(each.formula)) if each.name == to_text(each.formula) else prose(each.name)
        for each in claim.given
    ]
    opening = "There is a case with" if claim.instance else "Assume"
    parts = [prose(claim.words), f"{opening}: {'; '.join(named)}." if named else ""]
    parts.append(f"{'In it' if claim.instance else 'Then'} {inline(to_latex(claim.conclusion))}.")
    bare = [each.formula for each in claim.given if each.name == to_text(each.formula)]
    defined = [each for each in definitions_in(claim.conclusion, *bare) if each.name not in _PLAIN]
    meanings = map(definition_as_latex, defined)
    if terms := [f"{inline(left)} stands for {inline(right)}" for left, right in meanings]:
        parts.append(rf"\par{{\raggedright Here {'; '.join(terms)}.\par}}")
    return "\n".join(filter(None, parts))


def _case(claim: Claim, witness: Entry) -> list[str]:
    """Buyers, goods and all other indices are counted from 1."""
    case, symbols = case_of(witness, first_buyer=1), {s.data: s for s in claim.symbols}
    market, columns, rest = dict(case.market), dict[str, Any](), []
    for j, column in enumerate(zip(*market.pop("values", ()), strict=True), 1):
        columns[f"v_{{i{j}}}"] = column
    columns |= {"B_i": market.pop("budgets")} if "budgets" in market else {}
    rest += [f"{escaped(key)} {_value(value)}" for key, value in (market | case.sizes).items()]
    for name, value in case.symbols.items():
        symbol = symbols.get(name)
        if symbol is None:
            rest.append(f"{escaped(name)} $=$ {_value(value)}")
        elif symbol.sort == Vector:
            columns[f"{{{symbol_as_latex(symbol)}}}_i"] = value
        else:
            rest.append(f"${symbol_as_latex(symbol)} =$ {_value(_from_one(symbol, value))}")
    lines = [escaped(note) + "." * (not note.endswith(".")) for note in case.notes]
    lines += _table(columns) + ([f"Further: {'; '.join(rest)}."] if rest else [])
    readings = [f"${each['latex']} =$ {_value(each['value'])}" for each in witness["values"]]
    return lines + (
        [rf"\par{{\raggedright There, {'; '.join(readings)}.\par}}"] if readings else []
    )


def _from_one(symbol: Term, value: Any) -> Any:
    sort = symbol.sort
    while sort.kind == "function":
        sort = sort.range
    if sort.kind != "index":
        return value
    return (
        [_from_one(symbol, each) for each in value] if isinstance(value, list) else int(value) + 1
    )


def _table(columns: Mapping[str, Sequence[Any]]) -> list[str]:
    if not columns:
        return []
    head = " & ".join([f"{Buyer.name.lower()} $i$", *(f"${name}$" for name in columns)])
    rows = enumerate(zip(*columns.values(), strict=True), 1)
    return [
        r"\begin{center}\renewcommand{\arraystretch}{1.3}",
        rf"\begin{{tabular}}{{c|{'c' * len(columns)}}}",
        head + r" \\ \hline",
        *(" & ".join([str(i), *map(_value, row)]) + r" \\" for i, row in rows),
        r"\end{tabular}\end{center}",
    ]


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_value, value))})"
    if found := re.fullmatch(r"(-?)(\d+)(?:/(\d+))?", str(value)):
        sign, top, bottom = found.groups()
        return rf"${sign}\frac{{{top}}}{{{bottom}}}$" if bottom else f"${value}$"
    return escaped(str(value)).replace("[U+2248]", r"$\approx$")
