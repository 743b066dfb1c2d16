"""A checked proof as numbered steps, each with what it cites. The citations are read off the
kernel's theorems, so a step cannot seem to rest on anything but what it does rest on."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from pacecheck.logic.kernel.assertion import Condition
from pacecheck.logic.kernel.kernel import Theorem
from pacecheck.logic.kernel.terms import FALSE, TRUE, Term, expand
from pacecheck.logic.printing import Notation
from pacecheck.logic.tactics.proof import Step
from pacecheck.logic.typesetting import inline, prose

Parents = Callable[[Theorem], Sequence[Theorem]]
_BOOKKEEPING = ("sum_additive", "sum_homogeneous", "sum_nonnegative", "sum_single")


@dataclass(frozen=True)
class Line:
    step: Step
    steps: tuple[str, ...]  # the numbers of earlier lines; "3-7" is a whole block
    hypotheses: tuple[str, ...]
    lemmas: tuple[str, ...]
    facts: tuple[str, ...]


def lines_of(
    steps: Sequence[Step], given: Iterable[Condition], parents: Parents = lambda t: t.parents
) -> list[Line]:
    """`parents` may leave out the premises that a step can do without."""
    hypotheses = {expand(each.formula): each.name for each in given}
    earlier: dict[Theorem, str] = {}
    supposed: dict[Term, str] = {}
    lines = []
    for number, step in enumerate(steps, 1):
        cited: dict[str, list[str]] = {"step": [], "assume": [], "lemma": [], "fact": []}
        for source in _sources(step.theorem, earlier, parents):
            if source in earlier:
                cited["step"].append(earlier[source])
            elif source.rule != "assume":
                cited[source.rule].append(source.detail)
            elif source.formula in hypotheses:
                cited["assume"].append(hypotheses[source.formula])
            elif source.formula in supposed:
                cited["step"].append(supposed[source.formula])
        cited["step"].sort(key=lambda numbers: int(numbers.partition("-")[0]))
        lines.append(Line(step, *(tuple(dict.fromkeys(each)) for each in cited.values())))
        if step.theorem and not earlier.get(step.theorem, "").isdigit():
            earlier[step.theorem] = str(number)
        if block := step.block:
            supposed |= {each.formula: str(number) for each in block.assumed}
            later = (k for k in range(number, len(steps)) if steps[k].depth <= step.depth)
            end = next(later, len(steps))
            if block.closed and _ends_with(block.closed, steps[end - 1]):
                earlier.setdefault(block.closed, f"{number}-{end}")
    return lines


def _ends_with(closed: Theorem, step: Step) -> bool:
    """Whether this step is all that a block shows. If not, what is left unlisted must be cited."""
    while closed is not step.theorem and len(closed.parents) == 1:
        closed = closed.parents[0]
    return closed is step.theorem


def _sources(
    theorem: Theorem | None, earlier: Mapping[Theorem, str], parents: Parents
) -> Iterator[Theorem]:
    waiting = [theorem] if theorem else []
    seen = set(waiting)
    for each in waiting:
        if each in earlier or each.rule in ("assume", "lemma", "fact"):
            yield each
        else:
            waiting += [parent for parent in dict.fromkeys(parents(each)) if parent not in seen]
            seen.update(waiting)


def worded(
    lines: Sequence[Line],
    names: Mapping[Term, str],
    notation: Notation | None = None,
    cite: Callable[[str], str | None] = lambda id: None,
) -> list[dict[str, str]]:
    """Each step as plain text and as LaTeX. `cite` gives a lemma's printed number, if any."""
    notation, found = notation or Notation(), []
    for line in lines:
        reasons = [f"step{'s' * ('-' in each)} {each}" for each in line.steps[:1]]
        if len(line.steps) > 1:
            reasons = [f"steps {', '.join(line.steps)}"]
        reasons += [*line.hypotheses, *(cite(id) or f"the lemma {id}" for id in line.lemmas)]
        reasons += [f"the fact {name}" for name in line.facts if name not in _BOOKKEEPING]
        why = f" [{'; '.join(dict.fromkeys(reasons))}]" if reasons else ""
        text = _sentence(line.step, lambda term: notation.text(term, names), str, cite)
        latex = _sentence(line.step, lambda term: inline(notation.latex(term, names)), prose, cite)
        found.append({"text": text + why, "latex": latex + prose(why)})
    return found


def _sentence(
    step: Step,
    math: Callable[[Term], str],
    words: Callable[[str], str],
    cite: Callable[[str], str | None],
) -> str:
    if block := step.block:
        parts = [f"take any {', '.join(map(math, block.symbols))}"] if block.symbols else []
        parts += [f"suppose that {math(step.formula)}"] if step.formula is not TRUE else []
        return _capital(", and ".join(parts)) + "."
    name = step.name
    if name.startswith("by "):
        name = "by " + (cite(name[3:]) or ("a lemma" if " " not in name[3:] else name[3:]))
    name = _capital(words(name.replace("obtain ", "there is ", 1)))
    return f"{name}." if step.formula is FALSE else f"{name}: {math(step.formula)}."


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
