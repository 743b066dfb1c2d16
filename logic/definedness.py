"""When a term divides by nothing that is zero, and takes no log or root outside its domain."""

from functools import cache

from logic.language import all_of, bind, fresh, implies
from logic.terms import FALSE, TRUE, Term, expand, spine


def _guarded(condition: Term, need: Term) -> Term:
    return TRUE if need is TRUE else implies(condition, need)


def defined(term: Term) -> Term:
    """Read from left to right, so that `x > 0 and log(x) < 1` is always defined."""
    return _defined(expand(term))


@cache
def _defined(term: Term) -> Term:
    op, args = term.op, term.args
    head, arguments = spine(term)
    if head.op == "definition":
        return defined(head.data.body(*arguments))
    if op == "lambda":
        point = fresh(term.name, term.sort.domain)
        inside = _defined(term(point))
        return TRUE if inside is TRUE else bind("forall", point, inside)
    if op == "implies":
        return _defined(args[0]) & _guarded(args[0], _defined(args[1]))
    if op == "if":
        test, then, otherwise = args
        return (
            _defined(test) & _guarded(test, _defined(then)) & _guarded(~test, _defined(otherwise))
        )
    if op in ("and", "or"):
        reached = [arg if op == "and" else ~arg for arg in args]
        return all_of(*(_after(reached[:k], _defined(arg)) for k, arg in enumerate(args)))
    if op in ("derivative", "integral"):  # the library has no fact by which one could exist
        return FALSE
    needs = [_defined(arg) for arg in args]
    if op == "div" and not (args[1].op == "number" and args[1].data):
        needs.append(args[1] != 0)
    if op == "log":
        needs.append(expand(args[0] > 0))
    if op == "sqrt":
        needs.append(expand(args[0] >= 0))
    return all_of(*dict.fromkeys(needs))


def _after(earlier: list[Term], need: Term) -> Term:
    return _guarded(all_of(*earlier), need) if earlier else need
