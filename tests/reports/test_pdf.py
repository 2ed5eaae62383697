"""The book as PDF, through a real browser and through ones that fail."""

import os
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from pypdf import PdfReader
from support import SAMPLES, TIE

import sendan
from sendan.reports.pages.book import book_page
from sendan.reports.pdf import browsers, printing

CLEAN = SAMPLES / "clean.csv"
posix = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in browser is a shell script")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder, under a user's name that needs quoting."""
    folder = tmp_path / "山田 太郎 #1"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.delenv(browsers.SETTING, raising=False)
    return folder


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
    path.chmod(0o755)
    return path


def texts(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def listed(pdf, name):
    """The words of a member's line in the contents."""
    lines = (line.split() for page in pdf.pages for line in page.extract_text().splitlines())
    return next(words for words in lines if words[:1] == [name] and "OK" in words)


def test_contents_bookmarks_and_links_give_the_page_on_which_a_sheet_starts(chromium, scratch, tmp_path):
    ids = ["G1", "梁 #2 100%", "G3"]
    result = sendan.check(pd.DataFrame([TIE | {"id": name, "Vd": 150} for name in ids]))
    out = tmp_path / "計算 結果"
    assert result.write(out, format="pdf") == [out / "book.pdf"]
    pdf = PdfReader(out / "book.pdf")
    pages = texts(pdf)
    starts = [number for number, text in enumerate(pages) if "Shear calculation sheet" in text]
    marks = {mark.title: pdf.get_destination_page_number(mark) for mark in pdf.outline}
    assert [marks[f"{name} · OK"] for name in ids] == starts
    assert [listed(pdf, name)[-1] for name in ("G1", "G3")] == [str(starts[0] + 1), str(starts[2] + 1)]
    targets = [pdf.named_destinations[link.get_object()["/Dest"]] for link in pdf.pages[0]["/Annots"]]
    assert list(dict.fromkeys(map(pdf.get_destination_page_number, targets))) == starts
    assert all(f"{number} / {len(pages)}" in text for number, text in enumerate(pages, 1))
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pdf.pages} == {(595, 842)}
    assert list(scratch.iterdir()) == []


def test_a_large_book_has_a_pdf_for_each_volume(chromium, scratch, tmp_path, monkeypatch):
    monkeypatch.setattr(book_page, "MOST_BYTES", 1)
    result = sendan.check(pd.DataFrame([TIE | {"id": "G1", "case": case, "Vd": 150} for case in "ab"]))
    paths = result.write(tmp_path / "out", format="pdf", sheets="all")
    assert [path.name for path in paths] == ["book.pdf", "book-01.pdf", "book-02.pdf"]
    front, first, _ = map(PdfReader, paths)
    assert listed(front, "G1")[-2:] == ["1", "2"]
    assert "Shear calculation sheet" in texts(first)[1]
    assert not any(b"file:" in path.read_bytes() for path in paths)


@pytest.mark.sweep(1)
@posix
@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("echo 'no display' >&2; exit 3", "status 3 and no PDF: no display"),
        ("exec sleep 600", "stopped after"),
        (
            'for a; do case $a in --print-to-pdf=*) echo "this is no PDF at all %%EOF" >"${a#*=}";; esac; done',
            "could not",
        ),
    ],
)
def test_a_browser_that_fails_costs_only_the_pdf(cli, scratch, tmp_path, monkeypatch, script, reason):
    monkeypatch.setenv(browsers.SETTING, f'"{stand_in(tmp_path / "My Browser", script)}"')
    monkeypatch.setattr(printing, "SECONDS", 1)
    status, printed = cli("check", CLEAN, "--format", "pdf,csv,html", "--out", "out")
    assert status == sendan.check(CLEAN).exit_status
    assert "book.pdf was not written" in printed
    assert reason in printed
    written = {path.name for path in Path("out").glob("[!.]*")}
    assert written == {"results.csv", "index.html", "book.html", "tables.html", "sheets"}
    assert list(scratch.iterdir()) == []


@posix
def test_the_next_browser_is_tried_and_an_earlier_pdf_does_not_outlive_a_failure(cli, chromium, scratch, monkeypatch):
    broken = stand_in(Path("edge").absolute(), "exit 1")
    monkeypatch.setattr(browsers, "install_places", lambda *_: [broken])
    assert cli("check", CLEAN, "--format", "pdf", "--out", ".")[1].splitlines()[-2] == "Results: book.pdf"
    monkeypatch.setenv(browsers.SETTING, "no such browser")
    assert "“no such browser”" in cli("check", CLEAN, "--format", "pdf", "--out", ".")[1]
    assert [path.name for path in Path().glob("book*")] == ["book.html"]


def test_with_no_browser_it_says_so_only_if_a_pdf_was_asked_for(cli, scratch, monkeypatch):
    monkeypatch.setenv("PATH", str(scratch))
    monkeypatch.setattr(browsers, "install_places", lambda *_: [])
    assert "No Edge, Chrome or Chromium was found" in cli("check", CLEAN, "--format", "pdf")[1]
    assert "pdf" not in cli("check", CLEAN)[1]


def test_where_windows_and_macos_install_them():
    windows = browsers.install_places("win32", {"PROGRAMFILES(X86)": "C:/x86", "LOCALAPPDATA": "C:/me"})
    assert windows[0] == Path("C:/x86/Microsoft/Edge/Application/msedge.exe")
    assert Path("C:/me/Google/Chrome/Application/chrome.exe") in windows
    assert Path("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome") in browsers.install_places("darwin", {})


@pytest.mark.parametrize(("user", "unprotected"), [(0, True), (1000, False)])
def test_only_root_goes_without_the_sandbox(monkeypatch, tmp_path, user, unprotected):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    assert ("--no-sandbox" in printing.command_line(*[tmp_path] * 4)) == unprotected


def test_a_browser_started_by_an_administrator_is_told_not_to_restart_itself(tmp_path):
    assert "--do-not-de-elevate" in printing.command_line(*[tmp_path] * 4)
