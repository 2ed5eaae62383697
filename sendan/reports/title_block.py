"""What a title block says of the job, and the paper that the job is printed on."""

import datetime
from collections.abc import Mapping

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.units.output_units import chosen_system

PAPERS = ("a4", "letter")


class Project:
    """``title`` holds any of the job file's ``TITLE`` keys. ``logo`` is the path of an image."""

    def __init__(self, title: Mapping[str, str] | None = None) -> None:
        said = (title or {}).get
        self.name, self.company, self.logo = said("project", ""), said("company", ""), said("logo", "")
        self.job_number, self.revision = said("job_number", ""), said("revision", "")
        self.prepared_by, self.checked_by = said("prepared_by", ""), said("checked_by", "")
        self.approved_by = said("approved_by", "")
        self.date = said("date") or datetime.date.today().isoformat()
        self.paper = said("paper", "").lower() or ("letter" if chosen_system() == "us" else "a4")
        if self.paper not in PAPERS:
            choices = ", ".join(PAPERS)
            raise SendanError(say("commands.bad_choice", option="--paper", value=brief(self.paper), choices=choices))
