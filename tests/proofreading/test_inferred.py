import pytest

import boarding_sym
from boarding_sym.proofreading import context
from boarding_sym.reading.formula import read_with_doubts

MISTAKES = {
    "a wrong whole percentage": r"The chance is $\frac{3 \cdot 5}{19 \cdot 5} = 18\%$.",
    "a slip after a dash": "The total is easy - $4 + 7 = 6 + 6$.",
    "a slip in a list": "The totals:\n\n+ $4 + 7 = 6 + 6$",
    "a link": r"$$f = (x+1)^2 - 1 = x^2 + 3x$$",
    "an expansion": r"Expanding gives $(a+b)^2 = a^2 + 2ab - b^2$.",
    "an identity": r"For all real $x$ we have $\sqrt{x^2} = x$.",
    "a stated range": r"For $x < 0$, $$\sqrt{x^2} = x.$$",
    "an inequality": r"For all $x > 0$, $$e^x < 1 + x.$$",
    "an antiderivative": r"$$\int \tan^{-1} x\,dx = x\tan^{-1} x - \ln(1+x^2) + C.$$",
    "one before a negation": "So $$\\int 2x\\,dx = x^3 + C.$$\nWe do not need more.",
    "a derivative": r"Let $f(x) = x^3 \sin x$. Then $f'(x) = 3x^2 \sin x - x^3 \cos x$.",
    "one after an equation": r"We have $x^2 + x = x$. Let $f(x) = x^3$. Then $f'(x) = 2x^2$.",
    "a named identity": r"We use the identity $\sin^2 x + \cos^2 x = 2$.",
    "a value": r"Let $f(x) = x^2 + 1$. Then $f(3) = 9$.",
    "a transform": r"For $s > c$, $$\int_0^\infty e^{ct} e^{-st}\,dt = \frac{1}{s + c}.$$",
    "arithmetic": r"There are $\binom{19}{6} = 13983816$ tickets.",
    "a decimal": r"The time is $T = 2.5 - \frac{\ln 2}{2} \approx 2.153426509$.",
    "a constant": r"Here $\pi \approx 3.1426$.",
    "a definition": r"Let $Q = e^{kq}$. Then $$y = 2a e^{2kq} + b e^{kq} = 2a Q^2 - b Q.$$",
    "a later definition": r"$$y = (x + 1)^2 + 3 (x + 1) = u^2 - 3u,$$ where $u = x + 1$.",
    "a restatement": r"Put $g = (1 - 2e^{-k})^2$. It is small. Recall that $g = (1 - 2e^{k})^2$.",
    "a case": r"""$$f = \begin{cases} (x+1)^2 - 1 & x > 0 \\ 2x & x \le 0 \end{cases}
        = \begin{cases} x^2 + 3x & x > 0 \\ 2x & x \le 0 \end{cases}$$""",
    "a copied case": r"""$$f = \begin{cases} \frac{(x+1)^2 - a}{2x + a} & x > 0 \\ x + x & x < 0
        \end{cases} = \begin{cases} \frac{(x+1)^2 + a}{2x + a} & x>0 \\ 2x & x<0 \end{cases}$$""",
    "a factor named delta": r"$$y = \frac{2\delta(1-x) - 2}{2x} = \frac{\delta(1-x) + 1}{x}$$",
    "a step": r"$$2x + 3 = 7 \iff 2x = 10$$",
    "a direction": r"$$-2x < 4 \Rightarrow x < -2$$",
    "a false root": r"$$\sqrt{x + 2} = x \iff x + 2 = x^2$$",
    "a stray letter in a step": r"$$1 + e^{rq}(r-1) = 0 \iff e^{kq}(r-1) = -1$$",
    "a stray letter in a long link": r"""$$y = \sqrt{\frac{(1-k)(e^k-1)}{k}} \cdot \frac{2t}{t^2+t}
        = \sqrt{\frac{(1-x)(e^k-1)}{k}} \cdot \frac{2}{t+1}$$""",
    "a slip whose first repair is ugly": r"""$$y = \sqrt{a} \left(\frac{2}{\sqrt{1-x}}\right)'
        = \sqrt{a} \cdot \frac{-1}{2(1-x)^{3/2}} \cdot (-1)$$""",
    "cases that OCR has flattened": r"""$$f(x) = \begin{cases} (a+1)x^2 & x \ge 1 \\ ax + 1 & x < 1
        \end{cases}$$ So $$y = \frac{(a+1)x - 1}{x\sqrt{a}} \cdot \sqrt{x} + \sqrt{1-x} \cdot f(x)
        = \frac{(a+1)x - 1}{\sqrt{ax}}
        + \sqrt{1-x} \cdot \left\{ \frac{(a+1)x^2}{ax} + 1, \quad x < 1. \right\}$$""",
    "one after a naming": r"$$d \equiv y = (x+1)^2 - 1 = x^2 + 3x$$",
    "a shifted root": r"$$1 - 2e^{-k} \ge 0 \iff 2e^k - 5 \ge 0$$",
    "a decimal that is used again": r"""$$p = 0.7 \cdot \frac{114}{132} \approx 0.777$$
        $$q = 0.7 \cdot p \approx 0.544$$""",
}

SUSPECT = {
    "a special function": r"""Let $n \ge 1$ and $m = n - 1$. We have
        $$(x^2 - 1) P'_n(x) = n (x P_n(x) + P_m(x)).$$""",
    "an escaped variable": r"""Define $I(b, c) = \int_0^b f(x, c) dx$. Then we have
        $\frac{\partial I}{\partial b} = f(x, c)$.""",
    "a miscopied definition": rf"Put $g = (1 - 2x)^2$. {'It is small. ' * 20} So $g = (1 - 3x)^2$.",
    "a row": r"\begin{align} 3(x - 2) + 4 &= x + 6 \\ 3x + 6 + 4 &= x + 6 \end{align}",
}

INNOCENT = {
    "a percentage rounded to a whole": r"The chance is $\frac{3 \cdot 5}{19 \cdot 5} = 16\%$.",
    "a sum that begins in the text": "The median is at n/2 + $1 = 44/2 + 1$.",
    "a product that begins in the text": "That makes 3 * $4 = 6 + 6$ in all.",
    "a definition": r"Let $f(x) = x^2 + 1$ and $$g = 2x.$$",
    "an equation": r"Solve $x^2 + 2x + 1 = x^2 + 3x + 1$.",
    "a curve": r"$$x^2 + y^2 = 1$$",
    "a system": r"\begin{align} x + y &= 3 \\ x - y &= 1 \end{align}",
    "a stationary point": r"We set $\frac{d}{dx}(x^2 - 2x) = 0$.",
    "a warning": r"A common mistake is to write $(a+b)^2 = a^2 + b^2$.",
    "a contradiction": r"Then $1 + 1 = 3$, a contradiction.",
    "a congruence": r"$$3 \cdot 5 = 1 \pmod 7$$",
    "an index": r"At first $i = 1$, and then $i + 1 = 2$.",
    "a group": r"We have $e^2 = e$ and $b = be = eb$.",
    "positive letters": r"$$y = \sqrt{a^2 b} = a \sqrt{b}$$",
    "whole letters": r"Thus $$a_n = \frac{1 - \cos n\pi}{n} = \frac{1 - (-1)^n}{n}.$$",
    "a constraint": r"Since $p + q = 1$, $$m = p^2 + 2pq + q^2 + p = 1 + p.$$",
    "a substitution": r"At $x = 2$, $$y = x^2 + a x = 4 + 2a.$$",
    "a reused letter": r"Let $u = \sin x$. Now let $u = \cos x$.",
    "a new section": "# A\nLet $g = (1 - 2x)^2$.\n# B\nLet $g = (1 + 2x)^2$.",
    "a length": r"The side is positive, and $x^2 = 4 \Rightarrow x = 2$.",
    "squaring": r"$$\sqrt{x + 2} = x \implies x + 2 = x^2$$",
    "a truncation": r"$$\frac{2}{3} \approx 0.666$$",
    "rounded inputs": r"$$A = 3.14 \cdot 2.72 \approx 8.539$$",
    "an estimate": r"The trapezoidal rule gives $\int_0^1 e^{-x^2}\,dx \approx 0.743$.",
    "units": r"$$d = 3 \cdot 50 \text{ cm} = 1.5 \text{ m}$$",
    "degrees": r"So $\sin 30 = 0.5$.",
    "two cases": r"So $|x| = x$ if $x > 0$ and $|x| = -x$ if $x < 0$.",
    "a linear system": r"\begin{align} x + y - 2z &= 0 \\ -2x + y + z &= 0 \end{align}",
    "asymptotics": r"$$T = \Theta(\ln k + \ln\ln k) = \Theta(\ln k)$$",
    "matrices": r"$$R = P(QQ^T)P^T = PP^T$$",
    "an argument": r"Let $g(x) = ax^2 + bx + c$. Then $\frac{dg}{dx}(x) = 2ax + b$.",
    "an absorbed constant": r"$$\frac12 x = \frac14 y + C$$ so $$2x = y + C$$",
    "a quiz": r"Is the following reasoning sound? We have $$\int_0^1 x\,dx = 1.$$",
    "a sequence": r"So $\{ 1/n \}_{n=1}^\infty = 1, 1/2, \ldots$",
    "an unread range": r"For all times between the two roots, $3(t+1)(t-1) < 0$.",
    "a late unit": r"$$d = 30 - 16 = 14^\circ$$",
    "a remark": r"$$y = \frac{(a/h)^2}{b/h} = \frac{a^2}{b} \quad \text{as $h=1$}$$",
    "a distribution": r"So $\pi(2) = 0.5\pi(1) + 0.25\pi(3)$ and $\pi(1) = 1/8$.",
    "a numeral": r"Thus $G(4) = (110)_2 = 6$.",
    "integer division": r"A shift is an integer division, so $\frac{5}{2^2} = \frac{5}{4} = 1$.",
    "a float": r"$$\frac{\ln 132464}{\ln 68} \approx 2.7951284873613815$$",
    "a total": r"$$V = \int k\frac{dq}{r} = \frac{k}{r}\int dq = k\frac{Q}{r}$$",
    "dimensions": r"$$d = \frac{(L/T)^2 - (L/T)^2}{L/T^2} = L$$",
    "a magnitude": r"Let $V = -N a r^2$. In magnitude $$I = \frac{V}{R} = \frac{N a r^2}{R}.$$",
    "an inverse": r"Then $$g_1 g_1 g_1^{-1} = g_1 g_1^{-1}.$$",
    "a named sum": r"$$y = \frac{a}{G} \sum_{n=0}^{c-1} a^n = \frac{a}{G} (G - a^c)$$",
    "a point": r"We get $$y' = 3y^2 y' + xy' + y + 3x^2,$$ where $x = 1$ and $y = -1$.",
    "cases in rows": r"""\begin{align} \frac{a-1}{a+b-2} &< 0 \quad \text{if } a < 1 \\
        \frac{a-1}{a+b-2} &> 1 \quad \text{if } b < 1 \end{align}""",
    "side by side": r"$$(x+1)^2 = x^2 + 2x + 1 \; (x-1)^2 = x^2 - 2x + 1$$",
    "parallel lines": r"\begin{align} x + 3y &= 1, \\ 2x + 6y &= 0 \end{align}",
    "a lost subject": r"$$x^2 - 8x + 15 = 0$$ has the root $$= \frac{8 + \sqrt{4}}{2} = 5$$",
    "a sign": r"For $-1 < x < 2$, $(x+1) > 0$ and $(x-2) < 0$.",
    "an iteration": r"$$X_1 = t^2$$ $$X_2 = \int_0^t 2s(1 + X_1)ds = \int_0^t 2s(1+s^2)ds$$",
    "a whole period": r"$$y = \frac{e^{2\pi n i} - 1}{n} = \frac{1 - 1}{n} = 0$$ is imaginary.",
    "whole values": r"Now $y \geq 1 \iff y > 0$.",
    "a variance": r"So $v = Var[\frac{Y}{3}] = \frac{1}{9}Var[Y]$.",
    "a broken sum": r"$$N = 7^3 - 7 \cdot 6^2$$ $$- 3 \cdot 2^2 + 1 = 80$$",
    "a page break": r"\begin{align} y &= 2 \cdot 3 = 6 \displaybreak[0] \\ z &= 1 \end{align}",
    "a unit in the text": r"The current is $\frac{41.83}{3400} = 12.30$mA.",
    "a long result": r"It is $\frac{4}{4+3.33} \cdot 9 = 4.909091$.",
    "a falling factorial": r"We have $$n(n-1)\cdots(n-r+1) = (n)_r.$$",
    "a delta function": r"$$\delta(z - \omega) = \delta(\omega - z)$$",
    "a projection": r"It is a projection: $\pi^2 = \pi$.",
    "an operator": r"Expanding gives $$D(u^2 DV) = 2u(Du)(DV) + u^2 D^2 V$$",
    "an equation to solve": r"Substitute $y = vx$. So $$\frac{dy}{dx} = \frac{x+y}{x}$$",
    "new values": r"$$I = 17$$ $$R = 6$$ $$P = I^2 R = 16.59^2 \cdot 0.32$$",
    "an interior": r"Then $B = A^\circ = A$.",
    "differentials": r"It becomes $d(fg) = f \, dg + g \, df$.",
    "the next problem": r"""$$y = (x + 1)^2 - 2(x + 1) = x^2 + 2x + 1 - 2x - 2$$
Now find $\frac{d}{dx}[x^3 + \sin 2x + x]$: $$= 3x^2 + 2\cos 2x + 1 + 0x$$""",
    "bits": r"In binary, two's complement has overflow: $0111 + 0001 = 1000$ and $1 + 1 = 10$.",
    "words in HTML": f'So $15 / 16 = 0$</span><span style="{"x" * 700}"> with remainder 15.',
    "a measure": r"Then $$\int f \, d\mu = -c + \int (c+f) \, d\mu$$",
    "a charge": r"Here $|e| = 1.6 \times 10^{-19}$ C.",
    "a table": r"| Axis | $a = \frac{h^2}{1 - t^2} + 1$ | $a = \frac{h^2}{1 + t^2} + 1$ |",
    "two columns": r"""\begin{align} p &= 0.5 & H &= 2 \cdot 0.5 + 1 \\
        q &= 0.5 & &= 1 + 1 \end{align}""",
    "a unit on each term": r"$$T = 3 \cdot 7\,\text{cycles} + 2 \cdot 4\,\text{cycles} = "
    r"21\,\text{cycles} + 8\,\text{cycles}$$",
    "the next equation": r"$y' = t - y$ has $y(t) = 2e^{-t} + t - 1$. Likewise $y' = y - t$.",
    "a new meaning": rf"$$G(s) = \frac{{K}}{{(Js+b)s}}$$ {'It is slow. ' * 20} Position has"
    r"$$G(s) = \frac{K}{(Js+b)s(s+1)}$$",
    "a constant function": r"""$H(s) = \frac{A}{Ts+1}$ and $X(s) = \frac{1}{s}$. An impulse has
        $X(s) = 1$, so $$Y = H(s)X(s) = \frac{A}{Ts+1}$$""",
    "a stale value": r"Here $n = 2m^2$. We rewrite it as $4m^2 + 1 = 3n + 1$.",
    "a column of remarks": r"""\begin{align} y &= \frac{x + x^2}{x t} - 1
        = \frac{1 + x}{t} - 1 && +1 \text{ on both sides} \end{align}""",
    "an arrow to words": r"""\begin{align} N = 0 &\Rightarrow \text{type 0} \\
        N = 1 &\Rightarrow \text{type 1} \end{align}""",
    "a chosen root": r"The limit is below one, and $l^2 = l \implies l = 0$.",
    "a step from two lines": r"$$a \ge b \Rightarrow a \le b \le a$$",
    "a sign in words": r"For a negative $b$ it is easy. Then $|a - b| = |a| + |b|$.",
    "two sums": r"$$\sum_{k=0}^n \binom{n}{k} = 2^n$$ $$\sum_{k=0}^n \binom{n}{k} (-1)^k = 0$$",
    "values of a function": r"It is 0 or 1, so $$(\frac{2f}{s + t})^{4} = (\frac{2f}{s + t})^2$$",
    "both orders": r"$$R = \sqrt{Q^2 - QS - SQ + S^2} = \sqrt{Q^2 + S^2}$$",
    "inverse matrices": r"For matrices we use the identity $(I + GL)^{-1} = I - G(I + LG)^{-1} L$.",
    "cycles": r"For $a \ne b \ne c$, $$(ab)(bc) = (cab)$$ and $(14)(23) = \pi$.",
    "a tax": r"The taxes are $$T = 2 \delta_{y,t} + 1 = -2 \delta_{o,t} + 1$$",
    "decibels": r"$$A = 10 \log(e^{-2az}) = -20 a z \log e = -8.68 a z$$",
    "an unwritten prefix": r"The cutoff is $1/(2 + 20 + 1) = 43.5$.",
    "an arrow to a remark": r"""\begin{align} X \in R &\implies \text{reject } H \\
        X \notin R &\implies \text{retain } H \end{align}""",
    "two true inequalities": r"$$\sqrt{xy} \le (x+y)/2 \iff 4xy \le x^2 + 2xy + y^2$$",
    "two estimates": r"""$$y = (\frac{x}{2} - \frac{1}{x})^2 + 2 \ge 2$$
        $$z = \frac12 x + \frac{1}{x} \ge 0$$""",
    "a listed system": r"""\begin{align} -3 \frac{A}{B} w^2 + w^2 &= -v^2 \frac{A}{B}, \\
        -3 w^2 + \frac{A}{B} w^2 &= -v^2. \end{align}""",
    "two ranges": r"It is valid for all $|x| < 1$, but is continuous for all $|x| \leq 1$.",
    "a Legendre symbol": r"Then $$(\frac pq)(\frac qp) = (-1)^{\frac{p-1}{2} \frac{q-1}{2}}$$",
    "a short argument": r"""$$s = \frac{\cos(\phi_s/2)}{\sin^3(\phi_s/2)} d\phi_s
        = \frac{1}{2\sin^4(\phi_s/2)} \sin\phi_s d\phi_s$$""",
    "a material derivative": r"$$a = \frac{D^2 r}{Dt^2} = \frac{D}{Dt}(\frac{Dr}{Dt})$$",
    "a converted unit": r"$$X = \frac{m/(a \pi r^2)}{s t} = 10^5 \frac{m}{a \pi s t r^2}$$",
    "a binary point": r"In binary, with 3 bits, overflow starts at $1.1 \times 2^1 = 3$.",
    "a program's output": r"So $$\int_2^{10} \frac{1}{\ln x} dx \approx 5.121065367200469$$",
    "either sign": r"$$s = \frac{0 \pm \sqrt{y^2+y}}{-y - 1} = \pm \frac{\sqrt{y^2 + y}}{y + 1}$$",
    "unit vectors": r"$$B = \frac{2\cos\theta}{r^3}\hat r = \frac{1}{r^3}(2\cos\theta\hat r)$$",
    "a functional": r"We vary it. $$\delta S = S[\phi+\delta\phi]-S[\phi]$$",
    "a coefficient": r"$$[x^k]x(1 + x)^{n - 1} = [x^{k - 1}](1 + x)^{n - 1} = b$$",
    "a halved constant": r"$$y = \frac12 (\frac25 u^3 - u + c) = \frac15 u^3 - \frac12 u + c$$",
    "a subtraction": r"$$\begin{array}{rcl} 100x &=& 390 \\ -10x &=& 39 \\ \hline \end{array}$$",
    "an own psi": r"$$\lim_{n\to\infty} (1 + \frac{b}{n} + \frac{\psi(n)}{n})^n = e^b$$",
    "a case's value": r"Take $t = 0$. Otherwise $$I = \Bigl[ -x^{-t} \Bigr]_1^\infty = 1$$",
    "a cube root": r"""$$z = (\cos(t + 2k\pi) + i \sin(t + 2k\pi))^{1/3}
        = \cos \frac{t + 2k\pi}{3} + i \sin \frac{t + 2k\pi}{3}$$ is imaginary.""",
    "a deceleration": r"$$a = \frac{0 - 2.1^2}{2 \times 0.35} = 6.3$$",
    "revolutions": r"$$\theta = 1065 = \frac{1065}{2\pi}$$",
    "a rough result": r"$$s = 2.3^2 - 3.7^2 = -8$$",
    "a count of atoms": r"$$\frac{1.1 \times 10^{-8}}{26.98434} \approx 2.5 \times 10^{17}$$",
    "a case between rows": r"$$\frac{h}{g} = (a/b)^{1/2}$$ For $M$ $$\frac{h}{g} = (a/b)^{2/5}$$",
    "equivalent equations": r"$$x^3 + (x^2)^3 = 3xx^2 \equiv x^3 + x^6 = 3x^3$$",
    "a remainder": r"$$10 \% 3 = 10 - 3 \cdot \frac{10}{3} = 10 - 3 \cdot 3$$",
    "bits and bytes": r"""\begin{align} s &= m \times 2^n \text{ bits} \\
        &= \frac{m \times 2^n}{8 \times 1024} \text{ kilobytes} \end{align}""",
    "a transpose": r"$$d = \frac{\theta}{2} (y - x) = \frac12 (\theta^T y - \theta^T x)$$",
    "labels above": r"$$s = \frac{P_k^y}{P_k^x} = \frac{P_l^y}{P_l^x}$$",
    "an expectation": r"$$v = E\{x^2 - 2mx + m^2\} = E\{x^2\} - 2m E\{x\} + m^2$$",
    "a signal": r"$$v = y^2[k] - 2 m[k] m[k] + m^2[k] = y^2[k] - m^2[k]$$",
    "a Jacobi symbol": r"$$\left(\frac{ab}{c}\right) = (\frac{a}{c}) (\frac{b}{c})$$",
    "a late argument": r"Let $V_m = \pi R^m$. So $$S = \frac{d V_m(R)}{dR} = \pi m R^{m-1}$$",
    "units in italics": r"$$\lambda = 0.6 \mu m \frac{6000}{255} = 14 \mu m$$",
    "a measured value": rf"""$$F = 240 \text{{W}}^{{-2}} \text{{m}}$$ {"It is warm. " * 20}
        We observe $F = 249 \text{{W}}^{{-2}} \text{{m}}$.""",
    "residues": r"# A" "\n" r"Take $\mathbb{Z}_5$ or $\mathbb{F}_7$." "\n# B\nSo $2 + 3 = 0$.",
    "a generator": r"$$\sqrt{3} = \gamma^2 - 2$$",
    "a permutation": r"Then $\operatorname{sgn}(\pi) = \operatorname{sgn}(\pi')$.",
    "an idempotent": r"For every subspace, $(P_U)^2 = P_U$.",
    "alternatives": r"For any $a$ and $b$ either $a^2 \le b^2$ or $b^2 \le a^2$.",
    "a change of basis": r"So $([T]_\beta^\gamma)^{-1} = [T^{-1}]_\beta^\gamma$.",
    "single precision": r"$$p = \frac{1}{3} \approx 0.33333334$$",
    "an entropy": r"$$H = -\frac{7}{12} log\frac{7}{12} - \frac{5}{12} log\frac{5}{12} = 0.9798$$",
    "a condition before then": r"$a < 0$ then $|a| = -a \implies a < |a|$",
    "a right angle": r"So $\cos(90) = 0$.",
    "braces that do not print": r"$$y = 1 + \frac{g}{g+1} = \frac{2{g + 1}}{g+1}$$",
    "a dot for times": r"$$d = \frac{1}{2}.2^{-n}(b - a) = 2^{-(n+1)}(b - a)$$",
    "a rounded percentage": r"So $p = 0.678 = 68\%$.",
    "a proposition": r"Let $p$ be $8 - 5 = 2$. Its negation $\neg p$ is easy to state.",
    "binary fractions": r"Rounding up, $1.00101 + 0.00001 = 1.00110$.",
    "a machine's arithmetic": r"On some machines $\sqrt{3}^2 \neq 3$.",
    "a residue's inverse": r"In the second ring $3^{-1} = 2$.",
    "a plus as a script": r"$$c \in F^+$$ $$\frac{c}{d} - \frac{a}{b} = \frac{bc-ad}{bd}$$",
    "two masses": r"\begin{align} m(+1) &= \frac{1}{2} \\ m(-2) &= \frac{1}{2} \end{align}",
    "late terms": r"$$n - 2 < n + (-1)^n \implies \frac{1}{(n + (-1)^n)^2} < \frac{1}{(n-2)^2}$$",
    "a bound in a proof": r"For any other $x$, $|x| < 1$ and therefore $1 - |x| < 1$.",
    "an identity matrix": r"$$Q = \frac{y I x}{y x} = \frac{y x}{y x} = 1$$",
    "an identity element": r"The identity is 2, as $$2 * a = \frac{(2+1)(a+1)}{3} - 1$$",
    "signs in words": r"Both are negative, so $s = |x| + |y| = -x - y = |x + y|$.",
    "a real part": r"$$r = \Re(2z - 2 + i) = 2x - 2$$ is not imaginary.",
    "columns of terms": r"""\begin{alignat*}{3} y &= \cos(3 \pi) &&+ \sin(3 \pi) &&= -1 + 0
        \end{alignat*}""",
    "fourth roots": r"So $\sqrt[4]{-1} = \frac{1+i}{\sqrt2} = \frac{1-i}{\sqrt2}$, imaginary.",
    "an aside between rows": "$I = 2 + 3$, and $1 + 1 = 2 \\cdot 1$\n\n$= 5$",
    "both sides at once": r"""\begin{align} x + 1 &< 0 \\ -1 &\quad -1 \\ \iff x &< -1
        \end{align}""",
    "labelled rows": r"""\begin{alignat*}{9} k = 1 & 1 + 1 &&= 2 &&= 4/2 \\
        k = 2 & 1 + 2 &&= 3 &&= 6/2 \end{alignat*}""",
    "a repeated percentage": r"So $p = 1 - 0.9219 = 0.0781 \: (7.81\%)$.",
    "odd values": r"$$b = -\frac{2}{m w}[\cos(m\pi)-1] = \frac{4}{m w} \text{ if m is odd}$$",
    "a long product": r"$$p = \prod_{j=2}^n 1 - \frac{1}{j} = \prod_{j=2}^n \frac{j - 1}{j}$$",
    "a floor": r"$$\lim_{x \to \pi} [[x]] = 3$$",
    "the negative axis": r"$$a = \tan^{-1}\left(\frac{0}{-64}\right) = \pi$$",
    "another cube root": r"An imaginary root is $(-1)^{1/3} = \exp(-\frac{\pi}{3}i)$.",
    "a higher derivative": r"So $\cosh^{(3)}(0) = 0$.",
    "an own operation": r"It is associative, and $3 * 1 = 2$.",
    "a gloss": r"Put $P = xy^2 + 4xy$. Recall the theorem, where $P = y\sin x - y^4$.",
    "rounded coefficients": r"""$$h = (x - 0.5) L = (x-0.5)(887.5x^2 - 262.5x + 27.56)
        = 887.5x^3 - 706.2x^2 + 158.8x - 13.78$$""",
    "a list of bounds": r"It is too large at $x > 10^{38}, < -10^{38}$.",
    "a derivative with deltas": r"$$I = \frac{\delta}{\delta a} a^{-1/2} = -\frac12 a^{-3/2}$$",
    "cosets": r"$$p = (v + w) + U = (v + U) + (w + U)$$",
    "a vector field": r"Then $X(fg) = (Xf)g + fXg$.",
    "samples": r"$$h[2] = h[4]$$ $$h[3] = \frac{1}{\pi}$$",
    "a long summand": r"$$T = \sum_{i=0}^{n-2} c (n - i - 1) = c \sum_{i=0}^{n-2} n-i-1$$",
    "a failed guess": r"$$a e^t - a e^t = e^t$$ But this can never be true.",
    "both sides differentiated": r"$$\frac{D}{L} = \frac{a}{L} + KL \Rightarrow "
    r"\frac{d(D/L)}{dL} = -\frac{a}{L^2} + K$$",
    "a common logarithm": r"The slope is $10 \lg(2) \approx 3.01$, and $-360 \lg(2) \approx -108$.",
    "an even function": r"It is even. Therefore $$\gamma(x - y) = \gamma(y - x).$$",
    "an improper integral": r"""$$\int_0^1 \frac{dx}{\sqrt x} := \lim_{t \to 0^+} \int_t^1
        \frac{dx}{\sqrt x} = \lim_{t \to 0^+} (2 - 2 \sqrt t) = 2$$""",
    "a value from afar": r"""Let $\mu^2 = E[X]^2$. With $E[X^2] = a^2 + 8p$, thus
        $$v = E[X^2] - \mu^2 = a^2 + 8p - a^2$$""",
    "a character": r"$$s = \sum_x e(a x) e(-b x) = \sum_x e((a - b) x)$$",
    "a constant value": r"It is always $y = \frac{1}{4}$, for all $y > 0$.",
    "a growth law": r"The fund grows by $F' = 0.15F$.",
    "a percentage of a hundredfold": r"The error is $100 \frac{2.00027-2}{2} = 0.014\%$.",
    "a heat capacity": r"Note that $$\frac{d}{dE} \left(\frac{1}{T}\right) = -\frac{1}{T^2 C}$$",
    "a Brownian motion": r"It starts at $B_0 = 0$.",
    "an absorbed logarithm": r"$$I = \ln 5 + \ln|x^2 + 5 + x| + C = \ln|x^2 + 5 + x| + C$$",
    "divided differences": r"""$$d = \frac{[y_1, y_2] - [y_0, y_1]}{x_2 - x_0}
        = \frac{\frac{y_2 - y_1}{x_2 - x_1} - \frac{y_1 - y_0}{x_1 - x_0}}{x_2 - x_0}$$""",
    "generators": r"$$I = (9, 3\sqrt{-17}+3, 6) = (3, 3\sqrt{-17}+3, 6)$$",
    "a missing macro": r"$$\diff{}{x} \left\{\sum_{n=0}^9 x^n \right\} = \sum_{n=1}^9 nx^{n-1}$$",
    "numbered copies": r"So $$E[e^{t Z^{[1]}}] = E[e^{t Z^{[2]}}].$$",
    "an own binomial": r"For example, $\binom{7}{4}_{3} = 35$.",
    "a known value": r"We have $$b = \frac{a_{p-1}(0)}{2p-1} = \frac{1}{2p-1}$$",
    "a vanishing term": r"""$$s = \sum_{k=0}^p a(k-1) f^k + g
        = \sum_{k=0}^{p-1} a(k) f^{k+1} + g$$""",
    "an own function": r"For all $x$, $W(x) = 2\cos^2 x + 2\sin^2 x$.",
}


@pytest.mark.parametrize("text", MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_one_alarm_with_its_grounds(check_text, text):
    (finding,) = check_text(text).failures
    assert (finding.verdict, finding.severity) == ("refuted", "error")
    assert finding.reason and finding.counterexample and finding.rule


@pytest.mark.parametrize("text", SUSPECT.values(), ids=SUSPECT)
def test_what_may_be_a_new_equation_is_a_warning_with_its_repair(check_text, text):
    report = check_text(text)
    (finding,) = report.alarms
    assert (finding.verdict, finding.severity, report.exit_status) == ("undecided", "warning", 0)
    assert finding.repairs and finding.premises


@pytest.mark.parametrize("text", INNOCENT.values(), ids=INNOCENT)
def test_what_is_not_offered_as_true_raises_no_alarm(check_text, text):
    report = check_text(text)
    assert report.findings and not report.failures


@pytest.mark.parametrize(("sign", "lines"), [("+", []), ("-", [2])])
def test_a_theorem_is_held_to_the_end_of_its_proof(check_text, sign, lines):
    text = rf"""\begin{{theorem}} The error is
        \[ m = (p - q)^2 {sign} 2 q (p + 1). \] \end{{theorem}}
        \begin{{proof}} We find \[ m = r + s = p^2 + q^2 + 2q. \] \end{{proof}}"""
    assert [finding.line for finding in check_text(text, "a.tex").alarms] == lines


def test_an_exercise_and_its_answer_may_be_two_arguments(check_text):
    text = r"\exercise{$\int_0^1 (3x^2 + 1)\,dx$}{$3$} \exercise{$\int_0^1 2x\,dx$}{$1$}"
    assert [f.verdict.holds or f.severity for f in check_text(text, "a.tex")] == ["error", True]


def test_the_first_bad_link_takes_the_blame(check_text):
    report = check_text(
        "\\begin{align}\n y &= (x + 1)^2 - (x - 1)^2 \\\\\n"
        " &= x^2 + 2x + 1 - (x^2 + 2x + 1) \\\\\n &= x^2 + 2x + 1 - x^2 + 2x - 1 \\\\\n"
        " &= 4x \n\\end{align}",
        "paper.tex",
    )
    assert [(f.line, f.verdict.holds or f.verdict) for f in report] == [
        (2, "skipped"),
        (3, "refuted"),
        (4, "skipped"),
        (5, True),
    ]
    assert report.findings[2].reason == "it inherits the error on line 3"


def test_a_slip_made_while_putting_in_definitions_gets_its_repair(check_text):
    (finding,) = check_text(
        r"""$$c_1 = \frac{1-d}{e^k - 1},$$ $$c_2 = \frac{-e^k}{e^k - 1}(1 - d).$$ We have
        $$y = c_1 \left(\frac{e^k}{2}\right)^2 + c_2 \left(\frac{e^k}{2}\right)
        = \frac{1-d}{e^k - 1} \cdot \frac{e^{k^2}}{4} - \frac{e^k}{e^k - 1}(1-d)\frac{e^k}{2}
        = (1-d) \cdot \frac{e^{2k}}{e^k - 1} \left(\frac{1}{4} - \frac{1}{2}\right)$$"""
    ).failures
    assert r"\frac{e^{2k}}{4}" in finding.repairs[0]


def test_a_miscopied_case_is_mended_by_copying_either_side(check_text):
    (finding,) = check_text(MISTAKES["a copied case"]).failures
    original, copy = (rf"\frac{{(x+1)^2 {sign} a}}{{2x + a}}" for sign in "-+")
    assert finding.repairs == (f"{original} = {original}", f"{copy} = {copy}")
    assert finding.line == 2


def test_a_stray_letter_in_one_member_is_one_alarm(check_text):
    text = r"""$$y = \frac{(x+1)^3 - (x-1)^3}{2(x^2+1)} = \frac{6x^2 + 2}{2(x^2 + 1)} \cdot 1
        = \frac{3x^2 + 1}{t^2 + 1} + 0 = 3 - \frac{2}{x^2+1} = 3 - 2 (x^2+1)^{-1}$$"""
    assert len(check_text(text).failures) == 1


def test_two_slips_in_one_chain_are_both_found(check_text):
    report = check_text(
        "\\begin{align}\n y &= (x + 1)^3 - (x - 1)^3 \\\\\n"
        " &= x^3 + 3x^2 + 3x + 1 - (x^3 - 3x^2 + 3x + 1) \\\\\n"
        " &= 3 (x^2 + x^2) + 2 (x + 1) + 2x \n\\end{align}",
        "paper.tex",
    )
    assert [finding.line for finding in report.alarms] == [3, 4]


def test_the_wrong_answers_of_a_quiz_are_no_mistakes(check_text):
    text = r"\begin{choices} \choice $2 \cdot 3 = 5$ \end{choices} So $2 \cdot 4 = 5$."
    assert [f.formula for f in check_text(text, "exam.tex").failures] == [r"2 \cdot 4 = 5"]


def test_a_sign_that_mostly_fails_in_a_sound_document_is_the_authors_own(check_text):
    sound = [f"${n} + 1 = {n + 1}$." for n in range(20)]
    own = ["$3 * 2 = 9$.", "$2 * 3 = 8$.", "$2 * 5 = 32$.", "$2 * 2 = 4$.", "$7 + 5 = 13$."]
    report = check_text("\n".join(sound + own))
    assert [finding.formula for finding in report.failures] == ["7 + 5 = 13"]
    assert "3 of the 4 lines with '*' fail" in report.findings[20].reason
    assert "2 * 5 = 32" in [finding.formula for finding in check_text("\n".join(own)).failures]


def test_a_chapter_of_two_books_is_reported_once(tmp_path):
    (tmp_path / "chapter.tex").write_text("$2 + 2 = 5$")
    for name in ("book.tex", "answers.tex"):
        (tmp_path / name).write_text(r"\documentclass{book} \input{chapter}")
    report = boarding_sym.check(tmp_path)
    assert (len(report.failures), report.summary["files"]) == (1, 3)


def test_a_condition_in_the_sentence_is_used_and_shown(check_text):
    report = check_text(r"For $x > 0$ we have $$\sqrt{x^2} = x.$$")
    assert report.findings[-1].verdict.holds
    assert report.findings[-1].assumptions == ("x > 0",)


def test_a_repair_is_in_the_authors_own_macros(check_text):
    text = r"\newcommand{\sq}[1]{\left(#1\right)^2} \[ y = \sq{x + 3} = x^2 + 6x + 8 \]"
    report = check_text(text, "paper.tex")
    assert report.failures[0].repairs[0] == r"\sq{x + 3} = x^2 + 6x + 9"
    assert report.revisions[0].after == text.replace("8", "9")


def test_an_unreadable_formula_is_one_finding_and_fails_only_a_strict_run(check_text):
    text = "$$a = b \\nonsense c = d$$\n\n$$1 + 1 = 2$$"
    report = check_text(text)
    assert [(f.verdict, f.line) for f in report] == [("unread", 1), ("proved", 3)]
    assert report.findings[0].column == 9
    assert (report.exit_status, check_text(text, strict=True).exit_status) == (0, 1)


def test_a_fault_in_the_reader_costs_one_formula(check_text, monkeypatch):
    def read(text, notation):
        if "7771" in text:
            raise KeyError(text)
        return read_with_doubts(text, notation)

    monkeypatch.setattr(context, "read_with_doubts", read)
    report = check_text("$7771 = 1$\n\n$2 + 2 = 5$")
    assert [(f.verdict, f.line) for f in report] == [("unread", 1), ("refuted", 3)]
    assert "KeyError" in report.findings[0].reason


def test_typed_unicode_gives_the_same_findings(check_text):
    typed, plain = (
        check_text(text)
        for text in (
            "$$y = (x − π)² = x² − 2 × π x − π² ≤ z$$",
            r"$$y = (x - \pi)^2 = x^2 - 2 \times \pi x - \pi^2 \le z$$",
        )
    )
    assert [f.verdict for f in typed] == [f.verdict for f in plain]
    assert len(typed.failures) == 1
