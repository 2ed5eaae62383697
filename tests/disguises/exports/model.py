"""What every export starts from: labels, loads along the members, envelopes and units."""

from dataclasses import dataclass, replace

from disguises.draft import Export, Medium, need
from disguises.grid import Sheet, row_of
from disguises.kinds.units import G
from disguises.members import Kind, compression


@dataclass(frozen=True)
class Units:
    """The sizes are how many kN and how many m make one unit."""

    force: str
    length: str
    force_size: float = 1
    length_size: float = 1

    def forces(self, *values):
        return [round(value / self.force_size, 4) for value in values]

    def moments(self, *values):
        return [round(value / self.force_size / self.length_size, 4) for value in values]

    def lengths(self, *values):
        return [round(value / self.length_size, 4) for value in values]


METRIC = [Units("kN", "m")] * 4 + [Units("tonf", "m", G), Units("N", "mm", 0.001, 0.001)]
KIPS = Units("kip", "ft", 4.448222, 0.3048)
SPAN = 6  # m


@dataclass(frozen=True)
class Forces:
    """A load as programs print it: tension is positive, and the shear has a sign."""

    P: float
    V: float
    V_minor: float
    M: float
    M_minor: float


def printed(load, sign=1):
    """A moment that the check does not use is made up."""
    return Forces(-load.Nd, sign * load.Vd, load.Vd2, load.Md or sign * round(1.1 * load.Vd), load.Md2)


def leave_for_a_program(draft, rng, numbered):
    """Takes the loads out of the schedule. Most programs know their members only by number."""
    draft.leaves("moment sign")
    draft.take("id", "force unit", "force size", "story")
    draft.remove_loads()
    first = rng.choice([1, 11, 101])
    for number, member in enumerate(draft.members, first) if numbered else []:
        member.id = str(number)


def lesser(rng, load, **changes):
    """Another load like this one, which cannot govern."""
    return replace(load, use=min(load.use, 1) * rng.uniform(0.3, 0.9), **changes)


def along(draft, rng, stations):
    """Each load comes to act at one of the stations, and lesser ones at the others."""
    for member in draft.all_members:
        loads = []
        for load in member.loads:
            at = rng.choice([0, stations - 1])
            loads += [replace(load, station=i) if i == at else lesser(rng, load, station=i) for i in range(stations)]
        member.loads = loads


def opposite(rng, member, load):
    """A lesser load with more compression, and with its moment the other way."""
    return lesser(rng, load, Nd=load.Nd + compression(rng, member.section), Md=-round(load.Md * rng.uniform(1, 1.1)))


def envelopes(draft, rng):
    """Each load becomes a Max row and then a Min row. The larger shear is mostly in the row of the compression."""
    need(draft.axial and not any(load.skew for load in draft.loads))
    for member in draft.all_members:
        loads = []
        for load in member.loads:
            high = replace(load, Md=abs(load.Md))
            low = opposite(rng, member, high)
            if rng.random() < 0.8:
                high.use, low.use = low.use, high.use
            high.partner, low.partner = low, high
            loads += [high, low]
        member.loads = loads


def extremes(draft, rng):
    """Each member keeps its worst load and gains an opposite one. Each of the two acts as it stands."""
    need(not any(load.skew for load in draft.loads))
    for member in draft.all_members:
        worst = max(member.loads, key=lambda load: load.use)
        other = opposite(rng, member, worst) if draft.axial else lesser(rng, worst, Md=-worst.Md)
        if rng.random() < 0.5:
            worst.use, other.use = other.use, worst.use
        member.loads = [worst, other]


def shear_sign(load, stations):
    """Negative at the far end, and in a Min row."""
    is_negative = load.Nd > load.partner.Nd if load.partner else load.station == stations - 1
    return -1 if is_negative else 1


def combination(member, load):
    """A name for the load's case, as in a model."""
    return list(dict.fromkeys(each.case for each in member.loads)).index(load.case) + 1


def is_upright(draft):
    return draft.kind in (Kind.COLUMN, Kind.PILE)


def sheet(name, *rows):
    return Sheet(name, above=[row_of(*row) for row in rows])


def hand_over(draft, rng, file_name, sheets):
    """The export is a file of its own, or was pasted into the schedule's workbook."""
    pasted = draft.medium is Medium.XLSX and rng.random() < 0.25
    draft.export = Export(file_name, sheets, beside_the_sections=pasted)
