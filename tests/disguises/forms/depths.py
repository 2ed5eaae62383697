"""Depths that follow from the cover and the layers, and rings that follow from their wall."""

from dataclasses import replace

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.forms.faces import signed_faces
from disguises.forms.perimeters import bars_all_round
from disguises.members import Kind, fit_loads
from disguises.plain import main_bars

COVER = (
    ["純かぶり", "かぶり", "かぶり厚さ", "設計かぶり", "被り"],
    ["cover", "Clear cover", "Cover to links", "c_nom", "Cvr"],
)


def _write_cover(draft, rng, key, covers=(30, 40, 50)):
    """The cover takes the place of a depth's column. Gives the distance to the centre of some bars of a member."""
    draft.take("Aw", "dc")
    cover, column = rng.choice(covers), draft[key]
    column.key, column.source = "cover", lambda _: cover
    column.name = draft.pick(rng, *COVER) if draft.has("Aw") else draft.say("純かぶり", "Clear cover")

    def to_centre(member, bars, inner=0):
        stirrup = member.stirrups.size if member.stirrups else 0
        return hand.cover_to_centre(cover, stirrup, bars.size, bars.count, inner)

    return to_centre


@disguise(Stage.FORMS)
def cover_to_both_faces(draft, rng):
    signed_faces(draft, rng)
    draft.take("d")
    to_centre = _write_cover(draft, rng, "d")
    for member in draft.members:
        member.section.d = member.section.h - to_centre(member, member.bars)
        member.section.dc_top = to_centre(member, member.top_bars)


@disguise(Stage.FORMS, weight=5)
def cover_of_a_column(draft, rng):
    bars_all_round(draft, rng)
    to_centre = _write_cover(draft, rng, "dc")
    for member in draft.members:
        section, count = member.section, member.section.bars_b
        section.d = section.h - to_centre(member, member.bars)
        member.section = hand.column(section, section.As / count, count, count)


@disguise(Stage.FORMS, weight=4)
def cover_of_a_pile(draft, rng):
    need(draft.kind is Kind.PILE and not draft.has("hollow"))
    draft.take("As")
    to_centre = _write_cover(draft, rng, "dc", (75, 100, 120))
    for member in draft.members:
        member.section.dc = to_centre(member, member.bars)


def _second_layer(draft, rng):
    """The drawn bars stay as the first layer. Gives each member's second, which most have."""
    need(draft.kind is Kind.BEAM)
    draft.take("d")
    to_centre, inner = _write_cover(draft, rng, "d"), {}
    for member in draft.members:
        bars = member.bars
        count = 0 if member is not draft.members[0] and rng.random() < 0.25 else rng.randint(2, bars.count)
        inner[member] = replace(bars, count=count)
        member.section.As += inner[member].area
        member.section.d = member.section.h - to_centre(member, bars, count)
        fit_loads(rng, member.loads, [member.section])
    return inner


@disguise(Stage.FORMS, weight=2)
def cover_and_two_layers(draft, rng):
    inner = _second_layer(draft, rng)
    forms = ["{first}/{second}-{bar}", "{first}+{second}-{bar}"] if draft.members[0].bars.jis else []
    layers = draft.say("1段目 {outer}、2段目 {inner}", "{outer} (1st layer) + {inner} (2nd layer)")
    form = rng.choice([*forms, *forms, layers])

    def written(member):
        first, second = member.bars, inner[member]
        if not second.count:
            return first.counted
        return form.format(
            first=first.count, second=second.count, bar=first.name, outer=first.counted, inner=second.counted
        )

    draft.rewrite("As", written)


@disguise(Stage.FORMS, weight=2)
def cover_and_a_column_for_each_layer(draft, rng):
    inner = _second_layer(draft, rng)
    japanese = [("1段筋", "2段筋"), ("主鉄筋(1段目)", "主鉄筋(2段目)"), ("主筋", "二段筋")]
    english = [("Bars layer 1", "Bars layer 2"), ("Main bars", "2nd layer"), ("As (outer row)", "As (inner row)")]
    first, second = draft.pick(rng, japanese, english)
    draft.rewrite("As", main_bars, name=first)
    draft.add("second layer", second, lambda member: inner[member].counted if inner[member].count else None, after="As")


@disguise(Stage.COLUMNS, harmless=True, weight=0.5)
def typed_depth_beside_a_cover(draft, rng):
    """The cover is the least that is allowed, and the bars lie further in."""
    draft.take("d")
    draft.add("cover", draft.say("純かぶり", "Clear cover"), lambda _: 25, "mm", after="d")


def _walls(draft, rng, solid=()):
    """Makes rings of the piles, with the bars in the middle of the wall. Gives each one's wall."""
    need(draft.kind is Kind.PILE and not draft.has("hollow"))
    draft.take("dc")
    walls = {member: rng.choice([100, 110, 120, 140]) for member in draft.members if member not in solid}
    for member, wall in walls.items():
        member.section.inner_diameter, member.section.dc = member.section.diameter - 2 * wall, wall / 2
    return walls


@disguise(Stage.FORMS, harmless=True)
def ring_by_its_wall(draft, rng):
    walls = _walls(draft, rng)
    draft.rename("diameter", draft.say("外径", "Outer diameter"))
    draft.add("hollow", draft.say("厚さ", "wall"), walls.get, "mm", after="diameter")


@disguise(Stage.FORMS, weight=4)
def ring_and_its_wall_in_one_cell(draft, rng):
    walls = _walls(draft, rng)
    draft.take("length unit")
    form = draft.pick(rng, ["φ{}×{}", "φ{}×t{}", "{}×{}"], ["Ø{} x {}", "{}x{}", "{} OD x {} wall"])
    name = draft.pick(rng, ["外径×厚さ", "杭径×肉厚"], ["OD x wall", "Diameter x thickness"])
    draft.rewrite("diameter", lambda member: form.format(member.section.diameter, walls[member]), "mm", name)


@disguise(Stage.FORMS, weight=3)
def rings_among_solid_piles(draft, rng):
    walls = _walls(draft, rng, solid=[rng.choice(draft.members)])
    draft.take("length unit")
    solid = draft.pick(rng, [None, "－", "中実"], [None, "-", "solid"])
    name = draft.pick(rng, ["肉厚", "管厚", "杭体厚さ"], ["Wall thickness", "WT", "Shell thk"])
    draft.add("hollow", name, lambda member: walls.get(member, solid), "mm", after="diameter")
