"""The checked documents as HTML: their text in order, with the verdict beside each step."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence

from boarding_sym.documents.items import (
    Boundary,
    Directive,
    Document,
    Formula,
    Heading,
    Item,
    Table,
    Words,
)
from boarding_sym.documents.source import Source
from boarding_sym.proofreading.links import Link
from boarding_sym.proofreading.report import Report
from boarding_sym.reporting.escaping import escape_html
from boarding_sym.reporting.findings import (
    NOT_CHECKED,
    finding_place,
    remedy_comments,
    standing,
    symbol_groups,
)
from boarding_sym.reporting.html_clippings import Clippings
from boarding_sym.reporting.html_findings import finding_card, finding_formula, finding_remarks
from boarding_sym.reporting.html_formulas import (
    Note,
    display_html,
    inline_html,
    step_html,
    worst_tone,
)
from boarding_sym.reporting.html_prose import Prose
from boarding_sym.verifying.finding import Finding, Verdict

_SIGNS = {"error": "✗", "warning": "!", "unchecked": "?", "confirmed": "✓"}
# Environments that only lay their content out. Any other is named, as a theorem is.
_LAYOUT = re.compile(
    r".*(fig|table|tabu|page|cols?|columns?|equations|list|itemize|enumerate|description|size"
    r"|center|flush|quot|small|frame|box|text|matter|spac|appendi).*",
    re.IGNORECASE,
)


class ManuscriptView:
    """The parts of the page that show a report's documents, and the links into them.

    ``cards`` are the findings that the page shows in full. With ``everything``, each note also
    says how the letters were taken.
    """

    def __init__(self, report: Report, cards: Sequence[Finding], everything: bool) -> None:
        self._report, self._everything = report, everything
        self._cards, self._unchecked = set(map(id, cards)), set(map(id, report.unchecked))
        self._remedies = remedy_comments(report)
        placed = report._manuscript.findings
        self._numbers = {id(finding): number for number, (_, finding) in enumerate(placed)}
        # A finding names each premise by its text and line, and its own file is looked in first.
        self._links = {
            (file, f"{link.shown} (line {link.line})"): link
            for link in (*(link for link, _ in placed), *report._manuscript.premises)
            for file in (None, link.source.name)
        }
        self._findings: dict[Note, Finding] = {}
        self._anchors: dict[Link, int] = {}
        self._notes: dict[Source, list[Note]] = defaultdict(list)
        for link, finding in placed:
            self._notes[link.source].append(note := self._note(link, finding))
            self._findings[note] = finding
        for link, number in self._anchors.items():
            self._notes[link.source].append(Note(link, f'<i id="p{number}"></i>', is_anchor=True))
        self._contents: list[str] = []
        items = (item for document in report._manuscript.documents for item in document.items)
        self._clippings = Clippings(
            [(link.source, link.start) for link, finding in placed if id(finding) in self._cards]
            + [
                (i.source, i.start)
                for i in items
                if isinstance(i, Formula) and i.display and i.problem
            ]
        )

    def card(self, finding: Finding) -> str:
        """A finding's card as the target of its note, with a link back."""
        if (number := self._numbers.get(id(finding))) is None:
            return finding_card(finding, self._report.expansions)
        link = self._report._manuscript.findings[number][0]
        clipping = self._clippings.html(link.source, link.start)
        card = finding_card(finding, self._report.expansions, clipping=clipping)
        back = f'<a class="back" href="#s{number}">Show in the text</a>'
        return f'<div id="c{number}">{back}{card}</div>'

    def unchecked_list(self) -> str:
        """A folded list of links to the steps that were not checked."""
        rows = "".join(
            f'<li><a class="place" href="#s{self._numbers[id(step)]}">'
            f"{escape_html(finding_place(step))}</a> {escape_html(step.reason)}</li>"
            for step in self._report.unchecked
        )
        return _folded(f"Steps {NOT_CHECKED} ({len(self._report.unchecked)})", rows)

    def documents(self) -> list[str]:
        """A folded table of contents, and a section for each document that has a finding."""
        sections = [
            f'<section class="manuscript"><div>{"".join(self._document(document))}</div></section>'
            for document in self._report._manuscript.documents
            if any(source in self._notes for source in document.sources)
        ]
        return [_folded("Contents", "".join(self._contents)) * (len(self._contents) > 1), *sections]

    def _note(self, link: Link, finding: Finding) -> Note:
        tone, number = self._tone(finding), self._numbers[id(finding)]
        word = NOT_CHECKED if id(finding) in self._unchecked else standing(finding)
        head = f"<b>{_SIGNS[tone]} {word}</b>" if tone in _SIGNS else f"{word}:"
        if id(finding) in self._cards:
            head = f'<a href="#c{number}">{head}</a>'
        parts = finding_remarks(finding, has_reason=self._everything or not finding.holds)
        if finding.premises:
            links = ", ".join(self._premise(finding, premise) for premise in finding.premises)
            parts.insert(0 if finding.holds else len(parts), f"from {links}")
        remedy = self._remedies.get(id(finding))
        code = f' <code class="source">{escape_html(remedy)}</code>' if remedy else ""
        groups = symbol_groups(finding) if self._everything else ()
        letters = "".join(f" <i>{escape_html(group)}</i>" for group in groups)
        extra = f' id="s{number}"' * (tone != "plain" or id(finding) in self._cards)
        extra += f' title="{escape_html(finding.reason)}"' * bool(finding.holds and finding.reason)
        html = f'<span class="note {tone}"{extra}>{head} {"; ".join(parts)}{letters}{code}</span>'
        return Note(link, html, tone)

    def _tone(self, finding: Finding) -> str:
        if finding.verdict == Verdict.REFUTED:
            return "error"
        if finding.severity or finding.erratum:
            return "warning"
        if finding.verdict == Verdict.SKIPPED and id(finding) not in self._unchecked:
            return "plain"
        return "confirmed" if finding.holds else "unchecked"

    def _premise(self, finding: Finding, premise: str) -> str:
        link = self._links.get((finding.file, premise)) or self._links.get((None, premise))
        if link is None:
            return f'<code class="source">{escape_html(premise)}</code>'
        file = f" of {link.source.name}" * (link.source.name != finding.file)
        region = link.source.region(link.start)
        where = f"page {region.page}" if region else f"line {link.line}"
        name = f"({link.label})" if link.label else f"{where}{file}"
        number = self._anchors.setdefault(link, len(self._anchors))
        return f'<a href="#p{number}" title="{escape_html(link.shown)}">{escape_html(name)}</a>'

    def _document(self, document: Document) -> Iterator[str]:
        prose = Prose(document)
        items = list(prose.items())
        notes = self._notes_by_item(items, document.sources)
        top = min((item.level for item in items if isinstance(item, Heading)), default=0)
        yield self._heading(2, escape_html(document.sources[0].name))
        parts: list[Words | str] = []
        opener = Boundary("paragraph")
        for item in (*items, Boundary("paragraph")):
            own, apart = _split(item, notes.get(id(item), []))
            if isinstance(item, Words):
                parts.append(item)
            elif isinstance(item, Formula) and not item.display:
                parts.append(_inline(item, own))
            if isinstance(item, Words) or (_is_inline(item) and not any(map(_is_shown, apart))):
                parts += (note.html for note in apart if note.is_anchor)
                continue
            yield _paragraph(opener, prose.paragraph(parts, opener.kind == "begin"))
            parts, opener = [], item if isinstance(item, Boundary) else Boundary("paragraph")
            if isinstance(item, Heading):
                yield self._heading(min(3 + item.level - top, 6), prose.title(item.title))
            elif isinstance(item, Formula) and item.display:
                yield self._clippings.html(item.source, item.start) + display_html(item, own)
            elif isinstance(item, Table):
                yield _table(item, apart, prose)
            elif isinstance(item, Directive):
                text = f"{item.name}: {item.argument}".removesuffix(": ")
                yield f'<p class="directive source">{escape_html(text)}</p>'
            yield from map(self._apart, apart)
        yield from map(self._apart, notes.get(0, []))

    def _heading(self, level: int, html: str) -> str:
        number = len(self._contents)
        self._contents.append(f'<li class="level{level}"><a href="#h{number}">{html}</a></li>')
        # A browser lays out only the parts that are in view, which keeps a book quick.
        return f'</div><div class="part"><h{level} id="h{number}">{html}</h{level}>\n'

    def _notes_by_item(
        self, items: Sequence[Item], sources: Sequence[Source]
    ) -> dict[int, list[Note]]:
        """By the ``id`` of the directive, formula or table that each is at; 0 if there is none."""
        directives = {(i.source, i.start): i for i in items if isinstance(i, Directive)}
        holders: dict[Source, list[Formula | Table]] = defaultdict(list)
        for item in sorted((i for i in items if isinstance(i, Formula | Table)), key=_start):
            holders[item.source].append(item)
        found: dict[int, list[Note]] = defaultdict(list)
        for source in dict.fromkeys(sources):
            for note in self._notes.get(source, ()):
                index = bisect_right(holders[source], note.link.start, key=_start)
                before = holders[source][index - 1] if index else None
                holder = directives.get((source, note.link.start), before)
                found[id(holder) if holder else 0].append(note)
        return found

    def _apart(self, note: Note) -> str:
        """A note on a formula that the text does not show, such as a table's, with that formula."""
        if not _is_shown(note):
            return note.html * note.is_anchor
        formula = finding_formula(self._findings[note], self._report.expansions)
        return step_html(formula, [note], note.tone)


def _start(item: Formula | Table) -> int:
    return item.start


def _is_inline(item: Item) -> bool:
    return isinstance(item, Formula) and not item.display


def _is_shown(note: Note) -> bool:
    return note.tone != "plain"


def _split(item: Item, notes: Sequence[Note]) -> tuple[list[Note], list[Note]]:
    """The notes on a formula's own text, and the others."""
    offsets = {token.start for token in item.tokens} if notes and isinstance(item, Formula) else ()
    own = [note for note in notes if not note.offsets.isdisjoint(offsets)]
    return own, [note for note in notes if note.offsets.isdisjoint(offsets)]


def _inline(formula: Formula, notes: Sequence[Note]) -> str:
    """A formula whose links were all skipped has no note. It is green only if all of them hold."""
    tone, html = worst_tone(notes), inline_html(formula.tokens)
    said = "".join(note.html for note in notes if tone != "plain" or note.is_anchor)
    if tone == "confirmed" and not all(_is_shown(note) or note.is_anchor for note in notes):
        tone = "plain"
    return f'<span class="inline {tone}">{html}{said}</span>' if said else html


def _paragraph(opener: Boundary, html: str) -> str:
    if opener.kind == "begin" and not _LAYOUT.fullmatch(opener.name):
        html = f"<b>{escape_html(opener.name.capitalize())}.</b> {html}"
    start = '<p class="item">' if opener.kind == "item" else "<p>"
    return f"{start}{html}</p>\n" if html else ""


def _table(table: Table, notes: Sequence[Note], prose: Prose) -> str:
    rows = []
    for row in table.rows:
        rows.append("<tr>")
        for cell in row:
            tone = worst_tone([note for note in notes if cell.start <= note.link.start < cell.end])
            html = inline_html(cell.tokens) if cell.is_math else prose.title(cell.text)
            rows.append(f'<td class="{tone}">{html} {_SIGNS.get(tone, "")}</td>')
    return f'<div class="scroll"><table>{"".join(rows)}</table></div>\n'


def _folded(title: str, rows: str) -> str:
    html = f'<details><summary>{title}</summary><ul class="index">{rows}</ul></details>'
    return html if rows else ""
