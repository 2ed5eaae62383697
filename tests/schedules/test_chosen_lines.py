"""Lines that the user reads or leaves out with ``--answer``."""

import io

import pandas as pd
import pytest

import sendan
from sendan.errors import SendanError
from sendan.reports.reading_summary import reading_summaries

HEAD = "id,bw,h,d,As,Aw,fck,fwy,Vd (kN)"
SECTION = "400,700,640,4-D25,2-D13@200,24,345"
G1, G2 = f"G1,{SECTION},200", f"G2,{SECTION},900"
SKIP_G2 = {"line:" + G2.replace(",", "|"): "skip"}


@pytest.fixture
def check(tmp_path):
    def checked(lines, answer):
        (tmp_path / "beams.csv").write_text("\n".join([HEAD, *lines]), encoding="utf-8")
        return sendan.check(tmp_path / "beams.csv", answer=answer)

    return checked


def test_a_line_that_is_left_out_is_named(check):
    result = check(["Annex", G1, "Annex", G2], {"line:Annex": "skip"} | SKIP_G2)
    assert list(result.table["id"]) == ["G1"]
    assert sum("left out at your request" in text for text in result.warnings) == 3
    assert [place for place, _ in reading_summaries(result._run.schedule)[0].skipped] == ["row 2", "row 4", "row 5"]


@pytest.mark.parametrize("answer", [SKIP_G2, {"line:G2": "skip"}])
def test_an_answer_lapses_when_a_cell_is_revised(check, answer):
    result = check([G1, G2.replace("900", "950")], answer)
    assert list(result.table["id"]) == ["G1", "G2"]
    assert any("changes nothing" in text for text in result.warnings)


def test_a_skipped_line_is_read(check):
    lines = [G1, "Total,,,,,,,,900"]
    assert list(check(lines, {}).table["id"]) == ["G1"]
    assert list(check(lines, {"line:" + lines[1].replace(",", "|"): "read"}).table["id"]) == ["G1", "Total"]


@pytest.mark.parametrize(
    ("below", "said"),
    [(G2, "same cells"), (f"G3,{SECTION},〃", "next line takes"), (",,,,,,,,950", "next line takes")],
)
def test_leaving_a_line_out_never_touches_another_member(check, below, said):
    with pytest.raises(SendanError, match=said):
        check([G1, G2, below], SKIP_G2)


def test_another_word_is_refused(check):
    with pytest.raises(SendanError, match="read, skip"):
        check([G1], {"line:G1": "drop"})


def test_a_row_of_a_frame_is_left_out():
    frame = pd.read_csv(io.StringIO(f"{HEAD}\n{G1}\n{G2}"))
    assert list(sendan.check(frame, answer=SKIP_G2).table["id"]) == ["G1"]
