"""The units that a sheet's notes give."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.signs import MOST_NOTES
from sendan.units.registry import FORCE, MOMENT, Dimension, Unit, unit
from sendan.units.spelling import narrow, read_unit

_WORD = re.compile(r"トン|[A-Za-z](?:[A-Za-z\d/*·・^-]|\.(?=[A-Za-z]))*|[一-鿿ァ-ヺー]+[さげん]?|\S")


@dataclass(frozen=True)
class Noted:
    """A unit is ``stated`` where a note lists it as one, as in ``単位: tf, cm``. Otherwise it is only mentioned."""

    unit: Unit
    note: str
    stated: bool


def _listed(text: str) -> Iterator[Unit]:
    """The units at the start of some text. The list ends at the first word that is no unit and no quantity's name."""
    words = _WORD.findall(text)
    for word, following in zip(words, [*words[1:], ""], strict=True):
        found = read_unit(word.rstrip("-・"))
        if word == "in" and following not in ("", ",", ".", ")", ";"):
            continue
        if found and len(word) == 1 and pattern("says_of").fullmatch(following):  # "N is …" is of the axial force
            return
        if found:
            yield found
        elif not pattern("in_a_list_of_units").fullmatch(word):
            return


def noted_units(notes: Sequence[str]) -> dict[Dimension, list[Noted]]:
    """For each dimension, the units that the notes state; failing that, those that they mention."""
    found: list[Noted] = []
    for note in notes[:MOST_NOTES]:
        text = narrow(note)[:300]
        for opening in pattern("units_note").finditer(text):
            found += [Noted(each, note, True) for each in _listed(text[opening.end() :])]
        found += [Noted(each, note, False) for each in map(read_unit, pattern("force_unit").findall(text)) if each]
    if not any(each.unit.dimension == FORCE and each.stated for each in found):  # "tf·m" for a system of units
        moments = [each for each in found if each.unit.dimension == MOMENT]
        found += [Noted(unit(each.unit.text.partition("*")[0]), each.note, True) for each in moments]
    by_dimension: dict[Dimension, list[Noted]] = {}
    for each in sorted(found, key=lambda each: not each.stated):
        own = by_dimension.setdefault(each.unit.dimension, [])
        if all(other.stated == each.stated and other.unit.factor != each.unit.factor for other in own):
            own.append(each)
    return by_dimension
