"""Documents to prompts: each a stretch, with the macros and equations that it may rest on."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import groupby
from pathlib import Path

from boarding_sym.documents.chains import Clause, join_chains
from boarding_sym.documents.items import Document, Formula
from boarding_sym.documents.macros import Macros
from boarding_sym.documents.readers.notebook import markdown_cells
from boarding_sym.documents.references import cited, with_markers
from boarding_sym.documents.source import Source
from boarding_sym.documents.tokens import TexToken, spell
from boarding_sym.errors import InputError
from boarding_sym.proofreading.proposals import instructions
from boarding_sym.proofreading.proposals.record import Judged

# In characters:
STRETCH_SIZE = 8_000
LEAD_IN, LEAD_OUT = 3_000, 600  # the text just before a stretch, and just after it
EARLIER_SIZE = 5_000  # of the formulas from further back
MAX_PROSE_LINE = 2_000
MAX_MACRO = 300

PROSE_REACH = 10  # lines from a formula; code, pictures and text further off are not shown
MAX_NAME = 12  # tokens on the left of a definition

_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*)%.*")
_NAME = re.compile(r"(?:\\[a-zA-Z]+\{)*(?:\\[a-zA-Z]+|[a-zA-Z])\}*(?:_(?:\{[^{}]*\}|\\?\w))?")

Line = tuple[Source, int, str]


@dataclass(frozen=True)
class Prompt:
    """``name`` suits a file. ``stretch`` changes with the text, and not with its place."""

    name: str
    stretch: str
    file: str
    first: int
    last: int
    text: str

    @property
    def place(self) -> str:
        return f"{self.file}:{self.first}-{self.last}"

    def holds(self, file: str, line: int) -> bool:
        return Path(file).name == Path(self.file).name and self.first <= line <= self.last


def prompts_for(documents: Iterable[Document]) -> list[Prompt]:
    """One for each stretch that states a relation, in reading order."""
    prompts: dict[tuple[str, int, str], Prompt] = {}
    for document in documents:
        listing = _Listing(document)
        for stretch in listing.stretches():
            (source, first, _), last = stretch[0], stretch[-1][1]
            text = "\n".join(text for _, _, text in stretch)
            digest = sha256(text.encode(errors="replace")).hexdigest()[:8]
            stem = re.sub(r"[^\w-]+", "-", Path(source.name).stem).strip("-")[:40]
            name, whole = f"{len(prompts) + 1:03}-{stem}", listing.prompt(stretch, digest)
            # A chapter that two main files include is asked about once.
            prompts.setdefault(
                (source.name, first, digest), Prompt(name, digest, source.name, first, last, whole)
            )
    return list(prompts.values())


def write_prompts(prompts: Sequence[Prompt], folder: Path) -> None:
    """Prompts of an earlier run are replaced or removed. No other file is touched."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = [path for path in folder.glob("[0-9][0-9][0-9]*-*.txt") if _is_a_prompt(path)]
        paths = {folder / f"{prompt.name}.txt": prompt for prompt in prompts}
        if taken := [path for path in paths if path.exists() and path not in old]:
            raise InputError(f"cannot write {taken[0]}: it exists, and is not a prompt")
        for path in old:
            path.unlink()
        for path, prompt in paths.items():
            path.write_text(prompt.text, "utf-8", "replace")
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot write prompts to {folder}: {cause}") from None


def _is_a_prompt(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(instructions.HEADING.encode())


def follow_up(judged: Iterable[Judged]) -> str:
    """The message that sends the undecided proposals back with their reasons; "" if none is."""
    entries = [
        f"- {each.proposal.file}, line {each.proposal.line}: {each.proposal.printed}\n"
        f"  {each.reason}"
        for each in judged
        if each.is_undecided
    ]
    return "\n".join([instructions.FOLLOW_UP, *entries]) if entries else ""


class _Listing:
    """The lines of a document that a prompt may show: its formulas, and the text near them."""

    def __init__(self, document: Document) -> None:
        self.macros = document.macros
        self.clauses = [each for each in join_chains(document.items) if isinstance(each, Clause)]
        self.extents = {clause.formula: _extent(clause.formula) for clause in self.clauses}
        self._own = {source: list(self._shown(source)) for source in document.sources}

    def _shown(self, source: Source) -> Iterator[Line]:
        extents = (extent for each, extent in self.extents.items() if each.source is source)
        inside = {number for extent in extents for number in extent}
        near = {n + step for n in inside for step in range(-PROSE_REACH, PROSE_REACH + 1)}
        is_latex = source.name.lower().endswith((".tex", ".ltx"))
        for number, text in _numbered(source):
            text = (_COMMENT.sub(r"\1", text) if is_latex else text).strip()
            if number in near and text:
                yield source, number, text if number in inside else text[:MAX_PROSE_LINE]

    def stretches(self) -> Iterator[list[Line]]:
        """Of about equal size within a file, and cut outside formulas and chains."""
        for source in dict.fromkeys(clause.formula.source for clause in self.clauses):
            clauses = [clause for clause in self.clauses if clause.formula.source is source]
            stating = {
                number
                for clause in clauses
                if clause.links or clause.formula.display
                for number in self.extents[clause.formula]
            }
            joined = {number for clause in clauses for number in self._continued(clause)}
            for stretch in _cut(self._own.get(source, []), joined):
                if any(number in stating for _, number, _ in stretch):
                    yield stretch

    def _continued(self, clause: Clause) -> range:
        """The lines before which no stretch may start: a display goes with its neighbours."""
        extent, margin = self.extents[clause.formula], 2 * clause.formula.display
        return range(extent.start + 1 - margin, extent.stop + margin)

    def prompt(self, stretch: list[Line], digest: str) -> str:
        source, own = stretch[0][0], self._own[stretch[0][0]]
        start = own.index(stretch[0])
        before = list(_up_to(LEAD_IN, reversed(own[:start])))[::-1]
        after = list(_up_to(LEAD_OUT, own[start + len(stretch) :]))
        earlier = [*self._earlier(source, stretch, (before or stretch)[0][1]), *before]
        sections = {
            instructions.MACROS: "\n".join(_macros(self.macros, [*earlier, *stretch, *after])),
            instructions.EARLIER: _listed(earlier),
            instructions.STRETCH: _listed(stretch),
            instructions.LATER: _listed(after),
        }
        task, closing = (
            text.replace('"STRETCH"', f'"{digest}"')
            for text in (instructions.TASK, instructions.CLOSING)
        )
        body = (f"=== {title} ===\n{text}\n" for title, text in sections.items() if text)
        return "\n".join([task, *body, f"=== {closing} ===\n"])

    def _earlier(self, source: Source, stretch: list[Line], shown_from: int) -> list[Line]:
        """The formulas that it cites, and then the latest that give one of its names a value."""
        numbers = range(stretch[0][1], stretch[-1][1] + 1)
        own = [
            index
            for index, clause in enumerate(self.clauses)
            if clause.formula.source is source and self.extents[clause.formula].start in numbers
        ] or [0]
        words = " ".join(text for _, _, text in stretch)
        labels = {*cited(with_markers(words)), *re.findall(r"[`\"#@]([\w:.-]+)", words)}
        used = {name for index in own for name in _names(self.clauses[index].formula.tokens)}
        candidates = [
            clause
            for clause in reversed(self.clauses[: own[0]])
            if clause.formula.source is not source or self.extents[clause.formula][0] < shown_from
        ]
        wanted = [clause for clause in candidates if labels.intersection(clause.labels)]
        for clause in sorted(candidates, key=lambda clause: not clause.formula.display):
            head = clause.chain.members[0].tokens if clause.links else ()
            if 0 < len(head) <= MAX_NAME and used.intersection(name := _names(head)[:1]):
                used.difference_update(name)
                wanted.append(clause)
        chosen: dict[Line, None] = {}
        room = EARLIER_SIZE
        for formula in dict.fromkeys(clause.formula for clause in wanted):
            lines = [line for line in self._lines_of(formula) if line not in chosen]
            if _size(lines) <= room:
                room -= _size(lines)
                chosen.update(dict.fromkeys(lines))
        order = list(self._own)
        return sorted(
            (line for line in chosen if line[0] is not source or line[1] < shown_from),
            key=lambda line: (line[0] is source, order.index(line[0]), line[1]),
        )

    def _lines_of(self, formula: Formula) -> list[Line]:
        lines, extent = self._own.get(formula.source, []), self.extents[formula]
        start, stop = (
            bisect_left(lines, number, key=lambda line: line[1])
            for number in (extent.start, extent.stop)
        )
        return lines[max(0, start - formula.display) : stop]  # with the words that lead to it


def _extent(formula: Formula) -> range:
    end = max((token.end for token in formula.tokens), default=formula.start)
    return range(formula.source.position(formula.start)[0], formula.source.position(end)[0] + 1)


def _numbered(source: Source) -> Iterator[tuple[int, str]]:
    """Of a notebook, only the text cells, and without the escapes of JSON."""
    if not source.is_notebook:
        yield from enumerate(source.text.split("\n"), 1)
        return
    for cell in markdown_cells(source):
        for line in re.finditer(".+", cell.text):
            yield source.position(cell.origin(line.start()))[0], line[0]


def _size(lines: Iterable[Line]) -> int:
    return sum(len(text) + 6 for _, _, text in lines)


def _cut(lines: list[Line], joined: set[int]) -> Iterator[list[Line]]:
    total = _size(lines)
    share = total / max(1, -(-total // STRETCH_SIZE))
    stretch: list[Line] = []
    size = 0
    for line in lines:
        is_joined = line[1] in joined and size < 3 * STRETCH_SIZE
        if size >= share and not is_joined:
            yield stretch
            stretch, size = [], 0
        stretch.append(line)
        size += _size([line])
    if stretch:
        yield stretch


def _up_to(room: int, lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        if room <= 0:
            return
        room -= _size([line])
        yield line


def _listed(lines: Sequence[Line]) -> str:
    rows = []
    for source, group in groupby(lines, lambda line: line[0]):
        rows += [f"file: {source.name}", *(f"{number}| {text}" for _, number, text in group)]
    return "\n".join(rows)


def _names(tokens: Sequence[TexToken]) -> list[str]:
    """Letters with their accents and subscripts, roughly: they only choose what is shown."""
    return [re.sub(r"[{}]", "", name) for name in _NAME.findall(spell(tokens))]


def _macros(macros: Macros | None, lines: Sequence[Line]) -> Iterator[str]:
    """The author's macros that the lines use, and those that these use in turn."""
    names = list(dict.fromkeys(re.findall(r"\\[a-zA-Z]+", " ".join(t for _, _, t in lines))))
    for name in names:
        macro = macros.get(name) if macros and macros.is_own(name) else None
        if macro is None or callable(macro.body):
            continue
        names += (text for text in dict.fromkeys(macro.body) if text not in names)
        body = spell([TexToken(text, 0, 0) for text in macro.body])
        arguments = "".join(
            f"[#{number}]" if parameter.opener else f"{{#{number}}}"
            for number, parameter in enumerate(macro.parameters, 1)
        )
        if len(body) <= MAX_MACRO:
            yield f"{name}{arguments} means {body}"
