"""The formula that the page gives for a rule is the rule that was run."""

import re
from fractions import Fraction
from itertools import product

import pytest

from pacecheck.mechanisms.registry import CATALOG
from pacecheck.report.rules import rule_in_words
from pacecheck.report.typesetting import pieces, typesets

PYTHON = {
    r"\\frac\{b_i\}\{(.*)\}": r"b/(\1)",
    r"\\prod_\{k \\ne i\} \(1 \+ b_k\)\^2": "damping",
    r"\\max_\{k \\ne i\} b_k": "second",
    r"\\(min|max)\\\{": r"\1(",
    r"\\\}": ")",
    r"_i\b": "",
    r"\^": "**",
    r"(?<=[\w)]) (?=\w)|(?<=\d)(?=c)": "*",
}
KEYS = {"cap": "c", "price": "c", "threshold": "c", "fee": "f", "power": "r"}
BIDS = [Fraction(k, 4) for k in (1, 4, 5, 9)]


@pytest.mark.parametrize("name", CATALOG)
def test_the_payments_follow_the_formula(name):
    formulas = pieces(rule_in_words(name))[1::2]
    assert all(map(typesets, formulas))
    charges = [each.removeprefix("p_i = ") for each in formulas if each.startswith("p_i = ")]
    if not charges or "alpha" in charges[-1]:  # it has no formula of ours, or sells all at once
        return
    code = charges[-1]
    for latex, python in PYTHON.items():
        code = re.sub(latex, python, code)
    options = CATALOG[name].sample(2, 1, lambda choices: choices[0])
    known = {KEYS[key]: value for key, value in options.items() if key in KEYS} | {"n": 2}
    for own, other in product(BIDS, repeat=2):
        shares, payments = CATALOG[name].rule(**options).run([[own], [other]])
        at = {"b": own, "x": shares[0][0], "second": other, "damping": (1 + other) ** 2}
        assert eval(code, known | at) == payments[0], (code, own, other)
