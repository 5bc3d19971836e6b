"""The share of typos that `check` finds, of those that authors later fixed.

    python tests/benchmarks/real_typos.py CASES.jsonl REPOS

A row has `repo`, `path`, the `commit` with the typo, its `line`, the `fix`, the files of `macros`,
and in `evidence` what shows the typo. It is found if an alarm stands within two lines of it, and is
gone after the fix. The whole file is read, but only the links near the typo are examined.
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from unittest import mock

from repositories import export, git, read_rows

import boarding_sym
from boarding_sym.proofreading import run
from boarding_sym.verifying.finding import Verdict

NEAR, EXAMINED = 2, 8  # lines


def line_after_the_fix(repos, row):
    diff, line = git(repos, row, "diff", "-U0", row["commit"], row["fix"], "--", row["path"]), 0
    for hunk in re.findall(rb"^@@ -(\d+),?(\d*) \+\d+,?(\d*) @@", diff, re.MULTILINE):
        start, removed, added = (int(count or 1) for count in hunk)
        line += (added - removed) * (start + max(removed, 1) <= row["line"])
    return row["line"] + line


def examining_only(lines, reach=EXAMINED):
    """Within this context, `check` skips the links that are far from all these lines."""
    plan_in_full = run.plan_document

    def plan_near(*arguments):
        plan = plan_in_full(*arguments)
        for task in plan.tasks:
            if all(abs(task.link.line - line) > reach for line in lines):
                task.question, task.faults = None, ()
                task.finding = task.link.finding(Verdict.SKIPPED, "it is far from the typo")
        return plan

    return mock.patch.object(run, "plan_document", plan_near)


def alarms_around(repos, row, commit, line):
    with tempfile.TemporaryDirectory() as name, examining_only([line]):
        folder = Path(name)
        export(repos, row, commit, [row["path"]], folder)
        export(repos, row, row["commit"], row["macros"], folder)
        macros = [folder / path for path in row["macros"]]
        return boarding_sym.check(folder / row["path"], macros=macros).alarms


def is_found(repos, row):
    raised = alarms_around(repos, row, row["commit"], row["line"])
    near = {alarm.formula for alarm in raised if abs(alarm.line - row["line"]) <= NEAR}
    after = alarms_around(repos, row, row["fix"], line_after_the_fix(repos, row)) if near else ()
    return bool(near - {alarm.formula for alarm in after})


if __name__ == "__main__":
    cases, repos = map(Path, sys.argv[1:])
    found, total = Counter(), Counter()
    for row in read_rows(cases):
        outcome = is_found(repos, row)
        print(row["id"], row["evidence"], "found" if outcome else "missed", flush=True)
        found[row["evidence"]] += outcome
        total[row["evidence"]] += 1
    print(*(f"{kind}: {found[kind]} of {total[kind]}" for kind in sorted(total)), sep="; ")
