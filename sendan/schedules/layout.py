"""Finding the tables on a sheet: their headers, their rows, and the lines that are neither."""

from dataclasses import dataclass, field, replace

import numpy as np

from sendan.arrays import Rows
from sendan.schedules.blocks import Block, merged
from sendan.schedules.frames import FrameGrid
from sendan.schedules.grid import Grid, typed
from sendan.schedules.headers import TEXT_FIELDS, Heading, Vocabulary, pattern
from sendan.units.spelling import narrow, read_unit

_SEARCHED_ROWS = 300
_SEARCHED_COLUMNS = 30
_MAX_BAND = 5
_NUMBER_STARTS = frozenset("0123456789０１２３４５６７８９")
_SIGNS = "-+−－▲△.( '"


@dataclass(eq=False)
class Layout:
    """``skipped`` holds each line that has words but is no member: its row, and its text.

    A sheet is ``passed_over`` when ``--sheet`` names others. ``numbers`` tells an unrecognised table from a cover.
    """

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    repeats: int = 0
    passed_over: bool = False
    numbers: bool = False


def _is_number(cell: object) -> bool:
    return cell.lstrip(_SIGNS)[:1] in _NUMBER_STARTS if isinstance(cell, str) else isinstance(cell, int | float)


def find_tables(grid: Grid, vocabulary: Vocabulary) -> Layout:
    if isinstance(grid, FrameGrid):
        block = _frame_block(grid, vocabulary)
        if block:
            return Layout(grid, [block])
        grid = grid.as_sheet()
    upright = _Finder(grid, vocabulary)
    turned = _Finder(grid.turned(), vocabulary, upright)
    if turned.best_score(_SEARCHED_COLUMNS) > upright.best_score(_SEARCHED_ROWS) and turned.holds_numbers():
        return turned.run()
    return upright.run()


def _frame_block(grid: FrameGrid, vocabulary: Vocabulary) -> Block | None:
    """A frame whose column labels are its headers, and whose rows are all members."""
    export = vocabulary.export(parts[-1] for parts in grid.headers)
    headings = {}
    for column, parts in enumerate(grid.headers):
        unit_cell = parts[-1] if len(parts) > 1 and read_unit(parts[-1]) else ""
        own = [part for part in parts[: len(parts) - bool(unit_cell)] if part]
        headings[column] = vocabulary.read(own[-1:], own[0] if len(own) > 1 else "", unit_cell, export)
    numeric = [column for column, heading in headings.items() if heading.field and heading.field not in TEXT_FIELDS]
    if not numeric or not len(grid.frame) or not any(_is_number(grid.column(c)[:1].tolist()[0]) for c in numeric):
        return None
    if _is_units_row([typed(grid.column(column)[0]) for column in numeric]):
        return None
    return Block(grid, headings, np.arange(len(grid.frame)), export)


def _is_units_row(texts: list[str]) -> bool:
    words = [
        t for t in texts if not pattern("empty").match(narrow(t).strip("()[]")) and not pattern("units_label").match(t)
    ]
    return bool(words) and sum(read_unit(text) is not None for text in words) >= 0.6 * len(words)


class _Finder:
    def __init__(self, grid: Grid, vocabulary: Vocabulary, upright: "_Finder | None" = None) -> None:
        self.grid, self.vocabulary = grid, vocabulary
        self.filled: np.ndarray = upright.filled.T if upright else grid.cells != ""
        self.used = np.flatnonzero(self.filled.any(axis=1))
        self.layout = Layout(grid)
        self._wordy: dict[tuple[int, ...], Rows] = {}
        self._merges_at: dict[int, list[tuple[int, int, int]]] = {}

    def texts(self, row: int, limit: int | None = None) -> dict[int, str]:
        columns = np.flatnonzero(self.filled[row])[:limit].tolist()
        return {column: text for column in columns if (text := typed(self.grid.cells[row, column]))}

    def score(self, row: int) -> int:
        """How many fields a row's cells name, or 0 where it is no row of headers."""
        texts = self.texts(row, _SEARCHED_ROWS).values()
        words = [text for text in texts if not _is_number(text)]
        if len(words) < 2:
            return 0
        names = {found[0] for text in words if (found := self.vocabulary.meaning(text))}
        return len(names) if len(names) > max(1, len(texts) - len(words)) and names - set(TEXT_FIELDS) else 0

    def best_score(self, searched: int) -> int:
        best = 0
        for row in self.used[:searched].tolist():
            best = max(best, self.score(row))
            if best >= 6:
                break
        return best

    def holds_numbers(self) -> bool:
        """False for a legend, which lists the fields down a column but gives them no values."""
        return any(
            sum(map(_is_number, self.texts(row, 100).values())) >= 2 for row in self.used[:_SEARCHED_ROWS].tolist()
        )

    def run(self) -> Layout:
        for merge in self.grid.merges:
            if merge.top < len(self.filled) and merge.left < self.filled.shape[1] and self.filled[merge[:2]]:
                for row in range(merge.top, min(merge.bottom, merge.top + _MAX_BAND)):
                    self._merges_at.setdefault(row, []).append((merge.top, merge.left, merge.right))
        anchor = next((row for row in self.used[:_SEARCHED_ROWS].tolist() if self.score(row)), None)
        if anchor is None:
            self.layout.numbers = self.holds_numbers()
            return self.layout
        self._fill_down()
        band: list[int] | None = self._band(anchor, -1)
        self._skip(self.used[self.used < self._band(anchor, -1)[0]].tolist())
        block = None
        while band:
            block = self._block(band, block)
            band = self._take_rows(block, band[-1])
            self.layout.blocks.append(block)
        blocks = [block for block in self.layout.blocks if len(block.rows)]
        self.layout.blocks = merged(blocks)
        self.layout.repeats = len(blocks) - len(self.layout.blocks)
        self.layout.skipped.sort()
        for block in self.layout.blocks:
            block.notes = [text for _, text in self.layout.skipped]
        return self.layout

    def _fill_down(self) -> None:
        """One member's cells merged down over its load cases belong to each of them."""
        tall = [
            m
            for m in self.grid.merges
            if m.bottom - m.top > 1 and (m.top, m.left, m.right) in self._merges_at.get(m.top, ())
        ]
        if tall:
            self.grid.cells, self.filled = self.grid.cells.copy(), self.filled.copy()
        for top, left, bottom, _ in tall:
            self.grid.cells[top:bottom, left] = self.grid.cells[top, left]
            self.filled[top:bottom, left] = True

    def _own_texts(self, row: int) -> list[str]:
        """A row's texts, less those merged down from above."""
        inherited = {left for top, left, _ in self._merges_at.get(row, ()) if top < row}
        return [text for column, text in self.texts(row).items() if column not in inherited]

    def _band(self, anchor: int, floor: int) -> list[int]:
        """The rows of headers and units round a row that names fields."""
        band = [anchor]
        while len(band) < 3 and band[0] - 1 > floor and self._heads_groups(band[0] - 1):
            band.insert(0, band[0] - 1)
        start = int(np.searchsorted(self.used, anchor, side="right"))
        for row in self.used[start : start + _MAX_BAND - 1].tolist():
            texts = [text for text in self._own_texts(row) if not pattern("empty").match(narrow(text))]
            known = sum(map(self.vocabulary.is_header_word, texts))
            numbers = sum(map(_is_number, texts))
            if texts == self._own_texts(anchor) or not (
                _is_units_row(texts) or (not numbers and known > 0.4 * len(texts))
            ):
                break
            band.append(row)
        return band

    def _heads_groups(self, row: int) -> bool:
        texts = list(self.texts(row).values())
        if any(_is_number(text) or ":" in narrow(text) for text in texts):
            return False
        return len(texts) >= 2 or any(map(self.vocabulary.meaning, texts))

    def _block(self, band: list[int], before: Block | None) -> Block:
        unit_rows = [row for row in band if not self.score(row) and _is_units_row(self._own_texts(row))]
        units = self.texts(unit_rows[-1]) if unit_rows else {}
        units = {c: text for c, text in units.items() if text in self._own_texts(unit_rows[-1])}
        own, groups = self._header_cells([row for row in band if row not in unit_rows])
        if before and not own:  # a row of new units in the middle of a table
            headings = {c: self._with_unit(heading, units.get(c, "")) for c, heading in before.headings.items()}
            return replace(before, headings=headings, units={})
        export = self.vocabulary.export(text for cells in own.values() for text in cells)
        headings = {
            column: self.vocabulary.read(
                own.get(column, []), groups.get(column, ""), self._unit_cell(units, column), export
            )
            for column in sorted({*own, *groups, *units})
        }
        width = 0 if self.grid.widths is None else int(self.grid.widths[band].max())
        block = Block(self.grid, headings, np.arange(0), export, width)
        if before and not unit_rows and self._repeats(block, before):
            block.headings = before.headings
        return block

    @staticmethod
    def _unit_cell(units: dict[int, str], column: int) -> str:
        return "" if pattern("units_label").match(units.get(column, "")) else units.get(column, "")

    @staticmethod
    def _with_unit(heading: Heading, cell: str) -> Heading:
        if pattern("empty").match(narrow(cell)):
            return heading
        return replace(heading, unit=read_unit(cell), bad_unit="" if read_unit(cell) else cell)

    @staticmethod
    def _repeats(block: Block, before: Block) -> bool:
        """Whether a header is the one before, less its row of units."""
        return block.fields == before.fields and all(
            column in before.headings and heading.text in before.headings[column].text
            for column, heading in block.headings.items()
        )

    def _header_cells(self, rows: list[int]) -> tuple[dict[int, list[str]], dict[int, str]]:
        """Each column's own header cells, and the group heading that it shares with its neighbours."""
        own: dict[int, list[str]] = {}
        groups: dict[int, str] = {}
        for i, row in enumerate(rows):
            texts = self.texts(row)
            below = {column for lower in rows[i + 1 :] for column in self.texts(lower)}
            spans = {left: right for _, left, right in self._merges_at.get(row, ())}
            for column, text in texts.items():
                right = spans.get(column, column + 1)
                while not self.grid.merges and right in below and right not in texts:  # saved as text, merges are lost
                    right += 1
                shared = [c for c in range(column, min(right, self.filled.shape[1])) if c in below]
                if len(shared) > 1:
                    groups |= dict.fromkeys(shared, text)
                elif text not in own.setdefault(column, []):
                    own[column].append(text)
        return own, groups

    def _wordy_rows(self, columns: tuple[int, ...]) -> Rows:
        """The rows with no number in any of these columns: the only ones that could be other than members."""
        if columns not in self._wordy:
            rows = self.used
            sparse = self.filled[:, columns][rows].sum(axis=1) * 2 <= len(columns)
            for column in columns:
                rows = rows[~np.fromiter(map(_is_number, self.grid.cells[rows, column]), bool, len(rows))]
            self._wordy[columns] = np.union1d(rows, self.used[sparse])
        return self._wordy[columns]

    def _take_rows(self, block: Block, after: int) -> list[int] | None:
        """Give a block its rows, and return the band of headers that ends it."""
        numeric = tuple(
            c for c, heading in block.headings.items() if heading.field and heading.field not in TEXT_FIELDS
        )
        wordy = self._wordy_rows(numeric)
        skipped: list[int] = []
        lone: list[int] = []
        band = None
        for row in map(int, wordy[np.searchsorted(wordy, after, side="right") :]):
            kind = self._kind(row, block, numeric)
            if kind in ("header", "units"):
                band = self._band(row, after) if kind == "header" else [row]
                break
            if kind != "member":
                (skipped if kind == "note" else lone).append(row)
        first, end = np.searchsorted(self.used, [after + 1, band[0] if band else len(self.filled)])
        rows = self.used[first:end]
        if band and len(rows) and rows[-1] in lone:  # the next table's title
            skipped.append(int(rows[-1]))
        self._skip([row for row in skipped if not band or row < band[0]])
        block.rows = rows[~np.isin(rows, skipped)]
        return band

    def _kind(self, row: int, block: Block, numeric: tuple[int, ...]) -> str:
        """``header``, ``units``, ``note``, ``member``, or ``lone`` for a name with no values."""
        texts = self.texts(row)
        if not texts:
            return "note"
        values = [texts[column] for column in numeric if column in texts]
        first = narrow(next(iter(texts.values())))
        if pattern("total").match(first) and len(values) * 2 <= len(numeric):
            return "note"
        if len(texts) > 1 and any(map(_is_number, values)):
            return "member"
        if self.score(row):
            return "header"
        if len(values) > 1 and _is_units_row(values):
            return "units"
        if len(values) > 2:
            return "member"
        wide = any(right - left > 2 for _, left, right in self._merges_at.get(row, ()))
        named = any(block.headings.get(column, Heading("")).field in ("id", "case") for column in texts)
        if wide or pattern("note").search(first) or not (named or any(map(_is_number, values))):
            return "note"
        return "member" if values else "lone"

    def _skip(self, rows: list[int]) -> None:
        self.layout.skipped += [(row, text) for row in rows if (text := " ".join(self.texts(row).values()))]
