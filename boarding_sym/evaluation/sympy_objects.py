"""SymPy's matrices, arrays and order terms as trees."""

from collections.abc import Callable

import sympy

from boarding_sym.tree import Node, number, symbol

_OPERATORS = {
    sympy.Trace: "tr",
    sympy.Determinant: "det",
    sympy.HadamardProduct: "hadamard",
    sympy.KroneckerProduct: "kron",
}


def object_tree(expr: sympy.Basic, tree: Callable[[sympy.Basic], Node]) -> Node | None:
    """None for anything else. ``tree`` converts the parts."""
    if isinstance(expr, sympy.MatrixSymbol):
        return tree(expr.args[0] if expr.args[0].is_Symbol else sympy.Symbol(expr.name))
    if isinstance(expr, sympy.Identity | sympy.ZeroMatrix):
        return symbol("I") if expr.is_Identity else number(0)
    if isinstance(expr, sympy.MatrixBase | sympy.BlockMatrix):
        cells = expr.blocks if isinstance(expr, sympy.BlockMatrix) else expr
        return Node("matrix", tuple(map(tree, cells)), str(cells.cols))
    if isinstance(expr, sympy.MatMul | sympy.MatAdd | sympy.MatPow):
        op = "mul" if expr.is_MatMul else "add" if expr.is_MatAdd else "pow"
        return Node(op, tuple(map(tree, expr.args))) if expr.args[1:] else tree(expr.args[0])
    if isinstance(expr, sympy.Transpose | sympy.Adjoint):
        return Node("transpose", (tree(expr.arg),), "conjugate" * isinstance(expr, sympy.Adjoint))
    if name := _OPERATORS.get(type(expr)):
        first, *others = map(tree, expr.args)
        for other in others:
            first = Node("operator", (first, other), name)
        return first if others else Node("operator", (first,), name)
    if isinstance(expr, sympy.Indexed):
        return Node("apply", tuple(map(tree, expr.indices)), f"{tree(expr.base.label).name}_")
    if isinstance(expr, sympy.Order):
        return Node("order", (tree(expr.expr),), "O")
    if expr.is_Mul and not expr.is_commutative:
        return Node("mul", tuple(map(tree, expr.args)))
    return None
