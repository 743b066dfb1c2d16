"""Where output goes. Nothing is ever written into an installed copy."""

from pathlib import Path

from pacecheck.support.files import require_writable as require_writable

CHECKOUT = Path(__file__).resolve().parents[1]


def in_checkout() -> bool:
    """Whether we run from the project's own source tree, somewhere inside it."""
    return (CHECKOUT / "pyproject.toml").exists() and Path.cwd().resolve().is_relative_to(CHECKOUT)


def default_report_dir() -> Path:
    return CHECKOUT / "report" / "out" if in_checkout() else Path("pacecheck-report")
