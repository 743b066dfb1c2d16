"""A pytest item for each claim and engine."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from pacecheck.checking import catalog
from pacecheck.checking.applicability import idle
from pacecheck.checking.engines import Options, Task, engines_for
from pacecheck.checking.expectations import engine_complaint
from pacecheck.checking.runner import Runner
from pacecheck.counterexamples.witness import CASE
from pacecheck.framework import Claim
from pacecheck.logic.verdicts import Evidence, Outcome
from pacecheck.support.errors import BadInput

RUNNER = pytest.StashKey[Runner]()
REFUSAL = pytest.StashKey[BadInput]()  # why the report cannot be written, known before the work


def options_of(config: pytest.Config) -> Options:
    return Options(seed=config.getoption("pacecheck_seed"), deep=config.getoption("pacecheck_deep"))


class ClaimFile(pytest.File):
    error: BadInput | None = None

    def collect(self) -> Iterator["EngineItem"]:
        options = options_of(self.config)
        ours = catalog.is_ours(self.path)
        try:
            results = catalog.results_in(self.path)
        except BadInput as error:
            self.error = error
            raise self.CollectError(str(error)) from None
        for result in results:
            for claim in result.claims() if not ours or result in catalog.results() else ():
                for engine in engines_for(options, claim):
                    if idle(claim, engine, deep=options.deep):
                        continue
                    task = Task(claim.id, engine, options, None if ours else self.path)
                    name = f"{claim.id}[{engine}]"
                    # Given whole, or pytest 9 reads the brackets differently under --lf.
                    nodeid = f"{self.nodeid}::{name}"
                    yield EngineItem.from_parent(
                        self, name=name, nodeid=nodeid, claim=claim, task=task
                    )


class EngineItem(pytest.Item):
    def __init__(self, *, claim: Claim, task: Task, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.claim, self.task = claim, task
        self.evidence: Evidence | None = None
        self.error: BadInput | None = None

    def runtest(self) -> None:
        try:
            if refusal := self.config.stash.get(REFUSAL, None):
                self.session.shouldstop = "no claim was checked"
                raise refusal
            self.evidence = evidence = self.config.stash[RUNNER].evidence(self.task)
        except BadInput as error:
            self.error = error
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if complaint := engine_complaint(self.claim, evidence):
            shown = {k: v for k, v in (evidence.witness or {}).items() if k in CASE}
            pytest.fail(
                f"{self.claim.id}: {complaint}\n{json.dumps(shown) if shown else ''}", pytrace=False
            )
        if evidence.outcome in (Outcome.NOT_APPLICABLE, Outcome.UNKNOWN):
            pytest.skip(evidence.scope)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
