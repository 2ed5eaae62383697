"""What the drawing of a section shows: the schedule's own values, and what the calculation made of them."""

import numpy as np

from sendan.arrays import NAN, Column
from sendan.checks.verdicts import Verdicts
from sendan.fields import CIRCLE, member_fields
from sendan.reports.graphics.section_drawing import DRAWN
from sendan.rules.second_direction.turned_inputs import SECOND
from sendan.units.registry import unit

_STRIPS = ("slab", "wall", "footing")


def drawn_values(verdicts: Verdicts) -> list[tuple[float, ...]]:
    """For each row, the values that ``DRAWN`` names."""
    evaluation = verdicts.evaluation
    code = evaluation.code

    def given(name: str) -> Column:
        return evaluation.inputs.get(code.own(name), NAN)

    def worked(name: str) -> Column:
        own = code.own(name)
        return evaluation.step(own) if own in code.steps else given(name)

    hogging = evaluation.truth(code.conditions["hogging"].holds)[0]
    other = worked("dc_other")

    round_ = given("shape") >= CIRCLE
    kinds = [i for i, words in enumerate(member_fields()["kind"].choices) if words[0] in _STRIPS]
    spaced = np.logical_or.reduce(
        np.broadcast_arrays(*(given(f"bar_count{face}") % 1 > 0 for face in ("", "_top", "_bottom")))
    )
    second = round_ & (np.abs(given("Vd2")) > 0) & verdicts.usage.inputs[code.own("Vd2")]
    for outcome in verdicts.outcomes:
        second = second | (outcome.applies & outcome.check.name.endswith(SECOND))
    values: dict[str, Column] = {name: given(name) for name in DRAWN} | {
        "d": np.fmin(given("d"), worked("d")),
        "dc": np.where(round_, worked("dc"), given("dc")),
        "dc_top": np.where(hogging | np.isnan(other), given("dc_top"), other),
        "dc_bottom": np.where(~hogging | np.isnan(other), given("dc_bottom"), other),
        "Aw": np.fmax(given("Aw"), given("rho_w")),  # only whether there are any
        "As_side": (given("As_side") > 0) & verdicts.usage.inputs[code.own("As_side")],
        "top_in_tension": hogging,
        "strip": np.isclose(given("bw"), unit("m").factor) & (np.isin(given("kind"), kinds) | spaced),
        "directions": 1 + second,
    }
    # With one layer of bars, a drawing shows only whether a face has steel. Many more members then share a drawing.
    for face in ("", "_top", "_bottom"):
        area = values[f"As{face}"]
        values[f"As{face}"] = np.where(values[f"As_inner{face}"] > 0, area, np.sign(area))
    columns = (np.broadcast_to(values[name], evaluation.n).astype(float).tolist() for name in DRAWN)
    # The drawings are cached by these values, and NaN equals nothing but the one object.
    return [tuple(value if value == value else np.nan for value in row) for row in zip(*columns, strict=True)]
