"""Which bracket closes which, where authors leave that to the eye."""

from dataclasses import replace

from boarding_sym.reading.items import MAX_NESTING, Item, ReadError, Token, Unpaired, is_letter

_BARS = {r"\lvert": "|", r"\rvert": "|", r"\lVert": r"\|", r"\rVert": r"\|"}


def pair_brackets(tokens: list[Token]) -> list[Token]:
    """Check the nesting, and settle the brackets that authors leave unpaired on purpose."""
    paired: list[Token] = []
    unclosed: list[int] = []  # places in ``paired``
    bars: dict[int, list[int]] = {}  # the places of the plain bars directly inside each opener
    broken_lines = 0

    def close_bras() -> None:
        while unclosed and paired[unclosed[-1]].text == r"\langle" and bars.get(unclosed[-1]):
            place = bars[unclosed.pop()][0]
            paired[place] = replace(paired[place], kind="CLOSE")

    for index, token in enumerate(tokens):
        if token.text in _BARS:
            token = replace(token, text=_BARS[token.text])
        if token.kind in ("CLOSE", "RBRACE") and token.text not in (r"\rangle", "|"):
            close_bras()
        level = unclosed[-1] if unclosed else -1
        opener = paired[level].text if unclosed else ""
        scripted = index + 1 < len(tokens) and tokens[index + 1].kind in ("SUB", "SUP")
        if token.kind == "CLOSE" and token.text == "." and opener not in (r"\{", ".", r"\langle"):
            broken_lines += 1  # \right. and a later \left. only carry a bracket over a line break
            continue
        if token.kind == "OPEN" and token.text == "." and broken_lines:
            broken_lines -= 1
            continue
        if token.kind == "CLOSE" and scripted and token.text in "|]" and opener in ("", "{"):
            token = replace(token, kind="ATOM", text="|")  # an evaluation bar with no opener
        elif token.text == r"\rangle" and opener not in (r"\langle", "|") and bars.get(level):
            place = bars[level].pop()
            paired[place] = replace(paired[place], kind="OPEN")  # a ket
        elif token.kind in ("OPEN", "ROOT", "LBRACE"):
            unclosed.append(len(paired))
            if len(unclosed) > MAX_NESTING:
                raise ReadError(f"nesting is deeper than the limit of {MAX_NESTING}", token.start)
        elif token.kind in ("CLOSE", "RBRACE"):
            if not unclosed or (opener == "{") != (token.kind == "RBRACE"):
                raise Unpaired(f"'{token.text}' closes nothing", token.start)
            unclosed.pop()
        elif token.text == "|":
            bars.setdefault(level, []).append(len(paired))
        paired.append(token)
    close_bras()
    if unclosed:
        raise Unpaired(f"'{paired[unclosed[-1]].text}' is never closed", paired[unclosed[-1]].start)
    return paired


def with_norms(items: list[Item]) -> list[Item]:
    """Make a fence of each pair of double bars, however they were typed."""
    if not any(item.text in ("|", r"\|", "||") for item in items):
        return items
    row: list[Item] = []
    opened: list[int] = []
    doubled = _doubled(items)
    for index, item in enumerate(doubled):
        if not item.is_atom(r"\|"):
            row.append(_as_norm(item))
        elif opened and (item.scripted or _ends_operand(row[-1])):
            start = opened.pop()
            opener, inside = row[start], tuple(row[start + 1 :])
            depth = 1 + max((part.depth for part in inside), default=0)
            fence = replace(item, kind="fence", text=r"\|\|", rows=(inside,), depth=depth)
            row[start:] = [replace(fence, start=opener.start, gap=opener.gap)]
        else:
            opened += [len(row)] * any(later.is_atom(r"\|") for later in doubled[index + 1 :])
            row.append(item)
    return row


def _ends_operand(item: Item) -> bool:
    is_word = is_letter(item.text) or item.text.isdigit()
    return item.kind != "atom" or is_word or item.is_atom("!", "|", r"\cdot", r"\ldots", ".")


def _as_norm(item: Item) -> Item:
    inside = item.rows[0] if item.is_fence("||") else ()
    if len(inside) == 1 and inside[0].is_fence("||") and not inside[0].scripted:
        return replace(item, text=r"\|\|", rows=inside[0].rows)
    return item


def _doubled(items: list[Item]) -> list[Item]:
    """||x|| is a norm, but neither ||x| - |y|| nor |a||b||c| holds one."""
    bars = [index for index, item in enumerate(items) if item.is_atom("|")]

    def is_double(at: int) -> bool:
        is_adjacent = at + 1 < len(bars) and bars[at + 1] == bars[at] + 1
        return is_adjacent and not items[bars[at]].scripted

    firsts: list[int] = []
    at = 0
    while at < len(bars):
        if is_double(at) and (is_double(at + 2) or len(bars) == 2):
            firsts += bars[at : at + 4 : 2]
            at += 2
        at += 2
    row = list(items)
    for index in reversed(firsts):
        first, second = row[index : index + 2]
        row[index : index + 2] = [replace(second, text=r"\|", start=first.start, gap=first.gap)]
    return row
