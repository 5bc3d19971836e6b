"""Fit the score by which a candidate becomes a warning. It needs no labels.

    python tests/benchmarks/fit_score.py collect REPOS CANDIDATES.jsonl
    python tests/benchmarks/fit_score.py fit CANDIDATES.jsonl

`collect` examines a stretch of each document of cases/documents.jsonl that is marked `fitting`.
Nearly every line of a finished document is right, so its candidates count as false. Then slips are
planted in its confirmed lines, and the candidates there count as true. The passages and the real
typos that are not held out join them. It goes on where an earlier run stopped.
cases/candidates.jsonl is its output.

`fit` finds the weights by logistic regression, and writes them with the threshold. That comes from
scores that each fifth of the repositories gets when it is left out of the fit.
"""

import json
import random
import sys
import tempfile
from hashlib import sha256
from pathlib import Path

import numpy as np
from planting import author_slips, with_a_slip
from real_typos import NEAR, line_after_the_fix
from repositories import export, export_document, read_rows

from boarding_sym.documents.files import read_documents
from boarding_sym.proofreading.answering import answered
from boarding_sym.proofreading.judging.alarms import Candidates, misreading
from boarding_sym.proofreading.judging.score import WEIGHTS
from boarding_sym.proofreading.quantities import Quantities, no_quantities
from boarding_sym.proofreading.settings import Projects, Settings
from boarding_sym.proofreading.stated import Stated
from boarding_sym.proofreading.walk import plan_document
from boarding_sym.workers import Limits

CASES = Path(__file__).with_name("cases")
PASSAGES = ("slips.jsonl", "slips-development.jsonl", "passages.jsonl")
TYPOS = ("real-typos.jsonl", "real-typos-development.jsonl")
MOST_LINES, MOST_SLIPS, APART = 40, 10, 4  # of one document; slips stand this many links apart
SHORTEST = 20  # characters of a line that gets a slip
# Alarms per thousand displayed relations of finished documents. Real typos count among them.
RATE = 10.0
PLANTED = 0.9  # the share of true candidates that were planted; the others are authors' typos
FOLDS, PENALTY = 5, 0.5


def examined(path, macros, chosen):
    """The tasks that `chosen` picks from a document, their answers, and their candidates."""
    projects = Projects(Settings(macros=tuple(map(str, macros))), read=lambda file: None)
    document, *_ = read_documents([str(path)], projects.macros, projects)
    plan = plan_document(document, Stated(Quantities(no_quantities), (), ""), prove=False)
    tasks = chosen([task for task in plan.tasks if task.question and task.question.line])
    questions = list(dict.fromkeys(task.question for task in tasks))
    found = {question: answer for question, answer, _ in answered(questions, Limits(300), None)}
    answers = {task: found[task.question] for task in tasks}
    candidates = Candidates(plan.tasks, answers)
    for task in tasks:
        candidates.add(task)
    weighed = [each for task in plan.tasks for each in candidates.against(task)]
    return tasks, answers, [each for each in weighed if not misreading(each)]


def record(weighed, is_true):
    features = {name: round(float(value), 3) for name, value in weighed.features.items()}
    return {"is_true": is_true, "line": weighed.link.line, "features": features}


def plant(tasks, answers, slips, pick):
    """Changes the files. Returns the file and line of each slip."""
    places = [
        k for k, task in enumerate(tasks) if answers[task].finding.holds or answers[task].used
    ]
    taken, edits = [], {}
    for place in pick.sample(places, len(places)):
        link = tasks[place].link
        if len(taken) < MOST_SLIPS and all(abs(place - other) >= APART for other in taken):
            text = with_a_slip(link.text, len(link.text) - len(link.parts[-1].text), slips, pick)
            if text and (edit := link.edit(text)):
                taken.append(place)
                edits.setdefault(link.source, []).append(edit)
    for source, changes in edits.items():
        Path(source.name).write_text(source.revised(changes), source.encoding)
    return {(tasks[place].link.source.name, tasks[place].link.line) for place in taken}


def of_a_document(repos, row, slips, folder):
    path, macros = export_document(repos, row, folder)
    pick = random.Random(row["path"])

    def a_stretch(tasks):
        first = pick.randrange(max(1, len(tasks) - MOST_LINES))
        return tasks[first : first + MOST_LINES]

    tasks, answers, false = examined(path, macros, a_stretch)
    lines, right = plant(tasks, answers, slips, pick), {task.link.text for task in tasks}

    def is_spoiled(link):
        return link.text not in right and any(
            n == link.source.name and abs(link.line - k) < 4 for n, k in lines
        )

    def near_a_slip(tasks):
        spoiled = [k for k, task in enumerate(tasks) if is_spoiled(task.link)]
        return [task for k, task in enumerate(tasks) if any(-1 <= k - at <= 1 for at in spoiled)]

    true = examined(path, macros, near_a_slip)[2] if lines else []
    found = [record(each, False) for each in false]
    found += (
        record(each, True)
        for each in true
        if is_spoiled(each.link) and len(each.link.text) >= SHORTEST
    )
    return {
        "relations": sum(task.is_step for task in tasks),
        "slips": len(lines),
        "candidates": found,
    }


def of_a_passage(row, folder):
    found, right = [], set()
    for form in (form for form in ("right", "wrong") if row.get(form)):
        (path := folder / f"{form}.{row['suffix']}").write_text(row[form], "utf-8")
        tasks, _, weighed = examined(path, (), list)
        found += (record(each, form == "wrong") for each in weighed if each.link.text not in right)
        right = {task.link.text for task in tasks}
    return {"relations": 0, "slips": 0, "candidates": found}


def of_a_typo(repos, row, folder):
    """The candidates against what the fix changed are true. Those against the new text are not."""
    seen = []
    for version, line in (("commit", row["line"]), ("fix", line_after_the_fix(repos, row))):
        export(repos, row, row["commit"], row["macros"], folder)
        export(repos, row, row[version], [row["path"]], folder)
        macros = [folder / path for path in row["macros"] if path != row["path"]]

        def near(tasks, line=line):
            return [task for task in tasks if abs(task.link.line - line) <= 2 * NEAR]

        tasks, _, weighed = examined(folder / row["path"], macros, near)
        seen.append(({task.link.text for task in tasks}, weighed))
    (before, wrong), (after, right) = seen
    found = [record(each, True) for each in wrong if each.link.text in before - after]
    found += (record(each, False) for each in right if each.link.text in after - before)
    return {"relations": 0, "slips": 0, "candidates": found}


def collect(repos, output):
    typos = [row for name in TYPOS for row in read_rows(CASES / name)]
    slips = list(author_slips(repos, typos))
    done = {(row["repo"], row["id"]) for row in read_rows(output)} if output.exists() else set()
    documents = [row for row in read_rows(CASES / "documents.jsonl") if row["part"] == "fitting"]
    random.Random(0).shuffle(documents)
    passages = [
        row | {"repo": f"{name} {k % FOLDS}", "id": str(k)}
        for name in PASSAGES
        for k, row in enumerate(read_rows(CASES / name))
    ]
    rows = (*passages, *typos, *(row | {"id": row["path"]} for row in documents))
    for row in (row for row in rows if (row["repo"], row["id"]) not in done):
        with tempfile.TemporaryDirectory() as name:
            if "fix" in row:
                result = of_a_typo(repos, row, Path(name))
            elif "commit" in row:
                result = of_a_document(repos, row, slips, Path(name))
            else:
                result = of_a_passage(row, Path(name))
        with output.open("a", encoding="utf-8") as stream:
            print(json.dumps({"repo": row["repo"], "id": row["id"], **result}), file=stream)


def regression(values, labels):
    """Returns the weights, and last the constant. A slight penalty keeps them small.

    A candidate of a finished document may be a real typo. So at each step of Newton's method it
    counts as true with the chance that the weights give it (after Elkan and Noto, 2008).
    """
    values = np.c_[values, np.ones(len(values))]
    weights = np.zeros(values.shape[1])
    penalty = PENALTY * np.diag([1] * (len(weights) - 1) + [0])
    for _ in range(50):
        chance = 1 / (1 + np.exp(-values @ weights))
        truth = np.where(labels, 1, (1 - PLANTED) * chance / (1 - PLANTED * chance))
        curvature = (values.T * (chance * (1 - chance))) @ values + penalty
        weights += np.linalg.solve(curvature, values.T @ (truth - chance) - penalty @ weights)
    return weights


def threshold(scores, false_lines, relations, rate):
    """The score that leaves `rate` false alarms in a thousand displayed relations."""
    best = {}
    for score, line in zip(scores, false_lines, strict=True):
        if line:
            best[line] = max(score, best.get(line, score))
    return sorted(best.values(), reverse=True)[round(rate * relations / 1000)] + 1e-3


def fit(candidates):
    documents = read_rows(candidates)
    rows = [
        each | {"document": document} for document in documents for each in document["candidates"]
    ]
    names = list(rows[0]["features"])
    values = np.array([[row["features"][name] for name in names] for row in rows], float)
    labels = np.array([row["is_true"] for row in rows])
    folds = np.array([sha256(row["document"]["repo"].encode()).digest()[0] % FOLDS for row in rows])
    unseen = np.zeros(len(rows))
    for fold in range(FOLDS):
        weights = regression(values[folds != fold], labels[folds != fold])
        unseen[folds == fold] = values[folds == fold] @ weights[:-1] + weights[-1]
    lines = [(row["document"]["repo"], row["document"]["id"], row["line"]) for row in rows]
    in_a_document = np.array([bool(row["document"]["relations"]) for row in rows])
    false_lines = [
        line if is_false else None
        for line, is_false in zip(lines, in_a_document & ~labels, strict=True)
    ]
    relations = sum(document["relations"] for document in documents)
    least = threshold(unseen, false_lines, relations, RATE)
    true = [
        (line, score)
        for line, score, ok in zip(lines, unseen, labels & in_a_document, strict=True)
        if ok
    ]
    caught = {line for line, score in true if score >= least}
    real = [document for document in documents if document["relations"]]
    repositories = len({each["repo"] for each in real})
    print(f"{len(real)} documents of {repositories} repositories, {relations} displayed relations")
    print(f"{len(rows) - labels.sum()} false candidates and {labels.sum()} true ones")
    print(f"{len(caught)} of {len(dict(true))} planted lines with a candidate reach a warning")
    *weights, constant = regression(values, labels)
    rounded = [round(float(each), 2) for each in (*weights, least - constant)]
    stored = {"weights": dict(zip(names, rounded, strict=False)), "threshold": rounded[-1]}
    WEIGHTS.write_text(json.dumps(stored, indent=2) + "\n", "utf-8")
    print(stored)


if __name__ == "__main__":
    {"collect": collect, "fit": fit}[sys.argv[1]](*map(Path, sys.argv[2:]))
