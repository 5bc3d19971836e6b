"""Exponentials, circular and hyperbolic functions, and functions with corners."""

from collections.abc import Callable
from math import inf
from typing import Any

from flint import acb, arb, fmpq

from boarding_sym.evaluation.functions.entry import (
    FROM_ONE,
    INSIDE_UNIT,
    NEGATIVE,
    OUTSIDE_UNIT,
    Function,
    Reach,
    of_reals,
    special,
)


def _inverse(name: str, ball: Callable[[acb], acb], slope: str, **details: Any) -> Function:
    direct = name[1:]
    words = f"arc{direct} a{direct} ar{direct} arg{direct}"
    return Function(name, ball, words, slopes=slope, disputed_cuts=True, **details)


def _circular(name: str, slope: str, formula: str = "", words: str = "") -> Function:
    return Function(
        name,
        getattr(acb, name),
        f"{name} {words}",
        inverse=f"a{name}",
        formula=formula,
        slopes=slope,
        oscillates=not name.endswith("h"),
    )


def _extreme(name: str, exact: Callable[..., fmpq], sign: str) -> Function:
    return Function(
        name,
        of_reals(getattr(arb, name)),
        f"{name} {name.title()}",
        parameters="a x",
        sympy=name.title(),
        mpmath=name + "({0}, {1})",
        exact=exact,
        smooth=False,
        formula=f"(a + x {sign} abs(a - x))/2",
    )


_DIRECT = [name + h for name in "sin cos tan cot sec csc".split() for h in ("", "h")]
_GENERAL = {"log": "Ln"} | {f"a{name}": f"Arc{name}" for name in _DIRECT}

ENTRIES = (
    Function("exp", acb.exp, "exp", slopes="exp(x)"),
    Function("log", acb.log, "ln log lg", cuts=NEGATIVE, slopes="1/x"),
    Function(
        "root",
        lambda x, n: x ** (1 / n),
        parameters="x n",
        mpmath="mpmath.power({0}, 1/mpmath.mpmathify({1}))",
        slopes="root(x, n)/(n*x); -root(x, n)*log(x)/n**2",
    ),
    _circular("sin", "cos(x)"),
    _circular("cos", "-sin(x)"),
    _circular("tan", "1/cos(x)**2", "sin(x)/cos(x)", "tg"),
    _circular("cot", "-1/sin(x)**2", "cos(x)/sin(x)", "ctg cotan"),
    _circular("sec", "sec(x)*tan(x)", "1/cos(x)"),
    _circular("csc", "-csc(x)*cot(x)", "1/sin(x)", "cosec"),
    _circular("sinh", "cosh(x)", "(e**x - e**-x)/2", "sh"),
    _circular("cosh", "sinh(x)", "(e**x + e**-x)/2", "ch"),
    _circular("tanh", "1/cosh(x)**2", "sinh(x)/cosh(x)", "th"),
    _circular("coth", "-1/sinh(x)**2", "cosh(x)/sinh(x)"),
    _circular("sech", "-sech(x)*tanh(x)", "1/cosh(x)"),
    _circular("csch", "-csch(x)*coth(x)", "1/sinh(x)", "cosech"),
    _inverse("asin", acb.asin, "1/sqrt(1 - x**2)", cuts=OUTSIDE_UNIT),
    _inverse("acos", acb.acos, "-1/sqrt(1 - x**2)", cuts=OUTSIDE_UNIT, formula="pi/2 - asin(x)"),
    _inverse("atan", acb.atan, "1/(1 + x**2)", imaginary_cuts=OUTSIDE_UNIT),
    _inverse(
        "acot",
        lambda x: acb.pi() / 2 if x == 0 else (1 / x).atan(),
        "-1/(1 + x**2)",
        imaginary_cuts=INSIDE_UNIT,
        formula="pi/2 if x == 0 else atan(1/x)",
    ),
    Function(
        "atan2",
        of_reals(arb.atan2),
        "atan2 arctan2",
        parameters="y x",
        smooth=False,
        slopes="x/(x**2 + y**2); -y/(x**2 + y**2)",
    ),
    _inverse(
        "asec",
        lambda x: (1 / x).acos(),
        "1/(x**2*sqrt(1 - 1/x**2))",
        cuts=INSIDE_UNIT,
        formula="acos(1/x)",
    ),
    _inverse(
        "acsc",
        lambda x: (1 / x).asin(),
        "-1/(x**2*sqrt(1 - 1/x**2))",
        cuts=INSIDE_UNIT,
        formula="asin(1/x)",
    ),
    _inverse(
        "asinh",
        acb.asinh,
        "1/sqrt(x**2 + 1)",
        imaginary_cuts=OUTSIDE_UNIT,
        formula="log(x + sqrt(x**2 + 1))",
    ),
    _inverse(
        "acosh",
        acb.acosh,
        "1/(sqrt(x - 1)*sqrt(x + 1))",
        cuts=((-inf, 1),),
        formula="log(x + sqrt(x - 1)*sqrt(x + 1))",
    ),
    _inverse(
        "atanh", acb.atanh, "1/(1 - x**2)", cuts=OUTSIDE_UNIT, formula="(log(1 + x) - log(1 - x))/2"
    ),
    _inverse(
        "acoth", lambda x: (1 / x).atanh(), "1/(1 - x**2)", cuts=INSIDE_UNIT, formula="atanh(1/x)"
    ),
    _inverse(
        "asech",
        lambda x: (1 / x).acosh(),
        "-1/(x**2*sqrt(1/x - 1)*sqrt(1/x + 1))",
        cuts=NEGATIVE + FROM_ONE,
        formula="acosh(1/x)",
    ),
    _inverse(
        "acsch",
        lambda x: (1 / x).asinh(),
        "-1/(x**2*sqrt(1 + 1/x**2))",
        imaginary_cuts=INSIDE_UNIT,
        formula="asinh(1/x)",
    ),
    Function(
        "abs", lambda x: acb(abs(x)), "abs", sympy="Abs", mpmath="abs({0})", smooth=False, exact=abs
    ),
    Function("sign", acb.sgn, "sgn sign", smooth=False, exact=lambda x: fmpq((x > 0) - (x < 0))),
    Function("floor", of_reals(arb.floor), "floor", smooth=False, exact=lambda x: fmpq(x.floor())),
    Function(
        "ceiling",
        of_reals(arb.ceil),
        "ceil",
        mpmath="mpmath.ceil({0})",
        smooth=False,
        exact=lambda x: fmpq(x.ceil()),
    ),
    _extreme("max", max, "+"),
    _extreme("min", min, "-"),
    Function("re", lambda x: acb(x.real), "Re", smooth=False),
    Function("im", lambda x: acb(x.imag), "Im", smooth=False),
    Function("arg", lambda x: acb(x.log().imag), "arg Arg ph", smooth=False),
    Function("conjugate", acb.conjugate, "conj", mpmath="mpmath.conj({0})", smooth=False),
    Function(
        "lambertw",
        acb.lambertw,
        "LambertW",
        "W",
        sympy="LambertW",
        cuts=((-inf, -0.36),),
        slopes="exp(-lambertw(x))/(1 + lambertw(x))",
    ),
    Function(
        "lambertw_branch",
        lambda k, x: x.lambertw(int(k.unique_fmpz())),
        letter="W",
        parameters="k x",
        sense="Lambert's function",
        hints=r"e z k \ln \pm",
        mpmath="mpmath.lambertw({1}, int({0}))",
        subscripts=1,
        cuts=NEGATIVE,
        whole_index=True,
        slopes="exp(-lambertw_branch(k, x))/(1 + lambertw_branch(k, x))",
    ),
    special("lambertw_principal", r"\operatorname{Wp}(<x>)", "lambertw(x)"),
    special("lambertw_lower", r"\operatorname{Wm}(<x>)", "lambertw_branch(-1, x)"),
    *(
        special(
            f"general_{name}",
            rf"\operatorname{{{head}}}(<x>)",
            f"{name}(x)",
            multivalued=True,
            reach=Reach.HANDBOOK if name == "log" else Reach.ALWAYS,
        )
        for name, head in _GENERAL.items()
    ),
    special(
        "gd", r"\operatorname{gd}(<x>)", "2*atan(tanh(x/2))", inverse="arcgd", slopes="sech(x)"
    ),
    special(
        "arcgd",
        r"\operatorname{arcgd}(<x>)",
        "2*atanh(tan(x/2))",
        slopes="sec(x)",
        domain=lambda x: abs(x.real) < arb.pi() / 2,
    ),
)
