"""What a notebook displays."""

import pytest
from playwright.sync_api import sync_playwright
from support import workbook

import sendan

G1 = {"id": "G1", "bw": 400, "d": 640, "As": "4-D29", "Aw": "2-D13@200", "fck": 30, "fwy": 345, "Vd": 280}
CASES = [G1 | {"case": "dead+live"}, G1 | {"case": "quake", "Vd": 900}]
MARKUP = '<img src=x onerror="document.title=1">'


def test_questions_come_first():
    html = sendan.check(G1 | {"Foo (kN)": 900})._repr_html_()
    assert html.index("Question 1") < html.index('class="tiles"')


def test_a_summary_is_bounded_and_lists_the_worst():
    members = G1 | {"id": [f"M{i}" + "x" * 2000 for i in range(3000)], "Vd": [100] * 2999 + [900]}
    for result in (sendan.check(members), sendan.compare(members, ["jsce-1986", "jsce-2007"])):
        html = result._repr_html_()
        assert len(html) < 30_000
        assert "M2999" in html
        assert "the first 20 of 3,000" in html


def test_every_result_displays_in_its_language():
    assert "未照査" in sendan.check(G1, lang="ja")._repr_html_()
    assert "設計せん断耐力" in sendan.check(G1, lang="ja").sheet("G1")._repr_html_()
    assert "jsce-2007" in sendan.validate(code="jsce-2007")._repr_html_()
    assert "tau_peak" in sendan.panel()._repr_html_()
    with pytest.raises(sendan.SendanError, match=r"sendan\.check"):
        sendan.compare(G1, ["jsce-1986", "jsce-2007"]).sheet("G1")


def test_a_sheet_is_of_the_governing_case_unless_another_is_named():
    result = sendan.check(CASES)
    assert repr(result.sheet("G1")) == "<sendan sheet: G1 · quake, NG>"
    assert repr(result.sheet("G1", "dead+live")) == "<sendan sheet: G1 · dead+live, OK>"
    assert "</small>dead+live</div>" in result.sheet("G1", "dead+live")._repr_html_()
    with pytest.raises(sendan.SendanError, match=r"no member “g1”.*Did you mean.*G1"):
        result.sheet("g1")
    with pytest.raises(sendan.SendanError, match=r"It has: dead\+live, quake.*Did you mean"):
        result.sheet("G1", "quack")
    assert "101" in repr(sendan.check(G1 | {"id": 101}).sheet(101))


def test_like_ids_must_be_told_apart(tmp_path):
    path, head = tmp_path / "two.xlsx", list(G1)
    workbook(path, North=[head, list(G1.values())], South=[head, list((G1 | {"Vd": 900}).values())])
    on_sheets = sendan.check(path)
    on_storeys = sendan.check([G1 | {"story": "2F"}, G1 | {"story": "3F", "Vd": 900}])
    by_codes = sendan.check([G1 | {"code": "jsce-2007"}, G1 | {"code": "jsce-1986", "Vd": 900}])
    for result, key, good, bad in (
        (on_sheets, "sheet", "North", "South"),
        (on_storeys, "story", "2F", "3F"),
        (by_codes, "code", "jsce-2007", "jsce-1986"),
    ):
        with pytest.raises(sendan.SendanError, match=f"2 members.*{key}='{good}'; {key}='{bad}'"):
            result.sheet("G1")
        assert repr(result.sheet("G1", **{key: good})).endswith("OK>")
        assert repr(result.sheet("G1", **{key: bad})).endswith("NG>")
    assert "G1 (South)" in on_sheets._repr_html_()


def test_styles_stay_inside_and_text_stays_text(chromium):
    member = G1 | {"id": MARKUP, "case": MARKUP, f"{MARKUP} (kN)": 900}
    result = sendan.check([member, G1 | {"Vd": 900}])
    shown = [result, result.sheet(MARKUP), result.sheet("G1"), sendan.compare(member, ["jsce-1986", "jsce-2007"])]
    shown.append(sendan.curve({"id": MARKUP, "diameter": 1000, "Aw": "2-D16@150"}))
    host = '<div id="host"><h2>a</h2><table><tr><td class="n ng">b</td></tr></table><p class="alert sheet">c</p></div>'
    styles = """() => [...document.querySelectorAll('html, body, #host *')].map(each => {
        const style = getComputedStyle(each);
        const names = ['color', 'background', 'font', 'margin', 'padding', 'border', '--ink'];
        return names.map(name => style.getPropertyValue(name));
    })"""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_content(f"<!doctype html>{host}<div id=out></div>")
        before = page.evaluate(styles)
        page.evaluate("html => { out.innerHTML = html }", "".join(each._repr_html_() for each in shown))
        assert page.evaluate(styles) == before
        assert page.locator("#out :is(img, script, link, [src], [href])").count() == 0
        assert page.inner_text(".sendan-sheet h1") == MARKUP
        assert page.evaluate("getComputedStyle(out.querySelector('.badge.ng')).backgroundColor") == "rgb(179, 38, 30)"
        rules = page.evaluate("[...document.styleSheets].flatMap(each => [...each.cssRules]).map(r => r.selectorText)")
        assert [rule[:8] for rule in rules] == [".sendan-"] * len(shown)
