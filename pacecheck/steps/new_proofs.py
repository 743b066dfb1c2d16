"""The context of a new result's proof: its section's notation, and its own hypotheses."""

from pacecheck.audit.notation.new_results import new_result
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.recheck_jobs import Mark
from pacecheck.claims.contexts.context import Context, start


def context_of_new(id: str, text: tuple[Mark, ...], near: tuple[str, ...]) -> Context:
    """`near` are the known statements that place it in a section. Raises `Unreadable`."""
    binding, revision = new_result(id, text, near)
    claim, *others = (part.new for part in revision.parts)
    if any(each.given != claim.given for each in others):
        raise Unreadable("its parts have different hypotheses")
    opening = start(given=claim.given, setting=claim.setting, names=binding.notation.names)
    origin = {"statement": [list(mark) for mark in text], "near": list(near)}
    return Context(id, "", [opening], origin)
