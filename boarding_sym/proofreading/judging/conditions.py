"""The four conditions of an error. They are the same whoever proposed the typo."""

from collections.abc import Iterator
from dataclasses import dataclass

from boarding_sym.semantics.roles import Statement


@dataclass(frozen=True)
class Grounds:
    """What is known about a failing line. Each text is empty if there is nothing of its kind."""

    statement: Statement
    is_claimed: bool
    guess: str  # a symbol or an operator whose meaning is not known
    other_reading: str  # one that remains, such as that a premise is about another case
    is_borne_out: bool  # by closed arithmetic, a small correction or a second line


def unmet_condition(grounds: Grounds) -> str:
    """Returns why the line is only a warning, or an empty string if it is an error."""
    return next(_unmet(grounds), "")


def _unmet(grounds: Grounds) -> Iterator[str]:
    statement = grounds.statement
    if not grounds.is_claimed:
        yield f"the line may be a condition or a definition, as {statement.evidence}"
    if grounds.guess:
        yield grounds.guess
    if statement.doubt or statement.unit:
        yield f"the text says '{statement.doubt or statement.unit}'"
    if grounds.other_reading:
        yield grounds.other_reading
    if not grounds.is_borne_out:
        yield "no small correction or second line bears it out"
