"""Proofreading with no directives: planted typos, speed and scaling.

Usage: python tests/benchmarks/proofreading.py PAPER [reading] [typos] [speed] [again] [--count N]
"""

import argparse
import os
import random
import re
import tempfile
from pathlib import Path
from statistics import median

from measure import run_command, sympy_import_seconds

import boarding_sym
from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.files import read_documents
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Splice

SWAPS = {"+": "-", "-": "+"}


def chain_members(entries):
    """The expressions of displayed chains: those of two or more equalities, or of arrows."""
    clauses = [e for e in entries if isinstance(e, Clause) and e.formula.display and e.links]
    stepping = {end.chain for c in clauses if c.connective for end in (c, c.premise)}
    for chain in dict.fromkeys(clause.chain for clause in clauses):
        equalities = sum(chain.kind(i) == "equal" for i in range(len(chain.relations)))
        if equalities > 1 or chain in stepping:
            yield from chain.members


def typos(member):
    """Each way to change one sign, digit or letter outside a subscript."""
    in_subscript, letters = False, sorted({t.text for t in member.tokens if t.text.isalpha()})
    for before, token in zip([None, *member.tokens], member.tokens, strict=False):
        if in_subscript or (before and before.text == "_"):
            in_subscript = token.text == "{" or (in_subscript and token.text != "}")
        elif token.text in SWAPS:
            yield Splice(token.start, token.end, SWAPS[token.text])
        elif token.text.isdigit():
            yield Splice(token.start, token.end, str(int(token.text) % 9 + 1))
        elif token.text in ("k", "x", "r", "t") and before and not before.text.startswith("\\"):
            others = [letter for letter in letters if letter in "kxrt" and letter != token.text]
            yield from (Splice(token.start, token.end, other) for other in others[:1])


def plant_typos(paper, count, seed):
    """Each typo gets its own copy of the paper; what the copies share is checked once."""
    (document,) = read_documents([str(paper)], Macros())
    source, clean = document.sources[0], boarding_sym.check(paper)
    print(f"alarms in the paper itself: lines {[finding.line for finding in clean.alarms]}")
    members = chain_members(join_chains(document.items))
    edits = [(edit, standing(member, clean)) for member in members for edit in typos(member)]
    chosen = random.Random(seed).sample(edits, min(count, len(edits)))
    with tempfile.TemporaryDirectory() as folder:
        names = [str(Path(folder, f"{index}{paper.suffix}")) for index in range(len(chosen))]
        for name, (edit, _) in zip(names, chosen, strict=True):
            Path(name).write_text(source.revised([edit]), encoding="utf-8", newline="")
        failures = boarding_sym.check(folder).alarms
    old = {(finding.line, finding.formula) for finding in clean.alarms}
    outcomes = []
    for name, (edit, kind) in zip(names, chosen, strict=True):
        line, column = source.position(edit.start)
        lines = [f.line for f in failures if f.file == name and (f.line, f.formula) not in old]
        outcomes.append((kind, line in lines, bool(lines)))
        if line not in lines:
            print(f"  missed {line}:{column}:{edit.replacement} ({kind}); new alarms at {lines}")
    print(f"planted {len(chosen)} of {len(edits)} possible typos (seed {seed}; target 85%)")
    for title, group in (
        ("all chains", outcomes),
        ("without the links that fail already", [o for o in outcomes if o[0] != "refuted"]),
        ("members of links that hold", [o for o in outcomes if o[0] == "verified"]),
    ):
        found, noticed = (sum(outcome[index] for outcome in group) for index in (1, 2))
        print(f"  {title}: {found} of {len(group)} at their line, {noticed - found} elsewhere")


def standing(member, report):
    """In the clean paper. A typo in a false link is found for nothing."""
    line = member.source.position(member.start)[0]
    nearby = (f for f in report if abs(f.line - line) <= 2)
    verdicts = {f.verdict for f in nearby if f" {member.text} " in f" {f.formula} "}
    if "refuted" in verdicts:
        return "refuted"
    return "verified" if any(verdict.holds for verdict in verdicts) else "unverified"


def count_displays(paper):
    (document,) = read_documents([str(paper)], Macros())
    source = document.sources[0]
    displays = [item for item in document.items if getattr(item, "display", False)]
    unread = {(f.line, f.column) for f in boarding_sym.check(paper) if f.verdict == "unread"}
    read = sum(not unread & {source.position(t.start) for t in d.tokens} for d in displays)
    print(
        f"display formulas read: {read} of {len(displays)} ({read / len(displays):.0%}; target 90%)"
    )


def time_runs(paper):
    baseline, once = sympy_import_seconds(), run_command("check", "--no-cache", str(paper))
    print(f"the paper: {once.seconds / baseline:.1f} times importing SymPy (target 30)")
    with tempfile.TemporaryDirectory() as folder:
        # Equal questions are asked once, so each copy gets a letter of its own.
        copies = [renamed(paper, letter) for letter in "kABDGMSUVZ"]
        (long := Path(folder, paper.name)).write_text("\n\n".join(copies), encoding="utf-8")
        tenfold = run_command("check", "--no-cache", str(long))
    print(f"ten times the text: {tenfold.seconds / once.seconds:.1f} times as long (target 12),")
    print(f"  in {tenfold.megabytes:.0f} MB (target 1000)")


def time_a_second_run(paper):
    """A sign is changed in each of nine displays in turn, and every line moves down."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BOARDING_SYM_CACHE_DIR"] = folder
        (copy := Path(folder, paper.name)).write_bytes(text := paper.read_bytes())
        first = run_command("check", str(copy))
        signs = [match.end() for match in re.finditer(rb"(?m)^\$\$.*?=.*? (?=\+ )", text)]
        shares = []
        for at in (signs[tenth * len(signs) // 10] for tenth in range(1, 10)):
            copy.write_bytes(b"\n" + text[:at] + b"-" + text[at + 1 :])
            shares.append(run_command("check", str(copy)).seconds / first.seconds)
    print(f"after a one-line edit: {median(shares):.2f} of the time at the median (target 0.2)")
    print("  at each edit:", *(f"{share:.2f}" for share in shares))


def renamed(paper, letter):
    (document,) = read_documents([str(paper)], Macros())
    tokens = (token for item in document.items for token in getattr(item, "tokens", ()))
    return document.sources[0].revised(
        Splice(t.start, t.end, letter) for t in tokens if t.text == "k"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("parts", nargs="*", default=["reading", "typos", "speed", "again"])
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if "reading" in arguments.parts:
        count_displays(arguments.paper)
    if "typos" in arguments.parts:
        plant_typos(arguments.paper, arguments.count, arguments.seed)
    if "speed" in arguments.parts:
        time_runs(arguments.paper)
    if "again" in arguments.parts:
        time_a_second_run(arguments.paper)
