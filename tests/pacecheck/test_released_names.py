"""A program that imports a released function or class finds it, wherever its code lives."""

import subprocess
import sys
from importlib import import_module

import pytest

import pacecheck

MOVED = {
    "pacecheck.searching": "Search search names_a_file place_to_save",
    "pacecheck.conjecture_files": "FileSearch search_file",
    "pacecheck.search_best": "BestPlan shown",
    "pacecheck.search_output": "size_of witness_lines as_text as_latex",
    "pacecheck.search_plan": "Plan",
    "pacecheck.search_tasks": "Task run_task",
    "claims.notation.expressions": "Reader",
    "claims.notes.example_families": "premises separable powers_meet_A1 homogeneous_rules",
    "claims.rules.lifting": "OfOneLot paid",
    "claims.settings.dynamics": "borgs_until averaged counted",
    "claims.weights.rivals": "one_more_term",
    "mechanisms.rule_equilibrium": "RuleEquilibrium",
}


@pytest.mark.parametrize("module", MOVED)
def test_each_moved_name_is_found_and_no_other(module):
    assert all(getattr(import_module(module), name) for name in MOVED[module].split())
    assert not hasattr(import_module(module), "no_such_name")


def test_it_is_the_same_function():
    assert import_module("pacecheck.searching").search is pacecheck.search


def test_the_first_import_of_a_program_may_be_a_moved_name():
    subprocess.run([sys.executable, "-c", "from pacecheck.searching import search"], check=True)
