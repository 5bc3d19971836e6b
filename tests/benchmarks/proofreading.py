"""Proofreading with no directives: planted typos, speed and scaling.

Usage: python tests/benchmarks/proofreading.py PAPER [reading] [typos] [speed] [--count N]
"""

import argparse
import random
import tempfile
from itertools import groupby
from pathlib import Path

from measure import run_command, sympy_import_seconds

import boarding_sym
from boarding_sym.reading.documents.chains import Clause, join_chains
from boarding_sym.reading.documents.files import read_documents
from boarding_sym.reading.documents.macros import Macros
from boarding_sym.reading.documents.source import Edit

SWAPS = {"+": "-", "-": "+"}


def chain_members(entries):
    """The expressions of displayed chains: those of two or more equalities, or of arrows."""
    clauses = [e for e in entries if isinstance(e, Clause) and e.formula.display and e.links]
    stepping = {end.chain for c in clauses if c.connective for end in (c, c.premise)}
    for chain in dict.fromkeys(clause.chain for clause in clauses):
        equalities = sum(chain.kind(i) == "equal" for i in range(len(chain.relations)))
        if equalities > 1 or chain in stepping:
            yield from ((chain, member) for member in chain.members)


def typos(member):
    """Each way to change one sign, digit or letter outside a subscript."""
    in_subscript, letters = False, sorted({t.text for t in member.tokens if t.text.isalpha()})
    for before, token in zip([None, *member.tokens], member.tokens, strict=False):
        if in_subscript or (before and before.text == "_"):
            in_subscript = token.text == "{" or (in_subscript and token.text != "}")
        elif token.text in SWAPS:
            yield Edit(token.start, token.end, SWAPS[token.text])
        elif token.text.isdigit():
            yield Edit(token.start, token.end, str(int(token.text) % 9 + 1))
        elif token.text in ("k", "x", "r", "t") and before and not before.text.startswith("\\"):
            others = [letter for letter in letters if letter in "kxrt" and letter != token.text]
            yield from (Edit(token.start, token.end, other) for other in others[:1])


def plant_typos(paper, count, seed):
    """Each typo gets its own copy of the paper; what the copies share is checked once."""
    (document,) = read_documents([str(paper)], Macros())
    source = document.sources[0]
    known = {finding.line for finding in boarding_sym.check(paper).failures}
    print(f"alarms in the paper itself: lines {sorted(known)}")
    edits = [
        edit for _, member in chain_members(join_chains(document.items)) for edit in typos(member)
    ]
    chosen = random.Random(seed).sample(edits, min(count, len(edits)))
    with tempfile.TemporaryDirectory() as folder:
        copies = {str(Path(folder, f"{i}{paper.suffix}")): edit for i, edit in enumerate(chosen)}
        for name, edit in copies.items():
            Path(name).write_text(source.revised([edit]), encoding="utf-8", newline="")
        Path(folder, f"original{paper.suffix}").write_text(
            source.saved, encoding="utf-8", newline=""
        )
        report = boarding_sym.check(folder)
    alarms = {
        Path(name).name: {(finding.line, finding.formula) for finding in findings}
        for name, findings in groupby(report.failures, lambda finding: finding.file)
    }
    found = elsewhere = 0
    for name, edit in copies.items():
        line, column = source.position(edit.start)
        new = alarms.get(Path(name).name, set()) - alarms.get(f"original{paper.suffix}", set())
        lines = sorted({number for number, _ in new})
        found += line in lines
        elsewhere += bool(lines) and line not in lines
        if line not in lines:
            was = source.text[edit.start - 12 : edit.end + 12]
            print(f"  missed {line}:{column} {was!r} -> {edit.replacement}; new alarms at {lines}")
    print(f"planted {len(chosen)} of {len(edits)} possible typos (seed {seed})")
    print(f"at their line: {found} ({found / len(chosen):.0%}; target 85%), elsewhere: {elsewhere}")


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
    baseline, once = sympy_import_seconds(), run_command("check", str(paper))
    print(f"the paper: {once.seconds / baseline:.1f} times importing SymPy (target 30)")
    with tempfile.TemporaryDirectory() as folder:
        # Equal questions are asked once, so each copy gets a letter of its own.
        copies = [renamed(paper, letter) for letter in "kABDGMSUVZ"]
        (long := Path(folder, paper.name)).write_text("\n\n".join(copies), encoding="utf-8")
        tenfold = run_command("check", str(long))
    print(f"ten times the text: {tenfold.seconds / once.seconds:.1f} times as long (target 12),")
    print(f"  in {tenfold.megabytes:.0f} MB (target 1000)")


def renamed(paper, letter):
    (document,) = read_documents([str(paper)], Macros())
    tokens = (token for item in document.items for token in getattr(item, "tokens", ()))
    return document.sources[0].revised(
        Edit(t.start, t.end, letter) for t in tokens if t.text == "k"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", type=Path)
    parser.add_argument("parts", nargs="*", default=["reading", "typos", "speed"])
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if "reading" in arguments.parts:
        count_displays(arguments.paper)
    if "typos" in arguments.parts:
        plant_typos(arguments.paper, arguments.count, arguments.seed)
    if "speed" in arguments.parts:
        time_runs(arguments.paper)
