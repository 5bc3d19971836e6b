"""Sequences of numbers, and the polynomials of Bernoulli and Euler."""

from collections.abc import Callable
from math import comb, gcd, lcm, perm
from typing import Any

from flint import acb, arb, fmpq, fmpz

from boarding_sym.evaluation.functions.entry import (
    HOLE,
    NOT_A_NUMBER,
    Function,
    Reach,
    indexed,
    of_naturals,
    special,
)
from boarding_sym.tree import number


def _count(name: str, layouts: str, value: Callable[..., Any], **details: Any) -> Function:
    details.setdefault("reach", Reach.CHAPTER)
    counted = " ".join(HOLE.findall(layouts.split(" or ")[0]))
    return special(name, layouts, of_naturals(value), naturals=counted, smooth=False, **details)


def _arithmetic(name: str, layouts: str, value: Callable[[fmpz], Any], **details: Any) -> Function:
    ball = indexed(lambda n: value(fmpz(n)) if n else NOT_A_NUMBER)
    return special(
        name, layouts, ball, whole_index=True, smooth=False, reach=Reach.CHAPTER, **details
    )


def _of_integers(name: str, value: Callable[[int, int], int]) -> Function:
    def exact(m: fmpq, n: fmpq) -> fmpq | None:
        return fmpq(value(int(m.p), int(n.p))) if m.q == n.q == 1 else None

    def ball(m: acb, n: acb) -> acb:
        wholes = [x.unique_fmpz() for x in (m, n) if x.is_exact() and x.contains_integer()]
        return acb(value(*map(int, wholes))) if len(wholes) == 2 else NOT_A_NUMBER

    return Function(
        name,
        ball,
        name,
        parameters="m n",
        naturals="m n",
        exact=exact,
        smooth=False,
        sympy="-",
        mpmath="-",
    )


def _eulerian(n: int, k: int) -> int:
    return sum((-1) ** j * comb(n + 1, j) * (k + 1 - j) ** n for j in range(k + 1))


def _of_order(name: str, letter: str, coefficient: Callable[[int], acb]) -> Function:
    """The polynomials that exp(xt) / f(t)^order generates, given the coefficients of f."""

    def value(n: int, order: acb, x: acb) -> acb:
        if n > 300:
            return NOT_A_NUMBER
        base, power = [coefficient(k) for k in range(n + 1)], [acb(1)]
        for m in range(1, n + 1):  # Miller's recurrence for the power of a series
            terms = (((1 - order) * k - m) * base[k] * power[m - k] for k in range(1, m + 1))
            power.append(sum(terms, acb(0)) / m)
        return sum((perm(n, k) * power[k] * x ** (n - k) for k in range(n + 1)), acb(0))

    head = f"{letter}^{{(<order>)}}_{{<n>}}"
    layouts = f"{head}(<x>)" + f" or {head}" * (letter == "B")
    return special(
        f"{name}_of_order",
        layouts,
        indexed(value),
        parameters="n order x",
        defaults={"x": number(0)},
        whole_index=True,
        reach=Reach.COMMON,
    )


ENTRIES = (
    Function(
        "bernoulli",
        indexed(arb.bernoulli),
        mpmath="mpmath.bernoulli(int({0}))",
        letter="B",
        subscripts=1,
        whole_index=True,
        smooth=False,
    ),
    Function(
        "bernoulli_polynomial",
        indexed(lambda n, x: x.bernoulli_poly(n)),
        letter="B",
        parameters="n x",
        subscripts=1,
        sympy="bernoulli",
        mpmath="mpmath.bernpoly(int({0}), {1})",
        whole_index=True,
        slopes="0 if n == 0 else n*bernoulli_polynomial(n - 1, x)",
    ),
    Function(
        "euler",
        indexed(fmpz.euler_number),
        mpmath="mpmath.eulernum(int({0}))",
        letter="E",
        subscripts=1,
        whole_index=True,
        smooth=False,
    ),
    Function(
        "harmonic",
        lambda n: (n + 1).digamma() + arb.const_euler(),
        letter="H",
        subscripts=1,
        formula="digamma(x + 1) + euler_gamma",
    ),
    Function(
        "fibonacci", indexed(arb.fib), letter="F", subscripts=1, whole_index=True, smooth=False
    ),
    special(
        "euler_polynomial",
        "E_{<n>}(<x>)",
        "2*(bernoulli_polynomial(n + 1, x) - 2**(n + 1)*bernoulli_polynomial(n + 1, x/2))/(n + 1)",
        sympy="euler",
        whole_index=True,
        reach=Reach.COMMON,
        sense="Euler's polynomial",
        company="B",
        hints=r"\binom \sin \cos \sum",
    ),
    special(
        "periodic_bernoulli",
        r"\tilde{B}_{<n>}(<x>)",
        "bernoulli_polynomial(n, x - floor(x))",
        whole_index=True,
        reach=Reach.HANDBOOK,
    ),
    special(
        "periodic_euler",
        r"\tilde{E}_{<n>}(<x>)",
        "(-1)**floor(x)*euler_polynomial(n, x - floor(x))",
        whole_index=True,
        reach=Reach.HANDBOOK,
    ),
    _of_order("bernoulli", "B", lambda k: 1 / acb(k + 2).gamma()),
    _of_order("euler", "E", lambda k: 1 / acb(k + 1).gamma() / 2 if k else acb(1)),
    special(
        "genocchi",
        "G_{<n>}",
        "2*(1 - 2**n)*bernoulli(n)",
        whole_index=True,
        reach=Reach.CHAPTER,
        company="B",
    ),
    _count(
        "stirling1",
        "s(<n>,<k>)",
        fmpz.stirling_s1,
        mpmath="mpmath.stirling1(int({0}), int({1}))",
        reach=Reach.HANDBOOK,
    ),
    _count(
        "stirling2",
        r"S(<n>,<k>)",
        fmpz.stirling_s2,
        mpmath="mpmath.stirling2(int({0}), int({1}))",
        reach=Reach.HANDBOOK,
    ),
    special(
        "stirling_cycles",
        r"\genfrac{[}{]}{0pt}{}{<n>}{<k>}",
        "(-1)**(n - k)*stirling1(n, k)",
        naturals="n k",
        reach=Reach.COMMON,
    ),
    special(
        "stirling_subsets", r"\genfrac{\{}{\}}{0pt}{}{<n>}{<k>}", "stirling2(n, k)", naturals="n k"
    ),
    _count("eulerian", r"\genfrac{<}{>}{0pt}{}{<n>}{<k>}", _eulerian, reach=Reach.ALWAYS),
    _count(
        "bell", "B(<n>)", fmpz.bell_number, sympy="", mpmath="mpmath.bell(int({0}))", company="S("
    ),
    _count("partition", "p(<n>)", lambda n: fmpz(n).partitions_p()),
    _count(
        "delannoy",
        "D(<m>,<n>)",
        lambda m, n: sum(comb(m, k) * comb(n, k) << k for k in range(n + 1)),
        sense="Delannoy's number",
        hints="n m",
    ),
    _count(
        "motzkin",
        "M(<n>)",
        lambda n: sum(comb(n, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(n + 1)),
        sense="Motzkin's number",
        hints="n",
    ),
    special(
        "catalan",
        "C(<n>)",
        "binomial(2*n, n)/(n + 1)",
        sympy="",
        whole_index=True,
        reach=Reach.CHAPTER,
        sense="Catalan's number",
        hints=r"\binom n",
    ),
    special(
        "narayana",
        "N(<n>,<k>)",
        "binomial(n, k)*binomial(n, k - 1)/n",
        naturals="n k",
        reach=Reach.CHAPTER,
    ),
    special(
        "schroeder",
        "r(<n>)",
        "1 if n == 0 else 2*hyper_2_1(1 - n, n + 2, 2, -1)",
        whole_index=True,
        reach=Reach.CHAPTER,
    ),
    _arithmetic("totient", r"\phi(<n>) or \varphi(<n>)", fmpz.euler_phi, sympy=""),
    _arithmetic("mobius", r"\mu(<n>)", fmpz.moebius_mu, sympy=""),
    _arithmetic("divisor_count", "d(<n>)", lambda n: n.divisor_sigma(0)),
    _arithmetic("prime_count", r"\nu(<n>)", lambda n: len(n.factor())),
    _arithmetic(
        "liouville",
        r"\lambda(<n>)",
        lambda n: (-1) ** sum(power for _, power in n.factor()),
        sense="Liouville's function",
        hints="n",
    ),
    _arithmetic(
        "mangoldt",
        r"\Lambda(<n>)",
        lambda n: arb(n.factor()[0][0]).log() if len(n.factor()) == 1 else 0,
    ),
    _of_integers("gcd", gcd),
    _of_integers("lcm", lcm),
    special(
        "mod",
        r"(<a> \bmod <n>)",
        "a - n*floor(a/n)",
        sympy="Mod",
        reach=Reach.NOWHERE,
        smooth=False,
    ),
)
