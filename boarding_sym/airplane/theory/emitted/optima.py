"""Emitted from SymPy by `python -m boarding_sym.airplane.theory.store`. Do not edit."""

# fmt: off
# ruff: noqa

from typing import Any

from boarding_sym.evaluation.arithmetic import Arithmetic


def two_group_ratio(lib: Arithmetic, k: Any) -> Any:
    'The width of the first of two optimal groups over that of the second.'
    k = lib.real(k)
    return (lib.real(1) if (not lib.less(lib.log(5 - 4*lib.log(lib.real(2))), k)) else 4*(k - lib.log(lib.real(2)) + 1)/(4*k + lib.exp(k) - 1) if lib.less(4*(k - lib.log(lib.real(2)) + 1)/(4*k + lib.exp(k) - 1) - 4*lib.exp(-k), lib.real(0)) else lib.lambertw(2*k + (lib.real(-1)/2))/(k + (lib.real(-1)/4)))


def tail_width(lib: Arithmetic, k: Any) -> Any:
    'The width of a group that can follow one of width 1 at no cost.'
    k = lib.real(k)
    t0 = lib.log(lib.real(2))
    return k/2 - t0/2 - lib.sqrt(4*t0 + lib.power(k - t0 + 1, 2) - 4)/2 + (lib.real(1)/2)


def uniform_threshold(lib: Arithmetic) -> Any:
    'The largest k at which equal groups are optimal.'
    return lib.log(5 - 4*lib.log(lib.real(2)))


def band_threshold(lib: Arithmetic) -> Any:
    'Up to this k, all groups but the last are equal at the optimum.'
    return (lib.real(1)/4) + lib.log(lib.real(2))


def geometric_margin(lib: Arithmetic, k: Any) -> Any:
    'Positive above k_3 = 3.31772, where rising sizes are geometric.'
    k = lib.real(k)
    t0 = k + (lib.real(-1)/4)
    t1 = lib.lambertw(2*k + (lib.real(-1)/2))
    return k - t0/t1 + lib.log(t1/t0) - lib.log(lib.real(2)) + (lib.real(1)/4)


def geometric_limit(lib: Arithmetic, k: Any) -> Any:
    'The limit of T/T_1 of geometric policies. It is not the infimum.'
    k = lib.real(k)
    return lib.sqrt(1 - lib.power(lib.lambertw(2*k + (lib.real(-1)/2)), 2)/lib.power(k + (lib.real(-1)/4), 2))
