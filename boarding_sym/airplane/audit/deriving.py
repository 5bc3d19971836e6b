"""The derived results that documents refer to, as a task for a worker."""

from collections.abc import Iterator
from contextlib import suppress

from boarding_sym.errors import InputError
from boarding_sym.tree import Node

Reference = tuple[str, tuple[str, ...]]  # a name and its arguments


def derived_result(name: str, arguments: tuple[str, ...]) -> Node:
    """Only the process that derives a result loads SymPy."""
    from boarding_sym.airplane.theory.registry import derive
    from boarding_sym.deriving.quantities import result_at

    return result_at(derive(name), arguments)


def derive_all(references: list[Reference]) -> Iterator[dict[Reference, Node]]:
    """A faulty reference is left out, for the checker to meet again and report with its place."""
    results = {}
    for reference in references:
        with suppress(InputError):
            results[reference] = derived_result(*reference)
    yield results
