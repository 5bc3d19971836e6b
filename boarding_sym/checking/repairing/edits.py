"""The small edits that errata consist of, as changes to the author's text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

from boarding_sym.reading.tokens import tokenize
from boarding_sym.tree import BINDERS, STATEMENTS, Node

Span = tuple[int, int]

_FUNCTION_FAMILIES = (
    "sin cos tan cot sec csc",
    "sinh cosh tanh coth sech csch",
    *(f"{name} {name}h arc{name}" for name in ("sin", "cos", "tan")),
    *(f"{name} {name}h" for name in ("cot", "sec", "csc")),
    "arcsin arccos arctan arccot",
    "arcsinh arccosh arctanh",
    "arsinh arcosh artanh",
    "erf erfc",
    "min max",
    "ln exp",
    "sum prod",
    "Gamma psi",
    "Si Ci",
    "Re Im",
)
_LETTER_FAMILIES = ("JYIK",)
_NOT_COMMANDS = re.compile(r"sech|csch|arccot|arc?(sin|cos|tan)h|erfc?|Si|Ci")
_OPPOSITES = {
    "+": ["-"],
    "-": ["+"],
    r"\pm": [r"\mp"],
    r"\mp": [r"\pm"],
    "<": [">", r"\le"],
    ">": ["<", r"\ge"],
    r"\le": [r"\ge"],
    r"\ge": [r"\le"],
    r"\iff": [r"\implies", r"\impliedby"],
    r"\cdot": ["+", "-", "/"],
    "/": [r"\cdot"],
}
_ATOMS = ("symbol", "number", "constant")


@dataclass(frozen=True)
class Edit:
    """A lower cost is a likelier slip."""

    cost: float
    changes: tuple[tuple[int, int, str], ...]

    @property
    def start(self) -> int:
        return self.changes[0][0]

    def applied_to(self, text: str) -> str:
        for start, end, new in sorted(self.changes, reverse=True):
            text = _joined(_joined(text[:start], new), text[end:])
        return text


def _joined(first: str, second: str) -> str:
    glued = re.search(r"\\[a-zA-Z]+$", first) and second[:1].isalpha()
    return first + " " * bool(glued) + second


@dataclass(frozen=True)
class Site:
    """A part of the formula, and what surrounds it."""

    node: Node
    parent: Node
    start: int
    end: int
    source: str

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @property
    def is_bare_argument(self) -> bool:
        """One token that is the whole argument of a script or a command, as in x^2."""
        before = self.source[: self.start].rstrip()
        return (
            self.text[0] != "{"
            and bool(re.search(r"([\^_]|\\sqrt|\\[dt]?frac\s*(\w|\\\w+|\{.*\})?)$", before))
            and (
                before[-1] in "^_"
                or ((self.parent.span or (0,))[0] <= len(before) - 2
                and self.parent.op in ("div", "call")
                and self.end <= (self.parent.span or (0, 0))[1])
            )
        )

    @property
    def is_delimited(self) -> bool:
        """Whether a sum could stand here without further brackets."""
        before, after = self.source[: self.start].rstrip(), self.source[self.end :].lstrip()
        closed = after[:1] in (
            "",
            "}",
            ")",
            "]",
            ",",
            "=",
            "+",
            "-",
            "&",
            "<",
            ">",
        ) or after.startswith((r"\right", r"\big", r"\le", r"\ge"))
        opened = before[-1:] in ("", "{", "(", "[", ",", "=", "+", "<", ">") or before.endswith(
            (r"\le", r"\ge", "eq")
        )
        return self.is_bare_argument or (opened and closed)

    @property
    def is_tight(self) -> bool:
        return self.node.op in _ATOMS or self.text[-1] in ")]|"

    @property
    def is_term(self) -> bool:
        return self.node.op != "neg" and not (
            self.parent.op == "mul"
            or (self.parent.op == "pow" and self.parent.args[0] is self.node)
        )

    def grouped(self) -> str:
        """The text in a form that can be a factor."""
        is_sum = self.node.op in ("add", "neg") and not _is_bracketed(self.text)
        return f"({self.text})" if is_sum else self.text

    def replaced(self, cost: float, new: str, is_sum: bool = False) -> Edit:
        if self.is_bare_argument and len(new) > 1:
            new = f"{{{new}}}"
        elif is_sum and not self.is_delimited:
            new = f"({new})"
        elif (
            new[:1].isdigit()
            and re.search(r"[\d}]\s*$", self.source[: self.start])
            and self.parent.op == "mul"
            and not self.text[0].isdigit()
        ):
            new = rf" \cdot {new}"
        return Edit(cost, ((self.start, self.end, new),))


def _is_bracketed(text: str) -> bool:
    tokens = tokenize(text)
    depth = 0
    for token in tokens[:-1]:
        depth += (token.kind == "OPEN") - (token.kind == "CLOSE")
        if depth == 0:
            return False
    return len(tokens) > 1


def sites_of(tree: Node, source: str, region: Span) -> list[Site]:
    found: dict[tuple[Span, str], Site] = {}
    for parent in tree.walk():
        for index, node in enumerate(parent.args):
            is_variable = index == 1 and (parent.op in BINDERS or "derivative" in parent.op)
            if (
                node.span
                and node.op not in STATEMENTS
                and not is_variable
                and region[0] <= node.span[0] < node.span[1] <= region[1]
            ):
                text = source[slice(*node.span)]
                if text.count("{") == text.count("}"):
                    found.setdefault((node.span, node.op), Site(node, parent, *node.span, source))
    return list(found.values())


def token_edits(source: str, region: Span) -> Iterator[Edit]:
    tokens = [token for token in tokenize(source) if region[0] <= token.start < region[1]]
    signs = []
    for before, token in pairwise([None, *tokens]):
        assert token
        span = token.start, token.end
        leads = (
            before is None
            or before.kind in ("OPEN", "LBRACE")
            or before.text in ("=", "<", ">", r"\le", r"\ge", r"\approx", ",", "&")
        )
        for new in _OPPOSITES.get(token.text, ()) if token.kind == "ATOM" else ():
            edit = Edit(
                1 if token.text in "+-<>" or len(new) > 1 else 1.6,
                ((*span, "" if new == "+" and leads else new),),
            )
            signs += [edit] * (token.text in "+-")
            yield edit
        if token.text in "+-" and not leads:
            yield Edit(1.9, ((*span, r"\cdot"),))
        if token.text == "!":
            yield Edit(1.2, ((*span, ""),))
        for family in (family.split() for family in _FUNCTION_FAMILIES):
            for other in family if token.text[1:] in family else ():
                marked = _NOT_COMMANDS.fullmatch(other)
                yield Edit(
                    1.2, ((*span, rf"\operatorname{{{other}}}" if marked else f"\\{other}"),)
                )
        for family_letters in _LETTER_FAMILIES:
            yield from (
                Edit(1.3, ((*span, other),))
                for other in family_letters
                if token.text in family_letters
            )
    for first, second in combinations(signs[:14], 2):
        yield Edit(2.1, first.changes + second.changes)
    if len(signs) > 2:
        yield Edit(2.1, tuple(change for sign in signs for change in sign.changes))


def site_edits(site: Site, letters: list[str], factors: list[str]) -> Iterator[Edit]:
    node, parent, text = site.node, site.parent, site.text
    if (
        (site.is_term
        and parent.op not in ("neg", "add"))
        or (parent.op == "add" and parent.args[0] is node and node.op != "neg")
    ):
        yield site.replaced(1.05 + 0.4 * (node.op == "add"), "-" + site.grouped(), is_sum=True)
    if node.op in _ATOMS:
        yield from _atom_edits(site, letters)
    if node.op in (*_ATOMS, "call", "add") or site.is_tight:
        yield from _power_edits(site, letters)
    if site.is_term or (parent.op == "pow" and parent.args[0] is node):
        yield from _factor_edits(site, letters, factors)
    if site.is_term and parent.op not in ("add", "neg", "relation") and node.op != "number":
        yield from (site.replaced(1.5, f"{text}{sign}1", is_sum=True) for sign in "+-")
    if node.op not in ("number", "neg"):
        inner = _without_brackets(text)
        yield site.replaced(1.7, rf"\sqrt{{{inner}}}")
        yield site.replaced(1.2 if parent.name == "log" else 1.8, f"|{inner}|")
        yield site.replaced(2.4, rf"\frac{{1}}{{{inner}}}")
    yield from _removals(site)
    yield from _rearrangements(site)


def _without_brackets(text: str) -> str:
    if not _is_bracketed(text) or text.endswith("|"):
        return text
    tokens = tokenize(text)
    return text[tokens[0].end : tokens[-1].start].strip()


def _atom_edits(site: Site, letters: list[str]) -> Iterator[Edit]:
    is_number = site.node.op == "number"
    wrap = "({})".format if _is_bracketed(site.text) else str
    for letter in letters:
        yield site.replaced(1.5 if is_number else 1.15, wrap(letter))
    if is_number and site.node.name.isdigit() and len(site.node.name) < 10:
        value = int(site.node.name)
        near = {
            value + 1: 1.0,
            value - 1: 1.0,
            value + 2: 1.1,
            value - 2: 1.1,
            2 * value: 1.05,
            value // 2: 1.15,
        }
        counts = site.parent.op in (
            "pow",
            "sum",
            "product",
            "derivative",
            "integral",
            "add",
            "call",
        )
        yield from (
            site.replaced(cost, wrap(str(new)))
            for new, cost in near.items()
            if new > 0 or (new == 0 and counts and site.parent.op != "pow")
        )
    if site.node.op == "symbol":
        yield from (site.replaced(1.45, f"{site.text}{sign}1", is_sum=True) for sign in "+-")
        yield from (site.replaced(1.3, wrap(str(new))) for new in (1, 2))
    if (site.node.op != "constant" and site.parent.op == "mul") or site.node.op == "symbol":
        yield site.replaced(1.3, site.text + "!")


def _power_edits(site: Site, letters: list[str]) -> Iterator[Edit]:
    if site.parent.op == "pow" and site.parent.args[0] is site.node:
        return
    head = re.match(
        r"\\(?:operatorname\{\w+\}|(?:sin|cos|tan|cot|sec|csc)h?|ln|log)(?![a-z^])", site.text
    )
    for exponent, cost in [
        ("2", 1.15),
        ("3", 1.4),
        ("{-1}", 1.7),
        *((f"{{{n}}}" if len(n) > 1 else n, 1.6) for n in letters[:4]),
    ]:
        if site.node.op == "call" and head:
            yield site.replaced(
                cost, f"{head[0]}^{exponent}{' ' * exponent.isalpha()}{site.text[head.end() :]}"
            )
        else:
            yield site.replaced(
                cost + 0.3 * (site.node.op == "number"),
                f"{site.text if site.is_tight else f'({site.text})'}^{exponent}",
            )
    if site.node.op == "add" and site.is_tight:
        yield site.replaced(1.3, site.text + "!")


def times(site: Site, factor: str, cost: float) -> Edit:
    """Where an author would write it: a letter after the numerical coefficient."""
    text = site.grouped()
    if text == "1":
        return site.replaced(cost, factor)
    coefficient = re.match(r"\d+(?:\.\d+)?(?![\d^!.])", text)
    if coefficient and not factor[0].isdigit() and not factor.startswith(r"\frac"):
        new = _joined(_joined(coefficient[0], factor), text[coefficient.end() :])
    else:
        new = (
            factor + r" \cdot " + text
            if text[0].isdigit()
            or (factor[-1] not in "})"
            and len(factor) > 4
            and not factor[1:].isalpha())
            else _joined(factor, text)
        )
    is_base = site.parent.op == "pow" and site.parent.args[0] is site.node
    return site.replaced(cost, f"({new})" if is_base else new)


def _factor_edits(site: Site, letters: list[str], factors: list[str]) -> Iterator[Edit]:
    extra = 0.3 * (not site.is_term)
    for letter in letters:
        yield times(site, letter, 1.35 + extra)
        if site.is_term and site.node.op != "div":
            yield site.replaced(1.8, rf"\frac{{{_without_brackets(site.text)}}}{{{letter}}}")
    if site.is_term and site.parent.op in (
        "add",
        "neg",
        "relation",
        "div",
        "integral",
        "antiderivative",
        "sum",
    ):
        for factor in factors:
            yield site.replaced(2.3, f"{site.grouped()} {factor}" if site.text != "1" else factor)
            if site.parent.op != "div" and site.node.op != "div":
                yield site.replaced(2.6, rf"\frac{{{site.text}}}{{{_without_brackets(factor)}}}")


def _texts(site: Site) -> list[str] | None:
    spans = [arg.span for arg in site.node.args]
    if not all(span and site.start <= span[0] and span[1] <= site.end for span in spans):
        return None
    return [site.source[slice(*span)] for span in spans if span]


def _removals(site: Site) -> Iterator[Edit]:
    node, source = site.node, site.source
    if node.op in ("mul", "add") and _texts(site):
        for index, part in enumerate(node.args):
            assert part.span
            start, end = part.span
            if index:
                start = (node.args[index - 1].span or part.span)[1]
            else:
                end = (node.args[1].span or part.span)[0]
            yield Edit(1.25 if node.op == "mul" else 1.55, ((start, end, ""),))
            if node.op == "mul" and index:
                gap = (start, part.span[0])
                yield from (Edit(1.5, ((*gap, f" {sign} "),)) for sign in "+-")
                yield Edit(1.9, ((*gap, "/"),))
                if not source[slice(*gap)].strip() and node.args[index - 1].op in _ATOMS:
                    raised = source[slice(*part.span)]
                    yield Edit(
                        1.4,
                        (
                            (
                                start,
                                part.span[1],
                                f"^{raised}" if len(raised) == 1 else f"^{{{raised}}}",
                            ),
                        ),
                    )
    elif node.op == "pow" and (span := node.args[1].span):
        power = re.compile(r"\^\s*(\{\s*)?" + re.escape(source[slice(*span)]) + r"(?(1)\s*\})")
        for match in power.finditer(source, site.start, site.end):
            if match.start() < span[0] < match.end():
                yield Edit(1.1, ((*match.span(), ""),))
        if texts := _texts(site):
            yield site.replaced(1.4, _joined(texts[1], texts[0]))
    elif node.op in ("div", "call") and node.args[0].span:
        inner = Site(node.args[0], node, *node.args[0].span, source)
        yield site.replaced(
            1.35 if node.op == "div" or node.name == "root" else 1.8,
            inner.text,
            is_sum=inner.grouped() != inner.text,
        )


def _rearrangements(site: Site) -> Iterator[Edit]:
    node, texts = site.node, _texts(site)
    spans = [arg.span for arg in node.args]
    swappable = (
        spans[2:]
        if node.op == "integral"
        else spans
        if node.op == "div" or node.name in ("binomial",)
        else []
    )
    if node.op == "add" and texts and len(texts) == 2 and node.args[1].op == "neg":
        swappable = [spans[0], node.args[1].args[0].span]
    if len(swappable) == 2 and swappable[0] and swappable[1]:
        parts = [Site(node, node, *span, site.source) for span in swappable if span]
        yield Edit(
            1.3,
            parts[0].replaced(0, parts[1].text).changes
            + parts[1].replaced(0, parts[0].text).changes,
        )
    if texts and node.op in ("add", "mul"):
        yield from _bracket_edits(site, [span for span in spans if span])
    if (
        node.op in ("add", "mul", "neg", "div")
        and (inner := _without_brackets(site.text)) != site.text
    ):
        yield Edit(1.4, ((site.start, site.end, inner),))


def _bracket_edits(site: Site, spans: list[Span]) -> Iterator[Edit]:
    """Brackets that are missing, or that close a term too early or too late."""
    source, parts = site.source, site.node.args
    for first, last in combinations(range(min(len(parts), 6)), 2):
        openings = [spans[first][0]]
        inner = parts[first].args[0] if parts[first].op == "neg" else parts[first]
        openings += [
            node.span[0]
            for node in (inner, *(inner.args if inner.op in ("mul", "call") else ()))
            if node.span
        ]
        for start in dict.fromkeys(openings):
            yield Edit(1.5, ((start, start, "("), (spans[last][1], spans[last][1], ")")))
        closer = re.search(r"(\\right\s*|\\[bB]igg?r?)?[)\]}]$", source[: spans[first][1]])
        if closer and last == first + 1:
            yield Edit(1.5, ((*closer.span(), ""), (spans[last][1], spans[last][1], closer[0])))
    after = re.match(r"\s*((\\right\s*|\\[bB]igg?r?)?[)\]}])", source[spans[-1][1] :])
    if after:
        end = spans[-1][1] + after.end()
        for span in spans[:-1]:
            yield Edit(1.5, ((span[1], span[1], after[1]), (end - len(after[1]), end, "")))
    before = re.search(r"(\\left\s*|\\[bB]igg?l?)?[(\[]\s*$", source[: spans[0][0]])
    if before and site.node.op == "mul":
        yield Edit(1.6, ((*before.span(), ""), (spans[1][0], spans[1][0], before[0])))


def repeated(edit: Edit, source: str, sites: list[Site]) -> Edit | None:
    """The same edit wherever the same text stands, since a slip is often copied along."""
    if len(edit.changes) != 1:
        return None
    start, end, new = edit.changes[0]
    twins = {(s.start, s.end) for s in sites if s.text == source[start:end]}
    if len(twins) < 2 or (start, end) != min(twins):
        return None
    return Edit(edit.cost + 0.9, tuple((*span, new) for span in sorted(twins)))
