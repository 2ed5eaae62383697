"""One cell of a header or of a label, split once into its words, a unit, qualifiers and asides."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from sendan.fields import Field, is_parameter
from sendan.schedules.meaning.possible_fields import FieldDictionary, Senses, shared_senses
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, Qualifiers, is_all_qualifiers, without_qualifiers
from sendan.schedules.meaning.terms import NO_WORDS, Words, simplified, split, terms_called
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.registry import Unit
from sendan.units.spelling import narrow, read_unit

_BRACKETS = re.compile(r"[(\[{<【〔]([^()\[\]{}<>【】〔〕]*)[)\]}>】〕]")
_INSIDE_A_WORD = re.compile("[A-Za-zÀ-ÖØ-öø-ÿ0-9']{2}")
_SUFFIXED = re.compile(r"(?<![A-Za-z])(Q[LED]|My)([xyXYij])(?![A-Za-z])")
_SPAN_RATIO = re.compile(r"M ?/ ?\(Q ?[·・*×.]? ?d\)")
_LONGEST = 120
_OF_BARS = {"size", "diameter", "count", "number", "spacing", "area"}


@dataclass(frozen=True)
class Phrase:
    """``text`` is the cell less its unit and brackets. ``words`` and ``senses`` leave out its qualifiers too."""

    text: str = ""
    unit: Unit | None = None
    asides: tuple[str, ...] = ()
    words: Words = NO_WORDS
    senses: Senses = ()
    qualifiers: Qualifiers = NO_QUALIFIERS
    #: Whether its qualifiers stood among its words, and not in brackets.
    qualified: bool = False

    @property
    def terms(self) -> frozenset[str]:
        return simplified(self.words.terms)

    @property
    def says_something(self) -> bool:
        return bool(self.terms or self.words.symbols or self.words.unknown or self.senses)

    @property
    def is_understood(self) -> bool:
        return bool(self.senses) and not self.words.unknown


def _halves(text: str) -> list[tuple[str, str]]:
    """Each way to cut a text in two, other than inside a Latin word."""
    cuts = (i for i in range(1, len(text)) if not _INSIDE_A_WORD.match(text, i - 1))
    return [(text[:i].strip(" /"), text[i:].strip(" /")) for i in cuts]


def _tidied(cell: str) -> str:
    """A cell without the parts that do not name a field, such as a footnote's mark or a load combination."""
    text = narrow(re.sub(r"[※*＊][1-9](?= |\n)", "", pattern("numbered_mark").sub("", cell.replace("´", "'"))))
    text = re.sub(r"(?<=\w) ?@ ?(?=[A-Za-z]{3}|d\b)", " at ", pattern("factored_sum").sub("", text[:_LONGEST]))
    text = re.sub(r"(?<=[/(\[cm]m)\?(?![\w?])", "2", text)  # a code page may have lost the ²
    text = pattern("trailing_sign").sub(r" (\1)", text)
    return "" if pattern("no_label").fullmatch(text) else re.sub(r" at (d|face)\b(?!/)", r" (at \1)", text)


class PhraseParser(FieldDictionary):
    """Turns the text of a cell into a ``Phrase``. It remembers the results: get one from ``parser_for``."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        super().__init__(fields)
        self.phrase = lru_cache(maxsize=1 << 13)(self._phrase)
        self.parse_words = lru_cache(maxsize=1 << 13)(self._parse_words)

    def _phrase(self, cell: str) -> Phrase:
        return self._with_asides(self._qualified(self._with_unit(self._respelled(_tidied(cell)))))

    def _respelled(self, text: str) -> str:
        """Under the codes for buildings, QEx is QE in one direction, and the brackets of M/(Qd) hold no unit."""
        if is_parameter("V_quake", self.fields):
            text = _SUFFIXED.sub(r"\1 \2", text)
        return _SPAN_RATIO.sub(r"M/Qd", text) if is_parameter("span_ratio", self.fields) else text

    def _parse_words(self, text: str) -> Phrase:
        """A text that has no unit and no brackets. A field's own name comes before what its words make."""
        words, named = split(text), self.of_name(text)
        is_obscure = bool(words.unknown) or (not named and bool(words.symbols) and "other" in words.terms)
        named = named or ((self._named_twice(text) or self._named_shear(words)) if is_obscure else ())
        about = self.fields.get(named[0].field) if named else None
        if named and (is_obscure or (about and about.of_a_pack)):
            return Phrase(text, words=Words(symbols=(text,)), senses=named)
        composed = self.of_words(words)
        both = {sense.field: sense for sense in named} | {
            sense.field: sense for sense in shared_senses(composed, named)
        }
        others = (sense for sense in composed if sense.field not in both)
        return Phrase(text, words=words, senses=(*both.values(), *others))

    def _named_twice(self, text: str) -> Senses:
        """A label with its symbol, as in 構造物係数 γi."""
        pairs = ((first, right) for left, right in _halves(text) if (first := self.of_name(left)))
        return next(filter(None, (shared_senses(self.of_name(right), first) for first, right in pairs)), ())

    def _named_shear(self, words: Words) -> Senses:
        """The words for a shear with the symbol of a code's own, as in せん断力 QL."""
        named = self.of_name(" ".join(words.unknown))
        is_shear = any(sense.field == "Vd" for sense in self.of_terms(words.terms))
        own = (sense for sense in named if is_shear and is_parameter(sense.field, self.fields))
        return tuple(sense for sense in own if self.fields[sense.field].force)

    def _is_known(self, text: str) -> bool:
        phrase = self.parse_words(text)
        is_plain = phrase.is_understood and any(sense.by_symbol or not sense.lesser for sense in phrase.senses)
        return is_plain and not re.search(r"[ _]in\.?$", text)

    def _with_unit(self, cell: str) -> Phrase:
        unit, asides = None, []
        text, bracketed = " ".join(_BRACKETS.sub(" ", cell).split()).rstrip(" =:"), _BRACKETS.findall(cell)
        fields = {sense.field for sense in self.parse_words(text).senses}
        for inside in bracketed:
            for piece in [inside] if read_unit(inside) else re.split(r"[,;、]", inside):
                # In "Axial force (N) (kN)" and "Moment (M)" the letter is the symbol, and not a unit.
                letter = {"N": "Nd", "M": "Md"}.get(piece.strip())
                is_symbol = not unit and letter in fields and (letter == "Md" or len(bracketed) > 1)
                if (found := read_unit(piece, k_is_kips=not fields.isdisjoint(("Vd", "Nd")))) and not is_symbol:
                    unit = found
                elif not is_blank(piece):
                    asides.append(piece.strip())
        if unit is None and not self._is_known(text) and not self._is_per_metre(text):
            text, unit = self._without_last_unit(text)
        return replace(self.parse_words(text), unit=unit, asides=tuple(asides))

    def _without_last_unit(self, text: str) -> tuple[str, Unit | None]:
        for left, right in [("", text), *_halves(text)]:
            # 強度 has no degree, neither βn nor "SPT N" a newton, and φMn no meganewton.
            ends_a_word = right.strip("_,-") in ("度", "N", "n", "t") and not self._is_known(left)
            after_a_force = left.endswith(",") and self._is_force(left.rstrip(" _,-"))
            found = read_unit(right.strip("_,-"), k_is_kips=after_a_force)
            if found and right != "Mn" and not (ends_a_word and (left or right != "t")):
                return left.removesuffix(" in").rstrip(" _,-"), found
        return text, None

    def _is_force(self, text: str) -> bool:
        return any(sense.field in ("Vd", "Nd") for sense in self.parse_words(text).senses)

    def _is_per_metre(self, text: str) -> bool:
        left, said = without_qualifiers(text)
        return bool(said.strip and (self._is_known(left) or split(left).terms == {"count"}))

    def _qualified(self, whole: Phrase) -> Phrase:
        """Qualifiers are taken only where what is left is known, and not from such as "outer diameter"."""
        text, said = without_qualifiers(whole.text)
        if not said:
            return whole
        left = self.parse_words(text)
        if (said.face or said.layer) and left.terms and left.terms <= _OF_BARS and not left.words.symbols:
            left = self.parse_words(f"bars {text}")
        is_plain = whole.is_understood and not whole.senses[0].lesser
        is_plain &= not (said.load and not text.strip() and whole.words.symbols)  # "Comb A" is one load case
        if is_plain and [each.field for each in whole.senses] != [each.field for each in left.senses]:
            return whole
        if left.says_something and not left.senses and (left.words.unknown or not left.terms <= _OF_BARS):
            return whole
        return replace(whole, words=left.words, senses=left.senses, qualifiers=said, qualified=not is_plain)

    def _with_asides(self, phrase: Phrase) -> Phrase:
        """What stands in brackets may qualify the words, complete them, or give their symbol."""
        for aside in phrase.asides:
            rest, other = tuple(each for each in phrase.asides if each != aside), self.parse_words(aside)
            if not other.is_understood and is_all_qualifiers(aside):
                phrase = replace(phrase, asides=rest, qualifiers=phrase.qualifiers | without_qualifiers(aside)[1])
            elif other.words.unknown or not other.terms.isdisjoint(terms_called("not_inputs")):
                continue
            elif senses := self._together(phrase, other):
                phrase = replace(phrase, asides=rest, words=phrase.words | other.words, senses=senses)
            elif other.senses and phrase.words.unknown and not phrase.senses and not phrase.terms:
                phrase = replace(phrase, asides=rest, words=other.words, senses=other.senses)
        return phrase

    def _together(self, phrase: Phrase, aside: Phrase) -> Senses:
        """The senses of a phrase together with the words in its brackets, as in "fy (stirrups)"."""
        if not aside.terms:
            return shared_senses(phrase.senses, aside.senses) if phrase.terms else ()
        if phrase.terms and not phrase.words.symbols:
            return self.of_words(phrase.words | aside.words) if self.of_terms(phrase.terms | aside.terms) else ()
        return self.of_part(aside.words.terms, phrase.words)


def parser_for(fields: Mapping[str, Field]) -> PhraseParser:
    """The parser that every run with these fields shares."""
    return _parser(tuple(fields.items()))


@lru_cache(maxsize=8)
def _parser(fields: tuple[tuple[str, Field], ...]) -> PhraseParser:
    return PhraseParser(dict(fields))
