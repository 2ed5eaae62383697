"""``design.html``."""

from collections.abc import Sequence

from sendan.checks.design.proposals import Design, Proposal
from sendan.checks.unread import Unread
from sendan.checks.verdicts import NG, NOT_CHECKED
from sendan.language import say
from sendan.reports.pages.rendering import render
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.summary_findings import scope_statement
from sendan.reports.title_block import Project

# The page's groups of sections, the most urgent first, and the style of each one's tile.
_GROUPS = {"section": "ng", "unlisted": "ng", "unchecked": "nc", "more": "detail", "less": "ok", "same": "ok"}


def _group_of(proposal: Proposal) -> str:
    if proposal.status == NG:
        return "section" if proposal.needs_other_section else "unlisted"
    if proposal.status == NOT_CHECKED:
        return "unchecked"
    return "more" if not proposal.passes_now else "less" if proposal.saves_steel else "same"


def design_page(design: Design, unread: Unread, warnings: Sequence[str], project: Project) -> str:
    run, members = design.run, {name: list[Proposal]() for name in _GROUPS}
    for proposal in design.proposals:
        members[_group_of(proposal)].append(proposal)
    return render(
        "design",
        project=project,
        run=run,
        groups=[(name, say(f"design.group_{name}"), style, members[name]) for name, style in _GROUPS.items()],
        lists=design.lists_in_words(),
        scope=scope_statement([part.code for part in run.parts]),
        unread=unread,
        warnings=warnings,
        accounts=reading_summaries(run.schedule),
    )
