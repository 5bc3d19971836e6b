"""A cold audit, against the time that importing SymPy takes. The target is 20 times and 500 MB."""

from measure import run_command, sympy_import_seconds

if __name__ == "__main__":
    unit = sympy_import_seconds()
    usage = run_command("audit")
    print(f"import sympy  {unit:.2f} s")
    print(f"audit         {usage.seconds:.1f} s = {usage.seconds / unit:.1f} imports (target 20)")
    print(f"peak memory   {usage.megabytes:.0f} MB, workers included (target 500)")
