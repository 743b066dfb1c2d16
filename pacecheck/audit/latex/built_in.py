"""The commands that shape a document: environments, includes, labels and references."""

import posixpath

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.declarations import Handler, handles
from pacecheck.audit.latex.expansion import Expander, OpenFile
from pacecheck.audit.latex.tokens import END_OF_FILE, PARAGRAPH, VERBATIM, Token, spell
from pacecheck.support.errors import BadInput

BUILT_IN: dict[str, Handler] = {}
_AROUND_A_LABEL = " {}"


@handles(BUILT_IN, "begin")
def _begin(tex: Expander, call: Token) -> None:
    name, stream = tex.name(), tex.stream
    if name in tex.hidden:
        while (text := stream.next().text) != "\\end" or stream.name() != name:
            if text == END_OF_FILE:
                raise BadInput(f"{call.place}: \\begin{{{name}}} is never closed")
    elif name != "document":
        tex.begin(name, call)
    elif tex.document.whole:
        tex.files[-1].nested = True
    else:
        tex.document.whole = True
        tex.document.tokens.clear()
        tex.open_environments = [(name, call, [])]


@handles(BUILT_IN, "end")
def _end(tex: Expander, call: Token) -> None:
    name = tex.name()
    if name == "document" and tex.files[-1].nested:
        tex.stream.rest()
    elif macro := tex.environments.get(name):
        given = (a for opened, _, a in reversed(tex.open_environments) if opened == name)
        # The environment closes once its own closing code has run.
        tex.stream.push([call.becomes(text) for text in ("\\end@now", "{", name or " ", "}")])
        tex.insert(macro.closing, next(given, []), call)
    elif tex.document.whole or not tex.document.document_class:
        tex.close(name, call)


@handles(BUILT_IN, "end@now")
def _end_now(tex: Expander, call: Token) -> None:
    tex.close(tex.stream.name(), call)


@handles(BUILT_IN, "endinput")
def _end_input(tex: Expander, call: Token) -> None:
    rest = []
    while tex.stream.peek() and tex.stream.stack[-1].line == call.line:
        rest.append(tex.stream.next())
    # In a style, whose conditionals are not followed, this is a guard against a second loading.
    if not tex.files[-1].style or not any(token.text == "\\fi" for token in rest):
        tex.stream.rest()
    tex.stream.push(rest)


@handles(
    BUILT_IN,
    """input include subfile subfileinclude import subimport inputfrom subinputfrom includefrom
    subincludefrom InputIfFileExists IfFileExists""",
)
def _include(tex: Expander, call: Token) -> None:
    stream, folder, name = tex.stream, tex.files[-1].folder, ""
    stream.take("*")
    if call.text.endswith(("import", "from")):
        folder = posixpath.join(folder if call.text.startswith("\\sub") else "", tex.name())
    stream.skip_spaces()
    if stream.peek() == "{":
        name = tex.name()
    else:
        while (text := stream.peek()) and text[0] not in " \n\\}":
            name += stream.next().text
    name = name.replace('"', "").replace("\\_", "_")
    endings = ("",) if name.endswith(".tex") else (".tex", "")
    paths = [posixpath.join(start, name + end) for start in (folder, "") for end in endings]
    found = tex.sources.find(paths, place=call.place)
    if call.text.endswith("Exists"):
        present, absent = stream.argument(), stream.argument()
        stream.push(present if found else absent)
    elif not found and name.removesuffix(".tex") not in vocabulary.SYSTEM_FILES:
        raise BadInput(f"{call.place}: the included file {paths[0]} does not exist")
    if found and call.text != "\\IfFileExists":
        if call.text.startswith("\\subfile"):
            folder = posixpath.dirname(found)
        tex.open(OpenFile(found, folder), call)


@handles(BUILT_IN, "documentclass documentstyle usepackage RequirePackage")
def _load(tex: Expander, call: Token) -> None:
    document, is_class = tex.document, call.text.startswith("\\document")
    tex.stream.optional()
    names = [name.strip() for name in tex.name().split(",") if name.strip()]
    if document.whole:
        # The preamble of a subfile or a standalone figure.
        while is_class and (text := tex.stream.next().text):
            if text == "\\begin" and tex.stream.name() == "document":
                tex.files[-1].nested = True
                break
        if is_class and not tex.files[-1].nested:
            raise BadInput(f"{call.place}: this \\documentclass has no \\begin{{document}}")
        return
    for name in reversed(names):
        if name in document.packages:
            if not any(file.style for file in tex.files) and not tex.open_conditionals:
                document.warn(call, f"the package {name} is loaded twice")
            continue
        if is_class:
            document.document_class = name
        else:
            document.packages.add(name)
        for environment in vocabulary.declared_by(name):
            document.environments.add(environment)
            document.kinds.setdefault(environment, environment)
        found = tex.sources.find([name + (".cls" if is_class else ".sty")], place=call.place)
        if found and all(file.name != found for file in tex.files):
            tex.open(OpenFile(found, "", style=True), call)


@handles(BUILT_IN, "csname")
def _csname(tex: Expander, call: Token) -> None:
    name = spell(tex.constants_expanded(tex.stream.until("\\endcsname", soon=True) or []))
    tex.insert((call.becomes("\\" + name.replace("{", "")),), [], call)


@handles(BUILT_IN, "expandafter")
def _expand_after(tex: Expander, call: Token) -> None:
    waiting = []
    while True:
        tex.stream.skip_spaces()
        if tex.stream.peek():
            waiting.append(tex.stream.single())
        if not tex.stream.take("\\expandafter"):
            break
    if tex.stream.ahead() in ("\\csname", "\\fi", "\\else"):
        tex.stream.skip_spaces()
        token = tex.stream.next()
        tex.obey(token)
    else:
        tex.expand_next()
    tex.stream.push(waiting)


@handles(BUILT_IN, "AtBeginDocument AtEndPreamble")
def _unwrap(tex: Expander, call: Token) -> None:
    tex.stream.push(tex.stream.argument())


@handles(BUILT_IN, "string")
def _string(tex: Expander, call: Token) -> None:
    tex.emit(call, VERBATIM + tex.stream.single().text)


@handles(BUILT_IN, "externaldocument")
def _external(tex: Expander, call: Token) -> None:
    tex.document.has_outside_labels = True


@handles(BUILT_IN, "par")
def _paragraph(tex: Expander, call: Token) -> None:
    tex.emit(call, PARAGRAPH)


@handles(BUILT_IN, "label")
def _label(tex: Expander, call: Token) -> None:
    tex.stream.optional()
    tex.emit(call, f"\\label{{{tex.name().strip(_AROUND_A_LABEL)}}}")


@handles(BUILT_IN, " ".join(name[1:] for name in vocabulary.REFERENCES))
def _reference(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    name = tex.name()
    labels = name.split(",") if "cref" in call.text.lower() else [name]
    tex.emit(call, *(f"\\ref{{{label.strip(_AROUND_A_LABEL)}}}" for label in labels))


@handles(BUILT_IN, "crefrange Crefrange")
def _range(tex: Expander, call: Token) -> None:
    tex.emit(call, f"\\ref{{{tex.name()}}}", "-", f"\\ref{{{tex.name()}}}")


@handles(BUILT_IN, "hyperref")
def _link(tex: Expander, call: Token) -> None:
    label, text = tex.stream.optional(), tex.stream.argument()
    if label and not any(token.text in vocabulary.REFERENCES for token in text):
        tex.emit(call, f"\\ref{{{spell(label)}}}")
    tex.stream.push(text)


@handles(BUILT_IN, " ".join(name[1:] for name in vocabulary.CITATIONS))
def _citation(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    notes = [*(tex.stream.optional() or []), *(tex.stream.optional() or [])]
    tex.emit(call, f"\\cite{{{tex.name().replace(' ', '')}}}")
    tex.stream.push(notes)
