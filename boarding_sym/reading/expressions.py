"""Rows of items to expressions: sums, products, brackets and powers."""

import re
from collections.abc import Callable
from dataclasses import replace

from boarding_sym.reading.bars import evaluated, has_variable, reach_of_bar
from boarding_sym.reading.ellipses import DOTS, spelled_out, unread_dots
from boarding_sym.reading.items import MAX_NESTING, LoneOperator, ReadError, Unfamiliar
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, spell
from boarding_sym.reading.notation import Context
from boarding_sym.reading.opaque import opaque
from boarding_sym.reading.rows import (
    SIGNS,
    TIMES,
    as_printed,
    hides_a_sum,
    is_differential,
    joined,
    names_variable,
    product,
    split,
    start_of,
    total,
)
from boarding_sym.reading.spellings import FOREIGN_OPERATIONS, is_known
from boarding_sym.reading.transposes import PRODUCTS, is_scalar, primes_transpose, transposed
from boarding_sym.tree import Node, call, constant, number

Form = Callable[["Reader"], Node | None]

_SET_OPERATIONS = {r"\cup": "union", r"\cap": "intersection", r"\setminus": "intersection"}
_WEAK_SIGNS = FOREIGN_OPERATIONS | _SET_OPERATIONS.keys()
_JOINING = (*SIGNS, *TIMES, *PRODUCTS, "/")


class Reader:
    """A cursor in one row. Each of the ``forms`` may read a factor that starts at the cursor."""

    def __init__(self, row: Row, context: Context, forms: tuple[Form, ...], end: int) -> None:
        self.row, self.context, self.forms, self.end = row, context, forms, end
        self.index = 0
        self.open_bars = 0
        self.integrals: list[Node | None] = []  # the variable of each open integral, once seen

    def peek(self, ahead: int = 0) -> Item:
        if self.index + ahead < len(self.row):
            return self.row[self.index + ahead]
        return Item("end", "", self.end, self.end)

    def take(self) -> Item:
        item = self.peek()
        self.index += 1
        return item

    def spanning(self, start: int, node: Node) -> Node:
        return Node(node.op, node.args, node.name, (start, self.row[self.index - 1].end))

    def read(self, row: Row, parent: Item) -> Node:
        end = row[-1].end if row else parent.end - 1
        node = Reader(row, self.context, self.forms, end).whole()
        if node.op == DOTS:
            raise unread_dots(node)
        return node

    def whole(self) -> Node:
        if not self.context.atoms.isdisjoint(_WEAK_SIGNS) and (node := self._weakly_joined()):
            return node
        if hides_a_sum(self.row) and not self.context.choose("unseen-braces", True):
            self.row = as_printed(self.row)
        node = self.expression()
        if self.peek().kind != "end":
            raise self.unexpected()
        return node

    def _weakly_joined(self) -> Node | None:
        """Operations on sets, and those whose precedence is not known, cut the whole row."""
        signs = {item.text for item in self.row[1:-1] if item.kind == "atom"} & _WEAK_SIGNS
        if not signs:
            return None
        if any(item.is_atom(",", ":", "=", "<", ">", r"\le", r"\ge", r"\in") for item in self.row):
            return None
        between_bars = split(self.row, "|")[1::2]
        is_counted = signs <= _SET_OPERATIONS.keys() and not any(
            item.is_atom(*signs) for part in split(self.row, "|")[::2] for item in part
        )
        if is_counted and between_bars and len(split(self.row, "|")) % 2:
            return None  # the sizes of sets, each of which is read between its bars
        is_listed = any(item.is_atom(r"\ldots", "|") for item in self.row)
        if is_listed or len(signs) > 1 or not signs <= _SET_OPERATIONS.keys():
            return opaque(self.row, self.context)
        (sign,) = signs
        first, *others = (self.read(part, self.row[-1]) for part in split(self.row, sign))
        if sign == r"\setminus":
            others = [Node("complement", (other,), span=other.span) for other in others]
        return joined(_SET_OPERATIONS[sign], [first, *others])

    def unexpected(self) -> ReadError:
        item = self.peek()
        if item.kind == "end":
            return ReadError("an expression is missing", item.start)
        if item.kind == "text":
            return Unfamiliar(f"the words '{item.text.strip()}' are not read", item.start)
        error = Unfamiliar if item.kind != "atom" or is_known(item.text) else ReadError
        return error(f"'{item.text or spell((item,))}' is not understood here", item.start)

    def expression(self) -> Node:
        terms = [self.signed(self.term)]
        settled = 0  # the terms that an earlier evaluation bar has dealt with
        while True:
            if self.peek().is_atom("|") and self.peek().sub:
                bar = self.take()
                first = settled + reach_of_bar(terms[settled:], bar, self.read, self.context)
                body = total(terms[first:])
                value = self.spanning(start_of(body), self.evaluated(body, bar))
                terms[first:] = [self.continued([value], lambda factors: False)]
                settled = len(terms)
                continue
            if not self.peek().is_atom(*SIGNS):
                return total(spelled_out("sum", terms, self.context))
            terms.append(self.signed(self.term))

    def evaluated(self, body: Node, bar: Item) -> Node:
        """With no variable in sight, the bar of f|_a only makes a name."""
        if bar.sup or names_variable(bar.sub or ()) or has_variable(body, self.context):
            return evaluated(body, bar, self.read, self.context)
        items = tuple(item for item in self.row[: self.index] if item.end > start_of(body))
        return opaque(items, self.context)

    def signed(self, read: Callable[[], Node]) -> Node:
        signs: list[Item] = []
        while self.peek().is_atom(*SIGNS) and not self.peek().scripted and len(signs) < 3:
            signs.append(self.take())
        node = read()
        for sign in reversed(signs):
            if sign.text == "-":
                node = self.spanning(sign.start, Node("neg", (node,)))
            elif sign.text != "+":
                upper = "+" if sign.text == r"\pm" else "-"
                node = self.spanning(sign.start, Node("plusminus", (node,), upper))
        return node

    def term(self, stop: Callable[[list[Node]], bool] = lambda factors: False) -> Node:
        return self.continued([self.factor()], stop)

    def continued(self, factors: list[Node], stop: Callable[[list[Node]], bool]) -> Node:
        """Multiply and divide on from the factors already read."""
        while not stop(factors):
            if self.peek().is_atom(*TIMES, *PRODUCTS) and not self.peek().scripted:
                factors = self._multiplied(factors, stop)
            elif self.peek().is_atom("/") and not self.peek().scripted:
                self.take()
                top = product(spelled_out("product", factors, self.context))
                quotient = Node("div", (top, self._divisor(top)))
                factors = [self.spanning(start_of(top), quotient)]
            elif self.starts_factor(factors[-1]):
                factors.append(self.factor())
            else:
                break
        return product(spelled_out("product", factors, self.context))

    def _multiplied(self, factors: list[Node], stop: Callable[[list[Node]], bool]) -> list[Node]:
        """Between vectors the sign matters, and it joins whole runs of factors."""
        sign = self.take()
        if self.at_differential():
            return factors
        right = [self.signed(self.factor)]
        left, name = product(factors), PRODUCTS.get(sign.text)
        if sign.is_atom(*TIMES):
            is_listed = "tuple" in left.ops and "tuple" in right[0].ops
            if not (name and (self.context.shows_vectors or is_listed)) or is_scalar(left):
                return factors + right
        while not stop(factors + right):
            if self.starts_factor(right[-1]):
                right.append(self.factor())
            elif name == "dot" and self.peek().is_atom(r"\times"):
                right = self._multiplied(right, stop)
            else:
                break
        has_dots = any(part.op == DOTS for part in factors + right)
        if sign.is_atom(*TIMES) and (has_dots or is_scalar(product(right))):
            return factors + right
        if has_dots:
            raise unread_dots(next(part for part in factors + right if part.op == DOTS))
        return [joined("operator", [left, product(right)], name or "")]

    def _divisor(self, top: Node) -> Node:
        factors = [self.signed(self.factor)]
        while self.starts_factor(factors[-1]):
            following = self.peek()
            is_letter = base_name(following) is not None or following.text == r"\sqrt"
            tight = not following.gap and (is_letter or not top.op == factors[0].op == "number")
            if not self.context.choose("slash", tight):
                break
            factors.append(self.factor())
        return product(factors)

    def starts_factor(self, previous: Node) -> bool:
        item = self.peek()
        if item.is_atom("|"):
            return not item.sub and (not self.open_bars or self._bar_opens(previous))
        if item.kind == "end" or item.is_atom(*_JOINING):
            return False
        return not self.at_differential()

    def _bar_opens(self, previous: Node) -> bool:
        """Inside bars, another bar closes them unless it could as well open an inner pair."""
        later = sum(item.is_atom("|") and not item.sub for item in self.row[self.index + 1 :])
        following = self.peek(1)
        if later <= self.open_bars or self.peek().scripted or base_name(following) is None:
            return False
        likely = previous.op == "number" and self.row[self.index - 2].is_atom("|")
        return self.context.choose("bars", likely)

    def at_differential(self) -> bool:
        return bool(self.integrals) and is_differential(self.peek(), self.peek(1))

    def factor(self) -> Node:
        start = self.peek().start
        self.context.depth += 1
        if self.context.depth > MAX_NESTING:
            raise ReadError(f"nesting is deeper than the limit of {MAX_NESTING}", start)
        first = self.index
        try:
            node = next((n for form in self.forms if (n := form(self))), None) or self._plain()
        except Unfamiliar as error:
            node = self._delimited(first, error)
        finally:
            self.context.depth -= 1
        node = self.spanning(start, node)
        for _ in range(3):
            if not self.peek().is_atom("!", r"\%"):
                break
            mark = self.take()
            if mark.text == r"\%":
                node = Node("div", (node, number(100)), "percent")
            elif self.peek().is_atom("!") and not mark.scripted:
                node, mark = call("factorial2", node), self.take()
            else:
                node = call("factorial", node)
            node = self.spanning(start, self.powered(self.spanning(start, node), mark))
        return node

    def _delimited(self, first: int, error: Unfamiliar) -> Node:
        """The factor that holds unfamiliar notation, as an opaque term."""
        if first >= len(self.row):
            raise error
        head = self.row[first]
        self.index = min(max(self.index, first + 1), len(self.row))
        last = self.row[self.index - 1]
        is_name = base_name(last) is not None
        is_whole = last.kind in ("fence", "matrix", "command", "group") or is_name
        is_inside = head.start < error.position < last.end or last.kind not in ("atom", "text")
        is_applied = last.kind != "fence" and self.peek().is_fence("()")
        if not (is_inside and (is_whole or is_applied or last.kind == "digits")):
            raise error
        if isinstance(error, LoneOperator):
            if not (head.kind in ("fence", "group") and self.starts_factor(number(1))):
                raise error
            self.index = self.end_of_term()
        elif is_applied:
            self.take()
        return self.opaque_from(first)

    def opaque_from(self, first: int) -> Node:
        """The items up to the cursor. A whole power on the last of them stays a power."""
        *others, last = self.row[first : self.index]
        is_power = last.sup and re.fullmatch(r"-?\d+(/\d+)?|\\frac\{\d+\}\{\d+\}", spell(last.sup))
        if not is_power or last.is_fence(r"\{\}") or (last.sub and last.is_fence("()", "[]")):
            return opaque((*others, last), self.context)
        end = (
            last.sub[-1].end
            if last.sub and last.sup and last.sub[0].start < last.sup[0].start
            else last.core_end
        )
        base = opaque((*others, replace(last, sup=None, end=end)), self.context)
        return self.powered(base, replace(last, sub=None, primes=0))

    def end_of_term(self, start: int | None = None) -> int:
        """Where the term at the cursor, or at ``start``, ends: found without reading it."""
        start = self.index if start is None else start
        bars = 0
        for index in range(start, len(self.row)):
            item = self.row[index]
            is_bar = item.is_atom("|")
            is_sign = item.is_atom(*SIGNS) and not bars % 2
            follows_operand = index > start and not self.row[index - 1].is_atom(*_JOINING)
            closes = (is_bar and self.open_bars) or (
                self.integrals
                and self.row[index + 1 :]
                and is_differential(item, self.row[index + 1])
            )
            if (is_sign and follows_operand) or closes:
                return index
            bars += is_bar
        return len(self.row)

    def _plain(self) -> Node:
        item = self.peek()
        if item.is_atom("|") and not item.scripted:
            return self._between_bars()
        if not item.is_atom(r"\infty", r"\ldots"):
            raise self.unexpected()
        core = constant("infinity") if item.text == r"\infty" else Node(DOTS)
        return self.powered(replace(core, span=(item.start, item.core_end)), self.take())

    def _between_bars(self) -> Node:
        start = self.take().start
        self.open_bars += 1
        inside = self._set_before_a_bar() or self.expression()
        self.open_bars -= 1
        if not self.peek().is_atom("|"):
            raise Unfamiliar("'|' is never closed", start)
        closer = self.take()
        return self.powered(Node("call", (inside,), "abs", (start, closer.core_end)), closer)

    def _set_before_a_bar(self) -> Node | None:
        row = split(self.row[self.index :], "|")[0]
        if not any(item.is_atom(*_SET_OPERATIONS) for item in row):
            return None
        self.index += len(row)
        return self.read(row, row[-1])

    def powered(self, base: Node, item: Item) -> Node:
        """Apply the primes and the superscript of the item just taken."""
        if item.sub is not None:
            raise Unfamiliar("this subscript is not understood", item.core_end)
        if item.primes and base.op == "number":
            raise ReadError("minutes and seconds of arc are not read", item.core_end)
        if item.sup and item.sup[0].text in (r"\bar", r"\underline"):
            raise Unfamiliar("rising and falling powers are not read", item.core_end)
        if item.primes:
            base = self._primed(base, item)
        if not item.sup:
            return base
        if len(item.sup) == 1 and item.sup[0].is_atom(r"\circ"):
            return Node("div", (Node("mul", (base, constant("pi"))), number(180)))
        is_complement = (
            self.context.has_sets and base.op != "number" and spell(item.sup) in ("c", "C")
        )
        if is_complement or item.sup[0].is_atom(r"\complement"):
            return Node("complement", (base,))
        return transposed(base, item.sup, self.context) or self._power(base, item)

    def _primed(self, base: Node, item: Item) -> Node:
        span = (base.span[0], item.core_end + item.primes) if base.span and item.sup else None
        if item.primes == 1 and primes_transpose(self.context):
            return Node("transpose", (base,), span=span)
        if item.primes == 1 and self.context.in_event:
            return Node("complement", (base,), span=span)
        return Node("prime", (base,), str(item.primes))

    def _power(self, base: Node, item: Item) -> Node:
        row = item.sup or ()
        if (row[-1].is_atom(*SIGNS) and len(row) > 1) or (
            len(row) == 1 and item.kind == "fence" and row[0].is_atom(*SIGNS)
        ):
            raise Unfamiliar("this superscript is not understood", row[0].start)
        return Node("pow", (base, self._exponent(self.read(row, item))))

    def _exponent(self, exponent: Node) -> Node:
        """TeX raises one digit of 2^10, but whoever types it means both."""
        following = self.peek()
        unbraced = exponent.span == (following.start - 1, following.start)
        runs_on = unbraced and following.kind == "digits" and not following.scripted
        if exponent.op == "number" and runs_on and self.context.choose("exponent", True):
            return Node("number", name=exponent.name + self.take().text)
        return exponent
