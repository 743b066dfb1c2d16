"""Commands that declare a kind of statement, and the number that each statement gets."""

import re
import unicodedata
from collections.abc import Sequence

from pacecheck.audit.latex import symbols, vocabulary
from pacecheck.audit.latex.counters import class_numbering
from pacecheck.audit.latex.expansion import Expander
from pacecheck.audit.latex.handling import FIXED, REPLACEABLE, handles
from pacecheck.audit.latex.macros import Macro, substitute, written
from pacecheck.audit.latex.numbers import new_counter, put_within
from pacecheck.audit.latex.tokens import Token, spell

_LEVELS = ("chapter", "section", "subsection", "subsubsection")
_WITH_CHAPTERS = re.compile("report|book|memoir|amsbook|scr(book|reprt)|ext(book|report)|svm")
_SHARED = (
    "sibling",
    "numberlike",
    "sharenumber",
    "sharecounter",
    "use counter",
    "use counter from",
)
_STYLES = symbols.LAYOUT | symbols.TEXT
_WITHIN = ("numberwithin", "parent", "within", "number within")


def keys_of(tokens: Sequence[Token]) -> dict[str, str]:
    pairs = re.findall(r"(?:^|,) ?([\w -]+?) ?(?:= ?(\{[^{}]*\}|[^,]*))?(?= ?,|$)", spell(tokens))
    return {key: value.strip("{} ") for key, value in pairs}


def _plain_text(tokens: list[Token]) -> str | None:
    """None if it holds a command whose effect we do not know."""
    text = re.sub(r"\\([\"'`^~])\{?(\w)\}?", _accented, spell(tokens).replace("$'$", "'"))
    parts = re.split(r"(\\[a-zA-Z@]+ ?|[{}])", text)
    if any(part[:1] == "\\" and part.strip() not in _STYLES for part in parts):
        return None
    return " ".join("".join(parts[::2]).replace("~", " ").split())


def _accented(match: re.Match[str]) -> str:
    return unicodedata.normalize("NFC", match[2] + symbols.TEXT_ACCENTS[match[1]])


def start_counters(tex: Expander, document_class: str) -> None:
    levels = _LEVELS[not _WITH_CHAPTERS.match(document_class) :]
    for name, parent in zip(levels, ("", *levels), strict=False):
        new_counter(tex, name, parent)
    new_counter(tex, "algorithm")


def declare_for_class(tex: Expander, name: str, options: list[str]) -> None:
    """The statements of a class or style that is not at hand."""
    is_shared, within = class_numbering(name, options)
    for environment in sorted(vocabulary.declared_by(name), key=lambda each: each != "theorem"):
        tex.document.environments.add(environment)
        if environment not in tex.document.kinds:
            tex.document.kinds[environment] = environment
            is_own = environment == "theorem" or (environment == "example" and name[0] in "jc")
            _count(tex, environment, "theorem" * (is_shared and not is_own), within)


def _count(tex: Expander, name: str, shared: str, within: str) -> None:
    shared = tex.counted.get(shared) or shared
    tex.counted[name] = shared or name
    if not shared:
        new_counter(tex, name, within)
    elif shared != name:
        tex.macros[f"\\the{name}"] = Macro((Token(f"\\the{shared}", "", 0),), is_ours=True)


def _declare(tex: Expander, name: str, heading: list[Token]) -> None:
    title = re.sub(r"\\[a-zA-Z@]+|[^\w\s]", "", spell(tex.expanded(heading))).strip().lower()
    tex.headings[name] = heading
    tex.document.environments.add(name)
    tex.environments.pop(name, None)
    tex.hidden.discard(name)
    tex.counted[name] = None
    if vocabulary.is_proof(title or name):
        tex.document.proofs.add(name)
    else:
        tex.document.kinds[name] = title or vocabulary.USUAL_KINDS.get(name, name)


def _note(tex: Expander, call: Token, name: str, rest: Sequence[Token]) -> None:
    tokens = [call, *written("{"), call.becomes(name or " "), *written("}{"), *rest, *written("}")]
    tex.note("kind of statement", tokens)


@handles(
    FIXED,
    """newtheorem renewtheorem spnewtheorem newmdtheoremenv newtheoremrep newdefinition newproof
    newproclaim newremark newsiamthm newsiamremark newshadedtheorem newframedtheorem""",
)
def _theorem(tex: Expander, call: Token) -> None:
    stream = tex.stream
    is_counted = not stream.take("*")
    options = stream.optional() or []
    name = tex.name()
    shared = spell(stream.optional() or []) or "theorem" * ("siam" in call.text)
    heading = stream.argument()
    within = spell(stream.optional() or [])
    _declare(tex, name, heading)
    _note(tex, call, name, [*options, *heading])
    if is_counted:
        _count(tex, name, shared, within)
    if call.text == "\\newtheoremrep":
        tex.document.kinds[name + "rep"] = tex.document.kinds.get(name, name)
        tex.headings[name + "rep"] = heading
        _count(tex, name + "rep", name, "")


def _count_by_keys(tex: Expander, name: str, keys: dict[str, str]) -> None:
    if keys.get("numbered") not in ("no", "false", "unless unique") and "no counter" not in keys:
        shared, within = (next(filter(None, map(keys.get, k)), "") for k in (_SHARED, _WITHIN))
        _count(tex, name, shared, within)


@handles(
    FIXED,
    """newtcbtheorem renewtcbtheorem NewTcbTheorem RenewTcbTheorem DeclareTcbTheorem
    ProvideTcbTheorem""",
)
def _box(tex: Expander, call: Token) -> None:
    options = tex.stream.optional() or []
    name, heading, style = tex.name(), tex.stream.argument(), tex.stream.argument()
    _declare(tex, name, heading)
    _count_by_keys(tex, name, keys_of(options))
    _note(tex, call, name, [*heading, *style])
    tex.document.label_prefixes[name] = tex.name()


@handles(FIXED, "declaretheorem newkeytheorem renewkeytheorem providekeytheorem declarekeytheorem")
def _keyed_theorem(tex: Expander, call: Token) -> None:
    options = tex.stream.optional() or []
    names = tex.name()
    options += [call.becomes(","), *(tex.stream.optional() or [])]
    keys = keys_of(options)
    title = keys.get("name") or keys.get("title") or keys.get("heading") or ""
    for name in (name.strip() for name in names.split(",")):
        _declare(tex, name, substitute(written(title), [], call))
        _count_by_keys(tex, name, keys)
    _note(tex, call, names, options)


def declare_by_hand(tex: Expander, name: str, body: Sequence[Token]) -> bool:
    """Whether this definition makes or restyles a statement, and so prints only its heading."""
    texts = [token.text for token in body]
    titles = [text for text in texts if text.istitle() and text.lower() in vocabulary.USUAL_KINDS]
    counter = re.search(r"\\refstepcounter ?\{([^{}]*)\}", spell(body))
    kind = tex.document.kind_of(name)
    if not kind and not (counter and titles):
        return False
    tex.document.kinds[name] = kind or vocabulary.USUAL_KINDS[titles[0].lower()]
    tex.counted[name] = counter[1] if counter else None
    if counter and counter[1] != name:
        _count(tex, name, counter[1], "")
    return True


def number_statement(tex: Expander, name: str, at: Token) -> str | None:
    """Counts one more statement in this environment, and gives its heading."""
    document = tex.document
    if name not in tex.counted and name[-1:] != "*":
        # It is never declared. A class or package that we cannot see would count it its own way.
        is_plain = vocabulary.PLAIN_CLASSES.match(document.document_class)
        if is_plain and (tex.headings or document.packages <= vocabulary.KNOWN_PACKAGES):
            _count(tex, name, "", "")
    if not (counter := tex.counted.get(name)):
        return None
    tex.counters.step(counter)
    number = _plain_text(tex.expanded([at.becomes(f"\\the{name}")]))
    heading = _plain_text(tex.expanded(tex.headings.get(name, [])))
    heading = heading or (document.kind_of(name) or name).capitalize()
    return f"{heading} {number}" if number else None


@handles(FIXED, " ".join(_LEVELS))
def _section(tex: Expander, call: Token) -> None:
    is_unnumbered = tex.stream.ahead() == "*" or tex.switches.get("\\if@mainmatter") is False
    if not is_unnumbered and not tex.in_preamble:
        tex.counters.step(call.text[1:])
    tex.output.append(call)
    tex.brace_arguments(1)


@handles(REPLACEABLE, "frontmatter mainmatter backmatter")
def _matter(tex: Expander, call: Token) -> None:
    if tex.counters.value("chapter") is not None:
        tex.switches["\\if@mainmatter"] = call.text == "\\mainmatter"
    tex.output.append(call)


@handles(FIXED, "appendix")
def _appendix(tex: Expander, call: Token) -> None:
    start_appendix(tex)
    tex.output.append(call)


def start_appendix(tex: Expander) -> None:
    if not tex.in_preamble:
        top = "section" if tex.counters.value("chapter") is None else "chapter"
        tex.counters.step(top)
        tex.counters.set(top, 0)
        tex.macros[f"\\the{top}"] = Macro(written(f"\\Alph{{{top}}}"), is_ours=True)


@handles(REPLACEABLE, "TheoremsNumberedBySection")
def _by_section(tex: Expander, call: Token) -> None:
    for counter in filter(None, tex.counted.values()):
        put_within(tex, counter, "section")
    tex.output.append(call)


@handles(FIXED, "caption")
def _caption(tex: Expander, call: Token) -> None:
    for opened in tex.open_environments:
        numbers = tex.document.numbers.get(opened.at.becomes(f"\\begin{{{opened.name}}}"))
        if opened.name.rstrip("*") in vocabulary.ALGORITHMS and numbers:
            tex.counted.setdefault("algorithm", "algorithm")
            numbers[-1] = number_statement(tex, "algorithm", call)
    tex.output.append(call)
