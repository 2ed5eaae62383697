"""Doubts about which face a column's bars are on, which way a force acts, and what a cover is measured to."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sendan.arrays import Floats, rows_of
from sendan.fields import YES_NO, Field
from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Screen, Weight, choice
from sendan.schedules.doubts.other_readings import (
    as_read,
    column_doubt,
    factored,
    is_deep,
    other_direction,
    remapped,
    summed,
)
from sendan.schedules.formats.grid import distinct
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import Given, may_add_up
from sendan.schedules.meaning.word_lists import key as key_of
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.derived_fields import derive_fields, is_kind
from sendan.units.spelling import narrow

# The patterns of headers from which a field follows, and those fields.
_DERIVED = {"cot_theta": "theta", "tan_theta": "theta", "span_ratio": "a", "axial_stress": "Nd"}


def face_and_direction_doubts(block: BlockValues) -> Iterator[Doubt]:
    for find in (
        _plain_beside_a_face,
        _total_of_a_beam,
        _cover_to_centre,
        _moment_sign,
        _axes,
        _shears_at_right_angles,
        _shears_to_add,
        _derived_column,
        _case_as_choice,
    ):
        yield from find(block)


def _unmapped_columns(block: BlockValues, name: str) -> list[int]:
    """The columns of a field, less those that the user has named."""
    headings = block.block.headings
    return [c for c in block.block.columns_of(name) if not headings[c].mapped and not block.reader.is_users(name)]


def _plain_beside_a_face(block: BlockValues) -> Iterator[Doubt]:
    """If one column holds the top bars, a column that names no face may hold the bottom bars, and vice versa."""
    headings = block.block.headings
    bars = {
        c: headings[c].qualifiers.face or headings[c].field[3:]
        for name in ("As", "As_top", "As_bottom")
        for c in block.block.columns_of(name)
    }
    plain, faced = ([c for c, face in bars.items() if bool(face) == wanted] for wanted in (False, True))
    if (
        len(plain) == len(faced) == 1
        and plain[0] in _unmapped_columns(block, "As")
        and bars[faced[0]] in ("top", "bottom")
        and not _is_area_of(block, plain[0], faced[0])
    ):
        other = "top" if bars[faced[0]] == "bottom" else "bottom"
        targets = {plain[0]: Target(f"As_{other}"), faced[0]: Target(f"As_{bars[faced[0]]}")}
        targets = {c: replace(target, size=headings[c].holds_sizes) for c, target in targets.items()}
        own = {plain[0]: Target("As", size=headings[plain[0]].holds_sizes), faced[0]: Target()}
        readings = [
            as_read(block, say("built.tension_steel"), own),
            remapped(block, say(f"built.face_{other}"), targets),
        ]
        yield column_doubt(block, "face", plain, say("built.which_face"), readings, aspect=Given.FIELD)


def _is_area_of(block: BlockValues, numbers: int, bars: int) -> bool:
    """Whether a column of numbers only repeats, on every row, the area of the bars in another."""
    first, second = block.columns[numbers], block.columns[bars]
    typed_areas, bar_areas = (each.own[each.heading.field][each.heading.field] for each in (first, second))
    is_worked_out = np.isnan(second.numbers).all() and not np.isnan(first.numbers).any()
    return bool(is_worked_out and np.allclose(typed_areas, bar_areas, rtol=0.005))


def _total_of_a_beam(block: BlockValues) -> Iterator[Doubt]:
    """A beam's "total" may be that of its layers of tension steel."""
    for column in _unmapped_columns(block, "As_total"):
        if block.block.headings[column].word != "astotal":
            size = block.block.headings[column].holds_sizes
            readings = [
                as_read(block, say("doubts.bars_all"), {column: Target("As_total", size=size)}),
                remapped(block, say("built.tension_steel"), {column: Target("As", size=size)}),
            ]
            rows = rows_of(is_deep(block) & ~is_kind(block.table.values, "column", "pile"), block.n)
            yield column_doubt(block, "total", [column], say("built.total"), readings, rows, aspect=Given.FIELD)


def _cover_to_centre(block: BlockValues) -> Iterator[Doubt]:
    """In Japanese civil practice, かぶり is often measured to the bars' centre."""
    for column in _unmapped_columns(block, "cover") if not block.block.fields & {"d", "dc"} else ():
        if not pattern("clear_cover").search(narrow(block.block.headings[column].name)):
            readings = [
                as_read(block, say("built.clear_cover"), {column: Target("cover")}),
                remapped(block, say("built.cover_to_centre"), {column: Target("dc")}),
            ]
            yield column_doubt(block, "cover", [column], say("built.cover"), readings, aspect=Given.FIELD)


def _moment_sign(block: BlockValues) -> Iterator[Doubt]:
    """Sagging is positive, but a header or a note says something else of the moment's sign."""
    own = block.block
    for column in own.columns_of("Md")[:1]:
        notes = map(narrow, (*own.notes[:MOST_NOTES], *own.other_notes[:MOST_NOTES]))
        remarks = own.headings[column].remarks
        signed = [note for note in notes if pattern("bending").search(note) and _speaks_of_sign(note)]
        if said := [text for text in (*remarks, *signed) if not _says_sagging(text)]:
            key = topic_key("moment", own.headings[column])
            hogging = choice(key, "hogging", say("built.hogging_positive"), {"Md": -block.table.values["Md"]})
            readings = [choice(key, "sagging", say("built.sagging_positive")), replace(hogging, rescales=True)]
            yield column_doubt(block, "moment", [column], say("built.moment_sign", note=brief(said[0], 80)), readings)


def _speaks_of_sign(note: str) -> bool:
    return any(pattern(words).search(note) for words in ("positive", "negative", "sign_in_prose"))


def _says_sagging(text: str) -> bool:
    return bool(pattern("sagging_positive").search(text) and not pattern("hogging_positive").search(text))


def _axes(block: BlockValues) -> Iterator[Doubt]:
    """X and Y do not say which shear runs along the depth."""
    first, second = (block.block.columns_of(name) for name in ("Vd", "Vd2"))
    if not first or not second:
        return
    heading, values = block.block.headings[second[0]], block.table.values
    if heading.qualifiers.axis in ("", "minor") or (heading.mapped and not heading.from_job):
        return
    key, header = topic_key("axes", heading), brief(heading.label)
    swapped = {"Vd": values["Vd2"], "Vd2": values["Vd"]}
    if "Aw2" in values and "Aw" in values:  # each direction keeps its own stirrups
        areas = derive_fields(values)
        swapped |= {name: np.full(block.n, np.nan) for name in values if name.startswith(("Aw.", "Aw2."))}
        swapped |= {"Aw": np.broadcast_to(areas["Aw2"], block.n), "Aw2": np.broadcast_to(areas["Aw"], block.n)}
    if "Md2" in values and "Md" in values:
        swapped |= {"Md": values["Md2"], "Md2": values["Md"]}
    readings = [
        choice(key, "width", say("built.along_width", header=header)),
        choice(key, "depth", say("built.along_depth", header=header), swapped),
    ]
    yield column_doubt(block, "axes", second, say("built.axes"), readings)


def _shears_at_right_angles(block: BlockValues) -> Iterator[Doubt]:
    """Shears under labels that were not understood may act together, at right angles."""
    own = block.block
    for column, heading in own.beside.items() if "Vd" in block.table.values and "Vd2" not in own.fields else ():
        other = block.reader.read(column, heading).own["Vd"]["Vd"]
        mine = own.columns_of("Vd")[0]
        key = topic_key("direction", (own.whole or own).headings[max(column, mine)])
        square = other_direction(block, block.table.values["Vd"], other)
        readings = [choice(key, "larger", say("built.apart")), choice(key, "square", square.meaning, square.values)]
        if (block.options.answer or {}).get(key) == "sum":  # as offered while the column was not understood
            total = summed(block.table.values["Vd"], other)
            readings.append(choice(key, "sum", total.meaning, total.values))
        doubt = column_doubt(block, "direction", [mine], say("doubts.direction"), readings, weight=Weight.SAFEGUARD)
        yield replace(doubt, key=key)


def _shears_to_add(block: BlockValues) -> Iterator[Doubt]:
    """Sets that are headed as single loads, such as the dead load, may be meant to be added."""
    own = block.block
    mine = own.columns_of("Vd")[:1]
    if own.beside and may_add_up([*own.beside.values(), *(own.headings[column] for column in mine)]):
        others = [block.reader.read(column, heading).own["Vd"]["Vd"] for column, heading in own.beside.items()]
        total = summed(block.table.values["Vd"], np.nansum(np.abs(others), axis=0))
        key = topic_key("sum", (own.whole or own).headings[min(*mine, *own.beside)])
        readings = [
            choice(key, "apart", say("built.cases_apart")),
            choice(key, "sum", total.meaning, total.values),
            factored(total),
        ]
        doubt = column_doubt(block, "sum", mine, say("doubts.direction"), readings, weight=Weight.SAFEGUARD)
        yield replace(doubt, key=key)


def _derived_column(block: BlockValues) -> Iterator[Doubt]:
    """A column such as a/d may be the author's own working, or an input. A strut angle is always used as an input."""
    v = block.table.value
    for column, heading in block.block.headings.items():
        if heading.field or heading.mapped:
            continue
        word = next((word for word in _DERIVED if pattern(word).search(narrow(heading.text))), "")
        if not word or not (plain := block.reader.plain(column)):
            continue
        name, x, h = _DERIVED[word], plain.bare, np.fmax(v("h"), v("D"))
        given = {
            "cot_theta": np.degrees(np.arctan2(1, x)),
            "tan_theta": np.degrees(np.arctan(x)),
            "span_ratio": x * np.fmin(v("d"), h - v("dc")),
            "axial_stress": x * v("bw") * h,
        }[word]
        key = topic_key("derived", heading)
        readings = [
            choice(key, "unused", say("doubts.not_used", header=brief(heading.text))),
            choice(key, "used", say("built.gives", name=name), {name: given}),
        ]
        readings = readings[1:] if name == "theta" and key not in (block.options.answer or ()) else readings
        rows = np.flatnonzero(np.isnan(v(name)) & (np.abs(x) > 0) & ~np.isnan(given))
        more = {"weight": Weight.SAFEGUARD, "screen": Screen.BY_ROW}
        yield column_doubt(block, "derived", [column], say("built.derived", name=name), readings, rows, **more)


def _case_as_choice(block: BlockValues) -> Iterator[Doubt]:
    """The name of a load case, such as 地震時, can set one of the code's own choices, such as ``load_type``."""
    own, already_set = block.block, block.options.set or ()
    choices = [each for each in block.fields.values() if each.role == "parameter" and each.choices not in ((), YES_NO)]
    fields = [each for each in choices if each.name not in already_set]
    if not fields:
        return
    for column in own.columns_of("case") or own.columns_of("Vd")[:1]:
        # With no column of cases, the header of the shear may name one.
        in_header = np.full(block.n, own.headings[column].qualifiers.words("load"), dtype=object)
        codes, cases = distinct(block.table.texts.get("case", in_header))
        for field in fields:
            if any(cases):
                yield from _choice_from_cases(block, column, field, places_named(field, cases)[codes])
            else:
                yield from _choice_from_title(block, column, field)


def _choice_from_cases(block: BlockValues, column: int, field: Field, places: Floats) -> Iterator[Doubt]:
    """A row's own case is taken without asking. The user can still answer that it is only a name."""
    if not np.isnan(places).all():
        no, yes = _no_and_yes(block, column, field, places)
        is_answered = topic_key(field.name, block.block.headings[column]) in (block.options.answer or ())
        readings = [no, yes] if is_answered else [yes]
        yield column_doubt(block, field.name, [column], say("built.derived", name=field.name), readings)


def _choice_from_title(block: BlockValues, column: int, field: Field) -> Iterator[Doubt]:
    """A title may mention a case that is not the rows' own, so it is asked about. It must name exactly one."""
    for title in block.block.notes[:1]:
        # A short word could be found inside some other word.
        words = {word: place for word, place in _places(field).items() if len(word) > (6 if word.isascii() else 1)}
        named = {place for word, place in words.items() if word in key_of(title)}
        if len(named) == 1:
            readings = _no_and_yes(block, column, field, np.full(block.n, float(named.pop())))
            yield column_doubt(block, field.name, [column], say("doubts.stray_value", note=brief(title, 80)), readings)


def _no_and_yes(block: BlockValues, column: int, field: Field, places: Floats) -> tuple[Reading, Reading]:
    """The readings in which a case is only a name, and in which it sets ``field`` on the rows that leave it empty."""
    given, key = block.table.value(field.name), topic_key(field.name, block.block.headings[column])
    filled = {field.name: np.where(np.isnan(given), places, given)}
    yes = choice(key, "yes", say("built.gives", name=field.name), filled)
    return choice(key, "no", say("built.only_a_name")), yes


def _places(field: Field) -> dict[str, int]:
    """Each spelling of a field's choices, with that choice's place among them."""
    return {key_of(word): place for place, words in enumerate(field.choices) for word in words}


def load_named(case: str) -> str:
    """A case's name without its direction, sign or number, in the form in which it is compared."""
    return key_of(pattern("case_direction").sub("", narrow(case)))


def places_named(field: Field, cases: Iterable[str]) -> Floats:
    """The choice that each case names, or NaN. A remark in brackets after the name is ignored."""
    places = _places(field)
    named = load_named if field.name == "term" else key_of  # a term holds in every direction
    spellings = ((named(case), named(re.sub(r"\(.*", "", narrow(case)))) for case in cases)
    return np.array([places.get(whole, places.get(bare, np.nan)) for whole, bare in spellings], dtype=float)
