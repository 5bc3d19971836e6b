"""``boarding-sym check``."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from boarding_sym.cli.claim_options import document_time_option, notation_option
from boarding_sym.cli.derived import module_option
from boarding_sym.cli.main import INTERRUPTED
from boarding_sym.cli.options import format_option, output_option
from boarding_sym.cli.progress import ProgressBar, progress_bar
from boarding_sym.reporting.escaping import escape_line
from boarding_sym.reporting.output import check_destination, write_output

if TYPE_CHECKING:
    from boarding_sym.proofreading.quantities import Provider
    from boarding_sym.proofreading.report import Report
    from boarding_sym.proofreading.settings import Projects
    from boarding_sym.verifying.finding import Finding


@click.command("check")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--assume", multiple=True, metavar="CONDITION", help="Holds everywhere; repeats.")
@click.option("--macros", multiple=True, metavar="FILE", help="Read LaTeX macros from FILE first.")
@notation_option
@module_option
@click.option("--select", multiple=True, metavar="RULE,...", help="Use only these rules.")
@click.option("--ignore", multiple=True, metavar="RULE,...", help="Turn these rules off.")
@click.option("--baseline", metavar="FILE", help="Report only the alarms that FILE does not hold.")
@click.option("--write-baseline", metavar="FILE", help="Accept today's alarms: write them to FILE.")
@click.option("--force-exclude", is_flag=True, help="Apply 'exclude' to the named paths too.")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@click.option("--strict", is_flag=True, help="Fail on undecided and unread formulas too.")
@click.option("--prove", is_flag=True, help="Try to prove what holds; slower.")
@click.option("--all", "everything", is_flag=True, help="List every finding, not only alarms.")
@click.option("--unchecked", is_flag=True, help="List only the steps that were not checked.")
@click.option("--diff", is_flag=True, help="Print the repairs as a patch. No file is changed.")
@click.option(
    "--write-prompts", metavar="FOLDER", help="Write prompts for a language model; check nothing."
)
@click.option(
    "--proposals", multiple=True, metavar="FILE-OR-FOLDER", help="Judge a language model's replies."
)
@click.option("--model", metavar="NAME", help="Send the text to this language model for proposals.")
@click.option("--model-url", metavar="URL", help="Its server, as in http://localhost:8080/v1.")
@click.option("--write-proposals", metavar="FILE", help="Keep the proposals in FILE.")
@document_time_option
@format_option("text", "json", "github", "html", "diff")
@output_option()
def command(
    paths: tuple[str, ...],
    assume: tuple[str, ...],
    macros: tuple[str, ...],
    notation: str | None,
    modules: tuple[str, ...],
    select: tuple[str, ...],
    ignore: tuple[str, ...],
    baseline: str | None,
    write_baseline: str | None,
    force_exclude: bool,
    no_cache: bool,
    strict: bool,
    prove: bool,
    everything: bool,
    unchecked: bool,
    diff: bool,
    write_prompts: str | None,
    proposals: tuple[str, ...],
    model: str | None,
    model_url: str | None,
    write_proposals: str | None,
    time_limit: float,
    output_format: str,
    output: Path | None,
) -> int:
    """Proofread the formulas of documents.

    PATH is a folder, - for standard input, or a file: LaTeX, Markdown, a notebook,
    reStructuredText, PreTeXt, HTML, Python, Word, PDF or an arXiv archive. Settings come from
    [tool.boarding-sym] in pyproject.toml. The exit status is 1 if a formula is refuted, and 2 if
    a file or a directive could not be used.

    \b
    Example:
      boarding-sym check paper.tex --macros preamble.tex
    """
    from boarding_sym.workers import Limits, start_early

    limits = Limits(time_limit)
    if write_prompts is None:
        start_early("boarding_sym.proofreading.examine")
    from boarding_sym.proofreading.baseline import NewBaseline
    from boarding_sym.proofreading.cache import Cache
    from boarding_sym.proofreading.run import check_documents
    from boarding_sym.proofreading.settings import Projects, Settings
    from boarding_sym.reporting.findings import needing_attention

    if diff and output_format not in ("text", "diff"):
        raise click.UsageError(f"--diff cannot be combined with --format {output_format}")
    if unchecked and (everything or diff or output_format not in ("text", "json")):
        other = "--all" if everything else "--diff" if diff else f"--format {output_format}"
        raise click.UsageError(f"--unchecked cannot be combined with {other}")
    new_baseline = None
    if write_baseline is not None:
        check_destination(Path(write_baseline))
        new_baseline = NewBaseline(write_baseline)
    options = Settings(
        macros=macros,
        assume=assume,
        notation=notation or "",
        select=_names(select),
        ignore=_names(ignore),
        baseline="" if new_baseline else baseline,
    )
    projects = Projects(options)
    chosen = [path for path in paths if not (force_exclude and projects.excludes(path))]
    if write_prompts is not None:
        if proposals or model or model_url or write_proposals or write_baseline or output:
            raise click.UsageError(
                "--write-prompts checks nothing, so it takes no proposals, model or output"
            )
        return _write_prompts(chosen, projects, write_prompts)
    proposer = asker = None
    if model is not None or model_url is not None:
        from boarding_sym.proofreading.proposals.asking import model_proposer

        asker = model_proposer(model, model_url, not no_cache, bool(proposals))
    if proposals:
        from boarding_sym.proofreading.proposals.stored import StoredReplies

        proposer = StoredReplies(proposals)
    if write_proposals is not None:
        if not (proposer or asker):
            raise click.UsageError("--write-proposals needs a source of proposals")
        from boarding_sym.proofreading.proposals.stored import check_replaceable

        check_destination(Path(write_proposals))
        check_replaceable(write_proposals)
    with progress_bar("Checking") as bar:
        printer = _Printer("diff" if diff else output_format, everything, unchecked, output, bar)
        if asker:
            asker.report_progress(bar)
            with bar.hidden():
                _say("note", f"asking {asker.server.model} at {asker.server.host}")
        report = check_documents(
            chosen,
            projects,
            strict=strict,
            prove=prove,
            quantities=_quantities(modules),
            limits=limits,
            cache=None if no_cache else Cache(),
            on_progress=bar,
            on_finding=printer.add,
            proposer=asker or proposer,
        )
    if asker:
        report = asker.with_warnings(report)
        _say("note", str(asker.completer.usage))
    inputs = (*report.files, *modules, *projects.files, *filter(None, [write_baseline]))
    inputs += (*(proposer.files if proposer else ()), *filter(None, [write_proposals]))
    if output and os.path.realpath(output) in map(os.path.realpath, inputs):
        raise click.UsageError(f"--output would replace {output}, which is being checked")
    printer.finish(report)
    if report.is_interrupted:
        return INTERRUPTED
    if write_proposals is not None:
        from boarding_sym.proofreading.proposals.record import proposals_text

        write_output(proposals_text(report.proposals, report.unanswered), Path(write_proposals))
        _say("note", f"wrote the proposals to {write_proposals}")
    if not (write_baseline and new_baseline):
        return report.exit_status
    if report.problems:
        _say("error", f"{write_baseline} is not written, since not everything could be checked")
        return report.exit_status
    write_output(new_baseline.text(needing_attention(report), report.files), Path(write_baseline))
    _say("note", f"wrote the baseline {write_baseline}")
    return 0


def _write_prompts(paths: list[str], projects: "Projects", folder: str) -> int:
    from boarding_sym.documents.files import read_documents
    from boarding_sym.proofreading.proposals.prompts import prompts_for, write_prompts

    documents = read_documents(paths, projects.macros, projects)
    prompts = prompts_for(map(projects.reported, documents))
    write_prompts(prompts, Path(folder))
    problems = [problem for document in documents for problem in document.problems]
    for problem in problems:
        _say("error", problem)
    _say("note", f"wrote {len(prompts)} prompt{'s' * (len(prompts) != 1)} to {folder}")
    return 2 if problems else 0


def _names(lists: Iterable[str]) -> tuple[str, ...]:
    return tuple(name for given in lists for name in given.replace(",", " ").split())


def _quantities(modules: tuple[str, ...]) -> "Provider":
    from boarding_sym.api import package_quantity

    if not modules:
        return package_quantity
    from boarding_sym.deriving.quantities import with_modules

    return with_modules(modules, package_quantity)


def _say(kind: str, message: str) -> None:
    click.echo(f"boarding-sym: {kind}: {escape_line(message)}", err=True)


class _Printer:
    """Text and annotations are printed as they come. A file, and any other format, is one piece."""

    def __init__(
        self, form: str, everything: bool, unchecked: bool, output: Path | None, bar: ProgressBar
    ) -> None:
        self.form, self.output, self.bar = form, output, bar
        self.everything, self.unchecked = everything, unchecked
        self.held: list[str] = []

    def add(self, finding: "Finding", fails: bool) -> None:
        from boarding_sym.reporting.findings import finding_github, finding_text

        if self.unchecked or finding.severity == "suggestion":
            return  # both are listed at the end
        if self.form == "text" and (fails or finding.severity or self.everything):
            piece = finding_text(finding) + "\n\n"
        elif self.form == "github" and (fails or finding.severity):
            piece = finding_github(finding, fails) + "\n"
        else:
            return
        if self.output:
            self.held.append(piece)
        else:
            with self.bar.hidden():
                write_output(piece)

    def finish(self, report: "Report") -> None:
        from boarding_sym.reporting.findings import finding_place, summary_text, warning_line

        for kind, messages in (("warning", report.warnings), ("error", report.problems)):
            for message in messages:
                _say(kind, message)
        if report.files or self.form in ("json", "github"):
            write_output(self._rest(report), self.output)
        if self.form == "diff" and report.files:
            # The patch mends errors only, so a warning would go unseen.
            for finding in (each for each in report.alarms if each.severity == "warning"):
                _say("warning", warning_line(finding))
            for finding in (*report.withdrawn, *report.suggestions):
                what = finding.severity or finding.notes[0]
                _say("note", f"{finding_place(finding)}: {what}: {finding.formula}")
            click.echo(summary_text(report), err=True)

    def _rest(self, report: "Report") -> str | bytes:
        from boarding_sym.reporting import findings
        from boarding_sym.reporting.tables import render_json

        if self.form == "html":
            from boarding_sym.reporting.html import check_page

            return check_page(report, self.everything)
        if self.form == "json":
            return render_json(findings.report_json(report, self.unchecked))
        if self.form == "diff":
            return findings.report_diff(report)
        if self.form == "github":
            return "".join(self.held) + findings.summary_github(report)
        listed = findings.unchecked_text(report) if self.unchecked else findings.set_apart(report)
        return "".join(self.held) + "\n\n".join([*listed, findings.summary_text(report)])
