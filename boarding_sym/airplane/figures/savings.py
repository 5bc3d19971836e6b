"""What the best policy with m groups saves over random boarding, and the bound on any policy."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from boarding_sym.airplane.figures.common import LINE_COLOURS, read_drawable_k, sample_ks
from boarding_sym.airplane.policies.optimum import optimize
from boarding_sym.airplane.theory.emitted import cells
from boarding_sym.errors import InputError
from boarding_sym.evaluation.arithmetic import FLOATS
from boarding_sym.evaluation.exact import read_numbers, read_whole

_MOST_GROUPS = 10


def paint(figure: Figure, groups: object = "2,3,4", k_max: object = 6) -> None:
    top = read_drawable_k(k_max, "--k-max")
    listed = read_numbers(groups, "groups", limit=len(LINE_COLOURS))
    counts = sorted({read_whole(count, "groups", 1, _MOST_GROUPS) for count in listed})
    if not counts:
        raise InputError("groups must hold at least one number")

    figure.set_size_inches(6.4, 4)
    axes = figure.subplots()
    if top > 1:
        # Denser near k = 1, where the bound starts like a square root.
        from_one = 1 + float(top - 1) * np.linspace(0, 1, 80) ** 2
        bound = [cells.saving_bound(FLOATS, k) for k in from_one]
        axes.plot(from_one, bound, "--", color="black", lw=1.2, label="bound (9), for any policy")
    ks = sample_ks(top)
    for count, colour in reversed(list(zip(counts, LINE_COLOURS, strict=False))):
        savings = [1 - float(optimize(k, count, digits=6).ratio or "nan") for k in ks]
        axes.plot(list(map(float, ks)), savings, color=colour, lw=1.8, label=f"$m$ = {count}")
    axes.set(
        title="The best back-to-front policy with $m$ groups",
        xlabel="congestion $k$",
        ylabel="time saved against random boarding",
        xlim=(0, float(top)),
        ylim=(0, 1),
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(color="0.92")
    axes.legend()
