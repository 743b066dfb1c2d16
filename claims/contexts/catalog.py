"""Every context, by the id of the result whose proof it is for."""

from pacecheck.claims.contexts import bid_maximizing, dynamics, existence, position, smoothing

CONTEXTS = {
    context.of: context
    for module in (position, bid_maximizing, smoothing, existence, dynamics)
    for context in module.CONTEXTS
}

# The findings that correct the false steps, by the fingerprints of those steps (`Step.link`).
_FAULTY_STEPS: dict[str, str] = {}
KNOWN_FAULTS = {link: id for id, links in _FAULTY_STEPS.items() for link in links.split()}
