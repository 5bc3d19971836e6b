import click
import pytest

from boarding_sym.cli.options import TABLE_FORMATS, digits_option, format_option, output_option
from boarding_sym.errors import InputError


@click.command()
@format_option(*TABLE_FORMATS)
@digits_option(maximum=100)
@output_option()
def command(output_format, digits, output):
    return output_format


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", "text"),
        ("--format JSON", "json"),
        ("--output a.CSV", "csv"),
        ("--output a.tex", "latex"),
        ("--output a.html", "text"),
        ("--output -", "text"),
        ("--format text --output a.csv", "text"),
    ],
)
def test_the_format_follows_the_suffix_unless_given(tmp_path, monkeypatch, arguments, expected):
    monkeypatch.chdir(tmp_path)
    assert command.main(arguments.split(), standalone_mode=False) == expected


@pytest.mark.parametrize("arguments", ["--digits 0", "--digits 101", "-o no/a.csv", "-o new/"])
def test_bad_values_are_refused_before_the_command_runs(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    with pytest.raises((InputError, click.BadParameter)):
        command.main(arguments.split(), standalone_mode=False)
