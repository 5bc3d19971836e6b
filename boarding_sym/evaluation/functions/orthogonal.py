"""Orthogonal polynomials: the classical ones, Askey's scheme and its q-analogues."""

from math import inf
from typing import Any

from flint import acb

from boarding_sym.evaluation.functions.entry import (
    HOLE,
    NEGATIVE,
    Function,
    Reach,
    family,
    is_off,
    special,
    variable_last,
    whole_number,
)
from boarding_sym.tree import number

# The two roots y of x = y (y - c - d - 1) stand for -t and t + c + d + 1 on a quadratic lattice.
_LATTICE = ", ".join(f"(c + d + 1)/2 {sign} sqrt((c + d + 1)**2/4 + x)" for sign in "-+")
_TURN = "(x + sqrt(x**2 - 1))"  # exp(it) or its reciprocal, where x = cos t


def _polynomial(name: str, layouts: str, formula: str, **details: Any) -> Function:
    parameters = list(dict.fromkeys(["n", *HOLE.findall(layouts)]))
    details.setdefault("reach", Reach.HANDBOOK)
    return special(
        name,
        layouts,
        formula,
        parameters=" ".join(parameters),
        variable=parameters.index("x"),
        whole_index=True,
        **details,
    )


ENTRIES = (
    family(
        "legendre",
        lambda x, a: x.legendre_p(a, 0),
        "P",
        cuts=((-inf, -1),),
        slopes="a*(x*legendre(a, x) - legendre(a - 1, x))/(x**2 - 1)",
    ),
    family(
        "chebyshevt",
        acb.chebyshev_t,
        "T",
        mpmath="mpmath.chebyt({0}, {1})",
        whole_index=True,
        slopes="a*chebyshevu(a - 1, x)",
    ),
    family(
        "chebyshevu",
        acb.chebyshev_u,
        "U",
        mpmath="mpmath.chebyu({0}, {1})",
        whole_index=True,
        slopes="((a + 1)*chebyshevt(a + 1, x) - x*chebyshevu(a, x))/(x**2 - 1)",
    ),
    family(
        "hermite",
        acb.hermite_h,
        "H",
        sense="the physicists' polynomial",
        whole_index=True,
        slopes="2*a*hermite(a - 1, x)",
    ),
    family(
        "laguerre", acb.laguerre_l, "L", mpmath="mpmath.laguerre({0}, 0, {1})", whole_index=True
    ),
    special(
        "jacobi",
        "P^{(<a>,<b>)}_{<n>}(<x>)",
        variable_last(acb.jacobi_p),
        parameters="n a b x",
        sympy="",
        mpmath="",
        slopes="0 if n == 0 else (n + a + b + 1)*jacobi(n - 1, a + 1, b + 1, x)/2",
        whole_index=True,
        reach=Reach.COMMON,
    ),
    special(
        "gegenbauer",
        "C^{(<a>)}_{<n>}(<x>) or C^{<a>}_{<n>}(<x>)",
        variable_last(acb.gegenbauer_c),
        parameters="n a x",
        sympy="",
        mpmath="",
        slopes="0 if n == 0 else 2*a*gegenbauer(n - 1, a + 1, x)",
        naturals="n",
        reach=Reach.COMMON,
        regular=lambda n, a, x: whole_number(n) is not None or is_off(x + 1, NEGATIVE),
    ),
    special(
        "assoc_laguerre",
        "L^{(<a>)}_{<n>}(<x>) or L^{<a>}_{<n>}(<x>)",
        variable_last(acb.laguerre_l),
        parameters="n a x",
        sympy="",
        mpmath="mpmath.laguerre({0}, {1}, {2})",
        slopes="0 if n == 0 else -assoc_laguerre(n - 1, a + 1, x)",
        naturals="n",
        reach=Reach.COMMON,
    ),
    _polynomial(
        "hermite_prob",
        r"\mathit{He}_{<n>}(<x>) or H e_{<n>}(<x>)",
        "hermite(n, x/sqrt(2))/sqrt(2)**n",
        sympy="",
        reach=Reach.ALWAYS,
    ),
    _polynomial(
        "hermite_monic",
        "H_{<n>}(<x>)",
        "hermite_prob(n, x)",
        reach=Reach.ELSEWHERE,
        sense="the probabilists' polynomial",
    ),
    _polynomial(
        "chebyshevv",
        "V_{<n>}(<x>)",
        "chebyshevu(n, x) - chebyshevu(n - 1, x)",
        reach=Reach.CHAPTER,
        company="T",
    ),
    _polynomial(
        "chebyshevw",
        "W_{<n>}(<x>)",
        "chebyshevu(n, x) + chebyshevu(n - 1, x)",
        reach=Reach.CHAPTER,
        sense="Chebyshev's polynomial",
        company="T U V P",
        hints=r"\theta n x",
    ),
    _polynomial(
        "dilated_chebyshevc",
        "C_{<n>}(<x>)",
        "2*chebyshevt(n, x/2)",
        reach=Reach.CHAPTER,
        sense="the dilated Chebyshev polynomial",
        company="T",
    ),
    _polynomial("dilated_chebyshevs", "S_{<n>}(<x>)", "chebyshevu(n, x/2)", reach=Reach.CHAPTER),
    _polynomial(
        "derived_laguerre",
        "L^{<k>}_{<n>}(<x>)",
        "(-1)**k*factorial(n)*assoc_laguerre(n - k, k, x)",
        reach=Reach.ELSEWHERE,
        sense="the k-th derivative of n! L_n",
    ),
    _polynomial(
        "scaled_laguerre",
        "L^{<k>}_{<n>}(<x>) or L_{<n>}(<x>)",
        "factorial(n + k)*assoc_laguerre(n, k, x)",
        reach=Reach.ELSEWHERE,
        defaults={"k": number(0)},
        sense="Laguerre's polynomial times (n + k)!",
    ),
    _polynomial("shifted_chebyshevt", "T^{*}_{<n>}(<x>)", "chebyshevt(n, 2*x - 1)"),
    _polynomial("shifted_chebyshevu", "U^{*}_{<n>}(<x>)", "chebyshevu(n, 2*x - 1)"),
    _polynomial("shifted_legendre", "P^{*}_{<n>}(<x>)", "legendre(n, 2*x - 1)"),
    _polynomial(
        "shifted_jacobi",
        "G_{<n>}(<p>,<q>,<x>)",
        "factorial(n)*jacobi(n, p - q, q - 1, 2*x - 1)/rising(n + p, n)",
    ),
    _polynomial("bessel_polynomial", "y_{<n>}(<x>;<a>)", "hyper_2_0(-n, n + a - 1, -x/2)"),
    _polynomial("charlier", "C_{<n>}(<x>;<a>)", "hyper_2_0(-n, -x, -1/a)"),
    _polynomial("meixner", "M_{<n>}(<x>;<b>,<c>)", "hyper_2_1(-n, -x, b, 1 - 1/c)"),
    _polynomial("krawtchouk", "K_{<n>}(<x>;<p>,<N>)", "hyper_2_1(-n, -x, -N, 1/p)"),
    _polynomial(
        "hahn", "Q_{<n>}(<x>;<a>,<b>,<N>)", "hyper_3_2(-n, n + a + b + 1, -x, a + 1, -N, 1)"
    ),
    _polynomial(
        "meixner_pollaczek",
        "P^{(<a>)}_{<n>}(<x>;<t>)",
        "rising(2*a, n)*exp(i*n*t)*hyper_2_1(-n, a + i*x, 2*a, 1 - exp(-2*i*t))/factorial(n)",
        entire="a",
    ),
    _polynomial(
        "pollaczek",
        "P^{(<c>)}_{<n>}(<x>;<a>,<b>)",
        "meixner_pollaczek(n, c, (a*x + b)/sqrt(1 - x**2), acos(x))",
    ),
    _polynomial(
        "continuous_hahn",
        "p_{<n>}(<x>;<a>,<b>,<c>,<d>)",
        "i**n*rising(a + c, n)*rising(a + d, n)/factorial(n)"
        "*hyper_3_2(-n, n + a + b + c + d - 1, a + i*x, a + c, a + d, 1)",
        entire="a",
    ),
    _polynomial(
        "continuous_dual_hahn",
        "S_{<n>}(<x>;<a>,<b>,<c>)",
        "rising(a + b, n)*rising(a + c, n)"
        "*hyper_3_2(-n, a + sqrt(-x), a - sqrt(-x), a + b, a + c, 1)",
        entire="a",
    ),
    _polynomial(
        "wilson",
        "W_{<n>}(<x>;<a>,<b>,<c>,<d>)",
        "rising(a + b, n)*rising(a + c, n)*rising(a + d, n)"
        "*hyper_4_3(-n, n + a + b + c + d - 1, a + sqrt(-x), a - sqrt(-x), a + b, a + c, a + d, 1)",
        entire="a",
    ),
    _polynomial(
        "dual_hahn", "R_{<n>}(<x>;<c>,<d>,<N>)", f"hyper_3_2(-n, {_LATTICE}, c + 1, -N, 1)"
    ),
    _polynomial(
        "racah",
        "R_{<n>}(<x>;<a>,<b>,<c>,<d>)",
        f"hyper_4_3(-n, n + a + b + 1, {_LATTICE}, a + 1, b + d + 1, c + 1, 1)",
    ),
    _polynomial(
        "q_hahn",
        "Q_{<n>}(<x>;<a>,<b>,<N>;<q>)",
        "basic_3_2(q**-n, a*b*q**(n + 1), x, a*q, q**-N, q, q)",
    ),
    _polynomial(
        "big_q_jacobi",
        "P_{<n>}(<x>;<a>,<b>,<c>;<q>)",
        "basic_3_2(q**-n, a*b*q**(n + 1), x, a*q, c*q, q, q)",
    ),
    _polynomial(
        "little_q_jacobi",
        "p_{<n>}(<x>;<a>,<b>;<q>)",
        "basic_2_1(q**-n, a*b*q**(n + 1), a*q, q, q*x)",
    ),
    _polynomial(
        "q_laguerre",
        "L^{(<a>)}_{<n>}(<x>;<q>)",
        "q_rising(q**(a + 1), q, n)/q_rising(q, q, n)"
        "*basic_1_1(q**-n, q**(a + 1), q, -x*q**(n + a + 1))",
    ),
    _polynomial(
        "stieltjes_wigert",
        "S_{<n>}(<x>;<q>)",
        "basic_1_1(q**-n, 0, q, -x*q**(n + 1))/q_rising(q, q, n)",
    ),
    _polynomial(
        "discrete_q_hermite",
        "h_{<n>}(<x>;<q>)",
        "q**(n*(n - 1)/2)*basic_2_1(q**-n, 1/x, 0, q, -q*x)",
        entire="x",
    ),
    _polynomial(
        "discrete_q_hermite2",
        r"\tilde{h}_{<n>}(<x>;<q>)",
        "x**n*basic_2_1(q**-n, q**(1 - n), 0, q**2, -q**2/x**2)",
        entire="x",
    ),
    _polynomial(
        "askey_wilson",
        "p_{<n>}(<x>;<a>,<b>,<c>,<d>|<q>)",
        "q_rising(a*b, q, n)*q_rising(a*c, q, n)*q_rising(a*d, q, n)/a**n"
        f"*basic_4_3(q**-n, a*b*c*d*q**(n - 1), a*{_TURN}, a/{_TURN}, a*b, a*c, a*d, q, q)",
        entire="a",
    ),
    _polynomial(
        "al_salam_chihara", "Q_{<n>}(<x>;<a>,<b>|<q>)", "askey_wilson(n, x, a, b, 0, 0, q)"
    ),
    _polynomial(
        "q_ultraspherical",
        "C_{<n>}(<x>;<b>|<q>)",
        f"q_rising(b, q, n)/q_rising(q, q, n)*{_TURN}**n"
        f"*basic_2_1(q**-n, b, q**(1 - n)/b, q, q/(b*{_TURN}**2))",
        entire="b",
    ),
    _polynomial(
        "q_hermite", "H_{<n>}(<x>|<q>)", f"{_TURN}**n*basic_2_0(q**-n, 0, q, q**n/{_TURN}**2)"
    ),
)
