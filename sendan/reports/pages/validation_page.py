"""``validation.html``."""

from collections import Counter
from typing import Any

import numpy as np

from sendan import datasets
from sendan.checks.scoring.specimens import QIU_DC, QIU_RM, QIU_S
from sendan.checks.scoring.validation import Series, beta_n_curve, statistics
from sendan.language import say
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.rendering import render
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.title_block import Project
from sendan.rules.loading.compose import load_code
from sendan.units.registry import unit

# The code, a/d and pw of each line in the plot of βn.
_BETA_N = (
    ("jsce-2007", 3.0, 0.015),
    ("jsce-2007+tamura-1995", 3.0, 0.015),
    ("jsce-2007+tamura-1995", 3.0, 0.0075),
    ("jsce-2007+tamura-1995", 2.0, 0.0075),
    ("jsce-2007+tamura-1995-fem", 3.0, 0.015),
    ("jsce-2007+tamura-hyperbolic", 3.0, 0.015),
)


def _plots(series: list[Series]) -> list[Chart]:
    against = Chart(say("pages.calculated_kN"), say("pages.test_kN"), "diagonal")
    trends = {
        name: Chart(name, say("pages.test_over_calc"), "level", from_zero=False) for name in ("a/d", "pw", "M0/Mu")
    }
    for style, each in enumerate(series):
        rows = each.counted
        against.add(each.capacity[rows] / 1e3, each.Vtest[rows] / 1e3, each.code.name, style=style)
        for name, chart in trends.items():
            chart.add(each.parameters[name][rows], each.ratio[rows], each.code.name, style=style)
    return [against, *trends.values()]


def _beta_n() -> Chart:
    chart, m = Chart("M0/Mu", "βn", from_zero=False, width=640, height=340), np.linspace(-0.3, 0.1, 401)
    for code, a_d, pw in _BETA_N:
        name = code.removeprefix("jsce-2007+")
        name += f" (a/d = {a_d:g}, pw = {pw:.2%})" if "1995" in code else ""
        chart.add(m, beta_n_curve(code, m, a_d, pw), name, line=True)
    return chart


def _printed(first: Series) -> dict[str, Any] | None:
    """A paper's own calculated column beside what its formula gives here."""
    if first.dataset not in datasets.NAMES or first.design:
        return None
    table = datasets.load(first.dataset)

    def under(code: str) -> Series:
        return Series(first.dataset, first.schedule, load_code(code), design=False)

    if first.dataset == "tamura1995":
        codes = ("niwa-1986", "tamura-hyperbolic", "tamura-1995")
        columns = [
            table["Vb [tf]"],
            table["printed Vyd0 [tf]"],
            *(under(code).capacity / unit("tf").factor for code in codes),
        ]
        headers = [
            f"{say('pages.test')} [tf]",
            f"{say('pages.printed')} Vyd0 [tf]",
            *(f"{code} [tf]" for code in codes),
        ]
        notes, form = [say("pages.tamura_printed")], "{:.2f}"
    else:
        test = table["tau/fc test"].to_numpy()
        ours = test / under("qiu-1999").ratio
        calculated, ratio = table["tau/fc printed calculation"], table["printed ratio"]
        columns = [test, calculated, ours, ratio, calculated / test, ours / test]
        over = say("pages.calc_over_test")
        headers = [f"τ/fc {say('pages.test')}", f"τ/fc {say('pages.printed')}", "τ/fc Sendan"]
        headers += [f"{over}, {say('pages.printed')}", f"{over}, {say('pages.reworked')}", f"{over}, Sendan"]
        means = {"printed": ratio.mean(), "reworked": (calculated / test).mean(), "ours": (ours / test).mean()}
        notes = [
            say("pages.qiu_printed", gap=np.abs(ours - calculated).max(), **means),
            say("pages.qiu_sizes", Rm=QIU_RM, dc=QIU_DC, s=QIU_S),
        ]
        form = "{:.3f}"
    rows = [(name, *map(form.format, numbers)) for name, *numbers in zip(table["id"], *columns, strict=True)]
    return {"headers": headers, "rows": rows, "notes": notes}


def _left_out(each: Series) -> list[tuple[str, list[str], int]]:
    ids = each.schedule.table.text("id")
    common = Counter(each.left_out[~each.counted]).most_common(50)
    return [(reason, ids[each.left_out == reason][:15].tolist(), count) for reason, count in common]


def validation_page(series: list[Series], project: Project) -> str:
    tables = []
    for name in dict.fromkeys(each.dataset for each in series):
        own = [each for each in series if each.dataset == name]
        bundled = name in datasets.NAMES and own[0].schedule.sources[0].path is None
        tables.append(
            {
                "name": name,
                "credit": datasets.credit(name) if bundled else "",
                "statistics": [
                    (each.code.name, mode, statistics(each.ratio[rows]), int((~each.counted).sum()))
                    for each in own
                    for mode, rows in each.groups().items()
                ],
                "left_out": [(each.code.name, *item) for each in own for item in _left_out(each)],
                "plots": _plots(own),
                "printed": _printed(own[0]) if bundled else None,
                "accounts": [] if bundled else reading_summaries(own[0].schedule),
            }
        )
    alerts = dict.fromkeys(text for each in series for text in (*each.run.cautions, *each.schedule.warnings))
    return render(
        "validation", project=project, tables=tables, design=series[0].design, beta_n=_beta_n(), alerts=list(alerts)
    )
