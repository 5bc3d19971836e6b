"""The shapes that products, derivatives and the named operators give."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from boarding_sym.tree import Node, number
from boarding_sym.verifying.kinds.canonical import FIELD_OPERATORS
from boarding_sym.verifying.kinds.dimensions import (
    NUMBER,
    OPEN,
    THREE,
    UNIT,
    Dimension,
    Dimensions,
    Scope,
    Shape,
    Shaped,
    length_of,
)


def layout_key(is_of_number: bool, style: str) -> str:
    """Which choice decides how the slopes are laid out; none, where the notation does."""
    if not is_of_number:
        return "" if style == "stated" else "#jacobian"
    return "" if style else "#gradient"


class OperatorShapes(Dimensions, ABC):
    @abstractmethod
    def shape(self, node: Node, scope: Scope) -> Shape | None: ...

    def _all(self, nodes: Iterable[Node], scope: Scope) -> list[Shape | None]:
        return [self.shape(node, scope) for node in nodes]

    def _times(self, node: Node, left: Shaped, right: Shaped) -> Shape:
        first, second = left[1], right[1]
        if NUMBER in (first, second):
            return second if first == NUMBER else first
        if first[1] == second[1] == UNIT and (meaning := self.choices.get("#side by side")):
            if meaning == "outer":
                return first[0], second[0]
            if meaning == "inner" and self._join(first[0], second[0]):
                return NUMBER
        if not self._join(first[1], second[0]):
            raise self._misfit(node, "cannot be multiplied", left, right)
        return first[0], second[1]

    def _number(self, node: Node, part: Node, shape: Shape | None, problem: str = "") -> None:
        if shape and shape != NUMBER:
            raise self._misfit(node, problem or "stands where a number must", (part, shape))

    def _square(self, node: Node, shape: Shape | None) -> Shape | None:
        if shape and not self._join(*shape):
            raise self._misfit(node, "is not square", (node.args[0], shape))
        return shape

    def _operand(self, node: Node, scope: Scope, place: int = 0) -> Shape | None:
        """A lone name under a transpose, a trace or a norm is no number."""
        part = node.args[place]
        shape = self.shape(part, scope)
        is_open = part.name in self.choices and not self.choices[part.name].startswith("of ")
        if shape == NUMBER and is_open and part.name not in scope:
            raise self._misfit(node, "stands where a vector or matrix must", (part, shape))
        return shape

    def _derivative(self, node: Node, scope: Scope) -> Shape | None:
        body, variable = self._all(node.args[:2], scope)
        if not (body and variable) or variable == NUMBER:
            return variable and body
        if node.args[2] == number(2) and body == NUMBER and UNIT in variable:
            return length_of(variable), length_of(variable)
        if node.args[2] != UNIT:
            raise self._misfit(node, "has no such derivative", (node.args[0], body))
        is_stated = node.args[1].op == "transpose"
        return self._slopes(node, body, variable, "stated" if is_stated else "")

    def _slopes(self, node: Node, body: Shape, variable: Shape, style: str) -> Shape | None:
        key = layout_key(body == NUMBER, style)
        layout = self.choices.get(key, "")
        if layout == OPEN:
            return None
        if body == NUMBER:
            return variable[::-1] if layout == "numerator" else variable
        if UNIT not in body or UNIT not in variable:
            raise self._misfit(node, "has no derivative that is a matrix", (node.args[0], body))
        jacobian = length_of(body), length_of(variable)
        return jacobian[::-1] if layout == "denominator" else jacobian

    def _operator(self, node: Node, scope: Scope) -> Shape | None:
        if len(node.args) == 1 or node.name == "norm":
            return self._of_one(node, self._operand(node, scope))
        shapes = self._all(node.args, scope)
        is_scalar = node.name in ("inner", "kl")
        if None in shapes:
            return NUMBER if is_scalar else None
        pairs = [(arg, shape) for arg, shape in zip(node.args, shapes, strict=True) if shape]
        if node.name in FIELD_OPERATORS:
            return self._of_field(node, pairs)
        return self._of_two(node, *pairs[:2])

    def _of_one(self, node: Node, shape: Shape | None) -> Shape | None:
        if node.name in ("det", "tr", "lambda max", "lambda min"):
            self._square(node, shape)
        if node.name not in ("diag", "vec", "adj"):
            return NUMBER
        if shape is None or node.name == "adj":
            return self._square(node, shape)
        if node.name == "vec":
            return self._pairs(*shape), UNIT
        if UNIT in shape:
            return length_of(shape), length_of(shape)
        self._square(node, shape)
        return shape[0], UNIT

    def _pairs(self, first: Dimension, second: Dimension) -> Dimension:
        if UNIT in (first, second):
            return second if first == UNIT else first
        dimension = self._fresh()
        self.pairs[dimension] = [first, second]
        return dimension

    def _of_two(self, node: Node, left: Shaped, right: Shaped) -> Shape:
        first, second = left[1], right[1]
        if node.name == "kron":
            return self._pairs(first[0], second[0]), self._pairs(first[1], second[1])
        if node.name == "kl":
            return NUMBER
        if node.name == "inner":
            for place in (0, 1):
                if (first, second)[place] == NUMBER and node.args[place].name in self.choices:
                    raise self._misfit(node, "stands where a vector must", (left, right)[place])
        elif NUMBER in (first, second):
            is_named = first == second and all(self.choices.get(a.name) for a in node.args)
            if is_named and node.name == "cross":
                raise self._misfit(node, "stands where a vector must", left)
            return second if first == NUMBER else first
        are_vectors = UNIT in first and UNIT in second
        if node.name in ("dot", "cross") and not (are_vectors and first[1] == second[1] == UNIT):
            if node.name == "dot" and first[1] == UNIT and self._join(first[0], second[0]):
                return NUMBER if are_vectors else (second[1], UNIT)  # v·A is A^T v
            if not are_vectors or first[0] != second[0] or first[0] != UNIT:
                return self._times(node, left, right)
        fits = all(map(self._join, first, second))
        if not fits or (node.name == "cross" and not self._join(length_of(first), THREE)):
            raise self._misfit(node, "have no such product", left, right)
        return NUMBER if node.name in ("dot", "inner") else first

    def _of_field(self, node: Node, pairs: list[Shaped]) -> Shape | None:
        (_, body), (_, variable) = pairs[-2:]
        if node.name == "grad":
            return body if variable == NUMBER else self._slopes(node, body, variable, "nabla")
        if node.name in ("hessian", "laplacian"):
            meaning = self.choices.get("#second", "")
            if meaning == OPEN:
                return None
            if meaning != "hessian":
                return body
            self._number(node, *pairs[-2])
            return length_of(variable), length_of(variable)
        field = pairs[0][1]
        if field == NUMBER or not self._join(field[0], length_of(variable)):
            raise self._misfit(node, "is no vector field", pairs[0])
        if node.name == "div":
            return field[1], UNIT
        if field[1] != UNIT or (node.name == "curl" and not self._join(field[0], THREE)):
            raise self._misfit(node, "is no field of vectors in space", pairs[0])
        return body
