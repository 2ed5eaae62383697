"""The titles, headings and columns that depend on whether more than shear is checked."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Objects, Rows, filled
from sendan.checks.run import Run
from sendan.language import say
from sendan.reports.number_text import ratio_text
from sendan.rules.code import Check, Code, Topic

_DASH = "—"


def is_shear_only(codes: Iterable[Code]) -> bool:
    return all(len(code.topics) <= 1 for code in codes)


def codes_of(*runs: Run) -> list[Code]:
    return [part.code for run in runs for part in run.parts]


def report_title(codes: Iterable[Code]) -> str:
    return say("pages.report_title" if is_shear_only(codes) else "topics.report_title")


def form_title(codes: Iterable[Code]) -> str:
    return say("form.title" if is_shear_only(codes) else "topics.form_title")


def shear_heading(name: str, codes: Iterable[Code]) -> str:
    """The heading of ``capacity``, ``capacity_kN`` or ``demand``, which says "shear" where there are other checks."""
    return say(f"pages.{name}" if is_shear_only(codes) else f"topics.{name}")


def ratio_heading(topic: Topic) -> str:
    return say(f"topics.ratio_{topic}")


def class_words(check: Check, ratios: Floats) -> Objects:
    """What a classification makes of some ratios. It is empty where there is no ratio."""
    places: Rows = np.select([ratios <= 1, ratios > 1], [0, 1], 2)
    return np.array([*map(str, check.classes), ""], dtype=object)[places]


def classes_note(check: Check) -> str:
    """How a classification's ratio is read. It is empty for any other check."""
    return say("topics.classes", first=check.classes[0], second=check.classes[1]) if check.classes else ""


class TopicColumn(NamedTuple):
    """``values`` are ratios, or the words of the failure mode."""

    topic: Topic
    heading: str
    values: Floats | Objects

    @property
    def is_ratio(self) -> bool:
        return self.topic != Topic.FAILURE_MODE

    def texts(self, rows: Rows | Sequence[int]) -> list[str]:
        values = self.values[np.asarray(rows, dtype=np.intp)].tolist()
        return [ratio_text(value) if self.is_ratio else value or _DASH for value in values]


def topic_columns(run: Run) -> list[TopicColumn]:
    """Each topic's ratio, and the failure mode. There are none where only shear is checked."""
    return [
        TopicColumn(topic, say("topics.failure_mode"), _failure_modes(run, ratios))
        if topic == Topic.FAILURE_MODE
        else TopicColumn(topic, ratio_heading(topic), ratios)
        for topic, ratios in run.topic_ratios.items()
    ]


def _failure_modes(run: Run, ratios: Floats) -> Objects:
    modes = filled(run.n, "")
    for part in run.parts:
        for check in part.code.checks:
            if check.classes:
                modes[part.rows] = class_words(check, ratios[part.rows])
    return modes
