"""``sendan demo``."""

from __future__ import annotations

import io

import sendan
from sendan.cli import flags
from sendan.cli.commands.check import last_line, show
from sendan.cli.stale_results import DEMO
from sendan.cli.write_and_report import write_and_report
from sendan.errors import SendanError
from sendan.language import current, say


def command(out: flags.Out = DEMO, format: flags.Format = None, sheets: flags.Which = "governing") -> None:
    from sendan.datasets import DEMO_CODE
    from sendan.reports.excel.template_workbook import is_unedited, write_template
    from sendan.reports.results_folder import replacing

    book, path = io.BytesIO(), out / "demo.xlsx"
    write_template(book, demo=True)
    if path.is_file() and not is_unedited(path):
        raise SendanError(say("commands.demo_edited", file=path))
    with replacing(path) as output, output.open(path.name) as stream:
        stream.write(book.getvalue())
    files = flags.Files(out, format)
    write_and_report(
        lambda: sendan.check(path, DEMO_CODE, lang=current()),
        show,
        files,
        last_line,
        sheets=sheets,
        project=say("pages.demo_project"),
    )
