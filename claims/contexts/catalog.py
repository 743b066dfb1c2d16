"""Every context, by the id of the result whose proof it is for."""

from pacecheck.claims.contexts import bid_maximizing, dynamics, existence, position, smoothing

CONTEXTS = {
    context.of: context
    for module in (position, bid_maximizing, smoothing, existence, dynamics)
    for context in module.CONTEXTS
}

# The findings that correct the false steps, by the fingerprints of those steps (`Step.link`).
_FAULTY_STEPS = {
    "note:expectation-bound": ("prop:cont-alloc-pymt", "733a71"),
    "note:downward-move": ("prop:cont-alloc-pymt", "6a2dcc af587f d398a0 b0d993 bb0cf0 826444"),
    "note:total-variation": ("prop:log-lip", "d7f9c2"),
    "note:mw-falls-again": ("lem:mw-alpha-lower", "248af1 59780c"),
    "note:mw-first-round": ("thm:MW-avg-conv", "3553bd"),
}
KNOWN_FAULTS = {
    (proof, link): id for id, (proof, links) in _FAULTY_STEPS.items() for link in links.split()
}
