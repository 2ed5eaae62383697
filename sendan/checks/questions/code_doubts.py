"""Doubts that depend on the design code: safety factors, a typed Mu, a pile under water, and the sign of Nd."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from sendan.arrays import Column, Floats, Rows, spread
from sendan.checks.alternatives import Alternatives
from sendan.checks.questions.punching import punching_doubts
from sendan.checks.questions.safety_factors import factor_doubts
from sendan.fields import SHEAR_PARTS, is_parameter, parameter_twins
from sendan.language import say
from sendan.remarks import Remarks
from sendan.rules.code import Code
from sendan.rules.evaluation import Evaluation
from sendan.rules.pruning import narrowed
from sendan.schedules.doubt import Doubt, Reading, Weight, choice, mapping
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.figures import figure_range
from sendan.schedules.meaning.axial_sign import noted_signs
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import Given, Heading, Sign
from sendan.schedules.meaning.terms import split
from sendan.schedules.meaning.word_lists import key, pattern
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN, Table
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.derived_fields import is_kind
from sendan.units.spelling import narrow


def _doubts(schedule: Schedule, code: Code) -> list[Doubt]:
    of_inputs = (
        *_implausible_mu(schedule.table, code),
        *_pile_under_water(schedule.table, code),
        *_sign_of_the_code(schedule, code),
        *_shears_of_another_code(schedule, code),
        *_wft_of_another_code(schedule, code),
    )
    return [*factor_doubts(schedule, code), *of_inputs, *punching_doubts(schedule, code)]


def code_doubts(schedule: Schedule, code: Code) -> list[Doubt]:
    return [doubt for doubt in _doubts(schedule, code) if not schedule.answers.chosen(doubt)]


def as_answered(schedule: Schedule, codes: Mapping[Code, Rows]) -> Schedule:
    """Apply the answers to the codes' doubts. This works on a copy, so that they do not affect any other code."""
    answered = [
        doubt.only(np.flatnonzero(np.isin(doubt.rows, rows)))
        for code, rows in (codes.items() if schedule.answers.given else ())
        for doubt in _doubts(schedule, code)
        if schedule.answers.chosen(doubt)
    ]
    if not answered:
        return schedule
    settled, table = copy(schedule), schedule.table
    settled.table = replace(table, values=dict(table.values), remarks=table.remarks.copy())
    as_given = replace(table, values=dict(schedule.given), remarks=Remarks(table.n))
    for each in (settled.table, as_given):
        schedule.answers.settle(each, answered)
    settled.given = as_given.values
    return settled


def _dropped(table: Table, rows: Rows, names: Sequence[str], meaning: str) -> Reading:
    """The reading in which some fields' columns are ignored."""
    blocks = [table.blocks[index] for index in table.block_of[:, rows[0]] if index >= 0]
    headings = [block.headings[column] for block in blocks for name in names for column in block.columns_of(name)]
    values = {name: np.full(len(rows), np.nan) for name in names}
    return Reading(meaning, tuple(mapping(heading, Target()) for heading in headings), values)


def _is_typed(table: Table, name: str) -> Column:
    return ~np.isnan(table.value(name)) & ~table.preset.get(name, np.False_)


def _implausible_mu(table: Table, code: Code) -> Iterator[Doubt]:
    """A typed Mu may be the factored moment if it stands beside Pu and Vu, or is far from the section's capacity."""
    if "Mu" not in code.steps or not (typed := _is_typed(table, "Mu") & (np.abs(table.value("Nd")) > 0)).any():
        return
    Mu = table.values["Mu"]
    untyped = Alternatives(code, {name: column for name, column in table.values.items() if name != "Mu"}, table.n)
    own = Evaluation(narrowed(code, untyped.inputs), untyped.inputs, untyped.n).step("Mu")
    owner = np.arange(table.n) if untyped.owner is None else untyped.owner
    low, high = figure_range("typed_mu_ratio")
    is_suspect = np.zeros(table.n, dtype=bool)
    is_suspect[owner[(Mu[owner] < low * own) | (Mu[owner] > high * own)]] = True
    for index, block in enumerate(table.blocks):
        if any(pattern("factored_demand").match(narrow(block.headings[column].text)) for column in block.numeric):
            is_suspect |= (table.block_of[OWN] == index) & ("Md" not in block.fields)

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        dropped = _dropped(table, rows, ["Mu"], say("doubts.mu_own"))
        values: dict[str, Floats] = {"Mu": np.full(len(rows), np.nan)}
        if "Md" not in table.values:
            answers = tuple(answer._replace(value="Md") for answer in dropped.answers)
            dropped = Reading(say("doubts.mu_demand"), answers, values | {"Md": Mu[rows]})
        return choice(key, "capacity", say("doubts.mu_capacity")), dropped

    yield from by_block(table, typed & is_suspect, "Mu", "mu", readings, Weight.OPEN)


def _pile_under_water(table: Table, code: Code) -> Iterator[Doubt]:
    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        stress = code.fields["sigma_sa"].under_water
        wet = choice(key, "yes", say("doubts.said_water_yes"), {"sigma_sa": np.full(len(rows), stress)})
        return choice(key, "no", say("doubts.said_water_no")), wet

    if "sigma_sa" in code.fields and code.fields["sigma_sa"].role != "user":
        mask = (
            is_kind(table.values, "pile")
            & np.isnan(table.value("sigma_sa"))
            & ((table.value("Aw") > 0) | (table.value("rho_w") > 0))
        )
        yield from by_block(table, mask, "kind", "pile_water", readings, Weight.SAFEGUARD)


def _shears_of_another_code(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    """Where codes share a schedule, QL and QE are read for one of them. The others must not pass them over."""
    table, twins = schedule.table, parameter_twins(schedule.fields)
    parts = [name for name in SHEAR_PARTS if name in twins and name in table.values and name not in code.fields]
    totals = {
        shear: np.sum([np.abs(np.nan_to_num(spread(table.value(name), np.arange(table.n)))) for name in names], axis=0)
        for shear, names in (("Vd", parts), ("Vd2", [twins[name] for name in parts]))
    }

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        own = {name: np.abs(spread(table.value(name), rows)) for name in totals if name in table.values}
        larger = {name: np.maximum(own[name], totals[name][rows]) for name in own}
        return choice(key, "no", say("built.other_shears_no")), choice(key, "sum", say("doubts.summed"), larger)

    if parts:
        exceeds = (totals["Vd"] > np.abs(table.value("Vd"))) | (totals["Vd2"] > np.abs(table.value("Vd2")))
        yield from by_block(table, exceeds, "Vd", "other_shears", readings, Weight.SAFEGUARD, "built")


def _wft_of_another_code(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    """A code alone reads a column wft as fwy. Beside one that has its own wft, it must not take a stronger grade."""
    table = schedule.table

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        as_grade = choice(key, "yes", say("built.gives", name="fwy"), {"fwy": table.values["wft"][rows]})
        return choice(key, "no", say("doubts.not_used", header="wft")), as_grade

    if is_parameter("wft", schedule.fields) and "wft" not in code.fields:
        mask = table.value("wft") < table.value("fwy")
        yield from by_block(table, mask, "wft", "other_wft", readings, Weight.SAFEGUARD, "built")


def _sign_of_the_code(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    """Ask about the sign of Nd if nothing states it, and the code uses the header's symbol with tension positive."""
    table, symbols = schedule.table, {key(symbol) for pack in code.packs for symbol in pack.spec.tension_positive}
    if not symbols or schedule.options.tension_positive or schedule.options.compression_positive:
        return
    for index, block in enumerate(table.blocks):
        for column in [] if noted_signs(block.notes) else block.columns_of("Nd")[:1]:
            heading = block.headings[column]
            if heading.sign is None and symbols & set(map(key, split(heading.text).symbols)):
                rows = np.flatnonzero((table.block_of == index).any(axis=0) & (np.abs(table.values["Nd"]) > 0))
                turned: dict[str, Floats] = {
                    name: -table.values[name][rows] for name in ("Nd", "Nd_pair") if name in table.values
                }
                readings = (_signed(heading, Sign.COMPRESSION, {}), _signed(heading, Sign.TENSION, turned))
                question = f"{say('doubts.sign_of_code', code=code.name)} {say('doubts.which_sign')}"
                yield Doubt(topic_key("sign", heading), question, rows, readings, block, (column,), aspect=Given.SIGN)


def _signed(heading: Heading, sign: Sign, values: Mapping[str, Floats]) -> Reading:
    word, target = sign.name.lower(), Target("Nd", heading.unit if Given.UNIT in heading.given else None, sign)
    return Reading(say(f"doubts.sign_{word}"), (mapping(heading, target),), values, True, f"--{word}-positive")
