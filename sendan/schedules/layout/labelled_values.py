"""A label with its value, outside any table: in cells side by side, or in a sentence such as “Fc24, dt = 70”."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sendan.fields import member_fields
from sendan.schedules.formats.grid import Grid, Unreadable, typed
from sendan.schedules.meaning.cell_contents import CellContent, content_of
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.meaning.terms import speaks_of, terms_called
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.grades import grades_in
from sendan.units.numbers import is_bare_number, read_quantity
from sendan.units.registry import STRESS
from sendan.units.spelling import narrow, read_unit

#: Some cells of a sheet: the text in each column of each row.
Lines = Mapping[int, Mapping[int, str]]
_NUMBER = re.compile(r"""(?<![A-Za-z\d.#@φØø])[-▲]?\d(?:[\d,]*\d)?(?:\.\d+)?( ?(?:[%°"]|[A-Za-z][A-Za-z/·・^\d]*))?""")
BAR_SIZE = re.compile(r"(?<![A-Za-z])(?:D|HD|φ|Ø)(\d{1,2})(?!\d)")
_ITEM_NUMBER = re.compile(r"\(?\d{1,2}[.)](?= ?[^\d\s])")
_BARS = re.compile(r"[□(]?\d*\)?L?[- ]?[A-Za-zφØø#]{1,2}\d{1,2}(?: ?(?:@|ctc) ?\d+\"?)?")
_CLAUSE = re.compile(r"[、;。※]|,(?!\d{3}\b)|\. |\s[-/]\s|\s{2,}|^[ /]+|/(?![A-Za-z])")
_CLAUSE_END = re.compile(r"\s*($|[,、;。/()※]|\.(?!\d)|\s|と|で|を|以上|[A-Za-zΑ-ω']{1,4} ?=)")
_STRAY_END = re.compile(r"\s*($|[,、;。/()]|\.(?!\d)|と|で|を|に)")
_EQUALS = re.compile(r"(\s*(\(?=|[:は]|を|\bis\b|\bof\b|\b(is )?taken as\b|\bshall be\b))*\s*$", re.I)
_LONGEST_SENTENCE, _LONGEST_NAME, _MOST_CELLS = 400, 40, 60


class LabelledValue(NamedTuple):
    """``labels`` name the value's field, and ``around`` is any other words that may say what it is of.

    ``note`` is its line, to quote. A value is ``one_of_several`` where its label has a run of them. One is
    ``unlabelled`` where nothing names it, though it may be a strength.
    """

    row: int
    column: int
    labels: tuple[str, ...]
    value: object
    note: str
    unit: str = ""
    around: str = ""
    in_sentence: bool = False
    one_of_several: bool = False
    unlabelled: bool = False


def labelled_values(grid: Grid, lines: Lines, header_reader: HeaderReader) -> Iterator[LabelledValue]:
    above: dict[int, str] = {}
    for row, cells in sorted(lines.items()):
        above = above if row - 1 in lines else {}
        yield from _LineReader(grid, row, cells, above, header_reader).values() if len(cells) <= _MOST_CELLS else ()
        above = above | {column: text for column, text in cells.items() if not is_value(text)}


def is_value(text: str) -> bool:
    return content_of(text) != CellContent.WORDS


class _LineReader:
    """``above`` holds the nearest words over each column."""

    def __init__(
        self, grid: Grid, row: int, cells: Mapping[int, str], above: Mapping[int, str], header_reader: HeaderReader
    ) -> None:
        self.grid, self.row, self.above, self.header_reader = grid, row, above, header_reader
        self.cells = [
            (column, text) for column, text in cells.items() if not pattern("no_label").fullmatch(narrow(text))
        ]
        self.note = " ".join(cells.values())

    def values(self) -> Iterator[LabelledValue]:
        labels: list[str] = []
        unit, i = "", 0
        while i < len(self.cells):
            column, text = self.cells[i]
            if run := self._run(i, labels):
                i += len(run)
                if i < len(self.cells) and not unit and _is_unit(self.cells[i][1], follows_a_value=True):
                    unit, i = self.cells[i][1], i + 1
                after = self._words_after(i, _is_a_strength(text, unit))
                i += bool(after)
                yield from self._in_cells(run, labels, unit, after)
                yield from self._second_value(i, labels, unit)
                labels, unit = labels if after else [], ""
                continue
            if labels and _is_unit(text, follows_a_value=False):
                unit = text
            elif not self._labels_a_strength(i) and (
                found := list(self._in_sentence(column, narrow(text)[:_LONGEST_SENTENCE], labels))
            ):
                yield from found
                labels, unit = [], ""
            elif is_blank(text):
                labels, unit = [], ""
            else:  # after a unit, the label before it had no value
                labels, unit = [*labels[-2:] * (not unit), text], ""
            i += 1

    def _words_after(self, i: int, of_a_strength: bool) -> str:
        """On a line that ends with “stirrups” or “blinding”, such words say what the strength before them is of.

        After any value, they may say that it is a tension, a cube's strength, or not yet factored.
        """

        def gives_a_scope(text: str) -> bool:
            is_scope = speaks_of(text, "main", "stirrups", "other_concrete", *member_fields()["kind"].words)
            return (
                (is_scope or bool(BAR_SIZE.search(narrow(text)))) and not is_value(text) and len(text) < _LONGEST_NAME
            )

        text, last = self.cells[i][1] if i < len(self.cells) else "", self.cells[-1][1]
        changes = speaks_of(text, "cube") or any(
            pattern(each).search(narrow(text)) for each in ("tension", "unfactored")
        )
        is_trailing = of_a_strength and gives_a_scope(text) and gives_a_scope(last)
        return text if is_trailing or (changes and i == len(self.cells) - 1) else ""

    def _second_value(self, i: int, labels: list[str], unit: str) -> Iterator[LabelledValue]:
        """After its unit, a line may end with a value that replaces the first, or that holds under another load."""
        rest = [(column, narrow(text)) for column, text in self.cells[i:] if text.strip() not in ("→", "⇒", "->")]
        if len(rest) == 1 and labels and unit:
            (column, text), quantity = (
                rest[0],
                re.search(rf"(\d[\d.]*) ?{re.escape(narrow(unit))}(?![\w/])", rest[0][1]),
            )
            if next(grades_in(text), None):
                yield from self._in_sentence(column, text, labels)
            elif value := text if is_bare_number(text) else quantity and quantity[1]:
                yield LabelledValue(self.row, column, tuple(labels), value, self.note, unit, one_of_several=True)

    def _labels_a_strength(self, i: int) -> bool:
        """A grade in a label, as in “Yield point (SR24)”, gives way to the strength in the next cell."""
        following = [text for _, text in self.cells[i + 1 : i + 3]]
        is_number = len(following) == 2 and is_bare_number(following[0])
        return is_number and _is_a_strength(*following) and "=" not in narrow(self.cells[i][1]).rstrip("= ")

    def _run(self, start: int, labels: list[str]) -> list[int]:
        """The columns of the values that begin at a cell."""
        (column, text), run = self.cells[start], []
        fields = self.header_reader.read(labels).header.senses if labels else ()
        if (
            fields
            and fields[0].field in (*TEXT_FIELDS, "kind")
            and not self.header_reader.phrase(labels[-1]).words.unknown
        ):
            is_heading = start + 1 < len(self.cells) and self.cells[start + 1][0] == column + 1
            is_name = re.search(r"\d", text) or not (is_heading or re.fullmatch("[A-Z][a-z]{5,}", text))
            if "=" not in text and not next(grades_in(text), None) and not pattern("stress_unit").search(self.note):
                return [column] if is_name else []
        for column, text in self.cells[start:]:
            is_grade = labels and any(end - at == len(text) for at, end, _ in grades_in(text, loosely=True))
            is_none = fields and is_blank(text) and not pattern("dash").match(narrow(text))
            if not (is_value(text) or is_grade or is_none or isinstance(self.grid.cells[self.row, column], Unreadable)):
                break
            run.append(column)
        return run

    def _in_cells(self, run: list[int], labels: list[str], unit: str, after: str) -> Iterator[LabelledValue]:
        for column in run:
            over = self.above.get(column, "") if len(run) > 1 or not labels else ""
            own = tuple(labels or filter(None, [over]))
            cell, around = self.grid.cells[self.row, column], f"{over if labels else ''} {after}".strip()
            yield LabelledValue(self.row, column, own, cell, self.note, unit, around, one_of_several=len(run) > 1)

    def _in_sentence(self, column: int, text: str, labels: list[str]) -> Iterator[LabelledValue]:
        """A value's label runs back to the value before it, or to the start of its clause."""

        def piece(label: str, value: str, around: str) -> LabelledValue:
            return LabelledValue(self.row, column, (label,), value, self.note, around=around, in_sentence=True)

        for label, around, value in _values_in_set_phrases(text, self.header_reader):
            yield piece(label, value, around)
        reached, words = 0, " ".join(labels[-2:])
        spans = _spans(text, words)
        for start, end, is_grade in spans:
            if start < reached:
                continue
            before, value, after = text[reached:start], text[start:end], text[end:]
            clauses = _CLAUSE.split(before)
            # What opens a bracket just after a value, or the sentence, says more of the same thing.
            continues = len(clauses) == 1 and (not reached or before.lstrip().startswith("("))
            own = f"{words} {clauses[-1]}" if continues else clauses[-1]
            aside = re.match(r" ?\(([^()=]*)\)", after)
            aside = (
                None
                if aside and (next(grades_in(aside[1]), None) or re.search(r"^[^D]?\d\d|\d{3}", aside[1]))
                else aside
            )
            following = "" if aside else _label_after(text, spans, start, end)
            own, remark = following or own, aside[1] if aside else ""
            label = "" if is_grade else self._label(own, value, after) or self._strength(f"{own} {remark}", value)
            if not is_grade and not label:
                is_bare = reached and is_bare_number(value) and _STRAY_END.match(after)
                if (is_bare or _is_a_strength(value)) and not re.search(r"[A-Za-zΑ-ω]\w{0,3} ?= ?$", own):
                    yield piece("", value, f"{own} {remark}")._replace(unlabelled=True)
                continue
            reached = end + (aside.end() if aside else len(following))
            words = f"{own} {label * (label not in own)} {remark}"
            yield piece(label, value, words)

    def _strength(self, words: str, value: str) -> str:
        """A stress beside nothing but the name of a material is its strength."""
        label = f"{words.strip(' :=')} strength"
        return label if _is_a_strength(value) and self.header_reader.phrase(label).is_understood else ""

    def _label(self, before: str, value: str, after: str) -> str:
        """The longest end of the words before a number that names a field; or else the word after it."""
        ending = _EQUALS.search(before)
        assert ending
        if label := label_before(before[: ending.start()], self.header_reader, has_equals="=" in ending[0]):
            # In "concrete at 28 days" the number belongs to the word after it.
            is_whole = _CLAUSE_END.match(after) and (ending[0].strip() or not re.match(r" [a-z]", after))
            if is_whole or not value.isdigit():
                return label
        following = re.match(r" ?-?(legs?|legged|(clear |nominal )?cover|[脚肢])", after, re.I)
        return following[1] if following else ""


def _is_a_strength(value: str, unit_cell: str = "") -> bool:
    unit = read_unit(unit_cell) or (read_quantity(value) or (0, None))[1]
    return unit.dimension == STRESS if unit else bool(next(grades_in(value, loosely=True), None))


def _label_after(text: str, spans: list[tuple[int, int, bool]], start: int, end: int) -> str:
    """The words after a value, in a clause that ends with what its last value is of, as “B500B links” does."""
    breaks = [each for each in _CLAUSE.finditer(text) if not any(a <= each.start() < b for a, b, _ in spans)]
    left = max((each.end() for each in breaks if each.end() <= start), default=0)
    right = min((each.start() for each in breaks if each.start() >= end), default=len(text))
    own = [(a, b) for a, b, _ in spans if left <= a < right and (a == start or not BAR_SIZE.match(text, a))]
    lead, tail = text[left : own[0][0]], text[max(b for _, b in own) : right]
    is_led = "=" in lead or speaks_of(lead, "main", "stirrups", "concrete") or BAR_SIZE.search(lead)
    if is_led or not (speaks_of(tail, *terms_called("subjects")) or BAR_SIZE.search(tail)):
        return ""
    return text[end : min((a for a, _ in own if a >= end), default=right)].rstrip()


def label_before(text: str, header_reader: HeaderReader, has_equals: bool) -> str:
    """The longest end of a text that names a field. A single letter counts only before an equals sign."""
    if slope := pattern("slope_of_theta").search(text := text[-_LONGEST_NAME:]):
        return slope[0].strip()
    starts = (
        i for i in range(len(text)) if not i or not re.fullmatch("[A-Za-z0-9'_]{2}|[α-ω?][A-Za-z]", text[i - 1 : i + 1])
    )
    for words in (text[i:].strip() for i in starts):
        phrase = header_reader.phrase(words)
        is_numeric = any(sense.field not in (*TEXT_FIELDS, "kind") for sense in phrase.senses)
        is_plain = (
            phrase.is_understood
            and is_numeric
            and (not phrase.words.symbols or phrase.senses[0].by_symbol or header_reader.of_name(words))
        )
        if (is_plain or ("?" in words and header_reader.fields_matching_garbled(words))) and (
            len(words) > 1 or has_equals
        ):
            return words
    return ""


def _is_unit(text: str, follows_a_value: bool) -> bool:
    """Before a value, a lone N or t is a symbol."""
    return read_unit(text, k_is_kips=follows_a_value) is not None and (follows_a_value or len(text.strip()) > 1)


def _spans(text: str, label: str) -> list[tuple[int, int, bool]]:
    """Where each grade, bar and number of a sentence starts and ends, and whether it is a grade."""
    found = {(start, end, True) for start, end, _ in grades_in(text)}
    for start, end, material in grades_in(text, loosely=True):
        terms = ("concrete",) if material == "concrete" else ("bars", "main", "stirrups")
        before, after = _CLAUSE.split(f"{label} {text[:start]}")[-1], " ".join(text[end:].split()[:2])
        if speaks_of(before[-_LONGEST_NAME:], *terms) or speaks_of(_CLAUSE.split(after)[0], *terms):
            found.add((start, end, True))
    found |= {(*bars.span(), False) for bars in _BARS.finditer(text) if content_of(bars[0]) in _WHOLE_BARS}
    numbered = _ITEM_NUMBER.match(text)
    for number in _NUMBER.finditer(text, numbered.end() if numbered else 0):
        has_unit = not number[1] or read_unit(number[1]) is not None
        if has_unit or number[1].startswith(" "):
            found.add((number.start(), number.end() if has_unit else number.start(1), False))
    spans = [(0, 0, False)]
    for span in sorted(found, key=lambda span: (span[0], -span[1], not span[2])):
        spans += [span] if span[0] >= spans[-1][1] else []
    return spans[1:]


_WHOLE_BARS = (CellContent.COUNTED_BARS, CellContent.SPACED_BARS, CellContent.STIRRUPS)


def _values_in_set_phrases(text: str, header_reader: HeaderReader) -> Iterator[tuple[str, str, str]]:
    """A label, the words around it and its value, where a sentence gives those in a form of its own."""
    if depth := pattern("depth_less_cover").search(text):
        yield "dc", "", depth["cover"]
    if pattern("metre_strip").search(text):
        yield "bw", "", "1000 mm"
    label, colon, name = (part.strip() for part in text.partition(":"))
    if colon and name and header_reader.phrase(label).is_understood and header_reader.meaning(label)[0] == "id":
        yield label, "", name


def texts_of(grid: Grid, rows: list[int], columns: list[int] | None = None) -> Lines:
    """Some rows of a grid as lines."""
    across = range(grid.cells.shape[1]) if columns is None else columns
    lines = {row: {column: text for column in across if (text := typed(grid.cells[row, column]))} for row in rows}
    for merge in (each for each in grid.merges if each.top in lines and each.left in lines[each.top]):
        for row in lines.keys() & range(merge.top + 1, merge.bottom):  # a label merged down is each line's
            lines[row] = (
                dict(sorted({merge.left: lines[merge.top][merge.left], **lines[row]}.items())) if lines[row] else {}
            )
    return {row: cells for row, cells in lines.items() if cells}
