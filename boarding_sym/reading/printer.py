"""A syntax tree to LaTeX that leaves no doubt about its structure."""

from boarding_sym.evaluation.functions import FUNCTIONS
from boarding_sym.tree import STATEMENTS, Node, number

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
_TIGHT = ("number", "truncated", "enclosure", "symbol", "constant", "call", "apply", "div", "pow")


def to_latex(node: Node) -> str:
    if node.op in STATEMENTS:
        return _statement(node)
    parts = [to_latex(arg) for arg in node.args]
    match node.op:
        case "number" | "symbol":
            return node.name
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
            return r" \cdot ".join(map(_wrapped, node.args, parts))
        case "div":
            return rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
        case "pow":
            is_simple = node.args[0].op in ("number", "symbol", "constant") and "^" not in parts[0]
            return f"{parts[0] if is_simple else f'({parts[0]})'}^{{{parts[1]}}}"
        case "call":
            return _call(node, parts)
        case "apply":
            listed = ", ".join(parts)
            return (
                f"{node.name}{{{listed}}}" if node.name.endswith("_") else f"{node.name}({listed})"
            )
        case "prime":
            return _wrapped(node.args[0], parts[0], ("symbol",)) + "'" * int(node.name)
        case "cases":
            lines = (
                f"{value} & {when}" for value, when in zip(parts[::2], parts[1::2], strict=True)
            )
            return r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}"
    return _calculus(node, parts)


def _wrapped(node: Node, text: str, plain: tuple[str, ...] = _TIGHT) -> str:
    return text if node.op in plain else f"({text})"


def _sum(node: Node, parts: list[str]) -> str:
    text = ""
    for index, (arg, part) in enumerate(zip(node.args, parts, strict=True)):
        if arg.op in ("neg", "plusminus"):
            text += (f" - {part[1:]}" if arg.op == "neg" else f" {part}") if index else part
        else:
            text += " + " * bool(index) + _wrapped(
                arg, part, (*_TIGHT, "mul", "integral", "antiderivative", "at")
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
    enclosed = f"({body})" if node.args[0].op not in _TIGHT else body
    match node.op:
        case "derivative":
            power = "" if bounds[0] == "1" else f"^{{{bounds[0]}}}"
            if node.name == "dependent":
                return rf"\frac{{d{power} {body}}}{{d {variable}{power}}}"
            return rf"\frac{{d{power}}}{{d {variable}{power}}}({body})"
        case "antiderivative":
            return rf"\int {enclosed} \, d{variable}"
        case "integral":
            return rf"\int_{{{bounds[0]}}}^{{{bounds[1]}}} {enclosed} \, d{variable}"
        case "limit":
            point = f"({bounds[0]})^{node.name}" if node.name else bounds[0]
            return rf"\lim_{{{variable} \to {point}}} {enclosed}"
        case "at":
            return rf"\left[{body}\right]_{{{variable} = {bounds[0]}}}"
    sign = r"\sum" if node.op == "sum" else r"\prod"
    return rf"{sign}_{{{variable} = {bounds[0]}}}^{{{bounds[1]}}} {enclosed}"


def _statement(node: Node) -> str:
    parts = [to_latex(arg) for arg in node.args]
    if node.op == "relation":
        return f"{parts[0]} {_RELATIONS.get(node.name, node.name)} {parts[1]}"
    if node.op == "member":
        return rf"{parts[0]} \in \mathbb{{{node.name}}}"
    if node.op == "not":
        return rf"\neg({parts[0]})"
    simple = ("relation", "member", "not")
    wrapped = [_wrapped(arg, part, simple) for arg, part in zip(node.args, parts, strict=True)]
    return _CONNECTIVES[node.op].join(wrapped) or r"\text{otherwise}"
