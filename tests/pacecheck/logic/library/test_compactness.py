"""The extreme value theorem, on concrete sets."""

from fractions import Fraction
from itertools import product

import pytest

from pacecheck.logic.evaluation.world import Truth, World
from pacecheck.logic.kernel.language import definition_of
from pacecheck.logic.kernel.library.compactness import extreme_value, has_compact_image
from pacecheck.logic.kernel.library.notions import converges
from pacecheck.logic.kernel.sorts import INT, REAL, abstract_sort, function, index_sort
from pacecheck.logic.kernel.terms import variable

Point, Axis = index_sort("Point"), index_sort("Axis")
g = variable("g", function(Point, Axis, REAL))
f = variable("f", function(Point, REAL))
L = variable("L", REAL)
CORNERS = tuple(product(map(Fraction, (0, 1)), repeat=2))


def world_of(values, constant):
    symbols = {g: CORNERS, f: tuple(map(Fraction, values)), L: Fraction(constant)}
    return World(size={Point: len(CORNERS), Axis: 2}.get, symbol=symbols.get)


def parts():
    """The fact's Lipschitz condition and its conclusion."""
    condition, conclusion = extreme_value.about(Point, Axis).args[0](g).args[0](f).args[0](L).args
    *compactness, lipschitz = condition.args
    assert all(a is b for a, b in zip(compactness, has_compact_image(g).args, strict=True))
    return lipschitz, conclusion


@pytest.mark.parametrize("values", [(0, 1, 1, 2), (3, 3, 3, 3), (0, -1, 1, 0)])
def test_a_lipschitz_function_on_the_corners_of_a_square_has_a_maximum(values):
    world = world_of(values, 1)
    assert [world.truth(part) for part in parts()] == [Truth.TRUE, Truth.TRUE]


def test_a_function_that_is_steeper_than_its_constant_is_not_covered():
    assert world_of((0, 2, 0, 0), 1).truth(parts()[0]) == Truth.FALSE


@pytest.mark.parametrize(
    ("has_zero", "expected"),
    [(True, Truth.LIKELY), (False, Truth.UNLIKELY)],
    ids=["closed", "open"],
)
def test_a_set_that_lacks_a_limit_is_not_compact(has_zero, expected):
    """The numbers 1/t, with or without 0. Without it, the function -x has no maximum."""
    Number = abstract_sort("Number")
    samples = {
        Number: [Fraction(1, t) for t in range(1, 5)] + [Fraction(0)] * has_zero,
        REAL: [Fraction(1)],
        function(INT, Number): [lambda t: Fraction(1, abs(t) + 1)],
        function(Axis, REAL): [(Fraction(0),), (Fraction(1),)],
    }
    world = World(
        size=lambda sort: 1,
        symbol=lambda symbol: lambda x: (x,),
        samples=samples.get,
        oracles={definition_of(converges): lambda sequence, limit: limit == 0},
    )
    image = variable("image", function(Number, Axis, REAL))
    assert world.truth(has_compact_image(image)) == expected
