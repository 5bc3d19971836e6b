"""A program written against release 0.1.0 keeps working.

``released.txt`` has one line for each thing that the release offered. Every line must still be
true, and anything may be added. Run as a script, this file prints the lines of the package that
it imports; that is how the record was made.
"""

import contextlib
import dataclasses
import enum
import inspect
import io
import json
import re
from pathlib import Path

import click
import pytest

import boarding_sym
from boarding_sym.cli.main import cli, run

pytest_plugins = ["pytester"]

HERE = Path(__file__).parent
DERIVATION_FILE = HERE / "format-1.md"
# Where the keys of an object are the user's letters.
LETTERED = {"point"}
JSON_COMMANDS = {
    "catalogue": ["derive"],
    "derive": ["derive", "tangent_entry"],
    "time": ["time", "--k", "4", "--cuts", "0.5"],
    "optimize": ["optimize", "--k", "2", "--groups", "2", "--certify"],
    "published": ["optimize", "--k", "2", "--method", "paper"],
    "infimum": ["optimize", "--k", "1.01", "--groups", "inf", "--method", "rising"],
    "table": ["table", "--k", "1,2"],
    "verify": ["verify", "(x + 3)^2 = x^2 + 6x + 8", "--assume", "x > 0"],
    "tabulate": ["tabulate", r"\frac{1}{x}", "--over", "x=0,3"],
    "check": ["check", str(DERIVATION_FILE)],
    "simulate": ["simulate", "--rows", "3", "--trials", "5", "--cuts", "1/3"],
    "best": ["simulate", "--rows", "3", "--trials", "5", "--best"],
}


def arguments_of(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind is not argument.VAR_POSITIONAL:
            yield f"{name} takes {argument.name}"
        if argument.kind is not argument.KEYWORD_ONLY:
            yield f"{name} takes {argument.name} in place {place}"
        if argument.default is not argument.empty and not callable(argument.default):
            yield f"{name} takes {argument.name}, by default {argument.default!r}"


def attributes_of(name, record):
    fields = dataclasses.fields(record) if dataclasses.is_dataclass(record) else ()
    for attribute in {*vars(record), *(field.name for field in fields)}:
        if re.fullmatch(r"[a-z]\w*|_repr_[a-z]+_", attribute):
            yield f"{name} has {attribute}"


def python_names():
    for name in boarding_sym.__all__:
        value = getattr(boarding_sym, name)
        yield f"{name} is public"
        if isinstance(value, enum.EnumType):
            yield from (f"{name}.{member.name} is {member.value}" for member in value)
        if inspect.isclass(value):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
            yield from attributes_of(name, value)
        if inspect.isfunction(value) or dataclasses.is_dataclass(value):
            yield from arguments_of(name, value)


def returned_records():
    result = boarding_sym.derive("tangent_entry")
    report = boarding_sym.check(DERIVATION_FILE)
    returned = {
        "derive()": result,
        "derive().steps": result.steps[0],
        "boarding_time().curve": boarding_sym.boarding_time(4, [0.5]).curve[0],
        "simulate()": boarding_sym.simulate(rows=2, trials=2),
        "Finding.erratum": next(f.erratum for f in report.findings if f.erratum),
    }
    for name, record in returned.items():
        yield from attributes_of(name, type(record))
    yield from attributes_of("audit()", inspect.signature(boarding_sym.audit).return_annotation)
    yield from arguments_of("derive().function", result.function)
    yield from (f"Report.summary has {key}" for key in report.summary)
    yield f"format 1 has the problems {report.problems} and the exit status {report.exit_status}"
    for finding in report.findings:
        verdict = "holds" if finding.verdict.holds else finding.verdict
        yield f"format 1, line {finding.line}, label {finding.label}, {verdict}: {finding.formula}"


def command_line():
    yield from (f"boarding-sym has {word}" for option in cli.params for word in option.opts)
    for name in cli.list_commands(None):
        for option in cli.get_command(None, name).params:
            is_argument = isinstance(option, click.Argument)
            for word in ["an argument"] if is_argument else option.opts:
                head = f"boarding-sym {name} has {word}"
                yield f"{head}, {'a flag' if getattr(option, 'is_flag', 0) else 'with a value'}"
                yield from (f"{head} {choice}" for choice in getattr(option.type, "choices", ()))
                if option.multiple or option.nargs < 0:
                    yield f"{head}, repeated"
                if not option.required:
                    yield f"{head}, optional"
                if option.default and isinstance(option.default, str | int | float):
                    yield f"{head}, by default {option.default}"


def fields_of(value, path):
    if isinstance(value, list):
        for item in value:
            yield from fields_of(item, f"{path}[]")
    elif isinstance(value, dict) and path.rpartition(".")[2] not in LETTERED:
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from fields_of(item, f"{path}.{key}")
    elif value is not None:
        yield f"{path} is {type(value).__name__}"


def json_fields():
    for name, arguments in JSON_COMMANDS.items():
        output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
        with contextlib.redirect_stdout(output):
            status = run([*arguments, "--format", "json"])
        record = json.loads(output.buffer.getvalue())
        yield f"{name} exits with {status}"
        yield from fields_of(record, name)
        if name == "catalogue":
            yield from (f"derives {row['name']}({', '.join(row['parameters'])})" for row in record)


PARTS = (python_names, returned_records, command_line, json_fields)


def released(part):
    sections = (HERE / "released.txt").read_text("utf-8").split("# ")[1:]
    return next(lines for name, *lines in map(str.splitlines, sections) if name == part.__name__)


@pytest.mark.parametrize("part", PARTS)
def test_all_that_was_released_is_still_there(part):
    assert released(part)
    assert sorted(set(released(part)) - set(part())) == []


def test_no_released_call_or_command_needs_more_than_it_did():
    known = "\n".join([*released(python_names), *released(command_line)])
    for name in re.findall(r"^(\w+) takes", known, re.MULTILINE):
        for argument in inspect.signature(getattr(boarding_sym, name)).parameters.values():
            is_needed = argument.default is argument.empty and "*" not in str(argument)
            assert not is_needed or f"{name} takes {argument.name}" in known
    for name in set(re.findall(r"^boarding-sym (\w+) has", known, re.MULTILINE)):
        for option in cli.get_command(None, name).params:
            word = "an argument" if isinstance(option, click.Argument) else option.opts[0]
            assert not option.required or f"{name} has {word}," in known


def test_the_plugin_keeps_its_flag_and_its_setting(pytester):
    pytester.mkdir("notes").joinpath("good.md").write_text("$$1 + 1 = 2$$")
    pytester.makefile(".tex", bad="\\[ (x + 3)^2 = x^2 + 6x + 8 \\]")
    options = ["-p", "boarding_sym.pytest_plugin", "-p", "no:xdist"]
    pytester.runpytest(*options).assert_outcomes()
    pytester.makeini("[pytest]\nformula_paths = notes")
    pytester.runpytest(*options, "notes/good.md::formulas").assert_outcomes(passed=1)
    pytester.runpytest(*options, "--formulas").assert_outcomes(passed=1, failed=1)


if __name__ == "__main__":
    for part in PARTS:
        print(f"# {part.__name__}", *sorted(set(part())), sep="\n")
