"""The habits of a linter: settings, baseline, cache, and output as it comes."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import boarding_sym
from boarding_sym.cli.main import run
from boarding_sym.documents.suffixes import SUFFIXES, is_document
from boarding_sym.proofreading import answering, cache, kept_readings
from boarding_sym.proofreading.rules import RULES
from boarding_sym.workers import Outcome

TYPO = "$$2 + 2 = 5$$\n"
OTHER = "$$3 + 4 = 8$$\n"
REPOSITORY = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_files(files, settings=None):
        if settings is not None:
            files = {**files, "pyproject.toml": f"[tool.boarding-sym]\n{settings}\n"}
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")

    return write_files


@pytest.fixture
def check(capsys):
    def report(*arguments):
        status = run(["check", *arguments, "--format", "json"])
        return {**json.loads(capsys.readouterr().out), "status": status}

    return report


def alarms(report):
    return [
        f"{Path(f['file']).as_posix()}:{f['line']}" for f in report["findings"] if f["severity"]
    ]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("", "a.md ch/b.tex"),
        ("exclude = ['./ch']", "a.md"),
        ("exclude = ['*.md', '*.tex', '!a.md']", "a.md"),
        ("include = ['*.py']", "a.md ch/b.tex ch/c.py"),
        ("include = ['ch/**']", "ch/b.tex"),
        ("include = ['*.md', 'ch/*.py']", "a.md ch/c.py"),
    ],
)
def test_settings_choose_the_files_of_a_folder(write, settings, expected):
    names = ["a.md", "ch/b.tex", "ch/c.py", "ch/d.html", "built/e.md"]
    write({**dict.fromkeys(names, ""), ".gitignore": "built/"}, settings)
    assert [Path(f).as_posix() for f in boarding_sym.check(".").files] == expected.split()


def test_each_path_takes_the_nearest_settings(write, check):
    text = "<!-- assert -->\n$$\\sqrt{\\sq{x}} = x$$\n"
    inner = "[tool.boarding-sym]\nmacros = '../m.sty'\nassume = 'x < 0'"
    files = {"m.sty": r"\def\sq#1{#1^2}", "a/a.md": text, "a/pyproject.toml": "not TOML"}
    write({**files, "b/b.md": text, "b/pyproject.toml": inner}, "macros=['m.sty']\nassume=['x>0']")
    report = check(".")
    assert [finding["verdict"] for finding in report["findings"]] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("exlude = []", "unknown key 'exlude'; did you mean 'exclude'?"),
        ("module = ['x.py']", "unknown key 'module'"),
        ("exclude = 3", "'exclude' must be a string or a list"),
        ("ignore = ['slips']", "did you mean 'slip'?"),
        ("notation = 'nist'", "no notation 'nist'"),
        ("assume = ['x >']", "cannot read 'x >'"),
        (r'assume = ["\beta > 0"]', "single quotes"),
        (r'assume = ["\alpha > 0"]', "single quotes"),
        ("macros = ['gone.sty']", "gone.sty"),
        ("[tool.boarding_sym]", "misspelled"),
    ],
)
def test_a_bad_setting_is_one_line(write, capsys, settings, message):
    write({"a.md": TYPO}, settings)
    assert run(["check", "a.md"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "pyproject.toml: " in line
    assert message in line


def test_an_excluded_file_is_reported_only_when_it_is_named(write, check):
    write({"a.tex": r"\input{old/b}" + OTHER, "old/b.tex": TYPO}, "exclude = ['old']")
    assert alarms(check("a.tex")) == ["a.tex:1"]
    assert alarms(check("old/b.tex")) == ["old/b.tex:1"]
    assert check("old/b.tex", "--force-exclude")["status"] == 0


def test_rules_are_chosen_by_settings_and_options(write, check):
    write({"a.md": "<!-- assert -->\n" + TYPO}, "ignore = ['asserted']")
    assert not alarms(check("a.md"))
    assert alarms(check("a.md", "--select", "slip,asserted"))
    assert not alarms(check("a.md", "--select", "asserted", "--ignore", "asserted"))


def test_a_baseline_survives_moves_and_hides_nothing_new(write, check, monkeypatch):
    write({"ch/a.md": TYPO, "b.md": OTHER}, "baseline = 'known.json'")
    assert check(".", "--write-baseline", "known.json")["status"] == 0
    assert check("b.md", "--write-baseline", "known.json")["status"] == 0
    write({"ch/a.md": "Words.\n\n" + TYPO.replace(" + ", "+")})
    monkeypatch.chdir("ch")
    report = check("..")
    assert (report["status"], report["summary"]["baselined"], alarms(report)) == (0, 2, [])
    write({"a.md": f"{OTHER}\n{TYPO}\n{TYPO}"})
    assert alarms(check("a.md")) == ["a.md:1", "a.md:5"]


@pytest.mark.parametrize("option", ["--baseline", "--write-baseline"])
@pytest.mark.parametrize(
    "text", [TYPO, "[]", '{"version": 2}', '{"version": 1, "alarms": [{"file": 1}]}']
)
def test_what_is_no_baseline_is_refused_and_kept(write, capsys, option, text):
    write({"a.md": TYPO, "known": text})
    assert run(["check", "a.md", option, "known"]) == 2
    assert "error: known:" in capsys.readouterr().err
    assert Path("known").read_text() == text


@pytest.fixture
def asked(monkeypatch):
    """The questions that went to workers."""
    questions, as_finished = [], answering.as_finished

    def spy(task, items, limits):
        questions.extend(items)
        return as_finished(task, items, limits)

    monkeypatch.setattr(answering, "as_finished", spy)
    return questions


def test_the_cache_follows_content_and_not_lines(write, check, asked, monkeypatch):
    text = RULES["slip"].wrong + "\n\n<!-- assert -->\n$$|x| = x$$"
    write({"a.md": text})
    check("a.md")
    write({"a.md": "\n\n" + text})
    asked.clear()
    cached = check("a.md")
    assert not asked
    assert cached == check("a.md", "--no-cache")
    assert len(alarms(cached)) == 2
    assert len(alarms(check("a.md", "--assume", "x > 0"))) == 1
    write({"a.md": text.replace("m a = F", "m a = F/m")})
    assert len(alarms(check("a.md"))) == 1
    asked.clear()
    monkeypatch.setattr(cache, "_program", lambda: b"another release")
    check("a.md")
    assert asked


def test_the_cache_key_changes_with_the_source(write, monkeypatch):
    monkeypatch.setattr(cache, "__file__", os.path.abspath("package/proofreading/cache.py"))
    digests = set()
    for text in ("a = 1", "a = 2"):
        write({"package/deep/module.py": text})
        digests.add(cache._program.__wrapped__())
    assert len(digests) == 2


def test_a_damaged_cache_changes_no_result(write, check, cache_folder):
    write({"a.md": TYPO + "\n$$1 + 1 = 2$$"})
    expected = check("a.md")
    entries = [path for path in cache_folder.rglob("*") if len(path.name) == 64]
    assert len(entries) >= 4  # readings and answers
    for first, second in zip(entries, [*entries[1:], entries[0]], strict=True):
        for damage in (second.read_bytes(), first.read_bytes().replace(b"2", b"3"), b"\xff"):
            first.write_bytes(damage)
            assert check("a.md") == expected
    shutil.rmtree(cache_folder)
    assert check("a.md", "--no-cache") == expected
    cache_folder.write_text("a file in the way, which --no-cache has left free")
    assert check("a.md") == expected


def test_a_second_run_reads_no_formula_again(write, check, monkeypatch):
    write({"a.md": TYPO + r"\n$$f(x) = \sum_{k=0}^n \frac{x^k}{k!}$$"})
    expected = check("a.md")
    monkeypatch.setattr(kept_readings, "read_once", None)
    assert check("a.md") == expected


def test_an_accident_is_not_remembered(write, check, monkeypatch):
    def crash(task, items, limits):
        yield 0, Outcome(None, "the worker process crashed", is_accident=True)

    write({"a.md": TYPO})
    with monkeypatch.context() as patch:
        patch.setattr(answering, "as_finished", crash)
        assert not alarms(check("a.md"))
    assert alarms(check("a.md"))


def test_unused_entries_are_swept_out(cache_folder):
    cache.Cache().put("old", 1)
    (cache_folder / "answers" / "notes").touch()
    for path in cache_folder.rglob("*"):
        os.utime(path, (0, 0))
    cache.Cache().put("new", 2)
    assert [cache.Cache().get(key) for key in ("old", "new")] == [None, 2]
    assert (cache_folder / "answers" / "notes").exists()


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.md", "", "it is empty"),
        ("a.md", "Let $x$ be real.", "none of its formulas is an equation"),
        ("a.tex", r"\newcommand{\R}{\mathbb{R}}", "--macros"),
        ("a.md", "Words.\n\n    \\frac{1}{2} = 0.5\n", "line 3 may be a comment, code"),
        ("a.rst", "Words.", "it was read as reStructuredText"),
    ],
)
def test_a_named_file_with_nothing_in_it_gets_a_warning(write, name, text, cause):
    write({name: text})
    (warning,) = boarding_sym.check(name).warnings
    assert warning.startswith(f"{name}: nothing to check")
    assert cause in warning
    assert not boarding_sym.check(".").warnings


@pytest.mark.parametrize("form", ["text", "json", "github", "html", "diff"])
def test_every_format_shows_a_warning_as_one(write, capsys, form):
    write({"a.md": RULES["stray-letter"].wrong})
    assert run(["check", "a.md", "--format", form]) == 0
    assert re.search(r"warning.*stray-letter", "".join(capsys.readouterr()), re.DOTALL)


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_alarms_are_printed_as_they_come_and_an_interrupt_keeps_them(write):
    slow = r"\int_0^1 \int_0^1 \int_0^1 \sin(a x y z) \,dx\,dy\,dz < a^2 + 1"
    write({"a.md": TYPO, "b.md": f"<!-- assert -->\n$${slow}$$"})
    command = [sys.executable, "-m", "boarding_sym", "check", ".", "--write-baseline", "known"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline().startswith("a.md:1:")
        process.send_signal(signal.SIGINT)
        assert "Interrupted" in process.stdout.read()
    assert process.returncode == 130
    assert not Path("known").exists()


def test_a_module_gives_a_document_its_results(write, check):
    module = """import sympy
from boarding_sym import derivation
x = sympy.Symbol("x")
@derivation("The slope of a cube.", "s", (x,))
def slope(work):
    return sympy.diff(x**3, x)
"""
    write({"m.py": module, "a.md": "<!-- assert: @slope(t) = 2 t^2 -->"})
    assert alarms(check("a.md", "--module", "m.py")) == ["a.md:1"]


def test_the_hook_takes_what_a_folder_takes():
    pattern = re.search("files: (.*)", (REPOSITORY / ".pre-commit-hooks.yaml").read_text())[1]
    for suffix in (suffix for group in SUFFIXES.values() for suffix in group):
        assert bool(re.search(pattern, "a" + suffix.upper())) == is_document(suffix)


def test_pre_commit_installs_the_hook_from_a_git_url_and_runs_it(write, tmp_path, monkeypatch):
    pytest.importorskip("pre_commit")  # a tool of the dev extra, as it needs a package index
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "home"))
    hook = tmp_path / "hook"
    for name in ("boarding_sym", "derivations"):
        shutil.copytree(REPOSITORY / name, hook / name, ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("pyproject.toml", "README.md", ".pre-commit-hooks.yaml"):
        shutil.copy(REPOSITORY / name, hook)
    config = {"repos": [{"repo": hook.as_uri(), "rev": "v", "hooks": [{"id": "boarding-sym"}]}]}
    write({"book/a.md": TYPO, "book/.pre-commit-config.yaml": json.dumps(config)})
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for folder in (hook, "book"):
        for command in ("init -q", "add .", "commit -qm first", "tag v"):
            subprocess.run([*git, *command.split()], cwd=folder, check=True)
    command = [sys.executable, "-m", "pre_commit", "run", "--all-files"]
    result = subprocess.run(command, cwd="book", capture_output=True, text=True)
    assert result.returncode == 1
    assert "a.md:1:" in result.stdout
