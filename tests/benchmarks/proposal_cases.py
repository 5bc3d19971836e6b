"""The documents of the benchmark of proposals, and their prompts.

    python tests/benchmarks/proposal_cases.py development|measured REPOS FOLDER

writes the prompts to FOLDER: for a typo, the one stretch that holds its line; for a paper, all.
A model that has seen nothing else answers each NAME.txt in a file of the same name.
"""

import os
import sys
import tempfile
from contextlib import chdir, contextmanager
from hashlib import sha256
from pathlib import Path

from repositories import export, git, read_rows

from boarding_sym.documents.files import read_documents, read_macros
from boarding_sym.proofreading.proposals.prompts import prompts_for

CASES = Path(__file__).parent / "cases"
SOURCES = (".tex", ".sty", ".cls", ".clo", ".def", ".ltx", ".texinput")


def rows_of(part):
    return [
        row
        for kind in ("typos", "papers")
        for row in read_rows(CASES / f"proposals-{kind}-{part}.jsonl")
    ]


@contextmanager
def checked_out(repos, row):
    """The row's files as they stood in its commit, in the current folder."""
    paths = {row["path"], *row["macros"]}
    if "steps" in row:
        listing = git(repos, row, "ls-tree", "-rz", "--name-only", row["commit"]).decode()
        paths |= {name for name in listing.split("\0") if name.endswith(SOURCES)}
    with tempfile.TemporaryDirectory() as name:
        export(repos, row, row["commit"], paths, Path(name))
        with chdir(name):
            yield


def named_prompts(row):
    """By names that say nothing of the row. Call it where the row is checked out."""
    prompts = prompts_for(read_documents([row["path"]], read_macros(row["macros"])))
    if "steps" not in row:
        prompts = [prompt for prompt in prompts if prompt.holds(row["path"], row["line"])][:1]
    return {sha256(f"{row['id']} {each.name}".encode()).hexdigest()[:10]: each for each in prompts}


if __name__ == "__main__":
    part, repos, folder = sys.argv[1], *(Path(os.path.abspath(path)) for path in sys.argv[2:4])
    folder.mkdir(parents=True, exist_ok=True)
    for row in rows_of(part):
        with checked_out(repos, row):
            prompts = named_prompts(row)
        for name, prompt in prompts.items():
            (folder / f"{name}.txt").write_text(prompt.text, "utf-8")
        print(row["id"], len(prompts), "prompts", flush=True)
