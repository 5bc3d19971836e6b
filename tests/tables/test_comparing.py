"""``tabulate --compare`` on files as spreadsheets save them."""

import json

import pytest

from boarding_sym.cli.main import run

# Of e^x. The second is truncated, the third is wrong in its last digit, the fourth is misprinted.
ROWS = [
    ("0.5", "1.648721"),
    ("1.0", "2.718281"),
    ("1.5", "4.481686"),
    ("2.0", "7.398056"),
    ("7.5", "1808.042414"),
]
CLEAN = "x,value\n" + "".join(f"{x},{y}\n" for x, y in ROWS)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FILES = {
    "clean": CLEAN,
    "BOM and CRLF": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "titles and a footer": "Table 4.2,\nExponentials, 6 places\n\n" + CLEAN + "\nSource: ours\n",
    "a declared separator": "sep=;\n" + EUROPEAN,
    "spaces as groups": EUROPEAN.replace("1808,042414", "1\u202f808,042 414"),
    "commas as groups": CLEAN.replace("1808.042414", '"1,808.042414"'),
    "points as groups": EUROPEAN.replace("1808", "1.808"),
    "no header": CLEAN.partition("\n")[2],
    "columns swapped": "e^x,x\n" + "".join(f"{y},{x}\n" for x, y in ROWS),
    "by rows": "\n".join(map(",".join, zip(("x", "value"), *ROWS, strict=True))),
}


@pytest.fixture
def compare(tmp_path, capsys):
    def outcome(content, *arguments):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = run(["tabulate", *arguments, "--compare", str(path), "--format", "json"])
        printed = capsys.readouterr()
        return status, printed.err if status == 2 else json.loads(printed.out)

    return outcome


def faults(result):
    return [(entry["at"], entry["kind"], entry["right"]) for entry in result["entries"]]


@pytest.mark.parametrize("name", FILES)
def test_every_dialect_gives_the_same_result(compare, name):
    status, result = compare(FILES[name], "e^x")
    assert (status, result["summary"]["right"]) == (1, 3)
    assert faults(result) == [
        ({"x": "1.5"}, "last digit", "4.481689"),
        ({"x": "2"}, "misprint", "7.389056"),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (EUROPEAN.replace(";", ","), ":2: 4 cells under a header of 2"),
        (EUROPEAN.replace("4,48", "4.48"), "different decimal marks"),
        ("x;value\n1;9,999\n2;8,888\n", "'9,999' is ambiguous"),
        ("x,a,b\n1,2.7,2.8\n2,7.4,7.5\n", "which column holds e^x"),
        ("t,u,value\n1,1,2.7\n2,2,7.4\n", "no column is headed x"),
        (CLEAN.replace("1.648721", "1.64872l"), ":2: '1.64872l' is not a number"),
        ("", "holds no numbers"),
        (b"PK\x03\x04", "save the table as CSV"),
    ],
)
def test_an_ambiguous_file_has_its_cause_named(compare, content, cause):
    status, message = compare(content, "e^x")
    assert status == 2 and cause in message


def test_our_own_table_passes_with_its_headers_as_formulas(compare, capsys):
    run(
        [
            "tabulate",
            r"\Gamma(x)",
            "J_n(x)",
            "--over",
            "n=0,1",
            "--over",
            "x=0:3:1/3",
            "--format=csv",
        ]
    )
    status, result = compare(capsys.readouterr().out)
    assert (status, result["summary"]["right"], result["entries"]) == (0, 38, [])


def test_roots_are_compared(compare):
    bracket = r"x in 0..5: \operatorname{erf}(x/\sqrt2) = 2p - 1"
    status, result = compare("p,x\n0.9,1.2816\n0.95,1.6449\n0.975,1.9060\n", "--root", bracket)
    assert (status, faults(result)) == (1, [({"p": "0.975"}, "misprint", "1.9600")])


def test_an_entry_on_the_edge_of_truncation_is_settled(compare):
    _, result = compare("x,value\n0.5,0.2\n0.5,0.3\n0.5,0.24\n0.5,0.25\n", "x^2")
    assert [entry["printed"] for entry in result["entries"]] == ["0.24"]


@pytest.mark.parametrize(
    "content",
    [
        "x,value\npi/4,0.7171\n1,0.8415\n2,0.9093\n",
        "pi/4,0.7171\n1,0.8415\n2,0.9093\n",
        "x,value\n1,0.8415\npi/4,0.7171\n3pi/4,0.7071\n",
        "x;value\npi/4;0,7171\nπ/6;0,5000\nsqrt(2);0,9878\n",
        "x,pi/4,1,2\nvalue,0.7171,0.8415,0.9093\n",
    ],
)
def test_an_argument_may_be_a_constant(compare, content):
    status, result = compare(content, r"\sin x")
    assert (status, result["summary"]["right"]) == (1, 2)
    assert faults(result) == [({"x": "pi/4"}, "misprint", "0.7071")]


def test_a_root_is_compared_at_a_constant(compare):
    status, result = compare("a,x\npi,1.7725\ne,1.6478\n4,2.0\n", "--root", "x in 0..5: x^2 = a")
    assert (status, faults(result)) == (1, [({"a": "e"}, "misprint", "1.6487")])


@pytest.mark.parametrize("row", ["small,0.7171", ",0.7171", "0.5,sqrt(2)/2"])
def test_a_first_row_that_cannot_be_compared_is_listed(compare, row):
    _, result = compare(f"x,value\n{row}\n1,0.8415\n2,0.9093\n", r"\sin x")
    assert [(entry["line"], entry["kind"]) for entry in result["entries"]] == [(2, "unchecked")]
