"""q-Pochhammer symbols and basic hypergeometric series, summed with a bound on what is left."""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.functions.entry import (
    NOT_A_NUMBER,
    Function,
    Reach,
    are_real,
    special,
    whole_number,
)
from boarding_sym.evaluation.functions.estimates import by_mpmath
from boarding_sym.evaluation.functions.hypergeometric import SIZES, holes, parameter_lists
from boarding_sym.evaluation.values import Value

MAX_TERMS = 4000
MAX_DEGREE = 200
Ratio = Callable[[acb], acb]


def _disc(radius: arb, is_real: bool) -> acb:
    spread = arb(0, radius.abs_upper())
    return acb(spread) if is_real else acb(spread, spread)


def _infinite_product(a: acb, q: acb) -> acb:
    """Factors up to a small x = a q^k, and then log (x; q) = -sum x^m / (m (1 - q^m))."""
    product = acb(1)
    for k in range(MAX_TERMS):
        x = a * q**k  # a running product would wrap complex balls ever wider
        if abs(x) < 2**-8:
            count = ctx.prec // 8 + 2
            logarithm = sum((x**m / (m * (1 - q**m)) for m in range(1, count)), acb(0))
            rest = 2 * x.abs_upper() ** count / (1 - abs(q))
            return product * (-logarithm + _disc(rest, are_real(a, q))).exp()
        product *= 1 - x
    return NOT_A_NUMBER


def _rising(a: Value, q: Value, order: Value) -> acb:
    n = whole_number(acb(order))
    if n is None or abs(n) > MAX_TERMS:
        a, q = acb(a), acb(q)
        if not abs(q) < 1:
            return NOT_A_NUMBER
        return _infinite_product(a, q) / _infinite_product(a * q**order, q)
    if n < 0 and q == 0:
        return NOT_A_NUMBER
    if abs(n) > 30:
        q = acb(q)
    product = acb(prod(1 - a * q**k for k in range(min(n, 0), max(n, 0))))
    return product if n >= 0 else 1 / product


def _summed(ratio: Ratio, q: acb, degree: int | None = None) -> acb:
    """The series that starts with 1, in which term n + 1 is term n times ratio(q^n)."""
    total, reduced, size = acb(1), acb(1), arb(1)
    # The steady part of the ratio is raised to a power afresh, or it would wrap the ball.
    steady = ratio(acb(0)).mid() if degree is None else acb(1)
    steady = acb(1) if steady == 0 else steady
    for n in range(MAX_TERMS if degree is None else degree):
        reduced *= ratio(q**n) / steady
        term = reduced * steady ** (n + 1)
        total += term
        if not total.is_finite():
            return NOT_A_NUMBER
        if degree is None and n % 4 == 0:
            size = size.max(term.abs_upper())
            if term.abs_upper() < (size / 2**ctx.prec).max(total.rad()):
                later = ratio(_disc(abs(q) ** n, are_real(q))).abs_upper()
                if later < 1:
                    return total + _disc(abs(term) / (1 - later), are_real(total))
    return NOT_A_NUMBER if degree is None else total


def _degree(upper: Sequence[Value], q: Value) -> int | None:
    """The least n for which a parameter is exactly q^-n."""
    if not isinstance(q, fmpq) or q == 0:
        return None
    rationals = {a for a in upper if isinstance(a, fmpq)}
    largest, power = max((a.height_bits() for a in rationals), default=0), fmpq(1)
    for n in range(MAX_DEGREE):
        if power in rationals:
            return n
        power /= q
        if power.height_bits() > largest:
            break
    return None


def _forward(upper: Sequence[acb], lower: Sequence[acb], z: acb) -> Ratio:
    excess = len(lower) - len(upper)
    return lambda x: (
        z * (-x) ** excess * prod(1 - a * x for a in upper) / prod(1 - b * x for b in lower)
    )


def _unilateral(upper: Sequence[Value], lower: Sequence[Value], q: Value, z: Value) -> acb:
    degree, excess = _degree(upper, q), len(lower) + 1 - len(upper)
    converges = abs(acb(q)) < 1 and (excess > 0 or (excess == 0 and abs(acb(z)) < 1))
    if degree is None and not converges:
        return NOT_A_NUMBER
    ratio = _forward([acb(a) for a in upper], [acb(b) for b in (*lower, q)], acb(z))
    return _summed(ratio, acb(q), degree)


def _bilateral(upper: Sequence[acb], lower: Sequence[acb], q: acb, z: acb) -> acb:
    def backward(x: acb) -> acb:
        sign = (-1) ** (len(lower) - len(upper))
        return sign * prod(q * x - b for b in lower) / (z * prod(q * x - a for a in upper))

    forward = _forward(upper, lower, z)
    if not (abs(forward(acb(0))) < 1 and abs(backward(acb(0))) < 1):
        return NOT_A_NUMBER
    return _summed(forward, q) + _summed(backward, q) - 1


def _series(
    name: str, letter: str, r: int, s: int, value: Callable[..., acb], **details: Any
) -> Function:
    upper, lower = parameter_lists(r, s)
    return special(
        f"{name}_{r}_{s}",
        f"{{}}_{{{r}}}{letter}_{{{s}}}({holes(upper)};{holes(lower)};<q>,<z>)",
        lambda *args: value(args[:r], args[r:-2], *args[-2:]),
        **details,
    )


def _in_disc(position: int) -> Callable[..., bool]:
    return lambda *args: abs(args[position]) < 1


def _q_function(name: str, layouts: str, formula: str, **details: Any) -> Function:
    details.setdefault("reach", Reach.COMMON)
    return special(
        name,
        layouts.replace("_q", "_{<q>}"),
        formula,
        domain=lambda q, *rest: are_real(q) and 0 < q.real < 1,
        **details,
    )


def _appell(kind: int, layout: str, joint: str, first: str, second: str) -> Function:
    """Each string lists the parameters above a slash and below it, for m + n, for m and for n."""

    def value(mp: Any, *args: Any) -> Any:
        given = dict(zip(entry.parameters.split(), args, strict=True))
        count = int(mp.mp.prec / -mp.log(max(abs(given["x"]), abs(given["y"]), 0.1), 2)) + 30

        def run(quotient: str, variable: Any) -> list[Any]:
            terms = [mp.mpf(1)]
            for n in range(count):
                top, bottom = (
                    prod(1 - given[p] * given["q"] ** n for p in side)
                    for side in quotient.split("/")
                )
                terms.append(terms[-1] * variable * top / bottom)
            return terms

        both, in_x, in_y = (
            run(joint, 1),
            run(first + "q", given["x"]),
            run(second + "q", given["y"]),
        )
        return mp.fsum(both[k] * mp.fdot(in_x[: k + 1], in_y[k::-1]) for k in range(count))

    entry = special(
        f"q_appell{kind}",
        rf"\Phi^{{({kind})}}({layout};<q>;<x>,<y>)",
        None,
        estimate=by_mpmath(value),
        domain=lambda *args: all(abs(arg) < 0.8 for arg in args[-3:]),
        reach=Reach.HANDBOOK,
    )
    return entry


ENTRIES = (
    special(
        "q_rising",
        "(<a>;<q>)_{<n>}",
        _rising,
        mpmath="mpmath.qp({0}, {1}, {2})",
        naturals="n",
        rational=True,
        regular=lambda a, q, n: whole_number(n) is not None,
    ),
    special(
        "q_product",
        r"(<a>;<q>)_{\infty}",
        _infinite_product,
        mpmath="mpmath.qp({0}, {1})",
        domain=_in_disc(1),
    ),
    special(
        "q_binomial",
        r"\genfrac{[}{]}{0pt}{}{<n>}{<m>}_{<q>} or \binom{<n>}{<m>}_{<q>}",
        "q_rising(q**(n - m + 1), q, m)/q_rising(q, q, m)",
        naturals="n m",
    ),
    *(_series("basic", r"\phi", r, s, _unilateral, rational=True) for r, s in SIZES),
    *(
        _series("bilateral", r"\psi", r, s, _bilateral, domain=_in_disc(-2))
        for r, s in SIZES
        if r <= s > 0
    ),
    _q_function(
        "q_gamma",
        r"\Gamma_q(<z>)",
        "q_product(q, q)*(1 - q)**(1 - z)/q_product(q**z, q)",
        reach=Reach.CHAPTER,
        company="q",
    ),
    _q_function(
        "q_beta",
        "B_q(<a>,<b>)",
        "q_gamma(q, a)*q_gamma(q, b)/q_gamma(q, a + b)",
        sense="the q-beta function",
        hints="q",
    ),
    _q_function("q_exp", "e_q(<x>)", "1/q_product((1 - q)*x, q)", reach=Reach.COMMON),
    _q_function(
        "q_big_exp",
        "E_q(<x>)",
        "q_product((q - 1)*x, q)",
        reach=Reach.CHAPTER,
        sense="the q-exponential",
        company="q",
    ),
    _q_function("q_sin", r"\sin_q(<x>)", "(q_exp(q, i*x) - q_exp(q, -i*x))/(2*i)"),
    _q_function("q_cos", r"\cos_q(<x>)", "(q_exp(q, i*x) + q_exp(q, -i*x))/2"),
    _q_function(
        "q_big_sin", r"\operatorname{Sin}_q(<x>)", "(q_big_exp(q, i*x) - q_big_exp(q, -i*x))/(2*i)"
    ),
    _q_function(
        "q_big_cos", r"\operatorname{Cos}_q(<x>)", "(q_big_exp(q, i*x) + q_big_exp(q, -i*x))/2"
    ),
    _appell(1, "<a>;<b>,<c>;<d>", "a/d", "b/", "c/"),
    _appell(2, "<a>;<b>,<c>;<d>,<f>", "a/", "b/d", "c/f"),
    _appell(3, "<a>,<b>;<c>,<d>;<f>", "/f", "ac/", "bd/"),
    _appell(4, "<a>,<b>;<c>,<d>", "ab/", "/c", "/d"),
)
