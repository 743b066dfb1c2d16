"""From results to what Coq says of them."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pacecheck.certify import certificate
from pacecheck.certify.certificate import Confirmation
from pacecheck.certify.compiler import Compiled, Compiler, path_of
from pacecheck.certify.development import Development
from pacecheck.certify.statements import (
    FALSE_AS_STATED,
    is_assumed,
    is_papers,
    left_out_of,
    missing,
)
from pacecheck.checking import catalog
from pacecheck.checking.engines import Options, run_engine
from pacecheck.framework import Claim, Result
from pacecheck.logic.kernel import library
from pacecheck.logic.kernel.kernel import ProofError
from pacecheck.logic.tactics.automatic import prove_automatically
from pacecheck.logic.tactics.proof import Proved
from pacecheck.logic.verdicts import Outcome, Verdict
from pacecheck.support.errors import BadInput
from pacecheck.support.files import require_replaceable
from pacecheck.support.tracebacks import line_in

# Coq's standard axioms of classical logic, and those of its reals, each with its home.
STANDARD_AXIOMS = {
    "classic": "Classical_Prop",
    "constructive_indefinite_description": "ClassicalEpsilon",
    "functional_extensionality_dep": "FunctionalExtensionality",
    "propositional_extensionality": "PropExtensionality",
    "sig_forall_dec": "ClassicalDedekindReals",
    "sig_not_dec": "ClassicalDedekindReals",
}
_ABSTRACT = dict.fromkeys(("mean", "measurable", "integral"), "Measure")


@dataclass(frozen=True)
class Certification:
    folder: Path
    version: str
    claims: list[Confirmation]

    def to_json(self) -> dict[str, Any]:
        claims = [each.to_json() for each in self.claims]
        return {"folder": str(self.folder), "coq": self.version, "claims": claims}


def chosen(names: Sequence[str], *, everything: bool = False) -> list[Result]:
    """By id, by number or by file; with no name, the paper's results."""
    found: list[Result] = []
    for name in names:
        if name.endswith(".py"):
            if not (own := catalog.results_in(Path(name).resolve())):
                raise BadInput(f"{name}: it has no claim; write one with @claim")
            found += own
        else:
            found.append(catalog.find(name))
    if everything:
        found += [r for r in catalog.results() if not missing(r, left_out_of(r))]
    return list(dict.fromkeys(found or map(catalog.find, catalog.RESULT_IDS)))


def certify(
    results: Sequence[Result],
    folder: Path | None = None,
    *,
    jobs: int | None = None,
    force: bool = False,
    progress: Callable[[int, int, str], None] = lambda done, total, caption: None,
) -> Certification:
    if jobs is not None and jobs < 1:
        raise BadInput("--jobs must be at least 1")
    folder = folder or certificate.default_folder()
    compiler = Compiler(folder, jobs=jobs or os.cpu_count() or 1)
    require_replaceable(folder / certificate.NAME, force=force, is_ours=certificate.is_certificate)
    sources, development, plans = certificate.sources(), Development(), []
    for place, result in enumerate(results):
        progress(place, len(results), f"replaying {result.id}")
        plans.append(_plan(result, development))
    compiler.require_room(development.files, force=force)
    compiled = compiler.compile(development.files, progress)
    claims = []
    for entry, module in plans:
        if module:
            statements = development.files[module].needs[0]
            text, file = development.files[statements].text(), path_of(statements).as_posix()
            entry = _judged(replace(entry, statement=text, file=file), compiled[module])
        claims.append(entry)
    papers = [entry for entry, result in zip(claims, results, strict=True) if is_papers(result)]
    certificate.record(folder, sources, compiler.version, papers)
    return Certification(folder, compiler.version, claims)


def _plan(result: Result, development: Development) -> tuple[Confirmation, str | None]:
    """The entry as far as it is known before Coq runs, and the module that will settle it."""
    proofs: dict[Claim, Proved | None] = {}
    left_out = {}
    for claim in result.claims():
        try:
            proofs[claim] = _proof(claim)
        except ProofError as error:
            left_out[claim.id] = str(error)
    entry = Confirmation(id=result.id, status="unproved", reading=result.reading, left_out=left_out)
    if reasons := missing(result, left_out):
        return replace(entry, reason="; ".join(reasons)), None
    try:
        module = development.add(result, proofs)
    except ProofError as error:
        return replace(entry, reason=str(error)), None
    return replace(entry, covers=[claim.id for claim in proofs]), module


def _proof(claim: Claim) -> Proved | None:
    """None for an example. A user's claim must first earn `proved`, which asks more than Coq does:
    that its hypotheses are not seen to clash, and that its suprema and expectations exist."""
    if claim.expect == Verdict.REFUTED and not claim.script:
        raise ProofError(FALSE_AS_STATED)
    if not claim.module.startswith(catalog.PACKAGE):
        try:
            evidence = run_engine(claim, "exact" if claim.instance else "kernel", Options())
        except (Exception, SystemExit) as error:
            path = Path(claim.place.rpartition(", line ")[0])
            if isinstance(error, BadInput | MemoryError) or not (line := line_in(path, error)):
                raise
            raise BadInput(f"{path}, line {line}: {type(error).__name__}: {error}") from None
        if evidence.outcome != Outcome.PROVED:
            raise ProofError(evidence.scope)
    if claim.instance:
        return None
    if not claim.script and claim.module.startswith(catalog.PACKAGE):
        raise ProofError("it has no proof")
    return claim.proved() if claim.script else prove_automatically(claim)


def _judged(entry: Confirmation, compiled: Compiled) -> Confirmation:
    """Reads the output of `Print Assumptions`. Whatever is not expected there is a rejection."""
    if compiled.error:
        return replace(entry, status="rejected", reason=compiled.error)
    heading, _, listing = compiled.output.strip().partition("\n")
    if heading not in ("Axioms:", "Closed under the global context"):
        return replace(entry, status="rejected", reason="Coq gave no account of what it assumes")
    facts = {name: "Assumed" for name, fact in library.FACTS.items() if is_assumed(fact)}
    homes, names = STANDARD_AXIOMS | _ABSTRACT | facts, set()
    for full in re.findall(r"^\S+", listing, re.MULTILINE):
        *path, name = full.split(".")
        if name not in homes or path[-1:] not in ([], [homes[name]]):
            return replace(entry, status="rejected", reason=f"it assumes {full}, which is unknown")
        names.add(name)
    assumes, axioms = sorted(names & facts.keys()), sorted(names & STANDARD_AXIOMS.keys())
    return replace(entry, status="confirmed", assumes=assumes, axioms=axioms)
