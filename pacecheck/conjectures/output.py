"""A search's result as plain text, and as LaTeX."""

import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from pacecheck.conjectures.options import ANY
from pacecheck.conjectures.syntax.source import plain
from pacecheck.conjectures.vocabulary import TOTALS
from pacecheck.logic.typesetting import environment, escaped
from pacecheck.mechanisms.rules.custom import names_a_file
from pacecheck.support.tables import aligned
from pacecheck.support.words import plural

Data = Mapping[str, Any]
EQUILIBRIA = ("equilibrium", "new_equilibrium")
_LONGEST_NUMBER = 15
_HUGE_EXPONENT = re.compile(r"[eE][+-]?\d{4}")
_ENGINES = {"kernel": "proof", "z3": "Z3", "hypothesis": "Hypothesis", "exact": "local search"}
_CHANGES = {
    "add-buyer": "After buyer k = {k} joins",
    "add-good": "After good g = {g} is added",
    "raise-budget": "After the budget of buyer k = {k} rises by d = {d}",
    "raise-value": "After the value of buyer k = {k} for good g = {g} rises by d = {d}",
    "split-buyer": "After buyer k = {k} gives d = {d} of her budget to a copy of herself",
    "merge-buyers": "After the last buyer joins buyer k = {k}",
    "scale-values": "After the values of buyer k = {k} grow by the share d = {d}",
    "raise-reserve": "After the reserve of good g = {g} rises by d = {d}",
    "smooth": "Smoothed with width d = {d}",
    "other-equilibrium": "At another equilibrium",
    "any-multipliers": "At other multipliers",
}
_FIRST_TITLES = {"other-equilibrium": "At one equilibrium", "smooth": "Not smoothed"}
_NO_KEYS = ("mechanism", "values", "outcomes", "budgets")
_SIGNS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "<": "<", ">": ">"}
_SYMBOLS = {"delta": r"\delta", "eta": r"\eta", "start": r"\alpha^0"}


def _values(market: Data) -> list[Any]:
    return list(market.get("values") or zip(*market["outcomes"], strict=True))


def size_of(market: Data) -> str:
    values, good = _values(market), "outcome" if "outcomes" in market else "good"
    counts = ((len(values), "buyer"), (len(values[0]), good))
    return " and ".join(plural(count, word) for count, word in counts)


def _number(text: str, *, exact: bool = True, digits: int = 7) -> str:
    """A long fraction is shortened, and then marked with ~."""
    if text.startswith(("[", "log")):
        return text
    if exact and not text.startswith("≈") and len(text) <= _LONGEST_NUMBER:
        return text
    if _HUGE_EXPONENT.search(text):  # as a fraction, it would fill the memory
        return text.replace("≈", "~")[:60]
    try:
        value = Fraction(text.removeprefix("≈"))
        short = f"{float(value):.{digits}g}"
    except (ValueError, OverflowError):
        return text.replace("≈", "~")[:60]
    return short if Fraction(short) == value and "≈" not in text else "~" + short


def _sides(side: Data) -> tuple[str, str]:
    """With enough digits to tell them apart."""
    for digits in (7, 12, 16):
        left, right = (_number(side[key], digits=digits) for key in ("left", "right"))
        if left.lstrip("~") != right.lstrip("~") or side["left"] == side["right"]:
            break
    return left, right


def _table(market: Data, found: Data) -> tuple[list[str], list[list[str]]]:
    values = _values(market)
    goods = range(len(values[0]))
    head = ["i", *(f"v[i][{j}]" for j in goods), "budget", "alpha"]
    head += [*(f"x[i][{j}]" for j in goods), "payment", "value"]
    rows = []
    for i, row in enumerate(values):
        given = map(_number, [*row, market["budgets"][i]])
        got = [found["multipliers"][i], *found["allocation"][i]]
        got += [found["payments"][i], found["values"][i]]
        rows.append([str(i), *given, *(_number(x, exact=found["exact"]) for x in got)])
    return head, rows


def _figures(market: Data, found: Data) -> Iterator[tuple[str, Any]]:
    yield from ((key, item) for key, item in market.items() if key not in _NO_KEYS)
    yield from ((key, found[key]) for key in ("prices", *TOTALS) if key in found)


def _listed(item: Any, write: Callable[[str], str]) -> str:
    if isinstance(item, list):
        return "(" + ", ".join(_listed(part, write) for part in item) + ")"
    return write(_number(item))


def _markets(witness: Data, first: int = 0) -> Iterator[tuple[str, Data, Data]]:
    """Each with its title. Buyers and goods are counted from `first`."""
    change, titles = witness["change"], [""]
    if change:
        numbers = {name: witness.get(name, 0) + first for name in "kg"}
        after = _CHANGES[change].format(**numbers, d=_number(witness.get("d", "0")))
        titles = [_FIRST_TITLES.get(change, "Before"), after]
    elif witness.get("versus"):
        titles = [f"Under {witness[key]['mechanism']}" for key in ("market", "new_market")]
        titles[0] += ", repriced" * ("pays" in witness)
    elif witness.get("dynamics"):
        titles = [f"In round t = {witness['t']}", "In the next round"]
    for title, prefix in zip(titles, ("", "new_"), strict=False):
        yield title, witness[prefix + "market"], witness[prefix + "equilibrium"]


def _parameters(witness: Data) -> list[tuple[str, Any]]:
    return [(name, witness[name]) for name in ("delta", "eta", "start") if name in witness]


def _claim(result: Data, write: Callable[[str], str]) -> str:
    """The conjecture with its options. `write` is for what the user typed."""
    mechanism = result["mechanism"]
    mechanism = write(mechanism) if names_a_file(mechanism) else mechanism
    parts = [f"{write(plain(result['conjecture']))} on {mechanism}"]
    parts[0] += " mechanism" * (mechanism == ANY)
    parts += [f"given {', '.join(result['given'])}"] if result["given"] else []
    parts += [f"at the price {write(plain(result['pays']))}"] if result["pays"] else []
    parts += [f"with {key} = {_listed(value, str)}" for key, value in result["set"].items()]
    parts += [f"with any {key}" for key in result["vary"]]
    parts += ["smoothed"] * result["smooth"] + ["at any multipliers"] * (result["at"] == ANY)
    parts += [f"under the {result['dynamics']} dynamics"] if result["dynamics"] else []
    parts += [f"with {result['change']}"] if result["change"] else []
    parts += [f"versus {write(result['versus'])}"] if result["versus"] else []
    assumed = " and ".join(write(plain(each)) for each in result["assume"])
    return ", ".join(parts + [f"assuming {assumed}"] * bool(assumed))


def witness_lines(witness: Data, verb: str = "It would need") -> list[str]:
    lines = []
    if rule := witness.get("rule"):
        lines += ["On each good, with b[i] the bid of buyer i, the rule is:"]
        lines += [*("  " + formula for formula in rule["formulas"]), ""]
    elif witness["mechanism"] == ANY:
        lines += [f"The mechanism is {witness['market']['mechanism']}."]
    if named := _parameters(witness):
        lines += [f"With {', '.join(f'{name} = {_listed(x, str)}' for name, x in named)}."]
    for title, market, found in _markets(witness):
        head, rows = _table(market, found)
        lines += [f"{title}:"] if title else []
        lines += ["  " + line for line in aligned([head, *rows], right=True)]
        figures = (f"{key} = {_listed(item, str)}" for key, item in _figures(market, found))
        lines += ["  " + "; ".join(figures), ""]
    for side in witness["sides"]:
        left, right = _sides(side)
        where = f", for {side['where']}" if side["where"] else ""
        lines.append(f"{verb} {left} {side['relation']} {right}{where}.")
    return lines


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, 100, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def as_text(result: Data) -> str:
    lines = [f"{result['verdict']}: {_claim(result, str)}"]
    lines.append(result["scope"][:1].upper() + result["scope"][1:] + ".")  # whole, so not wrapped
    lines += ["Interrupted; this is what was known."] if result["interrupted"] else []
    for each in result["evidence"]:
        if "hypotheses" in each:
            if result["proof"]:
                from pacecheck.conjectures.prover.wording import proof_lines  # it loads the prover

                notation = f", where {'; '.join(each['notation'])}" * bool(each["notation"])
                lines += ["", _wrapped(f"Proof{notation}:"), *proof_lines(result["proof"]), ""]
            lines.append(_wrapped(f"From: {'; '.join(each['hypotheses'])}."))
            lines.append(_wrapped(f"Textbook facts: {', '.join(each['facts']) or 'none'}."))
        elif not result["witness"] and result["verdict"] != "proved":
            if each["scope"] in result["scope"] or each["outcome"] == "tested":
                continue
            lines.append(_wrapped(f"{_ENGINES[each['engine']]}: {each['scope']}", "  "))
    lines += map(_wrapped, result["notes"])
    if result["witness"]:
        lines += ["", *witness_lines(result["witness"])]
    elif closest := result["closest"]:
        lines += ["", f"The closest call, with a relative margin of {closest['margin']:.2g}:"]
        lines += witness_lines(closest, "There,")
    return "\n".join(lines).rstrip()


def _escaped(text: str) -> str:
    return escaped(text).replace("-", "{-}")


def _typed(text: str) -> str:
    return r"\texttt{" + _escaped(text) + "}"


def _math(number: str) -> str:
    if number.startswith("["):
        return r"\mbox{" + _escaped(number) + "}"
    number = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", number)
    number = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", number)
    return number.replace("~", r"{\approx}").replace("log", r"\log")


def _from_one(text: str, pattern: str) -> str:
    return re.sub(pattern, lambda found: f"{found[1]}{int(found[2]) + 1}", text)


def _latex_table(title: str, market: Data, found: Data) -> list[str]:
    head, rows = _table(market, found)
    goods = range(1, (len(head) - 5) // 2 + 1)
    symbols = ["i", *(f"v_{{i{j}}}" for j in goods), "B_i", r"\alpha_i"]
    symbols += [*(f"x_{{i{j}}}" for j in goods), "p_i", "v_i(x_i)"]
    title = re.sub(r"(\w) = (\S+)", lambda m: f"${m[1]} = {_math(m[2])}$", title)
    title = escaped(title) if title.startswith("Under") else title  # it may name a file
    figures = (f"{k.replace('_', ' ')} ${_listed(x, _math)}$" for k, x in _figures(market, found))
    return [
        r"\begin{center}",
        *[title + r":\par\smallskip"] * bool(title),
        r"\renewcommand{\arraystretch}{1.3}",
        rf"\begin{{tabular}}{{c|{'c' * (len(goods) + 1)}|{'c' * (len(goods) + 3)}}}",
        " & ".join(f"${symbol}$" for symbol in symbols) + r" \\ \hline",
        *(
            " & ".join(f"${_math(cell)}$" for cell in (str(i), *row[1:])) + r" \\"
            for i, row in enumerate(rows, 1)
        ),
        r"\end{tabular}\par\smallskip",
        "; ".join(figures),
        r"\end{center}",
    ]


def _example(result: Data, witness: Data) -> str:
    """Buyers and goods are counted from 1, as in the paper."""
    claim = _claim(result, _typed)
    for name, value in witness.get("constant", {}).items():
        claim += rf", at {_typed(name)} $= {_math(_number(value))}$"
    lines = [f"The conjecture {claim}, is false."]
    if re.search(r"\[\s*-?\d", " ".join([result["conjecture"], *result["assume"]])):
        lines += ["(It counts buyers and goods from 0, and what follows counts from 1.)"]
    if rule := witness.get("rule"):
        lines += [rf"On each good, with {_typed('b[i]')} the bid of buyer $i$, let"]
        formulas = (_typed(_from_one(text, r"(\[)(\d+)")) for text in rule["formulas"])
        lines += [r"\begin{flushleft}", "\\\\\n".join(formulas), r"\end{flushleft}"]
    elif witness["mechanism"] == ANY:
        lines += [f"The mechanism is {witness['market']['mechanism']}."]
    if named := [f"${_SYMBOLS[name]} = {_listed(x, _math)}$" for name, x in _parameters(witness)]:
        lines += [f"Let {', '.join(named)}."]
    lines += [line for each in _markets(witness, first=1) for line in _latex_table(*each)]
    needs = [
        f"${_math(left)} {_SIGNS[side['relation']]} {_math(right)}$"
        + (" for " + _from_one(side["where"], r"( )(\d+)") if side["where"] else "")
        for side in witness["sides"]
        for left, right in [_sides(side)]
    ]
    lines += [f"It would need {' or '.join(needs)}."] * bool(needs)
    return environment("example", "\n".join(lines))


def as_latex(result: Data) -> str:
    """A proposition with its proof, an example, or both; else a sentence. It needs no package."""
    parts = [
        each["proposition"] for each in result["evidence"] if result["proof"] and "proof" in each
    ]
    parts += [_example(result, result["witness"])] if result["witness"] else []
    verdict = f"{result['verdict']} ({_escaped(result['scope'])})"
    return "\n\n".join(parts) or f"The conjecture {_claim(result, _typed)}: {verdict}."
