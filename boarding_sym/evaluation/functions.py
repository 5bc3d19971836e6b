"""The known functions. One entry teaches the reader, the evaluator and the prover a function."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from flint import acb, arb, fmpq, fmpz

Cuts = tuple[tuple[float, float], ...]

NEGATIVE: Cuts = ((-inf, 0),)
OUTSIDE_UNIT: Cuts = ((-inf, -1), (1, inf))
INSIDE_UNIT: Cuts = ((-1, 1),)
FROM_ONE: Cuts = ((1, inf),)
NOT_A_NUMBER = acb(arb.nan())
LARGEST_INDEX = 100_000


@dataclass(frozen=True)
class Function:
    """Arguments are in SymPy's order, and subscripts count as the first of them.

    ``words`` are written as commands, in ``\\operatorname`` or bare. A ``letter`` means the
    function only where the formula does not use it as a variable. ``definition`` restates the
    function in simpler ones, for proofs, with arguments x or (a, x).
    """

    name: str
    ball: Callable[..., acb]
    words: str = ""
    letter: str = ""
    arity: int = 1
    subscripts: int = 0
    sympy: str = ""  # if SymPy's name is not ``name``
    inverse: str = ""  # what the exponent -1 means
    definition: str = ""
    cuts: Cuts = ()  # where the last argument leaves the principal branch, on the real axis
    imaginary_cuts: Cuts = ()
    disputed_cuts: bool = False  # handbooks disagree about the value on a cut
    smooth: bool = True
    whole_index: bool = False  # the first argument must be an integer
    oscillates: bool = False
    exact: Callable[..., fmpq] | None = None  # the value at rational arguments


def _indexed(value: Callable[..., acb | arb | fmpq]) -> Callable[..., acb]:
    def ball(index: acb, *rest: acb) -> acb:
        whole = index.unique_fmpz() if index.is_exact() else None
        if whole is None or not 0 <= whole <= LARGEST_INDEX:
            return NOT_A_NUMBER
        return acb(value(int(whole), *rest))

    return ball


def _of_reals(value: Callable[..., arb]) -> Callable[..., acb]:
    def ball(*args: acb) -> acb:
        if not all(arg.imag.is_zero() for arg in args):
            return NOT_A_NUMBER
        return acb(value(*(arg.real for arg in args)))

    return ball


def _binomial(top: acb, bottom: acb) -> acb:
    if bottom.is_exact() and bottom.contains_integer():
        if bottom.real >= 0:
            return (top - bottom + 1).rising(bottom) * (bottom + 1).rgamma()
        return acb(0) if top.real >= 0 else NOT_A_NUMBER
    return (top + 1).gamma() * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()


def _double_factorial(n: acb) -> acb:
    whole = n.unique_fmpz()
    if whole is None or whole < -1:
        return NOT_A_NUMBER
    factors = acb((whole + 1) // 2)
    return 2**factors * acb(0.5 if whole % 2 else 1).rising(factors)


def _inverse(name: str, ball: Callable[[acb], acb], **details: object) -> Function:
    direct = name[1:]
    words = f"arc{direct} a{direct} ar{direct} arg{direct} Arc{direct}"
    return Function(name, ball, words, disputed_cuts=True, **details)  # type: ignore[arg-type]


def _circular(name: str, words: str = "", definition: str = "") -> Function:
    return Function(
        name,
        getattr(acb, name),
        f"{name} {words}",
        inverse=f"a{name}",
        definition=definition,
        oscillates=not name.endswith("h"),
    )


def _family(name: str, method: str, letter: str, **details: object) -> Function:
    def ball(order: acb, x: acb) -> acb:
        return getattr(x, method)(order)

    return Function(name, ball, letter=letter, arity=2, subscripts=1, **details)  # type: ignore[arg-type]


_TABLE = (
    Function("exp", acb.exp, "exp"),
    Function("log", acb.log, "ln log lg", cuts=NEGATIVE),
    Function("root", lambda x, n: x ** (1 / n), arity=2),
    _circular("sin"),
    _circular("cos"),
    _circular("tan", "tg", r"\frac{\sin x}{\cos x}"),
    _circular("cot", "ctg cotan", r"\frac{\cos x}{\sin x}"),
    _circular("sec", "", r"\frac{1}{\cos x}"),
    _circular("csc", "cosec", r"\frac{1}{\sin x}"),
    _circular("sinh", "sh", r"\frac{e^x - e^{-x}}{2}"),
    _circular("cosh", "ch", r"\frac{e^x + e^{-x}}{2}"),
    _circular("tanh", "th", r"\frac{\sinh x}{\cosh x}"),
    _circular("coth", "", r"\frac{\cosh x}{\sinh x}"),
    _circular("sech", "", r"\frac{1}{\cosh x}"),
    _circular("csch", "cosech", r"\frac{1}{\sinh x}"),
    _inverse("asin", acb.asin, cuts=OUTSIDE_UNIT),
    _inverse("acos", acb.acos, cuts=OUTSIDE_UNIT, definition=r"\frac{\pi}{2} - \arcsin x"),
    _inverse("atan", acb.atan, imaginary_cuts=OUTSIDE_UNIT),
    _inverse(
        "acot",
        lambda x: acb.pi() / 2 if x == 0 else (1 / x).atan(),
        imaginary_cuts=INSIDE_UNIT,
        definition=r"\begin{cases} \pi/2 & x = 0 \\ \arctan\frac1x & x \ne 0 \end{cases}",
    ),
    Function("atan2", _of_reals(arb.atan2), "atan2 arctan2", arity=2, smooth=False),
    _inverse("asec", lambda x: (1 / x).acos(), cuts=INSIDE_UNIT, definition=r"\arccos\frac1x"),
    _inverse("acsc", lambda x: (1 / x).asin(), cuts=INSIDE_UNIT, definition=r"\arcsin\frac1x"),
    _inverse("asinh", acb.asinh, imaginary_cuts=OUTSIDE_UNIT, definition=r"\ln(x + \sqrt{x^2+1})"),
    _inverse("acosh", acb.acosh, cuts=((-inf, 1),), definition=r"\ln(x + \sqrt{x-1}\sqrt{x+1})"),
    _inverse("atanh", acb.atanh, cuts=OUTSIDE_UNIT, definition=r"\frac{\ln(1+x) - \ln(1-x)}{2}"),
    _inverse("acoth", lambda x: (1 / x).atanh(), cuts=INSIDE_UNIT, definition=r"\tanh^{-1}\frac1x"),
    _inverse(
        "asech",
        lambda x: (1 / x).acosh(),
        cuts=NEGATIVE + FROM_ONE,
        definition=r"\cosh^{-1}\frac1x",
    ),
    _inverse(
        "acsch",
        lambda x: (1 / x).asinh(),
        imaginary_cuts=INSIDE_UNIT,
        definition=r"\sinh^{-1}\frac1x",
    ),
    Function("abs", lambda x: acb(abs(x)), "abs", sympy="Abs", smooth=False, exact=abs),
    Function("sign", acb.sgn, "sgn sign", smooth=False, exact=lambda x: fmpq((x > 0) - (x < 0))),
    Function("floor", _of_reals(arb.floor), "floor", smooth=False, exact=lambda x: fmpq(x.floor())),
    Function("ceiling", _of_reals(arb.ceil), "ceil", smooth=False, exact=lambda x: fmpq(x.ceil())),
    Function(
        "max",
        _of_reals(arb.max),
        "max Max",
        arity=2,
        sympy="Max",
        exact=max,
        smooth=False,
        definition=r"\frac{a + x + |a - x|}{2}",
    ),
    Function(
        "min",
        _of_reals(arb.min),
        "min Min",
        arity=2,
        sympy="Min",
        exact=min,
        smooth=False,
        definition=r"\frac{a + x - |a - x|}{2}",
    ),
    Function("re", lambda x: acb(x.real), "Re", smooth=False),
    Function("im", lambda x: acb(x.imag), "Im", smooth=False),
    Function("arg", lambda x: acb(x.log().imag), "arg Arg ph", smooth=False),
    Function("conjugate", acb.conjugate, "conj", smooth=False),
    Function("factorial", lambda x: (x + 1).gamma(), definition=r"\Gamma(x + 1)"),
    Function("factorial2", _double_factorial, whole_index=True, smooth=False),
    Function("binomial", _binomial, arity=2),
    Function("rising", acb.rising, arity=2, sympy="RisingFactorial"),
    Function("gamma", acb.gamma, letter=r"\Gamma"),
    Function("loggamma", acb.lgamma, "lgamma", cuts=NEGATIVE),
    Function("uppergamma", lambda a, x: x.gamma_upper(a), letter=r"\Gamma", arity=2, cuts=NEGATIVE),
    Function("lowergamma", lambda a, x: x.gamma_lower(a), letter=r"\gamma", arity=2, cuts=NEGATIVE),
    Function(
        "beta",
        lambda a, x: a.gamma() * x.gamma() * (a + x).rgamma(),
        "Beta",
        "B",
        arity=2,
        definition=r"\frac{\Gamma(a)\Gamma(x)}{\Gamma(a + x)}",
    ),
    Function("digamma", acb.digamma, "digamma", r"\psi"),
    _family("polygamma", "polygamma", r"\psi", whole_index=True),
    Function("erf", acb.erf, "erf"),
    Function("erfc", acb.erfc, "erfc", definition=r"1 - \operatorname{erf} x"),
    Function("erfi", acb.erfi, "erfi"),
    Function("zeta", acb.zeta, letter=r"\zeta"),
    Function("hurwitz", acb.zeta, letter=r"\zeta", arity=2, sympy="zeta", cuts=NEGATIVE),
    _family("polylog", "polylog", "", words="Li", cuts=FROM_ONE, disputed_cuts=True),
    _family("besselj", "bessel_j", "J", cuts=NEGATIVE, oscillates=True),
    _family("bessely", "bessel_y", "Y", cuts=NEGATIVE, oscillates=True),
    _family("besseli", "bessel_i", "I", cuts=NEGATIVE),
    _family("besselk", "bessel_k", "K", cuts=NEGATIVE),
    Function("airyai", acb.airy_ai, "Ai"),
    Function("airybi", acb.airy_bi, "Bi"),
    Function("lambertw", acb.lambertw, "LambertW", "W", sympy="LambertW", cuts=((-inf, -0.36),)),
    Function(
        "lambertw_branch",
        lambda k, x: x.lambertw(int(k.unique_fmpz())),
        letter="W",
        arity=2,
        subscripts=1,
        cuts=NEGATIVE,
        whole_index=True,
    ),
    Function(
        "bernoulli",
        _indexed(arb.bernoulli),
        letter="B",
        subscripts=1,
        whole_index=True,
        smooth=False,
    ),
    Function(
        "bernoulli_polynomial",
        _indexed(lambda n, x: x.bernoulli_poly(n)),
        letter="B",
        arity=2,
        subscripts=1,
        sympy="bernoulli",
        whole_index=True,
    ),
    Function(
        "euler",
        _indexed(fmpz.euler_number),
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
        definition=r"\psi(x + 1) + \gamma",
    ),
    Function(
        "fibonacci", _indexed(arb.fib), letter="F", subscripts=1, whole_index=True, smooth=False
    ),
    _family("legendre", "legendre_p", "P", cuts=((-inf, -1),)),
    _family("chebyshevt", "chebyshev_t", "T", whole_index=True),
    _family("chebyshevu", "chebyshev_u", "U", whole_index=True),
    _family("hermite", "hermite_h", "H", whole_index=True),
    _family("laguerre", "laguerre_l", "L", whole_index=True),
    _family("expint", "expint", "E", cuts=NEGATIVE),
    Function("Ei", acb.ei, "Ei", cuts=NEGATIVE),
    Function("li", acb.li, "li", cuts=((-inf, 1),)),
    Function("Si", acb.si, "Si", oscillates=True),
    Function("Ci", acb.ci, "Ci", cuts=NEGATIVE, oscillates=True),
    Function("Shi", acb.shi, "Shi"),
    Function("Chi", acb.chi, "Chi", cuts=NEGATIVE),
)

FUNCTIONS = {function.name: function for function in _TABLE}
BY_WORD = {word: function for function in _TABLE for word in function.words.split()}
BY_LETTER = {(f.letter, f.subscripts, f.arity): f for f in _TABLE if f.letter}
