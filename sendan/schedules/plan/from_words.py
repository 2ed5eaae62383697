"""Rules that follow a header's own words. "Q left" is strong evidence only beside a match, such as "Q right"."""

from collections.abc import Iterator

from sendan.fields import SHEAR_PARTS, SHEARS, parameter_twins
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.cell_contents import CellContent
from sendan.schedules.meaning.heading import Heading, Likeness, may_add_up
from sendan.schedules.meaning.helper_columns import PER_METRE, TEXT_FIELDS, has_punching_fields, read_like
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
    """How strongly a column's header shows that it holds one field. None means that it is not read as that field."""
    heading = columns.headings[column]
    header = heading.header
    if _cells_contradict(columns, column, sense):
        return None
    if _has_wrong_unit(columns, column, sense):
        return None if header.likeness == Likeness.HARMLESS or header.unknown else Evidence.LESSER
    is_unconfirmed = header.qualified and not _qualifiers_are_confirmed(columns, heading, sense.field)
    if not (header.unknown or is_unconfirmed or _is_weak_name(heading, sense)):
        return Evidence.LESSER if _is_derived_from_bars(columns, sense.field) else Evidence.STATED
    if columns.block.export or (sense.field == "s" and _stirrups_have_spacing(columns)):
        return None
    if is_unconfirmed and not _may_stand_alone(heading, sense.field):
        return None
    if header.unknown:
        return Evidence.INFERRED if _may_be_guessed(columns, column, sense) else None
    return Evidence.LESSER if _may_fill_a_gap(columns, column, sense) else None


def _cells_contradict(columns: Columns, column: int, sense: Sense) -> bool:
    """Whether a column's cells show that its header does not mean this field."""
    header = columns.headings[column].header
    # Over words, 軸 heads grid lines, and "Bars" heads the lines of a list of materials.
    is_vague = (header.qualified and sense.field in columns.header_reader.forces) or (
        not header.unit and header.terms in ({"axial"}, {"bars"})
    )
    if is_vague and columns.content(column) == CellContent.WORDS and not any(map(is_number, columns.texts(column))):
        return True
    if narrow(header.own) == "α" and columns.usual_size(column, "alpha") < _LEAST_ANGLE:
        return True
    return not columns.can_hold(column, sense.field)


def _has_wrong_unit(columns: Columns, column: int, sense: Sense) -> bool:
    """Whether a column of numbers has a unit that does not fit the field. Forces and bar sizes are not judged here."""
    unit, header_reader = columns.headings[column].header.unit, columns.header_reader
    if not unit or sense.size or sense.field in (*TEXT_FIELDS, *header_reader.forces):
        return False
    return not header_reader.fits(sense.field, unit) and columns.content(column) == CellContent.NUMBERS


def _is_weak_name(heading: Heading, sense: Sense) -> bool:
    """Whether the name often heads something else, or is the shear of only the dead or the live load."""
    header = heading.header
    is_one_load = sense.field == "Vd" and bool(pattern("dead_or_live").search(header.own)) and not header.qualified
    return sense.lesser or "variant" in header.terms or is_one_load


def _is_derived_from_bars(columns: Columns, field: str) -> bool:
    """A steel ratio or Aw/s is usually the author's own working. In a table of punching it is an input."""
    if field not in ("rho", "Aw/s") or not columns.header_reader.is_built_in(field):
        return False
    return not has_punching_fields({heading.field for heading in columns.headings.values()})


def _stirrups_have_spacing(columns: Columns) -> bool:
    return any(columns.content(c) in (CellContent.STIRRUPS, CellContent.SPACED_BARS) for c in columns.having("Aw"))


def _may_fill_a_gap(columns: Columns, column: int, sense: Sense) -> bool:
    """A weak name is not read over words, or if it may be one of several forces that add up."""
    heading = columns.headings[column]
    is_text = columns.content(column) == CellContent.WORDS and sense.field in _NEEDED
    is_a_part = heading.header.qualified and may_add_up([heading, *columns.having(sense.field).values()])
    return not (is_text or is_a_part)


def _may_be_guessed(columns: Columns, column: int, sense: Sense) -> bool:
    """A header with unknown words is read only as a field that a check needs, and only if its cells suit it."""
    heading = columns.headings[column]
    if sense.field not in (*_NEEDED, "id") or heading.is_one_load:
        return False
    is_like = sense.field == "id" or heading.header.likeness in (Likeness.NOTHING, *_LIKE.get(sense.field, ()))
    return is_like and _is_of_that_size(columns, column, sense)


def _may_stand_alone(heading: Heading, field: str) -> bool:
    """A lone "Shear at support" is the shear. A lone Nmax says nothing of the least axial force."""
    said = heading.qualifiers
    kinds = {"place", "load", "face", *["axis"] * (field == "As")}
    return field in (*_NEEDED, *SHEAR_PARTS) and said.kinds <= kinds and (field, said.load) != ("Vd", "min")


def _is_of_that_size(columns: Columns, column: int, sense: Sense) -> bool:
    if sense.field == "id":
        return columns.content(column) != CellContent.EMPTY
    about = columns.header_reader.fields[read_like(sense.field, columns.header_reader.fields)]
    if (content := columns.content(column)) != CellContent.NUMBERS:
        return content not in (CellContent.EMPTY, CellContent.WORDS) and bool(about.notation or sense.field == "bxh")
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
    if field in parameter_twins(columns.header_reader.fields):
        return True
    if axis in LESSER_AXES:
        return field in _ALSO_ACROSS
    if not all(each.qualifiers.axis for each in alike if not any(sense.lesser for sense in each.header.senses[:1])):
        return False
    shears = {each.qualifiers.axis for each in columns.having(*SHEARS).values()}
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
