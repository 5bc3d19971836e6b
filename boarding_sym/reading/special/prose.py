"""Sentences that name a special function, and so declare its letter."""

import re

_PLURAL = r"(?:'s|’s|')?\s+"
# What a sentence may call a function, and the letters that it then speaks for.
_NAMES = {
    rf"Legendre{_PLURAL}(?:polynomial|function)": "P_n Q_n",
    rf"(?:Chebyshev|Tcheby[a-z]+){_PLURAL}polynomial": "T_n U_n",
    rf"Hermite{_PLURAL}polynomial": "H_n",
    rf"Laguerre{_PLURAL}polynomial": "L_n",
    rf"Jacobi{_PLURAL}polynomial": "P_n",
    rf"(?:Gegenbauer|ultraspherical){_PLURAL}polynomial": "C_n",
    rf"Bernoulli{_PLURAL}(?:number|polynomial)": "B_n",
    rf"Euler{_PLURAL}(?:number|polynomial)": "E_n",
    rf"Fibonacci{_PLURAL}(?:number|sequence)": "F_n",
    r"harmonic\s+number": "H_n",
    r"exponential\s+integral": "E_n",
    rf"(?:Bessel|Neumann|Macdonald){_PLURAL}function": "J_n Y_n I_n K_n",
    r"spherical\s+(?:Bessel|Hankel|Neumann)\s+function": "j_n y_n h_n",
    rf"Hankel{_PLURAL}function": "H_n",
    r"spherical\s+harmonic": "Y_n",
    rf"Whittaker{_PLURAL}function": "M_n W_n",
    r"parabolic\s+cylinder\s+function": "D_n",
    rf"(?:Kummer|Tricomi){_PLURAL}function|confluent\s+hypergeometric": "M U",
    r"hypergeometric\s+(?:function|series)": "F",
    r"elliptic\s+integral": r"K E F \Pi R_n",
    rf"Jacobi(?:an)?{_PLURAL}theta\s+function": r"\theta_n \vartheta_n",
    r"Fresnel\s+integral": "C S",
    r"incomplete\s+beta\s+function": "B_n I_n",
    r"Stirling\s+number": "S",
    r"Lerch": r"\Phi",
    r"standard\s+(?:normal|Gaussian)\s+(?:cumulative|cdf|distribution\s+function)": r"\Phi",
    r"(?:cdf|distribution\s+function)\s+of\s+(?:the|a)\s+standard\s+(?:normal|Gaussian)": r"\Phi",
}
# These words make another function of it, or the same one on another scale.
_ALTERED = (
    r"shifted|scaled|normali[sz]ed|orthonormal|monic|discrete|generali[sz]ed(?!\s+(?:Laguerre|hyp))"
    r"|matrix|multivariate|deformed|dual|regulari[sz]ed(?!\s+incomplete)|\bq\W{0,2}-|\bnot\b|\breal\s+sph"
)
_MATHEMATICS = re.compile(r"\$[^$]*\$|\\\(.*?\\\)")


def declarations_in(sentence: str) -> tuple[str, ...]:
    """For each letter that the sentence both shows and names. ``P_n`` covers any subscript.

    >>> declarations_in("where $P_\\\\ell$ are the Legendre polynomials")
    ('P_n: standard',)
    """
    named = [letters for name, letters in _NAMES.items() if re.search(name, sentence, re.I)]
    if not named or re.search(_ALTERED, sentence, re.I):
        return ()
    shown = " ".join(_MATHEMATICS.findall(sentence)) or sentence
    letters = dict.fromkeys(letter for listed in named for letter in listed.split())
    return tuple(f"{letter}: standard" for letter in letters if re.search(_use_of(letter), shown))


def _use_of(letter: str) -> str:
    head = rf"(?<![A-Za-z\\]){re.escape(letter.removesuffix('_n'))}"
    if letter.endswith("_n"):
        return head + r"(?:\^(?:\{[^{}]*\}|\\?\w+?))?_"
    return head + r"\s*(?:\(|\\left|\\big|\$|\\\))"
