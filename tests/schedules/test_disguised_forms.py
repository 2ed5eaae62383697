"""The disguises for built members and exports keep their truth: it is in the file, and near the capacity."""

from collections import defaultdict
from itertools import islice
from random import Random

import pandas as pd
import pytest
from disguises import DISGUISES, Outcome, generate, hand
from disguises.judging import judge
from disguises.saving import save

FORMS = [name for name, each in DISGUISES.items() if not each.apply.__module__.startswith("disguises.kinds")]


def alone(name, count=1):
    fitting = (schedule for seed in range(2000) if (schedule := generate(seed, [name])).disguises)
    return list(islice(fitting, count))


def is_near_capacity(schedule):
    # Eurocode's check of the chord sets in at once where links are needed, so a ratio may skip the size that was meant.
    least = 0.1 if schedule.draft.code == "ec2-2004" else 0.5
    return all(least < ratio < 0.985 or 1.015 < ratio < 1.41 for ratio in schedule.truth.values())


@pytest.mark.sweep(8)
@pytest.mark.parametrize("name", FORMS)
def test_a_form_keeps_its_members_near_capacity_among_other_disguises(name, tmp_path):
    for schedule in alone(name, 2):
        others = Random(f"{name} {schedule.seed}").sample(list(DISGUISES), 12)
        mixed = generate(schedule.seed, {name, *others})
        assert is_near_capacity(schedule)
        assert is_near_capacity(mixed)
    assert save(mixed.draft, tmp_path)[0] is not None


@pytest.mark.parametrize("name", ["top_and_bottom", "hogging_is_positive", "top_and_bottom_with_some_moments_empty"])
def test_signed_moments_show_a_minus(name):
    for schedule in alone(name, 10):
        assert any(cell.value < 0 for cell in schedule.draft["Md"].numbers)


def test_magnitudes_are_checked_on_the_weaker_face():
    for schedule in alone("top_and_bottom_with_magnitudes", 5):
        code = schedule.draft.code
        for member in schedule.draft.members:
            forces = [(load.Vd, load.Nd, sign * load.Md) for load in member.loads for sign in (1, -1)]
            assert member.ratio(code) == max(hand.ratio(code, member.section, *each) for each in forces)


def exported(draft, sheet_name, skipped=0):
    """A sheet of the export, without its title and its units."""
    (sheet,) = (sheet for sheet in draft.export.sheets if sheet.name.startswith(sheet_name))
    rows = [[cell.value for cell in row] for row in sheet.rows()]
    return pd.DataFrame(rows[1 + 2 * skipped :], columns=rows[skipped]), rows[2 * skipped]


def worst_ratios(draft, rows):
    """Each row is a member's id, a shear, and the axial forces and moments that may act with it."""
    sections, ratios = {member.id: member.section for member in draft.all_members}, defaultdict(float)
    for name, *forces in rows:
        ratios[str(name)] = max(ratios[str(name)], hand.envelope_ratio(draft.code, sections[str(name)], *forces))
    return pytest.approx(ratios, rel=1e-3)


@pytest.mark.parametrize(
    "name", ["csi_envelope", "csi_mode_shapes", "csi_sections_by_property", "sap2000_whole_workbook"]
)
def test_a_csi_table_holds_the_truth(name):
    kN = {"kn": 1, "n": 0.001, "tonf": 9.80665, "kip": 4.448222}
    metres = {"m": 1, "mm": 0.001, "ft": 0.3048}
    for schedule in alone(name, 8):
        table, units = exported(schedule.draft, "Element Forces", skipped=1)
        force, length = units[list(table).index("M3")].lower().split("-")
        table = table.rename(columns=lambda header: header.replace(" ", ""))
        label = next(header for header in ("Beam", "Column", "Frame") if header in table)
        rows = [
            (member, V * kN[force], -pair["P"] * kN[force], pair["M3"] * kN[force] * metres[length])
            for (member, *_), pair in table[table["StepType"] != "Mode"].groupby([label, "OutputCase", "Station"])
            for V in pair["V2"]
        ]
        assert schedule.truth == worst_ratios(schedule.draft, rows)


def test_a_midas_envelope_holds_the_truth():
    for schedule in alone("midas_envelope", 8):
        table, header = exported(schedule.draft, ("Beam Force", "梁要素断面力"))
        force, moment = {"(kN)": (1, 1), "(tonf)": (9.80665, 9.80665), "(N)": (1e-3, 1e-6)}[header[3].split()[1]]
        table.columns = ["id", "load", "part", "P", "Vy", "Vz", "T", "My", "Mz"]
        pairs = table.groupby(["id", "part", table["load"].str[:-5]])
        rows = [(key[0], V * force, -pair["P"] * force, pair["My"] * moment) for key, pair in pairs for V in pair["Vz"]]
        assert schedule.truth == worst_ratios(schedule.draft, rows)


def test_staads_end_forces_hold_the_truth():
    for schedule in alone("staad_end_forces", 8):
        table, _ = exported(schedule.draft, "Beam End Forces")
        rows = [(row[0], row[4], [(-1) ** i * row[3]], [row[8]]) for i, row in enumerate(table.itertuples(index=False))]
        assert schedule.truth == worst_ratios(schedule.draft, rows)


def test_a_pickup_file_holds_the_truth():
    for schedule in alone("frameweb_pickup", 8):
        rows = []
        for line in schedule.draft.export.content.splitlines()[1:]:
            assert len(line) == 100
            for start in (40, 70):
                M, V, N = (float(line[at : at + 10]) for at in range(start, start + 30, 10))
                rows.append((int(line[10:15]), V, [-N], [M]))
        assert schedule.truth == worst_ratios(schedule.draft, rows)


def results(rows):
    return pd.DataFrame(
        [(name, "NG" if ratio > 1 else "OK", ratio, "") for name, ratio in rows],
        columns=["id", "status", "ratio", "message"],
    )


def test_the_rows_of_one_line_are_judged_together_even_without_ids():
    (schedule,) = alone("ends_and_middle")
    rows = [(name, share * ratio) for name, ratio in schedule.truth.items() for share in (0.5, 1, 0.6)]
    for table in (results(rows), results((f"row {i}", ratio) for i, (_, ratio) in enumerate(rows))):
        assert set(judge(schedule.draft, table, False).values()) == {Outcome.RIGHT}


def test_a_member_that_shares_a_property_is_judged_too():
    (schedule,) = alone("csi_sections_by_property")
    twin = schedule.draft.alike[0].id
    outcomes = judge(schedule.draft, results(row for row in schedule.truth.items() if row[0] != twin), False)
    assert outcomes.pop(twin) in (Outcome.LOST, Outcome.WRONG_OK)
    assert set(outcomes.values()) == {Outcome.RIGHT}
