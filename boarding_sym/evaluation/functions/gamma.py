"""The gamma function and its relatives."""

from flint import acb

from boarding_sym.evaluation.functions.entry import (
    NEGATIVE,
    NOT_A_NUMBER,
    Function,
    Reach,
    family,
    special,
    variable_last,
)


def _binomial(top: acb, bottom: acb) -> acb:
    if bottom.is_exact() and bottom.contains_integer():
        if bottom.real >= 0:
            return (top - bottom + 1).rising(bottom) * (bottom + 1).rgamma()
        return acb(0) if top.real >= 0 else NOT_A_NUMBER
    return (top + 1).gamma() * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()


def _double_factorial(n: acb) -> acb:
    whole = n.unique_fmpz()
    if whole is None or whole < -1:
        return NOT_A_NUMBER
    factors = acb((whole + 1) // 2)
    return 2**factors * acb(0.5 if whole % 2 else 1).rising(factors)


ENTRIES = (
    Function("factorial", lambda x: (x + 1).gamma(), formula="gamma(x + 1)"),
    Function(
        "factorial2", _double_factorial, mpmath="mpmath.fac2({0})", whole_index=True, smooth=False
    ),
    Function(
        "binomial",
        _binomial,
        parameters="a x",
        slopes="binomial(a, x)*(digamma(a + 1) - digamma(a - x + 1));"
        "binomial(a, x)*(digamma(a - x + 1) - digamma(x + 1))",
    ),
    Function(
        "rising",
        acb.rising,
        parameters="a x",
        sympy="RisingFactorial",
        mpmath="mpmath.rf({0}, {1})",
        slopes="rising(a, x)*(digamma(a + x) - digamma(a)); rising(a, x)*digamma(a + x)",
    ),
    Function("gamma", acb.gamma, letter=r"\Gamma", slopes="gamma(x)*digamma(x)"),
    Function("loggamma", acb.lgamma, "lgamma", cuts=NEGATIVE, slopes="digamma(x)"),
    Function(
        "uppergamma",
        variable_last(acb.gamma_upper),
        letter=r"\Gamma",
        parameters="a x",
        cuts=NEGATIVE,
        mpmath="mpmath.gammainc({0}, {1})",
        slopes="-x**(a - 1)*exp(-x)",
    ),
    Function(
        "lowergamma",
        variable_last(acb.gamma_lower),
        letter=r"\gamma",
        parameters="a x",
        cuts=NEGATIVE,
        mpmath="mpmath.gammainc({0}, 0, {1})",
        slopes="x**(a - 1)*exp(-x)",
    ),
    Function(
        "beta",
        lambda a, x: a.gamma() * x.gamma() * (a + x).rgamma(),
        "Beta",
        "B",
        parameters="a x",
        formula="gamma(a)*gamma(x)*rgamma(a + x)",
    ),
    Function("digamma", acb.digamma, "digamma", r"\psi", slopes="polygamma(1, x)"),
    family("polygamma", acb.polygamma, r"\psi", whole_index=True, slopes="polygamma(a + 1, x)"),
    special("rgamma", r"\operatorname{rgamma}(<x>)", acb.rgamma, mpmath=""),
    special(
        "scaled_gamma",
        r"\Gamma^{*}(<z>)",
        "exp(loggamma(z) + z - (z - 1/2)*log(z))/sqrt(2*pi)",
        reach=Reach.HANDBOOK,
    ),
    special(
        "barnesg",
        "G(<z>)",
        acb.barnes_g,
        mpmath="",
        reach=Reach.CHAPTER,
        sense="Barnes' function",
        company=r"\Gamma Ln",
        hints="z n",
    ),
    special(
        "tricomi_gamma",
        r"\gamma^{*}(<a>,<z>)",
        variable_last(acb.gamma_lower, regularized=2),
        reach=Reach.HANDBOOK,
        mpmath="mpmath.hyp1f1({0}, {0} + 1, -{1})*mpmath.rgamma({0} + 1)",
    ),
    special("gamma_p", "P(<a>,<z>)", "z**a*tricomi_gamma(a, z)", reach=Reach.CHAPTER),
    special("gamma_q", "Q(<a>,<z>)", "uppergamma(a, z)*rgamma(a)", reach=Reach.CHAPTER),
    special(
        "incomplete_beta",
        "B_{<x>}(<a>,<b>)",
        "x**a*hyper_2_1(a, 1 - b, a + 1, x)/a",
        reach=Reach.COMMON,
        variable=0,
        sense="the incomplete beta function",
        hints="x",
    ),
    special(
        "regularized_beta",
        "I_{<x>}(<a>,<b>)",
        "incomplete_beta(x, a, b)/beta(a, b)",
        reach=Reach.COMMON,
        variable=0,
    ),
)
