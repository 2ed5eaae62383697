"""The remedy on an NG sheet is in the schedule's own bars, and passes when it is put into the schedule."""

import re

import numpy as np
import pandas as pd
import pytest

import sendan
from sendan.reports.pages.sheet.remedy import advice

METRIC = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": 2570, "fck": 30, "fy": 400, "fwy": 400, "Vd": 330}
INCH = {"id": "B1", "bw (in)": 14, "h (in)": 24, "d (in)": 21.5, "As (in2)": 3, "fc (psi)": 4000, "fyt (ksi)": 60}
INCH |= {"Vu (kip)": 65}


def remedy(rows, code, **options):
    run = sendan.check(pd.DataFrame(rows), code=code, **options)._run
    row = int(np.argmax(run.status == 1))
    return " ".join(advice(run, run.parts[0], np.array([row]))[row])


def proposals(text):
    return re.findall(r"(?:closer|spacing): (.*?)\.(?: |$)", text)


@pytest.mark.parametrize(
    ("member", "code", "typed", "form"),
    [
        (INCH, "aci-318-19-inch", '#3@8"', r'#[345]@\d+"'),
        (METRIC, "ec2-2004", "H8@300", r"H\d+@\d+[05]"),
        (METRIC, "ec2-2004", "H8-300", r"H\d+-\d+[05]"),
        (METRIC, "ec2-2004", "2Ø8/30", r"2Ø\d+/\d\d(\.5)?"),
        (METRIC, "aci-318-19", "2-10M@300", r"2-\d\dM@\d+[05]"),
        (METRIC, "jsce-2007", "D10-1組@250", r"D\d\d-1組@\d+[05]"),
    ],
)
def test_it_is_written_as_the_schedule_writes_and_passes(member, code, typed, form):
    found = proposals(remedy([member | {"Stirrups": typed}], code))
    assert len(found) == 2
    for text in found:
        assert re.fullmatch(form, text)
        assert sendan.check(member | {"Stirrups": text}, code=code).exit_status == 0


@pytest.mark.parametrize("stirrups", [{"Stirrups": '#3@8"'}, {"Av (in2)": 0.22, "s (in)": 8}])
def test_an_inch_pound_job_has_nothing_metric(stirrups):
    text = remedy([INCH | stirrups], "aci-318-19-inch")
    assert '#4@8"' in text and "now 8 in" in text and not re.search(r"mm|D\d|JIS|203", text)


@pytest.mark.parametrize(
    ("main_bars", "code", "bar"),
    [("4H32", "jsce-2007", "H"), ("4N28", "ec2-2004", "N"), (2570, "ec2-2004", "Ø"), (2570, "jsce-2007", "D")],
)
def test_a_bare_area_takes_the_family_of_the_main_bars_or_the_code(main_bars, code, bar):
    text = remedy([METRIC | {"As": main_bars, "Aw": 100, "s": 250}], code)
    assert re.search(rf"today's spacing: 2-{bar}\d+@250", text) and "closer: 100 mm² @ " in text


def test_it_passes_under_the_members_other_cases_too():
    rows = [METRIC | {"case": case, "Aw": "2-D10@200", "Vd": shear} for case, shear in (("a", 300), ("b", 450))]
    found = proposals(remedy(rows, "jsce-2007"))
    assert len(found) == 2
    for text in found:
        assert sendan.check([row | {"Aw": text} for row in rows]).exit_status == 0
