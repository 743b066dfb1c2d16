"""The cases of a seed owe nothing to the process in which they are drawn."""

import os
import subprocess
import sys

from pacecheck.counterexamples.search.hypothesis_choices import minimize

DRAW_TWICE = """
import hypothesis
from pacecheck.counterexamples.search.hypothesis_choices import minimize

def cases():
    drawn = []
    sizes = (7, 100, 150, 50_000) * 3
    minimize(lambda choose: drawn.append([choose(range(n)) for n in sizes]) or 0, seed=3, cases=40)
    return drawn

first = cases()
import literals
hypothesis.settings.register_profile("hers", max_examples=2, derandomize=True, phases=[])
hypothesis.settings.load_profile("hers")
assert len(first) == 40 and cases() == first
print(first)
"""


def test_literals_profiles_and_ci_change_no_case_and_nothing_is_left_behind(tmp_path):
    (tmp_path / "literals.py").write_text(f"NUMBERS = {list(range(0, 400, 3))}")
    plain = {name: value for name, value in os.environ.items() if name != "CI"}
    printed = {
        subprocess.check_output([sys.executable, "-B", "-c", DRAW_TWICE], cwd=tmp_path, env=env)
        for env in (plain, plain | {"CI": "true"})
    }
    assert len(printed) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["literals.py"]


def test_each_of_many_options_can_be_drawn():
    drawn = set()
    minimize(lambda choose: drawn.add(choose(range(130))) or 0, seed=0, cases=1000)
    assert drawn == set(range(130))
