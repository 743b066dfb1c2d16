"""Which products of polynomial inequalities add up to a contradiction.

This is a Positivstellensatz certificate with only plain squares, so a linear program finds it. The
floats only pick the products: Coq's `lra` works out the multipliers again, exactly.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from math import comb

Monomial = tuple[int, ...]  # its variables' numbers, in order and with repeats
Polynomial = dict[Monomial, Fraction | int]
MOST_COLUMNS = 3000


@dataclass(frozen=True, eq=False)
class Known:
    """The polynomial is positive (">"), non-negative (">=") or zero ("="), and why in Coq."""

    polynomial: Polynomial
    sign: str
    proof: str
    uses: frozenset[int]  # the places of the literals that the proof cites


def combined(*terms: tuple[Fraction | int, Polynomial]) -> Polynomial:
    result: Polynomial = {}
    for factor, polynomial in terms:
        for monomial, coefficient in polynomial.items():
            result[monomial] = result.get(monomial, 0) + factor * coefficient
    return {monomial: c for monomial, c in result.items() if c}


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for a, c in p.items():
        for b, d in q.items():
            monomial = tuple(sorted(a + b))
            result[monomial] = result.get(monomial, 0) + c * d
    return {monomial: c for monomial, c in result.items() if c}


def _product(a: Known, b: Known) -> Known:
    if a.sign == b.sign == ">":
        sign, proof = ">", f"(times_lt {a.proof} {b.proof})"
    else:
        weak = [f"(weakly {each.proof})" if each.sign == ">" else each.proof for each in (a, b)]
        sign, proof = ">=", f"(times_le {' '.join(weak)})"
    return Known(times(a.polynomial, b.polynomial), sign, proof, a.uses | b.uses)


def eliminated(known: Sequence[Known]) -> tuple[list[Known], list[tuple[str, frozenset[int]]]]:
    """With each variable that an equation defines put in, and the tactics that do so in Coq."""
    rest, tactics = list(known), []
    while solved := [
        (max(map(len, each.polynomial)), len(each.polynomial), place, m[0])
        for place, each in enumerate(rest)
        for m, c in each.polynomial.items()
        if each.sign == "=" and len(m) == 1 and abs(c) == 1
        if sum(m[0] in other for other in each.polynomial) == 1
    ]:
        *_, place, variable = min(solved)
        equation = rest.pop(place)
        gap = equation.polynomial
        value = combined((1, {(variable,): 1}), (-gap[variable,], gap))
        text = " + ".join(f"({c}) * {spelled(m)}" for m, c in value.items()) or "0"
        tactics.append((f"replace <{variable}> with ({text}) in * by lra", equation.uses))
        rest = [_put_in(each, variable, value, equation.uses) for each in rest]
    return rest, tactics


def _put_in(known: Known, variable: int, value: Polynomial, uses: frozenset[int]) -> Known:
    if not any(variable in monomial for monomial in known.polynomial):
        return known
    terms = []
    for monomial, coefficient in known.polynomial.items():
        others: Polynomial = {tuple(v for v in monomial if v != variable): 1}
        terms.append((coefficient, reduce(times, [value] * monomial.count(variable), others)))
    return Known(combined(*terms), known.sign, known.proof, known.uses | uses)


def contradiction(known: Sequence[Known], *, factors: int, rounds: int) -> list[Known] | None:
    """From products of up to so many inequalities, and multiples of the equations.

    The proof of an equation is that of its two sides. In the result, <k> stands for variable k.
    """
    inequalities = [each for each in known if each.sign != "=" and any(each.polynomial)]
    if comb(len(inequalities) + factors, factors) > MOST_COLUMNS:
        return None
    products: dict[tuple[int, ...], Known] = {(k,): each for k, each in enumerate(inequalities)}
    for count in range(2, factors + 1):
        for chosen in combinations_with_replacement(range(len(inequalities)), count):
            products[chosen] = _product(products[chosen[:-1]], inequalities[chosen[-1]])
    columns = [Known({(): 1}, ">", "Rlt_0_1", frozenset()), *products.values()]
    columns += [each for each in known if each.sign != "=" and not any(each.polynomial)]
    equations = [each for each in known if each.sign == "="]
    return _cancelling(columns + _multiples(equations, columns, rounds))


def _multiples(equations: Sequence[Known], others: Iterable[Known], rounds: int) -> list[Known]:
    """Each equation times those monomials that make it cancel a monomial that is in play."""
    fresh = {m: None for each in (*others, *equations) for m in each.polynomial}
    variables = sorted({variable for monomial in fresh for variable in monomial})
    seen, found = dict(fresh), dict[tuple[Known, Monomial], Polynomial]()
    wanted: list[tuple[Known, Monomial]] = [(each, ()) for each in equations]
    wanted += [(each, (v,)) for each in equations for v in variables if rounds > 1]
    for _ in range(rounds):
        wanted += [
            (each, rest)
            for monomial in fresh
            for each in equations
            for part in each.polynomial
            if part and (rest := _quotient(monomial, part)) is not None
        ]
        for each, rest in wanted:
            if (each, rest) not in found and len(found) < MOST_COLUMNS:
                found[each, rest] = times(each.polynomial, {rest: 1})
        fresh = {m: None for polynomial in found.values() for m in polynomial if m not in seen}
        seen, wanted = seen | fresh, []
    return [
        Known(p, "=", f"(times_eq ({spelled(rest)}) {each.proof})", each.uses)
        for (each, rest), p in found.items()
    ]


def spelled(monomial: Monomial) -> str:
    return " * ".join(f"<{variable}>" for variable in monomial) or "1"


def _quotient(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for variable in divisor:
        if variable not in rest:
            return None
        rest.remove(variable)
    return tuple(rest)


def _cancelling(columns: list[Known]) -> list[Known] | None:
    """Columns whose weighted sum is the zero polynomial, though it must be positive."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    signed = [(c, s) for c in _useful(columns) for s in ((1, -1) if c.sign == "=" else (1,))]
    rows: dict[Monomial | None, int] = {None: 0}  # the strict ones have weight 1 in all
    entries = [(1.0, 0, k) for k, (column, _) in enumerate(signed) if column.sign == ">"]
    if not entries:
        return None
    for k, (column, sign) in enumerate(signed):
        for monomial, coefficient in column.polynomial.items():
            entries.append((sign * float(coefficient), rows.setdefault(monomial, len(rows)), k))
    values, row, place = zip(*entries, strict=True)
    answer = linprog(
        [1 + len(column.polynomial) for column, _ in signed],
        A_eq=coo_array((values, (row, place)), shape=(len(rows), len(signed))),
        b_eq=[1] + [0] * (len(rows) - 1),
        method="highs-ds",
        options={"maxiter": 5000},
    )
    if answer.status != 0:
        return None
    return [column for (column, _), weight in zip(signed, answer.x, strict=True) if weight > 1e-13]


def _useful(columns: list[Known]) -> list[Known]:
    """Without those that have a monomial which no other could cancel."""
    while True:
        counts = Counter(monomial for column in columns for monomial in column.polynomial)
        kept = [c for c in columns if all(counts[monomial] > 1 for monomial in c.polynomial)]
        if len(kept) == len(columns):
            return kept
        columns = kept
