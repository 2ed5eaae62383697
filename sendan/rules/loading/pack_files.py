"""Finding and reading pack files, bundled or the user's."""

import hashlib
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from pydantic import ValidationError

from sendan.errors import SendanError
from sendan.language import Text, brief, did_you_mean, say
from sendan.rules.loading.path_sandbox import not_found, places
from sendan.rules.loading.schema import FORMAT, MAX_CASES, MAX_POINTS, TABLES, PackSpec
from sendan.units.spelling import narrow

MAX_BYTES = 256 * 1024
MAX_PACKS = 40
#: The one shared part that a user's base may extend.
SECTION = "_section"
_PARTS = ("bending", "torsion", "failure-mode")
# tomllib's work grows with the square of a dotted key's length.
MAX_LINE = 4000
# What a word processor or a Japanese keyboard leaves for a space. U+F8F0 is a Western no-break space read as cp932.
_ODD_SPACE = re.compile("[\xa0\u2000-\u200b\u202f\u3000\ufeff\uf8f0]")
_QUOTED_OR_COMMENT = re.compile(
    r"""(\#[^\n]* | "{3}(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z) | '{3}.*?(?:'{3,5}|\Z) | "(?:\\.|[^"\\\n])*"? | '[^'\n]*'?)""",
    re.DOTALL | re.VERBOSE,
)


@dataclass(frozen=True)
class Pack:
    """One file. ``path`` is None for a bundled pack."""

    name: str
    spec: PackSpec
    digest: str
    path: Path | None = None

    @property
    def title(self) -> str:
        return str(self.spec.title.text) if self.spec.title else self.name

    @property
    def description(self) -> str:
        return str(self.spec.description.text) if self.spec.description else ""

    @property
    def record(self) -> str:
        """How the pack has fared against tests, in a line."""
        each = [
            say("rules.record_of", tests=r.tests.text, count=r.count, mean=r.mean, over=r.over)
            for r in self.spec.record
        ]
        return say("rules.record", records=str(Text("; ", "。")).join(each)) if each else ""

    @property
    def is_shared(self) -> bool:
        """Whether it is a bundled file that only other packs name."""
        return self.path is None and self.name.startswith("_")

    @property
    def identity(self) -> object:
        return self.path or self.name


@cache
def _bundled_names() -> tuple[str, ...]:
    entries = (files("sendan.rules") / "packs").iterdir()
    return tuple(sorted(entry.name.removesuffix(".toml") for entry in entries if entry.name.endswith(".toml")))


def bundled_names() -> list[str]:
    """The packs that users can name. Those that start with an underscore are parts that the others share."""
    return [name for name in _bundled_names() if not name.startswith("_")]


@cache
def _bundled(name: str) -> Pack:
    """The files that it ``includes`` are read as its own, with its citation and scope."""
    folder = files("sendan.rules") / "packs"
    pack = _read(name, (folder / f"{name}.toml").read_bytes(), None)
    if not pack.spec.includes:
        return pack
    parts = [(folder / f"{part}.toml").read_bytes() for part in (name, *pack.spec.includes)]
    return _read(name, b"\n".join(parts), None)


def find(name: str, folder: Path | None = None) -> Pack:
    """A bundled pack by name, or a ``.toml`` file, looked for in ``folder`` and then in the working folder."""
    if not name.lower().endswith(".toml"):
        plain = narrow(name).lower()
        if plain == "highway-2017":
            raise SendanError(say("japan.highway_2017"))
        if plain not in bundled_names():
            known = bundled_names()
            unknown = say("rules.unknown_pack", name=brief(name), known=", ".join(known))
            raise SendanError(unknown + did_you_mean(plain, known))
        return _bundled(plain)
    try:
        path = next((p for p in places(name, folder) if p.is_file()), None)
        if path is None:
            raise SendanError(not_found(name))
        with path.open("rb") as stream:
            return _read(path.name, stream.read(MAX_BYTES + 1), path.resolve())
    except (OSError, ValueError) as error:
        raise SendanError(say("rules.unreadable", name=brief(name), reason=brief(error))) from None


def lineage(pack: Pack) -> list[Pack]:
    """A pack after everything that it extends, oldest first."""
    chain = [pack]
    while parent := chain[0].spec.extends:
        child = chain[0]
        try:
            found = find(parent, child.path.parent) if child.path and parent != SECTION else _bundled(parent)
        except SendanError as error:
            raise SendanError(f"{child.name}, extends: {error}") from None
        if any(found.identity == earlier.identity for earlier in chain):
            raise SendanError(say("rules.extends_cycle", name=child.name, parent=parent))
        if len(chain) == MAX_PACKS:
            raise SendanError(say("rules.too_many_packs", name=pack.name, limit=MAX_PACKS))
        chain.insert(0, found)
    return [laid for each in chain for laid in (*_parts(each), each)]


def _parts(pack: Pack) -> list[Pack]:
    if pack.path and pack.spec.parts:
        raise SendanError(say("rules.unknown_key", name=pack.name, place="parts"))
    return [_bundled(name) for name in pack.spec.parts]


def is_part(pack: Pack) -> bool:
    """Whether it adds checks other than shear to a base, as ``bending`` does."""
    return pack.path is None and bool(pack.spec.over)


def parts_for(base: str) -> list[str]:
    """The parts that can be added to a bundled base."""
    return [name for name in _PARTS if name in _bundled_names() and base in _bundled(name).spec.over]


def files_of_part(part: Pack, base: Pack) -> list[Pack]:
    """What a part such as ``bending`` lays over a base."""
    if base.path or base.name not in part.spec.over:
        raise SendanError(say("rules.part_not_over", name=part.name, base=base.name, known=", ".join(part.spec.over)))
    return [*map(_bundled, part.spec.over[base.name]), part]


def family_of(base: Sequence[Pack]) -> str | None:
    return next((pack.spec.family for pack in reversed(base) if pack.spec.family), None)


def is_amendment(name: str) -> bool:
    """Whether a bundled pack goes over a base."""
    return lineage(find(name))[0].spec.amends is not None


def _decode(name: str, data: bytes) -> str:
    """TOML is UTF-8, but Notepad has saved in each of these."""
    for encoding in ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp932"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise SendanError(say("rules.not_utf8", name=name))


def _with_plain_spaces(text: str) -> str:
    """TOML allows only spaces and tabs between its words. Text in quotation marks is left as it is."""
    if not _ODD_SPACE.search(text):
        return text
    pieces = _QUOTED_OR_COMMENT.split(text)
    return "".join(piece if i % 2 else _ODD_SPACE.sub(" ", piece) for i, piece in enumerate(pieces))


def _read(name: str, data: bytes, path: Path | None) -> Pack:
    if len(data) > MAX_BYTES:
        raise SendanError(say("rules.too_big", name=name, limit=MAX_BYTES // 1024))
    text = _decode(name, data).replace("\r\n", "\n").replace("\r", "\n")
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > MAX_LINE:
            raise SendanError(say("rules.long_line", name=name, line=number, limit=MAX_LINE))
    try:
        table = tomllib.loads(_with_plain_spaces(text))
    except (ValueError, RecursionError) as error:
        raise SendanError(say("rules.bad_toml", name=name, reason=brief(error, 120))) from None
    if table.get("format") != FORMAT:
        raise SendanError(say("rules.format", name=name, format=FORMAT))
    try:
        spec = PackSpec.model_validate(table)
    except ValidationError as error:
        raise SendanError(_first_mistake(name, error)) from None
    return Pack(name, spec, hashlib.sha256(text.encode()).hexdigest(), path)


def _first_mistake(name: str, error: ValidationError) -> str:
    mistake = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
    place = ".".join(brief(part + 1 if isinstance(part, int) else part) for part in mistake["loc"])
    key = str(mistake["loc"][-1])
    if mistake["type"] == "extra_forbidden":
        keys = {known for table in TABLES for known in table.model_fields} - {key}
        return say("rules.unknown_key", name=name, place=place) + did_you_mean(key, sorted(keys))
    if mistake["type"] == "missing":
        return say("rules.missing_key", name=name, place=place)
    if mistake["loc"][0] == "inputs" and mistake["loc"][2:3] == ("choices",):
        return say("rules.bad_choices", name=name, place=place.removesuffix(".[key]"), limit=MAX_CASES)
    if "table" in mistake["loc"][2:] and "points" in mistake["loc"][2:]:
        return say("rules.bad_points", name=name, place=place, limit=MAX_POINTS)
    if key == "[key]":
        return say("rules.bad_name", name=name, place=place.removesuffix(".[key]"))
    if mistake["type"] == "literal_error":
        return say("rules.bad_word", name=name, place=place, choices=mistake["ctx"]["expected"].replace(" or", ","))
    if mistake["type"] == "string_type":
        return say("rules.not_text", name=name, place=place)
    return say("rules.bad_value", name=name, place=place, reason=mistake["msg"])
