"""What a title block says of the job."""

import datetime


class Project:
    def __init__(self, name: str = "", prepared_by: str = "", checked_by: str = "", date: str = "") -> None:
        self.name, self.prepared_by, self.checked_by = name, prepared_by, checked_by
        self.date = date or datetime.date.today().isoformat()
