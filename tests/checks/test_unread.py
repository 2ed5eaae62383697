"""Everything in a file is used, cleared with a reason, or listed until an engineer confirms it."""

import html
from random import Random

import numpy as np
import openpyxl
import pandas as pd
import pytest
from disguises import generate
from disguises.saving import save
from first_try import truths
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from support import CASES, SAMPLES, slow, workbook

import sendan
from sendan.schedules.unread.coverage import CellUse, shown

HEADER = ["id", "b", "h", "d", "As", "Aw", "fck", "fy", "fwy", "Vd"]
# By hand it carries 328.8 kN.
G1, G2 = ([name, 400, 700, 640, "4-D25", "2-D13@200", 24, 345, 345, Vd] for name, Vd in (("G1", 150), ("G2", 320)))
EXPECTED = pd.read_csv(CASES / "unread" / "expected.csv")


@pytest.fixture
def unread(tmp_path):
    def run(*rows, code=None, **sheets):
        return sendan.check(workbook(tmp_path / "s.xlsx", S=rows, **sheets), code).details["unread"]

    return run


@pytest.mark.sweep(5)
@pytest.mark.parametrize(("file", "words"), EXPECTED[["arguments", "shows"]].values.tolist())
def test_each_case_is_stopped_or_shown(tmp_path, file, words):
    result = sendan.check(CASES / "unread" / file)
    result.write(tmp_path, format="html")
    is_stopped = result.table.set_index("id")["status"]["G2"] != "OK"
    pages = [html.unescape((tmp_path / name).read_text(encoding="utf-8")) for name in ("unread.csv", "book.html")]
    assert is_stopped or all(words in page for page in pages)
    assert "Reading not confirmed" in pages[1]


def assert_the_law(result):
    """A cell that has no other fate is in the text of some item."""
    unread = result._members.unread
    listed = "\0".join(text for item in unread.items for text in (item.text, *item.whole_text()))
    listed = " ".join(listed.split())
    for coverage in unread.listing.coverages:
        cells = coverage.grid.cells[coverage.filled & (coverage.uses == CellUse.LISTED)]
        assert [text for text in map(shown, cells) if " ".join(text.split()) not in listed] == []
        objects = [" ".join(extra.text.split()) for extra in coverage.grid.extras]
        assert [text for text in objects if text not in listed] == []


@pytest.mark.parametrize("seeds", [range(8), slow(range(40)), slow(range(40, 80))], ids=str)
def test_the_law_holds_on_disguised_schedules(tmp_path, seeds):
    count = 0
    for seed in seeds:
        draft = generate(seed).draft
        source, options = save(draft, tmp_path)
        try:
            result = sendan.check(source, draft.code, **options)
        except sendan.SendanError:
            continue
        assert_the_law(result)
        count += 1
    assert count > 0.75 * len(seeds)


@pytest.mark.parametrize(("every", "fewest"), [(10, 3), slow(1, 41)])
def test_words_put_anywhere_in_an_ordinary_workbook_are_listed(tmp_path, every, fewest):
    """This does not rest on the reader's own account of the cells."""
    rng, count = Random(1), 0
    for name, code, _ in list(truths(CASES / "ordinary"))[::every]:
        if name.endswith(".xlsx"):
            book, planted = openpyxl.load_workbook(CASES / "ordinary" / name, data_only=True), []
            for sheet in book:
                cells = (sheet.cell(r, c) for r in range(1, sheet.max_row + 3) for c in range(1, sheet.max_column + 3))
                empty = [cell for cell in cells if cell.value is None and cell.coordinate not in sheet.merged_cells]
                planted.append(f"zebra {len(planted)}x")
                rng.choice(empty).value = planted[-1]
            book.save(tmp_path / name)
            result = sendan.check(tmp_path / name, code)
            said = " ".join([*result.details["unread"]["text"], *result.table["message"], *result.table["id"]])
            assert [words for words in planted if words not in said] == [], name
            assert_the_law(result)
            count += 1
    assert count >= fewest


@pytest.mark.sweep(1)
@pytest.mark.parametrize("lang", ["en", "ja"])
def test_a_clean_table_has_nothing_to_confirm(cli, tmp_path, lang):
    cli("template", "t.xlsx", "--lang", lang)
    for source in ("t.xlsx", SAMPLES / "clean.csv"):
        status, printed = cli("check", source, "--require-confirmed")
        assert (status < 2, "confirm" in printed) == (True, False)
        assert not (tmp_path / "sendan-results" / "unread.csv").exists()


def test_values_that_were_used_are_not_listed_but_the_rest_of_their_line_is(unread):
    table = [[row[i] for i in (0, 1, 2, 3, 4, 5, 9)] for row in (HEADER, G1)]
    assert unread(["Concrete", "f'ck=24N/mm2"], ["主筋 SD345、あばら筋 SD295"], [], *table).empty
    assert list(unread(["Fc24, main bars SD345, stirrups SD295 (rusty)"], [], *table)["place"]) == ["row 1"]


def test_the_authors_results_leave_the_list_only_where_they_agree(unread):
    assert unread([*HEADER, "Vyd (kN)", "判定"], [*G1, 328.8, "OK"], [*G2, 328.8, "OK"]).empty
    found = unread([*HEADER, "Vyd (kN)"], [*G1, 328.8], [*G2, 410])
    assert found[["kind", "members"]].values.tolist() == [["column", "G2"]]


def test_a_sheet_of_notes_is_one_item_apart_from_lines_that_name_a_member(unread):
    found = unread(HEADER, G1, G2, Notes=[["General"], ["Ask the client"], ["G2 was hit by a lorry"]])
    assert found[["kind", "place", "members"]].values.tolist() == [
        ["note", "row 3", "G2"],
        ["sheet", "row 1 – row 2", ""],
    ]


def test_comments_and_colours_belong_to_their_rows(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "s.xlsx", S=[HEADER, G1, G2]))
    book["S"]["J3"].comment = Comment("=410 in the new run", "")
    for cell in ("F2", "A1", "G2", "G3"):
        book["S"][cell].fill = PatternFill("solid", fgColor="FFFF00")
    book.save(tmp_path / "s.xlsx")
    result = sendan.check(tmp_path / "s.xlsx")
    found = result.details["unread"][["kind", "place", "members"]].values.tolist()
    assert found == [["comment", "J3", "G2"], ["colour", "F2", "G1"]]
    assert result.table["unread"][1] == "=410 in the new run"
    result.write(tmp_path / "out", format="csv")
    assert "'=410" in (tmp_path / "out" / "unread.csv").read_text(encoding="utf-8")


def test_what_an_ok_rests_on_that_was_inferred(unread):
    shared = unread(*([*row[:8], row[9]] for row in (HEADER, G1, G2)))
    assert shared[["kind", "members"]].values.tolist() == [["inferred", "G1, G2"]]
    # Stirrups at 60° carry 1.37 times as much, and only G2 needs that.
    bare = unread([*HEADER, "α"], [*G1, 60], [*G2[:-1], 390, 60])
    assert bare[["kind", "place", "members"]].values.tolist() == [["inferred", "column K", "G2"]]
    guessed = unread([*HEADER[:4], "Raudat", *HEADER[5:]], G1)
    assert guessed[["kind", "place"]].values.tolist() == [["inferred", "column E"]]


def test_a_members_items_stand_beside_its_verdict(cli, tmp_path):
    workbook(tmp_path / "s.xlsx", S=[["Depot"], [*HEADER, "Remarks"], G1, [*G2, "<b>cracked</b>"]])
    status, printed = cli("check", "s.xlsx")
    assert (status, "<b>cracked</b>" in next(line for line in printed.splitlines() if " G2 " in line)) == (0, True)
    out = tmp_path / "sendan-results"
    sheets = [path.read_text(encoding="utf-8") for path in sorted((out / "sheets").iterdir())]
    assert [("&lt;b&gt;cracked" in each, "Depot" in each, "not confirmed" in each) for each in sheets] == [
        (False, False, True),
        (True, False, True),
    ]
    assert list(pd.read_csv(out / "results.csv", keep_default_na=False)["unread"]) == ["", "Remarks: <b>cracked</b>"]


def test_a_confirmation_lapses_for_just_the_items_that_change(cli, tmp_path):
    rows = [["Depot"], [*HEADER[:4], "Raudat", *HEADER[5:], "Remarks"], G1, [*G2, "cracked"]]
    workbook(tmp_path / "s.xlsx", S=rows)
    assert cli("check", "s.xlsx", "--require-confirmed")[0] == 2
    cli("init", "s.xlsx", "--confirm", "Sato")
    status, printed = cli("check", "sendan.toml", "--require-confirmed", "--lang", "en")
    assert (status, "Reading confirmed by Sato" in printed) == (0, True)
    assert "confirmed by Sato" in (tmp_path / "sendan-results" / "book.html").read_text(encoding="utf-8")

    workbook(tmp_path / "s.xlsx", S=[[], *rows[:-1], [*G2, "badly cracked"]])
    found = sendan.check("sendan.toml", lang="ja").details["unread"]
    assert dict(zip(found["kind"], found["confirmed"], strict=True)) == {
        "column": "",
        "inferred": "Sato",
        "note": "Sato",
    }
    assert [cli("check", "sendan.toml", *more)[0] for more in ([], ["--require-confirmed"])] == [0, 2]

    job = tmp_path / "sendan.toml"
    job.write_text("# my own words\n" + job.read_text(encoding="utf-8"), encoding="utf-8")
    cli("init", "sendan.toml", "--confirm", "Ito")
    assert sorted(sendan.check(job).details["unread"]["confirmed"]) == ["Ito", "Sato", "Sato"]
    assert job.read_text(encoding="utf-8").startswith("# my own words\n")


def test_an_item_of_a_failing_member_holds_up_no_ok(tmp_path):
    path = workbook(tmp_path / "s.xlsx", S=[[*HEADER, "Remarks"], G1, [*G2[:-1], 900, "cracked"]])
    assert sendan.check(path, require_confirmed=True).exit_status == 1


def test_a_column_of_remarks_is_one_item_however_long():
    frame = pd.DataFrame([G1] * 3000, columns=HEADER).assign(id=np.arange(3000).astype(str))
    result = sendan.check(frame.assign(Remarks=[f"seen on visit {i}" for i in range(3000)]))
    (text,) = result.details["unread"]["text"]
    assert (len(text) < 2000, result.table["unread"][2999]) == (True, "Remarks: seen on visit 2999")


@pytest.mark.parametrize("note", ["Check concrete strength", "コンクリート強度確認", "Beam size ↓"])
def test_an_instruction_is_no_heading(unread, note):
    assert [list(unread(*rows)["text"]) for rows in ([[note], [], HEADER, G1], [HEADER, G1, [], [note]])] == [
        [note]
    ] * 2


@pytest.mark.parametrize(("header", "cell"), [("Case", "ULS, add 200 kN"), ("Type", "corroded beam"), ("Cracks", 2)])
def test_remarks_among_names_and_counts(unread, header, cell):
    found = unread([*HEADER, header], [*G1, 1 if header == "Cracks" else "beam"], [*G2, cell])
    assert str(cell) in found["text"][0]


def test_words_added_to_a_programs_table(unread):
    head = [
        ["Frame", "Station", "OutputCase", "CaseType", "P", "V2", "Note"],
        ["Text", "m", "Text", "Text", "KN", "KN"],
    ]
    lines = [["G1", 0, "ULS", "Combination", 0, 90], ["G2", 0, "ULS", "Combination", 0, 90, "add 200 kN"]]
    forces = [["G2", "crane", "not in the model"], ["TABLE:  Element Forces - Frames"], *head, *lines]
    found = unread(HEADER[:-1], G1[:-1], G2[:-1], F=forces)
    assert sorted(found["text"]) == ["G2 | crane | not in the model", "Note: add 200 kN (G2)"]


def test_a_note_that_names_a_failing_member_may_concern_the_others(tmp_path):
    path = workbook(tmp_path / "s.xlsx", S=[HEADER, G1, [*G2[:-1], 900], [], ["All but G2 have lost their stirrups."]])
    assert sendan.check(path, require_confirmed=True).exit_status == 2


def test_a_comment_that_moves_to_another_input_is_unconfirmed(tmp_path):
    digests = set()
    for cell in ("G2", "G3", "J3"):
        book = openpyxl.load_workbook(workbook(tmp_path / "s.xlsx", S=[HEADER, G1, G2]))
        book["S"][cell].comment = Comment("halve this", "")
        book.save(tmp_path / "s.xlsx")
        digests |= {item.digest for item in sendan.check(tmp_path / "s.xlsx")._members.unread.items}
    assert len(digests) == 3


def test_words_in_a_second_column_for_a_field(unread):
    assert list(unread([*HEADER, "Stirrups"], [*G1, "2-D13@200"], [*G2, "corroded"])["members"]) == ["G2"]
