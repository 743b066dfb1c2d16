"""Confirms that the paper's formulas say what the claims do."""

from collections.abc import Sequence
from contextlib import suppress

from pacecheck.audit.notation.binding import Binding, Role, read
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.audit.notation.derivation import Deriver
from pacecheck.audit.notation.descriptions import difference
from pacecheck.audit.notation.revised_claims import ASSUMPTIONS, parts_of, stands_for
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.logic.kernel.kernel import ProofError, conjuncts
from pacecheck.logic.kernel.language import implies
from pacecheck.logic.kernel.sorts import BOOL
from pacecheck.logic.kernel.terms import Term, expand
from pacecheck.logic.statement import Condition, Statement
from pacecheck.logic.tactics.proof import Proof

BOUND, MODEL_READING, DISAGREES = "bound", "model reading", "disagrees"


def agreement(
    id: str, formulas: Sequence[Sequence[str]], citations: Sequence[Sequence[str]]
) -> dict[str, str]:
    """The status of one statement, given the tokens of its formulas and its lists of labels."""
    binding = BINDINGS.get(id)
    if binding is None:
        return {"status": MODEL_READING, "detail": "Its conclusion is stated in words."}
    try:
        equivalent = _equivalent_formulas(binding, formulas)
        _compare_citations(binding, citations)
    except Unreadable as error:
        return {"status": DISAGREES, "detail": f"{str(error)[0].upper()}{str(error)[1:]}."}
    found = []
    if count := len(binding.formulas):
        through = f", {equivalent} of them through the kernel" if equivalent else ""
        found.append(f"{count} of its formulas agree{'s' * (count == 1)} with the claims{through}")
    if binding.citations:
        found.append("the assumptions that it cites are among the claims' hypotheses")
    roles = binding.formulas.values()
    is_bound = any(role.concludes or role.piece is not None for role in roles)
    rest = (
        "The words around them are a model's reading" if is_bound else "Its conclusion is in words"
    )
    detail = ", and ".join(found)
    return {
        "status": BOUND if is_bound else MODEL_READING,
        "detail": f"{detail[0].upper()}{detail[1:]}. {rest}.",
    }


def _equivalent_formulas(binding: Binding, formulas: Sequence[Sequence[str]]) -> int:
    """How many agree without being identical. Raises `Unreadable` at one that does not agree."""
    # A hypothesis may help to compare the later formulas, once it has been found in the paper.
    unconfirmed = {h for role in binding.formulas.values() for h in role.hypotheses}
    equivalent = 0
    for number, role in sorted(binding.formulas.items()):
        if number > len(formulas):
            raise Unreadable(f"it has no formula {number}")
        ours = stands_for(binding, role)
        try:
            theirs = read(formulas[number - 1], binding.notation, role)
        except Unreadable as error:
            raise Unreadable(f"formula {number} cannot be read: {error}") from None
        for a, b in ((ours.value, theirs.value), (ours.formula, theirs.formula)):
            if a is None or b is None or _pieces(a) == _pieces(b):
                continue
            if not _is_equivalent(binding, _premises(binding, role, unconfirmed), a, b):
                raise Unreadable(
                    f"between the claim and the paper, {difference(role.name, [(a, b)])}"
                )
            equivalent += 1
        unconfirmed -= set(role.hypotheses)
    return equivalent


def _pieces(term: Term) -> set[Term]:
    return set(conjuncts(expand(term)))


def _premises(binding: Binding, role: Role, unconfirmed: set[Term]) -> tuple[Condition, ...]:
    """The hypotheses that every part with this formula has."""
    parts = [
        part
        for part in parts_of(binding)
        if role.concludes in ("", part.id)
        and (
            role.piece is not None
            or role.defines is not None
            or set(role.hypotheses) <= set(part.hypotheses)
        )
    ]
    common = set.intersection(*(set(part.hypotheses) for part in parts)) - unconfirmed
    return tuple(each for each in parts[0].given if each.formula in common)


def _is_equivalent(binding: Binding, given: tuple[Condition, ...], a: Term, b: Term) -> bool:
    def script(p: Proof) -> None:
        deriver = Deriver(p)
        deriver.learn_background(binding.background)
        deriver.show_defined()
        if a.sort != BOOL:
            p.have("the values agree", p.goal, by=deriver.show(expand(p.goal)))
            return
        ways = []
        for first, second in ((a, b), (b, a)):
            with p.given(first) as way:
                p.have("so", second, by=deriver.show(expand(second), [p.hypothesis(first)]))
            ways.append(way)
        p.have("each gives the other", p.goal, by=ways)

    with suppress(ProofError, TypeError):
        goal = implies(a, b) & implies(b, a) if a.sort == BOOL else a == b
        Statement(id="agreement", given=given, conclusion=goal, script=script).proved()
        return True
    return False


def _compare_citations(binding: Binding, citations: Sequence[Sequence[str]]) -> None:
    for number, expected in binding.citations.items():
        cited = citations[number - 1] if number <= len(citations) else ()
        if set(cited) != set(expected.labels):
            raise Unreadable(f"it cites {', '.join(cited)} for {', '.join(expected.labels)}")
    for part in parts_of(binding) if binding.citations else ():
        lists = [
            each for each in binding.citations.values() if part.id in (each.parts or [part.id])
        ]
        cited = [label for each in lists for label in each.labels]
        standing = next(iter(ASSUMPTIONS))
        assumed = {each.label for each in part.given} & ASSUMPTIONS.keys()
        if assumed | {standing} != {*cited, standing} or not assumed >= set(cited):
            raise Unreadable(
                f"{part.id} assumes {', '.join(sorted(assumed))} for {', '.join(cited)}"
            )
