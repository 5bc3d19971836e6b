"""The general term behind the terms shown around an ellipsis. It must give their values."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product, takewhile
from math import isqrt
from zlib import crc32

from flint import acb, ctx, fmpq

from boarding_sym.evaluation.balls import Evaluator
from boarding_sym.evaluation.values import NoValue, Point, Unsupported
from boarding_sym.tree import BINDERS, KIND_OPS, Node, number

MAX_NODES = 40  # in a term
MAX_SHOWN = 12
MAX_NUMERALS = 4
CONVINCING = 3  # terms; two are as well arithmetic as geometric
_SMALL_INDICES = [number(value) for value in range(-1, MAX_SHOWN + 1)]
_CALCULUS = BINDERS | {"derivative", "antiderivative"}
_STEPS = (2, 3, 4, 5, 10)
# Reading has no time limit, so it evaluates only what is quick for any argument.
_QUICK = frozenset("factorial binomial root log exp sin cos tan abs".split())


@dataclass(frozen=True)
class Pattern:
    """It covers ``before`` and ``after`` shown terms on the two sides of the dots."""

    term: Node
    first: Node
    last: Node
    before: int
    after: int = 0
    is_guess: bool = True


class Terms:
    """Compares terms by their value at one point, where each letter is a different integer."""

    def __init__(self, index: Node, shown: Sequence[Node]) -> None:
        self.index, self._evaluator = index, Evaluator({}, is_complex=True)
        letters = sorted(frozenset().union(*(term.letters for term in shown)))
        self._point: Point = {name: fmpq(29 + 18 * i) for i, name in enumerate(letters)}
        self._value = cache(self._evaluate)
        self._is_tractable = len(shown) <= 2 * MAX_SHOWN and all(map(_is_quick, shown))

    def between(self, before: Sequence[Node], after: Sequence[Node]) -> Pattern | None:
        """Some part of the term after the dots is the last value of the index."""
        options = self._generalisations(after[0]) if self._is_tractable else ()
        found = [p for term, end in options if (p := self._fitted(term, end, before, after))]
        if not found:
            return None
        best = max(found, key=lambda pattern: pattern.before + pattern.after)
        rivals = (other for other in found if other.before == best.before)
        is_unique = all(self._agree(_length(best), _length(other)) for other in rivals)
        is_spelled_out = best.before == len(before) > 1 and bool(best.last.letters)
        is_sure = is_unique and (best.before >= CONVINCING or is_spelled_out)
        return replace(best, is_guess=not is_sure)

    def continuing(self, before: Sequence[Node]) -> Pattern | None:
        """With no general term, the numerals of the last one shown are run backwards."""
        model = before[-1].args[0] if before[-1].op == "neg" else before[-1]
        numerals = sorted({int(node.name) for node in model.walk() if _is_whole(node)})
        if not self._is_tractable or len(numerals) > MAX_NUMERALS:
            return None
        for count in range(min(len(before), MAX_SHOWN), CONVINCING - 1, -1):
            shown = before[-count:]
            for laws in product(*(_laws(value, count - 1, self.index) for value in numerals)):
                body = _replaced(model, dict(zip(map(number, numerals), laws, strict=True)))
                term = _signed(body, shown, self.index)
                if self.index.name in body.letters and self._run(term, number(0), shown) == count:
                    return Pattern(term, number(0), number(count - 1), count)
        return None

    def _generalisations(self, last: Node) -> Iterator[tuple[Node, Node]]:
        """Each general term that gives the last one, with the index at which it does."""
        parts = [node for node in last.walk() if node.letters or _is_whole(node)]
        for part in sorted(parts, key=lambda node: len(list(node.walk()))):
            yield _replaced(last, {part: self.index}), part
            yield _replaced_once(last, part, self.index), part
            for step in _STEPS if _is_whole(part) else ():
                end, rest = divmod(int(part.name), step)
                yield _replaced(last, {part: _linear(step, rest, self.index)}), number(end)

    def _fitted(
        self, term: Node, end: Node, before: Sequence[Node], after: Sequence[Node]
    ) -> Pattern | None:
        named = (part for part in before[-1].walk() if part.letters and end.letters)
        for index in (*_SMALL_INDICES, *named):
            count = self._run(term, index, before[::-1], -1)
            if count >= min(2, len(before)) and self._is_far(index, end):
                trailing = max(1, self._run(term, end, after))
                first, last = _shifted(index, 1 - count), _shifted(end, trailing - 1)
                return Pattern(term, first, last, count, trailing)
        return None

    def _run(self, term: Node, start: Node, shown: Iterable[Node], step: int = 1) -> int:
        """How many of the shown terms in a row the general one gives."""
        first = self._value(start)
        if not isinstance(first, fmpq) or first.q != 1:
            return 0
        fits = (
            _are_close(self._value(term, first + step * place), self._value(other))
            for place, other in enumerate(shown)
        )
        return sum(takewhile(bool, fits))

    def _is_far(self, index: Node, end: Node) -> bool:
        start, stop = self._value(index), self._value(end)
        return isinstance(start, fmpq) and isinstance(stop, fmpq) and stop > start and stop.q == 1

    def _agree(self, first: Node, second: Node) -> bool:
        return _are_close(self._value(first), self._value(second))

    def _evaluate(self, node: Node, index: fmpq | None = None) -> fmpq | acb | None:
        if not node.ops.isdisjoint(KIND_OPS):
            return None
        if not node.letters <= {*self._point, self.index.name}:
            return None  # a bound letter, taken out of its sum or integral
        try:
            with ctx.workprec(200):
                return self._evaluator.value(
                    _with_any_functions(node), {**self._point, self.index.name: index}
                )
        except (NoValue, Unsupported):
            return None


@lru_cache(maxsize=1024)
def _with_any_functions(node: Node) -> Node:
    """Unknown functions and arrays become rational functions that obey no law."""

    def lawless(part: Node) -> Node:
        if part.op != "apply":
            return part
        seed = crc32(part.name.encode()) % 1000
        terms = [
            Node("mul", (number(1009 + seed + 97 * at), arg)) for at, arg in enumerate(part.args)
        ]
        inner = Node("add", (*terms, number(100003 + seed)))
        return Node("div", (inner, Node("add", (Node("pow", (inner, number(2))), number(7)))))

    return node.rewrite(lawless) if "apply" in node.ops and node.ops.isdisjoint(_CALCULUS) else node


def _is_quick(term: Node) -> bool:
    nodes = list(term.walk())
    return len(nodes) <= MAX_NODES and all(n.name in _QUICK for n in nodes if n.op == "call")


def _is_whole(node: Node) -> bool:
    return node.op == "number" and node.name.isdigit()


def _are_close(first: fmpq | acb | None, second: fmpq | acb | None) -> bool:
    if first is None or second is None:
        return False
    with ctx.workprec(200):
        return acb(first - second).abs_upper() * 10**30 <= acb(second).abs_lower()


def _laws(value: int, place: int, index: Node) -> Iterator[Node]:
    """The simple sequences that reach a value at a place: constant, linear, powers and squares."""
    yield number(value)
    for step in (1, *_STEPS):
        if value >= step * place:
            yield _linear(step, value - step * place, index)
        if step > 1 and value and value % step**place == 0:
            power, start = Node("pow", (number(step), index)), value // step**place
            yield power if start == 1 else Node("mul", (number(start), power))
    for step in (1, 2):
        if isqrt(value) ** 2 == value and isqrt(value) > step * place:
            yield Node("pow", (_linear(step, isqrt(value) - step * place, index), number(2)))


def _signed(body: Node, shown: Sequence[Node], index: Node) -> Node:
    starts_negative, goes_on_negative = (term.op == "neg" for term in shown[:2])
    if starts_negative != goes_on_negative:
        body = Node("mul", (Node("pow", (number(-1), index)), body))
    return Node("neg", (body,)) if starts_negative else body


def _linear(step: int, start: int, index: Node) -> Node:
    return _shifted(index if step == 1 else Node("mul", (number(step), index)), start)


def _shifted(node: Node, shift: int) -> Node:
    if _is_whole(node):
        return number(int(node.name) + shift)
    return Node("add", (node, number(shift))) if shift else node


def _length(pattern: Pattern) -> Node:
    return Node("add", (pattern.last, Node("neg", (pattern.first,))))


def _replaced(tree: Node, changes: dict[Node, Node]) -> Node:
    if tree in changes:
        return changes[tree]
    return tree.with_args(*(_replaced(arg, changes) for arg in tree.args))


def _replaced_once(tree: Node, part: Node, new: Node) -> Node:
    return (
        new if tree is part else tree.with_args(*(_replaced_once(a, part, new) for a in tree.args))
    )
