"""The proposer behind ``--model``: a prompt for each stretch, and one follow-up where needed."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from boarding_sym.documents.items import Document
from boarding_sym.errors import InputError
from boarding_sym.proofreading.proposals.completer import Completer
from boarding_sym.proofreading.proposals.completions import Completion, Messages
from boarding_sym.proofreading.proposals.prompts import Prompt, follow_up, prompts_for
from boarding_sym.proofreading.proposals.record import Judge, Proposal, Replies, revised
from boarding_sym.proofreading.proposals.server import Server, named_server
from boarding_sym.proofreading.proposals.stored import read_reply
from boarding_sym.proofreading.report import Report

_ORIGIN = "the reply"


class ModelProposer:
    """A stretch with no usable reply is a problem of the run, which then cannot pass."""

    def __init__(self, server: Server, use_cache: bool) -> None:
        self.server = server
        self.completer = Completer(server, use_cache)
        self._warnings: list[str] = []

    def report_progress(self, on_progress: Callable[[int, int], object]) -> None:
        """It gets the number of prompts finished, and their total, which follow-ups raise."""
        self.completer.on_progress = lambda usage: on_progress(usage.finished, usage.prompts)

    def __call__(self, documents: Sequence[Document], judge: Judge) -> Replies:
        prompts = prompts_for(documents)
        chats = [[_message("user", prompt.text)] for prompt in prompts]
        firsts = self.completer.complete(chats, _fault)
        proposals = [self._proposals(*pair) for pair in zip(prompts, firsts, strict=True)]

        # All are judged in one call, which keeps every worker busy.
        rulings = iter(judge([proposal for each in proposals for proposal in each]))
        judged = [list(islice(rulings, len(each))) for each in proposals]
        again: dict[int, Messages] = {
            index: [*chats[index], _message("assistant", first.text), _message("user", text)]
            for index, first in enumerate(firsts)
            if not first.failure and (text := follow_up(judged[index]))
        }
        seconds = self.completer.complete(list(again.values()), _fault)
        for index, second in zip(again, seconds, strict=True):
            prompt = prompts[index]
            proposals[index] = revised(judged[index], self._proposals(prompt, second))
            if second.failure:
                self._warnings.append(f"{prompt.place}: the follow-up failed: {second.failure}")

        failures = Counter(first.failure for first in firsts if first.failure)
        return Replies(
            tuple(proposal for each in proposals for proposal in each),
            unanswered=tuple(p.place for p, c in zip(prompts, firsts, strict=True) if c.failure),
            problems=tuple(
                f"{self.server.model}, on {count} of {len(prompts)} stretches: {failure}"
                for failure, count in failures.items()
            ),
        )

    def with_warnings(self, report: Report) -> Report:
        """The report, which then also names the entries and follow-ups that were lost."""
        return replace(report, warnings=(*report.warnings, *self._warnings))

    def _proposals(self, prompt: Prompt, completion: Completion) -> list[Proposal]:
        """Those that can be read, under the model's own name whatever the reply claims."""
        try:
            reply = read_reply(completion.text, _ORIGIN)
        except InputError:
            return []
        self._warnings += (f"{prompt.place}: {fault}" for fault in reply.faults)
        return [replace(each, proposed_by=self.server.model) for each in reply.proposals]


def model_proposer(
    model: str | None, url: str | None, use_cache: bool, has_proposals: bool
) -> ModelProposer | None:
    """The proposer that the options ask for, or None. Nothing is sent yet."""
    if model is not None and has_proposals:
        raise InputError("--model cannot be combined with --proposals")
    server = named_server(model, url)
    return ModelProposer(server, use_cache) if server else None


def _message(role: str, content: str) -> dict[str, str]:
    return {"role": role, "content": content}


def _fault(text: str) -> str:
    """Why no proposals can be read from the text, or "" if they can."""
    try:
        read_reply(text, _ORIGIN)
    except InputError as error:
        return str(error)
    return ""
