r"""One spelling for each formula, so that only a change of meaning counts as a change.

In the result every script and argument is in braces, a subscript comes before a superscript, a
number is one token, and an upright word is one token, such as `\text{LW}`. A rewriting is made
only where it cannot alter the meaning; where in doubt, two spellings stay different.
"""

import re
from dataclasses import dataclass, field

from logic.errors import BadInput
from pacecheck.audit.latex import symbols
from pacecheck.audit.latex.tokens import VERBATIM, Stream, Token, marked, spell
from pacecheck.audit.latex.vocabulary import words

DEPTH_LIMIT = 60
_ALIGNMENTS = words("aligned alignedat split gathered multlined")
_BREAK = "\\\\"
_LENGTH = re.compile(r"-?[0-9.]* ?(pt|em|ex|mm|cm|in|mu|\\[a-z]+)")
_BEFORE_A_TERM = symbols.RELATIONS | words("+ - , ; : ( [ \\{")
_AFTER_A_TERM = symbols.RELATIONS | words("+ - , ; : . ) ] \\}")


@dataclass
class _Atom:
    """A symbol with its arguments and scripts. A group in braces has no symbol."""

    symbol: str
    arguments: list[list["_Atom"]] = field(default_factory=list)
    below: list["_Atom"] = field(default_factory=list)
    above: list["_Atom"] = field(default_factory=list)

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


def normalise(tokens: list[Token]) -> list[tuple[str, ...]]:
    """The formulas in a piece of mathematics: one, or one for each equation of an alignment."""
    rows: list[list[_Atom]] = [[]]
    for atom in _atoms(tokens, 0):
        if atom.symbol == _BREAK:
            rows.append([])
        elif atom.symbol != "&":
            rows[-1].append(atom)
    formulas: list[list[_Atom]] = []
    for row in filter(None, rows):
        if formulas and _continues(formulas[-1], row):
            formulas[-1] += row
        else:
            formulas.append(row)
    return [tuple(_written(formula)) for formula in formulas]


def _continues(before: list[_Atom], row: list[_Atom]) -> bool:
    ends = (before[-1].symbol, row[0].symbol)
    if any(end in symbols.RELATIONS or end in symbols.OPERATORS for end in ends):
        return True
    return not any(atom.symbol in symbols.RELATIONS for atom in row)


def _atoms(tokens: list[Token], depth: int) -> list[_Atom]:
    if depth > DEPTH_LIMIT and tokens:
        raise BadInput(f"{tokens[0].place}: a formula is nested more than {DEPTH_LIMIT} deep")
    stream, atoms = Stream(tokens), list[_Atom]()
    while stream.peek():
        token = stream.next() if stream.peek()[0].isdigit() else stream.single()
        text = symbols.USUAL_SPELLING.get(token.text, token.text)
        if text in ("_", "^", "'"):
            _add_script(atoms, text, stream, depth)
        elif text in ("\\over", "\\choose"):
            parts = [atoms, _atoms(_rest(stream), depth + 1)]
            return [_Atom("\\frac" if text == "\\over" else "\\binom", parts)]
        elif text == "{":
            stream.push([token])
            _add_group(atoms, _argument(stream, depth), stream)
        else:
            for atom in _read(token, text, stream, depth):
                _add(atoms, atom)
    return atoms


def _rest(stream: Stream) -> list[Token]:
    rest = stream.stack[:0:-1]
    del stream.stack[1:]
    return rest


def _argument(stream: Stream, depth: int) -> list[_Atom]:
    while stream.peek() in symbols.SPACING:
        stream.next()
    token = stream.stack[-1]
    text = symbols.USUAL_SPELLING.get(token.text, token.text)
    if depth < DEPTH_LIMIT and (text in symbols.ARITY or text in symbols.TEXT):
        # As in x_\mathrm{a}, where the argument brings its own.
        return _read(stream.next(), text, stream, depth + 1)
    return _atoms(stream.argument(), depth + 1)


def _read(token: Token, text: str, stream: Stream, depth: int) -> list[_Atom]:
    if text[0] != "\\":
        return [] if text in symbols.SPACING or text == "$" else [_Atom(text)]
    if text in symbols.SIZES:
        stream.take(".")
    elif text in symbols.INVISIBLE_WITH_ARGUMENT:
        stream.take("*")
        stream.optional()
        stream.argument()
    elif text in symbols.SWITCHES:
        stream.push([token.becomes("{"), *_rest(stream), token.becomes("}")])
        return _read(token, symbols.SWITCHES[text], stream, depth)
    elif text in symbols.TEXT:
        stream.take("*")
        return _text(text, stream.argument(), depth + 1)
    elif text in symbols.ARITY:
        option = stream.optional() if text == "\\sqrt" or text.startswith("\\x") else None
        arguments = [_argument(stream, depth) for _ in range(symbols.ARITY[text])]
        return [_applied(text, arguments + ([_atoms(option, depth + 1)] if option else []))]
    elif text == _BREAK:
        skip_length(stream)
        return [_Atom(text)]
    elif (name := marked(text, "\\begin")) is not None:
        return _environment(name, stream, depth)
    elif not _is_layout(text):
        return [_Atom(text)]
    return []


def _is_layout(text: str) -> bool:
    layout = text in symbols.SPACING or text in symbols.INVISIBLE or text in symbols.TRANSPARENT
    return layout or text.startswith(("\\label{", "\\end{"))


def skip_length(stream: Stream) -> None:
    r"""Drops the [2pt] after \\, but not an interval that starts the next line."""
    stream.take("*")
    at = stream.stack[-1]
    option = stream.optional()
    if option is not None and not _LENGTH.fullmatch(spell(option)):
        stream.push([at.becomes("["), *option, at.becomes("]")])


def enclosed(stream: Stream, name: str) -> list[Token]:
    """The body of an environment that has just begun."""
    opening, closing, depth, body = f"\\begin{{{name}}}", f"\\end{{{name}}}", 1, []
    while (token := stream.next()).text:
        depth += (token.text == opening) - (token.text == closing)
        if not depth:
            break
        body.append(token)
    return body


def _environment(name: str, stream: Stream, depth: int) -> list[_Atom]:
    if name in ("array", "alignedat", "subarray"):
        stream.optional()
        stream.argument()
    body = _atoms(enclosed(stream, name), depth + 1)
    while body and body[-1].symbol == _BREAK:
        body.pop()
    opening = f"\\begin{{{name.replace('dcases', 'cases')}}}"
    return body if name in _ALIGNMENTS else [_Atom(opening, [body])]


def _text(command: str, tokens: list[Token], depth: int) -> list[_Atom]:
    visible = [t for t in tokens if t.text not in symbols.SPACING and t.text not in ("{", "}")]
    name = "".join(token.text for token in visible)
    if "\\" + name in symbols.FUNCTIONS:
        return [_Atom("\\" + name)]
    if command in ("\\mathrm", "\\operatorname") and name.isalpha():
        return [_Atom(name if name in ("d", "e") else f"\\text{{{name}}}")]
    if len(name) == 1 and command in ("\\textbf", "\\textsf", "\\texttt"):
        return [_Atom(command.replace("text", "math"), [[_Atom(name)]])]
    # Words are words, and anything else in the text is read as mathematics.
    marked_up, in_math = [], False
    for token in tokens:
        in_math ^= token.text in ("$", "\\(", "\\)")
        if token.text.isalpha() and not in_math:
            marked_up.append(token.becomes(f"\\text{{{token.text}}}"))
        elif token.text not in ("\\(", "\\)") and (in_math or token.text not in symbols.TEXT):
            marked_up.append(token)
    return _atoms(marked_up, depth)


def _applied(command: str, arguments: list[list[_Atom]]) -> _Atom:
    inner = arguments[0]
    if command in symbols.ACCENTS and len(inner) == 1 and not inner[0].above:
        # An accent over a subscripted letter is an accent on the letter.
        below, inner[0].below = inner[0].below, []
        return _Atom(command, arguments, below)
    return _Atom(command, arguments)


def _add(atoms: list[_Atom], atom: _Atom) -> None:
    last = atoms[-1].symbol if atoms and atoms[-1].is_bare else ""
    before = atoms[-2].symbol if len(atoms) > 1 and atoms[-2].is_bare else ""
    if (last, atom.symbol) in symbols.PAIRS:
        atom.symbol = symbols.PAIRS[atoms.pop().symbol, atom.symbol]
    elif before == last == atom.symbol == ".":
        del atoms[-2:]
        atom.symbol = "\\dots"
    elif last == "." and before.isdigit() and atom.symbol.isdigit():
        del atoms[-2:]
        atom.symbol = f"{before}.{atom.symbol}"
    atoms.append(atom)


def _add_group(atoms: list[_Atom], group: list[_Atom], stream: Stream) -> None:
    last = atoms[-1] if atoms else _Atom("")
    unknown = last.symbol[1:].isalpha() and last.symbol[0] == "\\" and last.is_bare
    script = stream.ahead()
    if unknown and last.symbol not in symbols.SYMBOLS and last.symbol not in symbols.ARITY:
        # The command may take this as an argument.
        last.arguments += [group] if group else []
    elif script in ("_", "^", "'") and (
        len(group) != 1 or (group[0].below if script == "_" else group[0].above)
    ):
        atoms.append(_Atom("", [group]))
    else:
        for atom in group:
            _add(atoms, atom)


def _add_script(atoms: list[_Atom], sign: str, stream: Stream, depth: int) -> None:
    if not atoms:
        atoms.append(_Atom("", [[]]))
    script = [_Atom("\\prime")] if sign == "'" else _argument(stream, depth)
    (atoms[-1].below if sign == "_" else atoms[-1].above).extend(script)


def _written(atoms: list[_Atom]) -> list[str]:
    result: list[str] = []
    for atom in _without_dots(_with_fractions(atoms)):
        if atom.symbol:
            result.append(atom.symbol.replace(VERBATIM, "\\verb "))
        for argument in atom.arguments:
            result += ["{", *_written(argument), "}"]
        for sign, script in (("_", atom.below), ("^", atom.above)):
            if script:
                result += [sign, "{", *_written(script), "}"]
    return result


def _with_fractions(atoms: list[_Atom]) -> list[_Atom]:
    r"""Writes a/b as \frac{a}{b} where the quotient is a whole term and so reads one way only."""
    result: list[_Atom] = []
    index = 0
    while index < len(atoms):
        if atoms[index].symbol == "/":
            top, over = _operand(result[:-40:-1], ")(", _BEFORE_A_TERM, factors=40)
            bottom, under = _operand(atoms[index + 1 : index + 40], "()", _AFTER_A_TERM, factors=1)
            if top and bottom:
                del result[-over:]
                result.append(_Atom("\\frac", [top[::-1], bottom]))
                index += 1 + under
                continue
        result.append(atoms[index])
        index += 1
    return result


def _operand(
    atoms: list[_Atom], brackets: str, bounds: frozenset[str], *, factors: int
) -> tuple[list[_Atom], int]:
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


def _without_dots(atoms: list[_Atom]) -> list[_Atom]:
    r"""Drops a \cdot between factors, unless it ends the reach of a function or a slash."""
    result: list[_Atom] = []
    plain = True
    for atom, following in zip(atoms, [*atoms[1:], _Atom("")], strict=False):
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
