"""How many verdicts the scripts of `verify --format python` bear out.

    python tests/benchmarks/scripts.py [--keep FOLDER] CASES.jsonl...

A row is as for verify.py, and may have premises under `from`. Each script is run as it is, and then
with its claim exchanged for the row's other form, when it must fail.
"""

import argparse
import json
import re
import statistics
from collections import Counter
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import boarding_sym
from boarding_sym.reporting.scripts.export import export_script
from boarding_sym.verifying.claim import Claim
from boarding_sym.workers import Limits, run_tasks

LIMITS = Limits(seconds=20, megabytes=2000)
CLAIMS = re.compile(r"^claims = \[(?:.*\]$|$(?s:.*?)^\]$)", re.MULTILINE)
TARGETS = {"proved": " (target 70%)", "refuted": " (target 90%)"}


def execute(script):
    """Yields why the script fails, or an empty string."""
    try:
        with redirect_stdout(StringIO()):
            exec(script, {})
    except (SystemExit, Exception) as failure:
        yield f"{type(failure).__name__}: {failure}"
    else:
        yield ""


def failure_of(script):
    from scripts import execute  # a worker can only run what it can import

    (outcome,) = run_tasks(execute, [script], LIMITS)
    return outcome.stopped or outcome.value


def exported(row, form):
    lists = {key: tuple(row.get(key, ())) for key in ("assume", "define", "declare")}
    lists["premises"] = tuple(row.get("from", ()))
    finding = boarding_sym.verify(row[form], **lists, repair=False)
    return finding.verdict, export_script(Claim(row[form], **lists), finding, LIMITS)


def score(path, keep):
    counts, lengths = Counter(), []
    for number, row in enumerate(map(json.loads, path.read_text("utf-8").splitlines()), 1):
        scripts = {form: exported(row, form) for form in ("true", "false") if form in row}
        for form, (verdict, script) in scripts.items():
            if keep:
                (keep / f"{path.stem}-{number}-{form}.py").write_text(script, "utf-8")
            failure = failure_of(script)
            counts.update({verdict: 1, (verdict, "borne out"): not failure})
            if failure:
                print(f"  {number} {form}, {verdict}: {row[form]}\n    {failure[:150]}", flush=True)
                continue
            lengths.append(script.count("\n") + 1)
            for other in (CLAIMS.search(s) for name, (_, s) in scripts.items() if name != form):
                if other:
                    passes = not failure_of(script.replace(CLAIMS.search(script)[0], other[0]))
                    counts.update({"altered": 1, "altered and passed": passes})
                    print(f"  {number} {form} PASSES WHEN ALTERED\n" * passes, end="")
    print(f"{path.name}: median length {statistics.median(lengths or [0]):.0f} lines")
    for verdict in ("proved", "refuted", "supported"):
        borne_out = f"{counts[verdict, 'borne out']}/{counts[verdict]}"
        print(f"  {verdict}: {borne_out} borne out{TARGETS.get(verdict, '')}")
    print(f"  altered: {counts['altered and passed']}/{counts['altered']} pass (target 0)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, help="a folder for the scripts")
    options = parser.parse_args()
    for path in options.cases:
        score(path, options.keep)


if __name__ == "__main__":
    main()
