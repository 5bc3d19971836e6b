"""Verify derivations, generate high-precision tables and catch typos in published formulas.

The names in ``__all__`` are the whole public interface; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from boarding_sym.errors import InputError, PrecisionError

if TYPE_CHECKING:
    from boarding_sym.auditing.run import audit
    from boarding_sym.checking.finding import Counterexample, Finding, Verdict
    from boarding_sym.checking.proofreading.report import Report
    from boarding_sym.checking.verify import verify
    from boarding_sym.documents import check
    from boarding_sym.policies.optimum import Optimum, optimize
    from boarding_sym.policies.simulation import simulate
    from boarding_sym.policies.timing import BoardingTime, boarding_time
    from boarding_sym.theory.registry import derive

# Loaded on first use, so that the numeric commands start without SymPy.
_HOMES = {
    "Counterexample": "checking.finding",
    "Finding": "checking.finding",
    "Report": "checking.proofreading.report",
    "Verdict": "checking.finding",
    "check": "documents",
    "audit": "auditing.run",
    "BoardingTime": "policies.timing",
    "boarding_time": "policies.timing",
    "Optimum": "policies.optimum",
    "optimize": "policies.optimum",
    "derive": "theory.registry",
    "simulate": "policies.simulation",
    "verify": "checking.verify",
}

__all__ = [
    "BoardingTime",
    "Counterexample",
    "Finding",
    "InputError",
    "Optimum",
    "PrecisionError",
    "Report",
    "Verdict",
    "audit",
    "boarding_time",
    "check",
    "derive",
    "optimize",
    "simulate",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
