"""A budget for SymPy, whose loops cannot be made to spend: its function calls are counted."""

import sys
from collections.abc import Iterator
from inspect import CO_GENERATOR
from types import FrameType
from typing import Any, TypeVar

from sympy import Dummy
from sympy.core import random
from sympy.core.cache import clear_cache

from boarding_sym.budget import OUT_OF_WORK, OutOfWork, spend
from boarding_sym.evaluation.values import TooLarge

Result = TypeVar("Result")

CALL_WORK = 2
# Imports, and SymPy's tables of integrals and of hypergeometric functions. A process makes each
# once, so they are not counted, and must never be left half made.
_ONCE_ONLY = frozenset({"_find_and_load", "_create_lookup_table", "FormulaCollection.__init__"})
# SymPy orders its dummy symbols by name and by hash, and both come from a running count.
_FIRST_DUMMY = 10**9


class SympyBudget:
    """Blocks ``with`` it raise TooLarge once they have done more than this work between them.

    SymPy starts from an empty cache and a fixed seed, so that its route does not depend on earlier
    tasks. The dummy symbols of two budgets coincide: pass no expression from one to another.
    """

    def __init__(self, *, work: int) -> None:
        self._calls_left = work // CALL_WORK
        self._dummies = _FIRST_DUMMY, 0
        self._is_paused = False
        clear_cache()
        random.seed(0)

    def __enter__(self) -> None:
        self._outer_tracer, self._calls_before = sys.gettrace(), self._calls_left
        self._swap_dummies()
        sys.settrace(self._on_call)

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        sys.settrace(self._outer_tracer)
        self._swap_dummies()
        spend(CALL_WORK * (self._calls_before - self._calls_left))
        if kind is OutOfWork:
            raise TooLarge(OUT_OF_WORK) from None

    def each(self, results: Iterator[Result]) -> Iterator[Result]:
        """The results, with only the work of making them counted."""
        while True:
            with self:
                try:
                    result = next(results)
                except StopIteration:
                    return
            yield result

    def _swap_dummies(self) -> None:
        current = Dummy._count, Dummy._base_dummy_index
        Dummy._count, Dummy._base_dummy_index = self._dummies
        self._dummies = current

    def _on_call(self, frame: FrameType, event: str, _: object) -> Any:
        code = frame.f_code
        if self._is_paused:
            return None
        if code.co_qualname in _ONCE_ONLY:
            self._is_paused, frame.f_trace_lines = True, False
            self._swap_dummies()
            return self._resume
        self._calls_left -= 1
        # Python ignores an exception in a generator that it is disposing of.
        is_stoppable = self._calls_left < 0 and not code.co_flags & CO_GENERATOR
        if is_stoppable and code is not SympyBudget.__exit__.__code__:
            raise OutOfWork
        return None

    def _resume(self, frame: FrameType, event: str, _: object) -> Any:
        if event == "return":
            self._is_paused = False
            self._swap_dummies()
        return self._resume
