"""The office's title block, logo, paper and units, chosen on the page."""

import base64
import io
import re
import zipfile

import pytest
from app_user import running
from images import png

BEAMS = "id,bw,h,d,As,Aw,fck,fwy,Vd (kN)\nG1,400,700,640,4-D25,2-D13@200,24,345,200\n"


@pytest.fixture
def user(tmp_path):
    with running(tmp_path) as user:
        user.drop("beams.csv", BEAMS)
        yield user


def test_the_title_block_and_the_logo_reach_the_reports_and_no_path_does(user, tmp_path):
    typed = {"company": "Acme & Co", "job_number": "J-77", "revision": "P02", "approved_by": "Kato"}
    user.submit("title-block", **typed, paper="letter")
    user.drop("our mark.png", png(), "logo")
    sheet = user.client.get(re.search(r'href="(sheets/.*?)"', user.view())[1]).text
    for page in (user.view(), sheet, user.take("book.html").decode()):
        assert all(text in page for text in ("Acme &amp; Co", "J-77", "P02", "Kato", base64.b64encode(png()).decode()))
        assert tmp_path.name not in page
    job = user.take("sendan.toml").decode()
    assert ('logo = "our mark.png"' in job, 'paper = "letter"' in job, tmp_path.name in job) == (True, True, False)
    user.post("/change/without-logo")
    assert b"image/png" not in user.take("book.html")


@pytest.mark.parametrize("content", [b"<svg/>", png()[:60], png(5000, 1)], ids=["svg", "cut short", "too wide"])
def test_a_bad_logo_is_refused_by_its_own_name(user, tmp_path, content):
    user.drop("mark.png", content, "logo")
    assert user.problem().startswith("mark.png: ")
    assert ('id="without-logo"' in user.view(), tmp_path.name in user.view()) == (False, False)


def test_the_title_takes_no_path_and_no_unknown_paper(user, tmp_path):
    (tmp_path / "outside.png").write_bytes(png())
    user.post("/title", logo=str(tmp_path / "outside.png"))
    assert b"image/png" not in user.take("book.html")
    assert user.client.post("/title", params={"paper": "scroll"}).status_code == 400


def test_the_output_units_reach_the_job_file_and_the_book(user):
    user.post("/change/output-units", system="us")
    assert 'output_units = "us"' in user.take("sendan.toml").decode()
    assert "44.96" in user.take("book.html").decode()  # 200 kN in kips


def test_the_book_comes_as_a_word_document_with_the_title_block(user):
    user.post("/title", company="Acme")
    assert 'data-post="make/book.docx"' in user.view()
    with zipfile.ZipFile(io.BytesIO(user.take("book.docx"))) as document:
        assert b"G1" in document.read("word/document.xml")
        assert any(b"Acme" in document.read(name) for name in document.namelist())


def test_a_job_file_brings_back_its_logo_and_units(user):
    user.drop("mark.png", png(), "logo")
    user.post("/change/output-units", system="kgf")
    job = user.take("sendan.toml")
    user.post("/change/start-again")
    for name, content in (("sendan.toml", job), ("beams.csv", BEAMS), ("mark.png", png())):
        user.drop(name, content)
    assert all(text in user.view() for text in ('id="without-logo"', 'value="kgf" selected'))
