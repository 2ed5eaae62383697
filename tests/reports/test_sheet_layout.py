"""How a sheet is laid out: its headings, its limits and its sources."""

import html
import re

import numpy as np
import pandas as pd
import pytest
import reading_back
from support import TIE

import sendan
from sendan.reports.pages.rules_page import reference_page
from sendan.reports.pages.sheet.sheet_page import Sheets, without_sources
from sendan.reports.title_block import Project
from sendan.rules.loading.compose import load_code


@pytest.fixture
def sheet(tmp_path):
    def write(row, code="jsce-2007"):
        written = sendan.check(pd.DataFrame([row]), code=code).write(tmp_path, format="html")
        return next(path for path in written if path.parent.name == "sheets").read_text(encoding="utf-8")

    return write


def words(markup):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", markup, flags=re.S)).split())


def line(page, name):
    return words(re.search(f'data-step="{name}">.*?<div class="work">(.*?)<span class="when">', page)[1])


def test_the_headings_and_a_side_calculation_after_the_checks(sheet):
    page = sheet(TIE)
    assert re.findall(r"<h[23][^>]*>([^<]*?) ?<", page) == [
        "Inputs", "Calculation", "Materials", "Section", "Concrete", "Stirrups", "Shear capacity", "Crushing",
        "Checks", "Side calculations", "Bending capacity",
    ]  # fmt: skip
    assert page.index('data-step="beta_n"') < page.index('data-check="shear"') < page.index('data-step="Mu"')


@pytest.mark.parametrize(
    ("changes", "code", "name", "ending"),
    [
        ({}, "jsce-2007", "beta_d", "= 1.118 ≤ 1.5"),  # ∜(1000/640)
        ({"d": 160, "h": 200}, "jsce-2007", "beta_d", "= 1.581 > 1.5 → 1.5 upper limit applies"),
        ({"fwy": 400}, "jsce-2007", "fwyd", "= 400 N/mm² ≤ 400 N/mm²"),
        ({"d": 197.52, "h": 250}, "jsce-2007", "beta_d", "= 1.50002 > 1.5 → 1.5 upper limit applies"),
        ({"fck": 65}, "jsce-2007", "eps_cu", "= 0.003 ≥ 0.0025 , ≤ 0.0035"),  # (155 − 65)/30000
        ({"fck": 95}, "jsce-2007", "eps_cu", "= 0.002 < 0.0025 , ≤ 0.0035 → 0.0025 lower limit applies"),
        (
            {"fck": 26, "fwy": 685},
            "jsce-2017",
            "fwyd",
            "= 25 × 20 = 500 N/mm² , ≤ 800 N/mm² → 500 N/mm² upper limit applies",
        ),
    ],
)
def test_a_limit_follows_the_value(sheet, changes, code, name, ending):
    page = sheet(TIE | changes, code)
    assert line(page, name).endswith(ending)
    assert name in [name for name, *_ in reading_back.lines(page)]


def test_a_limit_on_a_stress_is_multiplied_through_by_the_section(sheet):
    assert not re.search("min|max", line(sheet(TIE, "aci-318-19"), "Vc"))


def test_a_choice_between_peers_is_no_limit(sheet):
    assert line(sheet(TIE, "ec2-2004"), "VRd").startswith("V Rd = max (")


def test_the_rules_page_sets_limits_and_headings_too():
    page = words(reference_page(load_code("jsce-2007")))
    assert "β d = 1000 mm d 4 ≤ 1.5" in page
    assert "≥ 0.0025 , ≤ 0.0035" in page
    assert "Crushing Crushing strength of the web" in page


def test_only_a_single_sheet_carries_its_sources():
    members = sendan.check(pd.DataFrame([TIE]))._members
    sheets = Sheets(members, members.governing, Project())
    ((_, single),) = sheets.articles()
    in_book = without_sources(single.encode()).decode()
    assert 'class="record"' in single
    assert "<footer" not in in_book
    assert in_book == single.partition('<footer class="sources">')[0] + "</article>"


def test_each_source_has_one_number_and_the_foot_explains_it(sheet):
    page = sheet(TIE, "jsce-2007+tamura-1995")
    beside = re.findall(r'<div class="source">(.*?)<i data-n="(\d+)">', page)
    foot = re.search('<p class="references">(.*?)</p>', page)[1]
    listed = re.findall(r'<span><i data-n="(\d+)"></i>(.*?</span>)</span>', foot)
    assert len(beside) == page.count('<div class="step')
    assert [(number, cited) for cited, number in dict.fromkeys(beside)] == listed
    assert [int(number) for number, _ in listed] == list(range(1, len({cited for cited, _ in beside}) + 1))


def test_a_member_that_fails_detailing_has_no_plain_ok(sheet):
    assert '<strong class="stamp ok">OK</strong>' in sheet(TIE | {"Vd": 100})
    assert 'class="stamp but">OK <span>but detailing NG' in sheet(TIE | {"Vd": 100, "s": 450})


def test_nor_has_one_that_fails_it_in_another_case(tmp_path):
    rows = [TIE | {"case": "A", "Vd": 290}, TIE | {"case": "B", "Vd": 50, "s": 450}]
    sendan.check(pd.DataFrame(rows)).write(tmp_path, format="html")
    page = words((tmp_path / "sheets" / "1-tie.html").read_text(encoding="utf-8"))
    assert "OK but detailing NG" in page
    assert "in another of its cases" in page


def test_members_that_share_some_numbers_get_the_sheets_that_they_would_have_alone():
    rows = [TIE | {"id": name} for name in "ABC"]
    fck = next(header for header in TIE if header.startswith("fck"))
    rows[1] |= {fck: 40}
    members = sendan.check(pd.DataFrame(rows))._members
    together = dict(Sheets(members, np.arange(3), Project()).articles())
    for row, article in together.items():
        assert [(row, article)] == list(Sheets(members, np.array([row]), Project()).articles())
    assert list(together) == [0, 1, 2]
