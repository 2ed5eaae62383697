"""Headers that say too little alone, such as a bare "count", and that the columns beside them complete."""

from collections.abc import Iterator

from sendan.schedules.formats.grid import typed
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.cell_contents import CellContent, bars_in
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import MAIN_BARS, SECOND_DIRECTION
from sendan.schedules.meaning.qualifiers import Qualifiers, is_all_qualifiers
from sendan.schedules.meaning.terms import simplified
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.spelling import narrow

# Under "Diameter", numbers up to this many mm are bars.
_LARGEST_BAR = 57
_BARE_SYMBOLS = {"n": {"count"}, "φ": {"size"}, "ø": {"size"}, "@": {"spacing"}}


def _bare_quantity(heading: Heading) -> str:
    """What a header gives of some bars, where it does not say which bars."""
    terms = simplified(heading.header.terms) or _BARE_SYMBOLS.get("" if heading.field else heading.word, set())
    if heading.mapped or heading.header.unknown or len(terms) != 1 or heading.word in ("qty", "quantity"):
        return ""
    (term,) = terms
    return {"number": "count", "diameter": "size"}.get(term, term)


def _holds_sizes(columns: Columns, column: int) -> bool:
    is_small = columns.content(column) == CellContent.NUMBERS and columns.usual_size(column, "diameter") <= _LARGEST_BAR
    return is_small or columns.content(column) == CellContent.BAR_SIZES


def _numbers_the_rows(columns: Columns, column: int) -> bool:
    texts = columns.texts(column)
    return len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]


def parts_of_bars(columns: Columns) -> Iterator[Candidate]:
    """A bare count, size or spacing belongs to the bars on its left."""
    bars, by_size, last_stirrups = "", False, max(columns.having("Aw"), default=-1)
    for column, heading in columns.headings.items():
        quantity = _bare_quantity(heading)
        if heading.field in MAIN_BARS or heading.field == "Aw":
            bars, by_size = heading.field, heading.holds_sizes or columns.content(column) == CellContent.BAR_SIZES
        elif quantity == "count" and bars and not _numbers_the_rows(columns, column):
            field = "legs" if bars == "Aw" else f"bar_count{MAIN_BARS[bars]}"
            yield from columns.read_as(column, field, Evidence.IN_CONTEXT)
        elif quantity == "spacing":
            yield from _spacing_of(columns, column, bars, by_size, stirrups_follow=last_stirrups > column)
        elif quantity == "size" and columns.having("bw", "bxh") and _holds_sizes(columns, column):
            beside = columns.headings.get(column - 1, heading).field
            bars, by_size = {"bar_count": "As", "legs": "Aw"}.get(beside, ""), True
            yield from columns.read_as(column, bars and f"{bars} size", Evidence.IN_CONTEXT)
        elif quantity not in ("count", "size"):
            bars = ""


def _spacing_of(columns: Columns, column: int, bars: str, by_size: bool, stirrups_follow: bool) -> Iterator[Candidate]:
    """``bars`` is the field on the left of a bare spacing, and ``by_size`` says that it gives only a size."""
    if bars == "Aw" and not columns.having("s"):
        yield from columns.read_as(column, "s", Evidence.IN_CONTEXT)
    elif bars in MAIN_BARS and by_size:
        yield from columns.read_as(column, f"bar-spacing{MAIN_BARS[bars]}", Evidence.IN_CONTEXT)
    elif bars in MAIN_BARS and stirrups_follow:
        yield from columns.read_as(column, "", Evidence.IN_CONTEXT, likeness=Likeness.REPLACED)


def bars_with_legs(columns: Columns) -> Iterator[Candidate]:
    """Plain "bars" just left of a number of legs are the stirrups, if no other column gives those."""
    for column, heading in {} if columns.having("Aw", "Aw/s", "rho_w") else columns.free_with("As").items():
        is_plain = heading.header.terms <= {"bars", "diameter", "size"} and _holds_sizes(columns, column)
        if is_plain and column + 1 in columns.having("legs"):
            yield from columns.read_as(column, "Aw size", Evidence.IN_CONTEXT)


def sizes_with_a_count(columns: Columns) -> Iterator[Candidate]:
    """A column of diameters gives the bars themselves, if the table has their count or spacing but not their area."""
    for face in ("", "_top", "_bottom"):
        counted = columns.having(f"bar_count{face}", f"bar-spacing{face}", *(() if face else ("bar_count_top",)))
        if counted and not columns.having(f"As{face}", "As_total"):
            for column in columns.free_with(f"bar_diameter{face}"):
                yield from columns.read_as(column, f"As{face} size", Evidence.IN_CONTEXT)
    if columns.having("s") and not columns.having("Aw", "Aw/s", "rho_w"):
        for column in columns.free_with("link_diameter"):
            yield from columns.read_as(column, "Aw size", Evidence.IN_CONTEXT)


def sizes_beside_an_area(columns: Columns) -> Iterator[Candidate]:
    """A column of bar sizes gives only the diameter, if the table has the bars' area but not their count."""
    has_count = any(_bare_quantity(heading) in ("count", "spacing") for heading in columns.free.values())
    for field, diameter, is_counted in (
        ("As", "bar_diameter", has_count or columns.having("bar_count", "bar-spacing")),
        ("Aw", "link_diameter", columns.having("legs") and not columns.having("cover")),
    ):
        own = columns.free_with(field)
        sizes = [c for c, each in own.items() if each.holds_sizes and _holds_sizes(columns, c)]
        areas = [c for c, each in own.items() if not each.holds_sizes and columns.content(c) == CellContent.NUMBERS]
        for column in sizes if areas and not is_counted else ():
            yield from columns.read_as(column, diameter, Evidence.IN_CONTEXT)


def counts_of_layers(columns: Columns) -> Iterator[Candidate]:
    """Beside the bars' size, a plain 1段 heads their number."""
    sized = {heading.qualifiers.face for heading in columns.having("As").values() if heading.holds_sizes}
    for column, heading in columns.free_with("As").items():
        if heading.qualifiers.layer and is_all_qualifiers(heading.word) and sized & {"", heading.qualifiers.face}:
            yield from columns.read_as(column, "bar_count", Evidence.IN_CONTEXT)


def total_of_main_bars(columns: Columns) -> Iterator[Candidate]:
    """Beside the bars of the tension face, a larger number of main bars is a column's total, and is not read."""

    def count(column: int) -> float:
        return sum(bars.count or 0 for bars in bars_in(typed(columns.block.cells(column)[0])))

    own = columns.free_with("As")
    faces = [column for column, heading in own.items() if heading.header.terms & {"tension", "one_face"}]
    for column, heading in own.items():
        is_plain = column not in faces and heading.qualifiers.face in ("", "total")
        if is_plain and any(0 < count(face) < count(column) for face in faces):
            yield from columns.read_as(column, "", Evidence.IN_CONTEXT, likeness=Likeness.REPLACED)


def sets_of_stirrups(columns: Columns) -> Iterator[Candidate]:
    """組数 counts legs in some offices. It counts closed links where a cell says 1, or a note says so."""
    is_noted = any(pattern("set_of_two_legs").search(narrow(note)) for note in columns.block.notes[:MOST_NOTES])
    for column, heading in columns.free_with("legs").items():
        if "sets" in heading.header.terms and "本" not in heading.name and (is_noted or "1" in columns.texts(column)):
            yield from columns.read_as(column, "closed-links", Evidence.IN_CONTEXT)


def numbered_loads(columns: Columns) -> Iterator[Candidate]:
    """Beside Vd1, Vd2 is the second load and not the second direction."""
    words, second = {each.word for each in columns.headings.values()}, Qualifiers(load="number", typed=(("load", "2"),))
    for field, other in SECOND_DIRECTION.items():
        for column in columns.free_with(other) if f"{field.lower()}1" in words else ():
            yield from columns.read_as(column, field, Evidence.IN_CONTEXT, qualifiers=second, tags=("2",))
