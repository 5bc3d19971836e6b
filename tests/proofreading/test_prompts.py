"""The files route: prompts out, and replies in."""

import json
import re
from pathlib import Path

import pytest

import boarding_sym
from boarding_sym.cli.main import run
from boarding_sym.documents.files import read_documents
from boarding_sym.documents.macros import Macros
from boarding_sym.errors import InputError
from boarding_sym.proofreading.proposals.instructions import TASK
from boarding_sym.proofreading.proposals.prompts import prompts_for
from boarding_sym.proofreading.proposals.stored import read_reply

FILLER = "".join(f"Some words about $x$, {'and more of them, ' * 10}\n" for _ in range(70))
LONG = (
    "\\newcommand{\\half}[1]{\\frac{#1}{2}}\\newcommand{\\unused}{u}\n"
    "$$K = \\half{m v^2}$$ % a private remark\n"
    "$$Z = 7$$\n" + FILLER + "$$2K = m v^2$$\n"
)
ENTRY = r'{"file": "a.tex", "line": 3, "printed": "\\frac{\\theta}{2} = \\nu"}'
WHOLE = f'{{"version": 1, "proposals": [{ENTRY}]}}'


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def prompts(text, name="a.tex"):
    Path(name).write_text(text, "utf-8")
    return prompts_for(read_documents([name], Macros()))


def test_a_prompt_has_its_stretch_and_what_that_rests_on():
    first, second = prompts(LONG)
    assert (first.first, second.first, second.last) == (1, first.last + 1, 74)
    for part in ("74| $$2K = m v^2$$", r"2| $$K = \half{m v^2}$$", r"\half{#1} means \frac{#1}{2}"):
        assert part in second.text
    assert "Z = 7" not in second.text and "private" not in first.text + second.text


def test_of_a_notebook_only_the_text_is_sent():
    cells = [
        {"cell_type": "code", "source": ["password = 1"], "outputs": []},
        {"cell_type": "markdown", "source": ["So\n", "$$\\alpha = 2$$"]},
    ]
    (prompt,) = prompts(json.dumps({"cells": cells}, indent=1), "a.ipynb")
    assert "| $$\\alpha = 2$$" in prompt.text and "password" not in prompt.text


def test_the_example_in_the_prompt_is_a_usable_reply():
    assert len(read_reply(TASK, "model").proposals) == 3


@pytest.mark.parametrize(
    "text",
    [
        WHOLE,
        f"Here {{is}} what I found [1]:\n```json\n{WHOLE}\n```\nDone.",
        f'A draft: {{"proposals": []}} and the answer: {WHOLE}',
        f"[{ENTRY}]",
        WHOLE.replace("\\\\", "\\"),
    ],
)
def test_a_reply_may_come_in_a_fence_or_among_words(text):
    (proposal,) = read_reply(text, "model").proposals
    assert (proposal.printed, proposal.proposed_by) == (r"\frac{\theta}{2} = \nu", "model")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("I found nothing.", "no JSON object"),
        (WHOLE[:-2], "cut off"),
        (WHOLE.replace('"version": 1', '"version": 2'), "version 2"),
        (WHOLE.replace("3", '"three"'), "proposal 1: 'line'"),
        (WHOLE.replace("nu", "nu" * 5000), "longer than"),
        ('{"proposals": 3}', "must be a list"),
        ('{"a": ' * 100_000, "no JSON object"),
        (" " * 6_000_000, "too large"),
    ],
    ids=range(8),
)
def test_an_unusable_reply_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=f"^model.*{cause}"):
        read_reply(text, "model")


def test_a_stretch_with_no_usable_reply_is_named():
    first, second = prompts(LONG)
    assert run(["check", "a.tex", "--write-prompts", "work"]) == 0
    stretch = re.findall(r'"stretch": "(\w+)"', Path("work/001-a.txt").read_text("utf-8"))[-1]
    Path("work/one.json").write_text(json.dumps({"stretch": stretch, "proposals": []}))
    report = boarding_sym.check("a.tex", proposals="work")
    assert report.unanswered == (f"{second.place} (002-a)",) and second.place in report.warnings[0]
    Path("work/002-a.md").write_text("I cannot help with that.")
    report = boarding_sym.check("a.tex", proposals="work")
    assert report.unanswered and report.exit_status == 2 and "002-a.md" in report.problems[0]
    Path("work/002-a.md").write_text('{"proposals": []}')
    report = boarding_sym.check("a.tex", proposals="work")
    assert not (report.unanswered or report.exit_status) and first.stretch == stretch


def test_an_excluded_file_stays_out_of_the_prompts():
    Path("pyproject.toml").write_text('[tool.boarding-sym]\nexclude = ["private.tex"]\n')
    Path("private.tex").write_text("$$K = 12345$$\n")
    Path("a.tex").write_text("\\input{private}\n$$2K = m v^2$$\n")
    assert run(["check", "a.tex", "--write-prompts", "work"]) == 0
    (prompt,) = Path("work").iterdir()
    assert "12345" not in prompt.read_text("utf-8")
    Path("work/001-a.json").write_text('{"proposals": []}')
    assert boarding_sym.check("a.tex", proposals="work").unanswered == ()


def test_prompts_never_replace_a_reply():
    prompts(LONG)
    Path("work").mkdir()
    Path("work/001-a.txt").write_text(WHOLE)
    assert run(["check", "a.tex", "--write-prompts", "work"]) == 2
    assert Path("work/001-a.txt").read_text() == WHOLE
