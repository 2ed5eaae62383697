"""The schedule before any disguise: known headers, default units and the usual notation."""

from collections.abc import Callable
from operator import attrgetter
from random import Random

from disguises.draft import Draft, Medium
from disguises.hand import EC2, EC2_PUNCHING, JSCE_2002, JSCE_2007, JSCE_PUNCHING
from disguises.members import Bars, Kind, Member, draw_flat_slabs, draw_members

# A field's unit, and its header as a symbol, in Japanese and in English.
FIELDS = {
    "id": ("", "ID", "部材名", "Member"),
    "case": ("", "Case", "荷重ケース", "Load case"),
    "bw": ("mm", "bw", "部材幅", "Width"),
    "h": ("mm", "h", "部材高", "Overall depth"),
    "d": ("mm", "d", "有効高さ", "Effective depth"),
    "diameter": ("mm", "D", "杭径", "Pile diameter"),
    "dc": ("mm", "dc", "芯かぶり", "Cover to centre"),
    "As": ("", "As", "主鉄筋", "Main bars"),
    "Aw": ("", "Aw", "スターラップ", "Links"),
    "fck": ("N/mm²", "fck", "設計基準強度", "fck"),
    "fy": ("N/mm²", "fy", "fsyk", "fyk"),
    "fwy": ("N/mm²", "fwy", "fwyk", "fywk"),
    "Vd": ("kN", "Vd", "せん断力", "Shear force"),
    "Nd": ("kN", "Nd", "軸力", "Axial force"),
    "Md": ("kN·m", "Md", "曲げモーメント", "Moment"),
}
FORCES = ("Vd", "Nd", "Md")


def plain_draft(rng: Random) -> Draft:
    japanese = rng.random() < 0.55
    code = rng.choices([JSCE_2007, JSCE_2002, EC2], [6, 3, 1] if japanese else [3, 1, 5])[0]
    kind = rng.choices([Kind.BEAM, Kind.SLAB, Kind.COLUMN, Kind.PILE], [45, 17, 20, 0 if code == EC2 else 22])[0]
    axial = rng.random() < {Kind.BEAM: 0.5, Kind.SLAB: 0.4, Kind.COLUMN: 0.85, Kind.PILE: 0}[kind]
    jis = japanese or (code != EC2 and rng.random() < 0.4)
    draft = _empty_draft(rng, code, kind, japanese, lambda cases: draw_members(rng, kind, jis, cases, axial))
    in_words = rng.random() < 0.6
    for key in _keys(draft, axial, rng):
        unit, symbol, *words = FIELDS[key]
        name = draft.say(*words) if in_words or key in ("id", "case") else symbol
        draft.add(key, name, _source(key), unit, per_load=key in ("case", *FORCES))
    if kind is Kind.COLUMN:
        draft["As"].name = draft.say("引張鉄筋", "Tension steel")
    if kind in (Kind.COLUMN, Kind.PILE) and in_words:
        draft["Aw"].name = draft.say("帯鉄筋", "Hoops")
    return draft


def plain_punching_draft(rng: Random) -> Draft:
    japanese = rng.random() < 0.45
    code = rng.choices([JSCE_PUNCHING, EC2_PUNCHING], [4, 1] if japanese else [1, 5])[0]
    draft = _empty_draft(rng, code, Kind.FLAT_SLAB, japanese, lambda cases: draw_flat_slabs(rng, japanese, cases))
    draft.add("id", draft.say("部材名", "Member"), attrgetter("id"))
    if len(draft.members[0].loads) > 1:
        draft.add("case", draft.say("荷重ケース", "Load case"), attrgetter("case"), per_load=True)
    for key in ("c1", "c2", "dx", "dy", "rho_x", "rho_y", "fck", "Vd"):
        unit = {"rho_x": "", "rho_y": "", "fck": "N/mm²", "Vd": "kN"}.get(key, "mm")
        draft.add(key, key, _source(key), unit, per_load=key == "Vd")
    return draft


def _empty_draft(rng: Random, code: str, kind: Kind, japanese: bool, draw: Callable[..., list[Member]]) -> Draft:
    cases = ["常時", "温度時", "地震時"] if japanese else ["ULS1", "ULS2", "ULS3"]
    return Draft(
        code=code,
        kind=kind,
        japanese=japanese,
        medium=rng.choices(list(Medium), [40, 45, 15])[0],
        members=draw(cases[: rng.choice((1, 1, 1, 2, 3))]),
        header_form=rng.choice(["{} ({})", "{}({})", "{}（{}）" if japanese else "{} [{}]"]),
        shows_units=rng.random() < 0.7,
    )


def _keys(draft: Draft, axial: bool, rng: Random) -> list[str]:
    keys = ["id", "case"] if len(draft.members[0].loads) > 1 else ["id"]
    keys += ["diameter", "dc"] if draft.kind is Kind.PILE else ["bw", "h", "d"]
    keys += ["As", "fck", "fy"] if draft.kind is Kind.SLAB else ["As", "Aw", "fck", "fy", "fwy"]
    keys += ["Vd", "Nd"] if axial else ["Vd"]
    return [*keys, "Md"] if axial and (draft.code == JSCE_2002 or rng.random() < 0.4) else keys


def _source(key: str):
    if key in ("id", "case", *FORCES):
        return attrgetter(key)
    return {"As": main_bars, "Aw": stirrups}.get(key, attrgetter(f"section.{key}"))


def notation(bars: Bars) -> str:
    return f"{bars.name}@{bars.spacing}" if bars.spacing else bars.counted


def main_bars(member: Member) -> str:
    return notation(member.bars)


def stirrups(member: Member) -> str | None:
    return f"{member.stirrups.counted}@{member.stirrups.spacing}" if member.stirrups else None
