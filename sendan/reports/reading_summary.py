"""What was read, skipped and ignored, and how each column was understood."""

from dataclasses import dataclass

from sendan.language import brief, say
from sendan.reports.pages.sheet.inputs import block_notes
from sendan.schedules.exports.other_tables import OtherTable
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.layout.chosen_lines import left_out
from sendan.schedules.meaning.heading import Origin
from sendan.schedules.schedule import Schedule
from sendan.units.output_units import chosen_system, spelt

_MOST_SKIPPED = 200


@dataclass(frozen=True)
class ReadingSummary:
    """How one worksheet was read. Each of ``columns`` has a column's letter, header, field and unit."""

    title: str
    facts: list[str]
    columns: list[tuple[str, str, str, str]]
    skipped: list[tuple[str, str]]
    ignored: list[str]


def has_unit_to_show(block: Block, column: int) -> bool:
    """Among other output units, a default that no cell needs would only mislead, as mm² would over ``4-#8``."""
    if column not in block.units or not block.units[column][0].text:
        return False
    return not chosen_system() or block.units[column][1] != Origin.DEFAULT or column in block.bare


def _columns(schedule: Schedule, block: Block) -> list[tuple[str, str, str, str]]:
    lines = []
    for column, heading in block.headings.items():
        field, unit = schedule.fields.get(heading.field), ""
        meaning = f"{heading.field} ({field.label})" if field else heading.field or say("pages.ignored")
        if heading.field == "bxh":
            meaning = "bw × h"
        elif heading.field == "D" and not field:
            meaning = say("pages.depth_or_diameter")
        if has_unit_to_show(block, column):
            found, origin = block.units[column]
            unit = f"{spelt(found.text)} ({say(f'pages.unit_from_{origin.value}')})"
        lines.append((block.grid.column_name(column), heading.text, meaning, unit))
    return lines


def _facts(layout: Layout, asides: set[OtherTable]) -> list[str]:
    grid = layout.grid
    reasons = {OtherTable.MODEL: say("exports.other_table"), OtherTable.REACTIONS: say("exports.reactions_table")}
    facts = [reason for aside, reason in reasons.items() if aside in asides]
    facts += [say("reading.lines_left_out", count=len(layout.left_out))] if layout.left_out else []
    if not layout.blocks:
        return [say("pages.passed_over")] if layout.passed_over else facts or [say("pages.no_table_here")]
    for block in layout.blocks:
        first, last = grid.lines([int(block.rows[0]), int(block.rows[-1])])
        facts.append(say("pages.rows_read", count=len(block.rows), first=first, last=last))
        facts += [say("pages.export_found", export=block.export)] if block.export else []
        facts += block_notes(block, of_forces=False)
        facts += [say("pages.decimal_comma")] if block.decimal == "comma" else []
    if grid.encoding:
        facts.append(say("pages.text_file", encoding=grid.encoding, delimiter=grid.delimiter.replace("\t", "Tab")))
    facts += [say("pages.transposed")] if grid.transposed else []
    facts += [say("pages.hidden_sheet")] if grid.hidden else []
    facts += [say("pages.repeated_headers", count=layout.repeats)] if layout.repeats else []
    facts += [say("pages.lines_skipped", count=len(layout.skipped))] if layout.skipped else []
    return list(dict.fromkeys(facts))


def reading_summaries(schedule: Schedule) -> list[ReadingSummary]:
    found = []
    for layout in schedule.layouts:
        skipped = layout.skipped[:_MOST_SKIPPED] if layout.blocks else []
        places = layout.grid.lines([row for row, _ in skipped])
        headings = (heading for block in layout.blocks for heading in block.headings.values())
        found.append(
            ReadingSummary(
                layout.grid.title,
                _facts(layout, schedule.asides.get(layout, set())),
                list(dict.fromkeys(line for block in layout.blocks for line in _columns(schedule, block))),
                [(place, say("reading.left_out_as_asked", text=brief(text, 160))) for place, text in left_out(layout)]
                + [(place, brief(text, 160)) for place, (_, text) in zip(places, skipped, strict=True)],
                list(dict.fromkeys(heading.text for heading in headings if heading.text and not heading.field)),
            )
        )
    return found
