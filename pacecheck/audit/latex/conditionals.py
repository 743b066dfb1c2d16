"""Which branch of a conditional is typeset."""

import operator
import re

from pacecheck.audit.latex.declarations import Handler, handles
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.macros import NO_VALUE
from pacecheck.audit.latex.tokens import END_OF_FILE, Token, spell
from pacecheck.audit.latex.vocabulary import commands
from pacecheck.support.errors import BadInput

CONDITIONALS: dict[str, Handler] = {}
_TRUE = commands("iftrue ifmmode ifpdf ifpdftex ifPDFTeX")
_FALSE = commands("iffalse ifxetex ifluatex ifXeTeX ifLuaTeX ifvtex")
_PRIMITIVE = _TRUE | _FALSE | commands("if ifx ifnum ifdim ifodd ifcase ifcat ifdefined ifcsname")
_ORDER = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_NUMBER = re.compile(r"-?[0-9]{1,10}")


def opens_conditional(tex: Expander, text: str) -> bool:
    r"""Whether this command, just read, is closed by \fi."""
    if text in _PRIMITIVE or text in tex.switches:
        return True
    if not text.startswith("\\if") or text == "\\iff" or text in tex.macros:
        return False
    # A switch of a class that we cannot see, unless it takes its branches as arguments.
    takes_arguments = text in CONDITIONALS or text.startswith(("\\ifdef", "\\ifcs", "\\ifundef"))
    return not takes_arguments and tex.stream.ahead() != "{"


def branch(tex: Expander, call: Token, *, negated: bool = False) -> None:
    if call.text == "\\ifcase":
        for _ in range(_number(tex) or 0):
            if (stop := _skip(tex, call, ("\\or", "\\else", "\\fi"))) != "\\or":
                tex.open_conditionals += [(call, True)] * (stop == "\\else")
                return
        tex.open_conditionals.append((call, True))
        return
    value = _value(tex, call)
    if value is None or value != negated or _skip(tex, call, ("\\else", "\\fi")) == "\\else":
        tex.open_conditionals.append((call, value is not None))


@handles(CONDITIONALS, "unless")
def _unless(tex: Expander, call: Token) -> None:
    tex.stream.skip_spaces()
    branch(tex, tex.stream.next(), negated=True)


@handles(CONDITIONALS, "else or fi")
def _end_of_branch(tex: Expander, call: Token) -> None:
    if tex.open_conditionals:
        opening, decided = tex.open_conditionals.pop()
        if call.text != "\\fi":
            _skip(tex, opening, ("\\fi",), decided=decided)


def _skip(tex: Expander, call: Token, stops: tuple[str, ...], *, decided: bool = True) -> str:
    depth, skipped = 0, list[Token]()
    while (token := tex.stream.next()).text != END_OF_FILE:
        if depth == 0 and token.text in stops:
            if not decided:
                _warn_if_it_matters(tex, call, skipped)
            return token.text
        skipped.append(token)
        if token.text == "\\newif":
            tex.stream.argument()
        depth += opens_conditional(tex, token.text) - (token.text == "\\fi")
    raise BadInput(f"{call.place}: {call.text} is never closed by \\fi")


def _warn_if_it_matters(tex: Expander, call: Token, skipped: list[Token]) -> None:
    if tex.document.whole and skipped:
        tex.document.warn(call, f"cannot tell which branch of {call.text} holds; read the first")


def _value(tex: Expander, call: Token) -> bool | None:
    text, stream = call.text, tex.stream
    if text in tex.switches:
        return tex.switches[text]
    if text in _TRUE or text in _FALSE:
        return text in _TRUE
    if text == "\\ifcsname":
        return "\\" + spell(tex.constants_expanded(stream.until("\\endcsname") or [])) in tex.macros
    if text in ("\\ifx", "\\ifdefined", "\\if"):
        stream.skip_spaces()
        first = _operand(tex, expanded=text == "\\if")
        if text == "\\ifdefined":
            return first in tex.macros
        return _meaning(tex, first) == _meaning(tex, _operand(tex, expanded=text == "\\if"))
    if text == "\\ifodd":
        number = _number(tex)
        return None if number is None else number % 2 == 1
    if text == "\\ifnum" and (left := _number(tex)) is not None:
        order, right = _ORDER.get(stream.name()), _number(tex)
        return order(left, right) if order and right is not None else None
    return None


def _operand(tex: Expander, *, expanded: bool) -> str:
    while expanded and tex.expand_next():
        pass
    text = tex.stream.single().text
    if text.startswith("\\"):
        tex.stream.skip_spaces()
    return text


def _meaning(tex: Expander, text: str) -> str:
    if text in tex.macros:
        return "macro " + spell(tex.macros[text].body)
    if text in ("\\empty", "\\@empty"):
        return "macro "
    return "undefined" if text.startswith("\\") and text != "\\relax" else text


def _number(tex: Expander) -> int | None:
    tex.stream.skip_spaces()
    while tex.expand_next():
        pass
    return int(tex.stream.next().text) if _NUMBER.fullmatch(tex.stream.peek()) else None


def _choose(tex: Expander, call: Token, value: bool | None, branches: str = "TF") -> None:
    arguments = {letter: tex.stream.argument() for letter in branches}
    if value is None:
        _warn_if_it_matters(tex, call, arguments.get("F", []))
    tex.stream.push(arguments.get("F" if value is False else "T", []))


@handles(CONDITIONALS, "ifthenelse")
def _if_then_else(tex: Expander, call: Token) -> None:
    raw = tex.stream.argument()
    negated = spell(raw).lower().startswith("\\not")
    test = re.sub(r"^\\(not|NOT) ?", "", spell(tex.constants_expanded(raw)))
    value = None
    if match := re.fullmatch(r"\\boolean\{([^{}]*)\}", test):
        value = tex.switches.get("\\if" + match[1], {"true": True, "false": False}.get(match[1]))
    elif match := re.fullmatch(r"\\equal ?\{(.*?)\} ?\{(.*)\}|\\isempty\{(.*)\}", test):
        value = match[1] == match[2] and not match[3]
    elif match := re.search(r"\\isundefined\{(.*)\}", spell(raw)):
        value = match[1] not in tex.macros
    elif match := re.fullmatch(r"([0-9]{1,10}) ?([<=>]) ?([0-9]{1,10})", test):
        value = _ORDER[match[2]](int(match[1]), int(match[3]))
    _choose(tex, call, None if value is None else value != negated)


@handles(CONDITIONALS, "iftoggle ifbool nottoggle notbool")
def _if_switch(tex: Expander, call: Token) -> None:
    value = tex.switches.get("\\if" + tex.stream.name())
    _choose(tex, call, None if value is None else value != call.text.startswith("\\not"))


@handles(CONDITIONALS, "ifstrempty ifblank ifdef ifundef ifcsdef @ifundefined")
def _if_argument(tex: Expander, call: Token) -> None:
    text = tex.stream.name()
    if "def" in call.text:
        _choose(tex, call, ("\\" + text.lstrip("\\") in tex.macros) != ("undef" in call.text))
    else:
        _choose(tex, call, not text)


@handles(CONDITIONALS, "@ifstar @ifnextchar")
def _if_next(tex: Expander, call: Token) -> None:
    wanted = "*" if call.text == "\\@ifstar" else tex.stream.name()
    present, absent = tex.stream.argument(), tex.stream.argument()
    found = tex.stream.take("*") if call.text == "\\@ifstar" else tex.stream.ahead() == wanted
    tex.stream.push(present if found else absent)


@handles(
    CONDITIONALS,
    " ".join(f"If{test}{b}" for test in ("NoValue", "Value", "Boolean") for b in ("T", "F", "TF")),
)
def _if_given(tex: Expander, call: Token) -> None:
    test = call.text.rstrip("TF")
    given = tex.stream.name() not in (NO_VALUE, "\\BooleanFalse")
    _choose(tex, call, given != (test == "\\IfNoValue"), call.text.removeprefix(test))
