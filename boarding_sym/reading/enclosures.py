"""What stands in brackets or under a command: fractions, roots, tuples, norms and matrices."""

from dataclasses import replace
from fractions import Fraction

from boarding_sym.reading.bars import evaluated, has_variable
from boarding_sym.reading.entries import indices_of
from boarding_sym.reading.expressions import Reader
from boarding_sym.reading.items import Item, Row, Unfamiliar
from boarding_sym.reading.names import base_name, letters_in, spell
from boarding_sym.reading.rows import cells, groups_thousands, names_variable, split
from boarding_sym.reading.transposes import has_vector, is_scalar
from boarding_sym.tree import HOLE, Node, call, number, subtract, symbol

_BRACKETS = ("..", "()", "[]", r"\{\}")
_ENCLOSING = {"||": "abs", r"\lfloor\rfloor": "floor", r"\lceil\rceil": "ceiling"}
_DOTS = (r"\ldots", r"\vdots", r"\ddots")
_NORM = r"\|\|"

_RADICES = ("2", "8", "10", "16")  # with any other, (0.5)_3 is a rising factorial


def read_enclosure(reader: Reader) -> Node | None:
    item = reader.peek()
    if item.kind not in ("fence", "group", "command", "matrix"):
        return None
    if item.kind == "group" and not item.rows[0]:
        return None
    if item.is_fence(_NORM):
        core, item = _norm(reader, item), replace(item, sub=None)
    elif item.sub and item.kind in ("fence", "matrix"):
        return _subscripted(reader, reader.take())
    else:
        core = _core(reader, item)
    reader.take()
    return reader.powered(replace(core, span=(item.start, item.core_end)), item)


def _core(reader: Reader, item: Item) -> Node:
    if item.kind == "command":
        return _command(reader, item)
    if item.kind == "matrix" or item.is_fence("arrayarray"):
        return _matrix(reader, item)
    parts = split_list(item.rows[0])
    if len(parts) > 1 and item.kind == "fence":
        return _listed(reader, item, parts)
    if item.is_fence(r"\{\}") and reader.context.choose("braces", False):
        inside = reader.read(item.rows[0], item)
        return subtract(inside, call("floor", inside))
    if item.kind == "group" or item.is_fence(*_BRACKETS):
        return reader.read(item.rows[0], item)
    if item.is_fence(*_ENCLOSING):
        return call(_ENCLOSING[item.text], reader.read(item.rows[0], item))
    if item.is_fence(r"\langle\rangle"):  # most often an average, so its inside is a formula
        return Node("opaque", (reader.read(item.rows[0], item),), rf"\langle {HOLE}\rangle")
    raise reader.unexpected()


def split_list(row: Row) -> list[Row]:
    """The parts between commas, unless the only commas group the digits of a number."""
    commas = [index for index, item in enumerate(row) if item.is_atom(",")]
    is_number = all(
        0 < at < len(row) - 1 and groups_thousands(*row[at - 1 : at + 2]) for at in commas
    )
    return [row] if is_number else split(row, ",")


def _command(reader: Reader, item: Item) -> Node:
    if item.text not in (r"\frac", r"\binom", r"\sqrt", r"\bar"):
        raise reader.unexpected()
    parts = [reader.read(row, item) for row in item.rows]
    if item.text == r"\frac":
        return Node("div", tuple(parts))
    if item.text == r"\sqrt":
        return call("root", parts[0], parts[1] if len(parts) > 1 else number(2))
    if item.text == r"\binom":
        return call("binomial", *parts)
    context = reader.context
    if context.has_sets:
        return Node("complement", tuple(parts))
    letters = {"i", "z", "w", r"\zeta", *context.notation.complex_letters} - context.indices
    bars = [bar for bar in context.items if bar.text == r"\bar" and not base_name(bar)]
    likely = all(letters & letters_in(bar.rows[0]) for bar in bars) or bool(
        context.notation.handbook
    )
    likely |= parts[0].name == "inner"
    if not context.choose("overline", likely):
        raise reader.unexpected()
    return call("conjugate", *parts)


def _listed(reader: Reader, item: Item, parts: list[Row]) -> Node:
    """[a, b] may be an interval or a commutator, so it is a vector only if it is transposed."""
    is_transposed = bool(item.primes) or spell(item.sup or ()) in ("T", r"\top", r"\mathsf{T}")
    is_angle = item.is_fence(r"\langle\rangle")
    is_vector = item.is_fence("[]") and (is_transposed or len(parts) > 2)
    if not (all(parts) and (is_angle or is_vector or item.is_fence("()"))):
        raise reader.unexpected()
    entries = tuple(reader.read(part, item) for part in parts)
    if is_angle and len(entries) == 2:
        likely = not any(map(is_scalar, entries))
        if reader.context.choose("inner", likely):
            return Node("operator", entries, "inner")
    return Node("tuple", entries)


def _norm(reader: Reader, item: Item) -> Node:
    if spell(item.rows[0]) in (r"\cdot", r"\ldots", "."):
        raise reader.unexpected()
    body = reader.read(item.rows[0], item)
    if not item.sub:
        return Node("operator", (body,), "norm")
    (order, *more), label = item.sub, spell(item.sub)
    if label in ("F", "Fro", "fro"):
        return Node("operator", (body, symbol("F")), "norm")
    if more or order.scripted or not (order.kind == "digits" or label in (r"\infty", "p", "q")):
        raise reader.unexpected()
    return Node("operator", (body, reader.read(item.sub, item)), "norm")


def _matrix(reader: Reader, item: Item) -> Node:
    lines = cells(item)
    entries = [cell for line in lines for cell in line]
    is_full = entries and all(entries) and len({len(line) for line in lines}) == 1
    if not is_full or item.text == r"\{\}" or any(cell[0].is_atom(*_DOTS) for cell in entries):
        raise Unfamiliar("a matrix must have every entry written out", item.start)
    values = tuple(reader.read(_without_comma(cell), item) for cell in entries)
    if item.text == "()" and len(lines) == len(values) == 2 and _is_binomial(reader, values):
        return call("binomial", *values)
    matrix = Node("matrix", values, str(len(lines[0])), (item.start, item.core_end))
    operator = {"||": "det", _NORM: "norm"}.get(item.text)
    return Node("operator", (matrix,), operator) if operator else matrix


def _without_comma(cell: Row) -> Row:
    return cell[:-1] if cell[-1].is_atom(",", ".") else cell


def _is_binomial(reader: Reader, column: tuple[Node, ...]) -> bool:
    matrices = [item for item in reader.context.items if item.kind == "matrix"]
    if any(len(cells(item)) != 2 or len(cells(item)[0]) > 1 for item in matrices):
        return False
    counts = column[0].letters and column[0].letters | column[1].letters <= set("ijklmnrN")
    return reader.context.choose("column", bool(counts))


def _subscripted(reader: Reader, item: Item) -> Node:
    context, subscript = reader.context, item.sub or ()
    at_a_point = names_variable(subscript)
    is_sequence = item.text == "()" and at_a_point and subscript[0].text in "ijkmn"
    has_limits = (item.sup or at_a_point) and not is_sequence
    is_bracket = item.is_fence("()", "[]") or item.kind == "matrix"
    unfamiliar = Unfamiliar("a subscript on these brackets is not understood", item.core_end)
    if not (is_bracket or item.is_fence(".|", ".]")) or is_sequence:
        raise unfamiliar
    body = _core(reader, replace(item, text="()") if item.text[0] == "." else item)
    body = body if body.span else replace(body, span=(item.start, item.core_end))
    scripts = replace(item, sub=None)
    if is_bracket and spell(subscript) == "+":
        return reader.powered(call("max", body, number(0)), scripts)
    if is_bracket and not at_a_point and _is_entry(reader, item, body):
        entry = Node("entry", (body, *indices_of(reader, subscript, item, 2)))
        return reader.powered(reader.spanning(item.start, entry), scripts)
    if item.is_fence(".|") and not (has_limits or has_variable(body, context)):
        raise unfamiliar
    if item.is_fence(".|") or (has_limits and item.kind == "fence"):
        return evaluated(body, item, reader.read, context)
    if not item.is_fence("()") or body.ops & {"derivative", "tuple", "apply"}:
        raise unfamiliar
    order = reader.read(subscript, item)
    value = _in_base(body, order)
    if value is not None and context.choose(
        "base", len(body.name) > 1 and ("." not in body.name or order.name in _RADICES)
    ):
        return number(value)
    if context.choose("falling", False):
        body = Node("add", (body, Node("neg", (order,)), number(1)))
    return call("rising", body, order)


def _is_entry(reader: Reader, item: Item, body: Node) -> bool:
    subscript = item.sub or ()
    is_index = all(part.text in ",ijklmn" or part.kind == "digits" for part in subscript)
    if spell(subscript) in ("x", "y", "t", "xx") and not item.sup and _has_partials(reader, body):
        return True
    if not is_index or (item.sup and item.text == "[]" and item.kind == "fence"):
        return False
    if has_vector(body, reader.context) or body.ops & {"transpose", "operator"}:
        return True
    if item.sup or subscript[0].kind == "digits" or reader.context.notation.handbook:
        return False
    has_matrix = any(name.isupper() and name != "N" for name in body.letters)
    is_pair = len(subscript) > 1 and subscript[-1].kind != "digits"
    return item.text == "[]" or ((has_matrix or is_pair) and reader.context.choose("entry", True))


def _has_partials(reader: Reader, body: Node) -> bool:
    """Beside u_x, the subscript of (uv)_x differentiates."""
    scripts = (spell(item.sub) for item in reader.context.items if item.sub and item.kind == "atom")
    return bool(body.letters) and any(set(script) <= set("xyzt") for script in scripts)


def _in_base(digits: Node, base: Node) -> Fraction | None:
    """(110)_2 is 6, and (1.1)_2 is 3/2."""
    if not (digits.op == base.op == "number" and base.name.isdigit()):
        return None
    whole, _, places = digits.name.partition(".")
    radix = int(base.name)
    is_base = max(2, int(max(whole + places)) + 1) <= radix <= 16
    return Fraction(int(whole + places, radix), radix ** len(places)) if is_base else None
