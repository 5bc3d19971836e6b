"""How a long computation tells its caller how far it has come."""

from collections.abc import Callable

# Called with the number of steps done and their total.
Progress = Callable[[int, int], None]


def quietly(done: int, total: int) -> None:
    """For callers who do not ask."""
