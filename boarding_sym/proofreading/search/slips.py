"""Slips of the pen: the small edits that make a failing line follow."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import combinations, takewhile

from boarding_sym.proofreading.question import ANY, COMMON, KEYSTROKE, SOLVED, Fact
from boarding_sym.proofreading.search.solved import Solver
from boarding_sym.proofreading.search.token_diff import copied_stretches, differences, unwrapped
from boarding_sym.reading.formula import Notation, read_formula
from boarding_sym.semantics.names import (
    ARITHMETIC,
    as_name,
    both_ways,
    is_literal,
    names,
    size,
    stem,
)
from boarding_sym.semantics.shapes import are_alike, step_of
from boarding_sym.tree import Node, constant, number, symbol
from boarding_sym.verifying.refuting.comparison import FAULTS
from boarding_sym.verifying.repairing.blemishes import blemishes
from boarding_sym.verifying.repairing.constants import (
    UNKNOWN,
)
from boarding_sym.verifying.repairing.edits import Vocabulary, site_edits, text_edits
from boarding_sym.verifying.repairing.object_edits import object_edits
from boarding_sym.verifying.repairing.rearrangements import repeated
from boarding_sym.verifying.repairing.search import Repair, RepairEffort, RepairSearch
from boarding_sym.verifying.repairing.sites import (
    ITSELF,
    Edit,
    Site,
    Span,
    edited_part,
    read_sketch,
    sites_of,
    with_sketch,
)
from boarding_sym.verifying.steps.models import Model
from boarding_sym.verifying.steps.rewriting import without_arguments

MAX_EDITS = 700
READING_WORK = 6  # for each character that is read again
_KEY = re.compile(r"(?<![\d.])\d(?=\d{0,3}(?![\d.]))|(?<=[\w)}\]|!'])[+-]|(?<=[\w)}\]|!'] )[+-]")
_IN_A_SCRIPT = re.compile(r"([_^] ?(\{[^{}]*)?|[\d.])$")
_NEGATED = Node("neg", (symbol(ITSELF),))

_ZEROS = frozenset({number(0), Node("neg", (number(0),))})


class Slips:
    """The edits of one line. Each is read at most once, whatever the premises."""

    def __init__(
        self, text: str, tree: Node, notation: Notation, sources: Sequence[Fact] = ()
    ) -> None:
        """``sources`` are the lines from which parts of it may have been copied."""
        self.text, self.tree, self.notation, self._sources = text, tree, notation, sources
        letters = frozenset(node.name for node in tree.walk() if node.op == "symbol")
        self._for_sketches = replace(notation, variables=letters | {ITSELF, UNKNOWN})
        functions = notation.functions | _functions(tree)
        self._for_parts = replace(notation, variables=letters - functions, functions=functions)
        self._is_whole: dict[Span, bool] = {}
        self._trees: dict[Edit, Node | None] = {}
        self._read = 0  # the work of reading edited text

    @cached_property
    def _sites(self) -> list[Site]:
        return sites_of(self.tree, self.text)

    @cached_property
    def _edits(self) -> list[Edit]:
        is_complex = constant("i") in self.tree.walk()
        edits = [e for e in text_edits(self.tree, self.text, None, is_complex) if e.cost < ANY]
        if not self.tree.ops <= ARITHMETIC | {"relation"} or "_" in self.text:
            edits += object_edits(self.tree, self.text)
        places: dict[str, list[Span]] = defaultdict(list)
        for site in self._sites:
            places[site.text].append((site.start, site.end))
            if site.is_term and site.node.op != "number":
                edits += [site.times(1.3, "2"), site.times(1.4, r"\frac{1}{2}")]
        for side in self.tree.args:
            start, end = side.span or (0, 0)
            own = {
                t: sorted(s for s in spans if start <= s[0] < end) for t, spans in places.items()
            }
            edits += [
                twin for edit in edits if edit.cost < 1.2 for twin in repeated(edit, own, self.text)
            ]
        return [*edits, *self._copies(), *self._exchanges()]

    def _exchanges(self) -> Iterator[Edit]:
        """Two letters in each other's place."""
        letters = [site for site in self._sites if site.node.op == "symbol"][-12:]
        for first, second in combinations(letters, 2):
            if first.text != second.text:
                one, other = first.replaced(0, second.text), second.replaced(0, first.text)
                yield Edit(1.4, tuple(sorted(one.changes + other.changes)))

    @cached_property
    def keystrokes(self) -> list[Edit]:
        """They need no tree, so they reach into subscripts too."""
        edits = []
        for match in _KEY.finditer(self.text):
            is_sign = match[0] in "+-"
            others = ["+-"[match[0] == "+"]] if is_sign else [int(match[0]) + d for d in (-1, 1)]
            edits += [
                Edit(1, ((*match.span(), str(new)),)) for new in others if new not in (-1, 10)
            ]
        return edits[::-1]  # the later member has made the move

    def miscopies(self) -> list[Repair]:
        """Where the members differ in one token, either may be a miscopy of the other."""
        spans = [side.span or (0, 0) for side in self.tree.args]
        left, right = (self.text[slice(*span)] for span in spans)
        if [length for _, length in differences(self.text, spans[0], right)] != [1]:
            return []
        texts = (f"{side} = {side}" for side in (left, right))
        return [Repair(text, read_formula(text, self.notation), COMMON, 1, False) for text in texts]

    def renamings(self, strays: frozenset[str], known: frozenset[str]) -> Iterator[Node]:
        """The line with a keystroke that turns a stray name into a known one."""
        for edit in self.keystrokes:
            with suppress(*FAULTS):
                tree = self._edited(edit) if self._touches(edit, strays) else None
                if tree and (new := names(tree) - names(self.tree)) and new <= known:
                    yield tree

    def _copies(self) -> Iterator[Edit]:
        lines = [(self.text, self.tree), *((fact.text, fact.tree) for fact in self._sources)]
        models = {text[slice(*s.span)] for text, tree in lines for s in tree.args if s.span}
        for side in self.tree.args:
            for model in sorted(models) if side.span and size(side) > 5 else ():
                yield from copied_stretches(self.text, side.span or (0, 0), model)
        for fact in self._sources:
            yield from unwrapped(self._sites, sites_of(fact.tree, fact.text))

    def _candidates(self, loose: frozenset[str], max_cost: float) -> list[Edit]:
        """A loose letter must be brought in or taken out, unless it cancels after a common slip."""
        edits = list(self._edits)
        if absent := sorted(name for name in loose - names(self.tree) if not name.endswith("_")):
            edits += [e for site in self._sites for e in site_edits(site, Vocabulary(absent, []))]
        if loose:
            edits = [edit for edit in edits if edit.cost < 1.11 or self._touches(edit, loose)]
        chosen = {edit.changes: edit for edit in sorted(edits, key=lambda edit: -edit.cost)}
        limit = max_cost if not loose else max(max_cost, 1.45)
        likely = (edit for edit in chosen.values() if edit.cost <= limit)
        return sorted(likely, key=lambda edit: self._rank(edit, loose))[:MAX_EDITS]

    def _rank(self, edit: Edit, loose: frozenset[str]) -> float:
        """A stray letter is likelier to be wrong where it stands than missing elsewhere."""
        start, end, new = edit.changes[0]
        is_carried_along = all(end < first or last < start for first, last in self._step)
        return edit.cost + 0.1 * (new.strip() in loose) + 0.4 * is_carried_along

    @cached_property
    def _step(self) -> list[Span]:
        """Where the sides differ."""
        return [part.span or (0, len(self.text)) for part in step_of(*self.tree.args)]

    def _touches(self, edit: Edit, loose: frozenset[str]) -> bool:
        start, end, new = edit.changes[0]
        old, near = self.text[start:end], self.text[max(0, start - 8) : end + 1]
        is_in_a_name = any("_" in name and stem(name) + "_" in near for name in loose)
        counts = ((old.count(name.rstrip("_")), new.count(name.rstrip("_"))) for name in loose)
        return is_in_a_name or any(before != after for before, after in counts)

    def _solved(self, model: Model) -> Iterator[Edit]:
        """Yields the numbers and factors that would close the gap at the model's first point."""
        assert model.first
        solver = Solver(self.tree, self._sites, self._edited, model, model.first)
        moved = (s for s in self._sites if any(s.start <= b and a <= s.end for a, b in self._step))
        # Numbers first, and those of the later member, which has made the move.
        for site in sorted(moved, key=lambda site: (site.node.op != "number", -site.end)):
            yield from solver.edits_at(site)

    def mending(
        self,
        model: Model,
        loose: frozenset[str],
        max_cost: float,
        work: int,
        stuck: Iterable[str] = (),
    ) -> Iterator[Repair]:
        """The likeliest first. Each takes out, or repeats, every name that is ``stuck``."""
        if work <= 0:
            return iter(())
        index, allowed = model.first.index if model.first else 0, model.spent + self._read + work
        opaque = _opaque_terms(self.tree)

        def passes(tree: Node) -> bool:
            if not (model.view.is_formal or _opaque_terms(tree) <= opaque):
                return False  # an edited one would only draw a new number
            probe = model.probe(model.lowered(tree), index, rough=True)
            return bool(
                probe and probe.agrees and not (probe.is_void and number(0) not in tree.args)
            )

        def holds(tree: Node) -> bool:
            if model.view.is_formal and _operations(tree) < _operations(self.tree):
                return False  # plain algebra does not know what the dropped operation does
            return model.standing(model.lowered(tree)).holds

        tried: Iterable[Edit]
        if max_cost == KEYSTROKE:
            tried = self.keystrokes
        elif max_cost == SOLVED:
            tried = self._solved(model)
        else:
            tried = self._candidates(loose, max_cost)
        edits = (
            edit
            for edit in takewhile(lambda _: model.spent + self._read < allowed, tried)
            if all(self._touches(edit, frozenset({name})) for name in stuck)
        )
        return self.surviving(edits, loose, passes, holds)

    def common(self) -> list[Edit]:
        return self._candidates(frozenset(), COMMON)

    def surviving(
        self, edits: Iterable[Edit], loose: frozenset[str], *tests: Callable[[Node], bool]
    ) -> Iterator[Repair]:
        """The first test is of a sketch, and the others of the text as it would be printed."""
        return RepairSearch(self.text, self.tree, RepairEffort()).repairs(
            edits,
            lambda text: read_formula(text, self.notation),
            lambda _, tree: self._is_telling(tree, loose) and all(test(tree) for test in tests),
            lambda edit: bool(
                not self._zeroes_a_term(edit)
                and (sketch := self._edited(edit))
                and tests[0](sketch)
            ),
        )

    def _zeroes_a_term(self, edit: Edit) -> bool:
        """A new 0 does away with what it replaces, unless it is an index or a limit."""
        start, _, new = edit.changes[0]
        return new == "0" and not _IN_A_SCRIPT.search(self.text, 0, start)

    def _edited(self, edit: Edit) -> Node | None:
        if edit not in self._trees:
            self._trees[edit] = None
            if term := self._term_negated_by(edit):
                tree = with_sketch(self.tree, (term.start, term.end), _NEGATED)
            elif edit.sketch and len(edit.changes) == 1:
                sketch = read_sketch(edit.sketch, self._for_sketches)
                tree = with_sketch(self.tree, edit.changes[0][:2], sketch)
            elif site := self._part_around(edit):
                self._read += READING_WORK * len(site.text)
                part = read_sketch(edited_part(edit, site), self._for_parts)
                tree = with_sketch(self.tree, (site.start, site.end), part)
            else:
                self._read += READING_WORK * len(self.text)
                tree = read_formula(edit.applied_to(self.text), self.notation)
            is_same_kind = (tree.op, tree.name) == (self.tree.op, self.tree.name)
            self._trees[edit] = tree if is_same_kind else None
        return self._trees[edit]

    @cached_property
    def _parts(self) -> list[Site]:
        """Members, terms and groups, the shortest first."""
        bodies = {node.args[0] for node in self.tree.walk() if node.bound}  # an edit may end one
        sites = (site for site in self._sites if site.parent not in bodies)
        closed = (
            site for site in sites if site.parent.op in ("relation", "add") or site.is_grouped
        )
        return sorted(closed, key=lambda site: len(site.text))

    def _part_around(self, edit: Edit) -> Site | None:
        """The least that must be read again: a part that means the same by itself."""
        start, end = min(c[0] for c in edit.changes), max(c[1] for c in edit.changes)
        for site in self._parts:
            if site.start <= start - (site.text[0] == "-") and end <= site.end:
                if (span := (site.start, site.end)) not in self._is_whole:
                    self._is_whole[span] = False
                    with suppress(*FAULTS):
                        self._is_whole[span] = read_sketch(site.text, self._for_parts) == site.node
                if self._is_whole[span]:
                    return site
        return None

    @cached_property
    def _terms(self) -> dict[int, Site]:
        """By the place of their sign."""
        later = (s for s in self._sites if s.parent.op == "add" and s.node is not s.parent.args[0])
        return {
            site.start if site.text[0] == "-" else len(self.text[: site.start].rstrip()) - 1: site
            for site in later
        }

    def _term_negated_by(self, edit: Edit) -> Site | None:
        (start, end, new), *others = edit.changes
        is_a_flip = not others and {self.text[start:end], new} == {"+", "-"}
        return self._terms.get(start) if is_a_flip else None

    def _is_telling(self, mended: Node, loose: frozenset[str]) -> bool:
        """Most conditions are one change from a triviality; only a slip is one from a real step."""
        printed = self.tree
        synonyms = without_arguments([mended])
        sides = (side.rewrite(lambda node: synonyms.get(node, node)) for side in mended.args)
        if mended.op != "relation" or are_alike(*sides):
            return False
        for old, new in zip(printed.args, mended.args, strict=True):
            if as_name(old) and as_name(new) and old.name != new.name:
                return False  # another quantity altogether
            is_a_value = any(map(is_literal, old.args)) or (as_name(old) and not as_name(new))
            if old.op == new.op == "apply" and old != new and is_a_value:
                return False  # the value at another place
            if names(old) and not names(new):
                return False
        if _defines_by_itself(mended, printed) and not _defines_by_itself(printed, printed):
            return False
        if _functions(printed) & mended.letters - (printed.letters & _functions(mended)):
            return False  # the edit has changed how the rest is read
        is_wiped_out = 5 * size(mended) < 3 * size(printed) or _voids(mended) > _voids(printed)
        lost = {*map(stem, names(printed) - names(mended))}
        is_uglier = blemishes(mended) > blemishes(printed) + (size(printed) > 24)
        return not (is_wiped_out or is_uglier) and lost <= {*map(stem, loose)}


def _operations(tree: Node) -> int:
    return sum(node.op in ("transpose", "operator", "expectation") for node in tree.walk())


def _opaque_terms(tree: Node) -> set[Node]:
    return {node for node in tree.walk() if node.op == "opaque"} if "opaque" in tree.ops else set()


def _functions(tree: Node) -> frozenset[str]:
    return frozenset(node.name for node in tree.walk() if node.op == "apply")


def _defines_by_itself(tree: Node, printed: Node) -> bool:
    """Whether a short side, as it was printed, stands inside the other."""
    subjects = (pair for pair in both_ways(tree) if size(pair[0]) < 10 and pair[0] in printed.args)
    return any(names(subject) and subject in value.walk() for subject, value in subjects)


def _voids(tree: Node) -> int:
    """Zeros, powers and logarithms of one, terms that cancel themselves, and idle limits."""
    count = 0
    for node in tree.walk():
        is_of_one = (node.op == "pow" or node.name == "log") and node.args[:1] == (number(1),)
        is_arithmetic = node.op in ("mul", "div", "pow", "add") or node.name == "log"
        is_zero = is_arithmetic and not _ZEROS.isdisjoint(node.args)
        is_zero |= node.op == "derivative" and node.args[2] in _ZEROS
        is_zero |= node.op == "sum" and node.args[3].op == "neg"  # it has no terms
        is_zero |= node.op == "integral" and node.args[2] == node.args[3]
        taken = (arg.args[0] for arg in node.args if node.op == "add" and arg.op == "neg")
        cancels = any(are_alike(term, other) for term in taken for other in node.args)
        is_unit = node.op == "div" and node.args[0] == node.args[1] and not is_literal(node.args[0])
        is_idle = node.op == "limit" and node.args[1].name not in node.args[0].letters
        count += is_of_one or is_zero or cancels or is_unit or is_idle
    return count
