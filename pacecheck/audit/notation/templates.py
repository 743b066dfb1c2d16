"""How each definition, assumption, program and algorithm is put together from its formulas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.notation.symbols import ABSTRACT, BORGS, WEIGHTS, Notation, vector
from pacecheck.claims.model import assumptions, bid_maximizing, definitions, dynamics, programs
from pacecheck.claims.model.definitions import in_unit_box, nonnegative, revenue, scaled, smoothed
from pacecheck.claims.model.symbols import (
    Buyer,
    Outcome,
    PaymentRule,
    Vector,
    allocate,
    buyer,
    delta,
    gamma,
    kappa,
    mu,
    pay,
    t,
    v,
)
from pacecheck.claims.paper.bid_maximizing import pareto
from pacecheck.claims.paper.borgs.payment_update import not_clipped
from pacecheck.logic.kernel.language import all_of, bind, forall, fresh, implies, total, when
from pacecheck.logic.kernel.sorts import BOOL, REAL, function
from pacecheck.logic.kernel.terms import TRUE, Term, abstract, as_sort, substitute

Said = Mapping[int, Term]
a, b, q, d, w = (fresh(name, Vector) for name in "abqdw")
k, x, p = fresh("k", Buyer), fresh("x", Outcome), fresh("p", PaymentRule)
scale, group = fresh("lambda", REAL), fresh("G", function(Buyer, BOOL))
i = buyer


@dataclass(frozen=True, kw_only=True)
class Template:
    """`build` gives the new body of some defined terms, or what replaces some formulas.

    Of the formulas that it `reads`, `values` gives for some how they start: the rest is a value.
    `phrases` are stretches of LaTeX with a meaning of their own. It reaches every claim that rests
    on it but those of the results in `misses`, which spell it out again.
    """

    reads: tuple[int, ...]
    build: Callable[[Said], dict[Term, Term]]
    notation: Notation = ABSTRACT
    phrases: Mapping[str, Term] = field(default_factory=dict)
    values: Mapping[int, str] = field(default_factory=dict)
    misses: tuple[str, ...] = ()
    is_drawn: bool = False  # the cases that we draw follow a change to it, so `tested` is earned


def _over(body: Term, *symbols: Term) -> Term:
    for symbol in reversed(symbols):
        body = abstract(symbol, body)
    return body


def _all(body: Term, *symbols: Term) -> Term:
    for symbol in reversed(symbols):
        body = bind("forall", symbol, body)
    return body


def _sum(term: Term) -> Term:
    return total(Buyer, lambda j: substitute(term, {i: j}))


def _feasible(said: Said) -> dict[Term, Term]:
    return {definitions.feasible: _over(said[1] & _all(substitute(said[4], {q: p(a)}), i), p, a)}


def equilibrium(feasibility: Said, said: Said) -> dict[Term, Term]:
    each = _all(feasibility[4] & implies(said[4], said[5]), i)
    return {
        definitions.is_equilibrium_with: _over(all_of(*{said[1]: 0, feasibility[1]: 0}, each), a, q)
    }


def _approximate(said: Said) -> dict[Term, Term]:
    each = _all(said[8] & implies(said[9], said[10]), i)
    return {definitions.is_approximate_equilibrium: _over(in_unit_box(a) & each, a)}


def _a1(said: Said) -> dict[Term, Term]:
    bids = all_of(nonnegative(a), nonnegative(b), said[3], _all(implies(k != i, said[4]), k))
    return {assumptions.opponent_inverse_monotone: _over(_all(implies(bids, said[5]), a, b, i), p)}


def _a2(said: Said) -> dict[Term, Term]:
    raised = _all(when(group[i], said[4], a[i] == b[i]), i)
    premise = all_of(bind("exists", i, group[i]), in_unit_box(a), in_unit_box(b), raised, said[7])
    return {
        assumptions.collectively_monotone: _over(_all(implies(premise, said[6]), group, a, b), p)
    }


def _a3(said: Said) -> dict[Term, Term]:
    bids = all_of(nonnegative(a), nonnegative(b), _all(said[4], k))
    return {assumptions.monotone_revenue: _over(_all(implies(bids, said[5]), a, b), p)}


def _a4(said: Said) -> dict[Term, Term]:
    holds = implies(all_of(nonnegative(a), scale > 0, said[4]), said[5])
    return {
        assumptions.positive_kappa.formula: _all(said[2], i),
        assumptions.common_scale_responsive: _over(_all(holds, a, scale, i), p),
    }


def _a5(said: Said) -> dict[Term, Term]:
    others = forall(Buyer, lambda j: implies(j != i, a[j] == b[j]))
    holds = implies(all_of(nonnegative(a), others, said[4], said[5]), said[6])
    return {
        assumptions.positive_mu.formula: _all(said[2], i),
        assumptions.own_bid_responsive: _over(_all(holds, a, b, i), p),
    }


def _start(said: Said) -> dict[Term, Term]:
    return {dynamics.positive_start.formula: said[1], dynamics.positive_step.formula: said[2]}


def _borgs(said: Said) -> dict[Term, Term]:
    up, unclipped = said[9], TRUE
    if up.op == "min":
        caps = [arg for arg in up.args if arg.op == "number"]
        if len(caps) != 1:
            raise Unreadable("it is not clear where the upward update is clipped")
        unclipped = next(arg for arg in up.args if arg is not caps[0]) <= caps[0]
    return _start(said) | {
        dynamics.borgs_update: _over(when(said[7], said[8], as_sort(up, REAL)), a, i),
        not_clipped.formula: substitute(unclipped, {a: dynamics.borgs(t - 1)}),
    }


def _weights(said: Said) -> dict[Term, Term]:
    return _start(said) | {
        dynamics.weights_update: _over(substitute(said[8], {q[i]: said[7]}), a, i),
        dynamics.excess: _over(substitute(said[7], {a: dynamics.weights(t)}), t, i),
    }


def _cp2(said: Said) -> dict[Term, Term]:
    return {
        programs.cp2_objective: _over(said[5], d, w),
        programs.meets_cp2: _over(_all(all_of(said[0], w[i] > 0, said[7]), i), x, d, w),
    }


def _paid(vector: Term) -> Term:
    return total(Buyer, lambda j: when(group[j], p(vector)[j], 0))


_PAID = {"p_i(b)": q[i]}
_AT_A = ABSTRACT.but(vector(r"\alpha", a))
_PROGRAM = _AT_A.but({"v_{#}": v, "x_{#}": _over(x, k), **vector(r"\delta", d), **vector("u", w)})
_ROUND = {
    r"\alpha_i^t": a[i],
    r"\tilde p_i(b^t)": smoothed(a)[i],
    r"\tilde p_i(\alpha^t v)": smoothed(a)[i],
}
_NEXT = r"\alpha_i^{t+1}\gets"
_OWN_WORDS = ("thm:no-me-1", "prop:no-me-pos", "lem:lw-tight-exp", "prop:shill-proof")
_FEASIBLE_SET = ("lem:compact-space", "prop:pareto-dominant-BFM", "prop:existence-delta")

TEMPLATES = {
    "def:budget-feasible": Template(
        reads=(1, 4),
        build=_feasible,
        notation=_AT_A,
        phrases=_PAID,
        misses=(*_OWN_WORDS, *_FEASIBLE_SET),
    ),
    # It has the budgets of the one before in it, so `equilibrium` builds it from both.
    "def:abs-pe": Template(
        reads=(1, 4, 5), build=lambda said: {}, notation=_AT_A, phrases=_PAID, misses=_OWN_WORDS
    ),
    "def:approx-abs-pe": Template(
        reads=(8, 9, 10),
        build=_approximate,
        notation=_AT_A.but({r"\gamma": gamma, r"\delta": delta}),
        phrases={r"p_i(\alpha_iv_i,\alpha_{-i}v_{-i})": smoothed(a)[i]},
        is_drawn=True,
    ),
    assumptions.A1.label: Template(
        reads=(3, 4, 5),
        build=_a1,
        phrases={
            "p_i(b_i,b_{-i}')": p(b)[i],
            "p_i(b_i',b_{-i}')": p(b)[i],
            "p_i(b')": p(b)[i],
            "p_i(b_i,b_{-i})": p(a)[i],
            "p_i(b)": p(a)[i],
            "b_{-i}'": b[k],
            "b_{-i}": a[k],
            "b_i'": b[i],
            "b_i": a[i],
        },
    ),
    assumptions.A2.label: Template(
        reads=(4, 6, 7),
        build=_a2,
        notation=_AT_A.but(vector(r"\alpha", b, r"\prime")),
        phrases={
            r"\sum_{i\in G}p_i(\alpha v)": _paid(a),
            r"\sum_{i\in G}p_i(\alpha' v)": _paid(b),
        },
    ),
    assumptions.A3.label: Template(
        reads=(4, 5),
        build=_a3,
        notation=ABSTRACT.but({r"\bar{b}": a[k], "b": b[k]}),
        phrases={r"\mathrm{Rev}_p(\bar b)": revenue(p, a), r"\mathrm{Rev}_p(b)": revenue(p, b)},
    ),
    assumptions.A4.label: Template(
        reads=(2, 4, 5),
        build=_a4,
        notation=ABSTRACT.but({r"\lambda": scale, **vector(r"\kappa", kappa)}),
        phrases={r"p_i(\lambda b)": p(scaled(scale, a))[i], "p_i(b)": p(a)[i]},
    ),
    assumptions.A5.label: Template(
        reads=(2, 4, 5, 6),
        build=_a5,
        notation=_AT_A.but(vector(r"\alpha", b, r"\prime") | vector(r"\mu", mu)),
        phrases={r"p_i(\alpha_iv_i,b_{-i})": p(a)[i], r"p_i(\alpha_i'v_i,b_{-i})": p(b)[i]},
    ),
    "alg:borgs": Template(
        reads=(1, 2, 7, 8, 9),
        build=_borgs,
        notation=BORGS,
        phrases=_ROUND,
        values={8: _NEXT, 9: _NEXT},
        is_drawn=True,
    ),
    "alg:MW": Template(
        reads=(1, 2, 7, 8),
        build=_weights,
        notation=WEIGHTS,
        phrases={**_ROUND, "g_{t,i}": q[i]},
        values={7: "g_{t,i}=", 8: _NEXT},
        is_drawn=True,
    ),
    "model:liquid-welfare": Template(
        reads=(3,),
        build=lambda said: {bid_maximizing.liquid_welfare: _over(_sum(said[3]), x)},
        notation=_PROGRAM,
        values={3: r"\mathrm{LW}(x_i)="},
        misses=_OWN_WORDS,
    ),
    "model:pareto-utilities": Template(
        reads=(2, 4),
        build=lambda said: {
            pareto.buyer_utilities: _over(said[2], x, d, i),
            pareto.seller_utility: _over(said[4], d),
        },
        notation=_PROGRAM,
        values={2: "U_i:=", 4: "R:="},
        is_drawn=True,
    ),
    "model:individual-rationality": Template(
        reads=(2,),
        build=lambda said: {
            assumptions.individually_rational.formula: _all(
                implies(nonnegative(a), (pay(a)[i] >= 0) & said[2]), a, i
            )
        },
        phrases={"p_i(b)": pay(a)[i], "b_i(x_i(b))": a[i] * v[i](allocate(a))},
    ),
    "model:positive-budgets": Template(
        reads=(2,), build=lambda said: {assumptions.positive_budgets.formula: _all(said[2], i)}
    ),
    # The two programs stand inside results. Formula 0 of CP2 is the range under its "max".
    "thm:convex-program": Template(
        reads=(8,),
        build=lambda said: {programs.cp1_objective: _over(said[8], a)},
        notation=_PROGRAM,
        phrases={r"\max_{x\in X}\sum_i\alpha_iv_i(x_i)": bid_maximizing.best_total_bid(a)},
        values={8: r"\min_{\alpha\le1}"},
    ),
    "prop:eg-dual": Template(reads=(0, 5, 7), build=_cp2, notation=_PROGRAM, values={5: r"\max"}),
}
