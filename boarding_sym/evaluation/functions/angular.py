"""Wigner's 3j, 6j and 9j symbols, by Racah's sums."""

from collections.abc import Callable
from math import factorial, prod

from flint import acb, arb, fmpq

from boarding_sym.evaluation.functions.entry import Function, Reach, special, whole_number

LARGEST = 400
Triads = tuple[tuple[int, int, int], ...]


def _is_triangle(a: int, b: int, c: int) -> bool:
    """Here and below, the arguments are twice the angular momenta."""
    return (a + b + c) % 2 == 0 and abs(a - b) <= c <= a + b


def _factorials(*doubled: int) -> int:
    return prod(factorial(n // 2) for n in doubled)


def _triangle(a: int, b: int, c: int) -> arb:
    return arb(
        fmpq(_factorials(a + b - c, a - b + c, b + c - a), _factorials(a + b + c + 2))
    ).sqrt()


def _racah_sum(starts: tuple[int, ...], ends: tuple[int, ...], top: Callable[[int], int]) -> fmpq:
    def term(s: int) -> fmpq:
        below = _factorials(*(s - start for start in starts), *(end - s for end in ends))
        return fmpq((-1) ** (s // 2) * top(s), below)

    return sum(map(term, range(max(starts), min(ends) + 1, 2)), fmpq(0))


def _three_j(a: int, b: int, c: int, x: int, y: int, z: int) -> arb:
    if x + y + z:
        return arb(0)
    total = _racah_sum((0, b - c - x, a - c + y), (a + b - c, a - x, b + y), lambda s: 1)
    scale = arb(_factorials(a + x, a - x, b + y, b - y, c + z, c - z)).sqrt()
    return (-1) ** ((a - b - z) // 2 % 2) * _triangle(a, b, c) * scale * total


def _six_j(a: int, b: int, c: int, x: int, y: int, z: int) -> arb:
    triads = (a, b, c), (a, y, z), (x, b, z), (x, y, c)
    if not all(_is_triangle(*triad) for triad in triads):
        return arb(0)
    ends = a + b + x + y, b + c + y + z, a + c + x + z
    total = _racah_sum(tuple(map(sum, triads)), ends, lambda s: _factorials(s + 2))
    return prod((_triangle(*triad) for triad in triads), start=arb(total))


def _nine_j(a: int, b: int, c: int, d: int, e: int, f: int, g: int, h: int, j: int) -> arb:
    terms = (
        (-1) ** x
        * (x + 1)
        * _six_j(a, d, g, h, j, x)
        * _six_j(b, e, h, d, x, f)
        * _six_j(c, f, j, x, a, b)
        for x in range(abs(a - j), a + j + 1, 2)
    )
    return sum(terms, arb(0))


def _symbol(
    name: str, environment: str, rows: str, value: Callable[..., arb], triads: Triads
) -> Function:
    def doubled(args: tuple[acb, ...]) -> list[int]:
        wholes = (whole_number(2 * arg) for arg in args)
        return [whole for whole in wholes if whole is not None and abs(whole) <= LARGEST]

    def domain(*args: acb) -> bool:
        twice = doubled(args)
        if len(twice) < len(args):
            return False
        pairs = zip(twice[:3], twice[3:], strict=True) if name == "wigner3j" else ()
        projects = all(abs(m) <= j and (j - m) % 2 == 0 for j, m in pairs)
        return projects and all(
            _is_triangle(*(twice[place] for place in triad)) for triad in triads
        )

    body = r"\\".join("&".join(f"<{letter}>" for letter in row) for row in rows.split())
    return special(
        name,
        rf"\begin{{{environment}}}{body}\end{{{environment}}}",
        lambda *args: acb(value(*doubled(args))),
        domain=domain,
        naturals=" ".join(rows.replace(" ", "")[: 3 if name == "wigner3j" else 9]),
        smooth=False,
        reach=Reach.HANDBOOK,
    )


ENTRIES = (
    _symbol("wigner3j", "pmatrix", "abc xyz", _three_j, ((0, 1, 2),)),
    _symbol("wigner6j", "Bmatrix", "abc xyz", _six_j, ((0, 1, 2), (0, 4, 5), (3, 1, 5), (3, 4, 2))),
    _symbol(
        "wigner9j",
        "Bmatrix",
        "abc uvw xyz",
        _nine_j,
        ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8)),
    ),
)
