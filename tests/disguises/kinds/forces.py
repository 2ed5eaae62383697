"""Other ways to give the loads."""

import math
from dataclasses import replace

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.members import Kind, Load, compression


@disguise(Stage.MEMBERS, harmless=True, weight=2)
def total_is_a_load_case(draft, rng):
    need(not draft.axial)
    cases = draft.pick(
        rng,
        [("死荷重", "活荷重", "合計"), ("D", "L", "計"), ("長期", "地震", "合計")],
        [("Dead", "Live", "Total"), ("1.35G", "1.5Q", "Sum"), ("DL", "LL", "TOTAL")],
    )
    for member in draft.members:
        total, share = max(load.use for load in member.loads), rng.uniform(0.4, 0.65)
        uses = (total * share, total * (1 - share), total)
        member.loads = [Load(case, use) for case, use in zip(cases, uses, strict=True)]
    draft.take("case")
    if not draft.has("case"):
        draft.add("case", draft.say("荷重ケース", "Load case"), lambda load: load.case, after="id", per_load=True)
    if rng.random() < 0.5:
        draft.move_first("case")


@disguise(Stage.MEMBERS, harmless=True, weight=3)
def max_and_min_are_load_cases(draft, rng):
    need(len(draft.members[0].loads) == 2 and not draft.axial)
    draft.take("case")
    cases = draft.pick(rng, [("最大", "最小"), ("Max", "Min")], [("Max", "Min"), ("Maximum", "Minimum")])
    for member in draft.members:
        for load, case in zip(member.loads, cases, strict=True):
            load.case = case
    draft.rewrite("Vd", lambda load: load.Vd if load.case == cases[0] else -load.Vd, "kN")
    if rng.random() < 0.5:
        draft.move_first("case")


@disguise(Stage.COLUMNS, harmless=True)
def signed_shears(draft, rng):
    need("Vd" not in draft.taken)
    for cell in draft["Vd"].numbers:
        cell.value *= rng.choice([1, -1])


def _second_shear(draft, names, first, second):
    draft.take("second shear")
    column = draft.rewrite("Vd", first, "kN", names[0])
    return column, draft.add("second shear", names[1], second, "kN", after="Vd", per_load=True)


def _two_shears(draft, rng, names):
    """The true shear is in either column, more often the second, and a smaller one in the other."""
    shares = {load: rng.choice([(1, 0.7), (0.6, 1), (0.45, 1), (0.68, 1)]) for load in draft.loads}
    return _second_shear(draft, names, lambda load: load.Vd * shares[load][0], lambda load: load.Vd * shares[load][1])


@disguise(Stage.COLUMNS)
def shears_at_both_ends(draft, rng):
    need(draft.kind is not Kind.PILE)
    japanese = [("せん断力(左端)", "せん断力(右端)"), ("せん断力 i端", "せん断力 j端"), ("Q", "Q'"), ("Vd", "Vd")]
    english = [("Shear (left)", "Shear (right)"), ("VEd start", "VEd end"), ("Shear", "Shear at far end"), ("V", "V.1")]
    _two_shears(draft, rng, draft.pick(rng, japanese, english))


@disguise(Stage.COLUMNS)
def one_of_two_shears_is_mapped(draft, rng):
    japanese = [("Q左", "Q右"), ("Qi", "Qj"), ("S1", "S2")]
    first, _ = _two_shears(draft, rng, draft.pick(rng, japanese, [("VL", "VR"), ("V_A", "V_B"), ("Vi", "Vj")]))
    first.mapped_to = "Vd"


@disguise(Stage.COLUMNS, weight=2)
def a_column_for_each_load_case(draft, rng):
    need(not draft.has("case") and not draft.axial)
    japanese = [("せん断力", "地震時せん断力"), ("Vd", "Vd(地震時)"), ("せん断力", "地震時"), ("Q", "短期Q")]
    english = [("Shear", "Seismic shear"), ("VEd", "VEd (accidental)"), ("Shear", "With wind")]
    for column in _two_shears(draft, rng, draft.pick(rng, japanese, english)):
        column.shows_unit = True
    draft.take("force unit")


@disguise(Stage.COLUMNS, weight=3)
def pile_sheared_in_two_directions(draft, rng):
    need(draft.kind is Kind.PILE)
    japanese = [("せん断力(橋軸)", "せん断力(直角)"), ("せん断力", "直角方向せん断力"), ("Qx", "Qy")]
    names = draft.pick(rng, japanese, [("Vx", "Vy"), ("Shear", "Transverse shear"), ("Vd", "Vd2")])
    angle = rng.uniform(0.5, 0.78)
    first, _ = _second_shear(
        draft, names, lambda load: load.Vd * math.cos(angle), lambda load: load.Vd * math.sin(angle)
    )
    if names[0].endswith("x"):
        first.mapped_to = "Vd"


@disguise(Stage.MEMBERS, weight=10)
def mu_is_the_demand(draft, rng):
    need(not draft.japanese and draft.code == hand.JSCE_2007)
    draft.take("sign")
    for key, name in (("Nd", "Pu"), ("Vd", "Vu")):
        draft.rename(key, name).mapped_to = key
    if not draft.has("Md"):
        draft.add("Md", "Mu", lambda load: load.Md, "kN·m", per_load=True)
    draft.rename("Md", "Mu")
    for member in draft.members:
        Mu = hand.bending_capacity(member.section)
        member.loads = [
            replace(load, Nd=compression(rng, member.section) // 3, Md=round(Mu * rng.uniform(0.1, 0.35)))
            for load in member.loads
        ]


@disguise(Stage.COLUMNS, harmless=True, weight=2)
def mu_is_the_capacity(draft, rng):
    need(draft.code == hand.JSCE_2007 and "Md" not in draft.taken and draft.has("Nd"))
    name = draft.pick(rng, ["曲げ耐力", "Mud"], ["Moment capacity", "Mud"])
    draft.add("Mu", name, lambda member: hand.bending_capacity(member.section), "kN·m")
