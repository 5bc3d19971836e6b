"""The promises of the package as a whole."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

import boarding_sym

PACKAGE = Path(boarding_sym.__file__).parent
# Each package imports only from those after it.
LAYERS = """
cli api airplane reporting proofreading tables verifying deriving semantics
documents reading evaluation
""".split()


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                top, *rest = (prefix + alias.name).split(".")
                if top == "boarding_sym":
                    yield from rest[:1]


@pytest.mark.parametrize("package", [layer for layer in LAYERS if layer != "api"])
def test_imports_point_one_way(package):
    above = LAYERS[: LAYERS.index(package)]
    paths = list((PACKAGE / package).rglob("*.py"))
    assert paths
    for path in paths:
        assert not set(imported_packages(path)) & set(above), path


def test_the_public_names_are_all_there():
    promised = """
    BoardingTime Counterexample Finding InputError Optimum PrecisionError Report Verdict
    audit boarding_time check derive optimize simulate verify
    """.split()
    assert set(promised) <= set(boarding_sym.__all__)
    assert all(callable(getattr(boarding_sym, name)) for name in boarding_sym.__all__)
    assert (PACKAGE / "py.typed").exists()


def test_a_closed_pipe_ends_a_command_quietly():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [sys.executable, "-m", "boarding_sym", "time", "--k", "4", "--cuts", "0.5"]
    result = subprocess.run(command, stdout=writing_end, stderr=subprocess.PIPE, timeout=120)
    os.close(writing_end)
    assert (result.returncode, result.stderr) == (141, b"")
