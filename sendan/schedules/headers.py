"""What a column's header says: its field, its unit, and which way its sign runs."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, did_you_mean, say
from sendan.units.registry import FORCE, Unit
from sendan.units.spelling import narrow, read_unit

TEXT_FIELDS = ("id", "case", "code", "shape", "story", "station", "step", "unique_name", "failure")
IGNORE = "ignore"

_GREEK = {"γ": "gamma", "α": "alpha", "θ": "theta", "ρ": "rho", "ε": "eps", "σ": "sigma"}
_KEY = str.maketrans(dict.fromkeys(" \t\r\n_-.・:,*※の", "") | dict.fromkeys("’‘′´`ʹ", "'") | _GREEK)
_BRACKETS = re.compile(r"[(\[{<【〔]([^()\[\]{}<>【】〔〕]*)[)\]}>】〕]")
_MAX_HEADER = 120


@cache
def aliases() -> dict[str, Any]:
    return tomllib.loads((files("sendan.schedules") / "aliases.toml").read_text(encoding="utf-8"))


@cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(aliases()["patterns"][name], re.I)


@lru_cache(maxsize=1 << 14)
def key(text: str) -> str:
    return narrow(text.replace("´", "'")).lower().translate(_KEY)


@cache
def _index(table: str) -> dict[str, str]:
    return {key(alias): name for name, spellings in aliases()[table].items() for alias in spellings}


def shape_named(text: str) -> str | None:
    return _index("shapes").get(key(text))


def stated_signs(text: str) -> set[int]:
    """What some text says about axial force: -1 for tension positive, 1 for compression positive."""
    plain = narrow(text)[:500]
    for sign, name in ((-1, "tension_positive"), (1, "compression_positive")):
        other = "compression_positive" if sign == -1 else "tension_positive"
        # In "compression + tension -" the middle would also read as "+ tension".
        mine, theirs = pattern(name).search(plain), pattern(other).search(plain)
        if mine and theirs and mine.start() < theirs.start() < mine.end():
            return {sign}
    return {
        sign for sign, name in ((-1, "tension_positive"), (1, "compression_positive")) if pattern(name).search(plain)
    }


@dataclass(frozen=True)
class Heading:
    """``field`` is empty for a column that is not used. ``sign`` is 0 where the header does not say."""

    text: str
    field: str = ""
    unit: Unit | None = None
    bad_unit: str = ""
    sign: int = 0
    sizes: bool = False
    mapped: bool = False
    resembles: str = ""
    rank: int = 0


@dataclass(frozen=True)
class _Part:
    """One cell of a header, taken apart."""

    words: str
    unit: Unit | None
    asides: tuple[str, ...]
    sign: int


class Vocabulary:
    """The headers known in one run: the aliases of its fields, and the user's ``--map``."""

    def __init__(self, fields: Mapping[str, Field], mapping: Mapping[str, str]) -> None:
        self.fields = fields
        self._names: dict[str, list[str]] = {}
        self._rank: dict[str, int] = {}
        for name, field in fields.items():
            self._add(name, [name, *field.aliases, *(() if field.role == "aside" else field.label)])
        for table in ("fields", "tension"):
            for name, spellings in aliases()[table].items():
                if name in fields or name in TEXT_FIELDS:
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
        kind, what = _index("groups").get(key(group)), _index("parts").get(key(part))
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
        unit, asides, signs = None, [], stated_signs(text)
        words = " ".join(_BRACKETS.sub(" ", text).split())
        for inside in _BRACKETS.findall(text):
            for piece in [inside] if read_unit(inside) else re.split(r"[,;、]", inside):
                symbol = piece.strip() in ("N", "M") and not unit and len(_BRACKETS.findall(text)) > 1
                if (found := read_unit(piece)) and not symbol:
                    unit = found
                elif not stated_signs(piece) and not pattern("empty").match(piece.strip()):
                    asides.append(piece.strip())
        if unit is None and not self._meaning(words):
            for left, right in [("", words), *self._halves(words)]:
                if found := read_unit(right.strip("_,-")):
                    words, unit = left.removesuffix(" in"), found
                    break
        return _Part(words, unit, tuple(asides), signs.pop() if len(signs) == 1 else 0)

    def meaning(self, text: str) -> tuple[str, ...]:
        """The fields that one cell could head. This is how a row of headers is recognised."""
        part = self._part(text)
        mapped = self._mapping.get(self._exact(text)) or self._mapping.get(self._exact(part.words))
        if mapped and mapped.field:
            return (mapped.field,)
        return self._meaning(part.words) or next(
            (_export_index(e)[key(part.words)][:1] for e in _exports_with(part.words)), ()
        )

    def is_header_word(self, text: str) -> bool:
        part = self._part(text)
        return bool(self.meaning(text) or part.unit or key(part.words) in _index("parts"))

    def export(self, texts: Iterable[str]) -> str:
        """The analysis program whose headers these are, if any."""
        keys = {key(self._part(text).words) for text in texts}
        return next(
            (name for name, spec in aliases()["exports"].items() if keys & set(map(key, spec["signature"]))), ""
        )

    def read(self, cells: Sequence[str], group: str = "", unit_cell: str = "", export: str = "") -> Heading:
        """A column's own header ``cells`` from the top down, under a ``group`` that it shares with its neighbours."""
        parts = [self._part(cell) for cell in cells]
        named = [part for part in parts if part.words]
        text = " ".join(" ".join(cell.split()) for cell in (*cells, unit_cell) if cell) or group
        unit = read_unit(unit_cell) or next((part.unit for part in reversed(parts) if part.unit), None)
        found = self._mapped([text, f"{group} {text}", *cells, *(part.words for part in named)])
        heading = found or self._recognised(named, group, unit, export)
        heading = replace(heading, text=text, unit=heading.unit or unit)
        if not heading.field:
            return heading if heading.mapped else replace(heading, resembles=_resemblance(group, named, heading.unit))
        shared = self._part(group)
        field = self.fields.get("diameter" if heading.field == "D" else heading.field)
        if field and heading.unit is None and shared.unit and shared.unit.dimension == field.dimension:
            heading = replace(heading, unit=shared.unit)
        odd = [aside for part in parts for aside in part.asides if heading.field not in self._meaning(aside)]
        if unit_cell and not read_unit(unit_cell) and not pattern("empty").match(narrow(unit_cell).strip("()[]")):
            odd.append(unit_cell)
        if heading.unit:  # beside a unit an aside is a remark, unless it could be a multiplier
            odd = [] if found and found.unit else [aside for aside in odd if re.search(r"10|千|万", aside)]
        sign = next((part.sign for part in (*parts, shared) if part.sign), 0)
        if heading.field == "Nd" and any(key(part.words) in _index("tension") for part in named):
            sign = sign or -1
        return replace(heading, bad_unit=odd[0] if odd else "", sign=sign)

    def _mapped(self, spellings: list[str]) -> Heading | None:
        for spelling in map(self._exact, spellings):
            if spelling in self._mapping:
                self.unmatched.pop(spelling, None)
                return self._mapping[spelling]
        return None

    def _recognised(self, parts: list[_Part], group: str, unit: Unit | None, export: str) -> Heading:
        if not parts:
            return Heading("")
        leaf = parts[-1].words
        if export and key(leaf) in _export_index(export):
            return Heading("", _export_index(export)[key(leaf)][0], rank=-1)
        above = [self._part(group).words, *(part.words for part in parts[:-1])]
        combined = next(
            (found for upper in reversed(above) if (found := self._combined(upper, leaf)) is not None), None
        )
        meanings = [
            found for part in reversed(parts) for words in (part.words, *part.asides) if (found := self._meaning(words))
        ]
        if (
            combined is None
            and not self._meaning(leaf)
            and parts[-1].words != parts[0].words
            and re.search(r"\d", leaf)
        ):
            return Heading("")  # perhaps a unit or a multiplier that was not understood
        names = list(combined if combined is not None else meanings[0] if meanings else ())
        for others in meanings[1:] if combined is None else ():
            names = [name for name in names if name in others] or names
        if key(leaf) == "a" and not names and unit and "a" in self.fields:
            names = ["a"]
        fitting = [name for name in names if unit is None or self._fits(name, unit)]
        if not fitting and (len(key(leaf)) == 1 and len(parts) == 1 and key(leaf) in "as"):
            return Heading("")
        name = (fitting or names or [""])[0]
        endings = [leaf] if combined else [right for _, right in self._halves(leaf)]
        sizes = name in ("As", "Aw") and any(_index("parts").get(key(ending)) == "size" for ending in endings)
        return Heading("", name, sizes=sizes, rank=self._rank.get(key(leaf), 0))

    def _fits(self, name: str, unit: Unit) -> bool:
        field = self.fields.get("diameter" if name == "D" else name)
        return field is None or field.dimension == unit.dimension


@cache
def _export_index(export: str) -> dict[str, tuple[str, ...]]:
    spec = aliases()["exports"][export]
    return {key(alias): (name,) for name, spellings in spec.items() if name != "signature" for alias in spellings}


def _exports_with(words: str) -> list[str]:
    return [export for export in aliases()["exports"] if key(words) in _export_index(export)]


def _resemblance(group: str, parts: list[_Part], unit: Unit | None) -> str:
    """What an unknown header looks like: ``axial``, ``shear``, ``force``, ``stirrups``, ``factor`` or nothing."""
    texts = [narrow(group), *(part.words for part in parts)]

    def has(name: str) -> bool:
        return any(pattern(name).search(text) for text in texts)

    if has("stirrups") and not (unit and unit.dimension == FORCE):
        return "stirrups"
    if has("factor"):
        return "factor"
    if has("not_a_force") or (unit and unit.dimension != FORCE):
        return ""
    return "axial" if has("axial") else "shear" if has("shear") else "force" if unit else ""
