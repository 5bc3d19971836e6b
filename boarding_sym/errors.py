"""The errors that users are meant to see."""


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the cause and the place."""


class PrecisionError(ArithmeticError):
    """A result could not be established to the digits asked for."""


class WorkerError(RuntimeError):
    """No worker process could be started, so nothing was judged."""
