"""Elliptic integrals, and Jacobi's elliptic functions.

Arb, mpmath and SymPy take the parameter m, and the DLMF the modulus k, where m = k^2. Each
function has an entry for either, and the name of the one in k ends in ``_modulus``.
"""

from collections.abc import Callable, Iterator
from typing import Any

from flint import acb, arb

from boarding_sym.evaluation.functions.entry import (
    FROM_ONE,
    NEGATIVE,
    NOT_A_NUMBER,
    Function,
    Reach,
    are_real,
    is_off,
    nowhere,
    special,
)
from boarding_sym.tree import symbol

MODULUS = "the modulus k"
PARAMETER = "the parameter m = k^2"
JACOBI_NAMES = "sn cn dn am cd sd nd dc nc sc ns ds cs"
_SLOPES = {"sn": "cn(z, m)*dn(z, m)", "cn": "-sn(z, m)*dn(z, m)", "dn": "-m*sn(z, m)*cn(z, m)"}
_AMPLITUDES = {  # of the inverse functions; arcqp(x) is arcpq(1/x)
    "sn": "asin({0})",
    "cn": "acos({0})",
    "dn": "asin(sqrt((1 - {0}**2)/m))",
    "sc": "atan({0})",
    "sd": "asin({0}/sqrt(1 + m*{0}**2))",
    "cd": "acos({0}*sqrt((1 - m)/(1 - m*{0}**2)))",
}
_ARCCS = "pi/2 - atan(z)"  # but arccs falls from 2K to 0, with no jump at 0 (DLMF 22.15.23)


def _both(
    name: str, layouts: str, value: str | Callable[..., acb], **details: Any
) -> Iterator[Function]:
    reach, company = details.pop("reach", Reach.ALWAYS), details.pop("company", "")
    in_m = special(
        name,
        layouts,
        value,
        reach=Reach.NOWHERE if reach is Reach.HANDBOOK else Reach.ELSEWHERE,
        company=company,
        hints="m |",
        sense=PARAMETER,
        defaults={"m": symbol("m")},
        **details,
    )
    arguments = "".join(f"{parameter}, " for parameter in in_m.parameters.split()[:-1])
    yield special(
        f"{name}_modulus",
        layouts.replace("<m>", "<k>"),
        f"{name}({arguments}k**2)",
        reach=reach,
        sense=MODULUS,
        hints="k",
        company=company,
        defaults={"k": symbol("k")},
        variable=in_m.variable,
        inverse=in_m.inverse and f"{in_m.inverse}_modulus",
    )
    yield in_m


def _integral(
    name: str, layouts: str, value: str | Callable[..., acb], **details: Any
) -> Iterator[Function]:
    details.setdefault("reach", Reach.COMMON)
    return _both(name, layouts, value, company=JACOBI_NAMES, **details)


def _jacobian(name: str, value: str | Callable[..., acb], **details: Any) -> Iterator[Function]:
    head = rf"\operatorname{{{name}}}"
    layouts = f"{head}(<z>,<m>) or {head}(<z>;<m>) or {head}(<z>|<m>) or {head}(<z>)"
    return _both(name, layouts, value, variable=0, **details)


def _principal(method: Callable[..., acb], has_pole: Callable[..., bool]) -> Callable[..., acb]:
    """A pole on a real path is passed by Cauchy's principal value, the mean of the two sides."""

    def ball(*args: acb) -> acb:
        value = method(*args)
        is_principal = are_real(*args) and has_pole(*(arg.real for arg in args))
        return acb(value.real) if is_principal else value

    return ball


def _is_unbranched(phi: acb, *factors: acb) -> bool:
    inside = abs(phi.real) < arb.pi() / 2
    return inside and all(is_off(factor * phi.sin() ** 2, FROM_ONE) for factor in factors)


def _has_real_path(phi: acb, m: acb) -> bool:
    """Whether 1 - m sin^2 t stays off the cut of the root, which the definition demands."""
    if not are_real(phi, m):
        return is_off(m * phi.sin() ** 2, FROM_ONE) and abs(phi.real) < arb.pi() / 2
    return not (m.real > 1 and (abs(phi.real) > arb.pi() / 2 or (m * phi.sin() ** 2).real > 1))


def _carlson(letter: str, layouts: str, ball: Callable[..., acb]) -> Function:
    def domain(*args: acb) -> bool:
        roots = args[:-1] if letter in "CJ" else args
        return not any(x.imag.is_zero() and x.real < 0 for x in roots)

    return special(
        f"ellipr{letter.lower()}",
        f"R_{{{letter}}}({layouts})",
        ball,
        mpmath="",
        domain=domain,
        regular=lambda *args: all(is_off(x, NEGATIVE) for x in args),
        reach=Reach.COMMON,
    )


def _sn_cn_dn(z: acb, m: acb) -> tuple[acb, acb, acb]:
    if m == 0:
        return z.sin(), z.cos(), acb(1)
    if m == 1:
        return z.tanh(), z.sech(), z.sech()
    quarter = m.elliptic_k()
    tau = acb(0, 1) * (1 - m).elliptic_k() / quarter
    _, null2, null3, null4 = acb(0).modular_theta(tau)
    first, second, third, fourth = (z / (2 * quarter)).modular_theta(tau)
    sn, cn, dn = (
        x / fourth for x in (null3 / null2 * first, null4 / null2 * second, null4 / null3 * third)
    )
    return (acb(sn.real), acb(cn.real), acb(dn.real)) if are_real(z, m) else (sn, cn, dn)


def _amplitude(z: acb, m: acb) -> acb:
    turns = 0
    if m.real < 1:
        half_period = 2 * m.elliptic_k()
        turns = (z / half_period + 0.5).real.mid().floor().unique_fmpz()
        if turns is None:
            return NOT_A_NUMBER
        z -= turns * half_period
    elif not m.real >= 1:
        return NOT_A_NUMBER
    sn, cn, _ = _sn_cn_dn(z, m)
    return turns * acb.pi() + arb.atan2(sn.real, cn.real)


def _jacobians() -> Iterator[Function]:
    for place, name in enumerate(_SLOPES):
        yield from _jacobian(
            name,
            lambda z, m, place=place: _sn_cn_dn(z, m)[place],
            slopes=_SLOPES[name] + ";",
            mpmath=f"mpmath.ellipfun('{name}', {{0}}, {{1}})",
            inverse=f"arc{name}",
        )
    for name in "ns nc nd sc sd cd cs ds dc".split():
        top, bottom = ("1" if letter == "n" else f"{letter}n(z, m)" for letter in name)
        yield from _jacobian(name, f"{top}/{bottom}", inverse=f"arc{name}")
    for name, amplitude in _AMPLITUDES.items():
        for inverted, argument in (name, "z"), (name[::-1], "(1/z)"):
            angle = _ARCCS if inverted == "cs" else amplitude.format(argument)
            formula = f"elliptic_f({angle}, m)"
            yield from _jacobian(f"arc{inverted}", formula, domain=_is_principal(inverted))


def _is_principal(name: str) -> Callable[[acb, acb], bool]:
    def domain(z: acb, m: acb) -> bool:
        return are_real(z, m) and 0 < m.real < 1 and (z.real > 0 or name not in ("dn", "nd"))

    return domain


_PI_INCOMPLETE = _principal(acb.elliptic_pi_inc, lambda n, phi, m: n > 1 and m < 1)

ENTRIES = (
    *_integral(
        "elliptic_k",
        "K(<m>)",
        acb.elliptic_k,
        sympy="",
        mpmath="mpmath.ellipk({0})",
        cuts=FROM_ONE,
        disputed_cuts=True,
        slopes="pi*hyper_2_1(3/2, 3/2, 2, m)/8",
    ),
    *_integral(
        "elliptic_e",
        "E(<m>)",
        acb.elliptic_e,
        sympy="",
        mpmath="mpmath.ellipe({0})",
        cuts=FROM_ONE,
        disputed_cuts=True,
        slopes="-pi*hyper_2_1(1/2, 3/2, 2, m)/8",
    ),
    *_integral("complementary_k", "K'(<m>)", "elliptic_k(1 - m)"),
    *_integral("complementary_e", "E'(<m>)", "elliptic_e(1 - m)"),
    *_integral("elliptic_d", "D(<m>)", "elliprd(0, 1 - m, 1)/3", reach=Reach.HANDBOOK),
    *_integral(
        "elliptic_pi",
        r"\Pi(<n>,<m>) or \Pi(<n>|<m>)",
        _principal(acb.elliptic_pi, lambda n, m: n > 1 and m < 1),
        sympy="",
        mpmath="mpmath.ellippi({0}, {1})",
        regular=lambda n, m: is_off(n, FROM_ONE) and is_off(m, FROM_ONE),
        domain=lambda n, m: is_off(m, FROM_ONE),
    ),
    *_integral(
        "elliptic_f",
        "F(<phi>,<m>) or F(<phi>|<m>)",
        acb.elliptic_f,
        sympy="",
        mpmath="mpmath.ellipf({0}, {1})",
        slopes="1/sqrt(1 - m*sin(phi)**2);",
        regular=_is_unbranched,
        domain=_has_real_path,
    ),
    *_integral(
        "incomplete_e",
        "E(<phi>,<m>) or E(<phi>|<m>)",
        acb.elliptic_e_inc,
        sympy="elliptic_e",
        mpmath="mpmath.ellipe({0}, {1})",
        slopes="sqrt(1 - m*sin(phi)**2);",
        regular=_is_unbranched,
        domain=_has_real_path,
    ),
    *_integral(
        "incomplete_d",
        "D(<phi>,<m>)",
        "(elliptic_f(phi, m) - incomplete_e(phi, m))/m",
        reach=Reach.HANDBOOK,
    ),
    *_integral(
        "incomplete_pi",
        r"\Pi(<phi>,<n>,<m>)",
        lambda phi, n, m: _PI_INCOMPLETE(n, phi, m),
        mpmath="mpmath.ellippi({1}, {0}, {2})",
        regular=_is_unbranched,
        domain=lambda phi, n, m: _has_real_path(phi, m),
        reach=Reach.HANDBOOK,
    ),
    _carlson("F", "<x>,<y>,<z>", acb.elliptic_rf),
    _carlson("G", "<x>,<y>,<z>", acb.elliptic_rg),
    _carlson("D", "<x>,<y>,<z>", acb.elliptic_rd),
    _carlson("C", "<x>,<y>", _principal(acb.elliptic_rc, lambda x, y: y < 0)),
    _carlson("J", "<x>,<y>,<z>,<p>", _principal(acb.elliptic_rj, lambda x, y, z, p: p < 0)),
    special("el1", r"\operatorname{el1}(<x>,<c>)", "x*elliprf(1, 1 + c**2*x**2, 1 + x**2)"),
    special(
        "el2",
        r"\operatorname{el2}(<x>,<c>,<a>,<b>)",
        "a*el1(x, c) + (b - a)*x**3*elliprd(1, 1 + c**2*x**2, 1 + x**2)/3",
    ),
    special("el3", r"\operatorname{el3}(<x>,<c>,<p>)", "incomplete_pi(atan(x), 1 - p, 1 - c**2)"),
    special(
        "cel",
        r"\operatorname{cel}(<c>,<p>,<a>,<b>)",
        "a*elliprf(0, c**2, 1) + (b - p*a)*elliprj(0, c**2, 1, p)/3",
    ),
    special(
        "agm",
        r"\operatorname{agm}(<a>,<b>) or \operatorname{AGM}(<a>,<b>)",
        acb.agm,
        mpmath="",
        domain=lambda a, b: a.real > 0 and b.real > 0,
    ),
    special("gauss_mean", "M(<a>,<b>)", "agm(a, b)", reach=Reach.CHAPTER),
    *_jacobians(),
    *_jacobian("am", _amplitude, slopes="dn(z, m);", domain=are_real, regular=nowhere),
    *_both(
        "jacobi_epsilon",
        r"\mathcal{E}(<z>,<m>)",
        "incomplete_e(am(z, m), m)",
        variable=0,
        slopes="dn(z, m)**2;",
        domain=lambda z, m: m.real < 1,
        reach=Reach.HANDBOOK,
    ),
    *_both(
        "jacobi_zeta",
        "Z(<z>|<m>)",
        "jacobi_epsilon(z, m) - z*elliptic_e(m)/elliptic_k(m)",
        variable=0,
        reach=Reach.HANDBOOK,
    ),
)
