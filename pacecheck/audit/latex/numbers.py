r"""Whole numbers as TeX reads, keeps and prints them: counters, \newcount and \numexpr."""

from fractions import Fraction
from math import floor, trunc

from pacecheck.audit.latex.counters import STYLES, formatted
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import EXPANDABLE, FIXED, handles
from pacecheck.audit.latex.macros import Macro, written
from pacecheck.audit.latex.tokens import Stream, Token, spell

_LARGEST = 2**31 - 1
_COUNTER = "\\c@"
_CONSTANTS = {"\\z@": 0, "\\@ne": 1, "\\tw@": 2, "\\m@ne": -1, "\\pdfoutput": 1}
_DEEPEST = 50


class Scanner:
    """Gives None for a number that we cannot know. `read` has the tokens that it took."""

    def __init__(self, tex: Expander) -> None:
        self.tex, self.read = tex, list[Token]()
        self._conditionals = len(tex.open_conditionals)

    def peek(self) -> str:
        r"""The next token, expanded. The \else or \fi of a test that is being read ends it."""
        tex = self.tex
        while True:
            tex.stream.pass_skipped_spaces()
            ends = tex.stream.peek() in ("\\else", "\\or", "\\fi")
            if (ends and len(tex.open_conditionals) <= self._conditionals) or not tex.expand_next():
                return tex.stream.peek()

    def take(self, *texts: str) -> str:
        while self.peek() == " ":
            self.tex.stream.next()
        if self.peek() not in texts:
            return ""
        self.read.append(self.tex.stream.next())
        return self.read[-1].text

    def number(self, depth: int = 0) -> int | None:
        sign = 1
        while signed := self.take("+", "-"):
            sign *= -1 if signed == "-" else 1
        value = self._unsigned(depth)
        return None if value is None or abs(value) > _LARGEST else sign * value

    def _unsigned(self, depth: int) -> int | None:
        tex, digits = self.tex, ""
        if self.take("\\numexpr"):
            value = self._sum(depth + 1)
            self.take("\\relax")
            return value
        while (text := self.peek()).isascii() and text.isdigit():
            self.read.append(tex.stream.next())
            digits += text
        if digits:
            if text == " ":
                tex.stream.next()
            return int(digits[-20:]) if len(digits) <= 20 else None
        value = tex.counters.value(text[3:]) if text.startswith(_COUNTER) else None
        value = tex.registers.get(text, _CONSTANTS.get(text, value))
        if value is not None:
            tex.consult(text)
            self.read.append(tex.stream.next())
        return value

    def _sum(self, depth: int) -> int | None:
        total = self._product(depth) if depth < _DEEPEST else None
        while total is not None and (sign := self.take("+", "-")):
            term = self._product(depth)
            total = None if term is None else total + (term if sign == "+" else -term)
        return total

    def _product(self, depth: int) -> int | None:
        total = self._factor(depth)
        while total is not None and (sign := self.take("*", "/")):
            factor = self._factor(depth)
            if factor is None or (sign == "/" and not factor) or abs(total) > _LARGEST**2:
                return None
            total = total * factor if sign == "*" else _rounded(Fraction(total, factor))
        return total

    def _factor(self, depth: int) -> int | None:
        if not self.take("("):
            return self.number(depth)
        value = self._sum(depth + 1)
        return value if self.take(")") else None


def _rounded(value: Fraction) -> int:
    return floor(abs(value) + Fraction(1, 2)) * (1 if value > 0 else -1)


def value_of(tex: Expander, tokens: list[Token]) -> int | None:
    """The number that an argument holds. It may be a sum, as the calc package allows."""
    if not tokens:
        return None
    outer, tex.stream = tex.stream, Stream([tokens[0].becomes("\\numexpr"), *tokens])
    try:
        scanner = Scanner(tex)
        value = scanner.number()
        scanner.take("\\relax")
        return None if tex.stream.peek() else value
    finally:
        tex.stream = outer


def _push_text(tex: Expander, call: Token, text: str) -> None:
    tex.insert(written(text), [], call)


@handles(EXPANDABLE, "value")
def _value(tex: Expander, call: Token) -> None:
    tex.stream.push([call.becomes(_COUNTER + tex.name().replace("{", ""))])


@handles(EXPANDABLE, " ".join(STYLES))
def _styled(tex: Expander, call: Token) -> None:
    argument = tex.stream.argument()
    name = spell(tex.expanded(argument))
    if (value := tex.counters.value(name)) is None:
        inert = call._replace(builtin=True)
        tex.stream.push([inert, call.becomes("{"), *argument, call.becomes("}")])
    else:
        tex.consult(_COUNTER + name)
        _push_text(tex, call, formatted(value, call.text[1:]))


@handles(EXPANDABLE, "the number romannumeral")
def _printed(tex: Expander, call: Token) -> None:
    scanner = Scanner(tex)
    if (value := scanner.number()) is None:
        tex.stream.push([call._replace(builtin=True), *scanner.read])
    else:
        _push_text(tex, call, formatted(value, "roman" if "roman" in call.text else "arabic"))


def new_counter(tex: Expander, name: str, within: str = "", *, prefixed: bool = True) -> None:
    tex.counters.values[name] = 0
    put_within(tex, name, within, prefixed=prefixed)


def put_within(tex: Expander, name: str, parent: str, *, prefixed: bool = True) -> None:
    if parent:
        tex.counters.put_within(name, parent)
    prefix = (Token(f"\\the{parent}", "", 0), *written(".")) if parent and prefixed else ()
    tex.macros[f"\\the{name}"] = Macro((*prefix, *written(f"\\arabic{{{name}}}")), is_ours=True)


@handles(FIXED, "newcounter")
def _new_counter(tex: Expander, call: Token) -> None:
    name = tex.name()
    new_counter(tex, name, spell(tex.stream.optional() or []), prefixed=False)


@handles(FIXED, "numberwithin counterwithin counterwithout @addtoreset newaliascnt")
def _relate(tex: Expander, call: Token) -> None:
    keeps_format = tex.stream.take("*") or call.text == "\\@addtoreset"
    tex.stream.optional()
    name, other = tex.name(), tex.name()
    counters = tex.counters
    if call.text == "\\newaliascnt":
        counters.aliases[name] = counters.register(other)
        tex.macros[f"\\the{name}"] = Macro((call.becomes(f"\\the{other}"),), is_ours=True)
    elif counters.value(name) is None:
        tex.note("numbering", [call, *written(f"{{{name}}}{{{other}}}")])
    elif call.text == "\\counterwithout":
        counters.resets[other].discard(name)
        if not keeps_format:
            put_within(tex, name, "")
    elif keeps_format:
        counters.put_within(name, other)
    else:
        put_within(tex, name, other)


@handles(FIXED, "setcounter addtocounter stepcounter refstepcounter usecounter")
def _count(tex: Expander, call: Token) -> None:
    name, counters = tex.name(), tex.counters
    argument = tex.stream.argument() if call.text in ("\\setcounter", "\\addtocounter") else []
    tex.guessed = False
    old, value = counters.value(name), value_of(tex, argument)
    tex.note_setting(_COUNTER + name, call, f"{call.text} {value}")
    if tex.guessed:
        tex.ledger.uncertain.setdefault(_COUNTER + name, None)
    if "step" in call.text:
        counters.step(name)
    elif call.text == "\\addtocounter":
        counters.set(name, None if old is None or value is None else old + value)
    else:
        counters.set(name, value)
    if counters.value(name) is None:
        braced = [call.becomes("{"), *argument, call.becomes("}")]
        tex.note("setting of a counter", [call, *written(f"{{{name}}}"), *braced])


@handles(FIXED, "newcount")
def _new_register(tex: Expander, call: Token) -> None:
    tex.registers[tex.stream.name()] = 0


def is_register(tex: Expander, name: str) -> bool:
    return name in tex.registers or (
        name[:3] == _COUNTER and tex.counters.value(name[3:]) is not None
    )


def assign_register(tex: Expander, register: Token, operation: str = "") -> None:
    name, scanner = register.text, Scanner(tex)
    old = tex.registers.get(name, tex.counters.value(name[3:]))
    tex.guessed = False
    scanner.take("by" if operation else "=")
    value = scanner.number()
    if value is None and not scanner.read and not operation:
        # It is no assignment, but an argument of a command that we do not know.
        tex.ledger.uncertain.setdefault(name, None)
        tex.output.append(register)
        tex.note("value of a register", [register, *written(f"={old}")])
        return
    if value is None or old is None or (operation == "\\divide" and not value):
        tex.note("setting of a counter", [register, *written(operation), *scanner.read])
        value = None
    elif operation == "\\divide":
        value = trunc(Fraction(old, value))
    elif operation:
        value = old + value if operation == "\\advance" else old * value
    value = None if value is None or abs(value) > _LARGEST else value
    tex.note_setting(name, register, value)
    if tex.guessed:
        tex.ledger.uncertain.setdefault(name, None)
    if name in tex.registers:
        tex.scopes.assign(tex.registers, name, value)
    else:
        tex.counters.set(name[3:], value)
        tex.scopes.is_global = False


@handles(FIXED, "advance multiply divide")
def _operate(tex: Expander, call: Token) -> None:
    if is_register(tex, Scanner(tex).peek()):
        assign_register(tex, tex.stream.next(), call.text)
    else:
        tex.scopes.is_global = False
        tex.output.append(call)
