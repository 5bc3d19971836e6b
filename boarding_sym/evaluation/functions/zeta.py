"""Zeta functions and polylogarithms."""

from flint import acb

from boarding_sym.evaluation.functions.entry import (
    FROM_ONE,
    NEGATIVE,
    Function,
    Reach,
    are_real,
    family,
    is_off,
    of_naturals,
    special,
)

ENTRIES = (
    Function("zeta", acb.zeta, letter=r"\zeta"),
    Function(
        "hurwitz",
        acb.zeta,
        letter=r"\zeta",
        parameters="s a",
        sympy="zeta",
        mpmath="mpmath.zeta({0}, {1})",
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
    special(
        "lerchphi",
        r"\Phi(<z>,<s>,<a>)",
        acb.lerch_phi,
        sympy="",
        mpmath="",
        reach=Reach.COMMON,
        variable=0,
        domain=lambda z, s, a: a.real > 0 and (is_off(z, FROM_ONE) or (z == 1 and s.real > 1)),
        regular=lambda z, s, a: is_off(z, FROM_ONE),
    ),
    special(
        "riemann_xi", r"\xi(<s>)", "(s - 1)*gamma(s/2 + 1)*pi**(-s/2)*zeta(s)", reach=Reach.CHAPTER
    ),
    special(
        "periodic_zeta",
        "F(<x>,<s>)",
        "polylog(s, exp(2*pi*i*x))",
        reach=Reach.CHAPTER,
        sense="the periodic zeta function",
        hints="s",
        domain=lambda x, s: are_real(x),
    ),
    special(
        "fermi_dirac",
        "F_{<s>}(<x>)",
        "-polylog(s + 1, -exp(x))",
        reach=Reach.CHAPTER,
        company=r"\Li",
    ),
    special(
        "bose_einstein",
        "G_{<s>}(<x>)",
        "polylog(s + 1, exp(x))",
        reach=Reach.CHAPTER,
        company=r"\Li",
    ),
    special(
        "stieltjes",
        r"\gamma_{<n>}",
        of_naturals(acb.stieltjes, 200),
        sympy="",
        mpmath="",
        reach=Reach.CHAPTER,
        company=r"\zeta",
        whole_index=True,
        smooth=False,
    ),
)
