"""Rates of growth in t, such as e^(-2t) t^3 / ln t, and their bounds for all t beyond a start."""

from fractions import Fraction
from math import prod

from flint import acb, arb, ctx, fmpq

from boarding_sym.evaluation.collecting import Collector, Monomial, Polynomial, product_of, sum_of
from boarding_sym.evaluation.solving.graph import Graph
from boarding_sym.evaluation.values import Imprecise
from boarding_sym.tree import Node

Rate = tuple[Fraction | int, Fraction | int]  # (a, b) stands for t^a (ln t)^b
# The exponential of a sum of rates with constant weights, from the fastest down.
Scale = tuple[tuple[Rate, tuple[tuple[Monomial, Fraction | int], ...]], ...]

LOG: Rate = (0, 1)
LOG_LOG: Rate = (0, 0)  # no constant is needed as a rate, so its place serves for ln ln t
ROOT_OF_LOG: Rate = (0, Fraction(1, 2))  # which is above ln ln t
UNIT: Scale = ()
ONE: Polynomial = {(): 1}
MINUS_ONE: Polynomial = {(): -1}


class Constants:
    """Exact constants, as polynomials in irrational ones, so that equal terms cancel."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self._collector = graph, Collector()
        self._zeros: dict[Node, bool] = {}

    def read(self, node: Node) -> Polynomial:
        value = self.graph.fixed(node, ctx.prec)
        if isinstance(value, acb) and value.is_exact() and value.real.bits() < 500:
            value = value.real.fmpq() if abs(value.real.man_exp()[1]) < 500 else value
        if isinstance(value, fmpq):
            return {(): Fraction(int(value.p), int(value.q))} if value else {}
        if node.op == "add":
            return sum_of(map(self.read, node.args))
        if node.op == "neg":
            return product_of(MINUS_ONE, self.read(node.args[0]))
        if node.op == "mul":
            return product_of(self.read(node.args[0]), self._rest_of(node))
        if node.op == "div":
            return product_of(self.read(node.args[0]), self.inverse(self.read(node.args[1])))
        return self._collector.factor(node)

    def _rest_of(self, product: Node) -> Polynomial:
        return self.read(product.with_args(*product.args[1:])) if product.args[1:] else ONE

    def inverse(self, constant: Polynomial) -> Polynomial:
        if len(constant) != 1:
            constant = self._collector.factor(self.written(constant))
        ((monomial, weight),) = constant.items()
        return {tuple((index, -power) for index, power in monomial): 1 / Fraction(weight)}

    def written(self, constant: Polynomial) -> Node:
        return self._collector.written(constant)

    def ball(self, constant: Polynomial) -> arb:
        def factor(index: int) -> arb:
            return acb(self.graph.fixed(self._collector.factors[index], ctx.prec)).real

        terms = (
            prod((factor(i) ** power for i, power in monomial), start=as_ball(weight))
            for monomial, weight in constant.items()
        )
        return sum(terms, arb(0))

    def is_zero(self, constant: Polynomial) -> bool:
        if len(constant) == 1 and () in constant:
            return False
        if not constant or not self.ball(constant).contains(0):
            return not constant
        node = self.written(constant)
        if node not in self._zeros:
            self._zeros[node] = self.graph.is_zero(node, fmpq(0), may_prove=True)
        return self._zeros[node]


def as_ball(value: Fraction | int) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def as_rational(constant: Polynomial) -> Fraction | int | None:
    return constant.get((), 0) if constant.keys() <= {()} else None


def scale_of(weights: dict[Rate, Polynomial]) -> Scale:
    listed = ((rate, tuple(sorted(weight.items()))) for rate, weight in weights.items() if weight)
    return tuple(sorted(listed, reverse=True))


def growing_as(rate: Rate) -> Scale:
    """The scale t^a (ln t)^b."""
    return scale_of({key: {(): n} for key, n in zip((LOG, LOG_LOG), rate, strict=True) if n})


def rate_of(scale: Scale) -> Rate:
    """The reverse of ``growing_as``, for a scale that may stand in an exponent."""
    weights = {rate: as_rational(dict(weight)) for rate, weight in scale}
    power, log_power = weights.pop(LOG, 0), weights.pop(LOG_LOG, 0)
    if weights or power is None or log_power is None or (power, log_power) < LOG:
        raise Imprecise("this exponent has no expansion")
    return power, log_power


def times(first: Scale, second: Scale) -> Scale:
    if not (first and second):
        return first or second
    weights = {rate: dict(weight) for rate, weight in first}
    for rate, weight in second:
        weights[rate] = sum_of([weights.get(rate, {}), dict(weight)])
    return scale_of(weights)


def raised(scale: Scale, exponent: Polynomial) -> Scale:
    return scale_of({rate: product_of(dict(weight), exponent) for rate, weight in scale})


class Scales:
    """Compares and bounds scales on t >= ``start``, which is at least 4."""

    def __init__(self, constants: Constants, start: arb) -> None:
        self._constants, self._start = constants, start
        self._log = self._start.log()
        self._ratios: dict[tuple[Scale, Scale], list[tuple[Rate, arb]]] = {}

    def _ratio(self, top: Scale, bottom: Scale) -> list[tuple[Rate, arb]]:
        if (top, bottom) not in self._ratios:
            self._ratios[top, bottom] = [
                (rate, self._constants.ball(dict(weight)))
                for rate, weight in times(top, raised(bottom, MINUS_ONE))
                if not self._constants.is_zero(dict(weight))
            ]
        return self._ratios[top, bottom]

    def order(self, first: Scale, second: Scale) -> int:
        """1 if the first outgrows the second, -1 if the reverse, and 0 if they are the same."""
        if first == second or not (ratio := self._ratio(first, second)):
            return 0
        if ratio[0][1].contains(0):
            raise Imprecise("two rates of growth cannot be told apart")
        return 1 if ratio[0][1] > 0 else -1

    def share(self, slower: Scale, faster: Scale) -> arb:
        """A ball that holds every value of their ratio."""
        if not self.order(slower, faster):
            return arb(1)
        (leading, weight), *others = self._ratio(slower, faster)
        for rate, other in others:
            power, log_power = LOG if rate == LOG_LOG else rate
            most = self._most((power - leading[0], log_power - leading[1]))
            if rate == LOG_LOG:  # ln(y)/y falls from y = e on, and is below 1/2 before
                most *= self._log.log() / self._log if self._log > 3 else fmpq(1, 2)
            weight += other * arb(0).union(most)
        if not weight < 0:
            raise Imprecise("a term is not yet small")
        least = (
            self._log.log() if leading == LOG_LOG else 1 / self._most((-leading[0], -leading[1]))
        )
        return arb(0).union((weight.upper() * least).exp())

    def _most(self, rate: Rate) -> arb:
        """The greatest value of a rate that does not grow: its first, once it only falls."""
        if not any(rate):
            return arb(1)
        power, log_power = map(as_ball, rate)
        if not power * self._log + log_power < 0:
            raise Imprecise("a term is not yet falling")
        return self._start**power * self._log**log_power
