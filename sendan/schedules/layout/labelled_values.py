"""Finding labels with their values outside any table, in cells side by side.

A cell that holds a whole sentence, such as “Fc24, dt = 70”, is passed to ``sentences``.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sendan.fields import member_fields
from sendan.schedules.formats.grid import Grid, Unreadable, typed
from sendan.schedules.layout.sentences import BAR_SIZE, LONGEST_LABEL, equated_names, is_a_strength, values_in_sentence
from sendan.schedules.meaning.cell_contents import CellContent, content_of
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.meaning.terms import speaks_of
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.grades import grades_in
from sendan.units.numbers import is_bare_number
from sendan.units.spelling import narrow, read_unit

#: Some cells of a sheet: the text in each column of each row.
Lines = Mapping[int, Mapping[int, str]]
_LONGEST_SENTENCE, _MOST_CELLS = 400, 60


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
    """Reads the labelled values of one line. ``above`` holds the nearest words over each column."""

    def __init__(
        self, grid: Grid, row: int, cells: Mapping[int, str], above: Mapping[int, str], header_reader: HeaderReader
    ) -> None:
        self.grid, self.row, self.above, self.header_reader = grid, row, above, header_reader
        self.cells = [
            (column, text) for column, text in cells.items() if not pattern("no_label").fullmatch(narrow(text))
        ]
        self.note = " ".join(cells.values())

    def values(self) -> Iterator[LabelledValue]:
        """Go along the line. Labels and a unit are collected until the value that they belong to is reached."""
        labels: list[str] = []
        unit, i = "", 0
        while i < len(self.cells):
            text = self.cells[i][1]
            if run := self._run(i, labels):
                unit, after, i = self._after_run(i + len(run), text, unit)
                yield from self._in_cells(run, labels, unit, after)
                yield from self._second_value(i, labels, unit)
                labels, unit = labels if after else [], ""
                continue
            if labels and _is_unit(text, follows_a_value=False):
                unit = text
            elif found := self._sentence_at(i, labels):
                yield from found
                labels, unit = [], ""
            elif is_blank(text):
                labels, unit = [], ""
            elif unit:  # the label before the unit had no value
                labels, unit = [text], ""
            else:
                labels = [*labels[-2:], text]
            i += 1

    def _after_run(self, i: int, first_value: str, unit: str) -> tuple[str, str, int]:
        """Take the unit and the words that follow some values. Give them, and the index of the next cell."""
        if i < len(self.cells) and not unit and _is_unit(self.cells[i][1], follows_a_value=True):
            unit, i = self.cells[i][1], i + 1
        after = self._words_after(i, is_a_strength(first_value, unit))
        return unit, after, i + bool(after)

    def _sentence_at(self, i: int, labels: list[str]) -> list[LabelledValue]:
        column, text = self.cells[i]
        if self._labels_a_strength(i):
            return []
        return list(self._in_sentence(column, narrow(text)[:_LONGEST_SENTENCE], labels))

    def _words_after(self, i: int, of_a_strength: bool) -> str:
        """On a line that ends with “stirrups” or “blinding”, such words say what the strength before them is of.

        After any value, they may say that it is a tension, a cube's strength, or not yet factored.
        """

        def gives_a_scope(text: str) -> bool:
            is_scope = speaks_of(text, "main", "stirrups", "other_concrete", *member_fields()["kind"].words)
            return (
                (is_scope or bool(BAR_SIZE.search(narrow(text)))) and not is_value(text) and len(text) < LONGEST_LABEL
            )

        text, last = self.cells[i][1] if i < len(self.cells) else "", self.cells[-1][1]
        changes = speaks_of(text, "cube") or any(
            pattern(each).search(narrow(text)) for each in ("tension", "unfactored")
        )
        is_trailing = of_a_strength and gives_a_scope(text) and gives_a_scope(last) and not next(grades_in(text), None)
        return text if is_trailing or (changes and i == len(self.cells) - 1) else ""

    def _second_value(self, i: int, labels: list[str], unit: str) -> Iterator[LabelledValue]:
        """After its unit, a line may end with a value that replaces the first, or that holds under another load."""
        rest = [(column, narrow(text)) for column, text in self.cells[i:] if text.strip() not in ("→", "⇒", "->")]
        if len(rest) != 1 or not labels or not unit:
            return
        column, text = rest[0]
        with_unit = re.search(rf"(\d[\d.]*) ?{re.escape(narrow(unit))}(?![\w/])", text)
        if next(grades_in(text), None):
            yield from self._in_sentence(column, text, labels)
        elif value := text if is_bare_number(text) else with_unit and with_unit[1]:
            yield LabelledValue(self.row, column, tuple(labels), value, self.note, unit, one_of_several=True)

    def _labels_a_strength(self, i: int) -> bool:
        """A grade in a label, as in “Yield point (SR24)”, gives way to the strength in the next cell."""
        following = [text for _, text in self.cells[i + 1 : i + 3]]
        is_number = len(following) == 2 and is_bare_number(following[0])
        return is_number and is_a_strength(*following) and "=" not in narrow(self.cells[i][1]).rstrip("= ")

    def _run(self, start: int, labels: list[str]) -> list[int]:
        """The columns of the values that begin at a cell. The list is empty if that cell is not a value."""
        senses = self.header_reader.read(labels).header.senses if labels else ()
        if senses and self._expects_a_name(senses[0].field, labels[-1], self.cells[start][1]):
            return [self.cells[start][0]] if self._is_a_name(start) else []
        run = []
        for column, text in self.cells[start:]:
            if not self._holds_a_value(column, text, has_label=bool(labels), names_a_field=bool(senses)):
                break
            run.append(column)
        return run

    def _expects_a_name(self, field: str, label: str, text: str) -> bool:
        """Whether a label such as "Member" is followed by a word, on a line that is not about a material."""
        if field not in (*TEXT_FIELDS, "kind") or self.header_reader.phrase(label).words.unknown:
            return False
        return "=" not in text and not next(grades_in(text), None) and not pattern("stress_unit").search(self.note)

    def _is_a_name(self, i: int) -> bool:
        """A word with no digit is a header or another label if it is long, or if the next cell is filled."""
        column, text = self.cells[i]
        has_neighbour = i + 1 < len(self.cells) and self.cells[i + 1][0] == column + 1
        return bool(re.search(r"\d", text)) or not (has_neighbour or re.fullmatch("[A-Z][a-z]{5,}", text))

    def _holds_a_value(self, column: int, text: str, has_label: bool, names_a_field: bool) -> bool:
        """After a label, a doubtful spelling of a grade is a value too, and so is a word such as "none"."""
        is_grade = has_label and any(end - at == len(text) for at, end, _ in grades_in(text, loosely=True))
        is_none = names_a_field and is_blank(text) and not pattern("dash").match(narrow(text))
        return is_value(text) or is_grade or is_none or isinstance(self.grid.cells[self.row, column], Unreadable)

    def _in_cells(self, run: list[int], labels: list[str], unit: str, after: str) -> Iterator[LabelledValue]:
        for column in run:
            over = self.above.get(column, "") if len(run) > 1 or not labels else ""
            cell, around = self.grid.cells[self.row, column], f"{over if labels else ''} {after}".strip()
            for own in self._split_at_equals_signs(tuple(labels or filter(None, [over]))):
                yield LabelledValue(self.row, column, own, cell, self.note, unit, around, one_of_several=len(run) > 1)

    def _split_at_equals_signs(self, labels: tuple[str, ...]) -> list[tuple[str, ...]]:
        """A label such as “fy = fyt” gives its value to each field that it names."""
        names = equated_names(narrow(labels[-1]), self.header_reader) if labels else []
        return [(name,) for name in names] or [labels]

    def _in_sentence(self, column: int, text: str, labels: list[str]) -> Iterator[LabelledValue]:
        for label, value, around, unlabelled in values_in_sentence(text, " ".join(labels[-2:]), self.header_reader):
            yield LabelledValue(
                self.row, column, (label,), value, self.note, around=around, in_sentence=True, unlabelled=unlabelled
            )


def _is_unit(text: str, follows_a_value: bool) -> bool:
    """Before a value, a lone N or t is a symbol."""
    return read_unit(text, k_is_kips=follows_a_value) is not None and (follows_a_value or len(text.strip()) > 1)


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
