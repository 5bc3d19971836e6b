"""Verify derivations, generate high-precision tables and catch typos in published formulas.

The names in ``__all__`` are the whole public interface; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from boarding_sym.errors import InputError, PrecisionError

if TYPE_CHECKING:
    from boarding_sym.airplane.audit.run import audit
    from boarding_sym.airplane.policies.optimum import Optimum, optimize
    from boarding_sym.airplane.policies.simulation import simulate
    from boarding_sym.airplane.policies.timing import BoardingTime, boarding_time
    from boarding_sym.airplane.theory.registry import derive
    from boarding_sym.api import check
    from boarding_sym.deriving import derivation
    from boarding_sym.proofreading.report import Report
    from boarding_sym.reporting.tabulation import tabulate
    from boarding_sym.verifying.finding import Counterexample, Finding, Verdict
    from boarding_sym.verifying.regions.region import Region
    from boarding_sym.verifying.regions.solve import solve
    from boarding_sym.verifying.verify import verify

# Loaded on first use, so that the numeric commands start without SymPy.
_HOMES = {
    "Counterexample": "verifying.finding",
    "Finding": "verifying.finding",
    "Region": "verifying.regions.region",
    "Report": "proofreading.report",
    "Verdict": "verifying.finding",
    "check": "api",
    "audit": "airplane.audit.run",
    "BoardingTime": "airplane.policies.timing",
    "boarding_time": "airplane.policies.timing",
    "Optimum": "airplane.policies.optimum",
    "optimize": "airplane.policies.optimum",
    "derivation": "deriving",
    "derive": "airplane.theory.registry",
    "simulate": "airplane.policies.simulation",
    "solve": "verifying.regions.solve",
    "tabulate": "reporting.tabulation",
    "verify": "verifying.verify",
}

# The modules that register the notebook display of what each part of the package returns.
_DISPLAYS = {
    "airplane.policies": "airplane.reports.notebook",
    "airplane.audit": "reporting.notebook_findings",
    "api": "reporting.notebook_findings",
    "proofreading": "reporting.notebook_findings",
    "verifying": "reporting.notebook_findings",
}

__all__ = [
    "BoardingTime",
    "Counterexample",
    "Finding",
    "InputError",
    "Optimum",
    "PrecisionError",
    "Region",
    "Report",
    "Verdict",
    "audit",
    "boarding_time",
    "check",
    "derivation",
    "derive",
    "optimize",
    "simulate",
    "solve",
    "tabulate",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    for part, display in _DISPLAYS.items():
        if _HOMES[name].startswith(part):
            import_module(f"{__name__}.{display}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
