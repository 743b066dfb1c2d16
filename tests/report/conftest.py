"""A small run with every verdict in it, and the same run with hostile text in every field."""

from copy import deepcopy

import pytest

PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJ"
    "RU5ErkJggg=="
)
HOSTILE = (
    '"><img src=x onerror="document.title=1"></script><script>document.title=1</script> {{ 7*7 }} '
    r"[link](other.html) ![image](x.png) @someone ``` | # $\text{<img src=x>}$ $\href{x}{y}$"
    "\n# heading\n<b>\x1b[2J " + "long" * 40
)
WITNESS = {
    "format": 1,
    "market": {"mechanism": "first-price", "values": [["2"], ["1"]], "budgets": ["1/2", "3"]},
    "symbols": {"delta": "1/2", "alpha": ["1/4", "1"], "i": 0},
    "values": [{"text": "paid", "latex": r"\tilde p_i(\alpha v)", "value": "3/8"}],
    "by_construction": ["A1"],
}
LONG = r" \land ".join(
    [r"\left(\forall i : \frac{B_i}{\alpha_i} \le \sum_j v_{ij} x_{ij}\right)"] * 5
)


def entry(id, verdict, *, group="result", need="open", **changes):
    proved = verdict == "proved"
    steps = [{"name": "add up the budgets", "depth": 0, "latex": LONG, "text": ""}]
    hypothesis = {"name": "A1", "words": "Rivals only help.", "latex": r"\mathrm{A1}(p)"}
    return {
        "id": id,
        "group": group,
        "kind": "lemma",
        "title": f"Title of {id}",
        "statement": r"Revenue is at most $\sum_i B_i$.",
        "verdict": verdict,
        "reason": "the search gave up",
        "informal": False,
        "about": None,
        "reading": "as stated",
        "reading_note": "",
        "erratum": None,
        "repair": None,
        "tested_as": None,
        "parts": [],
        "caveats": [],
        "uses": [],
        "formula": {"latex": LONG, "text": "", "for": "all", "definitions": ["revenue"]},
        "hypotheses": [hypothesis | {"label": None, "need": need, "witness": None}],
        "proof": {"steps": steps, "lemmas": [], "solver_steps": 1} if proved else None,
        "facts": [{"name": "sums", "statement": "Sums are monotone."}] * proved,
        "evidence": [{"engine": "z3", "outcome": verdict, "scope": "2 buyers", "seconds": 0.1}],
        "witness": deepcopy(WITNESS) if verdict == "refuted" else None,
    } | changes


def erratum(severity):
    return {
        "severity": severity,
        "place": "the proof of lem:base",
        "summary": r"It fails at $\alpha = 0$. Nothing else in the paper is touched by this "
        "fault. A third sentence.",
        "replacement": r"For $\alpha > 0$",
    }


def _claims():
    parts = [entry("thm:two/a", "proved", need="not needed"), entry("thm:two/b", "proved")]
    return [
        entry("note:step", "refuted", group="gap", about="lem:base", erratum=erratum("gap")),
        entry("lem:base", "proved", need="not needed", statement="A lemma on shills."),
        entry("thm:two", "proved", parts=parts, formula=None, hypotheses=[], uses=["lem:base"]),
        entry(
            "thm:false",
            "refuted",
            erratum=erratum("corner case"),
            repair=entry("thm:false/repair", "proved", uses=["lem:base", "thm:two"]),
        ),
        *(entry(f"cor:{word}", word) for word in ("bounded", "tested", "vacuous", "unknown")),
        entry("note:better", "proved", group="sharper", about="thm:two"),
        entry("rem:aside", "unknown", group="remark", informal=True, formula=None),
    ]


def _results():
    figure = {
        "name": "share",
        "paper": "0.7",
        "measured": 0.5,
        "spread": [0.4, 0.6],
        "note": "Off.",
    }
    experiment = {
        "experiment": "pace",
        "title": "Convergence",
        "assumed": "a law",
        "markets": "5",
        "notes": ["A note."],
        "figures": [figure | {"status": "differs"}],
        "plots": [{"title": "Errors", "caption": "By round.", "png": PIXEL}],
    }
    audit = {key: ["lem:base"] for key in ("changed", "proof_changed", "stale", "added", "removed")}
    cells = {"IR": {"verdict": "proved", "scope": "every size", "witness": None}}
    cells["A1"] = {"verdict": "refuted", "scope": "one case", "witness": deepcopy(WITNESS)}
    claims = _claims()
    for claim in claims:
        claim["reading_note"] = f"A note on how {claim['id']} is read."
    for claim, number in zip(claims[1:4], ("Lemma 1", "Theorem 1", "Theorem 10"), strict=True):
        claim |= {"number": number, "label": claim["id"], "printed_title": None}
    claims[2] |= {"printed_title": "Abs-PE maximizes"}
    claims[1]["binding"] = {"status": "bound", "detail": "Two formulas."}
    return {
        "format": 1,
        "run": {
            "complete": True,
            "failures": [],
            "seed": 7,
            "deep": False,
            "seconds": 1.5,
            "versions": {"python": "3.11"},
        },
        "paper": {"title": "A Paper", "authors": "Its authors", "fingerprint": "0123abcd"},
        "claims": claims,
        "definitions": [
            {
                "name": "revenue",
                "label": "def:abs-pe",
                "words": "All payments.",
                "latex": "R",
                "body": LONG,
            }
        ],
        "explanations": {
            "thm:false": {
                "notation": {"alpha": {"by_buyer": True}, "i": {"index": "Buyer"}},
                "holds": False,
                "violation": "$1/3 < 1/2$",
                "meets": ["$t = 0$"],
                "quantities": ["C = 2"],
                "note": "So it fails.",
            }
        },
        "plots": {
            "thm:false": {
                "caption": "A curve.",
                "x": {"label": "round", "high": 6},
                "y": {"label": "multiplier", "high": 1},
                "lines": [{"label": "hers", "points": [[0, 0.5], [6, 1]]}],
                "levels": [{"label": "budget", "y": 0.5}],
                "boxes": [[0, 1, 0, 0.5]],
                "marks": [{"label": "start", "point": [0, 0.5]}],
            }
        },
        "steps": [
            {"of": "thm:two", "file": "a.tex", "line": "7", "latex": r"a \le b", "verdict": word}
            | {"reason": "At $a = 1$.", "witness": witness, "finding": "note:step"}
            for word, witness in [("refuted", deepcopy(WITNESS)), ("unread", None)]
        ],
        "coq": {
            "thm:two": {
                "statement": "Theorem two : 1 < 2.",
                "status": "outdated",
                "sentence": "Run it again.",
                "assumes": ["sums"],
                "left_out": {"thm:two/b": "it is false"},
            }
        },
        "mechanisms": [{"name": "matching", "properties": cells, "applies": ["lem:base"]}],
        "experiments": {"reduced": "Fewer markets.", "seed": "0", "runs": [experiment]},
        "audit": audit
        | {
            "paper": "new.tex",
            "against": "old.tex",
            "renamed": [["lem:old", "lem:base"]],
            "recheck": {"lem:base": "needs-review"},
            "explanations": {"lem:base": "a formula changed"},
            "differences": {"lem:base": "[-1-]{+2+}"},
            "warnings": [{"file": "new.tex", "line": "3", "message": r"\ref lacks a label"}],
        },
    }


def _poisoned(data, key=""):
    """Every text but the few that come from a closed list."""
    if isinstance(data, dict):
        return {name: _poisoned(value, name) for name, value in data.items()}
    if isinstance(data, list):
        return [_poisoned(value, key) for value in data]
    closed = ("verdict", "reading", "group", "need", "for", "severity", "png", "definitions")
    return data + HOSTILE if isinstance(data, str) and key not in closed else data


@pytest.fixture
def results():
    return _results()


@pytest.fixture
def hostile():
    data = _results()
    data["run"]["failures"] = ["a failure"]
    return _poisoned(data)
