"""Documents as they stood in a commit. REPOS holds each git directory as owner+name/repo."""

import json
import subprocess


def read_rows(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines() if line.strip()]


def git(repos, row, *arguments):
    directory = repos / row["repo"].replace("/", "+") / "repo"
    return subprocess.run(["git", "-C", directory, *arguments], capture_output=True).stdout


def export(repos, row, commit, paths, folder):
    for path in paths:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(git(repos, row, "show", f"{commit}:{path}"))
