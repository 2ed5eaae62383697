"""A solved section as a table that a reviewer can confirm by hand: area × stress, force × lever, and their sums."""

import math
from itertools import groupby
from typing import NamedTuple

from markupsafe import escape

from sendan.language import say
from sendan.reports.graphics.strain_drawing import strain_and_stress
from sendan.reports.number_text import figure
from sendan.reports.pages.rendering import SLOT, macro_pattern
from sendan.reports.pages.sheet.solved_sections import SolvedSection
from sendan.rules.code import Code
from sendan.units.registry import FORCE, LENGTH, MOMENT, STRESS, pretty

# More layers than this between the faces are gathered into bands.
_MOST_LAYERS = 8
# The largest number of a column has this many figures.
_FIGURES = 5


class _Line(NamedTuple):
    """``name`` is the key of a message. ``displaced`` is the stress of the concrete that a bar takes the place of."""

    name: str
    depth: float
    area: float
    stress: float
    displaced: float
    force: float
    moment: float


def _bars(state: SolvedSection, name: str, layers: list[int]) -> _Line:
    area = depth = stress = displaced = moment = 0.0
    for i in layers:
        own = state.areas[i]
        area, depth = area + own, depth + own * state.depths[i]
        stress, displaced = stress + own * state.stresses[i], displaced + own * state.displaced[i]
        moment += own * (state.stresses[i] - state.displaced[i]) * (state.centroid - state.depths[i])
    return _Line(name, depth / area, area, stress / area, displaced / area, stress - displaced, moment)


def _lines(state: SolvedSection) -> list[_Line]:
    """A band holds bars that are all elastic or all yielded, and of one sign. So its mean strain gives its stress."""
    layers = list(range(len(state.depths)))
    between = layers if state.is_round else layers[1:-1]
    if len(between) > _MOST_LAYERS:
        bands = groupby(between, lambda i: (state.yielded[i], state.stresses[i] > 0))
        named = [("band", list(band)) for _, band in bands]
    else:
        named = [("side_bars", [i]) for i in between]
    if not state.is_round:
        named = [("near_bars", layers[:1]), *named, ("far_bars", layers[-1:])]
    lines = [_bars(state, name, some) for name, some in named if state.areas[some[0]] > 0]
    area, force, moment = state.concrete_area, state.concrete_force, state.concrete_moment
    if area > 0 and force > 0:
        lines.insert(0, _Line("concrete", state.centroid - moment / force, area, force / area, 0, force, moment))
    return lines


def _decimals(values: list[float], figures: int = _FIGURES) -> int:
    largest = max(map(abs, values), default=0)
    return min(max(figures - 1 - math.floor(math.log10(largest)), 0), 6) if largest > 0 else 0


def _fixed(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}".replace("-", "−")


def _column(values: list[float], figures: int = _FIGURES) -> list[str]:
    decimals = _decimals(values, figures)
    return [_fixed(value, decimals) for value in values]


def _alone(value: float) -> str:
    """A number with its own decimals, for a column whose numbers differ greatly in size."""
    (text,) = _column([value])
    return text.rstrip("0").rstrip(".") if "." in text else text


def _summed_column(values: list[float]) -> list[str]:
    """The terms and then their sum. Where rounding would spoil the sum, the terms nearest a half go the other way."""
    decimals = _decimals(values)
    exact = [value * 10**decimals for value in values]
    counts, total = [round(each) for each in exact], round(sum(exact))
    short = total - sum(counts)
    for i in sorted(range(len(exact)), key=lambda i: (counts[i] - exact[i]) * short)[: abs(short)]:
        counts[i] += 1 if short > 0 else -1
    return [_fixed(count / 10**decimals, decimals) for count in (*counts, total)]


class ForceTable:
    """The tables of one code's sheets."""

    def __init__(self, code: Code) -> None:
        units = {name: code.shown_in(dimension) for name, dimension in (("depth", LENGTH), ("area", LENGTH**2))}
        units |= {"stress": code.shown_in(STRESS), "force": code.tabled_in(FORCE), "moment": code.tabled_in(MOMENT)}
        units |= {"displaced": units["stress"], "lever": units["depth"]}
        self._sizes = {name: unit.factor for name, unit in units.items()}
        self._marks = {name: pretty(unit.text) for name, unit in units.items()} | {"strain": "×10⁻³"}
        self._axial = code.symbol_of("Nd")
        self._patterns: dict[tuple[str, ...], str] = {}

    def of(self, state: SolvedSection) -> str:
        lines = _lines(state)
        columns = self._columns(state, lines)
        names = tuple(columns)
        if names not in self._patterns:
            headers = [(say(f"section.{name}"), self._marks[name]) for name in names]
            self._patterns[names] = macro_pattern("forces", headers=headers, slot=SLOT)
        labels = [escape(say(f"section.{name}")) for name in (*(line.name for line in lines), "total")]
        rows = (
            f"<tr><th>{label}</th><td>{'</td><td>'.join(cells)}</td></tr>"
            for label, *cells in zip(labels, *columns.values(), strict=True)
        )
        bars = [(line.depth, line.stress) for line in lines if line.name != "concrete"]
        strains = None if state.is_elastic else (state.top, state.top - state.curvature * state.depth)
        drawing = strain_and_stress(state.depth, _neutral_axis(state), strains, state.profile, bars)
        balance = self._balance(state, columns["force"][-1], columns["moment"][-1])
        return self._patterns[names].format("".join(rows), drawing, escape(balance), escape(self._notes(state, lines)))

    def _columns(self, state: SolvedSection, lines: list[_Line]) -> dict[str, list[str]]:
        """Each column's cells. The last is in the line of sums."""

        def scaled(name: str) -> list[float]:
            return [getattr(line, name) / self._sizes[name] for line in lines]

        def of_bars(cells: list[str]) -> list[str]:
            return ["" if line.name == "concrete" else cell for line, cell in zip(lines, cells, strict=True)]

        columns = {"depth": _column(scaled("depth"), 4), "area": list(map(_alone, scaled("area")))}
        if not state.is_elastic:
            strains = [1e3 * (state.top - state.curvature * line.depth) for line in lines]
            columns["strain"] = of_bars([_fixed(strain, 3) for strain in strains])
        columns["stress"] = list(map(_alone, scaled("stress")))
        if any(line.displaced for line in lines):
            columns["displaced"] = of_bars(_column(scaled("displaced"), 4))
        columns = {name: [*cells, ""] for name, cells in columns.items()}
        levers = [line.moment / line.force if line.force else state.centroid - line.depth for line in lines]
        return columns | {
            "force": _summed_column(scaled("force")),
            "lever": [*_column([lever / self._sizes["lever"] for lever in levers]), ""],
            "moment": _summed_column(scaled("moment")),
        }

    def _balance(self, state: SolvedSection, force: str, moment: str) -> str:
        """The sums, and the axial force beside that of the forces. Rounding may keep those two a little apart."""
        moments, unit = f"ΣF·y = {moment} {self._marks['moment']}", self._marks["force"]
        if math.isnan(state.N):
            return f"ΣF = {force} {unit}, {moments}"
        decimals, left = len(force.partition(".")[2]), "ΣF"
        if state.factor != 1:
            left = f"ϕ·ΣF = {round(state.factor, 5):g} × {force if force[0] != '−' else f'({force})'}"
            force = _fixed(round(state.factor, 5) * float(force.replace("−", "-")), decimals)
        N = _fixed(state.N / self._sizes["force"], decimals)
        axial = f"= {self._axial}" if force == N else f"≈ {self._axial} = {N} {unit}"
        return f"{left} = {force} {unit} {axial}, {moments}"

    def _notes(self, state: SolvedSection, lines: list[_Line]) -> str:
        def length(value: float) -> str:
            return f"{figure(value / self._sizes['depth'])} {self._marks['depth']}"

        x = _neutral_axis(state)
        said = [say("section.neutral_axis", x=length(x))] if math.isfinite(x) else []
        said += [] if state.is_elastic else [say("section.face_strain", strain=figure(state.top))]
        said += [say("section.convention", centroid=length(state.centroid))]
        return " ".join(said + [say("section.bands")] * any(line.name == "band" for line in lines))


def _neutral_axis(state: SolvedSection) -> float:
    """Its depth, which is infinite where the strain is as good as uniform."""
    return state.top / state.curvature if abs(state.curvature) * state.depth > 1e-6 * abs(state.top) else math.inf
