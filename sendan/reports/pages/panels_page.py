"""``panels.html``."""

import numpy as np

from sendan.language import say
from sendan.mechanics.membrane_panel import Response
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.rendering import render
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.title_block import Project
from sendan.responses.panels import PanelResult, Panels

_MOST_DRAWN = 200
_TAU = "τ [N/mm²]"


def _limits(response: Response) -> dict[str, int]:
    """The limit states' names and places. The peak joins the name of any state that it coincides with."""
    named: dict[int, list[str]] = {}
    for name, place in response.limits.items():
        named.setdefault(place, []).append(say(f"pages.limit_{name}"))
    return {", ".join(names): place for place, names in sorted(named.items())}


def _panel_plots(response: Response) -> list[Chart]:
    history = response.history
    path = Chart(say("pages.shear_strain"), _TAU).add(history.gamma, history.tau, line=True)
    stresses = Chart("σ [N/mm²]", _TAU, equal=True)
    strains = Chart("ε", "γ/2", equal=True)
    turn = np.linspace(0, 2 * np.pi, 97)
    for name, place in _limits(response).items():
        path.mark(history.gamma[place], history.tau[place], name)
        for chart, first, second in ((stresses, history.f1, history.f2), (strains, history.eps1, history.eps2)):
            centre, radius = (first[place] + second[place]) / 2, (first[place] - second[place]) / 2
            chart.add(centre + radius * np.cos(turn), radius * np.sin(turn), name, line=True)
    energy = Chart(say("pages.shear_strain"), say("pages.energy_share"))
    for name, column in list(response.energy.items())[1:]:
        energy.add(history.gamma, 100 * column / response.energy["work"], say(f"pages.energy_{name}"), line=True)
    return [path, energy, stresses, strains]


def _drawn(result: PanelResult, response: Response) -> tuple[PanelResult, dict[str, int], list[Chart]]:
    return result, _limits(response), _panel_plots(response)


def panels_page(panels: Panels, project: Project, credit: str) -> str:
    drawn = [_drawn(result, result.response) for result in panels.results[:_MOST_DRAWN] if result.response]
    read = [] if credit else reading_summaries(panels.schedule)
    return render("panels", project=project, panels=panels, drawn=drawn, credit=credit, accounts=read)
