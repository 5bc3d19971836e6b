import json
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

import boarding_sym
from boarding_sym.cli.main import run
from boarding_sym.proofreading import run as running
from boarding_sym.workers import Limits

pytest_plugins = ["pytester"]

TYPO = "Text\n\n$$y = (x + 3)^2 = x^2 + 6x + 8$$\n"


@pytest.fixture
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper.md").write_text(TYPO)
    return tmp_path / "paper.md"


def test_text_points_at_the_link(paper, capsys):
    assert run(["check", "paper.md"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[:3] == [
        "paper.md:3:19: refuted: (x + 3)^2 = x^2 + 6x + 8",
        "  3 | $$y = (x + 3)^2 = x^2 + 6x + 8$$",
        "    |                   ^",
    ]
    assert lines[-1] == "1 file: 1 checked (1 refuted), 1 skipped, 0 unread"


def test_json_has_the_promised_fields(paper, capsys):
    run(["check", "paper.md", "--format", "json"])
    report = json.loads(capsys.readouterr().out)
    finding = report["findings"][1]
    assert report["summary"]["refuted"] == 1
    assert (finding["file"], finding["line"], finding["label"]) == ("paper.md", 3, None)
    assert finding["repairs"][0] == "(x + 3)^2 = x^2 + 6x + 9"
    assert set(finding["counterexample"]["point"]) == {"x"}


def test_a_document_cannot_forge_an_annotation_or_move_the_cursor(paper, capsys):
    paper.write_text("<!-- label: a%0A::error::b\x1b[2J -->\n\x1b[31m $$2 + 2 = 5$$")
    paper.rename("a,b.md")
    run(["check", "a,b.md", "--format", "github"])
    annotation, _steps, _summary = capsys.readouterr().out.splitlines()
    assert annotation.startswith("::error file=a%2Cb.md,line=2,col=17,")
    assert "a%250A" in annotation
    run(["check", "a,b.md"])
    assert "\x1b" not in annotation + capsys.readouterr().out


@pytest.mark.skipif(not shutil.which("patch"), reason="needs the patch program")
@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("a b.md", "Voilà\r\n\r\n" + TYPO.replace("\n", "\r\n").rstrip(), "cp1252"),
        ("a.tex", TYPO, "utf-8-sig"),
        ("a.ipynb", json.dumps({"cells": [{"cell_type": "markdown", "source": TYPO}]}), "utf-8"),
        (
            "old.ipynb",
            json.dumps({"worksheets": [{"cells": [{"cell_type": "markdown", "source": TYPO}]}]}),
            "utf-8",
        ),
    ],
    ids=["windows", "bom", "notebook", "notebook of format 3"],
)
def test_the_diff_applies_and_the_file_is_left_alone(paper, capsysbinary, name, text, encoding):
    path = paper.with_name(name)
    path.write_bytes(text.encode(encoding))
    assert run(["check", name, "--diff"]) == 1
    assert path.read_bytes() == text.encode(encoding)
    subprocess.run(["patch", "--binary", "-p0"], input=capsysbinary.readouterr().out, check=True)
    assert path.read_bytes() == text.replace("+ 8", "+ 9").encode(encoding)


def test_a_missing_file_is_an_error_and_the_others_are_checked(paper, capsys):
    assert run(["check", "gone.tex", "paper.md"]) == 2
    out, err = capsys.readouterr()
    assert err == "boarding-sym: error: gone.tex: cannot be read: no such file or directory\n"
    assert "refuted" in out


def test_the_output_never_replaces_the_document(paper):
    assert run(["check", "paper.md", "--output", "paper.md"]) == 2
    assert paper.read_text() == TYPO


def test_standard_input():
    command = [sys.executable, "-m", "boarding_sym", "check", "-", "--assume", "x > 0"]
    done = subprocess.run(command, input=b"$$\\sqrt{x^2} = x$$ $2+2=5$", capture_output=True)
    assert done.stdout.startswith(b"<stdin>:1:25: refuted: 2+2 = 5")
    assert done.returncode == 1


@pytest.mark.parametrize("arguments", [([],), (3,), ("paper.md", "x >")])
def test_bad_arguments_raise_one_error(paper, arguments):
    with pytest.raises(boarding_sym.InputError):
        boarding_sym.check(*arguments)


def test_a_claim_that_overruns_costs_that_claim_alone(paper):
    slow = r"\int_0^1 \int_0^1 \int_0^1 \sin(a x y z) \,dx\,dy\,dz < a^2 + 1"
    paper.write_text(f"<!-- assert -->\n$${slow}$$\n\n$$1 + 1 = 2$$")
    report = running.check_documents([paper], limits=Limits(seconds=1))
    assert [finding.verdict for finding in report] == ["undecided", "proved"]
    assert report.findings[0].reason == "the time limit was reached"


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_an_interrupt_leaves_no_process(paper):
    lines = (f"# Part {n}\n$$y = (x + {n})^2 = x^2 + {2 * n}x + 1$$\n" for n in range(2, 500))
    paper.write_text("\n".join(lines))
    command = [sys.executable, "-m", "boarding_sym", "check", "paper.md"]
    with psutil.Popen(command, stdout=subprocess.PIPE) as main:
        assert b"refuted" in main.stdout.readline()
        workers = main.children()
        main.send_signal(signal.SIGINT)
        main.communicate(timeout=20)
    assert main.returncode == 130
    assert workers
    assert not psutil.wait_procs(workers, timeout=10)[1]


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
@pytest.mark.parametrize(
    "loading",
    [
        "exec('signal.raise_signal(signal.SIGINT)')",
        "try: signal.raise_signal(signal.SIGINT)\nexcept BaseException: raise ImportError",
    ],
    ids=["in generated code", "in a compiled module"],
)
def test_an_interrupt_while_a_module_loads_is_no_failure(paper, loading):
    paper.write_text("$$1 + 1 = 2$$")
    paper.with_name("lark.py").write_text(f"import signal\n{loading}\n")  # found first under -m
    command = [sys.executable, "-m", "boarding_sym", "check", "paper.md"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr.strip()) == (130, "")


def test_the_plugin_collects_documents_only_when_asked(pytester):
    pytester.makefile(".md", good="$$1 + 1 = 2$$", bad=TYPO, prose="No formula.")
    options = ["-p", "boarding_sym.pytest_plugin", "-p", "no:xdist"]
    pytester.runpytest(*options).assert_outcomes()
    result = pytester.runpytest(*options, "--formulas")
    result.assert_outcomes(passed=1, failed=1, skipped=1)
    result.stdout.fnmatch_lines(["*bad.md:3:19: refuted*"])
