"""The shape of every part of a formula, given a rank for each name."""

from collections.abc import Iterable
from functools import reduce

from boarding_sym.tree import STATEMENTS, Node, conjuncts, constant, is_bold, number, symbol
from boarding_sym.verifying.kinds.dimensions import (
    NUMBER,
    OPEN,
    THREE,
    UNIT,
    Dimension,
    Scope,
    Shape,
    Shaped,
)
from boarding_sym.verifying.kinds.names import is_array, shown
from boarding_sym.verifying.kinds.operator_shapes import OperatorShapes
from boarding_sym.verifying.kinds.survey import indices_of, is_permutation_sign

_ZERO = number(0)
_ENTRYWISE = frozenset("exp log root tanh sign max min conjugate re im sin cos".split())


class Fitting(OperatorShapes):
    """A name with no rank among the choices yet has the shape None, which fits anything."""

    def shape(self, node: Node, scope: Scope) -> Shape | None:
        if node.op == "symbol":
            if node.name not in scope:
                return self.of_name(self.survey.chance.values.get(node.name, node.name))
            known = scope[node.name]
            return NUMBER if isinstance(known, str) else known
        if not node.args and node.op != "unit":
            return None if node == _ZERO or node.op in ("remainder", "whole") else NUMBER
        if rule := getattr(self, f"_{node.op}", None):
            return rule(node, scope)
        self._all(node.args, scope)
        return None if node.op in ("order", "distribution", *STATEMENTS) else NUMBER

    def _alike(self, node: Node, parts: Iterable[Node], scope: Scope, verb: str) -> Shape | None:
        shaped = [(part, shape) for part in parts if (shape := self.shape(part, scope))]
        shaped.sort(key=lambda pair: pair[1] == NUMBER)
        for part, shape in shaped[1:]:
            model = shaped[0][1]
            if shape == NUMBER != model and self._stands_for_a_matrix(part, model):
                continue
            if not (self._join(model[0], shape[0]) and self._join(model[1], shape[1])):
                raise self._misfit(node, f"cannot be {verb}", shaped[0], (part, shape))
        is_open = (
            node.op == "add" and len(shaped) < len(node.args) and OPEN in self.choices.values()
        )
        return shaped[0][1] if shaped and not (is_open and shaped[0][1] == NUMBER) else None

    def _stands_for_a_matrix(self, part: Node, model: Shape) -> bool:
        is_square = UNIT not in model
        if is_square and part in (UNIT, number(-1)):
            return self._join(*model)
        if self.choices.get("#loose") != "yes":
            return False
        self.strain = "a number beside a matrix stands for " + (
            "that multiple of the identity" if is_square else "a vector of copies"
        )
        return not is_square or self._join(*model)

    def _add(self, node: Node, scope: Scope) -> Shape | None:
        return self._alike(node, node.args, scope, "added")

    def _relation(self, node: Node, scope: Scope) -> None:
        left, right = node.args
        if right.op == "distribution":
            shapes = self._all(right.args, scope)
            is_normal = right.name == "normal" and len(shapes) == 2
            own = self._alike(node, (left, *right.args[:is_normal]), scope, "compared")
            if is_normal and own and shapes[1] and (own == NUMBER) != (shapes[1] == NUMBER):
                raise self._misfit(node, "do not go together", (left, own), (right, shapes[1]))
            for dimension in shapes[1] or () if is_normal and own else ():
                self._join(dimension, own[0] if own else UNIT)
        else:
            self._alike(node, node.args, scope, "compared")

    def _neg(self, node: Node, scope: Scope) -> Shape | None:
        return self.shape(node.args[0], scope)

    _plusminus = _differential = _neg

    def _cases(self, node: Node, scope: Scope) -> Shape | None:
        self._all(node.args[1::2], scope)
        return self._alike(node, node.args[::2], scope, "cases of one value")

    def _mul(self, node: Node, scope: Scope) -> Shape | None:
        def times(left: Shaped, right: Shaped) -> Shaped:
            return Node("mul", (left[0], right[0])), self._times(node, left, right)

        shapes = self._all(node.args, scope)
        known = [(arg, shape) for arg, shape in zip(node.args, shapes, strict=True) if shape]
        return reduce(times, known)[1] if len(known) == len(shapes) else None

    def _div(self, node: Node, scope: Scope) -> Shape | None:
        top, bottom = self._all(node.args, scope)
        self._number(node, node.args[1], bottom, "cannot be divided by")
        return top

    def _pow(self, node: Node, scope: Scope) -> Shape | None:
        base, exponent = self._all(node.args, scope)
        if node.args[0] == constant("e"):
            return exponent if exponent and UNIT in exponent else self._square(node, exponent)
        self._number(node, node.args[1], exponent)
        is_vector = base and base != NUMBER and UNIT in base
        if is_vector and node.args[1] == number(2) and "transpose" not in self.survey.whole.ops:
            return NUMBER  # v^2 is v·v
        return self._square(node, base)

    def _call(self, node: Node, scope: Scope) -> Shape | None:
        shapes = self._all(node.args, scope)
        if node.name == "abs":
            self._square(node, None if not shapes[0] or UNIT in shapes[0] else shapes[0])
            return NUMBER
        if node.name == "exp" and shapes[0] and UNIT not in shapes[0]:
            return self._square(node, shapes[0])
        is_entrywise = node.name in _ENTRYWISE and (shapes[0] is None or UNIT in shapes[0])
        is_entrywise |= node.name in ("conjugate", "re", "im")
        for part, shape in list(zip(node.args, shapes, strict=True))[is_entrywise:]:
            self._number(node, part, shape)
        if is_entrywise and shapes[0] not in (None, NUMBER) and not self._is_marked(node):
            self._number(node, node.args[0], shapes[0])
        return shapes[0]

    def _is_marked(self, node: Node) -> bool:
        survey = self.survey
        names = (part.name for part in node.walk() if part.op == "symbol" or is_array(part.name))
        return any(is_bold(n) or survey.role(n) or n in survey.premises.spaces for n in names)

    def _transpose(self, node: Node, scope: Scope) -> Shape | None:
        shape = self._operand(node, scope)
        return shape and (shape[1], shape[0])

    def _unit(self, node: Node, scope: Scope) -> Shape:
        kind = node.name.split()[0]
        size: Dimension = node.args[0] if node.args and kind != "basis" else self._fresh()
        if kind == "basis":
            self._index(node.args[0], size, scope)
        other = {"identity": size, "zero": self._fresh()}.get(kind, UNIT)
        self.units[node.name] = size, other
        return size, other

    def _tuple(self, node: Node, scope: Scope) -> Shape | None:
        shapes = self._all(node.args, scope)
        if all(shape in (None, NUMBER) for shape in shapes):
            return (
                None if OPEN in map(self.choices.get, node.letters) else (number(len(shapes)), UNIT)
            )
        return self._matrix(Node("matrix", node.args, "1"), scope)

    def _matrix(self, node: Node, scope: Scope) -> Shape | None:
        width = int(node.name)
        shapes = [None if a.name.startswith("zero") else self.shape(a, scope) for a in node.args]
        lines: tuple[dict[int, Dimension], dict[int, Dimension]] = {}, {}
        for place, shape in enumerate(shapes):
            if shape is None:
                continue
            for axis, line in enumerate(divmod(place, width)):
                if not self._join(lines[axis].setdefault(line, shape[axis]), shape[axis]):
                    raise self._misfit(node, "does not fit its place", (node.args[place], shape))
        if OPEN in map(self.choices.get, (part.name for part in node.walk())):
            return None
        heights = [lines[0].get(k, UNIT) for k in range(len(shapes) // width)]
        widths = [lines[1].get(k, UNIT) for k in range(width)]
        for place, part in enumerate(node.args):
            if part.name.startswith("zero"):
                self.units[part.name] = heights[place // width], widths[place % width]
        return self._stacked(heights), self._stacked(widths)

    def _stacked(self, parts: list[Dimension]) -> Dimension:
        sizes = [r for r in map(self.root, parts) if isinstance(r, Node) and r.op == "number"]
        if len(sizes) == len(parts):
            return number(sum(int(size.name) for size in sizes))
        if len(parts) == 1:
            return parts[0]
        stack = self._fresh()
        self.stacks[stack] = parts
        return stack

    def _index(self, index: Node, axis: Dimension, scope: Scope) -> None:
        self._number(index, index, self.shape(index, scope))
        if index.op == "symbol":
            own = scope.get(index.name, f"@{index.name}")
            if isinstance(own, str):
                self._join(own, axis)
        elif index.op == "number" and isinstance(axis, str):
            self.ranges.append((axis, index, index))

    def _entry(self, node: Node, scope: Scope) -> Shape:
        self._pick(node, node.args[0], self.shape(node.args[0], scope), node.args[1:], scope)
        return NUMBER

    def _pick(
        self, node: Node, owner: Node, shape: Shape | None, indices: tuple[Node, ...], scope: Scope
    ) -> None:
        axes = [axis for axis in shape or () if axis != UNIT]
        if shape and len(axes) != len(indices):
            raise self._misfit(node, f"has no entry with {len(indices)} indices", (owner, shape))
        for index, axis in zip(indices, axes, strict=False):
            self._index(index, axis, scope)

    def _apply(self, node: Node, scope: Scope) -> Shape | None:
        indices, rank = indices_of(node), self.choices.get(node.name, "")
        if node.name in self.survey.chance.densities:
            self._all(node.args, scope)
            return NUMBER
        if rank.startswith("of "):
            owner = symbol(rank[3:])
            self._pick(node, owner, self.shape(owner, scope), indices, scope)
        for place, index in enumerate(() if rank.startswith("of ") else indices):
            self._index(
                index, THREE if is_permutation_sign(node) else f"{node.name}/{place}", scope
            )
        for place, arg in list(enumerate(node.args))[len(indices) :]:
            shape = self.shape(arg, scope)
            model = self._arguments.get((node.name, place)) or shape
            self._arguments[node.name, place] = model
            if shape and model and not all(map(self._join, shape, model)):
                raise self._misfit(node, f"is no argument for {shown(node.name)}", (arg, shape))
        return self.of_name(node.name)

    def _sum(self, node: Node, scope: Scope) -> Shape | None:
        body, variable, lower, upper = node.args
        dimension = self._fresh()
        for end in (lower, upper):
            self._number(node, end, self.shape(end, scope))
        for name in lower.letters | upper.letters:
            outer = scope.get(name, f"@{name}" if name in self.survey.indices else None)
            if isinstance(outer, str) and (name in scope or name in "ijkl"):
                self._join(dimension, outer)
        if (lower.letters | upper.letters).isdisjoint(scope):
            self.ranges.append((dimension, lower, upper))
        shape = self.shape(body, {**scope, variable.name: dimension})
        return self._square(node, shape) if node.op == "product" else shape

    _product = _sum

    def _sum_over(self, node: Node, scope: Scope) -> Shape | None:
        body, condition, *variables = node.args
        inner: dict[str, Shape | str | None] = dict(scope)
        chance = self.survey.chance
        for variable in variables:
            name = variable.name
            is_value = name in chance.random or name in chance.values or name in self.choices
            inner[name] = self.shape(variable, {}) if is_value else f"@{name}"
        for part in conjuncts(condition):
            if part.op != "relation":
                continue
            low, high = part.args[::-1] if part.name[0] == ">" else part.args
            indices = [s for s in part.args if s in variables or s.name in (*scope, *"ijkl")]
            if len(indices) == 2:
                self._join(*(str(inner.get(s.name, f"@{s.name}")) for s in indices))
            elif part.name in ("<=", ">=") and low in variables:
                self.ranges.append((f"@{low.name}", UNIT, high))
        shape = self.shape(body, inner)
        return self._square(node, shape) if node.op == "product_over" else shape

    _product_over = _sum_over

    def _integral(self, node: Node, scope: Scope) -> Shape | None:
        body, variable, *rest = node.args
        for end in rest if node.op != "integral_over" else ():
            self._number(node, end, self.shape(end, scope))
        own = self.shape(variable, {}) if node.op in ("integral_over", "antiderivative") else NUMBER
        return self.shape(body, {**scope, variable.name: own})

    _limit = _antiderivative = _integral_over = _integral

    def _at(self, node: Node, scope: Scope) -> Shape | None:
        body, variable, point = node.args
        shape = self.shape(point, scope)
        if point == _ZERO:
            shape = self.shape(variable, scope)
        return self.shape(body, {**scope, variable.name: shape})

    def _asymptotic(self, node: Node, scope: Scope) -> None:
        self.shape(node.args[0], scope)

    def _expectation(self, node: Node, scope: Scope) -> Shape | None:
        operand = node.args[0].args[0] if node.args[0].op == "given" else node.args[0]
        if node.op == "expectation":
            return self.shape(operand, scope)
        is_pair = node.op == "covariance" and operand.op == "tuple"
        parts = operand.args if is_pair else (operand,)
        shapes = self._all(parts, scope)
        for part, shape in zip(parts, shapes, strict=True):
            if shape and shape[1] != UNIT:
                raise self._misfit(node, "has no covariance", (part, shape))
        return shapes[0] and shapes[-1] and (shapes[0][0], shapes[-1][0])

    _variance = _covariance = _expectation

    def _density(self, node: Node, scope: Scope) -> Shape:
        self._relation(node, scope)
        return NUMBER

    def _opaque(self, node: Node, scope: Scope) -> Shape:
        return NUMBER

    _probability = _indicator = _opaque
