"""Commands that define something: macros, environments, kinds of statement, switches."""

import re
from collections.abc import Callable

from pacecheck.audit.latex import vocabulary
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.macros import (
    Macro,
    Parameter,
    latex_parameters,
    tex_parameters,
    written,
    xparse_parameters,
)
from pacecheck.audit.latex.tokens import Token, spell

Handler = Callable[[Expander, Token], None]
DECLARATIONS: dict[str, Handler] = {}
_ONLY_RESTYLED = vocabulary.DISPLAYS | vocabulary.LISTS | {"proof", "document", "algorithm"}


def handles(table: dict[str, Handler], names: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        table.update(dict.fromkeys(vocabulary.commands(names), handler))
        return handler

    return register


@handles(
    DECLARATIONS,
    """newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd
    algnewcommand NewDocumentCommand RenewDocumentCommand ProvideDocumentCommand
    DeclareDocumentCommand NewExpandableDocumentCommand""",
)
def _command(tex: Expander, call: Token) -> None:
    stream = tex.stream
    stream.take("*")
    name = stream.name()
    xparse = "Document" in call.text
    parameters = xparse_parameters(stream.argument()) if xparse else latex_parameters(stream)
    macro = Macro(tuple(stream.argument()), parameters)
    if not (call.text.lower().startswith("\\provide") and name in tex.macros):
        tex.define(name, macro)


@handles(DECLARATIONS, "def gdef edef xdef")
def _def(tex: Expander, call: Token) -> None:
    tex.stream.skip_spaces()
    name = tex.stream.single().text
    parameters = tex_parameters(tex.stream)
    body = tex.stream.argument()
    if call.text in ("\\edef", "\\xdef"):
        body = tex.constants_expanded(body)
    tex.define(name, Macro(tuple(body), parameters), everywhere=call.text in ("\\gdef", "\\xdef"))


@handles(DECLARATIONS, "let NewCommandCopy RenewCommandCopy LetLtxMacro")
def _let(tex: Expander, call: Token) -> None:
    name = tex.stream.name()
    tex.stream.take("=")
    tex.stream.skip_spaces()
    meaning = [tex.stream.single()] if call.text == "\\let" else tex.stream.argument()
    text = meaning[0].text if meaning else ""
    if text in ("\\iftrue", "\\iffalse") or text in tex.switches:
        tex.switches[name] = tex.switches.get(text, text == "\\iftrue")
    elif text in ("\\undefined", "\\@undefined", ""):
        tex.define(name, None)
    else:
        tex.define(name, tex.macros.get(text) or Macro((meaning[0]._replace(builtin=True),)))


@handles(DECLARATIONS, "DeclareMathOperator")
def _operator(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    name = tex.stream.name()
    tex.define(name, Macro((*written("\\operatorname{"), *tex.stream.argument(), *written("}"))))


@handles(DECLARATIONS, "DeclarePairedDelimiter")
def _delimiter(tex: Expander, call: Token) -> None:
    name = tex.stream.name()
    body = (*tex.stream.argument(), *written("#3"), *tex.stream.argument())
    tex.define(name, Macro(body, (Parameter("t", "*"), Parameter("o"), Parameter())))


@handles(
    DECLARATIONS,
    """newenvironment renewenvironment NewDocumentEnvironment RenewDocumentEnvironment
    DeclareDocumentEnvironment NewEnviron RenewEnviron""",
)
def _environment(tex: Expander, call: Token) -> None:
    stream = tex.stream
    stream.take("*")
    name = tex.name()
    xparse = "Document" in call.text
    parameters = xparse_parameters(stream.argument()) if xparse else latex_parameters(stream)
    body = stream.argument()
    texts = [token.text for token in body]
    if call.text.endswith("Environ"):
        hidden = "\\BODY" not in texts
        split = len(body) if hidden else texts.index("\\BODY")
        body, closing = body[:split], body[split + 1 :]
        if spell(body).count("{") != spell(body).count("}"):
            body, closing = [], []
    else:
        hidden = bool({"\\comment", "\\verbatim", "\\VerbatimEnvironment"} & set(texts))
        closing = stream.argument()
    tex.document.environments.add(name)
    (tex.hidden.add if hidden else tex.hidden.discard)(name)
    inner = re.findall(r"\\(?:begin ?\{)?([a-zA-Z]+\*?)", spell(body))
    if any(tex.document.kind_of(env) or env == "restatable" for env in inner):
        tex.document.wrappers.add(name)
    elif kind := tex.document.kind_of(name) or _counted_kind(texts):
        # Made or restyled by hand: what the definition prints is only the heading.
        tex.document.kinds[name] = kind
        return
    elif "proof" in inner and name != "proof":
        tex.document.wrappers.add(name)
    elif "Proof" in texts:
        tex.document.proofs.add(name)
    if name.rstrip("*") not in _ONLY_RESTYLED and not tex.is_internal(body):
        tex.environments[name] = Macro(tuple(body), parameters, tuple(closing))


def _counted_kind(texts: list[str]) -> str | None:
    kinds = (vocabulary.USUAL_KINDS.get(text.lower()) for text in texts if text.istitle())
    return next(filter(None, kinds), None) if "\\refstepcounter" in texts else None


@handles(
    DECLARATIONS,
    """newtheorem renewtheorem spnewtheorem newmdtheoremenv newtheoremrep newdefinition newproof
    newproclaim newremark newsiamthm newsiamremark newshadedtheorem newframedtheorem
    newtcbtheorem""",
)
def _theorem(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    tex.stream.optional()
    name = tex.name()
    tex.stream.optional()
    tex.headings[name] = tex.stream.argument()
    _declare(tex, name, spell(tex.constants_expanded(tex.headings[name])))
    tex.stream.optional()
    if call.text == "\\newtheoremrep":
        tex.document.kinds[name + "rep"] = tex.document.kinds.get(name, name)
    if call.text == "\\newtcbtheorem":
        tex.stream.argument()
        tex.document.label_prefixes[name] = tex.name()


@handles(DECLARATIONS, "declaretheorem")
def _declared_theorem(tex: Expander, call: Token) -> None:
    options = tex.stream.optional() or []
    names = tex.name()
    options += tex.stream.optional() or []
    title = re.search(r"(?:^|,) ?(?:name|title|heading) ?=([^,]*)", spell(options))
    for name in names.split(","):
        _declare(tex, name.strip(), title[1] if title else "")


def _declare(tex: Expander, name: str, title: str) -> None:
    title = re.sub(r"\\[a-zA-Z@]+|[^\w\s]", "", title).strip().lower()
    tex.document.environments.add(name)
    tex.environments.pop(name, None)
    tex.hidden.discard(name)
    if vocabulary.is_proof(title or name):
        tex.document.proofs.add(name)
    else:
        tex.document.kinds[name] = title or vocabulary.USUAL_KINDS.get(name, name)


@handles(
    DECLARATIONS,
    """excludecomment excludeversion lstnewenvironment DefineVerbatimEnvironment includecomment
    includeversion specialcomment newtcolorbox newmdenv newlist newfloat""",
)
def _other_environment(tex: Expander, call: Token) -> None:
    tex.stream.optional()
    name = tex.name()
    tex.document.environments.add(name)
    hidden = call.text.startswith(("\\exclude", "\\lst", "\\Define"))
    (tex.hidden.add if hidden else tex.hidden.discard)(name)


@handles(DECLARATIONS, "newif newboolean provideboolean newbool newtoggle providetoggle")
def _switch(tex: Expander, call: Token) -> None:
    name = tex.stream.name().removeprefix("\\if")
    tex.switches.setdefault(f"\\if{name}", False)
    for value in ("true", "false"):
        tex.macros[f"\\{name}{value}"] = Macro(written(f"\\setbool{{{name}}}{{{value}}}"))


@handles(DECLARATIONS, "setboolean setbool settoggle toggletrue togglefalse booltrue boolfalse")
def _set_switch(tex: Expander, call: Token) -> None:
    name = tex.stream.name()
    value = tex.name() if call.text.startswith("\\set") else call.text
    tex.switches[f"\\if{name}"] = value.lower().endswith("true")
