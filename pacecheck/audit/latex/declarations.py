"""Commands that define something: macros, environments and switches."""

import re
from dataclasses import replace

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.conditionals import is_defined, switch_value
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import FIXED, REPLACEABLE, handles
from pacecheck.audit.latex.macros import (
    Macro,
    Parameter,
    latex_parameters,
    tex_parameters,
    written,
    xparse_parameters,
)
from pacecheck.audit.latex.statements import declare_by_hand
from pacecheck.audit.latex.tokens import Token, spell

_ONLY_RESTYLED = vocabulary.DISPLAYS | vocabulary.LISTS | {"proof", "document", "algorithm"}
_VERBATIM = {"\\verbatim", "\\VerbatimEnvironment"}


@handles(FIXED, "global")
def _global(tex: Expander, call: Token) -> None:
    tex.scopes.is_global = True


@handles(FIXED, "long protected outer")
def _prefix(tex: Expander, call: Token) -> None:
    prefixes = {call.text}
    while (text := tex.stream.ahead()) in ("\\long", "\\protected", "\\outer", "\\global"):
        prefixes.add(text)
        tex.stream.take(text)
    tex.scopes.is_global |= "\\global" in prefixes
    if text in ("\\def", "\\gdef", "\\edef", "\\xdef"):
        tex.stream.skip_spaces()
        _define(tex, tex.stream.next(), prefixes)


def _parameters(tex: Expander, call: Token) -> tuple[Parameter, ...]:
    if "Document" not in call.text:
        return latex_parameters(tex.stream)
    specification = tex.stream.argument()
    if re.search("[eEul>]", re.sub(r"\{[^{}]*\}", "", spell(specification))):
        tex.note("list of arguments", specification)
    return xparse_parameters(specification)


def _is_new(call: Token) -> bool:
    return call.text.lower().startswith(("\\new", "\\provide", "\\declaremath", "\\declarepaired"))


@handles(
    FIXED,
    """newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd
    algnewcommand NewDocumentCommand RenewDocumentCommand ProvideDocumentCommand
    DeclareDocumentCommand NewExpandableDocumentCommand""",
)
def _command(tex: Expander, call: Token) -> None:
    stream = tex.stream
    is_short = stream.take("*")
    name = stream.name()
    xparse = "Document" in call.text
    parameters = _parameters(tex, call)
    is_robust = "obust" in call.text or any(each.kind != "m" for each in parameters)
    macro = Macro(
        tuple(stream.argument()),
        parameters,
        is_long=not is_short and bool(parameters),
        is_robust=is_robust or (xparse and "Expandable" not in call.text),
    )
    tex.scopes.is_global = False
    exists = not tex.macros[name].is_ours if name in tex.macros else name in symbols.KNOWN
    if not (call.text.lower().startswith("\\provide") and exists):
        tex.define(call, name, macro, is_new=_is_new(call))
        if call.text.lower().startswith("\\provide") and tex.has_unseen:
            tex.ledger.uncertain.setdefault(name, None)
    elif name in tex.ledger.uncertain or name not in tex.macros:
        tex.note("definition", [call, call.becomes(name), *macro.spelled(call)])


@handles(FIXED, "def gdef edef xdef protected@edef protected@xdef")
def _def(tex: Expander, call: Token) -> None:
    _define(tex, call, set())


def _define(tex: Expander, call: Token, prefixes: set[str]) -> None:
    tex.stream.skip_spaces()
    name = tex.stream.single().text
    parameters = tex_parameters(tex.stream)
    body = tex.stream.argument()
    if call.text.endswith(("edef", "xdef")):
        tex.guessed = False
        body = tex.expanded(body, robust=True)
        if tex.guessed:
            tex.ledger.uncertain.setdefault(name, None)
    tex.scopes.is_global |= call.text.endswith(("gdef", "xdef"))
    macro = Macro(
        tuple(body), parameters, is_long="\\long" in prefixes, is_robust="\\protected" in prefixes
    )
    tex.define(call, name, macro)


@handles(FIXED, "let NewCommandCopy RenewCommandCopy DeclareCommandCopy LetLtxMacro")
def _let(tex: Expander, call: Token) -> None:
    name = tex.stream.name()
    tex.stream.take("=")
    tex.stream.skip_spaces()
    meaning = [tex.stream.single()] if call.text == "\\let" else tex.stream.argument()
    text = meaning[0].text if meaning else ""
    if text in tex.ledger.uncertain:
        tex.ledger.uncertain.setdefault(name, tex.ledger.uncertain[text])
    if text in ("\\iftrue", "\\iffalse") or text in tex.switches:
        set_switch(tex, call, name, switch_value(tex, text))
    elif name.startswith("\\c@") and text.startswith("\\c@"):
        tex.counters.aliases[name[3:]] = tex.counters.register(text[3:])
    elif text in ("\\undefined", "\\@undefined", ""):
        tex.define(call, name, None)
    elif text in tex.macros and not meaning[0].builtin:
        is_defined(tex, text)
        tex.define(call, name, tex.macros[text])
    else:
        tex.define(call, name, Macro((meaning[0]._replace(builtin=True),)))


@handles(FIXED, "g@addto@macro appto gappto preto gpreto")
def _extend(tex: Expander, call: Token) -> None:
    name, more = tex.stream.name(), tuple(tex.stream.argument())
    if macro := tex.macros.get(name):
        tex.scopes.is_global |= call.text.startswith("\\g")
        body = more + macro.body if "pre" in call.text else macro.body + more
        tex.define(call, name, replace(macro, body=body))
    else:
        tex.note("definition", [call, call.becomes(name or " "), *more])


@handles(FIXED, "DeclareMathOperator")
def _operator(tex: Expander, call: Token) -> None:
    tex.stream.take("*")
    name = tex.stream.name()
    body = (*written("\\operatorname{"), *tex.stream.argument(), *written("}"))
    tex.define(call, name, Macro(body), is_new=True)


@handles(FIXED, "DeclarePairedDelimiter")
def _delimiter(tex: Expander, call: Token) -> None:
    name = tex.stream.name()
    body = (*tex.stream.argument(), *written("#3"), *tex.stream.argument())
    parameters = (Parameter("t", "*"), Parameter("o"), Parameter())
    tex.define(call, name, Macro(body, parameters, is_robust=True), is_new=True)


@handles(
    FIXED,
    """newenvironment renewenvironment NewDocumentEnvironment RenewDocumentEnvironment
    DeclareDocumentEnvironment NewEnviron RenewEnviron""",
)
def _environment(tex: Expander, call: Token) -> None:
    stream = tex.stream
    stream.take("*")
    name = tex.name()
    parameters = _parameters(tex, call)
    body = stream.argument()
    closing = [] if call.text.endswith("Environ") else stream.argument()
    if not tex.files[-1].ours:
        whole = Macro(tuple(body), parameters, tuple(closing))
        tokens = [call, call.becomes("{"), call.becomes(name or " "), call.becomes("}")]
        tex.ledger.note_definition(name, tokens + whole.spelled(call), is_new=_is_new(call))
        tex.note_assignment(name)
    if call.text.endswith("Environ"):
        parameters += (Parameter("b"),)
        body = [t.becomes(f"#{len(parameters)}") if t.text == "\\BODY" else t for t in body]
    macro = Macro(tuple(body), parameters, tuple(closing), is_internal=tex.in_style)
    if not _enter_environment(tex, name, macro):
        tex.ledger.exposed.add(name)


def _enter_environment(tex: Expander, name: str, macro: Macro) -> bool:
    """Whether the environment will be expanded as it is defined."""
    texts, document = [token.text for token in macro.body], tex.document
    document.environments.add(name)
    (tex.hidden.add if "\\comment" in texts else tex.hidden.discard)(name)
    (tex.verbatim.add if _VERBATIM.intersection(texts) else tex.verbatim.discard)(name)
    inner = re.findall(r"\\(?:begin ?\{)?([a-zA-Z]+\*?)", spell(macro.body))
    if any(document.kind_of(env) or env == "restatable" for env in inner):
        document.wrappers.add(name)
    elif not (
        macro.parameters and macro.parameters[-1].kind == "b" and "#" not in spell(macro.body)
    ):
        if declare_by_hand(tex, name, macro.body):
            return False
        if "proof" in inner and name != "proof":
            document.wrappers.add(name)
        elif "Proof" in texts:
            document.proofs.add(name)
    if name.rstrip("*") in _ONLY_RESTYLED or name in tex.verbatim:
        return False
    tex.scopes.assign(tex.environments, name, macro, is_global=False)
    return True


@handles(
    FIXED,
    """excludecomment excludeversion lstnewenvironment DefineVerbatimEnvironment includecomment
    includeversion specialcomment newtcolorbox newmdenv newlist newfloat""",
)
def _other_environment(tex: Expander, call: Token) -> None:
    options = tex.stream.optional() or []
    name = tex.name()
    tex.document.environments.add(name)
    tex.note_assignment(name)
    (tex.hidden.add if call.text.startswith("\\exclude") else tex.hidden.discard)(name)
    if call.text.startswith(("\\lst", "\\Define")):
        tex.verbatim.add(name)
    if not call.text.startswith(("\\exclude", "\\include")):
        tex.output.extend([call, *options, call.becomes(name or " ")])


def set_switch(tex: Expander, call: Token, name: str, value: bool | None) -> None:
    tex.note_setting(name, call, value)
    tex.scopes.assign(tex.switches, name, value)


@handles(FIXED, "newif newboolean provideboolean newbool providebool newtoggle providetoggle")
def _switch(tex: Expander, call: Token) -> None:
    name = tex.stream.name().removeprefix("\\if") if call.text == "\\newif" else tex.name()
    if not (call.text.startswith("\\provide") and f"\\if{name}" in tex.switches):
        # Where it is only declared under a test, nothing can ask for it otherwise.
        tex.scopes.assign(tex.switches, f"\\if{name}", False)


@handles(REPLACEABLE, "setboolean setbool settoggle toggletrue togglefalse booltrue boolfalse")
def _set_switch(tex: Expander, call: Token) -> None:
    name = tex.name()
    value = tex.name() if call.text.startswith("\\set") else call.text
    if f"\\if{name}" not in tex.switches:
        tex.note("setting of a switch", [call, *written(f"{{{name}}}"), call.becomes(value or " ")])
    set_switch(tex, call, f"\\if{name}", value.lower().endswith("true"))
