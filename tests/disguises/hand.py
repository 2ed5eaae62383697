"""The shear provisions worked by hand. Nothing here comes from Sendan, so the two cannot share a mistake.

Sizes are in mm, strengths in N/mm², forces in kN and moments in kN·m. Compression is positive. Stirrups are upright
and spaced closer than d. Sagging is positive.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

JSCE_2002, JSCE_2007, EC2 = "jsce-2002", "jsce-2007", "ec2-2004"
JSCE_PUNCHING, EC2_PUNCHING = "jsce-punching", "ec2-2004-punching"
ES = 200_000


@dataclass
class Section:
    """A rectangle, or a circle or ring where there is a ``diameter``. A factor of None is the code's own.

    Where there is an ``As_top``, ``As`` and ``d`` are those of the bottom face.
    """

    As: float
    fck: float
    bw: float = 0
    h: float = 0
    d: float = 0
    diameter: float = 0
    inner_diameter: float = 0
    dc: float = 0
    Aw: float = 0
    s: float = 0
    fy: float = 0
    fwy: float = 0
    other_bars: tuple[tuple[float, float], ...] = ()  # area and depth of each layer besides As
    As_top: float = 0
    dc_top: float = 0
    bars_b: int = 0  # a column's bars on each face of length bw, and of length h
    bars_h: int = 0
    Aw2: float = 0
    theta_c: float = 0  # degrees
    theta_t: float = 0
    Ab: float = 0
    sb: float = 0
    alpha_b: float = 45
    Mu: float | None = None
    gamma_c: float | None = None
    gamma_bc: float = 1.3
    gamma_bs: float = 1.1
    gamma_i: float = 1
    alpha_cc: float = 1
    density: float | None = None  # kg/m³, of lightweight concrete only


@dataclass
class FlatSlab(Section):
    """A slab round a column, which is a circle where there is no ``c2``. ``c1`` is square to an edge.

    ``As`` and ``As_y`` are each direction's steel in a metre, and ``d`` is the mean of their depths.
    """

    c1: float = 0
    c2: float = 0
    support: str = "inner"
    As_y: float = 0
    layers_apart: float = 0  # dx less dy
    beta: float | None = None
    perimeter: float | None = None  # what openings leave of the control perimeter

    @property
    def dx(self) -> float:
        return self.d + self.layers_apart / 2

    @property
    def dy(self) -> float:
        return self.d - self.layers_apart / 2

    @property
    def rho_x(self) -> float:
        return self.As / (1000 * self.dx)

    @property
    def rho_y(self) -> float:
        return self.As_y / (1000 * self.dy)


@dataclass(frozen=True)
class JsceShear:
    beta_n: float
    Vcd: float
    Vsd: float
    Vwcd: float


def ratio(code: str, section: Section, Vd: float, Nd: float = 0, Md: float = 0, signed: bool = True) -> float:
    """The moment is not ``signed`` where it may be a magnitude."""
    return max(
        face.gamma_i * abs(abs(Vd) - haunch_share(face, Md)) / _capacity(code, face, Nd, Md, Vd)
        for face in faces(section, Md if signed else 0)
    )


def two_way_ratio(
    code: str, section: Section, Vd: float, Vd2: float, Nd: float = 0, Md: float = 0, Md2: float = 0
) -> float:
    return math.hypot(ratio(code, section, Vd, Nd, Md), ratio(code, turned(section), Vd2, Nd, Md2))


def envelope_ratio(code: str, section: Section, Vd: float, Nds: Sequence[float], Mds: Sequence[float]) -> float:
    """One row's shear, under the less favourable of its pair's axial forces and moments."""
    return max(ratio(code, section, Vd, Nd, Md) for Nd in Nds for Md in Mds)


def faces(section: Section, Md: float = 0) -> list[Section]:
    """The section with each face that may be in tension as its ``As``. The other face counts in Mu."""
    if not section.As_top:
        return [section]
    sagging = replace(section, As_top=0, other_bars=((section.As_top, section.dc_top),))
    hogging = replace(
        sagging, As=section.As_top, d=section.h - section.dc_top, other_bars=((section.As, section.h - section.d),)
    )
    if Md == 0:
        return [sagging, hogging]
    return [sagging if Md > 0 else hogging]


def column(section: Section, bar: float, bars_b: int, bars_h: int) -> Section:
    """The rectangle with bars of this area all round it. A corner bar counts on both of its faces."""
    dc = section.h - section.d
    pitch = (section.d - dc) / (bars_h - 1)
    sides = [(2 * bar, dc + i * pitch) for i in range(1, bars_h - 1)]
    return replace(section, As=bars_b * bar, other_bars=((bars_b * bar, dc), *sides), bars_b=bars_b, bars_h=bars_h)


def turned(section: Section) -> Section:
    """A circle or a ``column``, as the second shear meets it."""
    if section.diameter:
        return section
    dc = section.h - section.d
    outline = replace(section, bw=section.h, h=section.bw, d=section.bw - dc, Aw=section.Aw2 or section.Aw)
    return column(outline, section.As / section.bars_b, section.bars_h, section.bars_b)


def cover_to_centre(cover: float, stirrup: float, bar: float, outer: float = 1, inner: float = 0) -> float:
    """From the face to the centroid of ``outer`` bars in the first layer and ``inner`` in the second."""
    between_layers = bar + max(25, 1.5 * bar)
    return cover + stirrup + bar / 2 + between_layers * inner / (outer + inner)


def haunch_share(section: Section, Md: float) -> float:
    """The part of the shear that sloping edges carry."""
    slopes = math.tan(math.radians(section.theta_c)) + math.tan(math.radians(section.theta_t))
    return abs(Md) * 1000 / section.d * slopes if slopes else 0


def capacity(code: str, section: Section, Nd: float = 0, Md: float = 0) -> float:
    return min(_capacity(code, face, Nd, Md) for face in faces(section, Md))


def _capacity(code: str, section: Section, Nd: float, Md: float, Vd: float = 0) -> float:
    if isinstance(section, FlatSlab):
        return punching(code, section)
    if code == EC2:
        return ec2(section, Nd, section.gamma_i * abs(abs(Vd) - haunch_share(section, Md)))
    shear = jsce(code, section, Nd, Md)
    return min(shear.Vcd + shear.Vsd, shear.Vwcd)


def jsce(code: str, section: Section, Nd: float = 0, Md: float = 0) -> JsceShear:
    bw, d, As = _web(section)
    fcd = section.fck / (section.gamma_c or 1.3)
    fvcd = min(0.2 * fcd ** (1 / 3), 0.72)
    beta_d = min((1000 / d) ** (1 / 4), 1.5)
    beta_p = min((100 * As / (bw * d)) ** (1 / 3), 1.5)
    beta_n = _beta_n(code, section, Nd, Md)
    Vcd = beta_d * beta_p * beta_n * fvcd * bw * d / section.gamma_bc
    fwyd = min(section.fwy, 800 if section.fck >= 60 else 400)
    Vsd = section.Aw * fwyd / section.s * (d / 1.15) / section.gamma_bs if section.Aw else 0
    if section.Ab:
        alpha = math.radians(section.alpha_b)
        bent_up = section.Ab * fwyd * (math.sin(alpha) + math.cos(alpha)) / section.sb * (d / 1.15) / section.gamma_bs
        Vsd += min(bent_up, Vsd)
    Vwcd = min(1.25 * math.sqrt(fcd), 7.8) * bw * d / section.gamma_bc
    return JsceShear(beta_n, Vcd / 1000, Vsd / 1000, Vwcd / 1000)


def _web(section: Section) -> tuple[float, float, float]:
    """bw, d and the tension steel. A circle is the square of equal area, with one quadrant's bars."""
    if not section.diameter:
        return section.bw, section.d, section.As
    side = math.sqrt(math.pi) / 2
    centroid = (section.diameter / 2 - section.dc) * math.sin(math.pi / 4) / (math.pi / 4)
    return (section.diameter - section.inner_diameter) * side, section.diameter * side / 2 + centroid, section.As / 4


def _beta_n(code: str, section: Section, Nd: float, Md: float) -> float:
    if Nd == 0:
        return 1
    assert not section.diameter, "circles are worked with no axial force only"
    M0 = Nd * section.h / 6 / 1000
    m = M0 / abs(Md) if code == JSCE_2002 else 2 * M0 / (section.Mu or bending_capacity(section))
    return min(1 + m, 2) if Nd > 0 else max(1 + 2 * m, 0)


def bending_capacity(section: Section) -> float:
    """Mu of a rectangle with no axial force. The neutral axis is found by halving."""
    k1 = min(1 - 0.003 * section.fck, 0.85)
    eps_cu = min(max((155 - section.fck) / 30000, 0.0025), 0.0035)
    beta = 0.52 + 80 * eps_cu
    block = k1 * section.fck / (section.gamma_c or 1.3) * section.bw * beta
    layers = ((section.As, section.d), *section.other_bars)

    def pull(area: float, depth: float, x: float) -> float:
        return area * min(max(ES * eps_cu * (depth - x) / x, -section.fy), section.fy)

    low, high = 0.0, section.d
    for _ in range(40):
        x = (low + high) / 2
        if block * x < sum(pull(area, depth, x) for area, depth in layers):
            low = x
        else:
            high = x
    return sum(pull(area, depth, x) * (depth - beta * x / 2) for area, depth in layers) / 1e6


def ec2(section: Section, Nd: float = 0, Vd: float = 0) -> float:
    """The resistance of a rectangle, at the best angle of the struts, or a steeper if ``Vd`` overloads the bars."""
    bw, d, fck = section.bw, section.d, section.fck
    fcd = section.alpha_cc * fck / (section.gamma_c or 1.5)
    nu = 0.6 * (1 - fck / 250)
    sigma_cp = min(Nd * 1000 / (bw * section.h), 0.2 * fcd) if Nd else 0
    VRd_c = max(_ec2_concrete(section) + 0.15 * sigma_cp, 0) * bw * d
    if not section.Aw:
        return min(VRd_c, 0.5 * bw * d * nu * fcd) / 1000
    links = section.Aw / section.s * 0.9 * d * min(section.fwy, 600) / 1.15
    struts = bw * 0.9 * d * nu * fcd
    cot = math.sqrt(min(max(struts / links - 1, 1), 2.5**2))
    bars = max(2 * section.As * (section.fy or section.fwy) / 1.15 + min(Nd, 0) * 1000, 0)
    held = math.inf
    if Vd * 1000 > max(VRd_c, bars / cot):
        cot = min(max(math.sqrt(bars / links), 1), cot)
        held = bars / cot
    return max(VRd_c, min(links * cot, struts / (cot + 1 / cot), held)) / 1000


def _ec2_concrete(section: Section) -> float:
    k = min(1 + math.sqrt(200 / section.d), 2)
    rho = min(section.As / (section.bw * section.d), 0.02)
    C, least = 0.18, 0.035
    if section.density:
        C, least = 0.15 * (0.4 + 0.6 * section.density / 2200), 0.028
    v = C / (section.gamma_c or 1.5) * k * (100 * rho * section.fck) ** (1 / 3)
    return max(v, least * k**1.5 * math.sqrt(section.fck))


def perimeters(code: str, slab: FlatSlab) -> tuple[float, float]:
    """That of the column's face, and the control perimeter. Only an inner column may be round."""
    c1, c2, d = slab.c1, slab.c2, slab.d
    if slab.support == "inner":
        u0 = 2 * (c1 + c2) if c2 else math.pi * c1
        return u0, u0 + (4 if code == EC2_PUNCHING else 1) * math.pi * d
    assert c2 and code == EC2_PUNCHING
    if slab.support == "edge":
        return c2 + min(3 * d, 2 * c1), 2 * c1 + c2 + 2 * math.pi * d
    return min(3 * d, c1 + c2), c1 + c2 + math.pi * d


def mean_ratio(code: str, slab: FlatSlab) -> float:
    return math.sqrt(slab.rho_x * slab.rho_y) if code == EC2_PUNCHING else (slab.rho_x + slab.rho_y) / 2


def punching(code: str, slab: FlatSlab) -> float:
    """The most that the column may pass to the slab. Openings take the same share of both perimeters."""
    d, fck, rho = slab.d, slab.fck, mean_ratio(code, slab)
    u0, u1 = perimeters(code, slab)
    left = (slab.perimeter or u1) / u1
    if code == EC2_PUNCHING:
        v = _ec2_concrete(Section(As=rho * d, bw=1, d=d, fck=fck, gamma_c=slab.gamma_c))
        crushing = 0.4 * 0.6 * (1 - fck / 250) * slab.alpha_cc * fck / (slab.gamma_c or 1.5)
        beta = slab.beta or {"inner": 1.15, "edge": 1.4, "corner": 1.5}[slab.support]
        return min(v * u1, crushing * u0) * left * d / beta / 1000
    fpcd = min(0.2 * math.sqrt(fck / (slab.gamma_c or 1.3)), 1.2)
    beta_d = min((1000 / d) ** (1 / 4), 1.5)
    beta_p = min((100 * rho) ** (1 / 3), 1.5)
    beta_r = 1 + 1 / (1 + 0.25 * u0 / d)
    return beta_d * beta_p * beta_r * fpcd * u1 * left * d / slab.gamma_bc / 1000
