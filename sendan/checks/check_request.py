"""What the user asked to have checked: a schedule with its options, or a job file under them."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sendan.checks.schedule_and_codes import fields_of
from sendan.errors import SendanError
from sendan.language import say
from sendan.rules.code import Code
from sendan.rules.loading.compose import DEFAULT_CODE, load_code, split_code
from sendan.rules.loading.path_sandbox import within_reach
from sendan.schedules.formats.files import Input
from sendan.schedules.job_file import Job, is_job, load_job
from sendan.schedules.options import Options

CodeName = str | os.PathLike[str]


@dataclass(frozen=True)
class Request:
    schedule: Input
    forces: Input | None
    codes: Sequence[CodeName]
    strict: bool
    options: Options
    title: Mapping[str, str]
    job_units: str = ""

    def output_units(self, chosen: str | None) -> str:
        """The caller's choice, or the job's, or else inch-pound units under a code that is written in them."""
        return (chosen or "").lower() or self.job_units or default_units([load_code(self.codes[0])])


def default_units(codes: Collection[Code]) -> str:
    return "us" if codes and all(code.is_inch_pound for code in codes) else ""


def request(
    schedule: Input, forces: Input | None, codes: Sequence[CodeName], strict: bool, options: Options, least: int = 1
) -> Request:
    """Where fewer than ``least`` codes are named, the job's own comes first."""
    if not is_job(schedule):
        asked = Request(schedule, forces, codes or [DEFAULT_CODE], strict, options, {})
    else:
        job = load_job(Path(schedule), within_reach)
        own = _code_of(job, "code", job.spec.code)
        codes = codes if len(codes) >= least else [own, *codes]
        of_rows = [_code_of(job, "row_codes", name) for name in job.spec.row_codes]
        options = job.options(options, fields_of(map(load_code, [own, *of_rows])))
        loads = job.forces if forces is None else forces
        asked = Request(
            job.schedule, loads, codes, strict or job.spec.strict, options, job.title, job.spec.output_units
        )
    if len({os.fspath(name) for name in asked.codes}) < least:
        raise SendanError(say("commands.two_codes"))
    if like := asked.options.like:
        return replace(
            asked, options=replace(asked.options, earlier_meanings=load_job(Path(like), within_reach).meanings)
        )
    return asked


def _code_of(job: Job, key: str, typed: str) -> str:
    """One of the job's codes, with the paths of its packs taken from the job's folder."""
    parts = split_code(typed, job.path.parent)
    code = "+".join(str(job.path.parent / part) if part.lower().endswith(".toml") else part for part in parts)
    try:
        load_code(code)
    except SendanError as error:
        raise job.mistake((key,), str(error)) from None
    return code
