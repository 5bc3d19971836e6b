"""The speed of ``optimize``, and its agreement with reference values.

    python tests/benchmarks/policies.py [CASES.jsonl ...]

A case is a line with ``k``, ``groups``, ``ratio`` and ``cuts`` of an optimum, good to 45 digits,
or with ``k``, ``cuts`` and ``time`` of any policy, good to 2e-4.
"""

import json
import statistics
import sys
import time
import timeit
from collections import Counter
from fractions import Fraction
from pathlib import Path

import mpmath
import sympy
from flint import ctx
from measure import run_command, sympy_import_seconds

from boarding_sym import boarding_time, optimize
from boarding_sym.airplane.policies.newton import enclose_root, find_root
from boarding_sym.airplane.policies.precision import ARB, MPF
from boarding_sym.airplane.policies.ramps import LeadingRamp
from boarding_sym.airplane.policies.routes import Course
from boarding_sym.airplane.theory import optima, passage
from boarding_sym.evaluation.arithmetic import FLOATS
from boarding_sym.evaluation.rounding import bits_for

K, GROUPS = 2, 4


def seconds(function, repeats=7):
    return min(timeit.repeat(function, timer=time.process_time, number=1, repeat=repeats))


def solved_ramp():
    with ctx.workprec(140), mpmath.workprec(140):
        ramp = LeadingRamp(Fraction(K), GROUPS)
        for _ in range(GROUPS - 2):
            ramp.grow()
        return ramp.enclose(GROUPS)


def residuals_for_findroot(shapes):
    """The same equations as the solver's, as one mpmath function with no Jacobian."""
    inner = {Course.FREE: passage.free_gain(), Course.TOUCHING: passage.touching_gain()}
    last = {Course.FREE: passage.last_free_gain(), Course.TOUCHING: passage.last_touching_gain()}
    free = sympy.symbols(f"w:{len(shapes)}")
    widths = [*free, sympy.Symbol("rho"), 1]
    whole = passage.last_touching_gain().subs({passage.w: 1, passage.h_0: 1})
    unknowns, slopes, ties = [], [], []
    for start, shape in enumerate(shapes):
        overshoots = sympy.symbols(f"h{start}_:{len(shape) - 1}")
        gains = [passage.edge_gain(), *map(inner.get, shape[1:-1]), last[shape[-1]]]
        places = zip(widths[start:], (0, *overshoots), (*overshoots, 0), strict=False)
        letters = (passage.w, passage.h_0, passage.h_1)
        gain = sum(
            gain.xreplace(dict(zip(letters, place, strict=True)))
            for gain, place in zip(gains, places, strict=True)
        )
        unknowns += overshoots
        slopes += [gain.diff(overshoot) for overshoot in overshoots]
        ties.append(gain - whole)
    equations = [equation.subs(passage.k, K) for equation in slopes + ties]
    function = sympy.lambdify([widths[-2], *unknowns, *free], equations, "mpmath", cse=True)
    rho = optima.two_group_ratio().function(K, digits=70)
    return lambda *point: function(rho, *point)


def against_findroot():
    ramp = solved_ramp()
    start = [float(f"{float(value):.3g}") for value in ramp.box]
    residuals = residuals_for_findroot(ramp.ties.shapes)
    with mpmath.workdps(50):
        root = mpmath.findroot(residuals, start)
        assert abs(root[len(start) - 1] - float(ramp.box[-1])) < 1e-15
        baseline = seconds(lambda: mpmath.findroot(residuals, start), 20)
    with ctx.workprec(bits_for(50)), mpmath.workprec(bits_for(50)):
        # Like findroot, it has the constants of the equations beforehand.
        system = {lib: ramp.ties(lib) for lib in (FLOATS, MPF, ARB)}.get
        point = find_root(system, start)
        assert max(abs(ours / theirs - 1) for ours, theirs in zip(point, root, strict=True)) < 1e-49
        newton = seconds(lambda: find_root(system, start), 50)
        enclosure = seconds(lambda: enclose_root(system, point), 50)
    whole = seconds(lambda: optimize(K, GROUPS, 50), 30)
    print(f"50 digits, speed-up over findroot ({baseline * 1e3:.0f} ms; target: at least 20)")
    print(f"  the solve from the same start: {baseline / newton:.1f}")
    print(f"  the solve and its enclosure: {baseline / (newton + enclosure):.1f}")
    print(f"  all of optimize, with its search and checks: {baseline / whole:.1f}")


def against_one_evaluation():
    ramp = solved_ramp()
    with mpmath.workprec(bits_for(10_000)):
        equations = ramp.ties(MPF)
        point = [value * (1 + mpmath.pi / 10**20) for value in ramp.point]
        evaluation = seconds(lambda: (equations.residuals(point), equations.jacobian(point)))
    whole = seconds(lambda: optimize(K, GROUPS, 10_000))
    print(f"10,000 digits, all of optimize: {whole / evaluation:.1f} evaluations (target: 10)")


def whole_processes():
    unit = sympy_import_seconds()
    print(f"import sympy: {unit:.2f} s")
    for options, target in [
        ("--k 2 --groups 4 --digits 1000", "; target: 1"),
        ("--k 2 --groups 40 --digits 50", "; target: 20 and 300 MB"),
        ("--k 1.1 --groups 40 --digits 50", ""),
        ("--k 4 --groups 4 --certify", ""),
    ]:
        usages = [run_command("optimize", *options.split()) for _ in range(3)]
        ratio = statistics.median(usage.seconds for usage in usages) / unit
        memory = max(usage.megabytes for usage in usages)
        print(f"optimize {options}: {ratio:.2f} x the import, {memory:.0f} MB{target}")


def growth():
    for name, runs in [
        ("groups at 50 digits", {m: (m, 50) for m in (4, 10, 20, 40)}),
        ("digits for 4 groups", {n: (4, n) for n in (1000, 3000, 10_000)}),
    ]:
        times = {size: seconds(lambda a=a: optimize(K, *a), 3) for size, a in runs.items()}
        first = next(iter(times.values()))
        steps = ", ".join(f"{size}: {taken / first:.1f}" for size, taken in times.items())
        print(f"time by {name}, the first being {first * 1e3:.0f} ms: {steps}")


def compare(case):
    if "groups" not in case:
        found = boarding_time(case["k"], case["cuts"]).time
        return "agree" if abs(found - float(case["time"])) < 2e-4 else f"DIFFER: {found}"
    best = optimize(case["k"], case["groups"], 50)
    with mpmath.workdps(60):
        pairs = zip((best.ratio, *best.cuts), (case["ratio"], *case["cuts"]), strict=True)
        if all(abs(ours - mpmath.mpf(theirs)) < 1e-45 for ours, theirs in pairs):
            return "agree"
        ours, theirs = (boarding_time(case["k"], c, 40).ratio for c in (best.cuts, case["cuts"]))
        return f"{'quicker than the case' if ours < theirs else 'DIFFER'}: {ours}"


def main(paths):
    tally = Counter()
    for path in map(Path, paths):
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if line.strip() and "k" in (case := json.loads(line)):
                outcome = compare(case)
                tally[outcome.partition(":")[0]] += 1
                if outcome != "agree":
                    print(f"{path}:{number}: {outcome}")
    if paths:
        print("cases:", dict(tally))
    whole_processes()
    against_findroot()
    against_one_evaluation()
    growth()
    return 1 if tally["DIFFER"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
