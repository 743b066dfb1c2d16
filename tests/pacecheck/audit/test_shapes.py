"""The edit from one wording to another, when only the shape of the first is known."""

import pytest

from pacecheck.audit.latex.tokens import tokenize
from pacecheck.audit.recheck_jobs import CITATION, Edit
from pacecheck.audit.shapes import corrected_shape, edit_between, nearest_edit, shape_of, text_of
from pacecheck.audit.wording import read_wording

OLD = (
    r"If $K$ is compact and convex, and the dial is not clipped at $1$, then by refa "
    r"there exists a peak $z$ with $z\le 2$."
)


def text(latex):
    cites = {(f"ref{label}",): (CITATION, label) for label in "ab"}
    return tuple(cites.get(m, m) for m in text_of(read_wording(tokenize(latex, "test")), {}))


def edit(old, new):
    assert old in OLD
    return edit_between(shape_of(text(OLD)), text(OLD.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (r"\le 2", r"\le 3", Edit({4: ("z", "\\le", "3")})),
        ("compact and convex", "compact", Edit(words={"convex": ()})),
        ("compact", "closed", Edit(words={"compact": ("closed",)})),
        ("and convex", "and strictly convex", Edit(words={"convex": ("strictly", "convex")})),
        ("there exists a", "for every", Edit(words={"some": ("every",)})),
        (
            ", and the dial is not clipped at $1$",
            "",
            Edit(words={"not clipped": ()}, reworded=True),
        ),
        (r"refa", r"refb", Edit(citations={1: ("b",)})),
        ("then by", "then, moreover, by", Edit(reworded=True)),
        ("a peak", "a low peak", Edit(reworded=True, new_words=("low",))),
        ("a peak", "a", Edit(reworded=True, lost_words=True)),
        ("2$.", "2$. So $z<3$.", Edit(appended=text("So $z<3$."))),
    ],
)
def test_an_edit_is_found_part_by_part(old, new, expected):
    assert edit(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("If $K$", "$K$"),
        ("2$.", "2$ if $z>0$."),
        ("2$.", "2$ or not."),
        (
            "and convex, and the dial is not clipped at $1$, then",
            "then it is convex, the dial is not clipped at $1$,",
        ),
    ],
)
def test_another_logic_is_not_taken_for_the_same(old, new):
    assert edit(old, new).unread


def test_a_wording_is_compared_with_the_nearest_known_one():
    first, mended = shape_of(text(OLD)), OLD.replace("a peak", "a low, flat peak $y$ or")
    shapes = [first, corrected_shape(first, text(mended), "fix")]
    assert nearest_edit(shapes, text(OLD)) == Edit()
    assert nearest_edit(shapes, text(mended.replace("2$", "3$"))) == Edit(
        {4: ("z", "\\le", "3")}, erratum="fix"
    )
