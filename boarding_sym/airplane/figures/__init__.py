"""Figures of the boarding model. Only ``draw`` needs matplotlib."""

import inspect
import io
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from boarding_sym.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INSTALL_HINT = "Figures need matplotlib; install it with: pip install matplotlib"

# Without dates and random ids, the same command writes the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None},
    "png": {},
    "pdf": {"CreationDate": None},
}
_STYLE = {
    "svg.hashsalt": "boarding-sym",
    "pdf.fonttype": 42,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 150,
    "axes.titlesize": "medium",
    "legend.frameon": False,
    "legend.fontsize": "small",
}
FORMATS = tuple(_METADATA)


@dataclass(frozen=True)
class FigureKind:
    """A module of this package, whose ``paint(figure, **options)`` draws one figure."""

    module: str
    caption: str


FIGURES = {
    "policy": FigureKind(
        "policy", "A policy's cells and its maximal curve (the paper's Figure 1)."
    ),
    "last-cell": FigureKind(
        "last_cell", "The three cases of the curve in the last cell (Figure 2)."
    ),
    "two-groups": FigureKind(
        "two_groups", "Two-group time against x, true and by the published rule."
    ),
    "regimes": FigureKind("regimes", "The regimes of two-group policies over (k, x)."),
    "savings": FigureKind("savings", "The best saving against k for each m, with bound (9)."),
}


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def draw(name: str, output_format: str, **options: object) -> bytes:
    """One of ``FIGURES`` as a file in one of ``FORMATS``, whatever the user's matplotlib style."""
    if not can_draw():
        raise InputError(INSTALL_HINT)
    from matplotlib import style

    stream = io.BytesIO()
    with style.context(["default", _STYLE]):
        figure = build(name, **options)
        figure.savefig(stream, format=output_format, metadata=_METADATA[output_format])
    return stream.getvalue()


def build(name: str, **options: object) -> "Figure":
    from matplotlib.figure import Figure

    paint = import_module(f"{__name__}.{FIGURES[name].module}").paint
    accepted = list(inspect.signature(paint).parameters)[1:]
    for option in options:
        if option not in accepted:
            offered = ", ".join(f"--{each.replace('_', '-')}" for each in accepted)
            raise InputError(f"the figure {name} takes {offered}, not --{option.replace('_', '-')}")
    figure = Figure()
    paint(figure, **options)
    return figure
