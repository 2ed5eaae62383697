"""Steel as ratios, as counts and diameters, and in the notations of other offices."""

from dataclasses import replace

from disguises.draft import Medium, Stage, disguise, need
from disguises.grid import Cell, tidy
from disguises.kinds.notations import all_have_two_legs, is_jis, write_bars, write_stirrups
from disguises.members import Kind

USUAL_RATIOS = [("rho", "rho_w")], [("rho", "rho_w"), ("rho", "rho_v")]
OTHER_RATIOS = (
    [("引張鉄筋比", "せん断補強筋比"), ("pt", "pw"), ("主鉄筋比", "帯鉄筋比"), ("引張鉄筋比 pt", "あばら筋比 pw")],
    [("ρl", "ρw"), ("rho_l", "rho_sw"), ("Tension steel ratio", "Link ratio"), ("As/bd", "Asw/(b s)")],
)


def _ratios(draft, rng, names, written, unit=""):
    """The stirrups' ratio comes with their spacing, or without."""
    need(draft.kind in (Kind.BEAM, Kind.SLAB))
    rho, rho_w = draft.pick(rng, *names)

    def write(key, name, source):
        draft.rewrite(key, lambda member: written(source(member.section)), unit, name).shows_unit = True

    write("As", rho, lambda section: section.As / (section.bw * section.d))
    if draft.has("Aw"):
        write("Aw", rho_w, lambda section: section.Aw and section.Aw / (section.bw * section.s))
        if rng.random() < 0.4:
            draft.add("s", draft.say("間隔", "s"), lambda member: member.section.s or None, "mm", after="Aw")


@disguise(Stage.COLUMNS, harmless=True)
def ratios_as_fractions(draft, rng):
    _ratios(draft, rng, USUAL_RATIOS, lambda ratio: ratio)


@disguise(Stage.COLUMNS, harmless=True)
def ratios_with_percent_in_the_header(draft, rng):
    _ratios(draft, rng, USUAL_RATIOS, lambda ratio: 100 * ratio, "%")


@disguise(Stage.COLUMNS, weight=2)
def ratios_under_other_names(draft, rng):
    factor, unit = rng.choice([(1, ""), (100, "%")])
    _ratios(draft, rng, OTHER_RATIOS, lambda ratio: factor * ratio, unit)


@disguise(Stage.COLUMNS, weight=2)
def ratios_with_percent_in_the_cell(draft, rng):
    def written(ratio):
        return Cell(ratio, "0.00%") if draft.medium is Medium.XLSX else f"{tidy(100 * ratio)}%"

    _ratios(draft, rng, rng.choice([USUAL_RATIOS, OTHER_RATIOS]), written)


@disguise(Stage.COLUMNS, weight=2)
def percentages_that_do_not_say_so(draft, rng):
    """As fractions they would be a fifth of the section or more."""
    _ratios(draft, rng, rng.choice([USUAL_RATIOS, OTHER_RATIOS]), lambda ratio: 100 * ratio)
    need(all(cell.value > 0.2 for cell in draft["As"].cells))


def _size(bars):
    """A bare number would not tell a JIS bar's area from a round one's."""
    return bars.name if bars.jis else bars.size


def _two_sizes(draft, rng):
    """Two bars of each member become thinner. Gives those."""
    need(draft.kind is Kind.BEAM)
    thinner = {}
    for member in draft.members:
        bars = member.bars
        thinner[member] = replace(bars, count=2, size=19 if bars.jis else 16)
        member.bars = replace(bars, count=max(2, bars.count - 2))
        member.section.As = member.bars.area + thinner[member].area
    return thinner


@disguise(Stage.FORMS, harmless=True, weight=3)
def layout_of_mento(draft, rng):
    """ns counts closed stirrups, of two legs each."""
    need(not is_jis(draft))
    thinner = _two_sizes(draft, rng)
    draft.take("length unit")
    for member in draft.members:
        member.set_stirrups(
            replace(member.stirrups, count=4 if member.section.bw >= 500 else 2) if member.stirrups else None
        )
    draft.rewrite("Aw", lambda member: member.stirrups.count // 2 if member.stirrups else 0, name="ns")
    draft.add("s", "sl", lambda member: member.section.s / 10, "cm", after="Aw").shows_unit = True
    draft.add("dbs", "dbs", lambda member: member.stirrups.size if member.stirrups else 0, "mm", after="Aw")
    draft.rewrite("As", lambda member: member.bars.count, name="n1")
    draft.add("db2", "db2", lambda member: thinner[member].size, "mm", after="As")
    draft.add("n2", "n2", lambda member: thinner[member].count, after="As")
    draft.add("db1", "db1", lambda member: member.bars.size, "mm", after="As")


@disguise(Stage.COLUMNS, weight=2)
def bars_as_count_and_diameter(draft, rng):
    need(draft.kind in (Kind.BEAM, Kind.PILE))
    japanese = [("主筋本数", "主筋径"), ("鉄筋本数", "鉄筋径"), ("主鉄筋 本数", "主鉄筋 呼び名")]
    english = [
        ("No. of bars", "Bar size"),
        ("n_bars", "bar_dia"),
        ("Main bar qty", "Main bar Ø"),
        ("Nos", "Dia of bar"),
    ]
    count, size = draft.pick(rng, japanese, english)
    draft.rewrite("As", lambda member: member.bars.count, name=count)
    draft.add("bar size", size, lambda member: _size(member.bars), after="As")


@disguise(Stage.COLUMNS, weight=2)
def counts_and_diameters_under_headings(draft, rng):
    """The same words stand under the main bars and under the stirrups."""
    need(draft.kind is not Kind.COLUMN)
    draft.take("head")
    size, count, spacing = draft.pick(
        rng, [("径", "本数", "ピッチ"), ("呼び名", "本数", "間隔")], [("Dia", "No.", "Spacing"), ("Size", "Qty", "c/c")]
    )
    main = [draft.rewrite("As", lambda member: _size(member.bars), name=size)]
    if draft.kind is Kind.SLAB:
        main.append(draft.add("bar spacing", spacing, lambda member: member.bars.spacing, "mm", after="As"))
    else:
        main.append(draft.add("bar count", count, lambda member: member.bars.count, after="As"))
    for column in main:
        column.group = draft.say("主鉄筋", "Main bars")
    if draft.has("Aw"):
        legs = draft.say("脚数", "Legs")
        for column in (
            draft.rewrite("Aw", lambda member: member.stirrups and _size(member.stirrups), name=size),
            draft.add("s", spacing, lambda member: member.section.s or None, "mm", after="Aw"),
            draft.add("legs", legs, lambda member: member.stirrups and member.stirrups.count, after="Aw"),
        ):
            column.group = draft.say("せん断補強筋", "Stirrups")


@disguise(Stage.FORMS)
def bars_of_two_sizes_in_one_cell(draft, rng):
    thinner = _two_sizes(draft, rng)
    joint = rng.choice(["+", " + ", draft.say("＋", " & ")])
    draft.rewrite("As", lambda member: member.bars.counted + joint + thinner[member].counted)


@disguise(Stage.COLUMNS, harmless=True, weight=2)
def bars_of_other_countries(draft, rng):
    need(not is_jis(draft) and draft.kind is not Kind.SLAB)
    write_bars(draft, rng.choice(["{n}HA{size}", "{n}Y{size}", "{n}N{size}"]))


@disguise(Stage.COLUMNS, harmless=True, weight=2)
def legs_with_an_l(draft, rng):
    need(not is_jis(draft))
    write_stirrups(draft, rng.choice(["{n}L-T{size}-{s}", "{n}L-T{size}@{s}", "{n}L-Y{size}-{s}"]))


@disguise(Stage.FORMS, harmless=True, weight=2)
def links_of_other_countries(draft, rng):
    """R is a bar of mild steel."""
    need(not is_jis(draft))
    all_have_two_legs(draft)
    form = rng.choice(["R{size}-{s}", "N{size}@{s}", "H{size}-{s}"])
    write_stirrups(draft, form)
    if form.startswith("R"):
        _grade_stirrups(draft, 250)


@disguise(Stage.FORMS, harmless=True)
def high_strength_stirrups(draft, rng):
    """S13 has the area of D13."""
    need(draft.japanese)
    write_stirrups(draft, "{n}-S{size}@{s}")
    _grade_stirrups(draft, 785)


def _grade_stirrups(draft, fwy):
    draft.take("fwy")
    for member in draft.members:
        member.section.fwy = fwy
