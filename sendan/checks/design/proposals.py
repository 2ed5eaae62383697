"""The lightest stirrups that pass in each section of a schedule."""

from dataclasses import dataclass
from functools import cache
from math import isnan, nan

import numpy as np
import pandas as pd

from sendan.arrays import Mask, spread
from sendan.checks.design.obstacles import obstacles, reasons_of
from sendan.checks.design.office_lists import OfficeLists
from sendan.checks.design.search import Search
from sendan.checks.design.sections import Section, sections_of
from sendan.checks.design.stirrup_cells import StirrupCells
from sendan.checks.run import NO_PART, Run
from sendan.checks.verdicts import NG, NOT_CHECKED, OK
from sendan.fields import CIRCLE
from sendan.language import say
from sendan.units.stirrup_notation import Arrangement

_MOST_NAMES = 5
# A change in the steel of less than this, in per cent, is none.
_NO_CHANGE = 1e-6


@dataclass(eq=False)
class Proposal:
    """``status`` is OK where the section is designed, NG where no stirrups pass, and else NOT_CHECKED.

    ``steel_change`` is that of Aw/s, in per cent. ``passes_now`` says whether the schedule's own stirrups pass.
    """

    section: Section
    id: str
    station: str
    passes_now: bool
    status: int = OK
    stirrups: Arrangement | None = None
    ratio: float = nan
    steel_change: float = nan
    message: str = ""
    needs_other_section: bool = False

    @property
    def current(self) -> str:
        return self.section.cells.current if self.section.lines else ""

    @property
    def proposed(self) -> str:
        return self.section.cells.text(self.stirrups) if self.stirrups else ""

    @property
    def change_text(self) -> str:
        change = self.steel_change
        return "—" if isnan(change) else f"{change:+.0f}%".replace("-", "−") if round(change) else "0%"

    @property
    def saves_steel(self) -> bool:
        return self.steel_change < 0


def _in_words(cells: StirrupCells, listed: set[Arrangement]) -> str:
    bars = sorted({each.bar for each in listed}, key=lambda bar: bar.area)
    *closer, widest = sorted({round(each.spacing, 6) for each in listed})
    spacings = [*(f"{cells.notation.in_unit(each):g}" for each in closer), cells.length_text(widest)]
    legs = [f"{count:g}" for count in sorted({each.legs for each in listed})]
    return say("design.lists", bars=", ".join(map(str, bars)), spacings=", ".join(spacings), legs=", ".join(legs))


class Design:
    """``run`` is the check of the schedule as it stands. ``proposals`` has one for each section, in its order."""

    def __init__(self, run: Run, office: OfficeLists) -> None:
        self.run, self.office = run, office
        table, every = run.schedule.table, np.arange(run.n)
        Aw, s, rho_w, bw, shape = (spread(table.value(name), every) for name in ("Aw", "s", "rho_w", "bw", "shape"))
        self._steel = np.nan_to_num(np.where(Aw > 0, Aw / s, rho_w * bw))
        self._width = np.nan_to_num(np.where(shape >= CIRCLE, 0, bw))
        sections = sections_of(run)
        self._order = np.concatenate([section.rows for section in sections])
        self._starts = np.cumsum([0, *(len(section.rows) for section in sections[:-1])])
        passing = ~self._in_any((run.status != OK) | (run.detailing == NG))
        self.proposals = list(map(Proposal, sections, self._names("id"), self._names("station"), passing.tolist()))
        self._search(self._settle_plain_cases())

    def _in_any(self, rows: Mask) -> Mask:
        """The sections that have one of some rows."""
        return np.asarray(np.logical_or.reduceat(rows[self._order], self._starts))

    def _names(self, field: str) -> list[str]:
        """Each section's ids or stations. It has several where they share one cell of stirrups."""
        texts = self.run.schedule.table.text(field)[self._order]
        names: list[str] = texts[self._starts].tolist()
        ends = np.append(self._starts[1:], len(texts))
        is_mixed = np.logical_or.reduceat(texts != np.repeat(texts[self._starts], ends - self._starts), self._starts)
        for i in np.flatnonzero(is_mixed).tolist():
            distinct = list(filter(None, dict.fromkeys(texts[self._starts[i] : ends[i]].tolist())))
            names[i] = ", ".join(distinct[:_MOST_NAMES]) + ", …" * (len(distinct) > _MOST_NAMES)
        return names

    def _settle_plain_cases(self) -> list[Proposal]:
        """Give their messages to the sections that need no search, and return the others."""
        run, left = self.run, []
        of_punching = np.array([*(part.code.is_punching for part in run.parts), False])[run.part_of]
        unreadable = self._in_any(run.schedule.unreadable | (run.part_of == NO_PART))
        kinds = zip(self.proposals, unreadable, self._in_any(of_punching), self._in_any(self._steel > 0), strict=True)
        for proposal, is_unreadable, is_punching, has_stirrups in kinds:
            rows = proposal.section.rows
            if is_unreadable or not proposal.section.lines or (is_punching and NOT_CHECKED in run.status[rows]):
                self._leave_unchecked(proposal)
            elif is_punching:
                proposal.status, proposal.ratio = int(run.status[rows].max()), float(run.ratio[rows].max())
                proposal.message = say("design.punching_fails" if proposal.status else "design.punching_passes")
                proposal.needs_other_section = proposal.status == NG
            elif proposal.passes_now and not has_stirrups:
                proposal.ratio, proposal.message = float(run.ratio[rows].max()), say("design.none_needed")
            else:
                left.append(proposal)
        return left

    def _leave_unchecked(self, proposal: Proposal) -> None:
        proposal.status = NOT_CHECKED
        proposal.message = say("design.not_checked", reasons=reasons_of(self.run, proposal.section))

    def _search(self, proposals: list[Proposal]) -> None:
        run, sections = self.run, [proposal.section for proposal in proposals]
        legs_for, listed = cache(self.office.legs_for), cache(self.office.candidates)
        candidates = [listed(each.cells, legs_for(each.cells, self._width[each.rows[0]])) for each in sections]
        self._lists = list(
            {id(each): (section.cells, each) for section, each in zip(sections, candidates, strict=True)}.values()
        )
        search = Search(run, sections, candidates, strict=True)
        for i, (proposal, stirrups) in enumerate(zip(proposals, search.found, strict=True)):
            if stirrups and not search.is_confirmed[i] and NOT_CHECKED in run.status[proposal.section.rows]:
                self._leave_unchecked(proposal)
            elif stirrups:
                self._propose(proposal, stirrups, float(search.ratio[i]), bool(search.is_confirmed[i]))
        failed = [i for i, stirrups in enumerate(search.found) if not stirrups]
        found = obstacles(run, search.trials, [sections[i] for i in failed], [candidates[i] for i in failed])
        for i, obstacle in zip(failed, found, strict=True):
            proposals[i].status, proposals[i].message, proposals[i].needs_other_section = obstacle

    def _propose(self, proposal: Proposal, stirrups: Arrangement, ratio: float, is_confirmed: bool) -> None:
        proposal.stirrups, proposal.ratio = stirrups, ratio
        if now := float(self._steel[proposal.section.rows[0]]):
            change = 100 * (stirrups.area / stirrups.spacing / now - 1)
            proposal.steel_change = change if abs(change) > _NO_CHANGE else 0.0
        if not proposal.passes_now:
            key = "design.now_fails" if now else "design.now_none"
        elif proposal.saves_steel:
            key = "design.saves"
        else:
            key = "design.now_lighter" if proposal.steel_change else "design.no_saving"
        proposal.message = say(key) + ("" if is_confirmed else " " + say("design.by_hand"))

    def table(self) -> pd.DataFrame:
        """``design.csv``. Aw is in mm² and s in mm."""
        rows = [
            (
                *(each.id, each.station, each.current, each.proposed),
                *((each.stirrups.area, each.stirrups.spacing) if each.stirrups else (nan, nan)),
                *(each.ratio, each.steel_change, each.message),
            )
            for each in self.proposals
        ]
        columns = ["id", "station", "current", "proposed", "Aw", "s", "ratio", "steel_change [%]", "message"]
        return pd.DataFrame(rows, columns=columns).astype({"Aw": float, "s": float})

    @property
    def inputs_read(self) -> set[str]:
        """Stirrups that the schedule lacks may need inputs that its own check never read."""
        return {name for part in self.run.parts for name in part.code.inputs_of_checks} if self._lists else set()

    def lists_in_words(self) -> list[str]:
        """What the proposals were chosen from: a sentence for each family of bars."""
        families: dict[tuple[str, str], tuple[StirrupCells, set[Arrangement]]] = {}
        for cells, listed in self._lists:
            families.setdefault((cells.family.spelling, cells.notation.unit), (cells, set()))[1].update(listed)
        return list(dict.fromkeys(_in_words(cells, listed) for cells, listed in families.values()))

    def counts(self) -> list[int]:
        """How many sections have each status."""
        return [sum(each.status == status for each in self.proposals) for status in (OK, NG, NOT_CHECKED)]
