"""Follows includes, expands the paper's macros and leaves out what is not typeset."""

import posixpath
from dataclasses import dataclass

from logic.errors import BadInput
from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.conditionals import CONDITIONALS, branch, opens_conditional
from pacecheck.audit.latex.declarations import DECLARATIONS, Handler, handles
from pacecheck.audit.latex.document import Document
from pacecheck.audit.latex.macros import Definitions, Macro, substitute
from pacecheck.audit.latex.sources import Sources
from pacecheck.audit.latex.tokens import END_OF_FILE, PARAGRAPH, Stream, Token, spell, tokenize

# Macros may make this many tokens, and so many more for each token of the source.
FREE_EXPANSION = 300_000
EXPANSION_PER_TOKEN = 10
_COST_OF_A_CALL = 10
_BUILT_IN: dict[str, Handler] = {}
# A paper may restyle these, but they keep their meaning.
_KEPT = vocabulary.commands("item footnote endnote caption appendix proof endproof [ ] ( )")


@dataclass
class _File:
    name: str
    # Where its own includes are looked for first.
    folder: str
    # A subfile's document environment does not end the paper.
    nested: bool = False
    # Of a style or class, only the plain definitions are read.
    style: bool = False


class Expander:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.document = Document()
        self.stream = Stream()
        self.definitions = Definitions()
        self.macros = self.definitions.macros
        self.environments: dict[str, Macro] = {}
        self.hidden = {"comment"}
        self.switches: dict[str, bool] = {}
        self.open_conditionals: list[tuple[Token, bool]] = []
        self.open_environments: list[tuple[str, Token, list[list[Token]]]] = []
        self.files: list[_File] = []
        self.finished = False
        self._seen: set[str] = set()
        self._allowance = FREE_EXPANSION

    def run(self) -> Document:
        self.open(_File(self.sources.main, ""), Token("", self.sources.main, 1))
        stack, output = self.stream.stack, self.document.tokens
        while self.files and not self.finished:
            token = stack.pop()
            text = token.text
            if text == END_OF_FILE:
                self.files.pop()
            elif self.files[-1].style:
                self._in_style(token)
            elif text[0] == "\\":
                self._command(token)
            else:
                output.append(token)
                if text == "{" and self.document.whole:
                    self.definitions.open_group()
                elif text == "}":
                    self.definitions.close_group()
        if self.open_environments:
            name, opening, _ = self.open_environments[-1]
            raise BadInput(f"{opening.place}: \\begin{{{name}}} is never closed")
        if self.document.document_class and not self.document.whole:
            raise BadInput(f"{self.sources.main}: there is no \\begin{{document}}")
        if not any(text.startswith("\\") for text in self._seen):
            raise BadInput(f"{self.sources.main}: this file contains no LaTeX")
        return self.document

    def _command(self, token: Token) -> None:
        text = token.text
        if text in self.macros and not token.builtin:
            self._call(token)
        elif handler := _HANDLERS.get(text):
            handler(self, token)
        elif text.startswith("\\if") and opens_conditional(self, text):
            branch(self, token)
        elif "\\end" + text[1:] in self._seen and self._is_block(text[1:]):
            self.begin(text[1:], token)
        elif text[:4] == "\\end" and self._innermost() == text[4:] and self._is_block(text[4:]):
            self.close(text[4:], token)
        else:
            self.document.tokens.append(token)

    def _is_block(self, name: str) -> bool:
        r"""Whether \name ... \endname is a statement or a proof."""
        return name == "proof" or name in self.document.kinds

    def _innermost(self) -> str | None:
        return self.open_environments[-1][0] if self.open_environments else None

    def _in_style(self, token: Token) -> None:
        text = token.text
        if text in DECLARATIONS or text in ("\\RequirePackage", "\\usepackage", "\\endinput"):
            _HANDLERS[text](self, token)
        elif text in self.macros and any("theorem" in t.text for t in self.macros[text].body):
            self._call(token)
        elif text == "\\expandafter":
            self.stream.next()

    def _call(self, token: Token) -> None:
        macro = self.macros[token.text]
        self.insert(macro.body, macro.arguments(self.stream, token), token)

    def insert(self, body: tuple[Token, ...], arguments: list[list[Token]], call: Token) -> None:
        # Paid for before it is made, so that one call cannot fill the memory.
        uses = sum(token.text[0] == "#" for token in body) if arguments else 0
        self._allowance -= _COST_OF_A_CALL + len(body)
        if uses * max(map(len, arguments), default=0) > self._allowance:
            raise BadInput(f"{call.place}: {call.text} expands without end, or past the limit")
        tokens = substitute(body, arguments, call)
        self._allowance -= max(0, len(tokens) - len(body))
        self.stream.push(tokens)

    def expand_next(self) -> bool:
        if self.stream.peek() not in self.macros or self.stream.stack[-1].builtin:
            return False
        self._call(self.stream.next())
        return True

    def constants_expanded(self, tokens: list[Token]) -> list[Token]:
        """The tokens with macros expanded and nothing else done, as in a name."""
        outer, self.stream, result = self.stream, Stream(tokens), []
        while self.stream.peek():
            if not self.expand_next():
                result.append(self.stream.next())
        self.stream = outer
        return result

    def name(self) -> str:
        return spell(self.constants_expanded(self.stream.argument()))

    def is_internal(self, body: list[Token] | tuple[Token, ...]) -> bool:
        """Whether a definition is a style's own machinery, which is best left unexpanded."""
        file = self.files[-1]
        return file.style and (file.name.endswith(".cls") or any("@" in t.text for t in body))

    def define(self, name: str, macro: Macro | None, *, everywhere: bool = False) -> None:
        kept = name in _HANDLERS or name in _KEPT or name in vocabulary.HEADINGS
        if name.startswith("\\") and not kept and not (macro and self.is_internal(macro.body)):
            self.definitions.define(name, macro, everywhere=everywhere)

    def open(self, file: _File, at: Token) -> None:
        names = [opened.name for opened in self.files]
        if file.name in names:
            cycle = " -> ".join([*names[names.index(file.name) :], file.name])
            raise BadInput(f"{at.place}: the includes form a cycle: {cycle}")
        tokens = tokenize(self.sources.read(file.name), file.name)
        self._seen.update(token.text for token in tokens)
        self._allowance += EXPANSION_PER_TOKEN * len(tokens)
        self.files.append(file)
        self.stream.push([*tokens, at.becomes(END_OF_FILE)])

    def emit(self, at: Token, *texts: str) -> None:
        self.document.tokens += [at.becomes(text) for text in texts]

    def begin(self, name: str, at: Token) -> None:
        macro = self.environments.get(name)
        arguments = macro.arguments(self.stream, at) if macro else []
        self.open_environments.append((name, at, arguments))
        self.definitions.open_group()
        if not macro or self.document.is_proof(name):
            self.emit(at, f"\\begin{{{name}}}")
        if macro:
            self.insert(macro.body, arguments, at.becomes(f"\\begin{{{name}}}"))

    def close(self, name: str, at: Token) -> None:
        if all(name != opened for opened, _, _ in reversed(self.open_environments)):
            inner, opening, _ = (self.open_environments or [("document", at, [])])[-1]
            hint = f"; \\begin{{{inner}}} at {opening.place} is open" * (inner != "document")
            raise BadInput(f"{at.place}: \\end{{{name}}} has no \\begin{hint}")
        inner, opening, _ = self.open_environments.pop()
        if inner != name:
            raise BadInput(
                f"{opening.place}: \\begin{{{inner}}} is never closed"
                f" (\\end{{{name}}} comes first, at {at.place})"
            )
        self.definitions.close_group()
        self.finished = name == "document"
        if not self.finished and (name not in self.environments or self.document.is_proof(name)):
            self.emit(at, f"\\end{{{name}}}")


@handles(_BUILT_IN, "begin")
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


@handles(_BUILT_IN, "end")
def _end(tex: Expander, call: Token) -> None:
    name = tex.name()
    if name == "document" and tex.files[-1].nested:
        _drop_rest_of_file(tex)
    elif macro := tex.environments.get(name):
        given = (a for opened, _, a in reversed(tex.open_environments) if opened == name)
        # The environment closes once its own closing code has run.
        tex.stream.push([call.becomes(text) for text in ("\\end@now", "{", name or " ", "}")])
        tex.insert(macro.closing, next(given, []), call)
    elif tex.document.whole or not tex.document.document_class:
        tex.close(name, call)


@handles(_BUILT_IN, "end@now")
def _end_now(tex: Expander, call: Token) -> None:
    tex.close(tex.stream.name(), call)


@handles(_BUILT_IN, "endinput")
def _end_input(tex: Expander, call: Token) -> None:
    rest = []
    while tex.stream.peek() and tex.stream.stack[-1].line == call.line:
        rest.append(tex.stream.next())
    # In a style, whose conditionals are not followed, this is a guard against a second loading.
    if not tex.files[-1].style or not any(token.text == "\\fi" for token in rest):
        _drop_rest_of_file(tex)
    tex.stream.push(rest)


def _drop_rest_of_file(tex: Expander) -> None:
    while tex.stream.next().text:
        pass


@handles(
    _BUILT_IN,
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
        tex.open(_File(found, folder), call)


@handles(_BUILT_IN, "documentclass documentstyle usepackage RequirePackage")
def _load(tex: Expander, call: Token) -> None:
    document, is_class = tex.document, call.text.startswith("\\document")
    tex.stream.optional()
    names = [name.strip() for name in tex.name().split(",") if name.strip()]
    if document.whole:
        # The preamble of a subfile or a standalone figure.
        while is_class and tex.stream.peek() not in ("\\begin", END_OF_FILE):
            tex.stream.argument()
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
            tex.open(_File(found, "", style=True), call)


@handles(_BUILT_IN, "csname")
def _csname(tex: Expander, call: Token) -> None:
    name = spell(tex.constants_expanded(tex.stream.until("\\endcsname", within=200) or []))
    tex.insert((call.becomes("\\" + name.replace("{", "")),), [], call)


@handles(_BUILT_IN, "expandafter")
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
        _HANDLERS[token.text](tex, token)
    else:
        tex.expand_next()
    tex.stream.push(waiting)


@handles(_BUILT_IN, "AtBeginDocument AtEndPreamble")
def _unwrap(tex: Expander, call: Token) -> None:
    tex.stream.push(tex.stream.argument())


@handles(_BUILT_IN, "par")
def _paragraph(tex: Expander, call: Token) -> None:
    tex.emit(call, PARAGRAPH)


@handles(_BUILT_IN, "label")
def _label(tex: Expander, call: Token) -> None:
    tex.stream.optional()
    tex.emit(call, f"\\label{{{tex.name()}}}")


@handles(_BUILT_IN, " ".join(name[1:] for name in vocabulary.REFERENCES))
def _reference(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    name = tex.name()
    labels = name.split(",") if "cref" in call.text.lower() else [name]
    tex.emit(call, *(f"\\ref{{{label.strip()}}}" for label in labels))


@handles(_BUILT_IN, "crefrange Crefrange")
def _range(tex: Expander, call: Token) -> None:
    tex.emit(call, f"\\ref{{{tex.name()}}}", "-", f"\\ref{{{tex.name()}}}")


@handles(_BUILT_IN, "hyperref")
def _link(tex: Expander, call: Token) -> None:
    label, text = tex.stream.optional(), tex.stream.argument()
    if label and not any(token.text in vocabulary.REFERENCES for token in text):
        tex.emit(call, f"\\ref{{{spell(label)}}}")
    tex.stream.push(text)


@handles(_BUILT_IN, " ".join(name[1:] for name in vocabulary.CITATIONS))
def _citation(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    notes = [*(tex.stream.optional() or []), *(tex.stream.optional() or [])]
    tex.emit(call, f"\\cite{{{tex.name().replace(' ', '')}}}")
    tex.stream.push(notes)


_HANDLERS = DECLARATIONS | CONDITIONALS | _BUILT_IN


def expand(sources: Sources) -> Document:
    return Expander(sources).run()
