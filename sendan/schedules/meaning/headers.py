"""What a column's header says: its field, its unit, and which way its sign runs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, did_you_mean, say
from sendan.schedules.meaning.aliases import aliases, export_fields, is_blank, key, named, pattern
from sendan.schedules.meaning.signs import header_sign
from sendan.units.registry import FORCE, Unit
from sendan.units.spelling import narrow, read_unit

TEXT_FIELDS = ("id", "case", "code", "shape", "story", "station", "step", "unique_name", "failure")
# Columns that are not fields themselves, and the field that each one's values are read like.
STAND_INS = {"D": "diameter", "bxh": "bw"}
IGNORE = "ignore"

_BRACKETS = re.compile(r"[(\[{<【〔]([^()\[\]{}<>【】〔〕]*)[)\]}>】〕]")
_MAX_HEADER = 120


@dataclass(frozen=True)
class Heading:
    """``field`` is empty for a column that is not used, and ``resembles`` then says if it may matter all the same.

    ``sign`` is what the header says of axial force; it is ``one_way`` where it names only tension or only compression.
    ``part`` is what the column gives of some bars, such as their ``size``. The lower ``rank`` wins between two columns.
    """

    text: str
    field: str = ""
    unit: Unit | None = None
    bad_unit: str = ""
    sign: int | None = None
    one_way: bool = False
    part: str = ""
    mapped: bool = False
    of_export: bool = False
    resembles: str = ""
    rank: int = 0


@dataclass(frozen=True)
class _Part:
    """One cell of a header, taken apart."""

    words: str
    unit: Unit | None
    asides: tuple[str, ...]


class Vocabulary:
    """The headers known in one run: the aliases of its fields, and the user's ``--map``."""

    def __init__(self, fields: Mapping[str, Field], mapping: Mapping[str, str]) -> None:
        self.fields = fields
        self._names: dict[str, list[str]] = {}
        self._rank: dict[str, int] = {}
        for name, field in fields.items():
            self._add(name, [name, *field.aliases, *(() if field.role == "aside" else field.label)])
        for name, spellings in aliases()["fields"].items():
            if STAND_INS.get(name, name) in fields or name in TEXT_FIELDS:
                self._add(name, spellings)
        for group, spellings in aliases()["groups"].items():
            if (area := aliases()["combinations"][group].get("area")) in fields:
                self._add(area, spellings)
        self._mapping = {self._exact(header): self._target(header, target) for header, target in mapping.items()}
        self.unmatched = {self._exact(header): header for header in mapping}
        self._parts: dict[str, _Part] = {}
        self._meanings: dict[str, tuple[str, ...]] = {}

    def _add(self, name: str, spellings: Iterable[str]) -> None:
        for rank, spelling in enumerate(spellings):
            self._rank.setdefault(key(spelling), rank)
            if name not in (names := self._names.setdefault(key(spelling), [])):
                names.append(name)

    @staticmethod
    def _exact(header: str) -> str:
        return narrow(header) if narrow(header) in aliases()["exact"] else key(header)

    def field_named(self, typed: str, option: str) -> str:
        """The field that an option names."""
        known = [*self.fields, *TEXT_FIELDS]
        found = (typed.strip(),) if typed.strip() in known else self._lookup(typed)
        if not found or found[0] not in known:
            unknown = say("reading.unknown_field", option=option, name=brief(typed))
            raise SendanError(unknown + did_you_mean(typed, known))
        return found[0]

    def _target(self, header: str, target: str) -> Heading:
        name, _, rest = re.sub(r"[\[(]", " ", target.strip(), count=1).partition(" ")
        unit = read_unit(rest)
        if rest.strip() and unit is None:
            raise SendanError("--map: " + say("rules.unknown_unit", unit=brief(rest.strip(" ])"))))
        return Heading(
            header, "" if name.lower() in (IGNORE, "") else self.field_named(name, "--map"), unit, mapped=True
        )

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
        for left, right in self._halves(words):
            if (found := self._combined(left, right)) is not None:
                return found
            if (first := self._lookup(left)) and (agreed := [name for name in self._lookup(right) if name in first]):
                return tuple(agreed)
        return ()

    @staticmethod
    def _halves(words: str) -> list[tuple[str, str]]:
        """Each way to cut some words in two, other than inside a Latin word."""
        cuts = (i for i in range(1, len(words)) if not re.fullmatch("[A-Za-z0-9']{2}", words[i - 1 : i + 1]))
        return [(words[:i].strip(" /"), words[i:].strip(" /")) for i in cuts]

    def _part(self, text: str) -> _Part:
        if text not in self._parts:
            self._parts[text] = self._take_apart(narrow(text.replace("´", "'"))[:_MAX_HEADER])
        return self._parts[text]

    def _take_apart(self, text: str) -> _Part:
        unit, asides = None, []
        words = " ".join(_BRACKETS.sub(" ", text).split())
        for inside in _BRACKETS.findall(text):
            for piece in [inside] if read_unit(inside) else re.split(r"[,;、]", inside):
                symbol = piece.strip() in ("N", "M") and not unit and len(_BRACKETS.findall(text)) > 1
                if (found := read_unit(piece)) and not symbol:
                    unit = found
                elif header_sign(piece)[0] is None and not is_blank(piece):
                    asides.append(piece.strip())
        if unit is None and not self._meaning(words):
            for left, right in [("", words), *self._halves(words)]:
                if found := read_unit(right.strip("_,-")):
                    words, unit = left.removesuffix(" in"), found
                    break
        return _Part(words, unit, tuple(asides))

    def meaning(self, text: str) -> tuple[str, ...]:
        """The fields that one cell could head. This is how a row of headers is recognised."""
        part = self._part(text)
        mapped = self._mapping.get(self._exact(text)) or self._mapping.get(self._exact(part.words))
        if mapped and mapped.field:
            return (mapped.field,)
        exported = (export_fields(export).get(key(part.words)) for export in aliases()["exports"])
        return self._meaning(part.words) or tuple(filter(None, exported))[:1]

    def is_header_word(self, text: str) -> bool:
        part = self._part(text)
        return bool(self.meaning(text) or part.unit or named("parts", part.words))

    def resembles_force(self, text: str) -> bool:
        part = self._part(text)
        return len(part.words) < 30 and self._resemblance([text], part.unit) in ("axial", "shear")

    def export(self, texts: Iterable[str]) -> str:
        """The analysis program whose headers these are, if any."""
        keys = {key(self._part(text).words) for text in texts}
        return next(
            (name for name, spec in aliases()["exports"].items() if keys & set(map(key, spec["signature"]))), ""
        )

    def read(self, cells: Sequence[str], group: str = "", unit_cell: str = "", export: str = "") -> Heading:
        """A column's own header ``cells`` from the top down, under a ``group`` that it shares with its neighbours."""
        parts, shared = [self._part(cell) for cell in cells], self._part(group)
        worded = [part for part in parts if part.words]
        text = " ".join(" ".join(cell.split()) for cell in (*cells, unit_cell) if cell)
        whole = " ".join(f"{group} {text}".split())
        unit = read_unit(unit_cell) or next((part.unit for part in reversed(parts) if part.unit), None)
        found = self.mapped([whole, text, *cells, *(part.words for part in worded)])
        heading = found or self._recognised(worded, group, unit, export)
        heading = replace(heading, text=text if heading.field else whole, unit=heading.unit or unit)
        if not heading.field:
            return (
                heading
                if found
                else replace(heading, resembles=self._resemblance([group, *cells], unit or shared.unit))
            )
        if heading.unit is None and shared.unit and self._fits(heading.field, shared.unit):
            heading = replace(heading, unit=shared.unit)
        odd = [aside for part in parts for aside in part.asides if heading.field not in self._meaning(aside)]
        odd += [unit_cell] if not read_unit(unit_cell) and not is_blank(unit_cell) else []
        if heading.unit:  # beside a unit an aside is a remark, unless it changes what the numbers mean
            odd = [] if found and found.unit else list(filter(pattern("qualifier").search, odd))
        if heading.field == "Nd":
            sign, one_way = header_sign(text)
            heading = replace(heading, sign=header_sign(group)[0] if sign is None else sign, one_way=one_way)
        return replace(heading, bad_unit=odd[0] if odd else "")

    def mapped(self, spellings: list[str]) -> Heading | None:
        """What ``--map`` says of the first of some spellings of a header that it names."""
        for spelling in map(self._exact, spellings):
            if spelling in self._mapping:
                self.unmatched.pop(spelling, None)
                return self._mapping[spelling]
        return None

    def _recognised(self, parts: list[_Part], group: str, unit: Unit | None, export: str) -> Heading:
        if not parts:
            return Heading("")
        leaf = parts[-1].words
        if export and key(leaf) in export_fields(export):
            return Heading("", export_fields(export)[key(leaf)], of_export=True, rank=-1)
        for upper in reversed([self._part(group).words, *(part.words for part in parts[:-1])]):
            if (combined := self._combined(upper, leaf)) is not None:
                return Heading("", "".join(combined), part=named("parts", leaf) or "") if combined else Heading("")
        if not self._meaning(leaf) and len(parts) > 1 and re.search(r"\d", leaf):
            return Heading("")  # perhaps a unit or a multiplier that was not understood
        meanings = [self._meaning(words) for part in reversed(parts) for words in (part.words, *part.asides)]
        names: list[str] = ["a"] if key(leaf) == "a" and unit and "a" in self.fields else []
        for others in filter(None, meanings):
            names = [name for name in names if name in others] or names or list(others)
        fitting = [name for name in names if unit is None or self._fits(name, unit)]
        if not fitting and len(parts) == 1 and key(leaf) in ("a", "s"):  # as likely an area, or a section modulus
            return Heading("")
        endings = (named("parts", right) for _, right in self._halves(leaf))
        part = "bare " + bare if (bare := named("parts", leaf)) and len(leaf) > 1 else next(filter(None, endings), "")
        return Heading("", (fitting or names or [""])[0], part=part, rank=self._rank.get(key(leaf), 0))

    def _fits(self, name: str, unit: Unit) -> bool:
        field = self.fields.get(STAND_INS.get(name, name))
        return field is not None and field.dimension == unit.dimension

    def _resemblance(self, cells: list[str], unit: Unit | None) -> str:
        """What an unknown header looks like: ``axial``, ``shear``, ``force``, ``stirrups``, ``factor`` or nothing."""
        texts = [self._part(cell).words for cell in cells]
        if not any(texts) and unit and "(" not in narrow("".join(cells)).replace("[", "("):  # Ft is no foot here
            texts, unit = cells, unit if unit.dimension == FORCE else None

        def has(name: str) -> bool:
            return any(pattern(name).search(text) for text in texts)

        if any(map(pattern("unreadable").match, cells)):  # an error or an unsaved formula could have said anything
            return "axial"
        if has("stirrups") and not (unit and unit.dimension == FORCE):
            return "stirrups"
        if has("factor"):
            return "factor"
        if has("not_a_force") or (unit and unit.dimension != FORCE):
            return ""
        return "axial" if has("axial") else "shear" if has("shear") else "force" if unit else ""
