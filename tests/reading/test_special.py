"""The notation of special functions."""

import pytest

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.entry import Reach
from boarding_sym.reading.formula import Notation, ReadError, read_formula, read_with_doubts
from boarding_sym.reading.printer import to_latex
from boarding_sym.reading.special.evidence import is_guess
from boarding_sym.reading.special.prose import declarations_in
from boarding_sym.tree import call, symbol

DLMF = Notation(handbook="dlmf")
LETTERS = [*"nxabcpsuvwyr", *(rf"\alpha_{{{j}}}" for j in range(10, 30))]


def functions_in(text, notation=DLMF):
    return {node.name for node in read_formula(text, notation).walk() if node.op == "call"}


def readings(text, notation):
    """The likeliest tree, and those that one doubt about a name leads to."""
    first = read_with_doubts(text, notation)
    yield first.tree
    for doubt in first.doubts:
        reversed_doubts = notation.reversed_doubts | {doubt.key}
        if doubt.kind in ("meaning", "special") and doubt.key not in notation.reversed_doubts:
            yield from readings(
                text, Notation(**vars(notation) | {"reversed_doubts": reversed_doubts})
            )


def test_every_function_is_read_back_from_what_is_printed():
    for function in FUNCTIONS.values():
        if function.reach is Reach.NOWHERE or function.multivalued or function.name[:2] == "ds":
            continue
        tree = call(function.name, *map(symbol, LETTERS[: function.arity]))
        text = to_latex(tree)
        if function.reach is Reach.CHAPTER and function.company:
            friend = function.company.split()[0].replace("(", "(x)")
            text += " + " + (
                rf"{friend} x"
                if friend[1:] in ("Ai", "erf", "Ei", "Si", "sin", "cos")
                else friend.replace(r"\Li", r"\Li_2 x")
            )
        is_foreign = function.reach is Reach.ELSEWHERE or function.letter
        notation = (
            Notation(constants=frozenset({function.letter or text[0]})) if is_foreign else DLMF
        )
        assert any(tree in found.walk() for found in readings(text, notation)), function.name


@pytest.mark.parametrize(
    "text",
    [
        r"{}_2F_1(a,b;c;z)",
        r"_2F_1(a,b,c,z)",
        r"\,_2F_1\left(a,b;c;z\right)",
        r"{{}_{2}F_{1}}\left({a,b\atop c};z\right)",
        r"{}_2F_1\left[\begin{matrix}a,b\\c\end{matrix};z\right]",
        r"{}_2F_1\left(\begin{array}{c}a,b\\c\end{array}\middle|z\right)",
        r"{}_2F_1\left(\left.\begin{matrix}a&b\\c\end{matrix}\right|z\right)",
        r"{}_2F_1\left(\genfrac{}{}{0pt}{}{a,b}{c};z\right)",
        r"F(a,b;c;z)",
    ],
)
def test_the_layouts_of_a_hypergeometric_function(text):
    assert read_formula(text) == call("hyper_2_1", *map(symbol, "abcz"))


@pytest.mark.parametrize("text", [r"{}_3F_2(a,b;c;z)", r"{}_2F_1(a;b,c;z)", r"{}_{40}F_1(a;b;z)"])
def test_lists_that_do_not_fit_their_subscripts_are_refused(text):
    with pytest.raises(ReadError, match="parameters"):
        read_formula(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (r"\zeta(s)", "zeta"),
        (r"\zeta(z+2\omega_1)", "weierstrass_zeta"),
        (r"E_{n}\left(x\right)+B_{n}", "euler_polynomial"),
        (r"E_{p}\left(z\right)", "expint"),
        (r"W_{0}\left(z\right)", "lambertw_branch"),
        (r"{P_{n}}^{2}\left(x\right)", "legendre"),
        (r"P^{2}_{n}\left(x\right)", "legendre_p"),
        (r"\mathsf{P}^{2}_{n}\left(x\right)", "ferrers_p"),
        (r"{K^{\prime}}\left(k\right)", "complementary_k_modulus"),
        (r"\operatorname{ber}'x", "ber"),
        (r"{H^{(1)}_{\nu}}^{2}\left(z\right)", "hankel1"),
        (r"w\left(z\right)", "faddeeva"),
        (r"(a,b;q)_\infty", "q_product"),
    ],
)
def test_the_dlmf_tells_look_alikes_apart(text, name):
    assert name in functions_in(text)


@pytest.mark.parametrize("text", ["w(z)", r"\psi_1(y)", r"Q^{(\lambda)}_n(x;a,b,c)", "a_k"])
def test_the_dlmfs_local_symbols_are_no_special_functions(text):
    assert not functions_in(text)


@pytest.mark.parametrize(
    "text", ["F(x,y)", "K(x)", "E(x)", "U(x,t)", "M(a,b,c)", "D(x)", "P(x,y)", "S(n,k)", "j_n(x)"]
)
def test_elsewhere_a_plain_letter_is_the_authors_own(text):
    assert not functions_in(text, Notation())


@pytest.mark.parametrize(
    ("text", "declared", "guessed"),
    [
        (r"P_n^{(a,b)}(x)", "", True),
        (r"P_n^{(a,b)}(x)", "P_n", False),
        (r"P_\ell(x)", "P_n", False),
        (r"\operatorname{sn}(x,k)", "", False),
        (r"J_\nu(ze^{\pi i})", "", True),
        (r"\operatorname{Ai}(ze^{2\pi i/3})", "", False),
        (r"\operatorname{Arcsin} z", "", True),
    ],
)
def test_only_a_sure_reading_may_refute(text, declared, guessed):
    reading = read_with_doubts(text, Notation(constants=frozenset(declared.split())))
    assert "call" in reading.tree.ops
    assert any(map(is_guess, reading.doubts)) == guessed


@pytest.mark.parametrize(
    ("sentence", "letters"),
    [
        ("The Legendre polynomials $P_n$ satisfy", "P_n"),
        ("the Legendre polynomials P_n", "P_n"),
        (r"where \(L^{(\alpha)}_k(x)\) is a generalized Laguerre polynomial.", "L_n"),
        ("Here $K(k)$ and $E$ are the complete elliptic integrals.", "K E"),
        ("Let $T_n$ be the shifted Chebyshev polynomials.", ""),
        ("We expand $f_n$ in Legendre polynomials.", ""),
        ("The probability $P_n$ is small.", ""),
    ],
)
def test_a_sentence_declares_the_letters_that_it_names(sentence, letters):
    assert declarations_in(sentence) == tuple(f"{letter}: standard" for letter in letters.split())
