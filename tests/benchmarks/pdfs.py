"""How well a PDF is read, judged by its own source.

    python tests/benchmarks/pdfs.py displays CASES.jsonl PAPERS [ID...]
    python tests/benchmarks/pdfs.py findings CASES.jsonl PAPERS [ID...]

A row has `id`, `repo`, `commit`, the `path` of the main file, and how the PDF was `typeset`: it is
the one `published` in the repository, or has the paper's `own` fonts, or those of mathptmx
(`times`), mathpazo (`palatino`), `txfonts`, `newtx`, or unicode-math with Latin Modern (`xetex`) or
TeX Gyre Termes (`luatex`). PAPERS/ID holds the sources, with the PDF beside the main file. A row's
`macros` are files that the main file takes from outside its folder.

`displays` compares each display of the source with the PDF's, and prints those that differ.
`findings` runs `check` on both, and compares the alarms and the confirmed steps.
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from difflib import SequenceMatcher
from pathlib import Path

from measure import run_command
from pdf_forms import printed_form
from repositories import read_rows

from boarding_sym.documents.files import read_documents, read_macros, read_source
from boarding_sym.documents.items import Formula
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.readers.pdf.extraction import transcribe
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import tokenize

ALIKE = 0.75  # two forms this similar are taken for the same display
# With these, the source does not tell what is printed.
NOT_IN_PRINT = re.compile(
    r"\\(\w*ref|cite\w*|intertext|begin\{tikz\w*\}|includegraphics|footnote|if(?!f$)\w+|mathchoice)"
)


def displays_of(document):
    return [item for item in document.items if isinstance(item, Formula) and item.display]


def in_computer_modern(pdf):
    """Whether its formulas have the Computer or Latin Modern of pdfTeX."""
    from pdfminer.pdfpage import PDFPage
    from pdfminer.pdftypes import dict_value

    with pdf.open("rb") as stream:
        names = Counter(
            str(dict_value(font).get("BaseFont"))
            for page in PDFPage.get_pages(stream)
            for font in dict_value(page.resources.get("Font", {})).values()
        )
    return any(re.search(r"CMMI[5-8]|LMMathItalic[5-8]", name) for name in names)


def transcribed(pdf):
    """The document, and the processor time that a page took."""
    start = time.process_time()
    *limits, lines = transcribe(pdf.read_bytes())
    seconds = (time.process_time() - start) / (len(limits) - 1)
    text, regions = zip(*lines, strict=True)
    return read_source(
        Source(str(pdf), "\n".join(text), pdf=b"%PDF-", regions=regions), Macros()
    ), seconds


def import_seconds(_):
    """The processor time of importing SymPy."""
    code = "import sympy, time; print(time.process_time())"
    return float(subprocess.run([sys.executable, "-c", code], capture_output=True).stdout)


def closest(form, candidates):
    """The candidate that holds most of the form, and the share that it holds."""
    wanted = Counter(form)
    near = sorted(
        candidates, key=lambda c: (wanted - Counter(c)).total() + 0.1 * abs(len(c) - len(form))
    )
    blocks = ((SequenceMatcher(None, form, c, False).get_matching_blocks(), c) for c in near[:3])
    return max(
        ((sum(b.size for b in found) / len(form), c) for found, c in blocks), default=(0, ())
    )


def differences(form, other):
    def shown(symbols, start, stop):
        return " ".join(symbols[max(0, start - 2) : stop + 2])[:70]

    steps = SequenceMatcher(None, form, other, False).get_opcodes()
    changes = [step[1:] for step in steps if step[0] != "equal"]
    return [f"{shown(form, a, b)}  ->  {shown(other, c, d)}" for a, b, c, d in changes[:2]]


def compare_displays(main, macros=()):
    """A display is exact if it is a run of whole rows of the PDF's displays.

    It is misread if a display that was not marked as unread is like it, and otherwise lost.
    """
    (source,) = read_documents([str(main)], read_macros(macros))
    pdf, seconds = transcribed(main.with_suffix(".pdf"))
    read = [formula for formula in displays_of(pdf) if not formula.problem]
    rows = [printed_form(tokenize(row)) for formula in read for row in _rows(formula)]
    forms, counts = [printed_form(formula.tokens) for formula in read], Counter()
    wanted = [
        (formula, form)
        for formula in displays_of(source)
        if not any(NOT_IN_PRINT.match(token.text) for token in formula.tokens)
        if (form := printed_form(formula.tokens))
    ]
    exact = {form for _, form in wanted if _is_run(form, rows)}
    for formula, form in wanted:
        share, other = (1, form) if form in exact else closest(form, set(forms) - exact)
        outcome = "exact" if form in exact else "misread" if share > ALIKE else "lost"
        counts[outcome] += 1
        if outcome != "exact":
            shown = differences(form, other) if outcome == "misread" else [" ".join(form)[:90]]
            print(
                f"  {outcome} {Path(formula.source.place(formula.start)).name}", *shown, sep=" ¦ "
            )
    for formula in displays_of(pdf):
        if formula.problem:
            counts["marked unread"] += 1
            page = formula.source.place(formula.start).rpartition(": ")[2]
            print(f"  unread on {page} ({formula.label}): {formula.problem.partition(' for ')[2]}")
    return counts, seconds


def _rows(formula):
    text = formula.source.text[formula.tokens[0].start : formula.tokens[-1].end]
    return text.split("\n")


def _is_run(form, rows):
    for start in range(len(rows)):
        run = ()
        for row in rows[start:]:
            run += row
            if run != form[: len(run)]:
                break
            if run == form:
                return True
    return False


def findings_of(path):
    with tempfile.TemporaryDirectory() as folder:
        run_command("check", str(path), "-o", f"{folder}/out.json")
        report = json.loads(Path(folder, "out.json").read_text("utf-8"))
    return report["findings"]


def compare_findings(main):
    """Findings are paired by the likeness of their formulas, with macros expanded."""
    macros = read_documents([str(main)], Macros())[0].macros
    found = {}
    for path in (main, main.with_suffix(".pdf")):
        own = macros if path == main else Macros()
        found[path.suffix] = [
            (printed_form(own.expand(tokenize(each["formula"]))), each)
            for each in findings_of(path)
            if each["severity"] or each["holds"]
        ]
    counts = Counter()
    for kind, first, second in (
        ("severity", ".tex", ".pdf"),
        ("holds", ".tex", ".pdf"),
        ("severity", ".pdf", ".tex"),
    ):
        others = [form for form, each in found[second] if each[kind]]
        name = (
            "confirmed" if kind == "holds" else "alarms" if first == ".tex" else "alarms in the PDF"
        )
        for form, each in found[first]:
            if each[kind] and form:
                is_paired = closest(form, others)[0] > 0.9
                counts[name] += 1
                counts[f"{name}, paired"] += is_paired
                if not is_paired:
                    place = each.get("page") or each["line"]
                    print(f"  unpaired of {name}: {place}: {each['rule']}: {each['formula'][:150]}")
    return counts


if __name__ == "__main__":
    job, cases, papers, *ids = sys.argv[1:]
    totals, times = defaultdict(Counter), []
    for row in read_rows(Path(cases)):
        main = Path(papers, row["id"], row["path"])
        if (ids and row["id"] not in ids) or not main.with_suffix(".pdf").exists():
            continue
        print(row["id"], flush=True)
        if job == "displays":
            macros = [str(Path(papers, row["id"], path)) for path in row.get("macros", ())]
            counts, seconds = compare_displays(main, macros)
            times.append(seconds)
        else:
            counts = compare_findings(main)
        fonts = "Computer Modern" if in_computer_modern(main.with_suffix(".pdf")) else "other fonts"
        totals[fonts] += counts + Counter(papers=1)
        print(f"= {row['id']}, {fonts}: {dict(counts)}", flush=True)
    print(*(f"{fonts}: {dict(counts)}" for fonts, counts in totals.items()), sep="\n")
    if times:
        unit = statistics.median(map(import_seconds, range(3)))
        mean, most = sum(times) / len(times) / unit, max(times) / unit
        print(f"a page takes {mean:.2f} imports, and {most:.2f} in the slowest paper")
