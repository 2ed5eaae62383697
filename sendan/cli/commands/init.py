"""``sendan init``."""

from __future__ import annotations

from pathlib import Path

import sendan
from sendan.cli import flags
from sendan.cli.terminal import (
    MOST_PRINTED,
    new_console,
    print_line,
    show_questions,
    show_reading,
    show_unread,
    show_warnings,
)
from sendan.cli.write_and_report import showing_progress
from sendan.errors import SendanError
from sendan.language import say


def command(
    schedule: flags.Schedule,
    checking: flags.Checking,
    reading: flags.MemberReading,
    title: flags.SignedTitle,
    code: flags.Code = None,
    force: flags.Force = False,
    confirm: flags.Confirm = None,
) -> None:
    from sendan.reports.job_file import with_confirmations
    from sendan.reports.results_folder import replacing
    from sendan.schedules.job_file import NAME, is_job, job_as_typed

    only_confirms = bool(confirm) and is_job(schedule) and not force
    path, console = schedule if only_confirms else Path(NAME), new_console()
    if path.exists() and not force and not only_confirms:
        raise SendanError(say("job.exists", file=path))
    with showing_progress():
        options = reading.arguments() | {"confirm": confirm}
        result = sendan.check(schedule, code, **checking.arguments(), **options)
    unread = result._members.unread
    text = (
        with_confirmations(job_as_typed(path), unread) if only_confirms else result._job_text(path.parent, vars(title))
    )
    with replacing(path) as output:
        output.text(path.name, text)
    with result._presenting():
        show_questions(console, result.questions)
        show_reading(console, result._run.schedule)
    show_warnings(console, [*result.warnings, *output.warnings])
    show_unread(console, unread, unread.items, str(path), most=len(unread.items) if confirm else MOST_PRINTED)
    if confirm and unread.items:
        print_line(console, say("unread.recorded", count=len(unread.items), name=confirm))
    print_line(console, say("job.written_with_questions" if result.questions else "job.written", file=path))
