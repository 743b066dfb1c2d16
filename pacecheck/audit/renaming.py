"""A letter that takes another's place throughout a paper, as ξ may take η's, changes nothing."""

from dataclasses import replace

from pacecheck.audit.latex.symbols import GREEK
from pacecheck.audit.latex.vocabulary import commands, words
from pacecheck.audit.paper import Paper
from pacecheck.audit.statement import PrintedStatement
from pacecheck.audit.wording import Formula, Wording

# More new letters than this are taken for a new text.
_MOST = 6
# These mean something before any paper defines them, as O(n) and π do.
_CONVENTIONAL = words("e O o") | commands("pi omega Omega Theta Gamma Sigma Pi")


def letters_of(paper: Paper) -> list[str]:
    used = {t for wording in _wordings(paper) for f in wording.formulas for t in f.tokens}
    return sorted(t for t in used if t in GREEK or (len(t) == 1 and t.isalpha()))


def _is_a_name(letter: str, paper: Paper) -> bool:
    """It stands in several passages, and never as the R of the reals does."""
    passages = [[f.tokens for f in w.formulas if letter in f.tokens] for w in _wordings(paper)]
    spelled = " ".join(" ".join(tokens) for formulas in passages for tokens in formulas)
    is_set = f"\\mathbb {{ {letter} }}" in spelled
    return sum(map(bool, passages)) > 1 and not is_set


def restore_letters(paper: Paper, letters: list[str], fingerprints: set[str]) -> None:
    """Puts the older `letters` back in the paper's formulas, where that gives older formulas.

    The new letter was nowhere in the old version, and the old one is nowhere in the new.
    """
    now = letters_of(paper)
    gone = sorted(set(letters) - set(now) - _CONVENTIONAL)
    fresh = sorted(set(now) - set(letters) - _CONVENTIONAL)
    if not gone or not fresh or max(len(gone), len(fresh)) > _MOST:
        return
    formulas = [f for statement in paper.entries for f in statement.wording.formulas]
    found: dict[str, str] = {}
    # One renaming may come to light only once another is undone.
    for new in [letter for letter in fresh if _is_a_name(letter, paper)] * 2:
        holders = [f for f in formulas if new in f.tokens and new not in found]
        scores = {
            old: sum(_renamed(f, found | {new: old}).fingerprint in fingerprints for f in holders)
            for old in gone
            if old not in found.values()
        }
        if any(scores.values()):
            found[new] = max(scores, key=scores.__getitem__)
    _rename(paper, found)
    paper.renamed_letters |= {old: new for new, old in found.items()}


def keep_new_letters(paper: Paper) -> None:
    _rename(paper, paper.renamed_letters)


def _rename(paper: Paper, names: dict[str, str]) -> None:
    for passage in _passages(paper) if names else ():
        passage.wording = _reworded(passage.wording, names)
        passage.proof = passage.proof and _reworded(passage.proof, names)


def _passages(paper: Paper) -> list[PrintedStatement]:
    printed = [excerpt.source for excerpt in paper.excerpts if excerpt.source]
    return list(dict.fromkeys([*paper.entries, *paper.sentences, *printed]))


def _wordings(paper: Paper) -> list[Wording]:
    return [w for passage in _passages(paper) for w in (passage.wording, passage.proof) if w]


def _renamed(formula: Formula, names: dict[str, str]) -> Formula:
    return replace(formula, tokens=tuple(names.get(token, token) for token in formula.tokens))


def _reworded(wording: Wording, names: dict[str, str]) -> Wording:
    return Wording(
        tuple(_renamed(p, names) if isinstance(p, Formula) else p for p in wording.pieces)
    )
