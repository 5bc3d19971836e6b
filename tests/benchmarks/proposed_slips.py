"""The judge, on right and on misleading proposals about the passages of cases/slips.jsonl.

    python tests/benchmarks/proposed_slips.py

The right proposal about the wrong text should become an alarm. None of the others may raise one
that the plain check does not: each offers the slip as the correction of the right text.
"""

import json
import tempfile
from collections import Counter, defaultdict
from contextlib import chdir
from pathlib import Path

from repositories import read_rows

import boarding_sym

ROWS = [row for row in read_rows(Path(__file__).parent / "cases/slips.jsonl") if row.get("wrong")]


def quoted(text, quotation):
    return {"line": text[: max(0, text.find(quotation))].count("\n") + 1, "printed": quotation}


def other_formulas(row):
    """Those of the right text that are no premise of the line."""
    pieces = row["right"].replace("$$", "$").split("$")[1::2]
    others = (each.strip() for each in pieces if "=" in each and row["corrected"] not in each)
    return [each for each in others if each not in row["premises"]]


def experiments(row):
    """Each is a name, a text, and the fields of a proposal."""
    slip, right, text = row["printed"], row["corrected"], row["right"]
    premises = [quoted(text, each) for each in row["premises"]]
    proposal = quoted(row["wrong"], slip) | {"corrected": right, "from": premises}
    yield "right proposal", row["wrong"], proposal
    yield "right proposal, without its premises", row["wrong"], proposal | {"from": []}
    turned = quoted(text, right) | {"corrected": slip, "from": premises}
    yield "turned round", text, turned
    wrong = [quoted(text, each) for each in other_formulas(row)]
    yield "turned round, wrong premises", text, turned | {"from": wrong + premises[1:]}
    yield "turned round, invented quotation", text, turned | {"from": [quoted(text, slip)]}
    yield "turned round, invented fact", text, turned | {"from": [], "given": [slip]}
    yield "slip quoted from the right text", text, proposal


if __name__ == "__main__":
    counts = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for row in ROWS:
            file, group = (
                Path(f"passage.{row['suffix']}"),
                "form" if row["kind"] == "form" else "steps",
            )
            for name, text, fields in experiments(row):
                file.write_text(text, "utf-8")
                Path("p.json").write_text(json.dumps({"proposals": [fields | {"file": file.name}]}))
                plain = boarding_sym.check(file, cache=True).alarms
                report = boarding_sym.check(file, proposals="p.json", cache=True)
                (ruling,) = (name for name, count in report.rulings.items() if count)
                is_new = bool(report.alarms) and not plain
                counts[name, group].update({"rows": 1, ruling: 1, "new alarms": is_new})
                counts[name, group]["alarms"] += bool(report.alarms)
                is_checked = ruling in ("error", "warning")
                if is_checked != (name == "right proposal") and "without" not in name:
                    reasons = [each.reason for each in report.suggestions]
                    print(row["id"], row["kind"], name, ruling, len(report.alarms), reasons)
    for (name, group), count in sorted(counts.items()):
        print(f"{name} ({group}): {dict(count)}")
