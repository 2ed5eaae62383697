"""Columns with bars all round them, and columns and circles under two shears."""

from dataclasses import replace

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.members import Kind, fit_loads

TOTAL = ["As_total", "主筋(全数)"], ["As_total", "Total bars"]
OTHER_TOTAL = (
    ["全主筋", "主筋総本数", "柱主筋", "全周配筋"],
    ["Vertical bars", "Verts", "Bars (all round)", "Long. reinf. (total)"],
)
# The shears, and then the moments that go with them. The first shear acts along h.
NUMBERED = [("Vd", "Vd2", "Md", "Md2")], [("Vd", "Vd2", "Md", "Md2")]
DIRECTED = (
    [
        ("せん断力(h方向)", "せん断力(b方向)", "曲げ(h方向)", "曲げ(b方向)"),
        ("Q(せい方向)", "Q(幅方向)", "M(せい方向)", "M(幅方向)"),
    ],
    [("Major shear", "Minor shear", "Major moment", "Minor moment"), ("V major", "V minor", "M major", "M minor")],
)
# These do not say which way h lies, so they suit only a section that is the same both ways.
BY_AXIS = (
    [
        ("Qx", "Qy", "Mx", "My"),
        ("X方向せん断力", "Y方向せん断力", "X方向曲げ", "Y方向曲げ"),
        ("せん断力(橋軸)", "せん断力(橋軸直角)", "曲げ(橋軸)", "曲げ(橋軸直角)"),
        ("S(線路方向)", "S(直角方向)", "M(線路方向)", "M(直角方向)"),
    ],
    [
        ("Vx", "Vy", "Mx", "My"),
        ("VEd,z", "VEd,y", "MEd,y", "MEd,z"),
        ("Shear N-S", "Shear E-W", "Moment N-S", "Moment E-W"),
        ("Longitudinal shear", "Transverse shear", "Longitudinal moment", "Transverse moment"),
    ],
)


def _all_bars(member):
    return replace(member.bars, count=2 * (member.section.bars_b + member.section.bars_h) - 4)


def bars_all_round(draft, rng, names=TOTAL, oblong=False):
    """The drawn bars become those of a face of length bw."""
    need(draft.kind is Kind.COLUMN)
    draft.take("Md")
    draft.rewrite("As", lambda member: _all_bars(member).counted, name=draft.pick(rng, *names))
    draft.rewrite("d", lambda member: member.section.h - member.section.d, "mm", rng.choice(["dc", "dt"])).key = "dc"
    for member in draft.members:
        section, bars_b = member.section, int(member.bars.count)
        deeper, more = (rng.choice([150, 200, 300]), rng.choice([-1, 1, 2])) if oblong else (0, 0)
        section = replace(section, h=section.h + deeper, d=section.d + deeper)
        member.section = hand.column(section, section.As / bars_b, bars_b, bars_b + more)
        fit_loads(rng, member.loads, [member.section, hand.turned(member.section)])
    if rng.random() < 0.5:
        name, word = draft.pick(rng, [("種別", "柱"), ("kind", "column")], [("kind", "column"), ("Type", "Column")])
        draft.add("kind", name, lambda _: word, after="id")


def _bars_by_face(draft, rng):
    bars_all_round(draft, rng, oblong=True)
    japanese = [("bars_b", "bars_h"), ("幅方向の辺の本数", "せい方向の辺の本数"), ("b辺本数", "h辺本数")]
    english = [("bars_b", "bars_h"), ("Bars along width", "Bars along depth"), ("Bars per b face", "Bars per h face")]
    along_b, along_h = draft.pick(rng, japanese, english)
    draft.add("bars_h", along_h, lambda member: member.section.bars_h, after="As")
    draft.add("bars_b", along_b, lambda member: member.section.bars_b, after="As")


def _two_ways(draft, rng, names):
    """Either shear may be the larger."""
    draft.leaves("case")
    draft.take("second shear")
    Vd, Vd2, Md, Md2 = draft.pick(rng, *names)
    draft.rename("Vd", Vd)
    draft.add("second shear", Vd2, lambda load: load.Vd2, "kN", after="Vd", per_load=True)
    if draft.has("Md"):
        draft["Md"].name = Md
        draft.add("second moment", Md2, lambda load: load.Md2, "kN·m", after="Md", per_load=True)
    for load in draft.loads:
        load.skew, load.Md2 = rng.choice([0.4, 0.7, 0.9, 1.2, 2]), round(load.Md * rng.uniform(1, 1.15))


@disguise(Stage.FORMS, harmless=True, weight=2)
def column_by_its_total(draft, rng):
    bars_all_round(draft, rng)


@disguise(Stage.FORMS, weight=2)
def column_total_under_another_name(draft, rng):
    bars_all_round(draft, rng, OTHER_TOTAL)


@disguise(Stage.FORMS, weight=5)
def column_total_as_an_area(draft, rng):
    """A face has a quarter of a bare area. Where the rest lies would matter to Mu, so Mu is not needed."""
    need(draft.kind is Kind.COLUMN and not (draft.axial and draft.code == hand.JSCE_2007))
    name = draft.pick(rng, ["As_total", "全鉄筋量", "主筋全断面積"], ["As_total", "As,tot", "Total steel area"])
    draft.rewrite("As", lambda member: 4 * member.section.As, "mm²", name)


@disguise(Stage.FORMS, harmless=True, weight=2)
def column_with_two_shears(draft, rng):
    bars_all_round(draft, rng)
    _two_ways(draft, rng, NUMBERED)


@disguise(Stage.FORMS, weight=4)
def column_with_shears_by_axis(draft, rng):
    """Mx may be about x or along it, so in 2002, where the moment counts, both are the same."""
    bars_all_round(draft, rng, rng.choice([TOTAL, OTHER_TOTAL]))
    _two_ways(draft, rng, BY_AXIS)
    for load in draft.loads:
        load.Md2 = load.Md if draft.code == hand.JSCE_2002 else load.Md2


@disguise(Stage.FORMS, weight=4)
def oblong_column_with_bars_by_face(draft, rng):
    _bars_by_face(draft, rng)
    if rng.random() < 0.7:
        _two_ways(draft, rng, rng.choice([NUMBERED, DIRECTED]))


@disguise(Stage.FORMS, weight=4)
def column_with_other_ties_across(draft, rng):
    bars_all_round(draft, rng)
    japanese = [("Aw", "Aw2", NUMBERED), ("帯筋(h方向)", "帯筋(b方向)", ([DIRECTED[0][0]], []))]
    first, second, forces = draft.pick(rng, japanese, [("Aw", "Aw2", NUMBERED), ("Ties major", "Ties minor", DIRECTED)])
    _two_ways(draft, rng, forces)
    draft.rename("Aw", first)
    across = {}
    for member in draft.members:
        ties = member.stirrups
        member.set_stirrups(replace(ties, count=rng.choice([3, 4])))
        across[member] = replace(ties, count=rng.choice([2, 2, 5] if member.section.h >= 600 else [2]))
        member.section.Aw2 = across[member].area
    draft.add("Aw2", second, lambda member: f"{across[member].counted}@{across[member].spacing}", after="Aw")


@disguise(Stage.FORMS, weight=4)
def ties_as_a_grid(draft, rng):
    """田 has three legs each way."""
    need(draft.japanese)
    bars_all_round(draft, rng)
    _two_ways(draft, rng, NUMBERED)
    for member in draft.members:
        member.set_stirrups(replace(member.stirrups, count=3))
    draft.rewrite("Aw", lambda member: f"田-{member.stirrups.name}@{member.stirrups.spacing}", name="帯筋")


@disguise(Stage.FORMS, harmless=True, weight=2)
def circle_with_two_shears(draft, rng):
    need(draft.kind is Kind.PILE)
    _two_ways(draft, rng, NUMBERED)


@disguise(Stage.FORMS, weight=4)
def circle_with_shears_by_axis(draft, rng):
    need(draft.kind is Kind.PILE)
    _two_ways(draft, rng, BY_AXIS)
