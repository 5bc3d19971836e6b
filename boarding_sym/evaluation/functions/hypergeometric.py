"""The hypergeometric functions pFq, and those of Appell and Meijer.

There is an entry for each count of parameters: ``hyper_3_2``, ``regularized_2_1``, ``meijer_1_2``.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

from flint import acb, fmpq

from boarding_sym.evaluation.functions.entry import (
    FROM_ONE,
    NOT_A_NUMBER,
    Function,
    Reach,
    is_off,
    special,
    whole_number,
)
from boarding_sym.evaluation.functions.estimates import by_mpmath
from boarding_sym.evaluation.values import Value

MAX_DEGREE = 2000
SIZES = (
    *((p, q) for p in range(6) for q in range(6)),
    *((q + 1, q) for q in range(5, 12)),
    *((q, q) for q in range(6, 11)),
)


def parameter_lists(p: int, q: int) -> tuple[list[str], list[str]]:
    return [f"a{j}" for j in range(p)], [f"b{j}" for j in range(q)]


def holes(names: Sequence[str]) -> str:
    return ",".join(f"<{name}>" for name in names) or "-"


def _degree(upper: Sequence[Value]) -> int | None:
    """That of the polynomial, if the series ends."""
    wholes = (whole_number(acb(a)) for a in upper)
    return min((-n for n in wholes if n is not None and -MAX_DEGREE <= n <= 0), default=None)


def _polynomial(upper: Sequence[Value], lower: Sequence[Value], z: Value, degree: int) -> Value:
    total: Value = fmpq(1)
    for k in reversed(range(degree)):
        below = prod(b + k for b in lower) * (k + 1)
        if below == 0:
            return NOT_A_NUMBER
        total = 1 + total * z * prod(a + k for a in upper) / below
    return total


def _gauss(a: Value, b: Value, c: Value, z: acb, regularized: bool) -> acb:
    """Arb must be told which differences are integers, as rounded parameters hide it."""
    differences = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    flags = {key: isinstance(gap, fmpq) and gap.q == 1 for key, gap in differences.items()}
    return z.hypgeom_2f1(acb(a), acb(b), acb(c), regularized, **flags)


def _value(upper: Sequence[Value], lower: Sequence[Value], z: Value, regularized: bool) -> acb:
    degree = _degree(upper)
    if degree is not None and not regularized:
        return acb(_polynomial(upper, lower, z, degree))
    if (len(upper), len(lower)) == (2, 1):
        return _gauss(upper[0], upper[1], lower[0], acb(z), regularized)
    if (len(upper), len(lower)) == (1, 0):
        return acb(1 - z) ** -upper[0]
    if degree is None and len(upper) > len(lower) and not abs(acb(z)) < 0.99:
        return NOT_A_NUMBER
    return acb(z).hypgeom([acb(a) for a in upper], [acb(b) for b in lower], regularized)


def _is_defined(upper: Sequence[acb], lower: Sequence[acb], z: acb, regularized: bool) -> bool:
    degree, pole = _degree(upper), _degree(lower)
    if pole is not None and not regularized and (degree is None or degree > pole):
        return False
    if degree is not None or len(upper) <= len(lower) or z == 0:
        return True
    if len(upper) > len(lower) + 1:
        return False
    if z == 1:
        return (sum(lower, acb(0)) - sum(upper, acb(0))).real > 0
    return not (z.imag.is_zero() and z.real > 1)


def _hypergeometric(p: int, q: int, regularized: bool) -> Function:
    name = f"{'regularized' if regularized else 'hyper'}_{p}_{q}"
    upper, lower = parameter_lists(p, q)
    raised = "".join(f"{parameter} + 1, " for parameter in upper + lower)
    scale = "*".join([*upper, "1"]) + "".join(f"/{b}" for b in lower if not regularized)
    places = [f"{{{j}}}" for j in range(p + q + 1)]
    source = f"mpmath.hyper([{', '.join(places[:p])}], [{', '.join(places[p:-1])}], {places[-1]})"
    letter = r"\mathbf{F}" if regularized else "F"

    def continued(mp: Any, *args: Any) -> Any:
        weight = prod(map(mp.rgamma, args[p:-1])) if regularized else 1
        return mp.hyper(args[:p], args[p:-1], args[-1]) * weight

    return Function(
        name,
        lambda *args: _value(args[:p], args[p:-1], args[-1], regularized),
        parameters=" ".join([*upper, *lower, "z"]),
        layouts=(f"{{}}_{{{p}}}{letter}_{{{q}}}({holes(upper)};{holes(lower)};<z>)",),
        sympy="-",
        mpmath=source + "".join(f"*mpmath.rgamma({b})" for b in places[p:-1] if regularized),
        slopes=f"{scale}*{name}({raised}z)",
        estimate=by_mpmath(continued) if p == q + 1 > 1 else None,
        domain=lambda *args: _is_defined(args[:p], args[p:-1], args[-1], regularized),
        regular=lambda *args: p <= q or is_off(args[-1], FROM_ONE),
        rational=True,
    )


def _parted(places: range, cut: int) -> str:
    """Source for two lists of arguments, parted where the argument at ``cut`` says."""
    listed = "[" + ", ".join(f"{{{place}}}" for place in places) + "]"
    return f"[{listed}[:int({{{cut}}})], {listed}[int({{{cut}}}):]]"


def _meijer(p: int, q: int) -> Function:
    upper, lower = parameter_lists(p, q)

    lists = f"{_parted(range(2, p + 2), 1)}, {_parted(range(p + 2, p + q + 2), 0)}"

    def value(mp: Any, m: Any, n: Any, *args: Any) -> Any:
        a, b, m, n = args[:p], args[p:-1], int(m), int(n)
        return mp.meijerg([a[:n], a[n:]], [b[:m], b[m:]], args[-1])

    def domain(m: acb, n: acb, *args: acb) -> bool:
        counted = whole_number(m) in range(q + 1) and whole_number(n) in range(p + 1)
        return counted and args[-1].real > 0 and (p != q or abs(args[-1]) < 1)

    return special(
        f"meijer_{p}_{q}",
        f"G^{{<m>,<n>}}_{{{p},{q}}}(<z>;{holes(upper)};{holes(lower)})",
        None,
        parameters=" ".join(["m", "n", *upper, *lower, "z"]),
        estimate=by_mpmath(value),
        mpmath=f"mpmath.meijerg({lists}, {{{p + q + 2}}})",
        domain=domain,
    )


def _appell(kind: int, layouts: str, size: Any) -> Function:
    """Only where the double series converges."""
    name = f"appellf{kind}"
    return special(
        name,
        f"F_{{{kind}}}({layouts};<x>,<y>)",
        None,
        estimate=by_mpmath(lambda mp, *args: getattr(mp, name)(*args)),
        mpmath="",
        domain=lambda *args: size(abs(args[-2]), abs(args[-1])) < 0.9,
        reach=Reach.COMMON,
    )


ENTRIES = (
    *(_hypergeometric(p, q, False) for p, q in SIZES),
    *(_hypergeometric(p, q, True) for p, q in SIZES if q and p + q < 10),
    *(_meijer(p, q) for p in range(5) for q in range(5) if p + q),
    _appell(1, "<a>;<b>,<c>;<d>", lambda x, y: x.max(y)),
    _appell(2, "<a>;<b>,<c>;<d>,<f>", lambda x, y: x + y),
    _appell(3, "<a>,<b>;<c>,<d>;<f>", lambda x, y: x.max(y)),
    _appell(4, "<a>,<b>;<c>,<d>", lambda x, y: x.sqrt() + y.sqrt()),
)
