"""Results in, HTML and Markdown out. Nothing here checks anything."""

from html import escape
from pathlib import Path
from typing import Any

from logic.files import write_atomically


def write(results: dict[str, Any], folder: Path) -> Path:
    rows = "".join(f"<li>{escape(c['id'])}: {c['verdict']}</li>" for c in results["claims"])
    write_atomically(folder / "index.html", f"<!doctype html><meta charset=utf-8><ul>{rows}</ul>")
    return folder / "index.html"
