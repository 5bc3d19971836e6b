"""One row of a table: each cell at rising precision, until its rounding is certain."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from flint import acb, arb, ctx, fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.calculus import is_costly, new_evaluator
from boarding_sym.evaluation.rounding import bits_for
from boarding_sym.evaluation.values import (
    SPILL,
    Effort,
    Exhausted,
    Imprecise,
    NoValue,
    Point,
    Undefined,
    Unsupported,
    Value,
    spills_so_far,
)
from boarding_sym.tables.plan import MAX_DIGITS, Cell, Certainty, Column, Rounding
from boarding_sym.tables.ties import is_exactly
from boarding_sym.tree import Node, call, number

if TYPE_CHECKING:
    from boarding_sym.evaluation.solving.every_root import Isolated
    from boarding_sym.tables.solver import Solver

ESTIMATE = "estimated: no enclosure, but two methods agree"
_MORE_DIGITS = (0, 20, 150, 1000, 3000)
_OPEN = "the rounding stayed uncertain; the value may be zero or a tie"
_OPEN_BOUND = "the rounding stayed uncertain; the value may end exactly at the last digit"
_MAYBE_COMPLEX = "a part of the expression may not be real here"
_ON_THE_BORDER = "the point may lie just outside the domain"


class Enclosure(NamedTuple):
    """A cell's value at one precision."""

    value: Value
    point: Point
    bits: int
    methods: frozenset[str]  # those that gave estimates
    doubts: tuple[str, ...]
    is_spilled: bool  # a ball that reached off the real axis was taken to be real
    is_deep: bool  # enough digits agree for a zero or a tie to be put to the prover


@lru_cache(maxsize=64)
def _evaluator(column: Column) -> Evaluator:
    return new_evaluator(column.is_complex)


class Row:
    def __init__(self, point: Point, root: "Isolated | NoValue | None" = None) -> None:
        self.point, self._root = point, root
        self._solver: Solver | None = None

    def cell(self, column: Column, rounding: Rounding, is_hasty: bool = False) -> Cell:
        """If hasty, it takes a bounded time, and is more often unknown."""
        try:
            return self._settled(column, rounding, is_hasty)
        except Unsupported as error:
            raise InputError(f"the expression cannot be evaluated: {error}") from None
        except Undefined as error:
            return Cell(Certainty.UNDEFINED, note=str(error))
        except Imprecise as error:
            return Cell(Certainty.UNKNOWN, note=str(error))

    def _settled(self, column: Column, rounding: Rounding, is_hasty: bool) -> Cell:
        failure = uncertain = _OPEN_BOUND if rounding.is_directed else _OPEN
        for found in self.enclosures(column, rounding):
            text = _rounded(column, found, rounding)
            if text and found.is_spilled and not found.is_deep and not found.methods:
                failure = _MAYBE_COMPLEX
            elif text and (not found.methods or self._again(column, found, rounding) == text):
                doubts = found.doubts
                if found.methods or found.is_spilled:
                    doubts += (ESTIMATE if found.methods else _MAYBE_COMPLEX,)
                certainty = Certainty.ESTIMATED if doubts else Certainty.CERTAIN
                return Cell(certainty, text, "; ".join(doubts))
            else:
                cause = "two methods of estimation disagree" if text else uncertain
                failure = "; ".join((*found.doubts, cause))
            if is_hasty:
                break
        raise Imprecise(failure)

    def enclosures(self, column: Column, rounding: Rounding) -> Iterator[Enclosure]:
        """Ever narrower ones. If the last attempt fails, that failure is raised."""
        digits, failure = max(rounding.digits, 1), None
        is_slow = bool(column.unknowns) or is_costly(column.expression)
        for more in _MORE_DIGITS[: 3 if is_slow else None]:
            try:
                found = self._enclosure(column, digits, more, frozenset())
            except Exhausted:
                raise
            except Imprecise as error:
                failure = error
                continue
            failure = None
            yield found._replace(is_deep=more >= (150 if is_slow else 1000))
            if found.methods and more:
                break
            if rounding.is_fixed:
                digits = rounding.digits + _whole_digits(found.value)
        if failure:
            raise failure

    def _enclosure(
        self, column: Column, digits: int, more: int, avoid: frozenset[str]
    ) -> Enclosure:
        evaluator = _evaluator(column)
        bits = bits_for(digits + more) + 40
        effort = evaluator.effort = Effort(digits + 6 + min(more, 40), avoid=avoid)
        point, doubts = self.point, list[str]()
        if column.unknowns:
            self._is_inside(evaluator, column, point)
            point, doubts = self._solutions(column, effort, bits_for(digits + more) - 40)
        if not self._is_inside(evaluator, column, point):
            doubts.append(_ON_THE_BORDER)
        spills = spills_so_far()
        with ctx.workprec(bits):
            value = evaluator.value(column.expression, point)
        methods, is_spilled = frozenset(effort.used - {SPILL}), spills_so_far() > spills
        return Enclosure(value, point, bits, methods, tuple(doubts), is_spilled, False)

    def _solutions(self, column: Column, effort: Effort, bits: int) -> tuple[Point, list[str]]:
        from boarding_sym.tables.solver import Solver

        self._solver = self._solver or Solver(self.point, self._root)
        return self._solver.solve(column.unknowns, effort, bits)

    @staticmethod
    def _is_inside(evaluator: Evaluator, column: Column, point: Point) -> bool:
        """Whether the point is certainly in the domain. Undefined if it is certainly not."""
        if not column.domain:
            return True
        with ctx.workprec(500), evaluator.effort.apart(evaluator.effort.digits):
            truths = [evaluator.truth(c, point) for c in column.domain if c.letters <= set(point)]
        if False in truths:
            raise Undefined("outside the domain")
        return None not in truths

    def _again(self, column: Column, first: Enclosure, rounding: Rounding) -> str | None:
        """A second opinion on an estimate, by other methods."""
        digits = max(rounding.digits, 1) + (_whole_digits(first.value) if rounding.is_fixed else 0)
        more = 4 if first.bits <= bits_for(digits) + 40 else 24
        return _rounded(column, self._enclosure(column, digits, more, first.methods), rounding)


def _whole_digits(value: Value) -> int:
    size = acb(value).abs_lower()
    if not size > 1:
        return 1
    if not size < arb(10) ** MAX_DIGITS:
        raise Exhausted(f"the value has more than {MAX_DIGITS:,} digits before the point")
    return int(float(size.log_base(10))) + 1


def _rounded(column: Column, found: Enclosure, rounding: Rounding) -> str | None:
    value = found.value
    if isinstance(value, fmpq):
        return rounding(value)
    exact = None
    if found.is_deep:
        known = {name: number(x) for name, x in found.point.items() if isinstance(x, fmpq)}
        exact = column.expression.substitute(known)
        exact = None if exact.letters else exact
    if value.imag.is_zero():
        return _rounded_part(value.real, rounding, exact)
    real = _rounded_part(value.real, rounding, exact and call("re", exact))
    imaginary = _rounded_part(value.imag, rounding, exact and call("im", exact))
    if real is None or imaginary is None:
        return None
    if value.imag.contains(0):
        return real
    return f"{real} {'-' if value.imag < 0 else '+'} {imaginary.lstrip('-')}i"


def _rounded_part(ball: arb, rounding: Rounding, exact: Node | None) -> str | None:
    """Given the exact expression, a zero or a tie that no ball can settle is put to the prover."""
    if (text := rounding(ball)) or exact is None:
        return text
    finer = Rounding(rounding.digits + 1, rounding.is_fixed)
    middle = "0" if ball.contains(0) else finer(ball.mid())
    if middle is None or len(middle.partition("e")[2]) > 5:
        return None
    guess = fmpq(*Decimal(middle).as_integer_ratio())
    return rounding(guess) if is_exactly(exact, guess) else None
