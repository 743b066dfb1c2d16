"""Makes the claims of an edited statement out of those of the old one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pacecheck.audit.notation.binding import Binding, Reading, Role, body_of, read
from pacecheck.audit.notation.boundary_draws import following
from pacecheck.audit.notation.descriptions import difference, typeset
from pacecheck.audit.notation.replacement import new_conclusion, new_formulas, new_hypotheses, put
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.recheck_jobs import Edit
from pacecheck.checking import catalog
from pacecheck.claims.model.assumptions import A1, A2, A3, A4, A5, positive_kappa, positive_mu
from pacecheck.claims.model.dynamics import T, alpha_bar, borgs, weights
from pacecheck.claims.model.symbols import buyer, kappa, mu, t
from pacecheck.framework import Claim, conditions
from pacecheck.logic.kernel.language import all_of, definition_of, definitions_in
from pacecheck.logic.kernel.terms import TRUE, Term, expand, free_variables, substitute, subterms
from pacecheck.logic.statement import Condition

ASSUMPTIONS = {
    group[0].label: group
    for group in ((A1,), (A2,), (A3,), (A4, positive_kappa), (A5, positive_mu))
}
_INTRODUCES = {A4.label: kappa, A5.label: mu}
# The words of a statement say where these are in scope, so a hypothesis cannot take up a new one.
_SCOPED = frozenset({buyer, t, T, alpha_bar})


@dataclass(frozen=True)
class Part:
    """`needs` must hold if a conclusion that says that something exists does."""

    old: Claim
    new: Claim
    needs: Claim | None = None
    is_drawn: bool = True  # the cases that we draw range over all that it now speaks of

    @property
    def is_changed(self) -> bool:
        return self.new is not self.old


@dataclass(frozen=True)
class Revision:
    parts: list[Part]
    changes: list[str]  # in words
    doubt: str = ""  # why the statement may be false even if these claims are true
    hypotheses: str = ""  # those that it takes from its section, if it was read word by word


def parts_of(binding: Binding) -> Sequence[Claim]:
    return catalog.find(binding.id).parts


def stands_for(binding: Binding, role: Role) -> Reading:
    """What the claims have in the place of this formula. Raises `Unreadable` if they lack it."""
    parts, formula = parts_of(binding), None
    if role.concludes:
        formula = next(part.conclusion for part in parts if part.id == role.concludes)
    elif role.hypotheses:
        formula = all_of(*role.hypotheses)
    found = [
        not role.hypotheses or any(set(role.hypotheses) <= set(p.hypotheses) for p in parts),
        role.piece is None
        or any(put(p.conclusion, {role.piece: ~role.piece}) is not p.conclusion for p in parts),
        role.defines is None
        or role.defines in set(subterms(*(_unfolded(binding, p.formula) for p in parts))),
    ]
    if not all(found):
        raise Unreadable(f"no claim has {role.name} in the form that the binding expects")
    value = None if role.defines is None else body_of(role.defines)
    return Reading(role.piece if formula is None else formula, value)


def _unfolded(binding: Binding, formula: Term) -> Term:
    """The formula, beside the bodies of the named quantities that may hold one another."""
    quantities = [role.defines for role in binding.formulas.values() if role.defines is not None]
    present = set(subterms(formula))
    return all_of(formula, *(q == body_of(q) for q in quantities if q in present))


def revise(binding: Binding, edit: Edit, claims: Sequence[Claim] = ()) -> Revision:
    """Follows the formulas and the cited assumptions of an edit, in the result's parts or in these
    `claims`. Raises `Unreadable` if any of that cannot be read with certainty."""
    readings, changes, doubts = {}, [], []
    for number, tokens in sorted(edit.formulas.items()):
        if (role := binding.formulas.get(number)) is None:
            raise Unreadable(f"formula {number} is not bound to a claim")
        if not tokens:
            if role.concludes or role.piece is not None or role.defines is not None:
                raise Unreadable(f"it lacks {role.name}")
            readings[number] = Reading(TRUE)
            changes.append(f"{role.name} is dropped")
            continue
        old, new = stands_for(binding, role), read(tokens, binding.notation, role)
        pairs = [
            (a, b)
            for a, b in ((old.value, new.value), (old.formula, new.formula))
            if a is not None and b is not None
        ]
        for before, after in pairs:
            is_hypothesis = not role.concludes and (role.hypotheses or role.piece is None)
            strays = (free_variables(after).keys() - free_variables(before).keys()) & _SCOPED
            if is_hypothesis and strays:
                raise Unreadable(f"the words do not say which {min(map(typeset, strays))} is meant")
            if _rounds(before) != _rounds(after) and _has_unbound_rounds(binding):
                raise Unreadable("it speaks of other rounds, and the words may have to follow")
            if role.presupposes and expand(before) is not expand(after):
                doubts.append(f"its words take for granted {role.presupposes}")
        readings[number] = new
        changes.append(difference(role.name, pairs))
    for number, labels in sorted(edit.citations.items()):
        if (number and number not in binding.citations) or not set(labels) <= ASSUMPTIONS.keys():
            raise Unreadable("only a list of the five assumptions can be rechecked")
        names = (
            " and ".join(ASSUMPTIONS[x][0].name for x in each) or "nothing"
            for each in (labels, binding.citations[number].labels if number else ())
        )
        changes.append("it assumes {} in place of {}".format(*names))
    values = _new_values(binding, readings)
    parts = [
        _revised(binding, part, readings, values, edit) for part in claims or parts_of(binding)
    ]
    doubts += [
        f"its words take for granted {fact}, which rested on {ASSUMPTIONS[label][0].name}"
        for number, labels in edit.citations.items()
        if number
        for label, fact in binding.citations[number].presupposed.items()
        if label not in labels
    ]
    return Revision(parts, changes, "; ".join(doubts))


def _rounds(formula: Term) -> set[Term]:
    """The rounds whose multipliers it mentions."""
    calls = [part.args for part in subterms(expand(formula)) if part.op == "apply"]
    return {args[1] for args in calls if args[0] is borgs or args[0] is weights}


def _has_unbound_rounds(binding: Binding) -> bool:
    """Whether a hypothesis about the round comes from the words, and so cannot follow an edit."""
    bound = {each for role in binding.formulas.values() for each in role.hypotheses}
    unbound = {each for part in parts_of(binding) for each in part.hypotheses} - bound
    return any(t in free_variables(each) for each in unbound)


def _new_values(binding: Binding, readings: Mapping[int, Reading]) -> dict[Term, Term]:
    """For each quantity that was redefined, or is defined by one that was."""
    bodies = {
        role.defines: body_of(role.defines)
        for role in binding.formulas.values()
        if role.defines is not None
    }
    for number, reading in readings.items():
        if (quantity := binding.formulas[number].defines) is not None and reading.value is not None:
            bodies[quantity] = reading.value
    values: dict[Term, Term] = {}
    while bodies:
        ready = [q for q, body in bodies.items() if bodies.keys().isdisjoint(subterms(body))]
        if not ready:
            raise Unreadable("a quantity is defined by itself")
        for quantity in ready:
            body = substitute(bodies.pop(quantity), values)
            if body.sort != quantity.sort and not (body.sort.is_number and quantity.sort.is_number):
                raise Unreadable(f"{typeset(quantity)} is now another kind of thing")
            if expand(body) is not expand(quantity):
                values[quantity] = body
    return values


def _revised(
    binding: Binding,
    old: Claim,
    readings: Mapping[int, Reading],
    values: Mapping[Term, Term],
    edit: Edit,
) -> Part:
    said = new_formulas(binding, readings)
    roles = [(binding.formulas[number], formula) for number, formula in said.items()]
    conclusion, needs = new_conclusion(old, roles)
    given = _with_citations(binding, old, new_hypotheses(old, roles), edit)
    given = [_with_values(each, values) for each in given]
    conclusion = substitute(conclusion, values)
    new = replace(old, given=conditions(given), conclusion=conclusion)
    if expand(new.formula) is expand(old.formula):
        return Part(old, old)
    _check_symbols(binding, old, new, values)
    new = replace(new, given=conditions([binding.standing, new.given]))
    setting = following(old, new).but(markets=binding.markets or old.setting.markets)
    new = replace(new, expect=None, algebra={}, tested_as=None, setting=setting)
    if needs is None:
        return Part(old, new)
    return Part(old, new, replace(new, conclusion=substitute(needs, values), script=None))


def _with_values(hypothesis: Condition, values: Mapping[Term, Term]) -> Condition:
    formula = substitute(hypothesis.formula, values)
    return hypothesis if formula is hypothesis.formula else replace(hypothesis, formula=formula)


def _with_citations(
    binding: Binding, old: Claim, given: list[Condition], edit: Edit
) -> list[Condition]:
    lists = {
        n: each for n, each in binding.citations.items() if old.id in (each.parts or (old.id,))
    }
    before = {label for each in lists.values() for label in each.labels}
    after = {label for n, each in lists.items() for label in edit.citations.get(n, each.labels)}
    after |= set(edit.citations.get(0, ()))
    if A1.label in before - after:
        raise Unreadable("it no longer cites A1, which the paper maintains all the same")
    kept = [each for each in given if each.label not in before - after]
    mentioned = free_variables(all_of(old.conclusion, *(each.formula for each in kept)))
    for label in sorted((before - after) & _INTRODUCES.keys()):
        if _INTRODUCES[label] in mentioned:
            raise Unreadable(
                f"{typeset(_INTRODUCES[label])} has no meaning without {ASSUMPTIONS[label][0].name}"
            )
    return [*(c for label in sorted(after - before) for c in ASSUMPTIONS[label]), *kept]


def _check_symbols(binding: Binding, old: Claim, new: Claim, values: Mapping[Term, Term]) -> None:
    introduced = {_INTRODUCES.get(each.label) for each in new.given}
    if strays := set(new.symbols) - set(old.symbols) - introduced:
        raise Unreadable(f"this result says nothing of {min(map(typeset, strays))}")
    hidden = set(definitions_in(new.formula)) & set(map(definition_of, values))
    if hidden and old.id not in binding.examples:
        raise Unreadable(f"the claim has {min(d.name for d in hidden)} inside another definition")
