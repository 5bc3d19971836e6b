import pytest

from boarding_sym.reading.formula import Notation, ReadError, read_formula, read_with_doubts
from boarding_sym.reading.tokens import MAX_LENGTH, MAX_NESTING

# As authors type it | with every doubt removed.
SPELLINGS = r"""
k(1-x) ~ k \cdot (1-x)
a \cdot T_1 ~ a T_1
\sin 2x ~ \sin(2 \cdot x)
\sin^2 x \cos x ~ (\sin(x))^{2} \cdot \cos(x)
\sin x\,e^x ~ \sin(x) \cdot e^{x}
\cos(n+1)\theta ~ \cos((n+1) \cdot \theta)
\sin\pi/4 ~ \sin(\frac{\pi}{4})
\sin x/x ~ \frac{\sin(x)}{x}
\ln(3y) - \ln(y) ~ (\ln(3 \cdot y)) - (\ln(y))
\frac12x ~ \frac{1}{2} \cdot x
1/2\pi ~ \frac{1}{2 \cdot \pi}
\sin^{-1}x ~ \operatorname{arcsin}(x)
\log_b x ~ \frac{\ln(x)}{\ln(b)}
ln(x) + sin x ~ \ln(x) + \sin(x)
a^3_1 ~ (a_1)^{3}
\tilde{q_1} ~ \tilde{q}_{1}
{\delta^{\ast}}^2 ~ (\delta^*)^{2}
\text{RSS} + x_{\mathrm{max}} ~ \mathrm{RSS} + x_{max}
\Bigl[\bigl(a\bigr)\Bigr] + \left\{b\right\} ~ a + b
||x|-1| + |a||b| ~ \left|\left|x\right|-1\right| + \left|a\right| \cdot \left|b\right|
{n \choose k} + {a \over b} ~ \binom{n}{k} + \frac{a}{b}
2n! ~ 2 \cdot (n!)
1\,000 + 1{,}000 + 1,000 + 3.141\,592 ~ 1000 + 1000 + 1000 + 3.141592
2^10 ~ 2^{10}
\int_0^12x\,dx ~ \int_{0}^{1} (2 \cdot x) \, dx
\int \frac{x\,dx}{1+x} ~ \int \frac{x}{1+x} \mathrm{d}x
\int_0^1 dx\, x^2 ~ \int_0^1 x^2 dx
\int_0^1\int_0^2 \frac{dx\,dy}{x+y} ~ \int_0^1 (\int_0^2 \frac{1}{x+y} dx) dy
x^2+x\Big|_0^1 ~ \left[x^2+x\right]_{x=0}^{x=1}
\sum_{k=1}^n k + k^2 - 1 ~ (\sum_{k=1}^n (k + k^2)) - 1
\sum_{k \ge 1} 2^{-k} ~ \sum_{k=1}^{\infty} 2^{-k}
\lim_{x\downarrow0} x ~ \lim\limits_{x \to 0^+} x
\frac{{\mathrm{d}}^{n}}{{\mathrm{d}z}^{n}}\ln z ~ \frac{d^n}{dz^n}(\ln(z))
\cosh^{(3)}(x) ~ \cosh'''(x)
\psi'(x) ~ \psi^{(1)}(x)
−π² × α ≤ ½ ~ -\pi^2 \cdot \alpha \leq \frac12
$x != 1$. ~ x \neq 1
x \in (0, 1] ~ 0 < x \le 1
""".strip().splitlines()


@pytest.mark.parametrize("line", SPELLINGS)
def test_notation_is_read_as_authors_mean_it(line):
    typed, plain = line.split(" ~ ")
    assert read_formula(typed) == read_formula(plain)


def test_the_tree_keeps_what_sympy_would_cancel():
    tree = read_formula("x/x")
    assert (tree.op, [arg.span for arg in tree.args]) == ("div", [(0, 1), (2, 3)])


@pytest.mark.parametrize(
    ("text", "position", "problem"),
    [
        (r"x + \foo", 4, "not understood"),
        ("(x + 1", 0, "never closed"),
        ("x + 1)", 5, "closes nothing"),
        ("x +", 3, "missing"),
        ("x^2^3", 3, "double script"),
        (r"\int x^2", 0, "no differential"),
        (r"1 + 7 + \cdots + n", 8, "ellipsis"),
        (r"5\text{ cm} = 50", 1, "words"),
        ("x^-1", 3, "needs braces"),
        (r"\frac{1}{2}.2^n", 11, "dot may multiply"),
        ("1e10", 2, "operator is missing"),
        ("x" * (MAX_LENGTH + 1), MAX_LENGTH, "longer than the limit"),
        ("(" * 100 + "x" + ")" * 100, MAX_NESTING, "deeper than the limit"),
        (r"\sin" * 100 + " x", 4 * MAX_NESTING, "deeper than the limit"),
        ("x/" * 1000 + "x", 0, "nested"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(text, position, problem):
    with pytest.raises(ReadError, match=problem) as caught:
        read_formula(text)
    assert caught.value.position == position


def test_context_decides_what_a_letter_is():
    assert read_formula("f(x)").op == "apply"
    assert read_formula("f(x) + f").args[0].op == "mul"
    assert read_formula("e^{ix}").letters == {"x"}
    assert read_formula(r"\sum_{i=1}^n i").args[0].op == "symbol"
    assert read_formula("e", Notation(variables=frozenset("e"))).op == "symbol"


def test_a_doubt_is_recorded_and_can_be_reversed():
    (doubt,) = read_with_doubts("a/bc").doubts
    other = read_formula("a/bc", Notation(reversed_doubts=frozenset({doubt.key})))
    assert other == read_formula(r"\frac{a}{b} \cdot c")
