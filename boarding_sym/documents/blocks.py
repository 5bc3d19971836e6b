"""Which examples, exercises, proofs and list items each formula stands in."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from boarding_sym.documents.items import Block, Boundary, Formula, Item

MAX_DEPTH = 50  # so that blocks that never end do not take square time

# Environments that only arrange their content. A list is one, though each of its items is a block.
_LAYOUT = re.compile(
    r"itemize|enumerate|description|compact(?:item|enum)|list|tasks|parts|choices|tabular\w*"
    r"|longtable|center|flush(?:left|right)|minipage|multicols|columns?|subequations|quot\w+"
    r"|\w*(?:fig|figure|table)|frame|small|footnotesize|scriptsize|spacing|samepage|landscape"
    r"|widetext|fullwidth|adjustbox|adjustwidth|sloppypar|appendix|appendices|refsection"
)


def with_blocks(items: Iterable[Item]) -> Iterator[Item]:
    """The items, each formula with its ``blocks``. An end that nothing began is passed over."""
    open_blocks: list[Block] = []
    around: tuple[Block, ...] = ()
    for number, item in enumerate(items):
        if isinstance(item, Boundary) and item.kind != "paragraph":
            if item.kind == "end":
                places = [at for at, block in enumerate(open_blocks) if block.name == item.name]
                del open_blocks[max(places, default=len(open_blocks)) :]
            elif item.kind == "begin":
                open_blocks.append(Block(item.name, number))
            elif open_blocks:
                is_next = open_blocks[-1].name == "item"
                open_blocks[len(open_blocks) - is_next :] = [Block("item", number)]
            del open_blocks[:-MAX_DEPTH]
            around = tuple(block for block in open_blocks if not _LAYOUT.fullmatch(block.name))
        yield replace(item, blocks=around) if around and isinstance(item, Formula) else item
