"""What a column's header says in its own words, and what the user has said of it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import or_

from sendan.errors import SendanError
from sendan.fields import Field, force_names
from sendan.language import brief, did_you_mean, say
from sendan.schedules.meaning.analysis_programs import exported_field, program_of
from sendan.schedules.meaning.axial_sign import header_sign
from sendan.schedules.meaning.column_meanings import UNDECIDED, Target, read_target
from sendan.schedules.meaning.header_resemblance import likeness
from sendan.schedules.meaning.heading import LIKE_FORCES, Heading, Likeness, ParsedHeader, Sign
from sendan.schedules.meaning.helper_columns import PER_METRE, STAND_INS, TEXT_FIELDS
from sendan.schedules.meaning.phrases import Phrase, PhraseParser
from sendan.schedules.meaning.possible_fields import Sense, Senses, shared_senses
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, without_qualifiers
from sendan.schedules.meaning.terms import speaks_of, split, terms_called
from sendan.schedules.meaning.word_lists import is_blank, key, meanings, pattern, patterns
from sendan.units.registry import FORCE, LENGTH, STRESS, Unit, per_length
from sendan.units.spelling import narrow, read_unit

# Between the cells of a header that takes several rows, in a column's name.
JOINT = " / "


def _exact(header: str) -> str:
    """The form in which ``--map`` compares headers."""
    return narrow(header) if narrow(header) in meanings()["exact_symbols"] else key(header)


class HeaderReader(PhraseParser):
    """The headers known in one run: the words for its fields, and the user's ``--map``.

    ``declared`` is a job file's columns. They are matched by their whole names only, and ``--map`` wins over them.
    """

    def __init__(
        self,
        fields: Mapping[str, Field],
        mapping: Mapping[str, str],
        declared: Mapping[str, str] | None = None,
        earlier_meanings: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(fields)
        self.forces = force_names(fields)
        self._mapping = {_exact(header): self.target(target, "--map") for header, target in mapping.items()}
        self._typed = set(map(narrow, mapping))
        self.unmatched = {_exact(header): header for header in mapping}
        #: The mapped headers that would have been read just so without it.
        self.idle: list[str] = []
        self._declared = {name: self.target(text, name) for name, text in (declared or {}).items() if text != UNDECIDED}
        self.declared_names = set(declared or ())
        #: What another job says of its headers, less the fields that this run's codes do not have.
        self.earlier_meanings: dict[str, Target] = {}
        for name, text in (earlier_meanings or {}).items():
            with suppress(SendanError):
                self.earlier_meanings[name] = self.target(text, name)
        # A row of headers is recognised cell by cell, so each cell of a name stands for its field there.
        self._cells_of_names = {
            _exact(cell): target.field
            for name, target in (
                *self.earlier_meanings.items(),
                *self._declared.items(),
                *((name, self._mapping[_exact(name)]) for name in mapping),
            )
            for cell in re.sub(r" #\d+$", "", name).split(JOINT)[-2:]
            if target.field and not read_unit(cell) and not is_blank(cell)
        }

    # What options name.

    def field_named(self, typed: str, option: str) -> str:
        known, phrase = [*self.fields, *TEXT_FIELDS], self.parse_words(narrow(typed))
        found = [typed.strip(), *(sense.field for sense in phrase.senses if phrase.is_understood)]
        if not (name := found[0] if found[0] in known or len(found) == 1 else found[1]) or name not in known:
            unknown = say("reading.unknown_field", option=option, name=brief(typed))
            raise SendanError(unknown + did_you_mean(typed, known))
        return name

    def target(self, typed: str, option: str) -> Target:
        def field_named(name: str) -> str:
            return name if STAND_INS.get(name) in self.fields else self.field_named(name, option)

        try:
            return read_target(typed, field_named)
        except SendanError as error:
            raise SendanError(f"{option}: {str(error).removeprefix(f'{option}: ')}") from None

    def mapped(self, spellings: Sequence[str]) -> Target | None:
        """What ``--map`` says of the first of some spellings of a header that it names."""
        for spelling in map(_exact, spellings):
            if spelling in self._mapping:
                self.unmatched.pop(spelling, None)
                return self._mapping[spelling]
        return None

    # One cell, for recognising a row of headers.

    def meaning(self, text: str) -> tuple[str, ...]:
        """The fields that one cell could head."""
        phrase = self.phrase(text)
        mapped = self._mapping.get(_exact(text)) or self._mapping.get(_exact(phrase.text))
        if mapped and mapped.field:
            return (mapped.field,)
        is_header = phrase.is_understood or (phrase.unit and not re.search(r"\d", phrase.text))
        known = tuple(sense.field for sense in phrase.senses if is_header)
        return known or tuple(filter(None, [exported_field(phrase.text) or self._cells_of_names.get(_exact(text))]))

    def is_header_word(self, text: str) -> bool:
        phrase = self.phrase(text)
        is_known = (phrase.terms - terms_called("members") or phrase.words.symbols) and not phrase.words.unknown
        return bool(self.meaning(text) or phrase.unit or is_known or phrase.qualifiers)

    def resembles_force(self, text: str) -> bool:
        phrase = self.phrase(text)
        is_of_a_slab = "c1" in self.fields and bool(pattern("slab_force").fullmatch(phrase.text))
        return is_of_a_slab or (len(phrase.text) < 30 and likeness([text], [phrase.text], phrase.unit) in LIKE_FORCES)

    def force_added_by_pack(self, text: str) -> str:
        """The force that a pack has added under a header, if any."""
        own = (self.fields[name] for name in self.forces if self.fields[name].of_a_pack)
        return next((each.name for each in own if key(text) in map(key, (each.name, *each.aliases))), "")

    def exported_field(self, text: str) -> str:
        """What a header means in a program's table. A pack's own force comes first."""
        field = exported_field(text)
        return self.force_added_by_pack(text) or (field if field in self.forces or self.is_built_in(field) else "")

    def export(self, texts: Iterable[str]) -> str:
        """The analysis program whose headers these are, if any."""
        return program_of(self.phrase(text).text for text in texts)

    # A whole header.

    def read(self, cells: Sequence[str], groups: Sequence[str] = (), unit_cell: str = "", export: str = "") -> Heading:
        """A column's own header ``cells`` from the top down, under the ``groups`` that it shares with neighbours.

        Its field is the user's word, or else the first that its own words name. The plan may yet choose another.
        """
        own, above = [self.phrase(cell) for cell in cells], [self.phrase(group) for group in groups]
        if len(cells) == 1 and not own[0].text and re.fullmatch(r"[A-Za-z]|F[Tt]", narrow(cells[0])):
            own = [self.parse_words(narrow(cells[0]))]  # alone, t is no tonne and Ft no foot
        header = self._header(own, above, cells, groups, unit_cell)
        pieces = [" ".join(cell.split()) for cell in (*groups[-1:], *cells, unit_cell) if cell.strip()]
        name = JOINT.join([*(" ".join(each.split()) for each in groups[:-1]), *pieces])
        leaf = next((phrase.text for phrase in reversed(own) if phrase.text), "")
        sign, one_way = header_sign(header.own) if header_sign(header.own)[0] else header_sign("".join(groups[-1:]))
        if not sign and speaks_of(header.own, "tension"):  # in a language that the patterns of signs lack
            one_way = not speaks_of(header.own, "compression") and not re.search(r"[-+]", narrow(header.own))
            sign = Sign.TENSION if one_way else Sign.UNCLEAR
        heading = Heading(header.whole, name=name, sign=sign, one_way=one_way, word=key(leaf or "".join(cells)))
        heading = replace(heading, header=header)
        if export and self.exported_field(leaf):
            heading = self.as_field(heading, self.exported_field(leaf))
        else:
            said = reduce(or_, (phrase.qualifiers for phrase in (*above, *own)), NO_QUALIFIERS)
            heading = replace(heading, qualifiers=said, tags=_tags(own, above))
            first = next(iter(() if header.unknown else header.senses), Sense(""))
            first = (
                Sense(self.earlier_meanings[name].field) if name in self.earlier_meanings and not first.field else first
            )
            heading = replace(self.as_field(heading, first.field), by_size=first.size, rank=first.rank)
        spellings = [
            name,
            JOINT.join(pieces),
            header.whole,
            header.own,
            *cells,
            *(each.text for each in own if each.text),
        ]
        return self._with_users_meaning(heading, spellings, leaf)

    def as_field(self, heading: Heading, field: str) -> Heading:
        """A column read as one field, or as none."""
        header, shared = heading.header, heading.header.unit_of_group
        if not field:
            unread = replace(heading, text=header.whole, unit=header.unit or shared, remarks=(), by_size=False)
            return replace(unread, field="", likeness=header.likeness, near=header.near)
        unit = header.unit or (shared if shared and self.fits(field, shared) else None)
        remarks = [text for text in header.asides if not self._is_harmless(text, field)]
        if heading.qualifiers.strip and field not in PER_METRE:
            remarks.append(heading.qualifiers.words("strip"))
        if heading.qualifiers.layer == "second":
            remarks.append(heading.qualifiers.words("layer"))
        known = replace(heading, text=header.own, unit=unit, remarks=tuple(remarks))
        return replace(known, field=field, likeness=Likeness.NOTHING, near=())

    def _with_users_meaning(self, heading: Heading, spellings: list[str], leaf: str) -> Heading:
        mapped = None if self._is_yield_strength_mapped_as_force(heading, leaf) else self.mapped(spellings)
        # Two tables may declare one name in different units, so those are applied once the tables are known.
        declared = self._declared.get(heading.name)
        target = mapped or (replace(declared, unit=None, sign=None) if declared else None)
        if mapped and self._changes_nothing(mapped, heading):
            self.idle.append(heading.header.own)
        return replace(self.declared_as(heading, target), from_job=not mapped) if target else heading

    def declared_as(self, heading: Heading, target: Target) -> Heading:
        """A column as the user has named it. Their word for its field settles the words that were unknown."""
        own = self.as_field(heading, target.field)
        remarks = tuple(text for text in own.remarks if text != heading.header.unknown)
        kept = replace(
            own,
            field=heading.field if heading.mapped or _is_plain(heading) else "",
            remarks=remarks,
            unit=heading.unit if heading.mapped else own.unit,
        )
        by_size = any(sense.size and sense.field == target.field for sense in heading.header.senses[:1])
        return replace(target.applied(kept), by_size=target.size or (by_size and not target.unit))

    def _is_yield_strength_mapped_as_force(self, heading: Heading, leaf: str) -> bool:
        """An option that makes a force of Fy does not mean the schedule's yield strength, though they spell alike."""
        if heading.field != "fy" or key(leaf) != "fy":
            return False
        target = self._mapping.get("fy")
        is_strength = self.fits("fy", heading.unit) if heading.unit else leaf == "fy" and leaf not in self._typed
        return is_strength and target is not None and target.field in ("Vd", "Vd2", "Nd")

    @staticmethod
    def _changes_nothing(target: Target, heading: Heading) -> bool:
        """Naming a force, or an id, that is known already is not idle: it picks that column among its like."""
        if target != Target(heading.field) or heading.field in ("Vd", "Nd", *TEXT_FIELDS):
            return False
        return _is_plain(heading) if heading.field else heading.likeness == Likeness.HARMLESS

    def _is_harmless(self, remark: str, field: str) -> bool:
        """Whether a remark in a header only repeats its field, or says where or when its values hold."""
        same = {field, STAND_INS.get(field), "h" if field == "D" else None}
        if is_blank(remark) or (field == "Nd" and header_sign(remark)[0]):
            return True
        if pattern("qualifier").search(remark) or pattern("both_faces").search(remark):
            return bool(self.of_name(remark))
        if self.phrase(remark).is_understood and same.intersection(self.meaning(remark)):
            return True
        rest = split(without_qualifiers(pattern("harmless_marks").sub(" ", remark))[0])
        return not rest.unknown and not rest.symbols and rest.terms <= terms_called("harmless")

    def _header(
        self, own: list[Phrase], above: list[Phrase], cells: Sequence[str], groups: Sequence[str], unit_cell: str
    ) -> ParsedHeader:
        group = above[-1] if above else Phrase()
        unit = read_unit(unit_cell, k_is_kips=True) or next((each.unit for each in reversed(own) if each.unit), None)
        # A title's (kg) is no unit of the columns that happen to stand under it.
        is_heading = not group.words.unknown and group.terms.isdisjoint(terms_called("not_inputs"))
        shared = group.unit if is_heading else None
        senses, naming = self._senses([each for each in own if each.says_something], above)
        senses = () if any(map(pattern("unreadable").match, cells)) else self._senses_fitting_unit(senses, unit, naming)
        if group.unit and not unit and "result" in group.terms:  # Ss under "Capacity (kN)" is no spacing
            senses = tuple(sense for sense in senses if self.fits(sense.field, group.unit))
        labels = {key(label) for sense in senses[:1] for label in getattr(self.fields.get(sense.field), "label", ())}
        own_cells = [phrase for phrase, cell in zip(own, cells, strict=True) if key(cell) not in labels]
        first = next((i for i, phrase in enumerate(own_cells) if phrase in naming), len(own_cells))
        asides = [aside for phrase in own_cells for aside in phrase.asides]
        asides += [
            phrase.text
            for i, phrase in enumerate(own_cells)
            if (i > first and phrase not in naming and phrase.says_something and not _is_its_symbol(phrase, naming))
            or pattern("qualifier").search(phrase.text)
            if senses and not phrase.qualifiers.strip and not (phrase in naming and phrase.is_understood)
        ]
        if naming and not set(naming) & set(own):  # its own cells only tell it from the others of its group
            asides = list(filter(pattern("qualifier").search, asides))
        asides += [] if read_unit(unit_cell, k_is_kips=True) else [narrow(unit_cell).strip("()[]")]
        unknown = " ".join(word for phrase in naming for word in phrase.words.unknown)
        # Words before a symbol describe it. Any others may change what the numbers are.
        is_described = any(each.words.symbols and each.text.endswith(each.words.symbols[-1]) for each in naming)
        is_described |= bool(pattern("own_symbol").fullmatch(unknown)) and all(each.terms for each in naming)
        texts = [" ".join(cell.split()) for cell in (*cells, unit_cell) if cell.strip()]
        return ParsedHeader(
            own=" ".join(texts),
            whole=" ".join([*" ".join(groups[-1:]).split(), *texts]),
            senses=senses,
            terms=frozenset().union(*(phrase.words.terms for phrase in naming or own)),
            unknown=unknown,
            qualified=any(phrase.qualified for phrase in naming) or (bool(naming) and not set(naming) & set(own)),
            unit=unit,
            unit_of_group=shared,
            asides=tuple(filter(None, [*asides, "" if is_described else unknown])),
            likeness=likeness([*groups[-1:], *cells], [each.text for each in (group, *own)], unit or group.unit),
            near=self._nearly_named_fields([group, *own], unit or shared),
        )

    def _senses(self, own: list[Phrase], above: list[Phrase]) -> tuple[Senses, list[Phrase]]:
        """The fields that a header names, and the cells that name them. Its lowest cell says the most."""
        *uppers, leaf = [each for each in above if each.says_something] + own or [Phrase()]
        blocking = terms_called("not_inputs")
        is_measured = any(each.is_understood and each.terms & terms_called("measures") for each in own)
        if not leaf.senses and (
            leaf.terms & blocking
            or (pattern("result").search(leaf.text) and not is_measured)
            or (leaf.words.unknown and re.search(r"\d", leaf.text))
        ):
            return (), []  # a figure may be a unit or a multiplier that was not understood
        for upper in reversed(uppers):
            if upper.terms & {"other_bars", "other_concrete", "required", "torsion"} and not leaf.terms & terms_called(
                "subjects"
            ):
                return tuple(sense for sense in leaf.senses if sense.field in self.forces and sense.by_symbol), [leaf]
            is_subject = upper.terms & terms_called("subjects") and not leaf.terms & terms_called("subjects") - {"bars"}
            part = self.of_part(upper.terms - {"area", "arrangement"}, leaf.words) if is_subject else ()
            if part and not (part[0].lesser and "bars" in upper.terms):  # under "Reinforcement", s is the stirrups'
                return part, [replace(upper, words=replace(upper.words, unknown=()), qualified=False), leaf]
        found: Senses = ()
        naming: list[Phrase] = []
        for phrase in reversed(own or [leaf]):
            if both := shared_senses(found, phrase.senses) if found else phrase.senses:
                described = replace(phrase, words=replace(phrase.words, unknown=())) if found else phrase
                found, naming = both, [*naming, described]
        if found and not naming[0].terms:  # such as fy under "Stirrup yield", or Mu under "Factored moment"
            return found, naming
        if found and any(upper.terms & blocking and not upper.senses for upper in uppers):
            return tuple(sense._replace(lesser=True) for sense in found), naming
        if not found and above and above[-1].is_understood and not leaf.words.symbols:  # such as load cases' names
            return tuple(sense._replace(lesser=True) for sense in above[-1].senses if sense.field == "Vd"), above[-1:]
        return found, naming

    def _senses_fitting_unit(self, senses: Senses, unit: Unit | None, naming: list[Phrase]) -> Senses:
        """Those that a unit fits. A plain name with the wrong unit is kept, so that its rows are told of that."""
        if unit is None:
            return senses
        if unit.dimension == per_length(LENGTH**2):
            senses = tuple(sense._replace(field="Aw/s") if sense.field == "Aw" else sense for sense in senses)
        if unit.dimension == LENGTH and all(each.terms == {"stirrups"} and not each.words.symbols for each in naming):
            senses = tuple(sense._replace(size=sense.field == "Aw") for sense in senses)
        if fitting := tuple(sense for sense in senses if self.fits(sense.field, unit)):
            return fitting + tuple(sense for sense in senses if sense.field in TEXT_FIELDS)
        symbols = {key(symbol) for phrase in naming for symbol in phrase.words.symbols}
        is_subject = all(phrase.terms & terms_called("subjects") for phrase in naming) and not symbols
        if symbols & {"a", "s"} or (symbols == {"fy"} and unit.dimension == FORCE):  # an area, a modulus, a force
            return ()
        if (is_subject and unit.dimension in (FORCE, LENGTH**3)) or (not symbols and unit.dimension == STRESS):
            return ()
        return tuple(sense for sense in senses if not sense.lesser)

    def _nearly_named_fields(self, phrases: list[Phrase], unit: Unit | None) -> tuple[str, ...]:
        """The fields that a header would name but for a lost letter, a suffix, or a word for a place."""
        found: list[str] = []
        for phrase in phrases:
            found += self.fields_matching_garbled(phrase.text)
            if phrase.is_understood and (phrase.qualifiers or "variant" in phrase.terms):
                found += [sense.field for sense in phrase.senses[:1]]
            found += [name for name, like in patterns()["probably"].items() if re.search(like, phrase.text, re.I)]
            if unnumbered := re.match(r"[A-Za-z']{1,4}(?=[\d _,-]|[^\x00-\x7f])|\D+(?=\d$)", phrase.text):
                named = self.parse_words(unnumbered[0].strip())
                found += [sense.field for sense in named.senses if named.is_understood and not sense.lesser]
        numeric = (name for name in found if name in self.fields and (unit is None or self.fits(name, unit)))
        return tuple(dict.fromkeys(numeric))


def _is_its_symbol(phrase: Phrase, naming: list[Phrase]) -> bool:
    is_measured = any(each.terms & terms_called("measures") for each in naming)
    return is_measured and bool(pattern("own_symbol").fullmatch(phrase.text))


def _is_plain(heading: Heading) -> bool:
    return not heading.header.qualified and not any(sense.lesser for sense in heading.header.senses[:1])


def _tags(own: list[Phrase], above: list[Phrase]) -> tuple[str, ...]:
    """The words that may tell a column from another of its field: its load, and whatever was not understood."""
    tags = []
    for phrase in (*above, *own):
        names_a_number = phrase.is_understood and phrase.senses[0].field != "case"
        is_name = phrase.says_something and not names_a_number and not phrase.qualifiers
        is_label = phrase in above and phrase.says_something
        tags += [phrase.qualifiers.words("load"), phrase.qualifiers.words("axis"), *phrase.asides]
        tags += [without_qualifiers(phrase.text)[0] if phrase.qualifiers else phrase.text] * (is_name or is_label)
    return tuple(dict.fromkeys(filter(None, tags)))
