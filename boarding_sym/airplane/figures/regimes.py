"""Which case holds for the two-group policy with cut x, over the plane of k and x."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from boarding_sym.airplane.figures.common import (
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    read_drawable_k,
    sample_ks,
)
from boarding_sym.airplane.policies.optimum import optimize
from boarding_sym.airplane.theory.emitted import cells, two_groups
from boarding_sym.evaluation.arithmetic import FLOATS

_PIXELS = 300

LEAST = r"$\delta_{min}$, the least possible"
FREE = "the point (28), which the paper dismisses"
CRITICAL = r"$\delta_{crit}$"
BOTTOM = r"$\delta = 0$"
FIRST, LAST, BOTH = "the first cell alone", "the last cell alone", "both cells"


def paint(figure: Figure, k_max: object = 5) -> None:
    top = read_drawable_k(k_max, "--k-max")
    figure.set_size_inches(9.5, 5)
    entries, curves = figure.subplots(1, 2, sharey=True)
    entries.set(title="Where the best curve through both cells enters the last", ylabel="cut $x$")
    curves.set(title="Which cells the maximal curve uses")
    ks = sample_ks(top)
    best = [float(optimize(k, 2, digits=6).cuts[0]) for k in ks]
    for axes, regime, colours in (
        (entries, entry_regime, {LEAST: BLUE, FREE: ORANGE, CRITICAL: GREEN, BOTTOM: PURPLE}),
        (curves, curve_regime, {FIRST: RED, LAST: SKY, BOTH: "0.8"}),
    ):
        patches = _fill(axes, regime, colours, float(top))
        optimum = axes.plot(list(map(float, ks)), best, color="black", label="the optimal cut")
        axes.set(xlabel="congestion $k$", xlim=(0, float(top)), ylim=(0, 1))
        axes.legend(handles=patches + optimum, loc="upper left", bbox_to_anchor=(0, -0.14))


def entry_regime(x: float, k: float) -> str:
    entry = two_groups.best_entry(FLOATS, x, k)
    if entry == 0:
        return BOTTOM
    if entry - two_groups.least_entry(FLOATS, x, k) < 1e-12:
        return LEAST
    touches = k > cells.touching_threshold(FLOATS) and x > two_groups.lower_cut(FLOATS, k)
    return CRITICAL if touches else FREE


def curve_regime(x: float, k: float) -> str:
    alone = two_groups.cell_scale(FLOATS, max(x, 1 - x)) * cells.one_group_time(FLOATS, k)
    if two_groups.longest_crossing(FLOATS, x, k) > alone:
        return BOTH
    return FIRST if x > 0.5 else LAST


def _fill(
    axes: Axes, regime: Callable[[float, float], str], colours: dict[str, str], top: float
) -> list[Patch]:
    tints = {name: 0.45 + 0.55 * np.array(to_rgb(colour)) for name, colour in colours.items()}
    centres = [(pixel + 0.5) / _PIXELS for pixel in range(_PIXELS)]
    image = np.array([[tints[regime(x, share * top)] for share in centres] for x in centres])
    axes.imshow(
        image, origin="lower", extent=(0, top, 0, 1), aspect="auto", interpolation="hanning"
    )
    return [Patch(color=tuple(tint), label=name) for name, tint in tints.items()]
