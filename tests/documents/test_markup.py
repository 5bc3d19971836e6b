"""The places in which each format can hold a formula, and the blocks around it."""

import json

import pytest

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.items import Formula
from boarding_sym.documents.tokens import Phrase, spell
from boarding_sym.documents.word import with_rows
from boarding_sym.reading.formula import ReadError, read_formula

GRID = """\
+-------------+-----------------+
| :math:`a =  | .. math:: b = 2 |
| 1`          |                 |
+-------------+-----------------+
"""
SIMPLE = """\
===========  ===========
名           x
===========  ===========
名名名名名   :math:`a =
             1`

y            :math:`b = 2`
===========  ===========
"""
EARLY_CELL = {"cell_type": "markdown", "source": ["# Title", "$a = 1$", "", "$$b = 2$$"]}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.rst", ".. _a: https://example.org/\n\n:math:`a = 1`\n\n__ b_\n\n.. math:: b = 2"),
        ("a.rst", "$a = 1$\n\n..\n   .. math:: no = 1\n\n.. .. math:: no = 1\n\n$b = 2$"),
        ("a.html", '<p class="tex2jax_ignore">$no = 1$ <p>$a = 1$ and $b = 2$'),
        ("a.rst", GRID),
        ("a.rst", "- " + GRID.replace("\n", "\n  ")),
        ("a.rst", SIMPLE),
        ("a.rst", ".. [1] :math:`a = 1`\n.. [#b] .. math:: b = 2\n.. :math:`no = 1`"),
        ("a.rst", "(a) .. math:: a = 1\n\n(b) * .. math::\n\n         b = 2"),
        ("a.rst", ".. note:: .. math:: a = 1\n\n.. |b| replace:: :math:`b = 2`"),
        ("a.rst", ".. role:: m(math)\n.. default-role:: m\n\n.. note:: :M:`a = 1`, `b = 2`"),
        ("a.rst", '.. csv-table::\n\n   ":math:`a = 1`"\n\n.. list-table::\n\n   * - $b = 2$'),
        ("a.md", "```{list-table} $a = 1$\n* - {math}``b = 2``\n```\n```{python}\n$no = 1$\n```"),
        (
            "a.md",
            "````{grid}\n```{grid-item-card}\n$a = 1$\n```\n````\n- ```{math}\n  b = 2\n  ```",
        ),
        ("a.md", '$a = 1$ ```$no = 1$``` <span class="mathjax_ignore">$no = 1$</span> $b = 2$'),
        ("a.Rmd", "```{mine}\n$no = 1$\n```\n```{example, label='a'}\n$a = 1$, and $b = 2$\n```"),
        ("a.ipynb", json.dumps({"worksheets": [{"cells": [EARLY_CELL]}]})),
        ("a.ptx", "<p><m>a = 1<idx>a</idx></m><md><idx><m>b</m></idx><mrow>b = 2</mrow></md></p>"),
        ("a.html", '<span class="math inline">a = 1</span> <pre class="math">b = 2</pre>'),
        ("a.html", r'<p class="mathjax_ignore">$no = 1$ <b class="math">$a = 1$</b></p> $b = 2$'),
        ("a.html", "$a = 1$ and $b = 2$" + "<a " * 50_000),
    ],
    ids=lambda value: value[:20],
)
def test_formulas_are_found_at_their_places(read, equations, name, text):
    document = read(name, text)
    assert (equations(document), document.problems) == (["a=1", "b=2"], [])
    for clause in (entry for entry in join_chains(document.items) if isinstance(entry, Clause)):
        for member in clause.chain.members:
            assert text[member.start] == member.text


def test_a_wrapped_cell_is_shown_without_its_neighbours(read):
    (formula, _) = (e for e in join_chains(read("a.rst", GRID).items) if isinstance(e, Clause))
    assert Phrase(formula.formula.source, formula.formula.tokens).as_typed() is None


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tex", r"\begin{example} $a$ \begin{itemize} \item \begin{center} $b$ \end{center}"
            r" \item $c$ \end{itemize} $d$ \end{example} $e$"),
        ("a.md", "```{prf:example}\n$a$\n- $b$\n- $c$\n\n$d$\n```\n$e$"),
        ("a.md", "```{admonition} Example 2\n$a$\n1. $b$\n2. $c$\n\n$d$\n```\n$e$"),
        ("a.md", "::::{example}\n$a$\n- $b$\n- $c$\n\n:::{note}\n:::\n$d$\n::::\n$e$"),
        ("a.md", '<div class="example">\n\n$a$\n- $b$\n- $c$\n\n$d$\n</div> $e$'),
        ("a.md", "!!! example\n\n    $a$\n\n    - $b$\n    - $c$\n\n    $d$\n\n$e$"),
        ("a.qmd", "::: {#exm-one}\n$a$\n\n- $b$\n- $c$\n\n$d$\n:::\n$e$"),
        ("a.rst", ".. prf:example::\n\n   $a$\n\n   #. $b$\n   #. $c$\n\n   $d$\n\n$e$"),
        ("a.ptx", "<p><example><m>a</m><ol><li><m>b</m></li><li><m>c</m></li></ol><m>d</m>"
            "</example><m>e</m></p>"),
        ("a.html", '<div class="proof example">$a$<ul><li>$b$<li>$c$</ul>$d$</div>$e$'),
    ],
)  # fmt: skip
def test_a_formula_knows_the_blocks_around_it(read, name, text):
    a, b, c, d, e = (item.blocks for item in read(name, text).items if isinstance(item, Formula))
    assert [block.name for block in b] == [block.name for block in c] == ["example", "item"]
    assert a == d == b[:1] == c[:1]
    assert b != c
    assert e == ()


@pytest.mark.parametrize(
    ("mathml", "tex"),
    [
        ("<msup><mfenced><mi>a</mi><mn>12</mn></mfenced><mn>2</mn></msup>", "(a, 12)^2"),
        ("<mroot><mfrac><mi>π</mi><mn>2</mn></mfrac><mn>3</mn></mroot>", r"\sqrt[3]{\frac\pi2}"),
        ("<msup><mi>sin</mi><mn>2</mn></msup><mo>&ApplyFunction;</mo><mi>𝑥</mi>", r"\sin^2 x"),
        ('<mstyle mathvariant="normal"><mi>l</mi><mi>n</mi></mstyle><mi>x</mi>', r"\ln x"),
        ("<mover><mi>𝐱</mi><mo>^</mo></mover><mo>−</mo><mi>y</mi>", r"\hat{\mathbf{x}} - y"),
        ('<mo>(</mo><mfrac linethickness="0"><mi>n</mi><mi>k</mi></mfrac><mo>)</mo>', r"\binom nk"),
        (
            "<munderover><mo>∑</mo><mrow><mi>k</mi><mo>=</mo><mn>1</mn></mrow><mi>n</mi>"
            "</munderover><msub><mi>a</mi><mi>k</mi></msub>",
            r"\sum_{k=1}^n a_k",
        ),
    ],
)
def test_mathml_is_read_without_tex(read, mathml, tex):
    (formula,) = read("a.html", f"<math>{mathml}</math>").items
    assert read_formula(spell(formula.tokens)) == read_formula(tex)
    assert Phrase(formula.source, formula.tokens).edit_to("-" + spell(formula.tokens)) is None


def test_unknown_mathml_is_not_passed_over(read):
    (formula,) = read("a.html", "<math><mi>a</mi><mlongdiv><mn>2</mn></mlongdiv></math>").items
    with pytest.raises(ReadError, match="mlongdiv"):
        read_formula(spell(formula.tokens))


@pytest.mark.parametrize(
    "display",
    [
        r"\begin{matrix} a & = b \\ & = c \\ \end{matrix}",
        r"\begin{matrix} a\& = b \\ \& = c\#(1) \\ \end{matrix}",
        r"{a = b}{= c}",
    ],
)
def test_a_derivation_from_word_is_a_chain(read, equations, display):
    assert equations(read("a.md", f"$${with_rows(display)}$$")) == ["a=b=c"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (r"\SI{2}{\newton} \cdot \SI{3}{\metre} = \SI{6}{\joule}", r"2\cdot3=6"),
        (r"\qty{6}{\kilo\metre} / \qty{2}{h} = \SI{3}{\kilo\metre\per\hour}", "6/2=3"),
        (r"\SI{1}{\kilo\metre} = \SI{1000}{\metre}", r"1\text{km}=1000"),
        (r"\SI{1}{\metre} = 100 \text{ cm}", r"1\text{m}=100"),
        (r"\SI{2}{\hour} = 7200", r"2\text{h}=7200"),
        (r"\sin\SI{30}{\degree} = 0.5", r"\sin30\text{degree}=0.5"),
        (r"\num{2 x 1{,}5} = 3 \raisetag{2pt}", r"2\times1.5=3"),
        (r"f\big{(}a, b\big{)} = 1", r"f\big(a,b\big)=1"),
    ],
)
def test_units_and_looks_are_dropped_where_they_change_no_value(read, equations, typed, expected):
    assert equations(read("a.tex", rf"\[{typed}\]")) == [expected]
