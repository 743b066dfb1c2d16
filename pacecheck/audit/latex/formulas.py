r"""One spelling for each formula, so that only a change of meaning counts as a change.

In the result every script and argument is in braces, a subscript comes before a superscript, a
number is one token, and an upright word is one token, such as `\text{LW}`. A rewriting is made
only where it cannot alter the meaning; where in doubt, two spellings stay different.
"""

import re
from functools import lru_cache

from pacecheck.audit.latex import symbols
from pacecheck.audit.latex.atoms import Atom, respelled
from pacecheck.audit.latex.tokens import VERBATIM, Stream, Token, marked, spell
from pacecheck.audit.latex.vocabulary import words
from pacecheck.support.errors import BadInput

DEPTH_LIMIT = 60
_ALIGNMENTS = words("aligned alignedat split gathered multlined")
_BREAK = "\\\\"
_LENGTH = re.compile(r"-?[0-9.]* ?(pt|em|ex|mm|cm|in|mu|\\[a-z]+)")


def normalise(tokens: list[Token]) -> list[tuple[str, ...]]:
    """The formulas in a piece of mathematics: one, or one for each equation of an alignment."""
    try:
        return list(_remembered(tuple(token.text for token in tokens)))
    except BadInput:
        return _normalised(tokens)  # to say where


@lru_cache(maxsize=20_000)
def _remembered(texts: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    """Most formulas of a paper come again, in it or in its other version."""
    return tuple(_normalised([Token(text, "", 0) for text in texts]))


def _normalised(tokens: list[Token]) -> list[tuple[str, ...]]:
    rows: list[list[Atom]] = [[]]
    for atom in _atoms(tokens, 0):
        if atom.symbol == _BREAK:
            rows.append([])
        elif atom.symbol != "&":
            rows[-1].append(atom)
    formulas: list[list[Atom]] = []
    for row in filter(None, rows):
        if formulas and _continues(formulas[-1], row):
            formulas[-1] += row
        else:
            formulas.append(row)
    return [tuple(_written(formula)) for formula in formulas]


def _continues(before: list[Atom], row: list[Atom]) -> bool:
    ends = (before[-1].symbol, row[0].symbol)
    if any(end in symbols.RELATIONS or end in symbols.OPERATORS for end in ends):
        return True
    return not any(atom.symbol in symbols.RELATIONS for atom in row)


def _atoms(tokens: list[Token], depth: int) -> list[Atom]:
    if depth > DEPTH_LIMIT and tokens:
        raise BadInput(f"{tokens[0].place}: a formula is nested more than {DEPTH_LIMIT} deep")
    stream, atoms = Stream(tokens), list[Atom]()
    while stream.peek():
        token = stream.next() if stream.peek()[0].isdigit() else stream.single()
        text = symbols.USUAL_SPELLING.get(token.text, token.text)
        if text in ("_", "^", "'"):
            _add_script(atoms, text, stream, depth)
        elif text in ("\\over", "\\choose"):
            parts = [atoms, _atoms(stream.rest(), depth + 1)]
            return [Atom("\\frac" if text == "\\over" else "\\binom", parts)]
        elif text == "{":
            stream.push([token])
            _add_group(atoms, _argument(stream, depth), stream)
        else:
            for atom in _read(token, text, stream, depth):
                _add(atoms, atom)
    return atoms


def _argument(stream: Stream, depth: int) -> list[Atom]:
    while stream.peek() in symbols.SPACING:
        stream.next()
    token = stream.stack[-1]
    text = symbols.USUAL_SPELLING.get(token.text, token.text)
    if depth < DEPTH_LIMIT and (text in symbols.ARITY or text in symbols.TEXT):
        # As in x_\mathrm{a}, where the argument brings its own.
        return _read(stream.next(), text, stream, depth + 1)
    return _atoms(stream.argument(), depth + 1)


def _read(token: Token, text: str, stream: Stream, depth: int) -> list[Atom]:
    if text[0] != "\\":
        return [] if text in symbols.SPACING or text == "$" else [Atom(text)]
    if text in symbols.SIZES:
        stream.take(".")
    elif text in symbols.INVISIBLE_WITH_ARGUMENT:
        stream.take("*")
        stream.optional()
        stream.argument()
    elif text in symbols.SWITCHES:
        stream.push([token.becomes("{"), *stream.rest(), token.becomes("}")])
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
        return [Atom(text)]
    elif (name := marked(text, "\\begin")) is not None:
        return _environment(name, stream, depth)
    elif not _is_layout(text):
        return [Atom(text)]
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


def _environment(name: str, stream: Stream, depth: int) -> list[Atom]:
    if name in ("array", "alignedat", "subarray"):
        stream.optional()
        stream.argument()
    body = _atoms(enclosed(stream, name), depth + 1)
    while body and body[-1].symbol == _BREAK:
        body.pop()
    opening = f"\\begin{{{name.replace('dcases', 'cases')}}}"
    return body if name in _ALIGNMENTS else [Atom(opening, [body])]


def _text(command: str, tokens: list[Token], depth: int) -> list[Atom]:
    visible = [t for t in tokens if t.text not in symbols.SPACING and t.text not in ("{", "}")]
    name = "".join(token.text for token in visible)
    if "\\" + name in symbols.FUNCTIONS:
        return [Atom(symbols.USUAL_SPELLING.get("\\" + name, "\\" + name))]
    if command in ("\\mathrm", "\\operatorname") and name.isalpha():
        return [Atom(name if name in ("d", "e") else f"\\text{{{name}}}")]
    if len(name) == 1 and command in ("\\textbf", "\\textsf", "\\texttt"):
        return [Atom(command.replace("text", "math"), [[Atom(name)]])]
    # Words are words, and anything else in the text is read as mathematics.
    marked_up, in_math = [], False
    for token in tokens:
        in_math ^= token.text in ("$", "\\(", "\\)")
        if token.text.isalpha() and not in_math:
            marked_up.append(token.becomes(f"\\text{{{token.text}}}"))
        elif token.text not in ("\\(", "\\)") and (in_math or token.text not in symbols.TEXT):
            marked_up.append(token)
    return _atoms(marked_up, depth)


def _applied(command: str, arguments: list[list[Atom]]) -> Atom:
    inner = arguments[0]
    if command in symbols.ACCENTS and len(inner) == 1 and not inner[0].above:
        # An accent over a subscripted letter is an accent on the letter.
        below, inner[0].below = inner[0].below, []
        return Atom(command, arguments, below)
    return Atom(command, arguments)


def _add(atoms: list[Atom], atom: Atom) -> None:
    last = atoms[-1].symbol if atoms and atoms[-1].is_bare else ""
    before = atoms[-2].symbol if len(atoms) > 1 and atoms[-2].is_bare else ""
    if (last, atom.symbol) in symbols.PAIRS:
        atom.symbol = symbols.PAIRS[atoms.pop().symbol, atom.symbol]
    elif before == last == atom.symbol == ".":
        del atoms[-2:]
        atom.symbol = "\\dots"
    elif last[:1].isdigit() and atom.symbol.isdigit():
        atom.symbol = atoms.pop().symbol + atom.symbol
    elif last == "." and before.isdigit() and atom.symbol.isdigit():
        del atoms[-2:]
        atom.symbol = f"{before}.{atom.symbol}"
    atoms.append(atom)


def _add_group(atoms: list[Atom], group: list[Atom], stream: Stream) -> None:
    last = atoms[-1] if atoms else Atom("")
    unknown = last.symbol[1:].isalpha() and last.symbol[0] == "\\" and last.is_bare
    script = stream.ahead()
    if unknown and last.symbol not in symbols.SYMBOLS and last.symbol not in symbols.ARITY:
        # The command may take this as an argument.
        last.arguments += [group] if group else []
    elif script in ("_", "^", "'") and (
        len(group) != 1 or (group[0].below if script == "_" else group[0].above)
    ):
        atoms.append(Atom("", [group]))
    else:
        for atom in group:
            _add(atoms, atom)


def _add_script(atoms: list[Atom], sign: str, stream: Stream, depth: int) -> None:
    if not atoms:
        atoms.append(Atom("", [[]]))
    script = [Atom("\\prime")] if sign == "'" else _argument(stream, depth)
    (atoms[-1].below if sign == "_" else atoms[-1].above).extend(script)


def _written(atoms: list[Atom], *, is_index: bool = False) -> list[str]:
    result: list[str] = []
    # In a subscript, ij is a pair of indices and not a product.
    for atom in atoms if is_index else respelled(atoms):
        if atom.symbol:
            result.append(atom.symbol.replace(VERBATIM, "\\verb "))
        for argument in atom.arguments:
            result += ["{", *_written(argument), "}"]
        for sign, script in (("_", atom.below), ("^", atom.above)):
            if script:
                result += [sign, "{", *_written(script, is_index=sign == "_"), "}"]
    return result
