"""The routes, with no browser."""

import html
import io
import re
import threading
import zipfile

import openpyxl
import pytest
from app_user import User
from starlette.testclient import TestClient

import sendan
from sendan import progress
from sendan.app import session
from sendan.app.routes import create_app
from sendan.app.user_choices import GivenAnswer, UserChoices
from sendan.schedules.doubt import Answer

HEAD = "id,bw,h,d,As,Aw,fck,fwy,Vd (kN)"
SECTION = "400,700,640,4-D25,2-D13@200,24,345"
ASKING = f"{HEAD},Qe2 (kN)\nG1,{SECTION},200,500\n"
PACK = "format = 1\n[steps.gamma_bc]\ndefault = 1.5\n"


@pytest.fixture
def user(tmp_path, monkeypatch):
    monkeypatch.setenv("SENDAN_DEBUG", "1")
    (tmp_path / "job").mkdir()
    with TestClient(create_app(tmp_path / "job", "en", None)) as client:
        yield User(client)


def check(tmp_path, text, *code, **options):
    (tmp_path / "own.csv").write_text(text, encoding="utf-8")
    return sendan.check(tmp_path / "own.csv", *code, **options).table


def test_one_button_confirms_the_unread_list_until_an_item_changes(user):
    user.drop("s.csv", f"Depot\n{HEAD},Remarks\nG1,{SECTION},200,cracked\n")
    assert ("Reading not confirmed" in user.view(), b"Reading not confirmed" in user.take("book.html")) == (True, True)
    user.post("/change/confirm", name="Sato")
    assert ('id="confirm"' in user.view(), b"Reading confirmed by Sato" in user.take("book.html")) == (False, True)
    user.drop("s.csv", f"Depot\n{HEAD},Remarks\nG1,{SECTION},200,badly cracked\n")
    assert ('id="confirm"' in user.view(), user.take("sendan.toml").count(b'= "Sato"')) == (True, 1)


def test_the_command_lines_file_is_opened_and_left_as_it_was(tmp_path):
    (tmp_path / "job").mkdir()
    (first := tmp_path / "beams.csv").write_text(ASKING, encoding="utf-8")
    with TestClient(create_app(tmp_path / "job", "ja", first)) as client:
        while client.get("/status").json()["busy"]:
            pass
        User(client).submit("code-question")
        assert "セル J2" in User(client).view()
    assert first.read_text(encoding="utf-8") == ASKING


def test_a_bad_file_or_a_bad_change_loses_nothing(user):
    user.drop("beams.csv", ASKING)
    user.post("/change/column", header="Qe2 (kN)", field="Vd")
    for name, content in (("beams.csv", b"PK\x03\x04 broken"), ("notes.csv", "no table"), ("sendan.toml", "x")):
        user.drop(name, content)
        assert name in user.problem()
    user.post("/change/setting", field="gamma_i", value="much")
    assert "much" in user.problem()
    assert list(user.results()["status"]) == ["NG"]


def test_an_answer_rests_while_its_column_is_gone(user):
    user.drop("beams.csv", ASKING)
    user.post("/change/column", header="Qe2 (kN)", field="Vd")
    user.drop("beams.csv", f"{HEAD}\nG1,{SECTION},200\nG2,{SECTION},200\n")
    page = user.view()
    assert "no such column" in page
    assert "changed with the new file: 2" in page
    user.drop("beams.csv", ASKING)
    assert list(user.results()["status"]) == ["NG"]


def test_a_click_on_an_old_page_answers_nothing(user):
    user.drop("beams.csv", ASKING)
    old = html.unescape(re.search(r'data-post="(change/answer.*?)"', user.view())[1])
    user.drop("beams.csv", ASKING.replace("Qe2", "Qe3"))
    assert user.client.post(old).status_code == 409
    assert list(user.results()["status"]) == ["NOT CHECKED"]


def test_a_second_answer_on_one_column_keeps_the_first(tmp_path):
    decisions = UserChoices("en", tmp_path)
    for meaning in ("Nd [tf]", "Nd tension+"):
        decisions = decisions.with_answer(GivenAnswer((Answer("map", "N", meaning),), {"en": meaning}))
    assert decisions.reading()["map"] == {"N": "Nd [tf] tension+"}


def test_headers_that_nothing_fits_are_named_on_the_page(user):
    user.drop("beams.csv", f"c0,c3,c4,c5,c6,c7,c8,c9,c10\nG1,{SECTION},200\n")
    assert 'data-header="c3"' in user.view()
    for header, field in zip([0, *range(3, 11)], ["id", "bw", "h", "d", "As", "Aw", "fck", "fwy", "Vd"], strict=True):
        user.post("/change/column", header=f"c{header}", field=field, unit="kN" if field == "Vd" else "")
    assert list(user.results()["status"]) == ["OK"]


def test_the_job_file_runs_beside_the_users_own_files(user, tmp_path):
    own = {
        "a+b.csv": f"id,bw,h,d,As,Aw,fck,fwy\nG1,{SECTION}\n",
        " forces.csv": "id,case,Vd (kN)\nG1,1,200\nG1,2,400\n",
    }
    user.drop(" forces.csv", own[" forces.csv"], "forces")
    user.drop("a+b.csv", own["a+b.csv"])
    user.drop("our+rules.toml", PACK, "pack")
    assert user.problem() == ""
    user.post("/change/setting", field="gamma_i", value="1.2")
    assert user.problem() == ""
    for name, text in own.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "our+rules.toml").write_bytes(user.client.get("/own", params={"name": "our+rules.toml"}).content)
    (tmp_path / "sendan.toml").write_bytes(user.take("sendan.toml"))
    again, taken = sendan.check(tmp_path / "sendan.toml").table, user.results()
    assert list(again["code"]) == list(taken["code"]) == ["jsce-2007+our+rules.toml"] * 2
    assert list(again["ratio"]) == pytest.approx(list(taken["ratio"]), rel=1e-5)


def test_a_sheet_is_left_out_and_a_new_sheet_is_still_read(user):
    def workbook(*sheets):
        book, stream = openpyxl.Workbook(), io.BytesIO()
        for name in sheets:
            sheet = book.create_sheet(name)
            sheet.append(HEAD.split(","))
            sheet.append(f"{name},{SECTION},200".split(","))
        book.save(stream)
        return stream.getvalue()

    user.drop("beams.xlsx", workbook("A", "B"))
    user.post("/change/sheet", sheet="A")
    user.drop("beams.xlsx", workbook("A", "B", "C"))
    assert list(user.results()["id"]) == ["B", "C"]


def test_a_code_cell_opens_no_file_outside_the_job(user, tmp_path):
    (tmp_path / "outside.toml").write_text(PACK, encoding="utf-8")
    user.drop("beams.csv", f"{HEAD},code\nG1,{SECTION},200,jsce-2007+{tmp_path / 'outside.toml'}\n")
    assert list(user.results()["status"]) == ["NOT CHECKED"]


def test_only_the_reports_are_served(user):
    user.drop("beams.csv", ASKING)
    folder = user.post("/make/book.html")["file"].rpartition("/")[0]
    assert user.client.get(f"{folder}/book.html").status_code == 200
    for address in (f"{folder}/%2e%2e/%2e%2e/own.csv", "/files/other/book.html", "/own?name=../beams.csv"):
        assert user.client.get(address).status_code == 404


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", ["jsce-2007", "ec2-2004", "aci-318-19"])
@pytest.mark.parametrize(
    ("scheduled", "typed", "edited"),
    [
        ("2-D13@200", {"spacing": "100"}, "2-D13@100"),
        ("2-D13@200", {"bars": "4-D16"}, "4-D16@200"),
        ("4-D10@200", {"bars": "D16"}, "4-D16@200"),
        ("2-D13@200", {"bars": "2-D16@125"}, "2-D16@125"),
        ("none", {"bars": "2-D13", "spacing": "150"}, "2-D13@150"),
    ],
)
def test_a_trial_gives_what_the_edited_schedule_would(user, tmp_path, code, scheduled, typed, edited):
    text = "id,case,bw,h,cover,As,Aw,fck,fwy,Vd (kN)\nG1,1,400,700,40,4-D25,{0},24,345,300\n"
    text += "G1,2,400,700,40,4-D25,{0},24,345,680\n"
    user.drop("beams.csv", text.format(scheduled))
    user.post("/change/codes", base=code)
    expected = [check(tmp_path, text.format(stirrups), code)["ratio"].max() for stirrups in (scheduled, edited)]
    assert user.trial(**typed)[0] == pytest.approx(expected, abs=0.0011)
    assert user.results()["ratio"].max() == pytest.approx(expected[0], rel=1e-5)


def test_a_trial_follows_the_answer_to_a_codes_own_question(user):
    user.drop("beams.csv", f"{HEAD},gamma_c,gamma_s\nG1,{SECTION.replace('4-D25', '7-D25')},600,1.3,1.0\n")
    user.post("/change/codes", base="ec2-2004")
    user.post("/change/answer", question=0, choice=1)
    scheduled, tried = user.trial(spacing="200")[0]
    assert tried == scheduled


def test_a_trial_is_not_ok_while_a_question_could_fail_it(user):
    user.drop("beams.csv", f"{HEAD},Qe2 (kN)\nG1,{SECTION},400,800\n")
    page = user.trial(spacing="100")[1]
    assert re.findall(r'class="badge \w+">(.*?)<', page) == ["NG", "NOT CHECKED"]
    assert "--set" not in user.trial(bars="thick")[1]


def test_long_lists_come_a_page_at_a_time(user):
    rows = [f"G{i},{SECTION},{'x' if i == 170 else 100 + i}" for i in range(180)]
    user.drop("beams.csv", "\n".join([HEAD, *rows]))
    assert user.view().count('target="_blank"') == 50
    assert user.view(members=99).count('target="_blank"') == 30
    assert "cell-fault" not in user.view()
    assert user.view(flagged=1).count("cell-fault") == user.view(lines=4).count("cell-fault") == 1


def test_work_shows_its_progress_and_can_be_cancelled(user, monkeypatch):
    user.drop("beams.csv", ASKING)
    stopped = threading.Event()

    def endless(decisions):
        try:
            while not stopped.wait(0.01):
                progress.report("Counting", 1, 4)
        finally:
            stopped.set()

    monkeypatch.setattr(session, "run_job", endless)
    status = user.client.post("/change/column", params={"header": "Qe2 (kN)", "field": "ignore"}).json()
    while not status["what"]:
        status = user.client.get("/status").json()
    assert status == {"busy": True, "what": "Counting", "done": 1, "total": 4}
    assert user.client.post("/demo").status_code == 409
    user.post("/cancel")
    assert stopped.wait(60)
    assert "Cancelled" in user.problem()
    assert list(user.results()["status"]) == ["NOT CHECKED"]


def test_the_demos_amendments_do_not_pass_to_a_real_job(user):
    user.post("/demo")
    assert "jsce-2007+tamura-1995+qiu-1999" in user.view()
    user.drop("beams.csv", ASKING)
    assert list(user.results()["code"]) == ["jsce-2007"]


def test_ticking_a_box_keeps_the_order_of_the_amendments(user):
    user.post("/demo")
    user.post("/change/codes", base="jsce-2007", over0=["qiu-1999", "tamura-1995"], strict="on")
    assert "jsce-2007+tamura-1995+qiu-1999" in user.view()


@pytest.mark.slow
def test_a_book_in_volumes_comes_whole(user):
    user.drop("beams.csv", "\n".join([HEAD, *(f"G{i},{SECTION},200" for i in range(600))]))
    with zipfile.ZipFile(io.BytesIO(user.take("book.html"))) as archive:
        volumes = set(re.findall(r'href="(book-\d+.html)"', archive.read("book.html").decode()))
        assert volumes
        assert set(archive.namelist()) == {"book.html", *volumes}


def test_every_report_comes_in_one_archive(user):
    user.drop("beams.csv", ASKING)
    with zipfile.ZipFile(io.BytesIO(user.take("reports.zip"))) as archive:
        assert {"index.html", "tables.html", "sheets/1-G1.html", "sendan.toml"} <= set(archive.namelist())


def test_lines_are_left_out_and_read_and_the_job_file_repeats_it(user):
    beams = f"{HEAD}\nG1,{SECTION},200\nAnnex\nG2,{SECTION},200\nMax,400,700,,,,,,900\n"
    user.drop("beams.csv", beams)
    user.post("/change/line", sheet=0, row=2, wish="skip")
    user.post("/change/line", sheet=0, row=4, wish="read")
    assert list(user.results()["id"]) == ["G1", "G2", "Max"]
    job = user.take("sendan.toml").decode()
    assert 'answer."line:Annex" = "skip"' in job
    assert 'answer."line:Max | 400 | 700 | | | | | | 900" = "read"' in job
    user.post("/change/language", lang="ja")
    assert "「Annex」の行を除外します" in user.view()
    user.post("/change/take-back", answer=1)
    user.drop("beams.csv", beams.replace("Annex", f"Annex,{SECTION},200"))
    assert list(user.results()["id"]) == ["G1", "Annex", "G2"]
    assert "該当する行がない" in user.view()


def test_a_line_that_gains_a_twin_is_checked_again(user):
    user.drop("beams.csv", beams := f"{HEAD}\nG1,{SECTION},200\nG2,{SECTION},900\n")
    user.post("/change/line", sheet=0, row=2, wish="skip")
    user.drop("beams.csv", f"{beams}G2,{SECTION},900\n")
    assert list(user.results()["id"]) == ["G1", "G2", "G2"]
    assert "another line has the same cells" in user.view()


def test_parts_give_verdicts_trials_and_downloads(user, tmp_path):
    head = "id,bw,h,d,As,Aw,fck,fy,fwy,Vd (kN),Md (kNm),a (mm)"
    user.drop("beams.csv", f"{head}\nG1,400,700,640,4-D25,2-D13@200,24,345,345,330,300,3000\n")
    user.post("/change/codes", base="jsce-2007", over0=["bending", "failure-mode"])
    text = f"{head}\nG1,400,700,640,4-D25,2-D13@50,24,345,345,330,300,3000\n"
    closer = check(tmp_path, text, "jsce-2007+bending+failure-mode").iloc[0]
    assert all(heading in user.view() for heading in ("Section check", "Bending ratio", "Failure mode"))
    assert (user.results()["governing"][0], closer["governing"]) == ("shear", "bending")
    assert user.trial(spacing="50")[0][1] == pytest.approx(closer["bending_ratio"], abs=0.001)
    assert 'code = "jsce-2007+bending+failure-mode"' in user.take("sendan.toml").decode()


def test_the_pages_follow_an_inch_pound_code_there_and_back(user):
    user.drop("beams.csv", "id,bw (in),d (in),As,Aw,fck (psi),fwy (ksi),Vd (kip)\nB1,12,17.5,3-#8,2-#3@8,4000,60,58\n")
    for base, present, absent in (("aci-318-19-inch", "kip", "kN"), ("aci-318-19", "kN", "[kip]")):
        user.post("/change/codes", base=base)
        view = user.view()
        sheet = user.client.get("/" + re.search(r'href="([^"]*1-B1\.html)"', view)[1].lstrip("/")).text
        for page in (sheet, user.take("book.html").decode()):
            assert (f" {present}" in page, absent in page) == (True, False)
        assert absent not in re.sub("<option.*?</option>", "", view)
