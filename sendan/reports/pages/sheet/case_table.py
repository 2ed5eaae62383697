"""The table of a member's load cases. It has the forces and the ratio of each topic that the code checks."""

from collections.abc import Mapping
from urllib.parse import quote

import numpy as np
from markupsafe import Markup, escape

from sendan.arrays import Rows, spread
from sendan.checks.members import case_label
from sendan.checks.run import Run
from sendan.fields import SHEAR_PARTS
from sendan.language import say
from sendan.reports.number_text import ratio_text
from sendan.reports.pages.rendering import badge
from sendan.reports.topic_text import class_words
from sendan.rules.code import Code, Topic
from sendan.rules.loading.compose import DEFAULT_CODE, load_code
from sendan.units.output_units import amount, unit_text
from sendan.units.registry import FORCE, MOMENT

MOST_CASES = 50
# The topics that each moment counts in.
_MOMENTS = {"Md": {Topic.BENDING, Topic.TORSION}, "Md2": {Topic.BENDING, Topic.TORSION}, "Td": {Topic.TORSION}}


class CaseTable:
    """``files`` names the sheet of each row that has one."""

    def __init__(self, run: Run, code: Code | None, files: Mapping[int, str]) -> None:
        self._run, self._table, self._files = run, run.schedule.table, files
        self._topics = code.topics if code and len(code.topics) > 1 else ()
        self._classifications = {check.topic: check for check in (code.checks if code else ()) if check.classes}
        self._moments = [
            name
            for name, topics in _MOMENTS.items()
            if topics.intersection(self._topics) and name in self._table.values
        ]
        symbol_of = (code or load_code(DEFAULT_CODE)).symbol_of
        headers = [
            *(f"{symbol_of(name)} [{unit_text(FORCE)}]" for name in ("Vd", "Nd")),
            *(f"{symbol_of(name)} [{unit_text(MOMENT)}]" for name in self._moments),
            say("section.shear_capacity" if self._topics else "pages.capacity_kN"),
            *(say(f"section.topic_{topic}") for topic in self._topics),
            say("pages.ratio"),
        ]
        self.headers = Markup("".join(f'<th class="n">{escape(words)}</th>' for words in headers))

    def worse_alternatives(self, row: int, shown: Mapping[Topic, float]) -> list[str]:
        """A sentence for each topic whose ratio is larger under an alternative that the sheet does not show."""
        return [
            say("section.worse_alternative", topic=say(f"section.topic_{topic}"), ratio=ratio_text(worst))
            for topic, ratio in shown.items()
            if ratio_text(worst := self._run.topic_ratios[topic][row]) != ratio_text(ratio)
        ]

    def classes(self, row: int) -> list[tuple[str, str]]:
        """The label of each classification that applies to a row, and the row's class."""
        found = ((str(check.label), self._class(topic, row)) for topic, check in self._classifications.items())
        return [(label, word) for label, word in found if word]

    def _class(self, topic: Topic, row: int) -> str:
        check = self._classifications.get(topic)
        return str(class_words(check, self._run.topic_ratios[topic][[row]])[0]) if check else ""

    def lines(self, cases: Rows, own: int) -> Markup:
        run, lines = self._run, []
        shown = cases[:MOST_CASES].copy()
        if own not in shown:
            shown[-1] = own
        forces = [spread(self._table.value(name), shown).tolist() for name in ("Vd", "Nd")]
        if self._table.values.keys() & SHEAR_PARTS:  # the code works out a design shear for each term
            forces[0] = np.where(np.isnan(run.demand[shown]), forces[0], run.demand[shown]).tolist()
        forces += [spread(self._table.value(name), shown).tolist() for name in self._moments]
        dimensions = [FORCE, FORCE, *[MOMENT] * len(self._moments)]
        for row, *values in zip(shown.tolist(), *forces, strict=True):
            label = str(escape(case_label(self._table, row) or self._table.lines(np.array([row]))[0]))
            if row != own and row in self._files:
                label = f'<a class="sheet-link" href="{quote(self._files[row])}">{label}</a>'
            numbers = [*map(amount, values, dimensions), amount(run.capacity[row])]
            for topic in self._topics:
                numbers.append(escape(self._class(topic, row)) or ratio_text(run.topic_ratios[topic][row]))
            cells = "".join(f'<td class="n">{text}</td>' for text in (*numbers, ratio_text(run.ratio[row])))
            lines.append(
                f"<tr{' class=own' * (row == own)}><td>{label}</td>{cells}<td>{badge(run.status[row])}</td></tr>"
            )
        return Markup("".join(lines))
