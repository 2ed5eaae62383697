"""Symbols that have two uses, such as D and Mu. The rest of the table shows which use is meant."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from sendan.fields import SHEARS
from sendan.schedules.meaning.cell_contents import CellContent
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import MAIN_BARS
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.registry import MOMENT

# No storey is lower than this, in mm.
_LOWEST_STOREY = 1800
_WIDTHS = ("bw", "bxh", "diameter")
_LARGEST_QUAKE_FACTOR = 3


def _capital_d_is_effective_depth(columns: Columns, column: int, heading: Heading) -> bool:
    """If every header is in capitals, D beside BW and H is d, unless another column gives the effective depth."""
    if heading.field != "D" or columns.having("d", "dc", "shape"):
        return False
    starts = (each.text[:2] for each in columns.headings.values())
    in_capitals = all(start.isupper() or not start.isascii() for start in starts)
    return in_capitals and bool(columns.having("bw") and columns.having("h"))


def _mu_is_design_moment(columns: Columns, column: int, heading: Heading) -> bool:
    """Mu may be a capacity or a factored moment. A capacity is never negative, and does not stand beside Vu."""
    if heading.field != "Mu" or heading.word != "mu" or columns.having("Md"):
        return False
    if columns.header_reader.fields["Md"].demand and any(each.word == "vu" for each in columns.headings.values()):
        return True
    return any(text.startswith(("-", "▲")) for text in columns.texts(column))


def _x_is_stirrup_spacing(columns: Columns, column: int, heading: Heading) -> bool:
    """Just right of the stirrups, x is their spacing and not a direction."""
    return heading.word == "x" and columns.headings.get(column - 1, heading).field == "Aw"


def _h0_is_effective_depth(columns: Columns, column: int, heading: Heading) -> bool:
    """If h0 is less than the section's height, it is the effective depth and not a storey's clear height."""
    if heading.word not in ("h0", "ho") or columns.having("d") or _h0_is_hoop_height(columns, heading):
        return False
    return _is_within_height(columns, column)


def _is_within_height(columns: Columns, column: int) -> bool:
    heights = [columns.usual_size(other, "h") for other in columns.having("h", "D")]
    return columns.usual_size(column, "d") < min(heights, default=_LOWEST_STOREY)


def _is_of_the_hoop(columns: Columns, heading: Heading, field: str) -> bool:
    """Whether a header names an input that +torsion adds, and not a user's own input of that name."""
    return heading.field == field and columns.header_reader.fields[field].role == "parameter"


def _h0_is_hoop_height(columns: Columns, heading: Heading) -> bool:
    """h0 is the hoop's height only beside the hoop's width, and if other columns give the effective depth."""
    has_hoop_width = columns.having("b0") and columns.having(*_WIDTHS)
    has_depth = columns.having("dc", "dc_top", "dc_bottom", "cover") and columns.having("h", "D", "bxh")
    return _is_of_the_hoop(columns, heading, "h0") and bool(has_hoop_width and has_depth)


def _h0_is_clear_height(columns: Columns, column: int, heading: Heading) -> bool:
    """If h0 is more than the section's height, it is a storey's clear height and not the hoop's."""
    is_alone = _is_of_the_hoop(columns, heading, "h0") and not columns.having("b0")
    return is_alone and not _is_within_height(columns, column)


def _b0_is_web_width(columns: Columns, column: int, heading: Heading) -> bool:
    """If no other column gives a width, b0 is the web's width and not the hoop's."""
    return _is_of_the_hoop(columns, heading, "b0") and not columns.having(*_WIDTHS)


def _at_is_tension_steel(columns: Columns, column: int, heading: Heading) -> bool:
    """If no other column gives the main bars, at is the tension steel and not one leg of the hoop."""
    return _is_of_the_hoop(columns, heading, "At") and not columns.having("rho", *MAIN_BARS)


def _t_is_torsion(columns: Columns, column: int, heading: Heading) -> bool:
    """With a unit of moment, T is a torsion and not a thickness."""
    return heading.word == "t" and heading.unit is not None and heading.unit.dimension == MOMENT


def _vsd_is_design_shear(columns: Columns, column: int, heading: Heading) -> bool:
    """Beside VRd, Vsd is the acting shear and not the stirrups' share of the capacity."""
    if heading.word != "vsd" or columns.having("Vd"):
        return False
    return any(each.word.startswith("vrd") for each in columns.headings.values())


def _av_is_stirrup_area(columns: Columns, column: int, heading: Heading) -> bool:
    """Beside a spacing and no other stirrups, av is their area and not the shear span."""
    return heading.word == "av" and not heading.unit and bool(columns.having("s")) and not columns.having("Aw")


def _ab_is_area_of_one_bar(columns: Columns, column: int, heading: Heading) -> bool:
    """Without a spacing or an angle of bent-up bars, Ab is the area of one bar, which the check does not use."""
    return heading.word == "ab" and column in columns.free_with("Ab") and not columns.having("sb", "alpha_b")


def _pw_is_stirrup_ratio(columns: Columns, column: int, heading: Heading) -> bool:
    """In civil work pw is the ratio of the tension steel. If another column gives that steel, it is the stirrups'."""
    return heading.word == "pw" and not columns.having("Aw", "rho_w") and bool(columns.having("rho", *MAIN_BARS))


def _n_is_factor_on_earthquake(columns: Columns, column: int, heading: Heading) -> bool:
    """Beside QE, a small n is the factor on it, and not a number of bars or an axial force."""
    if heading.header.own != "n" or "n_quake" not in columns.header_reader.fields or not columns.having("V_quake"):
        return False
    beside = (columns.headings.get(column + step, heading).field for step in (-1, 1))
    return not {"Aw", *MAIN_BARS} & {*beside} and 1 <= columns.usual_size(column, "n_quake") <= _LARGEST_QUAKE_FACTOR


def _wft_is_grade(columns: Columns, column: int, heading: Heading) -> bool:
    """Over SD295, wft is the stirrups' grade and not a stress."""
    return column in columns.free_with("wft") and columns.content(column) == CellContent.STEEL_GRADES


def _is_side_of_a_square(axis: str, columns: Columns, column: int, heading: Heading) -> bool:
    """With one shear, Dx and Dy do not say which is the width. If they are equal on every row, it does not matter."""
    sides = [other for other, each in columns.having("D").items() if each.qualifiers.axis]
    if heading.qualifiers.axis != axis or column not in sides or len(sides) != 2 or columns.having(*_WIDTHS):
        return False
    has_directions = any(each.qualifiers.axis for each in columns.having(*SHEARS).values())
    return not has_directions and bool((columns.block.cells(sides[0]) == columns.block.cells(sides[1])).all())


class _Use(NamedTuple):
    """If ``applies`` is true of a column, it is read as ``field``, with these ``changes`` to its heading."""

    applies: Callable[[Columns, int, Heading], bool]
    field: str
    evidence: Evidence = Evidence.IN_CONTEXT
    changes: Mapping[str, object] = {}


_WITHOUT_AXIS = {"qualifiers": NO_QUALIFIERS, "tags": ()}
_USES = (
    _Use(_capital_d_is_effective_depth, "d"),
    _Use(partial(_is_side_of_a_square, "x"), "bw", changes=_WITHOUT_AXIS),
    _Use(partial(_is_side_of_a_square, "y"), "h", changes=_WITHOUT_AXIS),
    _Use(_mu_is_design_moment, "Md"),
    _Use(_x_is_stirrup_spacing, "s", Evidence.LESSER, _WITHOUT_AXIS),
    _Use(_h0_is_effective_depth, "d"),
    _Use(_h0_is_clear_height, ""),
    _Use(_b0_is_web_width, "bw"),
    _Use(_at_is_tension_steel, "As"),
    _Use(_n_is_factor_on_earthquake, "n_quake"),
    _Use(_wft_is_grade, "fwy"),
    _Use(_t_is_torsion, "Td"),
    _Use(_vsd_is_design_shear, "Vd"),
    _Use(_av_is_stirrup_area, "Aw"),
    _Use(_ab_is_area_of_one_bar, "", changes={"likeness": Likeness.HARMLESS}),
    _Use(_pw_is_stirrup_ratio, "rho_w", Evidence.LESSER),
)


def symbols_with_two_uses(columns: Columns) -> Iterator[Candidate]:
    """Each column takes the first use that applies to it."""
    for column, heading in columns.free.items():
        if use := next((each for each in _USES if each.applies(columns, column, heading)), None):
            yield from columns.read_as(column, use.field, use.evidence, **use.changes)
