import json
import random

import pytest

from boarding_sym.documents import source as sources
from boarding_sym.documents.chains import join_chains
from boarding_sym.documents.directives import read_directive
from boarding_sym.documents.files import read_documents, read_macros, read_source
from boarding_sym.documents.items import Formula
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source, load_source
from boarding_sym.documents.tokens import spell
from boarding_sym.errors import InputError


def formulas(*documents):
    items = (item for document in documents for item in document.items)
    return [item.problem or spell(item.tokens) for item in items if isinstance(item, Formula)]


def latex(text):
    return read_source(Source("a.tex", text), Macros())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\newcommand{\sq}[1]{#1^2} $\sq{x} \sq y$", "x^2 y^2"),
        (r"\newcommand*\p[2][3]{#2^{#1}} $\p{x}\p[4]{y}$", "x^{3}y^{4}"),
        ("\\def\\f#1#2%\n{\\frac{#1}{#2}} $\\f12$", r"\frac{1}{2}"),
        (r"\DeclareMathOperator{\erf}{erf} $\erf x$", r"\operatorname{erf} x"),
        (
            r"\DeclarePairedDelimiter\floor{\lfloor}{\rfloor} $\floor*{x}$",
            r"\left\lfloor x\right\rfloor",
        ),
        (r"\let\old\phi \renewcommand{\phi}{\old_0} $\phi$", r"\phi_0"),
        (r"\def\a{1} \providecommand{\a}{2} $\a$", "1"),
    ],
)
def test_macros(text, expected):
    assert formulas(latex(text)) == [expected]


@pytest.mark.parametrize("body", [r"\a", r"\a\a", r"x\a"])
def test_a_recursive_macro_costs_one_formula(body):
    document = latex(rf"\def\a{{{body}}} $\a = 1$ $b = 2$")
    assert formulas(document) == [r"the macro \a is recursive, or expands without bound", "b = 2"]
    assert document.warnings[0].startswith("a.tex:1:")


def test_an_unclosed_dollar_costs_one_paragraph():
    document = latex("So $a = 1.\n\nBut $b = 2$.")
    assert formulas(document) == ["this $ is never closed", "b = 2"]
    assert document.warnings == ["a.tex:1:4: this $ is never closed"]


def test_files_are_included_once_and_only_from_the_documents_folder(tmp_path):
    (tmp_path / "secret.tex").write_text("$s = 1$")
    book = tmp_path / "book"
    book.mkdir()
    (book / "own.sty").write_text(r"\def\two{2}")
    (book / "chapter.tex").write_text(r"$a = \two$ \input{main}")
    (book / "main.tex").write_text(
        r"\documentclass{book} \usepackage{own} \input{chapter} \input{../secret} \include{gone}"
    )
    (document,) = read_documents([str(book)], Macros())
    assert formulas(document) == ["a = 2"]
    assert "outside the document's folder" in document.warnings[0]
    assert "gone is missing" in document.warnings[1]


def test_macros_come_from_another_file(tmp_path):
    (tmp_path / "macros.tex").write_text(r"\newcommand{\two}{2}")
    (tmp_path / "a.md").write_text(r"$a = \two$")
    macros = read_macros([str(tmp_path / "macros.tex")])
    assert formulas(*read_documents([str(tmp_path / "a.md")], macros)) == ["a = 2"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding):
    text = "Voilà – a “square”:\n$x² = x × x$\n"
    (tmp_path / "a.md").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_source(str(tmp_path / "a.md")).text == text


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tex", None, "no such file"),
        ("a.tex", bytes(range(256)) * 4, "a binary file"),
        ("a.pdf", b"<html>", "not a PDF"),
        ("a.md", b"x" * (sources.MAX_MEGABYTES * 10**6 + 1), "too large"),
        ("a.ipynb", b'{"cells": [', "a.ipynb:1:12: not a notebook"),
        ("a.ipynb", b'{"cells": 3}', "not a notebook"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_a_problem_and_the_rest_are_read(tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    (tmp_path / "good.md").write_text("$a = 1$")
    bad, good = read_documents([str(tmp_path / name), str(tmp_path / "good.md")], Macros())
    assert message in bad.problems[0]
    assert formulas(good) == ["a = 1"]


def test_places_in_a_notebook_are_places_in_its_file():
    cells = [
        {"cell_type": "code", "source": ["'$a = b$'"]},
        {"cell_type": "markdown", "source": ["Déjà 😀\n", "$\\pi = 3$"]},
    ]
    source = Source("a.ipynb", json.dumps({"cells": cells}, indent=1))
    (formula,) = (i for i in read_source(source, Macros()).items if isinstance(i, Formula))
    assert [source.text[t.start : t.end] for t in formula.tokens[::2]] == ["\\\\pi", "=", "3"]


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("asume: k > 0", "did you mean 'assume'"),
        ("assume k > 0", "needs a colon"),
        ("derivation: 2", "format 1, not '2'"),
        ("erratum: typo: a sign", "one of result, slip, copy"),
    ],
)
def test_a_mistyped_directive_is_refused(comment, message):
    with pytest.raises(InputError, match=message):
        read_directive(comment, in_derivation=False)


@pytest.mark.parametrize(
    "comment", ["TODO: fix", "note: x > 0", "assume: the reader knows this", "Definition", "given"]
)
def test_an_ordinary_comment_is_no_directive(comment):
    assert read_directive(comment, in_derivation=False) is None


def test_no_jumble_of_markup_raises():
    marks = r"""$ $$ \[ \] { } ( ) & \\ = < , . x 1 + ^ _ % # ` ``` <!-- --> \iff \left \right \quad
        \text \intertext \def \newcommand \let \not \label \overset \hskip \color \underbrace
        \begin{align} \end{align} \begin{array} \end{array} \begin{cases} \end{cases} assume:"""
    pool = [*marks.split(), " ", "\n", "\n\n"]
    for seed in range(1500):
        text = "".join(random.Random(seed).choices(pool, k=25))
        source = Source(("a.tex", "a.md")[seed % 2], f"$${text}$$" if seed % 3 else text)
        for entry in join_chains(read_source(source, Macros()).items):
            assert 0 <= getattr(entry, "start", 0) <= len(source.text)
