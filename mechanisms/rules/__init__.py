"""Mechanisms in running form: from a matrix of bids to an allocation and payments."""

from pacecheck.mechanisms.registry import CATALOG
from pacecheck.mechanisms.rules.base import PROPERTIES, Outcome, Rule, Ties
from pacecheck.mechanisms.rules.catalog import make_rule, rule_of, sample_options
from pacecheck.mechanisms.rules.custom import load_rule
from pacecheck.mechanisms.rules.exact_numbers import NoExactForm, enclosures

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
