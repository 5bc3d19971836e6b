"""Emitted from SymPy by `python -m boarding_sym.airplane.theory.store`. Do not edit."""

# fmt: off
# ruff: noqa

from typing import Any

from boarding_sym.evaluation.arithmetic import Arithmetic


def earliest_landing(lib: Arithmetic, r: Any, k: Any) -> Any:
    'The first q at which a curve from (0, r) can reach the bottom.'
    r = lib.real(r)
    k = lib.real(k)
    return -lib.log(1 - r)/k


def highest_start(lib: Arithmetic, q: Any, k: Any) -> Any:
    'The largest r from which a curve can reach (q, 0).'
    q = lib.real(q)
    k = lib.real(k)
    return 1 - lib.exp(-k*q)


def tangent_landing(lib: Arithmetic, r: Any, k: Any) -> Any:
    'The q at which a geodesic from (0, r) lands tangentially.'
    r = lib.real(r)
    k = lib.real(k)
    return -lib.log(1 - lib.sqrt(r))/k


def corner_c1(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'c_1 of the geodesic from (0, r) to (q, 0).'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    t0 = k*q
    t1 = lib.exp(t0)
    return -(r*t1 - t1 + 1)*lib.exp(-t0)/(t1 - 1)


def corner_c2(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'c_2 of the geodesic from (0, r) to (q, 0).'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    t0 = k*q
    t1 = lib.exp(2*t0)
    return (r*t1 - t1 + 1)*lib.exp(-t0)/(lib.exp(t0) - 1)


def geodesic(lib: Arithmetic, q: Any, c_1: Any, c_2: Any, k: Any) -> Any:
    'The general geodesic.'
    q = lib.real(q)
    c_1 = lib.real(c_1)
    c_2 = lib.real(c_2)
    k = lib.real(k)
    t0 = k*q
    return c_1*lib.exp(2*t0) + c_2*lib.exp(t0) + 1


def edge_length(lib: Arithmetic, q_0: Any, q_1: Any, k: Any) -> Any:
    'The length of the bottom edge from q_0 to q_1.'
    q_0 = lib.real(q_0)
    q_1 = lib.real(q_1)
    k = lib.real(k)
    return lib.sqrt(k)*(-q_0 + q_1)


def corner_free(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'The corner length when the curve is one geodesic.'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    t0 = k*q
    t1 = lib.exp(t0)
    return lib.sqrt((t1 - 1)*(-r*t1 + t1 - 1))*lib.exp(-t0/2)/lib.sqrt(k)


def corner_touching(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'The corner length when the curve ends along the bottom.'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    t0 = lib.sqrt(r)
    return (k*q + t0 + lib.log(1 - t0))/lib.sqrt(k)


def corner_length(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'The longest curve in the unit square from (0, r) to (q, 0).'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    return (lib.sqrt((lib.exp(k*q) - 1)*(-r*lib.exp(k*q) + lib.exp(k*q) - 1))*lib.exp(-k*q/2)/lib.sqrt(k) if lib.less(q, -lib.log(1 - lib.sqrt(r))/k) else (k*q + lib.sqrt(r) + lib.log(1 - lib.sqrt(r)))/lib.sqrt(k))


def light_ray(lib: Arithmetic, q: Any, r: Any, k: Any) -> Any:
    'The curve of zero length that starts at (0, r).'
    q = lib.real(q)
    r = lib.real(r)
    k = lib.real(k)
    return (r - 1)*lib.exp(k*q) + 1


def touching_threshold(lib: Arithmetic) -> Any:
    'The least k at which a longest curve touches the bottom.'
    return lib.log(lib.real(2))


def tangent_point(lib: Arithmetic, k: Any) -> Any:
    'The q at which a geodesic to (1, 1) is lowest.'
    k = lib.real(k)
    return 1 - lib.log(lib.real(2))/k


def tangent_entry(lib: Arithmetic, k: Any) -> Any:
    'The delta whose geodesic to (1, 1) just touches the bottom.'
    k = lib.real(k)
    return lib.power(1 - 2*lib.exp(-k), 2)


def last_cell_c1(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'c_1 of the geodesic from (0, delta) to (1, 1).'
    delta = lib.real(delta)
    k = lib.real(k)
    return -(delta - 1)/(lib.exp(k) - 1)


def last_cell_c2(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'c_2 of the geodesic from (0, delta) to (1, 1).'
    delta = lib.real(delta)
    k = lib.real(k)
    t0 = lib.exp(k)
    return t0*(delta - 1)/(t0 - 1)


def last_cell_free(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'L_2 when the curve is one geodesic.'
    delta = lib.real(delta)
    k = lib.real(k)
    return lib.sqrt((1 - delta)*(lib.exp(k) - 1))/lib.sqrt(k)


def last_cell_touching(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'L_2 when the curve runs along the bottom.'
    delta = lib.real(delta)
    k = lib.real(k)
    t0 = lib.sqrt(delta)
    return (k + t0 + lib.log(1 - t0) - lib.log(lib.real(2)) + 1)/lib.sqrt(k)


def last_cell_length(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'The longest curve from (0, delta) to (1, 1).'
    delta = lib.real(delta)
    k = lib.real(k)
    return ((lib.sqrt(delta) + k + lib.log(1 - lib.sqrt(delta)) - lib.log(lib.real(2)) + 1)/lib.sqrt(k) if (lib.less(lib.log(lib.real(2)), k) and lib.less(delta, lib.power(1 - 2*lib.exp(-k), 2))) else lib.sqrt((1 - delta)*(lib.exp(k) - 1))/lib.sqrt(k))


def one_group_free(lib: Arithmetic, k: Any) -> Any:
    'The time of random boarding at low congestion.'
    k = lib.real(k)
    return lib.sqrt(lib.exp(k) - 1)/lib.sqrt(k)


def one_group_touching(lib: Arithmetic, k: Any) -> Any:
    'The time of random boarding at high congestion.'
    k = lib.real(k)
    return (k - lib.log(lib.real(2)) + 1)/lib.sqrt(k)


def one_group_time(lib: Arithmetic, k: Any) -> Any:
    'The time T(F_1, k) of random boarding.'
    k = lib.real(k)
    return (lib.sqrt(lib.exp(k) - 1)/lib.sqrt(k) if (not lib.less(lib.log(lib.real(2)), k)) else (k - lib.log(lib.real(2)) + 1)/lib.sqrt(k))


def saving_bound(lib: Arithmetic, k: Any) -> Any:
    'The most that any policy can save (cited, not derived).'
    k = lib.real(k)
    return -lib.sqrt(k)*lib.sqrt(k - 1)/(k - lib.log(lib.real(2)) + 1) + 1


def corner_free_jet(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'The value, gradient and upper Hessian in r, q.'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    t0 = lib.sqrt(k)
    t1 = (1/t0)
    t2 = k*q
    t3 = lib.exp(t2)
    t4 = t3 - 1
    t5 = r*t3
    t6 = t3 - t5 - 1
    t7 = lib.sqrt(t4*t6)
    t8 = t2/2
    t9 = lib.exp(-t8)
    t10 = t7*t9
    t11 = t1*t10
    t12 = (1/t6)
    t13 = lib.exp(t8)
    t14 = t12*t13
    t15 = t1*t7
    t16 = t15/2
    t17 = t0*t10
    t18 = (1/t4)
    t19 = k*t3
    t20 = t6/2
    t21 = -k*t3 + k*t5
    t22 = -t21
    t23 = t4/2
    t24 = t19*t20 + t22*t23
    t25 = (1/lib.power(t6, 2))
    t26 = t0*t14*t7
    t27 = t21*t25
    t28 = t13*t16
    t29 = t18*t24
    t30 = (1/lib.power(t4, 2))
    t31 = lib.power(k, 2)
    return (t11, -t14*t16, t1*t12*t18*t24*t7*t9 - t17/2, -t15*t25*lib.exp(3*t2/2)/4, -t25*t28*t29 - t26/4 - t27*t28, lib.power(lib.sqrt(k), 3)*t10/4 + t11*t12*t18*(t19*t22 + t20*t3*t31 + t23*(t3*t31 - t31*t5)) + t11*lib.power(t24, 2)*t25*t30 + t11*t27*t29 - t12*t17*t29 - t24*t26*t30,)


def corner_touching_jet(lib: Arithmetic, r: Any, q: Any, k: Any) -> Any:
    'The value, gradient and upper Hessian in r, q.'
    r = lib.real(r)
    q = lib.real(q)
    k = lib.real(k)
    t0 = lib.sqrt(k)
    t1 = (1/t0)
    t2 = lib.sqrt(r)
    t3 = 1 - t2
    t4 = 1/(2*t2)
    t5 = (1/t3)
    t6 = (1/lib.power(lib.sqrt(r), 3))
    return (t1*(k*q + t2 + lib.log(t3)), t1*(-t4*t5 + t4), t0, t1*(t5*t6/4 - t6/4 - 1/(4*r*lib.power(t3, 2))), lib.real(0), lib.real(0),)


def last_cell_free_jet(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'The value, gradient and upper Hessian in delta.'
    delta = lib.real(delta)
    k = lib.real(k)
    t0 = lib.exp(k)
    t1 = t0 - 1
    t2 = 1 - delta
    t3 = lib.sqrt(t1*t2)/lib.sqrt(k)
    t4 = (lib.real(1)/2) - t0/2
    t5 = t3*t4/t1
    t6 = (1/lib.power(t2, 2))
    return (t3, t5/t2, t5*t6 + t3*lib.power(t4, 2)*t6/lib.power(t1, 2),)


def last_cell_touching_jet(lib: Arithmetic, delta: Any, k: Any) -> Any:
    'The value, gradient and upper Hessian in delta.'
    delta = lib.real(delta)
    k = lib.real(k)
    t0 = (1/lib.sqrt(k))
    t1 = lib.sqrt(delta)
    t2 = 1 - t1
    t3 = 1/(2*t1)
    t4 = (1/t2)
    t5 = (1/lib.power(lib.sqrt(delta), 3))
    return (t0*(k + t1 + lib.log(t2) - lib.log(lib.real(2)) + 1), t0*(-t3*t4 + t3), t0*(t4*t5/4 - t5/4 - 1/(4*delta*lib.power(t2, 2))),)
