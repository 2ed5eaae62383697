"""``sendan init``."""

from __future__ import annotations

from pathlib import Path

import sendan
from sendan.cli import flags
from sendan.cli.delivery import showing_progress
from sendan.cli.terminal import (
    line,
    new_console,
    show_questions,
    show_reading,
    show_warnings,
)
from sendan.errors import SendanError
from sendan.language import say


def command(
    schedule: flags.Schedule,
    checking: flags.Checking,
    reading: flags.MemberReading,
    title: flags.SignedTitle,
    code: flags.Code = None,
    force: flags.Force = False,
) -> None:
    from sendan.reports.folder import replacing
    from sendan.schedules.job import NAME

    path, console = Path(NAME), new_console()
    if path.exists() and not force:
        raise SendanError(say("job.exists", file=path))
    with showing_progress():
        result = sendan.check(schedule, code, **checking.arguments(), **reading.arguments())
    with replacing(path) as output:
        output.text(path.name, result._job_text(path.parent, vars(title)))
    show_questions(console, result.questions)
    show_reading(console, result._run.schedule)
    show_warnings(console, [*result.warnings, *output.warnings])
    line(console, say("job.written_with_questions" if result.questions else "job.written", file=path))
