"""A table's decimal mark."""

from sendan.schedules.layout.blocks import Block
from sendan.units.numbers import Decimal, decimal_marks


def _has_comma(text: str) -> bool:
    return "," in text or "，" in text


def _number_texts(block: Block) -> set[str]:
    """The different texts in a block's columns of numbers. A CSV column with no comma in it is only sampled."""
    texts: set[str] = set()
    for column in block.numeric:
        cells = block.cells(column)
        if cells.dtype != object:
            continue
        coded = block.grid.coded_column(column, block.rows)
        held = coded.texts if coded else cells
        if block.grid.delimiter == "," and not _has_comma("".join(held.tolist())):
            texts.update(cells[:1000])
        else:
            texts.update(held if block.grid.delimiter else (cell for cell in cells if type(cell) is str))
    return texts


def decimal_mark(block: Block, option: str | None) -> Decimal:
    """How to read 1,150 and 1.150, going by the block's other numbers."""
    if option is not None:
        return "point" if option == "point" else "comma"
    doubtful = block.grid.delimiter not in ("", ",")
    texts = _number_texts(block)
    commas = [text for text in texts if _has_comma(text)]
    if not commas and not doubtful:
        return "point"
    marks = decimal_marks(commas)
    if marks != {"point"} and any(decimal_marks([text]) == {"point"} for text in texts if "." in text):
        marks.add("point")
    if len(marks) == 1:
        return marks.pop()
    return "either" if marks or doubtful else "point"
