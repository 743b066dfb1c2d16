"""Where a reader could take a formula in two ways. Most are about how far a sum or minimum goes."""

from pacecheck.audit.notation.rows import Item, Row, Unreadable, spell
from pacecheck.logic.kernel.terms import Term, free_variables


def is_fold(item: Item) -> bool:
    """A sum, minimum or maximum over an index."""
    return item.symbol in ("\\sum", "\\min", "\\max") and bool(item.below)


def reach(fold: Item, rest: Row) -> int:
    r"""How many of the items after it belong to it.

    In `\max_i\{a_i\}b_i`, the last index may be the maximum's or the statement's own.
    """
    if not rest or rest[0].symbol != "\\{\\}" or not rest[0].is_bare:
        return len(rest)
    if fold.below[0].symbol in _unbound_letters(rest[1:]):
        raise Unreadable(f"it is unclear how far ${spell((fold,))}$ reaches")
    return 1


def refuse_escaped_index(stretches: list[Row]) -> None:
    r"""In `\sum_i a_i - b_i`, the second term may or may not be summed."""
    indices: set[str] = set()
    for stretch in stretches:
        if escaped := indices & _unbound_letters(stretch):
            raise Unreadable(f"it is unclear how far the index ${min(escaped)}$ reaches")
        indices |= {item.below[0].symbol for item in stretch if is_fold(item)}


def reads_as_one_number(before: Item, item: Item) -> bool:
    r"""As `x 2` and `2\frac12` may."""
    if item.symbol == "\\frac" and before.symbol.isdigit() and before.is_bare:
        return all(spell(argument).isdigit() for argument in item.arguments)
    return item.symbol[0].isdigit()


def ends_with_index_or_letter(product: Term, index: Term) -> bool:
    """No letter is negative, so a minimum is the same whether or not it reaches over one."""
    if product.op not in ("mul", "div") or index in free_variables(product.args[1]):
        return True
    last = product.args[1]
    is_letter = last.op == "variable" or (last.op == "number" and last.data >= 0)
    return is_letter and ends_with_index_or_letter(product.args[0], index)


def letters(row: Row) -> set[str]:
    return {item.symbol for item in row}.union(*(letters(r) for item in row for r in _rows(item)))


def _unbound_letters(row: Row) -> set[str]:
    found: set[str] = set()
    for place, item in enumerate(row):
        if is_fold(item):
            return found | (_unbound_letters(row[place + 1 :]) - {item.below[0].symbol})
        found = found.union({item.symbol}, *map(_unbound_letters, _rows(item)))
    return found


def _rows(item: Item) -> tuple[Row, ...]:
    return (*item.arguments, item.below, item.above, item.inside or ())
