"""Error functions, and the exponential, sine and cosine integrals."""

from math import inf

from flint import acb, arb

from boarding_sym.evaluation.functions.entry import NEGATIVE, Function, family, of_reals

ENTRIES = (
    Function("erf", acb.erf, "erf", inverse="erfinv", slopes="2*exp(-x**2)/sqrt(pi)"),
    Function("erfc", acb.erfc, "erfc", inverse="erfcinv", formula="1 - erf(x)"),
    Function("erfi", acb.erfi, "erfi", slopes="2*exp(x**2)/sqrt(pi)"),
    Function(
        "erfinv",
        of_reals(arb.erfinv),
        "erfinv inverf",
        regular=lambda x: False,
        slopes="sqrt(pi)*exp(erfinv(x)**2)/2",
    ),
    Function(
        "erfcinv",
        of_reals(arb.erfcinv),
        "erfcinv inverfc",
        regular=lambda x: False,
        slopes="-sqrt(pi)*exp(erfcinv(x)**2)/2",
    ),
    family("expint", acb.expint, "E", cuts=NEGATIVE, slopes="-expint(a - 1, x)"),
    Function("Ei", acb.ei, "Ei", cuts=NEGATIVE, slopes="exp(x)/x"),
    Function("li", acb.li, "li", cuts=((-inf, 1),), slopes="1/log(x)"),
    Function("Si", acb.si, "Si", oscillates=True, slopes="sin(x)/x"),
    Function("Ci", acb.ci, "Ci", cuts=NEGATIVE, oscillates=True, slopes="cos(x)/x"),
    Function("Shi", acb.shi, "Shi", slopes="sinh(x)/x"),
    Function("Chi", acb.chi, "Chi", cuts=NEGATIVE, slopes="cosh(x)/x"),
)
