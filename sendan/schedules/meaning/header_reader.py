"""Reading a column's header: the field, unit and sign that its words give, or that the user has given it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from operator import or_

from sendan.errors import SendanError
from sendan.fields import SHEARS, Field, force_names, is_parameter
from sendan.language import brief, did_you_mean, say
from sendan.schedules.meaning.analysis_programs import exported_field, program_of
from sendan.schedules.meaning.axial_sign import header_sign
from sendan.schedules.meaning.column_meanings import UNDECIDED, Target, read_target
from sendan.schedules.meaning.header_resemblance import likeness
from sendan.schedules.meaning.heading import LIKE_FORCES, Heading, Likeness, ParsedHeader, Sign
from sendan.schedules.meaning.helper_columns import PER_METRE, STAND_INS, TEXT_FIELDS, has_punching_fields
from sendan.schedules.meaning.phrases import Phrase, parser_for
from sendan.schedules.meaning.possible_fields import FieldDictionary, Sense, Senses, shared_senses
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, without_qualifiers
from sendan.schedules.meaning.terms import speaks_of, split, terms_called
from sendan.schedules.meaning.word_lists import is_blank, key, meanings, pattern, patterns
from sendan.units.registry import FORCE, LENGTH, STRESS, Unit, per_length
from sendan.units.spelling import narrow, read_unit

# Between the cells of a header that takes several rows, in a column's name.
JOINT = " / "
# Under a heading with one of these terms, only a force's symbol is read.
_UNCHECKED_SUBJECTS = frozenset({"other_bars", "other_concrete", "required", "torsion"})


def _exact(header: str) -> str:
    """The form in which ``--map`` compares headers."""
    return narrow(header) if narrow(header) in meanings()["exact_symbols"] else key(header)


class HeaderReader(FieldDictionary):
    """Reads the headers of one run, by the words for its fields and by the user's ``--map``.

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
        parser = parser_for(fields)
        self.phrase, self.parse_words = parser.phrase, parser.parse_words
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
        is_of_a_slab = has_punching_fields(self.fields) and bool(pattern("slab_force").fullmatch(phrase.text))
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
        """Read one column's header.

        ``cells`` are its own cells from the top down, and ``groups`` are the headings that it shares with neighbours.
        Its field is the one that the user gave, or else the first that its words name. The plan may choose another.
        """
        own, above = self._own_phrases(cells), [self.phrase(group) for group in groups]
        header = self._parse_header(own, above, cells, groups, unit_cell)
        pieces = _one_line_each([*groups[-1:], *cells, unit_cell])
        name = JOINT.join([*(" ".join(each.split()) for each in groups[:-1]), *pieces])
        texts = [phrase.text for phrase in own if phrase.text]
        leaf = texts[-1] if texts else ""
        sign, one_way = _axial_sign(header.own, "".join(groups[-1:]))
        word = key(leaf or "".join(cells))
        heading = Heading(header.whole, name=name, sign=sign, one_way=one_way, word=word, header=header)
        if export and self.exported_field(leaf):
            heading = self.as_field(heading, self.exported_field(leaf))
        else:
            heading = self._as_first_sense(heading, own, above)
        spellings = [name, JOINT.join(pieces), header.whole, header.own, *cells, *texts]
        return self._with_users_meaning(heading, spellings, leaf)

    def _own_phrases(self, cells: Sequence[str]) -> list[Phrase]:
        """A header that is only "t" or "Ft" is a symbol, and not a tonne or a foot."""
        phrases = [self.phrase(cell) for cell in cells]
        if len(cells) == 1 and not phrases[0].text and re.fullmatch(r"[A-Za-z]|F[Tt]", narrow(cells[0])):
            return [self.parse_words(narrow(cells[0]))]
        return phrases

    def _as_first_sense(self, heading: Heading, own: list[Phrase], above: list[Phrase]) -> Heading:
        """Give a column the first field that its words name, or else the field that an earlier job gave it."""
        qualifiers = reduce(or_, (phrase.qualifiers for phrase in (*above, *own)), NO_QUALIFIERS)
        heading = replace(heading, qualifiers=qualifiers, tags=_tags(own, above))
        heading = self._as_shear_of_its_load(heading)
        first = next(iter(() if heading.header.unknown else heading.header.senses), Sense(""))
        if not first.field and heading.name in self.earlier_meanings:
            first = Sense(self.earlier_meanings[heading.name].field)
        return replace(self.as_field(heading, first.field), by_size=first.size, rank=first.rank)

    def _as_shear_of_its_load(self, heading: Heading) -> Heading:
        """Under a code that reads QL and QE, 長期せん断力 is QL. It then holds in every load set of its row."""
        header, said = heading.header, heading.qualifiers
        load, field = said.words("load"), header.senses[0].field if header.senses else ""
        part = next((name for name, loads in meanings()["shear_of_load"].items() if key(load) in loads), "")
        if not is_parameter(part, self.fields) or field not in ("Vd", part):
            return heading
        if field == "Vd" and part == "V_quake" and pattern("design_shear").search(narrow(header.whole)):
            return heading
        rest = replace(said, load="", typed=tuple(each for each in said.typed if each[0] != "load"))
        header = replace(header, senses=(Sense(part),), qualified=header.qualified and bool(rest))
        return replace(heading, header=header, qualifiers=rest, tags=tuple(tag for tag in heading.tags if tag != load))

    def as_field(self, heading: Heading, field: str) -> Heading:
        """A column read as one field. An empty ``field`` means that the column is not read."""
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
        """A column as the user has named it. Unknown words in its header then raise no question."""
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
        """``--map Fy=Vd`` is about a program's force Fy. It does not apply to the schedule's yield strength fy."""
        if heading.field != "fy" or key(leaf) != "fy":
            return False
        target = self._mapping.get("fy")
        is_strength = self.fits("fy", heading.unit) if heading.unit else leaf == "fy" and leaf not in self._typed
        return is_strength and target is not None and target.field in ("Vd", "Vd2", "Nd")

    @staticmethod
    def _changes_nothing(target: Target, heading: Heading) -> bool:
        """Whether a ``--map`` is not needed. Mapping a known force or id is needed: it chooses that column."""
        if target != Target(heading.field) or heading.field in (*SHEARS, "Nd", *TEXT_FIELDS):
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

    def _parse_header(
        self, own: list[Phrase], above: list[Phrase], cells: Sequence[str], groups: Sequence[str], unit_cell: str
    ) -> ParsedHeader:
        group = above[-1] if above else Phrase()
        unit_in_cell = read_unit(unit_cell, k_is_kips=True)
        unit = unit_in_cell or next((each.unit for each in reversed(own) if each.unit), None)
        shared_unit = _unit_shared_by(group)
        senses, naming = self._senses([each for each in own if each.says_something], above)
        senses = self._possible_senses(senses, naming, cells, unit, group)
        is_named_by_group = bool(naming) and set(naming).isdisjoint(own)
        asides = _asides(self._without_labels(own, cells, senses), naming, names_a_field=bool(senses))
        if is_named_by_group:  # its own cells only tell it from the other columns of its group
            asides = list(filter(pattern("qualifier").search, asides))
        if not unit_in_cell:
            asides.append(narrow(unit_cell).strip("()[]"))
        unknown = " ".join(word for phrase in naming for word in phrase.words.unknown)
        if not _only_describes_symbol(unknown, naming):
            asides.append(unknown)
        texts = _one_line_each([*cells, unit_cell])
        return ParsedHeader(
            own=" ".join(texts),
            whole=" ".join([*" ".join(groups[-1:]).split(), *texts]),
            senses=senses,
            terms=frozenset().union(*(phrase.words.terms for phrase in naming or own)),
            unknown=unknown,
            qualified=is_named_by_group or any(phrase.qualified for phrase in naming),
            unit=unit,
            unit_of_group=shared_unit,
            asides=tuple(filter(None, asides)),
            likeness=likeness([*groups[-1:], *cells], [each.text for each in (group, *own)], unit or group.unit),
            near=self._nearly_named_fields([group, *own], unit or shared_unit),
        )

    def _possible_senses(
        self, senses: Senses, naming: list[Phrase], cells: Sequence[str], unit: Unit | None, group: Phrase
    ) -> Senses:
        """Drop the senses that an unreadable cell, the column's unit or its group's unit rules out."""
        if any(map(pattern("unreadable").match, cells)):
            return ()
        if unit:
            return self._senses_fitting_unit(senses, unit, naming)
        if group.unit and "result" in group.terms:  # Ss under "Capacity (kN)" is not a spacing
            return tuple(sense for sense in senses if self.fits(sense.field, group.unit))
        return senses

    def _without_labels(self, own: list[Phrase], cells: Sequence[str], senses: Senses) -> list[Phrase]:
        """Leave out the cells that are exactly Sendan's own label for the header's field."""
        labels = {key(label) for sense in senses[:1] for label in getattr(self.fields.get(sense.field), "label", ())}
        return [phrase for phrase, cell in zip(own, cells, strict=True) if key(cell) not in labels]

    def _senses(self, own: list[Phrase], above: list[Phrase]) -> tuple[Senses, list[Phrase]]:
        """The fields that a header names, and the cells that name them. Its lowest cell, the leaf, counts most."""
        *uppers, leaf = [each for each in above if each.says_something] + own or [Phrase()]
        if _rules_out_every_field(leaf, own) or _is_one_of_the_ratios(uppers, leaf):
            return (), []
        if under_subject := self._senses_under_subject(uppers, leaf):
            return under_subject
        found, naming = _senses_of_all_cells(own or [leaf])
        if found:
            # A bare symbol stands whatever is above it, as fy does under "Stirrup yield".
            is_doubtful = naming[0].terms and any(map(_heads_other_things, uppers))
            return (_as_lesser(found) if is_doubtful else found), naming
        if above and above[-1].is_understood and not leaf.words.symbols:  # such as load cases' names under "Shear"
            return _as_lesser(sense for sense in above[-1].senses if sense.field == "Vd"), above[-1:]
        return found, naming

    def _senses_under_subject(self, uppers: list[Phrase], leaf: Phrase) -> tuple[Senses, list[Phrase]] | None:
        """Read the leaf as a quantity of what a cell above it names, as "spacing" under "Stirrups" is."""
        leaf_subjects = leaf.terms & terms_called("subjects")
        for upper in reversed(uppers):
            if upper.terms & _UNCHECKED_SUBJECTS and not leaf_subjects:
                return tuple(sense for sense in leaf.senses if sense.field in self.forces and sense.by_symbol), [leaf]
            is_subject = upper.terms & terms_called("subjects") and not leaf_subjects - {"bars"}
            part = self.of_part(upper.terms - {"area", "arrangement"}, leaf.words) if is_subject else ()
            if part and not (part[0].lesser and "bars" in upper.terms):  # under "Reinforcement", s is the stirrups'
                return part, [replace(_without_unknown_words(upper), qualified=False), leaf]
        return None

    def _senses_fitting_unit(self, senses: Senses, unit: Unit, naming: list[Phrase]) -> Senses:
        """The senses that a unit fits. A clear name with a wrong unit is kept, so that its rows report the unit."""
        senses = _stirrups_by_unit(senses, unit, naming)
        if fitting := tuple(sense for sense in senses if self.fits(sense.field, unit)):
            return fitting + tuple(sense for sense in senses if sense.field in TEXT_FIELDS)
        if _is_another_quantity(unit, naming):
            return ()
        return tuple(sense for sense in senses if not sense.lesser)

    def _nearly_named_fields(self, phrases: list[Phrase], unit: Unit | None) -> tuple[str, ...]:
        """The fields that a header would name without a lost letter, a suffix, or a word for a place."""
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


def _one_line_each(cells: Iterable[str]) -> list[str]:
    """The cells that are not empty, with line breaks and runs of spaces made single spaces."""
    return [" ".join(cell.split()) for cell in cells if cell.strip()]


def _axial_sign(own: str, group: str) -> tuple[Sign | None, bool]:
    """What a header, or else its group, calls positive; and whether it names only tension or only compression."""
    sign, one_way = header_sign(own)
    if not sign:
        sign, one_way = header_sign(group)
    if not sign and speaks_of(own, "tension"):  # the word lists have more languages than the patterns for signs
        one_way = not speaks_of(own, "compression") and not re.search(r"[-+]", narrow(own))
        sign = Sign.TENSION if one_way else Sign.UNCLEAR
    return sign, one_way


def _unit_shared_by(group: Phrase) -> Unit | None:
    """A group's unit applies to its columns. A title's unit, such as (kg), does not."""
    is_heading = not group.words.unknown and group.terms.isdisjoint(terms_called("not_inputs"))
    return group.unit if is_heading else None


def _asides(own: list[Phrase], naming: list[Phrase], names_a_field: bool) -> list[str]:
    """What a header says besides its field: in brackets, in a cell below the field's name, or as a qualifier."""
    asides = [aside for phrase in own for aside in phrase.asides]
    if not names_a_field:
        return asides
    first_naming = next((i for i, phrase in enumerate(own) if phrase in naming), len(own))
    for i, phrase in enumerate(own):
        if phrase.qualifiers.strip or (phrase in naming and phrase.is_understood):
            continue
        is_below_name = i > first_naming and phrase not in naming and phrase.says_something
        if (is_below_name and not _is_its_symbol(phrase, naming)) or pattern("qualifier").search(phrase.text):
            asides.append(phrase.text)
    return asides


def _only_describes_symbol(unknown: str, naming: list[Phrase]) -> bool:
    """Unknown words before a symbol describe it. Any other unknown words may change what the numbers are."""
    if any(each.words.symbols and each.text.endswith(each.words.symbols[-1]) for each in naming):
        return True
    return bool(pattern("own_symbol").fullmatch(unknown)) and all(each.terms for each in naming)


def _rules_out_every_field(leaf: Phrase, own: list[Phrase]) -> bool:
    """Whether the lowest cell names something that is not an input, or has a number that was not understood."""
    if leaf.senses:
        return False
    is_measured = any(each.is_understood and each.terms & terms_called("measures") for each in own)
    is_result = pattern("result").search(leaf.text) and not is_measured
    may_be_multiplier = leaf.words.unknown and re.search(r"\d", leaf.text)
    return bool(leaf.terms & terms_called("not_inputs") or is_result or may_be_multiplier)


def _is_one_of_the_ratios(uppers: list[Phrase], leaf: Phrase) -> bool:
    """A plain "Shear" under "D/C" is a ratio, and not a force."""
    return not (leaf.unit or leaf.words.symbols) and any(pattern("ratios").match(upper.text) for upper in uppers)


def _senses_of_all_cells(own: list[Phrase]) -> tuple[Senses, list[Phrase]]:
    """Start from the lowest cell that names a field, and narrow its senses by each cell above that agrees."""
    found: Senses = ()
    naming: list[Phrase] = []
    for phrase in reversed(own):
        if both := shared_senses(found, phrase.senses) if found else phrase.senses:
            naming.append(_without_unknown_words(phrase) if found else phrase)
            found = both
    return found, naming


def _heads_other_things(upper: Phrase) -> bool:
    return bool(upper.terms & terms_called("not_inputs")) and not upper.senses


def _without_unknown_words(phrase: Phrase) -> Phrase:
    return replace(phrase, words=replace(phrase.words, unknown=()))


def _as_lesser(senses: Iterable[Sense]) -> Senses:
    return tuple(sense._replace(lesser=True) for sense in senses)


def _stirrups_by_unit(senses: Senses, unit: Unit, naming: list[Phrase]) -> Senses:
    """Stirrups in mm²/m are an area per length. Under a plain "Stirrups (mm)", the numbers are bar sizes."""
    if unit.dimension == per_length(LENGTH**2):
        senses = tuple(sense._replace(field="Aw/s") if sense.field == "Aw" else sense for sense in senses)
    if unit.dimension == LENGTH and all(each.terms == {"stirrups"} and not each.words.symbols for each in naming):
        senses = tuple(sense._replace(size=sense.field == "Aw") for sense in senses)
    return senses


def _is_another_quantity(unit: Unit, naming: list[Phrase]) -> bool:
    """Whether a unit that fits none of a header's fields shows that the header means something else."""
    symbols = {key(symbol) for phrase in naming for symbol in phrase.words.symbols}
    if symbols:  # A may be an area, S a section modulus, and Fy a force
        return bool(symbols & {"a", "s"}) or (symbols == {"fy"} and unit.dimension == FORCE)
    is_subject = all(phrase.terms & terms_called("subjects") for phrase in naming)
    return unit.dimension == STRESS or (is_subject and unit.dimension in (FORCE, LENGTH**3))


def _is_its_symbol(phrase: Phrase, naming: list[Phrase]) -> bool:
    is_measured = any(each.terms & terms_called("measures") for each in naming)
    return is_measured and bool(pattern("own_symbol").fullmatch(phrase.text))


def _is_plain(heading: Heading) -> bool:
    return not heading.header.qualified and not any(sense.lesser for sense in heading.header.senses[:1])


def _tags(own: list[Phrase], above: list[Phrase]) -> tuple[str, ...]:
    """The words that may distinguish two columns of one field: the load, and any words that were not understood."""
    tags = []
    for phrase in (*above, *own):
        names_a_number = phrase.is_understood and phrase.senses[0].field != "case"
        is_name = phrase.says_something and not names_a_number and not phrase.qualifiers
        is_label = phrase in above and phrase.says_something
        tags += [phrase.qualifiers.words("load"), phrase.qualifiers.words("axis"), *phrase.asides]
        tags += [without_qualifiers(phrase.text)[0] if phrase.qualifiers else phrase.text] * (is_name or is_label)
    return tuple(dict.fromkeys(filter(None, tags)))
