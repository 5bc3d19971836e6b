import pytest

# (as printed, as meant), one for each kind of slip.
SLIPS = [
    (r"\sin(u-v) = \sin u\cos v + \cos u\sin v", r"\sin(u-v) = \sin u\cos v - \cos u\sin v"),
    (r"\frac{d}{dx}\cos x = \sin x", r"\frac{d}{dx}\cos x = -\sin x"),
    (r"-(a+b)^2 = a^2+2ab+b^2", r"-(a+b)^2 = -a^2-2ab-b^2"),
    ("(x+3)^2 = x^2+6x+8", "(x+3)^2 = x^2+6x+9"),
    ("(x+19)^2 = x^2+38x+316", "(x+19)^2 = x^2+38x+361"),
    (r"\frac{a+8}{3} - 4 = \frac{a-4}{85}", r"\frac{a+8}{3} - 4 = \frac{a-4}{3}"),
    (r"\int_0^1 x\,dx = \frac13", r"\int_0^1 x\,dx = \frac12"),
    (
        r"\frac{5a}{8}\cdot\frac{a}{4} = \frac{a^2}{16}",
        r"\frac{5a}{8}\cdot\frac{a}{4} = \frac{5a^2}{32}",
    ),
    (r"\sqrt{\pi} \approx 1.772\,55", r"\sqrt{\pi} \approx 1.772\,45"),
    (r"\frac{41.83}{3400} = 12.30", r"\frac{41.83}{3400} = 0.01230"),
    ("(a+b)^2 = a^2+2ab+b", "(a+b)^2 = a^2+2ab+b^2"),
    (r"1 - \sin^2 x = \cos x", r"1 - \sin^2 x = \cos^2 x"),
    (r"(e^k)^2 = e^{k^2}", r"(e^k)^2 = e^{2k}"),
    (
        r"\int \arcsin x\,dx = x\arcsin x - \sqrt{1-x^2} + C",
        r"\int \arcsin x\,dx = x\arcsin x + \sqrt{1-x^2} + C",
    ),
    ("(a+b)(a-b) = a^2-a^2", "(a+b)(a-b) = a^2-b^2"),
    (r"\int e^{ax}dx = \frac{e^{ax}}{2a} + C", r"\int e^{ax}dx = \frac{e^{ax}}{a} + C"),
    (r"\frac{d}{dx}\sin ax = \cos ax", r"\frac{d}{dx}\sin ax = a\cos ax"),
    (
        r"\int \arctan x\,dx = x\arctan x - \ln(1+x^2) + C",
        r"\int \arctan x\,dx = x\arctan x - \frac{1}{2}\ln(1+x^2) + C",
    ),
    (r"\frac{d}{dx}\tanh x = \sec^2 x", r"\frac{d}{dx}\tanh x = \operatorname{sech}^2 x"),
    ("ab+ac+a = a(b+c)+1", "ab+ac+a = a(b+c+1)"),
    (r"\sum_{k=1}^n k = \frac{n(n-1)}{2}", r"\sum_{k=1}^n k = \frac{n(n+1)}{2}"),
    (r"\int_0^1 (a - b)x\,dx = \frac{b-a}{2}", r"\int_0^1 (a - b)x\,dx = \frac{a-b}{2}"),
    (r"\int \frac{2\,dx}{4+x^2} = \frac{x}{2}", r"\int \frac{2\,dx}{4+x^2} = \arctan\frac{x}{2}"),
    (
        r"\arctan x = \frac12\ln\frac{1+x}{1-x}",
        r"\operatorname{arctanh} x = \frac12\ln\frac{1+x}{1-x}",
    ),
    (r"-2x < 4 \iff x < -2", r"-2x < 4 \iff x > -2"),
]


@pytest.mark.parametrize(("printed", "meant"), SLIPS)
def test_the_intended_formula_is_among_the_first_three_repairs(conclude, decide, printed, meant):
    repairs = conclude(printed).repairs
    assert meant in repairs[:3]
    if (printed, meant) in SLIPS[:8]:
        assert all(decide(repair, prove=False).verdict.holds for repair in repairs)


def test_a_repair_is_never_a_equals_a(conclude):
    assert "a_1^3 = a_1^3" not in conclude("a_1^3 = a_4^3").repairs


def test_a_repair_that_no_author_would_write_gives_way(conclude):
    repairs = conclude(r"\sum_{k=0}^n \binom{n}{k} = 2^{n-1}").repairs
    assert repairs and not any("0}" in repair.partition(" = ")[2] for repair in repairs)


def test_a_calculation_with_no_small_repair_is_redone(conclude, decide):
    (repair,) = conclude(r"\frac{d}{dx} x\sin x = e^x").repairs
    assert repair.startswith(r"\frac{d}{dx} x\sin x = ") and decide(repair).verdict == "proved"


@pytest.mark.parametrize(
    ("line", "condition"),
    [
        (r"\sqrt{x^2} = x", r"x \geq 0"),
        (r"\sqrt{(s-40)^2} = 40-s @ s > 0", r"s \leq 40"),
        (r"|a-b| = a-b", r"a \geq b"),
        (r"\arcsin(\sin x) = x", r"-\frac{\pi}{2} \leq x \leq \frac{\pi}{2}"),
        (r"\sin \pi n = 0", r"n \in \mathbb{Z}"),
    ],
)
def test_a_formula_that_holds_in_part_gets_its_missing_condition(conclude, line, condition):
    assert conclude(line).conditions == (condition,)
