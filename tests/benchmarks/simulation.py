"""The speed of ``simulate``, and how its mean approaches the model's 2 T sqrt(n)."""

import statistics

from measure import run_command, sympy_import_seconds

from boarding_sym import simulate

COMMAND = "simulate --rows 30 --seats 6 --k 4 --trials 10000"


def main():
    unit = sympy_import_seconds()
    usages = [run_command(*COMMAND.split()) for _ in range(5)]
    ratio = statistics.median(usage.seconds for usage in usages) / unit
    print(f"10,000 boardings of 180 passengers, whole process: {ratio:.2f} x import sympy")
    print(f"(target: at most 10; the import takes {unit:.2f} s)\n")

    print("passengers  mean rounds / (T sqrt(n)), random boarding at k = 4, limit 2")
    for rows in (30, 300, 3_000, 30_000):
        run = simulate(rows=rows, seats=6, k=4)
        scale = run.predicted_rounds / 2
        print(f"{run.passengers:>10}  {run.mean_rounds / scale:.3f} +/- {run.margin / scale:.3f}")


if __name__ == "__main__":
    main()
