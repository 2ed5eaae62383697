"""What a program's rows are: combinations, bounds of an envelope, or mode shapes, which are no loads."""

import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from sendan.arrays import Mask, Objects, filled
from sendan.language import say
from sendan.schedules.exports.header_words import column_headed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.analysis_programs import ForceTable
from sendan.schedules.values.parsing import read_texts
from sendan.units.spelling import narrow


class Bound(Enum):
    """What a row's forces are of a load case that has no single value."""

    NONE = auto()
    MAX = auto()
    MIN = auto()
    #: Each is the greatest in size, of either sign.
    EITHER = auto()


class Marked(NamedTuple):
    """A load case's name, less the word that says which bound a row is."""

    stem: str
    bound: Bound

    @property
    def is_of_one_force(self) -> bool:
        """Where one force is named, as in "Shear max" or N最大, the others are those that go with it."""
        return "+" not in self.stem and bool(_ONE_FORCE.search(self.stem))


_WORDS = {
    Bound.MAX: "max(?:imum)?|最大値?",
    Bound.MIN: "min(?:imum)?|最小値?",
    Bound.EITHER: "all|rs|全て|全部|すべて|全体",
}
_ANY_WORD = "|".join(f"(?P<{bound.name}>{words})" for bound, words in _WORDS.items())
_LAST_WORD = re.compile(rf"(?P<stem>.*?)(?<![A-Za-z])(?:{_ANY_WORD})\.?(?P<bracket>[)\]]?)", re.I)
_ONE_FORCE = re.compile(
    r"(?:(?<![A-Za-z\d])(?:[MNPQSTV]d?|[FMV][xyz23]|shear|moment|axial|torsion|tension|compression)( force)?"
    r"|(軸|軸方向|せん断|引張|圧縮)力?|曲げ|モーメント)$",
    re.I,
)
_BOUND_WORD = re.compile(rf"(?P<MAX>{_WORDS[Bound.MAX]})|(?P<MIN>{_WORDS[Bound.MIN]})", re.I)
# "Max -ve" is the least.
_SIGNED = re.compile(r"\+ve|positive|正側|(?P<negative>-ve|negative|負側)", re.I)
_MODE_TYPE = re.compile(r"Lin(Modal|ModEigen|ModRitz|Buckl\w*)", re.I)
_MODE_NAME = re.compile(r"(modal|mode|モード) ?\d+", re.I)
_SPECTRUM_TYPE = re.compile(r"\w*RespSpec", re.I)
_COMBINATION_TYPE = re.compile("Combination|Combo", re.I)
# MIDAS may end a load's name with its kind.
_ANY_KIND = re.compile(r".*\((ST|RS|MV|SM|CS|TH|CB\w?)(:\w+)?\)")
_COMBINATION_KIND = re.compile(r".*\((CB\w?(:\w+)?|max|min|all)\)")


def marked(case: str) -> Marked:
    found = _LAST_WORD.fullmatch(narrow(case)[-200:])
    if found is None:
        return Marked(case, Bound.NONE)
    stem, bound = found["stem"].rstrip(" _-:/(["), next(bound for bound in _WORDS if found[bound.name])
    is_bare_either = bound == Bound.EITHER and not found["bracket"]
    return Marked(case, Bound.NONE) if is_bare_either else Marked(stem, bound)


def is_signed(name: str) -> bool:
    return bool(_SIGNED.search(narrow(name)))


def loosely_marked(name: str, by_sign: bool = False) -> Marked:
    """With its word anywhere, as in "Max ULS" or ENVmin. That means something only beside the other bound's name.

    ``by_sign`` is for a table with no Min, where the greatest negative force is the least.
    """
    text, plain = narrow(name)[-200:], Marked(name, Bound.NONE)
    if len(found := list(_BOUND_WORD.finditer(text))) != 1:
        return plain
    before, after = text[: found[0].start()], text[found[0].end() :]
    beside = before.rstrip(" _-:/(["), re.split(r"[ _()\[\]時]", after.lstrip(" _-:/([."))[0]
    # Gmax is one load's symbol, within a combination whose forces act together.
    if _ONE_FORCE.search(beside[0]) or _ONE_FORCE.fullmatch(beside[1]) or re.search("(?<![A-Za-z])[A-Za-z]$", before):
        return plain
    stem = f"{before}*{after}"
    is_least = found[0]["MIN"] or (by_sign and (signed := _SIGNED.search(stem)) and signed["negative"])
    return Marked(_SIGNED.sub("", stem), Bound.MIN if is_least else Bound.MAX)


def where(texts: Objects, test: Callable[[str], object]) -> Mask:
    """Each distinct text is tried once."""
    codes, uniques = pd.factorize(texts)
    return np.array([bool(test(text)) for text in uniques], dtype=bool)[codes]


def texts_of(block: Block, column: int | None) -> Objects:
    return filled(len(block.rows), "") if column is None else read_texts(block.cells(column))


def _field(block: Block, name: str) -> Objects:
    return texts_of(block, next(iter(block.columns_of(name)), None))


def is_spectrum(case_types: Objects) -> Mask:
    return where(case_types, _SPECTRUM_TYPE.fullmatch)


def _modes(block: Block, layout: ForceTable) -> Mask:
    """By the type of its case or of its step; where the table gives neither, by its name."""
    types, steps = texts_of(block, column_headed(block, layout.case_type)), _field(block, "step")
    by_name = where(_field(block, "case"), _MODE_NAME.fullmatch) & (types == "") & (steps == "")
    return np.asarray(where(types, _MODE_TYPE.fullmatch) | (steps == "Mode") | by_name)


def _summaries(block: Block, layout: ForceTable) -> Mask:
    """The (all) rows that only repeat the larger of their (max) and (min) rows, perhaps without its sign."""
    codes, uniques = pd.factorize(_field(block, "case"))
    marks = [marked(case) for case in uniques]
    if column_headed(block, layout.component) is not None or all(mark.bound != Bound.EITHER for mark in marks):
        return np.zeros(len(codes), dtype=bool)
    places = zip(*(_field(block, name) for name in ("id", "story", "station")), strict=True)
    rows = [(place, *marks[code]) for place, code in zip(places, codes.tolist(), strict=True)]
    known = set(rows)
    return np.array(
        [
            bound == Bound.EITHER and (place, stem, Bound.MAX) in known and (place, stem, Bound.MIN) in known
            for place, stem, bound in rows
        ]
    )


def _lacks_combinations(block: Block, layout: ForceTable) -> bool:
    if (column := column_headed(block, layout.case_type)) is not None:
        return not where(texts_of(block, column), _COMBINATION_TYPE.fullmatch).any()
    cases = _field(block, "case")
    return bool(where(cases, _ANY_KIND.fullmatch).all() and not where(cases, _COMBINATION_KIND.fullmatch).any())


def keep_loads(block: Block, layout: ForceTable) -> Iterator[str]:
    """Take from a program's block the rows that are no loads. Gives what is to be said of it."""
    title = block.grid.title
    if layout.dividers:
        block.rows = block.rows[
            ~(where(_field(block, "id"), layout.dividers.__contains__) & (_field(block, "Vd") == ""))
        ]
    # Where labels are left blank, the rows below need the row that gives them.
    if (_field(block, "id") != "").all():
        modes, summaries = _modes(block, layout), _summaries(block, layout)
        block.rows = block.rows[~(modes | summaries)]
        if modes.any():
            yield say("exports.modes", title=title, count=int(modes.sum()))
        if summaries.any():
            yield say("exports.summaries", title=title, count=int(summaries.sum()))
    if len(block.rows) and _lacks_combinations(block, layout):
        yield say("exports.no_combination", title=title)
    if "Nd" not in block.fields:
        yield say("exports.no_axial_force", title=title)
