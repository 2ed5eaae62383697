"""Slabs and walls by the metre."""

from disguises.draft import Stage, disguise, need
from disguises.kinds.units import G
from disguises.members import Kind

THICKNESS = ["版厚", "壁厚", "スラブ厚", "部材厚", "t"], ["Thickness", "Slab thk", "Wall thickness", "t", "Slab depth"]


def _strip(draft, rng):
    """Drops the width. Gives the columns of the forces."""
    need(draft.kind is Kind.SLAB)
    draft.take("force unit", "force size")
    draft.remove("bw")
    draft.rename("h", draft.pick(rng, *THICKNESS))
    return draft.in_units("kN", "kN·m")


def _per_metre(columns, form="{}/m"):
    for column in columns:
        column.unit, column.shows_unit = form.format(column.unit), True


def _steel_per_metre(draft):
    _per_metre(draft.in_units("mm²", "cm²", "cm2"))


@disguise(Stage.UNITS, harmless=True, weight=2)
def forces_per_metre(draft, rng):
    _per_metre(_strip(draft, rng))
    draft["h"].name = "h"
    _steel_per_metre(draft)


@disguise(Stage.UNITS, weight=3)
def wall_or_slab_by_its_thickness(draft, rng):
    form = draft.pick(rng, ["{}/m", "{}/ｍ"], ["{}/m", "{}/m run", "{} per m", "{}/m'"])
    _per_metre(_strip(draft, rng), form)
    _steel_per_metre(draft)
    wall = draft["h"].name in ("壁厚", "Wall thickness")
    word = draft.say("壁", "wall") if wall else draft.say("スラブ", "slab")
    draft.add("kind", draft.say("種別", "kind"), lambda _: word, after="id")


@disguise(Stage.UNITS, weight=10)
def only_the_steel_is_per_metre(draft, rng):
    _strip(draft, rng)
    column = draft.rewrite("As", lambda member: member.section.As, "mm²")
    if rng.random() < 0.5:
        column.scale(0.01)
        column.unit = "cm²"
    _per_metre([column])


@disguise(Stage.UNITS, weight=2)
def tonnes_per_metre(draft, rng):
    forces = _strip(draft, rng)
    for column in forces:
        column.scale(1 / G)
        column.unit = column.unit.replace("kN", "tf")
    _per_metre(forces)
    _steel_per_metre(draft)


@disguise(Stage.UNITS, weight=3)
def per_metre_in_words(draft, rng):
    forces = _strip(draft, rng)
    _steel_per_metre(draft)
    if rng.random() < 0.5:
        japanese = ["断面力は単位幅(1m)あたり", "奥行き1.0m当りの値を示す"]
        draft.note(draft.pick(rng, japanese, ["All forces are per metre width.", "Designed as a 1 m strip"]))
    else:
        remark = draft.pick(rng, ["(1m当り)", "(単位幅あたり)"], [" per metre", " per m run"])
        for column in forces:
            column.name += remark
            draft.taken.add(column.key)


@disguise(Stage.UNITS, weight=3)
def per_metre_beside_the_whole_width(draft, rng):
    """The steel and the forces are per metre, whatever the width of the whole wall."""
    _per_metre(_strip(draft, rng))
    _steel_per_metre(draft)
    name = draft.pick(rng, ["全幅", "部材幅", "壁長"], ["Width", "Panel width", "Wall length"])
    draft.add("whole width", name, lambda _: rng.randrange(2000, 6001, 500), "mm", after="h").shows_unit = True
