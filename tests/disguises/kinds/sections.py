"""Other ways to give a section and its concrete."""

from disguises.draft import Stage, disguise, need
from disguises.hand import EC2
from disguises.members import Kind
from disguises.plain import FIELDS

CUBE = {25: 30, 30: 37, 35: 45, 40: 50}


def _cover_to_centre(member):
    return member.section.h - member.section.d


def _dc_name(draft, rng):
    return rng.choice(["dc", "dt", draft.say(*FIELDS["dc"][2:])])


@disguise(Stage.COLUMNS, harmless=True)
def width_by_depth(draft, rng):
    form = rng.choice(["{}×{}", "{}x{}", "{} x {}"])
    name = draft.pick(rng, ["B×D", "b×h", "幅×高さ"], ["b x h", "Section size"])
    draft.rewrite("bw", lambda member: form.format(member.section.bw, member.section.h), "mm", name)
    draft.remove("h")
    draft.take("length unit")


@disguise(Stage.COLUMNS, harmless=True)
def dc_for_d(draft, rng):
    need(not draft.has("dc"))
    draft.rewrite("d", _cover_to_centre, "mm", _dc_name(draft, rng)).key = "dc"


@disguise(Stage.COLUMNS, harmless=True)
def two_depths_that_agree(draft, rng):
    draft.take("d")
    draft.add("dc", _dc_name(draft, rng), _cover_to_centre, "mm", after="d")


@disguise(Stage.MEMBERS)
def two_depths_that_differ(draft, rng):
    """The bars were moved inwards, and only one of d and dc was brought up to date."""
    old = {member: member.section.d for member in draft.members}
    for member in rng.sample(draft.members, rng.randint(1, len(draft.members))):
        member.section.d -= rng.choice([40, 60, 80] if member.section.h > 500 else [30, 40])
    if rng.random() < 0.75:
        draft.rewrite("d", lambda member: old[member], "mm")
        draft.add("dc", _dc_name(draft, rng), _cover_to_centre, "mm", after="d")
    else:
        draft.take("d")
        draft.add("dc", _dc_name(draft, rng), lambda member: member.section.h - old[member], "mm", after="d")
    draft.take("h", "dc")


@disguise(Stage.MEMBERS)
def clear_cover_for_d(draft, rng):
    cover = rng.choice([30, 40, 50])
    name = draft.pick(rng, ["純かぶり", "かぶり"], ["Clear cover", "Cover", "Nominal cover", "cnom"])
    draft.rewrite("d", lambda member: cover, "mm", name).key = "cover"
    draft.take("As", "Aw")
    for member in draft.members:
        stirrup = member.stirrups.size if member.stirrups else 0
        member.section.d = member.section.h - cover - stirrup - member.bars.size / 2


def _hollow(draft, rng, name, source):
    """Makes rings of the piles, with the bars in the middle of the wall."""
    need(draft.kind is Kind.PILE)
    for member in draft.members:
        wall = rng.choice([110, 120, 130, 150])
        member.section.inner_diameter, member.section.dc = member.section.diameter - 2 * wall, wall / 2
    draft.rename("diameter", draft.pick(rng, ["外径", "杭径"], ["Outer diameter", "Pile diameter"]))
    draft.add("hollow", name, source, "mm", after="diameter")


def _bore(member):
    return member.section.inner_diameter


@disguise(Stage.MEMBERS, harmless=True, weight=2)
def hollow_pile(draft, rng):
    _hollow(draft, rng, draft.pick(rng, ["内径", "Di"], ["Inner diameter", "Di"]), _bore)


@disguise(Stage.MEMBERS, weight=4)
def hollow_pile_by_its_wall(draft, rng):
    name = draft.pick(rng, ["厚さ", "肉厚", "壁厚", "杭厚 t", "t"], ["Thickness", "Wall", "Wall thk", "Shell", "t"])
    _hollow(draft, rng, name, lambda member: (member.section.diameter - _bore(member)) / 2)


@disguise(Stage.MEMBERS, weight=3)
def hollow_pile_by_its_void(draft, rng):
    name = draft.pick(rng, ["中空部径", "内空", "ボイド径"], ["Void dia", "Internal dia.", "Hollow core"])
    _hollow(draft, rng, name, _bore)
    draft["hollow"].shows_unit = True
    draft.take("length unit")


@disguise(Stage.COLUMNS, weight=3)
def slab_per_metre(draft, rng):
    need(draft.kind is Kind.SLAB)
    draft.take("force unit", "force size")
    draft.remove("bw")
    draft.rewrite("As", lambda member: member.section.As, "mm²")
    for column in draft.in_units("mm²", "kN", "kN·m"):
        column.unit, column.shows_unit = f"{column.unit}/m", True


@disguise(Stage.COLUMNS, weight=2)
def cube_strength(draft, rng):
    need(not draft.japanese and draft.members[0].section.fck in CUBE)
    name = rng.choice(["fcu", "fck,cube", "fck (cube)", "Concrete (cube strength)", "Cube strength"])
    draft.rewrite("fck", lambda member: CUBE[member.section.fck], "N/mm²", name)


@disguise(Stage.MEMBERS, weight=10)
def lightweight_concrete(draft, rng):
    need(draft.code == EC2 and draft.kind is Kind.SLAB and not draft.axial)
    for member in draft.members:
        member.section.density = 1600
    draft.add(
        "mix", draft.say("コンクリート種別", "Concrete type"), lambda _: draft.say("軽量", "Lightweight"), after="fck"
    )
    draft.add("density", draft.say("密度", "Density"), lambda _: 1600, "kg/m³", after="mix").shows_unit = True
