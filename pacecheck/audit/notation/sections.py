"""What stands over a new result in each section of the paper, and the notation there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pacecheck.audit.notation import background, symbols
from pacecheck.audit.notation.binding import Binding, Known
from pacecheck.audit.notation.bindings import BINDINGS
from pacecheck.claims.model import dynamics
from pacecheck.claims.model.assumptions import MARKET, SMOOTHING, STANDING
from pacecheck.claims.model.bid_maximizing import EQUILIBRIUM, paced_bids
from pacecheck.claims.model.definitions import revenue, smoothed
from pacecheck.claims.model.symbols import Buyer, Vector, alpha_star, pay, x_star
from pacecheck.claims.paper.bid_maximizing.budget_bound import equilibrium_above_floor
from pacecheck.counterexamples.models.abstract import ABSTRACT, SMOOTHED
from pacecheck.counterexamples.models.bid_maximizing import BID_MAXIMIZING
from pacecheck.counterexamples.models.borgs import BORGS_ANY_STEP
from pacecheck.counterexamples.models.weights import WEIGHTS_ANY_STEP
from pacecheck.counterexamples.setting import Setting
from pacecheck.framework import Given
from pacecheck.logic.kernel.language import lam
from pacecheck.logic.kernel.terms import Term


@dataclass(frozen=True)
class Section:
    """`holds` are the statements that stand in it. `rule` is what its buyers pay, if that is one
    function of the multipliers."""

    words: str
    given: Given
    setting: Setting
    binding: Binding
    holds: Sequence[str]
    rule: Term | None = None
    algorithm: str = ""


def _like(id: str, family: Sequence[str], **changes: object) -> Binding:
    old = BINDINGS[id]
    plain = Binding(
        id=id,
        notation=old.notation,
        background=old.background,
        sharper=old.sharper,
        under=old.under,
        theorem_steps=old.theorem_steps,
        family=family,
    )
    return replace(plain, **changes)  # type: ignore[arg-type]


_PAID = paced_bids(alpha_star, x_star)
_PAYMENTS = {
    "p_{#}": lam((Buyer, Vector), lambda i, a: pay(a)[i]),
    r"p_{#}^{\prime}": lam((Buyer, Vector), lambda i, a: pay(a)[i]),
    r"\text{Rev}_{p}": revenue(pay),
    r"\text{Rev}": revenue(pay),
}
_WELFARE = ("thm:abspe-lw", "corr:lw-abspe")
_EXISTENCE = ("prop:cont-alloc-pymt", "prop:log-lip", "lem:compact-space")
_GREATEST = (
    "prop:pareto-dominant-BFM",
    "prop:existence-delta",
    "lem:alpha-existence-by-continuity",
)
_PROPERTIES = ("lem:join-closure", "prop:uniqueness", "lem:rev-max-tiebreak")
_BORGS = (
    "lem:borgs-pymt-update",
    "lem:borgs-pymt-bound",
    "cor:borgs-pymt-upper-bound",
    "lem:borgs-budget-time",
    "lem:borgs-pacing-time",
    "thm:borgs-conv",
)
_WEIGHTS = ("lem:mw-log-step", "lem:mw-alpha-lower", "thm:MW-avg-conv")

MAXIMIZING = Section(
    r"a bid-maximizing pay-your-bid mechanism with Abs-PE $\alpha^*$ and allocation $x^*$",
    [MARKET, EQUILIBRIUM],
    BID_MAXIMIZING,
    _like(
        "corr:lw-abspe",
        _WELFARE,
        notation=symbols.WELFARE.but({"p_{#}^{*}": _PAID}),
        sharper=[*BINDINGS["corr:lw-abspe"].sharper, Known(equilibrium_above_floor)],
    ),
    holds=(
        *("thm:convex-program", "rem:randomized", "lem:abspetoCP", "cor:unique-absp"),
        *("prop:eg-dual", "rem:tractability", "cor:pareto-eff-abspe", "lem:lw-tight-exp"),
        *_WELFARE,
    ),
)
ANY_MECHANISM = Section(
    "the model and A1",
    STANDING,
    ABSTRACT,
    _like("prop:uniqueness", _PROPERTIES, notation=symbols.ABSTRACT.but(_PAYMENTS)),
    holds=(
        *("ass:pymt-opp-inverse-mnt", "ass:collec-pymt-mnt", "ass:monotone-rev", "thm:existence"),
        *("def:tie-break-corresp", "rem:extended-ties", "prop:shill-proof"),
        *("rem:bid-maximizing-revenue", *_PROPERTIES),
    ),
    rule=pay,
)
SMOOTHED_MECHANISM = Section(
    r"the model, A1 and $\delta\in(0,1)$",
    SMOOTHING,
    SMOOTHED,
    _like(
        "prop:log-lip",
        ["prop:log-lip"],
        notation=symbols.SMOOTHED.but(_PAYMENTS),
        background=background.TWO_VECTORS,
    ),
    holds=(*_EXISTENCE, *_GREATEST, "def:smooth-abs-pe", "def:approx-abs-pe"),
    rule=smoothed,
)
_RUN = (
    r"the model, A1, {}, $\delta\in(0,1)$, and a run of Algorithm {} from $(0,1]^n$ with $\eta>0$"
)
SECTIONS = (
    MAXIMIZING,
    ANY_MECHANISM,
    SMOOTHED_MECHANISM,
    Section(
        _RUN.format("A4", 1),
        dynamics.BORGS,
        BORGS_ANY_STEP,
        _like("lem:borgs-pymt-bound", _BORGS),
        holds=("ass:homog", "alg:borgs", *_BORGS),
        rule=smoothed,
        algorithm="alg:borgs",
    ),
    Section(
        _RUN.format("A5", 2),
        dynamics.WEIGHTS,
        WEIGHTS_ANY_STEP,
        _like("lem:mw-log-step", _WEIGHTS),
        holds=("ass:mult-OBM", "alg:MW", "rem:step-sizes", *_WEIGHTS),
        rule=smoothed,
        algorithm="alg:MW",
    ),
)


def sections_near(ids: Sequence[str]) -> list[Section]:
    """In the order to try them. Only the first section with dynamics can be meant, since both
    write their iterates alike; the notation tells the others apart."""
    found = [section for id in ids for section in SECTIONS if id in section.holds]
    dynamic = [section for section in found if section.algorithm][:1]
    chosen = [
        *(s for s in found if not s.algorithm or s in dynamic),
        SMOOTHED_MECHANISM,
        MAXIMIZING,
    ]
    return list({section.words: section for section in chosen}.values())
