"""True members: sections that could be built, under loads that bring them near their capacity."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum
from random import Random

from disguises import hand
from disguises.hand import FlatSlab, Section

JIS_AREAS = {10: 71.33, 13: 126.7, 16: 198.6, 19: 286.5, 22: 387.1, 25: 506.7, 29: 642.4, 32: 794.2}
MOST_CORRECTIONS = 12
LARGE = 10_000  # kN


class Kind(Enum):
    """The value starts a member's id."""

    BEAM = "G"
    SLAB = "S"
    COLUMN = "C"
    PILE = "P"
    FLAT_SLAB = "A"


@dataclass(frozen=True)
class Bars:
    """Main bars, or the legs of one stirrup. A slab's bars and all stirrups have a spacing."""

    count: float
    size: int
    jis: bool
    spacing: int = 0

    @property
    def area(self) -> float:
        return self.count * (JIS_AREAS[self.size] if self.jis else math.pi * self.size**2 / 4)

    @property
    def name(self) -> str:
        return f"D{self.size}" if self.jis else f"H{self.size}"

    @property
    def counted(self) -> str:
        return f"{self.count:g}{'-' if self.jis else ''}{self.name}"


@dataclass(eq=False)
class Load:
    """``use`` is the ratio aimed at. Vd follows from it once the section is final, and Vd2 is ``skew`` times Vd."""

    case: str
    use: float
    Nd: float = 0
    Md: float = 0
    Vd: float = 0
    skew: float = 0
    Vd2: float = 0
    Md2: float = 0
    station: int = 0  # counted along the member
    places: tuple["Member", ...] = ()  # the sections that it may act on, where they vary along the member
    partner: "Load | None" = field(default=None, repr=False)  # the other row of an envelope


@dataclass(eq=False)
class Member:
    id: str
    section: Section
    bars: Bars
    stirrups: Bars | None = None
    loads: list[Load] = field(default_factory=list)
    top_bars: Bars | None = None
    cross_bars: Bars | None = None  # a flat slab's second direction
    signed: bool = True  # whether its moments tell which face is in tension

    def set_stirrups(self, stirrups: Bars | None) -> None:
        self.stirrups = stirrups
        self.section.Aw, self.section.s = (stirrups.area, stirrups.spacing) if stirrups else (0, 0)

    def set_bars(self, bars: Bars) -> None:
        self.bars, self.section.As = bars, bars.area

    def set_top_bars(self, bars: Bars) -> None:
        self.top_bars, self.section.As_top = bars, bars.area

    def size_shears(self, code: str) -> None:
        """Beyond a haunch's share the ratio is a straight line in the shear, so two large shears fix it."""
        for load in self.loads:
            near, far = (self._ratio(code, replace(load, Vd=Vd, Vd2=load.skew * Vd)) for Vd in (LARGE, 2 * LARGE))
            Vd = LARGE * (1 + (load.use - near) / (far - near))
            for _ in range(MOST_CORRECTIONS):  # Eurocode's check of the chord bends that line
                ratio = self._ratio(code, replace(load, Vd=Vd, Vd2=load.skew * Vd))
                if abs(ratio / load.use - 1) < 0.001:
                    break
                Vd *= (load.use / ratio) ** 0.7
            else:  # it jumps over the ratio that was meant, so stay below the jump
                while self._ratio(code, replace(load, Vd=Vd, Vd2=load.skew * Vd)) > min(load.use, 0.95):
                    Vd *= 0.95
            load.Vd, load.Vd2 = (round(each, 1) if each < 200 else round(each) for each in (Vd, load.skew * Vd))

    def ratio(self, code: str) -> float:
        return max(self._ratio(code, load) for load in self.loads)

    def _ratio(self, code: str, load: Load) -> float:
        if load.partner:
            Nds, Mds = (load.Nd, load.partner.Nd), (load.Md, load.partner.Md)
            return hand.envelope_ratio(code, self.section, load.Vd, Nds, Mds)
        if load.Vd2:
            return hand.two_way_ratio(code, self.section, load.Vd, load.Vd2, load.Nd, load.Md, load.Md2)
        places = load.places or [self]
        return max(hand.ratio(code, place.section, load.Vd, load.Nd, load.Md, self.signed) for place in places)


def draw_members(rng: Random, kind: Kind, jis: bool, cases: list[str], axial: bool) -> list[Member]:
    """The members of one schedule. They share their materials."""
    materials = {
        "fck": rng.choice((21, 24, 27, 30, 36, 40) if jis else (25, 30, 35, 40)),
        "fy": rng.choice((345, 345, 390)) if jis else 500,
        "fwy": rng.choice((295, 345, 345)) if jis else 500,
    }
    prefix = "B" if kind is Kind.BEAM and not jis else kind.value
    members = []
    for number in range(1, rng.randint(2, 6) + 1):
        sizes, bars, stirrups = _SECTIONS[kind](rng, jis)
        member = Member(f"{prefix}{number}", Section(As=bars.area, **sizes, **materials), bars)
        member.set_stirrups(stirrups)
        member.loads = _loads(rng, member.section, cases, axial)
        members.append(member)
    return members


def draw_flat_slabs(rng: Random, jis: bool, cases: list[str]) -> list[Member]:
    """Slabs round inner columns. The two directions have bars of one size."""
    fck, members = rng.choice((24, 27, 30, 36) if jis else (25, 30, 35, 40)), []
    for number in range(1, rng.randint(2, 6) + 1):
        h, size = rng.randrange(225, 401, 25), rng.choice((16, 19, 22) if jis else (16, 20, 25))
        x, y = (Bars(1000 / spacing, size, jis, spacing) for spacing in rng.choices((100, 125, 150, 200), k=2))
        c1, c2 = (rng.randrange(300, 801, 50) for _ in range(2))
        d = h - rng.choice((25, 30, 40)) - size
        slab = FlatSlab(As=x.area, As_y=y.area, fck=fck, h=h, d=d, layers_apart=size, c1=c1, c2=c2)
        loads = _loads(rng, slab, cases, axial=False)
        members.append(Member(f"{Kind.FLAT_SLAB.value}{number}", slab, x, loads=loads, cross_bars=y))
    return members


Drawn = tuple[dict[str, float], Bars, Bars | None]


def _beam(rng: Random, jis: bool) -> Drawn:
    bw = rng.randrange(300, 651, 50)
    h = rng.randrange(bw + 150, 2 * bw + 201, 50)
    return _rectangle(rng, jis, bw, h)


def _column(rng: Random, jis: bool) -> Drawn:
    side = rng.randrange(450, 901, 50)
    return _rectangle(rng, jis, side, side)


def _rectangle(rng: Random, jis: bool, bw: int, h: int) -> Drawn:
    d = h - rng.choice((60, 65, 70, 80))
    size = rng.choice((22, 25, 29, 32) if jis else (20, 25, 32))
    in_one_layer = (bw - 80) // (size + 40)
    bars = Bars(rng.randint(max(3, in_one_layer - 3), in_one_layer), size, jis)
    legs = rng.choice((2, 2, 3, 4)) if bw >= 500 else 2
    return {"bw": bw, "h": h, "d": d}, bars, _stirrups(rng, jis, legs, d)


def _slab(rng: Random, jis: bool) -> Drawn:
    h, spacing = rng.randrange(250, 701, 50), rng.choice((125, 150, 200, 250))
    bars = Bars(1000 / spacing, rng.choice((16, 19, 22, 25) if jis else (16, 20, 25)), jis, spacing)
    return {"bw": 1000, "h": h, "d": h - rng.choice((50, 60, 70))}, bars, None


def _pile(rng: Random, jis: bool) -> Drawn:
    diameter = rng.choice((800, 900, 1000, 1200, 1500))
    bars = Bars(2 * rng.randint(diameter // 130, diameter // 85), rng.choice((22, 25, 29) if jis else (20, 25)), jis)
    return {"diameter": diameter, "dc": rng.choice((100, 125, 150))}, bars, _stirrups(rng, jis, 2, diameter / 2)


_SECTIONS = {Kind.BEAM: _beam, Kind.SLAB: _slab, Kind.COLUMN: _column, Kind.PILE: _pile}


def _stirrups(rng: Random, jis: bool, legs: int, d: float) -> Bars:
    spacing = rng.choice([s for s in (100, 125, 150, 200, 250) if s <= 0.6 * d])
    return Bars(legs, rng.choice((10, 13, 13, 16) if jis else (8, 10, 12)), jis, spacing)


def _loads(rng: Random, section: Section, cases: list[str], axial: bool) -> list[Load]:
    """Half the members fail, most of them narrowly. Only one case of a member can fail."""
    worst = 1.025 + 0.37 * rng.random() ** 2 if rng.random() < 0.5 else rng.uniform(0.6, 0.975)
    uses = [min(worst, 1) * rng.uniform(0.4, 0.9) for _ in cases]
    uses[rng.randrange(len(cases))] = worst
    loads = [Load(case, use) for case, use in zip(cases, uses, strict=True)]
    if axial:
        Mu = hand.bending_capacity(section)
        for load in loads:
            load.Md = round(Mu * rng.uniform(0.45, 0.85))
            load.Nd = tension(rng, section) if rng.random() < 0.55 else compression(rng, section)
    return loads


def tension(rng: Random, section: Section) -> int:
    """An axial force that takes much of the concrete's share, and never all of it."""
    most = min(0.16 * hand.bending_capacity(section) * 6000 / section.h, 1.5 * section.bw * section.h / 1000)
    return -round(most * rng.uniform(0.5, 1))


def fit_loads(rng: Random, loads: list[Load], sections: list[Section]) -> None:
    """Draws the moments and the tensions again, so that the weakest of these sections can carry them."""
    Mu = min(map(hand.bending_capacity, sections))
    for load in loads:
        load.Md = round(Mu * rng.uniform(0.45, 0.85))
        if load.Nd < 0:
            load.Nd = max(tension(rng, section) for section in sections)


def compression(rng: Random, section: Section) -> int:
    return round(rng.uniform(0.02, 0.12) * section.fck * section.bw * section.h / 1000)
