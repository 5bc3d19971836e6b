"""The work that evaluation counts as, in the units of ``budget``."""

from collections.abc import Callable

from flint import acb, ctx

from boarding_sym.evaluation.functions import basic, bessel, confluent, elementary
from boarding_sym.tree import BINDERS, Node

ELEMENTARY = frozenset(function.name for function in elementary.ENTRIES)
_Q_SERIES = frozenset(function.name for function in basic.ENTRIES)  # summed in Python
# Between their power series and their asymptotic ones, Arb may fall back on integration.
_SLOW_WHEN_LARGE = frozenset(function.name for function in (*bessel.ENTRIES, *confluent.ENTRIES))
_OVERHEAD = 4
# At a low precision. That of a special function is for each argument.
_ELEMENTARY_VALUE, _SPECIAL_VALUE, _Q_VALUE, _ESTIMATE = 4, 8, 150, 20_000
_DOUBLING_BITS = 500


def work_of(tree: Node) -> Callable[[], int]:
    """The work of one value at the precision then current.

    Special functions and the bodies of operators are counted as they are met.
    """
    nodes, calls, waiting = _OVERHEAD, 0, [tree]
    while waiting:
        node = waiting.pop()
        nodes += 1
        calls += _ELEMENTARY_VALUE * (node.op in ("pow", "call"))
        if node.op == "at" or node.op not in BINDERS:
            waiting += node.args
    return lambda: nodes + calls + calls * ctx.prec // _DOUBLING_BITS


def work_of_ball(name: str, arguments: list[acb], bits: int) -> int:
    if name in ELEMENTARY:
        return 0
    precision = 1 + bits / _DOUBLING_BITS
    if name in _Q_SERIES:
        return int(len(arguments) * _Q_VALUE * precision)
    work = len(arguments) * _SPECIAL_VALUE * precision**3
    if name in _SLOW_WHEN_LARGE:
        size = max(float(argument.abs_upper()) for argument in arguments)
        work *= 1 + min(100, size) ** 2 / 200
    return int(work)


def work_of_estimate(bits: int) -> int:
    return int(_ESTIMATE * (1 + bits / _DOUBLING_BITS) ** 2)
