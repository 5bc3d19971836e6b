"""Whether a statement about plain numbers, as an instance yields it, is true."""

from flint import fmpq

from boarding_sym.evaluation.calculus import new_evaluator
from boarding_sym.evaluation.values import Diverges, TooLarge, Undefined
from boarding_sym.tree import Node, constant
from boarding_sym.verifying.kinds.scalars import FALSE, TRUE, written_size
from boarding_sym.verifying.refuting.trials import Status, Trial, try_statement

MAX_NODES = 60_000
EXACTLY = "exact arithmetic"


class OneSideDiverges(Diverges):
    """A limit is infinite where the other side is finite."""


class Tied(Undefined):
    """The sides of a strict inequality agree to all digits, and may be equal."""


def trial_of(statement: Node, is_glance: bool = False) -> Trial:
    """One that holds or fails. Raises Diverges if only one side does, and else Undefined."""
    if statement in (TRUE, FALSE):
        return Trial(Status.CERTAIN if statement == TRUE else Status.FAILS, {}, detail=EXACTLY)
    if written_size(statement) > MAX_NODES:
        raise TooLarge("an instance of it is too large to evaluate")
    evaluator = new_evaluator(constant("i") in statement.walk())
    # With a point, the evaluator does not go on to thousands of digits, nor report a divergence.
    point = {} if "limit" in statement.ops else {"#": fmpq(0)}
    trial = try_statement(evaluator, statement, dict(point), is_glance)
    if trial.status is Status.DIVERGES:
        raise OneSideDiverges(0)
    if not trial.holds and trial.status is not Status.FAILS:
        raise (Tied if trial.status is Status.TIED else Undefined)(trial.detail)
    return trial


def is_true(statement: Node) -> bool:
    return trial_of(statement).holds
