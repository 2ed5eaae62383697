"""The meanings that the user confirmed for headers in earlier jobs. They are offered, and used only if accepted."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from sendan.app.job_results import JobResults
from sendan.app.saved_jobs import SavedJob
from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.meaning.column_meanings import Target, read_target
from sendan.schedules.meaning.heading import Given, Heading

# How far down a sheet a header is looked for, where no table was found.
_TOP_ROWS = 50


class OfferedMeaning(NamedTuple):
    """``source`` names the job in which it was confirmed."""

    header: str
    meaning: str
    source: str


def confirmed_meanings(results: JobResults | None) -> dict[str, str]:
    """What the user said of each header. One that has two meanings is left out."""
    said: dict[str, set[str]] = {}
    for heading in _headings(results.run.schedule.layouts if results else ()):
        if heading.mapped or heading.proposed:
            unit = heading.unit if Given.UNIT in heading.given else None
            sign = heading.sign if Given.SIGN in heading.given else None
            target = Target(heading.field, unit, sign, heading.holds_sizes, heading.heeded, heading.proposed)
            said.setdefault(heading.name, set()).add(str(target))
    return {name: texts.pop() for name, texts in said.items() if len(texts) == 1}


def offered_meanings(
    jobs: Iterable[SavedJob], layouts: Sequence[Layout], results: JobResults | None
) -> list[OfferedMeaning]:
    """The earlier meanings that would change how these files are read. The first job that has a header decides."""
    earlier: dict[str, OfferedMeaning] = {}
    for job in jobs:
        if job.choices.schedule and not job.choices.is_demo:
            source = job.title.get("project") or job.choices.schedule.own_name
            for header, meaning in job.meanings.items():
                earlier.setdefault(header, OfferedMeaning(header, meaning, source))
    if not earlier:
        return []
    if results:
        headers = _headers_that_would_change(results, earlier)
    else:
        headers = {typed(cell) for layout in layouts for cell in layout.grid.cells[:_TOP_ROWS].ravel().tolist()}
    return [offer for header, offer in earlier.items() if header in headers]


def _headings(layouts: Iterable[Layout]) -> list[Heading]:
    return [heading for layout in layouts for block in layout.blocks for heading in block.headings.values()]


def _headers_that_would_change(results: JobResults, earlier: Mapping[str, OfferedMeaning]) -> set[str]:
    schedule, found = results.run.schedule, set()
    doubts = [doubt for doubt in schedule.table.doubts if doubt.aspect]
    in_doubt = {doubt.block.headings[column].name for doubt in doubts for column in doubt.columns}
    for block in (block for layout in schedule.layouts for block in layout.blocks):
        for column, heading in block.headings.items():
            if heading.name in earlier and not heading.mapped:
                target = read_target(earlier[heading.name].meaning, str)
                is_refused = not target.field and heading.header.senses  # as it is by --like
                if not is_refused and (heading.name in in_doubt or _is_read_otherwise(block, column, target)):
                    found.add(heading.name)
    return found


def _is_read_otherwise(block: Block, column: int, target: Target) -> bool:
    """A unit or a sign that the header states is never replaced, so it does not count."""
    heading, unit = block.headings[column], block.units[column][0] if column in block.units else None
    other_unit = target.unit and unit and not heading.unit and unit.factor != target.unit.factor
    other_sign = target.sign and not heading.sign and block.signs.get(column) != target.sign
    return bool(target.field != heading.field or other_unit or other_sign)
