"""The paper's notation, section by section."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pacecheck.claims.model import dynamics, first_price
from pacecheck.claims.model.bid_maximizing import liquid_welfare, optimal_welfare
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import (
    B,
    Buyer,
    V_bar,
    Vector,
    alpha,
    alpha0,
    alpha_star,
    beta,
    buyer,
    delta,
    eta,
    gamma,
    kappa,
    mu,
    t,
    v,
    x_star,
)
from pacecheck.claims.paper.bid_maximizing import tightness
from pacecheck.logic.kernel.language import lam, size
from pacecheck.logic.kernel.sorts import INT
from pacecheck.logic.kernel.terms import Term


@dataclass(frozen=True)
class Notation:
    r"""What each symbol stands for. In a name such as `\alpha_{#}^{*}`, `#` is an argument.

    `maxima` has, for a function of an outcome, the term for its largest value. Only proofs need
    the rest: `phrases` are runs of symbols that are read as a whole, `sets` are predicates, and
    `intervals` are pairs of ends. `numerals` says which member of an index a digit stands for.
    """

    names: Mapping[str, Term]
    maxima: Mapping[Term, Term] = field(default_factory=dict)
    phrases: Mapping[str, Term] = field(default_factory=dict)
    sets: Mapping[str, Term] = field(default_factory=dict)
    intervals: Mapping[str, tuple[Term, Term]] = field(default_factory=dict)
    numerals: Mapping[str, Term] = field(default_factory=dict)

    def but(self, names: Mapping[str, Term]) -> "Notation":
        return replace(self, names={**self.names, **names})


def vector(letter: str, value: Term, mark: str = "") -> dict[str, Term]:
    """A vector's name, and that of its entries."""
    above = f"^{{{mark}}}" if mark else ""
    return {letter + above: value, f"{letter}_{{#}}{above}": value}


def _iterates(run: Term) -> dict[str, Term]:
    return {
        r"\alpha^{#}": run,
        r"\alpha_{#}^{#}": lam((Buyer, INT), lambda i, t: run(t)[i]),
        **vector(r"\alpha", alpha0, "0"),
    }


_MARKET = {"n": size(Buyer), "i": buyer, r"\bar{V}": V_bar, **vector("B", B)}
_OPTIMUM = r"\text{OPT}_{\text{LW}}"

WELFARE = Notation(
    {
        **_MARKET,
        **vector(r"\alpha", alpha_star, "*"),
        "x^{*}": x_star,
        "x_{#}^{*}": lam(Buyer, lambda i: x_star),
        "v_{#}": v,
        r"\text{LW}": liquid_welfare,
        _OPTIMUM: optimal_welfare,
    },
    maxima={liquid_welfare: optimal_welfare},
)

_welfare = first_price.welfare(tightness.values, tightness.budgets)
_best = first_price.best_welfare(tightness.values, tightness.budgets)
TIGHTNESS = Notation(
    {
        "m": tightness.m,
        r"\epsilon": tightness.epsilon,
        "x^{*}": tightness.all_to_first,
        r"\text{LW}": _welfare,
        _OPTIMUM: _best,
    },
    maxima={_welfare: _best},
)

ABSTRACT = Notation(_MARKET)
SMOOTHED = ABSTRACT.but(
    {r"\delta": delta, r"\tilde{p}_{#}": lam((Buyer, Vector), lambda i, a: smoothed(a)[i])}
)
TWO_VECTORS = SMOOTHED.but(vector(r"\alpha", alpha) | vector(r"\alpha", beta, r"\prime"))

_DYNAMICS = SMOOTHED.but({"t": t, r"\eta": eta, r"\gamma": gamma})
BORGS = _DYNAMICS.but(
    {
        **_iterates(dynamics.borgs),
        **vector(r"\kappa", kappa),
        r"\underline{\kappa}": dynamics.min_kappa,
        "C": dynamics.C,
        r"T_{\gamma}^{\text{BF}}": dynamics.T_BF,
    }
)
WEIGHTS = _DYNAMICS.but(
    {
        **_iterates(dynamics.weights),
        **vector(r"\mu", mu),
        r"\zeta": dynamics.zeta,
        r"\bar{\alpha}_{i}": dynamics.alpha_bar,
        "R_{B}": dynamics.R_B,
        "T": dynamics.T,
        "G": dynamics.G,
        "g_{#}": dynamics.excess,
    }
)
