"""The page names no command-line option, and what it advises can be done on it."""

import html
import re
import string
import tomllib

import pytest
from app_user import running
from support import CASES, ROOT, SAMPLES

from sendan.app.page_wording import for_the_page, phrases
from sendan.language import LANGUAGES, catalogue

PACKAGE = ROOT / "sendan"
OPTION = re.compile(r"(?<![\w-])--[a-z]|(?<![A-Za-z\d])\+(bending|torsion|failure|\{part)|\{option\}|”( \"|\w+=)|」 \"")
# Only the terminal, a job file or a template workbook shows these.
NOT_ON_THE_PAGE = re.compile(
    r"help\.|serving\.(bad_port|port_)|checks\.(no_vtest|bad_constants)|commands\.(exists|demo_edited|template_)"
    r"|job\.(exists|written|is_a_pack|undeclared_table)|pages\.(template_help|hint_code)|reading\.both_signs|rules\.template_"
    r"|topics\.part_goes_over|unread\.how"
)
HEAD, SECTION = "id,bw,h,d,As,Aw,fck,fwy,Vd (kN)", "400,700,640,4-D25,2-D13@200,24,345"


def strings(table, lang, key=""):
    if isinstance(table, dict):
        return [text for name, each in table.items() for text in strings(each, lang, name)]
    if isinstance(table, list):
        return [text for each in table for text in strings(each, lang, key)]
    return [table] if key == lang else []


def texts(lang):
    areas = [path.stem for path in (PACKAGE / "messages").iterdir() if path.stem != "app_phrases"]
    messages = {f"{area}.{name}": each[lang] for area in areas for name, each in catalogue(area).items()}
    data = [path for path in PACKAGE.rglob("*.toml") if path.parent.name not in ("messages", "words")]
    of_packs = [text for path in data for text in strings(tomllib.loads(path.read_text(encoding="utf-8")), lang)]
    return [text for key, text in messages.items() if not NOT_ON_THE_PAGE.match(key)], of_packs


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def shown(page):
    return html.unescape(re.sub(r"<(style|code)>.*?</\1>|<[^>]+>", " ", page, flags=re.S))


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_message_and_no_pack_names_an_option_on_the_page(lang):
    messages, of_packs = texts(lang)
    reworded = {text: for_the_page(text, lang) for text in (*messages, *of_packs)}
    assert [text for text in reworded.values() if OPTION.search(text)] == []
    assert [text for text in messages if not placeholders(reworded[text]) <= placeholders(text)] == []
    assert [old.pattern for old, _ in phrases(lang) if not any(map(old.search, reworded))] == []


def test_no_template_has_a_reworded_message_compiled_into_it():
    """A message with no values becomes part of its template, which the page and the reports share."""
    sources = "".join(path.read_text(encoding="utf-8") for path in (PACKAGE / "reports").rglob("*.html"))
    fixed = [catalogue(area)[name] for area, name in re.findall(r'\{\{ say\("(\w+)\.(\w+)"\) \}\}', sources)]
    assert fixed
    assert [each[lang] for each in fixed for lang in LANGUAGES if for_the_page(each[lang], lang) != each[lang]] == []


@pytest.mark.parametrize("lang", LANGUAGES)
def test_questions_warnings_errors_and_sheets_name_no_option(tmp_path, lang):
    with running(tmp_path, forget=True) as user:
        user.post("/change/language", lang=lang)
        user.drop("beams.csv", f"{HEAD.replace('kN', 'tf')},Qe2 (kN),Td (kNm)\nG1,{SECTION},20,500,30\n")
        pages = [user.view()]
        for field, value in (("Nd", "-90"), ("fck", "30"), ("gamma_i", "much"), ("gamma_i", " "), ("nothing", "1")):
            user.post("/change/setting", field=field, value=value)
            pages.append(user.view())
        pages.append(user.client.get(re.search(r'href="(sheets/.*?)"', user.view())[1]).text)
        assert [found[0] for page in pages if (found := re.search(r".{30}(--[a-z]|\+torsion).*", shown(page)))] == []
        assert "--map" in user.take("book.html").decode()


def test_an_export_is_given_its_units_on_the_page(tmp_path):
    forces = "TABLE:  Element Forces - Beams\nStory,Beam,Output Case,Station,P,V2,M3\nL1,G1,ULS,0,0,20,0\n"
    with running(tmp_path, forget=True) as user:
        user.drop("sections.csv", (SAMPLES / "sections_only.csv").read_bytes())
        user.drop("forces.csv", forces, "forces")
        assert "Choose “Units of the analysis” in step 1" in user.problem()
        user.post("/change/export-units", units="tf,m")
        user.drop("forces.csv", forces, "forces")
        in_tonnes = user.results()["ratio"][0]
        user.post("/change/export-units", units="kN,m")
        assert in_tonnes / user.results()["ratio"][0] == pytest.approx(9.80665, rel=1e-4)


def test_an_envelopes_rows_are_declared_concurrent_on_the_page(tmp_path):
    with running(tmp_path, forget=True) as user:
        user.drop("sections.csv", (CASES / "built" / "sections.csv").read_bytes())
        user.drop("forces.xlsx", (CASES / "built" / "etabs_envelope.xlsx").read_bytes(), "forces")
        assert 'id="concurrent"' in user.view()
        user.post("/change/concurrent")
        assert 'id="concurrent"' not in user.view()
        assert 'answer."envelope:rows" = "concurrent"' in user.take("sendan.toml").decode()
