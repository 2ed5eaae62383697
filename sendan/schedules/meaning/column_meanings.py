"""A column's meaning in words, as ``--map`` and a job file write it: ``Nd [tf] tension+``, ``Aw size``, ``ignore``."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.meaning.heading import Given, Heading, Sign
from sendan.units.registry import Unit
from sendan.units.spelling import narrow, read_unit

IGNORE, REMARKS, UNDECIDED, SIZE, PROPOSED = "ignore", "remarks", "?", "size", "proposed"
_SIGNS = {sign.value: sign for sign in Sign}


@dataclass(frozen=True)
class Target:
    """The meaning that the user gives to a column. Sendan still finds any part that is left out or is ``?``."""

    field: str = ""
    unit: Unit | None = None
    sign: Sign | None = None
    size: bool = False
    heeded: bool = False
    proposed: bool = False

    def applied(self, heading: Heading) -> Heading:
        sign = None if self.sign == Sign.UNCLEAR else self.sign
        given = {Given.FIELD: True, Given.UNIT: self.unit or self.size, Given.SIGN: sign}
        return replace(
            heading,
            field=self.field,
            unit=self.unit or heading.unit,
            sign=sign or heading.sign,
            by_size=self.size or (heading.by_size and self.field == heading.field and not self.unit),
            renamed=heading.renamed or self.field != heading.field,
            of_export=heading.of_export and self.field == heading.field,
            given=frozenset(what for what, said in given.items() if said),
            heeded=self.heeded,
            proposed=self.proposed,
        )

    def __str__(self) -> str:
        if not self.field:
            return REMARKS if self.heeded else IGNORE
        words = [self.field, SIZE if self.size else f"[{self.unit.text}]" if self.unit and self.unit.text else ""]
        return " ".join(filter(None, [*words, self.sign.value if self.sign else "", PROPOSED * self.proposed]))


def read_target(typed: str, field_named: Callable[[str], str]) -> Target:
    name, _, rest = re.sub(r"[\[(]", " ", narrow(typed), count=1).partition(" ")
    if name.lower() in (IGNORE, REMARKS, ""):
        return Target(heeded=name.lower() == REMARKS)
    words = rest.split()
    sign = next((_SIGNS[word.lower()] for word in words if word.lower() in _SIGNS), None)
    spelled = " ".join(word for word in words if word.lower() not in (*_SIGNS, SIZE, PROPOSED)).strip(" ])")
    unit = read_unit(spelled)
    if spelled not in ("", UNDECIDED) and unit is None:
        raise SendanError(say("rules.unknown_unit", unit=brief(spelled)))
    return Target(field_named(name), unit, sign, SIZE in map(str.lower, words), proposed=PROPOSED in words)
