"""``sendan template``."""

from __future__ import annotations

import io

from sendan.cli import flags
from sendan.cli.terminal import new_console, show_warnings
from sendan.errors import SendanError
from sendan.language import say


def command(file: flags.Template, code: flags.Code = None, force: flags.Force = False) -> None:
    from sendan.reports.excel.template_workbook import write_template
    from sendan.reports.results_folder import replacing

    if file.suffix.lower() != ".xlsx":
        raise SendanError(say("commands.not_xlsx", file=file))
    if file.exists() and not force:
        raise SendanError(say("commands.exists", file=file))
    book = io.BytesIO()
    write_template(book, code=code)
    with replacing(file) as output, output.open(file.name) as stream:
        stream.write(book.getvalue())
    show_warnings(new_console(), output.warnings)
    print(say("rules.template_written" if code else "commands.template_written", file=file, code=code))
