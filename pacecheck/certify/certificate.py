"""What Coq said of each result, as `certify` records it and the report reads it back."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from pacecheck import claims, counterexamples, framework, logic, mechanisms, places
from pacecheck.certify.statements import (
    FALSE_AS_STATED,
    is_papers,
    left_out_of,
    missing,
    statement_file,
    title_of,
)
from pacecheck.framework import Reading, Result
from pacecheck.support.files import json_with, write_json

NAME = "certificate.json"
is_certificate = json_with("sources", "claims")
Status = Literal["confirmed", "rejected", "unproved", "outdated", "not run"]


@dataclass(frozen=True, kw_only=True)
class Confirmation:
    """`statement` is the Coq text of the claims that it `covers`.

    `assumes` are facts of the library, and `axioms` Coq's own. Both are from `Print Assumptions`.
    """

    id: str
    status: Status
    reading: Reading = "as stated"  # how our formulas stand to the printed words
    statement: str = ""
    covers: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    assumes: list[str] = field(default_factory=list)
    axioms: list[str] = field(default_factory=list)
    reason: str = ""  # why it is rejected or unproved
    file: str = ""  # of the statement, within the development

    @property
    def checked(self) -> bool:
        return self.status == "confirmed"

    @property
    def repaired(self) -> bool:
        """Whether the result is false as stated, so that Coq sees its repair in its place."""
        return bool(self.covers) and FALSE_AS_STATED in self.left_out.values()

    @property
    def sentence(self) -> str:
        what = "its repair, and not the false statement" if self.repaired else "it"
        what += {"reworded": " as reworded", "narrower": " in a narrower form"}.get(
            self.reading, ""
        )
        trust = f"assuming {', '.join(self.assumes)}" if self.assumes else "with no fact assumed"
        return {
            "confirmed": f"Coq confirmed {what}, {trust}.",
            "rejected": f"Coq did not accept the proof: {self.reason}",
            "unproved": f"Coq has not confirmed it: {self.reason}.",
            "outdated": "Coq has not checked the present proofs: run `pacecheck certify` again.",
            "not run": "Coq has not checked it here: `pacecheck certify` does that.",
        }[self.status]

    def to_json(self) -> dict[str, Any]:
        return {"id": self.id, "checked": self.checked, "repaired": self.repaired} | asdict(self)


def default_folder() -> Path:
    return places.CHECKOUT / "build" / "coq" if places.in_checkout() else Path("pacecheck-coq")


def sources() -> str:
    """A digest of all the code that the paper's statements, proofs and their export come from."""
    packages = (claims, counterexamples, logic, mechanisms)
    folders = [Path(__file__).parent, *(Path(str(each.__file__)).parent for each in packages)]
    paths = [
        p for folder in folders for p in sorted(folder.rglob("*")) if p.suffix in (".py", ".v")
    ]
    digest = hashlib.sha256()
    for path in (Path(framework.__file__), *paths):
        digest.update(path.name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _recorded(folder: Path) -> tuple[str, dict[str, Confirmation]]:
    """A file that cannot be read confirms nothing."""
    try:
        data = json.loads((folder / NAME).read_bytes())
        return data["sources"], {each["id"]: Confirmation(**each) for each in data["claims"]}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return "", {}


def record(folder: Path, digest: str, version: str, new: Iterable[Confirmation]) -> None:
    """What an earlier run said of other results stays, if the proofs are the same."""
    before, kept = _recorded(folder)
    kept = (kept if before == digest else {}) | {each.id: each for each in new}
    entries = [asdict(each) for each in kept.values()]
    write_json(folder / NAME, {"format": 1, "sources": digest, "coq": version, "claims": entries})


def confirmations(results: Sequence[Result], folder: Path | None = None) -> dict[str, Confirmation]:
    """Of each of the paper's results that has a proof. It needs no Coq, and replays no proof."""
    digest, recorded = _recorded(folder or default_folder())
    is_current = bool(recorded) and digest == sources()
    found = {}
    for result in filter(is_papers, results):
        left_out = left_out_of(result)
        covered = [claim for claim in result.claims() if claim.id not in left_out]
        if missing(result, left_out):
            continue
        if is_current and result.id in recorded:
            found[result.id] = recorded[result.id]
        else:
            found[result.id] = Confirmation(
                id=result.id,
                reading=result.reading,
                status="outdated" if result.id in recorded else "not run",
                statement=statement_file(title_of(result), covered)[0],
                covers=[claim.id for claim in covered],
                left_out=left_out,
            )
    return found
