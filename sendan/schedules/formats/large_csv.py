"""Long delimited text, split by whole columns. Cells that are typed alike share one string, which is read once.

The cells are those of ``csv.reader``. Text that it might split in any other way is left to it.
"""

import csv
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sendan.arrays import Mask, Rows
from sendan.schedules.formats.grid import Coded, CodedColumn, fits

_DELIMITERS = (",", ";", "\t", "|")
_LF, _CR, _QUOTE = b'\n\r"'
_QUOTED = re.compile(r'"[^"]*(?:""[^"]*)*"')
# Cells are compared as integers, a word of eight bytes at a time. Longer ones are compared as bytes.
_WORD, _LONGEST = 8, 32
_FIRST_BYTES = np.array([256**count - 1 for count in range(_WORD + 1)], dtype=np.uint64)
_PIECE = 1 << 18


class Split(NamedTuple):
    """``widths`` is the number of cells on each line."""

    coded: Coded
    widths: Rows


class _UnusualError(Exception):
    """The text is not plainly split by its separators and balanced quotation marks."""


def split(text: str, delimiter: str) -> Split | None:
    """None where the text is unusual or beyond the limits."""
    if delimiter not in _DELIMITERS or "\0" in text or not text:
        return None
    ending = b"" if text.endswith("\n") else b"\n"
    try:
        return _Text(text.encode() + (ending + bytes(_LONGEST + _WORD)), ord(delimiter)).split()
    except _UnusualError:
        return None


class _Text:
    """``data`` ends with a line feed and some padding. Cell ``i`` lies between ``edges[i]`` and ``edges[i + 1]``."""

    def __init__(self, data: bytes, delimiter: int) -> None:
        self.data, self.bytes = data, np.frombuffer(data, np.uint8)
        self.words: NDArray[np.uint64] = np.ndarray(len(data) - _WORD + 1, "<u8", data, strides=(1,))
        self.has_quotes, self.has_returns = b'"' in data, b"\r" in data
        self.edges, last_cells = self._separators(delimiter)
        self.first_cells = np.concatenate([[0], last_cells[:-1] + 1])
        self.widths = last_cells + 1 - self.first_cells

    def _separators(self, delimiter: int) -> tuple[NDArray[np.signedinteger], Rows]:
        """Where the separators outside quotation marks are, and which of them end a line."""
        kind = np.int32 if len(self.data) < 2**31 else np.int64
        edges, last_cells, count, is_open = [np.array([-1], kind)], [], 0, False
        for start in range(0, len(self.data), _PIECE):
            piece = self.bytes[start : start + _PIECE]
            outside: Mask = np.ones(len(piece), dtype=bool)
            if self.has_quotes:
                outside = np.logical_xor.accumulate(piece == _QUOTE) == is_open
                is_open = not outside[-1]
            if self.has_returns and (self.bytes[start + 1 + np.flatnonzero((piece == _CR) & outside)] != _LF).any():
                raise _UnusualError
            found = np.flatnonzero(((piece == delimiter) | (piece == _LF)) & outside)
            last_cells.append(count + np.flatnonzero(piece[found] == _LF))
            edges.append((start + found).astype(kind))
            count += len(found)
        if is_open:
            raise _UnusualError
        return np.concatenate(edges), np.concatenate(last_cells)

    def split(self) -> Split:
        lone = np.flatnonzero(self.widths == 1)
        self.widths[lone[self._spans(self.first_cells[lone])[1] == 0]] = 0  # an empty line has no cell
        height, width = len(self.widths), int(self.widths.max())
        if not fits(height, width):
            raise _UnusualError
        columns = [self._column(index) for index in range(width)]
        cells = np.empty((height, width), dtype=object, order="F")
        for index, (codes, texts) in enumerate(columns):
            cells[:, index] = texts[codes]
        cells.flags.writeable = False  # a change would leave the codes behind
        return Split(Coded(cells, columns), self.widths)

    def _spans(self, cells: Rows) -> tuple[Rows, Rows]:
        """Where some cells start, and their lengths."""
        starts, ends = self.edges[cells].astype(np.intp) + 1, self.edges[1:][cells].astype(np.intp)
        if self.has_returns:
            ends -= self.bytes[ends - 1] == _CR
        return starts, ends - starts

    def _column(self, index: int) -> CodedColumn:
        present = self.widths > index
        starts, lengths = self._spans((self.first_cells + index) * present)
        lengths *= present
        if lengths.max() >= csv.field_size_limit():
            raise _UnusualError
        codes = self._codes(starts, lengths)
        examples = np.empty(codes.max() + 1, dtype=np.intp)
        examples[codes] = np.arange(len(codes))
        joined = self._joined(starts[examples], lengths[examples]).decode()
        texts = joined.split("\0")
        if joined.startswith(" ") or "\0 " in joined or '"' in joined:
            texts = list(map(_unquoted, texts))
        return CodedColumn(codes.astype(np.min_scalar_type(len(texts))), np.array(texts, dtype=object))

    def _joined(self, starts: Rows, lengths: Rows) -> bytes:
        """Some cells, with a zero byte between each and the next."""
        if (longest := int(lengths.max())) > _LONGEST:
            return b"\0".join(self._slices(starts, lengths))
        block = sliding_window_view(self.bytes, longest + 1)[starts]
        block[np.arange(len(block)), lengths] = 0
        return block[np.arange(longest + 1) <= lengths[:, None]][:-1].tobytes()

    def _slices(self, starts: Rows, lengths: Rows) -> list[bytes]:
        data = self.data
        return [data[start:end] for start, end in zip(starts.tolist(), (starts + lengths).tolist(), strict=True)]

    def _codes(self, starts: Rows, lengths: Rows) -> Rows:
        """A number for each cell, from 0 with none left out, which is the same for the same bytes only."""
        codes = self._word_codes(starts, lengths)
        for offset in range(_WORD, _LONGEST + 1, _WORD):
            longer = np.flatnonzero(lengths > offset)
            if not len(longer):
                break
            rest = starts[longer] + offset, lengths[longer] - offset
            if offset < _LONGEST:
                more = self._word_codes(*rest)
            else:
                more = pd.factorize(np.array(self._slices(*rest), dtype=object))[0]
            codes[longer] = codes.max() + 1 + pd.factorize(codes[longer] * len(longer) + more)[0]
        if lengths.max() > _WORD:
            codes = (np.cumsum(np.bincount(codes) > 0) - 1)[codes]
        return codes

    def _word_codes(self, starts: Rows, lengths: Rows) -> Rows:
        """No cell holds a zero byte, so zeros can stand for what lies beyond its end."""
        return pd.factorize(self.words[starts] & _FIRST_BYTES[np.minimum(lengths, _WORD)], size_hint=1024)[0]


def _unquoted(raw: str) -> str:
    """Where every cell is wholly quoted or has no quotation mark, counting the marks has found the true separators."""
    text = raw.lstrip(" ")
    if '"' not in text:
        return text
    if not _QUOTED.fullmatch(text):
        raise _UnusualError
    return text[1:-1].replace('""', '"')
