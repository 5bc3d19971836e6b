"""Fixtures shared by the whole suite."""

import compileall
import gc
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

import boarding_sym
from boarding_sym.workers import GC_THRESHOLDS


def pytest_configure(config):
    # Idle threads of a parallel BLAS spin, on cores that other tests need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(*GC_THRESHOLDS)  # as the command and its workers do
    if not hasattr(config, "workerinput"):
        # Where Python writes no bytecode, each process that a test starts would compile it all.
        compileall.compile_dir(Path(boarding_sym.__file__).parent, quiet=2)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _no_real_cache(tmp_path_factory):
    """For fixtures that outlive one test, and so run before ``cache_folder``."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOARDING_SYM_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _interruptible_children():
    """A background shell ignores Ctrl-C, and the commands that tests start would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(autouse=True)
def cache_folder(_no_real_cache, monkeypatch):
    """Each test starts with an empty cache."""
    folder = Path(os.environ["BOARDING_SYM_CACHE_DIR"], os.urandom(8).hex())
    monkeypatch.setenv("BOARDING_SYM_CACHE_DIR", str(folder))
    return folder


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
