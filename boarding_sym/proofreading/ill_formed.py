"""Typos that show without evaluation: unmatched indices, stray letters, empty differences."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from boarding_sym.documents.chains import Clause
from boarding_sym.proofreading.question import Suspicion
from boarding_sym.proofreading.rules import RULES
from boarding_sym.semantics.names import (
    ARITHMETIC,
    EQUALS,
    as_name,
    index_letters,
    is_literal,
    size,
    subscript_letters,
)
from boarding_sym.semantics.prose import Prose
from boarding_sym.tree import Node, is_bold, symbol
from boarding_sym.verifying.finding import Finding, Verdict
from boarding_sym.verifying.kinds.names import is_word
from boarding_sym.verifying.repairing.sites import Edit

_SUMS = ("sum", "product", "sum_over", "product_over")
_INDICES = frozenset([*"ijklmnpqrst", r"\ell"])
_INCREMENTS = frozenset(["h", r"\epsilon", r"\varepsilon", r"\delta", r"\Delta x", r"\Delta t"])
_VARIABLES = frozenset([*"xyztsu", r"\theta"])
_MEASURES = frozenset([*"slASV", r"\ell"])  # of length, area and volume
_MAY_BIND = frozenset(
    "integral antiderivative differential opaque remainder expectation probability".split()
)
_HOLE = symbol("?")
_MISTYPED = {
    re.compile(r"(?<![\\^_])[_^] ?\("): ("the script holds only the opening bracket", ""),
    re.compile(r"(\\(?:sum|prod) ?(?:\\limits)?_\{ ?[a-z]) ?[-+] ?(\d\}\^)"): (
        "the index is given no first value",
        r"\1=\2",
    ),
}


class Inspector:
    def __init__(self, clauses: Sequence[Clause], prose: Prose) -> None:
        self._prose = prose
        self._counts: dict[int, Counter[str]] = defaultdict(Counter)  # of tokens, by topic
        self._everywhere = Counter[str]()
        self._first: dict[tuple[int, str], Clause] = {}  # where a topic first has a token
        self._clauses, self._order = clauses, {clause: k for k, clause in enumerate(clauses)}
        self._fillings: dict[tuple[int, Node], set[str]] = defaultdict(set)
        for formula, clause in {clause.formula: clause for clause in clauses}.items():
            tokens = [token.text for token in formula.tokens]
            self._counts[prose.places[clause].topic].update(tokens)
            self._everywhere.update(tokens)
            for token in tokens:
                self._first.setdefault((prose.places[clause].topic, token), clause)

    def inspect(self, text: str, tree: Node, clause: Clause, index: int) -> Iterator[Suspicion]:
        """A member that two links share is looked at with the first."""
        topic = self._prose.places[clause].topic
        is_new = partial(self._is_new, clause)
        members = tree.args[1:] if index else tree.args
        for member in members:
            for node in member.walk():
                is_simple = len(node.bound) == 1 and "_" not in node.bound[0].name
                is_simple = is_simple and not is_bold(node.bound[0].name)
                if node.op in (*_SUMS, "limit") and is_simple:
                    yield from _of_a_binder(text, tree, node, is_new)
                elif node.op == "integral":
                    yield from _of_an_integral(text, tree, node)
        yield from mistyped_scripts(text, (members[0].span or (0,))[0])
        if tree.name in EQUALS:
            yield from _escaped(text, tree)
        if len(clause.chain.relations) == 1 and tree.name in EQUALS:
            yield from _cancelling(text, tree)
            yield from _unused_parameter(text, tree, is_new)
            yield from _doubled(text, tree)
        yield from self._strays(text, tree, members, topic)

    def _is_new(self, clause: Clause, letter: str) -> bool:
        """Whether no earlier formula of the topic has it, nor a later one of the sentence."""
        first = self._first.get((self._prose.places[clause].topic, letter))
        later = self._clauses[self._order[clause] + 1 :][:8]
        return (not first or first.formula is clause.formula) and not any(
            token.text == letter
            for other in later
            if self._prose.share_a_sentence(clause, other) and len(other.formula.tokens) < 25
            if other.formula is not clause.formula or other.chain is not clause.chain
            for member in other.chain.members
            for token in member.tokens
        )

    def _strays(
        self, text: str, tree: Node, members: Sequence[Node], topic: int
    ) -> Iterator[Suspicion]:
        """A letter that the section has nowhere else, in a term that it has with another letter."""
        patterns = [pattern for member in members for pattern in _patterns(member)]
        for pattern, leaf in patterns:
            self._fillings[topic, pattern].add(leaf.name)
        for pattern, leaf in patterns:
            twins = (self._fillings[topic, pattern] - {leaf.name}) & tree.letters
            is_lone = self._counts[topic][leaf.name] == 1
            if is_lone and len(twins) == 1 and leaf.span:
                repair = Edit(0, ((*leaf.span, twin := min(twins)),)).applied_to(text)
                detail = f"{leaf.name} stands nowhere else in the section, and {twin} does"
                strength = 1.6 + 0.6 * (self._everywhere[leaf.name] == 1)
                yield formal_suspicion("stray-letter", strength, text, detail, repair)
                return


def _patterns(member: Node) -> Iterator[tuple[Node, Node]]:
    """Each term with one of its own letters left open."""
    for node in member.walk():
        if node.op == "apply" or (node.op in ("add", "mul") and size(node) > 4):
            for place, arg in enumerate(node.args):
                if arg.op == "symbol":
                    yield node.with_args(*node.args[:place], _HOLE, *node.args[place + 1 :]), arg


def formal_suspicion(
    rule: str, strength: float, text: str, detail: str, *repairs: str
) -> Suspicion:
    finding = Finding(text, Verdict.UNDECIDED, RULES[rule].reason, repairs=repairs, notes=(detail,))
    return Suspicion(rule, strength, finding)


def mistyped_scripts(text: str, start: int = 0) -> Iterator[Suspicion]:
    for pattern, (detail, mended) in _MISTYPED.items():
        if match := pattern.search(text, start):
            repair = text[: match.start()] + match.expand(mended) + text[match.end() :]
            yield formal_suspicion("mistyped-script", 2.2, text, detail, *[repair] * bool(mended))


def _without(tree: Node, part: Node) -> Node:
    """The tree with the body of a binder blanked."""
    return tree.rewrite(lambda n: n.with_args(n.bound[0], *n.args[1:]) if n == part else n)


def _of_a_binder(
    text: str, tree: Node, binder: Node, is_new: Callable[[str], bool]
) -> Iterator[Suspicion]:
    body, variable = binder.args[0], binder.bound[0]
    rest = _without(tree, binder)
    outside = index_letters(rest) | {v.name for node in rest.walk() for v in node.bound}
    inside = index_letters(body)
    if binder.op == "limit":
        twins = (inside & _INCREMENTS) - outside
    else:
        counting = _counting_letters(body) & (_INDICES | {variable.name.swapcase()})
        entries = (n for n in body.walk() if n.op == "apply" and n.name[-1] == "_")
        partners = (n.letters for n in entries if variable in n.args)
        twins = counting.union(*partners) - outside - {variable.name}
    twin = min(twins) if len(twins) == 1 else None
    renamed = (
        [Edit(0, ((*variable.span, twin),)).applied_to(text)] if twin and variable.span else []
    )
    is_used = variable.name in inside or re.search(
        rf"(?<![a-zA-Z\\]){re.escape(variable.name)}(?![a-z])", _names_of(body)
    )
    if not is_used and twin:
        detail = f"{variable.name} is never used, and {twin} stands only there"
        yield formal_suspicion("unused-index", 2.6, text, detail, *renamed)
    elif not is_used and (bare := _lacking_an_index(body, tree, variable)):
        repair = (
            [Edit(0, ((bare.span[1], bare.span[1], f"_{variable.name}"),)).applied_to(text)]
            if bare.span
            else []
        )
        detail = f"{variable.name} is never used, and {bare.name} has it as an index elsewhere"
        yield formal_suspicion("unused-index", 2.4, text, detail, *repair)
    elif twin and any(
        variable.name in index_letters(s)
        for s in rest.args
        if binder not in s.walk() and _is_a_head(s)
    ):
        detail = f"{variable.name} is also free, and {twin} stands only under it"
        yield formal_suspicion("clashing-index", 2.6, text, detail, *renamed)
    elif twin and binder.op != "limit" and is_new(twin) and any(map(_is_a_head, rest.args)):
        spots = [n.span for n in body.walk() if n.op == "symbol" and n.name == twin and n.span]
        is_a_shift = any({variable, symbol(twin)} <= {*n.args} for n in body.walk())
        if (
            len(spots) == 1
            and not is_a_shift
            and len(re.findall(rf"(?<![a-zA-Z\\]){re.escape(twin)}(?![a-z])", text)) == 1
        ):
            repair = [Edit(0, ((*spots[0], variable.name),)).applied_to(text)]
            detail = f"nothing has introduced {twin}, and {variable.name} is the index"
            yield formal_suspicion("stray-letter", 1.9, text, detail, *repair)


def _of_an_integral(text: str, tree: Node, integral: Node) -> Iterator[Suspicion]:
    """In a definition, every letter of the integrand is a parameter or the variable."""
    (body, variable), head = integral.args[:2], tree.args[0]
    is_used = variable.name in body.letters or variable.name in _names_of(body)
    if is_used or head.op != "apply" or not variable.span or variable.name in _MEASURES:
        return
    primed = {node.args[0].name + "'" for node in body.walk() if node.op == "prime"}
    arguments = {name for n in body.walk() if n.op == "apply" for name in n.letters}
    free = (arguments & _VARIABLES) - index_letters(_without(tree, integral))
    twins = primed if variable.name.endswith("'") else free
    if len(twins) == 1:
        repair = Edit(0, ((*variable.span, twin := min(twins)),)).applied_to(text)
        detail = f"{variable.name} is never used, and {twin} stands only there"
        yield formal_suspicion("unused-index", 2.2, text, detail, repair)


def _doubled(text: str, tree: Node) -> Iterator[Suspicion]:
    """A result would have the factor 2. Mostly the second term was copied and left unchanged."""
    for node in (
        tree.args[1].walk() if tree.args[0].ops - ARITHMETIC or as_name(tree.args[0]) else ()
    ):
        for first, second in pairwise(node.args) if node.op == "add" else ():
            if first == second and size(first) > 5 and first.letters and first.span:
                detail = f"{text[slice(*first.span)]} stands twice"
                yield formal_suspicion("doubled-term", 1.9, text, detail)


def _is_a_head(side: Node) -> bool:
    return size(side) < 9 and not any(node.bound and node.op != "at" for node in side.walk())


def _names_of(body: Node) -> str:
    return " ".join(n.name for n in body.walk() if n.op in ("symbol", "apply", "opaque"))


def _counting_letters(body: Node) -> frozenset[str]:
    """Those in a subscript, an exponent or a factorial."""
    found: set[str] = set()
    for node in body.walk():
        if node.op == "symbol":
            found |= subscript_letters(node.name)
        elif node.op == "pow" and node.args[0].op != "constant":
            found |= node.args[1].letters
        elif node.name in ("factorial", "binomial") or (
            node.op == "apply" and node.name[-1] == "_"
        ):
            found |= node.letters
    return frozenset(found) & index_letters(body)


def _lacking_an_index(body: Node, tree: Node, variable: Node) -> Node | None:
    indexed = {
        n.name[:-1]
        for n in tree.walk()
        if n.op == "apply" and n.args == (variable,) and n.name[-1] == "_"
    }
    return next((n for n in body.walk() if n.op == "symbol" and n.name in indexed), None)


def _bound(side: Node, ops: Iterable[str]) -> set[str]:
    return {variable.name for node in side.walk() if node.op in ops for variable in node.bound}


def _escaped(text: str, tree: Node) -> Iterator[Suspicion]:
    left, right = tree.args
    gone = _bound(left, (*_SUMS, "integral")) - index_letters(left) - _bound(right, right.ops)
    gone &= {name for node in left.walk() if node.bound for name in node.args[0].letters}
    transforms = (n for n in right.walk() if n.op == "apply" and is_word(n.name))
    is_open = right.ops & _MAY_BIND or any(transforms)
    if as_name(right) or is_open:
        return
    for name in sorted(gone & right.letters)[:1]:
        detail = f"{name} is summed or integrated out on the left, and free on the right"
        yield formal_suspicion("escaped-index", 1.9, text, detail)


def _unused_parameter(text: str, tree: Node, is_new: Callable[[str], bool]) -> Iterator[Suspicion]:
    head, body = tree.args
    if head.op != "apply" or len(head.args) != 1 or not body.ops <= ARITHMETIC or size(body) < 4:
        return
    (parameter,) = head.args
    strays = body.letters & _VARIABLES
    if parameter.name in _VARIABLES - index_letters(body) and len(strays) == 1 and parameter.span:
        (stray,) = strays
        repair = Edit(0, ((*parameter.span, stray),)).applied_to(text)
        detail = f"{parameter.name} is never used, and {stray} stands only in the value"
        yield formal_suspicion("unused-parameter", 1.2 + 0.9 * is_new(stray), text, detail, repair)


def _cancelling(text: str, tree: Node) -> Iterator[Suspicion]:
    """In a calculation such a term is on its way out. In a formula by itself it is a slip."""
    if any(map(is_literal, tree.args)) or not _is_a_head(tree.args[0]):
        return
    for top in (node.args[0] for node in tree.args[1].walk() if node.op == "div"):
        is_difference = top.op == "add" and len(top.args) == 2 and top.args[1].op == "neg"
        is_unknown = is_difference and (top.args[0].op == "apply" or "_" in top.args[0].name)
        if is_unknown and top.args[0] == top.args[1].args[0] and top.span:
            yield formal_suspicion("cancels-itself", 2.6, text, f"{text[slice(*top.span)]} is zero")
