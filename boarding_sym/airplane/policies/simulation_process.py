"""The discrete boarding process. It uses no formula of the continuous model.

In each round the passengers advance without overtaking, each taking ``width`` rows of aisle,
and all who reach their own row sit down. Rows are numbered from the door.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer]

_PASSENGERS_PER_BATCH = 4_000_000
_QUEUES_PER_BATCH = 2_500  # few enough for the aisles to stay in the processor's cache


def random_queues(
    rows: int, seats: int, group_ends: Sequence[int], count: int, seed: int
) -> Iterator[Integers]:
    """``count`` queues in batches: each line of a batch holds the rows of one queue, in order.

    Passengers are called back rows first, and ``group_ends`` says how many have been called
    after each group but the last. Within a group every order is equally likely.
    """
    # Each policy gets its own stream, so that estimates for two policies are independent.
    generator = np.random.default_rng([seed, *group_ends])
    back_to_front = np.repeat(np.arange(rows, 0, -1, dtype=np.int32), seats)
    batch = max(1, min(_QUEUES_PER_BATCH, _PASSENGERS_PER_BATCH // (rows * seats)))
    for done in range(0, count, batch):
        queues = np.tile(back_to_front, (min(batch, count - done), 1))
        for start, end in pairwise([0, *group_ends, rows * seats]):
            group = queues[:, start:end]
            generator.permuted(group, axis=1, out=group)
        yield queues


def count_rounds(queues: Integers, width: Fraction) -> Integers:
    """The rounds that each queue takes to sit down, in exact arithmetic.

    Nobody is held up by a passenger behind, so passengers can be placed one after another, in
    all queues at once. ``reach[t]`` is how far the next passenger can walk in round t. It rises
    with t, so a passenger stands in the rounds that fall short and sits in the one after them.

    >>> count_rounds(np.array([[3, 2, 1], [1, 2, 3]]), Fraction(1)).tolist()
    [1, 3]
    """
    count, passengers = queues.shape
    last_row = int(queues.max())
    step, row_length = _simplest_equivalent(min(width, Fraction(last_row)), passengers)
    empty_aisle = last_row * row_length
    integer = np.min_scalar_type(-(empty_aisle + passengers * step + 1))
    places = np.ascontiguousarray(queues.T, dtype=integer) * integer.type(row_length)
    space = integer.type(step)

    reach = np.full((1, count), empty_aisle, dtype=integer)
    every_queue = np.arange(count)
    counter = np.min_scalar_type(passengers)
    begun = 0
    for place in places:
        if begun == len(reach):
            reach = np.vstack([reach, np.full_like(reach, empty_aisle)])
        stands = reach[:begun] < place
        reach[:begun] -= stands * space
        sitting_round = stands.sum(axis=0, dtype=counter)
        reach[sitting_round, every_queue] = place - space
        begun = max(begun, int(sitting_round.max()) + 1)
    return (reach < empty_aisle).sum(axis=0)


def _simplest_equivalent(width: Fraction, passengers: int) -> tuple[int, int]:
    """Small integers whose ratio gives the same process as ``width``.

    The process only asks whether j passengers fit into a whole number of rows, so the width
    can be rounded up to the next fraction with a denominator of at most ``passengers``.
    """
    if width.denominator > passengers:
        width = min(Fraction(ceil(j * width), j) for j in range(1, passengers + 1))
    return width.as_integer_ratio()
