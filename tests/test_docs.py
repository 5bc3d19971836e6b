"""The manual's examples are run, and its links followed."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from boarding_sym.cli.main import COMMANDS, run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [(page, block) for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


EXAMPLES = [
    pytest.param(command, output, id=f"{page.stem}: {command[:40]}")
    for page, block in blocks("console")
    for command, output in re.findall(r"^\$ boarding-sym (.*)\n((?:(?!\$ ).*\n)*)", block, re.M)
]


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize(("command", "shown"), EXAMPLES)
def test_a_command_prints_what_the_manual_shows(capsys, command, shown):
    run(shlex.split(command))
    printed = "".join(line.rstrip() + "\n" for line in capsys.readouterr().out.splitlines())
    lines = (
        r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines()
    )
    assert re.fullmatch("".join(lines), printed), printed


@pytest.mark.parametrize(
    "page", sorted({page for page, _ in blocks("pycon")}), ids=lambda p: p.stem
)
def test_the_python_examples_run(page):
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`|\$[^$]*\$", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(capsys, command):
    assert run([command, "--help"]) == 0
    assert re.search(rf"Examples?:\n +boarding-sym {command}", capsys.readouterr().out)
