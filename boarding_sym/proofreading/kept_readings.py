"""The readings of formulas, kept in the cache: reading is most of what a second run would cost."""

from contextlib import suppress
from dataclasses import astuple
from typing import Any

from boarding_sym.proofreading.cache import Cache, key_of
from boarding_sym.proofreading.context import read_once
from boarding_sym.reading.doubts import Doubt
from boarding_sym.reading.formula import Notation, ReadError, Reading
from boarding_sym.tree import Node


def kept_reading(cache: Cache, text: str, notation: Notation) -> Reading | ReadError:
    key = key_of(("reading", text, notation))
    with suppress(TypeError, ValueError):  # it is missing or damaged
        tree, doubts = cache.get(key)
        return Reading(_revived(*tree), tuple(Doubt(*doubt) for doubt in doubts))
    reading = read_once(text, notation)
    if isinstance(reading, Reading):
        cache.put(key, (_plain(reading.tree), [*map(astuple, reading.doubts)]))
    return reading


def _plain(node: Node) -> tuple[object, ...]:
    return node.op, [*map(_plain, node.args)], node.name, node.span


def _revived(op: str, args: Any, name: str, span: Any) -> Node:
    return Node(op, tuple(_revived(*arg) for arg in args), name, span and tuple(span))
