"""One token of a real paper is changed at random. PACECHECK_EDITS sets how often."""

import json
import os
import random
import re
import shutil

import pytest

from pacecheck.audit.lock import lock_of, write_lock
from pacecheck.audit.paper import read_paper
from pacecheck.audit.render import as_text
from pacecheck.audit.revision import audit_with_lock
from pacecheck.support.errors import BadInput

PAPERS = [
    *("paper", "econometrica-sample", "fair-division-amsthm", "fairdiv-acmart"),
    *("spieltheorie-german", "stability-ntheorem"),
]
# What prints nothing, or is no change as docs/audit.md says. It is found without our reader,
# so both branches of a conditional are passed over.
SILENT = r"""(?<!\\)%[^\n]* | \\begin\{comment\}.*?\\end\{comment\} | \\if(?!f\b|then).*?\\fi\b
    | \\end\{document\}.* | \\(?:begin|end|label|input|include|index)(?:\[\w+\])?\{[^{}]*\}
    | \\(?:[hvm]space\*?|color|textcolor|[hv]?phantom)\{[^{}]*\} | \\\\\*?\[[^\]]*\]
    | \\begin\{(?:array|alignat\*?)\}\{[^{}]*\} | \\item\s*\[\(?\w{1,3}[.)]?\]"""
OPTIONS = r"\\begin\{(?:enumerate|itemize|description|algorithm|algorithmic)\}\s*\[[^\]]*\]"
TOKEN = re.compile(
    rf"(?:{OPTIONS}|{SILENT})|(?P<token>\\[a-zA-Z]+|[^\W\d_]+|\d|[-+<>=])|\\.", re.S | re.X
)
SWAPS = [
    [r"\le", r"\ge", r"\in", r"\neq", r"\subset"],
    [r"\leq", r"\geq"],
    [r"\alpha", r"\beta", r"\gamma", r"\delta", r"\eta", r"\mu", r"\epsilon"],
    [r"\min", r"\max", r"\sum", r"\log"],
    [r"\bar", r"\tilde", r"\hat"],
    [r"\cup", r"\cap", r"\forall", r"\exists"],
    list("+-<>="),
    list("0123456789"),
]


def other(token, generator):
    if family := next((each for each in SWAPS if token in each), None):
        return generator.choice([each for each in family if each != token])
    return None if token[0] == "\\" else "zq" if len(token) > 1 else "qz"[token == "q"]


def places(folder, files):
    """Tokens of the document. The preamble's are not visible, though they may have an effect."""
    found = []
    for name in dict.fromkeys(files):
        text = (folder / name).read_text("utf-8")
        start = max(0, text.find("\\begin{document}"))
        if start or not re.search(r"(?m)^\\(newcommand|usepackage|def)\b.*\n\\(new|use|def)", text):
            found += [(name, text, m) for m in TOKEN.finditer(text, start) if m["token"]]
    return found


def silent_edits(shared, name, folder, count):
    source = shared / "paper" if name == "paper" else shared / "outside" / "papers" / name
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    expected = folder / "expected.json"
    main = folder / (json.loads(expected.read_text())["main"] if expected.exists() else "paper.tex")
    old, lock = read_paper(main), folder.with_suffix(".lock")
    write_lock(lock, lock_of(old))
    assert as_text(audit_with_lock(old, lock)).endswith("no change.")
    generator, candidates = random.Random(name), places(folder, old.files)
    while count:
        file, text, found = generator.choice(candidates)
        if not (new := other(found[0], generator)):
            continue
        count -= 1
        (folder / file).write_text(text[: found.start()] + new + text[found.end() :], "utf-8")
        try:
            if as_text(audit_with_lock(read_paper(main), lock)).endswith("no change."):
                line = text.count("\n", 0, found.start()) + 1
                around = text[max(0, found.start() - 30) : found.end() + 30]
                yield f"{file}:{line}: {found[0]} to {new}, in {around!r}"
        except BadInput:
            pass
        (folder / file).write_text(text, "utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("name", PAPERS)
def test_the_audit_is_never_silent(shared, tmp_path, name):
    count = int(os.environ.get("PACECHECK_EDITS", 5))
    assert list(silent_edits(shared, name, tmp_path / "copy", count)) == []
