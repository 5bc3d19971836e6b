"""Documents as they stood in a commit. REPOS holds each git directory as owner+name/repo."""

import json
import subprocess

SOURCES = (".tex", ".sty", ".cls", ".clo", ".def", ".ltx", ".texinput")


def read_rows(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines() if line.strip()]


def git(repos, row, *arguments):
    directory = repos / row["repo"].replace("/", "+") / "repo"
    return subprocess.run(["git", "-C", directory, *arguments], capture_output=True).stdout


def export(repos, row, commit, paths, folder):
    for path in paths:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(git(repos, row, "show", f"{commit}:{path}"))


def export_document(repos, row, folder):
    """Writes a document with what it may include. Returns its path, and those of its macros."""
    listing = git(repos, row, "ls-tree", "-rz", "--name-only", row["commit"]).decode()
    beside = [name for name in listing.split("\0") if name.endswith(SOURCES)]
    is_main = row["path"].endswith(".tex") and row.get("genre") != "notes"
    export(repos, row, row["commit"], {row["path"], *row["macros"], *beside * is_main}, folder)
    return folder / row["path"], [folder / path for path in row["macros"]]
