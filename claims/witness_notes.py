"""For the stored witnesses that break a claim about all cases at once: how to see it by hand."""

NOTES = {
    "note:fixed-ties": "Someone loses the good, pays nothing, and so must be unpaced. The winner "
    "then bids at least that buyer's value, which is more than her own budget.",
    "note:distinct-bids": "Each slot of positive quality costs 2 a click, and nobody values a "
    "click more. So no bundle has positive utility, and each buyer's own has utility 0.",
    "note:open-feasible-set": "Below the multiplier 1 her bid misses the reserve, and she pays "
    "nothing.",
    "note:starving-loop": "The loop lowers the first two buyers in turn, for ever, and never "
    "reaches the third.",
}
