"""The summary's counts, its mark for a failure of detailing, and warnings that members share."""

import re

import pandas as pd
import pytest
from support import TIE

import sendan

# jsce-2007 allows stirrups at 3d/4 = 480 mm at most, and at 300 mm where the concrete alone (80 kN here) is not enough.
# At 350 mm, Vsd = 221.1 × 200/350 = 126.4 kN, so the strength passes under both 40 kN and 150 kN.
SOUND = TIE | {"id": "sound", "Vd": 150}
SPARSE = TIE | {"s": 350, "Vd": 150}


def pages(tmp_path, rows, **options):
    sendan.check(pd.DataFrame(rows), **options).write(tmp_path, format="html")
    texts = ((tmp_path / name).read_text(encoding="utf-8") for name in ("index.html", "book.html"))
    return [re.split("<script|<article", text)[0] for text in texts]


def tiles(page):
    return {name: count for count, name in re.findall(r'class="tile [^>]*><b>(.*?)</b> <span>(.*?)<', page)}


def badges(page, member):
    return set(re.findall(rf'>{member}</a>(?:(?!</tr>).)*?class="badge (\w+)">(.*?)<', page, flags=re.S))


def test_a_failure_of_detailing_is_counted_and_is_no_plain_ok(tmp_path):
    for page in pages(tmp_path, [SOUND, SPARSE | {"id": "sparse"}]):
        assert tiles(page) == {"OK": "2", "NG": "0", "NOT CHECKED": "0", "Detailing NG": "1", "Open questions": "0"}
        assert badges(page, "sound") == {("ok", "OK")}
        assert badges(page, "sparse") == {("detail", "OK, detailing NG")}


def test_it_shows_when_another_case_governs(tmp_path):
    rows = [TIE | {"case": "end", "Vd": 300}, SPARSE | {"case": "middle"}]
    for page in pages(tmp_path, rows):
        assert badges(page, "tie") == {("detail", "OK, detailing NG")}
        assert "Detailing is NG under middle." in page


def test_under_strict_it_is_ng(tmp_path):
    for page in pages(tmp_path, [SPARSE], strict=True):
        assert (badges(page, "tie"), tiles(page)["Detailing NG"]) == ({("ng", "NG")}, "1")


def test_detailing_that_was_not_checked_is_not_counted_as_passing(tmp_path):
    for page in pages(tmp_path, [SOUND | {"bw": None}]):
        assert tiles(page)["Detailing NG"] == "–"


def test_a_shared_warning_stands_once_and_names_its_members(tmp_path):
    rows = [SOUND, *(SPARSE | {"id": name, "case": case} for name in ("A", "B", "C") for case in "xy")]
    rows.append(TIE | {"id": "C", "case": "governs, with no warning", "Vd": 300})
    for page in pages(tmp_path, rows):
        assert page.count("Detailing is NG: Stirrup spacing where") == 1
        assert "Members concerned (3): A, B, C<" in page
        assert page.count("See warning 1.") == 3


@pytest.mark.parametrize(
    ("lang", "mark", "counts"),
    [("en", "OK, detailing NG", "Detailing NG: 2. Open questions: 0."), ("ja", "OK・細目 NG", "構造細目 NG: 2、")],
)
def test_the_terminal(cli, lang, mark, counts):
    pd.DataFrame([SOUND, SPARSE | {"id": "A"}, SPARSE | {"id": "B"}]).to_csv("members.csv", index=False)
    status, printed = cli("check", "members.csv", "--format", "csv", "--lang", lang)
    assert (status, printed.count(mark), printed.count(": A, B: ")) == (0, 2, 1)
    assert counts in printed
    assert list(pd.read_csv("sendan-results/results.csv")["status"]) == ["OK"] * 3


def test_open_questions_are_counted(cli, tmp_path):
    pd.DataFrame([SOUND | {"Vmax": 900}]).to_csv("members.csv", index=False)
    assert "Open questions: 1." in cli("check", "members.csv", "--format", "html", "--out", ".")[1]
    assert tiles((tmp_path / "index.html").read_text(encoding="utf-8"))["Open questions"] == "1"
