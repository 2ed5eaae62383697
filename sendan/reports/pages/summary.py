"""What ``index.html`` and the book's front share: the counts, the warnings, and a line for each member."""

from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np

from sendan.checks.members import case_label
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.reports.number_text import ratio_text
from sendan.reports.pages.sheet.sheet_page import Sheets
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.summary_findings import Detailing, scope_statement, warnings_by_text
from sendan.reports.topic_text import report_title, shear_heading, topic_columns
from sendan.units.output_units import amount, note_on_messages

_MOST_SHARED = 20
_MOST_RESCUED = 20


class SummaryRow(NamedTuple):
    """A member in a list. ``table.js`` reads these by position."""

    member: str
    case: str
    status: int
    ratio: str
    demand: str
    capacity: str
    governing: str
    remark: str
    link: str
    badly_detailed: bool
    #: Its cell in each of the topics' columns.
    topics: tuple[str, ...]


class Summary:
    """``left_out`` counts the rows that have no sheet."""

    def __init__(self, sheets: Sheets, left_out: int) -> None:
        self.sheets, run = sheets, sheets.run
        self._detailing = Detailing(sheets.members)
        shared = [caution for caution in warnings_by_text(sheets.members)[:_MOST_SHARED] if len(caution.members) > 1]
        self._said_once = {*run.cautions, *(caution.text for caution in shared)}
        self._warnings_of: dict[int, list[str]] = {}
        for number, caution in enumerate(shared, 1):
            for member in caution.members:
                self._warnings_of.setdefault(member, []).append(str(number))
        self._asked = [np.bincount(question.rows, minlength=run.n) > 0 for question in run.questions]
        codes, rescued = [part.code for part in run.parts], np.flatnonzero(run.rescued)[:_MOST_RESCUED]
        self._topics = topic_columns(run)
        #: For the templates.
        self.context: dict[str, Any] = {
            "project": sheets.project,
            "schedule": run.schedule,
            "fingerprint": sheets.fingerprint,
            "codes": codes,
            "report_title": report_title(codes),
            "topic_columns": self._topics,
            "demand_heading": shear_heading("demand", codes),
            "capacity_heading": shear_heading("capacity_kN", codes),
            "not_covered": scope_statement(codes),
            "strict": run.strict,
            "counts": sheets.members.counts(),
            "row_counts": run.counts(),
            "detailing": self._detailing,
            "alerts": [*run.cautions, *run.schedule.warnings, *note_on_messages(run.units)],
            "shared": shared,
            "questions": run.questions,
            "unread": sheets.members.unread,
            "left_out": left_out,
            "accounts": reading_summaries(run.schedule),
            "rescued": [
                (row, line, run.parts[run.part_of[row]].code.base, run.base_capacity[row])
                for line, row in zip(self.lines(rescued.tolist()), rescued.tolist(), strict=True)
            ],
            "rescued_count": int(run.rescued.sum()),
        }

    def lines(self, rows: list[int], in_full: bool = True) -> list[SummaryRow]:
        """Unless ``in_full``, the remarks leave out what only the row's own sheet needs to say."""
        sheets, run, table = self.sheets, self.sheets.run, self.sheets.table
        lines, columns = [], [column.texts(rows) for column in self._topics]
        for row, failing, *topics in zip(rows, self._detailing.shown[rows].tolist(), *columns, strict=True):
            names = table.texts["id"][row], case_label(table, row)
            numbers = ratio_text(run.ratio[row]), amount(run.demand[row]), amount(run.capacity[row])
            remark = self._remark(row, failing, in_full)
            link = quote(sheets.names[row]) if row in sheets.names else ""
            status, governing = int(run.status[row]), sheets.governing[row]
            lines.append(SummaryRow(*names, status, *numbers, governing, remark, link, failing >= 0, tuple(topics)))
        return lines

    def _remark(self, row: int, failing: int, in_full: bool) -> str:
        remarks, table = self.sheets.run.remarks, self.sheets.table
        said = [say("doubts.see_question", number=number) for number, mask in enumerate(self._asked, 1) if mask[row]]
        if failing not in (-1, row):
            case = case_label(table, failing) or table.lines(np.array([failing]))[0]
            said.append(say("pages.detailing_under", case=brief(case)))
        if numbers := self._warnings_of.get(self.sheets.members.of_row[row]):
            said.append(say("pages.see_warning", numbers=", ".join(numbers)))
        if in_full:
            own = [text for text in remarks.of(Level.WARNING, row) if text not in self._said_once]
            said += remarks.of(Level.FAULT, row) or own
        unread = "; ".join(self.sheets.members.unread_of(row))
        said = [brief(" ".join(said), 320)] if said else []
        return " ".join(
            [*said, *([f"{say('unread.title')}: {brief(unread, 160 if in_full else 80)}"] if unread else [])]
        )
