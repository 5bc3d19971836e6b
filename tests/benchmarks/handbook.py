"""How much of the DLMF `verify --notation dlmf` confirms, and how it decides real errata.

    python tests/benchmarks/handbook.py DLMF_CLONE [--sample 200] [--seed 1] [--verbose]
    python tests/benchmarks/handbook.py ERRATA.jsonl

Each formula is given its printed constraints, and the sets that its info box gives the letters.
A row of errata has a `false` form as published, a `true` one as corrected, and `assume`.
"""

import argparse
import random
from collections import Counter
from pathlib import Path

from dlmf import equations
from repositories import read_rows

import boarding_sym


def finding_for(formula, assume, seconds):
    return boarding_sym.verify(formula, assume, notation="dlmf", repair=False, time_limit=seconds)


def measure_equations(rows, options):
    sample = random.Random(options.seed).sample(rows, min(options.sample, len(rows)))
    verdicts = Counter()
    for row in sample:
        finding = finding_for(row["formula"], row["assume"] + row["types"], options.seconds)
        verdicts[finding.verdict.value] += 1
        if options.verbose or finding.verdict == "refuted":
            print(row["id"], finding.verdict.value, row["formula"], finding.reason, sep="\t")
    verified = verdicts["proved"] + verdicts["supported"]
    print(f"verified {verified} of {len(sample)} ({verified / len(sample):.1%}): {dict(verdicts)}")


def measure_errata(rows, options):
    decided = wrong = 0
    for row in rows:
        true, false = (
            finding_for(row[form], row["assume"], options.seconds) for form in ("true", "false")
        )
        is_decided = true.verdict.holds and false.verdict == "refuted"
        decided += is_decided
        wrong += (true.verdict == "refuted") + false.verdict.holds
        if options.verbose or not is_decided:
            print(row["id"], *(f"{f.verdict.value}: {f.reason}" for f in (true, false)), sep="\t")
    print(f"both forms decided for {decided} of {len(rows)}; wrong verdicts: {wrong}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", type=Path)
    parser.add_argument("--sample", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    if options.cases.is_dir():
        measure_equations(list(equations(options.cases)), options)
    else:
        measure_errata(read_rows(options.cases), options)


if __name__ == "__main__":
    main()
