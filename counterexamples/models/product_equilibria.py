"""Product-form payments that rise with a rival's bid (against A1), and have many equilibria."""

from fractions import Fraction
from itertools import product
from operator import le

from pacecheck.claims.model.shills import fake
from pacecheck.claims.model.symbols import B, alpha, alpha_star, delta
from pacecheck.counterexamples.models.markets import fractions
from pacecheck.counterexamples.models.product_draws import buyers
from pacecheck.counterexamples.models.product_rules import PAYMENTS
from pacecheck.counterexamples.models.products import PRODUCTS, with_products
from pacecheck.counterexamples.setting import Case, Setting
from pacecheck.logic.statement import Statement
from pacecheck.mechanisms.markets.market import Vector
from pacecheck.mechanisms.products import shapes
from pacecheck.mechanisms.products.curves import IDENTITY
from pacecheck.mechanisms.products.terms import Product, Products

_LEVELS = fractions("1 1/2 1/4")
_RIVALS = (IDENTITY, shapes.BEYOND_THE_BID["pure square"](Fraction(1)))


def budgets_spent_at(case: Case, point: Vector, payments: Vector) -> Vector:
    """They make the point an equilibrium: only an unpaced buyer may have some budget left."""
    return tuple(
        paid + (case.choose((0, 4)) if a == 1 else 0)
        for a, paid in zip(point, payments, strict=True)
    )


def _complements(case: Case) -> Products:
    n = buyers(case)
    rivals = (tuple((j, case.choose(_RIVALS)) for j in range(n) if j != i) for i in range(n))
    return Products(n, tuple(Product(i, IDENTITY, each) for i, each in enumerate(rivals)))


def _best_other(case: Case) -> Vector:
    """Of the other feasible points of a grid, one that earns the most."""
    rule = PAYMENTS.of(case)
    grid = [a for a in product(_LEVELS, repeat=rule.n) if a != case[alpha_star]]
    feasible = [a for a in grid if all(map(le, rule(a), case[B]))]
    return max(feasible or grid, key=lambda a: sum(rule(a)))


COMPLEMENTS = PRODUCTS.but(
    name="products of curves, in which rivals raise payments",
    draws={
        **PAYMENTS.drawn_by(_complements),
        alpha_star: lambda case: tuple(case.choose(_LEVELS) for _ in range(buyers(case))),
        B: lambda case: budgets_spent_at(
            case, case[alpha_star], PAYMENTS.of(case)(case[alpha_star])
        ),
        alpha: _best_other,
    },
)


def with_complements(claim: Statement, setting: Setting) -> Setting | None:
    """For claims that compare an equilibrium of the plain payments with other multipliers."""
    symbols = set(claim.symbols)
    compares = {alpha_star, alpha} <= symbols and not {delta, fake} & symbols
    return COMPLEMENTS if compares and with_products(claim, setting) else None
