"""The PDFs in pdfs/ are made from the LaTeX beside them, and the others are written here."""

import re
from pathlib import Path

import pytest

from boarding_sym.documents.files import read_documents
from boarding_sym.documents.items import Formula, Heading, Table, Words
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.readers.pdf import pages
from boarding_sym.documents.readers.pdf.extraction import transcribe
from boarding_sym.documents.readers.pdf.symbols import Kind, symbol_of
from boarding_sym.documents.tokens import spell
from boarding_sym.errors import InputError
from boarding_sym.proofreading.run import check_documents
from boarding_sym.reporting.findings import report_diff, report_json, report_text
from boarding_sym.reporting.html import check_page

PDFS = Path(__file__).parent / "pdfs"
PAPER = str(PDFS / "paper.pdf")
FONTS = {"R": "Times-Roman", "I": "Times-Italic", "S": "Symbol", "X": "AdvP4C4E74"}


def made(content, trailer=""):
    """A PDF of one page, which may use the fonts /R, /I, /S and /X."""
    widths = f"/FirstChar 0/Widths[{'500 ' * 32}300 {'500 ' * 200}]"
    fonts = "".join(
        f"/{key}<</Type/Font/Subtype/Type1/BaseFont/{name}{widths}>>" for key, name in FONTS.items()
    )
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 400 300]/Resources<</Font<<{fonts}>>>>"
        "/Contents 4 0 R>>",
        f"<</Length {len(content)}>>stream\n{content}\nendstream",
    ]
    text, table = "%PDF-1.4\n", "xref\n0 5\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    end = f"trailer\n<</Size 5/Root 1 0 R{trailer}>>\nstartxref\n{len(text)}\n%%EOF\n"
    return (text + table + end).encode()


def at(x, y, text, font="R", size=10):
    return f"BT /{font} {size} Tf {x} {y} Td ({text}) Tj ET "


def transcript(data):
    *_, lines = transcribe(data)
    return "\n".join(line for line, _ in lines)


@pytest.fixture(scope="module")
def paper():
    (document,) = read_documents([PAPER], Macros())
    assert not document.problems and not document.warnings
    return document


@pytest.mark.parametrize("fonts", ["computer-modern", "times", "unicode"])
def test_displays_are_read_as_they_were_typed(fonts):
    def displays(text):
        text = text.replace(r"\mathscr", r"\mathcal").replace(" ", "")
        return re.findall(r"^\\\[.*", text, re.MULTILINE)

    typed = displays((PDFS / "formulas.tex").read_text())
    assert len(typed) == 9
    assert displays(transcript((PDFS / f"{fonts}.pdf").read_bytes())) == typed


def test_a_chain_runs_on_past_a_footnote_and_a_running_head(paper, equations):
    rows = "(x+1)^3=(x+1)(x+1)^2=(x+1)(x^2+2x+1)=x^3+2x^2+x+x^2+2x+1=x^3+3x^2+4x+1"
    energy = [r"\frac{1}{2}mv^2=mgh", "p=mv", "v^2=4gh"]
    assert equations(paper) == ["m>0", "v>0", "g=9.8", *energy, rows, "z=1"]
    assert "falling" not in paper.sources[0].text
    assert [i.title for i in paper.items if isinstance(i, Heading)] == ["1 Energy", "2 Oddities"]


def test_printed_text_stays_text(paper):
    words = "".join(item.text for item in paper.items if isinstance(item, Words))
    assert "It costs $5, or 5%, to type input(x) or x = x + 1." in " ".join(words.split())


def test_a_table_keeps_its_cells_and_rules(paper):
    (table,) = (item for item in paper.items if isinstance(item, Table))
    rows = [[spell(cell.tokens) for cell in row] for row in table.rows]
    assert (rows[:2], len(rows), table.rules) == ([["x", r"\sqrt{x}"], ["2", "1.4142"]], 6, (0, 1))


def test_a_strange_glyph_or_a_stray_rule_leaves_a_formula_unread(paper):
    unread = {f.label: f.problem for f in paper.items if isinstance(f, Formula) and f.problem}
    assert list(unread) == ["5", "6"]
    assert unread["5"].endswith("the glyph 'uprise' of the font MSAM10")
    assert unread["6"].endswith("a rule")


SUM = at(150, 200, "1") + at(158, 200, "+") + at(166, 200, "2") + at(174, 200, "=")
SUM += at(182, 200, "3")


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (at(187, 200, "a", "X"), "the font AdvP4C4E74"),
        ("165 198 m 172 208 l S", "a drawing"),
        ("165 203 8 0.4 re f", "a rule"),
        ("BT /R 10 Tf 0 1 -1 0 166 200 Tm (8) Tj ET", "a drawing"),
        (at(182.5, 200, "8"), "an overprinted symbol"),
        (at(166, 205, "7"), "the place of some glyphs"),
        (at(192, 206, "7") + at(192, 194, "8"), "the place of some glyphs"),
        (at(187, 204, "1", size=7) + at(190, 200, "/") + at(195, 200, "2", size=7), "a slanted"),
        (at(160, 192, "ab", size=5), "some text"),
    ],
)
def test_nothing_in_the_box_of_a_display_is_dropped(extra, cause):
    assert transcript(made(SUM)) == r"\[ 1 + 2 = 3 \]"
    text = transcript(made(SUM + extra))
    assert rf"\unread{{{cause}" in text and "= 3" not in text


@pytest.mark.parametrize(
    ("formula", "reading"),
    [
        ("3 + 1 = 4", "$3 + 1 = 4$"),
        ("3 - 1 = 2", r"$\unread{the character '-'}$"),
        (r"\243 + 1 = 2", r"$\unread{the character '£'}$"),
    ],
)
def test_no_part_of_an_inline_formula_is_left_to_the_prose(formula, reading):
    content = at(50, 200, f"We see that {formula}, as it should.")
    assert transcript(made(content)).strip() == f"We see that {reading}, as it should."


@pytest.mark.parametrize(
    ("font", "name", "character", "latex"),
    [
        ("CMMI10", "epsilon1", "", r"\epsilon"),
        ("CMMI10", "epsilon", "ε", r"\varepsilon"),
        ("CMMI7", "phi1", "ϕ", r"\varphi"),
        ("CMMIB10", "alpha", "α", r"\boldsymbol{\alpha}"),
        ("CMSY10", "L", "L", r"\mathcal{L}"),
        ("MSBM10", "R", "R", r"\mathbb{R}"),
        ("CMEX10", "uniondisplay", "∪", r"\bigcup"),
        ("txexs", "uniondisplay.1", "∪", r"\bigcup"),
        ("NewTXMI", "u1D465", "𝑥", "x"),
        ("LatinModernMath-Regular", "", "ℎ", "h"),
        ("LatinModernMath-Regular", "", "𝐯", r"\mathbf{v}"),
    ],
)
def test_a_glyph_is_known_by_its_font(font, name, character, latex):
    assert symbol_of(font, name, character).text == latex


def test_a_letter_of_a_symbol_font_is_no_letter():
    assert symbol_of("CMEX10", "X", "X").kind == Kind.UNKNOWN


LOCK = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{'41' * 32}>/U<{'42' * 32}>>>/ID[<41><41>]"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (made("0 0 400 300 re f"), "may be a scan: check its source"),
        (made("3 Tr " + at(50, 200, "x = 1")), "may be a scan"),
        (made(at(50, 200, "abc", "X")), "no usable glyph names"),
        (made(SUM, LOCK), "encrypted: save a copy"),
        (made(SUM)[:200], "damaged: download it again"),
    ],
    ids=range(5),
)
def test_a_pdf_that_cannot_be_read_gets_one_line(read, data, message):
    (problem,) = read("a.pdf", data).problems
    assert problem.startswith("a.pdf: ") and message in problem and "\n" not in problem


def test_pages_are_limited(monkeypatch):
    monkeypatch.setattr(pages, "MAX_PAGES", 1)
    with pytest.raises(InputError, match="too many pages"):
        transcript(Path(PAPER).read_bytes())


def test_a_pdf_is_known_without_its_suffix_but_not_taken_from_a_folder(read, write, equations):
    assert equations(read("papers/2401.00001", made(SUM))) == ["1+2=3"]
    write("papers/a.pdf", made(SUM))
    write("papers/a.tex", "$a = 1$")
    assert equations(*read_documents(["papers"], Macros())) == ["a=1"]


def test_findings_give_the_page_and_the_equation(paper):
    report = check_documents([paper])
    findings = report_json(report)["findings"]
    alarms = [(each["page"], each["label"]) for each in findings if each["severity"]]
    assert alarms == [(1, "3"), (2, "4"), (2, None)]
    assert "paper.pdf: page 2, equation (4): refuted: " in report_text(report)
    assert report_diff(report) == b""
    pictures = check_page(report).count('<img src="data:image/png;base64,iVBOR')
    assert pictures == 3 + 4  # on the cards, and in the text at the wrong and the unread displays
