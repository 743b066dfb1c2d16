"""Source text to tokens, and a stream that reads arguments from them as TeX does."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pacecheck.support.errors import BadInput

PARAGRAPH = "\n"
END_OF_FILE = ""
# Starts a token of verbatim text. No decoded file contains this character.
VERBATIM = "\0"
BLANK = (" ", PARAGRAPH)
# How many tokens an optional argument may have.
_SOON = 1000

_WRITING = ("filecontents", "verbatimwrite", "VerbatimOut")

_TOKEN = re.compile(
    r"""(?P<plain>[^\W\d_]+|[ ](?!\s)|[0-9]+|\#+[1-9]?|[^\\%\s])
    |(?P<space>\s+)
    |(?P<comment>%[^\n]*(?:\n[ \t]*+(?!\n))?)
    |\\begin[ ]*\{(?P<block>(?:[BL]?[vV]erbatim|lstlisting|minted|CCSXML
        |filecontents|verbatimwrite|VerbatimOut)\*?)\}
    |\\(?:[vV]erb\*?|lstinline(?:\[[^\]\n]{0,200}\])?|mintinline\{\w+\})
        (?P<fence>[^a-zA-Z\s*{}\[\\])(?P<fenced>.{0,500}?)(?P=fence)
    |\\(?:url|href|lstinline|mintinline\{\w+\})\{(?P<braced>[^{}\n]{0,500})(?<!\#[1-9])\}
    |(?P<command>\\(?:[a-zA-Z@]+|[\s\S])?)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """A command, a run of letters or of digits, white space, or one other character."""

    text: str
    file: str
    line: int
    # Saved by \let while it had its built-in meaning, so a later definition does not apply.
    builtin: bool = False
    # A space after a command's name. TeX never sees it, but the author meant it to part words.
    skipped: bool = False

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    def becomes(self, text: str) -> "Token":
        return Token(text, self.file, self.line)


def tokenize(source: str, file: str, *, line: int = 1, lenient: bool = False) -> list[Token]:
    """If `lenient`, a verbatim environment need not be closed, as in a package that defines one."""
    tokens: list[Token] = []
    position, after_name = 0, False
    while match := _TOKEN.match(source, position):
        text, kind, position = match.group(), match.lastgroup, match.end()
        if kind == "plain":
            tokens.append(Token._make((text, file, line, False, after_name and text == " ")))
            after_name = False
            continue
        if kind == "space":
            if text.count("\n") > 1:
                tokens.append(Token(PARAGRAPH, file, line))
            else:
                tokens.append(Token(" ", file, line, skipped=after_name))
        elif kind == "command":
            tokens.append(Token("\\ " if text[1:].isspace() else text, file, line))
        elif kind == "comment":
            # A remark typed straight after a word does not glue it to the next line's first.
            if tokens and tokens[-1].text[-1].isalpha() and len(text.strip()) > 1:
                tokens.append(Token(" ", file, line, skipped=True))
        elif kind == "block":
            closing = f"\\end{{{match['block']}}}"
            end = source.find(closing, position)
            if end < 0 and lenient:
                continue
            if end < 0:
                raise BadInput(f"{file}:{line}: \\begin{{{match['block']}}} is never closed")
            text, position = source[position:end], end + len(closing)
            if match["block"].startswith(_WRITING):
                tokens.append(Token("\\write@" + match["block"].rstrip("*"), file, line))
                tokens.append(Token(VERBATIM + text, file, line))
            else:
                tokens.append(Token(VERBATIM + text.strip(), file, line))
        else:
            tokens.append(Token(VERBATIM + (match["fenced"] or match["braced"] or ""), file, line))
        line += text.count("\n")
        after_name = kind == "command" and (text[-1].isalpha() or text[-1] == "@")
    return tokens


def spell(tokens: Iterable[Token]) -> str:
    """The tokens as one line of LaTeX."""
    parts = [""]
    for token in tokens:
        if token.text[:1].isalpha() and parts[-1][:1] == "\\" and parts[-1][-1].isalpha():
            parts.append(" ")
        parts.append(token.text)
    return " ".join("".join(parts).replace(VERBATIM, "").split())


def _joined(tokens: list[Token]) -> list[Token]:
    """With letters, and digits, in runs again."""
    result: list[Token] = []
    for token in tokens:
        run = result[-1].text + token.text if result else ""
        if run.isalpha() or (run.isascii() and run.isdigit()):
            result[-1] = result[-1].becomes(run)
        else:
            result.append(token)
    return result


def ungrouped(tokens: list[Token]) -> list[Token]:
    """TeX takes off braces that hold a whole delimited argument."""
    inner = Stream(tokens[1:])
    found = inner.until("}") if tokens and tokens[0].text == "{" else None
    return tokens if found is None or inner.peek() else found


def marked(text: str, command: str) -> str | None:
    r"""The name in a token such as `\begin{lemma}` or `\ref{x}`, which expansion makes."""
    return text[len(command) + 1 : -1] if text.startswith(command + "{") else None


class Stream:
    """Tokens still to be read. No argument reaches past the end of a file.

    An unclosed brace is an error in a `whole` paper. An excerpt may have been cut inside a group.
    """

    def __init__(self, tokens: Sequence[Token] = (), *, whole: bool = False) -> None:
        self.whole = whole
        self.searched_in_vain = 0
        self.stack = [Token(END_OF_FILE, "", 0), *reversed(tokens)]

    def push(self, tokens: Sequence[Token]) -> None:
        self.stack.extend(reversed(tokens))

    def peek(self) -> str:
        return self.stack[-1].text

    def next(self) -> Token:
        return self.stack.pop() if self.stack[-1].text else self.stack[-1]

    def skip_spaces(self) -> None:
        while self.stack[-1].text in BLANK:
            self.stack.pop()

    def pass_skipped_spaces(self) -> None:
        while self.stack[-1].skipped:
            self.stack.pop()

    def ahead(self) -> str:
        """The next token that is not a space, left unread."""
        stack = self.stack
        while stack[-1].text == " " == stack[-2].text:
            stack.pop()
        return stack[-2 if stack[-1].text == " " else -1].text

    def take(self, text: str) -> bool:
        if self.ahead() != text:
            return False
        while self.stack.pop().text != text:
            pass
        return True

    def single(self) -> Token:
        """One token in TeX's sense: a run of letters or digits gives up only its first."""
        token = self.next()
        if len(token.text) > 1 and token.text[0].isalnum():
            self.stack.append(token.becomes(token.text[1:]))
            return token.becomes(token.text[0])
        return token

    def argument(self) -> list[Token]:
        while self.peek() == " ":
            self.stack.pop()
        if self.peek() in ("}", PARAGRAPH, END_OF_FILE):
            return []
        first = self.single()
        if first.text != "{":
            return [first]
        group = self.until("}")
        if group is None and self.whole:
            raise BadInput(f"{first.place}: this {{ is never closed")
        return self.rest() if group is None else group

    def rest(self) -> list[Token]:
        """All that is left of the current file."""
        tokens = []
        while self.stack[-1].text:
            tokens.append(self.stack.pop())
        return tokens

    def until(self, closing: str, *, soon: bool = False) -> list[Token] | None:
        """Everything before `closing` outside braces. If there is none, nothing is read."""
        depth, top = 0, len(self.stack) - 1
        index = top
        for index in range(top, max(0, top - _SOON) if soon else 0, -1):
            text = self.stack[index].text
            if text == closing and depth == 0:
                found = self.stack[:index:-1]
                del self.stack[index:]
                return found
            depth += (text == "{") - (text == "}")
            if depth < 0 or text == END_OF_FILE:
                break
            if soon and depth == 0 and text.partition("{")[0] in ("\\begin", "\\end"):
                break
        self.searched_in_vain += top - index
        return None

    def delimited(self, delimiter: Sequence[str]) -> list[Token] | None:
        """An argument that runs up to these tokens. If they never come, nothing is read."""
        read, depth, wanted = list[Token](), 0, list(delimiter)
        while self.peek() and depth >= 0:
            self.pass_skipped_spaces()
            read.append(token := self.single())
            last = depth == 0 and token.text == wanted[-1]
            if last and [each.text for each in read[-len(wanted) :]] == wanted:
                return ungrouped(_joined(read[: -len(wanted)]))
            depth += (token.text == "{") - (token.text == "}")
        self.searched_in_vain += 10 * len(read)
        self.push(_joined([token for token in read if token.text]))
        return None

    def optional(self, opening: str = "[", closing: str = "]") -> list[Token] | None:
        """An optional argument. A bracket that is not closed soon, as in [0,1), is text."""
        if self.ahead() != opening:
            return None
        self.skip_spaces()
        bracket = self.stack.pop()
        found = self.until(closing, soon=True)
        if found is None:
            self.stack.append(bracket)
        return found

    def name(self) -> str:
        return spell(self.argument())
