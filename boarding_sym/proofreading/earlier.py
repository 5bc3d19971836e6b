"""The earlier lines that the directive ``follows`` may draw on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from boarding_sym.documents.chains import Clause
from boarding_sym.documents.items import Heading
from boarding_sym.documents.numbering import printed_numbers
from boarding_sym.documents.references import MARKER, label_name, with_markers
from boarding_sym.errors import InputError
from boarding_sym.proofreading.links import chain_link
from boarding_sym.proofreading.plan import Premise

MAX_LINES = 40


@dataclass(frozen=True)
class _Line:
    clause: Clause
    level: int  # of the heading above it
    is_withdrawn: bool  # a known erratum, which serves only where it is cited


class EarlierLines:
    """A line is in scope to the end of its section, subsections included, as a directive is."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._clauses, self._level = clauses, -1
        self._all: list[Clause] = []
        self._in_scope: list[_Line] = []

    def enter(self, heading: Heading) -> None:
        self._level = heading.level
        while self._in_scope and self._in_scope[-1].level >= heading.level:
            self._in_scope.pop()

    def remember(self, clauses: Sequence[Clause], is_withdrawn: bool) -> None:
        stating = [clause for clause in clauses if clause.links]
        self._all += stating
        self._in_scope += (_Line(clause, self._level, is_withdrawn) for clause in stating)

    def in_scope(self, clause: Clause) -> tuple[Premise, ...]:
        """The latest lines, in order. A chain does not rest on its own earlier rows."""
        lines = (each.clause for each in self._in_scope if not each.is_withdrawn)
        others = (each for each in lines if each.chain is not clause.chain)
        links = [chain_link(each, index) for each in others for index in each.links]
        return tuple(map(Premise, links[-MAX_LINES:]))

    def cited(self, argument: str) -> tuple[Premise, ...]:
        """The lines with these labels, each with its chain so far. Raises InputError."""
        wanted: set[Clause] = set()
        for name in map(label_name, MARKER.sub(r"\1", with_markers(argument)).split(",")):
            named = [each for each in self._all if name in (*each.labels, each.label)]
            named = named or [each for each in self._all if self._numbers.get(each) == name]
            if not named:
                raise InputError(
                    f"'follows' names '{name}', but no earlier relation has that label"
                )
            # Of two formulas with one label, the later counts.
            wanted |= {each for each in named if each.formula is named[-1].formula}
        reached = {each.chain: each.links.stop for each in self._all if each in wanted}
        parts = (each for each in self._all if each.links.start < reached.get(each.chain, 0))
        return tuple(Premise(chain_link(each, index)) for each in parts for index in each.links)

    @cached_property
    def _numbers(self) -> dict[Clause, str]:
        return printed_numbers(self._clauses)
