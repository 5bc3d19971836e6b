"""The precision of mpmath and of FLINT is global to the process, so threads must take turns."""

import threading

# Held by every public call for as long as it computes in this process.
PRECISION_LOCK = threading.RLock()
