"""Errors planted in the LaTeX of printed steps, and what becomes of each."""

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pacecheck.audit.latex.formulas import normalise
from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.notation.rows import Item, Row, Unreadable, read_row, spell
from pacecheck.audit.wording import Formula, Wording
from pacecheck.counterexamples.search.claim_search import first_witness
from pacecheck.steps.judge import Judge
from pacecheck.steps.proofs import PrintedProof
from pacecheck.steps.verdicts import PROVED, REFUTED, TESTED, UNREAD
from pacecheck.steps.witnesses import statement_for_witness

KINDS = ("flipped", "factor", "index")
WRONGLY_PROVED = "wrongly proved"
_FLIPPED = {"\\le": "\\ge", "\\ge": "\\le", "<": ">", ">": "<"}
_FACTORS = ("\\eta", "\\gamma", "\\delta", "\\zeta", "\\epsilon", "\\kappa", "\\mu", "\\alpha", "2")
_JOINTS = (*_FLIPPED, "=", "+", "-", ",", "/", "\\cdot", "\\log", "\\in", ":=")
_INDICES = {"t - 1": "t", "t": "t + 1", "t + 1": "t", "0": "1", "1": "2", "2": "1", "i": "j"}
_CASES = 150


@dataclass(frozen=True)
class Planted:
    kind: str
    proof: PrintedProof  # as it is printed
    place: int  # of the formula, among the pieces of the proof
    latex: str


def _variants(row: Row, *, top: bool = True) -> Iterator[tuple[str, Row]]:
    for k, item in enumerate(row):
        before, after = row[:k], row[k + 1 :]
        if top and item.symbol in _FLIPPED:
            yield "flipped", (*before, Item(_FLIPPED[item.symbol]), *after)
        follows = after and after[0].symbol not in _JOINTS and after[0].base != "v"
        if item.symbol in _FACTORS and follows and (not before or before[-1].symbol != "\\log"):
            yield "factor", before + after
        for script in ("below", "above"):
            if item.symbol != "\\sum" and (new := _INDICES.get(spell(getattr(item, script)))):
                moved = replace(item, **{script: tuple(map(Item, new.split()))})
                yield "index", (*before, moved, *after)
        for kind, inner in _variants(item.inside or (), top=False):
            yield kind, (*before, replace(item, inside=inner), *after)
        for kind, inner in _variants(item.above, top=False) if item.symbol == "e" else ():
            yield kind, (*before, replace(item, above=inner), *after)
        for n, argument in enumerate(item.arguments if item.symbol == "\\frac" else ()):
            for kind, inner in _variants(argument, top=False):
                arguments = (*item.arguments[:n], inner, *item.arguments[n + 1 :])
                yield kind, (*before, replace(item, arguments=arguments), *after)


def plantings(proof: PrintedProof) -> Iterator[Planted]:
    """In each formula that holds a step that is read."""
    links = [step.latex for step in proof.walk().steps if step.formula is not None]
    for place, piece in enumerate(proof.statement.proof.pieces):
        try:
            row = read_row(piece.tokens) if isinstance(piece, Formula) else ()
        except Unreadable:
            continue
        if any(link in spell(row) for link in links):
            yield from (Planted(kind, proof, place, spell(new)) for kind, new in _variants(row))


def sample(proofs: Sequence[PrintedProof], each: int, seed: int) -> list[Planted]:
    """So many of each kind that change a step, and not only a condition or a definition."""
    everything = [planted for proof in proofs for planted in plantings(proof)]
    random.Random(seed).shuffle(everything)
    chosen = {kind: [] for kind in KINDS}
    for planted in everything:
        if len(chosen[planted.kind]) < each and _changed(planted)[1]:
            chosen[planted.kind].append(planted)
    return [planted for kind in KINDS for planted in chosen[kind]]


def _changed(planted):
    statement = planted.proof.statement
    pieces = list(statement.proof.pieces)
    (tokens,) = normalise(tokenize(planted.latex, ""))
    pieces[planted.place] = replace(pieces[planted.place], tokens=tokens)
    edited = replace(planted.proof, statement=replace(statement, proof=Wording(tuple(pieces))))
    old, new = planted.proof.walk().steps, edited.walk().steps
    return new, [step for was, step in zip(old, new, strict=False) if was.latex != step.latex]


def fate(planted: Planted) -> tuple[str, float]:
    """The worst verdict of the links that changed, and the seconds that it took.

    A proved link is then attacked with cases that the prover never saw.
    """
    steps, changed = _changed(planted)
    started, judge = time.process_time(), Judge(steps)
    verdicts = {step: judge.verdict(step).verdict for step in changed}
    seconds = time.process_time() - started
    for step, verdict in verdicts.items():
        if verdict == PROVED and not step.scope.omits:
            claim = statement_for_witness(step.of, step.scope, step.formula)
            if first_witness(claim, claim.setting, seed=1, cases=_CASES):
                return WRONGLY_PROVED, seconds
    return next(v for v in (REFUTED, UNREAD, TESTED, PROVED) if v in verdicts.values()), seconds
