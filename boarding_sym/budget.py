"""Budgets of counted work, so that no result depends on the speed or the load of a machine.

The evaluator, the prover and the other inner loops ``spend`` units as they go. A unit is about one
operation on small numbers. A search holds a ``Budget``, and asks between its steps whether that
is spent. A ``ceiling`` abandons work wherever it stands.

What is spent must depend on the input alone. So a function that spends, and whose results outlive
a task, is cached with ``cached`` and never with ``functools``.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, wraps
from math import inf
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

OUT_OF_WORK = "the budget of work was used up"

_spent = 0
_ceiling = inf


class OutOfWork(BaseException):
    """A ceiling was passed. It is no Exception, so that no handler of dead ends swallows it."""


def spend(work: int) -> None:
    global _spent
    _spent += work
    if _spent > _ceiling:
        raise OutOfWork


def spent() -> int:
    """The work done in this process. Only differences mean anything."""
    return _spent


class Budget:
    """So much work from now on, whoever spends it.

    >>> budget = Budget(work=10)
    >>> spend(11)
    >>> budget.is_spent
    True
    """

    def __init__(self, *, work: float) -> None:
        self._end = _spent + work

    @property
    def left(self) -> float:
        """Negative once the budget is overdrawn."""
        return self._end - _spent

    @property
    def is_spent(self) -> bool:
        return _spent > self._end

    def shorten(self, *, work: float) -> None:
        """Leave at most so much."""
        self._end = min(self._end, _spent + work)


@contextmanager
def ceiling(*, work: float) -> Iterator[None]:
    """Raises OutOfWork from within the block once it has spent more than this."""
    global _ceiling
    outer, _ceiling = _ceiling, min(_ceiling, _spent + work)
    try:
        yield
    finally:
        _ceiling = outer


def cached(size: int) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """``lru_cache``, but a result costs the same work whether or not it was known."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @lru_cache(size)
        def with_its_work(*args: Arguments.args, **named: Arguments.kwargs) -> tuple[Result, int]:
            before = _spent
            return function(*args, **named), _spent - before

        @wraps(function)
        def call(*args: Arguments.args, **named: Arguments.kwargs) -> Result:
            before = _spent
            result, work = with_its_work(*args, **named)  # type: ignore[arg-type]
            spend(before + work - _spent)
            return result

        return call

    return decorate
