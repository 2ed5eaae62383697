"""Nothing is missing in either language."""

import re
import string

import pytest
from support import ROOT, SAMPLES

import sendan
from sendan.fields import member_fields, panel_fields
from sendan.language import catalogue
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names

PACKAGE = ROOT / "sendan"
MESSAGES = {
    f"{path.stem}.{name}": texts
    for path in (PACKAGE / "messages").iterdir()
    if path.stem != "app_phrases"
    for name, texts in catalogue(path.stem).items()
}
SOURCE = "\n".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*") if path.suffix in (".py", ".html"))
JAPANESE = re.compile("[ぁ-ヿ一-鿿]")


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_every_message_has_both_languages_with_the_same_values():
    for key, texts in MESSAGES.items():
        assert set(texts) == {"en", "ja"}, key
        assert JAPANESE.search(texts["ja"]), key
        assert placeholders(texts["en"]) == placeholders(texts["ja"]), key


def test_every_message_asked_for_exists_and_none_is_idle():
    areas = "|".join({key.split(".")[0] for key in MESSAGES})
    asked = set(re.findall(rf"""["']((?:{areas})\.\w+)["'](?! ~)""", SOURCE))
    assert {key for key in asked if not key.endswith((".html", ".css", ".csv", ".toml"))} <= set(MESSAGES)
    prefixes = tuple(re.findall(rf"""["']((?:{areas})\.\w+_)(?:\{{|" ~)""", SOURCE))
    asked |= {f"help.{path.stem}" for path in (PACKAGE / "cli" / "commands").iterdir() if path.stem != "__init__"}
    for key in set(MESSAGES) - asked:
        name = key.split(".")[1]
        assert key.startswith(prefixes) or f'"{name}"' in SOURCE or f'"{name.replace("_", "-")}"' in SOURCE, key


@pytest.mark.parametrize("name", bundled_names())
def test_every_bundled_pack_speaks_japanese(name):
    code = load_code(name)
    branches = [branch for step in code.steps.values() for branch in step.branches]
    texts = [
        item.label for item in (*code.steps.values(), *code.checks, *member_fields().values(), *panel_fields().values())
    ]
    texts += [remark.message for remark in code.remarks] + [branch.note for branch in branches if branch.note]
    cited = [branch.citation.source for branch in branches if branch.value.op != "input"]
    texts += [source for source in cited if re.search("[a-z]", source.ja)]  # a standard's number is no English
    texts += [*code.cautions, code.packs[-1].spec.title.text, code.packs[-1].spec.description.text]
    assert [text.en for text in texts if not JAPANESE.search(text.ja)] == []


def test_japanese_pages_hold_no_english_sentence(cli, tmp_path):
    cli("demo", "--lang", "ja", "--out", ".")
    cli("check", SAMPLES / "mistakes.xlsx", "--lang", "ja", "--out", "mistakes")
    cli("compare", "demo.xlsx", "--code", "jsce-1986", "--code", "ec2-2004", "--lang", "ja", "--out", ".")
    cli("rules", "show", "jsce-2007+tamura-1995+qiu-1999", "--lang", "ja", "--out", ".")
    for command in (["validate"], ["curve", "demo.xlsx"], ["panel"]):
        cli(*command, "--lang", "ja", "--out", ".")
    pages = [*tmp_path.glob("*.html"), tmp_path / "mistakes" / "book.html"]
    assert len(pages) == 9
    for path in pages:
        text = re.sub(r"<(style|script).*?</\1>|<[^>]+>", "|", path.read_text(encoding="utf-8"), flags=re.S)
        assert not re.findall(r"[A-Za-z]{3,} [a-z]{3,}\b(?<!see drawing)(?![-_])", text), path.name
    book = (tmp_path / "book.html").read_text(encoding="utf-8")
    assert all(word in book for word in ("設計せん断耐力", "照査値", "判定", 'lang="ja"'))


def test_messages_follow_the_language(cli):
    assert "セル K3" in sendan.check(SAMPLES / "mistakes.xlsx", lang="ja").table["message"][1]
    assert "ファイルがありません" in cli("check", "none.xlsx", "--lang", "ja")[1]
    assert "cell K3" in sendan.check(SAMPLES / "mistakes.xlsx").table["message"][1]
