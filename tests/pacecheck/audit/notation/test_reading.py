"""The reader of formulas: what it must read, and what it must refuse."""

from fractions import Fraction

import pytest

from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.binding import Role, read
from pacecheck.audit.notation.relations import Reader
from pacecheck.audit.notation.rows import Unreadable, read_row
from pacecheck.audit.notation.symbols import Notation, vector
from pacecheck.audit.wording import read_wording
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    Vector,
    alpha,
    alpha_star,
    beta,
    buyer,
    delta,
    eta,
    t,
)
from pacecheck.logic.kernel.language import (
    define,
    exp,
    forall,
    greatest,
    least,
    log,
    maximum,
    minimum,
    series,
    size,
    sqrt,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import INT, REAL, function
from pacecheck.logic.kernel.terms import as_term, expand, variable

other, epsilon = variable("j", Buyer), variable("epsilon", REAL)
table = variable("w", function(Buyer, Buyer, REAL))
paid = variable("p", function(Buyer, Vector, REAL))
level = variable("h", function(INT, REAL))


@define("K")
def K():
    return 2 * delta


NOTATION = Notation(
    {
        **vector("B", B),
        **vector(r"\alpha", alpha),
        **vector(r"\alpha", alpha_star, "*"),
        **vector(r"\alpha", beta, r"\prime"),
        "i": buyer,
        "j": other,
        "n": size(Buyer),
        "t": t,
        "K": K,
        r"\bar{u}_{i}": epsilon,
        r"\delta": delta,
        r"\eta": eta,
        r"\epsilon": epsilon,
        "w_{#}": table,
        "p_{#}": paid,
        "h_{#}": level,
    }
)
b = B[buyer]


def tokens(latex):
    return read_wording(tokenize(f"${latex}$", "test")).formulas[0].tokens


TERMS = {
    # What SymPy's parse_latex gets wrong.
    "w_{ij}-w_{ji}": table[buyer][other] - table[other][buyer],
    r"B_i(1+\epsilon)": b * (1 + epsilon),
    r"\alpha^*_i+1": alpha_star[buyer] + 1,
    r"p_i(\alpha' v)(1+\eta)": paid[buyer](beta) * (1 + eta),
    r"0.1\eta - \tfrac23": Fraction(1, 10) * eta - Fraction(2, 3),
    r"\eta-\delta-1": eta - delta - 1,
    r"-\eta\delta^2": -eta * delta**2,
    r"\delta^{-1}+\delta^{1/2}": 1 / delta**1 + sqrt(delta),
    r"\eta/(2\delta)\cdot B_i": eta / (2 * delta) * b,
    r"\eta/\min_k B_k": eta / least(Buyer, lambda k: B[k]),
    r"\ln(\eta)\delta": log(eta) * delta,
    r"\log_2\eta": log(eta) / log(2),
    r"B_i e^{-\eta}": b * exp(-eta),
    r"[\log\eta]_+ + (\eta-1)^+": maximum(log(eta), 0) + maximum(eta - 1, 0),
    r"\min(\eta,\delta,1)": minimum(eta, delta, 1),
    r"|\eta-1|\,|\delta|": abs(eta - 1) * abs(delta),
    r"\sum_{k=1}^n B_k\log\frac1{\alpha_k}+1": total(Buyer, lambda k: B[k] * log(1 / alpha[k])) + 1,
    r"\sum_{k\ne i}B_k": total(Buyer, lambda k: when(k != buyer, B[k], 0)),
    r"\max_{i\in N}\{B_i\}\log\eta": greatest(Buyer, lambda i: B[i]) * log(eta),
    r"\sum_{s=1}^{t}h_s": series(t, lambda s: level(s + 1)),
    r"\#\{s\in\{1,\dots,t\}:h_s>1\}": series(t, lambda s: when(level(s + 1) > 1, 1, 0)),
    r"\|\alpha-\alpha'\|_1": total(Buyer, lambda k: abs(alpha[k] - beta[k])),
}


@pytest.mark.parametrize("latex", TERMS)
def test_terms(latex):
    assert Reader(NOTATION).term(read_row(tokens(latex))) is TERMS[latex]


FORMULAS = {
    r"0<\eta\leq\delta": (as_term(0) < eta) & (eta <= delta),
    r"\eta\in[0,1)": (eta >= 0) & (eta < 1),
    r"\alpha\in(0,1]^n": forall(Buyer, lambda i: (alpha[i] > 0) & (alpha[i] <= 1)),
    r"\eta>1\text{ or }\delta\neq1": (eta > 1) | (delta != 1),
}


@pytest.mark.parametrize("latex", FORMULAS)
def test_formulas(latex):
    assert read(tokens(latex), NOTATION, Role(name="")).formula is FORMULAS[latex]


@pytest.mark.parametrize(
    "latex",
    [
        *(r"\eta/2\delta", r"\eta/\delta/2", r"\log\eta\delta", r"\log\eta^2", r"\log(\eta)^2"),
        *(r"\log\eta/2", r"\log^2\eta", r"2\frac12", r"\eta 2", r"\sqrt[3]{\eta}", r"\eta\pm1"),
        *(r"\sum_i B_i-\alpha_i", r"\min_k B_k\log\eta", r"1/\min_k B_k\eta", r"\sum_{k\in G}B_k"),
        *(r"\sum_i\bar u_i", r"\theta", r"O(\eta)", r"\lceil\eta\rceil", r"\eta!", r"(\eta", "B"),
        *(r"B_i(1,2)", r"p_i(\alpha)", r"p_i", r"w_i", r"B_{i+1}", r"\|\alpha\|", r"\eta+", "B_1"),
        *(r"\alpha_i^{*2}", r"\eta^{99}", r"(\eta]", r"\eta+-1", r"\min\{\}", r"\#\{t\}", "\\eta'"),
        *(r"\#\{:1<2\}", r"\#\{t\in\{\}:\}", r"\sum_{t=t}^{1}1", r"\log", r"\frac{\eta}{2}^2"),
        *(r"\max_i\{B_i\}\alpha_i", r"((\eta^{12})^{12})^{12}", r"\sum_k" * 5 + " B_k"),
        *(r"p_i(\alpha'-\alpha v)", r"\max_k B_k(-1)", r"\min\{1,000,\eta\}"),
        r"\#\{s\in[0,\dots,t):h_s>1\}",
        "(" * 30 + "1" + ")" * 30,
        "+".join("1" * 400),
    ],
)
def test_what_is_in_doubt_is_refused(latex):
    with pytest.raises(Unreadable):
        read(tokens(rf"{latex}\le 1"), NOTATION, Role(name=""))


@pytest.mark.parametrize("latex", [r"t\ge K:=3\eta", r"t\ge 3\eta\coloneqq K", r"K=3\eta\le t"])
def test_a_definition_may_stand_inside_a_bound(latex):
    reading = read(tokens(latex), NOTATION, Role(name="", defines=K, assumes=t >= K))
    assert reading.value is 3 * eta
    assert expand(reading.formula) is expand(t >= K)


@pytest.mark.parametrize("latex", [r"K\le3\eta", r"\delta:=3\eta", r"K:=K", r"K=\eta=\delta"])
def test_a_definition_must_stay_one(latex):
    with pytest.raises(Unreadable):
        read(tokens(latex), NOTATION, Role(name="", defines=K))
