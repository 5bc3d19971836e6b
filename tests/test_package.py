"""The promises of the package as a whole."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

import boarding_sym

PACKAGE = Path(boarding_sym.__file__).parent
MAY_IMPORT = {
    "evaluation": set(),
    "reading": {"evaluation"},
    "checking": {"evaluation", "reading"},
    "theory": {"evaluation"},
    "policies": {"evaluation", "theory"},
    "auditing": {"evaluation", "reading", "checking", "theory", "policies"},
    "reporting": {"evaluation", "reading", "checking", "theory", "policies", "auditing"},
}


def imported_packages(node):
    if isinstance(node, ast.FunctionDef) and node.name.startswith("_repr_"):
        return set()
    if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("boarding_sym."):
        return {node.module.split(".")[1]} & {*MAY_IMPORT, "cli"}
    return set().union(*map(imported_packages, ast.iter_child_nodes(node)))


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_point_one_way(package):
    for path in (PACKAGE / package).rglob("*.py"):
        used = imported_packages(ast.parse(path.read_text("utf-8")))
        assert used - {package} <= MAY_IMPORT[package], path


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
