"""Words in a row's remarks, or in the sheet's notes, that describe a member other than the one that was read."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Mask
from sendan.fields import RING
from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight, choice, unworkable
from sendan.schedules.doubts.other_readings import column_doubt
from sendan.schedules.formats.grid import typed
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.heading import Likeness
from sendan.schedules.meaning.values_in_sentences import spacing_in, values_in
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.derived_fields import is_punching_row
from sendan.units.spelling import narrow

_YES = re.compile(r"y(es)?|true|x|1|[○〇◯●✓✔]|有り?|あり|はい", re.I)


def _is_lightweight(text: str) -> bool:
    return bool(pattern("lightweight").search(text) and not pattern("normal_weight").search(text))


def _is_hollow(text: str) -> bool:
    return bool(pattern("hollow").search(text) and not pattern("denied").search(text))


def _is_unfactored(text: str) -> bool:
    return bool(pattern("unfactored").search(text))


class _NotCovered(NamedTuple):
    """Something that no calculation here allows for. ``in_notes`` says whether a note on the sheet raises it too."""

    topic: str
    said: Callable[[str], bool]
    in_notes: bool


_NOT_COVERED = (
    _NotCovered("lightweight", _is_lightweight, True),
    _NotCovered("unfactored", _is_unfactored, True),
    _NotCovered("hollow", _is_hollow, False),
)


def _not_covered_readings(key: str, topic: str) -> tuple[Reading, Reading]:
    kind = topic.partition("_")[0]
    return choice(key, "no", say(f"doubts.said_{kind}_no")), unworkable(say(f"doubts.said_{kind}_yes"))


def remark_doubts(block: BlockValues) -> Iterator[Doubt]:
    for column, heading in block.block.headings.items():
        is_unused = not heading.field and heading.heeded and heading.likeness != Likeness.REPLACED
        if is_unused or heading.field == "kind":  # a kind is named freely, as in "hollow pile"
            yield from _RemarkColumn(block, column).doubts()
    notes = [*block.block.notes[:MOST_NOTES], block.block.grid.sheet, *block.block.other_notes[:MOST_NOTES]]
    notes = [note for note in notes if note not in block.block.row_remarks]
    for topic, said, in_notes in _NOT_COVERED:
        concerned = "Vd" in block.block.fields if topic == "unfactored" else block.block.has_sections
        note = next((note for note in notes if in_notes and concerned and said(narrow(note))), None)
        if note is not None:
            key = f"{topic}:note"
            question = f"{say('doubts.note_says', note=brief(note, 80))} {say(f'doubts.{topic}')}"
            yield Doubt(
                key,
                question,
                np.arange(block.n),
                _not_covered_readings(key, topic),
                block.block,
                weight=Weight.SAFEGUARD,
            )


class _RemarkColumn:
    """One column that was not used."""

    def __init__(self, block: BlockValues, column: int) -> None:
        self.block, self.column, self.heading = block, column, block.block.headings[column]
        self.header = narrow(self.heading.text)
        flags = any(said(self.header) for _, said, _ in _NOT_COVERED) or any(
            pattern(words).search(self.header) for words in ("tension", "under_water")
        )
        self.codes, cells = (
            block.reader.distinct(column) if flags or not block.reader.plain(column) else (np.zeros(0, np.intp), [])
        )
        texts = [narrow(typed(cell)) if flags or type(cell) is not float else "" for cell in cells]
        # Under a header such as "Lightweight?", a tick says what the header does.
        sized = _is_hollow(self.header)  # and so does a hole's size
        self.texts = [
            self.header if flags and (_YES.fullmatch(text) or (sized and re.search("[1-9]", text))) else text
            for text in texts
        ]

    def _where(self, said: Callable[[str], object]) -> Mask:
        return np.array([bool(text and said(text)) for text in self.texts], dtype=bool)[self.codes]

    def _doubt(self, topic: str, mask: Mask, values: dict[str, Floats] | None) -> Iterator[Doubt]:
        if mask.any():
            key = topic_key(topic, self.heading)
            no, yes = _not_covered_readings(key, topic)
            readings = [no, yes if values is None else choice(key, "yes", yes.meaning, values)]
            more = {"weight": Weight.SAFEGUARD, "screen": Screen.BY_ROW if topic == "spacing" else Screen.NEVER}
            yield column_doubt(
                self.block,
                topic,
                [self.column],
                say(f"doubts.{topic.partition('_')[0]}"),
                readings,
                np.flatnonzero(mask),
                **more,
            )

    def doubts(self) -> Iterator[Doubt]:
        if not any(self.texts):
            return
        value, nothing = self.block.table.value, np.full(self.block.n, np.nan)
        for topic, said, _ in _NOT_COVERED:
            is_ring = (value("inner_diameter") > 0) | (value("wall") > 0) | (value("shape") == RING)
            # The openings in a slab have a question of their own.
            is_slab = is_punching_row(self.block.table.values) & ~(value("bw") > 0)
            yield from self._doubt(topic, self._where(said) & ~((is_ring | is_slab) & (topic == "hollow")), None)
        if (compressed := value("Nd") > 0).any():
            # Where the table has no tension by its signs, a sentence may be how it shows some.
            marks = pattern("tension_mark").match if (value("Nd") < 0).any() else self._speaks_of_tension
            yield from self._doubt("tension", self._where(marks) & compressed, {"Nd": -np.abs(value("Nd"))})
        if "sigma_sa" in self.block.fields:
            wet = self._where(pattern("under_water").search) & np.isnan(value("sigma_sa"))
            stress = self.block.fields["sigma_sa"].under_water
            yield from self._doubt("water", wet, {"sigma_sa": np.full(self.block.n, stress)})
        none = pattern("empty").match if self.heading.likeness == Likeness.STIRRUPS else None
        unreinforced = self._where(
            lambda text: (
                pattern("no_stirrups").search(text) or (none and none(text) and not pattern("dash").match(text))
            )
        )
        yield from self._doubt("unreinforced", unreinforced, {"Aw": nothing, "Aw.each": nothing, "s": nothing})
        is_result = any(pattern(words).search(self.header) for words in ("capacity", "result"))
        if self.heading.likeness in (Likeness.HARMLESS, Likeness.NOTHING) and not is_result:
            yield from self._values()
        if not pattern("other_bars").search(self.header):
            spacings = np.array([*map(spacing_in, self.texts)])[self.codes]
            yield from self._doubt("spacing", spacings > value("s"), {"s": spacings})

    def _values(self) -> Iterator[Doubt]:
        """A force, a grade of steel or a number of legs, in a sentence."""
        value = self.block.table.value
        said = [values_in(text) for text in self.texts]
        for name, is_worse in (
            ("Vd", np.greater),
            ("Nd", np.less),
            ("fck", np.less),
            ("fwy", np.less),
            ("legs", np.less),
        ):
            if any(name in each for each in said):
                other = np.array([each.get(name, np.nan) for each in said])[self.codes]
                own = np.abs(value(name)) if name == "Vd" else value(name)
                mask = is_worse(other, own) | (np.isnan(own) & ~np.isnan(other))
                yield from self._doubt(f"value_{name}", mask, {name: other})

    @staticmethod
    def _speaks_of_tension(text: str) -> bool:
        return bool(
            pattern("tension_mark").match(text)
            or (pattern("tension").search(text) and not pattern("denied").search(text))
        )
