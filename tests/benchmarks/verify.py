"""Accuracy and speed of `verify` on case files.

    python tests/benchmarks/verify.py [--peer] [--no-repairs] [--verbose] CASES.jsonl...

A row is a JSON object with a `true` formula, a `false` one or both, and perhaps `assume`, `define`,
`declare` and the premises `from`. The files in `cases/` are model-labelled. `--peer` also times
latex2sympy2_extended with SymPy's `equals`; install that package yourself.
"""

import argparse
import json
import statistics
import time
from collections import Counter
from pathlib import Path

from measure import run_command, sympy_import_seconds

import boarding_sym
from boarding_sym.reading.formula import read_formula
from boarding_sym.workers import Limits, run_tasks

IDENTITY = "(x + 3)^2 = x^2 + 6x + 9"
PEER_LIMITS = Limits(seconds=20, megabytes=2000)


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def ask_peer(formula):
    """Yields the peer's answer and its own time, which leaves out our worker's overhead."""
    from latex2sympy2_extended.latex2sympy2 import latex2sympy

    start = time.perf_counter()
    try:
        left, right = (latex2sympy(side) for side in split_at_equals(formula))
        answer = left.doit().equals(right.doit())
    except Exception:
        answer = None
    yield answer, time.perf_counter() - start


def split_at_equals(formula):
    depth = 0
    for index, character in enumerate(formula):
        depth += (character == "{") - (character == "}")
        if character == "=" and depth == 0:
            return formula[:index], formula[index + 1 :]
    return formula.split(r"\approx")


def peer_result(formula):
    from verify import ask_peer  # a worker can only run what it can import

    (outcome,) = run_tasks(ask_peer, [formula], PEER_LIMITS)
    return outcome.value or (None, PEER_LIMITS.seconds)


def is_correction(repair, true):
    """The same formula, whatever its spacing and brackets."""
    return read_formula(repair) == read_formula(true)


def score(path, options, times):
    rows = [json.loads(line) for line in path.read_text("utf-8").splitlines() if line.strip()]
    counts, timed_before = Counter(), len(times["verdict"])
    for row in rows:
        all_right = True
        setting = {key: row.get(key, ()) for key in ("assume", "define", "declare")}
        setting["premises"] = row.get("from", ())
        for form in [form for form in ("true", "false") if form in row]:
            finding, seconds = timed(boarding_sym.verify, row[form], **setting, repair=False)
            times["verdict"].append(seconds)
            holds, refuted = finding.verdict.holds, finding.verdict == "refuted"
            right, wrong = (holds, refuted) if form == "true" else (refuted, holds)
            # A false form that is only `supported` is a miss, and no wrong verdict.
            is_lenient = wrong and finding.verdict == "supported"
            counts.update({"wrong": wrong and not is_lenient, "lenient": is_lenient, form: 1})
            counts.update({str(finding.verdict): form == "true"})
            all_right &= right
            if not right or (options.verbose and finding.verdict == "supported"):
                print(f"  {'WRONG ' * wrong}{form}, {finding.verdict}: {row[form]} {setting}")
                print(f"    {finding.reason}"[: 200 * (not right)], end="\n" * (not right))
            if options.peer:
                peer_result("1 = 1")  # a worker that was stopped must not be timed cold
                answer, seconds = peer_result(row[form])
                times["peer"].append(seconds)
                counts.update({"peer right": answer is (form == "true"), "forms": 1})
                boarding_sym.verify("x = x")
        counts["right"] += all_right
        if "true" in row and "false" in row and not options.no_repairs:
            finding, seconds = timed(boarding_sym.verify, row["false"], **setting)
            times["repair"].append(seconds)
            found = any(is_correction(repair, row["true"]) for repair in finding.repairs[:3])
            counts.update({"repaired": found, "pairs": 1})
    line = (
        f"{path.name}: {counts['right']}/{len(rows)} rows right, {counts['wrong']} wrong verdicts"
    )
    line += f"; of {counts['true']} true forms {counts['proved']} proved"
    line += f" and {counts['supported']} supported"
    line += f"; of {counts['false']} false forms {counts['lenient']} supported"
    if counts["pairs"]:
        line += f"; the correction in the first three for {counts['repaired']}/{counts['pairs']}"
    line += f"; median {1000 * statistics.median(times['verdict'][timed_before:]):.1f} ms"
    if options.peer:
        line += f"; the peer is right on {counts['peer right']}/{counts['forms']} formulas"
    print(line, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="+", type=Path)
    for flag in ("--peer", "--no-repairs", "--verbose"):
        parser.add_argument(flag, action="store_true")
    options = parser.parse_args()
    boarding_sym.verify(r"\frac{d}{dx} x^2 = 2x")  # both tools are timed warm
    times = {"verdict": [], "repair": [], "peer": []}
    for path in options.cases:
        score(path, options, times)
    medians = {name: statistics.median(values) for name, values in times.items() if values}
    for name, seconds in medians.items():
        print(f"median time, {name}: {1000 * seconds:.1f} ms")
    whole = statistics.median(run_command("verify", IDENTITY).seconds for _ in range(5))
    print(f"one identity, whole process: {whole / sympy_import_seconds():.2f} imports (target 1)")
    if options.peer:
        print(f"verdict / peer: {medians['verdict'] / medians['peer']:.3f} (target: at most 0.1)")


if __name__ == "__main__":
    main()
