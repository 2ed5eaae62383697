"""The words that name fields, and one cell of a header taken apart into those, a unit and asides."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sendan.fields import Field
from sendan.schedules.meaning.aliases import aliases, is_blank, key, named, pattern
from sendan.schedules.meaning.heading import TEXT_FIELDS
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, Qualifiers, is_all_qualifiers, without_qualifiers
from sendan.schedules.meaning.stand_ins import PER_METRE, STAND_INS
from sendan.units.registry import Unit, per_length
from sendan.units.spelling import narrow, read_unit

_BRACKETS = re.compile(r"[(\[{<【〔]([^()\[\]{}<>【】〔〕]*)[)\]}>】〕]")
_MAX_HEADER = 120


@dataclass(frozen=True)
class Part:
    """One cell of a header, taken apart."""

    words: str
    unit: Unit | None
    asides: tuple[str, ...]


def halves(words: str) -> list[tuple[str, str]]:
    """Each way to cut some words in two, other than inside a Latin word."""
    cuts = (i for i in range(1, len(words)) if not re.fullmatch("[A-Za-zÀ-ÖØ-öø-ÿ0-9']{2}", words[i - 1 : i + 1]))
    return [(words[:i].strip(" /"), words[i:].strip(" /")) for i in cuts]


def read_like(name: str, fields: Mapping[str, Field]) -> str:
    """The field whose unit and notation a column has. A user's input ``D`` is itself, and no depth or diameter."""
    return name if name in fields else STAND_INS.get(name, name)


class Lexicon:
    """The names and aliases of some fields."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self.fields = fields
        self._names: dict[str, list[str]] = {}
        self._rank: dict[str, int] = {}
        for name, field in fields.items():
            # "Stirrup diameter" heads the stirrups themselves, given by their size.
            unlabelled = field.role == "aside" or (name == "link_diameter" and field.role != "user")
            if not self._is_ambiguous(name):
                self._add(name, [name, *field.aliases, *(() if unlabelled else field.label)])
        for name, spellings in aliases()["fields"].items():
            if self.is_built_in(name):
                self._add(name, spellings)
        for group, spellings in aliases()["groups"].items():
            if self.is_built_in(area := aliases()["combinations"][group].get("area", "")):
                self._add(area, spellings)
        self._parts: dict[str, Part] = {}
        self._meanings: dict[str, tuple[str, ...]] = {}

    def _add(self, name: str, spellings: Iterable[str]) -> None:
        for rank, spelling in enumerate(spellings):
            self._rank.setdefault(key(spelling), rank)
            if name not in (names := self._names.setdefault(key(spelling), [])):
                names.append(name)

    def _is_ambiguous(self, name: str) -> bool:
        return name in aliases()["parameters"] and name in self.fields and self.fields[name].role == "parameter"

    def parameter(self, text: str) -> str:
        """The code's parameter that a header may name, if its cells bear that out."""
        part = self._part(text)
        for name, entry in aliases()["parameters"].items():
            if self._is_ambiguous(name) and part.words in entry["names"] and not part.asides:
                return name if part.unit is None or self.fits(name, part.unit) else ""
        return ""

    def is_built_in(self, name: str) -> bool:
        """Whether a name has Sendan's meaning in this run. A user's namesake is another quantity."""
        known = self.fields.get(read_like(name, self.fields))
        return known.role != "user" if known else name in TEXT_FIELDS

    def fits(self, name: str, unit: Unit) -> bool:
        field = self.fields.get(read_like(name, self.fields))
        if field is None:
            return False
        return unit.dimension in (field.dimension, *[per_length(field.dimension)] * (name in (*PER_METRE, "Aw/s")))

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
        for left, right in halves(words):
            if (found := self._combined(left, right)) is not None:
                return found
            if right == "pw" and set(ratio := self._meaning(left)) & {"rho", "rho_w"}:  # the symbol serves for both
                return ratio
            if (first := self._lookup(left)) and (agreed := [name for name in self._lookup(right) if name in first]):
                return tuple(agreed)
        return ()

    def _lesser(self, words: str) -> str:
        names = (name for name, entry in aliases()["lesser"].items() if narrow(words) in entry["names"])
        return next(filter(self.is_built_in, names), "")

    def _is_bar_spacing(self, words: str) -> bool:
        return any(
            (named("groups", left), named("parts", right)) == ("bars", "spacing") for left, right in halves(words)
        )

    def but_for_lost_letters(self, words: str) -> list[str]:
        """Saving in a narrow code page turns γ into a question mark, and people type g, y or r for it."""
        pieces = re.split("[?\ufffd]|^[agyr](?=[a-z]{1,2}$)", key(words))
        if not any(pieces) or not 1 < len(pieces) <= 4:
            return []
        lost = re.compile("(?:gamma|alpha|theta|sigma|'|[^ -~])".join(map(re.escape, pieces)))
        return [name for spelling, names in self._names.items() if lost.fullmatch(spelling) for name in names]

    def _part(self, text: str) -> Part:
        if text not in self._parts:
            unmarked = pattern("numbered_mark").sub("", text.replace("´", "'"))
            self._parts[text] = self._take_apart(narrow(unmarked)[:_MAX_HEADER])
        return self._parts[text]

    def _take_apart(self, text: str) -> Part:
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
            for left, right in [("", words), *halves(words)]:
                # 強度 has no degree, and neither βn nor "SPT N" a newton.
                ends_a_word = right.strip("_,-") in ("度", "N", "n") and not self._meaning(left)
                ends_a_word |= right == "t" and bool(re.search(aliases()["probably"]["wall"], left, re.I))
                if (found := read_unit(right.strip("_,-"))) and not ends_a_word:
                    words, unit = left.removesuffix(" in"), found
                    break
        return Part(words, unit, tuple(asides))

    def _is_per_metre(self, words: str) -> bool:
        left, said = without_qualifiers(words)
        return bool(said.strip and self._meaning(left))

    def _unqualified(self, text: str) -> tuple[str, Qualifiers]:
        """One cell of a header less its qualifiers, and those. They are taken only where what is left is known."""
        part, said = self._part(text), NO_QUALIFIERS
        asides = [aside for aside in part.asides if not is_all_qualifiers(aside)]
        for aside in filter(is_all_qualifiers, part.asides):
            said |= without_qualifiers(aside)[1]
        words, found = without_qualifiers(part.words)
        if found.face or found.layer:
            words = pattern("of_a_face").sub("bars ", words).strip()
            is_of_bars = named("parts", words) in ("size", "count", "spacing") and found.face not in ("outer", "inner")
            words = f"bars {words}" if is_of_bars else words  # an inner diameter is a pile's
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
