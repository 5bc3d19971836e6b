"""The named distributions. In their formulas a and b are the parameters, and k counts."""

from dataclasses import dataclass
from functools import lru_cache

from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.formula import Notation, read_formula
from boarding_sym.tree import Node


@dataclass(frozen=True)
class Law:
    parameters: tuple[str, ...]  # the kind of number that each is
    lower: str
    upper: str
    density: str
    moment: str = ""  # of order k
    is_discrete: bool = False


_ALL, _POSITIVE = (r"-\infty", r"\infty"), ("0", r"\infty")
_TWO_POSITIVE = ("positive", "positive")
_STIRLING = r"\sum_{m=0}^{j} \frac{(-1)^{j-m} m^k}{m! \cdot (j-m)!}"
_EVEN_TERMS = r"\sum_{j=0}^{\lfloor k/2 \rfloor} \binom{k}{2j} a^{k-2j} \cdot (2j)! \cdot "

LAWS = {
    "normal": Law(
        ("", "positive"),
        *_ALL,
        r"\frac{\exp(-\frac{(x-a)^2}{2b})}{\sqrt{2 \pi b}}",
        _EVEN_TERMS + r"\frac{b^j}{2^j \cdot j!}",
    ),
    "uniform": Law(("", ""), "a", "b", r"\frac{1}{b-a}", r"\frac{b^{k+1}-a^{k+1}}{(k+1)(b-a)}"),
    "bernoulli": Law(("share",), "0", "1", "a^x (1-a)^{1-x}", "a", is_discrete=True),
    "binomial": Law(
        ("whole", "share"), "0", "a", r"\binom{a}{x} b^x (1-b)^{a-x}", is_discrete=True
    ),
    "poisson": Law(
        ("positive",),
        *_POSITIVE,
        r"\frac{a^x \exp(-a)}{x!}",
        rf"\sum_{{j=0}}^{{k}} a^j {_STIRLING}",
        is_discrete=True,
    ),
    "geometric": Law(("share",), "1", r"\infty", r"a \cdot (1-a)^{x-1}", is_discrete=True),
    "exponential": Law(("positive",), *_POSITIVE, r"a \exp(-a x)", r"\frac{k!}{a^k}"),
    "gamma": Law(
        _TWO_POSITIVE,
        *_POSITIVE,
        r"\frac{b^a x^{a-1} \exp(-b x)}{\Gamma(a)}",
        r"\prod_{j=0}^{k-1} \frac{a+j}{b}",
    ),
    "beta": Law(
        _TWO_POSITIVE,
        "0",
        "1",
        r"\frac{\Gamma(a+b)}{\Gamma(a) \Gamma(b)} x^{a-1} (1-x)^{b-1}",
        r"\prod_{j=0}^{k-1} \frac{a+j}{a+b+j}",
    ),
    "lognormal": Law(
        ("", "positive"),
        *_POSITIVE,
        r"\frac{\exp(-\frac{(\ln(x)-a)^2}{2b})}{x \sqrt{2 \pi b}}",
        r"\exp(k a + \frac{k^2 b}{2})",
    ),
    "laplace": Law(
        ("", "positive"), *_ALL, r"\frac{\exp(-\frac{|x-a|}{b})}{2b}", _EVEN_TERMS + "b^{2j}"
    ),
    "cauchy": Law(("", "positive"), *_ALL, r"\frac{b}{\pi \cdot (b^2 + (x-a)^2)}"),
}
# The other convention of each law that has two.
_OTHERS = {
    "geometric": Law(("share",), *_POSITIVE, r"a \cdot (1-a)^x", is_discrete=True),
    "exponential": Law(("positive",), *_POSITIVE, r"\frac{\exp(-x/a)}{a}", r"k! \cdot a^k"),
    "gamma": Law(
        _TWO_POSITIVE,
        *_POSITIVE,
        r"\frac{x^{a-1} \exp(-x/b)}{b^a \Gamma(a)}",
        r"\prod_{j=0}^{k-1} (a+j) \cdot b",
    ),
    "normal": Law(
        ("", "positive"),
        *_ALL,
        r"\frac{\exp(-\frac{(x-a)^2}{2b^2})}{b \sqrt{2 \pi}}",
        _EVEN_TERMS + r"\frac{b^{2j}}{2^j \cdot j!}",
    ),
}
OTHER_CONVENTION = {
    "geometric": "a geometric variable counts the failures",
    "exponential": "the parameter of an exponential law is its mean",
    "gamma": "the second parameter of a gamma law is its scale",
    "normal": "the second parameter of a normal law is its standard deviation",
}


def has_other_convention(distribution: Node) -> bool:
    """N(μ, σ²) leaves no doubt."""
    is_plain = distribution.name == "normal" and not any(
        node.op == "symbol" and node.name.startswith((r"\sigma", "s", r"\tau"))
        for node in distribution.args[1:]
    )
    return distribution.name in _OTHERS and not is_plain


def law_of(distribution: Node, customs: frozenset[str]) -> Law:
    is_other = "other law" in customs and has_other_convention(distribution)
    law = (_OTHERS if is_other else LAWS)[distribution.name]
    if len(law.parameters) != len(distribution.args):
        raise Unsupported(f"a {distribution.name} law takes {len(law.parameters)} parameters")
    return law


@lru_cache(maxsize=128)
def formula(text: str) -> Node:
    return read_formula(text, Notation(variables=frozenset("abjkmx")))
