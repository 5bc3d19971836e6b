"""The audit from end to end. It runs once, and every test here looks at that run."""

import json
import os
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import boarding_sym
from boarding_sym.airplane.audit.run import paper_files
from boarding_sym.cli.main import run
from boarding_sym.proofreading import run as proofreading

# All on one process of a parallel run, so that they share the audit and the derived model.
pytestmark = pytest.mark.xdist_group("audit")

ERRATA_PAGE = Path(__file__).parents[3] / "docs" / "errata.md"
# The only claims that may stop short of a proof: a cited bound, a conjecture, and searches.
SAMPLED = re.compile(r"9(-four-groups)?|42(-conjecture)?|table-\d-(rerun|k\d-m[34])-.*")
SPOILED_IN_CI = 8


@pytest.fixture(scope="module", autouse=True)
def remembered_verdicts():
    """A claim is judged once and not repaired, so a spoiled copy costs only what it changes."""
    known, answered = {}, proofreading.answered

    def answered_once(questions, *arguments):
        quick = {q: replace(q, claim=replace(q.claim, repair=False)) for q in questions}
        new = answered([q for q in quick.values() if q not in known], *arguments)
        known.update((question, rest) for question, *rest in new)
        yield from ((question, *known[quick[question]]) for question in questions)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proofreading, "answered", answered_once)
        yield


@pytest.fixture(scope="module")
def audit(remembered_verdicts):
    return boarding_sym.audit()


@pytest.fixture
def output_of(audit, monkeypatch, capsys):
    monkeypatch.setattr("boarding_sym.airplane.audit.run.run_audit", lambda *arguments: audit)

    def run_command(*arguments):
        assert run(["audit", *arguments]) == 0
        return capsys.readouterr().out

    return run_command


def test_everything_is_accounted_for(audit):
    assert [(f.label, f.verdict, f.reason) for f in audit.failures] == []
    assert audit.summary["undecided"] == audit.summary["unread"] == 0
    assert audit.exit_status == 0


def test_algebra_is_proved_and_the_rest_is_not(audit):
    for finding in audit.findings:
        verdict = finding.erratum.correction_verdict if finding.erratum else finding.verdict
        if verdict != "skipped":
            expected = "supported" if SAMPLED.fullmatch(finding.label) else "proved"
            assert verdict == expected, (finding.label, finding.formula)


def test_every_numbered_equation_and_table_cell_is_covered(audit):
    labels = {finding.label for finding in audit.findings}
    heads = {re.match(r"table-[12]|section-3\.1|\d+", label)[0] for label in labels}
    assert heads == {*map(str, range(1, 43)), "table-1", "table-2", "section-3.1"}
    assert sum(bool(re.match(r"table-\d-k", label)) for label in labels) == 8 + 18


def test_the_errors_that_change_a_result(audit):
    assert [mistake.place for mistake in audit.mistakes_of("result")] == [
        *("(24)", "Near (28)", "Near (30)", "Section 3.1", "(42)", "Table 1", "Table 2")
    ]
    assert len(audit.mistakes_of("copy")) == 3
    for mistake in audit.mistakes:
        assert all(finding.counterexample and finding.repairs for finding in mistake.findings)


def test_the_tables_are_rebuilt(audit):
    rows = {(row.k, row.groups): row for table in audit.tables for row in table.rows}
    assert [key for key, row in rows.items() if not row.holds] == [("4/3", 2), ("2", 3), ("2", 4)]
    assert all(row.rerun.cuts == row.printed.cuts for row in rows.values())
    first = rows["4/3", 2]
    assert (first.corrected.ratio, *first.corrected.cuts) == ("0.778099", "0.394562")
    assert first.printed_policy_ratio.startswith("0.790")
    assert (rows["2", 3].rerun.ratio, rows["2", 3].corrected.ratio) == ("0.792301", "0.792355")
    assert rows["2", 4].corrected.cuts == ("0.044701", "0.150041", "0.400238")


def test_text_fits_a_screen_and_leads_with_the_errors(audit, output_of):
    text = output_of()
    assert len(text.splitlines()) <= 60
    assert max(map(len, text.splitlines())) <= 100
    assert text.index("change a result") < text.index("0.394562") < text.index("Slips")
    assert output_of("--all").count("derivations/0") == len(audit.findings)


def test_json_has_the_promised_fields_and_no_floats(audit, output_of):
    def refuse(number):
        raise AssertionError(f"{number} is not a string")

    record = json.loads(output_of("--format", "json"), parse_float=refuse)
    assert record["summary"]["proved"] == audit.summary["proved"]
    assert {*record} >= {"paper", "summary", "mistakes", "tables", "findings"}
    assert {*record["mistakes"][0]} >= {"kind", "place", "note", "labels"}
    assert {*record["tables"][0]} >= {"title", "rows"}
    row = record["tables"][0]["rows"][0]
    assert {*row} >= {"k", "groups", "printed_policy_ratio", "holds"}
    assert all({*row[policy]} >= {"ratio", "cuts"} for policy in ("printed", "rerun", "corrected"))
    for finding in record["findings"]:
        assert {"formula", "verdict", "counterexample", "repairs", "file", "line", "label"} <= {
            *finding
        }


def test_the_page_names_each_changed_cell_and_sets_its_prose(output_of, monkeypatch):
    monkeypatch.setattr("boarding_sym.airplane.reports.html_audit.can_draw", lambda: False)
    text = re.sub(r"<[^>]*>|\s|&#\w+;", "", output_of("--format", "html"))
    assert "k=4/3,m=2T2/T10.7700.778" in text and "k=2,m=4x30.400410.40024" in text
    assert "e^" not in text


def test_the_erratum_note_compiles(output_of, compile_latex):
    assert compile_latex(output_of("--format", "latex")).startswith(b"%PDF")


def test_the_errata_page_is_current(output_of):
    page = ERRATA_PAGE.read_text(encoding="utf-8")
    assert page == output_of("--format", "markdown"), (
        "run boarding-sym audit --output docs/errata.md"
    )


def test_a_wrong_formula_fails_the_audit(audit, tmp_path, monkeypatch, capsys):
    (model,) = (path for path in paper_files() if path.name == "01-model.md")
    spoiled = tmp_path / model.name
    spoiled.write_bytes(model.read_bytes().replace(b"c_2 e^{kq} + 1", b"c_2 e^{kq} - 1"))
    monkeypatch.setattr("boarding_sym.airplane.audit.run.paper_files", lambda: [spoiled])
    assert run(["audit"]) == 1
    assert "Not accounted for\n\nderivations/01-model.md" in capsys.readouterr().out


def test_bad_arguments_get_one_line(capsys):
    assert run(["audit", "--format", "pdf"]) == 2
    assert capsys.readouterr().err.count("\n") == 1


RELATION = re.compile(r"=|\\approx|<|>|\\[lg]eq?(?![a-z])")
SPOILED = {"<": ">", ">": "<", r"\le": ">", r"\leq": ">", r"\ge": "<", r"\geq": "<"}


def spoiled_lines(line):
    """The line with one relation reversed or shifted by 1, or one table cell changed, in turn."""
    blanked = re.sub(
        r"<!--.*?-->|\\text\{for \}[^$]*|\\begin\{cases\}.*?\\end\{cases\}",
        lambda m: " " * len(m[0]),
        line,
    )
    for formula in re.finditer(r"\$+[^$]+\$+", blanked):
        if cell := re.fullmatch(r"\$0\.(\d)\d+\$", formula[0]):
            at = formula.start() + cell.start(1)
            yield f"{line[:at]}{(int(cell[1]) + 1) % 10}{line[at + 1 :]}"
        for relation in RELATION.finditer(blanked, *formula.span()):
            spoiled = SPOILED.get(relation[0], f"{relation[0]} 1 +")
            yield line[: relation.start()] + spoiled + line[relation.end() :]


def test_spoiling_a_checked_formula_fails_the_check(audit, tmp_path, capsys):
    """A seeded sample; set SPOIL_EVERY_FORMULA=1 for all of them."""
    texts = {path.name: path.read_text(encoding="utf-8").splitlines() for path in paper_files()}
    places = {(Path(f.file).name, f.line) for f in audit.findings if f.verdict.holds}
    places -= {(Path(f.file).name, f.line) for f in audit.findings if f.erratum}
    edits = [
        (name, number, spoiled)
        for name, number in sorted(places)
        for spoiled in spoiled_lines(texts[name][number - 1])
    ]
    assert {edit[:2] for edit in edits} == places
    if not os.environ.get("SPOIL_EVERY_FORMULA"):
        edits = random.Random(5).sample(edits, SPOILED_IN_CI)

    def status(name, lines):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return run(["check", str(tmp_path / name)])

    assert [status(name, lines) for name, lines in texts.items()] == [0] * len(texts)
    missed = [
        (name, number, spoiled)
        for name, number, spoiled in edits
        if status(name, [*texts[name][: number - 1], spoiled, *texts[name][number:]]) != 1
    ]
    capsys.readouterr()
    assert missed == []
