"""The claims that a remark, or a sentence of the running text, makes once a formula is edited."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from pacecheck.audit.known_wordings import first_shape
from pacecheck.audit.notation.descriptions import difference
from pacecheck.audit.notation.redefinition import Redefinition
from pacecheck.audit.notation.revised_claims import Part, Revision
from pacecheck.audit.notation.revised_model import read_formula
from pacecheck.audit.notation.rows import Unreadable
from pacecheck.audit.notation.symbols import SMOOTHED, vector
from pacecheck.audit.recheck_jobs import FORMULA, Edit
from pacecheck.checking import catalog
from pacecheck.claims.model import dynamics, programs
from pacecheck.claims.model.assumptions import SMOOTHING
from pacecheck.claims.model.definitions import below, in_unit_box, smoothed
from pacecheck.claims.model.symbols import Buyer, alpha, beta, buyer, gamma
from pacecheck.claims.remarks.pace_update import g_bar, pace_update
from pacecheck.counterexamples.models import abstract
from pacecheck.framework import Claim, Given, conditions
from pacecheck.logic.kernel.language import fresh, lam, maximum, minimum, power, when
from pacecheck.logic.kernel.sorts import REAL
from pacecheck.logic.kernel.terms import Term, expand, substitute, variable
from pacecheck.logic.kernel.terms import abstract as over
from pacecheck.mechanisms.symbolic.forms import exponent, positive_exponent

_NOTATION = SMOOTHED.but({r"\gamma": gamma, **vector(r"\ell", programs.floor)})


@dataclass(frozen=True)
class _Formula:
    """What follows `start` is a value, or a formula if it `states`. `parts` makes claims of it."""

    name: str
    parts: Callable[[Term], list[Part]]
    start: str = ""
    states: bool = False
    phrases: Mapping[str, Term] = field(default_factory=dict)
    doubt: str = ""  # why its claims can only refute it


def _part(id: str, restate: Callable[[Term], Term]) -> Part:
    old = catalog.claims_by_id()[id]
    given = tuple(replace(each, formula=restate(each.formula)) for each in old.given)
    return Part(old, replace(old, given=given, conclusion=restate(old.conclusion), algebra={}))


def _update(ratio: Term) -> list[Part]:
    g = fresh("g", g_bar.sort)
    clipped = maximum(programs.floor[buyer], minimum(substitute(ratio, {g_bar: g}), 1))
    body = over(g, over(buyer, when(g[buyer] > 0, clipped, 1)))
    return [_part("note:pace-update/closed-form", Redefinition({pace_update: body}, {}))]


def _floor(value: Term) -> list[Part]:
    return [_part("note:pace-update/floor", Redefinition({programs.floor: over(buyer, value)}, {}))]


def _with_exponent(id: str) -> Callable[[Term], list[Part]]:
    def parts(said: Term) -> list[Part]:
        ranged = Redefinition({}, {positive_exponent.formula: substitute(said, {gamma: exponent})})
        return [replace(_part(id, ranged), is_drawn=False)]

    return parts


def _responsive_powers(said: Term) -> list[Part]:
    """With a share of 1 she pays a power of her bid, and by A5 that rises strictly."""
    low, high = variable("b", REAL), variable("b_prime", REAL)
    given = conditions([said, low > 0, low < high, high <= 1])
    rises = power(low, gamma) < power(high, gamma)
    claim = Claim(id="note:power-times-share/rises", words="", given=given, conclusion=rises)
    return [Part(replace(claim), claim), *_with_exponent("note:power-times-share/A5")(said)]


def _rivals_lower(said: Term) -> list[Part]:
    given: Given = [SMOOTHING, in_unit_box(alpha), in_unit_box(beta), below(beta, alpha)]
    claim = Claim(
        id="note:smoothing-keeps",
        words="",
        given=conditions([given, alpha[buyer] == beta[buyer]]),
        conclusion=said,
        setting=abstract.SMOOTHED,
    )
    return [Part(replace(claim), claim)]


def _constant(*, is_own: bool) -> Callable[[Term], list[Part]]:
    def parts(value: Term) -> list[Part]:
        def entry(i: Term, j: Term) -> Term:
            mine = j == i if is_own else j != i
            return when(mine, substitute(value, {buyer: i}), dynamics.generic_constants[i][j])

        old = catalog.claims_by_id()["rem:step-sizes/constants"]
        return [Part(old, replace(old, conclusion=dynamics.bounds_each_move(lam(Buyer, entry))))]

    return parts


_POWER = r"p_i(b)=b_i^\gamma x_i(b),"
_RANGE = "the range of the exponent"
_RECOVERS = "it also says that these constants give the theorem's bound"
_FORMULAS = {
    ("note:pace-update", 3): _Formula(
        "the update",
        _update,
        r"\alpha_i^{t+1}=\prod_{[\ell_i,1]}",
        phrases={r"\bar g_i^t": g_bar[buyer]},
    ),
    ("note:pace-update/floor", 3): _Formula("the floor", _floor, r"\ell_i:="),
    ("note:power-times-share", 1): _Formula(
        _RANGE, _with_exponent("note:power-times-share/A1"), _POWER, states=True
    ),
    ("note:power-times-share/A5", 2): _Formula(_RANGE, _responsive_powers, _POWER, states=True),
    ("note:homogeneous-rules", 2): _Formula(_RANGE, _responsive_powers, _POWER, states=True),
    ("note:smoothing-keeps", 7): _Formula(
        "the comparison",
        _rivals_lower,
        states=True,
        phrases={
            r"\tilde p_i(b')": smoothed(beta)[buyer],
            r"\tilde p_i(b)": smoothed(alpha)[buyer],
        },
    ),
    ("rem:step-sizes", 10): _Formula(
        "the constant", _constant(is_own=True), "L_{ii}=", doubt=_RECOVERS
    ),
    ("rem:step-sizes", 11): _Formula(
        "the constant", _constant(is_own=False), "L_{ij}=", doubt=_RECOVERS
    ),
}
_RIVAL = (",", "j", "\\ne", "i")


def revised_sentence(id: str, edit: Edit) -> Revision:
    """Raises `Unreadable`."""
    if edit.unread or edit.words or edit.citations or edit.appended or len(edit.formulas) != 1:
        raise Unreadable(edit.unread or "in running text, only an edit to one formula is followed")
    ((number, tokens),) = edit.formulas.items()
    if (formula := _FORMULAS.get((id, number))) is None:
        raise Unreadable(f"formula {number} is not bound to a claim")
    old, new = (
        read_formula(
            each[: -len(_RIVAL)] if each[-len(_RIVAL) :] == _RIVAL else each,
            _NOTATION,
            formula.phrases,
            formula.start,
            is_value=not formula.states,
        )
        for each in (first_shape(id).numbered(FORMULA)[number], tuple(tokens))
    )
    doubt = "" if expand(old) is expand(new) else formula.doubt
    return Revision(formula.parts(new), [difference(formula.name, [(old, new)])], doubt)
