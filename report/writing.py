"""Fills the page's templates, and writes it beside the summary."""

import base64
import hashlib
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from pacecheck.counterexamples.witness import file_name
from pacecheck.logic.latex_names import name_as_latex
from pacecheck.report import findings, graph, markdown, typesetting, witnesses, wording
from pacecheck.report.findings import Overview, family, single_claims
from pacecheck.report.links import Links, anchor
from pacecheck.report.plotting import Frame
from pacecheck.support.files import require_replaceable, write_together
from pacecheck.support.words import plural

_TEMPLATES = Path(__file__).parent / "templates"


def write(results: dict[str, Any], folder: Path, *, force: bool = False) -> Path:
    """Writes `index.html` and `summary.md`, and returns the path of the first."""
    require_place(folder, force=force)
    write_together(pages(results, folder))
    return folder / "index.html"


def pages(results: dict[str, Any], folder: Path) -> dict[Path, str | bytes]:
    return {
        folder / "summary.md": markdown.summary(results).encode(errors="replace"),
        folder / "index.html": as_html(results).encode(errors="replace"),
    }


def require_place(folder: Path, *, force: bool = False) -> None:
    require_replaceable(folder / "index.html", force=force, is_ours=_is_page)
    require_replaceable(folder / "summary.md", force=force, is_ours=_is_summary)


def _is_page(content: bytes) -> bool:
    head = content.partition(b"<style>")[0]
    return " · pacecheck</title>".encode() in head and b"default-src 'none'" in head


def _is_summary(content: bytes) -> bool:
    return content.rstrip().endswith(b"Formulas, proofs and witnesses are in `index.html`.")


def as_html(results: dict[str, Any]) -> str:
    overview = Overview(results)
    members = [member for entry in overview.entries for member in family(entry)]
    lemmas = {each["id"]: each for each in results.get("lemmas", ())}
    links = Links([*(member["id"] for member in members), *lemmas], overview.numbers)
    named = [h for each in (*members, *lemmas.values()) for h in each["hypotheses"] if h["words"]]
    script = (_TEMPLATES / "page.js").read_text(encoding="utf-8")
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "anchor": anchor,
        "command": wording.command,
        "covered": wording.covered,
        "counts": findings.counts,
        "file_name": file_name,
        "link": links.link,
        "edits": wording.edits,
        "shown": witnesses.shown,
        "symbols": wording.with_symbols,
        "symbol": name_as_latex,
        "signs": wording.with_signs,
        "math": typesetting.math,
        "plural": plural,
        "prose": links.prose,
        "single_claims": single_claims,
        "tables": witnesses.tables,
        "verdict": findings.verdict,
    }
    environment.globals |= {
        "results": results,
        "overview": overview,
        "wording": wording,
        "graph": graph,
        "Frame": Frame,
        "plots": results.get("plots", {}),
        "definitions": {each.get("key", each["name"]): each for each in results["definitions"]},
        "explanations": results.get("explanations", {}),
        "lemmas": lemmas,
        "labels": {h["name"]: h["label"] for h in named if h.get("label")},
        # Most hypotheses recur, so each is written out once and linked from its claims.
        "hypotheses": list(dict.fromkeys((h["name"], h["words"], h["latex"]) for h in named)),
        "facts": dict(sorted((f["name"], f["statement"]) for m in members for f in m["facts"])),
    }
    return environment.get_template("page.html").render(
        style=Markup((_TEMPLATES / "page.css").read_text(encoding="utf-8")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
