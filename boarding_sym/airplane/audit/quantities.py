"""What ``@name`` and ``@name(4/3, 2)`` stand for in a document.

A name is either a derivation, whose arguments are formulas, or one of the numbers in ``COMPUTED``,
whose arguments are k, then the number of groups, then which cut.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import flint

from boarding_sym.airplane.audit import conjecture, meetings
from boarding_sym.airplane.audit.deriving import Reference, derive_all, derived_result
from boarding_sym.airplane.audit.optima import true_optimum
from boarding_sym.airplane.policies.published import published_optimum
from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.evaluation.exact import read_number, read_whole
from boarding_sym.evaluation.lock import own_precision
from boarding_sym.proofreading.quantities import Provider, references_in
from boarding_sym.tree import Node, number
from boarding_sym.workers import run_beside

# These run outside the time limit of a claim, so a document must not be able to ask for much.
MAX_GROUPS = 8
_BALL_BITS = 200
_FLOAT_ERROR = "1e-7"


@own_precision()
def derived_quantity(name: str, arguments: tuple[str, ...] = ()) -> Node:
    if name in COMPUTED:
        return _computed(name, arguments)
    return derived_result(name, arguments)


def prepared_quantities(text: str) -> Provider:
    """``derived_quantity``, with all that the text refers to worked out now, on two cores."""
    references = dict.fromkeys(references_in(text))
    known: dict[Reference, Node] = {}

    def compute_numbers() -> None:
        for reference in (each for each in references if each[0] in COMPUTED):
            with suppress(InputError, PrecisionError):
                known[reference] = derived_quantity(*reference)

    results = [each for each in references if each[0] not in COMPUTED]
    known.update(run_beside(derive_all, results, compute_numbers).value or {})
    return lambda name, arguments: known.get((name, arguments)) or derived_quantity(name, arguments)


def _computed(name: str, arguments: tuple[str, ...]) -> Node:
    compute = COMPUTED[name]
    if len(arguments) != len(parameters := inspect.signature(compute).parameters):
        raise InputError(f"@{name} takes ({', '.join(parameters)}), not {len(arguments)} arguments")
    counts = [read_whole(text, "groups", 2, MAX_GROUPS) for text in arguments[1:2]]
    counts += [
        read_whole(text, "the number of the cut", 1, counts[0] - 1) for text in arguments[2:]
    ]
    return compute(read_number(arguments[0], "k"), *counts)


def _rounded(decimal: str) -> Node:
    """A correctly rounded decimal is within one unit of its last place."""
    return Node("enclosure", name=f"{decimal} +/- 1e{Decimal(decimal).as_tuple().exponent}")


def _searched(value: float) -> Node:
    """The error of a floating-point search is an estimate, so its claims are marked `sampled`."""
    return Node("enclosure", name=f"{value:.12f} +/- {_FLOAT_ERROR}")


def _enclosed(find: Callable[[Fraction], flint.arb], k: Fraction) -> Node:
    with flint.ctx.workprec(_BALL_BITS):
        return Node("enclosure", name=find(k).str(50).strip("[]"))


COMPUTED: dict[str, Callable[..., Node]] = {
    "optimal_ratio": lambda k, groups: _rounded(true_optimum(k, groups).ratio),
    "optimal_cut": lambda k, groups, cut: _rounded(true_optimum(k, groups).cuts[cut - 1]),
    "published_ratio": lambda k, groups: _searched(published_optimum(k, groups).ratio),
    "published_cut": lambda k, groups, cut: _searched(published_optimum(k, groups).cuts[cut - 1]),
    "first_meeting": lambda k: _enclosed(meetings.first_meeting, k),
    "second_meeting": lambda k: _enclosed(meetings.second_meeting, k),
    "published_second_meeting": lambda k: _enclosed(meetings.published_second_meeting, k),
    "convex_stretches": lambda k, groups: number(conjecture.convex_stretches(k, groups)),
    "meeting_gap": lambda k, groups: _searched(conjecture.meeting_gap(k, groups)),
}
