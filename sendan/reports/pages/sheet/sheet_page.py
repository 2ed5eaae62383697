"""Members' calculation sheets."""

import heapq
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from markupsafe import Markup

from sendan.arrays import Rows, groups
from sendan.checks.members import Members, case_label
from sendan.checks.ranking import worst_first
from sendan.checks.run import NO_PART, Part
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, Verdicts
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.reports.graphics.gauge import bars, gauge, ratio_gauge
from sendan.reports.graphics.perimeter_drawing import perimeters
from sendan.reports.graphics.section_drawing import section
from sendan.reports.pages.rendering import macro_pattern, render, title_block_pieces
from sendan.reports.pages.sheet.calculation_lines import CalculationLines
from sendan.reports.pages.sheet.case_table import MOST_CASES, CaseTable
from sendan.reports.pages.sheet.diagram_figures import ShearFigures, diagram_figures
from sendan.reports.pages.sheet.directions import Directions
from sendan.reports.pages.sheet.drawing_values import drawn_values
from sendan.reports.pages.sheet.inputs import Inputs
from sendan.reports.pages.sheet.remedy import advice
from sendan.reports.title_block import Project
from sendan.rules.as_printed import as_printed, has_idle_factors
from sendan.rules.code import Code
from sendan.units.output_units import note_on_messages

_BATCH = 1000
_MOST_UNREAD = 30


def choose_rows(members: Members, which: str, most: int) -> tuple[Rows, int]:
    """The rows that get a sheet, in the schedule's order, and how many were left out: the least critical."""
    run = members.run
    rows = members.governing if which == "governing" else worst_first(run)
    if which == "failed":
        rows = rows[run.status[rows] != OK]
    return np.sort(rows[:most]), max(len(rows) - most, 0)


def file_name(row: int, n: int, name: str) -> str:
    """The row's number keeps apart ids that a file system would not, and keeps ``CON`` from being a device."""
    words = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", name))[:40].strip("_")
    return f"{row + 1:0{len(str(n))}d}-{words}".rstrip("-") + ".html"


def without_sources(article: bytes) -> bytes:
    """A sheet for a book, which lists the sources only once, at its front."""
    start, end = article.rfind(b'<footer class="sources">'), article.rfind(b"</footer>")
    return article if start < 0 else article[:start] + article[end + len(b"</footer>") :]


@cache
def _css_escape(character: str) -> str:
    """In this form, a user's text in a style sheet cannot be anything but text."""
    return f"\\{ord(character):06x}"


def _sources(code: Code, cited: frozenset[str]) -> Markup:
    """A sheet's footer. It describes the base pack, the user's own packs, and each amendment that the sheet cites."""
    base, *amendments = code.described
    packs = [base, *(pack for pack in amendments if pack.path or pack.name in cited)]
    return Markup(macro_pattern("sources", packs=packs, second_hand=code.second_hand_sources).format())


class Sheets:
    def __init__(self, members: Members, rows: Rows, project: Project) -> None:
        self.members, self.run, self.rows, self.project = members, members.run, rows, project
        self.table = self.run.schedule.table
        ids = self.table.text("id")
        self.names = {row: file_name(row, self.run.n, ids[row]) for row in rows.tolist()}
        self.fingerprint = self.run.schedule.fingerprint()
        self._title_block = title_block_pieces(project)
        self._shear_figures = ShearFigures(members)
        self._mark = members.unread.mark
        self.shear_only = not self.run.topic_ratios
        self.governing = self.run.governing_labels()

    def articles(self) -> Iterator[tuple[int, str]]:
        """Each row's sheet, without the page round it."""
        run = self.run
        for start in range(0, len(self.rows), _BATCH):
            batch = self.rows[start : start + _BATCH]
            kinds = []
            for index, some in groups(run.part_of[batch]).items():
                part, rows = run.parts[index] if index != NO_PART else None, batch[some]
                checked = run.status[rows] != NOT_CHECKED
                idle = checked & (
                    has_idle_factors(part.verdicts.evaluation, run.place_in_part[rows]) if part else False
                )
                for chosen, has_verdict in ((rows[idle], True), (rows[checked & ~idle], True), (rows[~checked], False)):
                    if len(chosen):
                        kinds.append(self._batch(np.sort(chosen), part, has_verdict))
            yield from heapq.merge(*kinds)

    def _batch(self, rows: Rows, part: Part | None, checked: bool) -> Iterator[tuple[int, str]]:
        """The sheets of rows that share a code. Each is rendered when it is asked for, so few are in memory at once."""
        run, verdicts, working, tips = self.run, None, None, {}
        shear_only = len(part.code.topics) <= 1 if part else self.shear_only
        if part and checked:
            verdicts = Verdicts(as_printed(part.verdicts.evaluation, run.place_in_part[rows]), run.strict)
            working, tips = CalculationLines(verdicts), advice(run, part, rows)
            directions, drawn, plans = Directions(verdicts), drawn_values(verdicts), perimeters(verdicts)
            ratios = {} if shear_only else {topic: verdicts.largest(topic)[0] for topic in part.code.topics}
            shears = part.code.symbol_of("Vd"), part.code.symbol_of("Vd2")
            diagrams = diagram_figures(self.members, part, rows)
            sources = cache(partial(_sources, verdicts.evaluation.code))
        inputs = Inputs(run.schedule, rows, part.code if part else None, verdicts)
        origins, cases = inputs.origins(), CaseTable(run, part.code if part else None, self.names)
        for i, row in enumerate(rows.tolist()):
            context: dict[str, Any] = self._common(row, part, cases) | {
                "shear_only": shear_only,
                "note_on_messages": note_on_messages(run.units),
                "inputs": inputs.of(i),
                "origin": origins[i],
                "advice": tips.get(row),
            }
            if verdicts and working:
                taken = working.taken(i)
                context["drawing"] = plans[i] if plans else section(drawn[i], say("pages.section"), shears)
                context["directions"] = directions.of(i)
                context["worked"] = working.of(i)
                context["gauge"] = gauge(bars(verdicts, i, {step.name: branch for step, branch in taken}))
                context["classes"], context["diagram"] = (), None
                if not shear_only:
                    context["warnings"] = [
                        *context["warnings"],
                        *cases.worse_alternatives(row, {topic: each[i] for topic, each in ratios.items()}),
                    ]
                    context["gauge"] += ratio_gauge(verdicts, i)
                    context["classes"], context["diagram"] = cases.classes(row), next(diagrams, None)
                cited = frozenset(branch.citation.pack for _, branch in taken)
                context["sources"] = sources(cited)
            yield row, render("sheet", **context)

    def _common(self, row: int, part: Part | None, case_table: CaseTable) -> dict[str, Any]:
        run, cases = self.run, self.members.cases(row)
        member, case = self.table.texts["id"][row], case_label(self.table, row)
        head = brief(" · ".join(filter(None, (member, case))), 60)
        return {
            "row": row,
            "running_head": "".join(map(_css_escape, head)),
            "anchor": self.names[row],
            "project": self.project,
            "title_block": self._title_block,
            "member": member,
            "case": case,
            "code": part.code if part else None,
            "code_name": part.code.title if part else run.code_names[row],
            "strict": run.strict,
            "fingerprint": self.fingerprint,
            "job": run.schedule.options.declared,
            "mark": self._mark,
            "unread": [brief(text, 400) for text in self.members.unread_of(row)[:_MOST_UNREAD]],
            "status": int(run.status[row]),
            "ratio": float(run.ratio[row]),
            "governing": self.governing[row],
            "detailing": int(run.detailing[row]),
            "ill_detailed": run.status[row] == OK and bool((run.detailing[cases] == NG).any()),
            "own_detailing_fails": run.detailing[row] == NG,
            **{f"{kind}s": run.remarks.of(kind, row) for kind in Level},
            "along": self._shear_figures.of(row),
            "case_headers": case_table.headers,
            "cases": case_table.lines(cases, row) if len(cases) > 1 else "",
            "more_cases": max(len(cases) - MOST_CASES, 0),
            "case_counts": np.bincount(run.status[cases], minlength=3).tolist(),
            "member_status": int(run.status[cases[0]]),
        }
