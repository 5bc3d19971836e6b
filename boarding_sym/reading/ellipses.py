"""Sums and products that are written with an ellipsis."""

from collections.abc import Sequence

from boarding_sym.reading.items import NoPattern
from boarding_sym.reading.notation import Context
from boarding_sym.reading.patterns import Terms
from boarding_sym.reading.printer import to_latex
from boarding_sym.reading.rows import joined, start_of
from boarding_sym.tree import Node, constant, symbol

DOTS = "dots"  # a node that lives only while its formula is being read
_INDICES = ("k", "j", "m", "l", r"\nu", r"\mu")


def spelled_out(op: str, parts: Sequence[Node], context: Context) -> list[Node]:
    """The terms or factors, with the run around the dots as one ``sum`` or ``product``."""
    places = [place for place, part in enumerate(parts) if _is_dots(part)]
    if not places or len(parts) == 1:
        return list(parts)
    dots, is_endless = parts[places[0]], _is_dots(parts[-1])
    before = list(parts[: places[0]])
    after = [part for part in parts[places[0] :] if not _is_dots(part)]
    # 1...n is more often a range than a product.
    is_too_short = not before or (op == "product" and len(before + after) < 3)
    index = _unused_letter(parts, context)
    # Dots that end a series with no pattern stand for its smaller terms.
    is_series = op == "sum" and bool(before) and not after and len(places) == 1
    truncated = [*before, Node("remainder", span=dots.span)]
    if is_too_short or index is None or len(places) > 1 + is_endless:
        raise unread_dots(dots)
    terms = Terms(index, before + after)
    pattern = terms.between(before, after) if after else terms.continuing(before)
    if is_reversed := not (pattern or is_endless):
        before, after = after[::-1], before[::-1]
        pattern = terms.between(before, after)
    if is_series and not pattern:
        return truncated
    if is_reversed and op == "product" and context.shows_vectors:
        raise unread_dots(dots)
    if not pattern or (is_endless and pattern.after < len(after)):
        raise unread_dots(dots)
    if (
        pattern.is_guess
        and not context.choose("ellipsis", True, to_latex(pattern.term))
        and is_series
    ):
        return truncated
    covered = [*before[-pattern.before :], *after[: pattern.after], parts[places[-1]]]
    last = constant("infinity") if is_endless else pattern.last
    operands = (pattern.term, index, pattern.first, last)
    run = Node(op, operands, str(pattern.before), joined("add", covered).span)
    spelled = [*before[: -pattern.before], run, *after[pattern.after :]]
    return spelled[::-1] if is_reversed else spelled


def unread_dots(dots: Node) -> NoPattern:
    problem = "no pattern is seen around this ellipsis; write the sum or product out"
    return NoPattern(problem, start_of(dots))


def _is_dots(part: Node) -> bool:
    return part.op == DOTS or (part.op in ("neg", "plusminus") and _is_dots(part.args[0]))


def _unused_letter(parts: Sequence[Node], context: Context) -> Node | None:
    inner = (node.name for part in parts for node in part.walk())
    taken = {*context.counts, *context.bound, *inner}
    return next((symbol(name) for name in _INDICES if name not in taken), None)
