"""A pack's own input, from its table in the file to a field."""

import math

from sendan.errors import SendanError
from sendan.fields import Field, member_fields
from sendan.language import Text, brief, say
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.pack_files import find
from sendan.rules.loading.schema import InputSpec
from sendan.units.registry import NUMBER, Unit, unit
from sendan.units.spelling import narrow, read_unit

_FACTOR_RANGE = (0.1, 10)
# A schedule's column of one of these names is never a number, so it could not reach the pack.
_NOT_NUMBERS = ("bxh", "failure", "unique_name")


def unit_of(typed: str) -> Unit:
    found = unit("") if typed.strip() in ("", "-", "1") else read_unit(typed)
    if found is None:
        raise SendanError(say("rules.unknown_unit", unit=brief(typed)))
    return found


def field_of(name: str, spec: InputSpec, bundled: bool) -> Field:
    if name in _NOT_NUMBERS:
        raise SendanError(say("rules.column_taken", name=name))
    default = unit_of(spec.unit)
    is_number = default.dimension == NUMBER and not spec.choices
    if spec.factor and not is_number:
        raise SendanError(say("rules.factor_not_number"))
    if spec.force and spec.choices:
        raise SendanError(say("rules.choice_with_unit"))
    built_in = member_fields().get(name)
    has_a_forces_name = built_in is not None and built_in.force and built_in.dimension == default.dimension
    low, high = _FACTOR_RANGE if spec.factor else (-math.inf, math.inf)
    return Field(
        name,
        spec.symbol or name,
        spec.label.text if spec.label else Text(name, name),
        default,
        role="parameter" if bundled else "user",
        low=low if spec.min is None else spec.min * default.factor,
        high=high if spec.max is None else spec.max * default.factor,
        aliases=tuple(spec.aliases),
        choices=_choices(spec),
        # Packs from before the key `factor` say so by the name alone.
        factor=is_number and name.startswith("gamma_") if spec.factor is None else spec.factor,
        force=has_a_forces_name if spec.force is None else spec.force,
        names_case=spec.names_case and bool(spec.choices),
        under_water=_under_water(name, spec),
    )


def _under_water(name: str, spec: InputSpec) -> float:
    """A user's own ``sigma_sa`` is offered the highway specifications' value too."""
    if name == "sigma_sa" and spec.under_water is None:
        spec = find("highway-2012").spec.inputs[name]
    return (spec.under_water or 0) * unit_of(spec.unit).factor


def _choices(spec: InputSpec) -> tuple[tuple[str, ...], ...]:
    if spec.choices is None:
        return ()
    if spec.unit or spec.min is not None or spec.max is not None:
        raise SendanError(say("rules.choice_with_unit"))
    choices = tuple((word, *others) for word, others in spec.choices.items())
    meant: dict[str, str] = {}
    for spellings in choices:
        for spelling in spellings:
            if meant.setdefault(narrow(spelling).casefold(), spellings[0]) != spellings[0]:
                raise SendanError(say("rules.choice_twice", word=brief(spelling)))
    return choices


def word_node(field: Field, word: str) -> Node:
    """The number that stands for one of a choice's words."""
    if not field.choices:
        raise SendanError(say("rules.number_as_word", name=field.name))
    if word not in field.words:
        raise SendanError(say("rules.unknown_word", name=field.name, word=brief(word), known=", ".join(field.words)))
    return Node("number", value=field.words.index(word), typed=word)


def refuse_as_number(field: Field | None) -> None:
    if field and field.choices:
        raise SendanError(say("rules.word_as_number", name=field.name, word=field.words[0]))
