import random
import re
from html import unescape
from xml.etree import ElementTree

import pytest

from boarding_sym.reporting.mathml import typeset, typeset_change


def marked(markup):
    return unescape("".join(re.findall('class="changed">([^<]*)', markup)))


def test_a_formula_becomes_mathml_that_can_wrap_outside_brackets():
    root = ElementTree.fromstring(typeset(r"\frac12 x < -(y + 1)^2 + 3 \iff x = 0"))
    assert ["".join(clause.itertext()) for clause in root] == ["12x<−(y+1)2+3", "⟺x=0"]
    pieces = ["".join(piece.itertext()) for piece in root.iter("math")]
    assert pieces == ["12x", "<−(y+1)2", "+3", "⟺x", "=0"]
    assert root.find(".//mfrac") is not None


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (r"(1 - 2e^k)^2", r"(1-2e^{-k})^2", ("", "−")),
        (r"\frac{25 x}{y} = z", r"\dfrac{24 x}{y}=z", ("25", "24")),
        (r"\sin x + 1", r"\cos x + 1", ("sin", "cos")),
        (r"ey - 1", r"e^y - 1", ("y", "y")),
        (r"x_1 + 1", r"x_1^2 + 1", ("", "2")),
    ],
)
def test_only_the_change_is_marked(before, after, expected):
    assert tuple(map(marked, typeset_change(before, after))) == expected


@pytest.mark.parametrize(
    ("terse", "plain"),
    [
        (r"\sqrt23", r"\sqrt{2}3"),
        (r"\binom52", r"\binom{5}{2}"),
        (r"x^23", r"x^{2}3"),
        (r"a\not=b", r"a \neq b"),
    ],
)
def test_terse_latex_means_what_it_does_to_tex(terse, plain):
    assert "<math" in typeset(terse)
    assert tuple(map(marked, typeset_change(terse, plain))) == ("", "")


def test_an_upright_letter_stays_upright():
    assert '<mi mathvariant="normal">e</mi><mi>e</mi>' in typeset(r"\mathrm{e} e")


def test_a_function_name_is_set_off_from_its_neighbours():
    assert typeset(r"2\sin x").count("<mspace") == 2
    assert typeset(r"\sin(x)").count("<mspace") == 0


@pytest.mark.parametrize(
    "latex",
    [
        r"\frac{1}{",
        r"\unknown x",
        r"\def\a{\a\a}\a",
        "{" * 500 + "x" + "}" * 500,
        "x+" * 3000,
        "5% = 1",
        r"a \not\subset b",
        "",
    ],
)
def test_what_cannot_be_typeset_is_shown_as_source(latex):
    assert typeset(latex) == f'<code class="source">{latex}</code>'


def test_no_text_becomes_markup():
    pieces = [
        r"\text{<b>x</b>}", r"\href{page.html}{x}", r"\style{color:red}{x}", r"\class{a}{x}",
        r'\color{a"b}', r"\hspace{999em}", r"\operatorname{<i>}", r"\text{&#x3c;u&#x3e;}", "<",
        ">", "&", '"', "{", "}", "^", "_", "x", r"\left<", r"\right>", r"\\", "\x00",
    ]  # fmt: skip
    generator = random.Random(3)
    mixtures = ["".join(generator.choices(pieces, k=3)) for _ in range(500)]
    for latex in pieces + mixtures:
        root = ElementTree.fromstring(typeset(latex))
        assert root.tag in ("span", "code")
        for element in list(root.iter())[1:]:
            assert element.tag.startswith("m") or element.tag == "span"
            assert not {"href", "style", "class", "mathcolor"} & set(element.keys())
            assert "999em" not in element.attrib.values()


@pytest.mark.parametrize(
    ("latex", "characters"),
    [(r"\bigl\{ x \bigr\}", "{x}"), (r"\arg z", "argz"), (r"\text{\textnormal{Tr}} A", "TrA")],
)
def test_spellings_that_the_converter_lacks_are_typeset(latex, characters):
    assert re.sub("<[^>]*>", "", typeset(latex)) == characters
