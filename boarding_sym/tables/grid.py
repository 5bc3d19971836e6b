"""An expression over an exact grid, with every digit right or the cell marked."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from itertools import product

from flint import arb, ctx, fmpq

from boarding_sym.errors import InputError
from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.exact import MAX_VALUES
from boarding_sym.evaluation.rounding import bits_for, round_decimal
from boarding_sym.evaluation.values import (
    Effort,
    Exhausted,
    Imprecise,
    Point,
    Undefined,
    Unsupported,
    Value,
)
from boarding_sym.reading.formula import ReadError, read_formula
from boarding_sym.tree import STATEMENTS, Node, call, constant, number, relation
from boarding_sym.verifying.preparing.goals import Goal
from boarding_sym.verifying.preparing.setting import read_setting
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.workers import Allowance, Limits, Outcome, core_count, run_tasks

Place = tuple[Fraction, ...]

CHUNK = 200
PROOF_SECONDS = 2


class Certainty(StrEnum):
    CERTAIN = "certain"  # correctly rounded, by exact or ball arithmetic
    ESTIMATED = "estimated"  # no enclosure, but two methods agree on every digit
    UNDEFINED = "undefined"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Cell:
    place: Place
    certainty: Certainty
    value: str | None = None
    reason: str = ""


@dataclass(frozen=True)
class Quantity:
    expression: Node
    domain: tuple[Node, ...] = ()


@dataclass(frozen=True)
class _Batch:
    quantity: Quantity
    letters: tuple[str, ...]
    places: tuple[Place, ...]
    digits: int
    seconds: float


def read_quantity(
    text: str,
    letters: Sequence[str],
    assume: tuple[str, ...],
    define: tuple[str, ...],
    declare: tuple[str, ...],
) -> Quantity:
    setting = read_setting(
        assume, define, (*declare, *(f"{letter}: variable" for letter in letters))
    )
    try:
        tree = read_formula(text, setting.notation)
    except ReadError as error:
        raise InputError(f"the expression is not understood: {error}") from None
    if tree.op in STATEMENTS:
        raise InputError("tabulate takes an expression; use verify for a relation")
    return Quantity(setting.expand(tree), tuple(map(setting.expand, setting.assumptions)))


def tabulate(
    quantity: Quantity,
    grids: Mapping[str, Sequence[Fraction]],
    digits: int,
    limits: Limits,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Cell]:
    """A cell for each point, the last letter varying fastest. The limits are for one cell."""
    if missing := sorted(quantity.expression.letters - set(grids)):
        raise InputError(
            f"no values are given for {', '.join(missing)}; add --over {missing[0]}=..."
        )
    if math.prod(map(len, grids.values())) > MAX_VALUES:
        raise InputError(f"the grid has more than the limit of {MAX_VALUES} points")
    quantity = replace(
        quantity, domain=tuple(c for c in quantity.domain if c.letters <= set(grids))
    )
    places = list(product(*grids.values()))
    template = _Batch(quantity, tuple(grids), (), digits, limits.seconds)
    cells: dict[Place, Cell] = {}
    progress = 0

    def batch_done() -> None:
        nonlocal progress
        progress = min(progress + size, len(places))
        on_progress(progress, len(places))

    # A cell that overruns takes its worker with it, so the rest of its batch goes round again.
    while waiting := tuple(place for place in dict.fromkeys(places) if place not in cells):
        size, progress = min(CHUNK, max(8, len(waiting) // (4 * core_count()))), len(cells)
        batches = [
            replace(template, places=waiting[i : i + size]) for i in range(0, len(waiting), size)
        ]
        batch_limits = replace(limits, seconds=limits.seconds * (size + 1))
        outcomes = run_tasks(_evaluate_batch, batches, batch_limits, batch_done)
        cells |= {c.place: c for pair in zip(batches, outcomes, strict=True) for c in _cells(*pair)}
    return [cells[place] for place in places]


def _cells(batch: _Batch, outcome: Outcome[list[Cell]]) -> list[Cell]:
    if isinstance(outcome.error, InputError):
        raise outcome.error
    done = outcome.value or []
    unfinished = batch.places[len(done) :][:1]
    return done + [Cell(p, Certainty.UNKNOWN, reason=outcome.stopped or "") for p in unfinished]


def _evaluate_batch(batch: _Batch) -> Iterator[list[Cell] | Allowance]:
    evaluator = new_evaluator(constant("i") in batch.quantity.expression.walk())
    cells: list[Cell] = []
    for place in batch.places:
        yield Allowance(batch.seconds)
        point: Point = {
            name: fmpq(*x.as_integer_ratio()) for name, x in zip(batch.letters, place, strict=True)
        }
        try:
            certainty, value = _evaluate(evaluator, batch.quantity, point, batch.digits)
            cells.append(Cell(place, certainty, value))
        except Unsupported as error:
            raise InputError(f"the expression cannot be evaluated: {error}") from None
        except Undefined as error:
            cells.append(Cell(place, Certainty.UNDEFINED, reason=str(error)))
        except Imprecise as error:
            cells.append(Cell(place, Certainty.UNKNOWN, reason=str(error)))
        yield cells


def _evaluate(
    evaluator: Evaluator, quantity: Quantity, point: Point, digits: int
) -> tuple[Certainty, str]:
    with ctx.workprec(500):
        if any(evaluator.truth(condition, point) is False for condition in quantity.domain):
            raise Undefined("outside the domain")
    failure = Imprecise("the rounding stayed uncertain; the value may be zero or a tie")
    exact = quantity.expression.substitute({name: number(x) for name, x in point.items()})
    for extra in (0, 20, 150, 3000):
        evaluator.effort = Effort(digits + 6 + min(extra, 40))
        with ctx.workprec(bits_for(digits + extra) + 40):
            try:
                value = evaluator.value(quantity.expression, point)
            except Imprecise as error:
                failure = error
                if isinstance(error, Exhausted):
                    break
                continue
            estimates = frozenset(evaluator.effort.used)
            text = _rounded(value, digits, exact if extra >= 150 else None)
            if text and not estimates:
                return Certainty.CERTAIN, text
            if text and _second_opinion(evaluator, quantity.expression, point, digits) == text:
                return Certainty.ESTIMATED, text
            if estimates and extra:
                break
    raise failure


def _second_opinion(
    evaluator: Evaluator, expression: Node, point: Point, digits: int
) -> str | None:
    first = evaluator.effort
    evaluator.effort = Effort(first.digits + 4, avoid=frozenset(first.used))
    with ctx.workprec(ctx.prec + 64):
        return _rounded(evaluator.value(expression, point), digits, None)


def _rounded(value: Value, digits: int, exact: Node | None) -> str | None:
    """Given the exact expression, a zero or a tie that no ball can settle is put to the prover."""
    if isinstance(value, fmpq):
        return round_decimal(Fraction(int(value.p), int(value.q)), digits)
    if value.imag.is_zero():
        return _rounded_part(value.real, digits, exact)
    real = _rounded_part(value.real, digits, exact and call("re", exact))
    imaginary = _rounded_part(value.imag, digits, exact and call("im", exact))
    if real is None or imaginary is None:
        return None
    sign = "-" if imaginary[0] == "-" else "+"
    return real if imaginary == "0" else f"{real} {sign} {imaginary.lstrip('-')}i"


def _rounded_part(ball: arb, digits: int, exact: Node | None) -> str | None:
    if (text := round_decimal(ball, digits)) or exact is None:
        return text
    guess = Fraction(0 if ball.contains(0) else round_decimal(ball.mid(), digits + 1) or 0)
    goal = Goal(relation(exact, "=", number(guess)), (), constant("i") in exact.walk())
    return round_decimal(guess, digits) if prove_goal(goal, PROOF_SECONDS) else None
