"""The N–M diagram: the design forces at which a section just passes, found by running its code with other forces.

Moments are positive in sagging. Everything is in design forces, so each capacity is divided by γi.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows, spread
from sendan.checks.alternatives import BOTTOM, TOP, LeastFavourable
from sendan.checks.verdicts import Outcome
from sendan.rules.code import CheckKind, Code, Topic
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.tree import Node

# The checks that the diagram shows. Another, such as that of two directions, can fail a case that lies inside.
_ULTIMATE = ("axial_compression", "axial_tension", "bending", "least_moment")
_ALLOWABLE = ("axial_compression", "bars_in_compression", "bending", "concrete_stress")
_CAPACITIES = ("Mud", "Mud_other", "N_max", "N_min", "gamma_i")
_VARIED = ("Nd", "Md", "Md2", "tension_face")
_LEVELS, _RAYS = 24, 72
# The rays are spread evenly where a moment counts as a force at this share of the depth. It only places the points.
_LEVER = 0.15
# The first and the last level are drawn in a little, so that rounding cannot put them past the axial capacity.
_JUST_INSIDE = 1 - 1e-7
# The rays are turned by this angle, because a moment of exactly 0 does not say which face is in tension.
_OFF_AXIS = 1e-9
_SECTIONS_AT_ONCE = 400
MOST_LIMITS = 12


class Diagram(NamedTuple):
    """``limits`` are closed outlines, with a column of M and one of N. The first is that of the sheet's own case.

    The other arrays have an entry for each point. ``limit`` is its place in ``limits``, or -1 if that is not drawn.
    """

    limits: list[Floats]
    M: Floats
    N: Floats
    limit: Rows
    outside: Mask
    fails_otherwise: Mask
    is_own: Mask


def _shown_checks(code: Code) -> tuple[str, ...]:
    names = {check.name for check in code.checks if check.topic == Topic.BENDING}
    return next((kind for kind in (_ULTIMATE, _ALLOWABLE) if names.issuperset(kind)), ())


def has_diagram(code: Code) -> bool:
    return bool(_shown_checks(code))


def _value(evaluation: Evaluation, name: str) -> Floats:
    own = evaluation.code.own(name)
    column = evaluation.step(own) if own in evaluation.code.steps else evaluation.inputs.get(own, NAN)
    return np.broadcast_to(column, evaluation.n)


@lru_cache(maxsize=64)
def _inputs_of_limit(code: Code) -> tuple[str, ...]:
    """The inputs that can change a limit. Rows that agree in these have the same one."""
    if _shown_checks(code) == _ULTIMATE:
        trees = [Node("step" if name in code.steps else "input", name=name) for name in map(code.own, _CAPACITIES)]
    else:
        trees = [tree for check in code.checks if check.name in _ALLOWABLE for tree in (check.demand, check.capacity)]
    nodes = [node for tree in trees for node in tree.walk()]
    wanted = {node.name for node in nodes if node.op == "step"}
    for step in reversed(code.steps.values()):
        if step.name in wanted:
            wanted.update(step.reads)
            nodes += [node for tree in step.trees for node in tree.walk()]
    read = {"shape", *(node.name for node in nodes if node.op in ("input", "given"))}
    return tuple(sorted(read - set(map(code.own, _VARIED))))


def _largest(ratios: Iterable[Column], n: int) -> Floats:
    return np.asarray(np.fmax.reduce(np.broadcast_arrays(np.full(n, np.nan), *ratios)))


def _distinct_rows(columns: list[Column]) -> tuple[Rows, Rows]:
    """The first row of each kind, and each row's kind. Rows are compared as bytes, so that NaN equals NaN."""
    table = np.stack([each for each in columns if each.ndim], axis=1).astype(float)
    as_bytes = table.view(f"V{table.itemsize * table.shape[1]}").ravel()
    _, first, kinds = np.unique(as_bytes, return_index=True, return_inverse=True)
    return first, kinds


class Diagrams:
    """The diagrams of some sheets. Each sheet comes as the rows of its member's checked cases, with its own first.

    Each alternative of a row is a point. A limit is worked out once for all the sheets that show it.
    """

    def __init__(self, verdicts: LeastFavourable, sheets: list[Rows]) -> None:
        every, code = verdicts.every, verdicts.every.evaluation.code
        shown = _shown_checks(code)
        self.is_ultimate = shown == _ULTIMATE
        self._verdicts, self._sheets = verdicts, sheets
        self._places = np.unique(np.concatenate(verdicts.places(np.unique(np.concatenate(sheets)))))
        cases = self._cases = every.evaluation.subset(self._places)
        bending = [o for o in every.outcomes if o.check.topic == Topic.BENDING and o.check.kind == CheckKind.STRENGTH]
        self._ratio, self._other_ratio = (
            _largest((spread(o.ratio, self._places) for o in bending if (o.check.name in shown) == drawn), cases.n)
            for drawn in (True, False)
        )
        hogging, sagging = (cases.truth(code.conditions[name].holds)[0] for name in ("hogging", "sagging"))
        Md = _value(cases, "Md")
        self._sign = np.where(hogging | (~sagging & (Md < 0)), -1.0, 1.0)
        self._M, self._N = self._sign * np.abs(Md), _value(cases, "Nd")
        self._lever = _LEVER * _value(cases, "h_overall")
        if self.is_ultimate:
            self._on_limit = self._capacities(cases, self._sign)
        else:
            self._on_limit = _onto_limit(self._M, self._N, self._ratio, self._lever)
        # An ultimate limit is worked out in the frame of its row's tension face.
        frame = self._sign if self.is_ultimate else np.zeros(cases.n)
        first, self._section = _distinct_rows(
            [frame, *(cases.inputs.get(each, NAN) for each in _inputs_of_limit(code))]
        )
        wanted = np.unique([each for rows in sheets for each in self._sections_of(self._points(rows))])
        sweep = self._sweep_levels if self.is_ultimate else self._sweep_rays
        self._swept: dict[int, Floats] = {}
        for start in range(0, len(wanted), _SECTIONS_AT_ONCE):
            some = wanted[start : start + _SECTIONS_AT_ONCE]
            self._swept.update(zip(some.tolist(), sweep(first[some]), strict=True))

    def _points(self, rows: Rows) -> Rows:
        return np.searchsorted(self._places, np.stack(self._verdicts.places(rows), axis=1).ravel())

    def _sections_of(self, points: Rows) -> list[int]:
        return list(dict.fromkeys(self._section[points].tolist()))[:MOST_LIMITS]

    def _with_forces(self, points: Rows, forces: dict[str, Floats]) -> Evaluation:
        """Each point's row, repeated for each column of the forces."""
        code, count = self._cases.code, forces["Nd"].shape[1]
        changed = {code.own(name): column.ravel() for name, column in forces.items()}
        return self._cases.subset(np.repeat(points, count), changed, stale=code.steps)

    @staticmethod
    def _capacities(evaluation: Evaluation, sign: Floats) -> Floats:
        """For each row: its axial force, and the least and the greatest moment that pass with it."""
        own, other = (sign * _value(evaluation, name) / _value(evaluation, "gamma_i") for name in ("Mud", "Mud_other"))
        least, greatest = np.where(sign > 0, -other, own), np.where(sign > 0, own, -other)
        return np.stack([_value(evaluation, "Nd"), least, greatest], axis=1)

    def _sweep_levels(self, points: Rows) -> Floats:
        sections = self._cases.subset(points)
        tension, compression = (_value(sections, name) / _value(sections, "gamma_i") for name in ("N_min", "N_max"))
        levels = np.hstack([np.linspace(-tension, compression, _LEVELS, axis=1), np.zeros((len(points), 1))])
        swept = self._with_forces(points, {"Nd": levels * _JUST_INSIDE})
        return self._capacities(swept, np.repeat(self._sign[points], _LEVELS + 1)).reshape(len(points), -1, 3)

    def _sweep_rays(self, points: Rows) -> Floats:
        angles, lever = np.linspace(-np.pi, np.pi, _RAYS, endpoint=False) + _OFF_AXIS, self._lever[points, None]
        M = 1e6 * np.sin(angles) * lever
        N = np.broadcast_to(1e6 * np.cos(angles), M.shape)
        swept = self._with_forces(
            points, {"Nd": N, "Md": M, "Md2": 0 * M, "tension_face": np.where(M < 0, TOP, BOTTOM)}
        )
        outcomes = [Outcome(check, swept) for check in swept.code.checks if check.name in _ALLOWABLE]
        ratios = (np.where(outcome.unknown, np.inf, outcome.ratio) for outcome in outcomes)
        return _onto_limit(M, N, _largest(ratios, swept.n).reshape(M.shape), lever)

    def of(self, i: int) -> Diagram:
        points = self._points(self._sheets[i])
        alternatives = len(points) // len(self._sheets[i])
        sections, limit, distinct = self._section[points], np.full(len(points), -1), list[Floats]()
        for section in self._sections_of(points):
            swept = self._swept[section]
            place = next((k for k, other in enumerate(distinct) if _alike(swept, other)), len(distinct))
            if place == len(distinct):
                distinct.append(swept)
            limit[sections == section] = place
        limits = [self._outline(swept, self._on_limit[points[limit == k]]) for k, swept in enumerate(distinct)]
        outside, is_own = self._ratio[points] > 1, np.arange(len(points)) < alternatives
        fails_otherwise = ~outside & (self._other_ratio[points] > 1)
        return Diagram(limits, self._M[points], self._N[points], limit, outside, fails_otherwise, is_own)

    def _outline(self, swept: Floats, of_cases: Floats) -> Floats:
        """The cases' own capacities are among the corners, so that no chord puts a case on the wrong side."""
        if self.is_ultimate:
            of_cases = of_cases[(of_cases[:, 0] >= swept[:, 0].min()) & (of_cases[:, 0] <= swept[:, 0].max())]
        corners = np.vstack([swept, of_cases])
        corners = corners[np.isfinite(corners).all(axis=1)]
        corners = corners[np.argsort(corners[:, 0])]
        return np.vstack([corners[:, [2, 0]], corners[::-1, [1, 0]]]) if self.is_ultimate else corners[:, 1:]


def _onto_limit(M: Floats, N: Floats, ratio: Floats, lever: Floats) -> Floats:
    """The angle of each ray, and the M and N at its end. Elastic stresses grow in proportion to the forces."""
    with np.errstate(all="ignore"):
        return np.stack([np.arctan2(M / lever, N), M / ratio, N / ratio], axis=-1)


def _alike(first: Floats, second: Floats) -> bool:
    """Whether two limits are one, as those of a section in sagging and in hogging are."""
    first, second = np.nan_to_num(first), np.nan_to_num(second)
    return bool((np.abs(first - second) <= 1e-5 * np.abs(first).max(axis=0)).all())
