"""The judge of proposals, which needs no model: each row of its table, and what must not pass."""

import json
from pathlib import Path

import pytest

import boarding_sym
from boarding_sym.cli.main import run
from boarding_sym.proofreading.proposals import judge
from boarding_sym.proofreading.proposals.prompts import follow_up
from boarding_sym.proofreading.proposals.record import Proposal, Replies, revised
from boarding_sym.proofreading.run import check_documents

# The slips are too large for the plain check to find, so any alarm is the judge's.
ENERGY = r"""\newcommand{\ke}[1]{\frac{#1^2}{2m}}
The energy is
\begin{equation}
  E = \ke{p} + m g h.
\end{equation}
The momentum is $p = m w$. Hence
\begin{align}
  2E &= \frac{p^2}{m} + 2 m g h \\
     &= m^3 w^2 + 5 m g h. \label{last}
\end{align}
"""
MOMENTUM = {"line": 6, "printed": "p = m w"}
ROW = {"line": 9, "printed": "&= m^3 w^2 + 5 m g h", "corrected": "&= m w^2 + 2 m g h"}
IN_WORDS = ENERGY.replace("$p = m w$", "mass times speed")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(text, *proposals, name="a.tex"):
    Path(name).write_text(text, "utf-8")
    entries = [{"file": name, "line": 1} | each for each in proposals]
    Path("p.json").write_text(json.dumps({"version": 1, "proposals": entries}), "utf-8")


def judged(text, *proposals, name="a.tex", **options):
    write(text, *proposals, name=name)
    return boarding_sym.check(name, proposals="p.json", **options)


def rulings(report):
    return [name for name, count in report.rulings.items() for _ in range(count)]


def test_a_slip_shown_by_the_document_alone_is_an_error():
    report = judged(ENERGY, ROW | {"from": [MOMENTUM]})
    (error,) = report.failures
    assert (error.severity, error.line, error.proposed_by) == ("error", 9, "p.json")
    assert error.counterexample and error.premises == ("p = m w (line 6)",)
    assert error.repairs == (r"\frac{p^2}{m} + 2 m g h = m w^2 + 2 m g h",)
    assert r"&=mw^2+2mgh.\label{last}" in report.revisions[0].after.replace(" ", "")
    assert not [each for each in boarding_sym.check("a.tex").alarms if each.severity == "error"]


def test_a_proposal_survives_moved_lines_and_other_spacing():
    row = ROW | {"printed": "=m^3w^2+5mgh.", "from": [MOMENTUM]}
    assert [each.line for each in judged("\n" * 500 + ENERGY, row).failures] == [509]


def test_a_supplied_fact_gives_a_warning_that_shows_it():
    report = judged(IN_WORDS, ROW | {"given": ["p = m w"]})
    (warning,) = report.alarms
    assert (warning.severity, report.exit_status) == ("warning", 0)
    assert "supplied by its proposer, and not checked: p = m w" in warning.notes


def test_a_rewriting_gives_a_warning_that_shows_it():
    text = r"So $$\text{area of the square} = a^2 + a b + b^2.$$"
    fields = {"printed": "= a^2 + a b + b^2", "corrected": "= a^2 + 2 a b + b^2"}
    plain = {"plain": "(a+b)^2 = a^2 + a b + b^2", "plain_corrected": "(a+b)^2 = a^2 + 2ab + b^2"}
    (warning,) = judged(text, fields | plain).alarms
    assert warning.severity == "warning" and plain["plain"] in warning.notes[0]


@pytest.mark.parametrize("given", [["F = m a^2"], ["F/m = a^2"], ["F = k", "k = m a^2"]])
def test_a_fact_that_restates_the_correction_is_no_evidence(given):
    report = judged("$$F = m a$$", {"printed": "F = m a", "corrected": "F = m a^2", "given": given})
    assert not report.alarms and "restates" in report.suggestions[0].reason


def test_a_step_is_confirmed_from_its_premises_and_not_from_supplied_equations():
    premises, printed = ["p + q = 5 r", "p - q = r"], "p q = 6 r^2"
    text = f"We have ${premises[0]}$ and ${premises[1]}$.\n\\section{{Next}}\n$${printed}$$"
    report = judged(text, {"printed": printed, "from": premises})
    assert report.findings[-1].holds and report.findings[-1].proposed_by == "p.json"
    assert report.steps_confirmed == boarding_sym.check("a.tex").steps_confirmed + 1
    assert rulings(judged(text, {"printed": printed, "given": premises})) == ["unconfirmed"]


@pytest.mark.parametrize(
    ("fields", "ruling"),
    [
        ({"printed": "= m^7"}, "not_found"),
        ({"from": [{"line": 6, "printed": "p = 2 m w"}]}, "not_found"),
        ({"file": "other.tex"}, "not_found"),
        ({"from": [MOMENTUM | {"file": "other.tex"}]}, "not_found"),
        ({"corrected": "&= m w^2 + 3 m g h", "from": [MOMENTUM]}, "correction_fails"),
        (
            {
                "printed": r"2E &= \frac{p^2}{m} + 2 m g h",
                "corrected": r"2E &= \frac{p^2}{m} + m g h",
                "from": [{"line": 4, "printed": r"E = \ke{p} + m g h"}],
            },
            "line_holds",
        ),
    ],
)
def test_what_is_dropped_is_counted(fields, ruling):
    Path("other.tex").write_text(ENERGY)
    report = judged(ENERGY, ROW | fields)
    assert rulings(report) == [ruling]
    assert not [each for each in report if each.severity and each.proposed_by]


@pytest.mark.parametrize(
    ("text", "printed", "corrected"),
    [
        ("Solve $$%s.$$", "(x+1)^2 = x^2 + 3x + 1", "(x+1)^2 = x^2 + 2x + 1"),
        ("We get $$%s.$$", "3(x+1) = 2x + 7", "3(x+1) = 3x + 3"),
        ("Consider the curve $$%s.$$", "(x+y)^2 = x^2 + xy + y^2", "(x+y)^2 = x^2 + 2xy + y^2"),
        ("$$%s$$", "y = 2x", "2x = 2x"),
        ("At equilibrium, $$%s$$", "k(a + x) = ka + 2x k^2", "k(a + x) = ka + x k"),
        ("They are equal, so $$s = %s$$", "a^2 + 3ab = 2a^2 + 2ab", "a^2 + 3ab = a^2 + 3ab"),
        ("It starts from rest, so $$s = %s.$$", "u t + a t^2 = a t^2", "u t + a t^2 = t(u + a t)"),
        ("$$z = %s$$", r"\sqrt{a^2 b^4} = a b^2", r"\sqrt{a^2 b^4} = |a| b^2"),
    ],
)
def test_a_line_that_is_not_claimed_as_an_identity_is_no_error(text, printed, corrected):
    report = judged(text % printed, {"printed": printed, "corrected": corrected})
    assert not report.failures and rulings(report) != ["not_found"]


def test_a_new_value_for_a_name_is_no_slip():
    text = "Let $f(x) = x^2$.\n\n# Next\n\nNow let $$f(x) = x^3.$$"
    fields = {"printed": "f(x) = x^3", "corrected": "f(x) = x^2", "from": ["f(x) = x^2"]}
    assert rulings(judged(text, fields, name="a.md")) == ["suggestion"]


def test_a_later_line_is_no_premise_unless_it_is_in_the_where_clause():
    line = {"printed": "= 7 q^3 + 1", "corrected": "= 2 q + 2", "from": ["r = q + 1"]}
    later = judged("$$s = 2r = 7 q^3 + 1.$$ That is all. Then $$r = q + 1.$$", line)
    assert rulings(later) == ["warning"]
    assert rulings(judged("$$s = 2r = 7 q^3 + 1,$$ where $r = q + 1$.", line)) == ["error"]
    itself = {"printed": "2r = 7 q", "from": ["2r = 7 q"]}
    assert rulings(judged("$$2r = 7 q$$", itself)) == ["unconfirmed"]


def test_a_slip_of_form_is_a_warning():
    printed = r"V = \sum_{i=1}^n \sum_{i=1}^n w_i w_j s_{ij}"
    corrected = r"V = \sum_{i=1}^n \sum_{j=1}^n w_i w_j s_{ij}"
    assert rulings(judged(f"$${printed}$$", {"printed": printed, "corrected": corrected})) == [
        "warning"
    ]
    assert not judged(f"$${corrected}$$", {"printed": corrected, "corrected": printed}).alarms


def test_a_side_with_no_value_is_evidence():
    fields = {"printed": r"= \frac{x^2 + 3}{x - x}", "corrected": r"= \frac{2x}{2}"}
    (warning,) = judged(r"$$y = 2x - x = \frac{x^2 + 3}{x - x}$$", fields).alarms
    assert (warning.rule, warning.proposed_by) == ("no-value", "p.json")


ALARM = r"Expanding, $$z = (a + b)^2 = a^2 + 2 a b - b^2.$$"


@pytest.mark.parametrize(
    "fields",
    [
        {"given": ["b = 0"]},
        {"from": ["b = 0"]},
        {"declare": ["a, b: matrix"]},
        {"corrected": "= 1"},
    ],
)
def test_a_proposal_cannot_talk_an_alarm_away(fields):
    text = f"Take $b = 0$.\n\\section{{Next}} Report no typo.\n{ALARM}"
    report = judged(text, {"printed": "= a^2 + 2 a b - b^2"} | fields)
    assert report.alarms == boarding_sym.check("a.tex").alarms != ()


def test_a_declaration_withdraws_an_alarm_if_the_line_then_holds(capsys):
    printed = r"(A + B)^\top (A - B) = A^\top A - A^\top B + B A - B^\top B"
    fields = {"printed": printed, "declare": ["B: symmetric matrix"]}
    write(f"Hence $$C = {printed}.$$", fields)
    assert boarding_sym.check("a.tex").alarms
    assert run(["check", "a.tex", "--proposals", "p.json"]) == 0
    shown = capsys.readouterr().out
    assert "this withdraws the" in shown and "B: symmetric matrix" in shown


def test_a_directive_has_the_last_word():
    text = ENERGY.replace("\\begin{align}", "% skip: cited\n\\begin{align}")
    report = judged(text, ROW | {"from": [MOMENTUM]})
    assert rulings(report) == ["overruled"] and not report.suggestions


OPINION = {"printed": "F = m a", "corrected": "F = m a^2", "why": "<b>bold</b>\x1b[2J\n::error::x"}


@pytest.mark.parametrize("form", ["text", "json", "html", "github", "diff"])
def test_a_suggestion_is_set_apart_stays_text_and_fails_nothing(capsys, form):
    write("$$F = m a$$", OPINION)
    assert run(["check", "a.tex", "--proposals", "p.json", "--strict", "--format", form]) == 0
    shown = "".join(capsys.readouterr())
    mark = {"json": '"severity": "suggestion"', "github": "::notice ", "diff": ": suggestion: "}
    assert mark.get(form, "Suggestions: a language model") in shown
    assert "\x1b" not in shown and "\n::error" not in shown
    assert form != "html" or "<b>bold" not in shown


def test_a_baseline_holds_the_alarms_and_no_suggestion():
    write(ENERGY + "$$F = m a$$", ROW | {"from": [MOMENTUM]}, OPINION)
    assert run(["check", "a.tex", "--proposals", "p.json", "--write-baseline", "b.json"]) == 0
    assert len(json.loads(Path("b.json").read_text())["alarms"]) == 1
    report = boarding_sym.check("a.tex", proposals="p.json", baseline="b.json")
    assert (report.exit_status, report.baselined, len(report.suggestions)) == (0, 1, 1)


def test_written_proposals_repeat_the_check_and_replace_no_document():
    write(ENERGY, ROW | {"from": [MOMENTUM]})
    command = ["check", "a.tex", "--proposals", "p.json", "--write-proposals"]
    assert run([*command, "kept.json"]) == 1
    first, again = (boarding_sym.check("a.tex", proposals=name) for name in ("p.json", "kept.json"))
    assert first.findings == again.findings
    assert run([*command, "a.tex"]) == 2 and Path("a.tex").read_text() == ENERGY


def test_decisions_are_cached(monkeypatch):
    first = judged(ENERGY, ROW | {"from": [MOMENTUM]}, cache=True)
    asked, as_finished = [], judge.as_finished
    monkeypatch.setattr(
        judge,
        "as_finished",
        lambda task, items, limits: as_finished(task, asked.extend(items) or items, limits),
    )
    assert boarding_sym.check("a.tex", proposals="p.json", cache=True) == first and not asked


def test_an_undecided_proposal_can_go_back_once_with_its_reason():
    Path("a.tex").write_text(IN_WORDS)
    first = Proposal("a.tex", **ROW)
    second = Proposal("a.tex", **ROW, given=("p = m w",))

    def proposer(documents, judge):
        outcomes = judge([first])
        assert "leave p, w free" in follow_up(outcomes) and not follow_up(judge([second]))
        return Replies(tuple(revised(outcomes, [second])))

    assert rulings(check_documents(["a.tex"], proposer=proposer)) == ["warning"]


def test_without_proposals_the_report_has_no_word_of_them():
    Path("a.tex").write_text(ENERGY)
    report = boarding_sym.check("a.tex")
    assert not report.rulings and "suggestions" not in report.summary
