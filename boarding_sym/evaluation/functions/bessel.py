"""Bessel and Airy functions."""

from flint import acb

from boarding_sym.evaluation.functions.entry import NEGATIVE, Function, family


def _bessel(letter: str, slope: str) -> Function:
    name = f"bessel{letter.lower()}"
    return family(
        name,
        getattr(acb, f"bessel_{letter.lower()}"),
        letter,
        cuts=NEGATIVE,
        slopes=slope.format(name),
        oscillates=letter in "JY",
    )


ENTRIES = (
    _bessel("J", "({0}(a - 1, x) - {0}(a + 1, x))/2"),
    _bessel("Y", "({0}(a - 1, x) - {0}(a + 1, x))/2"),
    _bessel("I", "({0}(a - 1, x) + {0}(a + 1, x))/2"),
    _bessel("K", "-({0}(a - 1, x) + {0}(a + 1, x))/2"),
    Function("airyai", acb.airy_ai, "Ai", slopes="airyaiprime(x)"),
    Function("airybi", acb.airy_bi, "Bi", slopes="airybiprime(x)"),
    Function("airyaiprime", lambda x: x.airy_ai(1), "AiPrime", slopes="x*airyai(x)"),
    Function("airybiprime", lambda x: x.airy_bi(1), "BiPrime", slopes="x*airybi(x)"),
)
