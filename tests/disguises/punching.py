"""The ways that a flat slab's schedule is written. Only punching schedules get these, so their weights are large."""

from disguises import hand
from disguises.draft import Disguise, Stage, disguise, need
from disguises.hand import EC2_PUNCHING
from disguises.plain import notation

# The other disguises that ask nothing of a member's kind: whole modules, and single ones.
SHARED_MODULES = ("disguises.kinds.files", "disguises.kinds.layouts", "disguises.kinds.units")
SHARED = {
    "numbers_as_text", "full_width_characters", "thousands_separators", "idle_number_formats", "struck_out_row",
    "old_and_new_value_in_one_cell", "idle_text_column", "idle_numeric_column", "idle_column_that_looks_like_a_force",
    "serial_numbers", "results_of_an_earlier_check", "unit_in_its_own_column", "unit_on_a_second_line",
    "total_is_a_load_case", "signed_shears", "a_column_for_each_load_case",
}  # fmt: skip
POSITIONS = (
    [("内柱", "側柱", "隅柱"), ("中柱", "外柱", "隅柱")],
    [("inner", "edge", "corner"), ("Internal", "Edge", "Corner"), ("INTERIOR", "EDGE", "CORNER")],
)


def owns(each: Disguise) -> bool:
    return each.apply.__module__ == __name__


def suits(each: Disguise) -> bool:
    return owns(each) or each.apply.__module__ in SHARED_MODULES or each.name in SHARED


def _rename(draft, keys, names):
    for key, name in zip(keys, names, strict=True):
        draft.rename(key, name)


def _one_for_two(draft, keys, name, source, unit=""):
    draft.remove(keys[1])
    return draft.rewrite(keys[0], lambda member: source(member.section), unit, name)


# The column.


def _size_in_one_cell(draft, rng, names):
    oblong = rng.choice(["{}×{}", "{}x{}", "{} x {}", "{}*{}"])
    circle = draft.pick(rng, ["φ{}", "{}φ"], ["φ{}", "Ø{}", "{} dia"])
    for member in draft.members:
        slab, shape = member.section, rng.random()
        if slab.support == "inner" and shape < 0.45 and "perimeter" not in draft.taken:
            slab.c2 = 0 if shape < 0.25 else slab.c1

    def size(slab):
        form = "□{}" if draft.japanese and slab.c1 == slab.c2 else oblong if slab.c2 else circle
        return form.format(slab.c1, slab.c2)

    _one_for_two(draft, ("c1", "c2"), draft.pick(rng, *names), size)


@disguise(Stage.FORMS, harmless=True, weight=6)
def column_size_in_one_cell(draft, rng):
    draft.leaves("edges")
    _size_in_one_cell(draft, rng, (["柱寸法"], ["Column size"]))


@disguise(Stage.FORMS, weight=6)
def column_size_under_another_name(draft, rng):
    """An edge column's first side is the one square to the edge."""
    _size_in_one_cell(draft, rng, (["柱断面", "柱サイズ", "載荷面"], ["Col. size", "Column", "c1 x c2", "Loaded area"]))


@disguise(Stage.FORMS, harmless=True, weight=4)
def column_sides_in_words(draft, rng):
    draft.leaves("edges")
    _rename(draft, ("c1", "c2"), draft.pick(rng, [("柱幅", "柱せい")], [("cx", "cy")]))


@disguise(Stage.FORMS, weight=4)
def column_sides_under_other_names(draft, rng):
    """The second side is the shorter, so that to lose it is unsafe."""
    draft.leaves("edges", "perimeter")
    for slab in (member.section for member in draft.members):
        slab.c2, slab.c1 = sorted((slab.c1, slab.c2))
    japanese = [("柱Dx", "柱Dy"), ("載荷幅 a", "載荷幅 b"), ("c1", "短辺")]
    english = [("Column width", "Column depth"), ("Col b", "Col h"), ("c1", "Other side"), ("bc", "hc")]
    _rename(draft, ("c1", "c2"), draft.pick(rng, japanese, english))


@disguise(Stage.FORMS, harmless=True, weight=2)
def round_columns(draft, rng):
    draft.leaves("edges", "perimeter")
    for member in draft.members:
        member.section.c2 = 0
    _one_for_two(draft, ("c1", "c2"), draft.say("柱径", "Column diameter"), lambda slab: slab.c1, "mm")


# Its position.


def _positions(draft, rng, words):
    """Gives each member's word. At least one column is not an inner one."""
    need(draft.code == EC2_PUNCHING)
    draft.take("edges", "support")
    for member in draft.members:
        member.section.support = rng.choice(["inner", "edge", "corner"])
    rng.choice(draft.members).section.support = rng.choice(["edge", "corner"])
    named = dict(zip(("inner", "edge", "corner"), words, strict=True))
    return lambda member: named[member.section.support]


@disguise(Stage.MEMBERS, harmless=True, weight=6)
def column_positions(draft, rng):
    name = draft.pick(rng, ["柱位置", "位置"], ["Position", "Type", "Column location", "support"])
    draft.add("support", name, _positions(draft, rng, draft.pick(rng, *POSITIONS)), after="id")


@disguise(Stage.MEMBERS, weight=5)
def column_positions_in_other_words(draft, rng):
    japanese = [("中", "側", "隅"), ("一般部", "外周部", "出隅")]
    english = [("I", "E", "C"), ("Int.", "Perimeter", "Cnr"), (None, "1 free edge", "2 free edges")]
    name = draft.pick(rng, ["柱位置", "位置", "柱種別"], ["Position", "Column type", "Location"])
    draft.add("support", name, _positions(draft, rng, draft.pick(rng, japanese, english)), after="id")


@disguise(Stage.MEMBERS, weight=4)
def column_positions_in_remarks_or_ids(draft, rng):
    word = _positions(draft, rng, draft.say((None, "側柱", "隅柱"), (None, "edge column", "corner column")))
    if rng.random() < 0.5:
        draft.add("remarks", draft.say("備考", "Remarks"), word)
        return
    for member in filter(word, draft.members):
        member.id += f" ({word(member)})"


@disguise(Stage.FORMS, harmless=True, weight=3)
def eccentricity_factor_typed(draft, rng):
    need(draft.code == EC2_PUNCHING)
    for slab in (member.section for member in draft.members):
        slab.beta = rng.choice((1.1, 1.2, 1.3) if slab.support == "inner" else (1.4, 1.6, 1.8))
    draft.add("beta", rng.choice(["β", "beta"]), lambda member: member.section.beta)


def _openings(draft, rng, name):
    draft.leaves("c1", "dx")
    draft.take("perimeter")
    for slab in (member.section for member in draft.members):
        slab.perimeter = round(hand.perimeters(draft.code, slab)[1] * rng.uniform(0.65, 0.9))
    draft.add("perimeter", name, lambda member: member.section.perimeter, "mm")


@disguise(Stage.FORMS, harmless=True, weight=2)
def perimeter_less_openings(draft, rng):
    _openings(draft, rng, "u1" if draft.code == EC2_PUNCHING else "up")


@disguise(Stage.FORMS, weight=3)
def perimeter_under_another_name(draft, rng):
    _openings(draft, rng, draft.pick(rng, ["有効周長", "開口控除後の周長"], ["u1,red", "Effective perimeter", "u_eff"]))


# The slab's depth and steel.


def _one_depth(draft):
    """With one depth, both directions' ratios are taken at it."""
    for member in draft.members:
        member.section.layers_apart = 0


@disguise(Stage.FORMS, harmless=True, weight=5)
def mean_depth(draft, rng):
    _one_depth(draft)
    name = draft.pick(rng, ["d", "有効高さ"], ["d", "Effective depth"])
    _one_for_two(draft, ("dx", "dy"), name, lambda slab: slab.d, "mm")


@disguise(Stage.FORMS, weight=4)
def depths_under_other_names(draft, rng):
    japanese = [("有効高さ X", "有効高さ Y"), ("d(主筋方向)", "d(配力筋方向)")]
    english = [("d1", "d2"), ("d (x)", "d (y)"), ("Effective depth x", "Effective depth y"), ("d", "d inner layer")]
    _rename(draft, ("dx", "dy"), draft.pick(rng, japanese, english))


def _bars(draft, names):
    draft.rewrite("rho_x", lambda member: notation(member.bars), name=names[0])
    draft.rewrite("rho_y", lambda member: notation(member.cross_bars), name=names[1])


@disguise(Stage.FORMS, harmless=True, weight=2)
def thickness_and_cover(draft, rng):
    _one_depth(draft)
    _bars(draft, ("Asx", "Asy"))
    draft.rewrite("dx", lambda member: member.section.h, "mm", draft.pick(rng, ["版厚", "h"], ["Slab thickness", "h"]))
    name = draft.say("純かぶり", "Cover")
    draft.rewrite("dy", lambda member: member.section.h - member.section.d - member.bars.size, "mm", name)


@disguise(Stage.FORMS, harmless=True, weight=4)
def slab_bars_at_a_spacing(draft, rng):
    _bars(draft, rng.choice([("Asx", "Asy"), ("As_x", "As_y")]))


@disguise(Stage.FORMS, weight=5)
def slab_bars_under_other_names(draft, rng):
    japanese = [("主筋", "配力筋"), ("X方向鉄筋", "Y方向鉄筋"), ("上端筋 X", "上端筋 Y")]
    english = [("T1", "T2"), ("Top bars x", "Top bars y"), ("Main bars", "Distribution bars")]
    _bars(draft, draft.pick(rng, japanese, english))


@disguise(Stage.FORMS, harmless=True, weight=2)
def slab_steel_in_a_metre(draft, rng):
    unit, factor = rng.choice([("mm²/m", 1), ("mm2/m", 1), ("cm²/m", 0.01)])
    draft.rewrite("rho_x", lambda member: member.section.As * factor, unit, "Asx").shows_unit = True
    draft.rewrite("rho_y", lambda member: member.section.As_y * factor, unit, "Asy").shows_unit = True


def _per_cent(draft, names, shown):
    draft.rewrite("rho_x", lambda member: 100 * member.section.rho_x, "%", names[0]).shows_unit = shown
    draft.rewrite("rho_y", lambda member: 100 * member.section.rho_y, "%", names[1]).shows_unit = shown


@disguise(Stage.FORMS, harmless=True, weight=4)
def slab_ratios_in_per_cent(draft, rng):
    _per_cent(draft, rng.choice([("ρx", "ρy"), ("ρlx", "ρly"), ("ptx", "pty")]), shown=True)


@disguise(Stage.FORMS, weight=2)
def slab_ratios_in_per_cent_unsaid(draft, rng):
    _per_cent(draft, ("ρx", "ρy"), shown=False)


@disguise(Stage.FORMS, harmless=True, weight=2)
def mean_steel_ratio(draft, rng):
    name = rng.choice(["rho", "ρ", draft.say("鉄筋比", "ρl")])
    _one_for_two(draft, ("rho_x", "rho_y"), name, lambda slab: hand.mean_ratio(draft.code, slab))


# The force.


@disguise(Stage.COLUMNS, harmless=True, weight=7)
def punching_force_in_words(draft, rng):
    draft.rename("Vd", draft.pick(rng, ["押抜きせん断力", "柱反力"], ["Reaction", "VEd"]))


@disguise(Stage.COLUMNS, weight=5)
def punching_force_under_another_name(draft, rng):
    japanese = ["柱軸力", "支点反力", "集中荷重", "設計押抜き力"]
    draft.rename("Vd", draft.pick(rng, japanese, ["Column load", "NEd", "Rz", "Punching load", "Column reaction"]))


@disguise(Stage.COLUMNS, weight=3)
def reaction_beside_a_smaller_shear(draft, rng):
    """The shear is that of one face of the column."""
    draft.take("second shear")
    draft.rewrite("Vd", lambda load: load.Vd / 4, "kN", draft.say("せん断力(1面あたり)", "Shear per face"))
    draft.add("second shear", draft.say("柱反力", "Reaction"), lambda load: load.Vd, "kN", per_load=True)
