"""What the figures share."""

from fractions import Fraction

from boarding_sym.errors import InputError
from boarding_sym.evaluation.exact import brief, read_number

# The palette of Okabe and Ito, which stays distinct for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9",
)  # fmt: skip
LINE_COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)

# Curves are sampled in floats, which over this range are far finer than a drawing.
LOWEST_K, HIGHEST_K = Fraction(1, 100), Fraction(20)


def read_drawable_k(value: object, name: str = "k") -> Fraction:
    k = read_number(value, name)
    if not LOWEST_K <= k <= HIGHEST_K:
        limits = f"from {brief(LOWEST_K)} to {brief(HIGHEST_K)}"
        raise InputError(f"this figure is drawn for {name} {limits}, not {brief(k)}")
    return k


def sample_ks(top: Fraction) -> list[Fraction]:
    """Where to solve for a curve over k from 0 to ``top``."""
    return [top * Fraction(step, 150) for step in range(1, 151)]


def label(number: Fraction) -> str:
    """A number for a title: exact if that is short."""
    exact = brief(number)
    return exact if len(exact) <= 8 else f"{float(number):.6g}"
