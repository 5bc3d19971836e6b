import sys

import pytest

from boarding_sym.cli.main import run


def test_the_suffix_picks_the_format(tmp_path):
    pytest.importorskip("matplotlib")
    assert run(["plot", "policy", "--groups", "3", "--output", str(tmp_path / "best.png")]) == 0
    assert (tmp_path / "best.png").read_bytes().startswith(b"\x89PNG")


def test_a_file_is_not_given_the_content_of_another_format(tmp_path, capsys):
    assert run(["plot", "policy", "--output", str(tmp_path / "policy.jpg")]) == 2
    assert "svg, png, pdf" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_without_matplotlib_the_extra_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert run(["plot", "savings", "--output", str(tmp_path / "savings.svg")]) == 2
    assert "pip install matplotlib" in capsys.readouterr().err
