"""Zeta functions and polylogarithms."""

from flint import acb

from boarding_sym.evaluation.functions.entry import FROM_ONE, NEGATIVE, Function, family

ENTRIES = (
    Function("zeta", acb.zeta, letter=r"\zeta"),
    Function(
        "hurwitz",
        acb.zeta,
        letter=r"\zeta",
        parameters="s a",
        sympy="zeta",
        variable=0,
        cuts=NEGATIVE,
        slopes="-s*hurwitz(s + 1, a)",
    ),
    family(
        "polylog",
        acb.polylog,
        "",
        words="Li",
        cuts=FROM_ONE,
        disputed_cuts=True,
        slopes="polylog(a - 1, x)/x",
    ),
)
