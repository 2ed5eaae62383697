"""What headers mean where a code of the run checks punching. A column that the user has named is left as it is."""

import re
from dataclasses import replace

from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.company import likely_field
from sendan.schedules.meaning.aliases import is_blank, key, pattern
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS
from sendan.schedules.meaning.vocabulary import JOINT, Vocabulary
from sendan.schedules.punching.slab_cells import area_in_a_metre, sides
from sendan.units.registry import FORCE, MOMENT
from sendan.units.spelling import narrow, read_unit

_BY_DIRECTION = {"d": ("dx", "dy"), "rho": ("rho_x", "rho_y"), "As": ("As_x", "As_y"), "c1": ("c1", "c2")}
_OF_SLABS = {"c1xc2", "support", *(name for pair in _BY_DIRECTION.values() for name in pair)}
_OF_LINKS = ("Aw", "s", "legs", "fwy", "rho_w", "Aw/s")
_SURROUNDINGS = (
    "slab_edge", "slab_corner", "slab_position", "hollow", "slab_opening", "slab_drop", "slab_footing",
    "slab_cross_bars",
)  # fmt: skip
_SEARCHED_CELLS = 2000


def for_punching(block: Block, vocabulary: Vocabulary) -> dict[int, Heading]:
    """A table of beams or of columns' sections is left as it was, and so is most of one that mixes them with slabs."""
    if block.export or not vocabulary.is_built_in("c1"):
        return block.headings
    slabs = _Slabs(block, vocabulary)
    slabs.directions()
    slabs.positions()
    slabs.sizes()
    slabs.surroundings()
    if not slabs.are_all():
        return slabs.headings if block.fields & _OF_SLABS else block.headings
    slabs.sections_of_columns()
    slabs.positions_in_other_columns()
    slabs.steel()
    slabs.links()
    slabs.force()
    slabs.second_side()
    return slabs.headings


def speaks_of_links(heading: Heading) -> bool:
    return any(pattern(words).search(narrow(heading.name)) for words in ("stirrups", "slab_links"))


def is_moment(heading: Heading) -> bool:
    if heading.field or not heading.heeded or heading.likeness == Likeness.HARMLESS:
        return heading.field in ("Md", "Md2")
    by_unit = heading.unit is not None and heading.unit.dimension == MOMENT
    return by_unit or bool(pattern("slab_moment").search(narrow(heading.name)))


def _words(heading: Heading) -> str:
    """A header less its unit."""
    pieces = re.split(rf"[()\[\]]|{JOINT}", narrow(heading.name))
    return " ".join(piece.strip() for piece in pieces if piece.strip() and not read_unit(piece))


def _is_of_column(heading: Heading) -> bool:
    return bool(pattern("slab_of_column").search(narrow(heading.name)))


class _Slabs:
    def __init__(self, block: Block, vocabulary: Vocabulary) -> None:
        self.block, self.vocabulary, self.headings = block, vocabulary, dict(block.headings)

    def having(self, *names: str) -> list[int]:
        return [column for column, heading in self.headings.items() if likely_field(heading) in names]

    def free(self, *names: str) -> dict[int, Heading]:
        return {c: heading for c, heading in self.headings.items() if heading.field in names and not heading.mapped}

    def texts(self, column: int) -> set[str]:
        return {
            text for cell in self.block.cells(column)[:_SEARCHED_CELLS].tolist() if not is_blank(text := typed(cell))
        }

    def name(self, column: int, field: str, remarks: tuple[str, ...] = ()) -> None:
        self.headings[column] = replace(
            self.headings[column], field=field, remarks=remarks, part="", qualifiers=NO_QUALIFIERS, tags=(), spare=None
        )

    def directions(self) -> None:
        """Such as 有効高さ over X方向 and Y方向, or "Top bars (x)"."""
        for column, heading in self.free("", "d", "rho", "As", "bw", "h", "c1").items():
            said = [i for i, words in enumerate(("slab_x", "slab_y")) if pattern(words).search(narrow(heading.name))]
            if len(said) != 1 or any(map(sides, self.texts(column))):
                continue
            left = pattern(("slab_x", "slab_y")[said[0]]).sub("", narrow(heading.name))
            plain = self.vocabulary.read([piece.strip(" _-,") for piece in left.split(JOINT) if piece.strip(" _-,")])
            read = plain if plain.field else plain.spare or plain
            field = read.field
            if _is_of_column(heading) and (field in ("bw", "id") or pattern("slab_size").search(left)):
                field = "c1"
            elif not field and plain.qualifiers.face and any(map(area_in_a_metre, self.texts(column))):
                field = "As"
            if field in _BY_DIRECTION and not read.holds_sizes:
                self.name(column, _BY_DIRECTION[field][said[0]], read.remarks)

    def positions(self, *fields: str) -> None:
        """Whatever its header, a column that holds nothing but words such as 内柱 and "corner"."""
        words = {key(word) for spellings in self.vocabulary.fields["support"].choices for word in spellings}
        for column in self.free("", *fields):
            texts = self.texts(column)
            if texts and not self.having("support") and set(map(key, texts)) <= words:
                self.name(column, "support")

    def positions_in_other_columns(self) -> None:
        """On a beam, 中央 is a station."""
        self.positions("station", "kind")

    def sizes(self) -> None:
        """Such as 400×400 or φ600, under "Column size", 柱寸法, a plain "Column", or c1."""
        for column, heading in self.free("", "id", "bxh", "c1").items():
            outlined = any(map(sides, self.texts(column)))
            if heading.field == "c1":
                is_size = outlined
            elif heading.field == "id":
                is_size = outlined and _is_of_column(heading) and all(map(sides, self.texts(column)))
            else:
                is_size = bool(pattern("slab_column").search(narrow(heading.name))) or (
                    outlined and _is_of_column(heading)
                )
            if is_size and not pattern("slab_drop").search(heading.name):
                self.name(column, "c1xc2")

    def surroundings(self) -> None:
        """These are asked about even where they hold only numbers, so a job file must leave them open."""
        for column, heading in self.free("").items():
            is_plain = heading.likeness in (Likeness.NOTHING, Likeness.HARMLESS)
            speaks = any(pattern(words).search(narrow(heading.name)) for words in _SURROUNDINGS)
            if is_plain and (speaks or is_moment(heading)):
                self.headings[column] = replace(heading, likeness=Likeness.SURROUNDINGS)

    def are_all(self) -> bool:
        """Whether the table is of slabs alone. A list of columns' sections has their sizes too, but it has hoops."""
        if any(not _is_of_column(self.headings[column]) for column in self.having("bw", "bxh")):
            return False
        if self.having("code") and self.having("diameter") and self.having("c1", "c1xc2"):
            return False
        sized = self.having("c1xc2") or any(map(_is_of_column, self.headings.values()))
        is_slab = self.having("rho") or any(any(map(area_in_a_metre, self.texts(c))) for c in self.having("As"))
        return bool(self.having(*_OF_SLABS - {"c1xc2"}) or (sized and (is_slab or not self.having("Aw"))))

    def sections_of_columns(self) -> None:
        """Here 柱幅, 柱せい and 柱径 are the size of the column that the slab rests on."""
        for column, heading in self.free("", "bw", "h", "D", "diameter").items():
            words = _words(heading)
            is_size = pattern("slab_size").fullmatch(words) and any(map(sides, self.texts(column)))
            if (
                heading.field == "diameter"
                or heading.word == "diameter"
                or (is_size and not self.having("c1", "c1xc2"))
            ):
                self.name(column, "c1xc2")
            elif _is_of_column(heading) and pattern("slab_width").search(words):
                self.name(column, "c1")
            elif _is_of_column(heading) and pattern("slab_length").search(words):
                self.name(column, "c2")

    def steel(self) -> None:
        """JSCE calls the ratio p. Distribution bars are the other direction's, and count in the mean."""
        for column, heading in self.free("").items():
            if _words(heading) == "p" and not self.having("rho", "rho_x"):
                self.name(column, "rho")
        main = list(self.free("As"))
        across = [c for c, heading in self.free("").items() if pattern("slab_cross_bars").search(heading.name)]
        if len(main) == len(across) == 1 and all(any(map(area_in_a_metre, self.texts(c))) for c in (*main, *across)):
            self.name(main[0], "As_x", self.headings[main[0]].remarks)
            self.name(across[0], "As_y")

    def links(self) -> None:
        """No punching code counts them, so nothing that is typed there can stop a row."""
        for column, heading in self.free("", *_OF_LINKS).items():
            if speaks_of_links(heading):
                self.headings[column] = replace(heading, field="", spare=None, likeness=Likeness.REPLACED)

    def force(self) -> None:
        """With no shear, the column's reaction is the force. Anything else that may be it is asked about."""
        if self.having("Vd"):
            return
        unknown = {c: each for c, each in self.free("").items() if not each.unit or each.unit.dimension == FORCE}
        plain = [column for column, heading in unknown.items() if pattern("slab_force").fullmatch(_words(heading))]
        if len(plain) == 1:
            self.name(plain[0], "Vd")
            return
        for column, heading in unknown.items():
            if pattern("slab_like_force").search(_words(heading)) and not pattern("capacity").search(heading.name):
                self.headings[column] = replace(heading, likeness=Likeness.FORCE)

    def second_side(self) -> None:
        """Without c2 the column is a circle, which is stronger than a narrow rectangle."""
        first = self.having("c1")
        for column, heading in self.free("").items() if first and not self.having("c2") else ():
            if abs(column - first[0]) == 1 or _is_of_column(heading):
                likeness = Likeness.NOTHING if heading.likeness == Likeness.HARMLESS else heading.likeness
                self.headings[column] = replace(heading, near=(*heading.near, "c2"), likeness=likeness)
