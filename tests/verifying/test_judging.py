"""Verdicts on formulas whose truth is known. The labels are model-made."""

import pytest

TRUE = r"""
\frac{1}{2}x = \frac{x}{2}
\sin^2 x + \cos^2 x \equiv 1
1{,}000 \times 3 = 3,000
50\% = \frac12
\sqrt[3]{-8} = -2
\log_2 8 = 3
\log_{b}(xy) = \log_b x + \log_b y
\log_a b \cdot \log_b a = 1
\lfloor \log_2 8 \rfloor = 3
\lfloor x \rfloor \le x < \lfloor x\rfloor + 1
\sin 30^\circ = \frac12
e^{i\pi} + 1 = 0
\pi \approx 3.14
\pi \approx 3.142
\pi \approx 3.141
0.1+0.2 = 0.3
0.999\ldots = 1
6.02\times10^{23} \approx 602 \cdot 10^{21}
10! \approx 3.6\times 10^6
\arctan x + \arctan(1/x) = \pi/2 @ x>0
e^{\ln z} = z @ z\in\mathbb{C} @ z \ne 0
\ln(x^2) = 2\ln|x|
\sum_{n=1}^\infty \frac1n = \infty
\sum_{n=0}^\infty x^n = \frac1{1-x} @ |x|<1
\lim_{x\to0^-}\frac{|x|}{x} = -1
\lim_{x\to0}\frac1{x^2} = \infty
\lim_{n\to\infty}\left(1+\frac xn\right)^n = e^x
\lim_{h\to0}\frac{\sin(x+h)-\sin x}{h} = \cos x
\lim_{x\to\infty} \frac{\sin x}{x} = 0
\lim_{x\to 0} x\sin\frac1x = 0
\int \frac{1}{x}dx = \ln|x| + C
\int 2\sin x\cos x\,dx = \sin^2 x + C = -\cos^2 x + C
\int x e^x dx = xe^x - \int e^x dx
\int \frac{du}{\sqrt{a^2-u^2}} = \sin^{-1}\frac{u}{a}+C @ |u|<a
\frac{d}{dx}\sec^{-1}x = \frac{1}{|x|\sqrt{x^2-1}}
\frac{d}{dx}\int_0^{x^2} e^{-t^2}dt = 2xe^{-x^4}
(x^3)'' = 6x
\left(\frac{1}{1-x}\right)' = \frac{1}{(1-x)^2}
\frac{\partial^2}{\partial x\,\partial y}(x^2y^3) = 6xy^2
\left.\frac{d}{dx}x^2\right|_{x=3} = 6
\int_0^1 x^2dx = \left[\frac{x^3}{3}\right]_0^1 = \frac13
\int_1^e \ln x\,dx = (x\ln x - x)\Big|_1^e
\int_0^\infty e^{-x}dx = -e^{-x}\bigg|_0^\infty
\sin(a\pm b) = \sin a\cos b \pm \cos a\sin b
\sin\frac x2 = \pm\sqrt{\frac{1-\cos x}{2}}
|x| = \begin{cases} x & \text{if } x \ge 0 \\ -x & \text{if } x<0\end{cases}
\sum_{i=1}^n i = \frac{n(n+1)}{2}
\prod_{k=1}^n k = n!
(2n)!! = 2^n n!
\sum_{i=1}^n\sum_{j=1}^i 1 = \frac{n(n+1)}2
\psi(1) = -\gamma
\Gamma'(1) = -\gamma
W(e) = 1
B_2 = \frac16
(110)_2 = 6
(1011.001)_2 = 11.125
(2)_3 = 24
\sum_{k=1}^m k^n = \frac{B_{n+1}(m+1)-B_{n+1}}{n+1} @ n \in \mathbb{N} @ n \ge 1
B_n\left(\tfrac12\right) = B_n (2^{1-n}-1)
\sum_{k=1}^n H_k = H_n(n+1) - n
E_{2n} + \binom{2n}{2} E_{2n-2} + 1 = 0 @ n = 2
\operatorname{atan2}(1, -1) = \frac{3\pi}{4}
\sum_{k=0}^{n} \binom{n+1}{k}B_k = 0 @ n \ge 1
a(b+c) = ab+ac
e^2 = 1-\frac{b^2}{a^2} @ e = \sqrt{1-b^2/a^2}
d(x+y) = dx+dy @ d>0
a + (n-1)d = a+nd-d
\gamma^2(1-\beta^2) = 1 @ \gamma = \frac1{\sqrt{1-\beta^2}}
\mathrm{RSS}/n = \frac{1}{n}\mathrm{RSS}
2^n > n^2 @ n\in\mathbb{N} @ n \ge 5
x^2+y^2=1 \implies |x| \le 1
\sin^2\theta = 1-x^2 @ x=\cos\theta
(x+y)^2 = 1+2xy @ x^2+y^2=1
x \ne 0 \implies x^2>0
0^0=1
\frac{x}{x} = 1
\frac{x^2-1}{x-1}=x+1
2^{2^{2^{2^2}}} > 10^{19000}
10^{10^{10}} < 10^{10^{10}+1}
x^{1/2} = \sqrt{x}
\sqrt 2 \sqrt3 = \sqrt6
3\frac12 = \frac72
1/2x = \frac1{2x}
{n \choose 2} = {n(n-1) \over 2}
\left\lvert -3 \right\rvert = 3
\operatorname{erfc}(x) = \frac{2}{\sqrt\pi}\int_x^\infty e^{-t^2}dt
\int_0^1 x^{-x}dx = \sum_{n=1}^\infty n^{-n}
\int_2^\infty\frac{dx}{x(\ln x)^2} = \frac1{\ln2}
\sum_{k=1}^\infty \frac{1}{k(k+1)} = 1
\prod_{n=2}^\infty\left(1-\frac1{n^2}\right) = \frac12
x·y − π² ≤ x×y
\sin{x}\cos{x} = \frac{\sin{2x}}{2}
\cos^{2}\left(x\right)=\frac{1+\cos\left(2x\right)}{2}
\sinh^{-1} x = \ln\bigl(x+\sqrt{x^2+1}\bigr)
\text{arcsec}(2) = \pi/3
\exp\{x\} = e^x
\frac{x_1+x_2}{2} = \frac12x_1+\frac12x_2
\sum_{k=1}^{100}k = 5050
\lim_{\Delta x\to0}\frac{(x+\Delta x)^2-x^2}{\Delta x}=2x
\genfrac{(}{)}{0.0pt}{}{n}{1}=n
\sum_{n=1}^\infty \frac{z^n}{n} = -\ln(1-z) @ z\in\mathbb{C} @ |z|<1
\sum_{n=0}^\infty \frac{(-1)^{n(n-1)/2}}{2n+1} = \frac{\pi}{2\sqrt2}
\frac{d}{dx} f(g(x)) = f'(g(x))g'(x)
\sum_{n=1}^\infty \frac{1}{n^2+a^2} = \frac{\pi a\coth\pi a-1}{2a^2}
\int_0^\infty \frac{\sin x}{x}\frac{\sin(x/3)}{x/3}dx = \frac{\pi}{2}
\sum_{n=1}^\infty \frac{\sin n}{n} = \frac{\pi-1}{2}
\sqrt{\left(e^{3t}+e^{t}\right)^2-4e^{4t}} = e^{3t}-e^{t} @ t > 0
2 \cdot \text{print(1)} = \text{print(1)} + \text{print(1)}
11,\! 111,\! 100 = 11111100
x^2 > 0, \quad x \neq 0
\int_{-\pi}^{\pi}\cos mx\cos nx\,dx = \pi\delta_{mn} @ m, n \in \mathbb{N}^+
\operatorname{sh} x+\operatorname{ch} x = e^x
\frac{d^2}{dx^2}\left[x^3\right]_{x=1} = 6
\int_{\mathbb{R}} e^{-x^2} \d x = \sqrt\pi
\sum_{k=1}^n k = \frac{n(n+1)}{2} @ n \ge 1000
\sqrt{xy} \le x + y @ 0 < x, y
x^2-3x+2 = 0 \Rightarrow x = 1, \quad x = 2
\sum_{n=0}^\infty \binom{n}{500}2^{-n} = 2
x - 1 > \ln x @ x > 1
\frac{\pi^2}{3}+4\sum_{n=1}^\infty\frac{(-1)^{n}}{n^2}\cos 3n = 9
y' = 2x @ y = x^2
\int_0^1 y\,dx = \frac13 @ y = x^2
\sin x > 0 @ 0 < x < \pi
\int_1^\infty x^{-1.001}dx = 1000
\lim_{x\to\infty} \frac{\ln x}{x^{0.001}} = 0
\int_2^\infty \frac{dx}{x \ln x} = \infty
\sum_{k=0}^\infty \frac{1000^k}{k!} e^{-1000} = 1
\sum_{n=-\infty}^\infty e^{-\pi (n-500)^2} = \frac{\pi^{1/4}}{\Gamma(3/4)}
\int_0^\infty e^{-(x-10^8)^2} dx = \sqrt\pi
""".strip().splitlines()

FALSE = r"""
\lfloor 2x \rfloor = 2\lfloor x \rfloor
e^{\pi\sqrt{163}} = 262537412640768744
\tanh(100) = 1
e^{-1000} = 0
10^{-50} = 2\cdot 10^{-50}
\pi = 3.14159265358979323846264338327950288419716939937511582
\pi \approx 3.143
\pi = \frac{22}{7}
0.1+0.2 = 0.30000000000000004
\sin x < 1
x^2 > 0
(x-1000)^2 > 0.0001
e^{-(x-7.3)^2 \cdot 10000} < 0.5
|x - 10^{6}| = 10^6 - x
\sqrt{x^2 - 2\cdot 10^{9} x + 10^{18}} = 10^9 - x
\arcsin(\sin x) = x
\arctan x + \arctan(1/x) = \pi/2
\arctan a + \arctan b = \arctan\frac{a+b}{1-ab}
\ln(z^2) = 2\ln z @ z \in \mathbb{C}
\sqrt{zw} = \sqrt z\sqrt w @ z \in \mathbb{C} @ w \in \mathbb{C}
\ln(e^z) = z @ z\in\mathbb{C}
\sqrt{-1}\cdot\sqrt{-1} = 1
\sum_{n=1}^\infty \frac{\sin nx}{n} = \frac{\pi+x}{2} @ 0<x<2\pi
\sum_{n=1}^\infty \frac{\ln n}{n^2} = \zeta'(2)
\lim_{x\to-\infty}\frac{\sqrt{x^2+1}}{x} = 1
\int x e^x dx = xe^x + \int e^x dx
\cos(a\pm b) = \cos a\cos b \pm \sin a\sin b
n^2 \ge 2^n @ n \in\mathbb{N}
2^n > n^{20} @ n\in\mathbb{N} @ n \ge 5
n^{20} > 2^n @ n\in\mathbb{N} @ n \ge 2
x=0 @ xy=0
x^2=4 \iff x=2
-2x<4 \iff x<-2
(10^6)! = (10^6+1)!
x_{12} = x_1 2
\bar x = x
x' = x
\Delta x = x
\pi < \frac{4}{1}\arctan 1
\int_0^1\int_0^1 \frac{dx\,dy}{1+xy} = \frac{\pi^2}{6}
\int_0^{1/2}\frac{dx}{x(\ln x)^2} = \frac2{\ln2}
\int_0^\infty \frac{\sin x}{x}dx = \frac{\pi}{3}
\int_0^{2\pi} \cos(nx)\cos(37x)\,dx = 0 @ n \in \mathbb{Z}
\sum_{k=0}^\infty \frac{200^k}{k!} = e^{201}
\sin x > 0 @ 0 < x \le \pi
\operatorname{arccot}(-x) + \operatorname{arccot}(x) = 1
\int e^{ax} dx = \begin{cases} e^{ax}/a & a \ne 0 \\ 7x & a = 0\end{cases}
\int \frac{dx}{x^2+bx+c} = \begin{cases} \frac{2}{2x+b} & b^2 = 4c \end{cases}
\operatorname{Re}(z^2) = (\operatorname{Re} z)^2
a+b+c > 3 @ abc = 1 @ a, b, c > 0
\int_0^x |t-20|\,dt = 20x - \frac{x^2}{2} @ x > 0
\int_0^{2\pi} e^{i(n-12)x}dx = 0 @ n \in \mathbb{Z}
\lim_{x\to\infty} \frac{(a-b)x+1}{(a-b)x+2} = 1
\int_0^\pi \cos(nx)\cos(mx)dx = 0 @ m, n \in \mathbb{Z} @ m \ne n
\int_0^\pi \ln(1-2a\cos x+a^2)dx = 0 @ |a| < 11/10
\int_0^x \frac{\sin t}{t}dt < \frac{185}{100}
7^{8^{11}} = 7^{8^{11}+1}
(x^3-x)(x^2-4)(4x^2-1) = 0
\frac{1}{3}\pi \left(\frac{h}{4}\right)^2 h = \frac{h^3}{48} @ h > 0
\lim_{n\to\infty}\left(\sum_{k=1}^n \frac1k - \ln n\right) = 0.5782
(x-\pi)^2 + (y-e)^2 > 0
x + \frac{3}{x} > 2\sqrt3 @ x > 0
x^2<2 \iff -\sqrt2\le x<\sqrt2
x/2 = \sum_{n=1}^\infty\frac{(-1)^{n+1}}{n}\sin nx @ 1 \le x\le\pi
""".strip().splitlines()


@pytest.mark.parametrize("line", TRUE)
def test_a_true_formula_holds(decide, line):
    finding = decide(line)
    assert finding.verdict.holds, finding


@pytest.mark.parametrize("line", FALSE)
def test_a_false_formula_is_refuted(decide, line):
    finding = decide(line)
    assert finding.verdict == "refuted", finding
    assert finding.counterexample.method


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (r"\pi \approx \frac{22}{7}", "states no accuracy"),
        ("f(x+y) = f(x)+f(y)", "unknown function f"),
        ("x = 1 @ x > 1 @ x < 0", "no point was found"),
        ("x = x @ y > 1 @ y < 0", "no point was found"),
        (r"\frac{1}{0} = 1", "division by zero"),
        (r"\sum_{n=0}^\infty (-1)^n = \frac12", "diverge"),
        (r"\lim_{x\to0}\frac{|x|}{x} = 1", "two sides differ"),
        (r"2\pi = 2 \cdot 3.14159", "rounding of its decimals"),
        (r"\lim_{n\to\infty} (-1)^n = 1", "no method converged"),
        (r"\lim_{x\to\infty} \sin(\pi x) = 0", "no method converged"),
        (r"\lim_{x\to 0}\sin(\pi/x) = 0", "no method converged"),
        (r"z^3 = 1 \implies z = 1 @ z \in \mathbb{C}", "complex solutions"),
        (r"\ln x \le 1 \iff 0<x<e", "may be equal"),
        (r"e^{j\theta} = \cos\theta + j\sin\theta", "j is the constant"),
        (r"\sin x = 0 \iff x = n\pi", "for some n"),
        (r"\ln(x^2) = 2\ln 3 \iff 2\ln x = 2\ln 3", "where the other is undefined"),
        (r"\{x\} = x-\lfloor x\rfloor", "fractional part"),
        (r"\operatorname{Ln} 1 = 0", "unknown function"),
        (r"\varphi^2 = \varphi+1", "is the constant"),
        (r"\sum_{n=0}^\infty \frac{(-1)^n}{(2n+1)^2} = G", "is the constant"),
        ("1e-3 = 0.001", "1e-3 is 0.001"),
        (r"\prod_{k=1}^n k / n! = 1", "covers one term"),
        (r"\sin x \ne 0 @ x \ne k\pi @ k \in \mathbb{Z}", "may be equal"),
        (r"\log 100 = 2", "base 10"),
        (r"\sin x/2 = \frac{\sin x}{2}", "(sin a)/b"),
        (r"|i| = \sqrt{i^2}", "i is a variable"),
        (r"P_n(x) = x^n", "P: standard"),
        (r"\frac{d}{dx}\sec^{-1}x = \frac{1}{x\sqrt{x^2-1}}", "calculus texts"),
        (r"|x| = \begin{cases} \sqrt{-1-x} & x > 0 \\ -x & x \le 0 \end{cases}", "no real value"),
    ],
)
def test_what_cannot_be_known_is_undecided_with_the_reason(decide, line, reason):
    finding = decide(line)
    assert finding.verdict == "undecided"
    assert reason in finding.reason
    assert finding.counterexample is None


def test_a_counterexample_is_simple_and_inside_the_domain(decide):
    example = decide(r"\sqrt{(s-40)^2} = 40-s @ s > 0").counterexample
    assert (example.point, example.left, example.right) == ({"s": "100"}, "60", "-60")


def test_a_counterexample_includes_the_letters_that_equations_fix(decide):
    assert decide("y = 3x @ y = 2x @ x = 5").counterexample.point == {"x": "5", "y": "10"}


def test_the_sides_of_a_counterexample_show_where_they_part(decide):
    example = decide(r"\tanh 50 = 1").counterexample
    assert example.left.startswith("0." + "9" * 43) and example.right == "1"


def test_a_refutation_without_an_enclosure_names_both_methods(decide):
    method = decide(r"\sum_{n=1}^\infty n^{-2} = \frac{\pi^2}{5}").counterexample.method
    assert method == "Levin's transform, confirmed at higher precision by Richardson extrapolation"


def test_the_first_bad_link_of_a_chain_is_blamed(decide):
    formula = "(x+1)^2 = x^2+2x+1 = x^2+3x+1 = 7"
    assert decide(formula).position == formula.index("x^2+3x")


@pytest.mark.parametrize(
    "line",
    [
        r"1 + e^{-10^6} = 1",
        r"\int_{-1}^1 \frac{1}{x^2}dx = -2",
        r"\lim_{x\to0^+}\ln x = \infty",
        r"\sum_{n=1}^\infty n = -\frac{1}{12}",
    ],
)
def test_sympy_helps_to_refute_what_no_ball_can(conclude, line):
    assert conclude(line, repair=False).verdict == "refuted"


def test_sympy_proves_an_integral_that_the_numbers_support(decide, conclude):
    line = r"\int_0^\infty e^{-ax} dx = \frac1a @ a > 0"
    assert decide(line).verdict == "supported"
    assert conclude(line).verdict == "proved"


def test_sympy_settles_an_integral_that_is_too_slow_for_thirty_digits(conclude):
    assert conclude(r"\int_0^\infty\int_0^\infty e^{-(x+y)}dx\,dy = 1").verdict == "proved"


def test_definitions_expand_under_derivatives_without_capture(decide):
    define = (r"f(x) = e^{-(x-\mu)^2}", "L = Q^2", "Q = e^{kq}", "a_n = 1/n")
    for line in (r"f''(\mu) = -2", r"\frac{dL}{dq} = 2kL", "a_{n+1} < a_n @ n > 0"):
        assert decide(line, define=define).verdict == "proved"


def test_a_circular_definition_is_reported(decide):
    assert "circular" in decide("a = 1", define=("a = b", "b = a + 1")).reason


def test_an_assumption_that_is_an_identity_does_not_narrow_the_domain(decide):
    define = ("a = (1-2e^{-k})^2", "b = (1-2e^{-k})^2")
    assert decide(r"a = 1 @ a \ge b", define=define).verdict == "refuted"


def test_pi_before_a_lone_argument_may_be_a_function(decide):
    assert decide(r"\pi(10) = 4").verdict == "undecided"
    assert decide(r"\pi(3)^2 = 6\pi").verdict == "refuted"
    assert decide(r"2\pi(3) \approx 18.85").verdict == "proved"


def test_a_declaration_settles_a_doubt(decide):
    assert decide(r"\ln e = 1").verdict == "proved"
    assert decide(r"\ln e = 1", declare=("e: variable",)).verdict == "refuted"
    assert decide("f(x+y) = fx + fy", declare=("f: variable",)).verdict == "proved"
    assert decide("P_n(1) = 2", declare=("P: standard",)).verdict == "refuted"


def test_a_gap_in_the_domain_is_noted(decide):
    (note,) = decide(r"\ln x^2 = 2 \ln x", prove=False).notes
    assert note == "not judged where a side has no value, as at x = -1: a value is not real"


def test_an_implied_domain_is_stated(decide):
    notes = decide(r"\sum_{k=1}^n 1 = n").notes
    assert notes == ("n is taken to be a natural number (0 included)",)


@pytest.mark.parametrize(
    "line",
    [
        "(fg)(x) = f(x) g(x)",
        "(f + g)'(x) = f'(x) + g'(x)",
        r"\frac{\partial f}{\partial x}(x, y) = \frac{\partial}{\partial x} (f(x, y) + y)",
        "(f - g)'(2) = f'(2) - g'(2)",
        r"\left(\frac{f}{g}\right)'(x) = \frac{f'(x) g(x) - f(x) g'(x)}{g(x)^2}",
        r"\lim_{c \to \infty} \frac{-1}{x} \Big|_1^c = 1",
    ],
)
def test_an_argument_or_a_bar_reaches_inside_what_stands_before_it(decide, line):
    assert decide(line).verdict.holds
