"""What a column's header says: its field, its unit, and which way its sign runs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, did_you_mean, say
from sendan.schedules.exports.programs import exported_field, exported_heading, program_of
from sendan.schedules.meaning.aliases import aliases, is_blank, key, named, pattern
from sendan.schedules.meaning.heading import TEXT_FIELDS, Heading, Likeness
from sendan.schedules.meaning.likeness import likeness
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, Qualifiers, is_all_qualifiers, without_qualifiers
from sendan.schedules.meaning.signs import header_sign
from sendan.schedules.meaning.stand_ins import PER_METRE, STAND_INS
from sendan.schedules.meaning.targets import UNDECIDED, Target, read_target
from sendan.units.registry import LENGTH, Unit, per_length
from sendan.units.spelling import narrow, read_unit

# Between the cells of a header that takes several rows, in a column's name.
JOINT = " / "
_BRACKETS = re.compile(r"[(\[{<【〔]([^()\[\]{}<>【】〔〕]*)[)\]}>】〕]")
_MAX_HEADER = 120


@dataclass(frozen=True)
class _Part:
    """One cell of a header, taken apart."""

    words: str
    unit: Unit | None
    asides: tuple[str, ...]


def _halves(words: str) -> list[tuple[str, str]]:
    """Each way to cut some words in two, other than inside a Latin word."""
    cuts = (i for i in range(1, len(words)) if not re.fullmatch("[A-Za-zÀ-ÖØ-öø-ÿ0-9']{2}", words[i - 1 : i + 1]))
    return [(words[:i].strip(" /"), words[i:].strip(" /")) for i in cuts]


def _exact(header: str) -> str:
    """The form in which ``--map`` compares headers."""
    return narrow(header) if narrow(header) in aliases()["exact"] else key(header)


class Vocabulary:
    """The headers known in one run: the aliases of its fields, and the user's ``--map``.

    ``declared`` is a job file's columns. They are matched by their whole names only, and ``--map`` wins over them.
    """

    def __init__(
        self, fields: Mapping[str, Field], mapping: Mapping[str, str], declared: Mapping[str, str] | None = None
    ) -> None:
        self.fields = fields
        self._names: dict[str, list[str]] = {}
        self._rank: dict[str, int] = {}
        for name, field in fields.items():
            # "Stirrup diameter" heads the stirrups themselves, given by their size.
            unlabelled = field.role == "aside" or (name == "link_diameter" and field.role != "user")
            self._add(name, [name, *field.aliases, *(() if unlabelled else field.label)])
        for name, spellings in aliases()["fields"].items():
            if self.is_built_in(name):
                self._add(name, spellings)
        for group, spellings in aliases()["groups"].items():
            if self.is_built_in(area := aliases()["combinations"][group].get("area", "")):
                self._add(area, spellings)
        self._mapping = {_exact(header): self.target(target, "--map") for header, target in mapping.items()}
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
        self._parts: dict[str, _Part] = {}
        self._meanings: dict[str, tuple[str, ...]] = {}

    def _add(self, name: str, spellings: Iterable[str]) -> None:
        for rank, spelling in enumerate(spellings):
            self._rank.setdefault(key(spelling), rank)
            if name not in (names := self._names.setdefault(key(spelling), [])):
                names.append(name)

    def is_built_in(self, name: str) -> bool:
        """Whether a name has Sendan's meaning in this run. A user's namesake is another quantity."""
        known = self.fields.get(STAND_INS.get(name, name))
        return known.role != "user" if known else name in TEXT_FIELDS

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
            return name if name in STAND_INS else self.field_named(name, option)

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

    # Words to fields.

    def _lookup(self, words: str) -> tuple[str, ...]:
        plain = narrow(words)
        if plain in self.fields and self.fields[plain].role == "user":
            return (plain,)
        if plain in aliases()["exact"]:
            return tuple(name for name in aliases()["exact"][plain] if name == "D" or name in self.fields)
        return tuple(self._names.get(key(plain), ()))

    def _combined(self, group: str, part: str) -> tuple[str, ...] | None:
        """The field of a group's part; none at all for, say, the spacing of the main bars."""
        kind, what = named("groups", group), named("parts", part)
        if kind is None or (what is None and kind != "compression"):
            return None
        name = aliases()["combinations"][kind].get(what)
        return (name,) if name in self.fields else ()

    def _meaning(self, words: str) -> tuple[str, ...]:
        if words not in self._meanings:
            self._meanings[words] = self._lookup(words) or self._in_two(words)
        return self._meanings[words]

    def _in_two(self, words: str) -> tuple[str, ...]:
        for left, right in _halves(words):
            if (found := self._combined(left, right)) is not None:
                return found
            if (first := self._lookup(left)) and (agreed := [name for name in self._lookup(right) if name in first]):
                return tuple(agreed)
        return ()

    def fits(self, name: str, unit: Unit) -> bool:
        field = self.fields.get(STAND_INS.get(name, name))
        if field is None:
            return False
        return unit.dimension in (field.dimension, *[per_length(field.dimension)] * (name in (*PER_METRE, "Aw/s")))

    # One cell of a header.

    def _part(self, text: str) -> _Part:
        if text not in self._parts:
            unmarked = pattern("numbered_mark").sub("", text.replace("´", "'"))
            self._parts[text] = self._take_apart(narrow(unmarked)[:_MAX_HEADER])
        return self._parts[text]

    def _take_apart(self, text: str) -> _Part:
        unit, asides = None, []
        words, bracketed = " ".join(_BRACKETS.sub(" ", text).split()), _BRACKETS.findall(text)
        for inside in (re.sub(r"(?<=m)\?$", "2", each) for each in bracketed):  # a code page may have lost the ²
            for piece in [inside] if read_unit(inside) else re.split(r"[,;、]", inside):
                # In "Axial force (N) (kN)" and "Moment (M)" the letter is the symbol, and not a unit.
                letter = {"N": "Nd", "M": "Md"}.get(piece.strip())
                is_symbol = not unit and letter in self._meaning(words) and (letter == "Md" or len(bracketed) > 1)
                if (found := read_unit(piece)) and not is_symbol:
                    unit = found
                elif not is_blank(piece):
                    asides.append(piece.strip())
        if unit is None and not self._meaning(words) and not self._is_per_metre(words):
            for left, right in [("", words), *_halves(words)]:
                ends_a_word = right in ("度", "N") and not self._meaning(
                    left
                )  # 強度 has no degree, nor "SPT N" a newton
                if (found := read_unit(right.strip("_,-"))) and not ends_a_word:
                    words, unit = left.removesuffix(" in"), found
                    break
        return _Part(words, unit, tuple(asides))

    def _is_per_metre(self, words: str) -> bool:
        left, said = without_qualifiers(words)
        return bool(said.strip and self._meaning(left))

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
        if export:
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

    def _unqualified(self, text: str) -> tuple[str, Qualifiers]:
        """One cell of a header less its qualifiers, and those. They are taken only where what is left is known."""
        part, said = self._part(text), NO_QUALIFIERS
        asides = [aside for aside in part.asides if not is_all_qualifiers(aside)]
        for aside in filter(is_all_qualifiers, part.asides):
            said |= without_qualifiers(aside)[1]
        words, found = without_qualifiers(part.words)
        if found.face or found.layer:
            words = pattern("of_a_face").sub("bars ", words).strip()
            words = f"bars {words}" if named("parts", words) in ("size", "count", "spacing") else words
        is_known = not words or self._meaning(words) or self._lesser(words) or self._is_bar_spacing(words)
        if not is_known or (self._meaning(part.words) and self._meaning(part.words) != self._meaning(words)):
            words, found = part.words, NO_QUALIFIERS
        if not (said := said | found):
            return text, said
        return " ".join([words, *(f"({each})" for each in [*asides, *([part.unit.text] if part.unit else [])])]), said

    def _tags(self, text: str, said: Qualifiers) -> list[str]:
        """The words that may tell a column from another of its field: its load, and whatever was not understood."""
        part = self._part(text)
        unknown = [] if self._meaning(part.words) or named("parts", part.words) else [part.words]
        return [tag for tag in (said.words("load"), said.words("axis"), *unknown, *part.asides) if tag]

    def _lesser(self, words: str) -> str:
        names = (name for name, entry in aliases()["lesser"].items() if narrow(words) in entry["names"])
        return next(filter(self.is_built_in, names), "")

    def _is_bar_spacing(self, words: str) -> bool:
        return any(
            (named("groups", left), named("parts", right)) == ("bars", "spacing") for left, right in _halves(words)
        )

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
            parts = [_Part(narrow(cells[0]), None, ())]  # alone, t is no tonne and Ft no foot
        worded = [part for part in parts if part.words]
        pieces = [" ".join(cell.split()) for cell in (group, *cells, unit_cell) if cell.strip()]
        name = JOINT.join([*(" ".join(each.split()) for each in groups[:-1]), *pieces])
        whole, text = " ".join(pieces), " ".join(pieces[bool(group.strip()) :])
        unit = read_unit(unit_cell) or next((part.unit for part in reversed(parts) if part.unit), None)

        heading = Heading("", field) if field else self._recognised(worded, group, unit, export)
        heading = replace(heading, name=name, unit=unit)
        spellings = [name, JOINT.join(pieces), whole, text, *cells, *(part.words for part in worded)]
        mapped = self.mapped(spellings) if mappable else None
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

    def _recognised(self, parts: list[_Part], group: str, unit: Unit | None, export: str) -> Heading:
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
        field = (fitting or named_by_all or [""])[0]
        if field == "Aw" and unit and unit.dimension == per_length(LENGTH**2):
            field = "Aw/s"
        part, bare = self._part_of_bars(leaf)
        return Heading("", field, part=part, bare=bare, rank=self._rank.get(key(leaf), 0))

    def _as_part_of_group(self, leaf: str, above: list[_Part]) -> Heading | None:
        """Such as "spacing" under "Stirrups"."""
        for upper in reversed(above):
            combined = self._combined(upper.words, leaf)
            if combined is not None:
                return Heading("", combined[0], part=named("parts", leaf) or "") if combined else Heading("")
        return None

    def _agreed_fields(self, parts: list[_Part], unit: Unit | None) -> list[str]:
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
        return next(filter(None, (named("parts", right) for _, right in _halves(leaf))), ""), False

    # A header that names no field.

    def _near(self, parts: list[_Part], unit: Unit | None) -> tuple[str, ...]:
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

    def but_for_lost_letters(self, words: str) -> list[str]:
        """Saving in a narrow code page turns γ into a question mark, and people type g, y or r for it."""
        pieces = re.split("[?\ufffd]|^[agyr](?=[a-z]{1,2}$)", key(words))
        if not any(pieces) or not 1 < len(pieces) <= 4:
            return []
        lost = re.compile("(?:gamma|alpha|theta|sigma|'|[^ -~])".join(map(re.escape, pieces)))
        return [name for spelling, names in self._names.items() if lost.fullmatch(spelling) for name in names]
