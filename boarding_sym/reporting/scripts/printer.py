"""Trees as the source of SymPy expressions. No character of a user's text reaches it unchecked."""

import builtins
import keyword
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce

import sympy

from boarding_sym.evaluation.balls import infinity_sign
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, conjuncts, constant, number
from boarding_sym.verifying.refuting.decimals import Printed, printed_side

Shape = tuple[int, int]
SUM, PRODUCT, POWER, ATOM = range(4)

_CONSTANTS = {"pi": "pi", "e": "E", "i": "I", "gamma": "EulerGamma", "infinity": "oo"}
_SETS = {"N": "Naturals0", "Z": "Integers", "Q": "Rationals", "R": "Reals", "C": "Complexes"}
_SIGNS = {"define": "=", "approx": "="} | {sign: sign for sign in "= != < <= > >=".split()}
_CLASSES = {"integral": "Integral", "sum": "Sum", "product": "Product"}
_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class Code:
    text: str
    precedence: int = ATOM
    is_int: bool = False  # to Python, for which 1/2 is a float
    shape: Shape | None = None  # of a matrix

    def inside(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"

    def exact(self) -> "Code":
        return Code(f"sp.S({self.text})") if self.is_int else self


def not_covered(what: str) -> Unsupported:
    return Unsupported(f"scripts do not cover {what}")


class Printer:
    """Keeps the Python name of each letter and function that it has printed."""

    def __init__(self, reserved: Iterable[str], is_complex: bool) -> None:
        self.is_complex = is_complex
        self.letters: dict[str, str] = {}
        self.functions: dict[str, str] = {}
        self.indices: set[str] = set()  # the letters that sums and products bind
        self.shapes: dict[str, Shape] = {}  # of the letters that are matrices
        self._taken = {*reserved, *keyword.kwlist, *dir(builtins)}

    def name(self, latex: str, names: dict[str, str]) -> str:
        if latex not in names:
            plain = re.sub(r"\\(math[a-z]+|text|operatorname|vec)\b", "", latex)
            plain = plain.replace("'", "_prime").replace("*", "star")
            stem = "_".join(re.findall("[A-Za-z0-9]+", plain))[:30]
            name = stem if stem[:1].isalpha() else f"v{stem}"
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            names[latex] = name
        return names[latex]

    def define(self, latex: str, body: Node) -> str:
        """The source of what a letter stands for. The letter takes its shape."""
        code = self.code(body).exact()
        if code.shape:
            self.shapes[latex] = code.shape
        return code.text

    def statement(self, node: Node) -> str:
        """A triple of two sides, or two statements, and the sign between them."""
        if printed := printed_side(node):
            place, decimal = printed
            return f'({self.code(node.args[1 - place]).text}, "rounds to", "{_decimal(decimal)}")'
        if node.op == "relation" and node.name in _SIGNS:
            left, right = self.alike(node.args)
            return f'({left.text}, "{_SIGNS[node.name]}", {right.text})'
        if node.op == "member":
            return f'({self.code(node.args[0]).text}, "in", sp.{_SETS[node.name]})'
        if node.op in ("and", "or", "implies", "iff") and node.args:
            return reduce(f'({{}}, "{node.op}", {{}})'.format, map(self.statement, node.args))
        if node.op == "not" and node.args[0].op == "relation" and node.args[0].name in _OPPOSITES:
            return self.statement(
                Node("relation", node.args[0].args, _OPPOSITES[node.args[0].name])
            )
        raise not_covered("this kind of statement")

    def alike(self, nodes: Iterable[Node]) -> list[Code]:
        """The terms of a sum, or the sides of a relation."""
        return [self.code(node) for node in nodes]

    def code(self, node: Node) -> Code:
        match node.op:
            case "number" if node.name.isdecimal():
                return Code(str(int(node.name)), is_int=True)
            case "number":
                return Code(f'sp.Rational("{Decimal(node.name):f}")')
            case "symbol":
                return Code(self.name(node.name, self.letters))
            case "constant":
                return Code(f"sp.{_CONSTANTS[node.name]}")
            case "add":
                return self._sum(node)
            case "neg":
                inner = self.code(node.args[0])
                return replace(inner, text=f"-{inner.inside(PRODUCT)}", precedence=SUM)
            case "mul":
                return reduce(self.times, map(self.code, node.args))
            case "div":
                return self._quotient(*map(self.code, node.args))
            case "pow":
                return self._power(*node.args)
            case "call":
                return self._call(node)
            case "apply":
                return self.applied(self.name(node.name, self.functions), *node.args)
            case "cases":
                pieces = zip(node.args[::2], node.args[1::2], strict=True)
                pairs = (f"({self.code(a).text}, {self.condition(b)})" for a, b in pieces)
                return Code(f"sp.Piecewise({', '.join(pairs)})")
        return self._calculus(node)

    def applied(self, function: str, *args: Node) -> Code:
        codes = [self.code(arg) for arg in args]
        if any(code.shape for code in codes):
            raise not_covered("functions of matrices")
        return Code(f"{function}({', '.join(code.text for code in codes)})")

    def condition(self, node: Node) -> str:
        if node.op == "relation" and node.name in _OPPOSITES:
            kind = {"=": "Eq", "!=": "Ne", "<": "Lt", "<=": "Le", ">": "Gt", ">=": "Ge"}[node.name]
            return self.applied(f"sp.{kind}", *node.args).text
        if node.op not in ("and", "or", "not"):
            raise not_covered("this kind of case")
        parts = [self.condition(p) for p in (conjuncts(node) if node.op == "and" else node.args)]
        return f"sp.{node.op.title()}({', '.join(parts)})" if parts else str(node.op == "and")

    def _sum(self, node: Node) -> Code:
        first, *rest = terms = self.alike(node.args)
        text = first.text
        for arg, term in zip(node.args[1:], rest, strict=True):
            is_subtracted = arg.op == "neg" and term.text.startswith("-")
            text += f" - {term.text[1:]}" if is_subtracted else f" + {term.inside(PRODUCT)}"
        return Code(text, SUM, all(term.is_int for term in terms), first.shape)

    def times(self, a: Code, b: Code) -> Code:
        return Code(f"{a.inside(PRODUCT)}*{b.inside(PRODUCT)}", PRODUCT, a.is_int and b.is_int)

    def _quotient(self, top: Code, bottom: Code) -> Code:
        if bottom.shape:
            raise not_covered("division by a matrix")
        if top.text.isdecimal() and bottom.text.isdecimal():
            return Code(f"sp.Rational({top.text}, {bottom.text})")
        top = top.exact() if bottom.is_int else top
        return Code(f"{top.inside(PRODUCT)}/{bottom.inside(POWER)}", PRODUCT, shape=top.shape)

    def _power(self, base: Node, exponent: Node) -> Code:
        if base == constant("e"):
            return self.applied("sp.exp", exponent)
        below, above = self.code(base), self.code(exponent)
        ratio = exponent.args[0] if exponent.op == "neg" else exponent
        if ratio.op == "div" and all(arg.name.isdecimal() for arg in ratio.args):
            share = sympy.Rational(*(int(arg.name) for arg in ratio.args))
            if share.is_Rational and share.q > 1 and share.q % 2 and not self.is_complex:
                below = self.applied("sp.real_root", base, number(int(share.q)))
                above = self.code(number(int(share.p if ratio is exponent else -share.p)))
        below = below.exact() if above.is_int and not above.text.isdecimal() else below
        text = f"{below.inside(ATOM)}**{above.inside(ATOM)}"
        return Code(text, POWER, below.is_int and above.is_int, below.shape)

    def _call(self, node: Node) -> Code:
        name, args = node.name, node.args
        if name == "root" and args[1] == number(2):
            return self.applied("sp.sqrt", args[0])
        if name == "root":
            is_odd = args[1].name.isdecimal() and int(args[1].name) % 2 and not self.is_complex
            return self.applied("sp.real_root" if is_odd else "sp.root", *args)
        if name == "bernoulli":  # SymPy's own B_1 is +1/2
            return self.applied("sp.bernoulli", args[0], number(0))
        if name == "lambertw_branch":
            return self.applied("sp.LambertW", *args[::-1])
        if name.startswith("hyper_"):
            *parameters, z = (self.code(arg).text for arg in args)
            count = int(name.split("_")[1])
            upper, lower = ", ".join(parameters[:count]), ", ".join(parameters[count:])
            return Code(f"sp.hyper([{upper}], [{lower}], {z})")
        if hasattr(sympy, known := FUNCTIONS[name].sympy or name):
            return self.applied(f"sp.{known}", *args)
        if restated := FUNCTIONS[name].restated(args):
            return self.code(restated)
        raise not_covered(f"the function {name}, which SymPy lacks")

    def _calculus(self, node: Node) -> Code:
        is_known = node.op in (*_CLASSES, "derivative", "antiderivative", "limit", "at")
        if not is_known or node.name == "principal" or node.args[1].op != "symbol":
            raise not_covered(f"this kind of formula ({node.op.replace('_', ' ')})")
        build: Callable[..., Code] = self.applied
        body, variable, *rest = node.args
        if node.op == "derivative" and rest == [number(1)]:
            return build("sp.Derivative", body, variable)
        if node.op == "antiderivative":
            return build("sp.Integral", body, variable)
        if node.op == "at" and not infinity_sign(rest[0]):
            return build("sp.Subs", *node.args)
        if node.op in ("at", "limit"):
            text = build("sp.Limit", *node.args).text
            side = {"+": "+", "-": "-"}.get(node.name, "+-")
            return Code(text if infinity_sign(rest[0]) else f'{text[:-1]}, "{side}")')
        if node.op in ("sum", "product"):
            self.indices.add(variable.name)
        kind = _CLASSES.get(node.op, "Derivative")
        return Code(f"sp.{kind}({build('', body).text[1:-1]}, {build('', variable, *rest).text})")


def _decimal(printed: Printed) -> str:
    """With exactly the digits that were printed, such as 0.250 or 1.2e+3."""
    unit = printed.last_place
    exponent = len(str(unit.p)) - len(str(unit.q))
    return str(Decimal(f"{printed.value / unit}e{exponent}")).lower()
