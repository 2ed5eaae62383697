"""``tables.html``: the tabular form, divided into parts that are small enough to open and to email."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from markupsafe import Markup, escape

from sendan.checks.verdicts import NG
from sendan.language import say
from sendan.reports.pages.rendering import SLOT, STATUS_CLASSES, render
from sendan.reports.results_folder import Output
from sendan.reports.status_text import status_text
from sendan.reports.tabular_form.form_lines import Kind, Line
from sendan.reports.tabular_form.forms import SECTIONS_PER_PAGE, Form, Page
from sendan.reports.tabular_form.page_fit import scale_to_fit
from sendan.reports.text_width import text_width
from sendan.reports.title_block import PAPERS, Project

MOST_BYTES = 15_000_000
# Kept free in each part for the links to the others.
_ROOM = 20_000
# As tables.css prints them. In pixels: a line of text, and what the margins and the title block take from a page.
_LINE, _MARGINS = 11.7, 215
# In widths of a digit: a label, a section's column, and the page.
_LABEL, _COLUMN, _PAGE = 35, 10.5, 112


class _TablePage(NamedTuple):
    """A page of five sections, and the formulas that must follow it in any part."""

    formulas: bytes
    table: bytes


def _part_name(number: int) -> str:
    return "tables.html" if number == 1 else f"tables-{number}.html"


def _symbol(text: str) -> str:
    base, _, below = text.replace("'", "′").partition("_")
    return f"<i>{escape(base)}</i>" + (f"<sub>{escape(below)}</sub>" if below else "")


def _row_header(line: Line) -> str:
    """A line's cells before its figures."""
    number = f"({line.number})" if line.number else ""
    opening = f'<tr data-line="{escape(line.name)}"' + (
        "" if line.kind == Kind.FIGURES else f' class="{line.kind.name.lower()}"'
    )
    return f"{opening}><th>{escape(line.label)}<th>{_symbol(line.symbol)}<th>{escape(line.unit)}<th>{number}"


def _cells(line: Line) -> list[str]:
    classes = {status_text(status): name for status, name in enumerate(STATUS_CLASSES)}

    @cache
    def cell(mark: str, text: str) -> str:
        if line.kind == Kind.VERDICT and text in classes:
            return f'<td class="{classes[text]}">{text}'
        opening = '<td class="over">' if mark == status_text(NG) else "<td>"
        return opening + (f"<b>{mark}</b>" if mark else "") + (str(escape(text)) if line.kind == Kind.WORDS else text)

    return list(map(cell, line.marks.tolist(), line.texts.tolist()))


def _lines(texts: Iterable[str], width: float) -> int:
    """How many lines the longest of some texts takes."""
    return max((math.ceil(text_width(text) / width) or 1 for text in set(texts)), default=1)


class _Tables:
    def __init__(self, form: Form) -> None:
        self._form = form
        self._stubs, self._cells = list(map(_row_header, form.lines)), list(map(_cells, form.lines))
        self._headings = [
            f'<tr class="heading"><th colspan="{4 + SECTIONS_PER_PAGE}">{escape(x.heading)}' for x in form.lines
        ]
        words = (say("pages.quantity"), say("form.symbol"), say("pages.unit"), say("form.number"))
        self._corner = "".join(f'<th rowspan="2">{escape(word)}' for word in words)
        self._label_lines = [_lines([line.label], _LABEL) for line in form.lines]

    def height(self, page: Page) -> float:
        """About how tall a table prints, with its notes, in pixels."""
        form, sections = self._form, page.sections
        rows = [_lines(names[sections], _COLUMN) for names in (form.members, form.cases)]
        rows += [1] * len({form.lines[i].heading for i in page.lines})
        for i in page.lines:
            words = form.lines[i].texts[sections] if form.lines[i].kind in (Kind.WORDS, Kind.VERDICT) else ()
            rows.append(max(self._label_lines[i], _lines(words, _COLUMN)))
        rows += [_lines([f"{note.subject} {note.text}"], _PAGE) for note in page.notes]
        rows += [_lines([text], _PAGE) for text in form.cautions]
        return sum(rows) * _LINE + len(rows)

    def markup(self, page: Page) -> str:
        form, sections = self._form, page.sections
        spare = "<td>" * (SECTIONS_PER_PAGE - (sections.stop - sections.start))
        members, cases = (
            "".join(f"<td>{escape(name)}" for name in names[sections]) + spare for names in (form.members, form.cases)
        )
        pieces = [f'<table class="abreast"><col><col><col><col><thead><tr>{self._corner}{members}<tr>{cases}']
        heading = group = ""
        for i in page.lines:
            if self._headings[i] != heading:
                heading = self._headings[i]
                pieces.append("<tbody>" + heading)
            elif form.lines[i].group != group:
                pieces.append("<tbody>")
            group = form.lines[i].group
            pieces.append(self._stubs[i] + "".join(self._cells[i][sections]) + spare)
        pieces.append("</table>")
        for note in page.notes:
            pieces.append(
                f'<p class="note{" grave" * note.grave}"><b>{escape(note.subject)}</b> {escape(note.text)}</p>'
            )
        return "\n".join(pieces)


def _table_pages(forms: list[Form], project: Project) -> Iterator[_TablePage]:
    room = PAPERS[project.paper][1] / 25.4 * 96 - _MARGINS
    for form in forms:
        whole = render("form_sections", form=form, project=project, slot=SLOT)
        formulas, start, opening, closing = whole.split(SLOT)
        tables, encoded = _Tables(form), formulas.encode(errors="replace")
        for page in form.pages:
            leaf = f"{start}{scale_to_fit(tables.height(page), room):g}{opening}{tables.markup(page)}{closing}"
            yield _TablePage(encoded, leaf.encode(errors="replace"))


def write_tables(output: Output, forms: list[Form], project: Project) -> None:
    title = forms[0].title if forms else say("form.title")
    frame = render("form", slot=SLOT, empty=not forms, title=title, project=project).encode()
    head, before_tables, before_formulas, tail = frame.split(SLOT.encode())
    parts = list(_parts(_table_pages(forms, project), MOST_BYTES - _ROOM - len(frame)))
    for number, part in enumerate(parts, 1):
        with output.open(_part_name(number)) as stream:
            stream.writelines([head, _links(number, len(parts)).encode(), before_tables])
            stream.writelines(page.table for page in part)
            stream.writelines([before_formulas, *dict.fromkeys(page.formulas for page in part), tail])


def _parts(pages: Iterable[_TablePage], room: int) -> Iterator[list[_TablePage]]:
    """As many pages as fit in so many bytes, with their formulas. There is always one part."""
    part: list[_TablePage] = []
    size = 0
    for page in pages:
        more = len(page.table) + (0 if part and part[-1].formulas is page.formulas else len(page.formulas))
        if part and size + more > room:
            yield part
            part, size, more = [], 0, len(page.table) + len(page.formulas)
        part.append(page)
        size += more
    yield part


def _links(own: int, count: int) -> str:
    if count == 1:
        return ""
    links = (f"<b>{n}</b>" if n == own else f'<a href="{_part_name(n)}">{n}</a>' for n in range(1, count + 1))
    return Markup("<span>{} {}</span>").format(say("form.parts"), Markup(" ".join(links)))
