"""``sendan template``."""

from __future__ import annotations

from sendan.cli import flags
from sendan.errors import SendanError
from sendan.language import say


def command(file: flags.Template, force: flags.Force = False) -> None:
    from sendan.reports.excel.blank_schedule import write_template
    from sendan.reports.folder import writing

    if file.suffix.lower() != ".xlsx":
        raise SendanError(say("commands.not_xlsx", file=file))
    if file.exists() and not force:
        raise SendanError(say("commands.exists", file=file))
    with writing(file.parent, None) as output, output.open(file.name) as stream:
        write_template(stream)
    print(say("commands.template_written", file=file))
