"""Values that stand outside the tables, such as the materials above one.

If several values could apply to a row, the most specific one wins.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sendan.arrays import Column, Mask, Rows, groups, spread
from sendan.errors import SendanError
from sendan.fields import member_fields
from sendan.language import brief, say
from sendan.schedules.doubt import Answer, Doubt, Reading, Weight, choice
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.layout.labelled_values import LabelledValue
from sendan.schedules.layout.sentences import BAR_SIZE
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.terms import simplified, split, terms_called
from sendan.schedules.meaning.word_lists import meanings, pattern
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN, Cell, Table
from sendan.schedules.values import set_option
from sendan.units.grades import grades_in
from sendan.units.numbers import is_bare_number, read_quantity
from sendan.units.spelling import narrow

_MATERIALS, _COVERS = ("fck", "fy", "fwy"), ("dc", "cover")
_SIZES = ("bxh", "bw", "h", "D", "diameter", "d", "As", "Aw", "s")
# Besides these, the safety factors and the packs' own inputs. They are filled in this order.
_STATED = (*_SIZES, *_COVERS, "legs", "alpha", "theta", "Nd", *_MATERIALS)
_MOST_VALUES = 300


@dataclass(frozen=True, eq=False)
class StatedValue:
    """A labelled value, read as one field. It ``is_plain`` where every word around it was understood.

    A grade that is ``shared`` says only "steel", and so serves both the main bars and the stirrups.
    One with a ``lesser`` name, such as fyd, gives way to any other.
    """

    field: str
    piece: LabelledValue
    layout: Layout
    read: Table
    words: str
    is_plain: bool
    shared: bool
    lesser: bool

    @property
    def value(self) -> tuple[float, ...]:
        return tuple(round(float(np.nan_to_num(column[0])), 6) for column in self.read.values.values())

    @property
    def cell(self) -> Cell:
        block = self.read.blocks[0]
        return Cell(block, 0, block.grid.addresses([0], 0)[0], typed(self.piece.value))

    @property
    def typed(self) -> str:
        """As ``--set`` takes it: with its unit."""
        text, (unit, _) = narrow(typed(self.piece.value)), self.read.blocks[0].units.get(0, (None, None))
        return f"{text} {unit.text}".strip() if unit and is_bare_number(text) else text

    @property
    def kinds(self) -> frozenset[str]:
        return split(self.words).terms & set(member_fields()["kind"].words)


def find_stated_values(schedule: Schedule, header_reader: HeaderReader) -> Iterator[StatedValue]:
    for layout in schedule.layouts:
        for piece in (
            () if layout.passed_over and layout.had_members else map(_slope_as_angle, layout.values[:_MOST_VALUES])
        ):
            words = " ".join([*piece.labels, piece.around] if not piece.in_sentence else [piece.around])
            heading = header_reader.read(piece.labels, unit_cell=piece.unit)
            fields = _fields(piece, heading, words, header_reader)
            lesser = any(sense.lesser and sense.by_symbol for sense in heading.header.senses[:1])
            for field in fields:
                if read := _read(schedule, layout, piece, header_reader.as_field(heading, field)):
                    rest = words.replace(piece.labels[-1], " ") if heading.field and piece.labels else words
                    rest = " ".join(word for word in rest.split() if not header_reader.of_name(word))
                    rest = pattern("sentence_filler").sub(" ", BAR_SIZE.sub("", re.sub(r"\(.*?\)", "", narrow(rest))))
                    is_plain = not split(rest).unknown
                    yield StatedValue(field, piece, layout, read, words, is_plain, len(fields) > 1, lesser)


def _slope_as_angle(piece: LabelledValue) -> LabelledValue:
    """cot θ = 2.5 states θ."""
    slope = pattern("slope_of_theta").search(narrow(piece.labels[-1])) if piece.labels else None
    quantity = read_quantity(typed(piece.value).replace(",", ".")) if slope else None
    if not slope or not quantity:
        return piece
    angle = np.degrees(np.arctan(quantity[0]) if slope[1].lower() == "tan" else np.arctan2(1, quantity[0]))
    return piece._replace(labels=("theta",), value=f"{angle:.2f}°", unit="", around="")


def states_a_section(schedule: Schedule, header_reader: HeaderReader) -> bool:
    return len({each.field for each in find_stated_values(schedule, header_reader)} & set(_SIZES)) > 1


def _fields(piece: LabelledValue, heading: Heading, words: str, header_reader: HeaderReader) -> tuple[str, ...]:
    """The fields that a labelled value gives. ``words`` are those around it, which may show that it gives none."""
    terms = split(words).terms
    terms |= simplified(terms)
    if piece.unlabelled:
        return () if terms & terms_called("not_inputs") or "main" in terms else ("fck", "fwy")
    named, material = _fields_of_label(piece, heading, header_reader), _material_of_grade(typed(piece.value), terms)
    field = _first_field(piece, named, material)
    if _is_about_something_else(heading, terms, is_grade=bool(material)) or pattern("service_note").search(words):
        return ()
    if field in ("fy", "fwy") and header_reader.is_built_in(field):
        return _steel_fields(words, terms, named)
    if field in _SIZES and piece.in_sentence and piece.labels[0] in ("B", "H", "W", "D", "S"):
        return ()  # in a title, these are the sizes of the whole structure
    return (field,) if _may_be_stated(field, header_reader) else ()


def _fields_of_label(piece: LabelledValue, heading: Heading, header_reader: HeaderReader) -> list[str]:
    """The fields that the label names, or that it would name if a letter had not been lost."""
    return [sense.field for sense in heading.header.senses] or [
        name for label in piece.labels if "?" in label for name in header_reader.fields_matching_garbled(label)
    ]


def _material_of_grade(text: str, terms: frozenset[str]) -> str:
    """The material, if a value is a grade. A doubtful spelling counts only beside a word such as "concrete"."""
    if not next(grades_in(text), None) and not terms & terms_called("subjects"):
        return ""
    return next((material for start, _, material in grades_in(text, loosely=True) if not start), "")


def _first_field(piece: LabelledValue, named: list[str], material: str) -> str:
    """A grade decides the field whatever its label is. Bars with a unit of stress give their yield strength."""
    field = {"concrete": "fck", "steel": "fy"}.get(material) or next(iter(named), "")
    whole = narrow(" ".join([typed(piece.value), piece.unit, *piece.labels]))
    return "fy" if field in ("As", "Aw") and pattern("stress_unit").search(whole) else field


def _is_about_something_else(heading: Heading, terms: frozenset[str], is_grade: bool) -> bool:
    """Whether the words around a value name something that is not an input, such as blinding concrete."""
    others = terms & terms_called("not_inputs")
    if is_grade or any(sense.by_symbol and not sense.lesser for sense in heading.header.senses[:1]):
        others -= {"other", "other_part", "result"}
    if is_grade:  # the grade itself says whether its strength is a cube's
        others -= {"cube"}
    if terms & {"main", "stirrups"}:
        others -= {"other_bars"}
    return bool(others)


def _steel_fields(words: str, terms: frozenset[str], named: list[str]) -> tuple[str, ...]:
    """A yield strength is of the main bars, of the stirrups, or of both if its words name neither."""
    of_both = "stirrups" in terms and bool(pattern("bars_and_links").search(words))
    of_main_bars = "main" in terms or {"axial", "bars"} <= terms or of_both
    of_stirrups = "stirrups" in terms or named[:1] == ["fwy"]
    return tuple(name for name, is_named in (("fy", of_main_bars), ("fwy", of_stirrups)) if is_named) or ("fy", "fwy")


def _may_be_stated(field: str, header_reader: HeaderReader) -> bool:
    """Whether a field may be given once, outside the table, for many rows."""
    about = header_reader.fields.get(field)
    is_input = about is not None and about.role in ("factor", "user", "parameter")
    return is_input or (field in _STATED and header_reader.is_built_in(field))


def _read(schedule: Schedule, layout: Layout, piece: LabelledValue, heading: Heading) -> Table | None:
    grid = GatheredGrid(layout.sheet, [[(piece.value, piece.row, piece.column)]])
    notes = [text for _, text in layout.skipped[:_MOST_VALUES]] if heading.field in (*_SIZES, *_COVERS) else []
    try:
        block = Block(
            grid, {0: Heading(heading.text or heading.field, heading.field, heading.unit)}, np.arange(1), notes=notes
        )
        table = set_option.read_one(block, schedule.fields, schedule.options.only_units())
    except SendanError:
        return None
    return (
        table if any(not np.isnan(column).all() for name, column in table.values.items() if "." not in name) else None
    )


def use_stated_values(schedule: Schedule, header_reader: HeaderReader) -> Iterator[Doubt]:
    """Fill the rows that give no value of their own, and give the doubts that this leaves."""
    found = list(find_stated_values(schedule, header_reader))
    fields = sorted({each.field for each in found}, key=lambda name: (*_STATED, name).index(name))
    for field in fields:
        key = f"note:{field}"
        if schedule.answers.given.get(key) == "unused":
            schedule.answers.used.add(key)
            continue
        own = [each for each in found if each.field == field]
        plain = {each.value for each in own if each.is_plain and field in _SIZES}
        own = [each for each in own if each.is_plain or each.value not in plain]
        for index, rows in groups(schedule.table.block_of[OWN]).items():
            if index >= 0:
                yield from _StatedField(schedule, schedule.table.blocks[index], rows, own).use()


def _storey(match: re.Match[str]) -> float:
    """The roof is above all the others."""
    return 1000 if match["number"].upper() == "R" else int(match["number"]) * (-1 if match["below"] else 1)


class _StatedField:
    """The stated values of one field, and the rows of one table that each of them covers."""

    def __init__(self, schedule: Schedule, block: Block, rows: Rows, said: Sequence[StatedValue]) -> None:
        self.schedule, self.table, self.block, self.rows, self.said = schedule, schedule.table, block, rows, said
        self.field, self.key = said[0].field, f"note:{said[0].field}"

    def v(self, name: str) -> Column:
        return spread(self.table.value(name), self.rows)

    def use(self) -> Iterator[Doubt]:
        strays, self.said = (
            [each for each in self.said if each.piece.unlabelled == wanted] for wanted in (True, False)
        )
        yield from self._use_the_narrowest() if self.said else ()
        for stray in strays:
            yield from self._ask_about_unlabelled(stray)

    def _ask_about_unlabelled(self, stray: StatedValue) -> Iterator[Doubt]:
        """A strength that nothing names may be meant for rows that took a higher one from outside the table."""
        value, about = stray.read.values[self.field][0], self.schedule.fields[self.field]
        low, high = (bound * about.unit.factor for bound in meanings()["usual_sizes"][self.field])
        if low <= value <= high and not self.block.columns_of(self.field):
            applies = np.logical_and.reduce([rank > 0 for rank in (self._named(stray), self._of_kind(stray))])
            mask = applies & (self.v(self.field) > value)
            readings = [choice(self.key, "stated", say("doubts.note_unused")), self._reading(stray, mask)]
            yield from self._doubt([stray], mask, readings, Weight.SAFEGUARD)

    def _use_the_narrowest(self) -> Iterator[Doubt]:
        """Use the most specific value for each row. If each of two is more specific in some way, Sendan asks."""
        first, *others = np.array([self._narrowness(each) for each in self.said]).swapaxes(0, 1)
        ranks = np.array(others) * ((first == first.max(axis=0)) & (first > 0))
        is_best = ranks.all(axis=0)
        for rank in ranks.swapaxes(0, 1):
            is_best &= ~((rank[:, None] >= ranks).all(axis=0) & (rank[:, None] > ranks).any(axis=0))
        ties, tie_of = np.unique(is_best.T, axis=0, return_inverse=True)
        for i, tie in enumerate(ties):
            rivals = sorted((each for each, best in zip(self.said, tie, strict=True) if best), key=self._preference)
            if rivals:
                yield from self._settle(
                    list({each.value: each for each in reversed(rivals)}.values()), tie_of.ravel() == i
                )

    def _preference(self, said: StatedValue) -> tuple[bool, float]:
        """A sort key: values whose words were all understood come first, and then the least favourable."""
        is_margin = self.field in (*_COVERS, "theta") or (self.field.startswith("gamma") and said.value[0] >= 1)
        return not said.is_plain, -said.value[0] if is_margin else said.value[0]

    # How narrowly a statement applies to each row.

    def _narrowness(self, said: StatedValue) -> Rows:
        """Its ranks, each 0 where it does not apply. The first, for saying which bars, outweighs the others."""
        place, exact = self._place(said), 1 if said.lesser else 2 if said.shared else 3
        ranks = np.array([place, self._named(said), self._of_kind(said), self._of_size(said)])
        return np.vstack([(4 * np.minimum(place, 2) + exact) * ranks.all(axis=0), ranks])

    def _place(self, said: StatedValue) -> Rows:
        """3 for the rows under the value on its own sheet, and for all of them if it is a footnote.

        2 for rows past the next value, and from a sheet of notes. 1 for a material on another table's sheet.
        """
        if said.layout.grid is not self.block.grid:
            is_own = said.layout.had_members and any(block.has_sections for block in said.layout.blocks)
            return np.full(len(self.rows), int(self.field in _MATERIALS) if is_own else 2)
        members = [self._on_sheet(block.grid, block, block.rows) for block in said.layout.blocks]
        every = np.sort(np.concatenate(members))
        starts = [int(np.searchsorted(every, each.piece.row)) for each in self.said if each.layout is said.layout]
        start = int(np.searchsorted(every, said.piece.row))
        if min(starts) > 0 or start == len(every):  # footnotes, which may be of any of the rows
            return np.full(len(self.rows), 3)
        own = np.searchsorted(every, self._on_sheet(self.block.grid, self.block, self.table.row_of[OWN, self.rows]))
        stop = min((each for each in starts if each > start), default=len(every))
        return np.where(own < start, 0, np.where(own < stop, 3, 2))

    @staticmethod
    def _on_sheet(grid: Grid, block: Block, lines: Rows) -> Rows:
        return np.array(grid.rows_on_sheet(lines.tolist(), max((block.whole or block).numeric, default=0)))

    def _named(self, said: StatedValue) -> Rows:
        """A label may name some members or storeys. It is then of no others."""
        words = narrow(said.words)
        if (on_storeys := self._on_storeys(words)) is not None:
            return on_storeys
        tokens = (
            set(re.findall(r"[A-Za-z\d][A-Za-z\d-]*|[^\W\dA-Za-z]{2,}", words))
            if not said.is_plain or said.kinds
            else ()
        )
        for name in ("id", "story", "station") if tokens else ():
            texts = self.table.text(name)
            named = {
                text for text in set(texts.tolist()) if len(text) > 1 and not text.isdigit() and narrow(text) in tokens
            }
            if named and not re.search(r"[~〜]|以[上下外]|above|below|\bto\b|except", words):
                return np.where(np.isin(texts[self.rows], list(named)), 2, 0)
        return np.ones(len(self.rows), dtype=np.intp)

    def _on_storeys(self, words: str) -> Rows | None:
        """The ranks of a value for some storeys, such as “1F~3F”. An id such as 2G1 may give a row's storey."""
        named = [_storey(match) for match in pattern("storey").finditer(f"{words} ;")]
        if not named:
            return None
        low = -np.inf if pattern("or_smaller").search(words) else min(named)
        high = np.inf if pattern("or_larger").search(words) else max(named)
        storeys, ids = (self.table.text(name)[self.rows] for name in ("story", "id"))
        texts = [
            narrow(storey) or re.sub(r"(?<=[\dR])[A-Z].*|^[^\dR].*", "", narrow(name))
            for storey, name in zip(storeys, ids, strict=True)
        ]
        own = np.array([_storey(match) if (match := pattern("storey").match(text)) else np.nan for text in texts])
        is_range = np.isinf([low, high]).any() or re.search(r"[~〜-]|\bto\b", words)
        is_within = (own >= low) & (own <= high) if is_range else np.isin(own, named)
        return np.where(np.isnan(own), 1, 2 * is_within)

    def _of_kind(self, said: StatedValue) -> Rows:
        """A table's kind of member may show in its title. Where nothing shows it, any kind may be meant."""
        if not said.kinds:
            return np.ones(len(self.rows), dtype=np.intp)
        kinds, titled = member_fields()["kind"].words, self.block.kinds_in_titles
        unknown = 2 if titled & said.kinds else 0 if titled or self.field in _SIZES else 1
        is_own = np.isin(self.v("kind"), [kinds.index(kind) for kind in said.kinds])
        return np.where(np.isnan(self.v("kind")), unknown, 2 * is_own)

    def _of_size(self, said: StatedValue) -> Rows:
        """The ranks of a grade that is stated for some bar sizes only, such as “D16以下 SD295”."""
        sizes = [int(size) for size in BAR_SIZE.findall(narrow(said.words))]
        if not sizes or self.field not in ("fy", "fwy"):
            return np.ones(len(self.rows), dtype=np.intp)
        low = 0 if pattern("or_smaller").search(said.words) else min(sizes) - 1
        high = np.inf if pattern("or_larger").search(said.words) else max(sizes) + 1
        names = (
            ["link_diameter"] if self.field == "fwy" else ["bar_diameter", "bar_diameter_top", "bar_diameter_bottom"]
        )
        size = np.fmin.reduce([self.v(name) for name in names])
        return np.where(np.isnan(size), 1, 2 * ((size > low) & (size < high)))

    # What becomes of the statements that apply best.

    def _lacking(self, said: StatedValue) -> Mask:
        """The rows that have a use for the field, and no value of their own."""
        lacking = np.isnan(self.v({"bxh": "bw"}.get(self.field, self.field)))
        depths = ("d", "dc", "cover", "dc_top", "dc_bottom")
        others = dict.fromkeys((*_COVERS, "d"), depths) | {"h": ("d", "D"), "D": ("d", "h", "diameter")}
        others |= {"bw": ("diameter", "Vd.strip", "c1"), "As": ("As_top", "As_total", "rho"), "Aw": ("Aw/s", "rho_w")}
        for other in (*others.get(self.field, ()), *["fy.shared"] * (said.shared and self.field == "fwy")):
            lacking &= np.isnan(self.v(other))
        return np.asarray(lacking & ~spread(set_option.marked(self.table, self.field, "none"), self.rows))

    def _is_filled_in(self, said: StatedValue) -> bool:
        """Whether a value is used without asking. A size or bars are used only if the table has no column for them."""
        if self.field in _SIZES:
            return said.is_plain and not self.block.columns_of(self.field) and not self.block.implying(self.field)
        return self.field in (*_MATERIALS, *_COVERS) or (said.is_plain and self.field != "Nd")

    def _settle(self, rivals: list[StatedValue], covered: Mask) -> Iterator[Doubt]:
        rivals = sorted(rivals, key=self._preference)
        first = rivals[0]
        lacking, own = covered & self._lacking(first), self.v(self.field)
        unused = choice(self.key, "unused", say("doubts.note_unused"))
        if self._is_filled_in(first):
            yield from self._doubt(rivals, lacking, [self._reading(each, lacking, each is first) for each in rivals])
            mask = np.zeros(self.table.n, dtype=bool)
            mask[self.rows[lacking]] = True
            set_option.fill(self.table, first.read, mask, first.cell)
            for each in self.said if mask.any() else ():
                if each.value == first.value and each.is_plain and each.piece not in each.layout.used_values:
                    each.layout.used_values.append(each.piece)
            if first.shared and self.field == "fwy":
                self.table.values["fwy.shared"] = np.where(mask, 1, self.table.value("fwy.shared"))
        elif self.field not in _SIZES or self.field == "Aw":
            yield from self._doubt(rivals, lacking, [unused, *(self._reading(each, lacking) for each in rivals)])
        if self.field not in first.read.values:
            return
        differs = (
            covered & ~lacking & ~np.any([np.isclose(own, e.read.values[self.field], rtol=0.005) for e in rivals], 0)
        )
        is_set = spread(self.table.preset.get(self.field, np.False_), self.rows)
        # The stirrups may have two grades: in their column, and in a note that names them.
        is_weaker = (own > first.read.values[self.field]) & (self.field == "fwy" and not first.shared)
        of_setting = Weight.SAFEGUARD if first.shared else Weight.OPEN
        for word, mask, weight in (("used", is_set, of_setting), ("note", ~is_set & is_weaker, Weight.SAFEGUARD)):
            stated = self._reading(first, differs & mask)
            used = choice(self.key, word, stated.meaning, stated.values)
            yield from self._doubt([first], differs & mask, [unused, used], weight)

    def _reading(self, said: StatedValue, mask: Mask, is_as_read: bool = False) -> Reading:
        values = {name: np.full(mask.sum(), column[0]) for name, column in said.read.values.items() if not is_as_read}
        values = {name: column for name, column in values.items() if not np.isnan(column).all()}
        meaning = say("doubts.note_used", name=self.field, value=said.typed)
        return Reading(meaning, (Answer("set", self.field, said.typed),), values)

    def _doubt(
        self, said: list[StatedValue], mask: Mask, readings: list[Reading], weight: Weight = Weight.OPEN
    ) -> Iterator[Doubt]:
        if mask.any() and len(readings) > 1:
            notes = "”, “".join(dict.fromkeys(brief(each.piece.note, 80) for each in said))
            grid = said[0].cell.block.grid
            place = f"{grid.title}, {grid.cell_pattern().format(said[0].cell.address)}"
            question = say("doubts.rival_values" if len(said) > 1 else "doubts.stray_value", note=notes)
            yield Doubt(self.key, question, self.rows[mask], tuple(readings), self.block, weight=weight, place=place)
