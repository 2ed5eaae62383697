"""The word lists: each entry's example, and headers that are composed from them."""

from dataclasses import replace

import pytest

from sendan.fields import member_fields
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.terms import split
from sendan.schedules.meaning.word_lists import key, languages

VOCABULARY = HeaderReader(member_fields(), {})


def named(header):
    return [sense.field for sense in VOCABULARY.read([header]).header.senses]


@pytest.mark.parametrize("language", languages())
def test_each_entrys_example(language):
    for terms, entry in languages()[language]["words"].items():
        header, field = entry["example"]
        assert set(terms.split()) <= split(header).terms, header
        assert not split(header).unknown, header
        assert field in named(header) if field else not named(header), (header, named(header))


def test_no_word_has_two_meanings():
    seen = {}
    for language in languages().values():
        for terms, entry in language["words"].items():
            for word in entry["words"]:
                assert seen.setdefault(key(word), terms) == terms, word
                assert split(word).terms == set(terms.split()), word


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Factored shear Vu (kN)", "Vd"),
        ("dia_stirrup (mm)", "Aw"),
        ("StirrupSpacing", "s"),
        ("Spacing (links)", "s"),
        ("fy (stirrups)", "fwy"),
        ("かぶり(主鉄筋中心)", "dc"),
        ("Width\n幅 (mm)", "bw"),
        ("断面 B×D", "bxh"),
        ("Cap depth, h", "h"),
        ("vorh. asw [cm²/m]", "Aw/s"),
        ("Factored moment, Mu", "Md"),
        ("鉄筋の降伏強度 fwyk", "fwy"),
    ],
)
def test_words_and_symbols_in_any_order(header, field):
    assert named(header)[0] == field


@pytest.mark.parametrize("header", ["柱高さ(m)", "Shear capacity (kN)", "Required links", "Concrete (m3)", "Vd/Vyd"])
def test_what_names_no_input(header):
    assert not VOCABULARY.read([header]).field


def test_what_one_run_has_read_does_not_change_another():
    fields = member_fields()
    own = replace(fields["s"], name="zq", role="user")
    assert HeaderReader(fields | {"zq": own}, {}).meaning("zq") == ("zq",)
    assert HeaderReader(fields, {"zq": "bw"}).meaning("zq") == ("bw",)
    assert HeaderReader(fields, {}).meaning("zq") == ()
