"""The longest curve from (0, delta) to (1, 1) above, at and below the tangent entry."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from boarding_sym.airplane.figures.common import BLUE, RED, label, read_drawable_k
from boarding_sym.airplane.theory.emitted import cells
from boarding_sym.errors import InputError
from boarding_sym.evaluation.arithmetic import FLOATS

Curve = Callable[[float], float]


def paint(figure: Figure, k: object = 2) -> None:
    exact_k = read_drawable_k(k)
    congestion = float(exact_k)
    if congestion <= cells.touching_threshold(FLOATS):
        raise InputError("up to k = ln 2 no curve touches the bottom, so there is only one case")
    tangent = cells.tangent_entry(FLOATS, congestion)
    cases = {
        r"(I) $\delta > \delta^*$: one geodesic": (1 + tangent) / 2,
        r"(II) $\delta = \delta^*$: tangent": tangent,
        r"(III) $\delta < \delta^*$: along the bottom": tangent / 3,
    }
    figure.set_size_inches(9, 3.7)
    figure.suptitle(rf"The last cell at $k$ = {label(exact_k)}, where $\delta^*$ = {tangent:.4f}")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (title, entry) in zip(panels, cases.items(), strict=True):
        for start, end, curve in _pieces(entry, congestion):
            places = np.linspace(start, end, 120)
            heights = [curve(q) for q in places] if curve else np.zeros_like(places)
            axes.plot(places, heights, color=BLUE if curve else RED, lw=2, clip_on=False, zorder=3)
        axes.plot([0, 1], [entry, 1], "o", color=BLUE, clip_on=False, zorder=3)
        length = cells.last_cell_length(FLOATS, entry, congestion)
        axes.text(0.5, 0.9, f"$\\delta$ = {entry:.4f}\n$L_2$ = {length:.4f}", ha="center", va="top")
        axes.set(title=title, xlabel="$q$", xlim=(0, 1), ylim=(0, 1), aspect="equal")
    panels[0].set_ylabel("$r$")


def _pieces(entry: float, k: float) -> list[tuple[float, float, Curve | None]]:
    """Ranges of q, each with its geodesic, or with None along the bottom."""
    tangent = cells.tangent_entry(FLOATS, k)
    if entry >= tangent:
        return [(0, 1, _to_top_corner(entry, k))]
    landing, take_off = cells.tangent_landing(FLOATS, entry, k), cells.tangent_point(FLOATS, k)
    c_1, c_2 = (c(FLOATS, entry, landing, k) for c in (cells.corner_c1, cells.corner_c2))
    return [
        (0, landing, lambda q: cells.geodesic(FLOATS, q, c_1, c_2, k)),
        (landing, take_off, None),
        (take_off, 1, _to_top_corner(tangent, k)),
    ]


def _to_top_corner(entry: float, k: float) -> Curve:
    c_1, c_2 = (c(FLOATS, entry, k) for c in (cells.last_cell_c1, cells.last_cell_c2))
    return lambda q: cells.geodesic(FLOATS, q, c_1, c_2, k)
