"""Other ways to write bars, stirrups and grades."""

from dataclasses import replace

from disguises import hand
from disguises.draft import Medium, Stage, disguise, need
from disguises.grid import Cell
from disguises.kinds.sections import CUBE
from disguises.members import Kind
from disguises.plain import stirrups


def is_jis(draft):
    return draft.members[0].bars.jis


def all_have_two_legs(draft):
    need(draft.has("Aw"))
    for member in draft.members:
        need(member.stirrups)
        member.set_stirrups(replace(member.stirrups, count=2))


def write_stirrups(draft, form, name=""):
    """``form`` may use n, bar, size and s."""

    def written(member):
        legs = member.stirrups
        return legs and form.format(n=legs.count, bar=legs.name, size=legs.size, s=legs.spacing)

    draft.rewrite("Aw", written, name=name)


def write_bars(draft, form):
    def written(member):
        bars = member.bars
        return form.format(n=f"{bars.count:g}", bar=bars.name, size=bars.size, s=bars.spacing)

    draft.rewrite("As", written)


def _add_spacing(draft, name):
    draft.add("s", name, lambda member: member.section.s or None, "mm", after="Aw")


@disguise(Stage.COLUMNS, harmless=True, weight=3)
def steel_as_areas(draft, rng):
    draft.rewrite("As", lambda member: member.section.As, "mm²")
    if draft.has("Aw"):
        draft.rewrite("Aw", lambda member: member.section.Aw or None, "mm²", draft.pick(rng, ["Aw"], ["Asw", "Av"]))
        _add_spacing(draft, draft.pick(rng, ["s", "間隔"], ["s", "Spacing"]))


@disguise(Stage.COLUMNS, harmless=True)
def bars_in_other_usual_forms(draft, rng):
    need(draft.kind is not Kind.SLAB)
    jis_forms = ["{bar}-{n}", "{bar}×{n}", draft.say("{bar}-{n}本", "{n}{bar}")]
    write_bars(draft, rng.choice(jis_forms if is_jis(draft) else ["{n}T{size}", "{n}φ{size}", "{n}Ø{size}"]))


@disguise(Stage.COLUMNS, harmless=True)
def stirrups_in_other_usual_forms(draft, rng):
    jis_forms = ["{n}-{bar}ctc{s}", draft.say("{bar} {n}本 @{s}", "{n}-{bar} @ {s}")]
    write_stirrups(draft, rng.choice(jis_forms if is_jis(draft) else ["{n}T{size}@{s}", "{n}Ø{size}/{s}"]))


@disguise(Stage.MEMBERS, harmless=True)
def two_legs_understood(draft, rng):
    all_have_two_legs(draft)
    write_stirrups(draft, rng.choice(["{bar}@{s}", draft.say("{bar}-1組@{s}", "{bar} @ {s}")]))


@disguise(Stage.COLUMNS, harmless=True)
def stirrups_in_three_columns(draft, rng):
    group = draft.say("スターラップ", "Stirrup ")
    write_stirrups(draft, "{bar}", group + draft.say("径", "size"))
    _add_spacing(draft, group + draft.say("間隔", "spacing"))
    draft.add(
        "legs", group + draft.say("本数", "legs"), lambda member: member.stirrups and member.stirrups.count, after="Aw"
    )


@disguise(Stage.COLUMNS, weight=5)
def slab_bars_dash_spacing(draft, rng):
    need(draft.kind is Kind.SLAB)
    write_bars(draft, rng.choice(["{bar}-{s}", "{bar}-{s}", "{bar} - {s}", draft.say("{bar}－{s}", "{bar}-{s} B1")]))


@disguise(Stage.MEMBERS)
def stirrups_dash_spacing(draft, rng):
    all_have_two_legs(draft)
    write_stirrups(draft, rng.choice(["{bar}-{s}", "2-{bar}-{s}", draft.say("□-{bar}-{s}", "2L-{bar}-{s}")]))


@disguise(Stage.MEMBERS, weight=3)
def count_of_links_along_the_member(draft, rng):
    need(not draft.japanese and draft.kind is Kind.BEAM)
    all_have_two_legs(draft)
    form = rng.choice(["{}{}@{}", "{}{}-{}", "{} {} @ {}", "{} No. {} @ {}"])

    def written(member):
        links = member.stirrups
        return form.format(rng.randrange(3500, 7000) // links.spacing, links.name, links.spacing)

    draft.rewrite("Aw", written, name="Links")


@disguise(Stage.MEMBERS, weight=2)
def count_of_stirrups_in_a_column(draft, rng):
    """A quantity for the bar bender, under a header that could also mean legs."""
    need(draft.kind is Kind.BEAM)
    all_have_two_legs(draft)
    write_stirrups(draft, "{bar}@{s}", draft.say("スターラップ", "Links"))
    name = draft.pick(rng, ["スターラップ本数"], ["Links no.", "Link count"])
    draft.add("quantity", name, lambda member: rng.randrange(3500, 7000) // member.section.s, after="Aw")


@disguise(Stage.MEMBERS, weight=6)
def all_the_bars_of_a_column(draft, rng):
    need(draft.kind is Kind.COLUMN)
    for member in draft.members:
        on_a_face = int(member.bars.count)
        member.section = hand.column(member.section, member.section.As / on_a_face, on_a_face, on_a_face)
    name = draft.pick(rng, ["主筋", "主鉄筋", "軸方向鉄筋", "主筋(全数)"], ["Main bars", "Longitudinal bars", "Rebar"])
    draft.rewrite("As", lambda member: replace(member.bars, count=4 * member.bars.count - 4).counted, name=name)
    draft.rename("id", draft.pick(rng, ["符号"], ["Column", "Mark"]))
    draft["Aw"].name = draft.say("帯筋", "Ties")
    draft.take("d")


@disguise(Stage.MEMBERS)
def bare_diameters(draft, rng):
    all_have_two_legs(draft)
    name = draft.pick(rng, ["スターラップ径", "帯筋径"], ["Stirrup_Dia", "Link dia", "Link size"])
    draft.rewrite("Aw", lambda member: member.stirrups.size, name=name)
    _add_spacing(draft, draft.pick(rng, ["ピッチ", "間隔"], ["Stirrup_Spacing", "Link spacing"]))
    draft.take("As", "length unit")


@disguise(Stage.COLUMNS)
def count_and_bare_diameter_of_main_bars(draft, rng):
    need(draft.kind in (Kind.BEAM, Kind.PILE))
    draft.rewrite("As", lambda member: member.bars.size, name=draft.say("主筋径", "Bar dia"))
    draft.add("bar_count", draft.say("主筋本数", "Bar count"), lambda member: member.bars.count, after="As")


def _usual_stirrups_are_set(draft, rng):
    """--set gives the first member's stirrups. Gives some other members."""
    need(draft.kind is Kind.BEAM)
    draft.set("Aw", stirrups(draft.members[0]))
    return rng.sample(draft.members[1:], rng.randint(1, len(draft.members) - 1))


@disguise(Stage.MEMBERS, harmless=True)
def blank_stirrups_are_set(draft, rng):
    usual = draft.members[0].stirrups
    for member in _usual_stirrups_are_set(draft, rng):
        member.set_stirrups(usual)
    draft.rewrite("Aw", lambda member: None if member.stirrups == usual else stirrups(member))
    draft.take("body")


@disguise(Stage.MEMBERS, weight=2)
def stated_none_beside_a_setting(draft, rng):
    for member in _usual_stirrups_are_set(draft, rng):
        member.set_stirrups(None)
    none = draft.pick(
        rng, ["なし", "無し", "無", "不要", "配置せず", 0], ["none", "None", "nil", "no links", "not req'd", 0]
    )
    draft.rewrite("Aw", lambda member: stirrups(member) or none)


@disguise(Stage.MEMBERS, harmless=True)
def some_have_no_stirrups(draft, rng):
    need(draft.kind is Kind.BEAM)
    rng.choice(draft.members).set_stirrups(None)
    none = draft.pick(rng, ["なし", "－", "-", None], ["none", "-", None])
    draft.rewrite("Aw", lambda member: stirrups(member) or none)


def _single_legs(draft):
    need(draft.kind is Kind.BEAM)
    write_stirrups(draft, "{bar}@{s}")
    for member in draft.members:
        member.set_stirrups(replace(member.stirrups, count=1))


@disguise(Stage.MEMBERS)
def one_leg_by_a_setting(draft, rng):
    _single_legs(draft)
    draft.set("legs", 1)


@disguise(Stage.MEMBERS)
def one_leg_by_a_note(draft, rng):
    _single_legs(draft)
    japanese = ["せん断補強鉄筋は1本脚（片側フック）とする", "スターラップは1断面あたり1本"]
    draft.note(draft.pick(rng, japanese, ["All links are single-leg.", "Shear links have one leg per set"]))


@disguise(Stage.MEMBERS)
def one_leg_under_another_name(draft, rng):
    _single_legs(draft)
    name = draft.pick(rng, ["肢数", "足数", "1組の脚の数"], ["No. of legs", "Legs/set", "Link branches"])
    draft.add("legs", name, lambda _: 1, after="Aw")


@disguise(Stage.COLUMNS)
def legs_as_a_picture(draft, rng):
    need(draft.japanese)
    pictures = {2: "□", 3: "日", 4: "目"}

    def written(member):
        legs = member.stirrups
        return legs and f"{pictures[legs.count]}-{legs.name}@{legs.spacing}"

    draft.rewrite("Aw", written)


@disguise(Stage.COLUMNS)
def bars_in_two_layers(draft, rng):
    need(draft.kind is Kind.BEAM and is_jis(draft))
    form = rng.choice(["{outer}/2-{bar}", "{outer}+2-{bar}", draft.say("{n}-{bar}(2段)", "{n}-{bar} (2 layers)")])

    def written(member):
        bars = member.bars
        return form.format(n=bars.count, outer=bars.count - 2, bar=bars.name) if bars.count > 4 else bars.counted

    draft.rewrite("As", written)
    draft.take("d")


@disguise(Stage.COLUMNS)
def steel_of_both_faces(draft, rng):
    need(draft.kind in (Kind.BEAM, Kind.SLAB) and not draft.axial)
    name = draft.pick(rng, ["鉄筋量(上下合計)", "主鉄筋量(両面計)"], ["As (top + bottom)", "As (both faces)"])
    draft.rewrite("As", lambda member: 2 * member.section.As, "mm²", name)


@disguise(Stage.COLUMNS)
def stirrup_area_per_metre(draft, rng):
    name = draft.pick(rng, ["Aw", "せん断補強鉄筋量"], ["Asw", "Asw/s", "Av"])
    column = draft.rewrite("Aw", lambda each: each.stirrups and each.section.Aw * 1000 / each.section.s, "mm²/m", name)
    column.shows_unit = True
    _add_spacing(draft, draft.say("間隔", "Spacing"))


@disguise(Stage.COLUMNS)
def steel_as_a_percentage(draft, rng):
    need(draft.kind in (Kind.BEAM, Kind.SLAB))

    def written(member):
        rho = member.section.As / (member.section.bw * member.section.d)
        return Cell(rho, "0.000%") if draft.medium is Medium.XLSX else 100 * rho

    name = draft.pick(rng, ["引張鉄筋比", "pt"], ["rho", "ρl", "Steel ratio"])
    draft.rewrite("As", written, "%", name).shows_unit = True


@disguise(Stage.COLUMNS, harmless=True, weight=3)
def grades_by_name(draft, rng):
    draft.take("stress unit")
    jis, section = is_jis(draft), draft.members[0].section
    draft.rewrite("fck", lambda _: f"Fc{section.fck}" if jis else f"C{section.fck}/{CUBE[section.fck]}")
    for key in filter(draft.has, ["fy", "fwy"]):
        grade = f"SD{getattr(section, key)}" if jis else "B500B"
        draft.rewrite(key, lambda _, grade=grade: grade)


@disguise(Stage.COLUMNS, harmless=True)
def materials_are_set(draft, rng):
    for key in filter(draft.has, rng.sample(["fck", "fy", "fwy"], 2)):
        draft.remove(key)
        draft.set(key, getattr(draft.members[0].section, key))
