"""A hypothesis of the automatic proof, and those on how buyers and goods are numbered."""

from collections.abc import Iterator
from dataclasses import dataclass

from pacecheck.conjectures.vocabulary import Numbering
from pacecheck.logic.kernel.language import between, forall, implies, size
from pacecheck.logic.kernel.terms import Term


@dataclass(frozen=True)
class Premise:
    """It is offered to a proof that mentions all the symbols in `about`."""

    name: str
    formula: Term
    about: tuple[Term, ...] = ()


def numbering(among: Numbering) -> Iterator[Premise]:
    name, number = f"the numbering of {among.word}s", among.number
    yield Premise(name, among.count == size(among.sort), (among.count,))
    yield Premise(
        name,
        forall(
            among.sort,
            lambda i: between(0, number(i), among.count - 1) & (among.at(number(i)) == i),
        ),
        (number,),
    )


def numbered(among: Numbering, place: Term) -> Premise:
    exists_ = between(0, place, among.count - 1)
    formula = implies(exists_, among.number(among.at(place)) == place)
    return Premise(f"the numbering of {among.word}s", formula)
