import pytest

from benchmarks.mutation.planting import mutants
from benchmarks.mutation.variants import derive
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.kernel.language import define, exists, forall, implies, total
from pacecheck.logic.kernel.sorts import INT, REAL, function, index_sort
from pacecheck.logic.kernel.terms import variable
from pacecheck.logic.statement import Condition, Statement

Item = index_sort("Item")
Table = function(Item, REAL)
f, g = variable("f", Table), variable("g", Table)
s, t = variable("s", function(INT, REAL)), variable("t", INT)
x, y = variable("x", REAL), variable("y", REAL)
i, j = variable("i", Item), variable("j", Item)


@define("#1 < #2", Table, Table, opaque=True)
def under(a, b):
    return forall(Item, lambda k: a[k] < b[k])


def statement(conclusion, *given, script=None):
    conditions = tuple(Condition(str(each), each) for each in given)
    return Statement(id="example", given=conditions, conclusion=conclusion, script=script)


def changes(conclusion, kind):
    return [m.change for m in mutants(statement(conclusion)) if m.kind == kind]


def test_each_kind_of_error():
    found = {m.change: m.kind for m in mutants(statement(f[i] <= 3 * f[j], x > 0))}
    assert found == {
        "f(i) >= 3 * f(j)": "flipped",
        "f(i) < 3 * f(j)": "strict",
        "f(i) <= 6 * f(j)": "constant",
        "f(i) <= 3/2 * f(j)": "constant",
        "f(j) <= 3 * f(j)": "index",
        "f(i) <= 3 * f(i)": "index",
        "without x > 0": "dropped",
    }


def test_rounds_are_swapped_and_a_lone_index_meets_a_new_one():
    assert changes(s(t) < s(t - 1), "index") == ["s(t - 1) < s(t - 1)", "s(t) < s(t)"]
    assert changes(total(Item, lambda k: f[k]) < x, "index") == ["sum_z f(other_item) < x"]


def test_a_definition_is_opened_only_where_there_is_no_relation():
    assert changes(under(f, g), "flipped") == ["under: f(k) > g(k)"]
    assert changes(under(f, g) & (x == y), "flipped") == ["x != y"]


def test_a_mutant_never_repeats_the_statement_or_another_mutant():
    assert changes(x <= x, "flipped") == []
    assert changes(s(t + 1) < s(t + 2), "constant") == ["s(t) < s(t + 2)", "s(t + 1) < s(t + 3)"]


def proved(conclusion, *given):
    return statement(conclusion, *given, script=lambda p: p.have("it", p.goal, by=given))


def test_only_the_true_variants_are_derived():
    def conclusion(low, high):
        return exists(
            REAL, lambda z: forall(Item, lambda k: implies(f[k] > low, g[k] + z > high)) & (z <= x)
        )

    original = proved(conclusion(1, 2), conclusion(1, 2))
    given = original.hypotheses
    assert derive(statement(conclusion(2, 2), *given), original)
    assert derive(statement(conclusion(1, 1), *given), original)
    for low, high in ((0, 2), (1, 3)):
        with pytest.raises(ProofError):
            derive(statement(conclusion(low, high), *given), original)


def test_a_hypothesis_can_go_only_if_the_rest_will_do():
    original = proved(x > 0, x > y, y > 0, y > -1)
    assert derive(statement(x > 0, x > y, y > 0), original)
    with pytest.raises(ProofError):
        derive(statement(x > 0, x > y, y > -1), original)


def test_a_divisor_keeps_its_hypothesis():
    original = proved(x / y * y == x, y > 0)
    with pytest.raises(ProofError):
        derive(statement(x / y * y == x), original)
