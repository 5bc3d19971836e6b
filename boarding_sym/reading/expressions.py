"""Rows of items to expressions: sums, products, powers and numbers."""

from collections.abc import Callable
from dataclasses import replace

from boarding_sym.reading.layout import Item, Row
from boarding_sym.reading.names import base_name, full_name
from boarding_sym.reading.notation import Context
from boarding_sym.reading.tokens import MAX_NESTING, ReadError
from boarding_sym.tree import Node, call, constant, number

Form = Callable[["Reader"], Node | None]

SIGNS = ("+", "-", r"\pm", r"\mp")
TIMES = (r"\cdot", "*")
MAX_DIGITS = 2000
_ENCLOSING = {"||": "abs", r"\lfloor\rfloor": "floor", r"\lceil\rceil": "ceiling"}
_REASONS = {
    r"\ldots": "an ellipsis is not read; write the sum or product out",
    **dict.fromkeys(
        [r"\vec", r"\mathbf", r"\boldsymbol", r"\bm", r"\nabla", r"\langle", r"\|", r"\begin"],
        "vectors and matrices are not read",
    ),
}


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

    def inner(self, row: Row, parent: Item) -> "Reader":
        return Reader(row, self.context, self.forms, row[-1].end if row else parent.end - 1)

    def read(self, row: Row, parent: Item) -> Node:
        return self.inner(row, parent).whole()

    def whole(self) -> Node:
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
        return ReadError(
            _REASONS.get(item.text, f"'{item.text}' is not understood here"), item.start
        )

    def expression(self) -> Node:
        terms = [self.signed(self.term)]
        settled = 0
        while True:
            if self.peek().is_atom("|") and self.peek().sub:
                settled = self._evaluate_trailing(terms, settled)
            if not self.peek().is_atom(*SIGNS):
                return total(terms)
            terms.append(self.signed(self.term))

    def _evaluate_trailing(self, terms: list[Node], settled: int) -> int:
        """Apply a bare evaluation bar to the terms before it that hold its variable."""
        if settled == len(terms):
            raise self.unexpected()
        bar = self.take()
        variable, _ = self._evaluation_point(bar.sub or (), bar, total(terms[settled:]))
        first = len(terms) - 1
        for index in range(first - 1, settled - 1, -1):
            if terms[index].ops & {"integral", "at"}:
                break
            first = index if variable.name in terms[index].letters else first
        if first < len(terms) - 1 and not self.context.choose(
            "bar", True, "the bar covers the whole sum", "the bar covers the last term only"
        ):
            first = len(terms) - 1
        body = total(terms[first:])
        terms[first:] = [self.spanning(start_of(body), self.evaluated(body, bar))]
        return len(terms)

    def evaluated(self, body: Node, bracket: Item) -> Node:
        """The body at the bracket's subscript, or between its two scripts."""
        variable, lower = self._evaluation_point(bracket.sub or (), bracket, body)
        low = Node("at", (body, variable, lower))
        if bracket.sup is None:
            return low
        upper = bracket.sup[2:] if _names_variable(bracket.sup) else bracket.sup
        high = Node("at", (body, variable, self.read(upper, bracket)))
        return Node("add", (high, Node("neg", (low,))), "between")

    def _evaluation_point(self, row: Row, bracket: Item, body: Node) -> tuple[Node, Node]:
        if _names_variable(row):
            return Node("symbol", name=full_name(row[0]) or ""), self.read(row[2:], bracket)
        point = self.read(row, bracket)
        usual = ("x", "t", "u", "y", r"\theta", "r", "s", "z", "v", "w")
        limits = point.letters | (self.read(bracket.sup, bracket).letters if bracket.sup else set())
        letters = sorted(body.letters - limits or body.letters)
        ranked = [n for n in (*self.context.differentials, *usual, *letters) if n in letters]
        first, *others = list(dict.fromkeys(ranked)) or ["x"]
        if others and not self.context.choose(
            "evaluated-letter",
            True,
            f"the bracket is evaluated in {first}",
            f"the bracket is evaluated in {others[0]}",
            f"write {first} = in its subscript",
        ):
            first = others[0]
        return Node("symbol", name=first), point

    def signed(self, read: Callable[[], Node]) -> Node:
        signs: list[Item] = []
        while self.peek().is_atom(*SIGNS) and not self.peek().scripted and len(signs) < 3:
            signs.append(self.take())
        node = read()
        for sign in reversed(signs):
            if sign.text == "-":
                node = Node("neg", (node,))
            elif sign.text != "+":
                node = Node("plusminus", (node,), "+" if sign.text == r"\pm" else "-")
            node = self.spanning(sign.start, node) if sign.text != "+" else node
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
                top = product(factors)
                quotient = Node("div", (top, self._divisor(top)))
                factors = [self.spanning(start_of(top), quotient)]
            elif self.starts_factor(factors[-1]):
                factors.append(self.factor())
            else:
                break
        return product(factors)

    def _divisor(self, top: Node) -> Node:
        factors = [self.signed(self.factor)]
        while self.starts_factor(factors[-1]):
            following = self.peek()
            is_letter = base_name(following) is not None or following.text == r"\sqrt"
            tight = not following.gap and (is_letter or not top.op == factors[0].op == "number")
            if not self.context.choose("slash", tight, "a/bc is a/(bc)", "a/bc is (a/b)c"):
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
        return self.context.choose("bars", likely, "the bars nest", "the bars do not nest")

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
        if item.kind == "digits":
            return self._number()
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
        if item.kind == "group" or item.is_fence("()", "[]", r"\{\}", ".."):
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
        body = self.read(item.rows[0], item)
        if item.text == "()" and not _names_variable(item.sub or ()):
            if item.sup is None:
                return call("rising", body, self.read(item.sub or (), item))
        elif item.text not in ("()", "[]", ".|", ".]", r"\{\}"):
            raise ReadError("a subscript on these brackets is not understood", item.core_end)
        if item.sup is None and not _names_variable(item.sub or ()) and item.text != ".|":
            raise ReadError("a subscript on these brackets is not understood", item.core_end)
        return self.evaluated(body, item)

    def _between_bars(self) -> Node:
        start = self.take().start
        self.open_bars += 1
        inside = self.expression()
        self.open_bars -= 1
        if not self.peek().is_atom("|"):
            raise ReadError("'|' is never closed", start)
        closer = self.take()
        return self.powered(Node("call", (inside,), "abs", (start, closer.core_end)), closer)

    def _number(self) -> Node:
        before = self.row[self.index - 1] if self.index else None
        first = item = self.take()
        if (
            before
            and not before.scripted
            and not item.scripted
            and (before.kind == "digits" or before.is_atom("e"))
        ):
            raise ReadError("an operator is missing before this number", item.start)
        digits = item.text
        while groups_thousands(item, self.peek(), self.peek(1)):
            self.take()
            item = self.take()
            digits += item.text
        if len(digits) > MAX_DIGITS:
            raise ReadError(
                f"a number is longer than the limit of {MAX_DIGITS} digits", first.start
            )
        node = Node(
            "number", name="0" * digits.startswith(".") + digits, span=(first.start, item.core_end)
        )
        if item.scripted:
            return self.powered(node, item)
        if "." in digits and self.peek().is_atom(r"\ldots"):
            self.take()
            return replace(node, op="truncated")
        return self._repeating(node) or self._mixed(node) or node

    def _repeating(self, start: Node) -> Node | None:
        ahead = int("." not in start.name)
        bar = self.peek(ahead)
        if (
            (ahead and not self.peek().is_atom("."))
            or bar.text != r"\bar"
            or not _is_whole(bar.rows[0])
        ):
            return None
        self.index += ahead + 1
        period = bar.rows[0][0].text
        scale = (10 ** len(period) - 1) * 10 ** len(start.name.partition(".")[2])
        whole = int(start.name.replace(".", "")) * (10 ** len(period) - 1) + int(period)
        return Node("div", (number(whole), number(scale)))

    def _mixed(self, whole: Node) -> Node | None:
        item = self.peek()
        if item.text != r"\frac" or item.scripted or not all(map(_is_whole, item.rows)):
            return None
        top, bottom = (int(row[0].text) for row in item.rows)
        if "." in whole.name or top >= bottom:
            return None
        if self.context.choose(
            "mixed",
            self.peek(1).kind == "end" or self.peek(1).is_atom(*SIGNS, *TIMES),
            "a whole number before a fraction is added to it",
            "a whole number before a fraction multiplies it",
            r"write + or \cdot",
        ):
            return Node("add", (whole, self.factor()))
        return None

    def powered(self, base: Node, item: Item) -> Node:
        """Apply the primes and the superscript of the item just taken."""
        if item.sub is not None:
            raise ReadError("this subscript is not understood", item.core_end)
        if item.primes:
            base = Node("prime", (base,), str(item.primes))
        if not item.sup:
            return base
        if len(item.sup) == 1 and item.sup[0].is_atom(r"\circ"):
            return Node("div", (Node("mul", (base, constant("pi"))), number(180)))
        exponent = self.read(item.sup, item)
        following = self.peek()
        unbraced = exponent.op == "number" and exponent.span == (
            following.start - 1,
            following.start,
        )
        if (
            unbraced
            and following.kind == "digits"
            and self.context.choose(
                "exponent",
                not following.scripted,
                "x^12 is x^{12}",
                "x^12 is x^1 times 2",
                "add braces",
            )
            and not following.scripted
        ):
            exponent = Node("number", name=exponent.name + self.take().text)
        return Node("pow", (base, exponent))


def is_differential(item: Item, following: Item) -> bool:
    return base_name(item) == "d" and not item.scripted and full_name(following) is not None


def groups_thousands(before: Item, comma: Item, after: Item) -> bool:
    return (
        before.kind == after.kind == "digits"
        and comma.is_atom(",")
        and not (before.scripted or comma.gap or after.gap)
        and before.text.isdigit()
        and len(before.text) <= 3 == len(after.text.partition(".")[0])
    )


def _is_whole(row: Row) -> bool:
    return (
        len(row) == 1
        and row[0].kind == "digits"
        and row[0].text.isdigit()
        and not row[0].scripted
        and len(row[0].text) <= MAX_DIGITS
    )


def _names_variable(row: Row) -> bool:
    return len(row) > 2 and row[1].is_atom("=") and full_name(row[0]) is not None


def start_of(node: Node) -> int:
    return node.span[0] if node.span else 0


def joined(op: str, parts: list[Node], name: str = "") -> Node:
    if len(parts) == 1:
        return parts[0]
    spans = [part.span for part in parts if part.span]
    span = (min(spans)[0], max(end for _, end in spans)) if spans else None
    return Node(op, tuple(parts), name, span)


def total(terms: list[Node]) -> Node:
    return joined("add", terms)


def product(factors: list[Node]) -> Node:
    return joined("mul", factors)


def split(row: Row, *separators: str) -> list[Row]:
    parts: list[list[Item]] = [[]]
    for item in row:
        if item.is_atom(*separators):
            parts.append([])
        else:
            parts[-1].append(item)
    return [tuple(part) for part in parts]
