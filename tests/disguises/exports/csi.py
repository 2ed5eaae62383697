"""ETABS and SAP2000. A table has its title, its fields and its units above the rows."""

from dataclasses import dataclass, replace
from enum import Enum

from disguises.draft import Draft, Stage, disguise, need
from disguises.exports import model
from disguises.exports.model import SPAN, Forces, Units
from disguises.members import Member

STORY = "Story2"


class Program(Enum):
    ETABS = "etabs.xlsx"
    SAP2000 = "sap2000.xlsx"


@dataclass(frozen=True)
class Line:
    """A row of the table of forces. ``along`` is the share of the span."""

    member: Member
    case: str
    case_type: str
    along: float
    forces: Forces
    step: str | None = None
    step_number: int | None = None


@dataclass
class Model:
    draft: Draft
    program: Program
    units: Units
    properties: dict[Member, str]

    def unique_name(self, member):
        return 900 + self.draft.all_members.index(member)


def _start(draft, rng, program=None):
    program = program or rng.choice(list(Program))
    names = {member: _property(draft, member, number) for number, member in enumerate(draft.members, 1)}
    model.leave_for_a_program(draft, rng, numbered=program is Program.SAP2000)
    units = rng.choice([*model.METRIC, *draft.say([], [model.KIPS])])
    if program is Program.SAP2000:
        units = replace(units, force={"kN": "KN", "tonf": "Tonf", "kip": "Kip"}.get(units.force, units.force))
    return Model(draft, program, units, names)


def _property(draft, member, number):
    section = member.section
    size = f"D{section.diameter}" if section.diameter else f"{section.bw}X{section.h}"
    return f"{draft.kind.value}{size}-{chr(ord('A') + number - 1)}"


def _lines(draft, rng, envelope=False):
    stations = rng.choice([2, 3])
    model.along(draft, rng, stations)
    if envelope:
        model.envelopes(draft, rng)
    draft.size_shears()
    form = rng.choice(["ENV{}", "1.2D+RSX{}"] if envelope else ["COMB{}", "ULS{}", "DCon{}"])
    lines = []
    for member in draft.all_members:
        own = []
        for load in member.loads:
            sign, case = model.shear_sign(load, stations), form.format(model.combination(member, load))
            step = {1: "Max", -1: "Min"}[sign] if envelope else None
            own.append(
                Line(member, case, "Combination", load.station / (stations - 1), model.printed(load, sign), step)
            )
        lines += sorted(own, key=lambda line: (line.case, line.step or ""))
    return lines


def _with_other_cases(built, rng, lines, modes):
    """Before its combinations each member has a small dead load, and may have mode shapes with large numbers."""
    modal = "LinModEigen" if built.program is Program.ETABS else "LinModal"
    result = []
    for member in built.draft.all_members:
        own = [line for line in lines if line.member is member]
        first = own[0]
        dead = Forces(*(0.3 * value for value in vars(first.forces).values()))
        result.append(replace(first, case="Dead", case_type="LinStatic", forces=dead, step=None))
        for number in (1, 2, 3) if modes else ():
            shear = rng.choice([1, -1]) * rng.uniform(3, 9) * max(abs(line.forces.V) for line in own)
            result.append(Line(member, "Modal", modal, 0, Forces(shear / 20, shear, 0, 2 * shear, 0), "Mode", number))
        result += own
    return result


def _table(name, title, fields, rows):
    """``fields`` gives each one's unit."""
    return model.sheet(name, [f"TABLE:  {title}"], fields, fields.values(), *rows)


def _forces(built, lines):
    units, etabs = built.units, built.program is Program.ETABS
    force, moment = units.force, f"{units.force}-{units.length}"
    six = {"P": force, "V2": force, "V3": force, "T": moment, "M2": moment, "M3": moment}
    rows = []
    for line in lines:
        each, member, (station,) = line.forces, line.member, units.lengths(SPAN * line.along)
        values = units.forces(each.P, each.V, each.V_minor) + units.moments(0, each.M_minor, each.M)
        case, unique = [line.case, line.case_type, line.step, line.step_number], built.unique_name(member)
        if etabs:
            rows.append([STORY, member.id, unique, *case, station, *values, unique, station])
        else:
            rows.append([member.id, station, *case, *values, f"{member.id}-1", station])
    if etabs:
        kind = "Column" if model.is_upright(built.draft) else "Beam"
        keys = dict.fromkeys(["Story", kind, "Unique Name", "Output Case", "Case Type", "Step Type", "Step Number"])
        fields = keys | {"Station": units.length} | six | {"Element": None, "Elem Station": units.length}
        return _table(f"Element Forces - {kind}s", f"Element Forces - {kind}s", fields, rows)
    keys = {"Frame": "Text", "Station": units.length, "OutputCase": "Text", "CaseType": "Text", "StepType": "Text"}
    fields = keys | {"StepNum": "Unitless"} | six | {"FrameElem": "Text", "ElemStation": units.length}
    return _table("Element Forces - Frames", "Element Forces - Frames", fields, rows)


def _assignments(built):
    rows = []
    for member, name in built.properties.items():
        shape = "Circle" if member.section.diameter else "Rectangular"
        if built.program is Program.ETABS:
            rows.append([STORY, member.id, built.unique_name(member), f"Concrete {shape}", "N.A.", name])
        else:
            rows.append([member.id, shape, "N.A.", name, name, "Default"])
    if built.program is Program.ETABS:
        fields = dict.fromkeys(["Story", "Label", "UniqueName", "Shape", "Auto Select List", "Section Property"])
        return _table("Frame Assigns - Sect Prop", "Frame Assignments - Section Properties", fields, rows)
    fields = dict.fromkeys(["Frame", "SectionType", "AutoSelect", "AnalSect", "DesignSect", "MatProp"], "Text")
    return _table("Frame Section Assignments", "Frame Section Assignments", fields, rows)


def _other_tables(built, rng):
    """Tables with sizes, forces and the members' own labels, none of which is a schedule."""
    units, members = built.units, built.draft.members
    force, length = units.force, units.length
    outlines = [
        [built.properties[member], "CONC", *units.lengths(member.section.h / 1000, member.section.bw / 1000)]
        for member in members
        if not member.section.diameter
    ]

    def large():
        return units.forces(*(rng.uniform(2000, 9000) for _ in range(3)))

    reactions = [[str(joint), "COMB1", "Combination", *large()] for joint in (1, 2, 11, 12)]
    if built.program is Program.SAP2000:
        case = {"OutputCase": "Text", "CaseType": "Text"}
        three = dict.fromkeys(["F1", "F2", "F3"], force)
        ends = [[member.id, str(i), str(i + 1), *units.lengths(SPAN)] for i, member in enumerate(members, 1)]
        return [
            _table(
                "Program Control",
                "Program Control",
                {"ProgramName": "Text", "Version": "Text", "CurrUnits": "Text"},
                [["SAP2000", "23.3.1", f"{force}, {length}, C"]],
            ),
            _table(
                "Connectivity - Frame",
                "Connectivity - Frame",
                {"Frame": "Text", "JointI": "Text", "JointJ": "Text", "Length": length},
                ends,
            ),
            _table(
                "Frame Props 01 - General",
                "Frame Section Properties 01 - General",
                {"SectionName": "Text", "Material": "Text", "t3": length, "t2": length},
                outlines,
            ),
            _table("Joint Reactions", "Joint Reactions", {"Joint": "Text"} | case | three, reactions),
            _table(
                "Element Joint Forces - Frames",
                "Element Joint Forces - Frames",
                {"Frame": "Text", "Joint": "Text"} | case | three,
                [[*end[:2], "COMB1", "Combination", *large()] for end in ends],
            ),
        ]
    case = dict.fromkeys(["Output Case", "Case Type"])
    named = dict.fromkeys(["Name", "Material"])
    return [
        _table(
            "Story Definitions",
            "Story Definitions",
            {"Tower": None, "Name": None, "Height": length},
            [["T1", STORY, *units.lengths(3.5)]],
        ),
        _table(
            "Frame Sec Def - Conc Rect",
            "Frame Section Property Definitions - Concrete Rectangular",
            named | {"Depth": length, "Width": length},
            outlines,
        ),
        _table(
            "Slab Property Definitions",
            "Slab Property Definitions",
            named | {"Slab Thickness": length, "v13 Modifier": None},
            [["S200", "CONC", *units.lengths(0.2), 1]],
        ),
        _table(
            "Joint Reactions",
            "Joint Reactions",
            dict.fromkeys(["Story", "Label"]) | case | dict.fromkeys(["FX", "FY", "FZ"], force),
            [["Base", *row] for row in reactions],
        ),
        _table(
            "Story Forces",
            "Story Forces",
            {"Story": None} | case | {"Location": None} | dict.fromkeys(["P", "VX", "VY"], force),
            [[STORY, "COMB1", "Combination", "Bottom", *large()]],
        ),
    ]


def _finish(built, rng, lines, others=()):
    sheets = [_forces(built, lines), *others]
    model.hand_over(built.draft, rng, built.program.value, sorted(sheets, key=lambda sheet: sheet.name))


def _whole_workbook(draft, rng, program):
    built = _start(draft, rng, program)
    lines = _with_other_cases(built, rng, _lines(draft, rng), modes=False)
    _finish(built, rng, lines, [_assignments(built), *_other_tables(built, rng)])


@disguise(Stage.LOADS, harmless=True, weight=0.5)
def csi_element_forces(draft, rng):
    built = _start(draft, rng)
    _finish(built, rng, _lines(draft, rng))


@disguise(Stage.LOADS, harmless=True, weight=0.5)
def etabs_whole_workbook(draft, rng):
    _whole_workbook(draft, rng, Program.ETABS)


@disguise(Stage.LOADS, harmless=True, weight=0.5)
def sap2000_whole_workbook(draft, rng):
    _whole_workbook(draft, rng, Program.SAP2000)


@disguise(Stage.LOADS, harmless=True, weight=0.5)
def csi_mode_shapes(draft, rng):
    built = _start(draft, rng)
    _finish(built, rng, _with_other_cases(built, rng, _lines(draft, rng), modes=True))


@disguise(Stage.LOADS, harmless=True)
def csi_envelope(draft, rng):
    built = _start(draft, rng)
    _finish(built, rng, _lines(draft, rng, envelope=True))


@disguise(Stage.LOADS, harmless=True, weight=0.7)
def csi_sections_by_property(draft, rng):
    """Some properties serve two members, of which either may be the one that fails."""
    built = _start(draft, rng)
    draft["id"].name, draft["id"].source = rng.choice(["ID", draft.say("符号", "Mark")]), built.properties.get
    for member in rng.sample(draft.members, rng.randint(1, len(draft.members))):
        loads = [replace(load, use=load.use * 0.95 / max(each.use for each in member.loads)) for load in member.loads]
        twin = replace(member, id=f"{member.id}0{len(draft.alike)}", loads=loads)
        if rng.random() < 0.5:
            member.loads, twin.loads = twin.loads, member.loads
        draft.alike.append(twin)
        built.properties[twin] = built.properties[member]
    others = _other_tables(built, rng) if rng.random() < 0.5 else []
    _finish(built, rng, _lines(draft, rng), [_assignments(built), *others])


@disguise(Stage.LOADS)
def sap2000_concurrent_extremes(draft, rng):
    """A step such as "Max V2" has the forces that act with that extreme, so the rows are not an envelope."""
    need(draft.axial)
    built = _start(draft, rng, Program.SAP2000)
    model.extremes(draft, rng)
    draft.size_shears()
    lines = []
    for member in draft.members:
        sets = [model.printed(load, sign) for load, sign in zip(member.loads, (1, -1), strict=True)]
        for field, name in (("P", "P"), ("V", "V2"), ("M", "M3")):
            low, high = sorted(sets, key=lambda forces, field=field: getattr(forces, field))
            lines += [
                Line(member, "ENV1", "Combination", 0, *row) for row in ((high, f"Max {name}"), (low, f"Min {name}"))
            ]
    _finish(built, rng, lines)


@disguise(Stage.LOADS, harmless=True, weight=0.7)
def etabs_shear_design_envelope(draft, rng):
    """The design table has a shear and its combination, and no other force."""
    need(not draft.axial and not model.is_upright(draft) and not draft.has("As_top"))
    built = _start(draft, rng, Program.ETABS)
    for member in draft.members:
        member.loads = [max(member.loads, key=lambda load: load.use)]
    model.along(draft, rng, 3)
    draft.size_shears()
    keys = dict.fromkeys(["Story", "Label", "UniqueName", "Section", "Location", "Shear Design Combo"])
    rows = [
        [
            STORY,
            member.id,
            built.unique_name(member),
            built.properties[member],
            place,
            "DCon2",
            load.Vd,
            round(2.1 * load.Vd),
        ]
        for member in draft.members
        for place, load in zip(("End-I", "Middle", "End-J"), member.loads, strict=True)
    ]
    fields = keys | {"Shear Force": "kN", "VRebar (Av/s)": "mm²/m"}
    table = _table("Conc Bm Shr Env", "Concrete Beam Shear Envelope - ACI 318-19", fields, rows)
    model.hand_over(draft, rng, Program.ETABS.value, [table])
