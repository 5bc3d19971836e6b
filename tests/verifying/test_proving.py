"""The prover alone, with no sampling to protect it from a false claim."""

import random

import pytest

from boarding_sym.verifying.preparing.problem import prepare
from boarding_sym.verifying.proving.polynomials import RING, VARIABLES
from boarding_sym.verifying.proving.prover import prove_by_algebra
from boarding_sym.verifying.proving.signs import NONNEGATIVE, POSITIVE, Fact, signs_given

THEOREMS = r"""
\sqrt{x}\sqrt{y}=\sqrt{xy}
\sqrt{x^2}=|x|
\ln(xy)=\ln x+\ln y
x^2+y^2 \ge 2xy
x+1/x \ge 2 @ x>0
e^x \ge 1+x
\ln x \le x-1
\frac{a+b}{2}\ge\sqrt{ab} @ a>0 @ b>0
|x+y| \le |x|+|y|
\sqrt{3+2\sqrt2}=1+\sqrt2
\sqrt{1-\cos^2 x}=\sin x @ 0<x<\pi
\sqrt{1-\sin^2 x}=\cos x @ |x| \le \pi/2
\sin^2x+\cos^2x=1
\sin(\arccos x)=\sqrt{1-x^2}
\cos(\pi n)=(-1)^n
x^{a}x^{b}=x^{a+b}
x^{n+1}=x^n x @ n\in\mathbb{N}
\Gamma(x)\Gamma(1-x)=\pi/\sin\pi x @ 0<x<1
\Gamma(x+1)=x\Gamma(x)
\sum_{k=1}^n k^2 = n(n+1)(2n+1)/6
\sum_{k=0}^n x^k = \frac{1-x^{n+1}}{1-x}
e^{ix}=\cos x+i\sin x
|z|^2 = z\bar z @ z\in\mathbb{C}
\frac{d}{dx}(f(x)g(x)) = f'(x)g(x)+f(x)g'(x)
\frac{d}{dx} f(g(x)) = f'(g(x))g'(x)
x^2=4 \iff x=\pm2
x^2-3x+2<0 \iff 1<x<2
\sqrt{x}=y \implies x=y^2
e^x=2 \iff x=\ln 2
2x+1>3 \iff x>1
\max(a,b)+\min(a,b)=a+b
\int \sec^3 u\,du = \tfrac12\sec u\tan u+\tfrac12\ln|\sec u+\tan u|+C
n\int \sin^n u\,du = -\sin^{n-1}u\cos u+(n-1)\int \sin^{n-2}u\,du @ n = 2, 3, \ldots
\sqrt[3]{x^3}=x
\int_0^1 (x+1)^2dx = \int_0^1 x^2+2x+1\,dx
ax^2+bx+c=0 \implies x=\frac{-b\pm\sqrt{b^2-4ac}}{2a} @ a\ne0
\int_0^a\int_0^x xy\,dy\,dx = \frac{a^4}{8}
\sqrt{(1-2e^{-k})^2} = 1-2e^{-k} @ k \ge \ln 2
\binom{m}{n} = \binom{m-1}{n}+\binom{m-1}{n-1} @ m, n \in \mathbb{N} @ m \ge n \ge 1
\Gamma(2z) = \pi^{-1/2} 2^{2z-1} \Gamma(z) \Gamma(z+\tfrac12) @ z > 0
""".strip().splitlines()

# Most of these fail only at a point or on a branch cut.
FALLACIES = r"""
\sqrt{x^2}=x
\sin x=0 \implies \cos x=1
\cos x>-1
\cos x=-1 \implies x=7
(x^a)^b=x^{ab}
0^n=0 @ n\in\mathbb{N}
\sqrt{x^2(x-1)}+|x-1|=\sqrt{x^2(x-1)}+x-1
x^2>0
x^2=4 \implies x=2
x=y^2 \implies \sqrt x=y
\ln(zw)=\ln z+\ln w @ z,w\in\mathbb{C}
\sqrt{z^2}=z @ z\in\mathbb{C}
\arcsin(\sin x)=x
\operatorname{arccot}(-x) = -\operatorname{arccot}(x)
[x\ln x]_0^1=5
xy=0 \implies x=0
ax=ay \implies x=y
x<y \implies 1/x>1/y
x<y \implies x^2<y^2
\operatorname{sgn}(x)^2=1
e^{iz}=1 \implies z=0
e^z=1 \implies z=0 @ z\in\mathbb{C}
\sum_{k=1}^n k = n(n+1)/2+1
|z|^2=z^2 @ z\in\mathbb{C}
\sqrt{xy}\sqrt{xz}=x\sqrt{yz}
(-1)^{n(n+1)/2}=1
\sin(\pi n/2)=0 @ n\in\mathbb{Z}
x^{2/3}x^{1/3}=|x|
\sqrt{1-\sin^2x}=\cos x @ 0<x<\pi
e^x>1+x
\lfloor x/2\rfloor=x/2 @ x\in\mathbb{Z}
n^2>n @ n\in\mathbb{N} @ n>0
\sin x \ne 0 @ 0<x \le \pi
\binom{n}{k}=\binom{n}{n-k} @ n, k \in\mathbb{Z}
\sqrt{x^2(x-1)} + \operatorname{sgn} x = \sqrt{x^2(x-1)} + 1
""".strip().splitlines()


@pytest.mark.parametrize("line", THEOREMS)
def test_a_theorem_is_proved(claim, line):
    assert all(prove_by_algebra(link, work=10**7) for link in prepare(claim(line)).links)


@pytest.mark.parametrize("line", FALLACIES)
def test_a_fallacy_is_not_proved(claim, line):
    assert not all(prove_by_algebra(link, work=10**7) for link in prepare(claim(line)).links)


@pytest.mark.parametrize("seed", range(4))
def test_the_sign_search_never_excludes_a_sign_that_occurs(seed):
    pick, (x, y) = random.Random(seed), VARIABLES[-2:]

    def polynomial(terms):
        return sum(
            (pick.randint(-2, 2) * term for term in terms), RING.constant(pick.randint(-2, 2))
        )

    def sign_at(poly, a, b):
        value = poly(*[0] * (len(VARIABLES) - 2), a, b)
        return (value > 0) - (value < 0)

    grid = [(a, b) for a in range(-4, 5) for b in range(-4, 5)]
    narrowed = 0
    for _ in range(60):
        bounds = [polynomial(pick.choice([[x], [y], [x, y], [x * y]])) for _ in range(3)]
        facts = [
            Fact.of(p, pick.choice([POSITIVE, NONNEGATIVE])) for p in bounds if not p.is_constant()
        ]
        subject = polynomial([x, y, *pick.sample([x * x, x * y, y * y], pick.randint(0, 2))])
        found = signs_given(subject, facts, {}, 60)
        inside = [p for p in grid if all(sign_at(f.poly, *p) in f.signs for f in facts)]
        assert {sign_at(subject, *point) for point in inside} <= found
        narrowed += len(found) < 3
    assert narrowed > 10
