"""Rows of items to expressions: sums, products, brackets and powers."""

from collections.abc import Callable

from boarding_sym.reading.bars import evaluated, reach_of_bar
from boarding_sym.reading.ellipses import DOTS, spelled_out
from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name
from boarding_sym.reading.notation import Context
from boarding_sym.reading.rows import (
    SIGNS,
    TIMES,
    as_printed,
    hides_a_sum,
    is_differential,
    names_variable,
    product,
    start_of,
    total,
)
from boarding_sym.reading.tokens import MAX_NESTING, ReadError
from boarding_sym.tree import Node, call, constant, number, subtract

Form = Callable[["Reader"], Node | None]

_BRACKETS = ("()", "[]", r"\{\}")
_ENCLOSING = {"||": "abs", r"\lfloor\rfloor": "floor", r"\lceil\rceil": "ceiling"}
_VECTORS = (r"\vec", r"\mathbf", r"\boldsymbol", r"\bm", r"\nabla", r"\langle", r"\|", r"\begin")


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
        return Reader(row, self.context, self.forms, end).whole()

    def whole(self) -> Node:
        if hides_a_sum(self.row) and not self.context.choose("unseen-braces", True):
            self.row = as_printed(self.row)
        node = self.expression()
        if self.peek().kind != "end":
            raise self.unexpected()
        return node

    def unexpected(self) -> ReadError:
        item = self.peek()
        if item.kind == "end":
            return ReadError("an expression is missing", item.start)
        if item.kind == "text":
            return ReadError(f"the words '{item.text.strip()}' are not read", item.start)
        if item.text in _VECTORS:
            return ReadError("vectors and matrices are not read", item.start)
        return ReadError(f"'{item.text}' is not understood here", item.start)

    def expression(self) -> Node:
        terms = [self.signed(self.term)]
        settled = 0  # the terms that an earlier evaluation bar has dealt with
        while True:
            if self.peek().is_atom("|") and self.peek().sub:
                bar = self.take()
                first = settled + reach_of_bar(terms[settled:], bar, self.read, self.context)
                body = total(terms[first:])
                terms[first:] = [
                    self.spanning(start_of(body), evaluated(body, bar, self.read, self.context))
                ]
                settled = len(terms)
            if not self.peek().is_atom(*SIGNS):
                return total(spelled_out("sum", terms, self.context))
            terms.append(self.signed(self.term))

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
            if self.peek().is_atom(*TIMES) and not self.peek().scripted:
                self.take()
                if not self.at_differential():
                    factors.append(self.signed(self.factor))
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
        if item.kind == "end" or item.is_atom(*SIGNS, *TIMES, "/"):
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
        node = next((n for form in self.forms if (n := form(self))), None) or self._plain()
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

    def _plain(self) -> Node:
        item = self.peek()
        if item.is_atom("|") and not item.scripted:
            return self._between_bars()
        if item.kind == "fence" and item.sub:
            return self._subscripted_fence()
        core = self._core(item)
        self.take()
        return self.powered(Node(core.op, core.args, core.name, (item.start, item.core_end)), item)

    def _core(self, item: Item) -> Node:
        if item.is_atom(r"\infty"):
            return constant("infinity")
        if item.is_atom(r"\ldots"):
            return Node(DOTS)
        if item.is_fence(r"\{\}") and self.context.choose("braces", False):
            inside = self.read(item.rows[0], item)
            return subtract(inside, call("floor", inside))
        if item.kind == "group" or item.is_fence("..", *_BRACKETS):
            return self.read(item.rows[0], item)
        if item.is_fence(*_ENCLOSING):
            return call(_ENCLOSING[item.text], self.read(item.rows[0], item))
        if item.kind != "command" or item.text not in (r"\frac", r"\binom", r"\sqrt", r"\bar"):
            raise self.unexpected()
        parts = [self.read(row, item) for row in item.rows]
        if item.text == r"\frac":
            return Node("div", tuple(parts))
        if item.text == r"\sqrt":
            return call("root", parts[0], parts[1] if len(parts) > 1 else number(2))
        return call("binomial" if item.text == r"\binom" else "conjugate", *parts)

    def _subscripted_fence(self) -> Node:
        item = self.take()
        body, at_a_point = self.read(item.rows[0], item), names_variable(item.sub or ())
        if item.text == "()" and item.sub and not (item.sup or at_a_point):
            order = self.read(item.sub, item)
            value = _in_base(body, order)
            if value is not None and self.context.choose("base", len(body.name) > 1):
                return number(value)
            if self.context.choose("falling", False):
                body = Node("add", (body, Node("neg", (order,)), number(1)))
            return call("rising", body, order)
        is_sequence = item.text == "()" and at_a_point and item.sub and item.sub[0].text in "ijkmn"
        has_limits = (item.sup or at_a_point) and not is_sequence
        if item.text == ".|" or (item.is_fence(".]", "[]", "()") and has_limits):
            return evaluated(body, item, self.read, self.context)
        raise ReadError("a subscript on these brackets is not understood", item.core_end)

    def _between_bars(self) -> Node:
        start = self.take().start
        self.open_bars += 1
        inside = self.expression()
        self.open_bars -= 1
        if not self.peek().is_atom("|"):
            raise ReadError("'|' is never closed", start)
        closer = self.take()
        return self.powered(Node("call", (inside,), "abs", (start, closer.core_end)), closer)

    def powered(self, base: Node, item: Item) -> Node:
        """Apply the primes and the superscript of the item just taken."""
        if item.sub is not None:
            raise ReadError("this subscript is not understood", item.core_end)
        if item.primes and base.op == "number":
            raise ReadError("minutes and seconds of arc are not read", item.core_end)
        if item.sup and item.sup[0].text in (r"\bar", r"\underline"):
            raise ReadError("rising and falling powers are not read", item.core_end)
        if item.primes:
            base = Node("prime", (base,), str(item.primes))
        if not item.sup:
            return base
        if len(item.sup) == 1 and item.sup[0].is_atom(r"\circ"):
            return Node("div", (Node("mul", (base, constant("pi"))), number(180)))
        return Node("pow", (base, self._exponent(self.read(item.sup, item))))

    def _exponent(self, exponent: Node) -> Node:
        """TeX raises one digit of 2^10, but whoever types it means both."""
        following = self.peek()
        unbraced = exponent.span == (following.start - 1, following.start)
        runs_on = unbraced and following.kind == "digits" and not following.scripted
        if exponent.op == "number" and runs_on and self.context.choose("exponent", True):
            return Node("number", name=exponent.name + self.take().text)
        return exponent


def _in_base(digits: Node, base: Node) -> int | None:
    """(110)_2 is 6."""
    if not all(node.op == "number" and node.name.isdigit() for node in (digits, base)):
        return None
    is_base = max(2, int(max(digits.name)) + 1) <= int(base.name) <= 16
    return int(digits.name, int(base.name)) if is_base else None
