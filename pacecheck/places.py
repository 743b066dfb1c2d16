"""Where output goes. Nothing is ever written into an installed copy."""

from pathlib import Path
from tempfile import TemporaryFile

from logic.errors import BadInput

PACKAGES = Path(__file__).resolve().parents[1]


def in_checkout() -> bool:
    """Whether we run from the project's own source tree, somewhere inside it."""
    return (PACKAGES / "pyproject.toml").exists() and Path.cwd().resolve().is_relative_to(PACKAGES)


def default_report_dir() -> Path:
    return PACKAGES / "report" / "out" if in_checkout() else Path("pacecheck-report")


def require_writable(folder: Path) -> None:
    """Better to learn it before a long run than after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise BadInput(f"{folder}: cannot be written ({error.strerror or error})") from None
