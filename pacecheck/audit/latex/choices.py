"""Tests that take their branches as arguments: ifthen, etoolbox, xparse and LaTeX's own."""

from pacecheck.audit.latex.conditionals import (
    ORDER,
    end_test,
    is_defined,
    pass_over,
    start_test,
    switch_value,
)
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import EXPANDABLE, FIXED, handles
from pacecheck.audit.latex.macros import NO_VALUE
from pacecheck.audit.latex.numbers import value_of
from pacecheck.audit.latex.tokens import Stream, Token, spell
from pacecheck.audit.latex.vocabulary import commands

_AND, _OR, _NOT = commands("AND and"), commands("OR or"), commands("NOT not")
_ENDS = _AND | _OR | {"\\)", ""}
_DEEPEST = 50
_COMPARISONS = {"\\ifnumequal": "=", "\\ifnumgreater": ">", "\\ifnumless": "<"}


def choose(
    tex: Expander, call: Token, value: bool | None, test: list[Token], branches: str = "TF"
) -> None:
    """Where the test is not decided, the first branch is read."""
    conditional = end_test(tex, call, value, test)
    arguments = {letter: tex.stream.argument() for letter in branches}
    taken = arguments.pop("F" if value is False else "T", [])
    for other in arguments.values():
        pass_over(tex, conditional, other)
    if not conditional.decided:
        tex.ledger.doubt(taken, tex.macros, call)
        tex.ledger.exposed |= tex.ledger.uncertain.keys()
    tex.stream.push(taken)


def _text(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens if not token.skipped)


@handles(FIXED, "ifthenelse")
def _if_then_else(tex: Expander, call: Token) -> None:
    start_test(tex)
    test = tex.stream.argument()
    choose(tex, call, _proposition(tex, Stream(test), 0), test)


def _proposition(tex: Expander, test: Stream, depth: int) -> bool | None:
    r"""From left to right: \AND binds no tighter than \OR."""
    value = _atom(tex, test, depth)
    while (connective := test.ahead()) in _AND | _OR:
        test.take(connective)
        other, settles = _atom(tex, test, depth), connective in _OR
        value = settles if settles in (value, other) else None if None in (value, other) else other
    return value if test.ahead() in ("\\)", "") else None


def _atom(tex: Expander, test: Stream, depth: int) -> bool | None:
    test.skip_spaces()
    # A macro may stand for a whole test.
    outer, tex.stream = tex.stream, test
    try:
        while tex.is_macro(test.stack[-1]) and tex.expand_next():
            test.skip_spaces()
    finally:
        tex.stream = outer
    text = test.peek()
    if depth > _DEEPEST:
        test.rest()
        return None
    if text in _NOT or text == "\\(":
        test.next()
        value = (_atom if text in _NOT else _proposition)(tex, test, depth + 1)
        if text in _NOT:
            return None if value is None else not value
        return value if test.take("\\)") else None
    if text in ("\\equal", "\\boolean", "\\isundefined", "\\isodd", "\\isempty", "\\lengthtest"):
        return _predicate(tex, test.next().text, test)
    sides: list[list[Token]] = [[]]
    order = None
    while test.peek() not in _ENDS:
        if (token := test.next()).text in ORDER and not order:
            order = ORDER[token.text]
            sides.append([])
        else:
            sides[-1].append(token)
    left, right = value_of(tex, sides[0]), value_of(tex, sides[-1])
    return order(left, right) if order and left is not None and right is not None else None


def _predicate(tex: Expander, name: str, test: Stream) -> bool | None:
    argument = test.argument()
    if name == "\\equal":
        sides = [tex.expanded(side) for side in (argument, test.argument())]
        if _text(sides[0]) == _text(sides[1]):
            return True
        # A command that we do not know may stand for anything, or for nothing.
        tex.guessed |= any(
            all(t.text[0] == "\\" and not tex.knows(t.text) for t in side[:1]) and side
            for side in sides
        )
        return False
    if name == "\\boolean":
        return switch_value(tex, "\\if" + spell(tex.expanded(argument)))
    if name == "\\isundefined":
        return not is_defined(tex, spell(argument))
    if name == "\\isempty":
        return not spell(argument)
    number = value_of(tex, argument) if name == "\\isodd" else None
    return None if number is None else number % 2 == 1


@handles(EXPANDABLE, "iftoggle ifbool nottoggle notbool")
def _if_switch(tex: Expander, call: Token) -> None:
    start_test(tex)
    test = tex.expanded(tex.stream.argument())
    value = switch_value(tex, "\\if" + spell(test))
    choose(tex, call, None if value is None else value != call.text.startswith("\\not"), test)


@handles(EXPANDABLE, "ifdef ifundef ifcsdef ifcsundef @ifundefined")
def _if_defined(tex: Expander, call: Token) -> None:
    start_test(tex)
    test = tex.stream.argument()
    is_command = call.text in ("\\ifdef", "\\ifundef")
    name = spell(test) if is_command else "\\" + spell(tex.expanded(test))
    value = is_defined(tex, name)
    if "undef" in call.text:
        value = not value or (name in tex.macros and _text([*tex.macros[name].body]) == "\\relax")
    choose(tex, call, value, test)


@handles(EXPANDABLE, "ifstrempty ifblank notblank ifstrequal ifdefempty ifdefstring")
def _if_text(tex: Expander, call: Token) -> None:
    start_test(tex)
    test = tex.stream.argument()
    other = tex.stream.argument() if call.text in ("\\ifstrequal", "\\ifdefstring") else []
    text: str | None = _text(test).strip() if "blank" in call.text else _text(test)
    if call.text.startswith("\\ifdef"):
        macro = tex.macros.get(spell(test)) if is_defined(tex, spell(test)) else None
        text = _text([*macro.body]) if macro else None
    choose(tex, call, (text == _text(other)) != (call.text == "\\notblank"), test + other)


@handles(EXPANDABLE, "ifnumcomp ifnumequal ifnumgreater ifnumless")
def _if_numbers(tex: Expander, call: Token) -> None:
    start_test(tex)
    first = tex.stream.argument()
    sign = _COMPARISONS.get(call.text) or tex.stream.name()
    second = tex.stream.argument()
    left, right = value_of(tex, first), value_of(tex, second)
    value = None if left is None or right is None or sign not in ORDER else ORDER[sign](left, right)
    choose(tex, call, value, [*first, call.becomes(sign or " "), *second])


@handles(FIXED, "@ifpackageloaded @ifclassloaded")
def _if_loaded(tex: Expander, call: Token) -> None:
    start_test(tex)
    test = tex.expanded(tex.stream.argument())
    value = spell(test) in {*tex.document.packages, tex.document.document_class}
    # Another package may have loaded it.
    tex.presumed = not value
    choose(tex, call, value, test)


@handles(FIXED, "@ifstar @ifnextchar kernel@ifnextchar")
def _if_next(tex: Expander, call: Token) -> None:
    wanted = "*" if call.text == "\\@ifstar" else tex.stream.name().replace("\\bgroup", "{")
    present, absent = tex.stream.argument(), tex.stream.argument()
    found = tex.stream.take("*") if call.text == "\\@ifstar" else tex.stream.ahead() == wanted
    tex.stream.push(present if found else absent)


@handles(
    EXPANDABLE,
    " ".join(f"If{test}{b}" for test in ("NoValue", "Value", "Boolean") for b in ("T", "F", "TF")),
)
def _if_given(tex: Expander, call: Token) -> None:
    start_test(tex)
    test = call.text.rstrip("TF")
    given = tex.stream.name() not in (NO_VALUE, "\\BooleanFalse")
    choose(tex, call, given != (test == "\\IfNoValue"), [], call.text.removeprefix(test))
