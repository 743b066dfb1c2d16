"""The sentences of the text between statements, where some hypotheses stand."""

from collections.abc import Iterator

from pacecheck.audit.latex.tokens import BLANK, PARAGRAPH, Stream, Token
from pacecheck.audit.latex.vocabulary import DISPLAYS

_OPENS = {"\\(", "\\[", *(f"\\begin{{{name}{star}}}" for name in DISPLAYS for star in ("", "*"))}
_CLOSES = {"\\)", "\\]", *(f"\\end{{{name}{star}}}" for name in DISPLAYS for star in ("", "*"))}
_AFTER_A_FULL_STOP = {*BLANK, *_CLOSES, "$", "}", "~"}


def sentences(tokens: list[Token]) -> Iterator[list[Token]]:
    """Line breaks play no part, and a footnote is a sentence of its own."""
    stream, sentence = Stream(tokens), list[Token]()
    stopped = in_dollars = in_display = False
    braces = 0
    while (token := stream.next()).text:
        text = token.text
        if text in ("\\footnote", "\\endnote"):
            yield stream.argument()
            continue
        starts = text[0].isupper() or text.startswith(("\\ref{", "\\cite{"))
        follows = stopped and starts and not in_dollars and sentence[-1].text in BLANK
        if (follows or text in (PARAGRAPH, "\\item")) and not in_display and braces <= 0:
            yield sentence
            sentence, in_dollars, braces = [], False, 0
        if sentence or text not in BLANK:
            sentence.append(token)
        if text == "$" and stream.peek() == "$" and not in_dollars:
            sentence.append(stream.next())
            in_display = not in_display
        elif text == "$":
            in_dollars = not in_dollars
        braces += (text == "{") - (text == "}")
        in_display = text in _OPENS or (in_display and text not in _CLOSES)
        stopped = bool(sentence) and (text == "." or (stopped and text in _AFTER_A_FULL_STOP))
    yield sentence
