"""Plants errors in the paper's 30 results, and counts how many are proved or refuted.

python benchmarks/mutants.py [ID ...] [--jobs N] [--seed N] [--resume FILE [--retry]] [--store]

It fails if a mutant is both proved and refuted, or if some result has undecided mutants and no
refuted one.
"""

import argparse
import json
import sys
from collections import Counter
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from benchmarks.mutation.fates import Fate, fate_of, mutants_of, store_needed, true_parts
from benchmarks.mutation.planting import KINDS
from pacecheck.checking import catalog
from pacecheck.support.errors import BadInput
from pacecheck.support.files import read_text, write_json
from pacecheck.workers import run_tasks

SECONDS = 180  # for one mutant, by the clock
VERDICTS = ("refuted", "proved", "undefined", "undecided", "both")
Fates = dict[str, dict[str, Fate]]  # by claim, then by change


def read(path: Path | None) -> Fates:
    stored = json.loads(read_text(path, limit=2**24))["fates"] if path and path.exists() else {}
    return {id: {c: Fate(**fate) for c, fate in each.items()} for id, each in stored.items()}


def write(path: Path, fates: Fates) -> None:
    plain = {id: {c: asdict(fate) for c, fate in each.items()} for id, each in fates.items()}
    write_json(path, {"format": 1, "fates": plain})


def run(claims: list[str], arguments: argparse.Namespace) -> Fates:
    fates = read(arguments.resume)

    def is_open(id: str, change: str) -> bool:
        fate = fates.setdefault(id, {}).get(change)
        return fate is None or (arguments.retry and fate.verdict == "undecided")

    tasks = [
        (id, place, arguments.seed)
        for id in claims
        for place, change in enumerate(mutants_of(id))
        if is_open(id, change)
    ]
    with closing(run_tasks(fate_of, tasks, jobs=arguments.jobs, seconds=SECONDS)) as finished:
        for done in finished:
            id, place, _ = done.task
            change = list(mutants_of(id))[place]
            if done.failure:
                print(f"{id}, {change}: {done.failure}", file=sys.stderr)
            fates[id][change] = done.value or Fate(seconds=SECONDS)
            if arguments.resume:
                write(arguments.resume, fates)
    return {id: {change: fates[id][change] for change in mutants_of(id)} for id in claims}


def print_table(fates: Fates) -> None:
    counts = {kind: Counter[str]() for kind in (*KINDS, "all")}
    for id, each in fates.items():
        for change, fate in each.items():
            for kind in (mutants_of(id)[change].kind, "all"):
                counts[kind][fate.verdict] += 1
    print(f"| error | mutants | {' | '.join(VERDICTS)} | refuted or proved | or undefined |")
    print("|---" * 9 + "|")
    for kind, count in counts.items():
        if total := count.total():
            decided = count["refuted"] + count["proved"]
            shares = (f"{part / total:.1%}" for part in (decided, decided + count["undefined"]))
            cells = (kind, total, *(count[verdict] for verdict in VERDICTS), *shares)
            print(f"| {' | '.join(map(str, cells))} |")
    every = [fate for each in fates.values() for fate in each.values()]
    ways = Counter(f"{f.verdict} {f.proof}{f.refutation}" for f in every if f.proof or f.refutation)
    ways.update(f"undefined ({fate.undefined})" for fate in every if fate.undefined)
    print("\n" + "; ".join(f"{count} {way}" for way, count in ways.most_common()) + ".")
    print(f"CPU time: {sum(fate.seconds for fate in every):.0f} s.")


def print_list(fates: Fates, verdict: str) -> None:
    """Each dropped hypothesis with the claims that lost it, then each claim with its changes."""
    dropped: dict[str, list[str]] = {}
    changed: dict[str, list[str]] = {}
    for id, each in fates.items():
        for change in (change for change, fate in each.items() if fate.verdict == verdict):
            if mutants_of(id)[change].dropped:
                dropped.setdefault(change, []).append(f"`{id}`")
            else:
                changed.setdefault(id, []).append(f"  - `{change}`")
    if dropped or changed:
        print(f"\n## {verdict.capitalize()}\n")
    for change, ids in sorted(dropped.items(), key=lambda pair: -len(pair[1])):
        print(f"- `{change}` ({len(ids)}): {', '.join(ids)}")
    for id, changes in changed.items():
        print(f"- `{id}` ({len(changes)})", *changes, sep="\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ids", nargs="*", default=catalog.RESULT_IDS, help="results to mutate")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--resume", type=Path, help="keep the fates here, and skip those in it")
    parser.add_argument("--retry", action="store_true", help="try the undecided ones again")
    parser.add_argument("--store", action="store_true", help="keep 'needed' witnesses in the tree")
    arguments = parser.parse_args()
    try:
        parts = {id: [claim.id for claim in true_parts(id)] for id in arguments.ids}
        fates = run([claim for claims in parts.values() for claim in claims], arguments)
    except BadInput as error:
        parser.error(str(error))
    for id, each in fates.items() if arguments.store else ():
        store_needed(id, each)
    verdicts = {
        id: {fate.verdict for claim in claims for fate in fates[claim].values()}
        for id, claims in parts.items()
    }
    unshaken = [id for id, found in verdicts.items() if "refuted" not in found]
    print_table(fates)
    print(f"Results with no refuted mutant: {', '.join(unshaken) or 'none'}.")
    for verdict in ("both", "undecided", "undefined"):
        print_list(fates, verdict)
    is_blind = any("undecided" in verdicts[id] for id in unshaken)
    return is_blind or any("both" in found for found in verdicts.values())


if __name__ == "__main__":
    sys.exit(main())
