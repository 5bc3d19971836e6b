"""Emitted from SymPy by `python -m boarding_sym.airplane.theory.store`. Do not edit."""

# fmt: off
# ruff: noqa

from typing import Any

from boarding_sym.evaluation.arithmetic import Arithmetic


def cell_scale(lib: Arithmetic, x: Any) -> Any:
    'The factor by which lengths shrink in a cell of side x.'
    x = lib.real(x)
    return lib.sqrt(x)


def least_entry(lib: Arithmetic, x: Any, k: Any) -> Any:
    'The least entry that a curve from the first cell has.'
    x = lib.real(x)
    k = lib.real(k)
    t0 = x - 1
    return -(-k*x - t0)/t0


def departure(lib: Arithmetic, delta: Any, x: Any, k: Any) -> Any:
    'Where the curve leaves the first cell.'
    delta = lib.real(delta)
    x = lib.real(x)
    k = lib.real(k)
    return (-delta*x + delta + k*x + x - 1)/k


def crossing_free(lib: Arithmetic, delta: Any, x: Any, k: Any) -> Any:
    'L(delta) when the last cell holds one geodesic.'
    delta = lib.real(delta)
    x = lib.real(x)
    k = lib.real(k)
    t0 = (1/lib.sqrt(k))
    t1 = delta - 1
    return t0*lib.sqrt(-t1*(lib.exp(k) - 1))*lib.sqrt(1 - x) + t0*(-delta*x + k*x + t1 + x)/lib.sqrt(x)


def crossing_touching(lib: Arithmetic, delta: Any, x: Any, k: Any) -> Any:
    "L(delta) when the curve touches the last cell's bottom."
    delta = lib.real(delta)
    x = lib.real(x)
    k = lib.real(k)
    t0 = (1/lib.sqrt(k))
    t1 = x - 1
    t2 = lib.sqrt(delta)
    return t0*lib.sqrt(-t1)*(k + t2 + lib.log(1 - t2) - lib.log(lib.real(2)) + 1) + t0*(-delta*x + delta + k*x + t1)/lib.sqrt(x)


def crossing_length(lib: Arithmetic, delta: Any, x: Any, k: Any) -> Any:
    'The longest curve through both cells that enters at delta.'
    delta = lib.real(delta)
    x = lib.real(x)
    k = lib.real(k)
    return (lib.sqrt(1 - x)*(lib.sqrt(delta) + k + lib.log(1 - lib.sqrt(delta)) - lib.log(lib.real(2)) + 1)/lib.sqrt(k) + (-delta*x + delta + k*x + x - 1)/(lib.sqrt(k)*lib.sqrt(x)) if (lib.less(lib.log(lib.real(2)), k) and lib.less(delta, lib.power(1 - 2*lib.exp(-k), 2))) else lib.sqrt((1 - delta)*(lib.exp(k) - 1))*lib.sqrt(1 - x)/lib.sqrt(k) + (-delta*x + delta + k*x + x - 1)/(lib.sqrt(k)*lib.sqrt(x)))


def stationary_free(lib: Arithmetic, x: Any, k: Any) -> Any:
    'The stationary point of L(delta) for one geodesic.'
    x = lib.real(x)
    k = lib.real(k)
    return -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1


def critical_entry(lib: Arithmetic, x: Any) -> Any:
    'The stationary point of L(delta) along the bottom.'
    x = lib.real(x)
    return lib.power(-lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1, 2)


def best_entry(lib: Arithmetic, x: Any, k: Any) -> Any:
    'The delta at which L(delta) is largest: the case rule.'
    x = lib.real(x)
    k = lib.real(k)
    return lib.max(lib.max(lib.real(0), (-k*x - x + 1)/(1 - x)), (-x*(lib.exp(k) - 1)/(4*(1 - x)) + 1 if ((not lib.less(lib.log(lib.real(2)), k)) or (not lib.less(16/(lib.exp(2*k) + 16), x))) else lib.power(-lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1, 2) if lib.less(x, (lib.real(4)/5)) else lib.real(0)))


def lower_cut(lib: Arithmetic, k: Any) -> Any:
    'The x at which delta_crit enters its case, at delta*.'
    k = lib.real(k)
    return 16/(lib.exp(2*k) + 16)


def upper_cut(lib: Arithmetic) -> Any:
    'The x at which delta_crit leaves its case, at 0.'
    return (lib.real(4)/5)


def spurious_cut(lib: Arithmetic, k: Any) -> Any:
    "The paper's x_2: a root that only squaring brings in."
    k = lib.real(k)
    t0 = lib.exp(k)
    return 16*lib.power(t0 - 1, 2)/(-32*t0 + 17*lib.exp(2*k) + 16)


def admissible_cut(lib: Arithmetic, k: Any) -> Any:
    'The x above which delta_crit exceeds delta_min.'
    k = lib.real(k)
    return 16/(16*lib.power(k, 2) + 8*k + 17)


def longest_crossing(lib: Arithmetic, x: Any, k: Any) -> Any:
    'The longest curve through both cells.'
    x = lib.real(x)
    k = lib.real(k)
    return (lib.sqrt((1 - lib.max(lib.max(lib.real(0), -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1), (-k*x - x + 1)/(1 - x)))*(lib.exp(k) - 1))*lib.sqrt(1 - x)/lib.sqrt(k) + (k*x - x*lib.max(lib.max(lib.real(0), -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1), (-k*x - x + 1)/(1 - x)) + x + lib.max(lib.max(lib.real(0), -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1), (-k*x - x + 1)/(1 - x)) - 1)/(lib.sqrt(k)*lib.sqrt(x)) if ((not lib.less(lib.log(lib.real(2)), k)) or (not lib.less(16/(lib.exp(2*k) + 16), x)) or (not lib.less((-k*x - x + 1)/(1 - x), lib.power(1 - 2*lib.exp(-k), 2)))) else lib.sqrt(1 - x)*(k + lib.log(1 - lib.sqrt(lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2)))) + lib.sqrt(lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2))) - lib.log(lib.real(2)) + 1)/lib.sqrt(k) + (k*x - x*lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2)) + x + lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2)) - 1)/(lib.sqrt(k)*lib.sqrt(x)))


def two_group_time(lib: Arithmetic, x: Any, k: Any) -> Any:
    'The time of the two-group policy with cut x.'
    x = lib.real(x)
    k = lib.real(k)
    return lib.max(lib.max(lib.sqrt(x)*(lib.sqrt(lib.exp(k) - 1)/lib.sqrt(k) if (not lib.less(lib.log(lib.real(2)), k)) else (k - lib.log(lib.real(2)) + 1)/lib.sqrt(k)), lib.sqrt(1 - x)*(lib.sqrt(lib.exp(k) - 1)/lib.sqrt(k) if (not lib.less(lib.log(lib.real(2)), k)) else (k - lib.log(lib.real(2)) + 1)/lib.sqrt(k))), (lib.sqrt((1 - lib.max(lib.max(lib.real(0), -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1), (-k*x - x + 1)/(1 - x)))*(lib.exp(k) - 1))*lib.sqrt(1 - x)/lib.sqrt(k) + (k*x - x*lib.max(lib.max(lib.real(0), -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1), (-k*x - x + 1)/(1 - x)) + x + lib.max(lib.max(lib.real(0), -x*(lib.exp(k) - 1)/(4*(1 - x)) + 1), (-k*x - x + 1)/(1 - x)) - 1)/(lib.sqrt(k)*lib.sqrt(x)) if ((not lib.less(lib.log(lib.real(2)), k)) or (not lib.less(16/(lib.exp(2*k) + 16), x)) or (not lib.less((-k*x - x + 1)/(1 - x), lib.power(1 - 2*lib.exp(-k), 2)))) else lib.sqrt(1 - x)*(k + lib.log(1 - lib.sqrt(lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2)))) + lib.sqrt(lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2))) - lib.log(lib.real(2)) + 1)/lib.sqrt(k) + (k*x - x*lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2)) + x + lib.max((-k*x - x + 1)/(1 - x), lib.power(lib.max(lib.real(0), -lib.sqrt(x)/(2*lib.sqrt(1 - x)) + 1), 2)) - 1)/(lib.sqrt(k)*lib.sqrt(x))))
