"""The work that evaluation counts as, in the units of ``budget``."""

from collections.abc import Callable

from flint import acb, ctx

from boarding_sym.evaluation.functions import basic, bessel, confluent, elementary
from boarding_sym.evaluation.values import Exhausted, as_integer
from boarding_sym.tree import BINDERS, Node

ELEMENTARY = frozenset(function.name for function in elementary.ENTRIES)
_Q_SERIES = frozenset(function.name for function in basic.ENTRIES)  # summed in Python
# Between their power series and their asymptotic ones, Arb may fall back on integration.
_SLOW_WHEN_LARGE = frozenset(function.name for function in (*bessel.ENTRIES, *confluent.ENTRIES))
# Arb may take a step for each unit of their first so many arguments, and cannot be interrupted.
_STEPWISE = {"legendre": 1, "ferrers_p": 1, "hyperu": 1, "hyper_2_1": 2, "regularized_2_1": 2}
_SERIES_STEPS, _MOST_STEPS = 1500, 10**6
_OVERHEAD = 4
# At a low precision. That of a special function is for each argument.
_ELEMENTARY_VALUE, _SPECIAL_VALUE, _Q_VALUE, _ESTIMATE = 4, 8, 150, 20_000
_DOUBLING_BITS = 500


def work_of(tree: Node) -> Callable[[], int]:
    """The work of one value at the precision then current.

    Special functions and the bodies of operators are counted as they are met.
    """
    nodes, calls = _counts(tree, {})
    nodes, calls = nodes + _OVERHEAD, calls * _ELEMENTARY_VALUE
    return lambda: nodes + calls + calls * ctx.prec // _DOUBLING_BITS


def _counts(node: Node, known: dict[int, tuple[int, int]]) -> tuple[int, int]:
    """Its nodes and its calls. A part that is shared counts each time, but is looked at once."""
    if not node.args or (node.op in BINDERS and node.op != "at"):
        return 1, 0
    if id(node) not in known:
        nodes, calls = 1, int(node.op in ("pow", "call"))
        for arg in node.args:
            more_nodes, more_calls = _counts(arg, known)
            nodes, calls = nodes + more_nodes, calls + more_calls
        known[id(node)] = nodes, calls
    return known[id(node)]


def work_of_ball(name: str, arguments: list[acb], bits: int) -> int:
    """Raises Exhausted for a value that might take hours."""
    if name in ELEMENTARY:
        return 0
    precision = 1 + bits / _DOUBLING_BITS
    if name in _Q_SERIES:
        return int(len(arguments) * _Q_VALUE * precision)
    work = len(arguments) * _SPECIAL_VALUE * precision**3
    if name in _SLOW_WHEN_LARGE:
        size = max(float(argument.abs_upper()) for argument in arguments)
        work *= 1 + min(100, size) ** 2 / 200
    return int(work + _steps(name, arguments) * precision / 8)


def _steps(name: str, arguments: list[acb]) -> float:
    if name not in _STEPWISE:
        return 0
    is_whole, last = as_integer(arguments[0]) is not None, arguments[-1]
    if name == "legendre" and is_whole and last.imag == 0 and abs(last) <= 1:
        return 0  # here Arb has an asymptotic series
    steps = max(float(argument.abs_upper()) for argument in arguments[: _STEPWISE[name]])
    if not steps <= _MOST_STEPS:
        raise Exhausted(f"a parameter of {name} is too large")
    return steps + (0 if is_whole else _SERIES_STEPS)


def work_of_estimate(bits: int) -> int:
    return int(_ESTIMATE * (1 + bits / _DOUBLING_BITS) ** 2)
