"""A large book comes in volumes."""

import re
from urllib.parse import unquote

import pandas as pd
import pytest
from support import TIE

import sendan
from sendan.reports.pages.book import book_page

LIMIT = 250_000


@pytest.fixture
def result(monkeypatch):
    """Each member's two cases are far apart, so their sheets link from one volume to another."""
    monkeypatch.setattr(book_page, "MOST_BYTES", LIMIT)
    rows = [TIE | {"id": f"梁 {i}", "case": case} for case in ("常時", "地震時") for i in range(10)]
    return sendan.check(pd.DataFrame(rows), lang="ja")


def books(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in sorted(folder.glob("book*.html"))}


def anchors(text):
    return re.findall(r'<article class="sheet" id="([^"]+)"', text)


def test_each_sheet_is_in_one_volume_and_each_link_arrives(result, tmp_path):
    result.write(tmp_path, format="html", sheets="all")
    texts = books(tmp_path)
    assert len(texts) > 2
    assert max((tmp_path / name).stat().st_size for name in texts) <= LIMIT
    assert anchors(texts["book.html"]) == []
    sheets = sorted(path.name for path in (tmp_path / "sheets").iterdir())
    assert [anchor for text in texts.values() for anchor in anchors(text)] == sheets
    for name, text in texts.items():
        links = re.findall(r'<a [^>]*?href="([^"#]*)#([^"]+)"', text)
        assert any(file for file, _ in links)
        assert all(unquote(anchor) in anchors(texts[file or name]) for file, anchor in links)
        assert text.count("根拠の区分：") == 1
    assert all(f'href="{name}"' in texts["book.html"] for name in texts if name != "book.html")


def test_a_smaller_book_is_whole_and_the_old_volumes_go(result, tmp_path):
    result.write(tmp_path, format="html", sheets="all")
    result.write(tmp_path, format="html", max_sheets=2)
    assert {name: len(anchors(text)) for name, text in books(tmp_path).items()} == {"book.html": 2}
    assert not list(tmp_path.glob("kept-aside*"))


def test_the_sources_stand_once_in_a_book_and_on_each_single_sheet(tmp_path):
    sendan.check(pd.DataFrame([TIE, TIE | {"id": "other"}])).write(tmp_path, format="html")
    paths = [tmp_path / "book.html", *(tmp_path / "sheets").iterdir()]
    assert [path.read_text(encoding="utf-8").count("Evidence: primary") for path in paths] == [1, 1, 1]


def test_a_book_with_no_sheets(result, tmp_path):
    result.write(tmp_path, format="html", max_sheets=0)
    assert {name: anchors(text) for name, text in books(tmp_path).items()} == {"book.html": []}
