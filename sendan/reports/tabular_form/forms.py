"""A run's forms: one for each code, cut into pages of five sections."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sendan.arrays import Rows, groups
from sendan.checks.members import Members, case_label
from sendan.checks.run import NO_PART, Part
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.remarks import Level
from sendan.reports.formulas.notation import conversions, working_names
from sendan.reports.status_text import status_text
from sendan.reports.tabular_form.form_lines import DASH, DEFAULT, Lines
from sendan.reports.title_block import Project
from sendan.reports.topic_text import codes_of, form_title
from sendan.units.output_units import note_on_messages
from sendan.version import __version__

SECTIONS_PER_PAGE = 5


class Note(NamedTuple):
    """A note under a table. ``subject`` names the sections that it is about. A ``grave`` note affects a verdict."""

    subject: str
    text: str
    grave: bool


class Page(NamedTuple):
    """``sections`` are places among the form's sections, and ``lines`` among its lines."""

    sections: slice
    lines: list[int]
    notes: list[Note]


class Form:
    """``code`` is None for the rows whose code could not be loaded."""

    def __init__(self, members: Members, part: Part | None, rows: Rows, left_out: int) -> None:
        self._members, self.rows, run = members, rows, members.run
        self.code = part.code if part else None
        self.title = form_title(codes_of(run))
        self.name = (part.code.name if part else DASH) + " (--strict)" * run.strict
        table, lines = run.schedule.table, Lines(run, part, rows)
        self.lines, self.formulas = lines.lines, lines.formulas
        self.members: list[str] = table.text("id")[rows].tolist()
        self.cases = [case_label(table, row) or DASH for row in rows.tolist()]
        self.cautions = [str(caution) for caution in part.code.cautions] if part else []
        self.cautions += [say("pages.sheets_left_out", count=left_out)] if left_out else []
        self.cautions += note_on_messages(run.units)
        worst = np.empty(len(members.sizes), dtype=np.int8)
        worst[members.of_row[members.governing]] = run.status[members.governing]
        self._member_status = worst[members.of_row[rows]]
        self.pages = list(self._pages())

    def footer_items(self, project: Project) -> list[str]:
        """The last line of the title block: the date, the version, and the fingerprints of the input and the rules."""
        schedule = self._members.run.schedule
        job = schedule.options.declared
        return [
            project.date,
            f"Sendan {__version__}",
            f"{say('pages.input_print')} {schedule.fingerprint()}",
            *([f"{say('job.cited')} {job.path.name} {job.digest}"] if job else []),
            *([f"{say('pages.rules_print')} {self.code.fingerprint}"] if self.code else []),
            *filter(None, [self._members.unread.mark]),
        ]

    @property
    def preamble(self) -> list[str]:
        """What the code is, and how the table is read."""
        if not (self.code and self.formulas):
            return []
        packs = [f"{pack.title} — {pack.description} {pack.record or ''}".strip() for pack in self.code.described]
        packs += filter(None, [" ".join(self.code.second_hand_sources)])
        key = say("form.key", **working_names(self.code), dash=DASH, star=DEFAULT)
        return [*packs, key, *filter(None, [conversions(self.code, of_results=True)]), say("pages.evidence_key")]

    def _pages(self) -> Iterator[Page]:
        starts = np.arange(0, len(self.rows), SECTIONS_PER_PAGE)
        needed = np.logical_or.reduceat(np.array([line.needed for line in self.lines]), starts, axis=1)
        for start, lines in zip(starts.tolist(), needed.T, strict=True):
            sections = slice(start, min(start + SECTIONS_PER_PAGE, len(self.rows)))
            yield Page(sections, np.flatnonzero(lines).tolist(), self._notes(sections))

    def _notes(self, sections: slice) -> list[Note]:
        """Each sentence once, after the sections that it concerns."""
        run, ids = self._members.run, self.members[sections]
        said: dict[tuple[str, bool], list[str]] = {}
        for i, row in enumerate(self.rows[sections].tolist(), sections.start):
            name = self.members[i] + f" ({self.cases[i]})" * (ids.count(self.members[i]) > 1)
            lead = f"{status_text(NOT_CHECKED)}: " if run.status[row] == NOT_CHECKED else ""
            grave = [lead + reason for reason in run.remarks.reasons(row)]
            if self._member_status[i] != run.status[row]:
                grave.append(say("form.member_differs", status=status_text(self._member_status[i])))
            warnings = [text for text in run.remarks.of(Level.WARNING, row) if text not in self.cautions]
            for key in [(text, True) for text in grave] + [(text, False) for text in warnings]:
                said.setdefault(key, []).append(name)
        notes = [Note(", ".join(names), text, grave) for (text, grave), names in said.items()]
        return sorted(notes, key=lambda note: not note.grave)


def forms_of(members: Members, rows: Rows, left_out: int) -> list[Form]:
    run = members.run
    parts = sorted(groups(run.part_of[rows]).items(), key=lambda item: item[0] == NO_PART)
    return [
        Form(members, None if index == NO_PART else run.parts[index], rows[some], left_out) for index, some in parts
    ]
