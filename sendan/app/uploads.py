"""Adding an uploaded file to the job.

Each set of files gets a new folder, so a bad file cannot spoil the set in use.
"""

import os
import shutil
import tempfile
from dataclasses import replace
from enum import StrEnum
from pathlib import Path

from sendan.app.code_guess import guess_code
from sendan.app.request_guards import safe_name
from sendan.app.user_choices import Upload, UserChoices
from sendan.errors import SendanError
from sendan.language import say
from sendan.reports.logo import MOST_BYTES, logo_from
from sendan.rules.loading.compose import load_code
from sendan.schedules.formats.files import open_source
from sendan.schedules.job_file import NAME, is_job


class Role(StrEnum):
    SCHEDULE = "schedule"
    FORCES = "forces"
    PACK = "pack"
    LOGO = "logo"


def new_folder(parent: Path) -> Path:
    return Path(tempfile.mkdtemp(dir=parent))


def add_upload(before: UserChoices, role: Role, own_name: str, received: Path) -> UserChoices:
    """The user's choices with the file ``received`` added. The job's other files are copied into that file's folder."""
    upload = Upload(safe_name(own_name), own_name.replace("\\", "/").rpartition("/")[2])
    _refuse_wrong_kind(upload, role, received)
    if role == Role.SCHEDULE and before.is_demo and upload != before.schedule:
        before = UserChoices(before.lang, before.home)  # the demo's amendments are not for a real job
    after = replace(before, home=received.parent, answered=tuple(replace(a, suspended=False) for a in before.answered))
    after = _with_upload(after, role, upload)
    if [each.name.casefold() for each in after.uploads].count(upload.name.casefold()) > 1:
        raise SendanError(say("app.same_name", file=upload.own_name))
    received.replace(after.home / upload.name)
    for each in after.uploads:
        if each is not upload:
            link_or_copy(before.home / each.name, after.home / each.name)
    if role == Role.SCHEDULE and (before.code_is_guess or not before.schedule):
        guess = guess_code(open_source(after.home / upload.name).grids)
        return replace(after, codes=after.codes if after.packs else ((guess.code,),), code_is_guess=True)
    is_new_pack = role == Role.PACK and len(after.packs) > len(before.packs)
    return _apply_new_pack(after, upload.name) if is_new_pack else after


def _refuse_wrong_kind(upload: Upload, role: Role, received: Path) -> None:
    if role == Role.LOGO:
        with received.open("rb") as stream:
            logo_from(stream.read(MOST_BYTES + 1), upload.own_name)
    if upload.name.casefold() == NAME or is_job(upload.name) != (role == Role.PACK):
        raise SendanError(say("app.not_a_pack" if role == Role.PACK else "app.not_a_table", file=upload.own_name))


def _with_upload(choices: UserChoices, role: Role, upload: Upload) -> UserChoices:
    if role == Role.PACK:
        return replace(choices, packs=(*(each for each in choices.packs if each.name != upload.name), upload))
    if role == Role.LOGO:
        return replace(choices, logo=upload)
    return replace(choices, schedule=upload) if role == Role.SCHEDULE else replace(choices, forces=upload)


def link_or_copy(old: Path, new: Path) -> None:
    try:
        os.link(old, new)
    except OSError:
        shutil.copyfile(old, new)


def _apply_new_pack(choices: UserChoices, pack: str) -> UserChoices:
    """Use a new pack as an amendment to the first code. A pack that has its own base replaces that code."""
    first, *others = choices.codes
    try:
        load_code(choices.code((*first, pack)))
    except SendanError as error:
        try:
            load_code(choices.code((pack,)))
        except SendanError:
            raise error from None
        return replace(choices, codes=((pack,), *others))
    return replace(choices, codes=((*first, pack), *others))
