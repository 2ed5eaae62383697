"""Columns that are not fields themselves, such as b×h. Fields are derived from their values later."""

from collections.abc import Container, Mapping

from sendan.fields import Field, member_fields

TEXT_FIELDS = ("id", "case", "code", "shape", "story", "station", "step", "unique_name", "failure")
STIRRUP_FIELDS = ("Aw", "s", "legs")
SECOND_DIRECTION = {name: field.second for name, field in member_fields().items() if field.second}
#: What follows ``As`` or ``bar_count`` in the name of one face's bars.
FACES = ("", "_top", "_bottom")
#: And what follows that, for a face's further bars: another size in the first layer, and those of the second.
BAR_GROUPS = ("", "-more", "-layer2", "-layer2-more")

_OF_BARS = {"As": "As", "bar_count": "bar_count", "bar_spacing": "s"}
#: Each helper column, and the field whose unit and notation it has.
STAND_INS = {
    "D": "diameter",
    "bxh": "bw",
    "c1xc2": "c1",
    "closed-links": "legs",
    "leg-spacing": "s",
    "bar-layers": "bar_count",
    "Aw/s": "Aw",
} | {
    f"{name}{face}{lot}".replace("bar_spacing", "bar-spacing"): like
    for name, like in _OF_BARS.items()
    for face in FACES
    for lot in BAR_GROUPS
    if lot or name == "bar_spacing"
}
#: Each column of main bars, and what follows ``bar_count`` and the like in the names that go with it.
MAIN_BARS = {f"As{face}{lot}": face + lot for face in FACES for lot in BAR_GROUPS} | {"As_total": ""}
#: The fields that may be given for each metre of a slab's or a wall's width.
PER_METRE = tuple({name: None for name, field in member_fields().items() if field.per_metre} | dict.fromkeys(MAIN_BARS))
#: A slab's steel in each direction, which is always that of one metre.
SLAB_STEEL = ("As_x", "As_y")
#: The size of the column that a slab rests on: one side, or both sides in one cell. Only punching has these.
COLUMN_SIZE_FIELDS = ("c1", "c1xc2")


def read_like(name: str, fields: Mapping[str, Field]) -> str:
    """The field whose unit and notation a column has. A user's input ``D`` is itself, and no depth or diameter."""
    return name if name in fields else STAND_INS.get(name, name)


def has_punching_fields(fields: Container[str]) -> bool:
    """Whether the fields of a run's codes, or of a table, are those of a punching check."""
    return any(name in fields for name in COLUMN_SIZE_FIELDS)
