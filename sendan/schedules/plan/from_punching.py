"""What headers mean where a code of the run checks punching."""

import re
from collections.abc import Iterator

from sendan.schedules.meaning.header_reader import JOINT
from sendan.schedules.meaning.header_resemblance import speaks_of_stirrups
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import COLUMN_SIZE_FIELDS, has_punching_fields
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS
from sendan.schedules.meaning.slab_cells import area_in_a_metre, sides
from sendan.schedules.meaning.word_lists import key, pattern
from sendan.schedules.plan.candidates import Candidate, Columns, Evidence
from sendan.units.registry import FORCE, MOMENT
from sendan.units.spelling import narrow, read_unit

_BY_DIRECTION = {"d": ("dx", "dy"), "rho": ("rho_x", "rho_y"), "As": ("As_x", "As_y"), "c1": ("c1", "c2")}
_OF_SLABS = {"c1xc2", "support", *(name for pair in _BY_DIRECTION.values() for name in pair)}
_OF_LINKS = ("Aw", "s", "legs", "fwy", "rho_w", "Aw/s")
_SURROUNDINGS = (
    "slab_edge", "slab_corner", "slab_position", "hollow", "slab_opening", "slab_drop", "slab_footing",
    "slab_cross_bars",
)  # fmt: skip


def slabs(columns: Columns) -> Iterator[Candidate]:
    """Read a table of slabs for punching. In a mixed table, read only the columns that are clearly about slabs."""
    built_in = set(filter(columns.header_reader.is_built_in, columns.header_reader.fields))
    if columns.block.export or not has_punching_fields(built_in):
        return
    table = _Slabs(columns)
    if table.is_only_slabs():
        yield from table.plain
        for find in (table.sections_of_columns, table.positions_in_others, table.steel, table.links, table.force):
            yield from find()
        yield from table.unread()
    elif columns.having(*_OF_SLABS):
        yield from table.plain
        yield from table.unread()
    elif not columns.block.has_sections:
        yield from table.force()


def speaks_of_links(heading: Heading) -> bool:
    return speaks_of_stirrups(heading.name) or bool(pattern("slab_links").search(narrow(heading.name)))


def is_moment(heading: Heading) -> bool:
    if heading.field or not heading.heeded or heading.likeness == Likeness.HARMLESS:
        return heading.field in ("Md", "Md2")
    by_unit = heading.unit is not None and heading.unit.dimension == MOMENT
    return by_unit or bool(pattern("slab_moment").search(narrow(heading.name)))


def _words(heading: Heading) -> str:
    """A header less its unit."""
    pieces = re.split(rf"[()\[\]]|{JOINT}", narrow(heading.name))
    return " ".join(piece.strip() for piece in pieces if piece.strip() and not read_unit(piece))


def _says(heading: Heading, words: str) -> bool:
    return bool(pattern(words).search(narrow(heading.name)))


class _Slabs:
    """The rules for a table of slabs. ``plain`` holds the columns that only such a table can have."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.plain = [*self._directions(), *self._positions(""), *self._sizes()]

    def _having(self, *fields: str) -> list[int]:
        named = {c: heading.field for c, heading in self.columns.headings.items()}
        named |= {each.column: each.heading.field for each in reversed(self.plain)}
        return [column for column, field in named.items() if field in fields]

    def _as(self, column: int, field: str, remarks: tuple[str, ...] = ()) -> Iterator[Candidate]:
        """A multiplier in the header stays in doubt."""
        remarks += tuple(filter(re.compile("10|千|万").search, self.columns.headings[column].header.asides))
        return self.columns.read_as(column, field, Evidence.LAYOUT, remarks=remarks, qualifiers=NO_QUALIFIERS, tags=())

    def _directions(self) -> Iterator[Candidate]:
        """Such as 有効高さ over X方向 and Y方向, or "Top bars (x)"."""
        for column, heading in self.columns.free_with("", "id", "d", "rho", "As", "bw", "h", "D", "c1").items():
            said = [i for i, words in enumerate(("slab_x", "slab_y")) if _says(heading, words)]
            if len(said) != 1 or any(map(sides, self.columns.texts(column))):
                continue
            left = pattern(("slab_x", "slab_y")[said[0]]).sub("", narrow(heading.name))
            cells = [piece.strip(" _-,") for piece in left.split(JOINT) if piece.strip(" _-,")]
            plain = self.columns.header_reader.read(cells)
            field = plain.field
            if _says(heading, "slab_of_column") and (field in ("bw", "id") or pattern("slab_size").search(left)):
                field = "c1"
            elif not field and plain.qualifiers.face and any(map(area_in_a_metre, self.columns.texts(column))):
                field = "As"
            if field in _BY_DIRECTION and not plain.holds_sizes:
                yield from self._as(column, _BY_DIRECTION[field][said[0]], plain.remarks)

    def _positions(self, *fields: str) -> Iterator[Candidate]:
        """Whatever its header, a column that holds nothing but words such as 内柱 and "corner"."""
        words = {key(word) for spellings in self.columns.header_reader.fields["support"].choices for word in spellings}
        for column in () if self.columns.having("support") else self.columns.free_with(*fields):
            if (texts := self.columns.texts(column)) and set(map(key, texts)) <= words:
                yield from self._as(column, "support")
                return

    def positions_in_others(self) -> Iterator[Candidate]:
        """Look for positions under other headers too. This is only for slabs, because on a beam 中央 is a station."""
        if not self._having("support"):
            yield from self._positions("station", "kind")

    def _sizes(self) -> Iterator[Candidate]:
        """Such as 400×400 or φ600, under "Column size", 柱寸法, a plain "Column", or c1."""
        for column, heading in self.columns.free_with("", "id", "bxh", "c1").items():
            texts, is_of_column = self.columns.texts(column), _says(heading, "slab_of_column")
            outlined = any(map(sides, texts))
            if heading.field == "c1":
                is_size = outlined
            elif heading.field == "id":
                is_size = outlined and is_of_column and all(map(sides, texts))
            else:
                is_size = _says(heading, "slab_column") or (outlined and is_of_column)
            if is_size and not _says(heading, "slab_drop"):
                yield from self._as(column, "c1xc2")

    def is_only_slabs(self) -> bool:
        """Whether the table is of slabs alone. A list of columns' sections has their sizes too, but it has hoops."""
        headings, having = self.columns.headings, self._having
        if any(not _says(headings[column], "slab_of_column") for column in having("bw", "bxh")):
            return False
        if having("code") and having("diameter") and having(*COLUMN_SIZE_FIELDS):
            return False
        sized = having("c1xc2") or any(_says(heading, "slab_of_column") for heading in headings.values())
        is_slab = having("rho") or any(any(map(area_in_a_metre, self.columns.texts(c))) for c in having("As"))
        return bool(having(*_OF_SLABS - {"c1xc2"}) or (sized and (is_slab or not having("Aw"))))

    def sections_of_columns(self) -> Iterator[Candidate]:
        """Here 柱幅, 柱せい and 柱径 are the size of the column that the slab rests on."""
        for column, heading in self.columns.free_with("", "id", "bw", "h", "d", "D", "diameter").items():
            words, is_of_column = _words(heading), _says(heading, "slab_of_column")
            is_size = pattern("slab_size").fullmatch(words) and any(map(sides, self.columns.texts(column)))
            if "diameter" in (heading.field, heading.word) or (is_size and not self._having(*COLUMN_SIZE_FIELDS)):
                yield from self._as(column, "c1xc2")
            elif is_of_column and pattern("slab_width").search(words):
                yield from self._as(column, "c1")
            elif is_of_column and pattern("slab_length").search(words):
                yield from self._as(column, "c2")

    def steel(self) -> Iterator[Candidate]:
        """JSCE calls the ratio p. Distribution bars are the other direction's, and count in the mean."""
        unknown, texts = self.columns.free_with(""), self.columns.texts
        for column, heading in unknown.items():
            if _words(heading) == "p" and not self._having("rho", "rho_x"):
                yield from self._as(column, "rho")
        main = [column for column in self.columns.free_with("As") if column in self._having("As")]
        across = [column for column, heading in unknown.items() if _says(heading, "slab_cross_bars")]
        if len(main) == len(across) == 1 and all(any(map(area_in_a_metre, texts(c))) for c in (*main, *across)):
            yield from self._as(main[0], "As_x", self.columns.headings[main[0]].remarks)
            yield from self._as(across[0], "As_y")

    def links(self) -> Iterator[Candidate]:
        """Shear reinforcement is not read. No punching code counts it, so a fault in its cells must not stop a row."""
        for column, heading in self.columns.free_with("", *_OF_LINKS).items():
            if speaks_of_links(heading):
                yield from self.columns.read_as(column, "", Evidence.LAYOUT, likeness=Likeness.REPLACED)

    def force(self) -> Iterator[Candidate]:
        """With no shear, the column's reaction is the force. Anything else that may be it is asked about."""
        unknown = {
            c: each for c, each in self.columns.free_with("").items() if not each.unit or each.unit.dimension == FORCE
        }
        phrase = self.columns.header_reader.phrase
        plain = [c for c, each in unknown.items() if pattern("slab_force").fullmatch(phrase(each.header.own).text)]
        for column, heading in {} if self._having("Vd") else unknown.items():
            if plain == [column]:
                yield from self._as(column, "Vd")
            elif (
                len(plain) != 1
                and pattern("slab_like_force").search(_words(heading))
                and not _says(heading, "capacity")
            ):
                yield from self.columns.read_as(column, "", Evidence.LAYOUT, likeness=Likeness.FORCE)

    def unread(self) -> Iterator[Candidate]:
        """Ask about columns on edges, openings or moments, and one that may be c2: without it the column is round."""
        first = [] if self._having("c2") else self._having("c1")
        for column, heading in self.columns.free_with("").items():
            speaks = is_moment(heading) or any(_says(heading, words) for words in _SURROUNDINGS)
            is_plain = heading.likeness in (Likeness.NOTHING, Likeness.HARMLESS)
            likeness = Likeness.SURROUNDINGS if speaks and is_plain else heading.likeness
            if (
                first
                and (abs(column - first[0]) == 1 or _says(heading, "slab_of_column"))
                and not heading.header.senses
            ):
                likeness = Likeness.NOTHING if likeness == Likeness.HARMLESS else likeness
                yield from self.columns.read_as(
                    column, "", Evidence.LAYOUT, likeness=likeness, near=(*heading.near, "c2")
                )
            elif likeness != heading.likeness:
                yield from self.columns.read_as(column, "", Evidence.LAYOUT, likeness=likeness)
