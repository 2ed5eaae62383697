"""What the menus offer: codes, amendments, fields and units."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from sendan.app.user_choices import UserChoices
from sendan.fields import Field
from sendan.language import say
from sendan.rules.loading.pack_files import bundled_names, family_of, find, is_amendment, is_part, lineage, parts_for
from sendan.schedules.meaning.column_meanings import IGNORE, REMARKS
from sendan.units.registry import pretty
from sendan.units.spelling import read_unit

_UNITS = (
    "mm cm m in ft mm2 cm2 m2 in2 kN N MN tf kgf kip lbf kN*m N*mm N*m MN*m tf*m kgf*cm kip*ft kip*in "
    "N/mm2 kN/mm2 kN/m2 kgf/cm2 psi ksi deg rad %"
)
#: The force and the length in which an analysis program may have worked.
EXPORT_UNITS = (
    "kN,m",
    "kN,mm",
    "N,mm",
    "N,m",
    "MN,m",
    "tf,m",
    "kgf,cm",
    "kgf,m",
    "kip,ft",
    "kip,in",
    "lbf,ft",
    "lbf,in",
)


class MenuItem(NamedTuple):
    """An entry in a menu. For a field, the unit menu shows only the units of the same ``kind``."""

    value: str
    label: str
    kind: str = ""


@cache
def _family(name: str) -> str | None:
    chain = lineage(find(name))
    return _family(chain[0].spec.amends) if chain[0].spec.amends else family_of(chain)


def base_codes(choices: UserChoices) -> dict[str, str]:
    """The name and title of each code that can be a base."""
    bundled = {name: find(name).title for name in bundled_names() if not is_amendment(name)}
    return bundled | {pack.name: say("app.own_pack") for pack in choices.packs}


def amendments_for(choices: UserChoices, base: str) -> dict[str, str]:
    """What can go over a base: the parts that it takes, the amendments of its family, and the user's packs."""
    own = {pack.name: say("app.own_pack") for pack in choices.packs}
    chain = lineage(find(str(choices.home / base) if base in own else base))
    family = family_of(chain) if base in own else _family(base)
    # A user's pack that extends a bundled code takes that code's parts.
    parts = next((parts_for(pack.name) for pack in reversed(chain) if not pack.path), [])
    amendments = [name for name in bundled_names() if is_amendment(name) and not is_part(find(name))]
    bundled = {name: find(name).title for name in (*parts, *(each for each in amendments if _family(each) == family))}
    return bundled | {name: title for name, title in own.items() if name != base}


def page_title(choices: UserChoices) -> str:
    named = {name for packs in choices.codes for name in packs}.intersection(bundled_names())
    return say("topics.app_title" if any(is_part(find(name)) for name in named) else "app.title")


def _kind(field_or_unit: Field | str) -> str:
    found = read_unit(field_or_unit) if isinstance(field_or_unit, str) else field_or_unit.unit
    return str(sorted(dict(found.dimension).items())) if found else ""


def field_items(fields: Mapping[str, Field]) -> list[MenuItem]:
    return [MenuItem(name, f"{name} — {field.label}", _kind(field)) for name, field in fields.items()]


def other_meanings() -> list[MenuItem]:
    """What a column may be, besides a numeric field."""
    named = {"id": "pages.member", "case": "pages.case", "code": "pages.code", "shape": "pages.shape"}
    named |= {"story": "app.story", "station": "app.station"}
    return [
        MenuItem(IGNORE, say("pages.ignored")),
        MenuItem(REMARKS, say("app.remarks")),
        *(MenuItem(name, f"{name} — {say(key)}") for name, key in named.items()),
        MenuItem("bxh", "bw × h", _kind("mm")),
        MenuItem("D", f"D — {say('pages.depth_or_diameter')}", _kind("mm")),
    ]


@cache
def unit_items() -> list[MenuItem]:
    return [
        MenuItem(found.text, pretty(found.text), _kind(text)) for text in _UNITS.split() if (found := read_unit(text))
    ]
