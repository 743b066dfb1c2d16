"""A formula as a row of atoms, and the respellings of a row that cannot alter its meaning."""

from dataclasses import dataclass, field

from pacecheck.audit.latex import symbols
from pacecheck.audit.latex.vocabulary import words

_BEFORE_A_TERM = symbols.RELATIONS | words("+ - , ; : ( [ \\{")
_AFTER_A_TERM = symbols.RELATIONS | words("+ - , ; : . ) ] \\}")


@dataclass
class Atom:
    """A symbol with its arguments and scripts. A group in braces has no symbol."""

    symbol: str
    arguments: list[list["Atom"]] = field(default_factory=list)
    below: list["Atom"] = field(default_factory=list)
    above: list["Atom"] = field(default_factory=list)

    @property
    def is_bare(self) -> bool:
        return not self.below and not self.above

    @property
    def is_number(self) -> bool:
        return self.symbol[:1].isdigit() or self.symbol == "\\frac"

    @property
    def is_variable(self) -> bool:
        symbol = self.symbol
        decorated = symbol in symbols.ACCENTS or symbol in symbols.FONTS
        return symbol.isalpha() or symbol in symbols.GREEK or decorated

    @property
    def is_name(self) -> bool:
        return self.symbol.startswith("\\text{")


def respelled(atoms: list[Atom]) -> list[Atom]:
    present = {atom.symbol for atom in atoms}
    if "/" in present:
        atoms = _with_fractions(atoms)
    if "\\cdot" in present:
        atoms = _without_dots(atoms)
    if "(" in present and not present.isdisjoint(symbols.FUNCTIONS):
        atoms = _with_usual_brackets(atoms)
    return atoms


def _with_usual_brackets(atoms: list[Atom]) -> list[Atom]:
    r"""Writes \log(x) as \log x where the term ends there, and \min(a,b) as \min\{a,b\}."""
    result: list[Atom] = []
    opened: list[int] = []
    for atom, following in zip(atoms, [*atoms[1:], Atom(".")], strict=True):
        result.append(atom)
        if atom.symbol in ("(", "[", "\\{"):
            opened.append(len(result) - 1)
        elif atom.symbol in (")", "]", "\\}") and opened:
            start = opened.pop()
            if not (start and result[start].symbol + atom.symbol == "()" and atom.is_bare):
                continue
            function, inner = result[start - 1], result[start + 1]
            if function.symbol in ("\\min", "\\max") and function.is_bare:
                result[start], result[-1] = Atom("\\{"), Atom("\\}")
            elif function.symbol == "\\log" and len(result) == start + 3:
                # \log(x^2) keeps its brackets, since \log x^2 can be read in two ways.
                plain = (inner.is_variable or inner.is_number) and not inner.above
                if plain and following.symbol in _AFTER_A_TERM:
                    result[start:] = [inner]
    return result


def _with_fractions(atoms: list[Atom]) -> list[Atom]:
    r"""Writes a/b as \frac{a}{b} where the quotient is a whole term and so reads one way only."""
    result: list[Atom] = []
    index = 0
    while index < len(atoms):
        if atoms[index].symbol == "/":
            top, over = _operand(result[:-40:-1], ")(", _BEFORE_A_TERM, factors=40)
            bottom, under = _operand(atoms[index + 1 : index + 40], "()", _AFTER_A_TERM, factors=1)
            if top and bottom:
                del result[-over:]
                result.append(Atom("\\frac", [top[::-1], bottom]))
                index += 1 + under
                continue
        result.append(atoms[index])
        index += 1
    return result


def _operand(
    atoms: list[Atom], brackets: str, bounds: frozenset[str], *, factors: int
) -> tuple[list[Atom], int]:
    """A plain product or a bracket that reaches a bound, and the number of atoms it takes up."""
    if atoms and atoms[0].symbol == brackets[0]:
        length = next((i + 1 for i, atom in enumerate(atoms) if atom.symbol == brackets[1]), 0)
        inner = atoms[1 : length - 1]
        plain = length and atoms[0].is_bare and atoms[length - 1].is_bare
        found = inner if plain and all(atom.symbol != brackets[0] for atom in inner) else []
    else:
        found = []
        for atom in atoms[:factors]:
            if not (atom.is_variable or atom.symbol[:1].isdigit()) and not atom.is_name:
                break
            found.append(atom)
        length = len(found)
        if any(atom.is_name for atom in found) and length > 1:
            found = []
    ends = atoms[length].symbol in bounds if length < len(atoms) else len(atoms) < 39
    return (found if ends else []), length


def _without_dots(atoms: list[Atom]) -> list[Atom]:
    r"""Drops a \cdot between factors, unless it ends the reach of a function or a slash."""
    result: list[Atom] = []
    plain = True
    for atom, following in zip(atoms, [*atoms[1:], Atom("")], strict=False):
        if atom.symbol in symbols.RELATIONS or atom.symbol in ("+", "-"):
            plain = True
        elif atom.symbol == "/" or (atom.symbol in symbols.FUNCTIONS and atom.is_bare):
            plain = False
        elif atom.symbol == "\\cdot" and plain and result and atom.is_bare:
            last = result[-1]
            named = following.is_variable or following.is_name
            named = named or following.symbol in symbols.FUNCTIONS
            if named and (last.is_number or last.is_variable or last.symbol == ")"):
                continue
            if last.is_number and following.symbol == "(":
                continue
        result.append(atom)
    return result
