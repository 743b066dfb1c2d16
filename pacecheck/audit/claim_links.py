"""What the lock records about the claims. Only `--accept` asks, so an audit need not load them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class ClaimLink:
    # Changes when what the claim says changes, and not when its proof or layout does.
    fingerprint: str
    # The ids of the definitions, assumptions, sentences and results that its proof uses.
    rests_on: tuple[str, ...] = ()
    # The numbers of the formulas that it takes from other statements, by their ids.
    borrows: dict[str, list[int]] = field(default_factory=dict)


def link_of(id: str, links: dict[str, ClaimLink]) -> ClaimLink | None:
    """`note:x/part` is one of the sentences that state `note:x`."""
    return links.get(id.partition("/")[0] if id.startswith("note:") else id)


def claim_links() -> dict[str, ClaimLink]:
    """By statement id. A change to a statement that is absent here needs `--reviewed`.

    This replays every proof, to read off what it uses.
    """
    from pacecheck.audit.notation.bindings import BINDINGS
    from pacecheck.audit.notation.borrowed_wording import borrowed
    from pacecheck.audit.notation.links import fingerprint, rests_on
    from pacecheck.checking import catalog

    results = [r for r in catalog.results() if r.parts]
    return {
        result.id: ClaimLink(
            fingerprint(result),
            tuple(sorted(id for id in rests_on(result) if not id.startswith("note:"))),
            borrowed(BINDINGS[result.id]) if result.id in BINDINGS else {},
        )
        for result in results
    }
