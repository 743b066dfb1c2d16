"""What the source imports is declared, and what is declared is used."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^ *(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)[\w.]* import )", re.M)


def names(requirements):
    return {re.match(r"[\w-]+", each)[0].lower().replace("_", "-") for each in requirements}


def test_imports_and_dependencies_agree():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    ours = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    sources = (path.read_text(encoding="utf-8") for p in ours for path in (ROOT / p).rglob("*.py"))
    modules = {"".join(match) for source in sources for match in _IMPORT.findall(source)}
    owners = packages_distributions()
    imported = names(owners.get(m, [m])[0] for m in modules - {*ours, *sys.stdlib_module_names})
    required = names(settings["project"]["dependencies"])
    assert required - imported == {"clarabel"}  # CVXPY loads it
    assert imported - required == {"distributed", "playwright"}  # extras, imported on demand
