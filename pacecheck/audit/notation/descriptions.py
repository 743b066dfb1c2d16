"""Says in a few words how an edited formula differs from the claim's."""

from collections.abc import Sequence
from typing import NamedTuple

from pacecheck.audit.notation.binding import body_of
from pacecheck.claims.model.symbols import Buyer
from pacecheck.logic.kernel.language import all_of, size
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, expand, make, spine
from pacecheck.logic.printing import to_latex, to_text

_SIGNS = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "="}
_MIRRORED = {"le": "ge", "lt": "gt", "ge": "le", "gt": "lt", "eq": "eq"}


class _Change(NamedTuple):
    old: str
    new: str
    is_detail: bool = False


def difference(name: str, pairs: Sequence[tuple[Term, Term]]) -> str:
    """`pairs` are old and new terms."""
    found = [each for old, new in pairs if (each := _smallest(old, new))]
    if not found:
        return f"{name} is written in another way"
    if any(each.is_detail for each in found):
        return f"in {name}, " + " and ".join(f"{each.old} became {each.new}" for each in found)
    return f"{name} changed " + ", and ".join(f"from {each.old} to {each.new}" for each in found)


def typeset(term: Term) -> str:
    """In the paper's notation."""
    if term.op == "number":
        return to_text(term)
    return "$" + to_latex(term).replace(to_latex(size(Buyer)), "n") + "$"


def _smallest(old: Term, new: Term) -> _Change | None:
    """The smallest parts that hold all of the difference."""
    if expand(old) is expand(new):
        return None
    whole = _Change(typeset(old), typeset(new))
    relations = old.op in _SIGNS and new.op in _SIGNS
    if relations and any(expand(old.args[k]) is expand(new.args[1 - k]) for k in (0, 1)):
        new = make(_MIRRORED[new.op], new.args[::-1], new.sort)
    old, new = _aligned(old, new), _aligned(new, old)
    if old.op == new.op == "and" and (
        shared := set(map(expand, old.args)) & set(map(expand, new.args))
    ):
        rests = [[arg for arg in each.args if expand(arg) not in shared] for each in (old, new)]
        return _smallest(all_of(*rests[0]), all_of(*rests[1])) if all(rests) else whole
    if (old.op != new.op and not relations) or len(old.args) != len(new.args) or not old.args:
        return whole
    if old.op == "apply" and old.sort == BOOL and expand(old.args[0]) is expand(new.args[0]):
        return _smallest(old.args[1], new.args[1])
    if old.op in ("apply", "lambda", "pow") or any(arg.op == "lambda" for arg in old.args):
        return whole
    pairs = [
        (a, b, each) for a, b in zip(old.args, new.args, strict=True) if (each := _smallest(a, b))
    ]
    if old.op != new.op:
        return whole if pairs else _Change(_SIGNS[old.op], _SIGNS[new.op], is_detail=True)
    if len(pairs) != 1:
        return whole if pairs else None
    a, b, inner = pairs[0]
    is_coefficient = old.op == "mul" and a.op == b.op == "number"
    return inner if relations or is_coefficient else inner._replace(is_detail=True)


def _aligned(term: Term, other: Term) -> Term:
    """In the other's shape, where that is only another spelling."""
    head, _ = spine(term)
    if head.op == "definition" and not head.data.opaque and other.op == "and":
        return body_of(term)
    if term.op == "div" and other.op == "mul" and term.args[1].op == "number":
        return 1 / term.args[1] * term.args[0]
    return term
