"""A page of the saved jobs, other than the one that is open."""

from sendan.app.screen.paging import Page
from sendan.app.session import Session

_JOBS = 10


class RecentJobs:
    """``namesake`` is a job whose schedule has the name of this job's, which the user may have meant to go on with."""

    def __init__(self, session: Session, page: str | None) -> None:
        saved_jobs, own, choices = session.saved_jobs, session.saved, session.state.choices
        keys = [key for key in (saved_jobs.latest_first() if saved_jobs else ()) if not own or key != own.key]
        self.page = Page.nearest(page, _JOBS, len(keys))
        self.jobs = list(saved_jobs.listed(keys[self.page.part])) if saved_jobs else []
        has_work = bool(choices.answered or choices.edits or choices.confirmed)
        self.would_lose_work = has_work and (not own or bool(session.save_problem))
        alike = (each for each in self.jobs if each.job and each.job.choices.schedule == choices.schedule)
        self.namesake = next(alike, None) if choices.schedule and not has_work and not choices.is_demo else None
