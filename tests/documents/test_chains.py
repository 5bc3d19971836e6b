import pytest

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.files import read_source
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.source import Source


def clauses(text, name="a.tex"):
    document = read_source(Source(name, text), Macros())
    return [entry for entry in join_chains(document.items) if isinstance(entry, Clause)]


def chains(text, name="a.tex"):
    found = dict.fromkeys(clause.chain for clause in clauses(text, name) if clause.chain.members)
    return [chain.text() for chain in found]


@pytest.mark.parametrize(
    "text",
    [
        r"$a = b = c$",
        r"\(a = b = c\)",
        r"\[ a = b = c. \]",
        r"$$a = b =$$ $$= c$$",
        r"\[a = b\] and then \[= c\]",
        r"\begin{align*} a &= b \\ &= c \end{align*}",
        r"\begin{align} a ={}& b \nonumber \\[2mm] ={}& c \label{x} \end{align}",
        r"\begin{eqnarray} a &=& b \\ &=& c \end{eqnarray}",
        r"\begin{gather} a = b = \\ c \end{gather}",
        r"\begin{multline} a \\ = b \\ = c \end{multline}",
        r"\begin{alignat}{2} a &= b &&\text{by (1)} \\ &= c &\quad&\text{(algebra)} \end{alignat}",
        r"\begin{equation}\begin{split} a &= b \\ &= c \end{split}\end{equation}",
        r"\[\begin{array}{rcl} a & = & b \\ & = & c \end{array}\]",
        r"\begin{align} a &= b \intertext{which is} &= c \end{align}",
        r"\[ a \overset{(1)}{=} \boxed{b = \textcolor{red}{c}} \]",
        "\\[ a = b % = z\n = c \\]",
        r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be a = b = c \ee",
        r"\newcommand{\eq}[1]{\begin{align}#1\end{align}} \eq{a &= b \\ &= c}",
    ],
)
def test_every_layout_gives_the_same_chain(text):
    assert chains(text) == ["a = b = c"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\begin{align} a &= b \\ &\quad + c \end{align}", ["a = b + c"]),
        (r"\begin{align} a &= b + \\ &\quad + c \end{align}", ["a = b + c"]),
        (r"\begin{align} x + y &= 1 \\ -x + y &= 2 \end{align}", ["x + y = 1", "-x + y = 2"]),
        (r"\begin{align} a &= b & u &= v \\ &= c & &= w \end{align}", ["a = b = c", "u = v = w"]),
        (r"\begin{align} a &= b &&= c \\ u &= v &&= w \end{align}", ["a = b = c", "u = v = w"]),
        (r"\begin{align} a &= b && (x = 1) \\ &= c \end{align}", ["a = b = c", "x = 1"]),
        (r"\begin{align} a &= b \intertext{as $x=1$,} &= c \end{align}", ["a = b = c", "x = 1"]),
        (
            r"\begin{align} a &= \left(b \right. \\ & \left. + c\right) \end{align}",
            [r"a = \left(b + c\right)"],
        ),
        (
            r"\[a = b\] \begin{align} \text{Area} \\ &= c = d \end{align}",
            ["a = b", r"\text{Area} = c = d"],
        ),
        (r"\begin{align} (a)&(b) \\ &= c \end{align}", ["(a) (b) = c"]),
        (r"\[ a = 1, \quad b = 2 \text{ and } c = 3 \]", ["a = 1", "b = 2", "c = 3"]),
        (r"\[ \sum_{i=1}^n f(i, j) = 1{,}000 \]", [r"\sum_{i=1}^n f(i, j) = 1000"]),
        (r"\[ \text{Area} = 2 \text{ m} \]", [r"\text{Area} = 2"]),
        (r"\[\begin{cases} a = 1 \\ b = 2 \end{cases}\]", ["a = 1", "b = 2"]),
        (
            r"\[f = \left\{\begin{array}{ll} 1 & \text{if $x>0$} \end{array}\right.\]",
            [r"f = \begin{cases} 1 & \text{if }x>0 \end{cases}"],
        ),
    ],
)
def test_rows_and_columns_are_told_apart(text, expected):
    assert chains(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "% $a = b$",
        r"\verb|$a = b$|",
        r"\begin{verbatim} $a = b$ \end{verbatim}",
        r"\iffalse \ifx $a = b$ \fi $a = b$ \fi",
        r"\$a = b\$",
        r"\end{document} $a = b$",
    ],
)
def test_latex_that_is_not_typeset_as_mathematics_is_passed_over(text):
    assert chains(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("```\n$a = b$\n```\n\n    $c = d$\n\n`$e = f$` <!-- $g = h$ -->", []),
        ("It costs $5 and then $10, so $a = b$.", ["a = b"]),
        ("```math\na = b\n```", ["a = b"]),
        ("So $`a = b`$ and \\\\(c = d\\\\)", ["a = b", "c = d"]),
        ("> $$\n> a > b\n> $$", ["a > b"]),
        ("$$\na\n=\nb\n$$", ["a = b"]),
        ("$$a = b =$$\n  \n=  $c =$  \n= d", ["a = b = c = d"]),
        ("$\\newcommand{\\half}{\\frac12}$ $x\\_1 = \\half$", [r"x_1 = \frac12"]),
    ],
)
def test_markdown(text, expected):
    assert chains(text, "a.md") == expected


def test_labels_come_from_tags_labels_and_printed_numbers():
    text = "$$a = b \\tag{1}$$\n\n$$c = d$$\n (2)\n\n$$e = f, \\quad (3)$$\n\n$$g=h \\label{eq:g}$$"
    assert [clause.label for clause in clauses(text, "a.md")] == ["1", "2", "3", "eq:g"]


def test_a_step_knows_its_premise_across_displays():
    first, second = clauses(r"\[ a = b \iff \] \[ \iff c = d \]")
    assert (second.joiner, second.premise) == ("iff", first)


def test_each_member_knows_its_line_and_column():
    (first, _) = clauses("Text\n\\begin{align}\n  a &= b \\\\\n    &= c\n\\end{align}")
    places = [member.source.position(member.start) for member in first.chain.members]
    assert places == [(3, 3), (3, 8), (4, 8)]
