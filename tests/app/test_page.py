"""The whole job in Chromium, behind the guards: from a dropped file with a question to a downloaded book."""

import os
import subprocess
import sys
from contextlib import contextmanager

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from support import ROOT

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
MARKUP = "<img src=x onerror=alert(1)>"
BEAMS = f"""Viaduct 3
id,bw,h,d,As,Aw,fck,fwy,Vd (kN),Qe2 (kN)
G1,400,700,640,4-D25,2-D13@200,24,345,200,500
{MARKUP},400,700,640,4-D25,2-D13@200,24,345,100,100
G3,400,700,640,4-D25,2-D13@200,strong,345,100,100
"""
DROP = """([name, text, zone]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.querySelector(zone).dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@contextmanager
def started(browser, tmp_path):
    """One run of the app, and its page."""
    command = [sys.executable, "-m", "sendan", "app", "--no-browser", "--lang", "en"]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "SENDAN_DEBUG": "1", "SENDAN_DATA": str(tmp_path / "data")}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=tmp_path, env=environment) as server:
        try:
            address, complaints = server.stdout.readline().strip(), []
            own = address.partition("?")[0]
            context = browser.new_context()
            context.on("console", lambda message: complaints.append(message.text))
            context.on("weberror", lambda error: complaints.append(error.error))
            context.on("request", lambda sent: sent.url.startswith((own, "data:")) or complaints.append(sent.url))
            opened = context.new_page()
            opened.goto(address)
            opened.wait_for_selector("#demo")
            yield opened
            context.close()
        finally:
            server.terminate()
    assert complaints == []


@pytest.fixture
def page(browser, tmp_path):
    with started(browser, tmp_path) as opened:
        yield opened


def drop(page, name, text, zone="[data-drop=schedule]"):
    """The code of a job's first file is confirmed."""
    is_first = page.locator("#demo").count()
    page.evaluate(DROP, [name, text, zone])
    if is_first:
        page.click("#use-code")
        page.wait_for_selector("#step-3")


def verdict(page, member):
    return page.locator("#verdicts tbody tr").filter(has=page.get_by_role("link", name=member, exact=True))


def take(page, name, folder):
    with page.expect_download(timeout=120_000) as download:
        page.click(f"#take-{name.replace('.', '-')}")
    assert download.value.suggested_filename == name
    download.value.save_as(folder / name)
    return folder / name


def test_from_a_dropped_file_with_a_question_to_a_book(page, cli, tmp_path):
    drop(page, "梁 rev.csv", BEAMS)
    expect(verdict(page, "G1")).to_contain_text("NOT CHECKED")
    expect(verdict(page, MARKUP)).to_contain_text("OK")
    expect(page.locator(".cell-fault")).to_have_text("✕ strong")
    expect(page.locator(".said")).to_contain_text("cell G5")
    expect(page.locator(".cell-question")).to_have_text("? 500")
    expect(page.locator("tr.skipped")).to_contain_text("Viaduct 3")

    page.locator(".question button", has_text="it is Vd").click()
    expect(verdict(page, "G1").locator(".badge")).to_have_text("NG")
    expect(page.locator(".question")).to_have_count(0)

    verdict(page, "G1").get_by_role("button").click()
    page.fill("#trial [name=spacing]", "75")
    expect(page.locator("#tried tr").nth(1)).to_contain_text("Trial")
    expect(page.locator("#tried .badge")).to_have_text(["NG", "OK"])
    page.keyboard.press("Escape")

    page.fill("#title-project", "高架橋 <b>3</b>")
    page.keyboard.press("Tab")
    with page.context.expect_page() as opened:
        verdict(page, "G1").get_by_role("link").click()
    expect(opened.value.locator("body")).to_contain_text("高架橋 <b>3</b>")

    book = take(page, "book.html", tmp_path).read_text(encoding="utf-8")
    assert "高架橋 &lt;b&gt;3" in book
    assert MARKUP not in book
    assert "Results" in openpyxl.load_workbook(take(page, "results.xlsx", tmp_path)).sheetnames
    taken = pd.read_csv(take(page, "results.csv", tmp_path))
    assert list(taken["status"]) == ["NG", "OK", "NOT CHECKED"]  # the trial is not among them
    take(page, "sendan.toml", tmp_path)
    (tmp_path / "梁 rev.csv").write_text(BEAMS, encoding="utf-8")
    cli("check", "sendan.toml", "--out", "again", "--format", "csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "again" / "results.csv"), taken)

    drop(page, "empty.csv", "")
    expect(page.locator("#problem")).to_contain_text("empty.csv")
    drop(page, "梁 rev2.csv", BEAMS.replace("200,500", "200,250"))
    expect(page.locator("#revision tbody .badge")).to_have_text(["NG", "OK"])
    expect(page.locator("#answers tr")).to_have_count(1)


@pytest.mark.slow
def test_the_keyboard_alone_changes_a_column_and_takes_it_back_in_japanese(page):
    drop(page, "beams.csv", BEAMS)
    expect(page.locator(".question")).to_have_count(1)
    page.press("#lang-ja", "Enter")
    expect(page.locator("html")).to_have_attribute("lang", "ja")
    expect(page.locator("#lang-ja")).to_be_focused()
    expect(page.locator(".said")).to_contain_text("セル G5")

    page.press("[data-header='Qe2 (kN)']", "Enter")
    expect(page.locator("#column [name=field]")).to_be_focused()
    page.keyboard.type("Vd ")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(verdict(page, "G1").locator(".badge")).to_have_text("NG")
    expect(page.locator("[data-header='Qe2 (kN)']")).to_be_focused()

    page.press("#answers button", "Enter")
    expect(page.locator(".question")).to_have_count(1)


@pytest.mark.slow
def test_the_demo_is_compared_and_searched(page, tmp_path):
    page.click("#demo")
    page.select_option("#base-1", "ec2-2004")
    expect(page.locator("#verdicts thead")).to_contain_text("ec2-2004")
    page.type("#search", "ｇ2", delay=200)
    expect(page.locator("#verdicts tbody th")).to_have_text(["G2"])
    expect(page.locator("#search")).to_be_focused()
    assert "ec2-2004" in take(page, "compare.html", tmp_path).read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_row_is_left_out_and_read_again_from_the_keyboard(page):
    drop(page, "beams.csv", BEAMS)
    page.get_by_role("button", name="row 5: Leave out").press("Enter")
    expect(verdict(page, "G3")).to_have_count(0)
    expect(page.locator("#step-4")).to_contain_text("left out at your request")
    expect(page.get_by_role("button", name="row 5: Read")).to_be_focused()
    page.keyboard.press("Enter")
    expect(verdict(page, "G3")).to_have_count(1)
    expect(page.locator("#answers")).to_have_count(0)


@pytest.mark.slow
def test_the_grid_is_one_tab_stop_with_arrow_keys_inside(page):
    page.click("#demo")
    page.focus("#set-field")
    page.keyboard.press("Shift+Tab")
    expect(page.locator("#grid :focus")).to_have_count(1)
    for key in ("Control+Home", "ArrowRight", "ArrowRight", "ArrowDown"):
        page.keyboard.press(key)
    place = "cell => [cell.closest('tr').sectionRowIndex, cell.closest('td').cellIndex]"
    assert page.locator("#grid :focus").evaluate(place) == [1, 2]
    page.keyboard.press("Shift+Tab")
    expect(page.locator("#grid :focus")).to_have_count(0)
    page.keyboard.press("Tab")
    assert page.locator("#grid :focus").evaluate(place) == [1, 2]
    page.keyboard.press("Tab")
    expect(page.locator("#set-field")).to_be_focused()


@pytest.mark.slow
def test_a_job_with_edits_gives_the_same_book_after_a_restart_and_from_its_job_file(browser, tmp_path):
    beams = (
        BEAMS.replace("Vd (kN),Qe2 (kN)", "Force X (kN),Remarks")
        .replace("200,500", "500,cracked")
        .replace("100,100", "100,")
    )
    (tmp_path / "梁.csv").write_text(beams, encoding="utf-8")
    with started(browser, tmp_path) as page:
        drop(page, "梁.csv", beams)
        page.select_option("#missing-column-0", "Force X (kN)")
        page.click("#fill-missing")
        expect(verdict(page, "G1").locator(".badge")).to_have_text("NG")
        page.fill("#confirm-name", "Sato")
        page.click("#confirm")
        expect(page.locator("#confirm")).to_have_count(0)

        page.focus("[data-cell=F5]")
        for key in ("ArrowRight", "Enter", "2", "4", "Enter"):
            page.keyboard.press(key)
        expect(page.locator("#grid .edited")).to_have_text("24")
        expect(page.locator("#grid .edited")).to_be_focused()
        expect(verdict(page, "G3").locator(".badge")).to_have_text("OK")

        verdict(page, "G1").get_by_role("button").click()
        page.fill("#trial [name=spacing]", "75")
        expect(page.locator("#tried .badge")).to_have_text(["NG", "OK"])
        shown = page.locator("#tried td.n").last.text_content()
        page.click("#adopt-trial")
        expect(verdict(page, "G1")).to_contain_text(shown)

        page.fill("#design-bars", "D10,D13")
        page.click("#propose")
        page.click("#adopt-all")
        expect(page.locator("#adopt-all")).to_have_count(0)
        expect(page.locator("#edits tbody tr")).to_have_count(4)
        page.fill("#title-date", "2026-04-01")
        book = take(page, "book.html", tmp_path).read_bytes()
        take(page, "sendan.toml", tmp_path)
    assert all(text in book for text in (b"Edited cells", b"Sato", b"2026-04-01"))

    with started(browser, tmp_path) as page:
        page.locator("#recent").get_by_role("button", name="Open").click()
        assert take(page, "book.html", tmp_path).read_bytes() == book
        page.click("#start-again")
        expect(page.locator("#demo")).to_be_visible()
        page.set_input_files("#file-schedule", [tmp_path / name for name in ("book.html", "梁.csv", "sendan.toml")])
        assert take(page, "book.html", tmp_path).read_bytes() == book
