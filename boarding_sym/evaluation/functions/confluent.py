"""Confluent hypergeometric functions: Kummer, Whittaker, parabolic cylinder and Coulomb."""

from collections.abc import Callable
from typing import Any

from flint import acb

from boarding_sym.evaluation.functions.entry import (
    NEGATIVE,
    Function,
    Reach,
    are_real,
    special,
    variable_last,
)

_EVEN = "exp(-z**2/4)*hyper_1_1(a/2 + 1/4, 1/2, z**2/2)"
_ODD = "z*exp(-z**2/4)*hyper_1_1(a/2 + 3/4, 3/2, z**2/2)"
_WEIGHT = "sqrt(abs(gamma(1/4 + i*a/2)/gamma(3/4 + i*a/2)))"


def _parabolic_u(a: acb, z: acb) -> acb:
    low, high, square = a / 2 + 0.25, a / 2 + 0.75, z * z / 2
    scale = 2**-low * (-square / 2).exp()
    if z.real > 2:  # where the even and the odd solution would cancel
        return scale * square.hypgeom_u(low, 0.5)
    even = square.hypgeom_1f1(low, 0.5) * high.rgamma()
    odd = z * square.hypgeom_1f1(high, 1.5) * low.rgamma()
    return scale * acb.pi().sqrt() * (even - acb(2).sqrt() * odd)


def _coulomb(name: str, layouts: str, value: str | Callable[..., acb], **details: Any) -> Function:
    def domain(order: acb, eta: acb, rho: acb | None = None) -> bool:
        return are_real(order, eta) and order.real > -1 and (rho is None or rho.real > 0)

    details.setdefault("reach", Reach.HANDBOOK)
    return special(name, layouts, value, domain=domain, **details)


ENTRIES = (
    special(
        "kummer_m", "M(<a>,<b>,<z>) or M(<a>;<b>;<z>)", "hyper_1_1(a, b, z)", reach=Reach.COMMON
    ),
    special(
        "olver_m", r"\mathbf{M}(<a>,<b>,<z>)", "regularized_1_1(a, b, z)", reach=Reach.HANDBOOK
    ),
    special(
        "hyperu",
        "U(<a>,<b>,<z>) or U(<a>;<b>;<z>)",
        variable_last(acb.hypgeom_u),
        mpmath="",
        cuts=NEGATIVE,
        slopes="-a*hyperu(a + 1, b + 1, z)",
        reach=Reach.COMMON,
    ),
    special(
        "whitm",
        "M_{<k>,<m>}(<z>)",
        "exp(-z/2)*z**(1/2 + m)*hyper_1_1(1/2 + m - k, 1 + 2*m, z)",
        reach=Reach.COMMON,
    ),
    special(
        "whitw",
        "W_{<k>,<m>}(<z>)",
        "exp(-z/2)*z**(1/2 + m)*hyperu(1/2 + m - k, 1 + 2*m, z)",
        reach=Reach.COMMON,
    ),
    special(
        "parabolic_u",
        "U(<a>,<z>)",
        _parabolic_u,
        mpmath="mpmath.pcfu({0}, {1})",
        slopes="z*parabolic_u(a, z)/2 - parabolic_u(a - 1, z)",
        reach=Reach.HANDBOOK,
    ),
    special(
        "parabolic_v",
        "V(<a>,<z>)",
        f"2**(a/2 + 1/4)*(sin(pi*(3/4 - a/2))*rgamma(3/4 - a/2)*{_EVEN}"
        f" + sqrt(2)*sin(pi*(1/4 - a/2))*rgamma(1/4 - a/2)*{_ODD})",
        slopes="parabolic_v(a + 1, z) - z*parabolic_v(a, z)/2",
        reach=Reach.HANDBOOK,
    ),
    special(
        "parabolic_u_bar",
        r"\bar{U}(<a>,<z>)",
        "gamma(1/2 - a)*parabolic_v(a, z)",
        reach=Reach.HANDBOOK,
    ),
    special("parabolic_d", "D_{<a>}(<z>)", "parabolic_u(-a - 1/2, z)", reach=Reach.HANDBOOK),
    special(
        "parabolic_w",
        "W(<a>,<x>)",
        f"re(exp(-i*x**2/4)*({_WEIGHT}*hyper_1_1(1/4 - i*a/2, 1/2, i*x**2/2)"
        f" - sqrt(2)*x*hyper_1_1(3/4 - i*a/2, 3/2, i*x**2/2)/{_WEIGHT}))/2**(3/4)",
        domain=are_real,
        reach=Reach.HANDBOOK,
    ),
    _coulomb(
        "coulombf", "F_{<l>}(<eta>,<rho>)", variable_last(acb.coulomb_f), mpmath="", cuts=NEGATIVE
    ),
    _coulomb(
        "coulombg", "G_{<l>}(<eta>,<rho>)", variable_last(acb.coulomb_g), mpmath="", cuts=NEGATIVE
    ),
    _coulomb(
        "coulomb_outgoing",
        "H^{+}_{<l>}(<eta>,<rho>)",
        "coulombg(l, eta, rho) + i*coulombf(l, eta, rho)",
    ),
    _coulomb(
        "coulomb_incoming",
        "H^{-}_{<l>}(<eta>,<rho>)",
        "coulombg(l, eta, rho) - i*coulombf(l, eta, rho)",
    ),
    _coulomb(
        "coulomb_modulus",
        "M_{<l>}(<eta>,<rho>)",
        "sqrt(coulombf(l, eta, rho)**2 + coulombg(l, eta, rho)**2)",
    ),
    _coulomb(
        "coulomb_constant",
        "C_{<l>}(<eta>)",
        "2**l*exp(-pi*eta/2)*abs(gamma(l + 1 + i*eta))/gamma(2*l + 2)",
        reach=Reach.CHAPTER,
        sense="Coulomb's normalizing constant",
        company=r"\eta \ell",
    ),
    _coulomb(
        "coulomb_shift",
        r"\sigma_{<l>}(<eta>)",
        "im(loggamma(l + 1 + i*eta))",
        reach=Reach.CHAPTER,
        company=r"\eta",
    ),
    _coulomb(
        "coulomb_phase",
        r"\theta_{<l>}(<eta>,<rho>)",
        "rho - eta*log(2*rho) - l*pi/2 + coulomb_shift(l, eta)",
        reach=Reach.CHAPTER,
        sense="Coulomb's phase",
        company=r"\rho",
    ),
)
