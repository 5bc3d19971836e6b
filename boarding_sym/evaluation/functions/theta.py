"""Theta functions, modular functions, and Weierstrass's elliptic functions."""

from collections.abc import Callable, Iterator
from typing import Any

from flint import acb, acb_poly, arb, ctx

from boarding_sym.evaluation.functions.entry import (
    NEGATIVE,
    NOT_A_NUMBER,
    Function,
    Reach,
    are_real,
    is_off,
    special,
)
from boarding_sym.tree import symbol

HALF_PERIODS = {"w1": symbol(r"\omega_1"), "w3": symbol(r"\omega_3")}
LATTICE_COMPANY = r"\wp \omega_1 \omega_2 \omega_3 \omega_j \mathbb{L} \sigma("


def _thetas(kind: int) -> Iterator[Function]:
    def of_ratio(z: acb, tau: acb) -> acb:
        return (z / acb.pi()).modular_theta(tau)[kind - 1]

    def of_nome(z: acb, q: acb) -> acb:
        if q == 0:
            return acb(kind > 2)
        value = of_ratio(z, q.log() / acb(0, arb.pi()))
        return acb(value.real) if are_real(z, q) and (kind > 2 or q.real > 0) else value

    heads = [rf"\{letter}_{{{kind}}}" for letter in ("theta", "vartheta")]
    yield special(
        f"theta{kind}",
        " or ".join(f"{head}(<z>,<q>)" for head in heads),
        of_nome,
        mpmath=f"mpmath.jtheta({kind}, {{0}}, {{1}})",
        # The first two have a factor q^(1/4), whose branch only tau can tell.
        domain=lambda z, q: abs(q) < 1 and (kind > 2 or q.real >= 0),
        regular=lambda z, q: is_off(q, NEGATIVE),
        variable=0,
        reach=Reach.COMMON,
        sense="a theta function",
        hints="q z",
    )
    yield special(
        f"theta{kind}_tau",
        " or ".join(f"{head}(<z>|<tau>)" for head in heads),
        of_ratio,
        domain=lambda z, tau: tau.imag > 0,
        complexes="tau",
        variable=0,
        reach=Reach.COMMON,
    )


def _modular(name: str, letter: str, ball: Callable[[acb], acb], **details: Any) -> Function:
    return special(
        name,
        f"{letter}(<tau>)",
        ball,
        domain=lambda tau: tau.imag > 0,
        complexes="tau",
        reach=Reach.CHAPTER,
        company=r"\tau",
        **details,
    )


def _half_periods(g2: acb, g3: acb) -> tuple[acb, acb]:
    try:
        roots = acb_poly([-g3, -g2, 0, 4]).roots(tol=arb(2) ** (-ctx.prec * 3 // 4))
    except ValueError:
        return NOT_A_NUMBER, NOT_A_NUMBER
    # With the root that lies between the others in the middle, m keeps clear of K's cuts.
    first, middle, last = max(
        (roots[j:] + roots[:j] for j in range(3)), key=lambda e: abs(e[0] - e[2]).mid()
    )
    m, gap = (middle - last) / (first - last), first - last
    scale = gap.sqrt() if gap.real.mid() > 0 else (-gap).sqrt() * acb(0, 1)
    return m.elliptic_k() / scale, acb(0, 1) * (1 - m).elliptic_k() / scale


def _of_lattice(
    name: str, layouts: str, value: str | Callable[..., acb], **details: Any
) -> Function:
    details.setdefault("reach", Reach.CHAPTER)
    details.setdefault("company", LATTICE_COMPANY)
    return special(
        name,
        layouts,
        value,
        defaults=HALF_PERIODS,
        complexes="w1 w3",
        variable=0,
        domain=lambda *args: (args[-1] / args[-2]).imag > 0,
        **details,
    )


def _weierstrass(
    name: str, head: str, weight: int, slope: str, **details: Any
) -> Iterator[Function]:
    def of_periods(z: acb, w1: acb, w3: acb) -> acb:
        return getattr(z / (2 * w1), f"elliptic_{name}")(w3 / w1) / (2 * w1) ** weight

    def of_invariants(z: acb, g2: acb, g3: acb) -> acb:
        value = of_periods(z, *_half_periods(g2, g3))
        return acb(value.real) if are_real(z, g2, g3) else value

    yield _of_lattice(
        f"weierstrass_{name}",
        rf"{head}(<z>|<w1>,<w3>) or {head}(<z>|\mathbb{{L}}) or {head}(<z>)",
        of_periods,
        slopes=slope and f"{slope};;",
        sense="Weierstrass's function",
        **details,
    )
    yield special(
        f"invariant_{name}", f"{head}(<z>;<g2>,<g3>)", of_invariants, variable=0, reach=Reach.COMMON
    )


ENTRIES = (
    *(entry for kind in (1, 2, 3, 4) for entry in _thetas(kind)),
    _modular("dedekind_eta", r"\eta", acb.modular_eta, mpmath="mpmath.eta({0})"),
    _modular("modular_lambda", r"\lambda", acb.modular_lambda, sense="the modular function"),
    _modular("kleinj", "J", lambda tau: tau.modular_j() / 1728, mpmath=""),
    *_weierstrass("p", r"\wp", 2, "", reach=Reach.ALWAYS),
    *_weierstrass("zeta", r"\zeta", 1, "-weierstrass_p(z, w1, w3)", hints=r"\sigma \eta"),
    *_weierstrass(
        "sigma",
        r"\sigma",
        -1,
        "weierstrass_sigma(z, w1, w3)*weierstrass_zeta(z, w1, w3)",
        company=LATTICE_COMPANY.removesuffix(r"\sigma("),
    ),
)
