"""The source of expressions in matrices, arrays and random variables, as an instance sizes them."""

from collections.abc import Iterable
from dataclasses import replace

from boarding_sym.reporting.scripts.printer import ATOM, Code, Printer, Shape, not_covered
from boarding_sym.tree import Node, number, symbol

_IDENTITIES = ("I", r"\mathbf{I}")
_ZEROS = (number(0), symbol(r"\mathbf{0}"), symbol(r"\vec{0}"))
_MOMENTS = {"expectation": "mean", "variance": "variance", "covariance": "covariance"}


class ObjectPrinter(Printer):
    """``length`` is the last index of a sum whose range is not written."""

    def __init__(
        self, reserved: Iterable[str], is_complex: bool, shapes: dict[str, Shape], length: int
    ) -> None:
        super().__init__(reserved, is_complex)
        self.shapes, self._length = shapes, length

    def code(self, node: Node) -> Code:
        match node.op:
            case "symbol" if node.name in self.shapes:
                return replace(super().code(node), shape=self.shapes[node.name])
            case "symbol" if self._is_identity(node):
                return Code("1", is_int=True)  # a sum or a relation gives it its size
            case "matrix":
                return self._matrix(node)
            case "transpose":
                inner = self.code(node.args[0])
                return _transposed(inner, "H" if node.name else "T") if inner.shape else inner
            case "operator":
                return self._operator(node)
            case "sum_over":
                return self._sum_over(node)
            case op if op in _MOMENTS and len(node.args) == 1:
                (operand,) = node.args
                return self.applied(
                    _MOMENTS[op], *operand.args if op == "covariance" else [operand]
                )
        return super().code(node)

    def _is_identity(self, node: Node) -> bool:
        return bool(self.shapes) and node.name in _IDENTITIES and node.name not in self.shapes

    def alike(self, nodes: Iterable[Node]) -> list[Code]:
        pairs = [(node, None if node in _ZEROS else self.code(node)) for node in nodes]
        shape = next((code.shape for _, code in pairs if code and code.shape), None)
        return [self._sized(node, code, shape) for node, code in pairs]

    def _sized(self, node: Node, code: Code | None, shape: Shape | None) -> Code:
        if code is None:
            return Code(f"sp.ZeroMatrix{shape}", shape=shape) if shape else self.code(number(0))
        if code.shape == shape:
            return code
        if not shape or code.shape or not any(map(self._is_identity, node.walk())):
            raise not_covered("terms of different shapes")
        identity = Code(f"sp.Identity({shape[0]})", shape=shape)
        return identity if code.text == "1" else self.times(code, identity)

    def times(self, a: Code, b: Code) -> Code:
        if not (a.shape and b.shape):
            return replace(super().times(a, b), shape=a.shape or b.shape)
        if a.shape[1] != b.shape[0]:
            raise not_covered("factors whose shapes do not fit")
        product = replace(super().times(a, b), shape=(a.shape[0], b.shape[1]))
        return Code(f"sp.Trace({product.text})") if product.shape == (1, 1) else product

    def _matrix(self, node: Node) -> Code:
        width = int(node.name)
        rows = [node.args[k : k + width] for k in range(0, len(node.args), width)]
        text = ", ".join(f"[{self.applied('', *row).text[1:-1]}]" for row in rows)
        return Code(f"sp.ImmutableMatrix([{text}])", shape=(len(rows), width))

    def _operator(self, node: Node) -> Code:
        first, last = self.code(node.args[0]), node.args[-1]
        if node.name in ("det", "tr") and first.shape:
            return Code(f"sp.{'Trace' if node.name == 'tr' else 'Determinant'}({first.text})")
        is_column = first.shape is not None and first.shape[1] == 1
        if node.name == "norm" and first.shape:
            if node.args[1:] in ([(), (number(2),)] if is_column else [(symbol("F"),)]):
                square = Printer.times(self, _transposed(first, "H"), first)
                return Code(f"sp.sqrt(sp.Trace({square.text}))")
        elif node.name in ("dot", "inner", "cross"):
            second = self.code(last)
            is_pair = is_column and first.shape == second.shape
            if is_pair and node.name != "cross" and not self.is_complex:
                return self.times(_transposed(first, "T"), second)
            if not is_pair and node.name != "inner":
                return self.times(first, second)
        raise not_covered(f"this operator ({node.name})")

    def _sum_over(self, node: Node) -> Code:
        body, condition, *indices = node.args
        if not self._length or condition.ops & {"element", "member"}:
            raise not_covered("sums over sets")
        if condition.args:
            body = Node("cases", (body, condition, number(0), Node("and")))
        for index in indices[::-1]:
            body = Node("sum", (body, index, number(1), number(self._length)))
        return self.code(body)


def _transposed(code: Code, attribute: str) -> Code:
    assert code.shape
    suffix = "adjoint()" if attribute == "H" else attribute
    return Code(f"{code.inside(ATOM)}.{suffix}", shape=code.shape[::-1])
