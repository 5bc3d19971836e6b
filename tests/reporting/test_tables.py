import csv
import io
import json
import random
from html import escape

import pytest
from markdown_it import MarkdownIt

from boarding_sym.cli.options import TABLE_FORMATS
from boarding_sym.reporting.escaping import escape_latex, escape_line
from boarding_sym.reporting.tables import Table, render_table

NUMBERS = Table(["k", "value"], [["4/3", "-0.25"], ["10", "12.5e-7"], ["2"]])
AWKWARD = [
    r"\input{missing} $x^2$ 50% #1 a_b ~ &",
    "[1] *a* _b_ `c` <b>d</b> |x| &amp; ~~e~~",
    '* é ő π Λ ≤ 中 ð "q" a--b ^^5c',
]


def test_text_lines_up_decimal_points():
    assert render_table(NUMBERS, "text").splitlines() == [
        "k    value",
        "---  -------",
        "4/3  -0.25",
        " 10  12.5e-7",
        "  2",
    ]


def test_json_is_a_list_of_objects_and_keeps_columns_of_one_name():
    table = Table(["x", "x"], [["1", "=2"]])
    assert json.loads(render_table(table, "json")) == [{"x": "1", "x (2)": "=2"}]


@pytest.mark.parametrize("output_format", TABLE_FORMATS)
def test_a_long_cell_stays_whole(output_format):
    digits = "0." + "1234567890" * 100
    assert render_table(Table(["a", "b"], [[digits, digits]]), output_format).count(digits) == 2


def test_csv_disarms_formulas_and_keeps_negative_numbers():
    cells = ["=1+1", " @SUM(A1)", "-x+1", "+A1", "-1+A1", "-1.5", "-2e-7", "-4/3", 'a,"b"']
    header, row = csv.reader(io.StringIO(render_table(Table(cells, [cells]), "csv")))
    assert header == row == [*("'" + cell for cell in cells[:5]), *cells[5:]]


def test_markdown_shows_any_text_literally():
    generator = random.Random(1)
    noise = ["".join(generator.choices("ab1\\`*_[]()<>|&~$!#;", k=12)) for _ in range(300)]
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    for cell in AWKWARD + noise:
        page = parser.render(render_table(Table(["a", "b"], [[cell, "end"]]), "markdown"))
        shown = escape(cell, quote=False).replace('"', "&quot;")
        assert f"<td>{shown}</td>\n<td>end</td>" in page


def test_control_codes_never_reach_the_terminal():
    assert escape_line("a\x1b[2J\r\nb\u202e\udc80") == r"a\x1b[2J b\u202e\udc80"


def test_latex_sets_signs_and_exponents_as_mathematics():
    source = render_table(NUMBERS, "latex")
    assert r"4/3 & $-0.25$ \\" in source
    assert r"10 & $12.5 \times 10^{-7}$ \\" in source
    assert escape_latex("é_π中") == r"\'{e}\_\ensuremath{\pi}{[}U+4E2D{]}"


def test_latex_compiles(compile_latex):
    tables = [
        NUMBERS,
        Table(["empty"], []),
        Table(AWKWARD, [AWKWARD[shift:] for shift in range(3)]),
        Table(["n"], [[str(n)] for n in range(1500)]),
        Table(list("abcdefgh"), [["0." + "7" * 1000] * 8] * 2),
        Table(list("abc"), [["0." + "7" * 10_000] * 3] * 2),
    ]
    body = "\n".join(render_table(table, "latex") for table in tables)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    assert compile_latex(f"{preamble}\n{body}\\end{{document}}").startswith(b"%PDF")


def test_a_row_longer_than_the_header_is_not_cut():
    with pytest.raises(ValueError, match="more cells"):
        Table(["a"], [["1", "2"]])
