"""A claim about vectors, arrays, functions, chance or growth: which reading holds, if any."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from boarding_sym.errors import InputError
from boarding_sym.evaluation.values import Unsupported
from boarding_sym.reading.doubts import Doubt
from boarding_sym.tree import Node, conjuncts, is_plain, relation, symbol
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.kinds.hints import suggests_objects
from boarding_sym.verifying.kinds.readings import AS_LIKELY, Reading, readings
from boarding_sym.verifying.kinds.roles import Role, read_roles
from boarding_sym.verifying.kinds.trials import Outcome, try_reading
from boarding_sym.verifying.preparing.plus_minus import readings_of_signs
from boarding_sym.verifying.preparing.problem import read_claim


@dataclass(frozen=True)
class Part:
    """What must hold, and on which assumptions. A step has one for each direction."""

    statement: Node
    assumptions: tuple[Node, ...]


@dataclass(frozen=True)
class Matter:
    """A claim as it was read."""

    tree: Node
    parts: tuple[Part, ...]
    roles: dict[str, Role]
    doubts: tuple[Doubt, ...]

    @property
    def needs_kinds(self) -> bool:
        """Whether the notation or a declaration shows that some name is no plain number."""
        trees = [tree for part in self.parts for tree in (part.statement, *part.assumptions)]
        used = frozenset().union(*(part.statement.letters for part in self.parts))
        relevant = [t for t in trees if t.letters & used or t in (p.statement for p in self.parts)]
        names = {node.name.rstrip("_") for tree in trees for node in tree.walk()}
        is_declared = any(not self.roles[name].is_plain for name in names & self.roles.keys())
        is_shown = any(suggests_objects(part.statement) for part in self.parts)
        return (
            is_declared
            or (is_shown and not used <= self.roles.keys())
            or not all(map(is_plain, relevant))
        )


def read_matter(claim: Claim, reversed_doubts: frozenset[str] = frozenset()) -> Matter:
    setting, reading, statement, provisos = read_claim(claim, reversed_doubts)
    definitions = (
        relation(
            Node("apply" if d.parameters else "symbol", tuple(map(symbol, d.parameters)), d.name),
            "define",
            d.body,
        )
        for d in setting.definitions.values()
    )
    known = (*definitions, *setting.assumptions, *provisos)
    parts = []
    for link in conjuncts(statement):
        if link.op in ("iff", "implies"):
            directions = (link.args, link.args[::-1]) if link.op == "iff" else (link.args,)
            parts += [Part(conclusion, (*known, premise)) for premise, conclusion in directions]
    links = [link for link in conjuncts(statement) if link.op not in ("iff", "implies")]
    if links:
        signed = (each for link in links for each in readings_of_signs(link))
        parts.append(Part(Node("and", tuple(signed)), known))
    return Matter(reading.tree, tuple(parts), read_roles(claim.declare), reading.doubts)


@dataclass(frozen=True)
class Result:
    reading: Reading
    outcome: Outcome
    rescue: Reading | None = None  # a less likely reading under which a failing claim holds

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.reading.notes, *self.outcome.notes)


def examine(matter: Matter, is_glance: bool = False) -> list[Result]:
    """One for each part, up to the first that does not hold. Raises Unsupported and Misfit."""
    results = []
    for part in matter.parts:
        results.append(_best(readings([part.statement], part.assumptions, matter.roles), is_glance))
        if not results[-1].outcome.holds:
            break
    return results


def _best(found: Iterator[Reading], is_glance: bool) -> Result:
    first = next(found)
    result = Result(first, try_reading(first.fitting, is_glance))
    for other in () if result.outcome.holds else found:
        with suppress(Unsupported):
            if try_reading(other.fitting, True).holds:
                outcome = try_reading(other.fitting, is_glance)
                if outcome.holds and other.cost <= AS_LIKELY:
                    return Result(other, outcome)
                result = replace(result, rescue=result.rescue or (other if outcome.holds else None))
    return result


def holds(
    claim: Claim, reversed_doubts: frozenset[str] = frozenset(), is_glance: bool = True
) -> bool:
    try:
        return examine(read_matter(claim, reversed_doubts), is_glance)[-1].outcome.holds
    except (InputError, Unsupported):
        return False
