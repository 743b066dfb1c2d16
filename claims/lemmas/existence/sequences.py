"""Steps about sequences of multipliers that several proofs share."""

from pacecheck.claims.model.continuity import (
    any_rule,
    continuous_in_own_bid,
    continuous_on_box,
    path,
    stays_in_box,
    with_entry,
)
from pacecheck.claims.model.definitions import in_unit_box
from pacecheck.claims.model.symbols import Buyer, Vector, alpha, buyer
from pacecheck.framework import lemma
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.language import between, exists, forall, lam
from pacecheck.logic.kernel.library import limits
from pacecheck.logic.kernel.library.notions import (
    INDICES,
    SEQUENCE,
    along,
    continuous_at,
    converges,
    each_converges,
    picks_subsequence,
)
from pacecheck.logic.kernel.sorts import INT, REAL
from pacecheck.logic.kernel.terms import Term, spine, variable
from pacecheck.logic.tactics.convergence import at_most_in_the_limit, tends_to
from pacecheck.logic.tactics.existentials import by_definition, exhibit, obtain_all, opened
from pacecheck.logic.tactics.proof import Proof, Reason

own_path = variable("s", SEQUENCE)


def in_unit_interval(s: Term) -> Term:
    return forall(INT, lambda t: between(0, s(t), 1))


def are_widths(h: Term) -> Term:
    return forall(INT, lambda t: (h(t) > 0) & (h(t) < 1))


@lemma()
def null_sequence() -> Term:
    return exists(SEQUENCE, lambda h: are_widths(h) & converges(h, 0))


@null_sequence.proof
def _(p: Proof) -> None:
    reciprocals = lam(INT, lambda t: 1 / (2 + abs(t)))
    widths = p.have("they lie between 0 and 1", are_widths(reciprocals))
    exhibit(p, "take 1/2, 1/3, ...", p.goal, reciprocals, by=[widths, limits.limit_of_reciprocals])


@lemma(given=stays_in_box(path))
def box_is_compact() -> Term:
    return exists(
        (INDICES, Vector),
        lambda phi, a: (
            picks_subsequence(phi) & each_converges(along(path, phi), a) & in_unit_box(a)
        ),
    )


@box_is_compact.proof
def _(p: Proof) -> None:
    inside = stays_in_box(path)
    fact = p.fact(limits.bolzano_weierstrass, Buyer).at(path, 1)
    (phi, a), (picks, limit) = obtain_all(p, "phi a", p.apply("Bolzano–Weierstrass", fact, inside))
    (k,) = p.fix("k", Buyer)

    def entry(t: Term) -> Term:
        return path(phi(t))[k]

    with p.given(k) as box:
        ends = [
            at_most_in_the_limit(p, "it is at least 0", lambda t: 0, entry, [limit], inside),
            at_most_in_the_limit(p, "it is at most 1", entry, lambda t: 1, [limit], inside),
        ]
        p.have("so the limit is a multiplier", between(0, a[k], 1), by=ends)
    exhibit(p, "take this subsequence", p.goal, phi, a, by=[picks, limit, box])


def own_payment(a: Term, i: Term) -> Term:
    return lam(REAL, lambda z: any_rule(with_entry(a, i, z))[i])


@lemma(given=continuous_on_box(any_rule))
def joint_continuity_gives_own() -> Term:
    return continuous_in_own_bid(any_rule)


@joint_continuity_gives_own.proof
def _(p: Proof) -> None:
    (a,), (i, k), (s,) = p.fix("a", Vector), p.fix("i k", Buyer), p.fix("s", SEQUENCE)
    with p.given(a, i, in_unit_box(a)):
        with p.given(s, in_unit_interval(s), converges(s, a[i])) as along_each:
            moving, end = lam(INT, lambda t: with_entry(a, i, s(t))), with_entry(a, i, a[i])
            known = [p.hypothesis(converges(s, a[i]))]
            with p.given(k) as entries:
                tends_to(p, "the vector converges", lambda t: moving(t)[k], end[k], known)
            continuity = p.hypothesis(continuous_on_box(any_rule)).at(moving, end)
            hers = p.apply("so do the payments", continuity, by=entries).at(i)
            p.have("hers among them", hers.formula, by=hers)
        goal = continuous_at(own_payment(a, i), a[i])
        by_definition(p, "that is continuity", goal, along_each.theorem)


@lemma(
    given=[
        continuous_in_own_bid(any_rule),
        in_unit_box(alpha),
        in_unit_interval(own_path),
        converges(own_path, alpha[buyer]),
    ]
)
def own_payment_converges() -> Term:
    payments = lam(INT, lambda t: own_payment(alpha, buyer)(own_path(t)))
    return converges(payments, any_rule(alpha)[buyer])


@own_payment_converges.proof
def _(p: Proof) -> None:
    here = p.hypothesis(continuous_in_own_bid(any_rule)).at(alpha, buyer)
    continuity = opened(p.apply("it is continuous here", here, by=in_unit_box(alpha)))
    sequence = [in_unit_interval(own_path), converges(own_path, alpha[buyer])]
    limit = p.apply("so it converges", continuity.at(own_path), by=sequence)
    same = p.have("her entry ends as it was", with_entry(alpha, buyer, alpha[buyer]) == alpha)
    p.have("to her payment", p.goal, by=[limit, same])


def limit_in_own_bid(p: Proof, a: Term, i: Term, approach: Theorem, by: Reason) -> Theorem:
    """Her payment converges, where `approach` says that a sequence converges to a[i]."""
    _, (sequence, _) = spine(approach.formula)
    return p.use(own_payment_converges, {alpha: a, buyer: i, own_path: sequence}, by=[approach, by])
