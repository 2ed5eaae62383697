"""One column's cells as numbers. Each distinct text is parsed once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Floats, Mask, Objects, Rows
from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import say
from sendan.schedules.formats.grid import Unreadable, distinct, typed
from sendan.schedules.meaning.slab_cells import sides
from sendan.schedules.meaning.word_lists import key, pattern
from sendan.units import bars
from sendan.units.grades import read_concrete_grade, read_steel_grade
from sendan.units.numbers import Decimal, read_quantity
from sendan.units.registry import describe, pretty
from sendan.units.spelling import narrow

_NAN = float("nan")
# Without any of these, a column of text has nothing to strip and no ditto mark.
_SPACES_AND_DITTOS = (" ", "\t", "\n", "\r", "\xa0", "\u3000", "〃", "同")
_ONE_DIGIT = bytes.maketrans(b"123456789", b"000000000")
# What people put before or after a number to say what it is.
_LABELS = {
    "s": r"^(@|ctc|c/|[es] ?=)| ?(c/c|o\.?c\.?|crs)$",
    "legs": r"(本|脚| ?legs?)$",
    "bar_count": r"本$",
    "bw": r"^(bw?|w) ?=? ?(?=[\d.])|(?<=[\d\"m]) ?(w|wide)$",
    "h": r"^[thd] ?=? ?(?=[\d.])|(?<=[\d\"m]) ?([dh]|deep|thk\.?|thick)$",
    "d": r"^d ?= ?",
    "diameter": r"^([φøϕ⌀d]|dia\.?) ?=?|([φøϕ⌀]|dia\.?)$",
    "inner_diameter": r"^[φøϕ⌀]",
}
#: The fields that a bar's size, such as D16, may stand in.
BAR_DIAMETERS = ("link_diameter", "bar_diameter", "bar_diameter_top", "bar_diameter_bottom")
_WIDTH_SECOND = re.compile(r"[dh].*[x×*] ?[bw].*|.*[dh] ?[x×*].*w")


class Said(NamedTuple):
    """What a text says. ``bare`` is a number in the column's unit; the rest are in N and mm."""

    bare: float = _NAN
    absolute: float = _NAN
    each: float = 0.0  # to be multiplied by a number of bars or legs that the text does not give
    per_width: float = 0.0  # to be multiplied by the width
    bars: float = _NAN
    pitch: float = _NAN
    diameter: float = _NAN
    largest: float = _NAN  # the largest diameter, where there are several
    inner: float = _NAN  # the area in a second layer
    reach: float = _NAN  # of stirrups in zones: how far from the support the first spacing holds
    next_pitch: float = _NAN
    next_reach: float = _NAN
    last_pitch: float = _NAN  # the widest of those beyond
    across: float = _NAN  # of a slab's shear bars: their spacing across the width
    along: float = _NAN  # and the spacing that goes with it
    all_round: float = _NAN  # 1 for bars that are said to be all of a column's
    none: float = _NAN  # 1 for a word that says there is none
    dash: float = _NAN
    ditto: float = _NAN


@dataclass
class Parsed:
    """A column's ``bare`` numbers, and the ``problems`` of its ``bad_rows``.

    Where some cell holds more than a number, ``more`` has a column for each other field of ``Said``.
    """

    bare: Floats
    more: dict[str, Floats]
    bad_rows: Rows
    problems: list[str]


def read_texts(cells: NDArray[Any]) -> Objects:
    """Ids and names, kept as typed."""
    items = cells.tolist()
    try:
        joined = f"\0{chr(0).join(items)}\0"
    except TypeError:
        items = list(map(str if cells.dtype.kind in "iu" else typed, items))
    else:
        if not any(mark in joined for mark in _SPACES_AND_DITTOS):
            return cells.copy()
        items = list(map(str.strip, items))
    column = np.fromiter(items, dtype=object, count=len(items))
    dittos = {text for text in set(items) if pattern("ditto").match(text)}
    return column[_rows_referred_to(np.array([text in dittos for text in items]))] if dittos else column


def matching(texts: Objects, words: str) -> Mask:
    """Which texts match the pattern named ``words``, which must treat all digits alike.

    Every digit becomes 0 first, so that B101 to B999 need only one search.
    """
    joined = "\0".join(texts.tolist()).encode(errors="surrogatepass")
    forms = joined.translate(_ONE_DIGIT).decode(errors="surrogatepass").split("\0")
    if len(forms) != len(texts):
        forms = texts.tolist()
    found = {form for form in set(forms) if pattern(words).search(narrow(form))}
    return np.fromiter(map(found.__contains__, forms), bool, len(forms)) if found else np.zeros(len(forms), dtype=bool)


def split_sizes(cells: NDArray[Any]) -> dict[str, Objects]:
    """The fields in a column of sections such as ``400×700``, ``□600`` and ``φ900``. Others are left unreadable."""
    codes, uniques = distinct(cells.astype(object))
    widths, heights, diameters = np.array([_section(typed(cell)) for cell in uniques], dtype=object)[codes].T
    boxes, circles = {"bw": widths, "h": heights}, {"diameter": diameters} if any(diameters) else {}
    return circles | boxes if any(heights) else boxes | circles  # the last one's unit is shown as the column's


def _section(cell: str) -> tuple[str, str, str]:
    """A width, a height and a diameter."""
    first, second = sides(cell) or _sides(cell)
    return ("", "", first) if second == "0" and not re.search("[xX×*/]", narrow(cell)) else (first, second, "")


def _sides(cell: str) -> tuple[str, str]:
    text = narrow(cell).lower()
    match = re.fullmatch(r"(.+?) ?[x×*] ?(.+?)", text) or re.fullmatch(r"([\d.,]{2,}) ?/ ?([\d.,]{2,} ?[cm]*)", text)
    if match is None:
        return "", f"{cell}×?" if cell else ""
    first, second = match.groups()
    shared = re.fullmatch(r'[dh]?[ =]*[\d.,]+ ?(mm|cm|m|in\.?|")', second)
    if shared and first[-1].isdigit():
        first += shared[1]
    return (second, first) if _WIDTH_SECOND.fullmatch(text) else (first, second)


def unit_of_size(cell: object) -> str:
    """The unit that ends a size or a pair of them, if any."""
    ending = re.search(r'(mm|cm|in|")\W*$', narrow(typed(cell)).lower())
    return "" if ending is None else ending[1] if ending[1] in ("mm", "cm") else "inch"


def _rows_referred_to(ditto: NDArray[np.bool_]) -> Rows:
    """For each row, the nearest one at or above it that is not a ditto mark."""
    return np.maximum.accumulate(np.where(ditto, 0, np.arange(len(ditto))))


def without_dittos(codes: Rows, uniques: list[Any]) -> Rows:
    """The places among the distinct cells, with each ditto mark standing for the cell above it."""
    ditto = np.array([type(cell) is str and bool(pattern("ditto").match(cell.strip())) for cell in uniques])
    return codes[_rows_referred_to(ditto[codes])] if ditto.any() else codes


def plain_numbers(cells: NDArray[Any], decimal: Decimal) -> Parsed | None:
    """The whole column at once, where it holds only numbers and blanks."""
    if cells.dtype != object:
        numbers = cells.astype(np.float64)
        return None if np.isinf(numbers).any() else Parsed(numbers, {}, np.arange(0), [])
    kinds = set(map(type, cells))
    if not (kinds <= {float, int} or (kinds == {str} and decimal == "point" and "_" not in "".join(cells))):
        return None
    given = cells != ""
    numbers = np.full(len(cells), np.nan)
    try:
        numbers[given] = cells[given].astype(np.float64)
    except (ValueError, OverflowError):
        return None
    return Parsed(numbers, {}, np.arange(0), []) if np.isfinite(numbers[given]).all() else None


def parse_cells(codes: Rows, uniques: list[Any], field: Field, decimal: Decimal) -> Parsed:
    """A column, given as each row's place among some distinct cells."""
    said = np.tile(np.array(Said()), (len(uniques), 1))
    problems = {}
    for i, cell in enumerate(uniques):
        if type(cell) is float and abs(cell) != np.inf and not field.choices:
            said[i, 0] = cell
            continue
        try:
            said[i] = read_cell(cell, field, decimal)
        except SendanError as error:
            problems[i] = str(error)
    by_name = dict(zip(Said._fields, said.T, strict=True))
    problems |= dict.fromkeys(np.flatnonzero(by_name.pop("ditto") > 0).tolist(), say("reading.ditto_first"))
    bad_rows = np.flatnonzero(np.isin(codes, list(problems)))
    bare = by_name.pop("bare")[codes]
    rich = not all(np.isnan(by_name[name]).all() for name in ("absolute", "none", "dash"))
    more = {name: column[codes] for name, column in by_name.items() if rich}
    return Parsed(bare, more, bad_rows, [problems[code] for code in codes[bad_rows].tolist()])


def read_cell(cell: object, field: Field, decimal: Decimal) -> Said:
    """What one cell of a field's column says. A cell that cannot be read raises an error that says what would do."""
    if isinstance(cell, Unreadable):
        raise SendanError(say("reading.unsaved_formula" if cell.unsaved else "reading.error_cell"))
    text = narrow(typed(cell))
    if field.choices and text and not pattern("ditto").match(text):
        return _choice(text, field)
    if pattern("empty").match(text):
        return Said() if not text else Said(dash=1) if pattern("dash").match(text) else Said(none=1)
    if pattern("ditto").match(text):
        return Said(ditto=1)
    if field.name in ("As", "As_total") and field.role != "user":
        if (rest := pattern("all_round").sub("", text)) != text:
            return _number_or_notation(rest, field, decimal)._replace(all_round=1)
        text = pattern("on_tension_face").sub("", text) if field.name == "As" else text
    if field.name in _LABELS:
        text = re.sub(_LABELS[field.name], "", text.lower())
    return _number_or_notation(text, field, decimal if isinstance(cell, str) else "point")


def _number_or_notation(text: str, field: Field, decimal: Decimal) -> Said:
    may_mean_tension = field.name == "Nd" and text.rstrip(")]").endswith("T")  # 900T may be tension, not tonnes
    quantity = read_quantity(text, decimal)
    number, unit = quantity if quantity and not may_mean_tension else (None, None)
    if number is not None and (unit is None or unit.dimension == field.dimension):
        return Said(absolute=number * unit.factor) if unit else Said(bare=number)
    if found := _notation(text, field.notation):  # 15M is no length, and 500N no force
        return found
    if field.name in BAR_DIAMETERS and field.role != "user" and (found := _bar_diameter(text)):
        return found
    if unit:
        wanted = pretty(field.unit.text) or describe(field.dimension)
        raise SendanError(say("reading.wrong_dimension", unit=pretty(unit.text), wanted=wanted))
    raise SendanError(_expected(field.notation, text))


def _choice(text: str, field: Field) -> Said:
    places = [i for i, words in enumerate(field.choices) if text.casefold() in (narrow(w).casefold() for w in words)]
    # Loosely compared, -1 would be 1 and x would be ×.
    if not places and len(key(text)) > 1 and not re.fullmatch(r"[\W\d]+", text):
        places = [i for i, words in enumerate(field.choices) if key(text) in map(key, words)]
    if len(places) == 1:
        return Said(bare=places[0])
    if field.name == "kind" and field.role != "user":  # people name kinds freely, as in "ground beam" or 片持ち梁
        last = [
            place for place, words in enumerate(field.choices) if key(text).rstrip("s").endswith(tuple(map(key, words)))
        ]
        return Said(bare=last[0]) if last else Said()
    if pattern("dash").match(text):
        return Said()
    raise SendanError(say("reading.not_a_choice", choices=", ".join(words[0] for words in field.choices)))


def _bar_diameter(text: str) -> Said | None:
    found = bars.read_bars(text)
    if not found or len(found) > 1 or found[0].count or found[0].pitch:
        return None
    return Said(absolute=found[0].diameter)


def _notation(text: str, notation: str) -> Said | None:
    """A grade such as ``SD345``, or bars such as ``5-D19`` and ``2-D13@150``."""
    if notation in ("steel", "concrete"):
        strength = read_steel_grade(text) if notation == "steel" else read_concrete_grade(text)
        return None if strength is None else Said(absolute=strength)
    groups = bars.read_stirrups(text) if notation == "stirrups" else bars.read_bars(text) if notation else None
    if not groups or ((groups[0].further or groups[0].across) and notation != "stirrups"):
        return None
    return Said(**_areas(groups, notation), **_count_and_diameters(groups), **_spacings(groups))


def _areas(groups: Sequence[bars.Bars], notation: str) -> dict[str, float]:
    """The area of the bars that are counted, of those that are spaced across the width, and of the rest."""
    uncounted = [group for group in groups if group.count is None]
    spaced = [group for group in uncounted if group.pitch and notation == "bars"]
    return {
        "absolute": sum(group.area * (group.count or 0) for group in groups),
        "each": sum(group.area for group in uncounted if group not in spaced),
        "per_width": sum(group.area / (group.pitch or 1) for group in spaced),
        "inner": sum(group.area * group.inner for group in groups) or _NAN,
    }


def _count_and_diameters(groups: Sequence[bars.Bars]) -> dict[str, float]:
    diameters = [group.diameter for group in groups]
    return {
        "bars": sum(_NAN if group.count is None else group.count for group in groups),
        "diameter": min(diameters),
        "largest": max(diameters) if len(groups) > 1 else _NAN,
    }


def _spacings(groups: Sequence[bars.Bars]) -> dict[str, float]:
    """The first spacing, that across a slab, and those of stirrups in further zones."""
    first = groups[0]
    (reach, next_pitch), (next_reach, _), *_ = (*first.further, (_NAN, _NAN), (_NAN, _NAN))
    return {
        "pitch": next((group.pitch for group in groups if group.pitch), _NAN),
        "across": first.across or _NAN,
        "along": (first.across and first.pitch) or _NAN,
        "reach": reach,
        "next_pitch": next_pitch,
        "next_reach": next_reach,
        "last_pitch": max((pitch for _, pitch in first.further[1:]), default=_NAN),
    }


def _expected(notation: str, text: str) -> str:
    if re.match(r"#[A-Z]", text):
        return say("reading.error_cell")
    if text.startswith("="):
        return say("reading.unsaved_formula")
    example = {"bars": "5-D19", "stirrups": "2-D13@150", "steel": "SD345", "concrete": "Fc24"}.get(notation)
    return say("reading.not_notation", example=example) if example else say("reading.not_a_number")
