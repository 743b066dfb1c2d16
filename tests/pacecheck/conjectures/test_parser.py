import random
from fractions import Fraction

import pytest

from pacecheck.conjectures.cases import Markets
from pacecheck.conjectures.conjecture import read_conjecture
from pacecheck.conjectures.evaluation import judgements
from pacecheck.conjectures.syntax.parser import parse
from pacecheck.conjectures.vocabulary import CHANGES
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.mechanisms.markets.market import Market
from pacecheck.support.errors import BadInput

# Multipliers 2/5 and 1; prices 4 and 1; payments 2 and 3; values 5 and 3.
MARKET = Market.from_mapping({"values": [[10, 0], [4, 1]], "budgets": [2, 100]})


def status(text):
    return next(judgements(read_conjecture(text), Markets(MARKET))).status


@pytest.mark.parametrize(
    "text",
    [
        "revenue = 5 ∧ welfare ≥ 8 ∧ α[0] ≠ 1",
        "2*3^2 == 18 and -2^2 == -4 and revenue^-1 == 0.2 and (revenue - 1)^0.5 == 2",
        "(0*revenue)^n == 0 and (0*revenue)^(0*n) == 1 and (0*revenue)^(1/3) == 0",
        "0.1 + 0.2 == 0.3 and 1e-3 * 1_000 == 1 and 2^n == 4",
        "0 < alpha[0] < alpha[-1] <= alpha[n - 1] == 1",
        "sum(budget) == 102 and max(v[1]) == 4 and v[1, 0] == price[0] and len(goods) == m",
        "sum(1 for i in buyers if alpha[i] < 1) == sum(a < 1 for a in alpha) == 1",
        "min(v[i][j] for i in buyers for j in goods if v[i][j] > 0) == 1",
        "max(-budget[i] for i in buyers if alpha[i] == 1) == -100",
        "all([utility[i] == value[i] - payment[i] for i in range(n)])",
        "sum(budget[l] for i in buyers for l in range(i + 1, n)) == 100",
        "any(x[i][0] == 1/2 and i != 0 for i in buyers) and not v[0] == v[1]",
        "implies(n > 2, alpha[2] > 1) and (n < 3 or alpha[2] > 1)",
        "(revenue if m == 2 else 0) == liquid_welfare < optimal_liquid_welfare",
        "exp(log(revenue)) == 5 and 2.71 < e < 2.72 and abs(1 - sqrt(2)) < 0.42",
    ],
)
def test_it_means_what_python_would(text):
    assert status(text) == "holds"
    assert status(f"not ({text})") == "fails"


@pytest.mark.parametrize(
    "text",
    [
        "alpha[2] > 1",
        "v[0][2] < 0",
        "1 / v[0][1] < 0",
        "log(v[0][1]) > 0",
        "min(budget[i] for i in buyers if alpha[i] > 1) < 0",
        "all(alpha[i] > alpha[i + 1] for i in buyers)",
        "all(1 / utility[i] < 0 for i in buyers)",
    ],
)
def test_where_it_is_undefined_there_is_no_counterexample(text):
    assert status(text) == "undefined"


@pytest.mark.parametrize(
    ("text", "options", "message", "under"),
    [
        ("welfare ≥ revenu", {}, "did you mean 'revenue'", "revenu"),
        ("2^2 = lg(3)", {}, "did you mean 'log'", "lg"),
        ("alpha[i] <= 1", {}, "i is not bound", "i"),
        ("new.revenue > 0", {}, "needs --change", "new.revenue"),
        ("price[0] > 0", {"mechanism": "matching"}, "no meaning for matching", "price"),
        ("d > 0", {"change": "add-good"}, "no meaning with", "d"),
        ("alpha[k] > 0", {"change": "add-buyer"}, "no such entry", "alpha[k]"),
        ("all(v[j][j] > 0 for j in goods)", {}, "expected a buyer", "j"),
        ("revenue + 1", {}, "expected a statement", "revenue + 1"),
        ("alpha <= 1", {}, "needs a buyer", "alpha"),
        ("revenue < 2welfare", {}, "write \\* for a product", "2w"),
        ("n > 1 => m > 1", {}, "implies", "=>"),
        ("(revenue > 1", {}, "never closed", "("),
        ("(-1)^n > 0", {}, "must not be negative", "(-1)^n"),
        ("revenue < 9^9^9", {}, "limit of 64", "9^9^9"),
        ("(revenue^60)^60 > 0", {}, "limit of 64", "(revenue^60)^60"),
        ("revenue < (n*1e99)^9", {}, "250 digits", "(n*1e99)^9"),
        ("revenue < 1e999999999", {}, "out of range", "1e999999999"),
    ],
)
def test_a_fault_gets_a_caret_and_a_reason(text, options, message, under):
    with pytest.raises(BadInput, match=message) as caught:
        parse(text, **options)
    _, shown, carets = str(caught.value).splitlines()
    assert shown[carets.index("^") : len(carets)] == under


@pytest.mark.parametrize(
    "text",
    ["", "1<2" + " " * 3000, "(" * 900 + "1" + ")" * 900, "-" * 1500 + "1<2", "1+" * 900 + "1<2"],
    ids=["empty", "long", "brackets", "signs", "sums"],
)
def test_the_limits(text):
    with pytest.raises(BadInput, match=r"empty|limit|expected a statement"):
        parse(text)


def test_what_doubles_at_each_level_is_refused_before_it_is_written_out():
    for text in ("(" + "^".join("n" * 40) + ")^2", "(0 < " * 40 + "n" + " < 1)" * 40):
        with pytest.raises(BadInput, match="more parts than the limit"):
            parse(f"{text} > 0")


def test_it_is_never_run(tmp_path):
    target = tmp_path / "ran"
    for text in (f"open({str(target)!r}, 'w') > 0", "revenue.__class__ > 0", "exit(3) > 0"):
        with pytest.raises(BadInput):
            parse(text)
    assert not target.exists()


def test_a_named_constant_is_read_exactly():
    conjecture = read_conjecture("revenue >= c * welfare", constant=("c", Fraction(51, 100)))
    assert conjecture.conclusion is parse("revenue >= 0.51 * welfare")
    with pytest.raises(BadInput, match="does not mention"):
        read_conjecture("revenue >= 0", constant=("c", Fraction(1)))


ATOMS = "n m k d g i j 0 1 2 -1 0.5 1e9 True None ... 1j alpha v x price budget buyers goods new"
ATOMS += " revenue new.revenue new.alpha new.v new.buyers new.n e () [] {}"
FORMS = (
    "A+A|A-A|A*A|A/A|A^A|-A|(A)|A<A|A=A|A!=A|A<=A<A|A and A|A or A|not A|A[A]|A[A][A]|A[A,A]"
    "|alpha[A]|A[A:A]|(A if A else A)|sum(A)|min(A)|max(A,A)|all(A)|log(A)|sqrt(A)|len(A)|A(A)"
    "|implies(A,A)|sum(A for i in A)|all(A for i in buyers)|max(A for j in goods if A)|A in A"
    "|any(A for i in range(A))|sum(A for i in range(A,A))|(lambda:A)|(i:=A)|A%A|sum(*A)|A.n"
)


def grown(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(ATOMS.split())
    first, *rest = rng.choice(FORMS.split("|")).split("A")
    return first + "".join(grown(rng, depth - 1) + part for part in rest)


def test_any_text_gives_a_formula_or_bad_input():
    rng, formulas = random.Random(0), 0
    for _ in range(4000):
        text = f"{grown(rng, rng.randint(0, 3))} <= {grown(rng, rng.randint(0, 1))}"
        if rng.random() < 0.2:
            place = rng.randrange(len(text))
            text = text[:place] + rng.choice("()[],.=^≤é²¬\0\n\t\\\ud800:_") + text[place + 1 :]
        try:
            term = parse(text, change=rng.choice((None, *CHANGES)))
        except BadInput:
            continue
        assert term.sort == BOOL and not term.loose
        formulas += 1
    assert formulas > 100
