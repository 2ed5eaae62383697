"""Which of a code's results each column without a field holds."""

import re
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial

from sendan.rules.code import CheckKind, Code, Step, Topic
from sendan.schedules.author_results.result_headers import (
    Phrase,
    ResultHeader,
    result_header,
    result_pattern,
    result_words,
    spelling,
)
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Heading
from sendan.units.registry import FORCE, LENGTH, MOMENT, NUMBER, Dimension, Unit, unit

_SHORT_SYMBOL = re.compile(r"[\x00-\x7f]{1,2}|.|alpha|beta|gamma|theta|rho|tau|phi|sigma")
_ARITHMETIC = re.compile(r"[-+*/×·^%]\s*\d|\d\s*[+*/×·^]|\d\.\d|[+*/×^]")
_OF_BENDING = re.compile(r"(?<![a-z])m[ _]?(u|ud|yd|rd|n|r|a)(?![a-z])|曲げ耐力", re.I)
_MOMENT_CAPACITIES = {
    Topic.BENDING: re.compile(r"(phi)?m(u|ud|rd|n|r)"),
    Topic.TORSION: re.compile(r"(phi)?(mt(u|ud|yd|cd|cud)|t(rd|rdmax|n|r))"),
}


class Kind(Enum):
    """What a column holds, in the order of calculation. The values name them in ``audit.csv``."""

    STEP = "step"
    CAPACITY = "capacity"
    RATIO = "ratio"
    SAFETY_FACTOR = "safety_factor"
    VERDICT = "verdict"


_KINDS = {
    "capacity": Kind.CAPACITY,
    "ratio": Kind.RATIO,
    "bare_ratio": Kind.RATIO,
    "safety_factor": Kind.SAFETY_FACTOR,
    "verdict": Kind.VERDICT,
}


@dataclass(frozen=True)
class Quantity:
    """``step`` is the step itself, or the capacity that a ratio or a verdict is about, if the header names one."""

    kind: Kind
    step: str = ""
    unit: Unit | None = None
    #: The header could mean something else, so the numbers must bear it out.
    unsure: bool = False
    #: Authors use the header for a ratio and for its inverse.
    reversible: bool = False
    #: A quotient whose header gives the load with no factor on it.
    unfactored: bool = False
    #: What it is about, where the code checks more than shear and the header or its place says which.
    topic: Topic | None = None

    @property
    def judges(self) -> bool:
        return self.kind in (Kind.RATIO, Kind.SAFETY_FACTOR, Kind.VERDICT)


def fitted(found: Unit, dimension: Dimension) -> Unit | None:
    """A unit, if it suits a dimension. A force for each metre is that of a strip one metre wide."""
    if found.dimension == dimension:
        return found
    if dimension == FORCE == found.dimension * LENGTH and found.text.endswith("/m"):
        return Unit(found.text, found.factor * unit("m").factor, dimension)
    return None


def may_be_result(heading: Heading) -> bool:
    return not heading.field or heading.field == "Mu"


def _is_result(code: Code, step: Step) -> bool:
    """An input with a default is a step too, but an author would not list it as a result."""
    worked = any(branch.operands and not step.passes_on(branch) for branch in step.branches)
    return not (step.hidden or step.unprinted) and (worked or step.name not in code.fields)


class Recogniser:
    def __init__(self, code: Code) -> None:
        self.code = code
        steps = [step for step in code.steps.values() if _is_result(code, step)]
        self._symbols: dict[str, list[tuple[str, Step]]] = {}
        spelt = [(step.name, step) for step in steps] + [(step.symbol, step) for step in steps]
        spelt += [(text, step) for step in steps for text in result_words()["steps"].get(step.name, ())]
        for text, step in spelt:
            self._symbols.setdefault(spelling(text), []).append((text, step))
        self._labels: dict[str, list[tuple[str, Step]]] = {}
        for step in steps:
            for label in step.label:
                self._labels.setdefault(spelling(label), []).append(("", step))
        self._words = {spelling(text): name for name, texts in result_words()["headers"].items() for text in texts}
        # A check's label, such as "Web crushing", stands for its capacity.
        self._checks = {
            spelling(label): check.capacity.name if check.capacity.op == "step" else ""
            for check in code.checks_of(CheckKind.STRENGTH)
            for label in check.label
            if check.topic == Topic.SHEAR
        }
        self._topics = [topic for topic in code.topics if topic != Topic.FAILURE_MODE and len(code.topics) > 1]
        self._known: dict[Heading, Quantity | None] = {}

    def columns(self, block: Block) -> dict[int, Quantity]:
        found = {}
        for column, heading in block.headings.items():
            if may_be_result(heading):
                if heading not in self._known:
                    self._known[heading] = self._of_heading(heading)
                if quantity := self._known[heading]:
                    found[column] = quantity
        return self._by_position(block, found)

    def _of_heading(self, heading: Heading) -> Quantity | None:
        """A column that was read as the input Mu is also the author's Mud, if its numbers bear that out."""
        found = self._with_topic(result_header(heading))
        if not heading.field or (found and found.judges and found.topic == Topic.BENDING):
            return found
        step = self._moment_capacity(Topic.BENDING)
        return (
            Quantity(Kind.STEP, step, result_header(heading).unit, unsure=True, topic=Topic.BENDING) if step else None
        )

    def _with_topic(self, header: ResultHeader) -> Quantity | None:
        """A header such as "Bending ratio" is read as "ratio", and its other word gives the topic."""
        text = " ".join(" ".join(phrase) for phrase in header.phrases[:1])
        named = [topic for topic in self._topics if result_pattern(topic).search(text)]
        topic = named[0] if len(named) == 1 else None
        if topic and topic != Topic.SHEAR:
            strike = partial(result_pattern(topic).sub, "")
            phrases = (Phrase(words, strike(beside), strike(apart)) for words, beside, apart in header.phrases)
            header = replace(header, phrases=tuple(phrases))
        quantity = self._quantity(header, topic)
        if not (quantity and self._topics):
            return quantity
        own = self._topic_of(quantity.step) if quantity.step else quantity.topic
        if topic and own and own != topic:  # such as the Mu that shear reads, under "Bending"
            return None if own == Topic.SHEAR or topic == Topic.SHEAR else replace(quantity, topic=own)
        return replace(quantity, topic=own or topic or (Topic.SHEAR if quantity.kind == Kind.CAPACITY else None))

    def _topic_of(self, step: str) -> Topic:
        return self.code.steps[step].branches[-1].citation.topic

    def _moment_capacity(self, topic: Topic) -> str:
        """The step that a topic's first check of a moment sets its demand against, if there is one."""
        checks = (check for check in self.code.checks_of(CheckKind.STRENGTH) if check.topic == topic)
        return next((c.capacity.name for c in checks if c.dimension == MOMENT and c.capacity.op == "step"), "")

    def _quantity(self, header: ResultHeader, topic: Topic | None) -> Quantity | None:
        """Symbols say more than words: "Shear capacity Vcd" is Vcd."""
        for phrase in header.phrases:
            if "/" in phrase.words and (quotient := self._quotient(phrase, header)):
                return quotient
        for phrase in header.phrases:
            if step := self._step(phrase.words, self._symbols, header.unit):
                return self._named(step, phrase, header)
            if (general := self._general(phrase, header, topic)) and general.judges:
                return general
        for phrase in header.phrases:
            stands_alone = result_pattern("beside").fullmatch(phrase.beside)
            if stands_alone and (step := self._step(phrase.words, self._labels, header.unit)):
                return self._named(step, phrase, header)
            if general := self._general(phrase, header, topic):
                return general
        return None

    @staticmethod
    def _step(words: str, among: dict[str, list[tuple[str, Step]]], found: Unit | None = None) -> Step | None:
        """Where the header has both cases, its first letter's counts: vRd,c is a stress, and VRd,c a force."""
        is_cased = words[0].isascii() and words not in (words.lower(), words.upper(), words.capitalize())
        fitting = [
            (text, step)
            for text, step in among.get(spelling(words), ())
            if (found is None or fitted(found, step.dimension))
            and not (is_cased and text and text[0] == words[0].swapcase())
        ]
        fitting.sort(key=lambda each: each[0][:1] != words[0])
        return fitting[0][1] if fitting else None

    @staticmethod
    def _is_foreign(phrase: Phrase) -> bool:
        return bool(result_pattern("foreign").search(f"{phrase.beside} {phrase.apart}"))

    def _named(self, step: Step, phrase: Phrase, header: ResultHeader) -> Quantity | None:
        if self._is_foreign(phrase):
            return None
        if header.compares and (step.dimension == FORCE or step.name in map(self._moment_capacity, self._topics)):
            return Quantity(Kind.VERDICT, step.name)
        if _ARITHMETIC.search(phrase.beside.partition("=")[0]):
            return None
        has_force_unit = header.unit is not None and step.dimension in (FORCE, MOMENT)
        is_short = _SHORT_SYMBOL.fullmatch(spelling(phrase.words)) is not None
        return Quantity(Kind.STEP, step.name, header.unit, unsure=is_short and not has_force_unit)

    def _quotient(self, phrase: Phrase, header: ResultHeader) -> Quantity | None:
        """Such as ``γi·Vd/Vyd``, or ``VRd/VEd``."""
        above, _, below = phrase.words.partition("/")
        for kind, load, capacity in ((Kind.RATIO, above, below), (Kind.SAFETY_FACTOR, below, above)):
            step = self._step(capacity, self._symbols, unit("kN")) if capacity else None
            if step and result_pattern("demand").fullmatch(spelling(load)) and not self._is_foreign(phrase):
                if self._step(load, self._symbols, unit("kN")):  # Vs/Vyd is the stirrups' share
                    return None
                percent = header.unit and fitted(header.unit, NUMBER)
                return Quantity(kind, step.name, percent, unfactored="gamma" not in spelling(load))
            if (topic := self._topic_of_moments(load, capacity)) and not self._is_foreign(phrase):
                percent = header.unit and fitted(header.unit, NUMBER)
                return Quantity(kind, unit=percent, unfactored="gamma" not in spelling(load), topic=topic)
        return None

    def _topic_of_moments(self, load: str, capacity: str) -> Topic | None:
        """That of a quotient such as ``γi·Md/Mud``, ``Mu/ϕMn`` or ``TEd/TRd``, if the code checks it."""
        if result_pattern("moment_demand").fullmatch(spelling(load)):
            for topic, capacities in _MOMENT_CAPACITIES.items():
                if topic in self._topics and capacities.fullmatch(spelling(capacity)):
                    return topic
        return None

    def _general(self, phrase: Phrase, header: ResultHeader, topic: Topic | None) -> Quantity | None:
        """A capacity, a ratio or a verdict, in words that serve every code."""
        word = self._words.get(spelling(phrase.words))
        if word is None or self._is_foreign(phrase):
            return None
        kind, about = _KINDS[word], self._capacity_named(phrase.beside)
        if about is None and not result_pattern("beside").fullmatch(phrase.beside):
            return None
        if kind == Kind.CAPACITY and topic and topic != Topic.SHEAR:
            step = self._moment_capacity(topic)
            fits = not header.unit or fitted(header.unit, MOMENT)
            return Quantity(Kind.STEP, step, header.unit) if step and fits else None
        if header.unit and not fitted(header.unit, FORCE if kind == Kind.CAPACITY else NUMBER):
            return None
        if kind == Kind.CAPACITY:
            return Quantity(kind, unit=header.unit)
        # Under "Main bars", a bare "ratio" is the steel's.
        unsure = word == "bare_ratio" and not result_pattern("beside").fullmatch(phrase.apart)
        step = about or self._capacity_named(phrase.apart) or ""
        return Quantity(kind, step, header.unit, unsure and not step, word in ("bare_ratio", "safety_factor"))

    def _capacity_named(self, words: str) -> str | None:
        words = words.strip(" ()[]")
        step = self._step(words, self._symbols, unit("kN")) if words else None
        return step.name if step else self._checks.get(spelling(words))

    def _by_position(self, block: Block, found: dict[int, Quantity]) -> dict[int, Quantity]:
        """A sheet of several checks heads each one's ratio and verdict alike. Each belongs to what is on its left."""
        placed = dict(found)
        for column, quantity in found.items():
            if not _is_bare_judgement(quantity):
                continue
            left = _subject_column(column, found)
            rivals = [other for other in found if other != column and found[other].kind == quantity.kind]
            neighbour = block.headings.get(left, Heading(""))
            about, topic = (found[left].step, found[left].topic) if left in found else ("", None)
            is_last_verdict = quantity.kind == Kind.VERDICT and all(other < column for other in rivals)
            is_one_of_several = rivals or "/" in _without_brackets(neighbour.text)
            if topic in (Topic.BENDING, Topic.TORSION) and is_one_of_several:
                placed[column] = quantity if is_last_verdict else replace(quantity, topic=topic)
            elif _OF_BENDING.search(neighbour.text) and is_one_of_several:
                if Topic.BENDING in self._topics:
                    placed[column] = replace(quantity, topic=Topic.BENDING)
                else:
                    del placed[column]
            elif rivals and about and self.code.steps[about].dimension == FORCE and not is_last_verdict:
                placed[column] = replace(quantity, step=about, topic=topic)
        return placed


def _without_brackets(text: str) -> str:
    return re.sub(r"[(\[（].*", "", text)


def _is_bare_judgement(quantity: Quantity) -> bool:
    """Whether it is a ratio or a verdict whose header does not say what it judges."""
    return quantity.judges and not (quantity.step or quantity.topic)


def _subject_column(column: int, found: dict[int, Quantity]) -> int:
    """The nearest column on the left that is not itself a bare ratio or verdict."""
    left = column - 1
    while left in found and _is_bare_judgement(found[left]):
        left -= 1
    return left
