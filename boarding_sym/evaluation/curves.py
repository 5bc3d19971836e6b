"""The body of an operator as a function of its variable, with the other letters held fixed."""

from collections.abc import Iterable
from functools import lru_cache

from flint import acb

from boarding_sym.budget import OutOfWork, spend
from boarding_sym.evaluation.balls import Evaluator, infinity_sign
from boarding_sym.evaluation.functions import NOT_A_NUMBER
from boarding_sym.evaluation.operations import Mode
from boarding_sym.evaluation.quadrature import Analytic
from boarding_sym.evaluation.roots import Function
from boarding_sym.evaluation.values import Curve, Imprecise, NoValue, Point, Value
from boarding_sym.tree import Node


@lru_cache(maxsize=1024)
def is_costly(node: Node) -> bool:
    """Whether a value needs a quadrature, a series, a limit, an extremum or a walk."""
    return bool(node.ops & {"integral", "limit", "extremum", "solution"}) or any(
        infinity_sign(part) for part in node.walk() if part.op == "constant"
    )


def curve_of(evaluator: Evaluator, body: Node, variable: Node, point: Point) -> Curve:
    program, inner, name = evaluator.program(body), dict(point), variable.name
    work = evaluator.work(body)

    def curve(place: Value) -> acb:
        evaluator.effort.spend()
        spend(work)
        inner[name] = place
        value = acb(program(inner))
        if not value.is_finite():
            raise Imprecise("a value is infinite or could not be enclosed")
        return value

    return curve


def exact_curve_of(evaluator: Evaluator, body: Node, variable: Node, point: Point) -> Function:
    """Rational values stay exact, so that a root can be."""
    return lambda place: evaluator.value(body, {**point, variable.name: place})


def continuation_of(evaluator: Evaluator, body: Node, variable: Node, point: Point) -> Analytic:
    program, inner, name = evaluator.program(body), dict(point), variable.name
    work = evaluator.work(body)

    def continued(place: acb, check: bool) -> acb:
        usual, evaluator.mode = evaluator.mode, Mode.ANALYTIC if check else Mode.CONTINUED
        inner[name] = place
        evaluator.effort.work -= 1
        try:
            spend(work)
            return acb(program(inner))
        except (NoValue, OutOfWork):  # nothing may be raised through Arb; the next step raises it
            return NOT_A_NUMBER
        finally:
            evaluator.mode = usual

    return continued


def in_the_variable(parts: Iterable[Node], operator: Node) -> list[Node]:
    """The parts of an operator's body that depend on its variable, and on no inner one."""
    name = operator.args[1].name
    free = operator.letters | {name}
    own = (part for part in parts if name in part.letters and part.letters <= free)
    return [part for part in dict.fromkeys(own) if "antiderivative" not in part.ops]
