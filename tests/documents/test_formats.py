"""Each reader finds the same things, at their true places, however the file was saved."""

import json
import random
import shutil
import subprocess

import pytest

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.files import read_documents, read_source
from boarding_sym.documents.items import Directive, Formula, Heading, Table
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source
from boarding_sym.errors import InputError

MARKDOWN = """\
# Café

<!-- assume: x > 0 -->
Voilà $a < 1$, `$no = 1$`, for $20, or 6\\% less.

$$
b = \\frac{7}{2}
$$ (one)
"""
# Each has a heading, a directive, an inline formula, code, and a display labelled "one".
SAMPLES = {
    "a.tex": r"""\section{Café}
% assume: x > 0
Voilà $a < 1$, \verb|$no = 1$|.
\begin{equation}\label{one} b = \frac{7}{2} \end{equation}
""",
    "a.md": MARKDOWN,
    "myst.md": r"""# Café

% assume: x > 0
Voilà {math}`a < 1`.

```{code-cell}
"$no = 1$"
```

````{note}
```{math}
:label: one
b = \frac{7}{2}
```
````
""",
    "a.qmd": MARKDOWN.replace("(one)", "{#one}\n\n```{r}\nx$no = 1$y\n```"),
    "a.Rmd": MARKDOWN + "\n```{r echo=FALSE}\nx$no = 1$y\n```\n",
    "a.ipynb": json.dumps(
        {"cells": [{"cell_type": "markdown", "source": MARKDOWN.splitlines(keepends=True)}]},
        indent=1,
        ensure_ascii=False,
    ),
    "a.rst": r"""Café
====

.. assume: x > 0

Voilà :math:`a < 1`, ``:math:`no = 1```::

    :math:`no = 2`

.. note::

   .. math::
      :label: one

      b = \frac{7}{2}
""",
    "a.py": r'''raise SystemExit("$no = 1$")

def Café():
    # assume: x > 0
    """Voilà :math:`a < 1`.

    .. math::
       :label: one

       b = \\frac{7}{2}
    """
''',
    "a.ptx": r"""<?xml version="1.0" encoding="UTF-8"?>
<section><title>Café</title>
<!-- assume: x > 0 -->
<p>Voilà <m>a &lt; 1</m>, <c><m>no = 1</m></c>.
<md><mrow xml:id="one">b \amp = \frac{7}{2}</mrow></md></p>
</section>
""",
    "mathjax.html": r"""<h1>Café</h1>
<!-- assume: x > 0 -->
<p>Voilà \(a &lt; 1\), <code>\(no = 1\)</code>.
<div class="math" id="one">\[b = \frac{7}{2}\]</div>
""",
    "latexml.html": r"""<h1>Café</h1>
<!-- assume: x > 0 -->
<p>Voilà <math><semantics><mi>no</mi>
<annotation encoding="application/x-tex">a &lt; 1</annotation></semantics></math>.
<table class="ltx_eqn_table" id="E1"><tr><td><math alttext="b"></math></td>
<td><math alttext="= \frac{7}{2}"></math></td><td class="ltx_eqn_eqno">(one)</td></tr></table>
""",
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")],
)
def test_every_format_gives_the_same_items(read, equations, name, encoding, line_end):
    text = SAMPLES[name]
    document = read(name, text.replace("\n", line_end).encode(encoding))
    assert document.problems + document.warnings == []
    assert equations(document) == ["a<1", r"b=\frac{7}{2}"]
    assert [item.title for item in document.items if isinstance(item, Heading)] == ["Café"]
    assert [item.argument for item in document.items if isinstance(item, Directive)] == ["x > 0"]
    inline, display = (e for e in join_chains(document.items) if isinstance(e, Clause))
    assert not inline.formula.display
    assert display.formula.display
    assert "one" in display.labels
    (seven,) = (token for token in display.formula.tokens if token.text == "7")
    above = text[: text.index("{7}") + 1].split("\n")
    assert document.sources[0].position(seven.start) == (len(above), len(above[-1]) + 1)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_repair_is_spelled_as_the_format_needs(read, equations, name):
    document = read(name, SAMPLES[name])
    display = [entry for entry in join_chains(document.items) if isinstance(entry, Clause)][-1]
    revised = document.sources[0].revised([display.chain.members[1].edit_to(r"\frac{\beta}{2}")])
    assert equations(read(name, revised))[-1] == r"b=\frac{\beta}{2}"


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused(name):
    text, generator = SAMPLES[name], random.Random(name)
    for _ in range(60):
        cuts = sorted(generator.sample(range(len(text)), 4))
        damaged = text[: cuts[0]] + text[cuts[2] : cuts[3]] + text[cuts[1] :]
        try:
            document = read_source(Source(name, damaged), Macros())
        except InputError as error:
            assert str(error).startswith(name)
            continue
        for entry in join_chains(document.items):
            assert 0 <= getattr(entry, "start", 0) <= len(damaged)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.tex",
            r"\begin{tabular}{l|r} \toprule $x$ & \textbf{square} \\ \midrule"
            r" $2$ & \num{4.0} \\[2pt] \multicolumn{2}{c}{end} \\ \bottomrule \end{tabular}",
        ),
        ("a.tex", r"\[\begin{array}{cc} x & square \\ \hline 2 & 4.0 \\ end & \end{array}\]"),
        ("a.md", "| $x$ | **square** |\n|---|--:|\n| 2 | 4.0 |\n| end | |\n"),
        ("a.html", r"<table><tr><th>\(x\)<th>square<tr><td>2<td>4.0<tr><td colspan=2>end</table>"),
        (
            "a.ptx",
            "<tabular><row><cell><m>x</m></cell><cell>square</cell></row><row><cell>2</cell>"
            "<cell>4.0</cell></row><row><cell>end</cell><cell/></row></tabular>",
        ),
    ],
)
def test_a_table_is_rows_of_cells_with_places(read, name, text):
    items = read(name, text).items
    table = next(item for item in items if isinstance(item, Table | Formula))
    texts = [[cell.text for cell in row] for row in table.rows]
    assert texts == [["x", "square"], ["2", "4.0"], ["end", ""]]
    assert table.rows[0][0].is_math
    assert table.rows[1][1].phrase.start == text.index("4.0")


def test_pretext_includes_files_and_their_macros(write, read, equations):
    write("text/one.ptx", r"<p><me>a = \two</me></p>")
    main = r"""<pretext xmlns:xi="http://www.w3.org/2001/XInclude">
        <docinfo><macros>\newcommand{\two}{2}</macros></docinfo>
        <xi:include href="text/one.ptx"/> <xi:include href="../two.ptx"/></pretext>"""
    document = read("main.ptx", main)
    assert equations(document) == ["a=2"]
    assert "outside the document's folder" in document.warnings[0]


def test_an_entity_is_neither_fetched_nor_multiplied(write, read, equations):
    write("other.txt", "<m>s = 1</m>")
    external = '<!DOCTYPE p [<!ENTITY e SYSTEM "other.txt">]><p>&e; <m>a = 1</m></p>'
    assert equations(read("a.xml", external)) == ["a=1"]
    nested = '<!DOCTYPE p [<!ENTITY a "xx"><!ENTITY b "&a;&a;">]><p n="&b;"/>'
    assert "the entity b is long or uses others" in read("a.xml", nested).problems[0]


def test_no_directive_of_restructuredtext_reads_a_file(write, read, equations):
    write("other.txt", ":math:`s = 1`")
    text = ".. include:: other.txt\n\n.. raw:: html\n   :file: other.txt\n\n:math:`a = 1`"
    assert equations(read("a.rst", text)) == ["a=1"]


@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc")
def test_word_goes_through_pandoc(write, equations):
    more = r" and $f' = \binom{n}{k}$"
    subprocess.run(
        ["pandoc", write("a.md", "So [1]:\n\n$$b = 7^2$$" + more), "-o", "a.docx"], check=True
    )
    assert equations(*read_documents(["a.docx"], Macros())) == ["b=7^{2}", r"f'=\binom{n}{k}"]


def test_word_without_pandoc_says_how_to_convert(read, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "pandoc FILE.docx -o FILE.md" in read("a.docx", b"PK\x03\x04").problems[0]
