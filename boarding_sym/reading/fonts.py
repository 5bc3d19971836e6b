"""Fonts that cover several letters: \\mathbf{Ax} is printed as a bold A and a bold x."""

from dataclasses import replace

from boarding_sym.reading.items import Item, Row, is_letter

_SWITCHES = {r"\bf": r"\mathbf", r"\boldmath": r"\mathbf", r"\cal": r"\mathcal"}


def in_font(row: Row, font: str) -> Row:
    """The row with the font on each of its letters, inside any accent."""
    if len(row) == 1 and row[0].kind == "digits" and row[0].text in ("0", "1"):
        return (_wrapped(row[0], font),)
    return tuple(_item_in_font(item, font) for item in row)


def _item_in_font(item: Item, font: str) -> Item:
    if item.kind in ("atom", "text") and is_letter(item.text):
        return _wrapped(replace(item, kind="atom"), font)
    if item.text == font or not item.rows:
        return item
    rows = tuple(tuple(_item_in_font(part, font) for part in row) for row in item.rows)
    return replace(item, rows=rows)


def _wrapped(item: Item, font: str) -> Item:
    bare = replace(item, sub=None, sup=None, primes=0, end=item.core_end, gap="")
    return replace(item, kind="command", text=font, rows=((bare,),), depth=item.depth + 1)


def with_fonts(items: list[Item]) -> list[Item]:
    """Obey switches such as \\bf, and open the groups that only carried a font."""
    row: list[Item] = []
    for index, item in enumerate(items):
        if item.kind == "atom" and item.text in _SWITCHES:
            return [*row, *in_font(tuple(with_fonts(items[index + 1 :])), _SWITCHES[item.text])]
        row += _opened(item) if item.kind == "group" and item.text == "bare" else [item]
    return row


def _opened(group: Item) -> list[Item]:
    if not group.rows[0]:
        return []
    *others, last = group.rows[0]
    if (group.sub and last.sub) or (group.sup and last.sup):
        return [replace(group, text="")]
    if group.scripted:
        sub, sup, primes = last.sub or group.sub, last.sup or group.sup, last.primes + group.primes
        last = replace(last, sub=sub, sup=sup, primes=primes, end=group.end)
    first, *rest = *others, last
    return [replace(first, gap=group.gap), *rest]
