"""FrameWeb's pickup file: fixed widths, no units, and two concurrent sets of forces on a line."""

from disguises.draft import Export, Stage, disguise, need
from disguises.exports import model

HEADER = "PickUpNo,着目力,部材No,最大CaseNo,最小CaseNo,着目点,着目点距離,最大Md,最大Vd,最大Nd,最小Md,最小Vd,最小Nd"
POINTS = {"ITAN": 0, "JTAN": model.SPAN}


@disguise(Stage.LOADS, harmless=True, weight=0.7)
def frameweb_pickup(draft, rng):
    """The sign of a moment depends on how the member was drawn, so there is one face."""
    need(not draft.has("As_top"))
    model.leave_for_a_program(draft, rng, numbered=True)
    draft.take("length unit")
    model.extremes(draft, rng)
    model.along(draft, rng, len(POINTS))
    draft.size_shears()
    lines = [HEADER]
    for letter, field in (("M", "M"), ("S", "V"), ("N", "P")):
        for member in draft.members:
            for station, (point, distance) in enumerate(POINTS.items()):
                first, second = (load for load in member.loads if load.station == station)
                sets = {1: model.printed(first), 2: model.printed(second, -1)}
                cases = sorted(sets, key=lambda case: -getattr(sets[case], field))
                keys = "".join(f"{key:>5}" for key in (1, letter, member.id, *cases, point))
                values = "".join(f"{each.M:10.2f}{each.V:10.2f}{each.P:10.2f}" for each in map(sets.get, cases))
                lines.append(f"{keys}{distance:10.3f}{values}")
    end, encoding = rng.choice([("\n", "utf-8"), ("\r\n", "cp932")])
    draft.export = Export("pickup.pik", content="".join(line + end for line in lines).encode(encoding))
    draft.options["units"] = "kN,m"
