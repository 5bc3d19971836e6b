"""One statement at one point: does it hold, and how surely is that known?"""

from dataclasses import dataclass, replace
from enum import Enum, auto

from flint import acb, arb, ctx

from boarding_sym.evaluation.balls import Evaluator, compare, infinity_sign, require_plain_relation
from boarding_sym.evaluation.calculus import is_costly
from boarding_sym.evaluation.values import (
    SPILL,
    Diverges,
    Effort,
    Exhausted,
    Imprecise,
    NoValue,
    Point,
    Undefined,
    Value,
    spills_so_far,
)
from boarding_sym.tree import BINDERS, Node
from boarding_sym.verifying.refuting.comparison import agree_to
from boarding_sym.verifying.refuting.decimals import Printed, printed_side

AGREEMENT = 30  # digits
# Rising efforts, as (bits of the balls, digits asked of quadratures, series and limits).
_PLAIN = ((256, 36), (1500, 36))
_PLAIN_NUMBERS = ((256, 36), (1500, 36), (12_000, 36))
_MAY_NOT_BE_REAL = "a value may not be real"
_COSTLY = ((110, 12), (210, 36), (420, 60))


class Status(Enum):
    CERTAIN = auto()  # holds, by exact or ball arithmetic
    HOLDS = auto()  # to the digits of AGREEMENT
    FAILS = auto()
    TIED = auto()  # the sides of a strict inequality cannot be told apart
    UNSURE = auto()
    UNCONFIRMED = auto()  # an estimate fails, but no second method agrees
    UNDEFINED = auto()
    DIVERGES = auto()  # one side seems infinite and the other finite


_OPEN = (Status.DIVERGES, Status.UNCONFIRMED, Status.TIED, Status.UNSURE)
_DECISIVE_FIRST = {
    "and": (Status.UNDEFINED, Status.FAILS, *_OPEN, Status.HOLDS, Status.CERTAIN),
    "or": (Status.CERTAIN, Status.HOLDS, *_OPEN, Status.UNDEFINED, Status.FAILS),
}


@dataclass(frozen=True)
class Trial:
    status: Status
    point: Point
    sides: tuple[Value, ...] = ()
    estimates: frozenset[str] = frozenset()
    detail: str = ""  # why there is no answer, or how a failure was confirmed

    @property
    def arithmetic(self) -> str:
        exact = self.sides and not any(isinstance(side, acb) for side in self.sides)
        return "exact arithmetic" if exact else "ball arithmetic"

    @property
    def is_close(self) -> bool:
        """Whether the sides agree to the first effort's accuracy, if not to all of AGREEMENT."""
        return bool(self.sides) and agree_to(self.sides[0], self.sides[1], 8)

    @property
    def holds(self) -> bool:
        return self.status in (Status.CERTAIN, Status.HOLDS)


def try_statement(
    evaluator: Evaluator, statement: Node, point: Point, screening: bool = False
) -> Trial:
    """A screening settles for the first, cheapest effort and asks no second opinion."""
    if statement.op == "relation":
        return _try_relation(evaluator, statement, point, screening)
    if statement.op in ("and", "or"):
        trials = [try_statement(evaluator, part, point, screening) for part in statement.args]
        order = _DECISIVE_FIRST[statement.op]
        empty = Trial(Status.CERTAIN if statement.op == "and" else Status.FAILS, point)
        return min(trials, key=lambda trial: order.index(trial.status), default=empty)
    try:
        evaluator.effort = Effort(AGREEMENT)
        with ctx.workprec(1500):
            truth = evaluator.truth(statement, point)
    except NoValue as failure:
        return _failed(failure, point)
    if truth is None or evaluator.effort.used - {SPILL}:
        return Trial(Status.UNSURE, point, detail="the values are too close to tell")
    return Trial(Status.CERTAIN if truth else Status.FAILS, point, detail="ball arithmetic")


def _failed(failure: NoValue, point: Point) -> Trial:
    status = Status.UNDEFINED if isinstance(failure, Undefined) else Status.UNSURE
    return Trial(status, point, detail=str(failure))


def _try_relation(evaluator: Evaluator, link: Node, point: Point, screening: bool) -> Trial:
    require_plain_relation(link.name)
    printed = printed_side(link)
    costly = is_costly(link)
    efforts = list(_COSTLY if costly else _PLAIN if point else _PLAIN_NUMBERS)
    if printed and printed[1].digits > 25:
        efforts.append((4 * printed[1].digits + 200, printed[1].digits + 10))
    trial = Trial(Status.UNSURE, point)
    for level, (bits, digits) in enumerate(efforts):
        evaluator.effort, spills = Effort(digits), spills_so_far()
        last = level == len(efforts) - 1 or (costly and level > 0 and not printed) or screening
        with ctx.workprec(bits):
            try:
                sides = _sides(evaluator, link, point)
            except Imprecise as failure:
                trial = replace(_failed(failure, point), sides=trial.sides if costly else ())
                if costly and (level or isinstance(failure, Exhausted)):
                    break
                continue
            except Undefined as failure:
                return _failed(failure, point)
            if isinstance(sides, Status):
                return Trial(sides, point, detail="a side appears to diverge")
            status = _compare(
                link.name, sides, printed, last, 8 if screening and costly else AGREEMENT
            )
        used = frozenset(evaluator.effort.used - {SPILL})
        # More precision may show that a value which was taken to be real is not.
        if spills_so_far() != spills and not used and (status is Status.FAILS or not point):
            if level < len(efforts) - 1 and not screening and not costly:
                trial = Trial(Status.UNSURE, point, detail=_MAY_NOT_BE_REAL)
                continue
            if status is Status.CERTAIN:
                witness = sides if evaluator.is_complex else ()
                return Trial(Status.UNSURE, point, witness, detail=_MAY_NOT_BE_REAL)
        status = Status.HOLDS if status is Status.CERTAIN and used else status
        trial = Trial(status, point, sides, used, "the sides could not be compared to 30 digits")
        if status is Status.FAILS:
            if screening or not used:
                return replace(trial, detail=trial.arithmetic)
            trial = _second_opinion(evaluator, link, trial, bits, digits)
            if trial.status is Status.FAILS or level:
                break
        if status is Status.CERTAIN or (status is Status.HOLDS and (point or costly or screening)):
            break
    return trial


def _sides(evaluator: Evaluator, link: Node, point: Point) -> tuple[Value, Value] | Status:
    values: list[Value | int] = []
    for side in link.args:
        try:
            values.append(infinity_sign(side) or evaluator.value(side, point))
        except Diverges as growth:
            whole = side.op in ("integral", "sum", "product", "limit", "extremum")
            if not (whole and growth.sign):
                raise
            values.append(growth.sign)
    left, right = values
    if not isinstance(left, int) and not isinstance(right, int):
        return left, right
    stated = any(map(infinity_sign, link.args))
    difference = (left if isinstance(left, int) else 0) - (right if isinstance(right, int) else 0)
    if stated and compare(acb(difference), link.name):
        return Status.HOLDS
    # An extremum is shown to be finite or not, where a series or a limit only seems so.
    is_shown = link.ops & BINDERS == {"extremum"}
    if is_shown and isinstance(left, int) != isinstance(right, int):
        left, right = (acb(v * arb.pos_inf()) if isinstance(v, int) else v for v in values)
        return left, right
    if not stated and (point or not difference):
        raise Diverges(0)
    return Status.DIVERGES


def _compare(
    relation: str,
    sides: tuple[Value, Value],
    printed: tuple[int, Printed] | None,
    last: bool,
    digits: int,
) -> Status:
    left, right = sides
    try:
        truth = (
            printed[1].admits(sides[1 - printed[0]]) if printed else compare(left - right, relation)
        )
    except Undefined:
        return Status.UNDEFINED
    if truth is not None:
        return Status.CERTAIN if truth else Status.FAILS
    if printed:
        return Status.UNSURE
    # A value that may be zero has no digits to count, so only the highest precision settles it.
    if not agree_to(left, right, digits, may_be_zero=last):
        return Status.UNSURE
    return Status.TIED if relation in ("<", ">", "!=") else Status.HOLDS


def _second_opinion(
    evaluator: Evaluator, link: Node, first: Trial, bits: int, digits: int
) -> Trial:
    """An estimate refutes only if other methods, at higher precision, find the same values."""
    evaluator.effort = Effort(digits + 4, avoid=first.estimates)
    with ctx.workprec(bits + 64):
        try:
            sides = _sides(evaluator, link, first.point)
        except NoValue:
            sides = Status.UNSURE
        if not isinstance(sides, Status):
            same = all(acb(a).overlaps(acb(b)) for a, b in zip(sides, first.sides, strict=True))
            if (
                same
                and _compare(link.name, sides, printed_side(link), False, AGREEMENT) is Status.FAILS
            ):
                names = (
                    " and ".join(sorted(used)) or "ball arithmetic"
                    for used in (first.estimates, evaluator.effort.used - {SPILL})
                )
                return replace(first, detail=", confirmed at higher precision by ".join(names))
    return replace(
        first,
        status=Status.UNCONFIRMED,
        detail="the sides seem to differ, but no second method confirmed it",
    )
