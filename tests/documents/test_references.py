import pytest

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.files import read_source
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.references import cited
from boarding_sym.documents.source import Source


def clauses(text, name="a.tex"):
    document = read_source(Source(name, text), Macros())
    return [entry for entry in join_chains(document.items) if isinstance(entry, Clause)]


@pytest.mark.parametrize(
    ("name", "words", "expected"),
    [
        ("a.tex", r"\eqref{eq:a} and (\ref{b_1})", ("eq:a", "b_1")),
        ("a.tex", r"\cref{a, b} \autoref{c}", ("a", "b", "c")),
        ("a.tex", r"\newcommand{\Eq}[1]{Eq.~(\ref{#1})} \Eq{a}", ("a",)),
        ("a.tex", r"(3), Eq. 2.1 and f(4)", ("3", "2.1")),
        ("a.md", r"{eq}`a`, \eqref{b}, $\eqref{c}$ and $$\eqref{d}$$", ("a", "b", "c", "d")),
        ("a.md", r"@eq-a. \@ref(eq:b) and [this](#c)", ("eq-a", "eq:b", "c")),
    ],
)
def test_references_reach_the_prose(name, words, expected):
    (clause,) = clauses(f"By {words} we get $x = y$.", name)
    assert cited(clause.lead) == expected


@pytest.mark.parametrize(
    "row",
    [
        r"&\overset{(3)}{=} b",
        r"&\stackrel{\eqref{3}}{=} b",
        r"&\stackrel{\text{by (\ref{3})}}{=} b",
        r"&= b && \text{by (3)}",
        r"&= b \quad \text{using \eqref{3}}",
        r"&= b && (\ref{3})",
        r"&= b \tag{by \eqref{3}}",
    ],
)
def test_a_relation_cites_what_stands_over_or_after_it(row):
    first, second = clauses(rf"\begin{{align}} a {row} \\ &= c \end{{align}}")
    assert first.chain.text() == "a = b = c"
    assert [relation.cites for relation in first.chain.relations] == [("3",), ()]
    assert "[[" not in second.lead


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.tex", r"\[a = b \label{x} \tag{2}\]", [("x", "2")]),
        ("a.tex", r"\begin{align}a&=b \\ &+c \label{x} \\ u&=v \label{y}\end{align}", ["x", "y"]),
        ("a.tex", r"\begin{lemma}\label{x} $a = b$ \end{lemma} $c = d$", ["x", ""]),
        ("a.md", "$$\na = b\n$$ (my-eq)", [("my-eq",)]),
        ("a.md", "```{math}\n:label: x\n\na = b\n```", ["x"]),
        ("a.qmd", "$$\na = b\n$$ {#eq-a}", [("eq-a",)]),
        ("a.Rmd", "\\begin{equation}\na = b (\\#eq:a)\n\\end{equation}", [("eq:a",)]),
    ],
)
def test_every_row_keeps_its_labels(name, text, expected):
    assert [clause.labels for clause in clauses(text, name)] == list(map(tuple, expected))
