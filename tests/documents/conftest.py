import pytest

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.files import read_documents
from boarding_sym.documents.macros import Macros


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh working folder, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write_file


@pytest.fixture
def read(write):
    def read_file(name, content):
        (document,) = read_documents([write(name, content)], Macros())
        return document

    return read_file


@pytest.fixture
def equations():
    """The chains of some documents, without spaces."""

    def spelled(*documents):
        entries = (entry for document in documents for entry in join_chains(document.items))
        chains = dict.fromkeys(e.chain for e in entries if isinstance(e, Clause) and e.links)
        return [chain.text().replace(" ", "") for chain in chains]

    return spelled
