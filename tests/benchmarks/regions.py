"""Accuracy and speed of `solve` on case files.

    python tests/benchmarks/regions.py [--verbose] [CASES.jsonl...]

A row has a `formula`, its `letter`, `assume`, values `at` for the other letters, and the true
`intervals`. Each row is solved with those values defined. A row that has other letters is also
solved in terms of them, and the formulas are then evaluated at the values.
"""

import argparse
import json
import statistics
import time
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from flint import acb, ctx, fmpq

import boarding_sym
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.reading.formula import Notation, read_formula

DIGITS = 25
CASES = sorted((Path(__file__).parent / "cases").glob("regions*.jsonl"))


def agree(found, true):
    found, true = Decimal(found), Decimal(true)
    return found == true or (true.is_finite() and abs(found - true) <= abs(true).scaleb(-DIGITS))


def are_same(found, true):
    ends = [end for pair in found for end in pair], [end for pair in true for end in pair]
    return len(found) == len(true) and all(map(agree, *ends))


def at_values(region, at):
    """The intervals from their formulas and conditions; None if an end has neither form."""
    point = {name: fmpq(*Fraction(value).as_integer_ratio()) for name, value in at.items()}
    evaluator, notation = new_evaluator(), Notation(variables=frozenset(at))

    def end(decimal, formula):
        if formula is None:
            return decimal
        value = acb(evaluator.value(read_formula(formula, notation), point)).real
        return "0" if value.contains(0) else value.str(DIGITS + 5, radius=False)

    with ctx.workprec(400):
        found = [
            (end(each.low, each.low_formula), end(each.high, each.high_formula))
            for each in region.intervals
            if not each.condition or evaluator.truth(read_formula(each.condition, notation), point)
        ]
    has_gaps = any(None in pair for pair in found)
    return None if has_gaps else sorted(found, key=lambda pair: Decimal(pair[0]))


def outcome(region, found, true):
    if found is not None and are_same(found, true):
        return "right"
    return "wrong" if found is not None and region.verdict.holds else "open"


def score(path, is_verbose):
    counts, seconds = {"numbers": Counter(), "letters": Counter()}, {"numbers": [], "letters": []}
    for row in map(json.loads, path.read_text("utf-8").splitlines()):
        values = [f"{name} = {value}" for name, value in row["at"].items()]
        for mode in ("numbers", "letters")[: 1 + bool(values)]:
            start, define = time.perf_counter(), values if mode == "numbers" else ()
            region = boarding_sym.solve(
                row["formula"], row["letter"], row["assume"], define=define, digits=DIGITS + 5
            )
            seconds[mode].append(time.perf_counter() - start)
            forms = [at_values(region, {} if define else row["at"])]
            if mode == "numbers":
                forms.append([(each.low, each.high) for each in region.intervals])
            result = {outcome(region, found, row["intervals"]) for found in forms}
            result = "wrong" if "wrong" in result else outcome(region, forms[-1], row["intervals"])
            counts[mode].update({"rows": 1, result: 1})
            counts[mode]["proved"] += result == "right" and region.complete
            if result != "right" or not region.complete or is_verbose:
                print(f"  {row['id']} in {mode}: {result}, {region.verdict}: {row['formula']}")
                print(*(f"    {note}\n" for note in region.notes), sep="", end="")
    for mode, count in counts.items():
        if count:
            print(
                f"{path.name} in {mode}: {count['right']}/{count['rows']} right to {DIGITS} digits,"
                f" {count['proved']} of them shown complete, {count['wrong']} wrong;"
                f" median {1000 * statistics.median(seconds[mode]):.0f} ms,"
                f" longest {max(seconds[mode]):.1f} s"
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", type=Path, default=CASES)
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    boarding_sym.solve("x^3 < 2", "x")  # the worker is timed warm
    for path in options.cases:
        score(path, options.verbose)


if __name__ == "__main__":
    main()
