"""Emitted from SymPy by `python -m boarding_sym.airplane.theory.store`. Do not edit."""

# fmt: off
# ruff: noqa

from typing import Any

from boarding_sym.evaluation.arithmetic import Arithmetic


def width(lib: Arithmetic, s: Any) -> Any:
    'The width of a cell of side s.'
    s = lib.real(s)
    return lib.sqrt(s)


def edge_gain(lib: Arithmetic, w: Any, h_1: Any, k: Any) -> Any:
    'The gain along the bottom.'
    w = lib.real(w)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    return -h_1/w + k*w


def exit_place(lib: Arithmetic, w: Any, h_1: Any, k: Any) -> Any:
    'Where a curve leaves the bottom.'
    w = lib.real(w)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    return -h_1/(k*lib.power(w, 2)) + 1


def overshoot(lib: Arithmetic, w: Any, q: Any, k: Any) -> Any:
    'After leaving at q.'
    w = lib.real(w)
    q = lib.real(q)
    k = lib.real(k)
    return -k*lib.power(w, 2)*(q - 1)


def pass_below(lib: Arithmetic, s: Any, h_0: Any, k: Any) -> Any:
    'The overshoot after cells of side s.'
    s = lib.real(s)
    h_0 = lib.real(h_0)
    k = lib.real(k)
    return h_0 + s*(k - 1)


def detour_gain_jet(lib: Arithmetic, w: Any, s: Any, k: Any) -> Any:
    'Value and gradient of the gain in a unit cell, leaving for a corner beyond sides s.'
    w = lib.real(w)
    s = lib.real(s)
    k = lib.real(k)
    t0 = k - 1
    return (k + s*t0 - lib.power(w, 2), -2*w, t0,)


def cross(lib: Arithmetic, w: Any, h_0: Any, c: Any, k: Any) -> Any:
    'Overshoot, reach and gain of a geodesic.'
    w = lib.real(w)
    h_0 = lib.real(h_0)
    c = lib.real(c)
    k = lib.real(k)
    t0 = lib.power(w, 2)
    t1 = (1/t0)
    t2 = lib.power(c, 2)
    t3 = 4*h_0 + t2 + lib.sqrt(lib.power(c, 4) + 16*lib.power(h_0, 2) + 8*h_0*t2 - 16*t0*t2)
    t4 = t1*t3/8
    return (t0*(k + lib.log(t4)), c*t3/(2*(t1*lib.power(t3, 2)/16 + t2)), 4*c*t0*(1 - t4)/t3,)


def land(lib: Arithmetic, w: Any, c: Any, k: Any) -> Any:
    'The most overshoot after landing, and the gain.'
    w = lib.real(w)
    c = lib.real(c)
    k = lib.real(k)
    t0 = c/2
    return (lib.power(w, 2)*(k + lib.log(c) - lib.log(w) - lib.log(lib.real(2))), -t0 + w*lib.log(t0/w) + w,)


def landing_overshoot(lib: Arithmetic, w: Any, c: Any) -> Any:
    'The best overshoot for landing.'
    w = lib.real(w)
    c = lib.real(c)
    t0 = lib.min(c, 2*w)
    return -lib.power(t0, 2)/4 + t0*w


def ending_overshoot(lib: Arithmetic, c: Any, k: Any) -> Any:
    'The best overshoot, at reach c, for ending with one geodesic.'
    c = lib.real(c)
    k = lib.real(k)
    return lib.power(c, 2)*(lib.exp(k) - 1)/4


def last_free_gain(lib: Arithmetic, h_0: Any, k: Any) -> Any:
    'The gain of a last geodesic.'
    h_0 = lib.real(h_0)
    k = lib.real(k)
    return lib.sqrt(h_0)*lib.sqrt(lib.exp(k) - 1)


def tangent_depth(lib: Arithmetic, k: Any) -> Any:
    '1 - delta*, free of cancellation.'
    k = lib.real(k)
    return 4*lib.exp(-k) - 4*lib.exp(-2*k)


def edge_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The value, its gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/w)
    t1 = (1/lib.power(w, 2))
    return (-h_1*t0 + k*w, h_1*t1 + k, lib.real(0), -t0, lib.real(0), t1, lib.real(0), lib.real(0), lib.real(0),)


def free_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The value, its gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 2))
    t1 = h_1*t0
    t2 = lib.exp(k/2 - t1/2)
    t3 = lib.exp(-k + t1)
    t4 = t3 - 1
    t5 = h_0*t0 - t3
    t6 = lib.sqrt(-t4*t5)
    t7 = t2*t6
    t8 = t7*w
    t9 = t1*t7
    t10 = (1/lib.power(w, 3))
    t11 = t3*t5
    t12 = 2*t10
    t13 = -h_0*t12 + 2*h_1*t10*t3
    t14 = t4/2
    t15 = h_1*t10*t11 - t13*t14
    t16 = (1/t5)
    t17 = (1/t4)
    t18 = t16*t17
    t19 = t18*t8
    t20 = (1/w)
    t21 = t7/2
    t22 = t20*t21
    t23 = t11/2
    t24 = -t0*t23 + t0*t3*t4/2
    t25 = t18*t24
    t26 = (1/lib.power(w, 4))
    t27 = h_1*t21*t26
    t28 = (1/lib.power(w, 5))
    t29 = h_1*t28
    t30 = t29*t3
    t31 = t15*t17
    t32 = (1/lib.power(t5, 2))
    t33 = t22*t32
    t34 = t25*t7
    t35 = t20*t7
    t36 = t3*t32*t35
    t37 = (1/lib.power(t4, 2))
    t38 = lib.exp(-2*k + 2*t1)
    t39 = t10*t7/4
    t40 = t17*t24
    return (t8, -t15*t19 + t7 + t9, t16*t22, -t22 - t25*t8, t0*t16*t21 + t16*t27 - t19*(t10*t4 + t30) + t31*t33, t0*t2*t6/2 + t15*t16*t17*t2*t20*t6/2 + t15*t16*t2*t20*t3*t37*t6 + t15*t2*t24*t32*t37*t6*w - t19*(h_1*t28*t3*t5 - t0*t13*t3/2 + t10*t3*t5 - t14*(t12*t3 + 2*t30) - t29*t38) - t25*t9 - t27 - t31*t36 - t34, -t32*t39, t10*t2*t3*t32*t6/2 - t16*t39 - t33*t40, t16*t24*t3*t35*t37 - t19*(t14*t26*t3 - t23*t26 + t26*t38) + t20*t34 + lib.power(t24, 2)*t32*t37*t8 - t36*t40 + t39,)


def touching_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The value, its gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 2))
    t1 = -h_0*t0 + 1
    t2 = lib.sqrt(t1)
    t3 = 1 - t2
    t4 = k*(-h_1*t0/k + 1) + t2 + lib.log(t3)
    t5 = (1/lib.power(w, 3))
    t6 = (1/t2)
    t7 = t5*t6
    t8 = h_0*t7
    t9 = (1/t3)
    t10 = t0*t6/2
    t11 = (1/lib.power(lib.sqrt(t1), 3))
    t12 = h_0/(2*lib.power(w, 5))
    t13 = t11*t12
    t14 = 1/(t1*lib.power(t3, 2))
    t15 = (1/lib.power(w, 4))
    t16 = t15/4
    return (t4*w, t4 + w*(2*h_1*t5 - t8*t9 + t8), w*(t0*t6*t9/2 - t10), -1/w, t10*t9 - t10 + w*(t12*t14 - t13*t9 + t13 - t7*t9 + t7), t0, w*(t11*t15*t9/4 - t11*t16 - t14*t16), lib.real(0), lib.real(0),)


def last_free_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The value, its gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = lib.sqrt(h_0)
    t1 = lib.sqrt(lib.exp(k) - 1)
    return (t0*t1, lib.real(0), t1/(2*t0), lib.real(0), lib.real(0), lib.real(0), -t1/(4*lib.power(lib.sqrt(h_0), 3)), lib.real(0), lib.real(0),)


def last_touching_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The value, its gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 2))
    t1 = -h_0*t0 + 1
    t2 = lib.sqrt(t1)
    t3 = 1 - t2
    t4 = k + t2 + lib.log(t3) - lib.log(lib.real(2)) + 1
    t5 = (1/t2)
    t6 = t5/lib.power(w, 3)
    t7 = h_0*t6
    t8 = (1/t3)
    t9 = t0*t5/2
    t10 = (1/lib.power(lib.sqrt(t1), 3))
    t11 = h_0/(2*lib.power(w, 5))
    t12 = t10*t11
    t13 = 1/(t1*lib.power(t3, 2))
    t14 = (1/lib.power(w, 4))
    t15 = t14/4
    return (t4*w, t4 + w*(-t7*t8 + t7), w*(t0*t5*t8/2 - t9), lib.real(0), t8*t9 - t9 + w*(t11*t13 - t12*t8 + t12 - t6*t8 + t6), lib.real(0), w*(t10*t14*t8/4 - t10*t15 - t13*t15), lib.real(0), lib.real(0),)
