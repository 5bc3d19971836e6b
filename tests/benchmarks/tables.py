"""`tabulate` against plain python-flint and mpmath programs, as whole processes.

    python tests/benchmarks/tables.py [grids] [solving] [--runs N]

Each line gives the time of `tabulate` as a multiple of the program's, by the clock and in processor
time. The target is 1 by the clock, within 300 MB.
"""

import argparse
import statistics

from measure import run_command, run_python

LOOP = """
import sys, flint
flint.ctx.dps = {digits} + 10
for k in range(1, {count} + 1):
    x = flint.arb(k) / 1000
    sys.stdout.write(f"{{k / 1000}},{{({code}).str({digits}, radius=False)}}\\n")
"""
EXPRESSIONS = {
    "J_0(x)": "x.bessel_j(0)",
    r"\Gamma(x)": "x.gamma()",
    r"e^{-x} \sin x + \ln(1 + x)": "(-x).exp() * x.sin() + (1 + x).log()",
}

MPMATH = "from mpmath import *\nmp.dps = {digits}\n{program}"
GAUSS = ["--roots=x in -1..1: P_{100}(x)", r"\frac{2}{(1 - x^2) P_{100}'(x)^2}"]
GAUSS_BY_FINDROOT = """
for k in range(1, 101):
    guess = cos(pi * (k - 0.25) / 100.5)
    x = findroot(lambda x: legendre(100, x), (guess, guess + 1e-7))
    print(x, 2 * (1 - x**2) / (100 * legendre(99, x)) ** 2)
"""
ODEFUN = """
y = odefun(lambda x, y: {slopes}, 0, {values})
for k in range(1, 1001):
    print(y(mpf(k) / 100)[0])
"""


def equation(define, slopes, values):
    arguments = ["y", f"--define={define}", "--over=x=0.01:10:0.01"]
    program = ODEFUN.format(slopes=slopes, values=values)
    return f"{define} at 1,000 points, against odefun", 30, arguments, program


SOLVED = [
    (
        "1,000 zeros of J_0, against besseljzero",
        50,
        ["--roots=x in 0..3142: J_0(x)"],
        "for k in range(1, 1001): print(besseljzero(0, k))",
    ),
    (
        "the 100-point Gauss rule, against gauss_quadrature",
        50,
        GAUSS,
        "for pair in zip(*mp.gauss_quadrature(100, 'legendre')): print(*pair)",
    ),
    ("the same, against findroot from asymptotic guesses", 50, GAUSS, GAUSS_BY_FINDROOT),
    equation(r"y'' = -\sin y, y(0) = 1, y'(0) = 0", "[y[1], -sin(y[0])]", [1, 0]),
    equation("y'' = -x y, y(0) = 1, y'(0) = 0", "[y[1], -x * y[0]]", [1, 0]),
    equation("y' = x - y^2, y(0) = 0", "[x - y[0] ** 2]", [0]),
]


def compare(title, arguments, digits, program, runs):
    pairs = [(tabulate(arguments, digits), run_python("-c", program)) for _ in range(runs)]
    clock = statistics.median(ours.seconds / theirs.seconds for ours, theirs in pairs)
    processor = statistics.median(ours.processor / theirs.processor for ours, theirs in pairs)
    base = statistics.median(theirs.processor for _, theirs in pairs)
    print(
        f"{title}, {digits} digits: {clock:.2f} by the clock, {processor:.2f} x {base:.2f} s of"
        f" processor time, {max(ours.megabytes for ours, _ in pairs):.0f} MB",
        flush=True,
    )


def tabulate(arguments, digits):
    return run_command("tabulate", *arguments, f"--digits={digits}", "--format=csv")


def grid(formula, count):
    return [formula, f"--over=x=0.001:{count // 1000}:0.001"]


def grids(runs):
    for count, digits in ((10_000, 50), (100_000, 50), (10_000, 1000)):
        for formula, code in EXPRESSIONS.items():
            loop = LOOP.format(digits=digits, count=count, code=code)
            compare(f"{count:,} of {formula}", grid(formula, count), digits, loop, runs)
    small, large = (tabulate(grid(r"\sin x", count), 50) for count in (100_000, 1_000_000))
    print(
        f"a million cells: {large.seconds / small.seconds:.1f} times 100,000 by the clock (target"
        f" 10), {large.processor / small.processor:.1f} in processor time, {large.megabytes:.0f} MB"
    )


def solving(runs):
    for title, digits, arguments, program in SOLVED:
        compare(title, arguments, digits, MPMATH.format(digits=digits, program=program), runs)


if __name__ == "__main__":
    parts = {"grids": grids, "solving": solving}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    for name in options.parts or parts:
        parts[name](options.runs)
