"""Reads what proofs write and statements do not: profiles of bids, sets, cases and expectations."""

from contextlib import suppress
from dataclasses import replace

from pacecheck.audit.notation import ambiguity, profiles
from pacecheck.audit.notation.expressions import BUYERS, entrywise
from pacecheck.audit.notation.relations import RELATIONS, Reader
from pacecheck.audit.notation.rows import Item, Row, Unreadable, spell, split
from pacecheck.claims.model.definitions import smoothed
from pacecheck.claims.model.symbols import Buyer, Outcome, Vector, pay
from pacecheck.logic.kernel import kernel
from pacecheck.logic.kernel.language import (
    all_of,
    any_of,
    forall,
    fresh,
    implies,
    lam,
    maximum,
    minimum,
    size,
    total,
    when,
)
from pacecheck.logic.kernel.sorts import INT, REAL, Sort
from pacecheck.logic.kernel.terms import (
    TRUE,
    Term,
    abstract,
    as_sort,
    expand,
    free_variables,
    rebuild,
    spine,
    substitute,
)

Interval = tuple[Term, Term]
CASES = "\\begin{cases}"
_ONE = as_sort(1, REAL)


class ProofReader(Reader):
    def link(self, left: Row, sign: str, right: Row) -> Term:
        """One relation of a chain."""
        if sign in ("\\in", "\\notin"):
            member = self._membership(left, right)
            return member if sign == "\\in" else ~member
        if sign not in RELATIONS:
            raise Unreadable(f"${sign}$ is no equation or inequality")
        if Item("\\dots") in right and sign == "=":
            return self._counts(left, right)
        if len(right) == 1 and right[0].symbol == CASES:
            return self._cases(left, sign, right[0].arguments[0])
        if sign in ("=", "\\ne") and (same := self._same_set(left, right)) is not None:
            return same if sign == "=" else ~same
        if profiles.left_out(left + right):
            return self._among_others(left, sign, right)
        return self._compared(self.value(left), sign, self.value(right))

    def value(self, row: Row) -> Term:
        """A term, or a componentwise maximum."""
        parts = split(row, ("\\vee",))[0]
        return entrywise(maximum, *map(self.term, parts)) if parts[1:] else self.term(row)

    def profile(self, inside: Row, owner: Row = ()) -> Term:
        if (phrase := self.notation.phrases.get(spell(inside))) is not None:
            return self._with_bound_letters(phrase, inside)
        return profiles.read_profile(inside, owner, self._factor)

    def _relation(self, row: Row) -> Term:
        sides, signs = split(row, (*RELATIONS, "\\in", "\\notin"))
        if not signs:
            raise Unreadable(f"${spell(row)}$ is no equation or inequality")
        return all_of(*(self.link(sides[k], s, sides[k + 1]) for k, s in enumerate(signs)))

    def _compared(self, a: Term, sign: str, b: Term) -> Term:
        if Vector in (a.sort, b.sort):
            if sign == "\\ne":
                return ~self._compared(a, "=", b)
            if sign in ("<", ">") and a.sort == b.sort:
                raise Unreadable("a strict order of vectors can be read in two ways")
            return forall(Buyer, lambda i: self.chain([_entry(a, i), _entry(b, i)], [sign]))
        if a.sort.kind == "index" and sign in ("=", "\\ne"):
            return RELATIONS[sign](a, b)
        return self.chain([a, b], [sign])

    def _among_others(self, left: Row, sign: str, right: Row) -> Term:
        out = profiles.left_out(left + right)
        if not (profiles.left_out(left) and profiles.left_out(right)) or sign == "\\ne":
            raise Unreadable("one side is about the other buyers, and one is not")
        a, b = (profiles.product(profiles.whole(side), self._factor) for side in (left, right))
        group = self.notation.sets.get(spell(out))
        excluded = group if group is not None else lam(Buyer, lambda k: k == self.term(out))
        return forall(Buyer, lambda k: implies(~excluded(k), self.chain([a[k], b[k]], [sign])))

    def _counts(self, letter: Row, listed: Row) -> Term:
        parts, counter = split(listed, (",",))[0], self.term(letter)
        if counter.sort != INT or len(parts) != 3 or parts[1] != (Item("\\dots"),):
            raise Unreadable(f"${spell(listed)}$ is no run of rounds")
        return (self.term(parts[0]) <= counter) & (counter <= self.term(parts[2]))

    def _cases(self, left: Row, sign: str, body: Row) -> Term:
        """Each line is claimed wherever its condition holds."""
        lines = []
        for line in split(body, ("\\\\",))[0]:
            cells = [cell for cell in split(line, (",", ".", "&", "\\text{if}"))[0] if cell]
            if len(cells) != 2:
                raise Unreadable("a case needs a value and a condition")
            lines.append(implies(self.formula(cells[1]), self.link(left, sign, cells[0])))
        return all_of(*lines)

    def _membership(self, left: Row, right: Row) -> Term:
        member = self.term(left)
        if (predicate := self.notation.sets.get(spell(right))) is not None:
            return predicate(member)
        if spell(right) in ("N", "X") and member.sort == (
            Buyer if right[0].base == "N" else Outcome
        ):
            return TRUE
        if len(right) == 1 and spell(right) not in self.notation.intervals:
            return self._member(member, right[0])
        low, high = self.interval(right)
        return (low <= member) & (member <= high)

    def interval(self, row: Row) -> Interval:
        """A closed one, or the meet of several."""
        ends = []
        for part in split(row, ("\\cap",))[0]:
            inside = split(part[0].inside or (), (",",))[0] if len(part) == 1 else []
            if spell(part) in self.notation.intervals:
                ends.append(self.notation.intervals[spell(part)])
            elif len(inside) == 2 and part[0].symbol == "[]" and part[0].is_bare:
                ends.append((self.term(inside[0]), self.term(inside[1])))
            else:
                raise Unreadable(f"${spell(part)}$ is no set that is known here")
        return maximum(*(low for low, _ in ends)), minimum(*(high for _, high in ends))

    def _same_set(self, left: Row, right: Row) -> Term | None:
        if spell(right) == "\\emptyset" and spell(left) in self.notation.sets:
            predicate = self.notation.sets[spell(left)]
            return forall(predicate.sort.domain, lambda k: ~predicate(k))
        with suppress(Unreadable):
            (a, b), (c, d) = self.interval(left), self.interval(right)
            return any_of((a == c) & (b == d), (b < a) & (d < c))
        return None

    def _factor(self, row: Row) -> tuple[Term, Row]:
        for length in range(len(row), 0, -1) if self.notation.phrases else ():
            if (meaning := self.notation.phrases.get(spell(row[:length]))) is not None:
                return self._with_bound_letters(meaning, row[:length]), row[length:]
        if row and row[0].base == "\\mathbb{E}" and spell(row[0].below) == profiles.NOISE:
            return self._expectation(row[1:2]), row[2:]
        if row and row[0].symbol == "\\int":
            return self._integral(row[0], row[1:])
        if row and row[0].symbol == "||" and row[0].is_bare:
            with suppress(Unreadable):
                low, high = self.interval(row[0].inside or ())
                return maximum(high - low, 0), row[1:]
        return super()._factor(row)

    def _with_bound_letters(self, meaning: Term, phrase: Row) -> Term:
        letters = ambiguity.letters(phrase) & self.bound.keys() & self.notation.names.keys()
        return substitute(meaning, {self.notation.names[k]: self.bound[k] for k in letters})

    def _expectation(self, brackets: Row) -> Term:
        """That of a payment in which each bid has its own random factor, once."""
        noise = self.term((Item(profiles.NOISE),))
        inside = brackets[0].inside if brackets and brackets[0].is_bare else None
        head, arguments = spine(self.term(inside or ()))
        if head is pay and len(arguments) == 2:
            point = _without_ones(substitute(arguments[0], {noise: lam(Buyer, lambda i: 1)}))
            k = fresh("k", Buyer)
            with suppress(kernel.ProofError):
                kernel.step(arguments[0][k] == point[k] * noise[k], [], effort=0)
                return smoothed(point)[arguments[1]]
        raise Unreadable("only the expectation of a payment at perturbed bids is read")

    def _integral(self, item: Item, rest: Row) -> tuple[Term, Row]:
        """Over [0, 1], of a function that is constant on each of some equal cells."""
        end = next((k for k, each in enumerate(rest) if each == Item("d")), len(rest))
        letter = spell(rest[end + 1 : end + 2])
        point = self.notation.names.get(letter)
        limits = (spell(item.below), spell(item.above))
        if point is None or point.sort.kind != "index" or limits not in (("", ""), ("0", "1")):
            raise Unreadable("integrals are not read here")
        cell = fresh(letter, point.sort)
        function = abstract(cell, self.binding(letter, cell).term(rest[:end]))
        return total(cell.sort, lambda k: function(k)) / size(cell.sort), rest[end + 2 :]

    def _indices(self, below: Row) -> list[Term]:
        """Also `v_{1j}` and `v_{i'j}`."""
        if any(item.symbol in (",", "+", "-") for item in below):
            return super()._indices(below)
        numerals = self.notation.numerals
        return [numerals[i.symbol] if i.symbol in numerals else self.term((i,)) for i in below]

    def _index_sort(self, letter: str) -> Sort | None:
        known = self.notation.names.get(letter)
        if known is not None and known.sort.kind == "index":
            return known.sort
        return Buyer if letter in BUYERS else None

    def _fold(self, item: Item, body: Row) -> Term:
        name, where = spell(item.below[:1]), spell(item.below[1:])
        sort = self._index_sort(name)
        group = self.notation.sets.get(where.removeprefix("\\in "))
        if item.symbol != "\\sum" or sort is None or (sort == Buyer and group is None):
            return super()._fold(item, body)
        if where == "= 1" and group is None:
            is_whole = expand(self.term(item.above)) is size(sort)
        else:
            is_whole = not item.above and (group is not None or not where)
        if not is_whole:
            raise Unreadable(f"the range in ${spell((item,))}$ is not known")
        index = fresh(name, sort)
        value = self.binding(name, index)._product(body)
        function = abstract(index, value if group is None else when(group(index), value, 0))
        return total(sort, lambda k: function(k))

    def _of_set(self, operator: str, inside: Row) -> Term:
        r"""A count of rounds may be written `t \le T - 1` too."""
        halves = split(inside, (":",))[0]
        if operator == "\\#" and len(halves) == 2 and halves[0][1:2] == (Item("\\le"),):
            return self._over_rounds(
                halves[0][0],
                (Item("0"),),
                halves[0][2:],
                lambda inner: when(inner.formula(halves[1]), 1, 0),
            )
        return super()._of_set(operator, inside)

    def _applied(self, item: Item, rest: Row) -> tuple[Term, Row]:
        value = self._name(item)
        if value.sort.kind != "function":
            return value, rest
        domain = value.sort.domain
        is_table = domain.kind == "index"
        if not rest or rest[0].symbol != "()" or rest[0].below or (is_table and domain == Buyer):
            if is_table:
                return value, rest
            raise Unreadable(f"${spell((item,))}$ lacks its argument")
        inside = rest[0].inside or ()
        if domain == Outcome and inside and inside[0].below not in ((), item.below):
            raise Unreadable(f"${spell((item, rest[0]))}$ mixes two buyers' indices")
        argument = self.profile(inside, item.below) if domain == Vector else self.term(inside)
        return self._raised(value(argument), rest[0].above), rest[1:]

    def name(self, item: Item) -> Term | None:
        return self._meaning(item)

    def knowing(self, names: dict[str, Term]) -> "ProofReader":
        return replace(self, notation=self.notation.but(names))


def _entry(value: Term, i: Term) -> Term:
    return value[i] if value.sort == Vector else value


def _without_ones(term: Term) -> Term:
    if not term.args or not free_variables(term):
        return term
    args = tuple(map(_without_ones, term.args))
    if term.op == "mul" and any(arg is _ONE for arg in args):
        return args[args[0] is _ONE]
    return rebuild(term, args)
