"""Mechanisms in running form: from a matrix of bids to an allocation and payments."""

from mechanisms.rules.arithmetic import NoExactForm, enclosures
from mechanisms.rules.base import PROPERTIES, Outcome, Rule, Ties
from mechanisms.rules.catalog import CATALOG, make_rule, rule_of, sample_options
from mechanisms.rules.custom import load_rule

__all__ = [
    "CATALOG",
    "PROPERTIES",
    "NoExactForm",
    "Outcome",
    "Rule",
    "Ties",
    "enclosures",
    "load_rule",
    "make_rule",
    "rule_of",
    "sample_options",
]
