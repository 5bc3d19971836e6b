"""Edits that are found by solving: the number, or the factor, that would make a line follow."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import acb, fmpq

from boarding_sym.proofreading.question import COMMON, KEYSTROKE
from boarding_sym.semantics.names import as_name
from boarding_sym.tree import Node, number
from boarding_sym.verifying.refuting.comparison import FAULTS, agree_to
from boarding_sym.verifying.repairing.constants import UNKNOWN, Gap, as_factor, root, solved_edits
from boarding_sym.verifying.repairing.sites import Edit, Site
from boarding_sym.verifying.steps.models import Model, Probe

FACTOR_STEPS = 6
_COST_OF_A_POWER = {1: 1.35, -1: 1.35, 2: 1.55, -2: 1.55}


@dataclass
class Solver:
    """Works at one point where the line fails. ``edited`` gives its tree after an edit."""

    tree: Node
    sites: Sequence[Site]
    edited: Callable[[Edit], Node | None]
    model: Model
    failure: Probe

    def edits_at(self, site: Site) -> Iterator[Edit]:
        is_a_number, parent = site.node.op == "number", site.parent.op
        if self.model.freedom <= 0:  # some number always fits, so it must be a mistyped result
            if is_a_number and parent == "relation":
                yield from self._numerals(site, KEYSTROKE)
        elif is_a_number:
            yield from self._numerals(site, COMMON)
        elif site.is_term and parent in ("relation", "add", "neg"):
            factor = root(self._gap_of(site.times(0, UNKNOWN)), Fraction(1), FACTOR_STEPS)
            yield from sorted(as_factor(site, factor), key=lambda edit: edit.cost)
            # What a name on the left lacks, the right side has too much of.
            if factor and not (site.node is self.tree.args[0] and as_name(site.node)):
                yield from self._times_a_name(site, factor)

    def _numerals(self, site: Site, max_cost: float) -> Iterator[Edit]:
        edits = solved_edits(self._gap_of, site, self.tree)
        return (edit for edit in edits if edit.cost <= max_cost)

    def _gap_of(self, edit: Edit) -> Gap | None:
        """Returns the difference of the sides as a function of the edit's unknown, or None."""
        point = self.failure.point

        def gap(value: fmpq) -> acb | None:
            sides = self.model.sides(relation, point | {unknown: value})
            return acb(sides[0] - sides[1]) if sides else None

        with suppress(*FAULTS):
            place = self.model.relations.index(self.failure.relation)
            tree = self.edited(edit)
            for relation in self.model.lowered(tree)[place : place + 1] if tree else ():
                if len(new := relation.letters - point.keys()) == 1:
                    (unknown,) = new
                    return gap
        return None

    def _times_a_name(self, site: Site, factor: float) -> Iterator[Edit]:
        """Yields the term times or over a name of the line, or its square, that has this value."""
        for name, value in self._values.items():
            for power, cost in _COST_OF_A_POWER.items():
                if agree_to(value**power, acb(factor), 8):
                    part = name + "^2" * (abs(power) == 2)
                    if power > 0:
                        yield site.times(cost, part)
                    elif name not in site.text:  # to take a factor out is an edit of its own
                        yield site.replaced(cost, rf"\frac{{{site.inside}}}{{{part}}}")

    @cached_property
    def _values(self) -> dict[str, acb]:
        """Of the line's letters and applied functions, by their text."""
        named = {s.text: s.node for s in self.sites if s.node.op in ("symbol", "apply")}
        found = {}
        for text, node in named.items():
            with suppress(*FAULTS):
                lowered = self.model.lowered(self.tree.with_args(node, number(0)))
                if probe := self.model.probe(lowered[:1], self.failure.index):
                    found[text] = acb(probe.sides[0])
        return found
