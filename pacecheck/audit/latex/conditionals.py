r"""Which branch of one of TeX's conditionals, from \if to \fi, is typeset."""

import operator

from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import EXPANDABLE, handles
from pacecheck.audit.latex.numbers import Scanner
from pacecheck.audit.latex.state import Conditional, undecided_message
from pacecheck.audit.latex.tokens import END_OF_FILE, Token, spell
from pacecheck.audit.latex.vocabulary import commands
from pacecheck.support.errors import BadInput

_TRUE = commands("iftrue ifpdf ifpdftex ifPDFTeX")
_FALSE = commands("iffalse ifxetex ifluatex ifXeTeX ifLuaTeX ifvtex iftutex")
_PRIMITIVE = (_TRUE | _FALSE) | commands("""if ifx ifnum ifdim ifodd ifcase ifcat ifdefined
    ifcsname ifmmode ifhmode ifvmode ifinner ifvoid ifhbox ifvbox ifeof""")
_WITH_ARGUMENTS = ("\\ifdef", "\\ifcs", "\\ifundef", "\\ifstr", "\\ifnum", "\\ifdim", "\\ifbool")
_OF_LATEX = commands("""pdfoutput pdftexversion pdfpagewidth pdfinfo eTeXversion AddToHook item
    paragraph maketitle""")
_NEVER_DEFINED = commands("undefined @undefined @undefined@ UNDEFINED")
ORDER = {"<": operator.lt, "=": operator.eq, ">": operator.gt}


def is_conditional(tex: Expander, text: str, following: str) -> bool:
    r"""Whether this command is closed by \fi."""
    if text in tex.switches or text in _PRIMITIVE:
        return text not in tex.macros
    if not text.startswith("\\if") or text == "\\iff" or tex.knows(text):
        return False
    # A switch of a class that we cannot see, unless it takes its branches as arguments.
    return not text.startswith(_WITH_ARGUMENTS) and following != "{"


def is_defined(tex: Expander, name: str) -> bool:
    """LaTeX or a package may define what we have not seen, so "no" is a guess."""
    tex.consult(name)
    if tex.knows(name) or name in _OF_LATEX or name in tex.switches or name in tex.registers:
        return True
    if (
        name[1:] in tex.document.environments
        or tex.counters.value(name.removeprefix("\\c@")) is not None
    ):
        return True
    if "\\" in name[1:]:
        tex.expose_all(name)
    if name not in _NEVER_DEFINED:
        tex.guessed |= tex.has_unseen
        tex.presumed = True
    return False


def start_test(tex: Expander) -> None:
    tex.guessed, tex.presumed, tex.first_guess = False, False, None


def end_test(tex: Expander, call: Token, value: object, read: list[Token]) -> Conditional:
    """Warns of a test that is not decided. In a style, that waits until something hangs on it."""
    is_open = value is None or tex.guessed
    if is_open and not tex.in_style:
        first = call if value is None else tex.first_guess or call
        tex.document.warn(first, undecided_message(first))
    if is_open:
        tex.note("test that cannot be decided", [call, *read])
    return Conditional(call, decided=not is_open, presumed=tex.presumed)


def pass_over(tex: Expander, conditional: Conditional, tokens: list[Token]) -> None:
    if not conditional.decided or conditional.presumed:
        tex.note("branch that may be typeset", tokens)
    if not conditional.decided:
        tex.ledger.doubt(tokens, tex.macros, conditional.test)


def branch(tex: Expander, call: Token, *, negated: bool = False) -> None:
    guessed, depth = tex.guessed, len(tex.open_conditionals)
    start_test(tex)
    scanner = Scanner(tex)
    value = scanner.number() if call.text == "\\ifcase" else _value(tex, call, scanner)
    conditional = end_test(tex, call, value, scanner.read)
    tex.guessed = guessed or not conditional.decided
    # In a style we would rather see the declarations of both branches than miss one.
    conditional.reads_all = tex.in_style and value is None
    # A negative count passes every \or.
    skips = value or 0
    if call.text != "\\ifcase":
        skips = -1 if value is not None and value == negated else 0
    while skips:
        inner = len(tex.open_conditionals) - depth
        del tex.open_conditionals[depth:]
        stop = _skip(tex, conditional, ("\\or", "\\else", "\\fi"), inner)
        if stop == "\\fi":
            return
        skips = 0 if stop == "\\else" else skips - 1
    tex.open_conditionals.insert(depth, conditional)


@handles(EXPANDABLE, "unless")
def _unless(tex: Expander, call: Token) -> None:
    tex.stream.skip_spaces()
    if is_conditional(tex, tex.stream.peek(), ""):
        branch(tex, tex.stream.next(), negated=True)


@handles(EXPANDABLE, "else or fi")
def _end_of_branch(tex: Expander, call: Token) -> None:
    if not tex.open_conditionals:
        tex.note("end of a branch with no test", [call])
    elif call.text == "\\fi":
        tex.open_conditionals.pop()
    elif not tex.open_conditionals[-1].reads_all:
        _skip(tex, tex.open_conditionals.pop(), ("\\fi",))


def _skip(tex: Expander, conditional: Conditional, stops: tuple[str, ...], depth: int = 0) -> str:
    stack, call = tex.stream.stack, conditional.test
    index, named = len(stack) - 1, 0
    while (text := stack[index].text) != END_OF_FILE:
        if depth == 0 and text in stops:
            pass_over(tex, conditional, stack[:index:-1])
            del stack[index:]
            return text
        if text[0] == "\\":
            following = stack[index - 1 - (stack[index - 1].text == " ")].text
            is_new = named and text not in tex.switches
            depth += not is_new and is_conditional(tex, text, following)
            depth -= text == "\\fi" or (text == "\\repeat" and depth > 0)
            named = text in ("\\newif", "\\let", "\\def")
        index -= 1
    if not tex.in_style:
        raise BadInput(f"{call.place}: {call.text} is never closed by \\fi")
    tex.ledger.doubt(stack[:index:-1], {}, None)
    return "\\fi"


def switch_value(tex: Expander, name: str) -> bool | None:
    tex.consult(name)
    if name == "\\ifmmode":
        return tex.scopes.in_math
    return tex.switches.get(name, name in _TRUE if name in _TRUE | _FALSE else None)


def _value(tex: Expander, call: Token, scanner: Scanner) -> bool | None:
    text, stream = call.text, tex.stream
    if text == "\\ifcsname":
        scanner.read += tex.expanded(stream.until("\\endcsname") or [])
        name = "\\" + spell(scanner.read)
        return name in tex.relaxed or is_defined(tex, name)
    if text == "\\ifdefined":
        name = _operand(tex, scanner)
        return name in tex.relaxed or is_defined(tex, name)
    if text == "\\ifx":
        return _same_meaning(tex, _operand(tex, scanner), _operand(tex, scanner))
    if text == "\\if":
        first, second = (scanner.peek() and _operand(tex, scanner) for _ in range(2))
        commands = [each for each in (first, second) if each[:1] == "\\"]
        tex.guessed |= any(each != "\\relax" for each in commands)
        return first == second or len(commands) == 2
    if text == "\\ifodd":
        number = scanner.number()
        return None if number is None else number % 2 == 1
    if text == "\\ifnum":
        left = scanner.number()
        order = ORDER.get(scanner.take(*ORDER)) if left is not None else None
        right = scanner.number() if order else None
        return order(left, right) if order and left is not None and right is not None else None
    return switch_value(tex, text)


def _operand(tex: Expander, scanner: Scanner) -> str:
    tex.stream.pass_skipped_spaces()
    if tex.stream.peek():
        scanner.read.append(tex.stream.single())
        return scanner.read[-1].text
    return ""


def _same_meaning(tex: Expander, first: str, second: str) -> bool:
    if first == second:
        return True
    meanings = [_meaning(tex, first), _meaning(tex, second)]
    # Of two commands that are not the paper's, one may be a copy of the other.
    tex.guessed |= all(
        isinstance(each, str) and each[:1] == "\\" != each for each in meanings
    ) and ("\\relax" not in meanings)
    return meanings[0] == meanings[1]


def _meaning(tex: Expander, text: str) -> object:
    if text[:1] != "\\":
        return text
    if not is_defined(tex, text):
        return "\\relax" if text in tex.relaxed else None
    if text in tex.switches:
        return tex.switches[text]
    if not (macro := tex.macros.get(text)):
        return switch_value(tex, text) if text in _TRUE | _FALSE else text
    if len(macro.body) == 1 and macro.body[0].builtin:
        original = macro.body[0].text
        return original if original[0] != "\\" or tex.knows(original) else None
    parts = [t.text if t.text[0] != "\\" else t.text + "\0" for t in macro.body if not t.skipped]
    return macro.is_long, len(macro.parameters), "".join(parts)
