"""An audit in the user's language, for the terminal, the page and the workbook."""

import itertools
from typing import NamedTuple

import numpy as np

from sendan.arrays import Objects
from sendan.checks.audit.audit import Audit, Finding
from sendan.checks.audit.audit_table import audit_table
from sendan.checks.audit.cells_and_rows import Pairs
from sendan.checks.audit.result_columns import Kind
from sendan.checks.members import case_label
from sendan.language import brief, say
from sendan.reports.number_text import figure, ratio_text
from sendan.reports.status_text import status_text
from sendan.units.output_units import spelt

_MOST_NAMED = 6


class Difference(NamedTuple):
    step: str
    is_first: bool
    theirs: str
    ours: str
    percent: str
    cell: str


class AuditedRow(NamedTuple):
    """``differences`` are in the order of calculation."""

    row: int
    member: str
    case: str
    finding: str
    is_wrong_ok: bool
    differences: list[Difference]


def step_word(pairs: Pairs) -> str:
    """Such as ``βn``."""
    if pairs.quantity.kind == Kind.STEP:
        return pairs.code.steps[pairs.name].symbol.replace("_", "")
    word, topic = say(f"audit.kind_{pairs.quantity.kind.value}"), pairs.quantity.topic
    return say("topics.of_topic", word=word, topic=say(f"checks.topic_{topic}")) if topic else word


def step_words(audit: Audit) -> Objects:
    """For each of an audit's sources."""
    return np.array([step_word(pairs) for pairs in audit.sources], dtype=object)


def finding_words() -> dict[str, str]:
    return {str(finding): say(f"audit.finding_{finding.name.lower()}") for finding in Finding}


def _listed(texts: list[str], total: int) -> str:
    return ", ".join([*texts[:_MOST_NAMED], *["…"] * (total > _MOST_NAMED)])


def wrong_oks(audit: Audit) -> str:
    """A line on the rows that their author passed and Sendan fails, or nothing."""
    count, ids = audit.count(Finding.WRONG_OK), audit.run.schedule.table.text("id")
    names = list(dict.fromkeys(ids[audit.found["row"][audit.found["finding"] == Finding.WRONG_OK]]))
    members = _listed([brief(name, 30) for name in names[:_MOST_NAMED]], len(names))
    return say("audit.wrong_oks", count=count, members=members) if count else ""


def outcome(audit: Audit) -> str:
    """How much was compared, and what came of it."""
    rows = audit.found.drop_duplicates("row")
    if rows.empty:
        said = [say("audit.all_agree", compared=audit.compared)]
    else:
        counts = rows["first"].map(dict(enumerate(step_words(audit)))).value_counts(sort=False)
        commonest = sorted(counts.items(), key=lambda each: -each[1])
        steps = [say("audit.step_count", step=step, count=count) for step, count in commonest]
        said = [
            say("audit.some_differ", compared=audit.compared, count=len(audit.found), rows=len(rows)),
            say("audit.first_steps", steps=_listed(steps, len(steps))),
        ]
    return " ".join([*said, *([say("audit.left_out", count=audit.left_out)] if audit.left_out else [])])


def columns_compared(audit: Audit) -> str:
    headers = dict.fromkeys(brief(pairs.header, 40) for pairs in audit.sources)
    return say("audit.columns", headers=brief(", ".join(headers), 600))


def audited_rows(audit: Audit, most: int) -> tuple[list[AuditedRow], int]:
    """The first rows with a disagreement, and how many more there are."""
    run, table, findings, steps = audit.run, audit.run.schedule.table, finding_words(), step_words(audit)
    rows = audit.found["row"].unique()
    found = audit.found[audit.found["row"].isin(rows[:most])]
    lines = audit_table(audit, len(found)).assign(row=found["row"], source=found["source"])
    has_several_sheets = len({pairs.cells.block.grid for pairs in audit.sources}) > 1
    listed = []
    for row, group in itertools.groupby(lines.to_dict("records"), key=lambda line: int(line["row"])):
        own, differences = list(group), list[Difference]()
        for line in sorted(own, key=lambda line: audit.sources[line["source"]].order):
            unit, percent = spelt(line["unit"]), line["difference [%]"]
            if line["finding"] == Finding.VALUE:
                theirs, ours = (f"{figure(line[name])} {unit}".strip() for name in ("theirs", "sendan"))
            else:
                theirs, ours = (
                    brief(line["typed"], 16),
                    f"{status_text(run.status[row])} ({ratio_text(run.ratio[row])})",
                )
            change = f"{percent:+,.1f}%".replace("-", "−") if np.isfinite(percent) else ""
            sheet = f"{line['sheet'] or line['file']} " if has_several_sheets else ""
            cell = f"{sheet}{line['cell']} · {brief(line['header'], 30)}"
            differences.append(Difference(steps[line["source"]], not differences, theirs, ours, change, cell))
        gravest = own[0]["finding"]
        names = own[0]["id"], case_label(table, row)
        listed.append(AuditedRow(row, *names, findings[gravest], gravest == Finding.WRONG_OK, differences))
    return listed, len(rows) - len(listed)
