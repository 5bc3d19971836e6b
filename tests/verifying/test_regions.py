"""``solve``: the intervals on which an inequality holds."""

import json
import random

import mpmath
import pytest
import sympy

from boarding_sym import InputError, solve
from boarding_sym.cli.main import run
from boarding_sym.reading.formula import read_formula
from boarding_sym.tree import Node
from boarding_sym.verifying.claim import Claim
from boarding_sym.verifying.preparing.problem import prepare
from boarding_sym.verifying.proving.algebra import prove_goal
from boarding_sym.verifying.refuting.alternatives import screen
from boarding_sym.verifying.regions.ends import End, Span
from boarding_sym.verifying.regions.equivalence import goals_of
from boarding_sym.verifying.regions.inequality import read_inequality
from boarding_sym.verifying.regions.stages import Request, find_region
from boarding_sym.verifying.repairing.conditions import missing_conditions


def numeric(formula, *assume, digits=6):
    """The region before SymPy is asked for exact ends."""
    stages = find_region(Request(Claim(formula, assume), "x", digits))
    next(stages)
    return next(stages)


def exact(formula, *assume, define=()):
    *_, region = find_region(Request(Claim(formula, assume, define), "x", 15))
    return region


def written(intervals):
    def end(text):
        return f"{float(text):g}"

    return " ".join(
        f"{'(['[each.low_closed]}{end(each.low)},{end(each.high)}{')]'[each.high_closed]}"
        for each in intervals
    )


@pytest.mark.parametrize(
    ("formula", "assume", "expected"),
    [
        (r"\sqrt{x + 2} > x", (), "[-2,2)"),
        (r"\sqrt{x} < -1", (), ""),
        (r"(x - 1)^3 (x + 2)^2 \ge 0", (), "[-2,-2] [1,inf)"),
        (r"\frac{x^2 - 1}{x - 1} \ge 0", (), "[-1,1) (1,inf)"),
        (r"|x| - x \le 0", (), "[0,inf)"),
        (r"e^x > 1 + x", (), "(-inf,0) (0,inf)"),
        (r"x \ln x \le -1/e", (), "[0.367879,0.367879]"),
        (r"\sin x < 1", ("0 < x < 3",), "(0,1.5708) (1.5708,3)"),
        (r"\tan x \ge 1", (r"0 \le x \le \pi",), "[0.785398,1.5708)"),
        (r"x \tan x > \sqrt{16 - x^2}", ("x > 0",), "(1.25235,1.5708) (3.5953,4]"),
        (r"\frac{1 - \cos x}{x^2} < \frac12", (), "(-inf,0) (0,inf)"),
        (r"\sqrt{x^2 + 1} - x < 0.01", (), "(49.995,inf)"),
        (r"\ln x < x^{1/100}", (), "(0,2.74602) (1.28544e+281,inf)"),
        (r"\sqrt[3]{x} > x", (), "(-inf,-1) (0,1)"),
        (r"\lfloor x^2 \rfloor \le 2", (), "(-1.73205,1.73205)"),
        (r"\Gamma(x) > 0", ("x > -3",), "(-2,-1) (0,inf)"),
        (r"\begin{cases} x^2 & x < 1 \\ 3 - x & x \ge 1 \end{cases} > 1", (), "(-inf,-1) [1,2)"),
        (r"x! > 10^x", (r"x \in \mathbb{N}",), "[25,inf)"),
        (r"|1 + ix - x^2/2 - ix^3/6| \le 1", (), "[-1.73205,1.73205]"),
        (r"\sum_{k=1}^{10} \frac{20}{(1+x)^k} > 100", ("x > -1",), "(-1,0.150984)"),
        (r"x < 1 \text{ or } x^2 = 4", (), "(-inf,1) [2,2]"),
    ],
)
def test_the_region_is_right_and_complete(formula, assume, expected):
    region = numeric(formula, *assume)
    assert (written(region.intervals), region.complete) == (expected, True)


def test_an_end_has_a_thousand_digits():
    (interval,) = numeric(r"\cos x > x", digits=1000).intervals
    with mpmath.workdps(1050):
        assert interval.high == mpmath.nstr(
            mpmath.findroot(lambda x: mpmath.cos(x) - x, 1), 1000, strip_zeros=False
        )


def test_infinitely_many_intervals_are_not_passed_off_as_all():
    region = exact(r"\sin x > \frac12", "x > 0")
    assert (region.verdict, region.complete) == ("undecided", False)
    assert region.intervals[1].low_formula == r"\frac{13 \cdot \pi}{6}"
    assert [(each.low, each.high) for each in region.unsettled] == [
        (region.intervals[-1].high, "inf")
    ]
    assert r"period 2 \cdot \pi" in region.notes[0]


def test_a_tangency_that_is_not_shown_is_named():
    region = numeric(r"e^{2x} - 2\pi e^x + \pi^2 > 0")
    assert written(region.intervals) == "(-inf,1.14473) (1.14473,inf)"
    assert region.verdict == "supported" and "seem to touch" in region.notes[0]


def test_exact_ends_take_the_right_branch():
    (interval,) = exact("x e^{-x} > 1/5").intervals
    assert (interval.low_formula, interval.high_formula) == (
        r"-W(-\frac{1}{5})",
        r"-W_{-1}(-\frac{1}{5})",
    )


def test_the_bounds_of_the_airplane_paper_are_found_without_its_false_one():
    admissible = r"\frac{4-3x-4\sqrt{x-x^2}}{4(1-x)} > \frac{1-x-xk}{1-x}"
    stationary = r"0 < 1 - \frac12 \sqrt{\frac{x}{1-x}} < \sqrt{\delta^*}"
    first = exact(admissible, "0 < x < 1", "k > 0")
    second = exact(stationary, r"k > \ln 2", define=(r"\delta^* = (1 - 2e^{-k})^2",))
    assert first.complete and second.complete
    assert [(i.low, i.low_formula, i.high_formula) for i in first.intervals + second.intervals] == [
        (None, r"\frac{16}{17 + 8 \cdot k + 16 \cdot k^{2}}", "1"),
        (None, r"\frac{16}{16 + \mathrm{e}^{2 \cdot k}}", r"\frac{4}{5}"),
    ]


def test_each_interval_has_its_condition():
    region = exact("a x > b")
    assert region.complete
    assert {(i.low_formula, i.high_formula, i.condition) for i in region.intervals} == {
        (r"\frac{b}{a}", None, "a > 0"),
        (None, r"\frac{b}{a}", "a < 0"),
        (None, None, "a = 0, b < 0"),
    }


@pytest.mark.parametrize(
    ("formula", "low", "high", "condition", "is_right"),
    [
        (r"\sqrt{x - a} < 1", "a", "a + 1", None, True),
        (r"\sqrt{x - a} < 1", "a - 1", "a + 1", None, False),
        (r"\sqrt{x - a} < 1", "a", "a + 1/2", None, False),
        (r"x^2 \le a", r"-\sqrt{a}", r"\sqrt{a}", "a > 1", False),
    ],
)
def test_only_the_whole_region_is_proved(formula, low, high, condition, is_right):
    ends = (End(None, read_formula(end)) for end in (low, high))
    spans = {
        Span(*ends, True, r"\le" in formula): read_formula(condition) if condition else Node("and")
    }
    goals, is_all = goals_of(read_inequality(Claim(formula), "x"), spans)
    assert (is_all and all(prove_goal(goal, work=300_000) for goal in goals)) == is_right


def test_sympy_objects_are_accepted():
    x = sympy.Symbol("x")
    assert written(solve(x**2 < 4, x, x > 0).intervals) == "(0,2)"


@pytest.mark.parametrize(
    ("formula", "letter", "assume", "message"),
    [
        ("x^2", "x", (), "relation"),
        ("y > 0", "x", (), "x does not occur"),
        ("x > 0", "x + y", (), "one letter"),
        ("f(x) > 0", "x", (), "unknown function"),
        ("x > 0", "x", ("x < 0", "x > 1"), "no value of x"),
        ("x > k", "x", ("k = 1", "k > 2"), "cannot be met"),
        (r"x > \mathrm{i}", "x", (), "no order"),
    ],
)
def test_bad_input_is_named(formula, letter, assume, message):
    with pytest.raises(InputError, match=message):
        solve(formula, letter, assume)


def test_the_command_prints_json(capsys):
    arguments = [r"\rho^2 \ge c", "--for", "rho", "--assume", r"\rho > 0", "--define", "c = 2"]
    assert run(["solve", *arguments, "--digits", "5", "--format", "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["complete"] is True
    assert record["intervals"] == [
        {
            "low": "1.4142",
            "high": "inf",
            "low_formula": r"\sqrt{2}",
            "high_formula": None,
            "low_closed": True,
            "high_closed": False,
            "condition": None,
        }
    ]
    assert run(["solve", r"\lfloor x \rfloor < x", "--for", "x"]) == 3


@pytest.mark.parametrize(
    ("formula", "assume", "conditions"),
    [
        ("x^2 - 3x + 2 > 0", (), (r"x < 1 \text{ or } x > 2",)),
        ("e^x > 2 + x", ("x > 0",), ("x > 1.14620",)),
        ("2^n > n^2", (r"n \in \mathbb{N}",), (r"n \leq 1 \text{ or } n \geq 5",)),
        ("x - 1 > 0", (), ()),
        ("a^2 > b", (), ()),
    ],
)
def test_holds_if_gives_the_region_and_never_the_claim(formula, assume, conditions):
    assert tuple(missing_conditions(prepare(Claim(formula, assume)).links[0])) == conditions
    assert all(screen(prepare(Claim(formula, (*assume, each)))) for each in conditions)


def random_expression(draw, depth):
    """LaTeX, and the same in mpmath, which raises or turns complex where it has no value."""
    if not depth:
        slope, shift = draw.choice([1, 2, -1, 3]), draw.randint(-3, 3)
        return f"({slope} x + ({shift}))", lambda x: slope * x + shift
    (a, f), (b, g) = (random_expression(draw, draw.randrange(depth)) for _ in range(2))

    def real(value):
        if not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value):
            raise ZeroDivisionError
        return value

    return draw.choice(
        [
            (f"({a} + {b})", lambda x: f(x) + g(x)),
            (rf"({a} \cdot {b})", lambda x: f(x) * g(x)),
            (rf"\frac{{{a}}}{{{b}}}", lambda x: f(x) / g(x)),
            (rf"\left|{a}\right|", lambda x: abs(f(x))),
            (rf"\sqrt{{{a}}}", lambda x: real(mpmath.sqrt(f(x)))),
            (rf"\ln({a})", lambda x: real(mpmath.log(f(x)))),
            (rf"e^{{{a}}}", lambda x: mpmath.exp(f(x))),
            (rf"\arctan({a})", lambda x: mpmath.atan(f(x))),
            (rf"\max({a}, {b})", lambda x: max(f(x), g(x))),
        ]
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_point_is_in_the_region_just_if_the_inequality_holds_there(seed):
    draw = random.Random(seed)
    (left, f), (right, g) = (random_expression(draw, 2) for _ in range(2))
    region = numeric(f"{left} > {right}", digits=30)
    with mpmath.workdps(120):
        found, unsettled = (
            [(mpmath.mpf(each.low), mpmath.mpf(each.high)) for each in intervals]
            for intervals in (region.intervals, region.unsettled)
        )
        ends = [end for pair in found for end in pair if mpmath.isfinite(end)]
        points = [end + side * (abs(end) or 1) / 10**20 for end in ends for side in (-1, 1)]
        points += [mpmath.mpf(draw.gauss(0, scale)) for scale in (1, 3, 30) for _ in range(30)]
        judged = [x for x in points if not any(low <= x <= high for low, high in unsettled)]
        assert judged
        for x in judged:
            try:
                margin = f(x) - g(x)
            except ZeroDivisionError:
                margin = -1
            if abs(margin) > 1e-100:
                assert any(low < x < high for low, high in found) == (margin > 0), (left, right, x)
