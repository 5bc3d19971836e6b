"""``check --model`` from end to end, against a stand-in server."""

import json
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import boarding_sym
from boarding_sym.cli.main import run
from boarding_sym.proofreading.proposals.server import KEY_VARIABLE, URL_VARIABLE
from tests.proofreading.chat_server import ChatServer, error, reply

NOTES = r"""The energy is $E = m c^2$.

# Later

Its double is
$$2 E = 3 m c^2$$
"""
TYPO = {"file": "notes.md", "line": 6, "printed": "2 E = 3 m c^2", "corrected": "2 E = 2 m c^2"}
PROVABLE = TYPO | {"from": [{"line": 1, "printed": "E = m c^2"}]}


def proposing(*entries):
    return reply(f"Here:\n```json\n{json.dumps({'version': 1, 'proposals': entries})}\n```")


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(URL_VARIABLE, raising=False)
    monkeypatch.setenv(KEY_VARIABLE, "sk-wxyz456789")
    Path("notes.md").write_text(NOTES)
    with ChatServer() as server:
        yield server


def check(stand_in, *options):
    return run(["check", "notes.md", "--model", "m", "--model-url", stand_in.url, *options])


def test_an_undecided_proposal_goes_back_and_the_result_can_be_repeated(stand_in, capsys):
    stand_in.script(proposing(TYPO), proposing(PROVABLE | {"proposed_by": "the author"}))
    assert check(stand_in, "--write-proposals", "kept.json") == 1
    out, err = capsys.readouterr()
    assert "1 proposal: 1 error" in out
    assert "2 of 2 prompts answered, 0 from the cache; 200 tokens sent and 14 received" in err
    first, second = stand_in.requests
    assert "6| $$2 E = 3 m c^2$$" in first.prompt
    assert [each["role"] for each in second.body["messages"]] == ["user", "assistant", "user"]
    assert "notes.md, line 6: 2 E = 3 m c^2\n  " in second.prompt
    kept = json.loads(Path("kept.json").read_text())["proposals"]
    assert kept == [PROVABLE | {"proposed_by": "m"}]

    assert check(stand_in) == 1
    assert "2 from the cache; 0 tokens sent" in capsys.readouterr().err
    assert run(["check", "notes.md", "--proposals", "kept.json"]) == 1
    assert capsys.readouterr().out == out
    assert len(stand_in.requests) == 2


def test_a_proposal_goes_back_only_once_and_outlasts_a_failed_follow_up(stand_in):
    stand_in.script(proposing(TYPO, {"line": 1}), reply("[", "length"))
    report = boarding_sym.check("notes.md", model="m", model_url=stand_in.url)
    assert len(stand_in.requests) == 2
    assert [each.printed for each in report.proposals] == [TYPO["printed"]]
    assert report.exit_status == 0
    assert "proposal 2: it has no 'printed'" in report.warnings[0]
    assert "the follow-up failed: the reply was cut off" in report.warnings[1]


@pytest.mark.parametrize(
    ("response", "reason"),
    [(reply("All is well."), "no JSON object"), (error(400, "sk-wxyz456789?"), "[key]?")],
)
def test_a_stretch_with_no_usable_reply_is_named_and_fails(stand_in, capsys, response, reason):
    stand_in.script(response)
    assert check(stand_in, "--format", "json", "--no-cache") == 2
    out, err = capsys.readouterr()
    report = json.loads(out)
    assert report["proposals"]["unanswered"] == ["notes.md:1-6"]
    assert reason in report["problems"][0]
    assert "wxyz" not in out + err


def test_settings_name_no_server_and_a_variable_alone_sends_nothing(stand_in, monkeypatch):
    monkeypatch.setenv(URL_VARIABLE, stand_in.url)
    assert run(["check", "notes.md"]) == 0
    monkeypatch.delenv(URL_VARIABLE)
    Path("pyproject.toml").write_text(f'[tool.boarding-sym]\nmodel-url = "{stand_in.url}"\n')
    assert run(["check", "notes.md", "--model", "m"]) == 2
    assert not stand_in.requests


@pytest.mark.parametrize(
    "options",
    [("--proposals", "."), ("--write-prompts", "out"), ("--write-proposals", "notes.md")],
)
def test_a_bad_command_is_refused_before_anything_is_sent(stand_in, options):
    assert check(stand_in, *options) == 2
    assert not stand_in.requests


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_ctrl_c_ends_the_wait_with_the_report_so_far(stand_in, monkeypatch):
    asked = threading.Event()
    stand_in.respond = lambda request: asked.set() or (stand_in.ended.wait(120) and None)
    monkeypatch.setenv("PYTHONPATH", str(Path(boarding_sym.__file__).parents[1]))
    command = [sys.executable, "-m", "boarding_sym", "check", "notes.md", "--model", "m"]
    command += ["--model-url", stand_in.url, "--write-proposals", "kept.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        asked.wait(60)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=30)
    assert process.returncode == 130
    assert b"Interrupted" in out and b"0 of 1 prompts answered" in err
    assert not Path("kept.json").exists()
