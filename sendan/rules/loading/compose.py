"""From ``base+amendment+office.toml`` to a code."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import say
from sendan.rules.code import Code
from sendan.rules.loading.layers import Layers
from sendan.rules.loading.linking import Linker
from sendan.rules.loading.name_collisions import warn_of_name_collisions
from sendan.rules.loading.name_ownership import Scope, scope_of
from sendan.rules.loading.pack_files import MAX_PACKS, SECTION, Pack, family_of, files_of_part, find, is_part, lineage
from sendan.rules.loading.path_sandbox import places
from sendan.rules.loading.released_names import released

DEFAULT_CODE = "jsce-2007"
_composed: dict[tuple[object, ...], Code] = {}
_KEEP = 64


def load_code(code: str | os.PathLike[str], folder: Path | None = None) -> Code:
    """``folder`` is searched for users' packs before the working folder."""
    parts = split_code(os.fspath(code), folder)
    if len(parts) > MAX_PACKS:
        raise SendanError(say("rules.too_many_packs", name=parts[0], limit=MAX_PACKS))
    named = [find(part, folder) for part in parts]
    chains = [lineage(pack) for pack in named]
    if base := _amended_by(chains[0][0]):  # an amendment named alone goes over its own base
        chains.insert(0, lineage(base))
    name = "+".join(pack.name for pack in named)
    key = (name, *((pack.identity, pack.digest) for chain in chains for pack in chain))
    if key not in _composed:
        if len(_composed) >= _KEEP:
            _composed.clear()
        _composed[key] = _compose(name, chains)
    return _composed[key]


def _amended_by(pack: Pack) -> Pack | None:
    """A user's base is looked for in the working folder, and then beside the pack."""
    name = pack.spec.amends
    if not name:
        return None
    return find(name, pack.path.parent if pack.path and not any(map(os.path.isfile, places(name))) else None)


def side_by_side(codes: Sequence[Code]) -> list[Code]:
    """The same codes, fit to share one schedule: none takes the column of a user's input for a namesake of its own."""
    users = {name: field for code in codes for name, field in code.fields.items() if field.role == "user"}

    def fitted(code: Code) -> Code:
        safe = {*released().fields, *code.scope.own}
        foreign = {name: users[name] for name in code.fields if name in users and name not in safe}
        if not foreign:
            return code
        count, named = len((code.base or code).packs), code.named_base + 1
        base, parts, amendments = code.packs[:named], code.packs[named:count], code.packs[count:]
        return _build(code.name, base, parts, amendments, replace(code.scope, foreign=foreign))

    fit = [fitted(code) for code in codes]
    _refuse_unlike_choices(fit)
    return fit


def _refuse_unlike_choices(codes: Sequence[Code]) -> None:
    """A column is read once, as each word's place in a list, so the codes that share it must share that list."""
    first: dict[str, Code] = {}
    for code in codes:
        for name, field in code.fields.items():
            other = first.setdefault(name, code)
            if other.fields[name].choices != field.choices and _unlike(other.fields[name], field):
                raise SendanError(say("rules.unlike_choices", name=name, first=other.name, second=code.name))


def _unlike(first: Field, second: Field) -> bool:
    meant = {spelling: spellings[0] for spellings in first.choices for spelling in spellings}
    crossed = any(meant.get(each, spellings[0]) != spellings[0] for spellings in second.choices for each in spellings)
    return crossed or first.words != second.words


def split_code(code: str, folder: Path | None = None) -> list[str]:
    """Split at each + or ＋, except one that belongs to the path of a file that exists."""
    ends = [index for index, char in enumerate(code) if char in "+＋"] + [len(code)]
    parts, start = [], 0
    while ends:
        texts = [code[start:end].strip() for end in ends[:MAX_PACKS]]
        named = (i for i, text in enumerate(texts) if text.lower().endswith(".toml"))
        last = next((i for i in named if any(map(os.path.isfile, places(texts[i], folder)))), 0)
        parts.append(texts[last])
        start, ends = ends[last] + 1, ends[last + 1 :]
    return parts


def _amendments(base: list[Pack], chains: list[list[Pack]]) -> list[Pack]:
    """The packs that the later parts of a code add to its base."""
    family = family_of(base)
    added: list[Pack] = []
    for chain in chains:
        last = chain[-1]
        if any(pack.identity == last.identity for pack in added):
            raise SendanError(say("rules.twice", name=last.name))
        fresh = [pack for pack in chain if all(pack.identity != other.identity for other in (*base, *added))]
        is_base = any(pack.path is None or pack.spec.extends == SECTION for pack in fresh)
        if not fresh or (is_base and not chain[0].spec.amends):
            raise SendanError(say("rules.second_base", name=last.name, base=base[-1].name))
        if any(pack.spec.family not in (None, family) for pack in fresh):
            raise SendanError(say("rules.wrong_family", name=last.name, base=base[-1].name))
        added += fresh
    if len(base) + len(added) > MAX_PACKS:
        raise SendanError(say("rules.too_many_packs", name=added[-1].name, limit=MAX_PACKS))
    return added


def _compose(name: str, chains: list[list[Pack]]) -> Code:
    base, named_parts = chains[0], [chain[-1] for chain in chains[1:] if is_part(chain[-1])]
    chains = [base, *(chain for chain in chains[1:] if not is_part(chain[-1]))]
    if not any(check.kind != "detailing" for pack in base for check in pack.spec.checks.values()):
        raise SendanError(say("rules.no_base", name=base[-1].name, default=DEFAULT_CODE))
    if any(pack.path and pack.spec.extends == SECTION for pack in base):
        amendments = _amendments(base, chains[1:])
    elif base[0].path is None:
        # A user's pack that extends a bundled code amends it: outside its scope the bundled code stands.
        own = [pack for pack in base if pack.path]
        base = base[: len(base) - len(own)]
        amendments = own + _amendments(chains[0], chains[1:])
    else:
        amendments = _amendments(base, chains[1:])
        base = [lineage(find(DEFAULT_CODE))[0], *base]  # the member as it is built lies beneath every code
    parts = _files_of_parts(named_parts, base[-1])
    return _build(name, base, parts, amendments, scope_of([*base, *parts, *amendments]))


def _files_of_parts(parts: list[Pack], base: Pack) -> list[Pack]:
    """Parts lie on the base, beneath every amendment. A file that two of them share is laid once."""
    if twice := next((part for part in parts if parts.count(part) > 1), None):
        raise SendanError(say("rules.twice", name=twice.name))
    return list({pack.name: pack for part in parts for pack in files_of_part(part, base)}.values())


def _build(name: str, base: Sequence[Pack], parts: Sequence[Pack], amendments: Sequence[Pack], scope: Scope) -> Code:
    layers = Layers(scope)
    for pack in (*base, *parts):
        layers.lay(pack, amendment=False, base=base[-1].name)
    for pack in amendments:
        layers.lay(pack, amendment=True, base=base[-1].name)
    warn_of_name_collisions(layers, scope, base[-1].name)
    linked = Linker(layers)
    packs = (*base, *parts, *amendments)
    unamended = "+".join(pack.name for pack in (base[-1], *filter(is_part, parts)))
    display = next((pack.spec.display for pack in reversed(packs) if pack.spec.display), None)
    return Code(
        name=name,
        packs=packs,
        fields=layers.fields,
        steps=layers.groups.filled(linked.steps, linked.checks),
        groups=layers.groups.in_print_order(),
        checks=linked.checks,
        remarks=linked.remarks,
        gates=linked.gates,
        conditions=linked.conditions,
        cautions=tuple(pack.spec.caution.text for pack in packs if pack.spec.caution),
        system=(display.force, display.length) if display else ("N", "mm"),
        fingerprint=hashlib.sha256("".join(pack.digest for pack in packs).encode()).hexdigest()[:12],
        base=_build(unamended, base, parts, (), scope) if amendments else None,
        scope=scope,
        named_base=len(base) - 1,
    )
