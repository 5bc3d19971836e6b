"""Fixtures shared by the whole suite."""

import shutil
import subprocess

import pytest


@pytest.fixture
def compile_latex(tmp_path):
    """A function from a whole LaTeX document to its PDF; the test fails on a LaTeX error."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def compile_document(source):
        (tmp_path / "document.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "document.tex"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        assert result.returncode == 0, result.stdout[-2000:].decode(errors="replace")
        return (tmp_path / "document.pdf").read_bytes()

    return compile_document
