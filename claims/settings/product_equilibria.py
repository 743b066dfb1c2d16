"""Products of curves in which a rival's bid raises a payment, so that equilibria can be many."""

from fractions import Fraction
from itertools import product
from operator import le

from claims.model.shills import fake
from claims.model.symbols import B, alpha, alpha_star, delta
from claims.settings.markets import fractions
from claims.settings.product_draws import buyers
from claims.settings.product_rules import PAYMENTS
from claims.settings.products import PRODUCTS, with_products
from counterexamples.setting import Scene, Setting
from logic.statement import Statement
from mechanisms.market import Vector
from mechanisms.products import shapes
from mechanisms.products.curves import IDENTITY
from mechanisms.products.terms import Product, Products

_LEVELS = fractions("1 1/2 1/4")
_RIVALS = (IDENTITY, shapes.BEYOND_THE_BID["pure square"](Fraction(1)))


def budgets_spent_at(scene: Scene, point: Vector, payments: Vector) -> Vector:
    """They make the point an equilibrium: only an unpaced buyer may have some budget left."""
    return tuple(
        paid + (scene.choose((0, 4)) if a == 1 else 0)
        for a, paid in zip(point, payments, strict=True)
    )


def _complements(scene: Scene) -> Products:
    n = buyers(scene)
    rivals = (tuple((j, scene.choose(_RIVALS)) for j in range(n) if j != i) for i in range(n))
    return Products(n, tuple(Product(i, IDENTITY, each) for i, each in enumerate(rivals)))


def _best_other(scene: Scene) -> Vector:
    """Of the other feasible points of a grid, one that earns the most."""
    rule = PAYMENTS.of(scene)
    grid = [a for a in product(_LEVELS, repeat=rule.n) if a != scene[alpha_star]]
    feasible = [a for a in grid if all(map(le, rule(a), scene[B]))]
    return max(feasible or grid, key=lambda a: sum(rule(a)))


COMPLEMENTS = PRODUCTS.but(
    name="products of curves, in which rivals raise payments",
    draws={
        **PAYMENTS.drawn_by(_complements),
        alpha_star: lambda scene: tuple(scene.choose(_LEVELS) for _ in range(buyers(scene))),
        B: lambda scene: budgets_spent_at(
            scene, scene[alpha_star], PAYMENTS.of(scene)(scene[alpha_star])
        ),
        alpha: _best_other,
    },
)


def with_complements(claim: Statement, setting: Setting) -> Setting | None:
    """For claims that compare an equilibrium of the plain payments with other multipliers."""
    symbols = set(claim.symbols)
    compares = {alpha_star, alpha} <= symbols and not {delta, fake} & symbols
    return COMPLEMENTS if compares and with_products(claim, setting) else None
