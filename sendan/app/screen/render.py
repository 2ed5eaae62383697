"""The parts of the app's page as HTML. The templates use the reports' Jinja environment, which escapes users' text."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any
from urllib.parse import quote, urlencode

import numpy as np

from sendan.app.code_guess import guess_code
from sendan.app.edited_cells import role_of
from sendan.app.job_results import JobResults
from sendan.app.member_trials import section_boxes, try_member
from sendan.app.missing_fields import MissingFields
from sendan.app.request_guards import MAX_UPLOAD
from sendan.app.screen import menus
from sendan.app.screen.marked_grid import MarkedGrid
from sendan.app.screen.paging import Page
from sendan.app.screen.recent_jobs import RecentJobs
from sendan.app.session import Session, State
from sendan.checks.design.candidates import usual_bars
from sendan.checks.design.remedies import remedies
from sendan.checks.verdicts import NG, STATUSES
from sendan.errors import SendanError
from sendan.fields import member_fields
from sendan.language import reworded
from sendan.remarks import Level
from sendan.reports.pages.rendering import template_from_text
from sendan.reports.pages.sheet.remedy import advice
from sendan.reports.pages.sheet.sheet_page import file_name
from sendan.reports.title_block import Project
from sendan.schedules.doubts.missing_fields import KEY as MISSING
from sendan.schedules.formats.grid import Grid
from sendan.schedules.options import CellEdit
from sendan.units.bar_families import usual_legs
from sendan.units.output_units import spelt
from sendan.units.spelling import narrow

_MEMBERS = 50
_EDITS = 20


class Outdated(Exception):
    """The address refers to results that have changed since."""


@cache
def asset(name: str) -> str:
    return (files("sendan.app.screen") / name).read_text(encoding="utf-8")


def _template(name: str) -> Any:
    return template_from_text(asset(name))


def _render(name: str, /, **context: Any) -> str:
    return template_from_text(asset(name)).render(context, template=_template, asset=asset, reworded=reworded)


def app_page() -> str:
    return _render("app_page.html")


def steps(session: Session, state: State, view: Mapping[str, str]) -> str:
    """``view`` holds the sheet, the pages and the filters that the user is looking at."""
    choices, results, layouts = state.choices, state.results, state.layouts
    shown = _shown_sheet(state, view.get("sheet"))
    run = results.run if results else None
    missing = state.missing(shown) if layouts else MissingFields([], {})
    is_flagged = bool(view.get("flagged"))
    context = {
        "state": state,
        "choices": choices,
        "results": results,
        "view": view,
        "task": session.task,
        "session": session,
        "design_page": Page.nearest(view.get("proposals"), _MEMBERS, len(state.design.lines) if state.design else 0),
        "edits_page": Page.nearest(view.get("edits"), _EDITS, len(choices.edits)),
        "edited": _edited_cells(state, layouts[shown].grid) if layouts else {},
        "recent": RecentJobs(session, view.get("jobs")),
        "title": session.title,
        "made_warnings": list(map(reworded, session.downloads.warnings)) if session.downloads else [],
        "limit": MAX_UPLOAD,
        "menus": menus,
        "fields": menus.field_items(run.schedule.fields if run else member_fields()),
        "shown": shown,
        "guess": guess_code(layout.grid for layout in layouts) if choices.code_is_guess else None,
        "missing": missing,
        "asked": [n for n, question in enumerate(results.questions if results else ()) if question.key == MISSING],
        "is_paired": bool(run and not np.isnan(run.schedule.table.value("pair_row")).all()),
        "logo": Project(choices.with_logo({})).logo,
        "grid": MarkedGrid(layouts[shown], run, missing, view.get("lines"), is_flagged) if layouts else None,
        "revised": Page.nearest(view.get("revised"), _MEMBERS, len(state.revision or ())),
    }
    return _render("steps.html", **context, **(_verdicts(results, view) if results else {}))


def _shown_sheet(state: State, asked: str | None) -> int:
    """The sheet that the user asked for, or else the first that has a table."""
    first = next((i for i, layout in enumerate(state.layouts) if layout.blocks), 0)
    return next((i for i in range(len(state.layouts)) if str(i) == asked), first)


def _edited_cells(state: State, grid: Grid) -> dict[str, CellEdit]:
    sheet = role_of(state.choices, grid.file), grid.sheet
    return {edit.cell: edit for edit in state.edits_in_use if (edit.file, edit.sheet) == sheet}


def _verdicts(results: JobResults, view: Mapping[str, str]) -> dict[str, Any]:
    run, governing, summary = results.run, results.members.governing, results.summary
    wanted = np.ones(len(governing), dtype=bool)
    if view.get("status") in [str(status) for status in range(len(STATUSES))]:
        wanted &= run.status[governing] == int(view["status"])
    elif view.get("status") == "detailing":
        wanted &= summary.context["detailing"].shown[governing] >= 0
    if sought := narrow(view.get("search", "")).strip().casefold():
        wanted &= [sought in narrow(name).casefold() for name in run.schedule.table.text("id")[governing]]
    page = Page.nearest(view.get("members"), _MEMBERS, int(wanted.sum()))
    places = np.flatnonzero(wanted)[page.part].tolist()
    rows = governing[places].tolist()
    members = [
        {
            "row": row,
            "line": line,
            "link": quote(file_name(row, run.n, line.member)),
            "lacks_column": any(map(results.missing.covers, run.remarks.of(Level.FAULT, row))),
            "can_try": _can_try(results, row),
            "others": [standings.get(results.names[place]) for _, standings in results.others],
        }
        for place, row, line in zip(places, rows, summary.lines(rows), strict=True)
    ]
    return {"summary": summary.context, "members": members, "page": page}


def _can_try(results: JobResults, row: int) -> bool:
    run = results.run
    return bool(run.status[row] == NG) and not run.parts[run.part_of[row]].code.is_punching


def _current(state: State, version: int, row: int) -> JobResults:
    if not state.results or version != state.version or not 0 <= row < state.results.run.n:
        raise Outdated
    return state.results


def sheet(state: State, title: Mapping[str, str], version: int, name: str) -> str:
    """``name`` is that of the sheet's file, which starts with its row's number."""
    number = name.removesuffix(".html").partition("-")[0][:12]
    row = int(number) - 1 if number.isdecimal() else -1
    results = _current(state, version, row)
    project, member = Project(state.choices.with_logo(title)), results.run.schedule.table.text("id")[row]
    return _render("one_sheet.html", member=member, article=results.sheet(row, project), project=project)


def trial(state: State, typed: Mapping[str, str], version: int, row: int) -> str:
    results = _current(state, version, row)
    if not _can_try(results, row):
        raise Outdated
    run, rows = results.run, np.array([row])
    cells = remedies(run)[row].cells
    notation, legs = cells.notation, sorted({*usual_legs(), round(cells.legs)})
    found, problem = None, ""
    try:
        found = try_member(results, row, typed)
    except SendanError as error:
        problem = str(error)
    return _render(
        "stirrup_trial.html",
        address=f"trial/{version}/{row}",
        line=results.summary.lines([row])[0],
        ratio=float(run.ratio[row]),
        scheduled={name: run.schedule.table.cells(rows, name)[0].typed for name in ("Aw", "s")},
        advice=advice(run, run.parts[run.part_of[row]], rows)[row],
        offered=[f"{count}-{bar}" for count in legs for bar in usual_bars(cells)],
        spacing_unit=spelt(notation.unit),
        boxes=section_boxes(results, row),
        trial=found,
        tried=found.result if found else None,
        adopt=f"adopt/trial/{row}?{urlencode({**typed, 'version': version})}",
        problem=problem,
    )
