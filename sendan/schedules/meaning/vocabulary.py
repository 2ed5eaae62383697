"""What a column's header says: its field, its unit, and which way its sign runs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, did_you_mean, say
from sendan.schedules.exports.programs import exported_field, exported_heading, program_of
from sendan.schedules.meaning.aliases import aliases, is_blank, key, named, pattern
from sendan.schedules.meaning.heading import TEXT_FIELDS, Heading, Likeness
from sendan.schedules.meaning.lexicon import Lexicon, Part, halves
from sendan.schedules.meaning.likeness import likeness
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, Qualifiers
from sendan.schedules.meaning.signs import header_sign
from sendan.schedules.meaning.stand_ins import STAND_INS
from sendan.schedules.meaning.targets import UNDECIDED, Target, read_target
from sendan.units.registry import FORCE, LENGTH, Unit, per_length
from sendan.units.spelling import narrow, read_unit

# Between the cells of a header that takes several rows, in a column's name.
JOINT = " / "


def _exact(header: str) -> str:
    """The form in which ``--map`` compares headers."""
    return narrow(header) if narrow(header) in aliases()["exact"] else key(header)


class Vocabulary(Lexicon):
    """The headers known in one run: the aliases of its fields, and the user's ``--map``.

    ``declared`` is a job file's columns. They are matched by their whole names only, and ``--map`` wins over them.
    """

    def __init__(
        self, fields: Mapping[str, Field], mapping: Mapping[str, str], declared: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(fields)
        self._mapping = {_exact(header): self.target(target, "--map") for header, target in mapping.items()}
        self._typed = set(map(narrow, mapping))
        self.unmatched = {_exact(header): header for header in mapping}
        #: The mapped headers that would have been read just so without it.
        self.idle: list[str] = []
        self._declared = {name: self.target(text, name) for name, text in (declared or {}).items() if text != UNDECIDED}
        # A row of headers is recognised cell by cell, so each cell of a name stands for its field there.
        self._cells_of_names = {
            _exact(cell): target.field
            for name, target in (*self._declared.items(), *((name, self._mapping[_exact(name)]) for name in mapping))
            for cell in re.sub(r" #\d+$", "", name).split(JOINT)[-2:]
            if target.field and not read_unit(cell) and not is_blank(cell)
        }

    def field_named(self, typed: str, option: str) -> str:
        """The field that an option names."""
        known = [*self.fields, *TEXT_FIELDS]
        found = (typed.strip(),) if typed.strip() in known else self._lookup(typed)
        if not found or found[0] not in known:
            unknown = say("reading.unknown_field", option=option, name=brief(typed))
            raise SendanError(unknown + did_you_mean(typed, known))
        return found[0]

    def target(self, typed: str, option: str) -> Target:
        def field_named(name: str) -> str:
            return name if STAND_INS.get(name) in self.fields else self.field_named(name, option)

        try:
            return read_target(typed, field_named)
        except SendanError as error:
            raise SendanError(f"{option}: {str(error).removeprefix(f'{option}: ')}") from None

    def mapped(self, spellings: Sequence[str]) -> Target | None:
        """What ``--map`` says of the first of some spellings of a header that it names."""
        for spelling in map(_exact, spellings):
            if spelling in self._mapping:
                self.unmatched.pop(spelling, None)
                return self._mapping[spelling]
        return None

    def meaning(self, text: str) -> tuple[str, ...]:
        """The fields that one cell could head. This is how a row of headers is recognised."""
        part = self._part(text)
        mapped = self._mapping.get(_exact(text)) or self._mapping.get(_exact(part.words))
        if mapped and mapped.field:
            return (mapped.field,)
        known = self._meaning(part.words) or tuple(filter(None, [exported_field(part.words)]))
        return known or tuple(filter(None, [self._cells_of_names.get(_exact(text))]))

    def is_header_word(self, text: str) -> bool:
        part = self._part(text)
        return bool(self.meaning(text) or part.unit or named("parts", part.words) or self._unqualified(text)[1])

    def resembles_force(self, text: str) -> bool:
        part = self._part(text)
        return len(part.words) < 30 and likeness([text], [part.words], part.unit) in (
            Likeness.AXIAL,
            Likeness.SHEAR,
            Likeness.FORCE,
        )

    def export(self, texts: Iterable[str]) -> str:
        """The analysis program whose headers these are, if any."""
        return program_of(self._part(text).words for text in texts)

    # A whole header.

    def read(self, cells: Sequence[str], groups: Sequence[str] = (), unit_cell: str = "", export: str = "") -> Heading:
        """A column's own header ``cells`` from the top down, under the ``groups`` that it shares with neighbours."""
        heading = self._plain(cells, groups, unit_cell, export, mappable=True)
        if export and (heading.of_export or heading.mapped):
            return heading
        plain, said, tags = [], NO_QUALIFIERS, list[str]()
        for text in (*groups, *cells):
            words, found = self._unqualified(text)
            plain.append(words)
            said, tags = said | found, [*tags, *self._tags(words, found)]
        tags += [words for text in plain[: len(groups)] if (words := self._part(text).words) and words not in tags]
        leaf = next((words for cell in reversed(cells) if (words := self._part(cell).words)), "")
        spare = None if heading.field else self._spare(plain[len(groups) :], plain[: len(groups)], unit_cell, said)
        return replace(heading, qualifiers=said, tags=tuple(tags), spare=spare, word=key(leaf or "".join(cells)))

    def _spare(self, cells: list[str], groups: list[str], unit_cell: str, said: Qualifiers) -> Heading | None:
        """How a header would be read without its qualifiers, or by a lesser name."""
        worded = [text for text in (*groups, *cells) if text.strip()]
        words = [self._part(text).words or text for text in worded if self._part(text).words or len(text) == 1]
        if not words:
            return None
        own = [text for text in cells if text.strip()]
        if not any(self._part(text).words or len(text) == 1 for text in own):  # the field is in the group's name
            own = worded
        name = self._lesser(words[-1]) or ("bar-spacing" if self._is_bar_spacing(" ".join(words[-2:])) else "")
        if not name and not said:
            return None
        above = worded[: len(worded) - len(own)]
        spare = self._plain(own, above, unit_cell, "", mappable=False, field=name)
        return spare if spare.is_numeric else None

    def _plain(
        self, cells: Sequence[str], groups: Sequence[str], unit_cell: str, export: str, mappable: bool, field: str = ""
    ) -> Heading:
        group = groups[-1] if groups else ""
        parts, shared = [self._part(cell) for cell in cells], self._part(group)
        if len(cells) == 1 and not parts[0].words and re.fullmatch(r"[A-Za-z]|F[Tt]", narrow(cells[0])):
            parts = [Part(narrow(cells[0]), None, ())]  # alone, t is no tonne and Ft no foot
        worded = [part for part in parts if part.words]
        pieces = [" ".join(cell.split()) for cell in (group, *cells, unit_cell) if cell.strip()]
        name = JOINT.join([*(" ".join(each.split()) for each in groups[:-1]), *pieces])
        whole, text = " ".join(pieces), " ".join(pieces[bool(group.strip()) :])
        unit = read_unit(unit_cell) or next((part.unit for part in reversed(parts) if part.unit), None)

        heading = Heading("", field) if field else self._recognised(worded, group, unit, export)
        heading = replace(heading, name=name, unit=unit)
        spellings = [name, JOINT.join(pieces), whole, text, *cells, *(part.words for part in worded)]
        mapped = self.mapped(spellings) if mappable and not self._is_mapped_namesake(heading, worded) else None
        # Two tables may declare one name in different units, so those are applied once the tables are known.
        declared = self._declared.get(name) if mappable else None
        target = mapped or (replace(declared, unit=None, sign=None) if declared else None)
        field = target.field if target else heading.field
        if not field:
            unit = unit or shared.unit
            like, near = (
                likeness([group, *cells], [part.words for part in (shared, *parts)], unit),
                self._near([shared, *worded], unit),
            )
            heading = replace(heading, text=whole, unit=unit, likeness=like, near=near)
        else:
            unit = unit or (shared.unit if shared.unit and self.fits(field, shared.unit) else None)
            remarks = self._remarks(field, cells, unit_cell, heading)
            heading = replace(heading, text=text, unit=unit, remarks=remarks)
        if field == "Nd" or not field:
            sign, one_way = header_sign(text)
            heading = replace(heading, sign=sign, one_way=one_way) if sign else self._signed_by(group, heading)
        if mapped and self._changes_nothing(mapped, heading):
            self.idle.append(text)
        return replace(target.applied(heading), from_job=not mapped) if target else heading

    def _is_mapped_namesake(self, heading: Heading, parts: list[Part]) -> bool:
        """An option that makes a force of Fy does not mean the schedule's yield strength, though they spell alike."""
        if heading.field != "fy" or key(words := parts[-1].words if parts else "") != "fy":
            return False
        target = self._mapping.get("fy")
        is_strength = self.fits("fy", heading.unit) if heading.unit else words == "fy" and words not in self._typed
        return is_strength and target is not None and target.field in ("Vd", "Vd2", "Nd")

    @staticmethod
    def _changes_nothing(target: Target, heading: Heading) -> bool:
        """Naming a force, or an id, that is known already is not idle: it picks that column among its like."""
        if target != Target(heading.field) or heading.field in ("Vd", "Nd", *TEXT_FIELDS):
            return False
        return bool(heading.field) or heading.likeness == Likeness.HARMLESS

    @staticmethod
    def _signed_by(group: str, heading: Heading) -> Heading:
        sign, one_way = header_sign(group)
        return replace(heading, sign=sign, one_way=one_way)

    def _remarks(self, field: str, cells: Sequence[str], unit_cell: str, recognised: Heading) -> tuple[str, ...]:
        """What a header says besides its field and unit: in brackets, or in a cell below the one that names it."""
        labels = {key(label) for label in self.fields[field].label} if field in self.fields else set()
        parts = [self._part(cell) for cell in cells if key(cell) not in labels]
        said = [aside for part in parts for aside in part.asides]
        if recognised.field and not recognised.part:
            first = next((i for i, part in enumerate(parts) if self._meaning(part.words)), len(parts))
            said += [part.words for i, part in enumerate(parts) if i > first or pattern("qualifier").search(part.words)]
        said += [] if read_unit(unit_cell) else [narrow(unit_cell).strip("()[]")]
        own = {field, STAND_INS.get(field), "h" if field == "D" else None}
        return tuple(
            text
            for text in said
            if not is_blank(text) and not own & set(self.meaning(text)) and not (field == "Nd" and header_sign(text)[0])
        )

    def _recognised(self, parts: list[Part], group: str, unit: Unit | None, export: str) -> Heading:
        """The field that a header names. Its lowest cell, the ``leaf``, says the most."""
        if not parts:
            return Heading("")
        leaf = parts[-1].words
        if export and (exported := exported_heading(export, leaf)):
            return exported
        if under_group := self._as_part_of_group(leaf, [self._part(group), *parts[:-1]]):
            return under_group
        if not self._meaning(leaf) and len(parts) > 1 and re.search(r"\d", leaf):
            return Heading("")  # perhaps a unit or a multiplier that was not understood
        named_by_all = self._agreed_fields(parts, unit)
        fitting = [name for name in named_by_all if unit is None or self.fits(name, unit)]
        if not fitting and len(parts) == 1 and key(leaf) in ("a", "s"):  # as likely an area, or a section modulus
            return Heading("")
        if not fitting and leaf in ("Fy", "FY") and unit and unit.dimension == FORCE:  # and so no yield strength
            return Heading("")
        field = (fitting or named_by_all or [""])[0]
        if field == "Aw" and unit and unit.dimension == per_length(LENGTH**2):
            field = "Aw/s"
        part, bare = self._part_of_bars(leaf)
        return Heading("", field, part=part, bare=bare, rank=self._rank.get(key(leaf), 0))

    def _as_part_of_group(self, leaf: str, above: list[Part]) -> Heading | None:
        """Such as "spacing" under "Stirrups"."""
        for upper in reversed(above):
            combined = self._combined(upper.words, leaf)
            if combined is not None:
                return Heading("", combined[0], part=named("parts", leaf) or "") if combined else Heading("")
        return None

    def _agreed_fields(self, parts: list[Part], unit: Unit | None) -> list[str]:
        """The fields that the lowest known words name, narrowed by those above them wherever they agree."""
        is_span = key(parts[-1].words) == "a" and unit is not None and "a" in self.fields
        names = ["a"] if is_span else []
        for part in reversed(parts):
            for others in filter(None, map(self._meaning, (part.words, *part.asides))):
                names = [name for name in names if name in others] or names or list(others)
        return names

    @staticmethod
    def _part_of_bars(leaf: str) -> tuple[str, bool]:
        """The part, such as ``size``, that a header ends with, and whether that is all of the header."""
        if len(leaf) > 1 and (part := named("parts", leaf)):
            return part, True
        return next(filter(None, (named("parts", right) for _, right in halves(leaf))), ""), False

    # A header that names no field.

    def _near(self, parts: list[Part], unit: Unit | None) -> tuple[str, ...]:
        """The fields that a header would name but for a lost letter, a suffix, or a word for a place."""
        found: list[str] = []
        for part in parts:
            words = part.words
            found += self.but_for_lost_letters(words)
            found += self._meaning(" ".join(pattern("place").sub(" ", words).split()))
            found += [name for name, like in aliases()["probably"].items() if re.search(like, words, re.I)]
            if symbol := re.match(r"[A-Za-z']{1,4}(?=[\d _,-]|[^\x00-\x7f])", words):
                found += self._lookup(symbol[0])
        numeric = (name for name in found if name in self.fields and (unit is None or self.fits(name, unit)))
        return tuple(dict.fromkeys(numeric))
