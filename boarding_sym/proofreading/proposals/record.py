"""What a proposal holds, what the judge makes of it, and the format in which it is stored."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from boarding_sym.documents.items import Document
from boarding_sym.verifying.finding import Finding

VERSION = 1


@dataclass(frozen=True)
class Quotation:
    """Text said to stand at or near a line. ``plain`` is the proposer's rewriting of it."""

    line: int
    printed: str
    file: str = ""  # empty for that of the proposal
    plain: str = ""


@dataclass(frozen=True)
class Proposal:
    """A line that should follow from ``premises``, as it stands or as it is ``corrected``."""

    file: str
    line: int
    printed: str
    corrected: str = ""
    premises: tuple[Quotation, ...] = ()
    given: tuple[str, ...] = ()
    declare: tuple[str, ...] = ()
    plain: str = ""
    plain_corrected: str = ""
    why: str = ""
    proposed_by: str = ""  # the model, or else the file that held the proposal


class Ruling(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    SUGGESTION = "suggestion"
    CONFIRMED = "confirmed"
    UNCONFIRMED = "unconfirmed"  # it has no correction, and its line was not seen to follow
    LINE_HOLDS = "line_holds"  # so its correction is dropped
    CORRECTION_FAILS = "correction_fails"
    NOT_FOUND = "not_found"
    OVERRULED = "overruled"  # by a directive, a rule that is off, or an alarm on its line


_UNDECIDED = (Ruling.SUGGESTION, Ruling.UNCONFIRMED, Ruling.CORRECTION_FAILS, Ruling.NOT_FOUND)


@dataclass(frozen=True)
class Judged:
    """``reason`` says why a proposal was left undecided or dropped."""

    proposal: Proposal
    ruling: Ruling
    reason: str = ""
    finding: Finding | None = None

    @property
    def is_undecided(self) -> bool:
        """True if a better proposal about the same line might still be decided."""
        return self.ruling in _UNDECIDED


@dataclass(frozen=True)
class Replies:
    """``unanswered`` names each stretch with no usable reply. ``problems`` fail the run."""

    proposals: tuple[Proposal, ...] = ()
    unanswered: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()


Judge = Callable[[Sequence[Proposal]], list[Judged]]
Proposer = Callable[[Sequence[Document], Judge], Replies]


def revised(first: Sequence[Judged], second: Sequence[Proposal]) -> list[Proposal]:
    """The first proposals, less the undecided ones whose line the second reply takes up again."""
    again = {(proposal.file, proposal.line) for proposal in second}
    kept = (
        each.proposal
        for each in first
        if not (each.is_undecided and (each.proposal.file, each.proposal.line) in again)
    )
    return list(dict.fromkeys([*kept, *second]))


def proposals_text(proposals: Iterable[Proposal], unanswered: Sequence[str] = ()) -> str:
    """A file of proposals, with one on each line so that it diffs well."""
    rows = ",\n".join(f"  {json.dumps(_stored(each), ensure_ascii=False)}" for each in proposals)
    missing = f' "unanswered": {json.dumps(list(unanswered))},' if unanswered else ""
    return f'{{"version": {VERSION},{missing} "proposals": [\n{rows}\n]}}\n'


def _stored(proposal: Proposal) -> dict[str, Any]:
    premises = [{k: v for k, v in vars(each).items() if v != ""} for each in proposal.premises]
    fields = vars(proposal) | {"premises": premises}
    return {
        "from" if name == "premises" else name: value
        for name, value in fields.items()
        if value or name == "line"
    }
