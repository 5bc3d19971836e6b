"""``time``, ``optimize`` and ``table``."""

import csv
import json
import subprocess
import sys

import pytest

from boarding_sym.airplane.policies import table
from boarding_sym.cli.main import run


def output_of(capsys, arguments):
    assert run(arguments.split()) == 0
    return capsys.readouterr().out


def test_time_as_json(capsys):
    result = json.loads(output_of(capsys, "time --k 4/3 --cuts 0.407 --digits 4 --format json"))
    assert (result["k"], result["k_exact"], result["cuts"]) == ("1.333", "4/3", ["0.407"])
    assert (result["time"], result["ratio"], result["groups_crossed"]) == (
        "1.123",
        "0.7903",
        [1, 2],
    )
    assert [segment["kind"] for segment in result["curve"]] == ["edge", "descent", "geodesic"]


def test_a_table_is_a_list_of_optimize_objects(capsys):
    rows = json.loads(output_of(capsys, "table --k 1:2:0.5,4 --groups 2:3,inf --format json"))
    assert [(row["k"], row["groups"]) for row in rows[2:5]] == [
        ("1", "inf"),
        ("1.5", 2),
        ("1.5", 3),
    ]
    assert rows[-2] == json.loads(output_of(capsys, "optimize --k 4 --groups 3 --format json"))


def test_csv_has_a_column_for_each_cut(capsys):
    text = output_of(capsys, "table --k 2 --groups 2,3 --digits 5 --format csv")
    rows = list(csv.DictReader(text.splitlines()))
    assert [(row["cut_1"], row["cut_2"]) for row in rows] == [
        ("0.29436", ""),
        ("0.11027", "0.37217"),
    ]


def test_latex_compiles(capsys, compile_latex):
    body = output_of(capsys, "table --k 4/5,1e6 --groups 1,3,inf --digits 4 --format latex")
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    assert compile_latex(f"{preamble}\n{body}\\end{{document}}").startswith(b"%PDF")


def test_workers_give_the_same_table(capsys, monkeypatch):
    command = "table --k 1:4:0.5 --groups 2,3 --format markdown"
    alone = output_of(capsys, command)
    monkeypatch.setattr(table, "_SECONDS_ALONE", -1)
    assert output_of(capsys, command) == alone


@pytest.mark.parametrize("seconds_alone", [60, -1])
def test_a_failed_row_is_named_and_the_old_file_survives(
    capsys, monkeypatch, tmp_path, seconds_alone
):
    monkeypatch.setattr(table, "_SECONDS_ALONE", seconds_alone)
    path = tmp_path / "optima.csv"
    path.write_text("good")
    assert run(["table", "--k", "2,11", "--method", "paper", "--output", str(path)]) == 2
    assert "at k = 11, groups = 2" in capsys.readouterr().err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["good"]


@pytest.mark.parametrize(
    "arguments",
    [
        "time --k -1",
        "time --k nan",
        "time --k 4 --cuts 0.6,0.15",
        "time --k 4 --cuts 1.5",
        "optimize --k 1e999999999",
        "optimize --k 4 --groups 1000000",
        "optimize --k 4 --digits 1000000",
        "optimize --k 4 --gap 2",
        "table --k 0:1:0.5",
        "table --k 1:2:1e-9",
        "table --k 1:2:1e-4 --groups 1:20",
        "table --k 1:9:0.001 --digits 50000",
        "table --k 4 --groups 2,,3",
    ],
)
def test_bad_input_gets_one_line(capsys, arguments):
    assert run(arguments.split()) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)


def test_optimize_starts_without_sympy():
    script = (
        "import sys; from boarding_sym.cli.main import run;"
        "run('optimize --k 2 --groups 4'.split()); sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
