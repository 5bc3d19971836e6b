"""Collects documents as tests. It does nothing until ``--formulas`` or ``formula_paths`` is set."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from boarding_sym.documents.suffixes import is_document


class ProbableTypo(UserWarning):
    """A warning of ``check``. It is in pytest's summary, and a filter can make it fail the test."""


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("boarding-sym")
    group.addoption(
        "--formulas",
        action="store_true",
        help="check the formulas of every document that is collected",
    )
    parser.addini("formula_paths", "files and folders whose documents are tests", type="paths")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    config = parent.config
    is_chosen = config.getoption("formulas") or any(
        file_path.is_relative_to(path) for path in config.getini("formula_paths")
    )
    if is_chosen and is_document(file_path.name):
        return DocumentFile.from_parent(parent, path=file_path)
    return None


class DocumentFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield DocumentTest.from_parent(self, name="formulas")


class DocumentTest(pytest.Item):
    def runtest(self) -> None:
        from boarding_sym.api import check
        from boarding_sym.reporting.escaping import escape_line
        from boarding_sym.reporting.findings import report_text, warning_line

        report = check(self.path)
        for finding in report.alarms:
            if finding.severity == "warning":
                place = (finding.file or str(self.path), finding.line or 0)
                warnings.warn_explicit(escape_line(warning_line(finding)), ProbableTypo, *place)
        if report.exit_status:
            lines = [*map(escape_line, report.problems), report_text(report)]
            pytest.fail("\n".join(lines), pytrace=False)
        if not report.summary["checked"]:
            pytest.skip("no formula in it is offered as true")

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, 0, f"formulas of {self.path.name}"
