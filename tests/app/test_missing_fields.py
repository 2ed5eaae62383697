"""Three clicks to the verdicts: the file, the code, and the panel of what is missing."""

import html
import re

import pytest
from app_user import running
from first_try import truths
from support import CASES

import sendan

SECTION = "400,700,640,4-D25,2-D13@200"
PLAIN = f"id,bw,h,d,As,Aw,fck,fwy,Vd (kN)\nG1,{SECTION},30,345,200\nG2,{SECTION},30,345,600\n"
UNFAMILIAR = [
    "Ref,Across (mm),h,Lever (mm),Pull steel,Hoopage,fck,fwy,Load (kN)",
    "Mark,Rib (mm),Depth,Working (mm),Bottom steel,Binders,Concrete,fyk,VEd (kN)",
    "記号,よこ (mm),部材高,寸法丙 (mm),下側の鉄筋,わっか,f'ck,fwyk,作用力 (kN)",
]
NO_GRADES = f"Mark,Across (mm),h,Useful (mm),As,Aw,Vd (kN)\nG1,{SECTION},200\nG2,{SECTION},600\n"


@pytest.fixture
def user(tmp_path):
    with running(tmp_path, forget=True) as user:
        yield user


def plain_ratios(tmp_path, code):
    (tmp_path / "plain.csv").write_text(PLAIN, encoding="utf-8")
    return pytest.approx(list(sendan.check(tmp_path / "plain.csv", code).table["ratio"]), rel=1e-5)


def clicks_to_verdicts(user, name, content):
    user.post("/upload/schedule", content, name=name)
    user.submit("code-question")
    if is_missing := 'id="missing"' in user.view():
        user.submit("missing")
    table = re.search(r'id="verdicts".*?</table>', page := user.view(), re.S)[0]
    assert 'class="question"' not in page
    assert "NOT CHECKED" not in table
    return 2 + is_missing


@pytest.mark.sweep(4)
@pytest.mark.parametrize("name", [name for name, _, _ in truths(CASES / "ordinary")])
def test_an_ordinary_workbook_reaches_its_verdicts_in_three_clicks(user, name):
    assert clicks_to_verdicts(user, name, (CASES / "ordinary" / name).read_bytes()) <= 3


@pytest.mark.parametrize("headers", UNFAMILIAR)
def test_unfamiliar_headers_take_three_clicks(user, tmp_path, headers):
    assert clicks_to_verdicts(user, "beams.csv", headers + "\n" + PLAIN.partition("\n")[2]) == 3
    results = user.results()
    assert list(results["ratio"]) == plain_ratios(tmp_path, results["code"][0])


def test_one_panel_takes_columns_and_values_and_no_row_repeats_it(user, tmp_path):
    user.drop("beams.csv", NO_GRADES)
    page = html.unescape(user.view())
    assert re.findall(r'<th scope="row"><b>(\w+)</b>', page) == ["bw", "d", "fck", "fwy"]
    assert user.form("missing")[1]["header"] == ["Across (mm)", "Useful (mm)", "", ""]
    assert ("there is no column" in page, page.count('class="question"')) == (False, 1)
    assert re.search(r'data-header="Useful \(mm\)".*?data-likely="(\w+)', page)[1] == "d"
    user.submit("missing", value=["", "", "30", "345"])
    assert list(user.results()["ratio"]) == plain_ratios(tmp_path, "jsce-2007")


def test_a_bare_value_is_in_the_unit_that_the_panel_shows(user):
    user.drop("beams.csv", "Beam,b (in),d (in),As (in2),Vu (kips)\nB1,16,23.5,3.16,20\n")
    assert re.search(r'id="missing-value-0"[^>]*> (\w+)', user.view())[1] == "psi"
    user.submit("missing", value=["4000"])
    assert 'set.fck = "4000 psi"' in user.take("sendan.toml").decode()


@pytest.mark.parametrize(("headers", "said"), [(["Across (mm)"] * 2, "chosen twice"), (["", ""], "type a value first")])
def test_a_panel_that_is_filled_in_wrongly_changes_nothing(user, headers, said):
    user.drop("beams.csv", NO_GRADES)
    address, values = user.form("missing")
    refused = user.client.post(address, params=values | {"header": [*headers, "", ""]})
    assert (refused.status_code, said in refused.text, 'id="answers"' in user.view()) == (400, True, False)


def test_a_sheet_with_no_known_header_is_named_in_one_panel(user, tmp_path):
    headers = [f"item{number}" for number in range(9)]
    user.drop("beams.csv", ",".join(headers) + "\n" + PLAIN.partition("\n")[2])
    user.submit("missing", header=[*headers[:6], "", *headers[6:]])
    assert list(user.results()["ratio"]) == plain_ratios(tmp_path, "jsce-2007")


def test_a_fault_on_many_rows_is_spelled_out_once(user):
    user.drop("beams.csv", PLAIN.replace(",30,", ",strong,"))
    page = user.view()
    assert (page.count('class="said"'), page.count('class="cell-fault"'), "same fault: 1" in page) == (1, 2, True)
