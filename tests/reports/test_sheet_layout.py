"""How a sheet is laid out: its headings, its limits and its sources."""

import pandas as pd
from support import TIE

import sendan
from sendan.reports.pages.sheet.sheet_page import Sheets, without_sources
from sendan.reports.title_block import Project


def test_only_a_single_sheet_carries_its_sources():
    members = sendan.check(pd.DataFrame([TIE]))._members
    sheets = Sheets(members, members.governing, Project())
    ((_, single),), ((_, bound),) = sheets.articles(), sheets.articles(in_book=True)
    assert 'class="record"' in single
    assert "<footer" not in bound
    assert without_sources(single) == bound
