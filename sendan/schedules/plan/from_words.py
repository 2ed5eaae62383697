"""What a column's header names. One such as "Q left" counts in full only beside a match, such as "Q right"."""

from collections.abc import Iterator

from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.cell_contents import CellContent
from sendan.schedules.meaning.heading import Heading, Likeness, may_add_up
from sendan.schedules.meaning.helper_columns import PER_METRE, TEXT_FIELDS, read_like
from sendan.schedules.meaning.possible_fields import Sense
from sendan.schedules.meaning.qualifiers import LESSER_AXES
from sendan.schedules.meaning.word_lists import meanings, pattern
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.registry import unit
from sendan.units.spelling import narrow

OF_A_LAYER = ("As", "bar_count", "bar-spacing")
OF_A_FACE = (*OF_A_LAYER, "dc", "bar_diameter")
#: Directions that are only letters or numbers. Whether a moment turns about one, or in its plane, is not said.
LETTERED_AXES = ("x", "y", "z")
# A check cannot do without these. No other field is read from a header that is understood only in part.
_NEEDED = (
    "bw", "h", "d", "D", "bxh", "diameter", "dc", "cover", "As", "bar_count", "bar-spacing", "Aw", "Aw/s", "s",
    "legs", "fck", "fy", "fwy", "Vd",
)  # fmt: skip
_ALSO_ACROSS = ("Vd", "Md", "Aw", "legs", "s")
_LIKE = {"Vd": (Likeness.SHEAR, Likeness.FORCE)} | dict.fromkeys(
    ("Aw", "Aw/s", "s", "legs", "fwy"), (Likeness.STIRRUPS,)
)
# No bar lies further than this from a face, in mm, where "dt" or "d'" could as well be a depth.
_DEEPEST_COVER = 300
# Under a bare α, smaller numbers than these 10° are a factor.
_LEAST_ANGLE = 10 * unit("deg").factor


def declared(columns: Columns) -> Iterator[Candidate]:
    for column, heading in columns.headings.items():
        if heading.mapped:
            yield Candidate(column, heading, Evidence.DECLARED)


def own_words(columns: Columns) -> Iterator[Candidate]:
    for column, heading in columns.free.items():
        senses = heading.header.senses
        for sense in [each for each in senses if _suits(columns, column, each)] or senses[:1]:
            if evidence := _evidence(columns, column, sense):
                yield from columns.read_as(column, sense.field + " size" * sense.size, evidence, rank=sense.rank)


def _suits(columns: Columns, column: int, sense: Sense) -> bool:
    """Whether a column's cells and neighbours allow one of its senses."""
    if (others := meanings()["only_beside"].get(sense.field)) and not columns.having(*others):
        return False
    if sense.field in (*TEXT_FIELDS, "kind"):
        return True
    if sense.field == "dc" and columns.usual_size(column, "dc") > _DEEPEST_COVER:
        return False
    return len(columns.headings[column].header.senses) == 1 or columns.content(column) != CellContent.WORDS


def _evidence(columns: Columns, column: int, sense: Sense) -> Evidence | None:
    heading = columns.headings[column]
    header, is_confirmed = heading.header, _qualifiers_are_confirmed(columns, heading, sense.field)
    # Over words, 軸 heads grid lines, and "Bars" the lines of a list of materials.
    is_vague = (header.qualified and sense.field in columns.header_reader.forces) or (
        not header.unit and header.terms in ({"axial"}, {"bars"})
    )
    if is_vague and columns.content(column) == CellContent.WORDS and not any(map(is_number, columns.texts(column))):
        return None
    if narrow(header.own) == "α" and columns.usual_size(column, "alpha") < _LEAST_ANGLE:
        return None
    is_misfit = (
        header.unit and sense.field not in TEXT_FIELDS and not columns.header_reader.fits(sense.field, header.unit)
    )
    if not columns.can_hold(column, sense.field):
        return None
    is_second_source = (
        sense.field in ("rho", "Aw/s")
        and columns.header_reader.is_built_in(sense.field)
        and not columns.having("c1", "c1xc2")
    )
    is_weak = sense.lesser or "variant" in header.terms or (header.qualified and not is_confirmed)
    is_weak |= sense.field == "Vd" and bool(pattern("dead_or_live").search(header.own)) and not header.qualified
    if (
        is_misfit
        and columns.content(column) == CellContent.NUMBERS
        and sense.field not in columns.header_reader.forces
        and not sense.size
    ):
        return None if header.likeness == Likeness.HARMLESS or header.unknown else Evidence.LESSER
    if not header.unknown and not is_weak:
        return Evidence.LESSER if is_second_source else Evidence.STATED
    has_spacing = any(
        columns.content(c) in (CellContent.STIRRUPS, CellContent.SPACED_BARS) for c in columns.having("Aw")
    )
    if columns.block.export or (sense.field == "s" and has_spacing):
        return None
    if header.qualified and not is_confirmed and not _may_stand_alone(heading, sense.field):
        return None
    if not header.unknown:
        is_text = columns.content(column) == CellContent.WORDS and sense.field in _NEEDED
        is_a_part = header.qualified and may_add_up([heading, *columns.having(sense.field).values()])
        return None if is_text or is_a_part else Evidence.LESSER
    is_like = header.likeness in (Likeness.NOTHING, *_LIKE.get(sense.field, ())) or sense.field == "id"
    fits = (
        sense.field in (*_NEEDED, "id")
        and is_like
        and not heading.is_one_load
        and _is_of_that_size(columns, column, sense)
    )
    return Evidence.INFERRED if fits else None


def _may_stand_alone(heading: Heading, field: str) -> bool:
    """A lone "Shear at support" is the shear. A lone Nmax says nothing of the least axial force."""
    said = heading.qualifiers
    kinds = {"place", "load", "face", *["axis"] * (field == "As")}
    return field in _NEEDED and said.kinds <= kinds and (field, said.load) != ("Vd", "min")


def _is_of_that_size(columns: Columns, column: int, sense: Sense) -> bool:
    if sense.field == "id":
        return columns.content(column) != CellContent.EMPTY
    about = columns.header_reader.fields[read_like(sense.field, columns.header_reader.fields)]
    if columns.content(column) != CellContent.NUMBERS:
        return columns.content(column) not in (CellContent.EMPTY, CellContent.WORDS) and bool(
            about.notation or sense.field == "bxh"
        )
    return sense.size or about.low <= columns.usual_size(column, sense.field) <= about.high


def _qualifiers_are_confirmed(columns: Columns, heading: Heading, field: str) -> bool:
    said = heading.qualifiers
    tests = {
        "strip": lambda: field in PER_METRE,
        "face": lambda: field in (*OF_A_FACE, "cover", "d") and (said.face != "total" or field in OF_A_LAYER),
        "layer": lambda: field in OF_A_LAYER,
        "place": lambda: len({each.qualifiers.place for each in columns.having(field).values()} - {""}) > 1,
        "axis": lambda: _has_direction(columns, heading, field),
        "load": lambda: _is_a_load_case(columns, heading, field),
    }
    return heading.header.qualified and bool(said) and all(tests[kind]() for kind in said.kinds)


def _has_direction(columns: Columns, heading: Heading, field: str) -> bool:
    """Beside a plain shear, Qy is as likely a yield strength."""
    alike, axis = columns.having(field).values(), heading.qualifiers.axis
    if axis in LESSER_AXES:
        return field in _ALSO_ACROSS
    if not all(each.qualifiers.axis for each in alike if not any(sense.lesser for sense in each.header.senses[:1])):
        return False
    shears = {each.qualifiers.axis for each in columns.having("Vd").values()}
    if field == "Md" and axis in LETTERED_AXES:
        return len(alike) == len(shears) == 1 and shears != {""}
    return field in _ALSO_ACROSS or (field in _NEEDED and len(shears - {""}) > 1 and len(alike) > 1)


def _is_a_load_case(columns: Columns, heading: Heading, field: str) -> bool:
    said, alike = heading.qualifiers, list(columns.having(field).values())
    loads = {each.qualifiers.words("load") for each in alike} - {""}
    if field not in columns.header_reader.forces or may_add_up(alike):
        return False
    shears = columns.having("Vd").values()
    of_shears = {each.qualifiers.words("load") for each in shears}
    of_shears |= {"2"} if "1" in of_shears and columns.having("Vd2") else set()
    if field != "Vd" and said.words("load") in of_shears:
        return said.load != "max" or len(loads) > 1  # the greatest compression says nothing of the least
    if said.load == "number":
        return field == "Vd" and {"1", "2"} <= of_shears
    return len(loads) > 1 or (field == "Vd" and said.load == "max" and len(alike) == 1)
