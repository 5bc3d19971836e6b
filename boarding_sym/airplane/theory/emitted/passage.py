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


def edge_gain_slopes(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    'The value, and its derivatives in h_0 and h_1.'
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/w)
    return (-h_1*t0 + k*w, lib.real(0), -t0,)


def edge_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 2))
    return (h_1*t0 + k, lib.real(0), -1/w, lib.real(0), t0, lib.real(0), lib.real(0), lib.real(0),)


def free_gain_slopes(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    'The value, and its derivatives in h_0 and h_1.'
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = lib.power(w, 2)
    t1 = (1/t0)
    t2 = (lib.exp(h_1*t1 - k))
    t3 = t2 - 1
    t4 = -h_0
    t5 = t0*t2 + t4
    t6 = lib.sqrt((t3*t5/t2))
    t7 = (1/t5)
    return (t6, -t6*t7/2, t1*t6*t7*(t0*lib.power(t2, 2) + t4)/(2*t3),)


def free_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 3))
    t1 = lib.power(w, 2)
    t2 = (1/t1)
    t3 = (lib.exp(h_1*t2 - k))
    t4 = t3 - 1
    t5 = (1/t4)
    t6 = -h_0
    t7 = t1*t3 + t6
    t8 = (1/t7)
    t9 = h_0*h_1
    t10 = lib.power(w, 4)
    t11 = t10*t3
    t12 = lib.power(t3, 2)
    t13 = h_1*t1*t12
    t14 = lib.sqrt((t4*t7/t3))
    t15 = t1*t12
    t16 = (1/lib.power(t7, 2))
    t17 = (1/lib.power(t4, 2))
    t18 = lib.power(h_0, 2)
    t19 = 2*t1
    t20 = lib.power(w, 6)
    t21 = lib.power(t3, 3)
    t22 = lib.power(t3, 4)
    t23 = t19*t9
    t24 = h_0 + t15
    t25 = -t19*t3 + t24
    return (t0*t14*t5*t8*(t10*t12 - t11 - t13 + t9), -t14*t8/2, t14*t2*t5*t8*(t15 + t6)/2, t0*t14*t16*t5*(2*h_1*t1*t3 + t10*t12 - t11 - t13 - t9)/2, -t14*t16*t17*(6*h_0*h_1*t1*t12 - 3*h_0*t10*t12 + 3*h_0*t10*t3 - 2*h_1*t10*t21 + h_1*t10*t22 - 2*h_1*t18*t3 + h_1*t18 + 2*t1*t18*t3 - t18*t19 - t20*t21 + t20*t22 - t21*t23 - t23*t3)/(2*lib.power(w, 5)), -t14*t16/4, t14*t16*t2*t25*t5/4, t14*t16*t17*t25*(-2*h_0*t3 + t24)/(4*t10),)


def touching_gain_slopes(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    'The value, and its derivatives in h_0 and h_1.'
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/w)
    t1 = lib.sqrt(-h_0/lib.power(w, 2) + 1)
    t2 = t1 - 1
    return (-h_1*t0 + k*w + t1*w + w*lib.log(-t2), -t0/(2*t2), -t0,)


def touching_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 2))
    t1 = lib.sqrt(-h_0*t0 + 1)
    t2 = t1 - 1
    t3 = (1/w)
    t4 = 1/(2*t2)
    t5 = (1/t1)
    return (h_1*t0 + k + lib.log(-t2) - 1, -t3*t4, -t3, -t0*t4*t5, t0, -t5/(4*lib.power(t2, 2)*lib.power(w, 3)), lib.real(0), lib.real(0),)


def last_free_gain_slopes(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    'The value, and its derivatives in h_0 and h_1.'
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = lib.sqrt(h_0)
    t1 = lib.sqrt(lib.exp(k) - 1)
    return (t0*t1, t1/(2*t0), lib.real(0),)


def last_free_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = lib.sqrt(lib.exp(k) - 1)
    return (lib.real(0), t0/(2*lib.sqrt(h_0)), lib.real(0), lib.real(0), lib.real(0), -t0/(4*lib.power(lib.sqrt(h_0), 3)), lib.real(0), lib.real(0),)


def last_touching_gain_slopes(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    'The value, and its derivatives in h_0 and h_1.'
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = lib.sqrt(-h_0/lib.power(w, 2) + 1)
    t1 = t0 - 1
    return (w*(k + t0 + lib.log(-t1) - lib.log(lib.real(2)) + 1), -1/(2*t1*w), lib.real(0),)


def last_touching_gain_jet(lib: Arithmetic, w: Any, h_0: Any, h_1: Any, k: Any) -> Any:
    "The gradient in w, h_0, h_1, and the Hessian's upper part but ww."
    w = lib.real(w)
    h_0 = lib.real(h_0)
    h_1 = lib.real(h_1)
    k = lib.real(k)
    t0 = (1/lib.power(w, 2))
    t1 = lib.sqrt(-h_0*t0 + 1)
    t2 = t1 - 1
    t3 = 1/(2*t2)
    t4 = (1/t1)
    return (k + lib.log(-t2) - lib.log(lib.real(2)), -t3/w, lib.real(0), -t0*t3*t4, lib.real(0), -t4/(4*lib.power(t2, 2)*lib.power(w, 3)), lib.real(0), lib.real(0),)
