"""Solves seeded markets with ties, zeros and scales from 1e-6 to 1e6, and checks every answer.

python benchmarks/seeded_markets.py [--count 10000] [--largest 8]
"""

import argparse
import sys
import time
from collections import Counter

from pacecheck.mechanisms.equilibrium import solve
from pacecheck.mechanisms.equilibrium.battery import faults
from pacecheck.mechanisms.markets.samples import FAMILIES, awkward_market


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="markets of each family")
    parser.add_argument("--largest", type=int, default=8, help="most buyers, and most goods")
    arguments = parser.parse_args()
    print("| mechanism | exact | certified | failed | mean, ms |\n|---|---|---|---|---|")
    failed = 0
    for family in (*FAMILIES, "proportional"):
        tally: Counter[str] = Counter()
        spent = 0.0
        for seed in range(arguments.count):
            market = awkward_market(family, seed, largest=arguments.largest)
            start = time.process_time()
            try:
                found = solve(market)
                spent += time.process_time() - start
                wrong = faults(market, found)
            except ArithmeticError as error:
                wrong = [str(error)]
            if wrong:
                print(f"{family}, seed {seed}: {'; '.join(wrong)}", file=sys.stderr)
            tally["failed" if wrong else "exact" if found.exact else "certified"] += 1
        counts = " | ".join(str(tally[kind]) for kind in ("exact", "certified", "failed"))
        print(f"| {family} | {counts} | {1000 * spent / arguments.count:.2f} |", flush=True)
        failed += tally["failed"]
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
