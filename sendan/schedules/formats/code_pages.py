"""Which code page a text is in, when it is not Unicode.

Each code page is tried, and its reading is priced in bits: the less likely a character is in that language and beside
its neighbours, the more it costs. The cheapest reading wins. A schedule may hold only one character beyond ASCII,
which is too little for the statistical detectors.
"""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

_SAMPLE_LINES, _SAMPLE_WORDS, _LONGEST_WORD = 5000, 300, 1000
# No code page uses these bytes within a wide character.
_SEPARATORS = re.compile(rb"[\x00-\x1f,;\"]")
_ALL_DIGITS_ALIKE = bytes.maketrans(b"123456789", b"000000000")

_USUAL, _LIKELY, _UNCOMMON, _RARE, _VERY_RARE, _ABSURD = 5.0, 7.0, 9.0, 12.0, 18.0, 30.0


class _Place(NamedTuple):
    """A character beyond ASCII, with up to two characters on each side."""

    before: str
    char: str
    after: str

    @property
    def neighbours(self) -> str:
        return self.before[-1:] + self.after[:1]

    @property
    def is_between_letters(self) -> bool:
        return len(self.neighbours) == 2 and self.neighbours.isalpha()

    @property
    def splits_a_word(self) -> bool:
        return re.fullmatch("[A-Za-z][a-z]{3}", self.before + self.after) is not None

    @property
    def is_in_a_word(self) -> bool:
        """Before a small letter, and not after a figure."""
        return self.after[:1].islower() and not self.before[-1:].isdigit()

    @property
    def breaks_case(self) -> bool:
        return self.char.isupper() and self.before[-1:].islower()


def _western(place: _Place) -> float:
    """The cost of a character in a Western European text. One that follows another beyond ASCII costs more."""
    char = place.char
    crowding = 0 if place.before[-1:].isascii() else 4
    if _is_a_symbol_in_a_word(place) or _is_out_of_place(place):
        return _RARE + crowding
    if char in "²³°×Øøµ±·\xa0":
        return _USUAL + crowding
    if char in "‘’´“”«»–—…•€£§½¼¾º":
        return _western_punctuation(place) + crowding
    if _opens_a_sentence(place):
        return _LIKELY
    if char.isalpha() and char != "ƒ" and unicodedata.name(char).startswith("LATIN"):
        return _western_letter(place) + crowding
    return _RARE + crowding if char.isprintable() and char < "─" else _ABSURD


def _is_a_symbol_in_a_word(place: _Place) -> bool:
    return place.char in "³µ±º¼½¾£" and place.is_in_a_word and place.after.isalpha()


def _western_punctuation(place: _Place) -> float:
    """An apostrophe or a dash costs less where it usually stands, and a quotation mark more within a word."""
    char, previous, following = place.char, place.before[-1:], place.after[:1]
    if char in "’´" and (previous.isalpha() or following in "0 -"):
        return 4
    if char in "–—" and (following in "0 " or (previous and following.isupper())):
        return _USUAL
    return _RARE if char in "“”«»" and place.is_between_letters else _LIKELY + 1


def _opens_a_sentence(place: _Place) -> bool:
    """A Spanish question or exclamation, or a German quotation."""
    previous = place.before[-1:]
    is_opening_mark = place.char == "„" or (place.char in "¿¡" and place.after[:1].isalpha())
    return is_opening_mark and previous.isascii() and not previous.isalnum()


def _western_letter(place: _Place) -> float:
    letter = place.char.lower()
    cost = _USUAL if letter in "éèêàâçôäöüßáíóúñãõåæ" else _RARE if letter in "ðþýšž" else _LIKELY
    return cost + 2 * place.char.isupper() + 6 * place.breaks_case


def _is_out_of_place(place: _Place) -> bool:
    """A Western letter where its languages do not put it. Its byte is then likelier a Central European letter."""
    char, previous, following = place.char, place.before[-1:], place.after[:1]
    if char in "ìù":
        return following.islower()
    if char in "èæø":
        return following in set("aiouáíé") or (following == "e" and place.after != "en" and place.after != "er")
    if char in "ãõ":
        return following not in ("o", "e", "s")
    return char == "ê" and previous.isalpha() and not following.isalpha()


@dataclass(frozen=True)
class _Latin:
    """One language's accented ``letters``. Symbols cost what they do in the West."""

    letters: str

    def __call__(self, place: _Place) -> float:
        char = place.char
        if not char.isalpha() or char == "µ":
            return _western(place)
        if char not in self.letters + self.letters.upper():
            return _VERY_RARE
        return _USUAL + 2 * char.isupper() + 6 * place.breaks_case + (0 if place.before[-1:].isascii() else 1)


@dataclass(frozen=True)
class _Alphabet:
    """A script other than Latin, whose words hold no Latin letters."""

    letters: str
    frequent: str

    def __call__(self, place: _Place) -> float:
        char = place.char
        if char.lower() not in self.letters:
            return _LIKELY if char in "№°±²³·’–«»\xa0" else _ABSURD
        mixing = 6 * sum(other.isascii() and other.isalpha() for other in place.neighbours)
        cost = 4 if char.lower() in self.frequent else 6
        return cost + 0.5 * char.isupper() + 6 * place.breaks_case + mixing


@dataclass(frozen=True)
class _EastAsian:
    """``everyday`` is the range of the first level of ``standard``, and ``frequent`` what schedules use most."""

    standard: str
    everyday: tuple[bytes, bytes]
    frequent: str
    has_kana: bool = False

    def __call__(self, place: _Place) -> float:
        char = place.char
        if "｡" <= char <= "ﾟ":
            return _half_width(place)
        if unicodedata.category(char) in ("Cc", "Co", "Cn"):
            return _ABSURD
        if unicodedata.category(char) != "Lo" or char in "仝〆":
            return (_LIKELY if char in _USUAL_SYMBOLS else _RARE) + 10 * place.splits_a_word
        mixing = 5 * sum("a" <= other <= "z" for other in place.neighbours)
        if "ぁ" <= char <= "ヿ":
            return _LIKELY + mixing / 2 if self.has_kana else _ABSURD
        if char in self.frequent:
            return _LIKELY + mixing
        first, last = self.everyday
        return (_RARE if first <= char.encode(self.standard, "ignore") <= last else _VERY_RARE) + mixing


_USUAL_SYMBOLS = "　、。・ー：（）［］’′″×°φΦγαβθσ－−～㎜㎝㎡▲△※〃①②③０１２３４５６７８９"


def _half_width(place: _Place) -> float:
    """Half-width kana come in words. Their bytes are the Western symbols and capitals, which come alone."""
    char, previous = place.char, place.before[-1:]
    if char == "･":
        return _USUAL if place.neighbours.isascii() else _UNCOMMON
    if char in "｡｢｣､ｦ":
        return _RARE
    follows_kana = "ｦ" <= previous <= "ﾟ"
    if char in "ﾞﾟ":
        return 2 if follows_kana and previous in "ｳｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾊﾋﾌﾍﾎ" else _ABSURD
    if "ｧ" <= char <= "ｰ" and not follows_kana:
        return _ABSURD
    if place.before.isascii() and place.before.isalpha() and place.after[1:].isascii() and place.after[1:].isalpha():
        return _VERY_RARE  # two of them within a Latin word
    return 5.5 if any("ｦ" <= other <= "ﾟ" for other in place.neighbours) else _RARE


_JAPANESE = _EastAsian(
    "cp932",
    (b"\x88\x9f", b"\x98\x72"),
    "部材名称符号番断面力幅高有効鉄筋量間隔強度設計基準軸曲引張圧縮主帯径本数単位備考荷重梁柱杭壁版桁床橋脚台礎階層"
    "大小上下左右中央端内外東西南北地側頂底常時震長短期",
    has_kana=True,
)
_SIMPLIFIED = _EastAsian(
    "gb2312",
    (b"\xb0\xa1", b"\xd7\xf9"),
    "构件编号名称截面宽高度有效钢筋箍纵积间距混凝土强等级剪轴力弯矩设计值单位备注荷载梁柱桩墙板框架层主次大",
)
_TRADITIONAL = _EastAsian(
    "big5",
    (b"\xa4\x40", b"\xc6\x7e"),
    "構件編號名稱斷面寬高深度有效鋼筋箍積間距混凝土強剪軸力彎矩設計值單位備註載重梁樑柱樁牆版樓層主大小",
)
_KOREAN = _EastAsian(
    "euc_kr",
    (b"\xb0\xa1", b"\xc8\xfe"),
    "부재명번호단면폭높이유효깊철근량간격콘크리트강도전축력휨모멘설계위비고하중보기둥말뚝벽슬래브층주"
    "가각간값거경공과관교구국그근기길나내는니다대더데동되된두라로를름리마만바반방배버본분사상새서선성소수스시식신실"
    "아안압양어에여연오외요용우원은을음의인일입자작장적정제조좌중지직차체최치큰토파판평표프한할형화",
)
_CYRILLIC = _Alphabet("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ", "оеаинтсрвлк")
_GREEK = _Alphabet("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ", "αοιετσςνηρκπμ")
_THAI = _Alphabet("".join(map(chr, range(0xE01, 0xE4E))), "านรอกเงมยลวดั่้")
_HEBREW = _Alphabet("".join(map(chr, range(0x5D0, 0x5EB))), "יוהלמרתא")
_ARABIC = _Alphabet("".join(map(chr, range(0x621, 0x653))), "اليمونرتة")
# Polish, Czech and Slovak, Hungarian, Romanian, and Croatian and Slovene.
_CENTRAL = ("ąćęłńóśźż", "áäčďéěíľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")


class _CodePage(NamedTuple):
    """The ``handicap`` is the evidence, in bits, that it needs before it is preferred to the usual two."""

    name: str
    cost: Callable[[_Place], float]
    handicap: float


_CODE_PAGES = (
    _CodePage("cp932", _JAPANESE, 0),
    _CodePage("cp1252", _western, 0),
    _CodePage("cp850", _western, 6),
    _CodePage("euc_jp", _JAPANESE, 7),
    _CodePage("gbk", _SIMPLIFIED, 8),
    _CodePage("cp949", _KOREAN, 8),
    _CodePage("cp950", _TRADITIONAL, 10),
    _CodePage("cp1251", _CYRILLIC, 8),
    _CodePage("cp1253", _GREEK, 10),
    *(_CodePage("cp1250", _Latin(letters), 6) for letters in _CENTRAL),
    _CodePage("cp1254", _Latin("çğıİöşü"), 6),
    _CodePage("cp1257", _Latin("ąčęėįšųūž"), 10),
    _CodePage("cp1257", _Latin("āčēģīķļņšūž"), 10),
    _CodePage("cp866", _CYRILLIC, 12),
    _CodePage("koi8_r", _CYRILLIC, 14),
    _CodePage("cp874", _THAI, 12),
    _CodePage("cp1255", _HEBREW, 12),
    _CodePage("cp1256", _ARABIC, 12),
)


def code_pages(data: bytes) -> Iterator[str]:
    """The likeliest first. Only a sample is read, so the whole may still fail to decode."""
    words = list(itertools.islice(_distinct_words(data), _SAMPLE_WORDS))
    left = list(_CODE_PAGES)
    while left:
        best, least = left[0], float("inf")
        for page in left:
            if (cost := _cost(page, words, least)) < least:
                best, least = page, cost
        yield best.name
        left = [page for page in left if page.name != best.name]


def _distinct_words(data: bytes) -> Iterator[bytes]:
    """The cells that are not all ASCII. One that repeats, or differs only in its figures, is no new evidence."""
    seen = set()
    for line in itertools.islice(itertools.filterfalse(bytes.isascii, data.splitlines()), _SAMPLE_LINES):
        for word in _SEPARATORS.split(line.translate(_ALL_DIGITS_ALIKE)):
            if not word.isascii() and word not in seen and len(word) <= _LONGEST_WORD:
                seen.add(word)
                yield word


def _cost(page: _CodePage, words: list[bytes], enough: float) -> float:
    """The count stops once it is more than ``enough``."""
    total = page.handicap
    for word in words:
        if total > enough:
            break
        try:
            text = word.decode(page.name)
        except UnicodeDecodeError:
            return float("inf")
        for i, char in enumerate(text):
            if char.isascii():
                # The second byte of a wide character is often one of these signs, which are seldom typed.
                total += _RARE if char in "\\^`{|}~" else _USUAL
            else:
                total += page.cost(_Place(text[max(i - 2, 0) : i], char, text[i + 1 : i + 3]))
    return total
