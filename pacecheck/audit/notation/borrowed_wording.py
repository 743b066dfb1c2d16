"""What a lemma takes from the wording of its theorem, and of the lemmas before it."""

from collections.abc import Collection

from pacecheck.audit.notation.binding import Binding, Role
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.audit.notation.revised_claims import parts_of
from pacecheck.logic.kernel.language import definition_of, definitions_in


def borrowed(binding: Binding) -> dict[str, list[int]]:
    """By lender, the formulas that its claims assume or are stated in, and it does not repeat."""
    parts = parts_of(binding)
    stated = {each for role in binding.formulas.values() for each in role.hypotheses}
    assumed = {each for part in parts for each in part.hypotheses} - stated
    used = set(definitions_in(*(part.formula for part in parts)))

    def is_taken(role: Role, lender: str) -> bool:
        if role.defines is not None:
            return definition_of(role.defines) in used and not _is_defined_in(binding, role)
        return lender == binding.under and not assumed.isdisjoint(role.hypotheses)

    found = {}
    for id in binding.lenders:
        numbers = [n for n, role in BINDINGS[id].formulas.items() if is_taken(role, id)]
        found[id] = sorted([*numbers, *BINDINGS[id].case])
    return found


def could_borrow(binding: Binding, lender: Binding, numbers: Collection[int]) -> bool:
    """Whether a new wording might lean on one of these formulas, even if the old one did not."""
    roles = [lender.formulas.get(number) for number in numbers if number not in lender.keeps]
    return any(
        role is None or not (role.concludes or _is_defined_in(binding, role)) for role in roles
    )


def _is_defined_in(binding: Binding, role: Role) -> bool:
    own = binding.formulas.values()
    return role.defines is not None and any(each.defines is role.defines for each in own)
