"""The precision of mpmath and of FLINT is global to the process, so threads must take turns."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Held by every public call for as long as it computes in this process.
PRECISION_LOCK = threading.RLock()

_DEFAULT_BITS = 53


@contextmanager
def own_precision() -> Iterator[None]:
    """Hold the lock, start from the default precision, and give the caller's back afterwards.

    It serves as a decorator too: ``@own_precision()``.
    """
    import flint
    import mpmath

    with PRECISION_LOCK, mpmath.workprec(_DEFAULT_BITS), flint.ctx.workprec(_DEFAULT_BITS):
        yield
