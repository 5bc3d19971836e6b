"""The time of every two-group policy at one k, true and by the paper's case rule."""

import numpy as np
from matplotlib.figure import Figure

from boarding_sym.airplane.figures.common import BLUE, RED, label, read_drawable_k
from boarding_sym.airplane.policies.optimum import optimize
from boarding_sym.airplane.policies.published import case_rule_time
from boarding_sym.airplane.theory.emitted import cells, two_groups
from boarding_sym.evaluation.arithmetic import FLOATS


def paint(figure: Figure, k: object = "4/3") -> None:
    exact_k = read_drawable_k(k)
    congestion = float(exact_k)
    random = cells.one_group_time(FLOATS, congestion)
    best_cut = float(optimize(exact_k, 2).cuts[0])
    best_ratio = two_groups.two_group_time(FLOATS, best_cut, congestion) / random
    # Denser near the ends, where the time changes like a square root.
    cuts = np.union1d(np.sin(np.linspace(0, np.pi / 2, 2002)[1:-1]) ** 2, [best_cut])
    true = [two_groups.two_group_time(FLOATS, x, congestion) / random for x in cuts]
    published = [case_rule_time(FLOATS, float(x), congestion) / random for x in cuts]

    figure.set_size_inches(6.4, 4.4)
    axes = figure.subplots()
    axes.axhline(1, color="0.6", lw=0.8, label="random boarding")
    axes.plot(cuts, true, color=BLUE, lw=2, label="true")
    axes.plot(cuts, published, "--", color=RED, label="by the published rule")
    optimum = f"optimum: $x$ = {best_cut:.5f}, ratio {best_ratio:.4f}"
    axes.plot([best_cut], [best_ratio], "o", color=BLUE, label=optimum)
    axes.set(
        title=f"Two groups at $k$ = {label(exact_k)}",
        xlabel="share $x$ of the passengers in the first group",
        ylabel="time against random boarding, $T/T_1$",
        xlim=(0, 1),
    )
    figure.legend(loc="outside lower center", ncols=2)
