"""The pages in Chromium: no request leaves the machine, and nothing is logged."""

import io
import re
import shutil
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from support import CODES, TIE, random_members, slow

import sendan
from sendan.datasets import DEMO_CODE
from sendan.reports.excel.template_workbook import write_template

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
A4_COLUMN = {"width": 680, "height": 1000}  # 210 mm, less the margins


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file. A test has one tab, which the first call makes with its options."""
    complaints, tabs = [], []

    def new_tab(options):
        page = browser.new_context(offline=True, **options).new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or complaints.append(request.url))
        return page

    def open_(path, **options):
        if not tabs:
            tabs.append(new_tab(options))
        tabs[0].goto(path.as_uri())
        return tabs[0]

    yield open_
    for tab in tabs:
        tab.context.close()
    assert complaints == []


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder, book = tmp_path_factory.mktemp("demo"), io.BytesIO()
    write_template(book, demo=True)
    (folder / "demo.xlsx").write_bytes(book.getvalue())
    sendan.check(folder / "demo.xlsx", code=DEMO_CODE).write(folder)
    return folder


def column(page, number):
    return page.locator(f"#members tbody td:nth-child({number})").all_inner_texts()


def test_sort_filter_search_and_open(visit, demo):
    page = visit(demo / "index.html")
    assert column(page, 4) == sorted(column(page, 4), reverse=True)
    page.click("#members th >> text=Member")
    assert column(page, 1) == sorted(column(page, 1))
    for _ in range(2):
        page.click("#members th >> text=Capacity")
    capacities = [float(text.replace(",", "")) for text in column(page, 6)]
    assert capacities == sorted(capacities)
    page.click("#filters >> text=NG")
    assert column(page, 3) == ["NG"] * 4
    page.fill("#search", "ｔ3")
    assert column(page, 1) == ["T3"]
    page.click("#members a")
    assert (page.inner_text("h1"), page.inner_text(".stamp")) == ("T3", "NG")
    page.click("nav a")
    assert page.inner_text("h1") == "Shear check"


def test_the_members_that_fail_detailing_are_marked_and_can_be_picked_out(visit, demo):
    page = visit(demo / "index.html")
    page.click("#filters [data-status=detailing]")
    assert (sorted(column(page, 1)), column(page, 3)) == (["B2", "P4"], ["OK, detailing NG"] * 2)


def test_with_scripts_off(visit, demo):
    page = visit(demo / "index.html", java_script_enabled=False)
    assert (len(column(page, 1)), page.locator("#members a").count(), page.is_visible("#search")) == (28, 28, False)


@pytest.mark.parametrize(("count", "sought"), [(2000, 1234), slow(100_000, 12345)])
def test_many_members_are_shown_a_page_at_a_time(visit, tmp_path, count, sought):
    table = pd.DataFrame(TIE | {"id": [f"M{i}" for i in range(count)], "Vd": [100 + i / 400 for i in range(count)]})
    sendan.check(table).write(tmp_path, format="html", max_sheets=5)
    page = visit(tmp_path / "index.html")
    assert (column(page, 1)[0], page.inner_text("#shown")) == (f"M{count - 1}", f"1–200 / {count:,}")
    page.click("#next")
    assert column(page, 1)[0] == f"M{count - 201}"
    page.fill("#search", f"m{sought}")
    assert column(page, 1) == [f"M{sought}"]


def test_awkward_ids_are_text_and_their_links_work(visit, tmp_path):
    ids = ["<img src=x onerror=console.log(1)>", "</script>", "../up", "梁 #1 100%?"]
    sendan.check(pd.DataFrame([TIE | {"id": name} for name in ids])).write(tmp_path, format="html")
    for place, name in enumerate(ids):
        page = visit(tmp_path / "index.html")
        assert column(page, 1) == ids
        page.locator("#members a").nth(place).click()
        assert page.inner_text("h1") == name
    book = visit(tmp_path / "book.html")
    book.locator(".contents a").last.click()
    assert book.locator(":target h1").text_content() == ids[-1]


def pages_of(page):
    pdf = page.pdf(prefer_css_page_size=True)
    sizes = {tuple(round(float(n)) for n in size) for size in re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)}
    assert sizes == {(595, 842)}
    return len(re.findall(rb"/Type /Page\b", pdf))


def as_bound(page):
    """Only the sheets, and without the sources that a book gives once."""
    page.evaluate("""() => {
        const sheets = [...document.querySelectorAll('.sheet')];
        const cover = document.querySelector('.cover');
        for (const footer of document.querySelectorAll('.sheet footer')) footer.remove();
        if (cover) cover.style.display = 'none';
        document.body.replaceChildren(...(cover ? [cover] : []), ...sheets);
    }""")
    return page


@pytest.mark.slow
def test_in_the_book_each_member_starts_a_new_a4_page(visit, demo, tmp_path):
    sendan.check(demo / "demo.xlsx").write(tmp_path, format="html", max_sheets=5)
    apart = sum(pages_of(as_bound(visit(path))) for path in (tmp_path / "sheets").iterdir())
    assert pages_of(as_bound(visit(tmp_path / "book.html"))) == apart


@pytest.fixture
def demo_book(visit, demo, tmp_path, lang, sheets):
    sendan.check(demo / "demo.xlsx", code=DEMO_CODE, lang=lang).write(tmp_path, format="html", max_sheets=sheets)
    page = visit(tmp_path / "book.html", viewport=A4_COLUMN)
    page.emulate_media(media="print")
    return page


@pytest.mark.parametrize(("lang", "sheets"), [("ja", 2), slow("en", 28), slow("ja", 28)])
def test_the_demo_takes_two_pages_a_member_with_every_line_at_8_pt(demo_book, sheets):
    small = """() => [...document.querySelectorAll('.sheet *')].filter(element =>
        [...element.childNodes].some(node => node.nodeType === 3 && node.data.trim()) && element.checkVisibility()
        && !element.closest(':is(msub, msup, mroot) > :last-child')
        && parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM ? Math.hypot(
            element.getScreenCTM().a, element.getScreenCTM().b) : 1) < 8 * 96 / 72 - 0.01
    ).map(element => element.outerHTML)"""
    assert demo_book.evaluate(small) == []
    shown = "all => all.every(element => element.checkVisibility())"
    assert demo_book.eval_on_selector_all(".step, .work *:not(:empty), .inputs tr, .references", shown)
    assert pages_of(as_bound(demo_book)) <= 2 * demo_book.locator(".sheet").count() == 2 * sheets


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on the PATH")
@pytest.mark.slow
@pytest.mark.parametrize(("lang", "sheets"), [("en", 28), ("ja", 28)])
def test_no_page_holds_only_the_sources(demo_book):
    pdf = as_bound(demo_book).pdf(prefer_css_page_size=True)
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout.decode()
    working = re.compile(r"[\U0001d434-\U0001d7cb]|\d +(OK|NG)$", re.M)  # a formula's italic letter, or a load case
    assert [page for page in text.split("\f")[:-1] if not working.search(page)] == []


@pytest.mark.parametrize(("codes", "each"), [(CODES[::4], 1), slow(CODES, 10)], ids=["some", "all"])
def test_no_formula_overruns_its_column_in_print(visit, tmp_path, pack, codes, each):
    long = pack('[steps.z]\nvalue = "d / (1' + " + 0.001 * beta_d * sqrt(beta_p) / (1 + pw)" * 12 + ')"')
    codes = [*codes, long]
    members = random_members(each * len(codes), seed=10).assign(code=codes * each)
    sendan.check(members, lang="ja").write(tmp_path, format="html")
    page = visit(tmp_path / "book.html", viewport=A4_COLUMN)
    page.emulate_media(media="print")
    script = """steps => steps.filter(step => [...step.querySelectorAll('.work math, .when math')].some(
        math => math.getBoundingClientRect().right > step.querySelector('.source').getBoundingClientRect().left
    ) || getComputedStyle(step).breakInside !== 'avoid').map(step => step.dataset.step)"""
    assert page.locator(".step").count() > 11 * len(members)
    assert page.eval_on_selector_all(".step", script) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_COLUMN["width"]


@pytest.mark.slow
def test_the_other_pages_open_cleanly(visit, demo, tmp_path):
    schedule = demo / "demo.xlsx"
    results = (
        sendan.compare(schedule, ["jsce-1986", "jsce-2017"]),
        sendan.validate(),
        sendan.curve(schedule),
        sendan.panel(lang="ja"),
    )
    for result in results:
        (path,) = result.write(tmp_path, format="html")
        assert visit(path).locator(".chart > svg").first.is_visible()
