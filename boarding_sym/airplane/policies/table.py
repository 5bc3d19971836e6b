"""Many optimal policies at once, on all cores if that is worth starting them."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import count

from boarding_sym.airplane.policies.inputs import MAX_GROUPS, is_unbounded
from boarding_sym.airplane.policies.optimum import Optimum, Request, answer, read_request
from boarding_sym.airplane.policies.progress import Progress
from boarding_sym.errors import InputError, PrecisionError
from boarding_sym.evaluation.exact import brief, read_numbers

MAX_ROWS = 100_000
MAX_TABLE_DIGITS = 10**8  # over all cuts of all rows

_SECONDS_ALONE = 0.5  # about twice what it takes to start the workers
_BATCHES_PER_CORE = 50
_WORKER_MEGABYTES = 4000


def read_table(
    ks: str, groups: str, digits: int, method: str, gap: object, rows: object = None
) -> list[Request]:
    """A request for each k and each number of groups. All are checked before any is answered."""
    congestions = read_numbers(ks, "k", MAX_ROWS)
    counts: list[object] = []
    for item in groups.split(",") if groups.strip() else []:
        counts += [item] if is_unbounded(item) else read_numbers([item], "groups", MAX_GROUPS)
    if not (congestions and counts):
        raise InputError("a table needs at least one k and one number of groups")
    if len(congestions) * len(counts) > MAX_ROWS:
        raise InputError(f"a table may have at most {MAX_ROWS:,} rows")
    requests = [read_request(k, m, digits, method, gap, rows) for k in congestions for m in counts]
    if sum(request.groups or 1 for request in requests) * digits > MAX_TABLE_DIGITS:
        raise InputError(f"a table may hold at most {MAX_TABLE_DIGITS:,} digits in all")
    return requests


def answer_all(requests: Sequence[Request], on_progress: Progress) -> list[Optimum]:
    rows: list[Optimum] = []
    deadline = time.monotonic() + _SECONDS_ALONE
    for request in requests:
        if len(rows) + 1 < len(requests) and time.monotonic() > deadline:
            rest = requests[len(rows) :]
            return rows + _in_workers(rest, lambda n, _: on_progress(len(rows) + n, len(requests)))
        on_progress(len(rows), len(requests))
        rows.append(_row(request))
    return rows


def answer_batch(requests: Sequence[Request]) -> Iterator[list[Optimum]]:
    """The task of one worker."""
    yield [_row(request) for request in requests]


def _row(request: Request) -> Optimum:
    try:
        return answer(request)
    except (InputError, PrecisionError) as error:
        place = f"k = {brief(request.k)}, groups = {request.groups or 'inf'}"
        raise type(error)(f"at {place}: {error}") from None


def _in_workers(requests: Sequence[Request], on_progress: Progress) -> list[Optimum]:
    from boarding_sym.workers import Limits, core_count, run_tasks

    size = math.ceil(len(requests) / (_BATCHES_PER_CORE * core_count()))
    batches = [requests[start : start + size] for start in range(0, len(requests), size)]
    done = count(size, size)
    outcomes = run_tasks(
        answer_batch,
        batches,
        Limits(seconds=math.inf, megabytes=_WORKER_MEGABYTES),
        lambda: on_progress(min(next(done), len(requests)), len(requests)),
    )
    rows: list[Optimum] = []
    for outcome in outcomes:
        if outcome.error:
            raise outcome.error
        if outcome.value is None:
            raise PrecisionError(f"the table could not be finished: {outcome.stopped}")
        rows += outcome.value
    return rows
