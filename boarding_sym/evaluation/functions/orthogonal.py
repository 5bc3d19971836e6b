"""The classical orthogonal polynomials."""

from math import inf

from flint import acb

from boarding_sym.evaluation.functions.entry import family

ENTRIES = (
    family(
        "legendre",
        lambda x, a: x.legendre_p(a, 0),
        "P",
        cuts=((-inf, -1),),
        slopes="a*(x*legendre(a, x) - legendre(a - 1, x))/(x**2 - 1)",
    ),
    family("chebyshevt", acb.chebyshev_t, "T", whole_index=True, slopes="a*chebyshevu(a - 1, x)"),
    family(
        "chebyshevu",
        acb.chebyshev_u,
        "U",
        whole_index=True,
        slopes="((a + 1)*chebyshevt(a + 1, x) - x*chebyshevu(a, x))/(x**2 - 1)",
    ),
    family("hermite", acb.hermite_h, "H", whole_index=True, slopes="2*a*hermite(a - 1, x)"),
    family("laguerre", acb.laguerre_l, "L", whole_index=True),
)
