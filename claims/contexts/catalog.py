"""Every context, by the id of the result whose proof it is for."""

from pacecheck.claims.contexts import bid_maximizing, dynamics, existence, position, smoothing

CONTEXTS = {
    context.of: context
    for module in (position, bid_maximizing, smoothing, existence, dynamics)
    for context in module.CONTEXTS
}
