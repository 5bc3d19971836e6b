"""LaTeX as packages and style files write it."""

import pytest

from boarding_sym.documents.chains import join_chains
from boarding_sym.documents.files import read_documents, read_macros
from boarding_sym.reading.formula import read_formula

PHYSICS, DIFFCOEFF = r"\usepackage{physics}", r"\usepackage{diffcoeff}"


@pytest.mark.parametrize(
    "text",
    [
        r"\newenvironment{eqs}{\begin{align}}{\end{align}} \begin{eqs} a &= b \end{eqs}",
        r"\newenvironment{eq}[1]{\equation\label{#1}}{\endequation} \begin{eq}{x} a = b \end{eq}",
        r"\NewEnviron{eq}{\[\BODY\]} \begin{eq} a = b \end{eq}",
        r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be a = b \ee",
        r"\def\bal#1\eal{\begin{align}#1\end{align}} \bal a &= b \eal",
        r"\newcommand{\eq}[1]{\[#1\]} \eq{a = b}",
        r"\[ a \rule[-8pt]{0pt}{4pt} = \vphantom{\int} b \hfil \vrule height 9pt width 0pt \]",
        r"\newcommand{\A}{\hyperref[def:a]{a}} \[ \A = b \]",
        r"\makeatletter\def\tiny{\@setsize\tiny{7pt}\vipt\@vipt}\makeatother \[ \tiny a = b \]",
        r"\begin{align} a \overset{\text{sym}}&{=} b \end{align}",
        r"\begin{align} a &= \\* &= b \end{align}",
        r"\[ a \xlongequal{\text{sym}} b \]",
        r"\[ a \ifnum\currentgrouptype=16 \else\begingroup\fi = \parbox{6in}{$b$} \]",
    ],
)
def test_layout_hides_no_equation(read, equations, text):
    document = read("a.tex", text)
    assert (equations(document), document.warnings) == (["a=b"], [])


@pytest.mark.parametrize(
    ("preamble", "typed", "plain"),
    [
        (PHYSICS, r"\dv{x}\qty(x^3)", r"\frac{d}{dx}(x^3)"),
        (PHYSICS, r"\dv[2]{f}{x}", r"\frac{d^2 f}{dx^2}"),
        (PHYSICS, r"\pdv{f}{x}{y}", r"\frac{\partial^2 f}{\partial x \partial y}"),
        (PHYSICS, r"\int_0^1 \abs{x} \dd{x}", r"\int_0^1 |x| \, dx"),
        (PHYSICS, r"\eval{x^2}_0^1", r"\left. x^2 \right|_0^1"),
        (PHYSICS, r"\mqty(1 & 2 \\ 3 & 4)", r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"),
        (DIFFCOEFF, r"\diff[3]{f}{x}", r"\frac{d^3 f}{dx^3}"),
        (DIFFCOEFF, r"\diffp[2,1]{f}{x,y}", r"\frac{\partial^3 f}{\partial x^2 \partial y}"),
        ("", r"1/\num{2,5e-3}", r"1/(2.5 \times 10^{-3})"),
        ("", r"\SI{1 200}{\metre}", "1200"),
        ("", "1%\n   2 \\* x", "12x"),
    ],
)
def test_a_package_command_means_its_plain_spelling(read, preamble, typed, plain):
    clause = join_chains(read("a.tex", rf"{preamble} \[ z = {typed} \]").items)[0]
    assert read_formula(clause.chain.members[1].text) == read_formula(plain)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\begin{align} 2&(x+3) = \\ &= 2x+6 \end{align}", ["2(x+3)=2x+6"]),
        (r"\[ z = r_{<} / r_{>} \]", ["z=r_{<}/r_{>}"]),
        (r"\[ z = 1/n \xrightarrow[]{n \to \infty} 0 \]", ["z=1/n"]),
        (r"\newcommand{\abs}[1]{A(#1)} \[ z = \abs{x} \]", ["z=A(x)"]),
        ("\\[\\begin{tikzpicture}\n\n\\end{tikzpicture}\\] then $a = b$", ["a=b"]),
    ],
)
def test_nothing_is_dropped_or_added(read, equations, text, expected):
    document = read("a.tex", text)
    assert (equations(document), document.warnings) == (expected, [])


def test_file_names_may_be_quoted_or_hold_macros(write, read, equations):
    write("a b.tex", "$a = 1$")
    write("parts/c.tex", r"$c = \two$")
    write("parts/own.sty", r"\def\two{2}")
    write("sum.tex", "x + % a remark\n\\two")
    text = r'\def\dir{parts}\usepackage{\dir/own}\input{"a b.tex"}\input{\dir/c} $s = \input{sum}$'
    assert equations(read("main.tex", text)) == ["a=1", "c=2", "s=x+2"]


def test_a_formula_that_is_too_long_hides_nothing_after_it(read, equations):
    document = read("a.tex", f"$${'x + ' * 15_000}x = 0$$\n$a = b$")
    assert equations(document) == ["a=b"]
    assert document.warnings[0].startswith("a.tex:1:1: this formula is too long")


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("conf.py", r'raise SystemExit; mathjax3_config = {"tex": {"macros": {"h": "\\pi"}}}'),
        ("conf.py", "latex_preamble = r'''\n\\def\\h{\\pi}\n'''"),
        ("conf.py", r'preamble = "\\newcommand{\\h}{\\pi}"'),
        ("myst.yml", "math:\n  '\\h': '\\pi'\n"),
    ],
)
def test_macros_come_from_settings_that_are_never_run(write, equations, name, settings):
    macros = read_macros([write(name, settings)])
    assert equations(*read_documents([write("a.md", r"$a = \h$")], macros)) == [r"a=\pi"]
