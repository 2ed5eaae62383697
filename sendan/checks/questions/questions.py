"""Turns the doubts that affect a verdict into questions, and into messages on the rows that they concern."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sendan.arrays import Rows
from sendan.checks.questions.other_readings import Trial, Weighed
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, STATUSES
from sendan.language import brief, say
from sendan.remarks import Level, Remarks
from sendan.schedules.doubt import Answer, Doubt, Reading, Weight
from sendan.schedules.doubts.answers import stated
from sendan.schedules.doubts.missing_fields import ACCEPT
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import Table


@dataclass(frozen=True)
class Choice:
    """One reading, with its verdict for the question's first member. With no ``option``, the schedule must change."""

    meaning: str
    status: str
    ratio: float
    option: str
    answers: tuple[Answer, ...] = field(repr=False)
    #: The verdict and the remedy in the user's language.
    outcome: str = field(repr=False)
    remedy: str = field(repr=False)

    def __str__(self) -> str:
        return say("doubts.choice", meaning=self.meaning, outcome=self.outcome, remedy=self.remedy)


@dataclass(frozen=True)
class Question:
    """A doubt on which some verdict turns. ``place`` is its cell on the first of ``members``, the worst."""

    key: str = field(repr=False)
    place: str
    text: str
    choices: tuple[Choice, ...]
    members: tuple[str, ...]
    rows: Rows = field(repr=False, compare=False)
    sentence: str = field(repr=False)

    def __str__(self) -> str:
        return self.sentence


def _outcome(status: int, ratio: float) -> str:
    if status == NOT_CHECKED:
        return say("doubts.no_verdict")
    return say("doubts.verdict", status=STATUSES[status], ratio=f"{ratio:.3f}" if ratio < 1000 else "∞")


def _option(table: Table, doubt: Doubt, reading: Reading) -> str:
    """A flag holds for every table, so it is offered only where the doubt's header is every table's."""
    if reading.flag == ACCEPT:
        return ACCEPT
    if reading.flag:
        names = {block.headings[column].name for block in table.blocks for column in block.columns_of("Nd")}
        doubted = {id(each.block) for each in (doubt, *table.doubts) if each.key == doubt.key}
        if len(names) == 1 and all(id(block) in doubted for block in table.blocks if "Nd" in block.fields):
            return reading.flag
    return " ".join(map(str, reading.answers))


class _Wording:
    """The sentences of one weighed doubt, for any of its rows, given by their places among them."""

    def __init__(self, table: Table, weighed: Weighed) -> None:
        self._table, self._weighed = table, weighed
        self._options = [_option(table, weighed.doubt, trial.reading) for trial in weighed.trials]
        self._remedies = [option or say("doubts.change_schedule") for option in self._options]

    def _choice(self, number: int, trial: Trial, i: int) -> Choice:
        status, ratio, reading = int(trial.status[i]), float(trial.ratio[i]), trial.reading
        outcome, remedy = _outcome(status, ratio), self._remedies[number]
        return Choice(reading.meaning, STATUSES[status], ratio, self._options[number], reading.answers, outcome, remedy)

    def choices(self, i: int) -> tuple[Choice, ...]:
        """A reading with no option is left out where one that has an option gives the same ratio."""
        every = [self._choice(k, trial, i) for k, trial in enumerate(self._weighed.trials) if trial.plausible[i]]
        offered = {f"{each.ratio:.6g}" for each in every if each.option} - {"nan"}
        return tuple(each for each in every if each.option or f"{each.ratio:.6g}" not in offered)

    def text(self, i: int) -> str:
        return self._weighed.doubt.question + (" " + say("doubts.together") if self._weighed.together[i] else "")

    def sentences(self, places: Rows) -> list[str]:
        doubt = self._weighed.doubt
        return [
            " ".join([f"{cell}: {self.text(i)}", *(f"({k}) {choice}" for k, choice in enumerate(self.choices(i), 1))])
            for i, cell in zip(places.tolist(), self._table.doubted(doubt, doubt.rows[places]), strict=True)
        ]

    def question(self, places: Rows) -> Question:
        doubt, trials = self._weighed.doubt, self._weighed.trials
        worst = np.max([np.where(trial.plausible, np.nan_to_num(trial.ratio), 0)[places] for trial in trials], axis=0)
        places = places[np.lexsort((-worst, trials[0].status[places] == NG))]
        rows, i = doubt.rows[places], int(places[0])
        members = tuple(dict.fromkeys(self._table.text("id")[rows]))
        (place,), (sentence,) = self._table.doubted(doubt, rows[:1]), self.sentences(places[:1])
        return Question(doubt.key, place, self.text(i), self.choices(i), members, rows, sentence)


def ask(table: Table, remarks: Remarks, weighed: Sequence[Weighed]) -> tuple[list[Question], Rows]:
    """The questions, and the rows that were OK as read and must wait for an answer."""
    questions, stopped = [], [np.arange(0)]
    gaps = [each.doubt for each in weighed if each.doubt.weight in (Weight.GAP, Weight.UNREAD_STEEL)]
    for each in weighed:
        doubt, wording, overturned = each.doubt, _Wording(table, each), each.overturned
        if doubt.weight == Weight.HINT:
            remarks.add(Level.WARNING, doubt.rows[overturned], _hint(doubt))
            continue
        overturned = overturned | (doubt in gaps)
        is_proposed = any(
            doubt is not gap and doubt.block is gap.block and set(doubt.columns) & set(gap.columns) for gap in gaps
        )
        asked = np.flatnonzero(overturned | (each.helped & (not is_proposed)))
        remarks.add(Level.QUESTION, doubt.rows[asked], wording.sentences(asked))
        harmless = (each.trials[0].status == OK) & ~overturned & each.moved
        remarks.add(Level.NOTE, doubt.rows[harmless], stated(doubt, doubt.readings[0], "doubts.harmless"))
        questions += [wording.question(asked)] if len(asked) else []
        stopped.append(doubt.rows[overturned])
    return questions, np.unique(np.concatenate(stopped))


def _hint(doubt: Doubt) -> str:
    confirm = " ".join(map(str, doubt.readings[0].answers))
    if not doubt.columns:
        return f"{doubt.block.grid.title}: {doubt.question} {say('doubts.hint_note', option=confirm)}"
    return say(
        "doubts.hint",
        title=doubt.block.grid.title,
        header=brief(doubt.block.headings[doubt.columns[0]].text),
        option=confirm,
    )


def once_each(questions: Iterable[Question]) -> list[Question]:
    """A column that recurs on several sheets, or under several codes, is one question."""
    found: dict[str, Question] = {}
    for question in questions:
        first = found.setdefault(question.key, question)
        members = tuple(dict.fromkeys(first.members + question.members))
        found[question.key] = replace(first, members=members, rows=np.union1d(first.rows, question.rows))
    return list(found.values())


def say_unweighed(schedule: Schedule) -> None:
    """Where there is no verdict to weigh a doubt by: one that cannot be worked stops its rows, and the others warn."""
    table = schedule.table
    for doubt in table.doubts:
        if len(doubt.rows) and doubt.weight in (Weight.OPEN, Weight.SAFEGUARD):
            options = (
                f"{each.meaning}: {_option(table, doubt, each) or say('doubts.change_schedule')}"
                for each in doubt.readings
            )
            choices = " ".join(f"({k}) {option}" for k, option in enumerate(options, 1))
            if any(reading.values is None for reading in doubt.readings):
                table.remarks.add(
                    Level.FAULT,
                    doubt.rows,
                    [f"{cell}: {doubt.question} {choices}" for cell in table.doubted(doubt, doubt.rows)],
                )
            elif doubt.weight == Weight.OPEN:
                schedule.warnings.append(f"{table.doubted(doubt, doubt.rows[:1])[0]}: {doubt.question} {choices}")
    table.doubts = []
