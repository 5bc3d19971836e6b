import errno
import os
import stat
from pathlib import Path

import pytest

from boarding_sym.errors import InputError
from boarding_sym.reporting.output import check_destination, write_output

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def test_without_a_path_the_text_is_printed(capsys):
    write_output("π")
    assert capsys.readouterr().out == "π\n"


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
    ],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    path = tmp_path / "table.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_output("new", path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@posix_only
def test_links_and_permissions_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_output("é", link)
    assert link.is_symlink()
    assert target.read_bytes() == "é\n".encode()
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    check_destination(pipe)
    write_output(b"data", pipe)
    assert os.read(reader, 10) == b"data"
    os.close(reader)


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "it is a folder"), ("no/file", "there is no folder"), ("x" * 999, "cannot write")],
)
def test_a_bad_path_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_destination(Path(tmp_path, name))


def test_checking_a_path_leaves_nothing_behind(tmp_path):
    check_destination(tmp_path / "new.txt")
    assert list(tmp_path.iterdir()) == []
