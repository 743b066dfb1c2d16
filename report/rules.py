"""Each reference rule as a formula, so that a reader can work out a witness's payments."""

from pacecheck.mechanisms.registry import CATALOG

BIDS = (
    r"Goods are sold one by one. On a good of value $v_i$, buyer $i$ bids $b_i = \alpha_i v_i$, "
    "gets $x_i$ and pays $p_i$; a bid of 0 gets nothing."
)
_WHOLE_MARKET = ("matching", "outcomes")
_SERVED = "Every bid gets $x_i = 1$"
_RESERVE = "A bid below a reserve gets nothing."
_SHARES = r"$x_i = w_i b_i / \sum_k w_k b_k$, where the weights $w$ are 1 unless given"
_SLOTS = "The $k$-th highest bid gets $x_i = q_k$, the quality of the $k$-th slot"
_DAMPING = r"\frac{b_i}{2 \prod_{k \ne i} (1 + b_k)^2}"
_RULES = {
    "first-price": "The highest bid gets $x_i = 1$, and $p_i = b_i x_i$.",
    "multi-unit": "The highest bids get one unit each while units last, and $p_i = b_i x_i$.",
    "position": f"{_SLOTS}, and $p_i = b_i x_i$.",
    "matching": r"Each buyer gets at most one good, so that $\sum_{i,j} \alpha_i v_{ij} x_{ij}$ is "
    r"greatest, and pays $p_i = \alpha_i \sum_j v_{ij} x_{ij}$.",
    "shared-capacity": "From the highest bid down, each gets her limit or what is left of the "
    "capacity, both 1 unless given, and $p_i = b_i x_i$.",
    "outcomes": r"The listed outcome $x$ with the greatest $\sum_i \alpha_i v_i(x)$ is chosen, and "
    r"$p_i = \alpha_i v_i(x)$. An allocation gives the weight of each listed outcome.",
    "proportional": f"{_SHARES}, and $p_i = b_i x_i$.",
    "second-price": r"The highest bid gets $x_i = 1$, and $p_i = x_i \max_{k \ne i} b_k$.",
    "priority": "From the highest bid down, each gets her size or what is left of the capacity, "
    "and $p_i = b_i x_i$.",
    "indivisible-priority": "From the highest bid down, each gets her whole size if it still fits "
    "the capacity, and otherwise nothing; $p_i = b_i x_i$.",
    "all-pay": "The highest bid, times any weight, gets $x_i = 1$, and $p_i = b_i$ for all.",
    "entry-fee": "The highest bid gets $x_i = 1$, and $p_i = f b_i + (1 - f) b_i x_i$ for the fee "
    "$f$.",
    "tullock": f"{_SHARES}, and $p_i = b_i$ for all.",
    "power": f"{_SERVED}, and $p_i = b_i^r$ for the power $r$.",
    "power-position": f"{_SLOTS}, and $p_i = b_i^r x_i$ for the power $r$.",
    "power-proportional": f"{_SHARES}, and $p_i = b_i^r x_i$ for the power $r$.",
    "pay-your-bid": f"{_SERVED}, and $p_i = b_i$.",
    "threshold": "Every bid of at least the threshold gets $x_i = 1$, and $p_i = b_i x_i$.",
    "contested-threshold": "A bid gets $x_i = 1$ if it is above the threshold, or equals it and "
    "beats all others; $p_i = b_i x_i$.",
    "capped": rf"{_SERVED}, and $p_i = \min\{{b_i, c\}}$ for the cap $c$.",
    "posted-price": "Every bid of at least the price $c$ gets $x_i = 1$, and $p_i = c x_i$.",
    "volume-discount": rf"{_SERVED}, and $p_i = \min\{{b_i, (b_i + c)/2\}}$ for the threshold $c$.",
    "rebate": rf"{_SERVED}, and $p_i = \min\{{b_i, \max\{{2c - b_i, b_i - c\}}\}}$ for the "
    "threshold $c$.",
    "damped": f"{_SERVED}, and $p_i = {_DAMPING}$.",
    "congestion": f"{_SERVED}, and $p_i = b_i - {_DAMPING}$.",
    "lone-bidder": f"{_SERVED}; $p_i = b_i$ if all other bids are 0, and otherwise $p_i = b_i/2$.",
    "headcount": f"{_SERVED}, and $p_i = n b_i/(n + 1)$, where $n$ counts zero bidders too.",
}
_TIES = {"even": "Ties are split evenly.", "lowest-index": "A tie goes to the earlier buyer."}
SMOOTHING = (
    r"Smoothing multiplies each $\alpha_i$ by its own uniform draw from $[1 - \delta, 1]$, whose "
    r"mean is $1 - \delta/2$; $\tilde p$ and $\tilde x$ are the expected values."
)


def rule_in_words(name: str, *, ties: str = "", reserves: bool = False) -> str:
    """A rule that is new to the catalog is described by its own docstring."""
    if name not in _RULES:
        return " ".join((CATALOG[name].rule.__doc__ or "").split()) if name in CATALOG else ""
    can_tie = "highest" in _RULES[name] or name in _WHOLE_MARKET
    sentences = [
        BIDS * (name not in _WHOLE_MARKET),
        _RULES[name],
        _RESERVE * reserves,
        _TIES.get(ties, "") * can_tie,
    ]
    return " ".join(filter(None, sentences))
