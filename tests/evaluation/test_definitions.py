"""The functions that mpmath lacks, against an integral, a series or a law that defines them."""
# ruff: noqa: E501

import pytest
from flint import acb, ctx, fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.functions.expressions import tree_of
from boarding_sym.evaluation.operations import Mode, apply
from boarding_sym.evaluation.values import Effort, Undefined
from boarding_sym.reading.formula import read_formula

POINT = {
    **{
        name: fmpq(top, 17)
        for name, top in zip("abcdqxyk", (5, 7, 11, 3, 6, 9, 4, 10), strict=True)
    },
    "n": fmpq(3),
    "z": acb(0.75, 0.25),
    "w": acb(0.25, 1.125),
}
# On the left the table's own language; on the right LaTeX.
DEFINITIONS = r"""
gd(x) = \int_0^x \operatorname{sech} t \,dt
arcgd(x) = \int_0^x \sec t \,dt
scaled_gamma(z) = \Gamma(z) e^z z^{-z} \sqrt{z/(2\pi)}
gamma_q(a, x) = \int_x^\infty t^{a-1} e^{-t} dt / \Gamma(a)
terminant(2, x) = e^{-x} \int_0^\infty e^{-xt} t/(1 + t) \,dt / (2\pi)
Ein(x) = \int_0^x (1 - e^{-t})/t \,dt
Cin(x) = \int_0^x (1 - \cos t)/t \,dt
sine_f(x) = \int_0^\infty e^{-xt}/(t^2+1) \,dt
sine_g(x) = \int_0^\infty t e^{-xt}/(t^2+1) \,dt
general_Si(a, x) = \int_0^x t^{a-1} \sin t \,dt
general_Ci(a, x) + general_ci(a, x) = \Gamma(a) \cos(\pi a/2)
general_Si(a, x) + general_si(a, x) = \Gamma(a) \sin(\pi a/2)
fresnel_g(x) + i*fresnel_f(x) = e^{-\pi i x^2/2} ((1+i)/2 - \int_0^x e^{\pi i t^2/2} dt)
fresnel_tail(x) = (1+i)/2 - \int_0^x e^{\pi i t^2/2} dt
dawson(x) = e^{-x^2} \int_0^x e^{t^2} dt
mills(x) = e^{x^2} \int_x^\infty e^{-t^2} dt
goodwin_staton(x) = \int_0^\infty e^{-t^2}/(t+x) \,dt
voigt_u(x, a) + i*voigt_v(x, a) = \int_{-\infty}^\infty \frac{(1+it) e^{-(x-t)^2/(4a)}}{\sqrt{4\pi a}(1+t^2)} dt
line_broadening(a, x) = \frac{a}{\pi} \int_{-\infty}^\infty \frac{e^{-t^2}}{(x-t)^2+a^2} dt
repeated_erfc(n, x) = \frac{2}{\sqrt\pi} \int_x^\infty \frac{(t-x)^n}{n!} e^{-t^2} dt
probability_hh(n, x) = \int_x^\infty \frac{(t-x)^n}{n!} e^{-t^2/2} dt
riemann_xi(z) - riemann_xi(1 - z) + 1 = 1
fermi_dirac(a, x) = \int_0^\infty \frac{t^a}{e^{t-x}+1} dt / \Gamma(a+1)
periodic_zeta(x, 2) + periodic_zeta(-x, 2) = 2\pi^2 (x^2 - x + 1/6)
spherical_j(1, z) = \sin z/z^2 - \cos z/z
spherical_h2(0, -z) = -i e^{iz}/z
spherical_i1(0, z) + 2*spherical_i2(0, z) + 3*spherical_k(0, z) = (\sinh z + 2\cosh z + 3\pi e^{-z}/2)/z
besselk_imaginary(a, x) = \int_0^5 e^{-x \cosh t} \cos(at) dt
struvek(a, x) = \frac{2 (x/2)^a}{\sqrt\pi \Gamma(a+1/2)} \int_0^\infty e^{-xt} (1+t^2)^{a-1/2} dt
anger_weber(a, x) = \int_0^6 e^{-at - x\sinh t} dt/\pi
euler_of_order(2, a, x) = x^2 - ax + a(a-1)/4
bernoulli_of_order(2, a, x) = x^2 - ax + a(3a-1)/12
eulerian(4, 1) + delannoy(3, 3) + motzkin(5) + schroeder(4) + narayana(5, 3) + catalan(5) = 11 + 63 + 21 + 90 + 20 + 42
stirling_cycles(5, 2) + genocchi(8) + partition(10) + totient(12) + divisor_count(12) = 50 + 17 + 42 + 4 + 6
mobius(30) + 2*liouville(12) + 4*prime_count(12) + mangoldt(8) + gcd(12, -18) + lcm(4, 6) + mod(-7, 3) = 25 + \ln 2
hermite_prob(3, x) = x^3 - 3x
chebyshevv(n, cos(x)) + 2*chebyshevw(n, cos(x)) = \frac{\cos(7x/2)}{\cos(x/2)} + 2\frac{\sin(7x/2)}{\sin(x/2)}
charlier(2, x, a) = 1 - 2x/a + x(x-1)/a^2
krawtchouk(1, x, a, 4) + meixner(1, x, b, c) = 2 - x/(4a) + x(1-1/c)/b
hahn(1, x, a, b, 4) = 1 - (a+b+2)x/(4(a+1))
dual_hahn(1, y*(y + c + d + 1), c, d, 4) = 1 - y(y+c+d+1)/(4(c+1))
racah(1, x, a, b, c, k) = 1 + (a+b+2)x/((a+1)(b+k+1)(c+1))
wilson(n, x, a, b, c, d) - wilson(n, x, c, a, d, b) + 1 = 1
continuous_dual_hahn(1, x, a, b, c) = ab + ac + bc - x
meixner_pollaczek(1, a, x, y) = 2(a\cos y + x\sin y)
pollaczek(1, c, x, a, b) = 2((c+a)x + b)
askey_wilson(n, x, a, b, c, d, q) - askey_wilson(n, x, d, c, a, b, q) + 1 = 1
q_hermite(2, x, q) + al_salam_chihara(1, x, a, b, q) = 4x^2 - 1 + q + 2x - a - b
q_ultraspherical(1, x, b, q) = 2x(1-b)/(1-q)
discrete_q_hermite(2, x, q) + discrete_q_hermite2(2, x, q) = 2x^2 - (1-q) - (1-q)/q
basic_1_0(a, q, z) = \prod_{j=0}^{60} (1 - azq^j)/(1 - zq^j)
bilateral_1_1(c, d, q, z) = \prod_{j=0}^{60} \frac{(1-q^{j+1})(1-q^j d/c)(1-czq^j)(1-q^{j+1}/(cz))}{(1-d \cdot q^j)(1-q^{j+1}/c)(1-zq^j)(1-q^j d/(cz))}
q_rising(a, q, -2) = 1/((1-a/q)(1-a/q^2))
q_binomial(4, 2, q) = 1 + q + 2q^2 + q^3 + q^4
q_exp(q, x)*q_big_exp(q, -x) = 1
q_appell1(a, b, c, a, q, x, y) = \prod_{j=0}^{60} \frac{(1-bxq^j)(1-cyq^j)}{(1-xq^j)(1-yq^j)}
elliptic_d_modulus(k) = \int_0^{\pi/2} \sin^2 t/\sqrt{1-k^2\sin^2 t} \,dt
complementary_e_modulus(k) = \int_0^{\pi/2} \sqrt{1-(1-k^2)\sin^2 t} \,dt
elliprc(x, -y) = \operatorname{artanh}(\sqrt{x/(x+y)})/\sqrt{x+y}
cel(k, c, a, b) = \int_0^{\pi/2} \frac{a\cos^2 t + b\sin^2 t}{(\cos^2 t + c\sin^2 t)\sqrt{\cos^2 t + k^2\sin^2 t}} dt
el2(x, k, a, b) = \int_0^x \frac{a + bt^2}{(1+t^2)\sqrt{(1+t^2)(1+k^2t^2)}} dt
elliptic_f(am(7, k), k) = 7
sn(arcsn(x, k), k) + cn(arccn(x, k), k) + cd(arccd(x, k), k) + sd(arcsd(x, k), k) + cs(arccs(x, k), k) = 5x
nd(arcnd(1 + y, k), k) + dc(arcdc(1 + y, k), k) = 2 + 2y
jacobi_zeta(x + 2*elliptic_k(k), k) - jacobi_zeta(x, k) + 1 = 1
weierstrass_zeta(1, 1, w)*w - weierstrass_zeta(w, 1, w) = \pi i/2
weierstrass_sigma(z + x, 1, w)*weierstrass_sigma(z - x, 1, w)/(weierstrass_sigma(z, 1, w)*weierstrass_sigma(x, 1, w))**2 + weierstrass_p(z, 1, w) - weierstrass_p(x, 1, w) + 1 = 1
invariant_p(1/100, a, b) = 10^4 + a/(20 \cdot 10^4) + b/(28 \cdot 10^8)
invariant_p(1/100, 4, 0) + invariant_p(1/100, -4, z) = 2 \cdot 10^4 + z/(28 \cdot 10^8)
modular_lambda(i*complementary_k(k)/elliptic_k(k)) = k
wigner3j(2, 1, 1, 0, 0, 0) + wigner3j(1/2, 1/2, 1, 1/2, 1/2, -1) = \sqrt{2/15} - 1/\sqrt3
wigner6j(1, 2, 3, 1, 2, 2) + wigner9j(1, 1, 2, 1, 1, 2, 2, 2, 2) = \frac{3}{50}
""".strip().splitlines()


@pytest.mark.parametrize("line", DEFINITIONS, ids=lambda line: line.partition("(")[0])
def test_a_function_meets_its_definition(line):
    left, right = line.split(" = ", 1)
    evaluator = new_evaluator(is_complex=True)
    evaluator.effort = Effort(14)
    with ctx.workprec(120):
        ours, theirs = (
            complex(acb(evaluator.value(tree, POINT)))
            for tree in (tree_of(left), read_formula(right))
        )
    assert ours == pytest.approx(theirs, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("hyper_2_1", "1/3 1/5 1/7 2"),  # on the cut
        ("hyper_2_1", "1 1 2 1"),  # the series diverges
        ("hyper_2_0", "1/3 1/5 1/100"),
        ("hyper_1_1", "-3 -2 1/2"),  # a pole comes before the end of the series
        ("ferrers_p", "1/3 1/5 2"),
        ("legendre_p", "1/3 1/5 1/2"),
        ("elliptic_f", "1 4"),
        ("theta3", "0 1"),
        ("q_product", "1/2 1"),
        ("wigner3j", "1 1 3 0 0 0"),
        ("ker", "0 -1"),  # complex beyond its branch point
        ("kei", "2 -1"),
        ("bessel_modulus", "1 -2"),
        ("besselk_imaginary", "1 -2"),
    ],
)
def test_outside_its_domain_a_function_has_no_value(name, arguments):
    with pytest.raises(Undefined):
        apply(FUNCTIONS[name], [fmpq(text) for text in arguments.split()], Mode.COMPLEX, False)


@pytest.mark.parametrize(
    "line",
    [
        r"spherical_j(0, 0) + spherical_j(2, 0) + spherical_i1(0, 0) = 2",
        r"anger_weber(0, 5/2) = \int_0^9 e^{-5 \sinh(t)/2} dt / \pi",
        r"anger_weber(-1, pi) = \int_0^9 e^{t - \pi \sinh t} dt / \pi",
        r"lommels2(1, 2, 1) + lommels2(1, 2, z) = 6 + 4/z^2",
        r"lommels2(-1, 0, 2) = \int_0^9 t^2 \cosh t \, e^{-2 \sinh t} dt",
        r"riemann_xi(1) + riemann_xi(-2) = 1/2 + 3 \zeta(3)/(2\pi)",
        r"discrete_q_hermite(2, 0, q) = q - 1",
        r"q_ultraspherical(1, x, 0, q) + al_salam_chihara(1, x, 0, b, q) = 2x/(1 - q) + 2x - b",
        r"arccs(-x, k) = \int_{-x}^\infty dt/\sqrt{(1 + t^2)(t^2 + 1 - k)}",
        r"arccs(0, k) = \int_0^\infty dt/\sqrt{(1 + t^2)(t^2 + 1 - k)}",
        r"ber(3, -x) + ber(3, x) + 1 = 1",
    ],
    ids=lambda line: line.partition(" = ")[0],
)
def test_a_value_where_the_formula_has_a_gap_or_a_jump(line):
    test_a_function_meets_its_definition(line)


def test_a_limit_is_a_narrow_real_ball_around_the_value():
    with ctx.workprec(300):
        value = apply(FUNCTIONS["lommels2"], [*map(fmpq, (1, 2, 1))], Mode.REAL, True)
    assert value.contains(5) and value.imag.is_zero() and value.rad() < 2.0**-280
