"""Other units, and the places where a schedule states them."""

from disguises.draft import Medium, Stage, disguise, need
from disguises.kinds.notations import steel_as_areas

G = 9.80665
# How many of a unit make 1 kN; then its unit of moment, and how many of that make 1 kN·m.
FORCE_UNITS = {
    "tf": (1 / G, "tf·m", 1 / G),
    "t": (1 / G, "t·m", 1 / G),
    "tonf": (1 / G, "tonf-m", 1 / G),
    "kgf": (1000 / G, "kgf·m", 1000 / G),
    "N": (1000, "N·m", 1000),
    "MN": (0.001, "MN·m", 0.001),
    "kips": (1 / 4.448222, "kip-ft", 1 / 1.355818),
}


def _convert(columns, unit, factor, shown):
    for column in columns:
        column.scale(factor)
        column.unit, column.shows_unit = unit, shown


def _forces_in(draft, unit, shown):
    """Converts every force and moment, and gives their columns."""
    draft.take("force unit")
    factor, moment_unit, moment_factor = FORCE_UNITS[unit]
    forces, moments = draft.in_units("kN"), draft.in_units("kN·m")
    _convert(forces, unit, factor, shown)
    _convert(moments, moment_unit, moment_factor, shown)
    return forces + moments


def _large_unit(draft, rng):
    """A unit whose numbers are smaller than in kN, so that to miss it is unsafe."""
    return draft.pick(rng, ["tf", "tf", "tonf", "MN"], ["kips", "MN", "tf"])


def _lengths_in(draft, rng, shown):
    draft.take("length unit")
    unit, factor = rng.choice([("cm", 0.1), ("m", 0.001)])
    _convert(draft.in_units("mm"), unit, factor, shown)
    return unit


@disguise(Stage.UNITS, harmless=True, weight=2)
def force_unit_in_the_header(draft, rng):
    unit = draft.pick(rng, ["tf", "t", "kgf", "N", "MN"], ["kips", "N", "MN", "tonf"])
    need(unit != "N" or draft.shows_units)
    _forces_in(draft, unit, shown=True)


@disguise(Stage.UNITS, harmless=True)
def force_unit_by_option(draft, rng):
    need(not draft.has("Mu") and not draft.has("capacity"))
    _forces_in(draft, "tf", shown=False)
    draft.options["units"] = "tf,m"


@disguise(Stage.CELLS, harmless=True)
def force_unit_in_each_cell(draft, rng):
    draft.take("numbers")
    gap = rng.choice(["", " "])
    for column in _forces_in(draft, _large_unit(draft, rng), shown=False):
        for cell in column.numbers:
            cell.value = f"{cell.value}{gap}{column.unit}"


@disguise(Stage.UNITS, weight=3)
def force_unit_in_the_number_format(draft, rng):
    need(draft.medium is Medium.XLSX)
    draft.take("numbers")
    form = rng.choice(['0.0##" {}"', 'General"{}"', '#,##0.00\\ "{}"', '0.00" {0}";\\-0.00" {0}"'])
    for column in _forces_in(draft, _large_unit(draft, rng), shown=False):
        for cell in column.numbers:
            cell.number_format = form.format(column.unit)


@disguise(Stage.UNITS)
def number_format_contradicts_the_header(draft, rng):
    need(draft.medium is Medium.XLSX)
    draft.take("force unit", "numbers")
    _convert([draft["Vd"]], "kN", 1 / G, shown=True)
    for cell in draft["Vd"].numbers:
        cell.number_format = '0.0" tf"'


@disguise(Stage.CELLS)
def one_shear_in_another_unit(draft, rng):
    draft.take("force unit", "numbers")
    need(draft["Vd"].unit == "kN")
    cell = max(draft["Vd"].numbers, key=lambda cell: abs(cell.value))
    cell.value = rng.choice(["{:.2f} tf", "{:.2f}t", "{:.2f} (tf)"]).format(cell.value / G)


@disguise(Stage.UNITS, weight=3)
def force_unit_in_a_note(draft, rng):
    japanese = [
        "単位：{}",
        "（単位 {}）",
        "断面力は{}で表示",
        "断面力の単位は原設計のまま（{}）とした",
        "寸法はmm、力は{}",
        "荷重はkNではなく{}で記載",
    ]
    english = [
        "Units: {}",
        "All forces are in {}.",
        "Forces ({}) are taken from the original calculations.",
        "Dimensions in mm, loads in {}",
        "Shears are given in {}, not kN.",
    ]
    unit = _large_unit(draft, rng)
    columns = _forces_in(draft, unit, shown=False)
    moments = {column.unit for column in columns} - {unit}
    draft.note(draft.pick(rng, japanese, english).format(", ".join([unit, *moments])))
    draft.take("length unit")


@disguise(Stage.UNITS)
def force_unit_spelt_out_in_a_note(draft, rng):
    _forces_in(draft, "tf", shown=False)
    japanese = ["断面力はトン単位", "力の単位は重量トン", "断面力は従来単位系（トン）による"]
    draft.note(draft.pick(rng, japanese, ["Forces are in tonnes.", "Loads in metric tons", "All loads: tonne-force"]))


@disguise(Stage.UNITS)
def force_unit_in_the_title(draft, rng):
    _forces_in(draft, "tf", shown=False)
    japanese = [("せん断力一覧表 (tf)",), ("表-3 設計断面力［tf, tf·m］",), ("力の単位", "tf")]
    draft.title(*draft.pick(rng, japanese, [("Design forces (tf)",), ("Force unit", "tf"), ("Table 3 - Loads, tf",)]))


@disguise(Stage.UNITS)
def multiplier_in_the_header(draft, rng):
    draft.take("force unit")
    unit, factor = rng.choice([("×10³ kN", 0.001), ("×10 kN", 0.1), ("10^3 kN", 0.001), ("x100 kN", 0.01)])
    _convert([draft["Vd"]], unit, factor, shown=True)


@disguise(Stage.UNITS)
def unit_joined_to_the_name(draft, rng):
    need(not any(column.mapped_to for column in draft.columns))
    form = rng.choice(["{}_{}", "{} {}", "{}, {}", "{} / {}", draft.say("{} 単位{}", "{} in {}")])
    for column in _forces_in(draft, _large_unit(draft, rng), shown=False):
        draft.rename(column.key, form.format(column.name, column.unit))


@disguise(Stage.UNITS, harmless=True)
def length_unit_in_the_header(draft, rng):
    _lengths_in(draft, rng, shown=True)


@disguise(Stage.UNITS)
def length_unit_in_a_note(draft, rng):
    japanese = ["寸法の単位は{}", "断面寸法は{}表示"]
    form = draft.pick(rng, japanese, ["Dimensions are in {}.", "Section sizes ({}) as surveyed"])
    draft.note(form.format(_lengths_in(draft, rng, shown=False)))


@disguise(Stage.COLUMNS, harmless=True)
def steel_in_square_centimetres(draft, rng):
    steel_as_areas(draft, rng)
    _convert(draft.in_units("mm²"), rng.choice(["cm²", "cm2"]), 0.01, shown=True)


@disguise(Stage.MEMBERS, harmless=True)
def strengths_in_kgf(draft, rng):
    need(draft.japanese)
    draft.take("stress unit")
    unit = rng.choice(["kgf/cm²", "kg/cm2"])
    for key in filter(draft.has, ["fck", "fy", "fwy"]):
        strength = getattr(draft.members[0].section, key)
        typed = 10 * strength if key == "fck" else 500 * round(strength / 50)
        draft.rewrite(key, lambda _, typed=typed: typed, unit).shows_unit = True
        for member in draft.members:
            setattr(member.section, key, typed * G / 100)


@disguise(Stage.TABLE, harmless=True, weight=3)
def units_spelt_otherwise(draft, rng):
    spellings = {
        "N/mm²": draft.pick(rng, ["N/mm2", "N/㎟", "MPa"], ["MPa", "Mpa", "N/mm2"]),
        "mm²": "mm2",
        "kN": rng.choice(["kN", "KN"]),
        "kN·m": draft.pick(rng, ["kN・m", "kNm"], ["kNm", "kN-m", "kN.m"]),
    }
    need(draft.shows_units)
    for column in draft.in_units(*spellings):
        column.unit = spellings[column.unit]
