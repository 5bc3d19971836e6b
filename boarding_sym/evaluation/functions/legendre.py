"""Associated Legendre functions, on the cut (Ferrers') and off it, and spherical harmonics."""

from collections.abc import Callable
from typing import Any

from flint import acb

from boarding_sym.evaluation.functions.entry import (
    NOT_A_NUMBER,
    OUTSIDE_UNIT,
    Function,
    Reach,
    is_off,
    special,
    variable_last,
    whole_number,
)
from boarding_sym.tree import number

_SERIES = "regularized_2_1(n + 1, -n, 1 - m, (1 - x)/2)"
_SLOPE = "((n - m + 1)*{0}(n + 1, m, x) - (n + 1)*x*{0}(n, m, x))/(x**2 - 1)"


def _on_the_cut(n: acb, m: acb, x: acb) -> bool:
    is_polynomial = m == 0 and whole_number(n) is not None
    return is_polynomial or not (x.imag.is_zero() and abs(x.real) > 1)


def _off_the_cut(n: acb, m: acb, x: acb) -> bool:
    return not (x.imag.is_zero() and x.real < 1)


def _by_region(method: Callable[..., acb]) -> Callable[..., acb]:
    """Most authors let the argument tell whether Ferrers' function is meant."""

    def ball(n: acb, m: acb, x: acb) -> acb:
        if x.imag.is_zero() and abs(x.real) <= 1:
            return method(x, n, m, type=2)
        return method(x, n, m, type=3) if x.real > 1 or not x.imag.contains(0) else NOT_A_NUMBER

    return ball


def _associated(name: str, head: str, value: str | Callable[..., acb], **details: Any) -> Function:
    layouts = f"{head}^{{<m>}}_{{<n>}}(<x>)" + f" or {head}_{{<n>}}(<x>)" * (head != "P")
    return special(name, layouts, value, parameters="n m x", defaults={"m": number(0)}, **details)


def _spherical_harmonic(degree: acb, order: acb, theta: acb, phi: acb) -> acb:
    n, m = whole_number(degree), whole_number(order)
    return NOT_A_NUMBER if n is None or m is None else acb.spherical_y(n, m, theta, phi)


def _either(letter: str) -> tuple[Function, Function]:
    name = f"legendre_{letter.lower()}_either"
    source = f"mpmath.legen{letter.lower()}({{0}}, {{1}}, {{2}}, type=2 + (abs({{2}}) > 1))"
    with_phase = _associated(
        name,
        letter,
        _by_region(getattr(acb, f"legendre_{letter.lower()}")),
        slopes=_SLOPE.format(name),
        mpmath=source,
        regular=lambda n, m, x: x.real > 1,
        reach=Reach.ELSEWHERE,
        sense="the function with the Condon-Shortley phase",
    )
    without = special(
        f"{name}_unsigned",
        f"{letter}^{{<m>}}_{{<n>}}(<x>)",
        f"(-1)**m*{name}(n, m, x)",
        parameters="n m x",
        reach=Reach.ELSEWHERE,
        sense="the function without the Condon-Shortley phase",
    )
    return with_phase, without


ENTRIES = (
    _associated(
        "ferrers_p",
        r"\mathsf{P}",
        f"(1 + x)**(m/2)*(1 - x)**(-m/2)*{_SERIES}",
        domain=_on_the_cut,
        reach=Reach.HANDBOOK,
    ),
    _associated(
        "ferrers_q",
        r"\mathsf{Q}",
        variable_last(acb.legendre_q, type=2),
        mpmath="mpmath.legenq({0}, {1}, {2})",
        slopes=_SLOPE.format("ferrers_q"),
        cuts=OUTSIDE_UNIT,
        domain=lambda n, m, x: is_off(x, OUTSIDE_UNIT),
        reach=Reach.HANDBOOK,
    ),
    *_either("P"),
    *_either("Q"),
    _associated(
        "legendre_p",
        "P",
        f"(x + 1)**(m/2)*(x - 1)**(-m/2)*{_SERIES}",
        domain=_off_the_cut,
        reach=Reach.HANDBOOK,
        sense="the function off the cut",
    ),
    _associated(
        "olver_q",
        r"\mathbf{Q}",
        "sqrt(pi)*(x - 1)**(m/2)*(x + 1)**(m/2)/(2**(n + 1)*x**(n + m + 1))"
        "*regularized_2_1((n + m)/2 + 1, (n + m + 1)/2, n + 3/2, 1/x**2)",
        domain=_off_the_cut,
        reach=Reach.HANDBOOK,
    ),
    _associated(
        "legendre_q",
        "Q",
        "(-1)**m*gamma(n + m + 1)*olver_q(n, m, x)",
        domain=_off_the_cut,
        reach=Reach.HANDBOOK,
        sense="the function off the cut",
    ),
    special(
        "spherical_harmonic",
        "Y_{<l>,<m>}(<theta>,<phi>)",
        _spherical_harmonic,
        mpmath="mpmath.spherharm({0}, {1}, {2}, {3})",
        domain=lambda n, m, theta, phi: theta.real >= 0 and theta.real <= acb.pi().real,
        whole_index=True,
        naturals="m",
        reach=Reach.COMMON,
    ),
    special(
        "raised_harmonic",
        "Y_{<l>}^{<m>}(<theta>,<phi>)",
        "spherical_harmonic(l, m, theta, phi)",
        whole_index=True,
        naturals="m",
        reach=Reach.ELSEWHERE,
        sense="the function with the Condon-Shortley phase",
    ),
    special(
        "unsigned_harmonic",
        "Y_{<l>}^{<m>}(<theta>,<phi>) or Y_{<l>,<m>}(<theta>,<phi>)",
        "(-1)**m*spherical_harmonic(l, m, theta, phi)",
        whole_index=True,
        naturals="m",
        reach=Reach.ELSEWHERE,
        sense="the function without the Condon-Shortley phase",
    ),
    special(
        "jacobi_function",
        r"\phi^{(<a>,<b>)}_{<l>}(<t>)",
        "hyper_2_1((a + b + 1 - i*l)/2, (a + b + 1 + i*l)/2, a + 1, -sinh(t)**2)",
        reach=Reach.HANDBOOK,
    ),
)
