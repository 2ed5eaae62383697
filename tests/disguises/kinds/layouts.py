"""How the table stands on its sheets."""

from dataclasses import replace

from disguises.draft import Medium, Stage, disguise, need
from disguises.grid import Cell, Sheet, row_of, tidy
from disguises.kinds.units import G

GROUPS = {
    ("断面寸法", "Geometry"): ("bw", "h", "d", "dc", "diameter", "hollow", "cover"),
    ("材料", "Materials"): ("fck", "fy", "fwy"),
    ("設計断面力", "Design forces"): ("Vd", "Nd", "Md", "second shear", "second moment", "tension"),
}


def _on_paper(draft, *topics):
    need(draft.medium is not Medium.FRAME)
    draft.take(*topics)


def _copy(rows):
    return [[replace(cell) for cell in row] for row in rows]


def _repeats(sheet):
    """The cells of a member's section: each one on its first row, with those below it."""
    need(len(sheet.body[0]) > 1)
    positions = [i for i, column in enumerate(sheet.columns) if not column.per_load]
    return [(sheet.columns[i], [row[i] for row in block]) for block in sheet.body for i in positions]


@disguise(Stage.TABLE, harmless=True, weight=3)
def units_row(draft, rng):
    need(draft.shows_units and not draft.by_hand)
    draft.units_row = rng.choice(["{}", "({})", "[{}]"])


@disguise(Stage.TABLE, harmless=True, weight=3)
def group_headers(draft, rng):
    need(not any(column.mapped_to for column in draft.columns))
    draft.take("head")
    for names, keys in GROUPS.items():
        for key in filter(draft.has, keys):
            draft[key].group = draft.say(*names)


@disguise(Stage.TABLE, weight=12)
def unit_only_in_the_group_header(draft, rng):
    need(draft.has("Nd") and not draft.has("Md") and not any(column.mapped_to for column in draft.columns))
    need(draft.medium is not Medium.CSV and draft.in_units("kN") == [draft["Vd"], draft["Nd"]])
    draft.take("head", "force unit", "numbers")
    for column in draft.in_units("kN"):
        column.scale(1 / G)
        column.group, column.shows_unit = draft.say("断面力 (tf)", "Forces (tf)"), False


@disguise(Stage.TABLE, harmless=True)
def forces_before_the_section(draft, rng):
    need(not draft.by_hand)
    draft.columns.sort(key=lambda column: not (column.per_load or column.key in ("serial", "id")))


@disguise(Stage.TABLE, harmless=True, weight=3)
def forces_apart(draft, rng):
    """On a second sheet, in a second file or in a second DataFrame."""
    need(draft.has("Vd"))
    draft.take("apart")
    need(draft["id"].name in ("部材名", "Member", "符号", "Mark", "Column"))
    need(not draft.has("Mu") or draft["Mu"].shows_unit or "force unit" not in draft.taken)
    draft.forces_apart = True


@disguise(Stage.SHEETS, harmless=True, weight=2)
def transposed(draft, rng):
    _on_paper(draft, "body")
    draft.sheets[0].transposed = True


@disguise(Stage.SHEETS, harmless=True, weight=2)
def margins(draft, rng):
    need(draft.medium is not Medium.FRAME and not draft.by_hand)
    for sheet in draft.sheets:
        sheet.margin = rng.randint(1, 3)


@disguise(Stage.SHEETS, harmless=True, weight=2)
def row_of_sums(draft, rng):
    need(draft.has("Vd"))
    draft.take("body")
    sheet = draft.sheets[-1]
    at = sheet.position("Vd")
    shears = [row[at] for block in sheet.body for row in block]
    need(all(cell.is_number for cell in shears))
    label, summary = draft.pick(rng, [("合計", sum), ("計", sum), ("最大値", max)], [("Total", sum), ("Max", max)])
    row = [Cell() for _ in sheet.columns]
    row[0], row[at] = Cell(label), Cell(tidy(summary(cell.value for cell in shears)), shears[0].number_format)
    sheet.body.append([row])


@disguise(Stage.SHEETS, harmless=True)
def subheadings(draft, rng):
    draft.leaves("story")
    _on_paper(draft, "body")
    body = draft.sheets[0].body
    japanese = [("2階", "3階"), ("【起点側】", "【終点側】"), ("■A棟", "■B棟")]
    first, second = draft.pick(rng, japanese, [("Level 1", "Level 2"), ("Ground floor", "Roof")])
    body.insert(len(body) // 2, [row_of(second)])
    body.insert(0, [row_of(first)])


@disguise(Stage.SHEETS, harmless=True)
def blank_rows_between_members(draft, rng):
    _on_paper(draft, "body")
    for block in draft.sheets[0].body[:-1]:
        block.append([])


@disguise(Stage.SHEETS, harmless=True)
def header_repeated(draft, rng):
    _on_paper(draft, "body")
    sheet = draft.sheets[0]
    sheet.body.insert(len(sheet.body) // 2, [[], *_copy(sheet.head)])


@disguise(Stage.SHEETS, weight=3)
def second_table_in_another_unit(draft, rng):
    _on_paper(draft, "body", "force unit", "numbers")
    need(draft["Vd"].shown_unit == "kN")
    sheet = draft.sheets[-1]
    at, half, head = sheet.position("Vd"), len(sheet.body) // 2, _copy(sheet.head)
    for cell in (row[at] for row in head if row[at].value):
        cell.value = cell.value.replace("kN", "tf")
    for cell in (row[at] for block in sheet.body[half:] for row in block):
        cell.value = tidy(cell.value / G)
    sheet.body.insert(half, [[], row_of(draft.say("既設部（原設計の値）", "Existing structure")), *head])


@disguise(Stage.SHEETS, harmless=True, weight=3)
def members_on_two_sheets(draft, rng):
    """Prose on one sheet might not hold for the other, so there is none."""
    need(draft.medium is Medium.XLSX and not (draft.forces_apart or draft.notes or draft.titles or draft.footnotes))
    need(not any(cell.comment for column in draft.columns for cell in column.cells))
    draft.take("body")
    sheet, half = draft.sheets[0], len(draft.members) // 2
    draft.sheets = [
        Sheet(draft.say("A棟", "Block A"), sheet.columns, sheet.head, sheet.body[:half]),
        Sheet(draft.say("B棟", "Block B"), sheet.columns, _copy(sheet.head), sheet.body[half:]),
    ]


@disguise(Stage.SHEETS, harmless=True, weight=4)
def section_merged_over_its_cases(draft, rng):
    need(draft.medium is Medium.XLSX)
    draft.take("body")
    for _, (first, *others) in _repeats(draft.sheets[0]):
        first.down = 1 + len(others)
        for cell in others:
            cell.value = None


@disguise(Stage.SHEETS, harmless=True, weight=3)
def ditto_marks(draft, rng):
    need(draft.japanese)
    draft.take("body")
    mark = rng.choice(["〃", "同上"])
    for column, (first, *others) in _repeats(draft.sheets[0]):
        if column.key != "id" and first.value is not None:
            for cell in others:
                cell.value, cell.superscript, cell.struck_before = mark, "", ""


@disguise(Stage.SHEETS, weight=2)
def section_only_on_its_first_row(draft, rng):
    draft.take("body")
    for column, (_, *others) in _repeats(draft.sheets[0]):
        if column.key != "id":
            for cell in others:
                cell.value = None


@disguise(Stage.SHEETS, harmless=True)
def sheet_of_revisions(draft, rng):
    need(draft.medium is Medium.XLSX)
    japanese = [("版", "日付", "内容"), (1, "2023/11/2", "初版"), (2, "2024/3/15", "せん断力を更新")]
    english = [
        ("Rev", "Date", "Description"),
        ("A", "02/11/2023", "First issue"),
        ("B", "15/03/2024", "Shears updated"),
    ]
    rows = [row_of(*values) for values in draft.say(japanese, english)]
    draft.other_sheets.append(Sheet(draft.say("改訂履歴", "Revisions"), above=rows))
