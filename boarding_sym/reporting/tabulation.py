"""Python's ``tabulate``, and the finished table that it returns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from boarding_sym.errors import InputError
from boarding_sym.evaluation.lock import own_precision
from boarding_sym.reporting.cells import Layout
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.tables.grid import Block
from boarding_sym.tables.planning import GOALS, Request, read_axes, read_rounding
from boarding_sym.tables.table import Table, make_table
from boarding_sym.workers import Limits

FORMATS = ("text", "markdown", "csv", "json", "latex")
_ROWS_SHOWN = 200


def tabulate(
    expressions: Any = (),
    over: Mapping[Any, Any] | Iterable[str] | str = (),
    *,
    digits: int | None = None,
    decimals: int | None = None,
    round: str = "nearest",
    across: Any = None,
    root: Any = (),
    roots: Any = (),
    argmax: Any = (),
    argmin: Any = (),
    assume: Any = (),
    define: Iterable[str] | str = (),
    declare: Iterable[str] | str = (),
    notation: str | None = None,
    time_limit: float = Limits.seconds,
    memory_limit: float = Limits.megabytes,
) -> "Tabulation":
    r"""A column for each expression: LaTeX, SymPy, or a result of ``derive`` or ``derivation``.

    ``over`` gives each letter its values, as a list or as ``"start:stop:step"``. Values have 15
    significant digits, unless ``digits`` or ``decimals`` is given, and ``round`` is ``nearest``,
    ``down``, ``up`` or ``zero``. The values of the letter ``across`` head the columns. A bracket
    for ``root``, ``roots``, ``argmax`` or ``argmin`` is ``"x in 1..10: FORMULA"`` or
    ``(formula, x, 1, 10)``. ``define`` also takes differential equations and recurrences, with
    their starting values.

    >>> tabulate(r"\Gamma(x)", {"x": "1:2:0.5"}, digits=10)[1]["value"]
    '0.8862269255'
    """
    brackets = tuple(
        (goal, entry)
        for goal, given in zip(GOALS, (root, roots, argmax, argmin), strict=True)
        for entry in ([given] if _is_one_bracket(given) else _listed(given))
    )
    rounding, limits = read_rounding(digits, decimals, round), Limits(time_limit, memory_limit)
    with own_precision():
        axes = read_axes(_pairs(over))
        letters = tuple(axis.letter for axis in axes)
        request = Request(
            letters, brackets, _listed(assume), _listed(define), _listed(declare), notation or ""
        )
        columns = request.columns(_listed(expressions))
    return Tabulation(make_table(columns, axes, rounding, limits, across))


def _listed(given: Any) -> tuple[Any, ...]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    return tuple(given) if is_many else () if given is None else (given,)


def _is_one_bracket(given: Any) -> bool:
    return isinstance(given, tuple) and len(given) == 4 and ":" not in str(given[1])


def _pairs(over: Any) -> Iterable[tuple[object, object]]:
    if isinstance(over, Mapping):
        return over.items()
    if not all(isinstance(entry, str) for entry in _listed(over)):
        raise InputError('over maps each letter to its values, as in {"x": "1:2:0.1"}')
    return [entry.partition("=")[::2] for entry in _listed(over)]


class Tabulation(Sequence[dict[str, Any]]):
    """A sequence of rows, each a dictionary as in the command's JSON. Numbers are strings."""

    def __init__(self, table: Table) -> None:
        self._layout, self._blocks = Layout(table), list(table.blocks(lambda done, total: None))

    @cached_property
    def _rows(self) -> list[dict[str, Any]]:
        return list(self)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (record for block in self._blocks for record in self._layout.records(block))

    def __len__(self) -> int:
        return sum(block.rows for block in self._blocks)

    def __getitem__(self, index: Any) -> Any:
        return self._rows[index]

    def render(self, output_format: str = "text") -> str:
        """As the command prints it: ``text``, ``markdown``, ``csv``, ``json`` or ``latex``."""
        if output_format not in FORMATS:
            raise InputError(f"the format is one of {', '.join(FORMATS)}, not {output_format!r}")
        return "".join(self._layout.render(self._blocks, output_format))

    def __str__(self) -> str:
        return self.render().removesuffix("\n")

    def __repr__(self) -> str:
        shown = "".join(self._layout.render(self._first_rows(), "text"))
        return (shown + self._rest()).removesuffix("\n")

    def _repr_html_(self) -> str:
        from boarding_sym.reporting.mathml import typeset
        from boarding_sym.reporting.notebook import html_cell

        shown = list(self._first_rows())
        header = [*map(typeset, self._layout.formulas), *["note"] * any(b.marked for b in shown)]
        head = "".join(f"<th>{name}</th>" for name in header)
        body = "".join(
            "<tr>" + "".join(f"<td>{escape_html(cell)}</td>" for cell in row) + "</tr>"
            for block in shown
            for row in zip(*self._layout.cells(block)[: len(header)], strict=True)
        )
        table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        rest = self._rest() and f'<p class="aside">{self._rest()}</p>'
        return html_cell(f'<div class="scroll">{table}</div>{rest}')

    def _first_rows(self) -> Iterator[Block]:
        room = _ROWS_SHOWN
        for block in self._blocks:
            if room <= 0:
                return
            yield block.part(0, room)
            room -= block.rows

    def _rest(self) -> str:
        return f"... and {len(self) - _ROWS_SHOWN:,} more rows" if len(self) > _ROWS_SHOWN else ""
