"""Error functions, and the exponential, sine and cosine integrals."""

from collections.abc import Callable
from math import inf

from flint import acb, arb

from boarding_sym.evaluation.functions.entry import (
    NEGATIVE,
    Function,
    Reach,
    are_real,
    family,
    of_reals,
    special,
)


def _auxiliary(kind: str, letter: str, formula: str) -> Function:
    return special(
        f"{kind.lower()}_{letter}",
        rf"\mathrm{{{letter}}}(<z>)",
        formula,
        reach=Reach.CHAPTER,
        sense=f"an auxiliary function of the {kind} integral",
        company=r"\Si \Ci si E_1" if kind == "sine" else r"C( S( \erfc",
        hints=r"\pi" * (kind != "sine"),
    )


def _fresnel(letter: str, ball: Callable[[acb], acb], wave: str) -> Function:
    return special(
        f"fresnel{letter.lower()}",
        f"{letter}(<z>)",
        ball,
        slopes=f"{wave}(pi*z**2/2)",
        sympy="",
        mpmath="",
        reach=Reach.CHAPTER,
        sense="Fresnel's integral",
        company=rf"\{wave} \erf C( S(".replace(f"{letter}(", ""),
        hints="z x",
    )


def _voigt(letter: str, part: str) -> Function:
    return special(
        f"voigt_{letter.lower()}",
        rf"\mathsf{{{letter}}}(<x>,<t>)",
        f"sqrt(pi/(4*t))*{part}(faddeeva((x + i)/(2*sqrt(t))))",
        reach=Reach.HANDBOOK,
        domain=lambda x, t: are_real(x, t) and t.real > 0,
    )


ENTRIES = (
    Function("erf", acb.erf, "erf", inverse="erfinv", slopes="2*exp(-x**2)/sqrt(pi)"),
    Function("erfc", acb.erfc, "erfc", inverse="erfcinv", formula="1 - erf(x)"),
    Function("erfi", acb.erfi, "erfi", slopes="2*exp(x**2)/sqrt(pi)"),
    Function(
        "erfinv",
        of_reals(arb.erfinv),
        "erfinv inverf",
        regular=are_real,
        slopes="sqrt(pi)*exp(erfinv(x)**2)/2",
    ),
    Function(
        "erfcinv",
        of_reals(arb.erfcinv),
        "erfcinv inverfc",
        regular=are_real,
        mpmath="mpmath.erfinv(1 - {0})",
        slopes="-sqrt(pi)*exp(erfcinv(x)**2)/2",
    ),
    family(
        "expint",
        acb.expint,
        "E",
        sense="the exponential integral",
        hints=r"e \exp \Gamma p z \psi \Ei \ln",
        cuts=NEGATIVE,
        slopes="-expint(a - 1, x)",
    ),
    Function("Ei", acb.ei, "Ei", mpmath="mpmath.ei({0})", cuts=NEGATIVE, slopes="exp(x)/x"),
    Function("li", acb.li, "li", cuts=((-inf, 1),), slopes="1/log(x)"),
    Function("Si", acb.si, "Si", mpmath="mpmath.si({0})", oscillates=True, slopes="sin(x)/x"),
    Function(
        "Ci",
        acb.ci,
        "Ci",
        mpmath="mpmath.ci({0})",
        cuts=NEGATIVE,
        oscillates=True,
        slopes="cos(x)/x",
    ),
    Function("Shi", acb.shi, "Shi", mpmath="mpmath.shi({0})", slopes="sinh(x)/x"),
    Function("Chi", acb.chi, "Chi", mpmath="mpmath.chi({0})", cuts=NEGATIVE, slopes="cosh(x)/x"),
    special("Ein", r"\operatorname{Ein}(<z>)", "z*hyper_2_2(1, 1, 2, 2, -z)"),
    special("Cin", r"\operatorname{Cin}(<z>)", "z**2*hyper_2_3(1, 1, 2, 2, 3/2, -z**2/4)/4"),
    special("shifted_si", r"\operatorname{si}(<z>)", "Si(z) - pi/2", oscillates=True),
    _auxiliary("sine", "f", "Ci(z)*sin(z) - shifted_si(z)*cos(z)"),
    _auxiliary("sine", "g", "-Ci(z)*cos(z) - shifted_si(z)*sin(z)"),
    special(
        "general_Si",
        r"\operatorname{Si}(<a>,<z>)",
        "z**(a + 1)*hyper_1_2((a + 1)/2, (a + 3)/2, 3/2, -z**2/4)/(a + 1)",
    ),
    special(
        "general_Ci", r"\operatorname{Ci}(<a>,<z>)", "z**a*hyper_1_2(a/2, a/2 + 1, 1/2, -z**2/4)/a"
    ),
    special(
        "general_si",
        r"\operatorname{si}(<a>,<z>)",
        "(i**a*uppergamma(a, -i*z) - (-i)**a*uppergamma(a, i*z))/(2*i)",
        domain=lambda a, z: z.real > 0,
    ),
    special(
        "general_ci",
        r"\operatorname{ci}(<a>,<z>)",
        "(i**a*uppergamma(a, -i*z) + (-i)**a*uppergamma(a, i*z))/2",
        domain=lambda a, z: z.real > 0,
    ),
    _fresnel("C", acb.fresnel_c, "cos"),
    _fresnel("S", acb.fresnel_s, "sin"),
    special(
        "fresnel_tail",
        r"\mathcal{F}(<z>)",
        "(1 + i)/2 - fresnelc(z) - i*fresnels(z)",
        reach=Reach.CHAPTER,
    ),
    _auxiliary(
        "Fresnel", "f", "(1/2 - fresnels(z))*cos(pi*z**2/2) - (1/2 - fresnelc(z))*sin(pi*z**2/2)"
    ),
    _auxiliary(
        "Fresnel", "g", "(1/2 - fresnelc(z))*cos(pi*z**2/2) + (1/2 - fresnels(z))*sin(pi*z**2/2)"
    ),
    special(
        "dawson",
        "F(<z>)",
        "sqrt(pi)*exp(-z**2)*erfi(z)/2",
        reach=Reach.CHAPTER,
        company=r"\erf \erfc \erfi",
    ),
    special(
        "faddeeva", "w(<z>)", "exp(-z**2)*erfc(-i*z)", reach=Reach.CHAPTER, company=r"\erf \erfc"
    ),
    special("mills", r"\mathsf{M}(<x>)", "sqrt(pi)*exp(x**2)*erfc(x)/2", reach=Reach.HANDBOOK),
    special(
        "goodwin_staton",
        "G(<x>)",
        "sqrt(pi)*dawson(x) - exp(-x**2)*Ei(x**2)/2",
        reach=Reach.CHAPTER,
        sense="the Goodwin-Staton integral",
        company=r"\Ei",
        hints="x",
        domain=lambda x: are_real(x) and x.real > 0,
    ),
    _voigt("U", "re"),
    _voigt("V", "im"),
    special(
        "line_broadening",
        "H(<a>,<u>)",
        "re(faddeeva(u + i*a))",
        reach=Reach.CHAPTER,
        hints="U a u",
        sense="the line-broadening function",
        domain=lambda a, u: are_real(a, u) and a.real > 0,
    ),
    special(
        "repeated_erfc",
        r"i^{<n>}\operatorname{erfc}(<z>)",
        "exp(-z**2/2)*parabolic_u(n + 1/2, z*sqrt(2))/sqrt(2**(n - 1)*pi)",
        reach=Reach.HANDBOOK,
        whole_index=True,
    ),
    special(
        "probability_hh",
        r"\mathit{Hh}_{<n>}(<z>)",
        "exp(-z**2/4)*parabolic_u(n + 1/2, z)",
        whole_index=True,
    ),
)
