"""The Coq files for some results, and which of them needs which.

Basics, Measure     the words of the statements
Library, Facts      the library's facts, and their proofs;  Assumed: those on expectations
Statements/RESULT   what a result says, with every definition that it uses
Proofs/LEMMA        the kernel's proof of a claim or a lemma
Theorems/RESULT     that the proofs prove the statements, and Coq's account of what they assume
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from pacecheck.certify.clauses import nested
from pacecheck.certify.derivation import (
    ProofFile,
    citation,
    cited,
    inferences,
    lemma_sorts,
    proof_file,
)
from pacecheck.certify.examples import example_proof
from pacecheck.certify.respelling import written_out
from pacecheck.certify.statements import is_assumed, library_file, statement_file, title_of
from pacecheck.certify.syntax import identifier, sorts_in
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel import library
from pacecheck.logic.kernel.kernel import Theorem, conjuncts
from pacecheck.logic.kernel.terms import Term, expand
from pacecheck.logic.tactics.proof import Proved

HERE = Path(__file__).parent


@dataclass(frozen=True)
class File:
    """`origin`, if any, is a digest of all that a costly text is made from."""

    needs: tuple[str, ...]
    text: Callable[[], str]
    origin: str = ""


def _shipped(module: str, *needs: str) -> File:
    return File(needs, partial((HERE / "coq" / f"{module}.v").read_text, "utf-8"))


class Development:
    def __init__(self) -> None:
        self._catalog = {
            "Basics": _shipped("Basics"),
            "Measure": _shipped("Measure", "Basics"),
            "Rules": _shipped("Rules", "Basics"),
            "Library": File(("Basics",), partial(library_file, assumed=False)),
            "Assumed": File(("Measure",), partial(library_file, assumed=True)),
            "Facts": _shipped("Facts", "Rules", "Library"),
        }
        self.files: dict[str, File] = {}
        self._modules: dict[Theorem, str] = {}
        self._titles: dict[Theorem, dict[Term, str]] = {}

    def add(self, result: Result, proofs: Mapping[Claim, Proved | None]) -> str:
        """The module that states what they assume. An example has no proof in the kernel.

        Raises `ProofError` if an example cannot be written out.
        """
        text, names = statement_file(title_of(result), list(proofs))
        examples = {c: example_proof(c, f"Example{k}") for k, c in enumerate(proofs) if c.instance}
        statements = self._free("Statements", result.id)
        self._include(statements, File(("Measure",), lambda: text))
        lemmas = {claim: proved.theorem for claim, proved in proofs.items() if proved}
        for proved in filter(None, proofs.values()):
            self._titles[proved.theorem] = {expand(s.formula): s.name for s in proved.steps}
        needs = (statements, "Rules", *map(self._module_of, lemmas.values()))
        theorems = statements.replace("Statements", "Theorems", 1)
        self._include(
            theorems, File(needs, partial(self._theorems, needs, names, lemmas, examples))
        )
        return theorems

    def _free(self, folder: str, name: str) -> str:
        """In small letters, since some file systems know no others."""
        module = base = f"{folder}.{identifier(name).lower().rstrip(chr(39))}"
        count = 1
        while module in self.files or identifier(module.partition(".")[2]).endswith("'"):
            count += 1
            module = f"{base}_{count}"
        return module

    def _include(self, module: str, file: File) -> None:
        for need in file.needs:
            if need not in self.files:
                self._include(need, self._catalog[need])
        self.files[module] = file

    def _module_of(self, lemma: Theorem) -> str:
        if lemma not in self._modules:
            facts = [
                library.FACTS[each.detail] for each in inferences(lemma) if each.rule == "fact"
            ]
            needs = ["Rules", "Measure", *("Assumed" if is_assumed(f) else "Facts" for f in facts)]
            needs += map(self._module_of, cited(lemma))
            self._modules[lemma] = self._free("Proofs", lemma.detail)

            def text() -> str:
                return proof_file(lemma, self._module_of, self._titles.get(lemma, {}))

            file = File(tuple(dict.fromkeys(needs)), text, self._origin(lemma))
            self._include(self._modules[lemma], file)
        return self._modules[lemma]

    def _origin(self, lemma: Theorem) -> str:
        """The same for derivations that differ only in the serial numbers of their variables."""
        digest = hashlib.sha256(_exporter())

        @cache
        def number(term: Term) -> int:
            data = term.data
            if term.op == "variable":
                data = data.partition("#")[0]
            elif term.op == "definition":
                data = (data.name, data.opaque, number(data.body))
            digest.update(repr((term.op, term.sort, data, *map(number, term.args))).encode())
            return number.cache_info().currsize

        places = {theorem: place for place, theorem in enumerate(inferences(lemma))}
        for each in places:
            terms = [number(term) for term in (each.formula, *each.terms)]
            if each.rule == "lemma":
                source: object = (self._modules[each], lemma_sorts(each))
            else:
                source = each.detail if each.rule == "fact" else [places[p] for p in each.parents]
            digest.update(repr((each.rule, terms, source)).encode())
        return digest.hexdigest()

    def _theorems(
        self,
        needs: Sequence[str],
        names: Mapping[Claim, str],
        lemmas: Mapping[Claim, Theorem],
        examples: Mapping[Claim, tuple[str, str]],
    ) -> str:
        """Each theorem has a file's statement as its type, so a proof of anything else fails."""
        file, paragraphs = ProofFile(), []
        sorts = sorts_in(*(claim.formula for claim in lemmas))
        for k, (claim, lemma) in enumerate(lemmas.items()):
            text = self._applied(file, claim, lemma)
            file.paragraphs.append(f"Definition _part{k} := {text}.")
        for claim, name in names.items():
            if claim in examples:
                declarations, script = examples[claim]
                paragraphs.append(declarations)
            else:
                script = f"exact _part{list(lemmas).index(claim)}"
            paragraphs.append(
                f"Theorem {name} : Pacecheck.{needs[0]}.{name}.\nProof. {script}. Qed."
            )
        paragraphs.append(f"Definition everything := {nested('conj', list(names.values()), '')}.")
        paragraphs.append("Print Assumptions everything.")
        return "\n\n".join([file.text(needs, sorts), *paragraphs]) + "\n"

    def _applied(self, file: ProofFile, claim: Claim, lemma: Theorem) -> str:
        """The lemma, as a function of the claim's symbols and all of its hypotheses."""
        own = sorts_in(claim.formula)
        spare = {"index": "one_member", "abstract": "(Build_Space unit tt)"}
        sorts = [
            file.sort(sort) if sort in own else spare[sort.kind] for sort in lemma_sorts(lemma)
        ]
        proof = citation(file, lemma, self._module_of(lemma), sorts)
        given = list(enumerate(map(written_out, claim.hypotheses)))
        if lemma.parents[0].terms:
            known = [
                (
                    conjuncts(expand(claim.hypotheses[k])),
                    file.respelling.forwards(f"_a{k}", formula),
                )
                for k, formula in given
            ]
            proof = f"({proof} {file.conjunction(lemma.formula.args[0], known)})"
        proof = file.respelling.backwards(proof, written_out(claim.conclusion))
        for k, formula in reversed(given):
            proof = f"fun _a{k} : {file.show(formula)} => {proof}"
        # Leaving the section binds just the sorts that are mentioned, as the statement does.
        mentions = "".join(f"let _ := {file.sort(sort)} in " for sort in own)
        return mentions + file.function(claim.symbols, proof)


@cache
def _exporter() -> bytes:
    return hashlib.sha256(
        b"".join(path.read_bytes() for path in sorted(HERE.glob("*.py")))
    ).digest()
