"""``curves.html``."""

from sendan.language import say
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.rendering import render
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.title_block import Project
from sendan.responses.curves import Curves, MemberCurve

_MOST_DRAWN = 200
_TAU = "τ [N/mm²]"


def _curve_plots(member: MemberCurve) -> list[Chart]:
    curve, plots = member.curve, []
    for label, column in (
        (say("pages.shear_strain"), curve.gamma),
        (say("pages.concrete_strain"), curve.eps_c),
        (say("pages.hoop_strain"), curve.eps_s),
        (say("pages.strut_angle"), curve.alpha),
    ):
        chart = Chart(label, _TAU, from_zero=column is not curve.alpha, height=250).add(column, curve.tau, line=True)
        for place, name in ((curve.peak, say("pages.limit_peak")), (curve.hoop_yield, say("pages.hoop_yield"))):
            if place is not None:
                chart.mark(column[place], curve.tau[place], name)
        plots.append(chart)
    return plots


def curves_page(curves: Curves, project: Project) -> str:
    drawn = [(member, _curve_plots(member)) for member in curves.curves[:_MOST_DRAWN]]
    return render("curves", project=project, curves=curves, drawn=drawn, accounts=reading_summaries(curves.schedule))
