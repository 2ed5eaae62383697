"""``tables.html``: the tabular form, divided into parts that are small enough to open and to email."""

from collections.abc import Iterator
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
from sendan.reports.title_block import Project

MOST_BYTES = 15_000_000
# Kept free in each part for the links to the others.
_ROOM = 20_000


class _TablePage(NamedTuple):
    """A page of five sections, and the formulas that must stand before it in any part."""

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


class _Tables:
    def __init__(self, form: Form) -> None:
        self._form = form
        self._stubs, self._cells = list(map(_row_header, form.lines)), list(map(_cells, form.lines))
        self._headings = [
            f'<tr class="heading"><th colspan="{4 + SECTIONS_PER_PAGE}">{escape(x.heading)}' for x in form.lines
        ]
        words = (say("pages.quantity"), say("form.symbol"), say("pages.unit"), say("form.number"))
        self._corner = "".join(f'<th rowspan="2">{escape(word)}' for word in words)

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
    for form in forms:
        whole = render("form_sections", form=form, project=project, slot=SLOT)
        formulas, opening, closing = whole.split(SLOT)
        tables, encoded = _Tables(form), formulas.encode(errors="replace")
        for page in form.pages:
            yield _TablePage(encoded, (opening + tables.markup(page) + closing).encode(errors="replace"))


def write_tables(output: Output, forms: list[Form], project: Project) -> None:
    title = forms[0].title if forms else say("form.title")
    frame = render("form", slot=SLOT, empty=not forms, title=title, project=project).encode()
    head, middle, tail = frame.split(SLOT.encode())
    room = MOST_BYTES - _ROOM - len(frame)
    parts: list[list[bytes]] = [[]]
    size, standing = 0, None
    for formulas, table in _table_pages(forms, project):
        if size and size + len(table) + len(formulas) * (formulas is not standing) > room:
            parts.append([])
            size, standing = 0, None
        pieces = [table] if formulas is standing else [formulas, table]
        parts[-1] += pieces
        size, standing = size + sum(map(len, pieces)), formulas
    for number, pieces in enumerate(parts, 1):
        with output.open(_part_name(number)) as stream:
            stream.writelines([head, _links(number, len(parts)).encode(), middle, *pieces, tail])


def _links(own: int, count: int) -> str:
    if count == 1:
        return ""
    links = (f"<b>{n}</b>" if n == own else f'<a href="{_part_name(n)}">{n}</a>' for n in range(1, count + 1))
    return Markup("<span>{} {}</span>").format(say("form.parts"), Markup(" ".join(links)))
