"""Roles and letters are settled before anything is evaluated, so these tests need no worker."""

import pytest

from boarding_sym.documents.files import read_documents
from boarding_sym.proofreading.quantities import Quantities, no_quantities
from boarding_sym.proofreading.stated import Stated
from boarding_sym.proofreading.walk import plan_document


@pytest.fixture
def last_task(tmp_path):
    def plan(text):
        (tmp_path / "notes.md").write_text(text, encoding="utf-8")
        (document,) = read_documents([str(tmp_path / "notes.md")], lambda file: ())
        return plan_document(document, Stated(Quantities(no_quantities), (), ""), False).tasks[-1]

    return plan


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("Let $y = 2x$.", "definition"),
        ("So $$y = 2x.$$", "step"),
        ("With $x = 1$ we get $y = 2x$.", "step"),
        ("If $x + y = 2$, we stop.", "hypothesis"),
        ("If $x = 1$, $x + y = 2$.", "step"),
        ("Solve $x^2 = 2x$.", "equation to solve"),
        ("Solving for the speed, $$v^2 = 2gh.$$", "step"),
        ("$x^2 = 2x$ has two solutions.", "equation to solve"),
        ("$$x^2 + y^2 = 1$$", "unknown"),
        ("$$3 + 4 = 7$$", "assertion"),
        (r"$$\int_0^1 2x\,dx = 1$$", "assertion"),
        ("The true positive rate is $$r = a/(a + c) = 1 - c/(a + c).$$", "step"),
        ("The false positive rate is $$r = b/(b + d) = 1 - d/(b + d).$$", "step"),
        ("It is false that $(a + b)^2 = a^2 + b^2$.", "denied"),
        ("Some write $(a + b)^2 = a^2 + b^2$. This is wrong.", "denied"),
    ],
)
def test_a_statement_has_the_role_that_its_words_give_it(last_task, text, role):
    assert last_task(text).statement.role == role


@pytest.mark.parametrize(
    ("text", "name", "kind", "evidence"),
    [
        ("Let $a$ and $b$ be Grassmann variables. So $ab + ba = 0$.", "b", "foreign", "PROSE"),
        ("Let $D$ be a 0-1 indicator. Then $D^2 + D = 2D$.", "D", "foreign", "PROSE"),
        (r"With $D \in \{0, 1\}$ we get $D^2 + D = 2D$.", "D", "foreign", "PROSE"),
        ("Let $q$ be a frobnicator. Then $q^2 + q = 2q$.", "q", "foreign", "PROSE"),
        ("Let $x$ be a positive real number. Then $x + x = 2x$.", "x", "number", "PROSE"),
        ("$$y = A x$$ where $A$ is a symmetric matrix.", "A", "symmetric matrix", "PROSE"),
        ("An orbit of eccentricity $e$ has $r = a (1 - e)$.", "e", "number", "PROSE"),
        (r"Let $\pi$ denote the profit. Then $2\pi = r - c$.", r"\pi", "number", "PROSE"),
        (r"Put $\Gamma(r) = 2 r$. So $\Gamma(2) = 4$.", r"\Gamma", "function", "DEFINITION"),
        (r"The gamma function has $\Gamma(3) = 2$.", r"\Gamma", "standard", "NOTATION"),
        (r"A turn is an angle $\pi$, so $\cos \pi = -1$.", r"\pi", "standard", "NOTATION"),
        ("$$(1 - b) y = i$$", "i", "standard", "CONVENTION"),
        ("<!-- declare: A: matrix -->\nThe area $A$ has $A + A = 2A$.", "A", "matrix", "DIRECTIVE"),
        ("# A\nLet $v$ be a vector.\n# B\nSo $v + v = 2v$.", "v", "number", "CONVENTION"),
    ],
)
def test_the_strongest_evidence_in_scope_settles_a_letter(last_task, text, name, kind, evidence):
    symbol = next(each for each in last_task(text).symbols if each.name == name)
    assert (symbol.kind, symbol.evidence.name) == (kind, evidence)


@pytest.mark.parametrize(
    ("formula", "guess"),
    [
        (r"\frac{(x + 1)^2}{2} = \sin x + \sqrt{2}", ""),
        (r"\frac{3}{20} = 15\%", ""),
        ("x^* + 1 = 2 y", ""),
        ("3 * 1 = 2", "several meanings"),
        ("(ab)(bc) = c", "bracket"),
        ("y = 2 i", "standard meaning"),
        (r"\det A = 2", "several meanings"),
    ],
)
def test_only_plain_signs_are_understood(last_task, formula, guess):
    found = last_task(f"$${formula}$$").guess
    assert guess in found if guess else not found
