"""The inputs that a schedule can give and a pack can read, from ``fields.toml``."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from sendan.language import Text
from sendan.units.registry import Dimension, Unit, unit

SHAPES = ("rect", "tee", "circle", "ring")
RECT, TEE, CIRCLE, RING = range(4)
#: A code may work its design shear out from these inputs of its own, so a row that has one needs no ``Vd``.
SHEAR_PARTS = ("V_long", "V_quake")
SHEARS = ("Vd", *SHEAR_PARTS)
#: Ends the name of a pack's own input that gives another's value for the second direction.
TWIN = "_turned"
# A Latin x is neither: it ticks a box in English, and stands for × in Japanese.
YES_NO = (
    ("yes", "あり", "y", "true", "1", "○", "〇", "◯", "✓", "✔", "有", "有り", "アリ", "はい"),
    ("no", "なし", "n", "false", "0", "×", "✕", "✗", "none", "無", "無し", "ナシ", "いいえ"),
)


@dataclass(frozen=True)
class Field:
    """One numeric input. ``low`` and ``high`` bound its plausible values, in N, mm and degrees.

    Besides the roles of ``fields.toml``, a bundled pack's own input is a ``parameter``, and a user's is ``user``.
    """

    name: str
    symbol: str
    label: Text
    unit: Unit
    role: str = "section"
    low: float = -math.inf
    high: float = math.inf
    zero: str = ""
    notation: str = ""
    aliases: tuple[str, ...] = ()
    #: For a choice of words: each word, then its other spellings. A row's value is the word's place among them.
    choices: tuple[tuple[str, ...], ...] = ()
    built: bool = False
    #: A safety factor, which is 1 where a code is set against tests.
    factor: bool = False
    #: It belongs to a load case, and not to the section: it is joined, split and enveloped with the shear.
    force: bool = False
    #: A force that some code of the run sets against a capacity of its own, as the shear always is.
    demand: bool = False
    per_metre: bool = False
    #: A choice, such as a load type, whose word names a row that has no load case.
    names_case: bool = False
    #: The name of its twin in the second direction.
    second: str = ""
    #: The value to offer, in N and mm, for a member that may be under water.
    under_water: float = 0

    @property
    def dimension(self) -> Dimension:
        return self.unit.dimension

    @property
    def of_a_pack(self) -> bool:
        return self.role in ("parameter", "user")

    @property
    def words(self) -> list[str]:
        """The choices as a pack spells them."""
        return [spellings[0] for spellings in self.choices]

    def word(self, place: float) -> Text:
        """A choice as a sheet shows it: in Japanese, by its first such spelling."""
        spellings = self.choices[int(place)]
        return Text(spellings[0], next((each for each in spellings if not each.isascii()), spellings[0]))


@cache
def _all() -> dict[str, Field]:
    found = {}
    for name, spec in tomllib.loads((files("sendan") / "fields.toml").read_text(encoding="utf-8")).items():
        default = unit(spec.pop("unit", ""))
        low, high = (bound * default.factor for bound in spec.pop("range", (-math.inf, math.inf)))
        spec["choices"] = tuple((word, *others) for word, others in spec.pop("choices", {}).items())
        spec["factor"] = spec.get("role") == "factor"
        spec["force"] = spec.get("role") == "force"
        found[name] = Field(name, label=Text(*spec.pop("label")), unit=default, low=low, high=high, **spec)
    return found


def member_fields() -> dict[str, Field]:
    """Everything that a schedule of members may hold."""
    return {name: field for name, field in _all().items() if field.role != "panel"}


def rule_fields() -> dict[str, Field]:
    """The inputs that a pack may read. The counts of bars and legs are mostly part of an area, but lay them out too."""
    readable = ("section", "force", "factor")
    return {name: field for name, field in _all().items() if field.role in readable or name in ("bar_count", "legs")}


def panel_fields() -> dict[str, Field]:
    return {name: field for name, field in _all().items() if field.role == "panel" or name == "fck"}


def force_names(fields: Mapping[str, Field]) -> tuple[str, ...]:
    """The forces among some fields, the shear first."""
    return tuple(name for name, field in fields.items() if field.force)


def is_parameter(name: str, fields: Mapping[str, Field]) -> bool:
    """Whether a name is that of a bundled pack's own input."""
    return name in fields and fields[name].role == "parameter"


def parameter_twins(fields: Mapping[str, Field]) -> dict[str, str]:
    """Each of the bundled packs' inputs that has a twin in the second direction, and that twin."""
    return {name: name + TWIN for name in fields if is_parameter(name + TWIN, fields)}


def second_shears(fields: Mapping[str, Field]) -> list[str]:
    """The forces that load a member in its second direction."""
    return ["Vd2", *(twin for twin in parameter_twins(fields).values() if fields[twin].force)]


def forces_beside_shear(fields: Mapping[str, Field]) -> tuple[str, ...]:
    return tuple(name for name in force_names(fields) if name != "Vd")


def demands_beside_shear(fields: Mapping[str, Field]) -> tuple[str, ...]:
    return tuple(name for name in forces_beside_shear(fields) if fields[name].demand)
