"""The fields that some words and symbols may name, among those of one run."""

import itertools
import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from sendan.fields import Field
from sendan.schedules.meaning.helper_columns import PER_METRE, SLAB_STEEL, TEXT_FIELDS, read_like
from sendan.schedules.meaning.terms import Words, simplified, terms_called
from sendan.schedules.meaning.word_lists import key, meanings
from sendan.units.registry import Unit, per_length
from sendan.units.spelling import narrow


class Sense(NamedTuple):
    """One field that a header may name. If ``size`` is true, a bare number in the column is a bar's size.

    A ``lesser`` sense is read only if no other column gives the field. Of two names, the lower ``rank`` wins.
    """

    field: str
    size: bool = False
    lesser: bool = False
    rank: int = 0
    by_symbol: bool = False


Senses = tuple[Sense, ...]


def _expanded(entry: str) -> Iterator[frozenset[str]]:
    options = ([*word.rstrip("?").split("|"), *[""] * word.endswith("?")] for word in entry.split())
    return (frozenset(filter(None, terms)) for terms in itertools.product(*options))


@cache
def _by_terms() -> dict[frozenset[str], Senses]:
    found: dict[frozenset[str], Senses] = {
        terms: () for entry in meanings()["no_field"]["entries"] for terms in _expanded(entry)
    }
    for table in ("stated", "lesser"):
        for target, entries in meanings()[table].items():
            for rank, entry in enumerate(entries, 1):
                sense = Sense(target.split()[0], target.endswith(" size"), table == "lesser", rank)
                found |= {terms: (*found.get(terms, ()), sense) for terms in _expanded(entry)}
    return found


@cache
def _quantities() -> dict[str, str]:
    return {key(symbol): term for term, symbols in meanings()["quantity_of_symbol"].items() for symbol in symbols}


def shared_senses(first: Senses, second: Senses) -> Senses:
    """The senses that two parts of a header share. A sense is ``lesser`` only if it is so in both parts."""
    others = {sense.field: sense for sense in reversed(second)}
    return tuple(
        sense._replace(
            lesser=sense.lesser and other.lesser,
            rank=min(sense.rank, other.rank),
            by_symbol=sense.by_symbol or other.by_symbol,
        )
        for sense in first
        if (other := others.get(sense.field))
    )


def _is_ambiguous(name: str, fields: Mapping[str, Field]) -> bool:
    return name in meanings()["parameters"] and name in fields and fields[name].role == "parameter"


def _is_built_in(name: str, fields: Mapping[str, Field]) -> bool:
    known = fields.get(read_like(name, fields))
    return known.role != "user" if known else name in TEXT_FIELDS


@lru_cache(maxsize=8)
def _by_spelling(named: tuple[tuple[str, Field], ...]) -> Mapping[str, Senses]:
    """The senses of each name, label and symbol of some fields."""
    fields = dict(named)
    found: dict[str, Senses] = {}

    def add(sense: Sense, spellings: list[str]) -> None:
        for spelling in map(key, spellings):
            if all(other.field != sense.field for other in found.get(spelling, ())):
                found[spelling] = (*found.get(spelling, ()), sense)

    for name, field in fields.items():
        # "Stirrup diameter" heads the stirrups themselves, given by their size.
        unlabelled = field.role == "aside" or (name == "link_diameter" and field.role != "user")
        if not _is_ambiguous(name, fields):
            add(Sense(name, by_symbol=True), [name, *field.aliases])
            add(Sense(name), [] if unlabelled else list(field.label))
    for table in ("symbols", "lesser_symbols"):
        for name, symbols in meanings()[table].items():
            if _is_built_in(name, fields):
                add(Sense(name, lesser=table != "symbols", by_symbol=True), symbols)
    return found


class FieldDictionary:
    """Looks up the fields that a name, a label, a symbol or a set of words may mean."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self.fields = fields
        self._names = _by_spelling(tuple(fields.items()))

    def is_ambiguous(self, name: str) -> bool:
        """Whether a field is one of a code's parameters whose name as often heads something else."""
        return _is_ambiguous(name, self.fields)

    def is_built_in(self, name: str) -> bool:
        """Whether a name has Sendan's own meaning in this run. A user's pack may define another input of that name."""
        return _is_built_in(name, self.fields)

    def fits(self, name: str, unit: Unit) -> bool:
        field = self.fields.get(read_like(name, self.fields))
        if field is None:
            return False
        return unit.dimension in (
            field.dimension,
            *[per_length(field.dimension)] * (name in (*PER_METRE, *SLAB_STEEL, "Aw/s")),
        )

    def of_name(self, text: str) -> Senses:
        """What a text names as a whole: as a field's own name or label, or as a symbol."""
        plain = narrow(text)
        if plain in self.fields and self.fields[plain].role == "user":
            return (Sense(plain, by_symbol=True),)
        if exact := meanings()["exact_symbols"].get(plain):
            return tuple(Sense(name, by_symbol=True) for name in exact if name == "D" or name in self.fields)
        return () if exact is not None and plain.isascii() else self._names.get(key(plain), ())

    def of_terms(self, terms: frozenset[str]) -> Senses:
        table, terms = _by_terms(), simplified(terms) - {"variant"}
        members = terms_called("members")
        shorter = (terms, terms - {"member", "section"}, terms - members)
        found = next((table[each] for each in shorter if each in table), ())
        return tuple(sense for sense in found if self.is_built_in(sense.field))

    def of_part(self, subject: frozenset[str], words: Words) -> Senses:
        """What some words name as a quantity of a subject, such as "s" or "spacing" of the stirrups."""
        quantities = {_quantities().get(key(symbol), "") for symbol in words.symbols} - {""}
        terms = subject | words.terms
        if simplified(terms) & {"diameter", "count", "number", "spacing"} and "as" in map(key, words.symbols):
            return self.of_terms(terms | {"main"})
        if simplified(terms) == {"tension"} and quantities & {"area", "diameter"}:
            terms |= {"bars"}
        if simplified(terms).isdisjoint(terms_called("subjects")):
            return ()
        if quantities and (found := self.of_terms(terms | quantities)):
            return found
        return self.of_terms(terms) if simplified(words.terms) - terms_called("members") else ()

    def of_words(self, words: Words) -> Senses:
        """The senses that both the words and the symbols allow. If they disagree, every sense is a lesser one."""
        by_words = self.of_part(frozenset(), words) or self.of_terms(words.terms)
        if not by_words and not simplified(words.terms).isdisjoint(terms_called("not_inputs")):
            return ()
        by_symbols = self._of_symbols(words.symbols)
        if by_symbols is None:  # "Longitudinal" alone may be a force
            return tuple(sense._replace(lesser=sense.lesser or words.terms == {"main"}) for sense in by_words)
        if both := shared_senses(by_words, by_symbols):
            return both
        if (
            by_words
            and all(key(symbol) in _quantities() for symbol in words.symbols)
            and self.of_part(frozenset(), words)
        ):
            return by_words
        if simplified(words.terms) <= {"force", "size", "check", "variant", *terms_called("members")}:
            return by_symbols
        is_description = not by_words and _by_terms().get(simplified(words.terms)) is None
        return tuple(sense._replace(lesser=True) for sense in (by_symbols if is_description else by_words))

    def _of_symbols(self, symbols: tuple[str, ...]) -> Senses | None:
        named = [senses for senses in map(self.of_name, symbols) if senses]
        found = named[0] if named else None
        for senses in named[1:]:
            found = shared_senses(found or (), senses)
        return found

    def fields_matching_garbled(self, text: str) -> list[str]:
        """The fields whose symbol a text may be, if its Greek letter became “?” or was typed as a, g, y or r."""
        pieces = re.split("[?\ufffd]|^[agyr](?=[a-z]{1,2}$)", key(text))
        if not any(pieces) or not 1 < len(pieces) <= 4:
            return []
        lost = re.compile("(?:gamma|alpha|theta|sigma|'|[^ -~])".join(map(re.escape, pieces)))
        return [sense.field for spelling, senses in self._names.items() if lost.fullmatch(spelling) for sense in senses]
