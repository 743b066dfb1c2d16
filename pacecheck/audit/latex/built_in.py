"""TeX's own means of expansion and grouping, and LaTeX's labels and references."""

import posixpath

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import EXPANDABLE, FIXED, REPLACEABLE, handles
from pacecheck.audit.latex.macros import written
from pacecheck.audit.latex.scopes import BRACE, MATH, SEMI_SIMPLE
from pacecheck.audit.latex.tokens import PARAGRAPH, VERBATIM, Token, spell

_AROUND_A_LABEL = " {}"
# These look for their argument as ^ does: they expand a macro, and take only its first token.
_PRIMITIVE = vocabulary.commands("sqrt overline mathop mathrel mathbin mathord hbox")
_ARGUMENTS = {
    **dict.fromkeys(symbols.TEXT | symbols.INVISIBLE_WITH_ARGUMENT | symbols.TRANSPARENT, 1),
    **symbols.ARITY,
    **{a: symbols.ARITY[b] for a, b in symbols.USUAL_SPELLING.items() if b in symbols.ARITY},
    "\\footnote": 1,
}
_WITH_AMSMATH = {"amsmath", "mathtools"}


@handles(REPLACEABLE, " ".join(name[1:] for name in _ARGUMENTS))
def _with_arguments(tex: Expander, call: Token) -> None:
    tex.output.append(call)
    document = tex.document
    is_primitive = call.text in _PRIMITIVE or (
        # amsmath makes macros of the accents.
        call.text in symbols.ACCENTS - {"\\underline"}
        and document.document_class in ("article", "report", "book")
        and document.packages <= vocabulary.KNOWN_PACKAGES - _WITH_AMSMATH
    )
    if call.text == "\\sqrt" and (index := tex.stream.optional()) is not None:
        tex.brace_arguments(1)
        tex.stream.push([call.becomes("["), *index, call.becomes("]")])
    elif not is_primitive:
        tex.brace_arguments(_ARGUMENTS[call.text])


@handles(FIXED, "begingroup endgroup bgroup egroup ( ) [ ]")
def _group(tex: Expander, call: Token) -> None:
    opening = SEMI_SIMPLE if call.text[1:3] in ("be", "en") else BRACE if call.text[2:] else MATH
    if call.text in ("\\begingroup", "\\bgroup", "\\(", "\\["):
        tex.scopes.open(opening, in_math=opening == MATH or None)
    else:
        tex.scopes.close(opening)
    if opening == BRACE:
        tex.emit(call, "{" if call.text == "\\bgroup" else "}")
    elif opening == MATH:
        tex.output.append(call)


@handles(EXPANDABLE, "csname")
def _csname(tex: Expander, call: Token) -> None:
    name, stream = "\\", tex.stream
    while tex.expand_next() or (stream.peek()[:1] not in ("\\", "", PARAGRAPH)):
        stream.pass_skipped_spaces()
        if stream.peek()[:1] not in ("\\", "", PARAGRAPH):
            name += stream.next().text
    if not stream.take("\\endcsname"):
        name += spell(stream.until("\\endcsname", soon=True) or [])
        tex.expose_all(name)
    name = name.replace("{", "")
    if not tex.knows(name):
        tex.scopes.assign(tex.relaxed, name, True, is_global=False)
    tex.insert((call.becomes(name),), [], call)


@handles(EXPANDABLE, "expandafter")
def _expand_after(tex: Expander, call: Token) -> None:
    waiting = []
    while True:
        tex.stream.pass_skipped_spaces()
        if tex.stream.peek():
            waiting.append(tex.stream.single())
        tex.stream.pass_skipped_spaces()
        if tex.stream.peek() != "\\expandafter":
            break
        tex.stream.next()
    tex.expand_next()
    tex.stream.push(waiting)


@handles(FIXED, "noexpand unexpanded")
def _unexpanded(tex: Expander, call: Token) -> None:
    if call.text == "\\unexpanded":
        tex.stream.push(tex.stream.argument())


@handles(EXPANDABLE, "string detokenize")
def _string(tex: Expander, call: Token) -> None:
    tex.stream.pass_skipped_spaces()
    tokens = [tex.stream.single()] if call.text == "\\string" else tex.stream.argument()
    tex.stream.push(
        [t if t.text.isalnum() else t.becomes(VERBATIM + t.text) for t in tokens if t.text]
    )


@handles(REPLACEABLE, "patchcmd apptocmd pretocmd xpatchcmd xapptocmd xpretocmd meaning")
def _about_a_macro(tex: Expander, call: Token) -> None:
    option, name = tex.stream.optional() or [], tex.stream.argument()
    tex.ledger.uncertain.setdefault(spell(name), None)
    tex.ledger.exposed.add(spell(name))
    tex.output.extend([call, *option, call.becomes("{"), *name, call.becomes("}")])


@handles(EXPANDABLE, "jobname")
def _job_name(tex: Expander, call: Token) -> None:
    tex.insert(written(posixpath.splitext(tex.sources.main)[0].replace("\\", "")), [], call)


@handles(FIXED, "externaldocument")
def _external(tex: Expander, call: Token) -> None:
    tex.document.has_outside_labels = True
    tex.output.append(call)


@handles(FIXED, "par")
def _paragraph(tex: Expander, call: Token) -> None:
    tex.stream.push([call.becomes(PARAGRAPH)])


@handles(FIXED, "label")
def _label(tex: Expander, call: Token) -> None:
    tex.stream.optional()
    tex.emit(call, f"\\label{{{tex.name().strip(_AROUND_A_LABEL)}}}")


@handles(FIXED, " ".join(name[1:] for name in vocabulary.REFERENCES))
def _reference(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    name = tex.name()
    labels = name.split(",") if "cref" in call.text.lower() else [name]
    tex.emit(call, *(f"\\ref{{{label.strip(_AROUND_A_LABEL)}}}" for label in labels))


@handles(FIXED, "crefrange Crefrange")
def _range(tex: Expander, call: Token) -> None:
    tex.emit(call, f"\\ref{{{tex.name()}}}", "-", f"\\ref{{{tex.name()}}}")


@handles(FIXED, "hyperref")
def _link(tex: Expander, call: Token) -> None:
    label, text = tex.stream.optional(), tex.stream.argument()
    if label and not any(token.text in vocabulary.REFERENCES for token in text):
        tex.emit(call, f"\\ref{{{spell(label)}}}")
    tex.stream.push(text)


@handles(FIXED, " ".join(name[1:] for name in vocabulary.CITATIONS))
def _citation(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    notes = [*(tex.stream.optional() or []), *(tex.stream.optional() or [])]
    tex.emit(call, f"\\cite{{{tex.name().replace(' ', '')}}}")
    tex.stream.push(notes)
