import re
from pathlib import Path

import numpy as np
import pytest

from boarding_sym import InputError
from boarding_sym.airplane.figures import build, draw

matplotlib = pytest.importorskip("matplotlib")


def length_by_quadrature(lines, k, cuts=()):
    """The functional (3) along drawn lines, by the midpoint rule."""
    bounds = np.array([0, *cuts, 1])
    total = 0
    for line in lines:
        if line.get_linestyle() != "-":
            continue
        points = line.get_xydata()
        (dq, dr), (q, r) = np.diff(points, axis=0).T, (points[1:] + points[:-1]).T / 2
        cell = np.searchsorted(bounds, q.mean()) - 1
        side, top = bounds[cell + 1] - bounds[cell], 1 - bounds[cell]
        assert (top - side - 1e-9 <= r).all()
        total += np.sqrt(dq * (dr + k * dq * (top - r) / side) / side).sum()
    return total


def labelled(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


@pytest.mark.parametrize(
    ("k", "cuts"),
    [(4, []), (0.5, []), (4, [0.3]), (4, [0.05]), (1.4, [0.2829, 0.55, 0.5549]), (3, [0.4, 0.9])],
)
def test_the_curve_of_a_policy_is_as_long_as_the_title_says(k, cuts):
    (axes,) = build("policy", k=k, cuts=cuts).axes
    time = float(re.search(r"\$T\$ = ([\d.]+)", axes.get_title())[1])
    assert len(axes.patches) == len(cuts) + 1
    assert length_by_quadrature(axes.lines, k, cuts) == pytest.approx(time, rel=2e-3)


@pytest.mark.parametrize("k", [0.7, 2, 6])
def test_the_three_cases_clear_touch_and_follow_the_bottom(k):
    panels = build("last-cell", k=k).axes
    for axes in panels:
        length = float(axes.texts[0].get_text().split()[-1])
        assert length_by_quadrature(axes.lines, k) == pytest.approx(length, rel=2e-3)
    clear, tangent, bottom = ([line.get_ydata() for line in axes.lines[:-1]] for axes in panels)
    assert min(clear[0]) > 0.1
    assert min(tangent[0]) == pytest.approx(0, abs=1e-3)
    assert not any(bottom[1])


def test_the_published_rule_undercuts_the_true_optimum():
    lines = labelled(build("two-groups", k="4/3").axes[0])
    true, published = (
        lines[name][lines[name][:, 1].argmin()] for name in ("true", "by the published rule")
    )
    assert true == pytest.approx([0.394562, 0.778099], abs=1e-6)
    assert published == pytest.approx([0.407, 0.770], abs=1e-3)


def test_the_figure_in_the_manual_is_current():
    # The drawing's bytes vary with matplotlib, but each of its texts is kept in a comment.
    stored = (Path(__file__).parents[2] / "docs" / "two-groups.svg").read_bytes()
    texts = [re.findall(b"<!-- (.*) -->", svg) for svg in (stored, draw("two-groups", "svg"))]
    assert texts[0] == texts[1]
    assert any(b"0.39456" in text for text in texts[0])


def test_the_map_of_regimes_puts_known_points_in_their_regions():
    entries, curves = build("regimes").axes

    def regime(axes, k, x):
        image = axes.images[0].get_array()
        colour = image[int(x * image.shape[0]), int(k / 5 * image.shape[1])]
        patches = axes.get_legend().get_patches()
        (name,) = (p.get_label() for p in patches if np.allclose(p.get_facecolor()[:3], colour))
        return name

    assert "(28)" in regime(entries, 4 / 3, 0.45)
    assert [regime(entries, 4, x) for x in (0.03, 0.5, 0.9)] == [
        r"$\delta_{min}$, the least possible", r"$\delta_{crit}$", r"$\delta = 0$"
    ]  # fmt: skip
    assert [regime(curves, 4, x) for x in (0.14, 0.16, 0.999)] == [
        "the last cell alone", "both cells", "the first cell alone"
    ]  # fmt: skip


def test_savings_grow_with_the_groups_and_stay_below_the_bound():
    lines = labelled(build("savings", groups="2,3", k_max=4).axes[0])
    two, three, bound = (
        lines[name] for name in ("$m$ = 2", "$m$ = 3", "bound (9), for any policy")
    )
    assert [line[-1, 1] for line in (two, three, bound)] == pytest.approx(
        [0.077249, 0.088976, 0.195677], abs=1e-5
    )
    assert (two[:, 1] < three[:, 1]).all()
    assert (three[:, 1] < np.interp(three[:, 0], *bound.T)).all()


@pytest.mark.parametrize(
    ("output_format", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_the_same_bytes_come_whatever_the_users_style(output_format, start):
    first = draw("policy", output_format)
    with matplotlib.rc_context({"font.size": 30}):
        assert draw("policy", output_format) == first
        assert matplotlib.rcParams["font.size"] == 30
    assert first.startswith(start)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("policy", {"cuts": "0.5", "groups": 2}, "leave out --cuts"),
        ("policy", {"k": "$"}, "k"),
        ("last-cell", {"k": "0.69"}, "only one case"),
        ("two-groups", {"k": 1000}, "from 0.01 to 20"),
        ("regimes", {"k": 4}, "takes --k-max, not --k"),
        ("savings", {"groups": ""}, "at least one"),
    ],
)
def test_bad_options_are_refused(name, options, cause):
    with pytest.raises(InputError, match=cause):
        build(name, **options)
