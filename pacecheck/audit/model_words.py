"""The words of a statement that carry mathematics, and those that only join its parts."""

import re

_LESS, _MORE = "(less|smaller|lower)", "(more|greater|larger|higher)"
# Each name, with its spellings. The first that fits is taken, so longer ones come first.
_SPELLINGS = {
    "equals": "equals|is equal to|coincides with",
    "at least": f"(is )?(at least(?! one of)|(no|never) {_LESS} than|{_MORE} than or equal to)",
    "at most": f"(is )?(at most|(no|never) {_MORE} than|{_LESS} than or equal to)"
    "|does not exceed|never exceeds",
    "exceeds": f"(strictly )?exceeds|(is )?(strictly )?{_MORE} than",
    "less than": f"(is )?(strictly )?{_LESS} than",
    "not clipped": "not clipped|unclipped",
    "clipped": "clipped",
    "nonempty": "non ?empty",
    "compact": "compact",
    "convex": "convex(?! program)",
    "concave": "concave",
    "closed": "closed",
    "open": "open",
    "bounded": "bounded",
    "finite": "finite",
    "affine": "affine",
    "linear": "linear",
    "continuous": "continuous",
    "unique": "uniquely|unique|exactly one(?! of)",
    "strictly": "strictly|strict",
    "maximizes": "maximi[sz]es",
    "minimizes": "minimi[sz]es",
    "maximum": "maximum",
    "minimum": "minimum",
    "minimizer": "minimi[sz]er",
    "maximizer": "maximi[sz]er",
    "infeasible": "(budget )?infeasible",
    "feasible": "budget feasible",
    "bid-maximizing": "bid maximi[sz]ing",
    "positive-quality": "positive quality",
    "nonzero": "non ?zero",
    "smaller": "smaller",
    "larger": "larger|greater",
    "Abs-PE": "abs pe",
    "one of": "(at least )?one of",
    "both": "both( of)?|(all|each) of",
    "only if": "(if and )?only if|iff",
    "if": "if|suppose|assume|assuming|provided|whenever|when|under",
    "then": "then|we (have|obtain|get)|it (holds|follows) that",
    "every": "every|each|all|any",
    "some": "there (exists?|is|are)|some",
    "not": "not|no|never|cannot",
    "or": "or",
    "otherwise": "otherwise",
}
MODEL_WORD = re.compile(
    "|".join(f"(?P<w{k}>{each})(?= |$)" for k, each in enumerate(_SPELLINGS.values()))
)
NAMES = {f"w{k}": name for k, name in enumerate(_SPELLINGS)}
CONNECTIVES = frozenset({"if", "then", "every"})

# To add, drop or exchange these can neither restrict a statement nor make it claim more.
_FILLER = """
    . , ; : ( ) ' " • s a an the and also that this these those it its her his their they we of
    for to in on at by as with from is are be being been has have having holds hold true valid
    satisfy satisfies satisfied satisfying such where which whose let fix consider given take denote
    denotes denoting define defined following follows guarantee guarantees statement
    statements claim claims property properties result results bound bounds inequality inequalities
    moreover furthermore further addition additionally besides finally hence thus therefore
    consequently particular precisely specifically namely indeed here now next
    combining combined together corresponding associated induced resulting respective respectively
    buyer buyers bidder bidders assumption assumptions hypotheses conditions condition chosen
    choose so will show note observe recall part parts item yields gives
    componentwise coordinatewise component coordinate wise arbitrary
"""
FILLER = frozenset(_FILLER.split())
