"""The result of ``check``, and its files."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from sendan import progress
from sendan.arrays import Objects, Rows
from sendan.checks.audit.audit import Audit
from sendan.checks.audit.audit_table import audit_table
from sendan.checks.check_request import CodeName
from sendan.checks.result_table import results_in_pieces, results_table
from sendan.checks.run import Run
from sendan.language import say
from sendan.reports.csv_and_json import Writable
from sendan.reports.results_folder import Output
from sendan.reports.title_block import Project
from sendan.results.member_sheet import MemberSheet, find_row
from sendan.results.members_result import MembersResult
from sendan.results.result import MAX_SHEETS, WriteOptions
from sendan.rules.loading.compose import load_code
from sendan.schedules.job_file import TITLE


class CheckResult(MembersResult):
    _command, _stem = "check", "results"
    _other_formats = ("json", "pdf", "docx")

    def __init__(self, run: Run, title: Mapping[str, str], code: CodeName) -> None:
        super().__init__([run], run.questions, title)
        self._run, self._code = run, code

    @property
    def _audit(self) -> Audit | None:
        return self._members.audit

    @property
    def _unread_column(self) -> Objects | None:
        unread = self._members.unread
        return unread.by_row if unread.has_own_items else None

    def _table(self) -> pd.DataFrame:
        return results_table(self._run, self._unread_column)

    def _tables(self) -> Mapping[str, Writable]:
        tables: dict[str, Writable] = {self._stem: partial(results_in_pieces, self._run, self._unread_column)}
        return tables | ({"audit": audit_table(self._audit)} if self._audit else {})

    def _details(self) -> dict[str, pd.DataFrame]:
        return {
            "governing": self._table().iloc[self._members.governing],
            "audit": audit_table(self._audit),
            "unread": self._members.unread.table(),
        }

    def _display(self) -> str:
        from sendan.reports.pages.notebook.displays import summary_display

        return summary_display(self._members, self._audit, self.warnings)

    def _sheet(self, member: object, named: Mapping[str, object]) -> MemberSheet:
        return MemberSheet(self._members, find_row(self._members, member, named), Project(self._title))

    def _job_text(self, folder: Path, title: Mapping[str, str]) -> str:
        """The job file that repeats this run, to be kept in ``folder``."""
        from sendan.reports.job_file import job_text, with_confirmations

        whole = {name: str(title.get(name) or self._title.get(name, "")) for name in TITLE}
        with self._presenting():
            return with_confirmations(job_text(self._run, load_code(self._code), folder, whole), self._members.unread)

    def _write(self, output: Output, options: WriteOptions) -> None:
        if not options.formats & {"xlsx", "html", "pdf", "docx"}:
            return
        from sendan.reports.pages.sheet.sheet_page import choose_rows
        from sendan.reports.tabular_form.forms import forms_of

        rows, left_out = choose_rows(self._members, options.sheets, options.max_sheets)
        forms = forms_of(self._members, rows, left_out) if options.formats & {"xlsx", "html"} else []
        if "xlsx" in options.formats:
            from sendan.reports.excel.results_workbook import write_workbook

            progress.report(say("commands.writing", file="results.xlsx"))
            with output.open("results.xlsx") as stream:
                most_live = max(options.max_sheets, MAX_SHEETS)
                write_workbook(stream, self._members, options.project, most_live, self._audit, forms)
        if options.formats & {"html", "pdf", "docx"}:
            self._write_pages(output, options, rows, left_out)
        if "html" in options.formats:
            from sendan.reports.pages.form_page import write_tables

            write_tables(output, forms, options.project)

    def _write_pages(self, output: Output, options: WriteOptions, rows: Rows, left_out: int) -> None:
        from sendan.reports.pages.book.book_page import Book
        from sendan.reports.pages.book.volumes import rendered_sheets
        from sendan.reports.pages.index_page import sheet_writer, write_index
        from sendan.reports.pages.sheet.sheet_page import Sheets
        from sendan.reports.pages.summary import Summary

        if left_out:
            output.warnings.append(say("pages.sheets_left_out", count=left_out))
        sheets = Sheets(self._members, rows, options.project)
        summary = Summary(sheets, left_out)
        as_html, is_complete = "html" in options.formats, True
        if as_html:
            progress.report(say("commands.writing", file="index.html"))
            write_index(output, summary, self._audit)
        with rendered_sheets(sheets, sheet_writer(output, sheets) if as_html else None) as sheet_store:
            book = Book(summary, sheet_store)
            if "pdf" in options.formats:
                from sendan.reports.pdf.book_pdf import write_pdf

                is_complete = write_pdf(output, book)
            if "docx" in options.formats:
                from sendan.reports.word.book_docx import write_docx

                is_complete &= write_docx(output, book, options.project)
            if as_html or not is_complete:  # the user can still print it by hand
                book.write(output)
