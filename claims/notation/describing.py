"""Says in a few words how an edited formula differs from the claim's."""

from collections.abc import Sequence

from logic.printing import to_text
from logic.terms import Term, expand, make, spine

_SIGNS = {"le": "<=", "lt": "<", "ge": ">=", "gt": ">", "eq": "="}
_MIRRORED = {"le": "ge", "lt": "gt", "ge": "le", "gt": "lt", "eq": "eq"}


def difference(name: str, pairs: Sequence[tuple[Term, Term]]) -> str:
    """`pairs` are old and new terms."""
    found = [each for old, new in pairs if (each := _smallest(old, new))]
    if not found:
        return f"{name} is written in another way"
    return f"{name} changed " + ", and ".join(f"from {old} to {new}" for old, new in found)


def _smallest(old: Term, new: Term) -> tuple[str, str] | None:
    """The smallest parts that hold all of the difference."""
    if expand(old) is expand(new):
        return None
    whole = to_text(old), to_text(new)
    if old.op in _SIGNS and new.op in _SIGNS:
        same = [[expand(a) is expand(b) for a in old.args] for b in new.args]
        if same[0][1] or same[1][0]:
            new = make(_MIRRORED[new.op], new.args[::-1], new.sort)
    old, new = _aligned(old, new), _aligned(new, old)
    relations = old.op in _SIGNS and new.op in _SIGNS
    if (old.op != new.op and not relations) or len(old.args) != len(new.args):
        return whole
    if old.op in ("apply", "lambda", "pow") or any(arg.op == "lambda" for arg in old.args):
        return whole
    inner = [each for pair in zip(old.args, new.args, strict=True) if (each := _smallest(*pair))]
    if old.op != new.op:
        return whole if inner else (_SIGNS[old.op], _SIGNS[new.op])
    return inner[0] if len(inner) == 1 else whole if inner or not old.args else None


def _aligned(term: Term, other: Term) -> Term:
    """In the other's shape, where that is only another spelling."""
    head, arguments = spine(term)
    if head.op == "definition" and not head.data.opaque and other.op in ("and", "greatest"):
        return head.data.body(*arguments)
    if term.op == "div" and other.op == "mul" and term.args[1].op == "number":
        return 1 / term.args[1] * term.args[0]
    return term
