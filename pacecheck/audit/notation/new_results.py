"""Makes claims of a result that is new, from its formulas and the few words between them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pacecheck.audit.notation.binding import Binding
from pacecheck.audit.notation.boundary_draws import following
from pacecheck.audit.notation.clauses import Clause, Sentence, sentences_of
from pacecheck.audit.notation.descriptions import typeset
from pacecheck.audit.notation.relations import Reader
from pacecheck.audit.notation.revised_claims import ASSUMPTIONS, Part, Revision
from pacecheck.audit.notation.revised_model import with_phrases, without_each_buyer
from pacecheck.audit.notation.rows import Item, Row, Unreadable, read_row, scripted, spell, split
from pacecheck.audit.notation.sections import MAXIMIZING, Section, sections_near
from pacecheck.audit.recheck_jobs import CITATION, Mark
from pacecheck.checking import catalog
from pacecheck.claims.model import dynamics
from pacecheck.claims.model.bid_maximizing import CONVEX, paced_bids
from pacecheck.claims.model.continuity import pareto_dominant
from pacecheck.claims.model.definitions import feasible, in_unit_box, is_equilibrium, smoothed
from pacecheck.claims.model.symbols import (
    Buyer,
    Vector,
    alpha,
    alpha_star,
    beta,
    buyer,
    eta,
    gamma,
    pay,
    t,
    x_star,
    y,
)
from pacecheck.claims.paper.existence.smooth_equilibrium import greatest_is_equilibrium
from pacecheck.counterexamples.models.borgs import BORGS_SMALL_STEP
from pacecheck.counterexamples.models.equilibria import EQUILIBRIA
from pacecheck.counterexamples.setting import Setting
from pacecheck.framework import Claim, Given, conditions
from pacecheck.logic.kernel.language import all_of, any_of, bind, lam, total
from pacecheck.logic.kernel.terms import Term, expand, free_variables, subterms
from pacecheck.logic.statement import Condition

_VECTORS = (r"\alpha", r"\hat{\alpha}", r"\beta")
_MARKS = ("", r"\prime", "*", "1", "2")
_INDICES = {"i", "t", "T", "i \\in N", "t , i", "i , t", r"\eta", r"\mathcal{M}"}
_CONSTANTS = {"C", "R_{B}", r"\underline{\kappa}", r"T_{\gamma}^{\text{BF}}"}
_PAID = paced_bids(alpha_star, x_star)
_AT_EQUILIBRIUM = {
    r"p_i(\alpha^*v)": _PAID[buyer],
    r"\sum_ip_i(\alpha^*v)": total(Buyer, lambda i: _PAID[i]),
    r"\sum_{i\in N}p_i(\alpha^*v)": total(Buyer, lambda i: _PAID[i]),
    r"\mathrm{Rev}_p(\alpha^*v)": total(Buyer, lambda i: _PAID[i]),
    r"\mathrm{Rev}(\alpha^*v)": total(Buyer, lambda i: _PAID[i]),
}


@dataclass
class _Reading:
    """One statement in one section, as far as it has been read."""

    section: Section
    names: dict[str, Term] = field(default_factory=dict)
    unnamed: list[Term] = field(default_factory=lambda: [alpha, beta])

    implied: list[Term] = field(default_factory=list)  # of vectors that no words introduce

    words: list[str] = field(default_factory=list)  # what the answer says of those

    def reader(self) -> Reader:
        return Reader(self.section.binding.notation.but(self.names))

    def vector(self, row: Row) -> Term:
        """One that the words introduce."""
        if spell(row) in self.names:
            return self.names[spell(row)]
        mark = spell(row[0].above) if len(row) == 1 and not row[0].below else "?"
        if self.section.rule is None or row[0].base not in _VECTORS or mark not in _MARKS:
            raise Unreadable(f"${spell(row)}$ is not a vector of multipliers here")
        if (not self.unnamed and mark != "*") or (self.section.algorithm and mark.isdigit()):
            raise Unreadable("it speaks of too many vectors")
        made = alpha_star if mark == "*" else self.unnamed.pop(0)
        self.names |= {scripted(row[0].base, low, mark): made for low in ("", "#")}
        return made

    def unintroduced(self, name: Row) -> Term:
        """A star has a meaning in each section. Any other vector is any multipliers."""
        made = self.vector(name)
        if spell(name[0].above) != "*":
            return in_unit_box(made)
        if self.section.rule is smoothed:
            self.words.append(r"$\alpha^*$ the greatest feasible vector")
            return pareto_dominant(made)
        self.words.append(r"$\alpha^*$ an Abs-PE")
        return is_equilibrium(pay, made)

    def rule(self, clause: Clause) -> Term:
        rule = smoothed if "smooth" in clause.text else self.section.rule
        if rule is None:
            raise Unreadable("its payments depend on how ties are broken")
        return rule

    def assumed(self, clause: Clause) -> Given:
        rows = [read_row(each) for each in clause.formulas]
        cited = [self.cited(label) for label in clause.labels]
        if clause.kind in ("maximizing", "allocation") and self.section is not MAXIMIZING:
            raise Unreadable("it speaks of bid-maximizing mechanisms or of allocations")
        if clause.kind == "allocation" and spell(rows[-1]) != "x^{*}":
            raise Unreadable(f"${spell(rows[-1])}$ is not the equilibrium's allocation")
        if clause.kind == "equilibrium" and self.section is MAXIMIZING:
            if any(spell(row) not in (r"\alpha^{*}", r"\mathcal{M}") for row in rows):
                raise Unreadable(r"the equilibrium is called $\alpha^*$ in this section")
            return ()
        if clause.kind in ("feasible", "equilibrium"):
            return self.stated(clause, introduces=True)
        if clause.kind != "formula":
            if any(split(row, ("=", "\\le", "\\ge", "<", ">"))[1] for row in rows):
                raise Unreadable("a relation stands where a name is expected")
            return cited
        tokens = clause.formulas[0]
        said = [each.formula for each in conditions(self.introduced(rows[0], tokens))]
        is_of_all = clause.of_each_buyer or without_each_buyer(tokens) != tokens
        return [
            bind("forall", buyer, each) if is_of_all and buyer in free_variables(each) else each
            for each in said
        ]

    def introduced(self, row: Row, tokens: Sequence[str]) -> Given:
        sides, signs = split(row, ("\\in", ":=", "="))
        if spell(row) in _INDICES:
            return ()
        if spell(row[1:]) == "\\in X" and row[0].is_bare and y not in set(self.names.values()):
            name = row[0].base
            self.names |= {name: y, f"{name}_{{#}}": lam(Buyer, lambda i: y)}
            return ()
        members = split(sides[0], (",",))[0]
        are_vectors = all(len(m) == 1 and m[0].base in _VECTORS and not m[0].below for m in members)
        if are_vectors and signs in ([], ["\\in"]) and not self.knows(members[0]):
            vectors = [self.vector(each) for each in members]
            return [map(in_unit_box, vectors), self.formula(tokens) if signs else ()]
        is_named = signs in ([":="], ["="]) and len(sides[0]) == 1
        is_entry = is_named and sides[0][0].base in _VECTORS and bool(sides[0][0].below)
        if is_named and not is_entry and not self.knows(sides[0]):
            self.names[spell(sides[0])] = self.reader().term(sides[1])
            return ()
        is_constant = is_named and spell(sides[0]) in _CONSTANTS
        if signs == [":="] or is_constant:
            if expand(self.reader().term(sides[0])) is not expand(self.reader().term(sides[1])):
                raise Unreadable(f"it gives ${spell(sides[0])}$ a new meaning")
            return ()
        return self.formula(tokens)

    def knows(self, row: Row) -> bool:
        with suppress(Unreadable, TypeError):
            self.reader().term(row)
            return True
        return False

    def cited(self, label: str) -> Given:
        if label in ASSUMPTIONS and self.section is not MAXIMIZING:
            return ASSUMPTIONS[label]
        if label == self.section.algorithm:
            return ()
        if label == "thm:convex-program" and self.section is MAXIMIZING:
            return CONVEX
        if label == "thm:abspe-lw" and self.section is MAXIMIZING:
            return ()
        if label == self.section.binding.under and self.section.binding.theorem_steps:
            return self.section.binding.theorem_steps.limit
        if label in ("prop:uniqueness", "lem:rev-max-tiebreak") and self.section.rule is not None:
            return [
                each for each in catalog.find(label).parts[0].given if each.label in ASSUMPTIONS
            ]
        raise Unreadable(f"it is not known what it takes from {label}")

    def formula(self, tokens: Sequence[str]) -> Term:
        phrases = _AT_EQUILIBRIUM if self.section is MAXIMIZING else {}
        rest, names = with_phrases(without_each_buyer(tokens), phrases)
        row = read_row(rest)
        for item in _items(row) if self.section.rule is not None else ():
            name = (replace(item, below=()),)
            is_vector = item.base in _VECTORS and spell(item.above) in _MARKS
            if is_vector and not self.section.algorithm and not self.knows(name):
                self.implied.append(self.unintroduced(name))
        reader = Reader(self.reader().notation.but(names))
        sides, signs = split(row, ("\\le", "\\ge"))
        if len(signs) == 1 and self.knows(sides[0]) and reader.term(sides[0]).sort == Vector:
            entries = [reader.term(side)[buyer] for side in sides]
            return bind("forall", buyer, reader.chain(entries, signs))
        return reader.formula(row)

    def stated(self, clause: Clause, *, introduces: bool = False) -> Term:
        if clause.kind == "formula":
            return self.formula(clause.formulas[0])
        rows = [read_row(each) for each in clause.formulas]
        rows = [
            row
            for row in rows
            if spell(row) != r"\delta" and row[0].symbol not in ("\\mathcal", "\\tilde")
        ]
        if not rows or (
            clause.kind == "equilibrium"
            and "smooth" not in clause.text
            and self.section.rule is smoothed
        ):
            raise Unreadable("it is not clear which equilibrium is meant")
        vectors = [
            self.vector(r) if introduces and not self.knows(r) else self.reader().term(r)
            for r in rows
        ]
        holds = feasible if clause.kind == "feasible" else is_equilibrium
        return all_of(*(holds(self.rule(clause), each) for each in vectors))


def _items(row: Row) -> Iterator[Item]:
    for item in row:
        yield item
        for inner in (*item.arguments, item.inside or ()):
            yield from _items(inner)


def _left_unsaid(section: Section, given: Given, conclusion: Term) -> tuple[Given, list[str]]:
    """The ranges of the section's parameters, where the statement uses one and gives it none."""
    own = all_of(*(each.formula for each in conditions(given)))
    whole, words = expand(own & conclusion), []
    calls = [part.args for part in subterms(whole) if part.op == "apply"]
    rounds = {args[1] for args in calls if args[0] in {dynamics.borgs, dynamics.weights}}
    ranges: list[Given] = [
        each >= 0 for each in sorted(rounds, key=repr) if t in free_variables(each)
    ]
    ranges = [t >= 1 if each is (t - 1 >= 0) else each for each in ranges]
    ranges += [dynamics.T >= 1] * (dynamics.T in free_variables(whole))
    if gamma in free_variables(whole):
        ranges.append(dynamics.approximation_share)
        words.append(r"$\gamma\in(0,1)$")
        bounds = [h for h in conditions(given) if eta in free_variables(h.formula)]
        is_limited = any(t not in free_variables(h.formula) for h in bounds)
        if section.algorithm == "alg:borgs" and not is_limited:
            ranges.append(dynamics.small_step)
            words.append(r"$\eta\le\gamma/C$")
    if loose := {dynamics.G, dynamics.alpha_bar, dynamics.zeta} & free_variables(whole).keys():
        raise Unreadable(f"it does not say what {min(map(typeset, loose))} is")
    return ranges, words


def _with_star(section: Section, hypotheses: Sequence[Condition]) -> Setting:
    """One that draws what the hypotheses make of the starred vector."""
    said = {each.formula for each in hypotheses}
    if pareto_dominant(alpha_star) in said and not section.algorithm:
        return greatest_is_equilibrium.setting
    return EQUILIBRIA if is_equilibrium(pay, alpha_star) in said else section.setting


def _in_section(id: str, sentences: Sequence[Sentence], section: Section) -> Revision:
    reading, given, parts, words = _Reading(section), list[Given](), list[Part](), [section.words]
    is_closed = False  # it is not clear whether a sentence's own conditions stand over the next
    for sentence in sentences:
        if is_closed:
            raise Unreadable("it is not clear how far its conditions reach")
        own = conditions([reading.assumed(clause) for clause in sentence.assumed])
        given.append(own)
        if not sentence.concluded:
            continue
        is_closed = bool(own)
        said = [reading.stated(clause) for clause in sentence.concluded]
        conclusion = (any_of if sentence.is_disjunction else all_of)(*said)
        about_one = any(buyer in free_variables(each.formula) for each in conditions(given))
        if about_one and buyer not in free_variables(conclusion):
            raise Unreadable("it does not say which buyer its hypothesis is about")
        given.append(list(reading.implied))
        words += reading.words
        ranges, more = _left_unsaid(section, given, conclusion)
        words += more
        hypotheses = conditions([section.given, ranges, given])
        is_small = dynamics.small_step in hypotheses
        old = Claim(
            id=f"{id}/{len(parts) + 1}" if parts else id,
            words="",
            given=conditions([section.given, ranges]),
            conclusion=conclusion,
            setting=BORGS_SMALL_STEP if is_small else _with_star(section, hypotheses),
        )
        new = replace(old, given=hypotheses)
        parts.append(Part(old, replace(new, setting=following(old, new))))
    if not parts or not sentences[-1].concluded:
        raise Unreadable("no conclusion was found in it")
    return Revision(parts, [], hypotheses=", ".join(dict.fromkeys(words)))


def new_result(id: str, text: Sequence[Mark], near: Sequence[str]) -> tuple[Binding, Revision]:
    """In the first section in which all of it can be read. Raises `Unreadable`."""
    sentences, errors = sentences_of(text), []
    cited = [label for mark in text if mark[0] == CITATION for label in mark[1:]]
    for section in sections_near([*(x for x in cited if not x.startswith("ass:")), *near]):
        try:
            return replace(section.binding, id=id), _in_section(id, sentences, section)
        except Unreadable as error:
            errors.append(error)
        except TypeError:
            errors.append(Unreadable("it uses a symbol in a way that does not fit its meaning"))
    raise errors[0]
