"""Commands that read or write a file: includes, packages and classes with their options."""

import posixpath
import re
from contextlib import suppress
from dataclasses import replace

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import FIXED, handles
from pacecheck.audit.latex.macros import body_of, written
from pacecheck.audit.latex.packages import STAND_INS, stand_in
from pacecheck.audit.latex.state import OpenFile
from pacecheck.audit.latex.statements import declare_for_class, start_counters
from pacecheck.audit.latex.tokens import VERBATIM, Stream, Token, spell, tokenize
from pacecheck.support.errors import BadInput

_CLASS = ""


@handles(FIXED, "endinput")
def _end_input(tex: Expander, call: Token) -> None:
    line = []
    while tex.stream.peek() and tex.stream.stack[-1].line == call.line:
        line.append(tex.stream.next())
    opened = tex.open_conditionals[tex.files[-1].depths[1] :]
    # Under a test that we guessed, this is a guard against a second loading.
    if all(each.decided and not each.presumed for each in opened) and not tex.preamble_braces:
        tex.stream.rest()
    tex.stream.push(line)


def _find(tex: Expander, names: list[str], call: Token) -> str | None:
    for name in map(posixpath.normpath, names):
        if name in tex.written:
            return name
    if found := tex.sources.find(names, place=call.place):
        return found
    if found := tex.sources.find_in_any_case(names, place=call.place):
        tex.document.warn(call, f"the file is called {found}, in another letter case")
    return found


def _file_name(tex: Expander) -> str:
    stream, name = tex.stream, ""
    stream.skip_spaces()
    if stream.peek() == "{":
        name = tex.name()
    else:
        while tex.expand_next() or ((text := stream.peek()) and text[0] not in " \n\\}"):
            if (text := stream.peek()) and text[0] not in " \n\\}":
                name += stream.next().text
    return name.replace(VERBATIM, "").replace('"', "").replace("\\_", "_")


@handles(
    FIXED,
    """input include subfile subfileinclude import subimport inputfrom subinputfrom includefrom
    subincludefrom InputIfFileExists IfFileExists @input @@input""",
)
def _include(tex: Expander, call: Token) -> None:
    stream, folder = tex.stream, tex.files[-1].folder
    stream.take("*")
    if call.text.endswith(("import", "from")):
        folder = posixpath.join(folder if call.text.startswith("\\sub") else "", tex.name())
    name = _file_name(tex)
    endings = ("",) if name.endswith(".tex") else (".tex", "")
    paths = [posixpath.join(start, name + end) for start in (folder, "") for end in endings]
    found = _find(tex, paths, call)
    if call.text.endswith("Exists"):
        present, absent = stream.argument(), stream.argument()
        if not found:
            # It may be a file of the TeX distribution, or one that a run makes.
            tex.note("branch that may be typeset", [call, call.becomes(name or " "), *present])
        stream.push(absent if not found else [])
    elif not found:
        _lack(tex, call, name, paths[bool(posixpath.splitext(name)[1]) and len(endings) > 1])
    if found and call.text != "\\IfFileExists":
        if call.text.startswith("\\subfile"):
            folder = posixpath.dirname(found)
        tex.open(OpenFile(found, folder, style=tex.in_style), call)
    if found and call.text.endswith("Exists"):
        stream.push(present)


def _lack(tex: Expander, call: Token, name: str, path: str) -> None:
    # What a package reads is mostly of the TeX distribution, unless it is a plain .tex file.
    is_own = re.fullmatch(r"[\w/ -]+(\.tex)?", name) and not tex.preamble_braces
    if (tex.in_style and not is_own) or name.removesuffix(".tex") in vocabulary.SYSTEM_FILES:
        tex.note("include", [call, call.becomes(name or " ")])
        return
    tex.document.missing.setdefault(path, call)
    tex.document.lacks_definitions |= not tex.document.whole
    tex.document.warn(call, f"the included file {path} does not exist")


def note_unread_files(tex: Expander) -> None:
    """Those that a branch includes which we did not read, and which may be typeset."""
    seen = set(tex.document.files)
    for piece in tex.ledger.pieces:
        text = spell(piece.tokens) if piece.kind.endswith("may be typeset") else ""
        for name in re.findall(r"\\(?:input|include|subfile) ?\{([\w/ -][\w/. -]*)\}", text):
            with suppress(BadInput):
                found = tex.sources.find([name + ".tex", name], place=piece.tokens[0].place)
                if found and found not in seen:
                    seen.add(found)
                    tokens = tokenize(tex.sources.read(found), found, lenient=True)
                    tex.ledger.note("file that may be typeset", tokens)


def _options(tokens: list[Token]) -> list[str]:
    return [option.strip() for option in spell(tokens).split(",") if option.strip()]


@handles(
    FIXED,
    """documentclass documentstyle LoadClass LoadClassWithOptions usepackage RequirePackage
    RequirePackageWithOptions""",
)
def _load(tex: Expander, call: Token) -> None:
    document, is_class = tex.document, "ackage" not in call.text
    options = _options(tex.expanded(tex.stream.optional() or []))
    options += tex.files[-1].options if call.text.endswith("Options") else []
    names = _options(tex.expanded(tex.stream.argument()))
    if document.whole:
        if call.text.startswith("\\document"):
            _skip_preamble(tex, call)
        return
    if len(names) > 1:
        # One at a time, so that each finds what the one before it has defined.
        bracket = [call.becomes(text) for text in ("[", ",".join(options) or " ", "]")]
        for name in reversed(names):
            tex.stream.push([call, *bracket, *(call.becomes(text) for text in ("{", name, "}"))])
        return
    for name in names:
        texts = ("[", ",".join(options), "]") * bool(options)
        tex.note("package or class", [call, *(call.becomes(t) for t in (*texts, "{", name, "}"))])
        if name in document.packages and not is_class:
            if not any(file.style for file in tex.files) and not tex.open_conditionals:
                document.warn(call, f"the package {name} is loaded twice")
            continue
        if call.text.startswith("\\document"):
            document.document_class, tex.options[_CLASS] = name, options
        elif not is_class:
            document.packages.add(name)
        if is_class:
            start_counters(tex, name)
        _open_style(tex, call, name, options + tex.options.get(name, []), is_class=is_class)


def _open_style(
    tex: Expander, call: Token, name: str, options: list[str], *, is_class: bool
) -> None:
    declare_for_class(tex, name, options)
    if name in STAND_INS and not is_class:
        stand_in(tex, name, call)
        return
    found = _find(tex, [name + (".cls" if is_class else ".sty")], call)
    if found and all(file.name != found for file in tex.files):
        options = options + tex.options.get(_CLASS, []) * (not is_class)
        tex.open(OpenFile(found, "", style=True, options=options), call)


def _skip_preamble(tex: Expander, call: Token) -> None:
    """Of a subfile or a standalone figure."""
    skipped = []
    while (token := tex.stream.next()).text:
        skipped.append(token)
        if token.text == "\\begin" and tex.stream.name() == "document":
            tex.files[-1].nested = True
            tex.note("preamble of a subfile", skipped)
            return
    raise BadInput(f"{call.place}: this \\documentclass has no \\begin{{document}}")


@handles(FIXED, "PassOptionsToPackage PassOptionsToClass")
def _pass_options(tex: Expander, call: Token) -> None:
    options, name = tex.expanded(tex.stream.argument()), tex.name()
    tex.options.setdefault(name, []).extend(_options(options))
    tex.note("package or class", [call, *options, call.becomes(name or " ")])


@handles(FIXED, "DeclareOption")
def _declare_option(tex: Expander, call: Token) -> None:
    name = "*" if tex.stream.take("*") else tex.name()
    code = tex.files[-1].declared_options[name] = tex.stream.argument()
    tex.note("option", [call, call.becomes(name or " "), *code])


@handles(FIXED, "ExecuteOptions ProcessOptions")
def _process_options(tex: Expander, call: Token) -> None:
    file = tex.files[-1]
    if call.text == "\\ExecuteOptions":
        chosen = _options(tex.expanded(tex.stream.argument()))
    elif tex.stream.take("*"):
        chosen = file.options
    else:
        chosen = [name for name in file.declared_options if name in file.options]
    code = [t for name in chosen for t in file.declared_options.get(name, [])]
    for name in file.options if call.text == "\\ProcessOptions" else ():
        if name not in file.declared_options and name not in tex.options.get(_CLASS, ()):
            for token in file.declared_options.get("*", []):
                code += written(name) if token.text == "\\CurrentOption" else [token]
    tex.insert(code, [], call)


@handles(FIXED, "AtBeginDocument AtEndPreamble")
def _at_begin_document(tex: Expander, call: Token) -> None:
    code = tex.stream.argument()
    if tex.document.whole or not tex.in_preamble or tex.files[-1].name == call.text:
        tex.stream.push(code)
        return
    if any(not each.decided for each in tex.open_conditionals) or tex.preamble_braces:
        tex.ledger.doubt(code, tex.macros, None)
        tex.note("branch that may be typeset", code)
    tex.at_begin_document.append((replace(tex.files[-1], name=call.text), code))


@handles(FIXED, "write@filecontents write@verbatimwrite write@VerbatimOut")
def _write_verbatim(tex: Expander, call: Token) -> None:
    text = tex.stream.next().text.removeprefix(VERBATIM)
    head, _, content = text.partition("\n")
    arguments = Stream(tokenize(head, call.file, line=call.line))
    options = spell(arguments.optional() or [])
    name = posixpath.normpath(spell(tex.expanded(arguments.argument())))
    keeps_file = call.text.endswith("contents") and not re.search("overwrite|force", options)
    tex.ledger.note_definition(name, [call, call.becomes(VERBATIM + text)], is_new=False)
    if name.endswith((".bib", ".csv", ".dat")) or (keeps_file and _exists(tex, name, call)):
        return
    tex.written[name] = tokenize(content, call.file, line=call.line + 1, lenient=True)


def _exists(tex: Expander, name: str, call: Token) -> bool:
    is_inside = not name.startswith(("../", "/"))
    return name in tex.written or (is_inside and bool(tex.sources.find([name], place=call.place)))


@handles(FIXED, "verbatimwrite")
def _write_body(tex: Expander, call: Token) -> None:
    """In the definition of an environment, whose body goes to the file."""
    name = posixpath.normpath(tex.name())
    if tex.open_environments and not tex.in_preamble:
        opened = tex.open_environments[-1]
        body = body_of(tex.stream, opened.at.becomes(f"\\begin{{{opened.name}}}"), nests=False)
        tex.ledger.note_definition(name, [call, call.becomes(name), *body], is_new=False)
        tex.written[name] = body


@handles(FIXED, "endverbatimwrite")
def _end_of_writing(tex: Expander, call: Token) -> None:
    tex.stream.pass_skipped_spaces()
