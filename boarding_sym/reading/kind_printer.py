"""LaTeX for the nodes of vectors, arrays, probability and series, given that of their parts."""

import re

from boarding_sym.reading.spellings import FOREIGN_OPERATIONS
from boarding_sym.tree import HOLE, Node

# The nodes that need no brackets as factors.
TIGHT = tuple(
    "number truncated enclosure symbol constant call apply div pow transpose matrix tuple entry "
    "differential expectation variance covariance probability indicator distribution density "
    "complement order".split()
)
_ENCLOSED = frozenset("det tr diag rank vec norm inner kl".split())
_SIGNS = {
    "dot": r"\cdot",
    "cross": r"\times",
    "hadamard": r"\odot",
    "kron": r"\otimes",
    "circ": r"\circ",
    "union": r"\cup",
    "intersection": r"\cap",
}
_NABLAS = {
    "grad": r"\nabla",
    "hessian": r"\operatorname{Hess}",
    "laplacian": r"\nabla^2",
    "div": r"\nabla \cdot",
    "curl": r"\nabla \times",
}
_MOMENTS = {
    "expectation": r"\mathbb{E}",
    "variance": r"\operatorname{Var}",
    "covariance": r"\operatorname{Cov}",
    "probability": r"\mathbb{P}",
}
_CLOSED = re.compile(r"\\[|#{]|\\langle|\\emptyset|\[|\{\}")
_LOOSE = (*FOREIGN_OPERATIONS, r"\cup", r"\cap", r"\setminus")
_ARRAY = re.compile(r"(.*?)(\^\{\(\)\}|\^\{\}|\[\])?(\(,*\))?_")


def is_tight(node: Node) -> bool:
    if node.op == "opaque":
        return bool(_CLOSED.match(node.name)) and not any(sign in node.name for sign in _LOOSE)
    return node.op in TIGHT or (node.op == "operator" and node.name in _ENCLOSED)


def _tight(node: Node, text: str) -> str:
    return text if is_tight(node) else f"({text})"


def _base(node: Node, text: str) -> str:
    """As the base of a superscript."""
    is_name = node.op == "symbol" or (node.op == "apply" and node.name.endswith("_"))
    return text if (is_name and "^" not in text) or node.op in ("matrix", "tuple") else f"({text})"


def side_by_side(product: Node, factors: list[str]) -> str:
    r"""Between vectors \cdot is a scalar product, so it is written only before a number."""
    text = factors[0]
    for before, node, factor in zip(product.args, product.args[1:], factors[1:], strict=False):
        is_number = factor[0].isdigit() or (before.op == "number" and node.op == "div")
        text += (r" \cdot " if is_number else r" \, ") + factor
    return text


def application(node: Node, parts: list[str]) -> str:
    match = _ARRAY.fullmatch(node.name)
    if match is None:
        return f"{node.name}({', '.join(parts)})"
    stem, layout, arguments = match.groups("")
    count = len(arguments) - 1 if arguments else 0
    indices, applied = parts[: len(parts) - count], parts[len(parts) - count :]
    if layout == "[]":
        return f"{stem}[{', '.join(indices)}]"
    upper = (
        layout.replace("()", "(@)").replace("{}", "{@}").replace("@", indices.pop())
        if layout
        else ""
    )
    lower = f"_{{{', '.join(indices)}}}" if indices else ""
    return stem + lower + upper + (f"({', '.join(applied)})" if applied else "")


def _unbracketed(node: Node, text: str) -> str:
    return text[1:-1] if node.op == "tuple" else text


def written(node: Node, parts: list[str]) -> str:
    args, listed = node.args, ", ".join(parts)
    match node.op:
        case "operator":
            return _operator(node, parts)
        case "opaque":
            return _filled(node, parts)
        case "transpose":
            return _base(args[0], parts[0]) + (r"^{\mathrm{H}}" if node.name else r"^{\top}")
        case "matrix":
            width = int(node.name)
            lines = (" & ".join(parts[at : at + width]) for at in range(0, len(parts), width))
            return r"\begin{bmatrix} " + r" \\ ".join(lines) + r" \end{bmatrix}"
        case "tuple":
            return f"({listed})"
        case "entry":
            return f"[{parts[0]}]_{{{', '.join(parts[1:])}}}"
        case "differential":
            return r"\mathrm{d}" + (parts[0] if args[0].op == "symbol" else f"({parts[0]})")
        case "sum_over" | "product_over":
            return _over_a_set(node, parts)
        case "integral_over":
            sign = (r"\oint" if node.name else r"\int") + "".join(f"_{{{p}}}" for p in parts[2:])
            return rf"{sign} {_tight(args[0], parts[0])} \, d{parts[1]}"
        case "indicator":
            return rf"\mathbb{{1}}[{parts[0]}]"
        case "given":
            return r" \mid ".join(map(_unbracketed, args, parts))
        case "distribution":
            name = r"\mathcal{N}" if node.name == "normal" else rf"\mathrm{{{node.name.title()}}}"
            return f"{name}({listed})"
        case "density":
            return parts[1].replace("(", f"({parts[0]}; ", 1)
        case "union" | "intersection":
            return f" {_SIGNS[node.op]} ".join(map(_tight, args, parts))
        case "complement":
            return _base(args[0], parts[0]) + r"^{\complement}"
        case "space":
            return rf"\mathbb{{{node.name}}}^{{" + r" \times ".join(parts) + "}"
        case "order":
            return "\\" * (len(node.name) > 1) + f"{node.name}({parts[0]})"
        case "remainder":
            return r"\cdots"
    subscript = f"_{{{_unbracketed(args[1], parts[1])}}}" if args[1:] else ""
    return f"{_MOMENTS[node.op]}{subscript}[{_unbracketed(args[0], parts[0])}]"


def _operator(node: Node, parts: list[str]) -> str:
    name, operand = node.name, _tight(node.args[0], parts[0])
    subscript = f"_{{{parts[1]}}}" if parts[1:] else ""
    if name in _SIGNS:
        return f" {_SIGNS[name]} ".join(map(_tight, node.args, parts))
    if name in _NABLAS:
        sign = r"\nabla^2" if name == "hessian" and subscript else _NABLAS[name]
        return f"{sign}{subscript} " + (
            parts[0] if node.args[0].op == "symbol" else f"({parts[0]})"
        )
    match name:
        case "norm":
            return rf"\left\|{parts[0]}\right\|{subscript}"
        case "inner":
            return rf"\langle {parts[0]}, {parts[1]} \rangle"
        case "kl":
            return rf"\mathrm{{KL}}({parts[0]} \| {parts[1]})"
        case "advect":
            return rf"({operand} \cdot \nabla)({parts[1]})"
        case "partial":
            return rf"\partial{subscript}({parts[0]})"
    return rf"\operatorname{{{name}}}({_unbracketed(node.args[0], parts[0])})"


def _over_a_set(node: Node, parts: list[str]) -> str:
    sign = r"\sum" if node.op == "sum_over" else r"\prod"
    condition, subscript = node.args[1], ", ".join(parts[2:])
    if condition.op != "and" or condition.args:
        subscript += " : " + parts[1].replace(r" \text{ and } ", ", ")
    return f"{sign}_{{{subscript}}} {_tight(node.args[0], parts[0])}"


def _filled(node: Node, parts: list[str]) -> str:
    text, *pieces = node.name.split(HOLE)
    for arg, part, piece in zip(node.args, parts, pieces, strict=True):
        is_enclosed = text.endswith(r"\langle ") and piece.startswith(r"\rangle")
        text += (part if is_enclosed or arg.op in ("symbol", "number") else f"({part})") + piece
    return text
