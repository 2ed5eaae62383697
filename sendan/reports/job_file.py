"""Writing a job file, which records how a run read its files. Open questions become commented lines to answer."""

import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from sendan.checks.questions.questions import Question
from sendan.checks.run import Run
from sendan.checks.unread import Unread
from sendan.language import brief, in_both, say
from sendan.rules.code import Code
from sendan.schedules.doubts.unknown_columns import may_matter
from sendan.schedules.forces.assignments import section_column
from sendan.schedules.formats.grid import typed
from sendan.schedules.job_file import FORMAT
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.column_meanings import UNDECIDED, Target
from sendan.schedules.meaning.heading import Given, Sign
from sendan.schedules.schedule import Schedule
from sendan.schedules.values.column_values import is_per_metre
from sendan.units.output_units import chosen_system
from sendan.units.registry import Unit

_WIDTH = 110


def quoted(text: str) -> str:
    """A JSON string is a TOML one, but for the delete character."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str, indent: str = "") -> list[str]:
    plain = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    return textwrap.wrap(plain, _WIDTH, initial_indent=f"# {indent}", subsequent_indent=f"# {indent}")


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _code(code: Code, folder: Path) -> str:
    paths = {pack.name: _relative(pack.path, folder) for pack in code.packs if pack.path}
    pieces = re.findall("|".join([*map(re.escape, paths), "[^+]+"]), code.name)
    return quoted("+".join(paths.get(piece, piece) for piece in pieces))


def job_text(run: Run, code: Code, folder: Path, title: Mapping[str, str]) -> str:
    """``code`` is that of the rows that name none. Paths are written relative to ``folder``."""
    schedule = run.schedule
    lines = [*_comment(say("job.intro")), f"format = {FORMAT}", ""]
    lines += _files_and_options(run, code, folder)
    title = {**title, "logo": _relative(Path(title["logo"]), folder) if title.get("logo") else ""}
    lines += [*_comment(say("job.title")), *(f"{key} = {quoted(text)}" for key, text in title.items()), ""]
    lines += [
        *_comment(say("job.settings")),
        *(f"set.{name} = {quoted(value)}" for name, value in schedule.settings.items()),
    ]
    answers = {key: word for key, word in schedule.answers.given.items() if key in schedule.answers.used}
    if answers:
        lines += [
            "",
            *_comment(say("job.answered")),
            *(f"answer.{quoted(key)} = {quoted(word)}" for key, word in answers.items()),
        ]
    for number, question in enumerate(run.questions, 1):
        lines += ["", *_question(number, question)]
    lines += ["", *_comment(say("edits.in_job"))] if schedule.options.edits else []
    for edit in schedule.options.edits:  # one that has lapsed stays too, so that its warning does
        lines += ["", "[[edits]]", *(f"{key} = {quoted(text)}" for key, text in edit._asdict().items())]
    lines += ["", *_comment(say("job.tables"))]
    for block in dict.fromkeys(block for layout in schedule.layouts for block in layout.blocks):
        lines += ["", *_table(schedule, block)]
    return "\n".join(lines) + "\n"


def _files_and_options(run: Run, code: Code, folder: Path) -> list[str]:
    schedule, lines = run.schedule, []
    for key, source in zip(("schedule", "forces"), schedule.sources, strict=False):
        assert source.path
        lines.append(f"{key} = {quoted(_relative(source.path, folder))}")
    if sheets := schedule.options.sheets:
        lines.append(f"sheets = [{', '.join(map(quoted, sheets))}]")
    lines.append(f"code = {_code(code, folder)}")
    if of_rows := [part.code for part in run.parts if part.code.packs != code.packs]:
        lines.append(f"row_codes = [{', '.join(_code(each, folder) for each in of_rows)}]")
    lines += ["require_confirmed = true"] if schedule.options.require_confirmed else []
    lines += [f"strict = {str(run.strict).lower()}", ""]
    lines += [f"output_units = {quoted(chosen_system())}"] if chosen_system() else []
    return lines


def with_confirmations(text: str, unread: Unread) -> str:
    """A job file's text with today's confirmations in place of its own. The rest stays as it was typed."""
    headings = [line for text in in_both("unread.in_job") for line in _comment(text)]
    lines = [line for line in text.splitlines() if not line.startswith("confirmed.") and line not in headings]
    confirmed = {item.digest: item for item in unread.items if unread.confirmed_by(item)}
    records = [
        f"confirmed.{quoted(digest)} = {quoted(unread.confirmed_by(item))}  {_comment(brief(item.text, 60) or '-')[0]}"
        for digest, item in confirmed.items()
    ]
    at = next((i for i, line in enumerate(lines) if line.lstrip().startswith("[")), len(lines))
    while at and lines[at - 1].strip()[:1] in ("", "#"):
        at -= 1
    added = [*_comment(say("unread.in_job")), *records] if records else []
    return "\n".join([*lines[:at], *added, *lines[at:]]) + "\n"


def _question(number: int, question: Question) -> Iterator[str]:
    yield from _comment(
        f"{say('doubts.numbered', number=number)} {question.place}: {question.text} {say('job.how_to_answer')}"
    )
    for place, choice in enumerate(question.choices, 1):
        remedy = "" if choice.answers else f" {say('doubts.change_schedule')}"
        yield from _comment(f"({place}) {choice.meaning}: {choice.outcome}.{remedy}", "  ")
        for answer in choice.answers:
            name = answer.name if answer.option == "set" else quoted(answer.name)
            yield f"# {answer.option}.{name} = {quoted(answer.value)}"


def _table(schedule: Schedule, block: Block) -> Iterator[str]:
    yield "[[tables]]"
    yield 'file = "forces"' if block.of_forces else 'file = "schedule"'
    if block.grid.sheet:
        yield f"sheet = {quoted(block.grid.sheet)}"
    if block.decimal != "either":
        yield f'decimal = "{block.decimal}"'
    yield "[tables.columns]"
    for column, heading in block.headings.items():
        yield f"{quoted(heading.name)} = {quoted(_column_declaration(schedule, block, column))}"


def _column_declaration(schedule: Schedule, block: Block, column: int) -> str:
    """What the job file says that a column holds.

    Anything in doubt is left open, so that the job still checks it both ways. To declare it would answer the question
    without the user seeing it.
    """
    heading, in_doubt = block.headings[column], _aspects_in_doubt(schedule, block, column)
    if not heading.field:
        return _unused_column_declaration(block, column, field_in_doubt=Given.FIELD in in_doubt)
    sign = Sign.UNCLEAR if Given.SIGN in in_doubt else block.signs.get(column)
    if Given.UNIT in in_doubt:
        return " ".join([heading.field, f"[{UNDECIDED}]", *([sign.value] if sign else [])])
    unit = _unit_to_declare(schedule, block, column)
    proposed = heading.proposed or (heading.inferred and heading.is_numeric)
    return str(Target(heading.field, unit, sign, heading.holds_sizes, proposed=proposed))


def _aspects_in_doubt(schedule: Schedule, block: Block, column: int) -> set[Given | None]:
    doubts = [doubt for doubt in schedule.table.doubts if (doubt.block.whole or doubt.block) is block]
    return {doubt.aspect for doubt in doubts if column in doubt.columns}


def _unused_column_declaration(block: Block, column: int, field_in_doubt: bool) -> str:
    """A column that gives no field is ignored, holds remarks, or is left for the user to decide."""
    heading = block.headings[column]
    if heading.mapped or (column == section_column(block) and not block.has_sections):
        return str(Target(heeded=heading.heeded))
    texts = [text for text in map(typed, set(block.cells(column).tolist())) if text]
    has_words = not all(map(is_number, texts))
    undecided = field_in_doubt or (may_matter(heading) and not has_words)
    return UNDECIDED if undecided else str(Target(heeded=has_words or not texts))


def _unit_to_declare(schedule: Schedule, block: Block, column: int) -> Unit | None:
    """A unit that does not suit the field is left out, as in "Stirrups (mm)" over cells such as 2-D13@200."""
    heading = block.headings[column]
    unit = block.units[column][0] if column in block.units else None
    field = schedule.fields.get(heading.field)
    if unit and field and unit.dimension != field.dimension and not is_per_metre(heading, field):
        return None
    return unit
