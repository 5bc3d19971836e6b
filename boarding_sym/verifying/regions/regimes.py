"""The condition on the other letters that tells where an interval is there from where it is not."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

import sympy
from flint import acb

from boarding_sym.evaluation.balls import SIGNS_ALLOWED
from boarding_sym.evaluation.derivatives import differentiate
from boarding_sym.evaluation.values import Point, Unsupported
from boarding_sym.tree import Node, constant, number, relation, subtract
from boarding_sym.verifying.refuting.landmarks import turning_expressions
from boarding_sym.verifying.regions.exact_ends import FormFinder, size_of, value_of

_FACTORING_WORK, _EXTREMES_WORK = 100_000, 600_000
_MOST_BORDERS, _LARGEST_BORDER = 40, 60
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


class Regimes:
    """Borders are expressions in the other letters at whose zeros the region may change shape."""

    def __init__(self, finder: FormFinder, letter: str) -> None:
        self._finder, self._letter = finder, letter
        self._factors: dict[Node, list[Node]] = {}
        self._extremes: dict[Node, list[Node]] = {}

    def borders(self, condition: Node, forms: list[Node], equations: list[Node]) -> list[Node]:
        for source in self._sources(condition, forms, equations):
            is_new = source.letters and self._letter not in source.letters
            if is_new and source not in self._factors and len(self._factors) < _MOST_BORDERS:
                self._factors[source] = self._finder.rewritten(source, _factors, _FACTORING_WORK)
        found = dict.fromkeys(factor for each in self._factors.values() for factor in each)
        return sorted((b for b in found if b.letters and size_of(b) < _LARGEST_BORDER), key=size_of)

    def _sources(self, condition: Node, forms: list[Node], equations: list[Node]) -> Iterator[Node]:
        """Where an end ceases to exist, two ends or roots meet, or a root passes an end or 0."""
        for tree in (*forms, condition):
            yield from turning_expressions(tree)
            for node in tree.walk():
                if node.name.startswith("lambertw"):
                    yield Node("add", (node.args[-1], Node("div", (number(1), constant("e")))))
        yield from (subtract(*pair) for pair in combinations(forms, 2))
        for equation in equations:
            if equation not in self._extremes:
                found = self._finder.rewritten(equation, self._extreme_values, _EXTREMES_WORK)
                self._extremes[equation] = found
            yield from self._extremes[equation]
        for place in (number(0), *(form for form in forms if size_of(form) < 6)):
            for equation in equations:
                with suppress(Unsupported):
                    slopes = [differentiate(equation, self._letter, order) for order in range(3)]
                    yield from (slope.substitute({self._letter: place}) for slope in slopes)

    def _extreme_values(self, expression: sympy.Expr) -> Iterator[sympy.Expr]:
        for letter in (each for each in expression.free_symbols if each.name == self._letter):
            for place in sympy.solve(expression.diff(letter), letter, check=False, simplify=False):
                yield expression.subs(letter, place)


def _factors(expression: sympy.Expr) -> Iterator[sympy.Expr]:
    for factor in sympy.Mul.make_args(sympy.factor(sympy.together(expression))):
        base = factor.base if factor.is_Pow and factor.exp.is_number else factor
        if len(base.free_symbols) == 1 and base.is_polynomial() and sympy.degree(base) == 1:
            base = sympy.monic(base)
        yield base


def separating(
    borders: list[Node], points: Sequence[Point], inside: set[int], is_closed: bool
) -> Node | None:
    """A short condition that holds at just the points whose indices are ``inside``.

    Where the points do not tell, its relations are strict unless it ``is_closed``.
    """
    orders = (">=", "<=", ">", "<") if is_closed else (">", "<", ">=", "<=")
    atoms: dict[frozenset[int], Node] = {}
    for border in borders:
        signs = [_sign(border, point) for point in points]
        for name in () if None in signs else (*orders, "=", "!="):
            held = frozenset(j for j, sign in enumerate(signs) if sign in SIGNS_ALLOWED[name])
            if held & inside:
                atoms.setdefault(held, _relation(border, name))
    options = dict(atoms)
    for first, second in combinations(atoms, 2):
        options.setdefault(first & second, Node("and", (atoms[first], atoms[second])))
    sound = [held for held in options if held and held <= inside]
    chosen: list[Node] = []
    left = set(inside)
    while left and sound and len(chosen) < 2:
        best = max(sound, key=lambda held: len(held & left))
        chosen.append(options[best])
        left -= best
    return None if left else chosen[0] if len(chosen) == 1 else Node("or", tuple(chosen))


def _sign(border: Node, point: Point) -> int | None:
    if (value := value_of(border, point)) is None:
        return None
    return (acb(value).real > 0) - (acb(value).real < 0)


def _relation(border: Node, name: str) -> Node:
    """The border against zero, with its negative terms taken to the other side."""
    terms = border.args if border.op == "add" else (border,)
    left = [term for term in terms if term.op != "neg"]
    right = [term.args[0] for term in terms if term.op == "neg"]
    if not right and len(left) == 2 and not left[0].letters:
        left, right = left[1:], [Node("neg", (left[0],))]
    sides = [Node("add", tuple(s)) if s[1:] else s[0] if s else number(0) for s in (left, right)]
    if sides[0].letters:
        return relation(sides[0], name, sides[1])
    return relation(sides[1], _MIRRORED[name], sides[0])
