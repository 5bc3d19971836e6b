"""Syntax trees to SymPy and back."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import translate

from boarding_sym.evaluation.balls import SIGNS_ALLOWED
from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.evaluation.sympy_functions import under_another_name
from boarding_sym.evaluation.sympy_objects import object_tree
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.tree import Node, call, constant, number, relation, symbol

MAX_POWER_BITS = 200_000
_CONSTANTS = {
    "pi": sympy.pi,
    "e": sympy.E,
    "i": sympy.I,
    "gamma": sympy.EulerGamma,
    "infinity": sympy.oo,
}
_CONSTANT_NAMES = {value: name for name, value in _CONSTANTS.items()}
_FUNCTION_NAMES = {
    (f.sympy or f.name, f.arity): f.name for f in FUNCTIONS.values() if f.sympy != "-"
}
_CONNECTIVES = {
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "iff": sympy.Equivalent,
    "implies": sympy.Implies,
}


class RealAbs(sympy.Function):
    """|u| for a u that is real wherever it is defined, which SymPy cannot know."""

    @classmethod
    def eval(cls, u: sympy.Expr) -> sympy.Expr | None:
        return sympy.Abs(u) if u.is_extended_real else None

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return self / self.args[0]


class RealRoot(sympy.Function):
    """The real n-th root, where SymPy's powers take the principal complex one."""

    @classmethod
    def eval(cls, u: sympy.Expr, n: sympy.Expr) -> sympy.Expr | None:
        return u ** (1 / n) if u.is_nonnegative or n.is_even else None

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        u, n = self.args
        return self / (n * u) if argindex == 1 else -self * sympy.log(u) / n**2


class Floor(sympy.Function):
    """SymPy's own floor rounds an irrational argument in floating point, and may miss by one."""

    @classmethod
    def eval(cls, u: sympy.Expr) -> sympy.Expr | None:
        return sympy.floor(u) if u.is_Rational or u.is_integer else None


def to_sympy(
    node: Node, symbols: Mapping[str, sympy.Expr] | None = None, is_complex: bool = False
) -> sympy.Basic:
    """SymPy evaluates what it builds, so call this on users' formulas only under a time limit."""
    symbols = symbols or {}
    if node.op in ("integral", "sum", "product", "limit", "at"):
        return _bound_to_sympy(node, symbols, is_complex)
    args = [to_sympy(arg, symbols, is_complex) for arg in node.args]
    match node.op:
        case "number":
            return sympy.Rational(*Fraction(node.name).as_integer_ratio())
        case "symbol":
            return symbols[node.name] if node.name in symbols else sympy.Symbol(node.name)
        case "constant":
            return _CONSTANTS[node.name]
        case "add":
            return sympy.Add(*args)
        case "mul":
            return sympy.Mul(*args)
        case "neg":
            return -args[0]
        case "div":
            return args[0] / args[1]
        case "pow":
            return _power(args[0], args[1], is_complex)
        case "call":
            return _call(node.name, args, is_complex)
        case "apply":
            return sympy.Function(node.name)(*args)
        case "derivative" if args[1].is_Symbol:
            return sympy.diff(args[0], (args[1], args[2]))
        case "antiderivative" if args[1].is_Symbol:
            return sympy.Integral(*args)
        case "cases":
            return sympy.Piecewise(*zip(args[::2], args[1::2], strict=True))
        case "relation" if node.name in (*SIGNS_ALLOWED, "define", "approx"):
            return sympy.Rel(*args, node.name if node.name[0] in "<>!" else "==")
        case op if op in _CONNECTIVES:
            return _CONNECTIVES[op](*args)
    raise Unsupported(f"this {node.op} has no form in SymPy")


def _power(base: sympy.Expr, exponent: sympy.Expr, is_complex: bool) -> sympy.Expr:
    if exponent.is_Rational:
        scale = base.as_coeff_Mul()[0]
        if (
            scale.is_Rational
            and (abs(scale.p * scale.q).bit_length() - 1) * abs(exponent) > MAX_POWER_BITS
        ):
            raise Unsupported("a power is too large to expand")
        if exponent.q % 2 and exponent.q > 1 and not is_complex:
            return RealRoot(base, exponent.q) ** exponent.p
    return base**exponent


def _call(name: str, args: list[sympy.Expr], is_complex: bool) -> sympy.Expr:
    if (
        name in ("factorial", "gamma", "binomial", "bernoulli")
        and args[0].is_Rational
        and abs(args[0]) > 10_000
    ):
        raise Unsupported("a value is too large to expand")
    match name:
        case "root":
            return args[0] ** (1 / args[1]) if is_complex else RealRoot(*args)
        case "abs" if not is_complex:
            return RealAbs(*args)
        case "max" | "min" if not is_complex:
            return (
                args[0] + args[1] + (1 if name == "max" else -1) * RealAbs(args[0] - args[1])
            ) / 2
        case "floor":
            return Floor(args[0])
        case "ceiling":
            return -Floor(-args[0])
        case "bernoulli":
            return sympy.bernoulli(args[0], 0)  # SymPy's own B_1 is +1/2
        case "lambertw_branch":
            return sympy.LambertW(args[1], args[0])
    known = getattr(sympy, FUNCTIONS[name].sympy or name, None) if name in FUNCTIONS else None
    if known is None and name in FUNCTIONS:
        stand_ins = {f"#{place}": arg for place, arg in enumerate(args)}
        if restated := FUNCTIONS[name].restated([*map(symbol, stand_ins)]):
            return to_sympy(restated, stand_ins, is_complex=True)
    if known is None:
        raise Unsupported(f"the function {name} has no form in SymPy")
    return known(*args)


def _bound_to_sympy(node: Node, symbols: Mapping[str, sympy.Expr], is_complex: bool) -> sympy.Expr:
    bounds = [to_sympy(arg, symbols, is_complex) for arg in node.args[2:]]
    facts = {"integer": True} if node.op in ("sum", "product") else {}
    if node.op == "integral" and not is_complex:
        facts = {"real": True}
    variable = sympy.Symbol(node.args[1].name, **facts)
    body = to_sympy(node.args[0], {**symbols, variable.name: variable}, is_complex)
    if node.op == "at":
        return (
            body.subs(variable, bounds[0])
            if not bounds[0].is_infinite
            else sympy.Limit(body, variable, bounds[0])
        )
    if node.op == "limit":
        return sympy.Limit(body, variable, bounds[0], node.name or "+-")
    kind = {"integral": sympy.Integral, "sum": sympy.Sum, "product": sympy.Product}[node.op]
    return kind(body, (variable, *bounds))


def latex_name(name: str) -> str:
    """A SymPy symbol's name as the reader would spell it: delta_1 is ``\\delta_1``."""
    if "\\" in name or re.fullmatch(r"[A-Za-z](_(\w|\{[^{}]+\}))?(\^\*)?'*", name, re.ASCII):
        return name
    match = re.fullmatch(r"([A-Za-z]+)(?:_([A-Za-z0-9]+))?", name)
    if not match:
        return r"\text{" + re.sub(r"[^\w().,]", lambda m: f"u{ord(m[0]):x}", name) + "}"
    base, subscript = match.groups()
    is_greek = translate(base) == "\\" + base
    base = "\\" + base if is_greek else base if len(base) == 1 else rf"\mathrm{{{base}}}"
    return base + (
        "" if not subscript else f"_{subscript}" if len(subscript) == 1 else f"_{{{subscript}}}"
    )


def with_names_of(original: Node, expr: sympy.Basic) -> Node:
    """A result of SymPy's as a tree, with its letters spelled as in the tree that it came from."""
    return from_sympy(expr).substitute({latex_name(n): symbol(n) for n in original.letters})


def from_sympy(expr: sympy.Basic) -> Node:
    if (known := object_tree(expr, from_sympy)) is not None:
        return known
    if expr.is_Symbol:
        return symbol(rf"\xi_{{{expr.dummy_index}}}" if expr.is_Dummy else latex_name(expr.name))
    if expr.is_Rational:
        return number(Fraction(expr.p, expr.q))
    if expr.is_Float:
        digits = Node("number", name=sympy.sstr(abs(expr), full_prec=False, min=-4000, max=4000))
        return Node("neg", (digits,)) if expr < 0 else digits
    if expr in _CONSTANT_NAMES:
        return constant(_CONSTANT_NAMES[expr])
    if expr is -sympy.oo:
        return Node("neg", (constant("infinity"),))
    if expr is sympy.true or expr is sympy.false:
        return Node("and" if expr else "or")
    if isinstance(
        expr,
        sympy.Integral | sympy.Sum | sympy.Product | sympy.Derivative | sympy.Limit | sympy.Subs,
    ):
        return _calculus_from_sympy(expr)
    if isinstance(expr, sympy.Piecewise):
        return Node("cases", tuple(from_sympy(part) for piece in expr.args for part in piece.args))
    if expr.is_Mul:
        return _product_from_sympy(expr)
    if (renamed := under_another_name(expr, from_sympy)) is not None:
        return renamed
    args = tuple(map(from_sympy, expr.args))
    if expr.is_Add:
        return Node("add", args)
    if expr.is_Pow:
        return call("root", args[0], number(2)) if expr.exp is sympy.S.Half else Node("pow", args)
    if expr.is_Relational:
        return relation(args[0], expr.rel_op.replace("==", "="), args[1])
    return _function_from_sympy(expr, args)


def _product_from_sympy(expr: sympy.Mul) -> Node:
    top, bottom, negative = [], [], False
    for factor in expr.args:
        if factor.is_Rational:
            negative ^= factor.p < 0
            top += [number(abs(factor.p))] * (abs(factor.p) != 1)
            bottom += [number(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            bottom.append(
                from_sympy(
                    factor.base
                    if factor.exp == -1
                    else sympy.Pow(factor.base, -factor.exp, evaluate=False)
                )
            )
        else:
            top.append(from_sympy(factor))
    above, below = (
        Node("mul", tuple(p)) if len(p) > 1 else p[0] if p else number(1) for p in (top, bottom)
    )
    quotient = Node("div", (above, below)) if bottom else above
    return Node("neg", (quotient,)) if negative else quotient


def _function_from_sympy(expr: sympy.Basic, args: tuple[Node, ...]) -> Node:
    name = type(expr).__name__
    if isinstance(expr, AppliedUndef):
        return Node("apply", args, name if name.endswith("_") else latex_name(name))
    if connective := next((op for op, kind in _CONNECTIVES.items() if isinstance(expr, kind)), ""):
        return Node(connective, args)
    if isinstance(expr, RealAbs | RealRoot):
        return call("abs" if isinstance(expr, RealAbs) else "root", *args)
    if isinstance(expr, Floor):
        return call("floor", *args)
    if name == "LambertW" and len(args) == 2:
        return call("lambertw_branch", args[1], args[0])
    if name == "bernoulli" and args[1:] in ((), (number(0),)):
        return (
            call("bernoulli", args[0])
            if args[1:]
            else call("bernoulli_polynomial", args[0], number(1))
        )
    if name == "polygamma" and args[0] == number(0):
        return call("digamma", args[1])
    if name in ("Max", "Min") and len(args) > 2:
        return call(name.lower(), args[0], _function_from_sympy(expr, args[1:]))
    if (name, len(args)) not in _FUNCTION_NAMES:
        raise Unsupported(f"unknown function {name}")
    return call(_FUNCTION_NAMES[name, len(args)], *args)


def _calculus_from_sympy(expr: sympy.Expr) -> Node:
    if isinstance(expr, sympy.Derivative) and not expr.variables[0].is_Symbol:
        inner, dummy = expr.variables[0], sympy.Dummy()  # f'(g(x)), from the chain rule
        return from_sympy(sympy.Subs(expr.xreplace({inner: dummy}), dummy, inner))
    node = from_sympy(expr.args[0])
    if isinstance(expr, sympy.Limit):
        side = "" if expr.args[2].is_infinite else str(expr.args[3]).replace("+-", "")
        return Node("limit", (node, *map(from_sympy, expr.args[1:3])), side)
    if isinstance(expr, sympy.Subs):
        op, parts = "at", list(zip(expr.variables, expr.point, strict=True))
    else:
        op, parts = type(expr).__name__.lower(), expr.args[1:]
    for part in parts:
        if not part[0].is_Symbol or (op == "integral" and len(part) == 2):
            raise Unsupported(f"this {op} is not in a plain variable")
        node = Node("antiderivative" if len(part) == 1 else op, (node, *map(from_sympy, part)))
    return node


@lru_cache(maxsize=512)
def differentiate(body: Node, variable: str, times: int, is_complex: bool) -> Node:
    """SymPy's derivative; Unsupported if it leaves one of a known function undone."""
    derivative = to_sympy(body, None, is_complex)
    for _ in range(times):
        derivative = derivative.diff(sympy.Symbol(variable))
    if any(not undone.expr.atoms(AppliedUndef) for undone in derivative.atoms(sympy.Derivative)):
        raise Unsupported("a derivative is not known")
    return from_sympy(derivative)
