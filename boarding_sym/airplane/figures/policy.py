"""A policy's cells in the unit square, and the curve whose length is its boarding time."""

from fractions import Fraction
from itertools import pairwise

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from boarding_sym.airplane.figures.common import BLUE, RED, label
from boarding_sym.airplane.policies.inputs import read_groups
from boarding_sym.airplane.policies.optimum import optimize
from boarding_sym.airplane.policies.timing import boarding_time
from boarding_sym.errors import InputError

_TYPICAL_CUTS = "0.3"
_MOST_CUTS_LISTED = 4
_SEGMENT_STYLES = {
    "geodesic": (BLUE, "-", "geodesic"),
    "edge": (RED, "-", "along the bottom of a cell"),
    "descent": ("black", ":", "descent, of length 0"),
}


def paint(figure: Figure, k: object = 4, cuts: object = None, groups: object = None) -> None:
    if groups is None:
        cuts = _TYPICAL_CUTS if cuts is None else cuts
    elif cuts is None:
        cuts = [str(cut) for cut in optimize(k, read_groups(groups), digits=30).cuts]
    else:
        raise InputError("--groups draws the optimal policy, so leave out --cuts")
    result = boarding_time(k, cuts, digits=5)

    figure.set_size_inches(5.4, 5.4)
    axes = figure.subplots()
    for left, right in pairwise([0.0, *map(float, result.cuts), 1.0]):
        side = right - left
        # The density of a cell is 1/side, and a denser cell is darker.
        shade = str(0.6 + 0.35 * side**0.5)
        axes.add_patch(Rectangle((left, 1 - right), side, side, fc=shade, ec="0.4", lw=0.6))
    lines = {}
    for segment in result.curve:
        colour, style, name = _SEGMENT_STYLES[segment.kind]
        places, rows = zip(*segment.points, strict=True)
        (lines[name],) = axes.plot(places, rows, style, color=colour, lw=2, clip_on=False, zorder=3)
    ends = [result.curve[0].points[0], result.curve[-1].points[-1]]
    axes.plot(*zip(*ends, strict=True), "o", color="black", ms=4, clip_on=False, zorder=4)
    axes.set(
        title=f"$k$ = {label(result.k)}, {_name(result.cuts)}\n"
        f"$T$ = {result.time}, $T/T_1$ = {result.ratio}",
        xlabel="place in the queue, $q$",
        ylabel="row, $r$ (the door is at 0)",
        xlim=(0, 1),
        ylim=(0, 1),
        aspect="equal",
    )
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=len(lines))


def _name(cuts: tuple[Fraction, ...]) -> str:
    if not cuts:
        return "random boarding"
    if len(cuts) > _MOST_CUTS_LISTED:
        return f"{len(cuts) + 1} groups"
    return f"{'cut' if len(cuts) == 1 else 'cuts'} at {', '.join(map(label, cuts))}"
