"""What a cell's style and the fonts of its text make of its value, in every kind of workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sendan.schedules.formats.appearance.number_formats import NumberFormat
from sendan.schedules.formats.grid import Struck, Unreadable, typed

_SUPERSCRIPTS = str.maketrans("0123456789０１２３４５６７８９+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")


class Font(NamedTuple):
    struck: bool = False
    raised: bool = False


PLAIN = Font()


class Run(NamedTuple):
    """A stretch of a cell's text. With no ``font`` of its own it has the cell's."""

    text: str
    font: Font | None = None


@dataclass(frozen=True)
class Style:
    format: NumberFormat
    font: Font = PLAIN

    @property
    def matters(self) -> bool:
        return self.font != PLAIN or self.format.changes_numbers or self.format.changes_text

    def seen(self, value: object) -> object:
        """A value that is all in the cell's own font."""
        if isinstance(value, str):
            value = self.format.text(value)
        elif isinstance(value, float):
            value = self.format.number(value)
        if self.font.struck and not isinstance(value, Unreadable) and (whole := typed(value)):
            return Struck("", whole)
        return value

    def seen_in_runs(self, runs: Sequence[Run]) -> str | Struck:
        pieces = [(run.text, run.font or self.font) for run in runs]
        # Text that is all raised stands above nothing.
        if any(text.strip() and not font.raised for text, font in pieces):
            pieces = [(text.translate(_SUPERSCRIPTS) if font.raised else text, font) for text, font in pieces]
        whole = self.format.text("".join(text for text, _ in pieces))
        if not any(text.strip() and font.struck for text, font in pieces):
            return whole
        left = "".join(text for text, font in pieces if not font.struck)
        return Struck(self.format.text(left.strip()), whole.strip())
