"""The share of slips that `check` finds in short passages, and its alarms on their right forms.

    python tests/benchmarks/passages.py CASES.jsonl...

A row has a `right` text and its file's `suffix`, and mostly a `wrong` text with one slip.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from repositories import read_rows

import boarding_sym


def alarms(row, form):
    with tempfile.TemporaryDirectory() as name:
        (path := Path(name, f"passage.{row['suffix']}")).write_text(row[form], "utf-8")
        return boarding_sym.check(path).alarms


if __name__ == "__main__":
    for cases in map(Path, sys.argv[1:]):
        counts = Counter()
        for row in read_rows(cases):
            counts["right texts"] += 1
            for alarm in alarms(row, "right"):
                counts[f"false {alarm.severity}s"] += 1
                print(row["id"], f"false {alarm.severity}:", alarm.rule, alarm.formula)
            if row.get("wrong"):
                found = alarms(row, "wrong")
                counts.update({"slips": 1, "found": bool(found)})
                counts["as errors"] += any(alarm.severity == "error" for alarm in found)
                print(
                    row["id"], "missed:", row["kind"], row.get("printed", "")
                ) if not found else None
        print(cases.name, dict(counts), flush=True)
