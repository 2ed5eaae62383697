"""MIDAS. Shear-z and Moment-y are the main pair, and each header has its unit."""

from disguises.draft import Stage, disguise
from disguises.exports import model

ENGLISH = ["Elem", "Load", "Part", "Axial", "Shear-y", "Shear-z", "Torsion", "Moment-y", "Moment-z"]
JAPANESE = ["要素", "荷重", "位置", "軸力", "せん断-y", "せん断-z", "ねじり", "曲げ-y", "曲げ-z"]


def _forces(draft, rng, envelope=False):
    model.leave_for_a_program(draft, rng, numbered=True)
    units, stations = rng.choice(model.METRIC), rng.choice([2, 3])
    model.along(draft, rng, stations)
    if envelope:
        model.envelopes(draft, rng)
    draft.size_shears()
    names = draft.say(JAPANESE, ENGLISH)
    header = names[:3] + [f"{name} ({units.force})" for name in names[3:6]]
    header += [f"{name} ({units.force}*{units.length})" for name in names[6:]]
    rows = []
    for member in draft.members:
        element = int(member.id)
        parts = [f"I[{element}]", *["2/4"] * (stations - 2), f"J[{element + 1}]"]
        for load in member.loads:
            sign = model.shear_sign(load, stations)
            each, step = model.printed(load, sign), {1: "(max)", -1: "(min)"}[sign] if envelope else ""
            values = units.forces(each.P, each.V_minor, each.V) + units.moments(0, each.M, each.M_minor)
            rows.append([element, f"cLCB{model.combination(member, load)}{step}", parts[load.station], *values])
    return model.sheet(draft.say("梁要素断面力", "Beam Force"), header, *sorted(rows, key=lambda row: row[1]))


@disguise(Stage.LOADS, harmless=True, weight=0.7)
def midas_whole_workbook(draft, rng):
    forces = _forces(draft, rng)
    numbers = [int(member.id) for member in draft.members]
    nodes = [*numbers, numbers[-1] + 1]
    sheets = [
        model.sheet(
            "Node", ["Node", "X (m)", "Y (m)", "Z (m)"], *([node, 6 * i, 0, 0] for i, node in enumerate(nodes))
        ),
        model.sheet(
            "Element",
            ["Element", "Type", "Material", "Property", "Node1", "Node2", "Hook/Gap (m)", "Tension (kN)"],
            *([number, "BEAM", 1, i, number, number + 1, 0, 0] for i, number in enumerate(numbers, 1)),
        ),
        model.sheet(
            "Reaction",
            ["Node", "Load", "FX (kN)", "FY (kN)", "FZ (kN)", "MX (kN*m)", "MY (kN*m)", "MZ (kN*m)"],
            *([node, "cLCB1", 120, 0, rng.randint(2000, 9000), 0, 310, 0] for node in nodes),
        ),
    ]
    sheets.insert(rng.randint(0, len(sheets)), forces)
    model.hand_over(draft, rng, "midas.xlsx", sheets)


@disguise(Stage.LOADS, harmless=True)
def midas_envelope(draft, rng):
    model.hand_over(draft, rng, "midas.xlsx", [_forces(draft, rng, envelope=True)])
