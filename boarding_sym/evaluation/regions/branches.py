"""An expression taken apart at its poles, corners, steps and the edges of its domain.

On each part it either has no value, or equals a smooth expression: |x - 1| is 1 - x below 1.
Nothing is ever squared or multiplied through, so no solution is gained or lost.
"""

from collections.abc import Iterator
from math import inf

from flint import acb, fmpq

from boarding_sym.evaluation.balls import SIGNS_ALLOWED, infinity_sign
from boarding_sym.evaluation.collecting import small_integer
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.regions.signs import Signer, Signs
from boarding_sym.evaluation.regions.sites import Cell, Cut, Lack, Site
from boarding_sym.evaluation.singularities import corners_of, phases_of
from boarding_sym.evaluation.values import (
    Imprecise,
    NoValue,
    Undefined,
    Unsupported,
    as_integer,
    exact_middle,
)
from boarding_sym.tree import Node, constant, number, subtract

Branch = tuple[Site, Node | Lack]
Truth = tuple[Site, bool | None]

MOST_STEPS = 24  # of a floor, or poles of Gamma, each way
MOST_TERMS = 120
_RESTATED = frozenset({"tan", "cot", "sec", "csc", "coth", "csch", "factorial", "asec", "acsc"})
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_OPERATIONS = frozenset({"add", "mul", "neg", "div", "pow", "call"})


class Chart(Signer):
    """Each method gives the parts of a site in order, with what is so on each."""

    def truths(self, site: Site, statement: Node) -> Iterator[Truth]:
        """None where it is not known. A relation fails wherever a side has no value."""
        if statement.op in ("and", "or"):
            yield from self._joined(site, statement)
        elif statement.op == "not":
            yield from self.truths(site, negation(statement.args[0]))
        elif statement.op == "member" and statement.name in ("R", "C"):
            for part, smooth in self.branches(site, statement.args[0]):
                yield part, None if smooth is Lack.UNKNOWN else smooth is not Lack.NO_VALUE
        elif statement.op != "relation" or statement.name not in SIGNS_ALLOWED:
            raise Unsupported("only inequalities and equations between real numbers are solved")
        elif infinite := infinity_sign(statement.args[0]) - infinity_sign(statement.args[1]):
            finite = tuple(side for side in statement.args if not infinity_sign(side))
            holds = (1 if infinite > 0 else -1) in SIGNS_ALLOWED[statement.name]
            exists = Node("and", tuple(Node("member", (side,), "R") for side in finite))
            yield from self.truths(site, exists) if holds else [(site, False)]
        else:
            allowed = SIGNS_ALLOWED[statement.name]
            for part, sign in self._signs_of(list(self.branches(site, subtract(*statement.args)))):
                yield part, None if sign is Lack.UNKNOWN else sign in allowed

    def _signs_of(self, branches: list[Branch]) -> Signs:
        """The parts nearest to 0 are searched first, in case the budget runs out."""
        found = {
            part: self.signs(part, smooth) if isinstance(smooth, Node) else [(part, smooth)]
            for part, smooth in sorted(branches, key=lambda branch: _distance(branch[0]))
        }
        return [pair for part, _ in branches for pair in found[part]]

    def _joined(self, site: Site, statement: Node) -> list[Truth]:
        """Nothing is searched where the earlier conditions already decide."""
        decisive = statement.op == "or"
        found: list[Truth] = [(site, not decisive)]
        for condition in statement.args:
            found = [
                (inner, new if new is decisive or old is not None else None)
                for part, old in found
                for inner, new in (
                    [(part, old)] if old is decisive else self.truths(part, condition)
                )
            ]
        return found

    def branches(self, site: Site, node: Node) -> Iterator[Branch]:
        if self.letter not in node.letters:
            yield site, self._constant(node)
        elif node.op == "cases":
            yield from self._cases(site, node.args)
        elif node.op == "derivative" and (order := small_integer(node.args[2])) is not None:
            done = differentiate(node.args[0], node.args[1].name, order)
            yield from self._derivative(site, node, done)
        elif node.op in ("sum", "product") and (written := self._written_out(node)):
            yield from self.branches(site, written)
        elif node.op not in _OPERATIONS:
            yield site, node
        else:
            for part, args in self._arguments(site, node.args):
                if isinstance(args, Lack):
                    yield part, args
                else:
                    yield from self._resolved(part, node.with_args(*args))

    def _constant(self, node: Node) -> Node | Lack:
        try:
            self.graph(node).real(fmpq(0), 100)
        except NoValue as failure:
            return Lack.NO_VALUE if isinstance(failure, Undefined) else Lack.UNKNOWN
        return node

    def _arguments(
        self, site: Site, args: tuple[Node, ...]
    ) -> list[tuple[Site, tuple[Node, ...] | Lack]]:
        """Those that oscillate come last, when the others have narrowed the domain."""
        found: list[tuple[Site, tuple[Node, ...] | Lack]] = [(site, args)]
        for index in sorted(range(len(args)), key=lambda index: any(phases_of(args[index]))):
            before, found = found, []
            for part, done in before:
                if isinstance(done, Lack):
                    found.append((part, done))
                    continue
                for inner, new in self.branches(part, args[index]):
                    found.append(
                        (
                            inner,
                            new
                            if isinstance(new, Lack)
                            else (*done[:index], new, *done[index + 1 :]),
                        )
                    )
        return found

    def _written_out(self, series: Node) -> Node | None:
        """A short sum or product, term by term."""
        body, index, *ends = series.args
        if any(self.letter in end.letters or infinity_sign(end) for end in ends):
            return None
        first, last = (as_integer(self.graph(end).fixed(end, 60)) for end in ends)
        if first is None or last is None or not 0 <= last - first < MOST_TERMS:
            return None
        terms = (body.substitute({index.name: number(k)}) for k in range(first, last + 1))
        return Node("add" if series.op == "sum" else "mul", tuple(terms))

    def _derivative(self, site: Site, node: Node, done: Node) -> Iterator[Branch]:
        """At a corner of the body nothing is said."""
        for part, body in self.branches(site, node.args[0]):
            if isinstance(body, Lack):
                yield part, body
            elif isinstance(part, Cut) and any(corners_of(node.args[0])):
                yield part, Lack.UNKNOWN
            else:
                yield from [(part, done)] if "derivative" in done.ops else self.branches(part, done)

    def _cases(self, site: Site, args: tuple[Node, ...]) -> Iterator[Branch]:
        if not args:
            yield site, Lack.NO_VALUE
            return
        for part, applies in self.truths(site, args[1]):
            if applies is None:
                yield part, Lack.UNKNOWN
            else:
                yield from self.branches(part, args[0]) if applies else self._cases(part, args[2:])

    def _by_sign(
        self, site: Site, guard: Node, below: Node | Lack, at: Node | Lack, above: Node | Lack
    ) -> Iterator[Branch]:
        for part, sign in self.signs(site, guard):
            yield part, sign if isinstance(sign, Lack) else (below, at, above)[sign + 1]

    def _resolved(self, site: Site, node: Node) -> Iterator[Branch]:
        """For an operation whose arguments are smooth on the site."""
        first, last = node.args[0], node.args[-1]
        if self.letter not in node.letters:
            yield site, self._constant(node)
        elif node.op == "div":
            yield from self._by_sign(site, last, node, Lack.NO_VALUE, node)
        elif node.op == "pow":
            yield from self._power(site, node, last, not last.letters)
        elif node.op != "call":
            yield site, node
        elif node.name == "root":
            yield from self._power(site, node, Node("div", (number(1), last)), True)
        elif node.name == "abs":
            yield from self._by_sign(site, last, Node("neg", (last,)), number(0), last)
        elif node.name == "sign":
            yield from self._by_sign(site, last, number(-1), number(0), number(1))
        elif node.name in ("max", "min"):
            below, above = (last, first) if node.name == "max" else (first, last)
            yield from self._by_sign(site, subtract(first, last), below, first, above)
        elif node.name in ("floor", "ceiling"):
            for part, step, is_on_it in self._steps(site, last):
                is_above = node.name == "ceiling" and not is_on_it
                yield part, node if step is None else number(step + is_above)
        elif node.name == "gamma":
            yield from self._gamma(site, node)
        else:
            function = FUNCTIONS[node.name]
            restated = function.restated(node.args)
            if restated and (node.name in _RESTATED or not function.smooth):
                yield from self.branches(site, restated)
            else:
                yield from self._off_the_cuts(site, node, function.cuts)

    def _power(self, site: Site, node: Node, exponent: Node, may_be_odd: bool) -> Iterator[Branch]:
        base = node.args[0]
        if base == constant("e"):
            yield site, node
            return
        value = (
            None if self.letter in exponent.letters else self.graph(exponent).fixed(exponent, 99)
        )
        whole = None if value is None else as_integer(value)
        if whole is not None and whole >= 0:
            yield site, node
            return
        for part, sign in self.signs(site, base):
            if sign == 0:
                yield from self._by_sign(part, exponent, Lack.NO_VALUE, number(1), number(0))
            elif sign != -1 or whole is not None:
                yield part, sign if isinstance(sign, Lack) else node
            elif may_be_odd and isinstance(value, fmpq) and value.q % 2:
                mirrored = node.with_args(Node("neg", (base,)), node.args[1])
                yield part, Node("neg", (mirrored,)) if value.p % 2 else mirrored
            elif value is None:
                self.doubt("a negative number to a varying power is taken to have no value")
                yield part, Lack.NO_VALUE
            else:
                may_be_whole = isinstance(value, acb) and value.contains_integer()
                yield part, Lack.UNKNOWN if may_be_whole else Lack.NO_VALUE

    def _steps(
        self, site: Site, inner: Node, left: int = MOST_STEPS
    ) -> Iterator[tuple[Site, int | None, bool]]:
        """Each part with the floor of the expression, and whether that is its very value."""
        place = site.value(100) if isinstance(site, Cut) else _near_an_end(site)
        height = self.graph(inner).height(place, 100)
        if height is None or not left or self.budget.is_spent or not abs(height) < 10**20:
            yield site, None, False
            return
        step = int(exact_middle(height).floor())
        for part, lower in self.signs(site, subtract(inner, number(step))):
            above = self.signs(part, subtract(inner, number(step + 1))) if lower == 1 else None
            for piece, upper in above or [(part, -1)]:
                if isinstance(lower, Lack) or isinstance(upper, Lack):
                    yield piece, None, False
                elif lower == -1 or upper == 1:
                    yield from self._steps(piece, inner, left - 1)
                else:
                    yield piece, step + (upper == 0), 0 in (lower, upper)

    def _gamma(self, site: Site, node: Node) -> Iterator[Branch]:
        for part, smooth in self._by_sign(site, node.args[0], number(0), Lack.NO_VALUE, node):
            if smooth != number(0):
                yield part, smooth
                continue
            for piece, step, is_pole in self._steps(part, node.args[0]):
                yield piece, Lack.UNKNOWN if step is None else Lack.NO_VALUE if is_pole else node

    def _off_the_cuts(
        self, site: Site, node: Node, cuts: tuple[tuple[float, float], ...]
    ) -> Iterator[Branch]:
        """A function is real on the whole of a branch cut, or on none of it."""
        if not cuts or not all(abs(end) == inf or end == int(end) for end in cuts[0]):
            yield site, node
            return
        found: list[Branch] = [(site, node)]
        for end in (number(int(end)) for cut in cuts for end in cut if abs(end) < inf):
            guard, at_end = subtract(node.args[-1], end), node.with_args(*node.args[:-1], end)
            found = [
                branch
                for part, smooth in found
                for branch in (
                    self._by_sign(part, guard, node, at_end, node)
                    if smooth == node
                    else [(part, smooth)]
                )
            ]
        for part, smooth in found:
            yield part, smooth if isinstance(smooth, Lack) else self._if_real(part, smooth)

    def _if_real(self, site: Site, node: Node) -> Node | Lack:
        try:
            self.graph(node).real(site.value(100) if isinstance(site, Cut) else site.sample(), 100)
        except Imprecise:
            return Lack.UNKNOWN
        except Undefined:
            # Where the other arguments vary too, one point does not speak for the rest.
            is_steady = all(self.letter not in arg.letters for arg in node.args[:-1])
            return Lack.NO_VALUE if is_steady else Lack.UNKNOWN
        return node


def _distance(site: Site) -> fmpq:
    ends = [site] if isinstance(site, Cut) else [end for end in (site.low, site.high) if end]
    return min((abs(end.piece.low) for end in ends), default=fmpq(0))


def _near_an_end(cell: Cell) -> fmpq:
    """Steps are followed outwards from 0, or from the end of the cell that is nearer to it."""
    low, high = cell.inner_ends()
    room = fmpq(1, 1021) if low is None or high is None else min(fmpq(1), high - low) / 1021
    if low is not None and low >= 0:
        return low + room
    return high - room if high is not None and high <= room else room


def negation(statement: Node) -> Node:
    if statement.op == "not":
        return statement.args[0]
    if statement.op in ("and", "or"):
        return Node("or" if statement.op == "and" else "and", tuple(map(negation, statement.args)))
    if statement.op != "relation" or statement.name not in _OPPOSITE:
        raise Unsupported("only inequalities and equations can be negated")
    return Node("relation", statement.args, _OPPOSITE[statement.name])
