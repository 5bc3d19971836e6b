"""The judge, on the replies that a model wrote to the prompts of proposal_cases.py.

    python tests/benchmarks/proposals.py typos|papers development|measured REPOS [ID...]
    python tests/benchmarks/proposals.py keep development|measured REPOS REPLIES

The replies are kept in cases/model-written, one file of proposals for each row; `keep` makes those
from a folder of replies. A typo is reported if a finding with a severity stands within two lines
of it. The judge sees its whole file, but the plain check examines only the links near it or near a
proposed correction.
For a paper, processor time is taken up to the end of the plain check, and from there on.
Every error, warning and suggestion that rests on a proposal is printed, to be read. Those of
the measured rows that seemed false or doubtful are in cases/proposals-false-or-doubtful.jsonl,
which is model-labelled.
"""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from unittest import mock

import psutil
from proposal_cases import CASES, checked_out, named_prompts, rows_of
from real_typos import NEAR, examining_only

import boarding_sym
from boarding_sym.documents.items import Formula
from boarding_sym.errors import InputError
from boarding_sym.proofreading import run
from boarding_sym.proofreading.proposals.record import proposals_text
from boarding_sym.proofreading.proposals.stored import StoredReplies, read_reply
from boarding_sym.proofreading.settings import Projects, Settings
from boarding_sym.reporting.findings import finding_json

BEFORE, AFTER = 250, 60  # lines
LEVELS = ("error", "warning", "suggestion")


def kept(row):
    return CASES.resolve() / "model-written" / f"{row['id']}.json"


def keep(row, replies):
    proposals, unanswered = [], []
    for name, prompt in named_prompts(row).items():
        try:
            reply = read_reply((replies / f"{name}.txt").read_text("utf-8"), "model")
            proposals += reply.proposals
        except (InputError, OSError) as error:
            print(row["id"], name, error)
            unanswered.append(prompt.place)
    kept(row).parent.mkdir(exist_ok=True)
    kept(row).write_text(proposals_text(proposals, unanswered), "utf-8")
    return Counter(proposals=len(proposals), unanswered=len(unanswered))


def show(findings, line=-9):
    proposed = [each for each in findings if each["severity"] and each["proposed_by"]]
    for f in proposed:
        mark = "*" if abs(f["line"] - line) <= NEAR else " "
        print(f" {mark}{f['file']}:{f['line']}: {f['severity']}: {f['formula']}")
        print(f"    repair {f['repairs'][:1]}; from {f['premises']}; {f['reason']}; {f['notes']}")
    return Counter(f"proposed {each['severity']}s" for each in proposed)


def planning_only(lines):
    """Within this context the plain check leaves out other lines. The judge still sees them."""
    plan_in_full = run.plan_document

    def is_kept(item):
        return not isinstance(item, Formula) or item.source.position(item.start)[0] in lines

    def plan_part(document, *rest):
        return plan_in_full(replace(document, items=list(filter(is_kept, document.items))), *rest)

    return mock.patch.object(run, "plan_document", plan_part)


def typo(row):
    proposals = [p for p in read_reply(kept(row).read_text("utf-8"), "").proposals if p.corrected]
    Path("corrections.json").write_text(proposals_text(proposals), "utf-8")
    lines = [row["line"], *(each.line for each in proposals)]
    with planning_only(range(min(lines) - BEFORE, max(lines) + AFTER)), examining_only(lines, 4):
        report = boarding_sym.check(row["path"], macros=row["macros"], proposals="corrections.json")
    levels = {f.severity for f in report if f.severity and abs(f.line - row["line"]) <= NEAR}
    best = next((level for level in LEVELS if level in levels), "missed")
    rulings = {name: count for name, count in report.rulings.items() if count}
    print(row["id"], row["evidence"], f"line {row['line']}: {best}", rulings, flush=True)
    counts = show(map(finding_json, report), row["line"])
    return counts + Counter({"typos": 1, f"typos: {best}": 1}) + Counter(rulings)


def processor_seconds():
    """Of this process and its workers, living or ended."""
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    return sum(sum(member.cpu_times()[:4]) for member in family)


def paper(row):
    marks, stored = [processor_seconds()], StoredReplies([str(kept(row))])

    def proposer(documents, judge):
        marks.append(processor_seconds())
        return stored(documents, judge)

    projects = Projects(Settings(macros=tuple(row["macros"])))
    report = run.check_documents([row["path"]], projects, proposer=proposer)
    counts = Counter(report.rulings, steps=len(row["steps"]))
    counts["seconds, plain"] = round(marks[1] - marks[0])
    counts["seconds, judging"] = round(processor_seconds() - marks[1])
    for name, is_counted in (("plain", lambda f: not f.proposed_by), ("in all", lambda f: True)):
        held = [(Path(f.file).resolve(), f.line) for f in report if f.holds and is_counted(f)]
        counts[f"links confirmed, {name}"] = len(held)
        for step in row["steps"]:
            lines = (line for file, line in held if file == Path(step["file"]).resolve())
            counts[f"steps confirmed, {name}"] += any(abs(at - step["line"]) <= 1 for at in lines)
    print(row["id"], dict(counts), flush=True)
    return counts + show(map(finding_json, report))


if __name__ == "__main__":
    (action, part, repos), rest = sys.argv[1:4], sys.argv[4:]
    total, replies = Counter(), Path(rest[0]).resolve() if action == "keep" else None
    for row in rows_of(part):
        is_chosen = ("steps" in row) == (action == "papers") and row["id"] in (rest or [row["id"]])
        if replies or is_chosen:
            with checked_out(Path(repos).resolve(), row):
                measure = paper if "steps" in row else typo
                total.update(keep(row, replies) if replies else measure(row))
    print(dict(sorted(total.items())))
