"""What a title block says of the job, and the paper that the job is printed on."""

import datetime
from collections.abc import Mapping
from pathlib import Path

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.reports.logo import Logo, read_logo
from sendan.units.output_units import chosen_system

#: The width and height of each paper, in mm.
PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}


class Project:
    """``title`` holds any of the job file's ``TITLE`` keys. Its ``logo`` is the path of an image."""

    def __init__(self, title: Mapping[str, str] | None = None) -> None:
        said = (title or {}).get
        self.name, self.company = said("project", ""), said("company", "")
        self.logo: Logo | None = read_logo(Path(path)) if (path := said("logo")) else None
        self.job_number, self.revision = said("job_number", ""), said("revision", "")
        self.prepared_by, self.checked_by = said("prepared_by", ""), said("checked_by", "")
        self.approved_by = said("approved_by", "")
        self.date = said("date") or datetime.date.today().isoformat()
        self.paper = said("paper", "").lower() or ("letter" if chosen_system() == "us" else "a4")
        if self.paper not in PAPERS:
            choices = ", ".join(PAPERS)
            raise SendanError(say("commands.bad_choice", option="--paper", value=brief(self.paper), choices=choices))

    @property
    def references(self) -> list[tuple[str, str]]:
        """The job number and the revision, each with its label. One that is not given is left out."""
        labelled = ((say("office.job_number"), self.job_number), (say("office.revision"), self.revision))
        return [(label, text) for label, text in labelled if text]

    @property
    def signatures(self) -> list[tuple[str, str]]:
        """The label and the name in each box. A box without a name is left for a pen or a seal."""
        labels = (say("pages.prepared"), say("pages.checked"), say("office.approved"))
        return list(zip(labels, (self.prepared_by, self.checked_by, self.approved_by), strict=True))
