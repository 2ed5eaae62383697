"""Numbers written as text, footnote marks and struck-out text."""

from dataclasses import replace

from disguises.draft import Medium, Stage, disguise, need
from disguises.grid import Cell, tidy
from disguises.members import Kind
from disguises.plain import stirrups

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def _numbers(draft):
    """Reserves the way that numbers are written, and gives their cells."""
    draft.take("numbers")
    return [cell for column in draft.columns for cell in column.numbers if cell.number_format == "General"]


def _separate_thousands(cells):
    large = [cell for cell in cells if abs(cell.value) >= 1000]
    need(large)
    for cell in large:
        cell.value = f"{cell.value:,}"


def _marked_cell(draft, rng):
    """Most often a width, which one more digit leaves plausible."""
    draft.take("numbers")
    key = rng.choice(list(filter(draft.has, ["bw", "bw", "bw", "diameter", "d", "fwy", "Vd", "Nd"])))
    need(draft[key].numbers)
    return rng.choice(draft[key].numbers)


def _footnote(draft, rng, mark):
    if draft.medium is not Medium.FRAME:
        text = draft.pick(rng, ["現地で確認した値", "変更後の値"], ["confirmed on site", "revised in this issue"])
        draft.footnotes.append(f"{mark} {text}")


@disguise(Stage.CELLS, harmless=True)
def numbers_as_text(draft, rng):
    form = rng.choice(["{}", " {}", "{} "])
    for cell in _numbers(draft):
        cell.value = form.format(cell.value)


@disguise(Stage.CELLS, harmless=True)
def full_width_characters(draft, rng):
    need(draft.japanese)
    for cell in _numbers(draft) + (draft["As"].cells if draft.has("As") else []):
        if rng.random() < 0.5 and cell.number_format == "General":
            cell.value = str(cell.value).translate(FULL_WIDTH)


@disguise(Stage.CELLS, harmless=True)
def thousands_separators(draft, rng):
    draft.take("delimiter")
    _separate_thousands(_numbers(draft))


@disguise(Stage.CELLS, weight=8)
def unquoted_thousands(draft, rng):
    """With an empty last column, the line is no longer than the header."""
    need(draft.medium is Medium.CSV and not any("," in column.name + column.unit for column in draft.columns))
    need(not any("," in str(cell.value) for row in draft.titles for cell in row))
    draft.take("numbers", "delimiter", "head", "body")
    _separate_thousands([cell for column in draft.columns if column.per_load for cell in column.numbers])
    if rng.random() < 0.6 and not draft.has("remarks"):
        draft.add("remarks", draft.say("備考", "Remarks"), lambda _: None)
    draft.by_hand = True


@disguise(Stage.CELLS, harmless=True, weight=2)
def other_minus_signs(draft, rng):
    negative = [cell for cell in _numbers(draft) if cell.value < 0]
    need(negative)
    form = draft.pick(rng, ["▲{}", "△{}", "−{}", "－{}"], ["({})", "−{}"])
    for cell in negative:
        cell.value = form.format(-cell.value)


@disguise(Stage.CELLS, harmless=True, weight=2)
def idle_number_formats(draft, rng):
    need(draft.medium is Medium.XLSX)
    form = draft.pick(rng, ["#,##0.0_ ", '#,##0.0;"▲ "#,##0.0', "0.00_);[Red](0.00)"], ["#,##0.00", "0.0;[Red]-0.0"])
    for cell in _numbers(draft):
        cell.number_format = form if abs(cell.value) >= 10 else "0.000"


@disguise(Stage.CELLS, weight=3)
def footnote_mark_like_a_digit(draft, rng):
    cell, mark = _marked_cell(draft, rng), draft.pick(rng, ["①", "②", "¹", "²", "⑴"], ["¹", "²", "³"])
    cell.value = f"{cell.value}{mark}"
    _footnote(draft, rng, mark)


@disguise(Stage.CELLS, weight=2)
def footnote_mark_with_a_sign(draft, rng):
    cell, mark = _marked_cell(draft, rng), draft.pick(rng, ["※1", "※", "*1", "(注1)"], ["*", "*2", " (1)", "[2]", "†"])
    cell.value = f"{cell.value}{mark}"
    _footnote(draft, rng, mark.strip())


@disguise(Stage.CELLS, weight=3)
def footnote_mark_in_superscript(draft, rng):
    need(draft.medium is Medium.XLSX)
    cell = _marked_cell(draft, rng)
    cell.superscript = rng.choice("12")
    _footnote(draft, rng, f"{cell.superscript})")


@disguise(Stage.CELLS)
def footnote_mark_before_the_bars(draft, rng):
    """①4-D25 is not fourteen bars."""
    need(draft.japanese and draft.kind is not Kind.SLAB)
    cell = rng.choice(draft[rng.choice(["As", "Aw"])].cells)
    need(isinstance(cell.value, str) and cell.value[0].isdigit())
    cell.value = f"①{cell.value}"
    _footnote(draft, rng, "①")


@disguise(Stage.CELLS)
def old_and_new_value_in_one_cell(draft, rng):
    draft.take("numbers")
    need(draft["Vd"].numbers)
    cell = rng.choice(draft["Vd"].numbers)
    form = draft.pick(rng, ["{old}→{new}", "{new}(旧{old})"], ["{old} -> {new}", "{new} (was {old})"])
    cell.value = form.format(old=tidy(cell.value * 0.7), new=cell.value)


@disguise(Stage.CELLS, weight=3)
def struck_out_value_before_the_new(draft, rng):
    need(draft.medium is Medium.XLSX)
    cell = rng.choice(draft[rng.choice(["As", "Aw", "Aw", "bw"])].cells)
    if cell.is_number:
        cell.struck_before = f"{tidy(cell.value * 1.25)}{rng.choice(['', ' '])}"
    else:
        need(cell.value and cell.value[0] in "23456789" and not cell.value[1].isdigit())
        cell.struck_before = str(int(cell.value[0]) + 1)


@disguise(Stage.MEMBERS, weight=3)
def struck_out_stirrups(draft, rng):
    need(draft.medium is Medium.XLSX and draft.kind is Kind.BEAM)
    cells = {member: Cell(stirrups(member)) for member in draft.members}
    deleted = rng.choice(draft.members)
    cells[deleted].struck = True
    draft.rewrite("Aw", lambda member: cells[member])
    deleted.set_stirrups(None)


@disguise(Stage.SHEETS)
def struck_out_row(draft, rng):
    """A superseded line, with a larger shear, stands above its replacement."""
    need(draft.medium is Medium.XLSX and draft.has("Vd"))
    draft.take("body")
    sheet = draft.sheets[-1]
    block = rng.choice(sheet.body)
    old = [replace(cell, struck=True) for cell in block[0]]
    shear = old[sheet.position("Vd")]
    need(shear.is_number)
    shear.value = tidy(shear.value * 1.3)
    block.insert(0, old)
