"""Bessel functions and their relatives: Hankel, Kelvin, Airy, Struve, Lommel."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from flint import acb, arb, fmpq

from boarding_sym.evaluation.functions.bessel_zeros import bessel_zero
from boarding_sym.evaluation.functions.entry import (
    LARGEST_INDEX,
    NEGATIVE,
    NOT_A_NUMBER,
    Function,
    Reach,
    are_real,
    family,
    of_naturals,
    special,
    whole_number,
)
from boarding_sym.evaluation.functions.estimates import by_mpmath
from boarding_sym.tree import number


def _bessel(letter: str, slope: str) -> Function:
    name = f"bessel{letter.lower()}"
    return family(
        name,
        getattr(acb, f"bessel_{letter.lower()}"),
        letter,
        cuts=NEGATIVE,
        slopes=slope.format(name),
        oscillates=letter in "JY",
    )


def _of_positive(name: str, layouts: str, formula: str, **details: Any) -> Function:
    """Only ber and bei of whole order have no branch point at 0, and are real beyond it."""

    def domain(order: acb, x: acb) -> bool:
        is_entire = name in ("ber", "bei") and whole_number(order) is not None
        return are_real(order, x) and (x.real >= 0 or is_entire)

    return special(name, layouts, formula, domain=domain, **details)


def _imaginary_order(letter: str, scale: str) -> Function:
    name = f"bessel{letter.lower()}"
    layout = rf"\tilde{{{letter}}}_{{<a>}}(<x>)"
    return _of_positive(
        f"{name}_imaginary", layout, f"{scale}re({name}(i*a, x))", reach=Reach.HANDBOOK
    )


def _spherical(name: str, head: str, cylindrical: str, **details: Any) -> Function:
    layout = rf"\mathsf{{{head[0]}}}{head[1:]}_{{<n>}}(<z>)"
    formula = f"sqrt(pi/2)*{cylindrical}/sqrt(z)"
    return special(
        f"spherical_{name}", layout, formula, reach=Reach.COMMON, whole_index=True, **details
    )


def _at_the_origin(n: fmpq, z: fmpq) -> fmpq | None:
    """Of the spherical functions of the first kind, whose formula is 0/0 there."""
    return fmpq(int(n == 0)) if z == 0 and n.q == 1 and n >= 0 else None


def _kelvin(real: str, imaginary: str, both: str) -> Iterator[Function]:
    for name, part, turned in (real, "re", f"+ {imaginary}"), (imaginary, "im", f"- {real}"):
        head = rf"\operatorname{{{name}}}"
        up, down = (f"({name}(a {step}, x) {turned}(a {step}, x))" for step in ("+ 1", "- 1"))
        yield _of_positive(
            name,
            f"{head}_{{<a>}}(<x>) or {head}(<x>)",
            f"{part}({both})",
            defaults={"a": number(0)},
            slopes=f"({up} - {down})/sqrt(8)",
            reach=Reach.CHAPTER if name == "ker" else Reach.ALWAYS,
            company="ber bei kei" * (name == "ker"),
        )


def _bold(name: str, letter: str, formula: str, **details: Any) -> Function:
    return special(
        name, rf"\mathbf{{{letter}}}_{{<a>}}(<z>)", formula, reach=Reach.HANDBOOK, **details
    )


def _airy_modulus(letter: str, prime: str) -> Function:
    return special(
        f"airy_{letter.lower()}",
        f"{letter}(<x>)",
        f"sqrt(airyai{prime}(x)**2 + airybi{prime}(x)**2)",
        reach=Reach.CHAPTER,
        sense="the modulus of the Airy functions",
        company=r"\Ai \Bi",
        hints="x z",
        domain=are_real,
    )


def _airy_zero(letter: str, primes: int) -> Function:
    zero = getattr(arb, f"airy_{letter}i_zero")
    return special(
        f"airy_zero_{letter}{primes}",
        letter + "'" * primes + "_{<k>}",
        of_naturals(lambda k: zero(k, primes) if k else NOT_A_NUMBER, LARGEST_INDEX),
        mpmath=f"mpmath.airy{letter}izero(int({{0}}), {primes})",
        reach=Reach.CHAPTER,
        company=r"\Ai \Bi",
        whole_index=True,
        smooth=False,
    )


def _bessel_zero(letter: str, primes: int) -> Function:
    def zero(mp: Any, order: Any, count: Any) -> Any:
        return getattr(mp, f"bessel{letter}zero")(order, int(count), primes)

    return special(
        f"bessel_zero_{letter}{primes}",
        letter + "'" * primes + "_{<a>,<m>}",
        partial(bessel_zero, letter, primes),
        rational=True,
        estimate=by_mpmath(zero),
        mpmath=f"mpmath.bessel{letter}zero({{0}}, int({{1}}), {primes})",
        domain=lambda a, m: are_real(a) and a.real >= 0 and (whole_number(m) or 0) > 0,
        naturals="m",
        reach=Reach.HANDBOOK,
    )


_ANGER_EVEN = "regularized_1_2(1, 1 + a/2, 1 - a/2, -z**2/4)"
_ANGER_ODD = "z/2*regularized_1_2(1, (3 + a)/2, (3 - a)/2, -z**2/4)"


ENTRIES = (
    _bessel("J", "({0}(a - 1, x) - {0}(a + 1, x))/2"),
    _bessel("Y", "({0}(a - 1, x) - {0}(a + 1, x))/2"),
    _bessel("I", "({0}(a - 1, x) + {0}(a + 1, x))/2"),
    _bessel("K", "-({0}(a - 1, x) + {0}(a + 1, x))/2"),
    Function("airyai", acb.airy_ai, "Ai", slopes="airyaiprime(x)"),
    Function("airybi", acb.airy_bi, "Bi", slopes="airybiprime(x)"),
    Function(
        "airyaiprime",
        lambda x: x.airy_ai(1),
        "AiPrime",
        mpmath="mpmath.airyai({0}, 1)",
        slopes="x*airyai(x)",
    ),
    Function(
        "airybiprime",
        lambda x: x.airy_bi(1),
        "BiPrime",
        mpmath="mpmath.airybi({0}, 1)",
        slopes="x*airybi(x)",
    ),
    special(
        "scorer_gi",
        r"\operatorname{Gi}(<z>)",
        "airybi(z)/3 - z**2*hyper_1_2(1, 4/3, 5/3, z**3/9)/(2*pi)",
    ),
    special("scorer_hi", r"\operatorname{Hi}(<z>)", "airybi(z) - scorer_gi(z)"),
    _airy_modulus("M", ""),
    _airy_modulus("N", "prime"),
    *(_airy_zero(letter, primes) for letter in "ab" for primes in (0, 1)),
    *(_bessel_zero(letter, primes) for letter in "jy" for primes in (0, 1)),
    special(
        "hankel1",
        "H^{(1)}_{<a>}(<z>)",
        "besselj(a, z) + i*bessely(a, z)",
        sympy="",
        reach=Reach.COMMON,
        oscillates=True,
    ),
    special(
        "hankel2",
        "H^{(2)}_{<a>}(<z>)",
        "besselj(a, z) - i*bessely(a, z)",
        sympy="",
        reach=Reach.COMMON,
        oscillates=True,
    ),
    # These stand for any solution of the equation. No proof sees which one is evaluated.
    special(
        "cylinder",
        r"\mathscr{C}_{<a>}(<z>)",
        lambda a, z: (3 * z.bessel_j(a) + 2 * z.bessel_y(a)) / 4,
        slopes="(cylinder(a - 1, z) - cylinder(a + 1, z))/2",
        cuts=NEGATIVE,
        reach=Reach.HANDBOOK,
        mpmath="(3*mpmath.besselj({0}, {1}) + 2*mpmath.bessely({0}, {1}))/4",
    ),
    special(
        "modified_cylinder",
        r"\mathscr{Z}_{<a>}(<z>)",
        lambda a, z: (3 * z.bessel_i(a) + 2 * a.exp_pi_i() * z.bessel_k(a)) / 4,
        slopes="(modified_cylinder(a - 1, z) + modified_cylinder(a + 1, z))/2",
        cuts=NEGATIVE,
        reach=Reach.HANDBOOK,
        mpmath="(3*mpmath.besseli({0}, {1}) + 2*mpmath.expjpi({0})*mpmath.besselk({0}, {1}))/4",
    ),
    _of_positive(
        "bessel_modulus",
        "M_{<a>}(<x>)",
        "sqrt(besselj(a, x)**2 + bessely(a, x)**2)",
        reach=Reach.CHAPTER,
        sense="the modulus of the Bessel functions",
        company="J Y",
        hints="N x",
    ),
    _of_positive(
        "bessel_slope_modulus",
        "N_{<a>}(<x>)",
        "abs(hankel1(a - 1, x) - hankel1(a + 1, x))/2",
        reach=Reach.CHAPTER,
        company="J Y",
    ),
    _imaginary_order("J", "sech(pi*a/2)*"),
    _imaginary_order("Y", "sech(pi*a/2)*"),
    _imaginary_order("I", ""),
    _imaginary_order("K", ""),
    _spherical("j", "j", "besselj(n + 1/2, z)", sympy="jn", exact=_at_the_origin, oscillates=True),
    _spherical("y", "y", "bessely(n + 1/2, z)", sympy="yn", oscillates=True),
    _spherical("h1", "h^{(1)}", "hankel1(n + 1/2, z)"),
    _spherical("h2", "h^{(2)}", "hankel2(n + 1/2, z)"),
    _spherical("i1", "i^{(1)}", "besseli(n + 1/2, z)", exact=_at_the_origin),
    _spherical("i2", "i^{(2)}", "besseli(-n - 1/2, z)"),
    _spherical("k", "k", "besselk(n + 1/2, z)"),
    *(
        special(
            f"italic_{name}",
            f"{head}_{{<n>}}(<z>)",
            f"spherical_{name}(n, z)",
            reach=Reach.ELSEWHERE,
            whole_index=True,
        )
        for name, head in {"j": "j", "y": "y", "h1": "h^{(1)}", "h2": "h^{(2)}"}.items()
    ),
    *_kelvin("ber", "bei", "besselj(a, x*exp(3*pi*i/4))"),
    *_kelvin("ker", "kei", "exp(-a*pi*i/2)*besselk(a, x*exp(pi*i/4))"),
    _bold(
        "struveh", "H", "(z/2)**(a + 1)*regularized_1_2(1, 3/2, a + 3/2, -z**2/4)", oscillates=True
    ),
    _bold("struvel", "L", "(z/2)**(a + 1)*regularized_1_2(1, 3/2, a + 3/2, z**2/4)"),
    _bold("struvek", "K", "struveh(a, z) - bessely(a, z)"),
    _bold("struvem", "M", "struvel(a, z) - besseli(a, z)"),
    _bold("angerj", "J", f"cos(pi*a/2)*{_ANGER_EVEN} + sin(pi*a/2)*{_ANGER_ODD}"),
    _bold("webere", "E", f"sin(pi*a/2)*{_ANGER_EVEN} - cos(pi*a/2)*{_ANGER_ODD}"),
    _bold("anger_weber", "A", "(angerj(a, z) - besselj(a, z))/sin(pi*a)", entire="a"),
    special(
        "lommels1",
        "s_{<m>,<a>}(<z>)",
        "z**(m + 1)*hyper_1_2(1, (m - a + 3)/2, (m + a + 3)/2, -z**2/4)/((m + 1)**2 - a**2)",
        reach=Reach.HANDBOOK,
    ),
    special(
        "lommels2",
        "S_{<m>,<a>}(<z>)",
        "lommels1(m, a, z) + 2**(m - 1)*gamma((m + a + 1)/2)*gamma((m - a + 1)/2)"
        "*(sin((m - a)*pi/2)*besselj(a, z) - cos((m - a)*pi/2)*bessely(a, z))",
        entire="m",
        reach=Reach.HANDBOOK,
    ),
)
