"""A syntax tree to LaTeX that leaves no doubt about its structure."""

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.reading import kind_printer
from boarding_sym.tree import KIND_OPS, PLAIN_RELATIONS, STATEMENTS, Node, is_plain, number

_CONSTANTS = {
    "pi": r"\pi",
    "e": r"\mathrm{e}",
    "i": r"\mathrm{i}",
    "gamma": r"\mathrm{\gamma}",
    "infinity": r"\infty",
}
_RELATIONS = {
    "!=": r"\neq",
    "<=": r"\leq",
    ">=": r"\geq",
    "approx": r"\approx",
    "define": r"\equiv",
}
_CONNECTIVES = {
    "and": r" \text{ and } ",
    "or": r" \text{ or } ",
    "iff": r" \iff ",
    "implies": r" \implies ",
}
_TEMPLATES = {
    "abs": r"\left|{0}\right|",
    "floor": r"\lfloor {0} \rfloor",
    "ceiling": r"\lceil {0} \rceil",
    "binomial": r"\binom{{{0}}}{{{1}}}",
    "root": r"\sqrt[{1}]{{{0}}}",
    "rising": "({0})_{{{1}}}",
    "factorial": "({0})!",
    "factorial2": "({0})!!",
    "polygamma": r"\psi^{{({0})}}({1})",
}
_COMMANDS = (
    "exp ln sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan max min".split()
)
_TIGHT = kind_printer.TIGHT


def to_latex(node: Node) -> str:
    """Reading the text gives the tree again."""
    return _latex(node, is_plain(node))


def _latex(node: Node, is_scalar: bool) -> str:
    parts = [_latex(arg, is_scalar) for arg in node.args]
    if node.op in STATEMENTS:
        return _statement(node, parts)
    if node.op in KIND_OPS and node.op != "derivative_by":
        return kind_printer.written(node, parts)
    match node.op:
        case "number" | "symbol":
            return node.name
        case "unit" | "random" | "set" | "whole" | "jet":  # made by ``kinds``, and never read back
            return node.name + f"({', '.join(parts)})" * bool(parts)
        case "truncated":
            return node.name + r"\ldots"
        case "enclosure":
            return node.name.strip("[]").partition(" ")[0][:22] + r"\ldots"
        case "constant":
            return _CONSTANTS[node.name]
        case "add":
            return _sum(node, parts)
        case "neg" | "plusminus":
            sign = {"": "-", "+": r"\pm ", "-": r"\mp "}[node.name]
            return sign + _wrapped(node.args[0], parts[0], (*_TIGHT, "mul"))
        case "mul":
            factors = list(map(_wrapped, node.args, parts))
            return (
                r" \cdot ".join(factors) if is_scalar else kind_printer.side_by_side(node, factors)
            )
        case "div":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "pow":
            is_simple = node.args[0].op in ("number", "symbol", "constant") and "^" not in parts[0]
            return f"{parts[0] if is_simple else f'({parts[0]})'}^{{{parts[1]}}}"
        case "call":
            return _call(node, parts)
        case "apply":
            return kind_printer.application(node, parts)
        case "prime":
            return _wrapped(node.args[0], parts[0], ("symbol",)) + "'" * int(node.name)
        case "cases":
            lines = (
                f"{value} & {when}" for value, when in zip(parts[::2], parts[1::2], strict=True)
            )
            return r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}"
    return _calculus(node, parts)


def _wrapped(node: Node, text: str, plain: tuple[str, ...] = _TIGHT) -> str:
    is_tight = node.op in plain or ("div" in plain and kind_printer.is_tight(node))
    return text if is_tight else f"({text})"


def _sum(node: Node, parts: list[str]) -> str:
    text = ""
    for index, (arg, part) in enumerate(zip(node.args, parts, strict=True)):
        if arg.op in ("neg", "plusminus"):
            text += (f" - {part[1:]}" if arg.op == "neg" else f" {part}") if index else part
        else:
            text += " + " * bool(index) + _wrapped(
                arg, part, (*_TIGHT, "mul", "integral", "antiderivative", "at", "remainder")
            )
    return text


def _call(node: Node, parts: list[str]) -> str:
    if node.name == "root" and node.args[1] == number(2):
        return rf"\sqrt{{{parts[0]}}}"
    if node.name in _TEMPLATES:
        return _TEMPLATES[node.name].format(*parts)
    function = FUNCTIONS[node.name]
    if function.layouts:
        return function.written(parts)
    name = function.letter or function.words.split()[0]
    if not function.letter:
        name = f"\\{name}" if name in _COMMANDS else rf"\operatorname{{{name}}}"
    if function.subscripts:
        name, parts = f"{name}_{{{parts[0]}}}", parts[1:]
    return f"{name}({', '.join(parts)})" if parts else name


def _calculus(node: Node, parts: list[str]) -> str:
    body, variable, *bounds = parts
    enclosed = _wrapped(node.args[0], body)
    match node.op:
        case "derivative" | "derivative_by":
            power = "" if bounds[0] == "1" else f"^{{{bounds[0]}}}"
            d = r"\partial" if node.name.startswith("partial") else "d"
            if node.name.endswith("dependent"):
                return rf"\frac{{{d}{power} {enclosed}}}{{{d} {variable}{power}}}"
            return rf"\frac{{{d}{power}}}{{{d} {variable}{power}}}({body})"
        case "antiderivative":
            return rf"\int {enclosed} \, d{variable}"
        case "integral":
            value = r"\operatorname{PV}" * (node.name == "principal")
            return rf"{value}\int_{{{bounds[0]}}}^{{{bounds[1]}}} {enclosed} \, d{variable}"
        case "limit":
            point = f"({bounds[0]})^{node.name}" if node.name else bounds[0]
            return rf"\lim_{{{variable} \to {point}}} {enclosed}"
        case "extremum":
            sign = rf"\operatorname{{{node.name}}}" if "arg" in node.name else f"\\{node.name}"
            within = f" : {bounds[0]}" if node.args[2].args else ""
            return f"{sign}_{{{variable}{within}}} ({body})"
        case "at":
            return rf"\left[{body}\right]_{{{variable} = {bounds[0]}}}"
    sign = r"\sum" if node.op == "sum" else r"\prod"
    return rf"{sign}_{{{variable} = {bounds[0]}}}^{{{bounds[1]}}} {enclosed}"


def _statement(node: Node, parts: list[str]) -> str:
    if node.op == "relation":
        sign = node.name if node.name in PLAIN_RELATIONS else "\\" + node.name
        return f"{parts[0]} {_RELATIONS.get(sign, sign)} {parts[1]}"
    if node.op == "element":
        return rf"{parts[0]} \in {parts[1]}"
    if node.op == "asymptotic":
        point = f"({parts[2]})^{node.name}" if node.name else parts[2]
        return rf"{parts[0]} \text{{ as }} {parts[1]} \to {point}"
    if node.op == "member":
        return rf"{parts[0]} \in \mathbb{{{node.name}}}"
    if node.op == "not":
        return rf"\neg({parts[0]})"
    simple = ("relation", "member", "element", "not")
    wrapped = [_wrapped(arg, part, simple) for arg, part in zip(node.args, parts, strict=True)]
    return _CONNECTIVES[node.op].join(wrapped) or r"\text{otherwise}"
