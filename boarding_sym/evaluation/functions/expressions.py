"""The small language in which the table restates its functions and their derivatives.

It is Python's arithmetic, with the names of entries for calls. ``pi``, ``e``, ``i`` and
``euler_gamma`` are constants. Only the table's own text is read here, and nothing is executed.
"""

import ast
from functools import cache

from boarding_sym.tree import Node, call, constant, number, relation, subtract, symbol

_CONSTANTS = {"pi": "pi", "e": "e", "i": "i", "euler_gamma": "gamma"}
_OPERATORS = {ast.Add: "add", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}


@cache
def tree_of(expression: str) -> Node:
    return _converted(ast.parse(expression.strip(), mode="eval").body)


def _converted(syntax: ast.expr) -> Node:
    match syntax:
        case ast.Constant(int(value)):
            return number(value)
        case ast.Name(name):
            return constant(_CONSTANTS[name]) if name in _CONSTANTS else symbol(name)
        case ast.UnaryOp(ast.USub(), operand):
            return Node("neg", (_converted(operand),))
        case ast.BinOp(left, ast.Sub(), right):
            return subtract(_converted(left), _converted(right))
        case ast.BinOp(left, operator, right):
            return Node(_OPERATORS[type(operator)], (_converted(left), _converted(right)))
        case ast.Call(ast.Name("sqrt"), [radicand]):
            return call("root", _converted(radicand), number(2))
        case ast.Call(ast.Name(name), arguments):
            return call(name, *map(_converted, arguments))
        case ast.IfExp(ast.Compare(left, [ast.Eq()], [right]), then, otherwise):
            condition = relation(_converted(left), "=", _converted(right))
            return Node("cases", (_converted(then), condition, _converted(otherwise), Node("and")))
    raise SyntaxError(ast.unparse(syntax))
