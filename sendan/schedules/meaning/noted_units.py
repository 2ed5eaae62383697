"""The units that a sheet's notes give."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.registry import FORCE, MOMENT, Dimension, Unit, unit
from sendan.units.spelling import narrow, read_unit

_WORD = re.compile(r"トン|[A-Za-z](?:[A-Za-z\d/*·・^-]|\.(?=[A-Za-z]))*|[一-鿿ァ-ヺー]+[さげん]?|\S")


@dataclass(frozen=True)
class NotedUnit:
    """A unit is ``stated`` where a note lists it as one, as in ``単位: tf, cm``. Otherwise it is only mentioned.

    One that is mentioned in brackets, as in a title, is still ``likely``.
    """

    unit: Unit
    note: str
    stated: bool
    likely: bool = True


def _listed(text: str) -> Iterator[Unit]:
    """The units at the start of some text. The list ends at the first word that is no unit and no quantity's name."""
    words = _WORD.findall(text)
    for word, following in itertools.zip_longest(words, words[1:], fillvalue=""):
        found = read_unit(word.rstrip("-・"))
        if word == "in" and following not in ("", ",", ".", ")", ";"):
            continue
        if found and len(word) == 1 and pattern("says_of").fullmatch(following):  # "N is …" is of the axial force
            return
        if found:
            yield found
        elif not pattern("in_a_list_of_units").fullmatch(word):
            return


def _is_system(units: list[Unit | None]) -> bool:
    """Whether what a title has in brackets is its units, as (t, m) and (tf·m) are. (N) alone may be a symbol."""
    return any(each and each.dimension in (FORCE, MOMENT) and each.text not in ("N", "MN") for each in units)


def _systems_in_brackets(text: str) -> Iterator[Unit]:
    """The units that a title gives in brackets. Those of a weight are left out."""
    if pattern("weight").search(text):
        return
    for inside in re.findall(r"[(\[]([^()\[\]]{1,20})[)\]]", text):
        units = [read_unit(word) for word in re.split(r"[,、;]", inside)]
        if all(units) and _is_system(units):
            yield from filter(None, units)


def _mentioned(text: str) -> dict[Unit, bool]:
    """Each unit of force or length that occurs anywhere in a text, and whether it opens a bracket."""
    mentions = [*pattern("force_unit").finditer(text), *pattern("length_unit").finditer(text)]
    return {
        found: bool(re.search(r"[(\[]\s*$", text[: match.start(1)]))
        for match in mentions
        if (found := read_unit(match[1]))
    }


def _units_in_note(note: str) -> list[NotedUnit]:
    text = narrow(note)[:300]
    listed = [each for opening in pattern("units_note").finditer(text) for each in _listed(text[opening.end() :])]
    listed += _systems_in_brackets(text)
    mentioned = {each: in_brackets for each, in_brackets in _mentioned(text).items() if each not in listed}
    if not listed and not mentioned and pattern("gravitational").search(text):
        return [NotedUnit(unit("tf"), note, stated=False, likely=False)]
    # "Not in kN but in tf" lists one unit, and means the other.
    is_clear = not any(each.dimension == FORCE for each in mentioned) and not pattern("exception").search(text)
    return [
        *(NotedUnit(each, note, stated=is_clear, likely=is_clear) for each in listed),
        *(NotedUnit(each, note, stated=False, likely=in_brackets) for each, in_brackets in mentioned.items()),
    ]


def _forces_implied_by_moments(found: list[NotedUnit]) -> list[NotedUnit]:
    """If no note states a unit of force, a unit of moment such as tf·m gives it."""
    if any(each.unit.dimension == FORCE and each.stated for each in found):
        return []
    moments = [each for each in found if each.unit.dimension == MOMENT]
    return [NotedUnit(unit(each.unit.text.partition("*")[0]), each.note, stated=True) for each in moments]


def noted_units(notes: Sequence[str]) -> dict[Dimension, list[NotedUnit]]:
    """For each dimension, the units that the notes state. If they state none, the units that they mention."""
    found = [each for note in notes[:MOST_NOTES] for each in _units_in_note(note)]
    found += _forces_implied_by_moments(found)
    by_dimension: dict[Dimension, list[NotedUnit]] = {}
    for each in sorted(found, key=lambda each: not each.stated):
        own = by_dimension.setdefault(each.unit.dimension, [])
        if all(other.stated == each.stated and other.unit.factor != each.unit.factor for other in own):
            own.append(each)
    return by_dimension
