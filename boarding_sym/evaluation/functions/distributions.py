"""Distribution functions and quantiles of real arguments, under the names that R gives them."""

from collections.abc import Callable
from math import inf
from typing import Any

from flint import acb, arb

from boarding_sym.evaluation.functions.entry import Function, Reach, are_real, of_reals, special
from boarding_sym.evaluation.functions.tails import Law, quantile, tails


def _beta_cdf(a: arb, b: arb, x: arb) -> arb:
    def at(end: arb) -> arb:
        return arb(int(end > 0)) if end <= 0 or end >= 1 else tails(Law(a, b), end / (1 - end))[0]

    return at(x) if 0 < x < 1 and x.rel_accuracy_bits() > 20 else _between_ends(at, x)


def _t_cdf(n: arb, x: arb) -> arb:
    def at(end: arb) -> arb:
        outside = tails(Law(arb(0.5), n / 2), end * end / n)[1] / 2
        return outside if end < 0 else 1 - outside

    return _between_ends(at, x) if x.contains(0) else at(x)


def _between_ends(rising: Callable[[arb], arb], x: arb) -> arb:
    return rising(x) if x.is_exact() else rising(x.lower()).union(rising(x.upper()))


def _beta_quantile(a: arb, b: arb, p: arb) -> arb:
    return p if p == 0 or p == 1 else 1 / (1 + 1 / quantile(Law(a, b), p, 1 - p))


def _t_quantile(n: arb, p: arb) -> arb:
    def at(end: arb) -> arb:
        inside, outside = 2 * end - 1, 2 * (end if end < 0.5 else 1 - end)
        return inside.sgn() * (n * quantile(Law(arb(0.5), n / 2), abs(inside), outside)).sqrt()

    return _between_ends(at, p) if p.contains(0.5) else at(p)


def _range(low: float, high: float, closed: str = "") -> dict[str, Any]:
    """The fields for positive parameters, and a last argument between two ends."""

    def may_be_inside(*balls: acb) -> bool:
        *parameters, x = (ball.real for ball in balls)
        is_below = x < low if "[" in closed else x <= low
        is_above = x > high if "]" in closed else x >= high
        return are_real(*balls) and not (is_below or is_above or any(a <= 0 for a in parameters))

    def is_well_inside(*balls: acb) -> bool:
        *parameters, x = (ball.real for ball in balls)
        return are_real(*balls) and low < x < high and all(a > 0 for a in parameters)

    return {"domain": may_be_inside, "regular": is_well_inside}


def _entry(name: str, parameters: str, value: str | Callable[..., arb], **details: Any) -> Function:
    """The variable is written first, as in R, and is the last of the parameters."""
    *shapes, variable = parameters.split()
    layout = rf"\operatorname{{{name}}}({','.join(f'<{x}>' for x in (variable, *shapes))})"
    ball = value if isinstance(value, str) else of_reals(value)
    return special(name, layout, ball, parameters=parameters, **details)


_LINE, _HALF_LINE = _range(-inf, inf), _range(0, inf, "[")
_OPEN, _FROM_ZERO, _CLOSED = _range(0, 1), _range(0, 1, "["), _range(0, 1, "[]")
_PHI: dict[str, Any] = {"reach": Reach.USUAL, "company": r"\erf \erfc"}

ENTRIES = (
    special("normal_cdf", r"\Phi(<x>)", "pnorm(x)", **_PHI),
    special("normal_quantile", r"\Phi^{-1}(<x>)", "qnorm(x)", **_PHI),
    _entry("pnorm", "x", "erfc(-x/sqrt(2))/2"),
    _entry("qnorm", "p", "-sqrt(2)*erfcinv(2*p)", **_OPEN),
    _entry(
        "pgamma",
        "a x",
        lambda a, x: tails(Law(a), x)[0],
        formula="lowergamma(a, x)/gamma(a)",
        slopes="x**(a - 1)*exp(-x)/gamma(a)",
        mpmath="mpmath.gammainc({0}, 0, {1}, regularized=True)",
        **_HALF_LINE,
    ),
    _entry(
        "qgamma",
        "a p",
        lambda a, p: quantile(Law(a), p, 1 - p),
        slopes="gamma(a)*exp(qgamma(a, p))*qgamma(a, p)**(1 - a)",
        **_FROM_ZERO,
    ),
    _entry("pchisq", "n x", "pgamma(n/2, x/2)", **_HALF_LINE),
    _entry("qchisq", "n p", "2*qgamma(n/2, p)", **_FROM_ZERO),
    _entry(
        "pbeta",
        "a b x",
        _beta_cdf,
        formula="regularized_beta(x, a, b)",
        slopes="x**(a - 1)*(1 - x)**(b - 1)/beta(a, b)",
        mpmath="mpmath.betainc({0}, {1}, 0, {2}, regularized=True)",
        **_CLOSED,
    ),
    _entry(
        "qbeta",
        "a b p",
        _beta_quantile,
        slopes="beta(a, b)*qbeta(a, b, p)**(1 - a)*(1 - qbeta(a, b, p))**(1 - b)",
        **_CLOSED,
    ),
    _entry(
        "pt",
        "n x",
        _t_cdf,
        formula="1/2 + x*hyper_2_1(1/2, (n + 1)/2, 3/2, -x**2/n)/(sqrt(n)*beta(1/2, n/2))",
        slopes="(1 + x**2/n)**(-(n + 1)/2)/(sqrt(n)*beta(1/2, n/2))",
        mpmath="(0.5 + mpmath.sign({1})*mpmath.betainc("
        "0.5, {0}/2, 0, {1}**2/({0} + {1}**2), regularized=True)/2)",
        **_LINE,
    ),
    _entry(
        "qt",
        "n p",
        _t_quantile,
        slopes="sqrt(n)*beta(1/2, n/2)*(1 + qt(n, p)**2/n)**((n + 1)/2)",
        **_OPEN,
    ),
    _entry("pf", "m n x", "pbeta(m/2, n/2, 1 - n/(m*x + n))", **_HALF_LINE),
    _entry(
        "qf",
        "m n p",
        lambda m, n, p: n / m * quantile(Law(m / 2, n / 2), p, 1 - p),
        formula="n/(m*(1 - qbeta(m/2, n/2, p))) - n/m",
        **_FROM_ZERO,
    ),
    special("gamma_p_inverse", "P^{-1}(<a>,<p>)", "qgamma(a, p)", reach=Reach.HANDBOOK),
    special("gamma_q_inverse", "Q^{-1}(<a>,<q>)", "qgamma(a, 1 - q)", reach=Reach.HANDBOOK),
    special("beta_inverse", "I^{-1}_{<p>}(<a>,<b>)", "qbeta(a, b, p)", reach=Reach.COMMON),
)
