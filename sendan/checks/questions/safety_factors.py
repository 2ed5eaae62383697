"""Safety factors that may be another code's. What is usual in each family is taken from the bundled packs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from sendan.arrays import Column, Mask, Rows, spread
from sendan.language import say
from sendan.rules.code import CheckKind, Code, depends
from sendan.rules.evaluation import Evaluation
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names, is_amendment
from sendan.schedules.doubt import Doubt, Reading, Weight, choice
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import Table


@dataclass(frozen=True)
class _DefaultFactors:
    """One code's defaults for the factors that it reads. Those ``on_demand`` raise the force, and not the strength."""

    family: str | None
    defaults: dict[str, float]
    on_demand: frozenset[str]


@lru_cache(maxsize=256)
def reads(code: Code, name: str) -> bool:
    """Whether an input can change a strength check."""
    following = code.following(name)
    checks = code.checks_of(CheckKind.STRENGTH)
    return any(depends(tree, name, following) for check in checks for tree in (check.demand, check.capacity))


def _usual_in(code: Code) -> _DefaultFactors:
    names = [name for name, field in code.fields.items() if field.factor and name in code.steps and reads(code, name)]
    evaluation = Evaluation(code, {}, 1)
    demands = [check.demand for check in code.checks_of(CheckKind.STRENGTH)]
    on_demand = (name for name in names if any(depends(tree, name, code.following(name)) for tree in demands))
    return _DefaultFactors(code.family, {name: evaluation.step(name).item() for name in names}, frozenset(on_demand))


@cache
def _bundled_bases() -> list[_DefaultFactors]:
    return [_usual_in(load_code(name)) for name in bundled_names() if not is_amendment(name)]


def _is_fixed(code: Code, name: str) -> bool:
    """Whether a pack sets a factor whatever is typed, as a formula for mean strength does."""
    step = code.steps.get(name)
    return step is not None and not any(map(step.passes_on, step.branches))


def factor_doubts(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    table = schedule.table
    given = [name for name, field in schedule.fields.items() if field.factor and name in table.values]
    given = [name for name in given if not _is_fixed(code, name)]
    unread = [name for name in given if not reads(code, name) and schedule.fields[name].role != "user"]
    yield from _factors_of_another_code(
        table, code, [name for name in given if reads(code, name) and name in code.steps], unread
    )
    yield from _unused_factors(table, code, unread)


def _typed(table: Table, name: str) -> Column:
    return np.where(table.preset.get(name, np.False_), np.nan, table.values[name])


def _are_usual(typed: Mapping[str, Column], codes: list[_DefaultFactors]) -> Column:
    """The rows whose typed factors are all just the defaults of one of some codes."""
    found: Column = np.False_
    for usual in codes:
        same = (np.isnan(column) | (column == usual.defaults.get(name, np.nan)) for name, column in typed.items())
        found = found | np.logical_and.reduce(np.broadcast_arrays(True, *same))
    return found


def _factors_of_another_code(table: Table, code: Code, own: list[str], unread: list[str]) -> Iterator[Doubt]:
    """Factors below the code's own are doubted if they are another family's defaults, or come with its factors."""
    typed = {name: _typed(table, name) for name in own}
    untyped = Evaluation(code, {name: column for name, column in table.values.items() if name not in own}, table.n)
    lower = {name: mask for name in own if (mask := typed[name] < untyped.step(name)).any()}
    if not lower:
        return
    same_family = [usual for usual in _bundled_bases() if usual.family == code.family]
    others = [usual for usual in _bundled_bases() if usual.family != code.family]
    foreign: Mask = np.zeros(table.n, dtype=bool)
    if any(not code.steps[name].branches[-1].citation.users for name in lower):
        # A factor on the force is chosen for each structure, so the others are also tried without it.
        on_strength = {name: typed[name] for name in own if not any(name in usual.on_demand for usual in others)}
        for some in (typed, on_strength):
            foreign |= _are_usual(some, others) & ~_are_usual(some, same_family)
    for name in unread:
        if not any(name in usual.defaults for usual in same_family):
            foreign |= ~np.isnan(_typed(table, name))

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        names = ", ".join(lower)
        values = {
            name: np.where(spread(mask, rows), np.nan, spread(table.values[name], rows)) for name, mask in lower.items()
        }
        defaults = choice(key, "default", say("doubts.factors_default", names=names, code=code.name), values)
        return choice(key, "typed", say("doubts.factors_typed", names=names)), defaults

    mask = foreign & np.logical_or.reduce(np.broadcast_arrays(*lower.values()))
    yield from by_block(table, mask, next(iter(lower)), "factors", readings, Weight.OPEN)


def _excess(name: str, typed: Column) -> Column:
    """What a factor would add to the shear. A code has its own margin for the usual part of one on the strength."""
    usual = [each.defaults[name] for each in _bundled_bases() if name in each.defaults]
    if not usual or any(name in each.on_demand for each in _bundled_bases()):
        return np.fmax(typed, 1)
    multiplies_strength = min(usual) < 1
    return np.fmax(min(usual) / typed if multiplies_strength else typed / max(usual), 1)


def _unused_factors(table: Table, code: Code, unread: list[str]) -> Iterator[Doubt]:
    """Factors that the code does not read, and that could fail the member."""
    typed = {name: table.values[name] for name in unread if (np.abs(table.values[name] - 1) > 0).any()}
    excesses = {name: excess for name in typed if ((excess := _excess(name, typed[name])) > 1).any()}
    if not excesses:
        return
    whole, about = (
        np.prod(np.broadcast_arrays(*excesses.values()), axis=0),
        {"names": ", ".join(excesses), "code": code.name},
    )

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        applied = Reading(say("doubts.factors_on_shear"), values={"Vd.factor": spread(whole, rows)})
        return choice(key, "unused", say("doubts.factors_unused", **about)), applied

    for doubt in by_block(table, whole > 1, next(iter(excesses)), "unread", readings, Weight.SAFEGUARD):
        yield replace(doubt, question=f"{say('doubts.factors_unread', **about)} {doubt.question}")
