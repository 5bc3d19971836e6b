"""`tabulate` against a plain python-flint loop, as whole processes, and its growth with size."""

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


def tabulate(formula, count, digits):
    over = f"--over=x=0.001:{count // 1000}:0.001"
    return run_command("tabulate", formula, over, f"--digits={digits}", "--format=csv")


def median_seconds(run, *arguments):
    return statistics.median(run(*arguments).seconds for _ in range(3))


if __name__ == "__main__":
    for count, digits in ((10_000, 50), (100_000, 50), (10_000, 1000)):
        for formula, code in EXPRESSIONS.items():
            loop = LOOP.format(digits=digits, count=count, code=code)
            theirs = median_seconds(run_python, "-c", loop)
            ours = median_seconds(tabulate, formula, count, digits)
            print(f"{count:,} of {formula}, {digits} digits: {ours / theirs:.2f} x {theirs:.2f} s")
    small, large = (tabulate(r"\sin x", count, 50) for count in (100_000, 1_000_000))
    print(f"a million cells: {large.seconds / small.seconds:.1f} times 100,000 (target 10)")
    print(f"  in {large.megabytes:.0f} MB (target 300)")
