"""The formulas that the readers find in whole projects, beside those of each format's own tool.

    python tests/benchmarks/formats.py tests/benchmarks/cases/projects.jsonl REPOS PART [NAME...]

A row has the `part` (development or held-out), `repo`, `commit`, `folder`, `suffix` and `tool`.
`sphinx` runs under settings of ours, in the Python that SPHINX_PYTHON names, which needs
myst-parser, sphinx-design, sphinx-exercise and sphinx-proof. `xml` is the standard parser. Macros
are not expanded, and two formulas of a file agree if their letters and digits do. Formulas in
headings are not counted.

For `mathml` and `word`, pandoc converts the project's formulas, and their TeX is removed. A formula
agrees if it gives the same trees as its TeX. NAME picks repositories, and lists their differences.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from repositories import export, git, read_rows

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.files import read_documents, read_source
from boarding_sym.documents.includes import Includes
from boarding_sym.documents.items import Formula
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source, load_source
from boarding_sym.documents.tokens import spell
from boarding_sym.reading.formula import ReadError, read_formula

ROUND_TRIPS = 600  # formulas
SPHINX_SETTINGS = """
import json
from docutils import nodes
extensions = ["myst_parser", "sphinx_design", "sphinx_exercise", "sphinx_proof"]
myst_enable_extensions = ["amsmath", "colon_fence", "deflist", "dollarmath"]
myst_dmath_double_inline = True
def record(app, tree):
    found = tree.findall(lambda node: isinstance(node, (nodes.math, nodes.math_block)))
    texts = [node.astext() for node in found if not isinstance(node.parent, nodes.title)]
    with open(f"{app.env.doc2path(app.env.docname)}.json", "w") as file:
        json.dump(texts, file)
def setup(app):
    app.connect("doctree-read", record, priority=0)
"""
PANDOC_FORMATS = {
    ".tex": "latex-latex_macros",
    ".html": "html+tex_math_dollars+tex_math_single_backslash",
    ".ipynb": "ipynb+tex_math_single_backslash+raw_tex-latex_macros",
}
MARKDOWN = "markdown+tex_math_single_backslash-latex_macros"
DISPLAY = re.compile(r"\s*\\begin\{(equation|align|eqnarray|gather|multline)")
LAYOUT = re.compile(
    r"(?<![\\\d])%.*|\\(begin|end)\s*\{[^{}]*\}|\\(label|tag|(eq)?ref)\{[^{}]*\}|\(\\#eq:[^()]*\)"
    r"|\\(relax|intertext|fillin)|&(amp|lt|gt);|[\W_]"
)


class Unexpanded(Macros):
    def define(self, definer, cursor):
        Macros().define(definer, cursor)

    def expand(self, tokens, *options, **named):
        return list(tokens)


def pandoc(*arguments, text=None):
    command = ["pandoc", "--quiet", *map(str, arguments)]
    return subprocess.run(command, input=text, capture_output=True, text=True).stdout


def by_pandoc(path):
    def formulas(node):
        if isinstance(node, list):
            for child in node:
                yield from formulas(child)
        elif isinstance(node, dict) and node.get("t") in ("Math", "RawInline", "RawBlock"):
            if node["t"] == "Math" or DISPLAY.match(node["c"][1]):
                yield node["c"][1]
        elif isinstance(node, dict) and node.get("t") != "Header":
            yield from formulas(node.get("c"))

    dialect = PANDOC_FORMATS.get(path.suffix, MARKDOWN)
    if tree := pandoc("--sandbox", "-f", dialect, "-t", "json", text=load_source(str(path)).text):
        return list(formulas(json.loads(tree)["blocks"]))
    return None


def by_xml(path):
    try:
        root = ElementTree.parse(path).getroot()
    except ElementTree.ParseError:
        return None
    found = [each for each in root.iter() if each.tag in ("m", "me", "men", "md", "mdn")]
    aside = [each for each in root.iter() if each.tag in ("idx", "notation", "description")]
    nested = {inner for each in found + aside for child in each for inner in child.iter()}
    return ["".join(each.itertext()) for each in found if each not in nested]


def by_sphinx(path):
    record = Path(f"{path}.json")
    return json.loads(record.read_text()) if record.exists() else None


def run_sphinx(folder):
    (folder / "conf.py").write_text(SPHINX_SETTINGS)
    (folder / "top.rst").write_text("")
    python = os.environ.get("SPHINX_PYTHON", sys.executable)
    options = ["-m", "sphinx", "-Q", "-b", "dummy", "-D", "root_doc=top"]
    subprocess.run([python, *options, folder, folder / "_build"], capture_output=True)


def differences(ours, theirs):
    """What only we found, and what only they did. One of their formulas may be several of ours."""
    extra, missed = Counter(LAYOUT.sub("", text) for text in ours), []
    for text in theirs:
        whole = LAYOUT.sub("", text)
        parts = [LAYOUT.sub("", part) for part in re.split(r"\n\s*\n", text)]
        keys = [whole] if extra[whole] > 0 else list(filter(None, parts))
        if all(extra[key] > 0 for key in keys):
            extra.subtract(keys)
        else:
            missed.append(text)
    typed = {LAYOUT.sub("", text): text for text in ours}
    return [typed[key] for key in extra.elements() if key], missed


def compare(paths, tool, show):
    counts = Counter()
    for path in paths:
        theirs = {"pandoc": by_pandoc, "xml": by_xml, "sphinx": by_sphinx}[tool](path)
        start, source = time.process_time(), load_source(str(path))
        try:
            items = read_source(source, Unexpanded(), Includes(str(path), members={})).items
        except Exception as error:
            show("failed", path, repr(error))
            counts["files that we refuse"] += 1
            items = []
        counts["milliseconds"] += round(1000 * (time.process_time() - start))
        if theirs is None:
            counts["files that the tool refuses"] += 1
            continue
        ours = [spell(item.tokens) for item in items if isinstance(item, Formula)]
        extra, missed = differences(ours, theirs)
        counts.update(files=1, theirs=len(theirs), missed=len(missed), only_ours=len(extra))
        for kind, texts in (("missed", missed), ("only ours", extra)):
            for text in texts:
                show(kind, path, text)
    return counts


def trees(formula):
    """Those of its members, or None if one is unread."""
    chains = dict.fromkeys(e.chain for e in join_chains([formula]) if isinstance(e, Clause))
    try:
        return [read_formula(member.text) for chain in chains for member in chain.members] or None
    except ReadError:
        return None


def round_trip(paths, tool, folder, show):
    texts = dict.fromkeys(text for path in paths for text in by_pandoc(path) or () if "=" in text)
    originals = {}
    for text in texts:
        items = read_source(Source("a.tex", rf"\[{text}\]"), Macros()).items
        if len(originals) < ROUND_TRIPS and len(items) == 1 and (read := trees(items[0])):
            originals[text] = read
    page = "".join(f"NUMBER{at} $${text.strip()}$$\n\n" for at, text in enumerate(originals))
    converted = folder / ("a.docx" if tool == "word" else "a.html")
    pandoc("--mathml", "-o", converted, text=page)
    if tool == "mathml":
        bare = re.sub(r"(?s)<annotation.*?</annotation>|\$\$.*?\$\$", "", converted.read_text())
        converted.write_text(bare)
    (document,) = read_documents([str(converted)], Macros())
    counts, listed, text = Counter(), list(originals), None
    for item in document.items:
        if number := re.search(r"NUMBER(\d+)", getattr(item, "text", "")):
            text = listed[int(number[1])]
        elif isinstance(item, Formula) and text:
            read = trees(item)
            outcome = "same" if read == originals[text] else "different" if read else "unread"
            counts.update(["converted", outcome])
            if outcome != "same":
                show(outcome, converted, f"{text}  AS  {spell(item.tokens)}")
            text = None
    return counts


def main(cases, repos, part, *names):
    def show(kind, path, text):
        if names:
            print(f"  {kind}: {path.name}: {' '.join(text.split())[:300]}")

    for row in read_rows(Path(cases)):
        if row["part"] != part or (names and not any(name in row["repo"] for name in names)):
            continue
        listed = git(Path(repos), row, "ls-tree", "-rz", "--name-only", row["commit"]).decode()
        files = [n for n in listed.split("\0") if n.startswith(row["folder"])]
        files = [name for name in files if name.endswith(row["suffix"])]
        with tempfile.TemporaryDirectory() as name:
            folder, tool = Path(name), row["tool"]
            export(Path(repos), row, row["commit"], files, folder)
            paths = [folder / file for file in files]
            if tool == "sphinx":
                run_sphinx(folder)
            if tool in ("mathml", "word"):
                counts = round_trip(paths, tool, folder, show)
            else:
                counts = compare(paths, tool, show)
        print(row["repo"], row["suffix"], tool, dict(counts), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
