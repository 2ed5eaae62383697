"""Columns that the check has no field for. Most do not matter."""

from dataclasses import replace

from disguises import hand
from disguises.draft import Stage, disguise, need
from disguises.members import Kind
from disguises.plain import stirrups


def _remarks(draft, source):
    draft.add("remarks", draft.say("備考", "Remarks"), source)


@disguise(Stage.HEADERS, harmless=True, weight=2)
def idle_remarks(draft, rng):
    japanese = ["既設", "図面S-12参照", "H30 補修済", "打継ぎあり", "端部"]
    english = ["existing", "see drg S-12", "typical", "fair-faced finish", "Rev B"]
    _remarks(draft, lambda _: rng.choice([None, draft.pick(rng, japanese, english)]))


@disguise(Stage.HEADERS, harmless=True, weight=2)
def idle_text_column(draft, rng):
    draft.leaves("story")
    japanese = [("通り", "X{}"), ("図面番号", "S-10{}"), ("工区", "第{}工区"), ("階", "{}F")]
    name, form = draft.pick(rng, japanese, [("Grid", "A/{}"), ("Drawing", "S-10{}"), ("Exposure", "XC{}")])
    draft.add("text", name, lambda _: form.format(rng.randint(1, 4)), after="id")


@disguise(Stage.HEADERS, harmless=True, weight=2)
def idle_numeric_column(draft, rng):
    japanese = [("部材長", "m", 4, 12), ("数量", "", 1, 8), ("施工年", "", 1975, 2010), ("スランプ", "cm", 8, 18)]
    english = [("Length", "m", 4, 12), ("Qty", "", 1, 8), ("Pour", "", 1, 9), ("Fire rating", "min", 60, 60)]
    name, unit, low, high = draft.pick(rng, japanese, english)
    draft.add("number", name, lambda _: rng.randint(low, high), unit).shows_unit = True


@disguise(Stage.HEADERS, harmless=True)
def idle_column_that_looks_like_a_force(draft, rng):
    japanese = [("鉄筋質量", "kg", 120, 900), ("体積 V", "m³", 1, 9), ("N値", "", 5, 50), ("部材重量", "t", 2, 14)]
    english = [("Rebar weight", "kg", 120, 900), ("Volume V", "m³", 1, 9), ("SPT N", "", 5, 50), ("Mass", "t", 2, 14)]
    name, unit, low, high = draft.pick(rng, japanese, english)
    draft.add("lookalike", name, lambda _: rng.randint(low, high), unit).shows_unit = True


@disguise(Stage.HEADERS, harmless=True)
def serial_numbers(draft, rng):
    draft.take("id")
    draft.add("serial", "No.", lambda member: draft.members.index(member) + 1)
    draft.move_first("serial")


@disguise(Stage.COLUMNS, harmless=True)
def results_of_an_earlier_check(draft, rng):
    need(draft.has("Vd") and all(len(member.loads) == 1 and not member.loads[0].places for member in draft.members))

    def capacity(member):
        return hand.capacity(draft.code, member.section, member.loads[0].Nd, member.loads[0].Md)

    name = draft.pick(rng, ["せん断耐力", "Vyd"], ["Shear capacity", "VRd"])
    draft.add("capacity", name, capacity, "kN")
    draft.add("ratio", draft.say("照査値", "Utilisation"), lambda member: round(member.ratio(draft.code), 2))
    draft.add("verdict", draft.say("判定", "Result"), lambda member: "NG" if member.ratio(draft.code) > 1 else "OK")


@disguise(Stage.MEMBERS)
def corroded_stirrups(draft, rng):
    need(draft.has("Aw"))
    draft.take("Aw")
    losses = {member: rng.choice([0, 20, 30, 40]) for member in draft.members}
    for member in draft.members:
        member.section.Aw *= 1 - losses[member] / 100
    japanese = ["スターラップ断面欠損率", "せん断補強筋の腐食減少率"]
    name = draft.pick(rng, japanese, ["Link section loss", "Stirrup corrosion"])
    draft.add("loss", name, lambda member: losses[member], "%").shows_unit = True


@disguise(Stage.MEMBERS)
def remark_that_changes_the_stirrups(draft, rng):
    need(draft.kind is Kind.BEAM)
    drawn = {member: stirrups(member) for member in draft.members}
    draft.rewrite("Aw", lambda member: drawn[member])
    changed = rng.choice(draft.members)
    spacing = changed.stirrups.spacing + 100
    changed.set_stirrups(replace(changed.stirrups, spacing=spacing))
    japanese = ["スターラップは@{}に変更", "実測ピッチ{}mm"]
    remark = draft.pick(rng, japanese, ["links revised to {} c/c", "as built: links @{}"]).format(spacing)
    _remarks(draft, lambda member: remark if member is changed else None)


@disguise(Stage.UNITS)
def unit_in_its_own_column(draft, rng):
    need(len(draft.in_units("kN", "kN·m")) == 1)
    draft.take("force unit")
    units = {load: rng.choice(["kN", "MN", "MN"]) for load in draft.loads}
    for cell, load in zip(draft["Vd"].cells, draft.loads, strict=True):
        cell.value = round(cell.value / 1000, 6) if units[load] == "MN" else cell.value
    draft["Vd"].unit = ""
    draft.add("unit", draft.say("単位", "Unit"), lambda load: units[load], after="Vd", per_load=True)
