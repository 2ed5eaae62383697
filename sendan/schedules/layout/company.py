"""What a header means in the company of its neighbours. A column that the user has named is left as it is.

A header such as ``Q left`` or ``Vu`` names no field alone. It has a spare reading, which is taken here where the
other columns bear it out. Where they do not it stays unknown, and so is a doubt.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

from sendan.schedules.meaning.aliases import aliases, pattern
from sendan.schedules.meaning.heading import Heading, Likeness, may_add_up
from sendan.schedules.meaning.qualifiers import LESSER_AXES, Qualifiers, is_all_qualifiers
from sendan.schedules.meaning.stand_ins import MAIN_BARS, PER_METRE
from sendan.schedules.meaning.vocabulary import Vocabulary

_FORCES = ("Vd", "Nd", "Md", "Vd2", "Md2")
_OF_A_LAYER = ("As", "bar_count", "bar-spacing")
_OF_A_FACE = (*_OF_A_LAYER, "dc", "bar_diameter")
_SUFFIXES = {"top": "_top", "outer": "_top", "bottom": "_bottom", "inner": "_bottom"}
_SECOND = {"Vd": "Vd2", "Md": "Md2", "Aw": "Aw2"}
# Directions that are only letters or numbers. Whether a moment turns about one, or in its plane, is not said.
_LETTERED_AXES = ("x", "y", "z")


def in_company(
    headings: dict[int, Heading],
    vocabulary: Vocabulary,
    holds: Callable[[int, str], bool],
    largest: Callable[[int], float],
) -> dict[int, Heading]:
    """``holds`` says whether a column's cells match one of the patterns of ``aliases.toml``.

    ``largest`` is the greatest magnitude in a column, or NaN where it holds anything but numbers.
    """
    company = _Company(headings, vocabulary)
    company.known_layouts()
    company.parameters(largest)
    company.ends_of_columns()
    company.numbered_loads()
    company.by_their_cells(holds)
    company.qualified_spares()
    company.counts_of_layers()
    company.directions()
    company.faces()
    company.layers()
    company.lesser_names()
    company.bars_by_parts()
    company.forces_per_metre()
    return {column: _understood(heading) for column, heading in company.headings.items()}


def _understood(heading: Heading) -> Heading:
    """Words that were acted on are no longer remarks. Per metre is acted on only where a strip can have it."""
    if heading.qualifiers.strip and heading.field not in PER_METRE:
        return heading
    remarks = tuple(
        text for text in heading.remarks if not is_all_qualifiers(text) or pattern("lone_layer").search(text)
    )
    return replace(heading, remarks=remarks) if heading.qualifiers else heading


def likely_field(heading: Heading) -> str:
    return heading.field or (heading.spare.field if heading.spare and not heading.mapped else "")


class _Company:
    def __init__(self, headings: dict[int, Heading], vocabulary: Vocabulary) -> None:
        self.headings, self.vocabulary = dict(headings), vocabulary

    def having(self, *names: str) -> list[Heading]:
        return [heading for heading in self.headings.values() if heading.field in names]

    def free(self, *names: str) -> dict[int, Heading]:
        own = [name for name in names if not name or self.vocabulary.is_built_in(name)]
        return {c: heading for c, heading in self.headings.items() if heading.field in own and not heading.mapped}

    def spares(self) -> Iterable[tuple[int, Heading, Heading]]:
        return [(c, heading, heading.spare) for c, heading in self.free("").items() if heading.spare]

    def name(self, column: int, target: str) -> None:
        """Give a column a field, with ``size`` after it where bare numbers are bars' sizes."""
        heading, (name, _, part) = self.headings[column], target.partition(" ")
        if self.vocabulary.is_built_in(name):
            own = heading if heading.field else heading.spare or heading
            kept = {"name": heading.name, "text": heading.text, "qualifiers": heading.qualifiers, "tags": heading.tags}
            self.headings[column] = replace(own, field=name, part=part or own.part, word=heading.word, **kept)  # type: ignore[arg-type]

    def disown(self, column: int) -> None:
        self.headings[column] = replace(self.headings[column], field="", likeness=Likeness.HARMLESS)

    def known_layouts(self) -> None:
        words = {heading.word for heading in self.headings.values()}
        for layout in aliases()["layouts"].values():
            if set(layout["needs"]) <= words:
                for column, heading in self.headings.items():
                    if heading.word in layout["columns"] and not heading.mapped:
                        self.headings[column] = replace(heading, spare=None, qualifiers=Qualifiers(), tags=())
                        self.name(column, layout["columns"][heading.word])

    def parameters(self, largest: Callable[[int], float]) -> None:
        """Of two columns with a parameter's name, neither is it."""
        named = {c: self.vocabulary.parameter(heading.text) for c, heading in self.free("").items()}
        for column, name in named.items():
            heading, is_alone = self.headings[column], list(named.values()).count(name) == 1 and not self.having(name)
            if not name or not is_alone or (heading.unit and not self.vocabulary.fits(name, heading.unit)):
                continue
            if largest(column) <= aliases()["parameters"][name]["most"]:
                self.headings[column] = replace(heading, spare=None, qualifiers=Qualifiers(), tags=())
                self.name(column, name)

    def ends_of_columns(self) -> None:
        """Where shears or stirrups have a top and a bottom, those are a column's two ends, and not a beam's faces."""
        faced = {c: heading for c, heading in self.headings.items() if heading.qualifiers.face in ("top", "bottom")}
        if any(likely_field(heading) in ("Vd", "Nd", "Aw", "s") for heading in faced.values()):
            for column, heading in faced.items():
                said = heading.qualifiers
                typed = tuple(("place" if kind == "face" else kind, text) for kind, text in said.typed)
                place = "head" if said.face == "top" else "foot"
                self.headings[column] = replace(heading, qualifiers=replace(said, face="", place=place, typed=typed))

    def numbered_loads(self) -> None:
        """Beside Vd1, Vd2 is the second load and not the second direction."""
        for first, second in _SECOND.items():
            if any(heading.word == f"{first.lower()}1" for heading in self.headings.values()):
                for column, heading in self.free(second).items():
                    numbered = Qualifiers(load="number", typed=(("load", "2"),))
                    self.headings[column] = replace(heading, field=first, qualifiers=numbered, tags=("2",))

    def by_their_cells(self, holds: Callable[[int, str], bool]) -> None:
        """Such as a plain "Top" over 4-D25, "Size" over 300x600, and "Wall" over W1."""
        for column, heading in self.free("", "wall").items():
            if heading.qualifiers.face and is_all_qualifiers(heading.text) and holds(column, "like_bars"):
                self.name(column, "As")
            elif (
                pattern("size").fullmatch(heading.word) and not self.having("bw", "bxh") and holds(column, "like_size")
            ):
                self.name(column, "bxh")
            elif pattern("member").fullmatch(heading.word) and not self.having("id") and holds(column, "like_name"):
                self.name(column, "id")

    def qualified_spares(self) -> None:
        taken = [(c, spare.field) for c, heading, spare in self.spares() if self._is_borne_out(heading, spare.field)]
        for column, name in taken:
            self.name(column, name)

    def _is_borne_out(self, heading: Heading, name: str) -> bool:
        said = heading.qualifiers
        alike = [each for each in self.headings.values() if likely_field(each) == name]
        tests = {
            "strip": lambda: name in PER_METRE,
            "face": lambda: name in (*_OF_A_FACE, "cover", "d") and (said.face != "total" or name in _OF_A_LAYER),
            "layer": lambda: name in _OF_A_LAYER,
            "place": lambda: len({each.qualifiers.place for each in alike} - {""}) > 1,
            "axis": lambda: self._has_direction(heading, name, alike),
            "load": lambda: self._is_one_load(heading, name, alike),
        }
        return bool(said) and all(tests[kind]() for kind in said.kinds)

    def _has_direction(self, heading: Heading, name: str, alike: list[Heading]) -> bool:
        """Beside a plain shear, Qy is as likely a yield strength."""
        if heading.qualifiers.axis in LESSER_AXES:
            return name in ("Vd", "Md", "Aw", "legs", "s")
        if not all(each.qualifiers.axis for each in alike if each.field or not each.spare or each.qualifiers):
            return False
        shears = {each.qualifiers.axis for each in self.headings.values() if likely_field(each) == "Vd"}
        if name == "Md" and heading.qualifiers.axis in _LETTERED_AXES:
            return len(alike) == len(shears) == 1 and shears != {""}
        return name in ("Vd", "Md", "Aw", "legs", "s")

    def _is_one_load(self, heading: Heading, name: str, alike: list[Heading]) -> bool:
        said, shears = heading.qualifiers, [each for each in self.headings.values() if likely_field(each) == "Vd"]
        loads = {each.qualifiers.words("load") for each in alike} - {""}
        if name not in _FORCES or may_add_up(alike):
            return False
        if name != "Vd" and any(each.qualifiers.words("load") == said.words("load") for each in shears):
            return said.load != "max" or len(loads) > 1  # the greatest compression says nothing of the least
        if said.load == "number":
            return name == "Vd" and {"1", "2"} <= loads
        return len(loads) > 1 or (name == "Vd" and said.load == "max" and len(alike) == 1)

    def directions(self) -> None:
        """Two shears at right angles act on one section, unless each direction has a section of its own."""
        order = ["", *aliases()["qualifiers"]["axis"]]
        axes = sorted({heading.qualifiers.axis for heading in self.having("Vd")}, key=order.index)
        axes = axes if axes[-1:] and axes[-1] in LESSER_AXES else list(filter(None, axes))
        if len(axes) != 2 or any(heading.qualifiers.axis for heading in self.having("bw", "h", "d", "D", "bxh")):
            return
        for column, heading in self.free(*_SECOND).items():
            if heading.qualifiers.axis == axes[1] and not (heading.field == "Md" and axes[1] in _LETTERED_AXES):
                self.name(column, _SECOND[heading.field])

    def faces(self) -> None:
        """Bars of one face alone stay the tension steel, and a moment of the other sign is then a doubt."""
        for column, heading in self.free("As").items():
            if heading.qualifiers.face == "total":
                self.name(column, "As_total")
        bars = self.having("As", "bar_count", "bar-spacing")
        named = {heading.field.removeprefix("As") for heading in self.having("As_top", "As_bottom")}
        if {"_top", "_bottom"} <= named | {_SUFFIXES.get(heading.qualifiers.face) for heading in bars}:
            for column, heading in self.free(*_OF_A_FACE).items():
                self.name(column, heading.field + _SUFFIXES.get(heading.qualifiers.face, ""))

    def counts_of_layers(self) -> None:
        """Beside the bars' size, a plain 1段 heads their number."""
        sized = {heading.qualifiers.face for heading in self.having("As") if heading.holds_sizes}
        for column, heading in self.free("As").items():
            if heading.qualifiers.layer and is_all_qualifiers(heading.word) and sized & {"", heading.qualifiers.face}:
                self.name(column, "bar_count")

    def layers(self) -> None:
        for column, heading in self.headings.items():
            face = re.sub(r"^(As|bar_count|bar-spacing)(_top|_bottom)?$", r"\2", heading.field)
            if heading.qualifiers.layer == "second" and face != heading.field and not heading.mapped:
                first = self.having(f"As{face}", f"bar_count{face}")
                if any(each.qualifiers.layer != "second" for each in first):
                    self.name(column, f"{heading.field}-layer2")
                    self.headings[column] = replace(self.headings[column], remarks=())

    def lesser_names(self) -> None:
        """Names that often head a result, or something else. They are read where no other column gives the field."""
        for name, entry in aliases()["lesser"].items():
            for column, heading, spare in self.spares():
                if spare.field == name and not heading.qualifiers and not self.having(name, *entry.get("unless", ())):
                    self.name(column, name)
        for column, heading in self.free("").items():
            if heading.word == "pw" and self.having("rho") and not self.having("Aw", "rho_w"):
                self.name(column, "rho_w")
            elif heading.word == "depth" and bool(self.having("d")) != bool(self.having("h", "D", "bxh")):
                self.name(column, "h" if self.having("d") else "" if self.having("dc", "cover") else "d")
        for column, heading in self.free("a").items():
            if heading.word == "av" and not heading.unit and self.having("s") and not self.having("Aw"):
                self.name(column, "Aw")
        for name, others in (("rho", tuple(MAIN_BARS)), ("rho_w", ()), ("Aw/s", ("Aw",))):
            is_for_slabs = name == "rho" and self.having("c1", "c1xc2")  # a table may mix them with beams
            for column in self.free(name) if self.having(*others) and not is_for_slabs else ():
                self.disown(column)

    def forces_per_metre(self) -> None:
        """On a beam kN/m is a load. Beside a slab's shear in kN/m, it may be another force."""
        units = {heading.unit.dimension for heading in self.having("Vd") if heading.unit}
        for column, heading in self.free("").items():
            if heading.likeness == Likeness.NOTHING and heading.unit and heading.unit.dimension in units:
                self.headings[column] = replace(heading, likeness=Likeness.FORCE)

    def bars_by_parts(self) -> None:
        for face in ("", "_top", "_bottom"):
            counted = self.having(f"bar_count{face}", f"bar-spacing{face}", *(() if face else ("bar_count_top",)))
            if counted and not self.having(f"As{face}", "As_total"):
                for column in self.free(f"bar_diameter{face}"):
                    self.name(column, f"As{face} size")
        stirrups = self.free("Aw")
        if self.having("cover") and {heading.holds_sizes for heading in stirrups.values()} == {True, False}:
            for column in [column for column, heading in stirrups.items() if heading.holds_sizes]:
                self.name(column, "link_diameter")
        if not self.having("sb", "alpha_b"):  # Ab is also the area of one bar
            for column in [column for column, heading in self.free("Ab").items() if heading.word == "ab"]:
                self.disown(column)
