"""STAAD's end forces, which act on the member: a positive axial force is compression only at its first node."""

from itertools import pairwise

from disguises.draft import Stage, disguise, need
from disguises.exports import model

NAMES = ["Axial Force", "Shear-Y", "Shear-Z", "Torsion", "Moment-Y", "Moment-Z"]


def _rows(draft, rng):
    """The first node need not have the lower number. A moment's sign is not known to tell the face, so there is one."""
    need(not draft.has("As_top"))
    model.leave_for_a_program(draft, rng, numbered=True)
    model.along(draft, rng, 2)
    draft.size_shears()
    rows = []
    for member in draft.members:
        nodes = rng.sample(range(1, 40), 2)
        for load in member.loads:
            each, sign = model.printed(load), model.shear_sign(load, 2)
            values = [sign * value or 0 for value in (-each.P, each.V, each.V_minor, 0, each.M_minor, each.M)]
            rows.append([int(member.id), 100 + model.combination(member, load), nodes[load.station], *values])
    return rows


def _hand_over(draft, rng, names, rows):
    model.hand_over(draft, rng, "staad.xlsx", [model.sheet("Beam End Forces", ["Beam", "L/C", "Node", *names], *rows)])


@disguise(Stage.LOADS, harmless=True, weight=0.7)
def staad_end_forces(draft, rng):
    names = [f"{name} ({'kN' if i < 3 else 'kN-m'})" for i, name in enumerate(NAMES)]
    _hand_over(draft, rng, names, _rows(draft, rng))


@disguise(Stage.LOADS, weight=0.7)
def staad_as_copied_from_the_screen(draft, rng):
    """The beam and the case are written only where they change."""
    rows = _rows(draft, rng)
    for above, row in reversed(list(pairwise(rows))):
        same = 2 if row[:2] == above[:2] else int(row[0] == above[0])
        row[:same] = [None] * same
    _hand_over(draft, rng, ["Fx kN", "Fy kN", "Fz kN", "Mx kNm", "My kNm", "Mz kNm"], rows)
