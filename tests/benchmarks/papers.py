"""`check` on whole papers: steps confirmed, planted slips caught, time, memory and alarms.

    python tests/benchmarks/papers.py CASES.jsonl REPOS [ID...]

A row has `id`, `repo`, `commit`, the `path` of the main file, the files of `macros`, and `steps`:
the `file` and `line` of steps that follow from what the paper says. The alarms are printed to be
read. Then one sign or digit is changed in confirmed equations that lie well apart, unless
`plant` is false. Of cases/documents.jsonl the held-out rows are run, for their alarms alone.
"""

import json
import os
import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from measure import run_command, sympy_import_seconds
from repositories import export_document, read_rows

APART, SHORTEST = 25, 25  # in lines, and in characters
SITE = re.compile(r"(?<=[\w)}]) ?([+-])|(?<![_\d.])(?<!_\{)([2-8])(?![\d.])")


def check(folder, row):
    macros = [f"--macros={folder / path}" for path in row["macros"]]
    usage = run_command("check", str(folder / row["path"]), *macros, "-o", str(folder / "out.json"))
    return json.loads((folder / "out.json").read_text("utf-8"))["findings"], usage


def has_one_at(findings, file, line, reach):
    return any(
        Path(f["file"]).resolve() == Path(file).resolve() and abs(f["line"] - line) <= reach
        for f in findings
    )


def spoil(confirmed, pick):
    spoiled = []
    for finding in confirmed:
        formula, file, line = finding["formula"], Path(finding["file"]), finding["line"]
        member = formula.rpartition(" = ")[2]
        lines, sites = file.read_text("latin-1").split("\n"), list(SITE.finditer(member))
        start = lines[line - 1].rfind(member)
        is_fit = sites and start >= 0 and member != formula and len(formula) >= SHORTEST
        if is_fit and not has_one_at(spoiled, file, line, APART):
            at = start + pick.choice(sites).end() - 1
            old = lines[line - 1][at]
            new = str(int(old) + 1) if old.isdigit() else "+-"[old == "+"]
            lines[line - 1] = lines[line - 1][:at] + new + lines[line - 1][at + 1 :]
            file.write_text("\n".join(lines), "latin-1")
            spoiled.append(finding)
    return spoiled


def measure(repos, row, folder, unit):
    export_document(repos, row, folder)
    findings, usage = check(folder, row)
    confirmed = [f for f in findings if f["verdict"] in ("proved", "supported")]
    counts = Counter(f["severity"] or f["verdict"] for f in findings)
    for step in row.get("steps", ()):
        counts["steps"] += 1
        counts["steps confirmed"] += has_one_at(confirmed, folder / step["file"], step["line"], 1)
    if row.get("plant", True) and (spoiled := spoil(confirmed, random.Random(row["id"]))):
        alarms = [f for f in check(folder, row)[0] if f["severity"]]
        counts["slips"] = len(spoiled)
        counts["slips caught"] = sum(has_one_at(alarms, f["file"], f["line"], 2) for f in spoiled)
    print(row["id"], f"{usage.seconds / unit:.0f} imports, {usage.megabytes:.0f} MB", dict(counts))
    for f in (f for f in findings if f["severity"]):
        print(f"  {Path(f['file']).name}:{f['line']}: {f['severity']}: {f['rule']}: {f['formula']}")
        print(f"    premises {f['premises']}, repairs {f['repairs'][:1]}", flush=True)
    return counts


if __name__ == "__main__":
    cases, repos = map(Path, sys.argv[1:3])
    total, unit = Counter(), sympy_import_seconds()
    rows = (row for row in read_rows(cases) if row.get("part") != "fitting")
    for row in ({"id": row["path"], "plant": "steps" in row} | row for row in rows):
        if row["id"] in sys.argv[3:] or not sys.argv[3:]:
            with tempfile.TemporaryDirectory() as name:
                os.environ["BOARDING_SYM_CACHE_DIR"] = str(Path(name, "cache"))  # cold at first
                total.update(measure(repos, row, Path(name), unit))
    print(dict(total))
